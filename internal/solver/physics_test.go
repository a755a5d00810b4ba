package solver_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/kernel"
)

// A view is one member at one saved time.
type view struct {
	*solver.Snapshot
	member, saved, lane, width int
}

func (v view) own(interleaved []float64) (values []float64) {
	for i := v.lane; i < len(interleaved); i += v.width {
		values = append(values, interleaved[i])
	}
	return values
}

func (v view) coefficients(interleaved []float64) (all []complex128) {
	parts := v.own(interleaved)
	for i := 0; i < len(parts); i += 2 {
		all = append(all, complex(parts[i], parts[i+1]))
	}
	return all
}

// watch runs all members, and shows each at every saved time.
func watch(t *testing.T, p problem.Problem, see func(view)) *problem.Resolved {
	t.Helper()
	r := must(problem.Resolve(p))
	tile, width := tileOf(t, r, kernel.Auto), solver.Width(r)
	for first := 0; first < r.Ensemble.Members; first += width {
		begin(t, r, tile, first)
		for saved := range r.Timeline.Len() {
			if tile.Saved() < saved {
				tile.Advance(nil)
			}
			snapshot := tile.Observe()
			for lane := range min(width, r.Ensemble.Members-first) {
				see(view{snapshot, first + lane, saved, lane, width})
			}
		}
	}
	return r
}

// errorAtEnd is the largest distance of u from an exact solution on a line.
func errorAtEnd(t *testing.T, p problem.Problem, exact func(x, t float64) float64) (worst float64) {
	t.Helper()
	var u []float64
	p.Output.Fields = []string{"u"}
	box := watch(t, p, func(v view) { u = v.own(v.Fields[0].U) }).Space
	for i, value := range u {
		worst = max(worst, math.Abs(value-exact(box.Origin[0]+box.Length[0]*float64(i)/float64(len(u)), p.Time.End)))
	}
	return worst
}

// Each equation is made to have the solution cos(x − 2t), whose u_t is 2·sin(x − 2t).
func TestOrdersWithPlaceTimeDampingAndRate(t *testing.T) {
	const driven = "-2*cos(x - 2*t) + (2 + cos(x))*(cos(x - 2*t)^3 - u^3)*t"
	withXAndT := problem.Equation{G: driven, Flux: []string{"sin(t)*(u^2 - cos(x - 2*t)^2)/9"}}
	withDamping := problem.Equation{G: driven + " + (2/t + 0.1)*2*sin(x - 2*t)", Damping: "2/t + 0.1*k^2"}
	withRate := problem.Equation{G: driven + " + u*ut - sin(2*x - 4*t)"}
	withSponge := problem.Equation{G: driven + " + (1 + sin(x))*2*sin(x - 2*t)", Damping: "1 + sin(x)"}
	unsymmetric := problem.Time{Method: "custom", C1: new(0.2), B: "1", BBar: "0.5"}
	for i, c := range []struct {
		equation problem.Equation
		method   problem.Time
		steps    float64
		order    float64
	}{
		{withXAndT, unsymmetric, 512, 1},
		{withXAndT, problem.Time{Method: "ti1"}, 64, 2},
		{withXAndT, problem.Time{Method: "nti", Order: 4}, 128, 4},
		{withXAndT, problem.Time{Method: "bm6"}, 8, 6},
		{withDamping, problem.Time{Method: "ti3"}, 64, 2},
		{withDamping, problem.Time{Method: "impulse", Order: 4}, 32, 4},
		{withDamping, problem.Time{Method: "bm4"}, 32, 4},
		{withDamping, problem.Time{Method: "bm6"}, 32, 4},
		{withRate, problem.Time{Method: "strang"}, 64, 2},
		{withRate, problem.Time{Method: "bm4"}, 128, 2},
		{withSponge, problem.Time{Method: "grimm-hochbruck"}, 128, 2},
	} {
		p := problem.Problem{Equation: c.equation, Time: c.method, Space: problem.Space{Modes: []int{6}, Origin: []float64{-1}},
			Initial: problem.Initial{U: problem.Field{Value: "cos(x - 2*t)"}, Ut: problem.Field{Value: "2*sin(x - 2*t)"}}}
		p.Equation.Mass, p.Time.Start, p.Time.End = 1, 1, 2
		var errors [2]float64
		for halvings := range errors {
			p.Time.Step = math.Ldexp(1/c.steps, -halvings)
			errors[halvings] = errorAtEnd(t, p, func(x, t float64) float64 { return math.Cos(x - 2*t) })
		}
		order := math.Log2(errors[0] / errors[1])
		if t.Logf("case %d, %s: order %.2f, from errors of %.2g", i, c.method.Method, order, errors); !(math.Abs(order-c.order) < 0.05*c.order) {
			t.Errorf("case %d has order %.2f, not %v", i, order, c.order)
		}
	}
}

func TestExpansionDampsAWave(t *testing.T) {
	p := problem.Problem{
		Equation: problem.Equation{Damping: "2/t"}, Space: problem.Space{Modes: []int{4}},
		Time:    problem.Time{Method: "bm4", Step: 0.01, Start: 1, End: 10},
		Initial: problem.Initial{U: problem.Field{Value: "cos(3*x)*sin(3*t)/(3*t)"}, Ut: problem.Field{Value: "cos(3*x)*(cos(3*t) - sin(3*t)/(3*t))/t"}},
	}
	miss := errorAtEnd(t, p, func(x, t float64) float64 { return math.Cos(3*x) * math.Sin(3*t) / (3 * t) })
	if t.Logf("off by %.2g", miss); !(miss < 1e-11) { // the error constant of bm4 is under 0.001
		t.Fail()
	}
}

func TestBoussinesqSolitonKeepsItsShape(t *testing.T) {
	p := problem.Problem{
		Equation: problem.Equation{Dispersion: "k^2 + k^4", Flux: []string{"-2*u*ux"}},
		Space:    problem.Space{Modes: []int{160}, Length: []float64{160}, Origin: []float64{-70}},
		Time:     problem.Time{Method: "bm4", Step: 0.01, End: 20},
		Initial: problem.Initial{
			U:  problem.Field{Value: "0.54*sech(0.3*x)^2"}, // c = 0.8
			Ut: problem.Field{Value: "0.54*0.48*sech(0.3*x)^2*tanh(0.3*x)"},
		},
	}
	miss := errorAtEnd(t, p, func(x, t float64) float64 { return 0.54 / math.Pow(math.Cosh(0.3*(x-0.8*t)), 2) })
	if t.Logf("off by %.2g", miss); !(miss < 1e-11) { // the error constant of bm4 is under 0.001
		t.Fail()
	}
}

// With c² = 1 + εu_x, the slope √c·(u_xt + c·u_xx) of a Riemann invariant obeys a Riccati
// equation along its characteristic. Its inverse falls to 0 on a line, but for a ripple of order ε.
func TestZabuskysStringBreaksOnTime(t *testing.T) {
	const epsilon, points = 0.1, 4096
	p := problem.Problem{
		Equation: problem.Equation{A: fmt.Sprint(epsilon, "*ux")}, Space: problem.Space{Modes: []int{511}, Scheme: problem.Padded},
		Time: problem.Time{Method: "strang", Step: 0.004, End: 37}, Initial: problem.Initial{U: problem.Field{Value: "sin(x)"}},
		Output: problem.Output{Times: []float64{37 - 2*math.Pi}, Fields: []string{"u_hat", "ut_hat"}},
	}
	var inverses []float64
	watch(t, p, func(v view) {
		u, ut, steepest := v.coefficients(v.Fields[0].UHat), v.coefficients(v.Fields[0].UtHat), 0.0
		for i := range points {
			var ux, uxx, uxt float64
			for j, turn, wave := 0, cmplx.Rect(1, 2*math.Pi*float64(i)/points), complex128(2); j < len(u); j, wave = j+1, wave*turn {
				ik := complex(0, float64(j))
				ux, uxx, uxt = ux+real(ik*u[j]*wave), uxx+real(ik*ik*u[j]*wave), uxt+real(ik*ut[j]*wave)
			}
			c := math.Sqrt(1 + epsilon*ux)
			steepest = max(steepest, math.Sqrt(c)*math.Abs(uxt+c*uxx))
		}
		inverses = append(inverses, 1/steepest)
	})
	breaks := 37 + 2*math.Pi*inverses[1]/(inverses[0]-inverses[1])
	if t.Logf("breaks at t = %.3f", breaks); !(math.Abs(breaks-39.9) < 0.1) {
		t.Fail()
	}
}

func TestDiagnosticsUseSpeedPlaceAndTime(t *testing.T) {
	for _, modes := range [][]int{{8}, {1030}, {4, 4}, {24, 24}} {
		p := problem.Problem{
			System: []problem.Unknown{
				{Name: "slow", Equation: problem.Equation{Speed: "0.5", A: "-t*(1 + cos(x - 1))/16 + still_t/99"}},
				{Name: "still", Equation: problem.Equation{Speed: "0"}, Initial: problem.Initial{U: problem.Field{Value: "sin(x)"}}},
				{Name: "stiff", Equation: problem.Equation{Dispersion: "k^4"}},
			},
			Space: problem.Space{Modes: modes, Origin: []float64{1}}, Time: problem.Time{Step: 0.25, Start: 1, End: 2.5},
			Output: problem.Output{Every: 0.75, Integrals: []problem.Integral{{Name: "moment", Density: "t*still^2 + cos(2*x)*still^2 + t*sin(x)*still"}}},
		}
		watch(t, p, func(v view) {
			time, volume := 1+0.75*float64(v.saved), math.Pow(2*math.Pi, float64(len(modes)))
			if time > 2 {
				if v.Status[0] != solver.NotHyperbolic {
					t.Errorf("K = %v: the status is %d at t = %v", modes, v.Status[0], time)
				}
			} else if got := [2]float64{v.Hyperbolicity[0], v.Integrals[0][0] / volume}; !(math.Hypot(got[0]-(0.25-time/8), got[1]-(time-0.25)) < 1e-13) {
				t.Errorf("K = %v: the hyperbolicity and the mean density are %v at t = %v", modes, got, time)
			}
		})
	}
}
