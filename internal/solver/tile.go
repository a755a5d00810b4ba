package solver

import (
	"math"
	"sync/atomic"

	"github.com/qwave/qwave/internal/solver/force"
	"github.com/qwave/qwave/internal/solver/initial"
	"github.com/qwave/qwave/internal/solver/members"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/solver/observer"
	"github.com/qwave/qwave/internal/solver/stepper"
)

// Tile advances [Width] members at a time, and can be started again and again.
// It serves one goroutine.
type Tile struct {
	solver       *Solver
	processor    *modes.Processor
	group        *members.Group
	state, spare modes.State
	arrays       [][]float64 // of the state
	starter      *initial.Starter
	force        *force.Force
	stepper      *stepper.Stepper
	observer     *observer.Observer
}

// NewTile returns a tile that is ready for [Tile.Start] or [Tile.Restore].
func (s *Solver) NewTile() *Tile {
	fields := len(s.problem.Fields)
	t := &Tile{solver: s, processor: s.space.NewProcessor(), group: members.NewGroup(s.problem, s.space.Layout.Width()),
		state: s.space.NewState(fields), spare: s.space.NewState(fields)}
	t.arrays = t.state.Arrays()
	t.starter = s.initial.NewStarter(t.processor, t.group, t.spare[0].V)
	t.observer = s.observer.New(t.processor, t.group)
	t.newStepper()
	return t
}

func (t *Tile) newStepper() {
	t.force = t.solver.force.New(t.processor)
	t.stepper = stepper.New(t.solver.problem, t.processor, t.force, t.state, t.spare)
}

// SetWorkers lets up to n goroutines work on the tile, where that pays. No bit changes.
func (t *Tile) SetWorkers(n int) {
	if t.processor.SetWorkers(n) {
		clock := t.stepper.Clock
		t.newStepper()
		t.force.Bind(t.group.Uniform)
		t.stepper.Set(clock)
	}
}

// Close ends the tile's goroutines. The tile must not be used afterwards.
func (t *Tile) Close() { t.processor.Close() }

// Saved is the index of the last saved time reached.
func (t *Tile) Saved() int { return t.stepper.Clock.Saved }

// Steps is the number of steps from the start to where the tile stands.
func (t *Tile) Steps() int64 { return t.stepper.Clock.Steps() }

// reset empties the tile, and gives it its members' parameters.
func (t *Tile) reset(first, count int) error {
	if err := t.group.Reset(t.processor.Machine, first, count); err != nil {
		return err
	}
	t.empty()
	return nil
}

// empty prepares the tile for the members that its group has just been given.
func (t *Tile) empty() {
	for _, array := range t.arrays {
		clear(array)
	}
	t.force.Bind(t.group.Uniform)
	t.observer.Bind()
	t.stepper.Set(stepper.NewClock(t.solver.problem.Timeline))
}

// Start puts the members first…first+count−1 at the start.
func (t *Tile) Start(first, count int) error {
	if err := t.reset(first, count); err != nil {
		return err
	}
	return t.starter.Start(t.arrays)
}

// Findings is [Solver.Findings] of the tile's solver.
func (t *Tile) Findings() *Findings { return t.solver.Findings() }

// checkEvery is the number of steps between checks for failure.
const checkEvery = 32

// Advance goes on to the next saved time, and reports whether it got there.
// If stop, which may be nil, is set, it returns after a few steps.
func (t *Tile) Advance(stop *atomic.Bool) bool { return t.AdvanceUpTo(math.MaxInt64, stop) }

// AdvanceUpTo is Advance, but also returns once [Tile.Steps] has risen to the limit. No bit changes.
func (t *Tile) AdvanceUpTo(limit int64, stop *atomic.Bool) bool {
	clock := &t.stepper.Clock
	if clock.Ended() {
		return true
	}
	for t.group.AnySound() {
		t.stepper.Run(min(clock.Left(), limit-clock.Steps(), checkEvery-clock.Steps()%checkEvery), stop)
		if clock.Left() == 0 {
			break
		}
		if clock.Steps()%checkEvery == 0 {
			t.observer.Check(t.stepper.Settled(), clock.Time())
			t.dropFailed()
		}
		if clock.Steps() == limit || stop != nil && stop.Load() {
			return false
		}
	}
	clock.Arrive()
	return true
}

// Observe checks the members at a saved time, and measures what the problem
// asks for. The snapshot is valid until the tile's next call.
func (t *Tile) Observe() *Snapshot {
	if t.group.AnySound() {
		t.observer.Measure(t.stepper.Settled(), t.stepper.Clock.Time())
		t.dropFailed()
	}
	return t.observer.Snapshot()
}

// dropFailed zeroes the members that have just failed, whose huge values could slow their neighbours.
func (t *Tile) dropFailed() {
	for lane, time := range t.group.FailedAt {
		if time != t.stepper.Clock.Time() {
			continue
		}
		if t.Steps() == 0 && lane < t.group.Count && t.group.Status[lane] == NotFinite {
			t.starter.Explain(t.arrays, lane)
		}
		for _, array := range t.arrays {
			for i := lane; i < len(array); i += len(t.group.FailedAt) {
				array[i] = 0
			}
		}
	}
}
