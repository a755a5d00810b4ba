package integrator_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver"
)

// sumTolerance bounds the rounding in a direct sum over the modes, for a result
// of size 1 or less: it grows like the root of the number of terms.
func sumTolerance(space problem.Space) float64 {
	return epsilon * (16 + 2*math.Sqrt(float64(product(nodesOf(space)))))
}

func TestDiagnosticsEqualDirectSums(t *testing.T) {
	forEachSpace(t, func(t *testing.T, p problem.Problem) {
		members, tolerance := solve(t, p), sumTolerance(p.Space)
		got := members[len(members)-1].last()
		u, ut := seriesOf(p.Space, got.uHat), seriesOf(p.Space, got.utHat)
		amp := got.parameters[0]

		values := u.values(nodesOf(p.Space))
		checkClose(t, "u", got.u, values, tolerance)
		checkClose(t, "ut", got.ut, ut.values(nodesOf(p.Space)), tolerance)
		checkNumber(t, "max_abs_u", got.maxAbsU, max(slices.Max(values), -slices.Min(values)), tolerance)
		// |u| < π/2, where a = sin u increases.
		checkNumber(t, "hyperbolicity", got.hyperbolicity, 1+amp/4*math.Sin(slices.Min(values)), tolerance)

		norm := normOver(u, ut, everyMode)
		checkNumber(t, "norm", got.norm, norm, tolerance)
		checkNumber(t, "tail_fraction", got.tailFraction, normOver(u, ut, func(m mode) bool {
			for axis, j := range m.j {
				if 3*max(j, -j) > 2*p.Space.Modes[axis] {
					return true
				}
			}
			return false
		})/norm, tolerance)

		spectrum := shellMeans(u)
		if slices.Min(p.Space.Length) != slices.Max(p.Space.Length) {
			spectrum = append(spectrum, sumsByWaveNumber(u)...)
		}
		checkClose(t, "spectrum", got.spectrum, spectrum, tolerance*slices.Max(spectrum))
		integral := mixedIntegral(u, ut, amp, resolve(t, p).FineGrid())
		checkNumber(t, "the integral", got.integrals[0], integral, 4*tolerance*integral)
		if got.status != solver.Sound || !math.IsNaN(got.failedAt) {
			t.Errorf("status %d, failed at %v", got.status, got.failedAt)
		}
	})
}

func shellMeans(u series) []float64 {
	var sums, counts []float64
	for i, m := range modesOf(u.space) {
		size := 0.0
		for _, j := range m.j {
			size = math.Hypot(size, float64(j))
		}
		shell := int(math.Round(size))
		for len(sums) <= shell {
			sums, counts = append(sums, 0), append(counts, 0)
		}
		sums[shell] += absSquared(u.coefficients[i])
		counts[shell]++
	}
	for shell := range sums {
		sums[shell] /= counts[shell]
	}
	return sums
}

func sumsByWaveNumber(u series) (sums []float64) {
	for i, m := range modesOf(u.space) {
		size := 0.0
		for axis, length := range u.space.Length {
			size = math.Hypot(size, float64(m.j[axis])/length)
		}
		shell := int(math.Round(size * slices.Max(u.space.Length)))
		sums = append(sums, make([]float64, max(0, shell+1-len(sums)))...)
		sums[shell] += absSquared(u.coefficients[i])
	}
	return sums
}

// mixedIntegral is the integral of richProblem.
func mixedIntegral(u, ut series, amp float64, grid []int) float64 {
	value, rate, slope := u.values(grid), ut.values(grid), u.derivative(0).values(grid)
	cell := u.space.Length[0] / float64(len(value))
	for axis := 1; axis < len(grid); axis++ {
		cell *= u.space.Length[axis]
		for i, d := range u.derivative(axis).values(grid) {
			slope[i] = []float64{1: slope[i] * d, 2: slope[i] + d}[axis]
		}
	}
	sum := 0.0
	for i := range value {
		sum += rate[i]*rate[i]/2 + amp*math.Cos(value[i]) + value[i]*slope[i]
	}
	return sum * cell
}

// gridsAround gives grids that are coarser and finer than 2K+1, even and odd,
// and mixed between the axes.
func gridsAround(space problem.Space) [][]int {
	rules := []func(k int) int{
		func(int) int { return 1 },
		func(k int) int { return 2*k + 2 },
		func(k int) int { return k | 1 },
		func(k int) int { return 2 * k },
		func(k int) int { return 2*k + 7 },
		func(k int) int { return 2 * (k/3 + 1) },
		func(k int) int { return 2*k + 1 },
	}
	var grids [][]int
	for _, shift := range []int{0, 1}[:min(2, len(space.Modes))] {
		for first := range rules {
			grid := make([]int, len(space.Modes))
			for axis, k := range space.Modes {
				grid[axis] = rules[(first+shift*axis)%len(rules)](k)
			}
			grids = append(grids, grid)
		}
	}
	if testing.Short() {
		return grids[1:4]
	}
	return grids
}

func TestOutputPointsSampleTheSeries(t *testing.T) {
	forEachSpace(t, func(t *testing.T, p problem.Problem) {
		p.Time.End, p.Output.Integrals = 0, nil
		for _, p.Output.Points = range gridsAround(p.Space) {
			got := solve(t, p)[1].last()
			what := fmt.Sprint(" on ", p.Output.Points)
			checkClose(t, "u"+what, got.u, seriesOf(p.Space, got.uHat).values(p.Output.Points), sumTolerance(p.Space))
			if len(got.ut) < 1000 {
				checkClose(t, "ut"+what, got.ut, seriesOf(p.Space, got.utHat).values(p.Output.Points), sumTolerance(p.Space))
			}
		}
	})
}

func TestSampledInputIsInterpolatedAndTruncated(t *testing.T) {
	forEachSpace(t, func(t *testing.T, p problem.Problem) {
		p.Time.End, p.Output.Integrals = 0, nil
		source := rand.New(rand.NewPCG(1, 2))
		for _, grid := range gridsAround(p.Space) {
			noise := samples{grid, make([][]float64, p.Ensemble.Members)}
			for member := range noise.members {
				for range product(grid) {
					noise.members[member] = append(noise.members[member], source.Float64()-0.5)
				}
			}
			p.Initial = problem.Initial{U: problem.Field{Samples: noise}, Ut: problem.Field{Samples: noise}}
			last := p.Ensemble.Members - 1
			got, want := solve(t, p)[last][0], interpolate(p.Space, noise.members[last], grid).flat()
			checkClose(t, fmt.Sprint("u_hat from ", grid), seriesOf(p.Space, got.uHat).flat(), want, 16*epsilon)
			checkClose(t, fmt.Sprint("ut_hat from ", grid), seriesOf(p.Space, got.utHat).flat(), want, 16*epsilon)
		}
	})
}

func TestCoefficientsAreMirrored(t *testing.T) {
	forEachSpace(t, func(t *testing.T, p problem.Problem) {
		// Neither part has the symmetry of a real field.
		sum := []string{"j", "jx + 2*jy", "jx + 2*jy + 3*jz"}[len(p.Space.Modes)-1]
		p.Initial = problem.Initial{Ut: problem.Field{Re: "member + " + sum, Im: "1 + k"}}
		p.Time.End = 0
		modes := modesOf(p.Space)
		want := series{p.Space, make([]complex128, len(modes))}
		for i, m := range modes {
			re, sign := 0, 0
			for axis, j := range m.j {
				re += (axis + 1) * j
				if j != 0 {
					sign = j / max(j, -j)
				}
			}
			want.coefficients[i] = complex(float64(1+sign*re), float64(sign)*(1+math.Sqrt(m.kSquared())))
		}
		checkClose(t, "ut_hat", seriesOf(p.Space, solve(t, p)[1][0].utHat).flat(), want.flat(), 32*epsilon)
	})
}

func TestRefiningKeepsTheRandomField(t *testing.T) {
	for _, pair := range [][2][]int{{{6}, {3000}}, {{3, 4}, {5, 4}}, {{3, 4}, {40, 33}}, {{2, 1, 2}, {9, 8, 10}}} {
		var fields [2]series
		for i, modes := range pair {
			p := richProblem(problem.Space{Modes: modes}, 2)
			p.Initial, p.Time.End = problem.Initial{Ut: problem.Field{Re: "randn()", Im: "amp*rand()"}}, 0
			fields[i] = seriesOf(p.Space, solve(t, p)[1][0].utHat)
		}
		var shared []complex128
		for i, m := range modesOf(fields[1].space) {
			if slices.EqualFunc(m.j, pair[0], func(j, k int) bool { return max(j, -j) <= k }) {
				shared = append(shared, fields[1].coefficients[i])
			}
		}
		if !slices.Equal(shared, fields[0].coefficients) || slices.Contains(shared, 0) {
			t.Errorf("K = %v and %v draw different fields", pair[0], pair[1])
		}
	}
}

func TestValuesAreTruncatedAndTheLossIsReported(t *testing.T) {
	for _, modes := range []int{5, 3000} {
		p := paperProblem(modes, problem.Time{Method: "ti1", Step: 1})
		p.Initial = problem.Initial{
			U:  problem.Field{Value: fmt.Sprintf("0.4*cos(x) + 0.3*sin(%d*x)", modes+1)},
			Ut: problem.Field{Value: "sin(2*x)"},
		}
		r := resolve(t, p)
		tile := newTile(t, r, fastest())
		// The argument of the sine is rounded.
		tolerance := 8 * epsilon * float64(modes)
		checkClose(t, "u", solveOn(t, r, tile)[0][0].u, gridFunction(modes, 2*math.Pi, func(x float64) float64 { return 0.4 * math.Cos(x) }), tolerance)
		lostU, lostUt := tile.Findings().Truncated(0), tile.Findings().Truncated(1)
		checkNumber(t, "the lost share of u", lostU, 0.6, tolerance)
		// The warning's threshold is 1e-6, so rounding must stay well below it.
		checkNumber(t, "the lost share of ut", lostUt, 0, 2e-7)
	}
}

type brokenSampler struct{ err error }

func (brokenSampler) Shape() []int                { return []int{4} }
func (s brokenSampler) Read(int, []float64) error { return s.err }

func TestStartReportsASamplerError(t *testing.T) {
	p, broken := richProblem(smallSpaces[0], 1), errors.New("unreadable")
	p.Initial.U = problem.Field{Samples: brokenSampler{broken}}
	if err := newTile(t, resolve(t, p), fastest()).Start(0, 1); !errors.Is(err, broken) {
		t.Errorf("got %v, want %v", err, broken)
	}
}

func TestFailuresAreFoundAndDated(t *testing.T) {
	for _, space := range []problem.Space{smallSpaces[0], largeSpaces[2]} {
		// Without mass or g, a constant field moves as u = speed·t, and 1 + u
		// reaches 0 at t = −1/speed. The last member's g overflows at once.
		members := solve(t, problem.Problem{
			Equation: problem.Equation{A: "u", G: "(member > 3)*1e300*(1e300*(member > 3) + u^2)"},
			Space:    space,
			Time:     problem.Time{Method: "nti", Step: 1.0 / 1024, End: 80.0 / 1024},
			Initial:  problem.Initial{U: problem.Field{Value: "-2*(member > 2)*(member < 4)"}, Ut: problem.Field{Value: "speed"}},
			Parameters: []problem.Parameter{
				{Name: "speed", Law: problem.Listed, Values: []float64{1, -1024.0 / 35.5, -1024.0 / 50.5, 0, 0}},
			},
			Ensemble: problem.Ensemble{Members: 5},
			Output:   problem.Output{Every: 40.0 / 1024, Fields: allFields, Statistics: true, Integrals: []problem.Integral{{Name: "volume", Density: "1"}}},
		})
		for member, want := range []struct {
			status solver.Status
			step   float64
		}{{solver.Sound, math.Inf(1)}, {solver.NotHyperbolic, 40}, {solver.NotHyperbolic, 64}, {solver.NotHyperbolic, 0}, {solver.NotFinite, 32}} {
			for saved, got := range members[member] {
				what := fmt.Sprintf("K = %v, member %d, saved time %d", space.Modes, member, saved)
				if float64(40*saved) < want.step {
					if got.status != solver.Sound || math.IsNaN(got.norm) {
						t.Errorf("%s: status %d and norm %v before the failure", what, got.status, got.norm)
					}
					continue
				}
				if got.status != want.status || got.failedAt != want.step/1024 {
					t.Errorf("%s: status %d at step %v, want %d at %v", what, got.status, got.failedAt*1024, want.status, want.step)
				}
				scalars := []float64{got.norm, got.maxAbsU, got.hyperbolicity, got.tailFraction}
				for _, v := range slices.Concat(scalars, got.integrals, got.u, got.ut, got.uHat, got.utHat, got.spectrum) {
					if math.Float64bits(v) != math.Float64bits(math.NaN()) {
						t.Fatalf("%s: holds %v (%#x), want the canonical NaN", what, v, math.Float64bits(v))
					}
				}
			}
		}
	}
}
