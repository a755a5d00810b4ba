package solver_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// deviations is how many standard errors a statistic may miss by. Among a thousand
// normal ones, another seed would exceed it about once in 150 tries.
const deviations = 4.5

func meanAndError(samples []float64) (mean, standardError float64) {
	mean, deviation := stat.MeanStdDev(samples, nil)
	return mean, deviation / math.Sqrt(float64(len(samples)))
}

func checkMean(t *testing.T, what string, samples []float64, want float64) {
	t.Helper()
	if mean, standardError := meanAndError(samples); !(math.Abs(mean-want) <= deviations*standardError) {
		t.Errorf("%s is %.4f ± %.4f, not %.4f", what, mean, standardError, want)
	}
}

// With σ² = 2γT, E|û|² = T/(volume·Ω²) and E|û_t|² = T/volume, at any step.
func TestEveryFreeModeReachesItsThermalVariance(t *testing.T) {
	for _, modes := range [][]int{{7}, {2, 3}, {1, 2, 1}} {
		for _, step := range []float64{0.1, 0.9} {
			const temperature = 0.3
			p := problem.Problem{
				Equation: problem.Equation{Mass: 1, Speed: "0.5", Damping: "1 + k/4", Noise: fmt.Sprintf("sqrt(2*(1 + k/4)*%v)", temperature)},
				Space:    problem.Space{Modes: modes, Length: []float64{11, 9, 7}[:len(modes)]},
				Time:     problem.Time{Method: "strang", Step: step, End: 18}, Ensemble: problem.Ensemble{Members: 4000},
				Output: problem.Output{Times: []float64{18}, Fields: []string{"u_hat", "ut_hat"}},
			}
			volume, samples := 1.0, map[string][]float64{}
			for _, length := range p.Space.Length {
				volume *= length
			}
			var names []string
			var squares []float64
			for j := range grid.Coefficients(modes) {
				names, squares = append(names, fmt.Sprint(" at mode ", j)), append(squares, 1+j.KSquared(p.Space.Length)/4)
			}
			watch(t, p, func(v view) {
				u, ut := v.coefficients(v.Fields[0].UHat), v.coefficients(v.Fields[0].UtHat)
				for i, name := range names {
					samples["u"+name] = append(samples["u"+name], math.Pow(cmplx.Abs(u[i]), 2)*squares[i]*volume/temperature)
					samples["ut"+name] = append(samples["ut"+name], math.Pow(cmplx.Abs(ut[i]), 2)*volume/temperature)
				}
			})
			for name, values := range samples {
				checkMean(t, fmt.Sprintf("with K = %v and h = %v, the share of %s", modes, step, name), values, 1)
			}
		}
	}
}

// drawsOf returns the real parts of the modes 1…8 of the noise, scaled to
// variance 1, by field, member and step. With Ω = 0, u_t is the sum of the draws.
func drawsOf(t *testing.T, modes, members, steps int) (draws [2][][][]float64) {
	walk := problem.Equation{Speed: "0", Noise: "sqrt(2)"}
	p := problem.Problem{
		System: []problem.Unknown{{Name: "a", Equation: walk}, {Name: "b", Equation: walk}},
		Space:  problem.Space{Modes: []int{modes}, Length: []float64{1}}, Time: problem.Time{Step: 1, End: float64(steps)},
		Ensemble: problem.Ensemble{Members: members}, Output: problem.Output{Every: 1, Fields: []string{"a_t_hat", "b_t_hat"}},
	}
	for field := range draws {
		draws[field] = make([][][]float64, members)
		before := make([][]complex128, members)
		watch(t, p, func(v view) {
			sums := v.coefficients(v.Fields[field].UtHat)[1:9]
			if v.saved > 0 {
				var step []float64
				for j := range sums {
					step = append(step, real(sums[j]-before[v.member][j]))
				}
				draws[field][v.member] = append(draws[field][v.member], step)
			}
			before[v.member] = sums
		})
	}
	return draws
}

func TestDrawsAreNormalAndUncorrelated(t *testing.T) {
	const members, steps = 200, 100
	draws, products := drawsOf(t, 8, members+8, steps+1), map[string][]float64{}
	for member := range members {
		for step := range steps {
			for j, own := range draws[0][member][step][:7] {
				for what, value := range map[string]float64{
					"the mean": own, "the variance less 1": own*own - 1, "the fourth moment less 3": own*own*own*own - 3,
					"the correlation with the next member": own * draws[0][member+1][step][j],
					"that with the lane of the next tile":  own * draws[0][member+8][step][j],
					"that with the other field":            own * draws[1][member][step][j],
					"that with the next step":              own * draws[0][member][step+1][j],
					"that with the next mode":              own * draws[0][member][step][j+1],
				} {
					products[what] = append(products[what], value)
				}
			}
		}
	}
	for what, values := range products {
		checkMean(t, what, values, 0)
	}
}

func TestMoreModesKeepTheNoise(t *testing.T) {
	if few, many := drawsOf(t, 8, 3, 4), drawsOf(t, 1100, 3, 4); fmt.Sprint(few) != fmt.Sprint(many) {
		t.Errorf("the draws are\n%v with K = 8, and\n%v with K = 1100", few, many)
	}
}

// meanSquare is ⟨u²⟩ on a long line with V = u⁴/4 − μu²/2: that of the ground state of −(T²/2)∂² + V.
func meanSquare(mu, temperature float64) (mean float64) {
	const n, du = 201, 0.03
	at := func(i int) float64 { return float64(i-n/2) * du }
	operator, stiffness := mat.NewSymDense(n, nil), temperature*temperature/(2*du*du)
	for i := range n {
		operator.SetSym(i, i, 2*stiffness+math.Pow(at(i), 4)/4-mu*at(i)*at(i)/2)
		if i > 0 {
			operator.SetSym(i, i-1, -stiffness)
		}
	}
	var eigen mat.EigenSym
	var states mat.Dense
	eigen.Factorize(operator, true)
	eigen.VectorsTo(&states)
	for i := range n {
		mean += math.Pow(at(i)*states.At(i, 0), 2)
	}
	return mean
}

// The modes above K would hold δ = TL/(2π²K) of ⟨u²⟩, and take 3δ from μ.
func TestThermalPhi4MatchesTheTransferOperator(t *testing.T) {
	const temperature, length, modes, members, saves = 0.5, 32, 63, 32, 400
	if exact := meanSquare(1, temperature); math.Abs(exact-0.579) > 0.0005 {
		t.Fatalf("the transfer operator gives %v", exact)
	}
	p := problem.Problem{
		Equation: problem.Equation{G: "u - u^3", Damping: "1", Noise: fmt.Sprintf("sqrt(2*%v)", temperature)},
		Space:    problem.Space{Modes: []int{modes}, Length: []float64{length}, Scheme: problem.Padded},
		Time:     problem.Time{Method: "strang", Step: 0.05, End: 30 + 2*(saves-1)}, Ensemble: problem.Ensemble{Members: members},
		Output: problem.Output{Start: new(30.0), Every: 2, Integrals: []problem.Integral{{Name: "square", Density: "u^2"}}},
	}
	means := make([]float64, members) // which are independent, as the saved times are not
	watch(t, p, func(v view) { means[v.member] += v.Integrals[0][v.lane] / (length * saves) })
	missing := temperature * length / (2 * math.Pi * math.Pi * modes)
	want := meanSquare(1+3*missing, temperature) - missing
	mean, standardError := meanAndError(means)
	t.Logf("⟨u²⟩ = %.4f ± %.4f, and %.4f is expected at this K", mean, standardError, want)
	checkMean(t, "⟨u²⟩", means, want)
}

// The exponent is that of slow quenches. The kinks form near t = 4√τ, and are counted at twice that.
func TestQuenchLeavesKinksByKibbleAndZurek(t *testing.T) {
	const members = 48
	var logTimes, logCounts, weights []float64
	for _, tau := range []float64{1 << 10, 1 << 12, 1 << 14, 1 << 16} {
		p := problem.Problem{
			Equation: problem.Equation{G: fmt.Sprintf("t/%v*u - u^3", tau), Damping: "1", Noise: "1e-4"},
			Space:    problem.Space{Modes: []int{255}, Length: []float64{2000}, Scheme: problem.Padded},
			Time:     problem.Time{Method: "strang", Step: 0.5, Start: -2 * math.Sqrt(tau), End: 8 * math.Sqrt(tau)},
			Ensemble: problem.Ensemble{Members: members, Seed: int64(tau)}, Output: problem.Output{Fields: []string{"u"}},
		}
		counts := make([]float64, members)
		watch(t, p, func(v view) {
			u := v.own(v.Fields[0].U)
			for i := range u {
				if u[i]*u[(i+1)%len(u)] < 0 {
					counts[v.member]++
				}
			}
		})
		mean, standardError := meanAndError(counts)
		logTimes, logCounts = append(logTimes, math.Log(tau)), append(logCounts, math.Log(mean))
		weights = append(weights, math.Pow(mean/standardError, 2))
	}
	_, exponent := stat.LinearRegression(logTimes, logCounts, weights, false)
	spread, centre := 0.0, stat.Mean(logTimes, weights)
	for i, weight := range weights {
		spread += weight * math.Pow(logTimes[i]-centre, 2)
	}
	standardError := 1 / math.Sqrt(spread)
	if t.Logf("the exponent is %.3f ± %.3f", exponent, standardError); !(math.Abs(exponent+0.25) < 3*standardError && standardError < 0.01) {
		t.Fail()
	}
}
