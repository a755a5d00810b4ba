package integrator_test

// The solver's acceptance tests state problems in the internal form, which
// reaches every diagnostic. This file runs them and takes the lanes apart.

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/kernel"
)

const epsilon = 0x1p-52

var allFields = []string{"u", "ut", "u_hat", "ut_hat"}

// record is all that is observed of one member at one saved time.
type record struct {
	status                                               solver.Status
	failedAt, norm, maxAbsU, hyperbolicity, tailFraction float64
	integrals, parameters, u, ut, uHat, utHat, spectrum  []float64
}

// history is one member's records by saved time.
type history []record

func (h history) last() record { return h[len(h)-1] }

// bytes has every bit of the history, so that NaNs and signed zeros compare.
func (h history) bytes() []byte {
	var out []byte
	for _, r := range h {
		scalars := []float64{float64(r.status), r.failedAt, r.norm, r.maxAbsU, r.hyperbolicity, r.tailFraction}
		for _, v := range slices.Concat(scalars, r.integrals, r.parameters, r.u, r.ut, r.uHat, r.utHat, r.spectrum) {
			out = binary.LittleEndian.AppendUint64(out, math.Float64bits(v))
		}
	}
	return out
}

func recordOf(s *solver.Snapshot, lane, width int) record {
	pick := func(interleaved []float64) []float64 {
		values := make([]float64, len(interleaved)/width)
		for i := range values {
			values[i] = interleaved[i*width+lane]
		}
		return values
	}
	r := record{
		status: s.Status[lane], failedAt: s.FailedAt[lane], norm: s.Norm[lane], maxAbsU: s.Fields[0].MaxAbs[lane],
		hyperbolicity: s.Hyperbolicity[lane], tailFraction: s.TailFraction[lane],
		u: pick(s.Fields[0].U), ut: pick(s.Fields[0].Ut), uHat: pick(s.Fields[0].UHat), utHat: pick(s.Fields[0].UtHat), spectrum: pick(s.Fields[0].Spectrum),
	}
	for _, byLane := range s.Integrals {
		r.integrals = append(r.integrals, byLane[lane])
	}
	for _, byLane := range s.Parameters {
		r.parameters = append(r.parameters, byLane[lane])
	}
	return r
}

func resolve(t testing.TB, p problem.Problem) *problem.Resolved {
	t.Helper()
	r, err := problem.Resolve(p)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func newTile(t testing.TB, r *problem.Resolved, backend kernel.Backend) *solver.Tile {
	t.Helper()
	s, err := solver.New(r, backend)
	if err != nil {
		t.Fatal(err)
	}
	tile := s.NewTile()
	t.Cleanup(func() { tile.Close() })
	return tile
}

func start(t testing.TB, tile *solver.Tile, first, count int) {
	t.Helper()
	if err := tile.Start(first, count); err != nil {
		t.Fatal(err)
	}
}

// solveOn takes every member through one tile, and returns their histories.
func solveOn(t testing.TB, r *problem.Resolved, tile *solver.Tile) []history {
	t.Helper()
	width := solver.Width(r)
	members := make([]history, r.Ensemble.Members)
	for first := 0; first < len(members); first += width {
		count := min(width, len(members)-first)
		start(t, tile, first, count)
		for saved := range r.Timeline.Len() {
			if saved > 0 && !tile.Advance(nil) {
				t.Fatal("Advance stopped unasked")
			}
			snapshot := tile.Observe()
			for lane := range count {
				members[first+lane] = append(members[first+lane], recordOf(snapshot, lane, width))
			}
		}
	}
	return members
}

func fastest() kernel.Backend { return kernel.Available()[0] }

func solve(t testing.TB, p problem.Problem) []history {
	t.Helper()
	r := resolve(t, p)
	return solveOn(t, r, newTile(t, r, fastest()))
}

// paperProblem is the test problem of Wang, Liu and Fang.
func paperProblem(modes int, time problem.Time) problem.Problem {
	return problem.Problem{
		Equation: problem.Equation{A: "u", G: "ux^2 + kappa*u^3", Kappa: "0.01", Mass: 1},
		Space:    problem.Space{Modes: []int{modes}},
		Time:     time,
		Initial: problem.Initial{
			U:  problem.Field{Re: "1/sqrt(1 + abs(j)^11.02)", Im: "0"},
			Ut: problem.Field{Re: "1/sqrt(1 + abs(j)^9.02)", Im: "0"},
		},
		Output: problem.Output{Fields: allFields},
	}
}

// richProblem uses random data, varying parameters, transcendental functions
// and every output. Its box grows with K, so that the last mode matters.
func richProblem(space problem.Space, members int) problem.Problem {
	dims, modes := len(space.Modes), 1
	space.Length = nil
	for axis, k := range space.Modes {
		space.Length = append(space.Length, float64(k*(6+axis))/4)
		modes *= 2*k + 1
	}
	size := fmt.Sprintf("amp/sqrt(%d)/(2 + k^2)", modes)
	slope := []string{"ux", "ux*uy", "ux*uy + uz"}[dims-1]
	return problem.Problem{
		Equation: problem.Equation{A: "sin(u)", G: "tanh(u)*(" + slope + ") + exp(-u^2) - 1", Kappa: "amp/4", Mass: 1.5},
		Space:    space,
		Time:     problem.Time{Method: "ti3", Step: 0.125, End: 0.5},
		Initial: problem.Initial{
			U:  problem.Field{Abs: size, Phase: "2*pi*rand()"},
			Ut: problem.Field{Re: size + "*randn()", Im: size + "*randn()"},
		},
		Ensemble:   problem.Ensemble{Members: members, Seed: 7},
		Parameters: []problem.Parameter{{Name: "amp", Law: problem.Uniform, Values: []float64{0.5, 1}}},
		Output: problem.Output{
			Every: 0.25, Fields: allFields, Statistics: true,
			Integrals: []problem.Integral{{Name: "mixed", Density: "ut^2/2 + amp*cos(u) + u*(" + slope + ")"}},
		},
	}
}

// The spaces cover both schemes in each dimension, with one member per lane
// and with one member per tile.
var (
	smallSpaces = []problem.Space{
		{Modes: []int{21}},
		{Modes: []int{12}, Scheme: problem.Padded},
		{Modes: []int{4, 6}},
		{Modes: []int{5, 3}, Scheme: problem.Padded, Points: []int{15, 10}},
		{Modes: []int{2, 3, 2}},
		{Modes: []int{3, 1, 2}, Scheme: problem.Padded},
	}
	largeSpaces = []problem.Space{
		{Modes: []int{2100}},
		{Modes: []int{2200}, Scheme: problem.Padded},
		{Modes: []int{40, 29}},
		{Modes: []int{27, 44}, Scheme: problem.Padded},
		{Modes: []int{9, 7, 10}},
		{Modes: []int{7, 11, 8}, Scheme: problem.Padded},
	}
)

// forEachSpace runs a parallel subtest per space. A small space gets a number
// of members that leaves its second tile part empty.
func forEachSpace(t *testing.T, test func(t *testing.T, p problem.Problem)) {
	run := func(spaces []problem.Space, members int) {
		for _, space := range spaces {
			t.Run(fmt.Sprint(space.Scheme, space.Modes), func(t *testing.T) {
				t.Parallel()
				test(t, richProblem(space, members))
			})
		}
	}
	if testing.Short() {
		run(smallSpaces[:3], 11)
		run(largeSpaces[2:3], 2)
		return
	}
	run(smallSpaces, 11)
	run(largeSpaces, 2)
}

func TestSpacesCoverBothLayouts(t *testing.T) {
	for width, spaces := range map[int][]problem.Space{8: smallSpaces, 1: largeSpaces} {
		for _, space := range spaces {
			if got := solver.Width(resolve(t, richProblem(space, 1))); got != width {
				t.Errorf("%v has %d members per tile, want %d", space, got, width)
			}
		}
	}
}

// distance is the largest difference, or NaN if there is a NaN.
func distance(got, want []float64) float64 {
	if len(got) != len(want) {
		return math.Inf(1)
	}
	worst := 0.0
	for i := range got {
		worst = max(worst, math.Abs(got[i]-want[i]))
	}
	return worst
}

func checkClose(t testing.TB, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Errorf("%s has %d values, want %d", what, len(got), len(want))
	} else if d := distance(got, want); !(d <= tolerance) {
		t.Errorf("%s is off by %.3g, want at most %.3g", what, d, tolerance)
	}
}

func checkNumber(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.17g, want %.17g within %.3g", what, got, want, tolerance)
	}
}

func checkSameBits(t testing.TB, what string, got, want []history) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: %d members, want %d", what, len(got), len(want))
	}
	for member := range want {
		if !slices.Equal(got[member].bytes(), want[member].bytes()) {
			g, w := got[member].last(), want[member].last()
			t.Errorf("%s: member %d differs; at the end u_hat by %.3g, u by %.3g and the norm by %.3g",
				what, member, distance(g.uHat, w.uHat), distance(g.u, w.u), g.norm-w.norm)
			return
		}
	}
}
