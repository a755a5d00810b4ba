package solver

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver/engine"
	"github.com/qwave/qwave/kernel"
)

// finalBits runs some members to the end, and returns the bits of each one's state and status.
func finalBits(t *testing.T, r *problem.Resolved, b kernel.Backend, first, count int) [][]uint64 {
	t.Helper()
	s, err := New(r, b)
	if err != nil {
		t.Fatal(err)
	}
	tile := s.NewTile()
	defer tile.Close()
	if err := tile.Start(first, count); err != nil {
		t.Fatal(err)
	}
	for tile.Observe(); tile.Saved() < r.Timeline.Len()-1; tile.Observe() {
		tile.Advance(nil)
	}
	state, bits := tile.Save(), make([][]uint64, count)
	for lane := range bits {
		bits[lane] = []uint64{uint64(state.Status[lane])}
		for _, x := range state.Coefficients[lane*StateLen(r):][:StateLen(r)] {
			bits[lane] = append(bits[lane], math.Float64bits(x))
		}
	}
	return bits
}

// The portable backend has no fused kernel, and a full tile is packed. So this holds
// the fused kernels to the separate ones, and the spread layout to the packed.
func TestLayoutsAndFusedKernelsChangeNoBit(t *testing.T) {
	onEveryGrid := []problem.Equation{
		{G: "-c*u^3"}, {G: "2*(u - u^3)"}, {G: "c*u^2"}, {G: "u^2 - u^3"}, {G: "u^3 - u^5"}, {G: "u - sin(u)"},
		{G: "u^2"}, {G: "u^3 - c*u^5"}, {G: "c*u + u^3 - u^5/4"}, {G: "u^5 - u^4"},
		{A: "u", Kappa: "0.1"}, {A: "u", G: "ux^2 + c*u^3", Kappa: "0.1"},
	}
	onHalfTheGrids := []problem.Equation{
		{A: "0.1", G: "cos(x - t)*u*ux - ut^3"}, {G: "-t*u^3", Damping: "c + k/50", Noise: "0.01"},
		{G: "1e3*member*u^3"},                             // all but member 0 overflow
		{G: "-u^3 - c*u*w^2"}, {G: "u*(1 - u^2 - c*w^2)"}, // with a field w, in which the two change places
	}
	methods := []problem.Time{{Method: "ti3"}, {Method: "strang", Precision: problem.Float32}, {Method: "bm4"}, {Method: "nti"}}
	spaces := [][2]int{ // among them, each leaf that takes a force in
		{31, 128}, {53, 160}, {47, 192}, {49, 200}, {85, 256}, {63, 256}, {79, 320}, {95, 384}, {127, 512}, {255, 1024}, {249, 1000},
		{35, 144}, {53, 216}, {59, 240}, {71, 288}, {89, 360}, {99, 400}, {107, 432}, {119, 480}, {149, 600},
	}
	for i, equation := range slices.Concat(onEveryGrid, onHalfTheGrids) {
		for j, space := range spaces {
			if testing.Short() && (i+j)%4 > 0 || i >= len(onEveryGrid) && (i+j)%2 > 0 {
				continue
			}
			time := methods[(i/2+j)%len(methods)]
			if time.Step, time.End = 0.002, 0.012; equation.Noise != "" {
				time.Method = "ti2"
			}
			p := problem.Problem{
				Equation: equation, Time: time, Output: problem.Output{Every: 0.008},
				Space:      problem.Space{Modes: space[:1], Scheme: problem.Padded, Points: space[1:]},
				Ensemble:   problem.Ensemble{Members: 8},
				Initial:    problem.Initial{U: problem.Field{Re: "(1 + 1e5*(member == 6))*randn()/(2+k)^3", Im: "randn()/(2+k)^3"}},
				Parameters: []problem.Parameter{{Name: "c", Law: problem.Uniform, Values: []float64{0.5, 1}}},
			}
			if strings.Contains(equation.G, "w") {
				mirrored := problem.Equation{G: strings.NewReplacer("u", "w", "w", "u").Replace(equation.G)}
				p.System = []problem.Unknown{{Name: "u", Equation: equation, Initial: p.Initial}, {Name: "w", Equation: mirrored, Initial: p.Initial}}
				p.Equation, p.Initial = problem.Equation{}, problem.Initial{}
			}
			r, err := problem.Resolve(p)
			if err != nil {
				t.Fatal(err)
			}
			what := fmt.Sprintf("%+v with %s on %v", equation, time.Method, space)
			if l := layoutOf(r); !engine.Apart(r, l, 3) || engine.Apart(r, l, 8) {
				t.Fatalf("%s does not take both layouts", what)
			}
			want := finalBits(t, r, kernel.Portable, 0, 8)
			if want[0][0] != uint64(Sound) {
				t.Fatalf("%s fails", what)
			}
			for _, b := range kernel.Available() {
				for _, members := range [][2]int{{0, 8}, {0, 1}, {5, 3}} {
					got := finalBits(t, r, b, members[0], members[1])
					if !slices.EqualFunc(got, want[members[0]:][:members[1]], slices.Equal) {
						t.Errorf("%s: on %s, %d members from %d on have other bits", what, b, members[1], members[0])
					}
				}
			}
		}
	}
}

func TestFusedKernelsChangeNoBitInMoreDimensions(t *testing.T) {
	for _, c := range []struct {
		g             string
		modes, points []int
	}{
		{"ux^2 + uy^2 - u^3/3", []int{3, 10}, []int{10, 32}},
		{"ux^2 + uy^2 - u^3/3", []int{31, 42}, []int{96, 128}}, // spread
		{"ux^2 + uy^2 + uz^2 - u^3/3", []int{2, 3, 7}, []int{8, 10, 24}},
	} {
		r, err := problem.Resolve(problem.Problem{
			Equation: problem.Equation{A: "u", G: c.g, Kappa: "0.1"},
			Space:    problem.Space{Modes: c.modes, Scheme: problem.Padded, Points: c.points},
			Time:     problem.Time{Method: "ti1", Step: 0.002, End: 0.006},
			Initial:  problem.Initial{U: problem.Field{Re: "randn()/(2+k)^3", Im: "randn()/(2+k)^3"}},
		})
		if err != nil {
			t.Fatal(err)
		}
		want := finalBits(t, r, kernel.Portable, 0, 1)[0]
		if want[0] != uint64(Sound) {
			t.Fatalf("%+v fails", c)
		}
		for _, b := range kernel.Available() {
			if !slices.Equal(finalBits(t, r, b, 0, 1)[0], want) {
				t.Errorf("%+v has other bits on %s", c, b)
			}
		}
	}
}
