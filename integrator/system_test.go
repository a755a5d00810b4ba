package integrator_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"strings"
	"testing"

	"github.com/qwave/qwave/integrator"
)

// Two fields with the masses 1 and a coupling of 0.6 hand a wave back and forth.
func Example_system() {
	solver, err := integrator.New(integrator.Problem{
		Fields: map[string]integrator.Field{
			"phi": {Equation: integrator.Equation{Mass: 1, G: "0.6*chi"}, U: integrator.Expression("cos(x)")},
			"chi": {Equation: integrator.Equation{Mass: 1, G: "0.6*phi"}},
		},
		Space:  integrator.Space{Modes: []int{4}},
		Method: integrator.Method{Name: "bm4"},
		Time:   integrator.Time{Step: 0.1, End: 8, Every: 4},
	}, integrator.Options{})
	if err != nil {
		log.Fatal(err)
	}
	err = solver.Run(context.Background(), func(s integrator.State) error {
		slow, fast := math.Cos(math.Sqrt(1.4)*s.Time), math.Cos(math.Sqrt(2.6)*s.Time)
		fmt.Printf("t = %v: chi(0) = %.5f, exactly %.5f\n", s.Time, s.Fields["chi"].U[0], (slow-fast)/2)
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// t = 0: chi(0) = 0.00000, exactly 0.00000
	// t = 4: chi(0) = -0.48284, exactly -0.48284
	// t = 8: chi(0) = -0.97207, exactly -0.97207
}

// With Ω² = c²k² + m², the flux f·u_y and the damping γ, the wave cos(y) obeys an equation with constant coefficients.
func TestEveryTermOfThePublicEquationArrives(t *testing.T) {
	const gamma, start, end = 0.4, 1.0, 3.0
	omega := math.Sqrt(0.25 + 4 + 0.5 - gamma*gamma/4)
	wave := func(_ int, x []float64) float64 { return math.Cos(x[1]) }
	for _, e := range []integrator.Equation{{Speed: "0.5", MassExpression: "m"}, {Dispersion: "ky^2/4 + m^2"}} {
		e.Flux, e.Damping = [3]string{1: "0.5*uy"}, fmt.Sprint(gamma)
		solver, err := integrator.New(integrator.Problem{
			Equation: e, Space: integrator.Space{Modes: []int{1, 2}, Origin: []float64{5, 1}},
			Method: integrator.Method{Name: "bm4"}, Time: integrator.Time{Step: 0.02, Start: start, End: end},
			Ut: integrator.Function(wave), Parameters: map[string][]float64{"m": {2}},
		}, integrator.Options{})
		if err != nil {
			t.Fatal(err)
		}
		var last float64
		if err := solver.Run(t.Context(), func(s integrator.State) error { last = s.U[0]; return nil }); err != nil {
			t.Fatal(err)
		}
		checkNumber(t, "u at the origin", last, math.Cos(1)*math.Exp(-gamma*(end-start)/2)*math.Sin(omega*(end-start))/omega, 1e-9)
	}
}

func TestMisplacedPartsOfASystemAreRefused(t *testing.T) {
	fields := map[string]integrator.Field{"phi": {}}
	for want, p := range map[string]integrator.Problem{
		"equation: holds only kappa":     {Fields: fields, Equation: integrator.Equation{Mass: 1}},
		"initial: has no u":              {Fields: fields, U: integrator.Expression("1")},
		"not a valid name":               {Fields: map[string]integrator.Field{"": {}}},
		"initial.phi_t: no values":       {Fields: map[string]integrator.Field{"phi": {Ut: integrator.Values([]int{3})}}},
		"one expression per axis":        {Equation: integrator.Equation{Flux: [3]string{2: "u"}}},
		"as a number and as an":          {Equation: integrator.Equation{Mass: 1, MassExpression: "2"}},
		"noise cannot run backwards in ": {Equation: integrator.Equation{Noise: "1"}},
	} {
		p.Space, p.Time = integrator.Space{Modes: []int{2}}, integrator.Time{Step: 1, End: -1}
		if _, err := integrator.New(p, integrator.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
