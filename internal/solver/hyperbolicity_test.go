package solver

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/model/method"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/kernel"
)

// A mass of 1000 dwarfs all else, so u = size·bump·sin(1000t), with 0.2 radians to a step. The size is
// 1.02 for every third member, whose squared speed is then negative at two or three steps in a row and only
// near the top of its own bump, and 0.98 for the others. No check falls on those steps.
const (
	dipStep = 0.0002
	dipSize = "(0.98 + 0.04*(floor(member/3) == member/3))"
)

type dip struct {
	a, g, kappa, speed string
	shape              string // of u, if not the bump
	withConstant       bool   // a field w = 2 comes first
}

var dips = []dip{
	{a: "u"},
	{a: "u", g: "ux^2 + u^3"},
	{a: "u", kappa: "-1", shape: "-bump"},
	{a: "u", kappa: "sign", shape: "sign*bump"},
	{a: "4*u", speed: "2"},
	{a: "u", speed: "1 + (member > 99)"},
	{a: "u*exp(-t/100)"},
	{a: "u^2", kappa: "-1"},
	{a: "sinh(u)/sinh(1)"},
	{a: "u*(1 + sin(x)^2/1000)"},
	{a: "ux", shape: "sin(x - member)"},
	{a: "ut/1000"},
	{a: dipSize + "*sin(1000*t)"},
	{a: dipSize + "*sin(1000*t)*bump"},
	{a: "u", withConstant: true},
	{a: "u + w - 2", withConstant: true}, // not hyperbolic where all fields are 0, as in idle lanes
}

func (d dip) resolve(t *testing.T, space problem.Space, time problem.Time) *problem.Resolved {
	t.Helper()
	bump := "(1"
	for _, axis := range []string{"x", "y", "z"}[:len(space.Modes)] {
		bump += fmt.Sprintf(" - (1 - cos(%s - 2*member - 6))/%d", axis, 8*len(space.Modes))
	}
	spell := strings.NewReplacer("bump", bump+")", "sign", "(-1)^member").Replace
	time.Step, time.End = dipStep, 40*dipStep
	p := problem.Problem{
		Equation: problem.Equation{A: spell(d.a), G: d.g, Kappa: spell(d.kappa), Speed: d.speed, Mass: 1000},
		Initial:  problem.Initial{Ut: problem.Field{Value: spell("1000*" + dipSize + "*" + cmp.Or(d.shape, "bump"))}},
		Space:    space, Time: time, Ensemble: problem.Ensemble{Members: 16},
	}
	if d.withConstant {
		constant := problem.Unknown{Name: "w", Initial: problem.Initial{U: problem.Field{Value: "2"}}}
		p.System = []problem.Unknown{constant, {Name: "u", Equation: p.Equation, Initial: p.Initial}}
		p.Equation, p.Initial = problem.Equation{}, problem.Initial{}
	}
	r, err := problem.Resolve(p)
	if err != nil {
		t.Fatalf("%+v: %v", d, err)
	}
	return r
}

// checkDips runs some members, and does something to their tile between the dip and the check after step 32.
func checkDips(t *testing.T, what string, r *problem.Resolved, b kernel.Backend, first, count int, meanwhile func(*Tile)) {
	t.Helper()
	s, err := New(r, b)
	if err != nil {
		t.Fatal(err)
	}
	tile := s.NewTile()
	defer tile.Close()
	tile.SetWorkers(2)
	if err := tile.Start(first, count); err != nil {
		t.Fatal(err)
	}
	tile.Observe()
	if meanwhile != nil {
		tile.AdvanceUpTo(29, nil)
		meanwhile(tile)
	}
	tile.Advance(nil)
	end := tile.Observe()
	for lane := range count {
		status, at := end.Status[lane], end.FailedAt[lane]
		ok := status == Sound && math.IsNaN(at)
		if (first+lane)%3 == 0 {
			ok = status == NotHyperbolic && math.Abs(at/dipStep-checkEvery) < 1e-9
		}
		if !ok {
			t.Errorf("%s on %s: member %d of %d from %d on has status %d at step %g", what, b, first+lane, count, first, status, at/dipStep)
		}
	}
}

func TestLossOfHyperbolicityBetweenChecks(t *testing.T) {
	spaces := []problem.Space{
		{Modes: []int{16}},
		{Modes: []int{31}, Scheme: problem.Padded, Points: []int{128}},
		{Modes: []int{511}, Scheme: problem.Padded, Points: []int{2048}},
		{Modes: []int{1024}}, // 2049 points, in three lanes
		{Modes: []int{1026}, Scheme: problem.Padded, Points: []int{2053}}, // a prime
		{Modes: []int{12, 4}},
		{Modes: []int{40, 50}, Scheme: problem.Padded, Points: []int{100, 128}}, // on two workers
		{Modes: []int{12, 4, 4}},
	}
	times := []problem.Time{{Method: "ti3"}, {Method: "nti"}, {Method: "strang", Precision: problem.Float32},
		{Method: "impulse"}, {Method: "nti", Precision: problem.Float32}}
	backends := kernel.Available()
	for i, d := range dips {
		for j, space := range spaces {
			time := times[(i+j)%len(times)]
			r, what := d.resolve(t, space, time), fmt.Sprintf("%+v in %v with %s %s", d, space, time.Method, time.Precision)
			if width := Width(r); width > 2 {
				checkDips(t, what, r, backends[i%len(backends)], 0, width, nil)
				checkDips(t, what, r, backends[0], 2, 3, nil)
			} else {
				checkDips(t, what, r, backends[0], 3, width, nil)
				checkDips(t, what, r, backends[0], 5-width, width, nil)
			}
		}
	}
}

func TestEveryMethodAndBackendSeesALossOfHyperbolicity(t *testing.T) {
	middle := 0.5
	times := []problem.Time{{Method: "custom", C1: &middle, B: "sinc(xi)*cos(xi/2)", BBar: "sinc(xi)*sinc(xi/2)/2"}}
	for _, name := range method.Names() {
		times = append(times, problem.Time{Method: name})
	}
	times = append(times, problem.Time{Method: "nti", Order: 4}, problem.Time{Method: "ti2", Order: 4}, problem.Time{Method: "ti1", Precision: problem.Float32})
	for _, time := range times {
		for _, d := range dips[:4] {
			for _, space := range []problem.Space{{Modes: []int{32}}, {Modes: []int{31}, Scheme: problem.Padded, Points: []int{128}}} {
				r := d.resolve(t, space, time)
				for _, b := range kernel.Available() {
					checkDips(t, fmt.Sprintf("%+v in %v with %+v", d, space, time), r, b, 0, Width(r), nil)
				}
			}
		}
	}
}

func TestLossOfHyperbolicityIsRemembered(t *testing.T) {
	for _, time := range []problem.Time{{Method: "ti3"}, {Method: "nti", Precision: problem.Float32}} {
		for _, space := range []problem.Space{{Modes: []int{16}}, {Modes: []int{40, 50}}} {
			r := dips[0].resolve(t, space, time)
			count := Width(r)
			checkDips(t, "after a restart", r, kernel.Auto, 0, count, func(tile *Tile) {
				if err := tile.Restore(0, count, tile.Save()); err != nil {
					t.Fatal(err)
				}
			})
			checkDips(t, "after a change of workers", r, kernel.Auto, 0, count, func(tile *Tile) { tile.SetWorkers(1) })
			checkDips(t, "in a tile that other members have left", r, kernel.Auto, 0, count, func(tile *Tile) {
				if err := tile.Start(0, count); err != nil {
					t.Fatal(err)
				}
				if status := tile.Observe().Status[0]; status != Sound {
					t.Errorf("member 0 starts with status %d", status)
				}
			})
		}
	}
}

// With steps this small the ill-posed solution overflows before the first check.
func TestOverflowAfterALossOfHyperbolicity(t *testing.T) {
	for _, every := range []float64{0.01, 0.32} {
		r, err := problem.Resolve(problem.Problem{
			Equation: problem.Equation{A: "u"},
			Space:    problem.Space{Modes: []int{64}},
			Time:     problem.Time{Method: "strang", Step: 0.01, End: 0.32},
			Initial:  problem.Initial{Ut: problem.Field{Value: "-200*(1 + cos(x))"}},
			Output:   problem.Output{Every: every},
		})
		if err != nil {
			t.Fatal(err)
		}
		if status := Status(finalBits(t, r, kernel.Auto, 0, 1)[0][0]); status != NotHyperbolic {
			t.Errorf("saved every %g, the member has status %d", every, status)
		}
	}
}
