package ensemble

import (
	"cmp"
	"context"
	"fmt"
	"runtime/pprof"
	"slices"
	"strings"
	"sync"

	"github.com/qwave/qwave/internal/run/accuracy"
	"github.com/qwave/qwave/internal/store"
)

// A store keeps one estimate of its error, and the warnings of each share that had any.
const (
	estimateNote store.Note[accuracy.Estimate] = "accuracy"
	warningsNote store.Note[shareWarnings]     = "warnings"
)

type shareWarnings struct {
	Warnings []string `json:"warnings"`
	// A later run of the share words its warnings anew from these.
	Lasting  []string          `json:"lasting"`
	Findings accuracy.Findings `json:"findings"`
}

var checkLabel = profileLabel("check")

func (p *Plan) trialOptions(workers int) accuracy.Options {
	return accuracy.Options{Backend: p.options.Backend, Workers: workers, Reserved: p.Memory()}
}

// depth is how far the check goes. That of a tolerance goes to the end, as its trials did.
func (p *Plan) depth() accuracy.Depth {
	depth := cmp.Or(p.options.Check, accuracy.Quick)
	if depth == accuracy.Quick && p.job.Time.Tolerance > 0 {
		return accuracy.Full
	}
	return depth
}

// checks reports whether the estimate falls to this process: the one with the first block.
func (p *Plan) checks() bool {
	return p.depth() != accuracy.Off && p.backlog.first == 0 && p.backlog.end > 0
}

// check estimates the error. It returns nil if ctx ends first.
func (p *Plan) check(ctx context.Context, workers int) (*accuracy.Estimate, error) {
	defer pprof.SetGoroutineLabels(context.Background())
	pprof.SetGoroutineLabels(checkLabel)
	e, err := accuracy.Check(ctx, p.job.Resolved, p.depth(), p.trialOptions(workers))
	switch {
	case err == nil:
		return &e, nil
	case ctx.Err() != nil:
		return nil, nil
	}
	return nil, err
}

// checkFirst is the first worker's first task in a new store, so that a long run
// with a bad step is told so early. A run that continues checks last: however
// often it is stopped, it then gets on.
func (s *supervisor) checkFirst(ctx context.Context, workers int, running *sync.WaitGroup) {
	p := s.queue.plan
	e, err := p.check(ctx, workers)
	if err != nil {
		s.queue.stop(err)
	}
	if e == nil {
		return
	}
	s.estimate.Store(e)
	running.Go(func() { // the worker need not wait for the disk
		if err := p.keepEstimate(*e); err != nil {
			s.queue.stop(err)
		}
	})
}

func (p *Plan) keepEstimate(e accuracy.Estimate) error {
	if err := p.checkUnreplaced(); err != nil {
		return err
	}
	return estimateNote.Put(p.store, e)
}

// announce passes on the warnings of the check once there are any, and only once.
func (s *supervisor) announce() {
	if e, tell := s.estimate.Load(), s.queue.plan.options.OnWarnings; e != nil && tell != nil && !s.announced {
		s.announced = true
		tell(e.Warnings)
	}
}

// concludeCheck completes the report's estimate and warnings, and leaves them in the store.
func (p *Plan) concludeCheck(ctx context.Context, report *Report) error {
	worked := report.Progress.Fresh > 0
	if report.Accuracy == nil {
		if err := p.checkLast(ctx, report, worked); err != nil {
			return err
		}
	}
	var estimate accuracy.Estimate
	if report.Accuracy != nil {
		estimate = *report.Accuracy
	}
	if worked {
		if err := p.keepWarnings(report, estimate); err != nil {
			return err
		}
	}
	if !p.checks() {
		report.Accuracy = nil // one shard says it
	} else if !report.announced {
		report.Warnings = append(slices.Clone(estimate.Warnings), report.Warnings...)
	}
	return nil
}

// checkLast reads the store's estimate, and makes it if that is missing or too short.
func (p *Plan) checkLast(ctx context.Context, report *Report, worked bool) error {
	kept, found, err := estimateNote.Get(p.store)
	if found {
		report.Accuracy = &kept
	}
	wanted := !found && (worked || p.store.FormatVersion > 1) || !kept.Whole && p.options.Check == accuracy.Full
	if err != nil || !wanted || !p.checks() || report.Stopped {
		return err
	}
	e, err := p.check(ctx, p.options.Workers)
	if e == nil {
		return err
	}
	report.Accuracy = e
	if err := p.keepEstimate(*e); worked {
		return err
	}
	return nil // a finished store may be a read-only copy
}

// keepWarnings joins what this run found to what earlier runs of its share did.
func (p *Plan) keepWarnings(report *Report, estimate accuracy.Estimate) error {
	note := warningsNote.Part(fmt.Sprintf("%010d-%010d", p.backlog.first, p.backlog.end))
	kept, _, err := note.Get(p.store)
	if err != nil {
		return err
	}
	subject := func(warning string) string { return strings.Split(warning, ":")[0] }
	for _, old := range kept.Lasting {
		if !slices.ContainsFunc(report.Warnings, func(w string) bool { return subject(w) == subject(old) }) {
			report.Warnings = append(report.Warnings, old)
		}
	}
	kept.Lasting = slices.Clone(report.Warnings)
	kept.Findings.Add(report.findings)
	kept.Findings.Unresolved = min(kept.Findings.Unresolved, report.Members) // a repair runs some twice
	report.Warnings = append(report.Warnings, kept.Findings.Warnings(p.job.Resolved, estimate)...)
	kept.Findings.Unresolved -= report.unresolvedAgain
	if kept.Warnings = report.Warnings; p.backlog.first == 0 {
		kept.Warnings = append(p.Warnings(), kept.Warnings...)
	}
	if len(kept.Warnings) == 0 {
		return nil
	}
	if err := p.checkUnreplaced(); err != nil {
		return err
	}
	return note.Put(p.store, kept)
}

// readAccuracy returns a store's estimate, if it has one, and all its warnings.
func readAccuracy(s *store.Store) (estimate *accuracy.Estimate, warnings []string, err error) {
	e, found, err := estimateNote.Get(s)
	if err != nil {
		return nil, nil, err
	}
	if found {
		estimate, warnings = &e, slices.Clone(e.Warnings)
	}
	shares, err := warningsNote.Parts(s)
	seen := map[string]bool{}
	for _, share := range shares {
		for _, warning := range share.Warnings {
			if !seen[warning] {
				seen[warning], warnings = true, append(warnings, warning)
			}
		}
	}
	return estimate, warnings, err
}
