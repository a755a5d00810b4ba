// Package workload states the problem that the baselines solve as a job, and
// takes our solver through it.
package workload

import (
	"fmt"
	"math"
	"strings"

	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/internal/input/benchspec"
)

// StepSize is the baselines' step.
const StepSize = 1.0 / 64

// Job returns the job file of the test problem. In more dimensions u_x² becomes
// |∇u|², and the initial coefficients depend on the size of the wave number.
func Job(c measure.Case, members, steps int) string {
	gradient := strings.Join([]string{"ux^2", "uy^2", "uz^2"}[:len(c.Modes)], " + ")
	a, g := "u", gradient+" + kappa*u^3"
	if c.Equation == benchspec.Cubic {
		a, g = "0", "-u^3"
	}
	points := ""
	if c.Points != nil {
		points = "points = [" + c.Points.Join(", ") + "]"
	}
	return fmt.Sprintf(`[equation]
a = %q
g = %q
kappa = 0.01

[space]
modes = [%s]
scheme = %q
%s

[time]
method = "ti1"
step = %v
end = %v

[initial]
u_hat = "1/sqrt(1 + k^11.02)"
ut_hat = "1/sqrt(1 + k^9.02)"

[ensemble]
members = %d
`, a, g, c.Modes.Join(", "), c.Scheme, points, StepSize, float64(steps)*StepSize, members)
}

// normTolerance allows some twenty roundings in each of 2048 steps, all one way.
// In float32 it allows one, which is what a rounded rotation matrix makes.
const normTolerance, float32Tolerance = 1e-11, 2048 * 0x1p-23

// Agreement checks that several computations end with the same norm.
// Its zero value has seen none.
type Agreement struct {
	Float32 bool // some are in single precision

	first string
	norm  float64
}

// Check compares a final norm with the first that it was given.
func (a *Agreement) Check(source string, norm float64) error {
	if !(norm > 0) || math.IsInf(norm, 0) {
		return fmt.Errorf("wrong result: %s ends with the norm %v", source, norm)
	}
	if a.first == "" {
		a.first, a.norm = source, norm
	}
	tolerance := normTolerance
	if a.Float32 {
		tolerance = float32Tolerance
	}
	if math.Abs(norm-a.norm) > tolerance*a.norm {
		return fmt.Errorf("wrong result: %s ends with the norm %v, but %s with %v", source, norm, a.first, a.norm)
	}
	return nil
}
