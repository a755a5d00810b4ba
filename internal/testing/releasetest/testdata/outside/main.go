// This program uses each public package from a module of its own.
//
// With u_tt = Δu − u − 2u, the wave A·cos x has frequency 2, so its amplitude
// is −A at t = π/2.
package main

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/qwave/qwave/fft"
	"github.com/qwave/qwave/integrator"
	"github.com/qwave/qwave/kernel"
)

func main() {
	const members, modes, points = 3, 8, 2*8 + 1
	problem := integrator.Problem{
		Equation: integrator.Equation{G: "-2*u", Mass: 1},
		Space:    integrator.Space{Modes: []int{modes}},
		Time:     integrator.Time{Step: math.Pi / 4096, End: math.Pi / 2},
		U:        integrator.Function(func(member int, x []float64) float64 { return float64(member+1) * math.Cos(x[0]) }),
		Members:  members,
	}
	solver, err := integrator.New(problem, integrator.Options{Workers: 2, Backend: kernel.Available()[0]})
	if err != nil {
		log.Fatal(err)
	}
	transform := fft.NewFFT(points)
	var amplitudes [2][members]float64
	err = solver.Run(context.Background(), func(s integrator.State) error {
		amplitudes[s.Index][s.Member] = 2 * real(transform.Coefficients(nil, s.U)[1]) / points
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f\n%.4f\n", amplitudes[0], amplitudes[1])

	problem.Equation.G = "-2*"
	_, err = integrator.New(problem, integrator.Options{})
	fmt.Println("a broken expression is refused:", err != nil)
}
