package integrator_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/qwave/qwave/internal/model/method"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver"
)

// customTI2 is ti2 spelled out, so it is symmetric.
var customTI2 = problem.Time{Method: "custom", C1: new(0.5), B: "sinc(xi)*cos(xi/2)", BBar: "sinc(xi)*sinc(xi/2)/2"}

// firstOrder is consistent but not symmetric.
var firstOrder = problem.Time{Method: "custom", Order: 2, C1: new(0.25), B: "cos(xi/2)", BBar: "sinc(xi)/2"}

func symmetricMethods() []problem.Time {
	bases := []problem.Time{customTI2, {Method: "nti", C: new(3.0)}}
	for _, name := range method.Names() {
		if name != "custom" {
			bases = append(bases, problem.Time{Method: name})
		}
	}
	var methods []problem.Time
	for _, m := range bases {
		orders := []int{2, 4}
		if own := method.HighOrder(m.Method); own != 0 {
			orders = []int{own}
		}
		for _, m.Order = range orders {
			methods = append(methods, m)
		}
	}
	return methods
}

func everyMethod() []problem.Time { return append(symmetricMethods(), firstOrder) }

// smoothProblem has a strong nonlinearity on few modes, so that moderate steps
// are in the asymptotic range and their errors are far above rounding.
func smoothProblem(time problem.Time, step, end float64) problem.Problem {
	time.Step, time.End = step, end
	p := paperProblem(4, time)
	p.Equation.Kappa, p.Space.Length = "0.2", []float64{2 * math.Pi}
	return p
}

// measuredOrder compares the results of three steps, each half of the last.
func measuredOrder(t *testing.T, time problem.Time) float64 {
	var ends []record
	for _, step := range []float64{1.0 / 64, 1.0 / 128, 1.0 / 256} {
		ends = append(ends, solve(t, smoothProblem(time, step, 0.5))[0].last())
	}
	space := smoothProblem(time, 1, 1).Space
	return math.Log2(normOfDifference(space, ends[0], ends[1]) / normOfDifference(space, ends[1], ends[2]))
}

func TestMeasuredOrder(t *testing.T) {
	for _, time := range symmetricMethods() {
		if method.HighOrder(time.Method) != 0 || time.Method == "saba2" && time.Order == 4 {
			continue // these steps bring them to rounding; see TestOrdersOfSplittingMethods
		}
		checkNumber(t, "the order of "+time.Method, measuredOrder(t, time), float64(time.Order), 0.05)
	}
	checkNumber(t, "the order of an unsymmetric method", measuredOrder(t, firstOrder), 1, 0.05)
}

// roundTripError runs forwards, then backwards from the result.
func roundTripError(t *testing.T, time problem.Time) float64 {
	p := smoothProblem(time, 0.125, 1)
	forwards := solve(t, p)[0]
	p.Time.End = -p.Time.End
	p.Initial.U = problem.Field{Samples: samples{nodesOf(p.Space), [][]float64{forwards.last().u}}}
	p.Initial.Ut = problem.Field{Samples: samples{nodesOf(p.Space), [][]float64{forwards.last().ut}}}
	return normOfDifference(p.Space, solve(t, p)[0].last(), forwards[0]) / forwards[0].norm
}

func TestSymmetricMethodsAreReversible(t *testing.T) {
	for _, time := range symmetricMethods() {
		// Up to 80 substeps, each of which rounds a few times.
		checkNumber(t, fmt.Sprintf("the round trip of %s at order %d", time.Method, time.Order), roundTripError(t, time), 0, 320*epsilon)
	}
	if e := roundTripError(t, firstOrder); !(e > 1e-4) {
		t.Errorf("an unsymmetric method returns to within %g", e)
	}
}

func TestCustomMethodEqualsTheNamedOne(t *testing.T) {
	for _, order := range []int{2, 4} {
		custom := customTI2
		custom.Order = order
		p := smoothProblem(custom, 0.125, 1)
		named := solve(t, smoothProblem(problem.Time{Method: "ti2", Order: order}, 0.125, 1))[0].last()
		checkNumber(t, "the distance", normOfDifference(p.Space, solve(t, p)[0].last(), named), 0, 160*epsilon*named.norm)
	}
}

func TestStepThatDoesNotDivideIsShortened(t *testing.T) {
	for _, name := range []string{"ti1", "nti"} {
		// 0.5 takes two steps of 0.25, and the remaining 0.125 takes one.
		p := smoothProblem(problem.Time{Method: name}, 0.3, 0.625)
		p.Output.Every = 0.5
		got := solve(t, p)[0]

		first := solve(t, smoothProblem(problem.Time{Method: name}, 0.25, 0.5))[0].last()
		rest := smoothProblem(problem.Time{Method: name}, 0.125, 0.125)
		rest.Initial.U = problem.Field{Samples: samples{nodesOf(p.Space), [][]float64{first.u}}}
		rest.Initial.Ut = problem.Field{Samples: samples{nodesOf(p.Space), [][]float64{first.ut}}}
		checkClose(t, name+": u at 0.5", got[1].u, first.u, 50*epsilon)
		checkClose(t, name+": ut at the end", got.last().ut, solve(t, rest)[0].last().ut, 100*epsilon)
	}
}

// stabilityRun solves the paper's problem, and returns the last record. The
// padded scheme is much the quicker for one member, and has the same stability.
func stabilityRun(t *testing.T, name, kappa string, modes int, step, end float64) record {
	t.Helper()
	p := paperProblem(modes, problem.Time{Method: name, Step: step, End: end})
	p.Equation.Kappa, p.Space.Scheme, p.Space.Points = kappa, problem.Padded, []int{modes * 25 / 8}
	return solve(t, p)[0].last()
}

func paperDistance(modes int, a, b record) float64 {
	return normOfDifference(problem.Space{Modes: []int{modes}, Length: []float64{2 * math.Pi}}, a, b)
}

func longTest(t *testing.T) {
	if testing.Short() {
		t.Skip("takes many steps")
	}
	t.Parallel()
}

func TestFilteredMethodsHaveNoStepLimit(t *testing.T) {
	longTest(t)
	for _, name := range []string{"ti1", "ti2", "ti3", "nti"} {
		checkNumber(t, name+": the norm", stabilityRun(t, name, "0.01", 2048, 0.25, 100).norm, 2.8363, 2e-4)
	}
	if stabilityRun(t, "impulse", "0.01", 2048, 0.25, 100).status == solver.Sound {
		t.Error("impulse did not fail")
	}
}

func TestTI1ResonatesWhereItsFilterDoesNotVanish(t *testing.T) {
	longTest(t)
	const end = 40
	fromNTI := func(modes int, step float64, names ...string) (distances []float64) {
		nti := stabilityRun(t, "nti", "0.01", modes, step, end)
		for _, name := range names {
			distances = append(distances, paperDistance(modes, stabilityRun(t, name, "0.01", modes, step, end), nti))
		}
		return distances
	}
	resonant := fromNTI(512, 0x1p-7, "ti1", "ti2", "ti3")
	checkNumber(t, "ti1's distance from nti", resonant[0], 1.7e-3, 1e-4)

	// With half the modes or half the step, hΩ < π for every mode.
	sound := slices.Concat(resonant[1:], fromNTI(256, 0x1p-7, "ti1"), fromNTI(512, 0x1p-8, "ti1"))
	checkClose(t, fmt.Sprint("the sound runs' distance from nti ", sound), sound, make([]float64, len(sound)), 3e-5)
}

func TestLargeKappaNeedsAnInnerFilter(t *testing.T) {
	longTest(t)
	const modes, step, end = 512, 0x1p-8, 0.25
	for _, name := range []string{"ti1", "ti2", "ti3"} {
		if stabilityRun(t, name, "1", modes, step, end).status == solver.Sound {
			t.Errorf("%s did not fail", name)
		}
	}
	for _, name := range []string{"nti", "grimm-hochbruck"} {
		var ends []record
		for _, h := range []float64{step, step / 2, step / 4} {
			ends = append(ends, stabilityRun(t, name, "1", modes, h, end))
		}
		order := math.Log2(paperDistance(modes, ends[0], ends[1]) / paperDistance(modes, ends[1], ends[2]))
		checkNumber(t, "the order of "+name, order, 2, 0.2)
	}
}
