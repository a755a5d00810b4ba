package ensemble

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/run/claim"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/internal/store"
)

const (
	endKey     = "time.end"
	membersKey = "ensemble.members"
)

// mayGrow reports whether an extension can change a key. Further checks hold each to mere growth.
func mayGrow(key string) bool {
	return slices.Contains([]string{endKey, "output.times", membersKey, "ensemble.repeats"}, key) || strings.HasPrefix(key, "parameters.")
}

// fixedChanges describes the changes of the job that no extension can make.
func (p *Plan) fixedChanges(s *store.Store) []string {
	was, is := maps.Clone(s.Identity), p.job.Identity()
	for _, identity := range []map[string]string{was, is} {
		maps.DeleteFunc(identity, func(key, _ string) bool { return mayGrow(key) })
	}
	return job.Changes(was, is)
}

// anotherJob refuses a store of another job, and names --extend if that could help.
func (p *Plan) anotherJob(s *store.Store, changes []string) error {
	remedy := "Choose another place with -o, or replace it with --overwrite"
	if len(p.fixedChanges(s)) == 0 && (s.Identity[endKey] != p.job.Identity()[endKey] || s.Members != p.job.Ensemble.Members) {
		remedy = "Take it to a later end or more members with --extend, choose another place with -o, or replace it with --overwrite"
	}
	return fmt.Errorf("%s holds another job:\n  %s\n%s", p.path, strings.Join(changes, "\n  "), remedy)
}

// planExtension checks that the job takes that of a store further.
func (p *Plan) planExtension(s *store.Store) error {
	done, err := s.DoneBlocks()
	if err == nil {
		_, err = s.Check(done)
	}
	if err != nil {
		return err
	}
	if err := p.checkExtension(s, len(done) > 0); err != nil {
		return fmt.Errorf("%s cannot be extended: %w", p.path, err)
	}
	later := p.spec.Times > s.Times
	p.earlier, p.store, p.layout = s, nil, s.LayoutAfter(p.spec, p.chooseLayout())
	wanted := p.wantsState()
	p.keepsState, p.backlog = wanted && (s.KeepsState || later), p.backlogAfter(nil, nil)

	var growth []string
	if later {
		growth = append(growth, fmt.Sprintf("from time.end = %s to %v", s.Identity[endKey], p.job.Time.End))
	}
	if p.spec.Members > s.Members {
		growth = append(growth, fmt.Sprintf("from %s to %d", Plural(s.Members, "member"), p.spec.Members))
	}
	p.notes = append(p.notes, fmt.Sprintf("extending %s %s", p.path, strings.Join(growth, ", and ")))
	if len(p.job.Time.EarlierEnds) > len(s.EarlierEnds) {
		p.notes = append(p.notes, fmt.Sprintf("the earlier end, %s, stays a saved time, though this job alone would not save it; "+
			"the steps around it may differ from those of an unbroken run", s.Identity[endKey]))
	}
	if p.job.Choice != nil {
		p.notes = append(p.notes, "the method and step stay those that met time.tolerance in the shorter job; "+
			"the estimated error says whether they still do")
	}
	if s.KeepsState && !wanted && p.job.Output.KeepState == nil {
		p.notes = append(p.notes, "the members' last state is too large to keep by default, so the end cannot be moved again; "+
			"output.keep_state = true keeps it")
	}
	return nil
}

func (p *Plan) checkExtension(s *store.Store, anyDone bool) error {
	const goOn = "start a new store from its fields with initial.from, or run the whole job with --overwrite"
	if !s.HasChecksums() {
		return errors.New("it has store format 1, which keeps no state and does not say what its statistics cover; " + goOn)
	}
	if changes := p.fixedChanges(s); len(changes) > 0 {
		remedy := "Put the rest back, or start a new store from this one with initial.from"
		if p.spec.Members > s.Members && slices.ContainsFunc(changes, func(c string) bool { return strings.Contains(c, "_file ") }) {
			remedy = "An input file must stay as it was, so run the added members into a new store"
		}
		return fmt.Errorf("only the end and the number of members may grow, but\n  %s\n%s", strings.Join(changes, "\n  "), remedy)
	}
	if err := p.job.KeepsMembers(s.Job); err != nil {
		return err
	}
	if width := solver.Width(p.job.Resolved); s.Tile != width {
		return fmt.Errorf("its members advance %d at a time, and this job's %d; %s", s.Tile, width, goOn)
	}
	start, end := p.job.Time.Start, p.job.Time.End
	earlierEnd, err := strconv.ParseFloat(s.Identity[endKey], 64)
	if err != nil {
		return err
	}
	if math.Abs(end-start) < math.Abs(earlierEnd-start) || (end-start)*(earlierEnd-start) < 0 {
		return fmt.Errorf("time.end is %v, and a run from %v to %v can only be taken further; choose another place with -o", end, start, earlierEnd)
	}
	if err := p.passThrough(s.EarlierEnds); err != nil {
		return err
	}
	if end != earlierEnd {
		ends := append(slices.Clone(s.EarlierEnds), earlierEnd)
		joined, err := p.job.After(ends)
		if err == nil && !p.job.Timeline.StartsWith(joined.Timeline) {
			err = p.passThrough(ends)
		}
		if err != nil {
			return err
		}
	}
	if err := p.checkSavedTimes(s, end != earlierEnd); err != nil {
		return err
	}
	if end == earlierEnd && p.spec.Members == s.Members {
		return fmt.Errorf("the job has neither a later end nor more members, but\n  %s\nPut that back, or choose another place with -o",
			strings.Join(job.Changes(s.Identity, p.job.Identity()), "\n  "))
	}
	if end != earlierEnd && anyDone && !s.KeepsState {
		return errors.New("it has not kept the members' last state, which takes output.keep_state = true from the start; " + goOn)
	}
	return s.CheckSameVariables(p.spec)
}

// passThrough makes the ends of earlier runs saved times of the job.
func (p *Plan) passThrough(ends []float64) error {
	r, err := p.job.After(ends)
	if err == nil {
		own := *p.job // the caller's job may serve other plans
		own.Resolved = r
		p.job, p.spec = &own, specOf(&own)
	}
	return err
}

// checkSavedTimes makes sure that the store's saved times are the job's first.
func (p *Plan) checkSavedTimes(s *store.Store, later bool) error {
	stored, err := s.Read(naming.Time)
	if err != nil {
		return err
	}
	const rounding = 1e-9
	span := math.Abs(stored[len(stored)-1] - p.job.Time.Start)
	for i, time := range stored {
		if i >= p.spec.Times || math.Abs(p.spec.Time(i)-time) > rounding*span {
			return fmt.Errorf("output.times must start with the store's saved times, and differs at %v; add times only after the store's end", time)
		}
	}
	if later != (p.spec.Times > s.Times) {
		return fmt.Errorf("time.end = %v is the store's end but for rounding; give the same end, or a later one", p.job.Time.End)
	}
	return nil
}

// extend carries the extension out, unless another shard does so first.
func (p *Plan) extend(ctx context.Context) error {
	unchanged := func() bool {
		s, err := store.Open(p.path)
		return err != nil || s.Stamp == p.earlier.Stamp || s.Replacing()
	}
	select {
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-time.After(p.headStart()):
	}
	if !unchanged() {
		return nil
	}
	worthWaiting := func(h claim.Holder) bool { return isAlone(h) && unchanged() }
	err := aloneAfter(ctx, p.path, worthWaiting, func() error {
		s, err := store.Open(p.path)
		if err != nil || s.Stamp != p.earlier.Stamp {
			return err
		}
		// A run may have finished blocks since the plan was made, without their state.
		if done, err := s.DoneBlocks(); err != nil || len(done) > 0 && !s.KeepsState && p.spec.Times > s.Times {
			return Refusal{errors.Join(err, fmt.Errorf("%s has changed meanwhile; run the command again", p.path))}
		}
		header := p.header()
		header.NumericsVersion = s.NumericsVersion
		shares, err := warningsNote.Parts(s)
		if err != nil {
			return err
		}
		if err := s.Extend(ctx, header, p.spec, p.layout, p.heirOf(s)); err != nil {
			return err
		}
		return p.inheritWarnings(shares)
	})
	if _, busy := errors.AsType[Refusal](err); busy && !unchanged() {
		return nil
	}
	if errors.As(err, new(*store.DamageError)) {
		return Refusal{err}
	}
	return err
}

// inheritWarnings keeps what the earlier runs found, since their work is not looked at again.
func (p *Plan) inheritWarnings(shares []shareWarnings) error {
	const prefix = "before the extension, "
	var inherited shareWarnings
	for _, share := range shares {
		for _, warning := range share.Warnings {
			if warning = prefix + strings.TrimPrefix(warning, prefix); !slices.Contains(inherited.Warnings, warning) {
				inherited.Warnings = append(inherited.Warnings, warning)
			}
		}
	}
	s, err := store.Open(p.path)
	if err != nil || len(inherited.Warnings) == 0 {
		return err
	}
	return warningsNote.Part("earlier").Put(s, inherited)
}

// wantsState reports whether a new store of the job would keep its members' last state.
func (p *Plan) wantsState() bool {
	const cheap = 1 << 30
	if wanted := p.job.Output.KeepState; wanted != nil {
		return *wanted
	}
	sizes, states := p.spec.Sizes(p.layout), float64(p.spec.Members)*p.stateBytes()
	return states <= max(cheap, sizes.Shared+float64(p.layout.Blocks())*sizes.PerBlock)
}

// shareLeft is the part of the work that the finished blocks of an extended store leave to do.
func (p *Plan) shareLeft() float64 {
	if p.earlier == nil {
		return 1
	}
	done, _ := p.earlier.DoneBlocks()
	members := min(len(done)*p.earlier.Block, p.earlier.Members)
	return 1 - float64(members)/float64(p.spec.Members)*float64(1+p.job.Timeline.StepsTo(p.earlier.Times-1))/p.memberWork()
}
