package integrator_test

import (
	"fmt"
	"sync/atomic"
	"testing"
	"time"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/kernel"
)

var methodOfEachForm = []problem.Time{{Method: "ti1"}, {Method: "ti2", Order: 4}, {Method: "nti"}, {Method: "nti", Order: 4}, firstOrder}

// observeAll returns the records of a tile's first count members.
func observeAll(r *problem.Resolved, tile *solver.Tile, count int) []history {
	snapshot, members := tile.Observe(), make([]history, count)
	for lane := range members {
		members[lane] = history{recordOf(snapshot, lane, solver.Width(r))}
	}
	return members
}

func restore(t *testing.T, tile *solver.Tile, state *solver.State) {
	t.Helper()
	if err := tile.Restore(0, len(state.Status), state); err != nil {
		t.Fatal(err)
	}
}

// oneTile trims the ensemble to a tile that is not full, unless it holds one member.
func oneTile(t *testing.T, p problem.Problem) problem.Problem {
	p.Ensemble.Members = max(1, solver.Width(resolve(t, p))-1)
	return p
}

// solveWithRestores moves the members to another Tile at each saved time.
func solveWithRestores(t *testing.T, r *problem.Resolved) []history {
	members := make([]history, r.Ensemble.Members)
	tile, spare := newTile(t, r, fastest()), newTile(t, r, fastest())
	start(t, tile, 0, len(members))
	for saved := range r.Timeline.Len() {
		if saved > 0 {
			restore(t, spare, tile.Save())
			tile, spare = spare, tile
			tile.Advance(nil)
		}
		for member, now := range observeAll(r, tile, len(members)) {
			members[member] = append(members[member], now...)
		}
	}
	if tile.Saved() != r.Timeline.Len()-1 || tile.Steps() != r.Timeline.Steps() {
		t.Errorf("the run ends at saved time %d and step %d", tile.Saved(), tile.Steps())
	}
	return members
}

// forEachForm gives a problem a method of each form, and no costly outputs.
func forEachForm(t *testing.T, test func(t *testing.T, p problem.Problem)) {
	forEachSpace(t, func(t *testing.T, p problem.Problem) {
		p = oneTile(t, p)
		p.Output = problem.Output{Fields: []string{"u_hat", "ut_hat"}}
		for _, p.Time = range methodOfEachForm {
			test(t, p)
		}
	})
}

func TestRestoreAtSavedTimes(t *testing.T) {
	forEachForm(t, func(t *testing.T, p problem.Problem) {
		// The last interval has a shorter step than the others.
		p.Time.Step, p.Time.End, p.Output.Every = 0.125, 0.3, 0.125
		checkSameBits(t, p.Time.Method, solveWithRestores(t, resolve(t, p)), solve(t, p))
	})
}

// A run that saves after every step gives the states of one that does not.
func TestRestoreAtEveryStep(t *testing.T) {
	forEachForm(t, func(t *testing.T, p problem.Problem) {
		steps := int64(2)
		if len(p.Space.Modes) == 1 && p.Ensemble.Members > 1 {
			steps = 35 // past the check for failure at step 32
		}
		p.Time.Step, p.Time.End = 1.0/16, float64(steps)/16
		r, count := resolve(t, p), p.Ensemble.Members
		tile := newTile(t, r, fastest())
		solveOn(t, r, tile)
		want := observeAll(r, tile, count)

		p.Output.Every = p.Time.Step
		source := newTile(t, resolve(t, p), fastest())
		start(t, source, 0, count)
		for step := int64(1); step < steps; step++ {
			source.Advance(nil)
			state := source.Save()
			state.Saved, state.Step = 0, step
			restore(t, tile, state)
			tile.Advance(nil)
			checkSameBits(t, fmt.Sprint(p.Time.Method, " from step ", step), observeAll(r, tile, count), want)
		}
	})
}

// The run is stopped wherever a timer happens to fire, which must not matter.
func TestStoppedRunContinues(t *testing.T) {
	for _, space := range []problem.Space{smallSpaces[0], largeSpaces[2]} {
		p := oneTile(t, richProblem(space, 1))
		p.Time, p.Output.Every = problem.Time{Method: "nti", Step: 0x1p-20, End: 1e6}, 0
		stopped := newTile(t, resolve(t, p), fastest())
		start(t, stopped, 0, p.Ensemble.Members)
		for range 2 {
			for before := stopped.Steps(); stopped.Steps() == before; {
				var stop atomic.Bool
				time.AfterFunc(time.Millisecond, func() { stop.Store(true) })
				if stopped.Advance(&stop) {
					t.Fatal("Advance was not stopped")
				}
			}
		}

		p.Time.End = float64(stopped.Steps()+3) * p.Time.Step
		r := resolve(t, p)
		tile := newTile(t, r, fastest())
		solveOn(t, r, tile)
		want := observeAll(r, tile, p.Ensemble.Members)
		restore(t, tile, stopped.Save())
		tile.Advance(nil)
		checkSameBits(t, fmt.Sprint(space.Modes, " from step ", stopped.Steps()), observeAll(r, tile, p.Ensemble.Members), want)
	}
}

func TestRestoreKeepsFailures(t *testing.T) {
	p := richProblem(smallSpaces[0], 8)
	p.Equation.G = "(member > 5)*exp(1000*u^2)"
	got := solveWithRestores(t, resolve(t, p))
	if got[7][1].status == solver.Sound {
		t.Fatal("member 7 must fail in the first interval")
	}
	checkSameBits(t, "restored", got, solve(t, p))
}

func TestSteppingAllocatesNothing(t *testing.T) {
	spaces := append([]problem.Space{largeSpaces[1], largeSpaces[2]}, smallSpaces...)
	if testing.Short() {
		spaces = smallSpaces[:1]
	}
	for i, space := range spaces {
		p := richProblem(space, 1)
		p.Time = methodOfEachForm[i%len(methodOfEachForm)]
		// Step 32 checks for failure.
		p.Time.Step, p.Time.End, p.Output.Every = 1.0/64, 33.0/64, 11.0/64
		r := resolve(t, p)
		for _, backend := range kernel.Available() {
			tile := newTile(t, r, backend)
			start(t, tile, 0, 1)
			beginning := tile.Save()
			// AllocsPerRun does not count its first call, in which the tile records its kernels.
			first := true
			allocations := testing.AllocsPerRun(1, func() {
				for tile.Saved() < r.Timeline.Len()-1 {
					tile.Advance(nil)
					tile.Observe()
				}
				if first {
					restore(t, tile, beginning)
					first = false
				}
			})
			if allocations != 0 || tile.Steps() != 33 {
				t.Errorf("K = %v on %s: %v allocations in %d steps", space.Modes, backend, allocations, tile.Steps())
			}
		}
	}
}
