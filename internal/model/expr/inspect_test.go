package expr

import "testing"

func TestSimplify(t *testing.T) {
	for source, want := range map[string]string{
		"u_x + 0": "ux", "0 - u": "-u", "1*u/1": "u", "u^1": "u", "u^0": "1", "u*u": "u^2", "u/4": "0.25*u",
		"-(-u)": "u", "u + -w": "u - w", "-u + w": "w - u", "(-u)*(-w)": "u*w", "cos(-u)": "cos(u)",
		"zero*ux^2 + u": "u", "u*w - w*u": "0", "2*half*u": "u", "min(u, u)": "u", "u > w": "w < u",
		"u^-2": "1/u^2", "u^half": "sqrt(u)", "u + w*-2": "u - 2*w", "rand() - rand()": "rand() - rand()",
		"if(half, u, log(u))": "u", "if(u > 0, w, w)": "w", "if(u > 0, 1, -2)": "if(0 < u, 1, -2)",
		// These would hide a pole or a domain error, or change a rounding.
		"0*log(u)": "0*log(u)", "0*(1/u)": "0*(1/u)", "sqrt(u) - sqrt(u)": "sqrt(u) - sqrt(u)", "u/u": "u/u",
		"sqrt(u)^2": "sqrt(u)^2", "u/3": "u/3", "u + 1e+20 - 1e+20": "u + 1e+20 - 1e+20",
		// Parentheses are printed only where they matter.
		"(u - (w - 1))": "u - (w - 1)", "(u^w)^2": "(u^w)^2", "(-u)^w": "(-u)^w", "(-2)^u": "(-2)^u", "-(u + w)": "-(u + w)",
	} {
		if got := mustParse(t, source).String(); got != want {
			t.Errorf("%s became %s, want %s", source, got, want)
		}
	}
}

func TestDegree(t *testing.T) {
	const none = -1
	for source, want := range map[string]int{
		"3": 0, "sin(amp)": 0, "-u": 1, "u/amp": 1, "ux^2 + kappa*u^3": 3, "(u*ux + 1)^2*exp(amp)": 4, "u^1e300": maxDegree,
		"1/u": none, "u^-1": none, "u^2.5": none, "u^amp": none, "2^u": none, "abs(u)": none, "u > 0": none, "sin(u)*u": none,
		"if(w > 0, u^3, u)": 3, "if(u > 0, u, 0)": none,
	} {
		if got, ok := mustParse(t, source).Degree("u", "ux"); ok != (want != none) || ok && got != want {
			t.Errorf("%s has degree %d, %v; want %d", source, got, ok, want)
		}
	}
}

func TestAffine(t *testing.T) {
	for source, want := range map[string][2]string{
		"u": {"0", "1"}, "amp": {"amp", "0"}, "1 - u": {"1", "-1"}, "-(u + 2)": {"-2", "-1"}, "u/amp": {"0", "1/amp"},
		"amp*(u + 2) + u*w": {"2*amp", "amp + w"}, "log(amp)*u + 1": {"1", "log(amp)"},
		"if(w, 2*u, 3)": {"if(w, 0, 3)", "if(w, 2, 0)"},
	} {
		offset, slope, ok := mustParse(t, source).Affine("u")
		if !ok || offset.String() != want[0] || slope.String() != want[1] {
			t.Errorf("%s = %v + (%v)*u, %v; want %v", source, offset, slope, ok, want)
		}
	}
	for _, source := range []string{"u^2", "u*(u + 1)", "1/u", "sin(u)"} {
		if _, _, ok := mustParse(t, source).Affine("u"); ok {
			t.Errorf("%s is not affine", source)
		}
	}
}

func TestSubstitute(t *testing.T) {
	e := mustParse(t, "u - w + kappa*ux^2").Substitute(map[string]*Expr{
		"u": Variable("w"), "w": Apply("/", Apply("sin", Variable("u")), Number(3)), "kappa": Number(0),
	})
	if e.String() != "w - sin(u)/3" || !e.Uses("u") || e.Uses("ux") {
		t.Errorf("got %v", e)
	}
}
