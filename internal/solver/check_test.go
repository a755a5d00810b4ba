package solver

import (
	"math"
	"testing"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/kernel"
)

// The field with û = −size/(1+k²)² is as deep as its norm allows, so the
// shortcut must give up just where that field stops being hyperbolic.
func TestBoundOnTheSizeIsSharp(t *testing.T) {
	for _, space := range []problem.Space{
		{Modes: []int{40}, Length: []float64{50}},
		{Modes: []int{30, 40}, Length: []float64{3, 20}},
		{Modes: []int{3, 4, 5}},
	} {
		start := func(size float64) (*Tile, *Snapshot) {
			r, err := problem.Resolve(problem.Problem{
				Equation:   problem.Equation{A: "u"},
				Space:      space,
				Time:       problem.Time{Step: 1, End: 1},
				Initial:    problem.Initial{U: problem.Field{Re: "-size/(1+k^2)^2"}},
				Parameters: []problem.Parameter{{Name: "size", Law: problem.Listed, Values: []float64{size}}},
			})
			if err != nil {
				t.Fatal(err)
			}
			s, err := New(r, kernel.Auto)
			if err != nil {
				t.Fatal(err)
			}
			tile := s.NewTile()
			if err := tile.Start(0, 1); err != nil {
				t.Fatal(err)
			}
			return tile, tile.Observe()
		}
		const small = 1e-4
		tile, seen := start(small)
		depth := seen.MaxAbsU[0]
		if bound := tile.diagnostics.sizePerNorm * seen.Norm[0]; math.Abs(bound/depth-1) > 1e-13 {
			t.Errorf("K = %v: the bound is %v, and max |u| is %v", space.Modes, bound, depth)
		}
		for reach, want := range map[float64]bool{0.99: true, 0.9999: false} {
			if tile, _ := start(reach * small / depth); tile.surelyHyperbolic() != want {
				t.Errorf("K = %v, min u = −%v: want the shortcut to say %v", space.Modes, reach, want)
			}
		}
	}
}
