package stepper

import (
	"slices"
	"testing"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver/force"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/spectral/grid"
	"github.com/qwave/qwave/kernel"
)

func TestForgettingSizesOfStepChangesNoBit(t *testing.T) {
	times, _ := problem.SpacedTimes(problem.Geomspace, []float64{0.1, 2, 40})
	r, err := problem.Resolve(problem.Problem{
		Equation: problem.Equation{G: "-u^3", Mass: 1}, Space: problem.Space{Modes: []int{5}},
		Time: problem.Time{Step: 0.01, End: 2}, Output: problem.Output{Times: times},
	})
	if err != nil {
		t.Fatal(err)
	}
	run := func(sizes int) (u []float64, tapes int) {
		l := grid.Layout{Modes: r.Space.Modes}
		p := modes.NewSpace(l, r.Space.Length, kernel.Auto).NewProcessor()
		state, f := p.NewState(1), force.NewPlan(r, l).New(p)
		f.Bind(nil)
		state[0].U[l.Offset(grid.Mode{2})] = 1
		s := New(r, p, f, state, p.NewState(1))
		for s.mostSizes = sizes; !s.Clock.Ended(); s.Clock.Arrive() {
			s.Run(s.Clock.Left(), nil)
			u, tapes = append(u, s.Settled()[0].U...), max(tapes, len(s.tapes))
		}
		return u, tapes
	}
	want, all := run(1000)
	if got, few := run(fewestSizes); !slices.Equal(got, want) || few > 6*fewestSizes || all < 100 {
		t.Errorf("with %d tapes in place of %d, the bits are the same: %v", few, all, slices.Equal(got, want))
	}
}
