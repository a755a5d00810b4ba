package integrator_test

import (
	"math"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/model/problem"
)

func TestSplittingMethodsMatchTheReference(t *testing.T) {
	states := readTestdata[[]struct {
		referenceState
		Rotations, Kicks []float64
		Filter           string
	}](t, "splittings.json")
	if len(states) == 0 {
		t.Fatal("no states")
	}
	for _, s := range states {
		t.Run(s.name(), func(t *testing.T) {
			p := s.stated()
			p.Time.Rotations, p.Time.Kicks, p.Time.Filter = s.Rotations, s.Kicks, s.Filter
			s.check(t, p)
		})
	}
}

// The force is strong, so that the terms of the lowest order lead even in the
// methods that are made for a weak one.
func TestOrdersOfSplittingMethods(t *testing.T) {
	own := func(order int, rotations, kicks []float64) problem.Time {
		return problem.Time{Method: "splitting", Order: order, Rotations: rotations, Kicks: kicks}
	}
	for _, c := range []struct {
		time  problem.Time
		order int
	}{
		{problem.Time{Method: "strang"}, 2}, {problem.Time{Method: "saba2"}, 2}, {problem.Time{Method: "saba2", Order: 4}, 4},
		{problem.Time{Method: "bm4"}, 4}, {problem.Time{Method: "aba1064"}, 4}, {problem.Time{Method: "bm6"}, 6},
		{own(0, []float64{0.3, 0.7}, []float64{1}), 1},
		{own(0, []float64{0, 2.0 / 3, 1.0 / 3}, []float64{0.25, 0.75}), 2},
		{own(4, []float64{0.25, 0.5, 0.25}, []float64{0.5, 0.5}), 4},
	} {
		p := problem.Problem{
			Equation: problem.Equation{G: "-u^3", Mass: 1}, Space: problem.Space{Modes: []int{2}, Length: []float64{2 * math.Pi}}, Time: c.time,
			Initial: problem.Initial{U: problem.Field{Value: "2 + cos(x)"}}, Output: problem.Output{Fields: allFields},
		}
		p.Time.End, p.Time.Step = 1, 1.0/16
		if c.order < 6 {
			p.Time.Step /= 4
		}
		var ends []record
		for range 3 {
			ends = append(ends, solve(t, p)[0].last())
			p.Time.Step /= 2
		}
		measured := math.Log2(normOfDifference(p.Space, ends[0], ends[1]) / normOfDifference(p.Space, ends[1], ends[2]))
		checkNumber(t, "the order of "+c.time.Method, measured, float64(c.order), 0.15)
		if claimed := resolve(t, p).Order(); claimed != c.order {
			t.Errorf("%+v claims order %d, and has %d", c.time, claimed, c.order)
		}
	}
}

func TestSplittingMethodsWarnOfResonance(t *testing.T) {
	for _, name := range []string{"strang", "saba2", "bm4", "bm6", "aba1064"} {
		for step, warned := range map[float64]bool{1.0 / 16: true, 1.0 / 32: false} {
			warnings := strings.Join(resolve(t, paperProblem(64, problem.Time{Method: name, Step: step, End: 1})).Warnings(), "\n")
			if strings.Contains(warnings, "has no filter") != warned {
				t.Errorf("%s with a step of %v: %q", name, step, warnings)
			}
		}
	}
}
