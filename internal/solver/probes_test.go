package solver

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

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
			seen := finalSnapshot(t, r, backend)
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

func finalSnapshot(t *testing.T, r *problem.Resolved, backend kernel.Backend) *Snapshot {
	s, err := New(r, backend)
	if err != nil {
		t.Fatal(err)
	}
	tile := s.NewTile()
	t.Cleanup(tile.Close)
	if err := tile.Start(0, min(Width(r), r.Ensemble.Members)); err != nil {
		t.Fatal(err)
	}
	tile.Advance(nil)
	return tile.Observe()
}
