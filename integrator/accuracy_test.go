package integrator

import (
	"math"
	"strings"
	"testing"
)

// heavyWave is u = cos x · cos 2t, with most of its frequency in the force.
func heavyWave(time Time) Problem {
	time.End = 3
	return Problem{Equation: Equation{G: "-3*u"}, Space: Space{Modes: []int{4}}, Time: time, U: Expression("cos(x)")}
}

// errorOfHeavyWave runs the solver, and compares with the exact solution.
func errorOfHeavyWave(t *testing.T, s *Solver) (size float64) {
	t.Helper()
	norm := func(u, ut float64) float64 { return math.Sqrt(2*u*u + ut*ut) }
	if err := s.Run(t.Context(), func(state State) error {
		size = norm(state.U[0]-math.Cos(2*state.Time), state.Ut[0]+2*math.Sin(2*state.Time))
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	return size / max(norm(1, 0), norm(math.Cos(6), 2*math.Sin(6)))
}

func TestEstimateErrorMatchesAnExactSolution(t *testing.T) {
	for step, warned := range map[float64]bool{0.01: false, 0.25: true} {
		s, err := New(heavyWave(Time{Step: step}), Options{})
		if err != nil {
			t.Fatal(err)
		}
		e, err := s.EstimateError(t.Context(), QuickCheck)
		actual := errorOfHeavyWave(t, s)
		if err != nil || !(math.Abs(e.Step/actual-1) < 0.1) || !(e.Space < 1e-13) || e.Until != 3 ||
			strings.Contains(strings.Join(e.Warnings, ""), "time.step") != warned {
			t.Errorf("with a step of %v the error is %.3g, and the estimate %+v, %v", step, actual, e, err)
		}
		if _, err := s.EstimateError(t.Context(), ""); err == nil {
			t.Error("an unknown check is accepted")
		}
	}
}

func TestToleranceIsMetOnAnExactSolution(t *testing.T) {
	for _, tolerance := range []float64{1e-3, 1e-10} {
		s, err := New(heavyWave(Time{Tolerance: tolerance}), Options{})
		if err != nil {
			t.Fatal(err)
		}
		method, step := s.Stepping()
		if size := errorOfHeavyWave(t, s); !(tolerance/30 < size && size < tolerance) || method == "ti1" || len(s.Warnings()) > 0 {
			t.Errorf("%v: %s with a step of %v has an error of %.3g, and the warnings %q", tolerance, method, step, size, s.Warnings())
		}
	}
}

func TestRunWarnsOfLostResolution(t *testing.T) {
	p := heavyWave(Time{Step: 0.01, Every: 0.1})
	p.Equation.G = "-3*u^3"
	s, err := New(p, Options{})
	if err != nil || len(s.Warnings()) > 0 {
		t.Fatal(err, s.Warnings())
	}
	errorOfHeavyWave(t, s)
	if warnings := s.Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], "under-resolved from t = 0.1 on") {
		t.Error(warnings)
	}
}
