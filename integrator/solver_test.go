package integrator_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/qwave/qwave/integrator"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/kernel"
)

func ensembleProblem() integrator.Problem {
	return integrator.Problem{
		Equation: integrator.Equation{A: "u", G: "ux^2 - sin(u)", Kappa: "0.1", Mass: 1},
		Space:    integrator.Space{Modes: []int{10}},
		Time:     integrator.Time{Step: 0.125, End: 1, Every: 0.5},
		U:        integrator.PolarCoefficients("exp(-k)", "2*pi*rand()"),
		Members:  61,
	}
}

func newSolver(t *testing.T, p integrator.Problem, o integrator.Options) *integrator.Solver {
	t.Helper()
	s, err := integrator.New(p, o)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// collect takes no lock, so the race detector checks that calls never overlap.
func collect(t *testing.T, p integrator.Problem, o integrator.Options) map[int][]integrator.State {
	t.Helper()
	states := map[int][]integrator.State{}
	err := newSolver(t, p, o).Run(t.Context(), func(s integrator.State) error {
		if s.Index != len(states[s.Member]) || s.Status != integrator.Sound || !math.IsNaN(s.FailedAt) {
			t.Errorf("after %d states of its member comes %+v", len(states[s.Member]), s)
		}
		s.U, s.Ut, s.FailedAt = slices.Clone(s.U), slices.Clone(s.Ut), 0 // NaN would not compare equal
		states[s.Member] = append(states[s.Member], s)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return states
}

func TestRunGivesTheSameStatesUnderAnyOptions(t *testing.T) {
	large := ensembleProblem()
	large.Space.Modes, large.Members, large.Time.Step = largeSpaces[2].Modes, 2, 0.5
	large.U = integrator.PolarCoefficients("exp(-k)/4", "2*pi*rand()")
	for _, p := range []integrator.Problem{ensembleProblem(), large} {
		want := collect(t, p, integrator.Options{Workers: 1})
		if last := want[p.Members-1]; len(want) != p.Members || len(last) != 3 || last[1].Time != 0.5 {
			t.Fatalf("got %d members, the last with %d states", len(want), len(last))
		}
		for _, o := range []integrator.Options{{}, {Workers: 2, Backend: kernel.Portable}, {Workers: 7, Backend: kernel.Auto}} {
			if !reflect.DeepEqual(collect(t, p, o), want) {
				t.Errorf("K = %v: %+v changes the result", p.Space.Modes, o)
			}
		}
	}
}

func TestEverySettingReachesTheSolver(t *testing.T) {
	for method, time := range map[integrator.Method]problem.Time{
		{}:                                    {Method: "ti1"},
		{Name: "NTI", C: 3, Order: 4}:         {Method: "nti", C: new(3.0), Order: 4},
		{Name: "custom", B: "1", BBar: "0.5"}: {Method: "custom", C1: new(0.0), B: "1", BBar: "0.5"},
		{Name: "custom", C1: 1, B: "1", BBar: "0"}: {Method: "custom", C1: new(1.0), B: "1", BBar: "0"},
	} {
		time.Step, time.End = 0.125, -0.5
		want := solve(t, problem.Problem{
			Equation: problem.Equation{A: "u", G: "c*uy", Kappa: "0.1", Mass: 2},
			Space:    problem.Space{Modes: []int{3, 2}, Length: []float64{4, 5}, Scheme: problem.Padded, Points: []int{7}},
			Time:     time,
			Initial:  problem.Initial{U: problem.Field{Value: "amp*cos(y)"}, Ut: problem.Field{Re: "rand()", Im: "0"}},
			Ensemble: problem.Ensemble{Members: 2, Seed: 5},
			Parameters: []problem.Parameter{
				{Name: "amp", Law: problem.Listed, Values: []float64{1, 2}}, {Name: "c", Law: problem.Fixed, Values: []float64{3}},
			},
			Output: problem.Output{Fields: allFields},
		})[1].last()
		got := collect(t, integrator.Problem{
			Equation:   integrator.Equation{A: "u", G: "c*uy", Kappa: "0.1", Mass: 2},
			Space:      integrator.Space{Modes: []int{3, 2}, Length: []float64{4, 5}, Scheme: integrator.Padded, Points: []int{7}},
			Method:     method,
			Time:       integrator.Time{Step: 0.125, End: -0.5},
			U:          integrator.Expression("amp*cos(y)"),
			Ut:         integrator.Coefficients("rand()", ""),
			Seed:       5,
			Parameters: map[string][]float64{"amp": {1, 2}, "c": {3}},
		}, integrator.Options{})[1][1]
		if !slices.Equal(got.U, want.u) || !slices.Equal(got.Ut, want.ut) || got.Norm != want.norm || got.Time != -0.5 {
			t.Errorf("%+v: the norm at t = %v is %v, want %v", method, got.Time, got.Norm, want.norm)
		}
	}
}

func TestInitialFormsAgree(t *testing.T) {
	field := func(member int, x []float64) float64 {
		return float64(member+1) * math.Sin(math.Pi*x[0]+4*math.Pi*x[1]/3) / 8
	}
	onGrid := func(member, nx, ny int) (values []float64) {
		for i := range nx * ny {
			values = append(values, field(member, []float64{2 * float64(i/ny) / float64(nx), 3 * float64(i%ny) / float64(ny)}))
		}
		return values
	}
	for name, test := range map[string]struct {
		initial integrator.Initial
		members int
	}{
		"expression":       {integrator.Expression("(member + 1)*sin(pi*x + 4*pi*y/3)/8"), 2},
		"function":         {integrator.Function(field), 2},
		"a slice each":     {integrator.Values([]int{4, 9}, onGrid(0, 4, 9), onGrid(1, 4, 9)), 0},
		"one slice shared": {integrator.Values([]int{4, 9}, onGrid(1, 4, 9)), 2},
	} {
		states := collect(t, integrator.Problem{
			Space: integrator.Space{Modes: []int{2, 3}, Length: []float64{2, 3}},
			Time:  integrator.Time{Step: 1},
			U:     test.initial, Ut: test.initial, Members: test.members,
		}, integrator.Options{})
		checkClose(t, name+": u", states[1][0].U, onGrid(1, 5, 7), 16*epsilon)
		checkClose(t, name+": ut", states[1][0].Ut, onGrid(1, 5, 7), 16*epsilon)
	}
}

func TestNewRefusesBadArguments(t *testing.T) {
	type problem = integrator.Problem
	row := []float64{1, 2}
	for want, spoil := range map[string]func(*problem){
		"space.modes":                  func(p *problem) { p.Space.Modes = nil },
		"of memory":                    func(p *problem) { p.Space.Modes = []int{800, 800, 800} },
		"space.length":                 func(p *problem) { p.Space.Length = []float64{-1} },
		"space.scheme":                 func(p *problem) { p.Space.Scheme = "spectral" },
		"equation.g":                   func(p *problem) { p.Equation.G = "u +" },
		"equation.mass":                func(p *problem) { p.Equation.Mass = math.NaN() },
		"time.step":                    func(p *problem) { p.Time.Step = 0 },
		"time.method":                  func(p *problem) { p.Method.Name = "euler" },
		"time.c":                       func(p *problem) { p.Method.C = 3 },
		"ensemble.members":             func(p *problem) { p.Members = -1 },
		"parameters.amp":               func(p *problem) { p.Parameters = map[string][]float64{"amp": row} },
		"parameters.empty":             func(p *problem) { p.Parameters = map[string][]float64{"empty": nil} },
		"initial.ut":                   func(p *problem) { p.Ut = integrator.Expression("cos(y)") },
		"the function is nil":          func(p *problem) { p.U = integrator.Function(nil) },
		"no values":                    func(p *problem) { p.U = integrator.Values([]int{2}) },
		"one entry per axis":           func(p *problem) { p.U = integrator.Values([]int{1, 2}, row) },
		"must be positive":             func(p *problem) { p.U = integrator.Values([]int{0}, nil) },
		"slice 0 has 2 values":         func(p *problem) { p.U = integrator.Values([]int{3}, row) },
		"2 slices are given for 61":    func(p *problem) { p.U = integrator.Values([]int{2}, row, row) },
		"slice 0 holds NaN at index 1": func(p *problem) { p.U = integrator.Values([]int{2}, []float64{0, math.NaN()}) },
	} {
		p := ensembleProblem()
		spoil(&p)
		if _, err := integrator.New(p, integrator.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	for want, o := range map[string]integrator.Options{"Workers": {Workers: -1}, "neon": {Backend: "neon"}} {
		if _, err := integrator.New(ensembleProblem(), o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestRunRefusesBadArguments(t *testing.T) {
	s, ignore := newSolver(t, ensembleProblem(), integrator.Options{}), func(integrator.State) error { return nil }
	var noContext context.Context
	for i, err := range []error{s.Run(t.Context(), nil), s.Run(noContext, ignore), new(integrator.Solver).Run(t.Context(), ignore)} {
		if err == nil {
			t.Errorf("call %d gives no error", i)
		}
	}
}

func TestRunStops(t *testing.T) {
	endless := ensembleProblem()
	endless.Equation.A, endless.Equation.G = "", "-u^3"
	endless.Time = integrator.Time{Step: 0.01, End: 1e8}
	endless.Members = 17
	s := newSolver(t, endless, integrator.Options{Workers: 3})

	t.Run("on the observer's error", func(t *testing.T) {
		enough, calls := errors.New("enough"), 0
		err := s.Run(t.Context(), func(integrator.State) error {
			if calls++; calls == 12 {
				return enough
			}
			return nil
		})
		if err != enough || calls != 12 {
			t.Errorf("got %v after %d calls", err, calls)
		}
	})
	t.Run("between saved times when cancelled", func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		calls := 0
		err := s.Run(ctx, func(integrator.State) error {
			if calls++; calls == endless.Members {
				cancel()
			}
			return nil
		})
		if !errors.Is(err, context.Canceled) || calls != endless.Members {
			t.Errorf("got %v after %d calls", err, calls)
		}
	})
}

func TestWarningsNameTheRemedyForResonance(t *testing.T) {
	p := ensembleProblem()
	if warnings := newSolver(t, p, integrator.Options{}).Warnings(); len(warnings) > 0 {
		t.Errorf("a sound problem has the warnings %q", warnings)
	}
	p.Space.Modes = []int{64}
	if warnings := newSolver(t, p, integrator.Options{}).Warnings(); !strings.Contains(strings.Join(warnings, " "), "ti3") {
		t.Errorf("a resonant problem has the warnings %q", warnings)
	}
}
