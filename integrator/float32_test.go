package integrator_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/kernel"
)

const epsilon32 = 0x1p-23

func inFloat32(p problem.Problem) problem.Problem {
	p.Time.Precision = problem.Float32
	return p
}

// forEachSpaceInFloat32 fills one tile, and leaves the second half of another empty.
func forEachSpaceInFloat32(t *testing.T, test func(t *testing.T, p problem.Problem)) {
	forEachSpace(t, func(t *testing.T, p problem.Problem) {
		p = inFloat32(p)
		p.Ensemble.Members = solver.Width(resolve(t, p)) + p.Ensemble.Members/2
		test(t, p)
	})
}

// withEveryTerm adds what is tabulated by member, by point or at each step, and noise.
func withEveryTerm(p problem.Problem) problem.Problem {
	e := &p.Equation
	e.G += " + amp*cos(x + 1)*sin(40*t) - ut*u^2/9"
	e.Mass, e.MassExpression = 0, "1 + amp"
	e.Damping, e.Noise = "amp*(1 + t)*k^2/9", "amp/(9 + 99*k^2)"
	e.Flux = slices.Repeat([]string{"u^2/9"}, len(p.Space.Modes))
	return p
}

// checkNearFloat64 allows so many roundings of the largest coefficient.
func checkNearFloat64(t *testing.T, what string, p problem.Problem, roundings float64) {
	t.Helper()
	got := solve(t, inFloat32(p))
	p.Time.Precision = problem.Float64
	for member, want := range solve(t, p) {
		checkSameBits(t, what+" at the start", []history{got[member][:1]}, []history{want[:1]})
		g, w := got[member].last(), want.last()
		exact := slices.Concat(w.uHat, w.utHat)
		checkClose(t, what, slices.Concat(g.uHat, g.utHat), exact, roundings*epsilon32*max(slices.Max(exact), -slices.Min(exact)))
		checkNumber(t, what+", norm", g.norm, w.norm, roundings*epsilon32*w.norm)
		if g.norm == w.norm || !slices.Equal(g.parameters, w.parameters) {
			t.Errorf("%s: member %d has the norm %v and the parameters %v; in float64 %v and %v", what, member, g.norm, g.parameters, w.norm, w.parameters)
		}
	}
}

func TestFloat32FollowsFloat64(t *testing.T) {
	forEachSpaceInFloat32(t, func(t *testing.T, p problem.Problem) {
		checkNearFloat64(t, "every term", withEveryTerm(p), 16)
		for _, time := range []problem.Time{{Method: "nti", Order: 4}, {Method: "saba2"}, firstOrder} {
			time.Step, time.End = 0.125, 0.25
			p.Time = time
			checkNearFloat64(t, time.Method, p, 16)
		}
	})
}

// The lengths reach every algorithm of the transforms, each of which has tables to round.
func TestFloat32OnEveryKindOfLength(t *testing.T) {
	lengths := []int{141, 257, 289, 323, 47 * 47, 1031 * 3, 4099, 5 * 7 * 121}
	for n := 3; n < 130; n += 2 {
		lengths = append(lengths, n)
	}
	for _, n := range lengths {
		p := richProblem(problem.Space{Modes: []int{n / 2}}, 2)
		p.Equation.A, p.Time.End = "u", 0.25
		checkNearFloat64(t, fmt.Sprint(n, " points"), p, 16)
	}
	for _, points := range []int{64, 96, 256, 1024, 4096} {
		p := richProblem(problem.Space{Modes: []int{points/4 - 1}, Scheme: problem.Padded, Points: []int{points}}, 2)
		p.Equation.A, p.Equation.G = "", "amp*u^2 - 30*u^3"
		checkNearFloat64(t, fmt.Sprint("cubic on ", points), p, 16)
	}
}

// Steps of 1.3 turn the modes through every quadrant, and a mass of 0 leaves one at rest.
func TestFloat32RotatesByAnyAngle(t *testing.T) {
	p := paperProblem(40, problem.Time{Step: 1.3, End: 2.6})
	p.Equation = problem.Equation{}
	p.Initial.U = problem.Field{Abs: "1/(1 + k)", Phase: "k"}
	checkNearFloat64(t, "linear", p, 4)
}

func TestFloat32KeepsItsBits(t *testing.T) {
	forEachSpaceInFloat32(t, func(t *testing.T, p problem.Problem) {
		p = withEveryTerm(p)
		p.Time.End = 0.25
		r, want := resolve(t, p), solve(t, p)
		for _, backend := range kernel.Available()[1:] {
			checkSameBits(t, string(backend), solveOn(t, r, newTile(t, r, backend)), want)
		}
		tile := newTile(t, r, fastest())
		tile.SetWorkers(3)
		checkSameBits(t, "three workers", solveOn(t, r, tile), want)

		// The last member of the second half, alone in the first.
		member := solver.Width(r) - 1
		start(t, tile, member, 1)
		tile.Advance(nil)
		alone := history{recordOf(tile.Observe(), 0, solver.Width(r))}
		checkSameBits(t, "alone", []history{alone}, []history{want[member][1:]})
	})
}

func TestAFailureInFloat32StaysInItsHalfOfALane(t *testing.T) {
	// 1e30 overflows in the first step, 1e60 when it is rounded, and 1e200 in float64 too.
	amps := []float64{0.5, 1e30, 0.5, 1e60, 0.5, 1e200, 0.5, 1e5, 1e30, 0.5, 1e60, 0.5, 1e200, 0.5, -1e5, 0.5}
	p := inFloat32(paperProblem(9, problem.Time{Step: 0.01, End: 0.7}))
	p.Equation.G, p.Initial.U, p.Output.Every = "sin(u) + u^3", problem.Field{Value: "amp*cos(x)"}, 0.35
	p.Equation.A = ""
	withAmps := func(amps ...float64) []history {
		p.Parameters, p.Ensemble.Members = []problem.Parameter{{Name: "amp", Law: problem.Listed, Values: amps}}, len(amps)
		return solve(t, p)
	}
	want := withAmps(0.5, 0.25)[:1]
	for member, got := range withAmps(amps...) {
		if amps[member] == 0.5 {
			checkSameBits(t, fmt.Sprint("in place ", member), []history{got}, want)
		} else if got.last().status != solver.NotFinite {
			t.Errorf("the amplitude %v ends with the status %v", amps[member], got.last().status)
		}
	}
}

// decaying has modes that fall by up to e^−2 in each step, and so would become subnormal one after another.
func decaying(method string) problem.Problem {
	p := inFloat32(paperProblem(30, problem.Time{Method: method, Step: 0.05, End: 16}))
	p.Equation = problem.Equation{Mass: 1, Damping: "2*k"}
	p.Ensemble.Members = 11
	return p
}

func TestDecayingModesEndAtZeroInFloat32(t *testing.T) {
	r := resolve(t, decaying("strang"))
	tile := newTile(t, r, fastest())
	start(t, tile, 0, 11)
	for !tile.AdvanceUpTo(tile.Steps()+32, nil) {
		for _, x := range tile.Save().Coefficients {
			if x != 0 && math.Abs(x) < 0x1p-63 {
				t.Fatalf("step %d leaves an amplitude of %v", tile.Steps(), x)
			}
		}
	}
	// Critical damping, as of mode 1, gives (a + b·t)·e^−t; mode 30 falls as e^−30t.
	if uHat := recordOf(tile.Observe(), 0, solver.Width(r)).uHat; uHat[2] == 0 || uHat[60] != 0 {
		t.Errorf("modes 1 and 30 end at %v and %v", uHat[2], uHat[60])
	}
}

func TestRestartsAndSavesChangeNoBitInFloat32(t *testing.T) {
	forced := decaying("hairer-lubich") // whose force outlives a step
	forced.Equation.G = "-u^3"
	forced.Initial.U, forced.Initial.Ut = problem.Field{Abs: "1e-9*exp(-k)", Phase: "k"}, problem.Field{}
	for _, p := range []problem.Problem{decaying("strang"), forced} {
		r, want := resolve(t, p), solve(t, p)
		tile := newTile(t, r, fastest())
		start(t, tile, 0, 11)
		for ended := false; !ended; ended = tile.AdvanceUpTo(tile.Steps()+7, nil) {
			saved := tile.Save()
			start(t, tile, 3, 2)
			if err := tile.Restore(0, 11, saved); err != nil {
				t.Fatal(err)
			}
		}
		got := history{recordOf(tile.Observe(), 10, solver.Width(r))}
		checkSameBits(t, "restarted", []history{got}, []history{want[10][1:]})

		p.Output.Every = 1.6 // 32 steps
		got = history{solve(t, p)[10].last()}
		checkSameBits(t, "saved often", []history{got}, []history{want[10][1:]})
	}
}

// With mass 1 the linear flow keeps the H²×H¹ norm. Rounding its matrix would change that by up to 6e-3.
func TestFloat32DoesNotDrift(t *testing.T) {
	const steps = 100_000
	for _, h := range []float64{0.01, 0.1, 0.37, 2.9} {
		p := inFloat32(paperProblem(8, problem.Time{Method: "ti3", Step: h, End: steps * h}))
		p.Equation = problem.Equation{G: "-u^3", Kappa: "1e-7", Mass: 1}
		p.Initial = problem.Initial{U: problem.Field{Abs: "abs(j) == mod(member, 9)", Phase: "member*(k > 0)"}}
		p.Ensemble.Members, p.Output.Every = 16, steps*h/4
		worst := 0.0
		for _, member := range solve(t, p) {
			for _, r := range member {
				worst = max(worst, math.Abs(r.norm/member[0].norm-1))
			}
		}
		if t.Logf("step %v: the norm drifts by %.2g", h, worst); !(worst < 2e-4) {
			t.Errorf("step %v: the norm drifts by %.2g", h, worst)
		}
	}
}
