package solver

import (
	"math"
	"sync/atomic"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/engine"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/solver/observer"
	"github.com/qwave/qwave/internal/solver/stepper"
)

// Tile advances [Width] members at a time, and can be started again and again.
// It serves one goroutine.
type Tile struct {
	solver    *Solver
	processor *modes.Processor // starts and observes the sections
	sections  []*section
	numbers   []int
	pair      *observer.Pair // joins the snapshots of two sections, in float32

	state, spare modes.State // of the engine
	arrays       [][]float64 // of the state
	engine       *engine.Engine
	flusher      *modes.Processor // in float32
	decays       bool             // so the state must be kept from subnormal numbers
}

// NewTile returns a tile that is ready for [Tile.Start] or [Tile.Restore].
func (s *Solver) NewTile() *Tile {
	r := s.problem
	t := &Tile{solver: s, processor: s.space.NewProcessor(), state: s.space.NewState(len(r.Fields)), spare: s.space.NewState(len(r.Fields))}
	t.arrays, t.engine = t.state.Arrays(), s.engine.New(t.state, t.spare)
	if r.Time.Precision == problem.Float32 {
		t.flusher, t.decays = s.space.NewProcessorIn(simd.Float32), r.Damped() || r.ForceUsesRate()
	}
	if t.useSections(1); t.inFloat32() {
		t.pair = t.sections[0].observer.NewPair()
	}
	return t
}

// SetWorkers lets up to n goroutines work on the tile, where that pays. No bit changes.
func (t *Tile) SetWorkers(n int) { t.engine.SetWorkers(n) }

// Close ends the tile's goroutines. The tile must not be used afterwards.
func (t *Tile) Close() { t.engine.Close() }

// Saved is the index of the last saved time reached.
func (t *Tile) Saved() int { return t.engine.Clock.Saved }

// Steps is the number of steps from the start to where the tile stands.
func (t *Tile) Steps() int64 { return t.engine.Clock.Steps() }

// Start puts the members first…first+count−1 at the start.
func (t *Tile) Start(first, count int) error {
	if err := t.seatFrom(first, count); err != nil {
		return err
	}
	return t.start()
}

func (t *Tile) start() error {
	t.engine.Clock = stepper.NewClock(t.solver.problem.Timeline)
	for _, c := range t.sections {
		if err := c.starter.Start(c.arrays); err != nil {
			return err
		}
	}
	t.pack()
	return nil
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
	clock := &t.engine.Clock
	if clock.Ended() {
		return true
	}
	for t.anySound() {
		t.engine.Run(min(clock.Left(), limit-clock.Steps(), checkEvery-clock.Steps()%checkEvery), stop)
		if t.decays && clock.Steps()%checkEvery == 0 {
			t.engine.Store()
			t.flush()
			t.engine.Load()
		}
		if clock.Left() == 0 {
			break
		}
		if clock.Steps()%checkEvery == 0 {
			t.Check()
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
	if t.anySound() {
		t.inspect((*observer.Observer).Measure)
	}
	first, second := t.halves()
	if t.inFloat32() {
		return t.pair.Join(first.observer.Snapshot(), second.observer.Snapshot())
	}
	return first.observer.Snapshot()
}

// Check finds the failed members as [Tile.Observe] would, and measures nothing.
func (t *Tile) Check() {
	if t.anySound() {
		t.inspect((*observer.Observer).Check)
	}
}

// noteLosses dooms the members that the engine has seen lose hyperbolicity.
func (t *Tile) noteLosses() {
	losses := t.engine.TakeLosses()
	for half, c := range t.sections {
		for lane, lost := range losses[half][:c.group.Count] {
			c.group.Doomed[lane] = c.group.Doomed[lane] || lost
		}
	}
}

// inspect shows each section's solution to its observer, and drops the members that have failed.
func (t *Tile) inspect(look func(o *observer.Observer, solution modes.State, time float64)) {
	t.settle()
	t.noteLosses()
	for _, c := range t.sections {
		if c.group.AnySound() {
			look(c.observer, c.solution, t.engine.Clock.Time())
			t.dropFailed(c)
		}
	}
}
