package observer

import (
	"math"
	"testing"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/initial"
	"github.com/qwave/qwave/internal/solver/members"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/spectral/grid"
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
		start := func(size float64) (*Observer, *Snapshot) {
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
			processor := modes.NewSpace(grid.Layout{Modes: r.Space.Modes}, r.Space.Length, kernel.Auto).NewProcessor()
			group, state := members.NewGroup(r, simd.Lanes), processor.NewState(1)
			if err := group.ResetTo(processor.Machine, []int{0}); err != nil {
				t.Fatal(err)
			}
			if err := initial.NewPlan(r, processor.Layout).NewStarter(processor, group, processor.NewArray()).Start(state.Arrays()); err != nil {
				t.Fatal(err)
			}
			o := NewPlan(r).New(processor, group)
			o.Bind()
			o.Measure(state, 0)
			return o, o.Snapshot()
		}
		const small = 1e-4
		o, seen := start(small)
		depth := seen.Fields[0].MaxAbs[0]
		if bound := o.speeds.sizePerNorm * seen.Norm[0]; math.Abs(bound/depth-1) > 1e-13 {
			t.Errorf("K = %v: the bound is %v, and max |u| is %v", space.Modes, bound, depth)
		}
		for reach, want := range map[float64]bool{0.99: true, 0.9999: false} {
			if o, _ := start(reach * small / depth); o.surelyHyperbolic() != want {
				t.Errorf("K = %v, min u = −%v: want the shortcut to say %v", space.Modes, reach, want)
			}
		}
	}
}
