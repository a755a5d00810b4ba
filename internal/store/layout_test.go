package store

import (
	"flag"
	"math"
	"testing"

	"pgregory.net/rapid"
)

// Property tests are repeatable; -rapid.seed tries other cases.
func init() { flag.Set("rapid.seed", "1") }

// lineSpec is a job on K = 64 in one dimension.
func lineSpec(members, times int, fields ...string) Spec {
	return Spec{
		Members: members, Times: times, Time: func(i int) float64 { return float64(i) / 4 },
		Modes: []int{64}, Points: []int{129}, Length: []float64{2 * math.Pi}, Shells: 65,
		Fields: fields, Statistics: true,
	}
}

// Stores record their layout, but the bits of new statistics depend on it.
func TestLayoutsOfTypicalJobs(t *testing.T) {
	work := Work{Tile: 8, TileSeconds: 0.03, StateBytes: 2080}
	for _, c := range []struct {
		spec                   Spec
		block, segment, series int
	}{
		{lineSpec(1, 2, "u"), 1, 2, 2},
		{lineSpec(64, 2, "u"), 8, 2, 2},
		{lineSpec(4096, 101), 72, 101, 101},
		{lineSpec(4096, 101, "u"), 72, 26, 101},
		{lineSpec(1e6, 101), 976, 101, 101},
		{lineSpec(1e8, 101), 6144, 51, 51},
	} {
		l := ChooseLayout(c.spec, work)
		if l.Block != c.block || l.Segment != c.segment || l.Series != c.series {
			t.Errorf("%d members with fields %v: %+v", c.spec.Members, c.spec.Fields, l)
		}
	}
}

func TestEveryLayoutIsValidAndBounded(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		spec := lineSpec(rapid.IntRange(1, 1e10).Draw(t, "members"), rapid.IntRange(1, 1e7).Draw(t, "times"),
			[]string{"u", "u_hat"}[:rapid.IntRange(0, 2).Draw(t, "fields")]...)
		spec.Points[0], spec.Statistics = rapid.IntRange(1, 1<<36).Draw(t, "points"), rapid.Bool().Draw(t, "statistics")
		work := Work{
			Tile:        rapid.SampledFrom([]int{1, 8}).Draw(t, "tile"),
			TileSeconds: rapid.Float64Range(1e-7, 1e15).Draw(t, "seconds"),
			StateBytes:  rapid.Float64Range(32, 1e11).Draw(t, "state"),
		}
		l := ChooseLayout(spec, work)
		if !l.valid() || l.MembersIn(0, l.Blocks()) != spec.Members {
			t.Fatalf("invalid: %+v", l)
		}
		if chunk := spec.largestFieldBytes() * float64(l.Block*l.Segment); chunk > mostFieldBytes && l.Block*l.Segment > l.Tile {
			t.Fatalf("%+v has chunks of %g bytes, and could have smaller ones", l, chunk)
		}
	})
}
