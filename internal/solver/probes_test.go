package solver

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/spectral/grid"
	"github.com/qwave/qwave/kernel"
)

// directSum adds up a lane's complex coefficients at a point, after a derivative along
// an axis unless that is negative. Scale bounds what rounding can do to the sum and its phases.
func directSum(r *problem.Resolved, parts []float64, lane int, at []float64, derivative int) (sum, scale float64) {
	width := Width(r)
	for j := range grid.Coefficients(r.Space.Modes) {
		term, phase, reach := complex(parts[lane], parts[width+lane]), 0.0, 1.0
		for axis, x := range at {
			k := 2 * math.Pi * float64(j[axis]) / r.Space.Length[axis]
			if phase, reach = phase+k*x, reach+math.Abs(k*x); axis == derivative {
				term *= complex(0, k)
			}
		}
		if j[len(at)-1] > 0 {
			term *= 2 // for its mirror image
		}
		sum, scale = sum+real(term*cmplx.Rect(1, phase)), scale+cmplx.Abs(term)*reach
		parts = parts[2*width:]
	}
	return sum, scale
}

func TestProbesAreTheDirectSumOfTheModes(t *testing.T) {
	random, widths := rand.New(rand.NewPCG(1, 2)), map[[2]int]bool{}
	for _, modes := range [][]int{{1}, {21}, {1100}, {5, 9}, {30, 19}, {3, 4, 2}, {5, 6, 9}} {
		rough := problem.Field{Re: "randn()/(1 + k^2)", Im: "randn()/(1 + k^2)"}
		p := problem.Problem{
			Equation: problem.Equation{G: "-u^3/100", Mass: 1},
			Space:    problem.Space{Modes: modes, Length: []float64{7, 3, 11}[:len(modes)]},
			Time:     problem.Time{Step: 0.01, End: 0.03},
			Initial:  problem.Initial{U: rough, Ut: rough},
			Ensemble: problem.Ensemble{Members: 5},
			Output:   problem.Output{Fields: []string{"u_hat", "ut_hat"}},
		}
		variables := []string{"ut", "u", "ux", "uy", "uz"}[:2+len(modes)]
		for point := range 3 {
			var at []float64
			for _, length := range p.Space.Length {
				at = append(at, length*min(1, 2*random.Float64()/float64(3-point))) // some on the far side
			}
			for _, name := range variables {
				p.Output.Probes = append(p.Output.Probes, problem.Probe{Name: fmt.Sprint(name, point), Value: name, At: at})
			}
		}
		r, err := problem.Resolve(p)
		if err != nil {
			t.Fatal(err)
		}
		widths[[2]int{len(modes), Width(r)}] = true

		var first []float64
		for _, backend := range kernel.Available() {
			tile := startedTile(t, r, backend)
			tile.Advance(nil)
			seen := tile.Observe()
			if all := slices.Concat(seen.Probes...); first == nil {
				first = all
			} else if !slices.Equal(all, first) {
				t.Errorf("K = %v: the probes of %s have other bits", modes, backend)
			}
			for i, probe := range p.Output.Probes {
				parts, derivative := seen.Fields[0].UHat, i%len(variables)-2
				if probe.Value == "ut" {
					parts = seen.Fields[0].UtHat
				}
				for lane := range min(Width(r), r.Ensemble.Members) {
					if want, scale := directSum(r, parts, lane, probe.At, derivative); !(math.Abs(seen.Probes[i][lane]-want) <= 4*0x1p-52*scale) {
						t.Errorf("K = %v, %s: %s at %v is %v, want %v", modes, backend, probe.Value, probe.At, seen.Probes[i][lane], want)
					}
				}
			}
		}
	}
	if len(widths) != 6 {
		t.Errorf("the cases no longer cover both layouts in each dimension: %v", widths)
	}
}

func startedTile(t testing.TB, r *problem.Resolved, backend kernel.Backend) *Tile {
	s, err := New(r, backend)
	if err != nil {
		t.Fatal(err)
	}
	tile := s.NewTile()
	t.Cleanup(tile.Close)
	if err := tile.Start(0, min(Width(r), r.Ensemble.Members)); err != nil {
		t.Fatal(err)
	}
	return tile
}

// BenchmarkProbeAtEveryTenthStep reports the time of a tile that saves, over that of one that
// does not. The two take turns and the best of each counts, so that a busy machine matters little.
func BenchmarkProbeAtEveryTenthStep(b *testing.B) {
	cubic, paper := problem.Equation{G: "-u^3", Mass: 1}, problem.Equation{A: "u", G: "ux^2 + kappa*u^3", Kappa: "0.01", Mass: 1}
	padded := func(modes ...int) problem.Space { return problem.Space{Modes: modes, Scheme: problem.Padded} }
	for _, c := range []struct {
		name     string
		equation problem.Equation
		space    problem.Space
		members  int
	}{
		{"cubic-15", cubic, padded(15), 8}, {"cubic-63", cubic, padded(63), 8}, {"cubic-63-alone", cubic, padded(63), 1},
		{"cubic-128", cubic, padded(128), 8}, {"cubic-255", cubic, padded(255), 8}, {"cubic-1023", cubic, padded(1023), 1},
		{"cubic-31x31", cubic, padded(31, 31), 1}, {"cubic-15x15x15", cubic, padded(15, 15, 15), 1},
		{"cubic-galerkin-64", cubic, problem.Space{Modes: []int{64}}, 8},
		{"paper-63", paper, padded(63), 8}, {"paper-galerkin-64", paper, problem.Space{Modes: []int{64}}, 8},
	} {
		b.Run(c.name, func(b *testing.B) {
			var tiles [2]*Tile
			for i, output := range []problem.Output{{Every: 0.32}, {Every: 0.01, Probes: []problem.Probe{{Name: "p", Value: "u", At: []float64{1}}}}} {
				r, err := problem.Resolve(problem.Problem{Equation: c.equation, Space: c.space, Time: problem.Time{Step: 0.001, End: 1e4},
					Initial: problem.Initial{U: problem.Field{Value: "cos(x)"}}, Ensemble: problem.Ensemble{Members: c.members}, Output: output})
				if err != nil {
					b.Fatal(err)
				}
				tiles[i] = startedTile(b, r, kernel.Auto)
			}
			best := [2]time.Duration{time.Hour, time.Hour}
			for b.Loop() {
				began := time.Now()
				tiles[0].Advance(nil)
				bare := time.Since(began)
				for range 32 {
					tiles[1].Advance(nil)
					tiles[1].Observe()
				}
				best = [2]time.Duration{min(best[0], bare), min(best[1], time.Since(began)-bare)}
			}
			b.ReportMetric(float64(best[1])/float64(best[0]), "saving/bare")
		})
	}
}
