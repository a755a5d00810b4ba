package ensemble

import (
	"fmt"
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/run/accuracy"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/internal/store"
)

// Report says how a run ended.
type Report struct {
	Members   int         // in this process's share
	Tally     store.Tally // of those, including the work of earlier runs
	Progress  Progress
	Remaining int // members of other shares that were not done when this one was

	MemberSteps float64 // that this process took; a failed member's last interval is left out
	Workers     int     // that it could use

	Stopped       bool // the work is saved, and the same command continues it
	Unstarted     bool // it stopped before it had replaced or extended the store
	Restored      bool // this process wrote coordinates that a repair had removed
	Merged        bool // this process merged the statistics
	StoreComplete bool // all shares are done, and any statistics merged
	AllFailed     bool // the store is complete, and no member in it finished

	Warnings []string // each with its remedy

	Accuracy *accuracy.Estimate // nil if it is off, or another shard's to report

	announced       bool // the warnings of Accuracy have gone to OnWarnings
	findings        accuracy.Findings
	unresolvedAgain int // of the findings' members, those that a later run will count again
}

// describe adds the workers' work to a report, once they have left.
func (s *supervisor) describe(report *Report) {
	q, p := s.queue, s.queue.plan
	report.Tally = report.Tally.Plus(q.tally)
	report.Stopped = report.Tally.Done() < report.Members
	report.Progress = s.progress()
	report.Workers = p.workersUsed()
	for _, w := range s.workers {
		report.MemberSteps += w.memberSteps
	}
	findings := s.workers[0].tile.Findings()
	report.Warnings = append(report.Warnings, findings.Warnings()...)
	report.Accuracy, report.announced = s.estimate.Load(), s.announced
	report.findings, report.unresolvedAgain = q.findings, q.openFindings.Unresolved
	report.findings.Add(q.openFindings)
	for _, w := range s.workers {
		report.findings.Add(w.monitor.Findings)
	}
}

// workersUsed counts the workers that have something to do. Only a large member can use more than one.
func (p *Plan) workersUsed() int {
	return p.atOnce.tiles * solver.Workers(p.job.Resolved, p.options.Workers/p.atOnce.tiles)
}

// failureWarning counts the failures by cause and gives advice. It is empty if there are none.
func (p *Plan) failureWarning(report *Report) string {
	tally, members := report.Tally, report.Members
	if tally.Failed() == 0 {
		return ""
	}
	var causes []string
	if tally.NotFinite > 0 {
		causes = append(causes, fmt.Sprintf("%d not finite", tally.NotFinite))
	}
	if tally.NotHyperbolic > 0 {
		causes = append(causes, fmt.Sprintf("%d not hyperbolic (speed² + kappa·a reached 0)", tally.NotHyperbolic))
	}
	advice := p.failureAdvice()
	if p.failedOnlyAtStart() {
		advice = "They fail at the start, whatever the method: check the initial data and the parameters"
	}
	return fmt.Sprintf("%d of %s failed: %s. The variables status and t_failed say which and when. %s",
		tally.Failed(), Plural(members, "member"), strings.Join(causes, ", "), advice)
}

// failedOnlyAtStart reports whether no member of the share failed after taking a step. It goes by
// the store, since earlier runs may have done the work.
func (p *Plan) failedOnlyAtStart() bool {
	start, span := p.job.Time.Start, p.job.Time.End-p.job.Time.Start
	for block := p.backlog.first; block < p.backlog.end; block++ {
		first, count := p.layout.BlockMembers(block)
		times, err := p.store.ReadBox(naming.FailedAt, []int{first}, []int{count})
		if err != nil || slices.ContainsFunc(times, func(t float64) bool { return (t-start)*span > 0 }) {
			return false
		}
	}
	return true
}

func (p *Plan) failureAdvice() string {
	if !p.job.Quasilinear() {
		return "Try a smaller time.step. If t_failed stays the same, the solution itself blows up " +
			"or leaves the domain of g: use smaller data or kappa"
	}
	const itself = "If t_failed stays the same, the solution itself breaks down: use smaller data or kappa"
	switch name := p.job.Method.Name; {
	case len(p.job.Resonance()) > 0:
		return "The method can resonate at this step, and a slightly smaller one makes that worse: " +
			"at order 2, try time.method = \"ti3\", or \"nti\" if kappa·a is large. " + itself
	case name == "nti" || name == "grimm-hochbruck":
		return "Try a smaller time.step and more space.modes. " + itself
	}
	return "Try time.method = \"nti\", which stays stable where kappa·a is large. " + itself
}

// Plural writes a count with its noun, such as "1 member" or "2 members".
func Plural[N int | int64](count N, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}
