package solver

import (
	"fmt"
	"math"
	"slices"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/grid"
	"github.com/qwave/qwave/kernel"
)

// Status says whether a member has failed, and how.
type Status uint8

// The statuses, numbered as in the store.
const (
	Sound Status = iota
	NotFinite
	NotHyperbolic
)

// Tile advances [Width] members at a time, and can be started again and again.
// It serves one goroutine.
type Tile struct {
	*Solver
	machine   simd.Machine
	workers   int
	workspace *grid.Workspace
	ops       diagonalOps
	stepper   stepper
	tapes     map[part]*tape

	state, spare phase
	forceState   forceState
	observer     observer
	visitors     visitors
	starters     [2]starter
	uniforms     uniforms
	uniform      func(name string) []float64

	first, count int
	saved        int
	step         int64 // into the next interval
	primed       bool  // the stepper's prime has run on this state
	status       []Status
	failedAt     []float64
	truncated    [2]float64
}

// NewTile returns a tile that is ready for [Tile.Start] or [Tile.Restore].
func (s *Solver) NewTile() *Tile {
	rows, width := s.layout.Rows(), s.layout.Width()
	t := &Tile{Solver: s, ops: narrowOps,
		state: phase{simd.Rows(rows), simd.Rows(rows)}, spare: phase{simd.Rows(rows), simd.Rows(rows)},
		status: make([]Status, width), failedAt: make([]float64, width)}
	if s.layout.Wide {
		t.ops = wideOps
	}
	kernel.Load(&t.machine, s.backend)
	t.uniforms = s.newUniforms()
	t.uniform = func(name string) []float64 { return t.uniforms.rows[name] }
	t.stepper = t.newStepper()
	t.observer, t.visitors = s.newObserver(), t.newVisitors()
	t.SetWorkers(1)
	return t
}

const (
	entriesPerWorker = 512 // the least share of a member that pays for a worker's waits
	workersOnALine   = 8   // as many as the parts of a one-dimensional transform
)

// SetWorkers lets up to n goroutines work on the tile, where that pays. No bit changes.
func (t *Tile) SetWorkers(n int) {
	if !t.layout.Wide {
		n = 1
	} else if len(t.layout.Modes) == 1 {
		n = min(n, workersOnALine)
	}
	if n = max(1, min(n, t.layout.Entries()/entriesPerWorker)); n == t.workers {
		return
	}
	t.Close()
	t.workers, t.workspace = n, grid.NewWorkspace(&t.machine, n)
	t.tapes, t.primed = map[part]*tape{}, false
	t.forceState = t.force.newState(n)
	t.bindForce()
}

// Close ends the tile's goroutines. The tile must not be used afterwards.
func (t *Tile) Close() {
	if t.workspace != nil {
		t.workspace.Close()
	}
}

// Saved is the index of the last saved time reached.
func (t *Tile) Saved() int { return t.saved }

// Steps is the number of steps from time 0 to where the tile stands.
func (t *Tile) Steps() int64 {
	timeline := t.problem.Timeline
	if t.saved == timeline.Len()-1 {
		return timeline.Steps()
	}
	regular, _ := timeline.Interval(0)
	return int64(t.saved)*regular + t.step
}

// reset empties the tile, and gives it its members' parameters.
func (t *Tile) reset(first, count int) error {
	if members := t.problem.Ensemble.Members; first < 0 || count < 1 || count > len(t.status) || first > members-count {
		return fmt.Errorf("no tile holds %d members from %d on, of %d", count, first, members)
	}
	t.first, t.count, t.saved, t.step, t.primed, t.truncated = first, count, 0, 0, false, [2]float64{}
	clear(t.status)
	simd.Fill(t.failedAt, math.NaN())
	clear(t.state.u)
	clear(t.state.v)
	t.setParameters()
	t.bindForce()
	t.observer.bind(t)
	return nil
}

// member is the number of the member in a lane. Idle lanes repeat the last one.
func (t *Tile) member(lane int) int { return t.first + min(lane, t.count-1) }

func (t *Tile) anySound() bool { return slices.Contains(t.status[:t.count], Sound) }

// State is a tile in mid-flight. It is independent of the layout and the backend.
type State struct {
	Saved    int
	Step     int64 // into the next interval
	Status   []Status
	FailedAt []float64
	// Coefficients holds [StateLen] numbers for each member: the amplitudes of u,
	// then of u_t, in C order, with 1, cos x, −sin x, cos 2x, … along each axis.
	// They still owe the last half rotation or half kick of the last step.
	Coefficients []float64
}

// Save copies the tile's state, at any step.
func (t *Tile) Save() *State {
	s := &State{Saved: t.saved, Step: t.step, Status: slices.Clone(t.status[:t.count]),
		FailedAt: slices.Clone(t.failedAt[:t.count]), Coefficients: make([]float64, t.count*StateLen(t.problem))}
	t.eachCoefficient(s, func(stored, held *float64, lane int) {
		if t.status[lane] == Sound {
			*stored = *held
		}
	})
	return s
}

// Restore continues from a state that Save gave for the same members.
func (t *Tile) Restore(first, count int, s *State) error {
	if err := t.reset(first, count); err != nil {
		return err
	}
	if len(s.Status) != count || len(s.FailedAt) != count || len(s.Coefficients) != count*StateLen(t.problem) ||
		slices.Max(s.Status) > NotHyperbolic {
		return fmt.Errorf("the saved state is not that of %d members of this job", count)
	}
	timeline, steps := t.problem.Timeline, int64(1)
	if 0 <= s.Saved && s.Saved < timeline.Len()-1 {
		steps, _ = timeline.Interval(s.Saved)
	}
	if s.Saved < 0 || s.Saved >= timeline.Len() || s.Step < 0 || s.Step >= steps {
		return fmt.Errorf("this job has no step %d after saved time %d", s.Step, s.Saved)
	}
	t.saved, t.step = s.Saved, s.Step
	copy(t.status, s.Status)
	copy(t.failedAt, s.FailedAt)
	t.eachCoefficient(s, func(stored, held *float64, _ int) { *held = *stored })
	return nil
}

func (t *Tile) eachCoefficient(s *State, visit func(stored, held *float64, lane int)) {
	i, size := 0, StateLen(t.problem)
	for _, array := range [][]float64{t.state.u, t.state.v} {
		for index := range t.layout.Amplitudes() {
			offset := t.layout.Offset(index)
			for lane := range t.count {
				visit(&s.Coefficients[lane*size+i], &array[offset+lane], lane)
			}
			i++
		}
	}
}
