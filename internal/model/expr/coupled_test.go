package expr

import (
	"math"
	"testing"
)

func TestCoupledCubicsAreOnePassHoweverTheyAreWritten(t *testing.T) {
	for source, want := range map[string]string{
		"-u^3 - 2*u*w^2": "CoupledCubeOfAB", "-w*(u^2 + w^2)/amp": "CoupledCubicOfBA", "(1 - u*u - amp*w^2)*u": "CoupledCubicOfAB",
		"-amp*u^2*w": "CoupledCubicOfBA", "u*(3*u^2 + (2*w)^2)": "CoupledCubeOfAB",
		"u*w^2 + 1e-30*u*w^2": "", "u^3 + u*w^2 + w": "", "(u + w)^3 + u": "", "u*w^2*sin(u)": "",
	} {
		checkShape(t, source, want, []string{"u", "w"}, func(e *Expr) (scale, rest *Expr) { return e.WithoutCoupledScale("u", "w") })
	}
}

func TestPhi1(t *testing.T) {
	for size := 1e-300; size < 700; size *= 1.1 {
		for _, z := range []float64{size, -size, -1e6 * size} {
			if got, want := Phi1(Variable("z")).Eval(map[string]float64{"z": z}), math.Expm1(z)/z; !(math.Abs(got-want) <= 4*0x1p-52*want) {
				t.Fatalf("φ₁(%v) = %v, not %v", z, got, want)
			}
		}
	}
	if !Phi1(Number(0)).is(1) {
		t.Error("φ₁(0) is not 1")
	}
}

func TestHoistTakesTheLargestFixedParts(t *testing.T) {
	scope := Scope{Variables: []string{"u", "x", "t", "amp"}}
	for source, want := range map[string][]string{
		"u*exp(amp*cos(x)) + t":      {"u*p + t", "exp(amp*cos(x))"},
		"sin(x - t)*u + sin(t)":      {"sin(p - t)*u + sin(t)", "x"},
		"if(u > 0, cos(x), amp) + u": {"if(0 < u, p, amp) + u", "cos(x)"},
	} {
		e, _ := Parse(source, scope)
		rest, parts := Hoist([]*Expr{e}, []string{"x"}, []string{"u", "t"}, func(int) string { return "p" })
		if len(parts) != 1 || rest[0].String() != want[0] || parts[0].String() != want[1] {
			t.Errorf("%s becomes %v with %v", source, rest, parts)
		}
	}
}
