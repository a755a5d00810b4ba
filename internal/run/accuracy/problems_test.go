package accuracy

import (
	"context"
	"math"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/kernel"
)

var testOptions = Options{Backend: kernel.Auto, Workers: 1}

// load reads a job whose lines may be separated by semicolons.
func load(t testing.TB, text string, sets ...string) *problem.Resolved {
	t.Helper()
	j, err := job.Parse("job.toml", []byte(strings.ReplaceAll(text, ";", "\n")), "", sets)
	if err != nil {
		t.Fatal(err)
	}
	return j.Resolved
}

func checked(t testing.TB, r *problem.Resolved, depth Depth) Estimate {
	t.Helper()
	e, err := Check(context.Background(), r, depth, testOptions)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// problems have every kind of term, and modes that leave an error well above rounding.
var problems = map[string]string{
	"paper": `[equation]; a = "u"; g = "ux^2 + kappa*u^3"; kappa = 0.01; [space]; modes = 16; [time]; step = 0.1; end = 4
		[initial]; u_hat = "1/sqrt(1 + abs(j)^11.02)"; ut_hat = "1/sqrt(1 + abs(j)^9.02)"`,
	"breather": `[equation]; g = "u - sin(u)"; [space]; modes = 40; length = 30; scheme = "padded"; [time]; step = 0.1; end = 8; order = 4
		[initial]; ut = "3.2*sech(0.8*(x - 15))"; [output]; every = 2`,
	"kinks": `[equation]; g = "2*u - 2*u^3"; mass = 0; [space]; modes = 47; length = 24; scheme = "padded"; [time]; method = "bm4"; step = 0.25; end = 8
		[initial]; u = "tanh((x - 9)/0.8) - tanh((x - 15)/0.8) - 1"; ut = "-0.75*(sech((x - 9)/0.8)^2 + sech((x - 15)/0.8)^2)"`,
	"random cubic": `[equation]; g = "-u^3"; [space]; modes = 15; scheme = "padded"; [time]; method = "saba2"; step = 0.1; end = 5
		[initial]; u_hat = { abs = "amp*exp(-k)", phase = "2*pi*rand()" }; [ensemble]; members = 6; [parameters]; amp = { uniform = [0.3, 0.8] }`,
	"simple wave": `[equation]; a = "u"; g = "ux^2"; mass = 0; [space]; modes = 12; [time]; method = "nti"; step = 0.01; end = 3
		[initial]; u = "0.2*sin(x)"; ut = "-sqrt(1 + 0.2*sin(x))*0.2*cos(x)"; [output]; every = 1`,
	"heavy wave": `[equation]; mass = 0; g = "-9*u"; [space]; modes = 6; [time]; method = "strang"; step = 0.01; end = 5
		[initial]; u = "exp(cos(x))"`,
	"slow wave": `[equation]; mass = 0; a = "-0.5"; [space]; modes = 8; [time]; method = "ti3"; step = 0.01; end = -4
		[initial]; u = "1/(2 + cos(x))"`,
	"square": `[equation]; g = "-u^3"; [space]; modes = [7, 6]; scheme = "padded"; [time]; method = "impulse"; step = 0.05; end = 2
		[initial]; u = "cos(x)*sin(y) + 0.5*cos(y)"`,
	"cube": `[equation]; g = "u^2"; kappa = 0.3; [space]; modes = [3, 3, 3]; [time]; method = "aba1064"; step = 1; end = 2
		[initial]; u = "cos(x)*cos(y) + sin(z)/2"`,
	"sweep": `[equation]; g = "-c*u^5"; [space]; modes = 13; scheme = "padded"; [time]; method = "bm6"; step = 0.5; end = 4
		[initial]; u = "cos(x)"; [ensemble]; members = 24; [parameters]; c = { linspace = [0.1, 1] }; [output]; times = [0.5, 0.7, 3]`,
	"first order": `[equation]; g = "-sinh(u)"; [space]; modes = 7; [time]; method = "splitting"; rotations = [0.4, 0.6]; kicks = [1]; step = 0.01; end = 2
		[initial]; ut = "2*sin(x)"`,
	"gradient force": `[equation]; g = "ux^2 - u^3"; kappa = 0.2; [space]; modes = 10; length = 8; [time]; method = "ti2"; step = 0.05; end = 3
		[initial]; u = "sin(2*pi*x/8)"; [output]; start = 1; every = 0.5`,
	"two fields": `[fields.phi]; mass = 0; g = "-phi^3 - 4*chi^2*phi"; [fields.chi]; speed = 0.5; g = "-4*phi^2*chi"; [space]; modes = 12; scheme = "padded"
		[time]; step = 0.02; end = 3; [initial]; phi = "1"; chi_t = "0.5*sin(x)"`,
	"expansion": `[equation]; mass = 0; damping = "2/t"; g = "-u^3 + sin(x - t)"; [space]; modes = 8; origin = -1; [time]; method = "bm4"; step = 0.4; start = 1; end = 5
		[initial]; u = "cos(x)"`,
	"boussinesq": `[equation]; dispersion = "k^2 + k^4"; flux = "-2*u*ux"; [space]; modes = 14; length = 30; [time]; method = "saba2"; step = 0.1; end = 5
		[initial]; u = "0.5*sech((x - 15)/3)^2"`,
}

// dragged has a force that uses u_t, so that tight tolerances take many steps.
const dragged = `[equation]; g = "-u^3 - (1 + cos(x))*ut/4"; [space]; modes = 8; [time]; method = "strang"; step = 0.02; end = 2; [initial]; u = "cos(x)"`

// A history holds û and û_t of each field, by member and saved time, from an
// ordinary run. With distance it shares nothing with the trials but the solver.
type history struct {
	problem *problem.Resolved
	hats    [][][][]float64
}

func solve(t testing.TB, r *problem.Resolved, change func(*problem.Problem)) history {
	t.Helper()
	p := r.Stated
	p.Time, p.Time.Tolerance, p.Output.Fields = r.Time, 0, nil
	for _, n := range r.Namings() {
		p.Output.Fields = append(p.Output.Fields, n.Value()+"_hat", n.Rate()+"_hat")
	}
	if change != nil {
		change(&p)
	}
	r, err := problem.Resolve(p)
	if err != nil {
		t.Fatal(err)
	}
	s, err := solver.New(r, kernel.Auto)
	if err != nil {
		t.Fatal(err)
	}
	tile, width := s.NewTile(), solver.Width(r)
	defer tile.Close()
	h := history{r, make([][][][]float64, r.Ensemble.Members)}
	for first := 0; first < len(h.hats); first += width {
		count := min(width, len(h.hats)-first)
		if err := tile.Start(first, count); err != nil {
			t.Fatal(err)
		}
		for saved := range r.Timeline.Len() {
			if tile.Saved() < saved {
				tile.Advance(nil)
			}
			snapshot := tile.Observe()
			for lane := range count {
				var arrays [][]float64
				for _, f := range snapshot.Fields {
					for _, lanes := range [][]float64{f.UHat, f.UtHat} {
						own := make([]float64, len(lanes)/width)
						for i := range own {
							own[i] = lanes[i*width+lane]
						}
						arrays = append(arrays, own)
					}
				}
				h.hats[first+lane] = append(h.hats[first+lane], arrays)
			}
		}
	}
	return h
}

// exact takes far shorter steps of a high order, on so many times the modes.
func exact(t testing.TB, r *problem.Resolved, step float64, factor int) history {
	return solve(t, r, func(p *problem.Problem) {
		p.Time = p.Time.With(problem.Choice{Method: "bm6", Step: step})
		p.Space.Modes = nil
		for _, k := range r.Space.Modes {
			p.Space.Modes = append(p.Space.Modes, factor*k)
		}
	})
}

// distance is the error against a history with at least as many modes.
func (h history) distance(better history) (worst float64) {
	type mode struct {
		at, own int // own is −1 for a mode that h lacks
		weights [2]float64
	}
	modes := []mode{{weights: [2]float64{1, 1}}}
	for axis, top := range better.problem.Space.Modes {
		k, last := h.problem.Space.Modes[axis], axis == len(h.problem.Space.Modes)-1
		from, ownFrom := -top, -k
		if last {
			from, ownFrom = 0, 0
		}
		var longer []mode
		for _, m := range modes {
			for j := from; j <= top; j++ {
				wave := 2 * math.Pi * float64(j) / h.problem.Space.Length[axis]
				next := mode{m.at*(top-from+1) + j - from, m.own*(k-ownFrom+1) + j - ownFrom, [2]float64{m.weights[0] + wave*wave, 1}}
				if m.own < 0 || max(j, -j) > k {
					next.own = -1
				}
				if last && j > 0 { // for its mirror image
					next.weights = [2]float64{2 * next.weights[0], 2}
				}
				longer = append(longer, next)
			}
		}
		modes = longer
	}
	for member, times := range better.hats {
		var largestGap, largestNorm float64
		for saved, arrays := range times {
			var gap, norm float64
			for a, array := range arrays {
				for _, m := range modes {
					for part := range 2 {
						v := array[2*m.at+part]
						norm += m.weights[a%2] * v * v
						if m.own >= 0 {
							v -= h.hats[member][saved][a][2*m.own+part]
						}
						gap += m.weights[a%2] * v * v
					}
				}
			}
			largestGap, largestNorm = max(largestGap, gap), max(largestNorm, norm)
		}
		worst = max(worst, math.Sqrt(largestGap/largestNorm))
	}
	return worst
}
