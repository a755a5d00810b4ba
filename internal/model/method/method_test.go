package method

import (
	"math"
	"testing"

	"github.com/qwave/qwave/internal/model/expr"
)

func named(t *testing.T, name string) Method {
	t.Helper()
	c, _ := DefaultC(name)
	m, err := Named(name, c)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func oneStage(t *testing.T, c1 float64, b, bbar string) Method {
	t.Helper()
	parse := func(source string) *expr.Expr {
		e, err := expr.Parse(source, expr.Scope{Variables: []string{"xi"}})
		if err != nil {
			t.Fatal(err)
		}
		return e
	}
	return Method{Name: Custom, OneStage: &OneStage{C1: c1, B: parse(b), BBar: parse(bbar)}}
}

// Order 2 needs every filter to be 1 + O(ξ²).
func TestEveryNamedMethodIsConsistent(t *testing.T) {
	for _, name := range Names() {
		m := named(t, name)
		if len(m.Rotations) != len(m.Kicks)+1 || !m.Symmetric() {
			t.Errorf("%s: %+v", name, m)
		}
		for _, filter := range []*expr.Expr{m.Filter, m.Inner} {
			const xi = 1e-4
			if filter != nil && (At(filter, 0) != 1 || math.Abs(At(filter, xi)-1) > 10*xi*xi) {
				t.Errorf("%s: %v is not 1 + O(xi²)", name, filter)
			}
		}
	}
}

// At ξ = π/3 the sines of ξ/2, ξ and 2ξ are 1/2, √3/2 and √3/2.
func TestFiltersAtAThirdOfPi(t *testing.T) {
	const xi = math.Pi / 3
	half, whole, double := 1/xi, math.Sqrt(3)/2/xi, math.Sqrt(3)/4/xi
	for name, want := range map[string]struct{ filter, inner float64 }{
		"ti1":             {filter: half * half},
		"ti2":             {filter: whole},
		"ti3":             {filter: whole * half},
		"nti":             {whole * double, double},
		"impulse":         {1, 1},
		"hairer-lubich":   {whole, 1},
		"grimm-hochbruck": {whole * whole, whole},
	} {
		m := named(t, name)
		const tolerance = 8 * 0x1p-52
		if math.Abs(At(m.Filter, xi)-want.filter) > tolerance || m.Inner != nil && math.Abs(At(m.Inner, xi)-want.inner) > tolerance {
			t.Errorf("%s has the filters %v and %v", name, m.Filter, m.Inner)
		}
		if resonant := name == "ti1" || name == "impulse"; m.Resonant() != resonant {
			t.Errorf("%s: Resonant() = %v", name, !resonant)
		}
	}
}

func TestCustomMethods(t *testing.T) {
	for _, c := range []struct {
		about, b, bbar      string
		c1                  float64
		symmetric, resonant bool
	}{
		{"ti1", "sinc(xi/2)^2*cos(xi/2)", "sinc(xi/2)^3/2", 0.5, true, true},
		{"ti1 with cancellation", "2*(1-cos(xi))/xi^2*cos(xi/2)", "(1-cos(xi))/xi^2*sinc(xi/2)", 0.5, true, true},
		{"ti2", "sinc(xi)*cos(xi/2)", "sinc(xi)*sinc(xi/2)/2", 0.5, true, false},
		{"ti2 off centre", "sinc(xi)*cos(xi/2)", "sinc(xi)*sinc(xi/2)/2", 0.4, false, false},
		{"ti2 perturbed", "sinc(xi)*cos(xi/2)*(1+1e-8)", "sinc(xi)*sinc(xi/2)/2", 0.5, false, false},
		{"constant weights", "1", "1/2", 0.5, false, true},
		{"not a number", "sqrt(-xi)", "sqrt(-xi)", 0.5, false, true},
	} {
		m := oneStage(t, c.c1, c.b, c.bbar)
		if m.Symmetric() != c.symmetric || m.Resonant() != c.resonant {
			t.Errorf("%s: symmetric %v, resonant %v", c.about, m.Symmetric(), m.Resonant())
		}
	}
}

// A symmetric composition has order 4 if its sizes sum to 1 and their cubes to 0.
func TestSubstepsMeetTheOrderConditions(t *testing.T) {
	var sum, cubes float64
	for _, s := range Substeps(4) {
		sum, cubes = sum+s, cubes+s*s*s
	}
	if math.Abs(sum-1) > 2*0x1p-52 || math.Abs(cubes) > 2*0x1p-52 {
		t.Errorf("sum %v, sum of cubes %v", sum, cubes)
	}
	if got := Substeps(2); len(got) != 1 || got[0] != 1 {
		t.Errorf("Substeps(2) = %v", got)
	}
}

func TestEvaluationsAndOrders(t *testing.T) {
	for name, want := range map[string]struct{ alone, composed, order, damped int }{
		"ti1": {1, 5, 2, 2}, "impulse": {1, 5, 2, 2}, "nti": {1, 7, 2, 2}, "strang": {1, 5, 2, 2},
		"saba2": {2, 10, 2, 2}, "bm4": {6, 30, 4, 4}, "bm6": {11, 55, 6, 4}, "aba1064": {8, 40, 4, 4},
	} {
		m := named(t, name)
		if m.Evaluations(2) != want.alone || m.Evaluations(4) != want.composed || m.Order(false) != want.order || m.Order(true) != want.damped {
			t.Errorf("%s: %d and %d evaluations, orders %d and %d; want %v", name, m.Evaluations(2), m.Evaluations(4), m.Order(false), m.Order(true), want)
		}
	}
}
