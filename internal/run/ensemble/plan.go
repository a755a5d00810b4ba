// Package ensemble runs a job into a store: it shares the members out among
// workers, keeps what they observe, and continues wherever an earlier run stopped.
package ensemble

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/run/accuracy"
	"github.com/qwave/qwave/internal/run/shard"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/internal/store"
	"github.com/qwave/qwave/kernel"
)

// Options say how a job is carried out. None of them changes a bit of the result.
type Options struct {
	Workers   int
	Pin       bool
	Backend   kernel.Backend
	Share     shard.Share
	Overwrite bool
	Extend    bool           // accept a later end or more members than the store has
	Check     accuracy.Depth // empty means quick

	// These are recorded in the store.
	ProgramVersion string
	JobFile        string
	Sets           []string

	// OnProgress, if set, is called about ten times a second, from one goroutine.
	OnProgress func(Progress)
	// OnWarnings, if set, is called from the same goroutine with those of an early check.
	// The report then leaves them out.
	OnWarnings func([]string)
}

// Refusal is an error found before any result was written.
type Refusal struct{ error }

func (r Refusal) Unwrap() error { return r.error }

// Plan is a run that has passed every check, and has written nothing yet.
type Plan struct {
	job     *job.Job
	path    string
	options Options
	spec    store.Spec
	layout  store.Layout
	store   *store.Store // nil if it is yet to be created, replaced or extended
	earlier *store.Store // the one to extend, if any
	synced  func() error // waits until a new store is on the disk
	backlog backlog
	pace    pace
	atOnce  concurrency
	notes   []string

	keepsState bool
	inherited  store.Inheritance
}

// Prepare checks that a job can run into the store at path. It allocates nothing
// that grows with the size of a member, and any error is a Refusal.
func Prepare(j *job.Job, path string, options Options) (*Plan, error) {
	p := &Plan{job: j, path: path, options: options, spec: specOf(j)}
	p.layout = p.chooseLayout()
	p.backlog = p.backlogAfter(nil, nil)
	p.keepsState = p.wantsState()
	err := p.checkSource()
	if err == nil && options.Overwrite {
		err = p.checkOverwrite()
	} else if err == nil {
		err = p.open(options.Extend)
	}
	if errors.Is(err, store.ErrAbsent) {
		if err = nil; options.Extend {
			p.notes = append(p.notes, fmt.Sprintf("there is no %s to extend, so the run starts from the beginning", path))
		}
	}
	if errors.Is(err, store.ErrForeign) {
		err = fmt.Errorf("%w, so it is left alone; choose another place with -o", err)
	}
	if err == nil {
		err = p.checkCapacity()
	}
	if err != nil {
		return nil, Refusal{err}
	}
	p.pace = p.choosePace()
	return p, nil
}

func specOf(j *job.Job) store.Spec {
	spec := store.Spec{
		Members: j.Ensemble.Members, Times: j.Timeline.Len(), Time: j.Timeline.Label,
		Modes: j.Space.Modes, Points: j.Output.Points, Length: j.Space.Length, Shells: solver.Shells(j.Resolved),
		Unknowns: j.Namings(), Origin: j.Space.Origin, KShells: j.KShells,
		Fields: j.Output.Fields, Float32: j.Output.Float32, Statistics: j.Output.Statistics,
	}
	for _, integral := range j.Output.Integrals {
		density := strings.Join(strings.Fields(integral.Density), " ")
		spec.Integrals = append(spec.Integrals, store.Quantity{Name: integral.Name, Description: "integral of " + density})
	}
	for _, probe := range j.Output.Probes {
		value := strings.Join(strings.Fields(probe.Value), " ")
		spec.Probes = append(spec.Probes, store.Quantity{Name: probe.Name, Description: fmt.Sprintf("%s at %v", value, probe.At)})
	}
	for _, parameter := range j.Varying {
		spec.Parameters = append(spec.Parameters, store.Quantity{Name: parameter.Name, Description: "parameter " + parameter.Name})
	}
	return spec
}

// open adopts the store at the plan's path, if it holds the same job or may be extended to it.
func (p *Plan) open(mayExtend bool) error {
	_, err := steadily(p.path, func(s *store.Store) (struct{}, error) { return struct{}{}, p.adopt(s, mayExtend) })
	return err
}

// steadily examines the store at path, and does so again if another process has replaced it meanwhile.
func steadily[T any](path string, examine func(*store.Store) (T, error)) (found T, err error) {
	s, err := store.Open(path)
	if err != nil {
		return found, err
	}
	if found, err = examine(s); err != nil {
		if now, again := store.Open(path); again == nil && (now.Stamp != s.Stamp || s.Replacing()) {
			return examine(now)
		}
	}
	return found, err
}

func (p *Plan) adopt(s *store.Store, mayExtend bool) error {
	if changes := job.Changes(s.Identity, p.job.Identity()); len(changes) > 0 {
		if mayExtend {
			return p.planExtension(s)
		}
		if _, err := s.Check(nil); err != nil {
			return err
		}
		return p.anotherJob(s, changes)
	}
	if err := p.passThrough(s.EarlierEnds); err != nil {
		return err
	}
	if s.FormatVersion == 1 {
		p.spec.KShells = problem.KShells{} // such a store goes on without them
	}
	if err := cmp.Or(p.checkChoices(s), s.CheckSpec(p.spec)); err != nil {
		return err
	}
	if width := solver.Width(p.job.Resolved); s.Tile != width {
		return &store.DamageError{Path: p.path, Cause: fmt.Errorf("it has tiles of %d members, and the job's have %d", s.Tile, width)}
	}
	p.store, p.earlier, p.layout, p.keepsState = s, nil, s.Layout, s.KeepsState
	return p.readBacklog()
}

// reopen brings the backlog up to date.
func (p *Plan) reopen() error {
	if err := p.checkUnreplaced(); err != nil {
		return err
	}
	return p.readBacklog()
}

func (p *Plan) checkUnreplaced() error {
	s, err := store.Open(p.path)
	if err == nil && (s.Stamp != p.store.Stamp || s.Replacing()) {
		return fmt.Errorf("another process has replaced or extended %s meanwhile", p.path)
	}
	return err
}

// backlog is the state of this process's share of the blocks.
type backlog struct {
	first, end   int
	done         []int // sorted, like checkpointed
	checkpointed []int // of those not done
	tally        store.Tally
	storeDone    bool // all blocks are done, in the other shares too
}

func (p *Plan) backlogAfter(done, checkpointed []int) backlog {
	b := backlog{storeDone: len(done) == p.layout.Blocks()}
	b.first, b.end = p.options.Share.Range(p.layout.Blocks())
	foreign := func(block int) bool { return block < b.first || block >= b.end }
	b.done = slices.DeleteFunc(done, foreign)
	b.checkpointed = slices.DeleteFunc(checkpointed, func(block int) bool { return foreign(block) || has(b.done, block) })
	return b
}

// readBacklog finds what is left of the share, and verifies what is done.
func (p *Plan) readBacklog() error {
	done, err := p.store.DoneBlocks()
	if err != nil {
		return err
	}
	checkpointed, err := p.store.CheckpointedBlocks()
	if err != nil {
		return err
	}
	p.backlog, p.inherited = p.backlogAfter(done, checkpointed), p.store.Inheritance()
	p.backlog.tally, err = p.store.Check(p.backlog.done)
	return err
}

func has(sorted []int, block int) bool {
	_, found := slices.BinarySearch(sorted, block)
	return found
}

// pendingBlocks counts the blocks of the share that are not done.
func (b backlog) pendingBlocks() int { return b.end - b.first - len(b.done) }

// needsSolver is false only when the share is known to be done.
func (p *Plan) needsSolver() bool { return p.store == nil || p.backlog.pendingBlocks() > 0 }

// shareMembers counts the members of the share.
func (p *Plan) shareMembers() int { return p.layout.MembersIn(p.backlog.first, p.backlog.end) }

// pendingTiles counts the tiles of the share that are not done.
func (p *Plan) pendingTiles() int {
	return (p.shareMembers() - p.backlog.tally.Done() + p.layout.Tile - 1) / p.layout.Tile
}

// Notes says what the run will do to an existing store.
func (p *Plan) Notes() []string { return p.notes }

// Warnings describes what may spoil the run, each with its remedy.
func (p *Plan) Warnings() []string {
	warnings := p.job.Warnings()
	if wanted := p.job.Output.KeepState; wanted != nil && *wanted && !p.keepsState {
		warnings = append(warnings, fmt.Sprintf("output.keep_state comes too late, since %s was started without it; "+
			"use --overwrite if its end is to be moved later", p.path))
	}
	if s := cmp.Or(p.store, p.earlier); s != nil && s.NumericsVersion != solver.NumericsVersion && !p.backlog.storeDone {
		warnings = append(warnings, fmt.Sprintf("%s was started with numerics version %d and continues with %d, "+
			"so its last bits will match an unbroken run of neither; use --overwrite if they must",
			p.path, s.NumericsVersion, solver.NumericsVersion))
	}
	return warnings
}
