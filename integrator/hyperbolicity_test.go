package integrator_test

import (
	"testing"

	"github.com/qwave/qwave/integrator"
)

// With u = 1.5 sin t, 1 + u is negative from t = 3.87 to 5.55, and positive again at the end.
func TestHyperbolicityLostBetweenSavedTimes(t *testing.T) {
	for every, found := range map[float64]float64{0.2: 4, 6.2: 6.2} {
		p := integrator.Problem{
			Equation: integrator.Equation{A: "u", Mass: 1},
			Space:    integrator.Space{Modes: []int{16}},
			Time:     integrator.Time{Step: 0.2, End: 6.2, Every: every},
			Ut:       integrator.Expression("1.5"),
		}
		var last integrator.State
		if err := newSolver(t, p, integrator.Options{}).Run(t.Context(), func(s integrator.State) error { last = s; return nil }); err != nil {
			t.Fatal(err)
		}
		if last.Status != integrator.NotHyperbolic || last.FailedAt != found {
			t.Errorf("saved every %g, the member is %v at %g", every, last.Status, last.FailedAt)
		}
	}
}
