package integrator_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/qwave/qwave/integrator"
)

// The φ⁴ equation u_tt = Δu − u − u³, from three amplitudes.
func Example() {
	solver, err := integrator.New(integrator.Problem{
		Equation:   integrator.Equation{G: "-u^3", Mass: 1},
		Space:      integrator.Space{Modes: []int{32}},
		Time:       integrator.Time{Step: 0.01, End: 2},
		U:          integrator.Expression("amp*cos(x)"),
		Parameters: map[string][]float64{"amp": {0.5, 1, 2}},
	}, integrator.Options{})
	if err != nil {
		log.Fatal(err)
	}
	final := make([]float64, 3)
	err = solver.Run(context.Background(), func(s integrator.State) error {
		final[s.Member] = s.U[0]
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("u(0, 2) = %.4f\n", final)
	// Output: u(0, 2) = [-0.4840 -0.9666 -1.0196]
}

// A standing wave of the linear equation in two dimensions, whose frequency is 5.
func ExampleFunction() {
	solver, err := integrator.New(integrator.Problem{
		Space: integrator.Space{Modes: []int{8, 8}},
		Time:  integrator.Time{Step: 0.25, End: 1, Every: 0.5},
		U: integrator.Function(func(member int, x []float64) float64 {
			return math.Cos(3*x[0]) * math.Cos(4*x[1])
		}),
	}, integrator.Options{})
	if err != nil {
		log.Fatal(err)
	}
	err = solver.Run(context.Background(), func(s integrator.State) error {
		fmt.Printf("t = %.1f: u = %.6f, cos 5t = %.6f\n", s.Time, s.U[0], math.Cos(5*s.Time))
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// t = 0.0: u = 1.000000, cos 5t = 1.000000
	// t = 0.5: u = -0.801144, cos 5t = -0.801144
	// t = 1.0: u = 0.283662, cos 5t = 0.283662
}

// The second member starts where 1 + u < 0, so its equation is ill-posed.
func ExampleValues() {
	solver, err := integrator.New(integrator.Problem{
		Equation: integrator.Equation{A: "u", G: "ux^2"},
		Space:    integrator.Space{Modes: []int{16}},
		Method:   integrator.Method{Name: "nti"},
		Time:     integrator.Time{Step: 0.01, End: 1},
		U:        integrator.Values([]int{4}, []float64{0, 0.1, 0, -0.1}, []float64{0, 2, 0, -2}),
	}, integrator.Options{})
	if err != nil {
		log.Fatal(err)
	}
	status := make([]integrator.Status, 2)
	err = solver.Run(context.Background(), func(s integrator.State) error {
		status[s.Member] = s.Status
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%q\n", status)
	// Output: ["sound" "not hyperbolic"]
}
