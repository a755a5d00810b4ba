package observer

import (
	"math"
	"regexp"
	"slices"
	"testing"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver/initial"
	"github.com/qwave/qwave/internal/solver/members"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/spectral/grid"
	"github.com/qwave/qwave/kernel"
)

// integralsOf returns those of the last of three random members, and which mean squares they took.
func integralsOf(t *testing.T, l grid.Layout, densities []string) (integrals []float64, used []bool) {
	data := problem.Field{Re: "randn()/(1+k^2)", Im: "randn()/(1+k^2)"}
	p := problem.Problem{
		Space: problem.Space{Modes: l.Modes, Length: []float64{3, 7}[:len(l.Modes)]}, Time: problem.Time{Step: 1, End: 1},
		Initial: problem.Initial{U: data, Ut: data}, Ensemble: problem.Ensemble{Members: 3},
		Parameters: []problem.Parameter{{Name: "c", Law: problem.Listed, Values: []float64{1, 2, 3}}},
	}
	for i, density := range densities {
		p.Output.Integrals = append(p.Output.Integrals, problem.Integral{Name: "i" + string(rune('a'+i)), Density: density})
	}
	r, err := problem.Resolve(p)
	if err != nil {
		t.Fatal(err)
	}
	processor := modes.NewSpace(l, r.Space.Length, kernel.Auto).NewProcessor()
	group, state, count := members.NewGroup(r, l.Width()), processor.NewState(1), min(3, l.Width())
	if err := group.ResetTo(processor.Machine, []int{0, 1, 2}[3-count:]); err != nil {
		t.Fatal(err)
	}
	if err := initial.NewPlan(r, l).NewStarter(processor, group, processor.NewArray()).Start(state.Arrays()); err != nil {
		t.Fatal(err)
	}
	o := NewPlan(r).New(processor, group)
	o.Bind()
	o.Measure(state, 0)
	for _, integral := range o.Snapshot().Integrals {
		integrals = append(integrals, integral[count-1])
	}
	return integrals, o.squares.used
}

func TestMeanSquaresAreThoseOfTheFineGrid(t *testing.T) {
	square := regexp.MustCompile(`(u\w*)\^2`)
	for _, c := range []struct {
		modes     []int
		densities []string
		used      []bool // u, ∇u, u_t
	}{
		{[]int{20}, []string{"(ut^2 + ux^2 + c*u^2)/2"}, []bool{true, true, true}},
		{[]int{20}, []string{"(ut^2 + ux^2 + (1 - u^2)^2)/2", "c", "ut^2/c + u"}, []bool{false, true, true}},
		{[]int{20}, []string{"ut^2 + ux^2", "ut*u"}, []bool{false, true, false}},
		{[]int{20}, []string{"(1 + cos(u))*ux^2"}, []bool{false, false, false}},
		{[]int{6, 9}, []string{"c*(ux^2 + uy^2) + u^2"}, []bool{true, true, false}},
		{[]int{6, 9}, []string{"ux^2 + 2*uy^2 + ut^2"}, []bool{false, false, true}},
		{[]int{6, 9}, []string{"uy^2"}, []bool{false, false, false}},
	} {
		var disguised []string
		for _, density := range c.densities {
			disguised = append(disguised, square.ReplaceAllString(density, "abs($1)^2"))
		}
		for _, spread := range []bool{false, true} {
			l := grid.Layout{Modes: c.modes, Spread: spread}
			got, used := integralsOf(t, l, c.densities)
			want, none := integralsOf(t, l, disguised)
			if !slices.Equal(used, c.used) || slices.Contains(none, true) {
				t.Errorf("%q takes the squares %v, and in disguise %v", c.densities, used, none)
			}
			// Both are sums of at most some thousand terms, with little cancellation.
			if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 64*0x1p-52*math.Abs(b) }) {
				t.Errorf("%q in %+v: got %v, want %v", c.densities, l, got, want)
			}
		}
	}
}
