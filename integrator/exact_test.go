package integrator_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/qwave/qwave/internal/model/problem"
)

// linearFlow is the solution of u_tt = Δu − mass²·u at the given time.
func linearFlow(u, ut series, mass, time float64) (series, series) {
	newU, newUt := series{u.space, slices.Clone(u.coefficients)}, series{u.space, slices.Clone(ut.coefficients)}
	for i, m := range modesOf(u.space) {
		omega := math.Sqrt(m.kSquared() + mass*mass)
		sin, cos := math.Sincos(omega * time)
		sinOverOmega := time
		if omega > 0 {
			sinOverOmega = sin / omega
		}
		newU.coefficients[i] = complex(cos, 0)*u.coefficients[i] + complex(sinOverOmega, 0)*ut.coefficients[i]
		newUt.coefficients[i] = complex(-omega*sin, 0)*u.coefficients[i] + complex(cos, 0)*ut.coefficients[i]
	}
	return newU, newUt
}

func checkLinearFlow(t *testing.T, p problem.Problem) {
	t.Helper()
	member := solve(t, p)[0]
	u, ut := linearFlow(seriesOf(p.Space, member[0].uHat), seriesOf(p.Space, member[0].utHat), p.Equation.Mass, p.Time.End)
	// Phases of up to 30 radians are rounded, in some 20 rotations.
	tolerance := 100 * epsilon * member[0].norm
	what := fmt.Sprintf("%s order %d, mass %v", p.Time.Method, p.Time.Order, p.Equation.Mass)
	checkClose(t, what+": u_hat", seriesOf(p.Space, member.last().uHat).flat(), u.flat(), tolerance)
	checkClose(t, what+": ut_hat", seriesOf(p.Space, member.last().utHat).flat(), ut.flat(), tolerance)
}

func TestZeroKappaIsExact(t *testing.T) {
	for _, time := range everyMethod() {
		for _, mass := range []float64{0, 1.5} {
			p := richProblem(smallSpaces[0], 1)
			time.Step, time.End = 1.25, -3.75
			p.Equation.Kappa, p.Equation.Mass, p.Time, p.Output.Every = "0", mass, time, 0
			checkLinearFlow(t, p)
		}
	}
	forEachSpace(t, func(t *testing.T, p problem.Problem) {
		// This κ is not known to be 0 when the force is planned.
		p.Equation.Kappa, p.Equation.Mass = "member/8", 0
		checkLinearFlow(t, p)
	})
}

// gridFunction is f at the 2K+1 points of a one-dimensional box.
func gridFunction(modes int, length float64, f func(x float64) float64) []float64 {
	values := make([]float64, 2*modes+1)
	for i := range values {
		values[i] = f(length * float64(i) / float64(len(values)))
	}
	return values
}

// checkFourthOrderApproach solves with a step and with half of it. The error
// falls 16-fold only if the solver tends to exactly the wanted values.
func checkFourthOrderApproach(t *testing.T, p problem.Problem, want []float64, tolerance float64) {
	t.Helper()
	p.Time.Order, p.Output.Fields = 4, []string{"u"}
	coarse := distance(solve(t, p)[0].last().u, want)
	p.Time.Step /= 2
	fine := distance(solve(t, p)[0].last().u, want)
	checkNumber(t, "the error", fine, 0, tolerance)
	checkNumber(t, "the order", math.Log2(coarse/fine), 4, 0.1)
}

func TestSimpleWave(t *testing.T) {
	const amplitude, end, modes = 0.1, 4, 40
	// u = u₀(x − t√(1+u)) is a contraction until the wave breaks.
	want := gridFunction(modes, 2*math.Pi, func(x float64) (u float64) {
		for range 100 {
			u = amplitude * math.Sin(x-end*math.Sqrt(1+u))
		}
		return u
	})
	for _, scheme := range []problem.Scheme{problem.Galerkin, problem.Padded} {
		checkFourthOrderApproach(t, problem.Problem{
			Equation: problem.Equation{A: "u", G: "ux^2"},
			Space:    problem.Space{Modes: []int{modes}, Scheme: scheme},
			Time:     problem.Time{Method: "ti1", Step: 1.0 / 32, End: end},
			Initial: problem.Initial{
				U:  problem.Field{Value: "0.1*sin(x)"},
				Ut: problem.Field{Value: "-sqrt(1 + 0.1*sin(x))*0.1*cos(x)"},
			},
		}, want, 1e-9)
	}
}

func TestSineGordonBreather(t *testing.T) {
	const w, r, length, end, modes = 0.6, 0.8, 100, 2, 450
	want := gridFunction(modes, length, func(x float64) float64 {
		return 4 * math.Atan(r/w*math.Sin(w*end)/math.Cosh(r*(x-length/2)))
	})
	checkFourthOrderApproach(t, problem.Problem{
		Equation: problem.Equation{G: "u - sin(u)", Mass: 1},
		Space:    problem.Space{Modes: []int{modes}, Length: []float64{length}, Scheme: problem.Padded},
		Time:     problem.Time{Method: "ti1", Step: 1.0 / 16, End: end},
		Initial:  problem.Initial{Ut: problem.Field{Value: "4*0.8*sech(0.8*(x - 50))"}},
	}, want, 1e-8)
}

// alongAxes is a problem whose data vary along the given axes only.
func alongAxes(scheme problem.Scheme, modes []int, axes []int) problem.Problem {
	p := problem.Problem{
		Equation: problem.Equation{A: "sin(u)", G: "u^3", Kappa: "0.25", Mass: 1},
		Space:    problem.Space{Modes: modes, Length: slices.Repeat([]float64{3}, len(modes)), Scheme: scheme},
		Time:     problem.Time{Method: "ti1", Step: 0.125, End: 0.5},
		Output:   problem.Output{Fields: []string{"u", "ut"}},
	}
	wave := "0"
	for rank, axis := range axes {
		name := string("xyz"[axis])
		p.Space.Length[axis] = float64(2 * modes[axis])
		p.Equation.G += fmt.Sprintf(" + u%s^%d", name, rank+2)
		wave += fmt.Sprintf(" + sin(2*pi*%s/%v + %d)", name, p.Space.Length[axis], rank)
	}
	p.Initial.U.Value, p.Initial.Ut.Value = "exp("+wave+")/8", "cos("+wave+")/8"
	return p
}

func TestConstantAxisGivesLowerDimension(t *testing.T) {
	cases := [][]int{{9}, {5, 4}, {600}, {24, 21}}
	if testing.Short() {
		cases = cases[:2]
	}
	for _, scheme := range []problem.Scheme{problem.Galerkin, problem.Padded} {
		for _, modes := range cases {
			dims := len(modes)
			lower := solve(t, alongAxes(scheme, modes, []int{0, 1}[:dims]))[0].last()
			for constant := range dims + 1 {
				const extraModes = 2
				varying := slices.Delete([]int{0, 1, 2}[:dims+1], constant, constant+1)
				p := alongAxes(scheme, slices.Insert(slices.Clone(modes), constant, extraModes), varying)
				got, inner := solve(t, p)[0].last(), product(nodesOf(p.Space)[constant+1:])
				repeated := func(values []float64) (out []float64) {
					for block := range slices.Chunk(values, inner) {
						out = append(out, slices.Repeat(block, 2*extraModes+1)...)
					}
					return out
				}
				what := fmt.Sprint(scheme, p.Space.Modes, " constant along axis ", constant)
				checkClose(t, what+": u", got.u, repeated(lower.u), 100*epsilon)
				checkClose(t, what+": ut", got.ut, repeated(lower.ut), 100*epsilon)
			}
		}
	}
}
