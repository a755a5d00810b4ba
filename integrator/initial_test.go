package integrator

import (
	"math"
	"slices"
	"strings"
	"testing"
)

// started returns each member's u at the start, and the warnings after the run.
func started(t *testing.T, p Problem) (fields [][]float64, warnings string) {
	t.Helper()
	p.Time = Time{Step: 1}
	s, err := New(p, Options{Workers: 2})
	if err != nil {
		t.Fatal(err)
	}
	fields = make([][]float64, p.memberCount())
	if err := s.Run(t.Context(), func(state State) error { fields[state.Member] = slices.Clone(state.U); return nil }); err != nil {
		t.Fatal(err)
	}
	// These data reach the highest modes on purpose.
	ofSolution := func(warning string) bool { return strings.HasPrefix(warning, "the solution is") }
	return fields, strings.Join(slices.DeleteFunc(s.Warnings(), ofSolution), "\n")
}

// sampleOn has nx × ny points, of which px × py make a period.
func sampleOn(nx, ny, px, py int, f func(x, y float64) float64) (values []float64) {
	for i := range nx * ny {
		values = append(values, f(2*math.Pi*float64(i/ny)/float64(px), 2*math.Pi*float64(i%ny)/float64(py)))
	}
	return values
}

func tilted(x, y float64) float64 { return math.Sin(x+2*y) + math.Cos(3*x) }

func expectField(t *testing.T, got, want []float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-13 }) {
		t.Errorf("got %v, want %v", got[:3], want[:3])
	}
}

func TestValuesWithAnEndpointAndOtherAxes(t *testing.T) {
	meshgrid := Values([]int{9, 21}, sampleOn(9, 21, 8, 20, func(y, x float64) float64 { return tilted(x, y) }))
	p := Problem{Space: Space{Modes: []int{8, 3}}, U: meshgrid}
	if _, warnings := started(t, p); !strings.Contains(warnings, `WithAxes("yx")`) || strings.Count(warnings, "WithEndpoint") != 2 {
		t.Errorf("the warnings are %q", warnings)
	}
	p.U = meshgrid.WithAxes("yx").WithEndpoint(true)
	fields, warnings := started(t, p)
	if expectField(t, fields[0], sampleOn(17, 7, 17, 7, tilted)); warnings != "" {
		t.Error(warnings)
	}
	for _, bad := range []Initial{meshgrid.WithAxes("xx"), meshgrid.WithEndpoint(true, true, true), Expression("x").WithAxes("yx")} {
		if _, err := New(Problem{Space: p.Space, Time: Time{Step: 1}, U: bad}, Options{}); err == nil {
			t.Errorf("%+v is accepted", bad)
		}
	}
}

// Large grids take another way through the transforms than small ones.
func TestSamplesOfAnySizeForOneMemberOrAll(t *testing.T) {
	for _, shape := range [][]int{{40}, {1 << 15}, {32771}, {12, 10}, {200, 171}} {
		nx, ny, modes, nodes := shape[0], 1, []int{4}, 1
		if len(shape) == 2 {
			ny, modes, nodes = shape[1], []int{4, 2}, 5
		}
		own := make([][]float64, 11)
		for m := range own {
			own[m] = sampleOn(nx, ny, nx, ny, func(x, y float64) float64 { return tilted(x+float64(m), y) })
		}
		each, _ := started(t, Problem{Space: Space{Modes: modes}, U: Values(shape, own...)})
		all, _ := started(t, Problem{Space: Space{Modes: modes}, U: Values(shape, own[0]), Members: 20})
		for m, field := range each {
			expectField(t, field, sampleOn(9, nodes, 9, nodes, func(x, y float64) float64 { return tilted(x+float64(m), y) }))
		}
		for m, field := range all {
			if !slices.Equal(field, each[0]) {
				t.Fatalf("%v: member %d of a shared field has other bits", shape, m)
			}
		}
	}
}

func TestFaultsInInitialDataAreNamed(t *testing.T) {
	const bump = "exp(-1/(1 - ((x-pi)/w)^2))"
	line, plane := []int{16}, []int{4, 4}
	for _, c := range []struct {
		modes []int
		data  Initial
		want  string
	}{
		{line, Expression("cos(x) + 0.1*cos(64*x)"), "initial.ut is under-resolved: truncation to the modes discards 0.1 of it"},
		{line, Expression("sin(72*x)"), "truncation"},
		{line, Expression("cos(x) + (member == 17)*1e-4*sin(145*x)"), "truncation"},
		{plane, Expression("cos(x + 17*y)"), "truncation"},
		{[]int{2, 2, 2}, Expression("cos(10*x - 10*y + z)"), "truncation"},
		{[]int{1100}, Expression("cos(4499*x)"), "truncation"},
		{line, Expression("cos(16*x + w) + sin(x)"), ""},
		{[]int{1100}, Expression("sin(1100*x + w)"), ""},
		{[]int{30, 30}, Expression("sin(30*x - 29*y + 1)"), ""},
		{[]int{2, 3, 2}, Expression("sin(x - 3*y + 2*z + w)"), ""},
		{line, Expression("0*w"), ""},

		{[]int{128}, Expression("(abs(x-pi) < w)*" + bump), "initial.ut is NaN at x = 1.45444 (member 13, w = 1.6871)"},
		{[]int{512}, Expression("if(abs(x-pi) < w, " + bump + ", 0)*exp(-20*(x-pi)^2)"), ""},
		{plane, Expression("1/(y - pi)"), "is +Inf at x = 0, y = 3.14159 (member 0"},
		{line, Coefficients("1/(j - 3 - 0.5*(member < 9))", ""), "initial.ut_hat is not finite at j = 3 (member 9"},
		{line, Function(func(m int, x []float64) float64 { return math.Sqrt(float64(4 - m)) }), "is NaN at x = 0 (member 5"},
	} {
		w := slices.Repeat([]float64{math.Pi / 2.01}, 20)
		w[13] = math.Pi*290/540 - 5e-5 // just inside a point of the fine grid
		_, warnings := started(t, Problem{Space: Space{Modes: c.modes}, Ut: c.data, Parameters: map[string][]float64{"w": w}})
		if !strings.Contains(warnings, c.want) || (warnings == "") != (c.want == "") {
			t.Errorf("%v: got %q, want %q", c.data.formula, warnings, c.want)
		}
	}
}

func TestNormOfTinyFields(t *testing.T) {
	amplitudes := []float64{1, 1e-140, 1e-170, 1e-300, 0}
	for _, modes := range []int{3, 1100} {
		s, err := New(Problem{Space: Space{Modes: []int{modes}}, Time: Time{Step: 1}, U: Coefficients("a*(j == 2)/2", ""), Ut: Coefficients("", "a*(j == 3)/2"),
			Parameters: map[string][]float64{"a": amplitudes}}, Options{})
		if err != nil {
			t.Fatal(err)
		}
		s.Run(t.Context(), func(state State) error {
			if want := amplitudes[state.Member] * math.Sqrt(25.0/2+10.0/2); !(math.Abs(state.Norm-want) <= 1e-15*want) {
				t.Errorf("K = %d: the norm is %v, want %v", modes, state.Norm, want)
			}
			return nil
		})
	}
}

func TestStartWithoutHyperbolicityIsNamed(t *testing.T) {
	for data, want := range map[string]bool{"2*cos(x)": true, "0.5*cos(x)": false} {
		_, warnings := started(t, Problem{Equation: Equation{A: "u"}, Space: Space{Modes: []int{2}}, U: Expression(data)})
		if strings.Contains(warnings, "ill posed") != want {
			t.Errorf("%s: the warnings are %q", data, warnings)
		}
	}
}
