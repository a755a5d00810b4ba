package expr

import (
	"math"
	"slices"
	"strings"
	"testing"
)

var testScope = Scope{
	Variables: []string{"u", "ux", "w", "kappa", "amp"},
	Constants: map[string]float64{"zero": 0, "half": 0.5},
	Draws:     true,
}

func mustParse(t testing.TB, source string) *Expr {
	t.Helper()
	e, err := Parse(source, testScope)
	if err != nil {
		t.Fatalf("%s: %v", source, err)
	}
	return e
}

func TestGrammar(t *testing.T) {
	for source, want := range map[string]float64{
		"1+2*3": 7, "(1+2)*3": 9, "8-3-2": 3, "8/4/2": 1, "1/64": 0.015625, "49/49": 1,
		"2^3^2": 512, "2**3**2": 512, "-2^2": -4, "(-2)^2": 4, "2^-2": 0.25, "2^-1*3": 1.5, "2^-2^2": 0.0625,
		"2*-3": -6, "--2": 2, "+2 - +3": -1, "-2*3+1": -5, "10^22": 1e22, "10^-3": 0.001, "9^0.5": 3,
		".5": 0.5, "5.": 5, "1e3": 1000, "1.5E-1": 0.15, "007": 7, " 1\t+\r\n1\u00a0": 2, "2*pi": 2 * math.Pi,
		"1<2": 1, "2<2": 0, "2<=2": 1, "3>2": 1, "2>=3": 0, "2==2": 1, "2!=2": 0, "1+1<1+2": 1, "(1<2)<2": 1,
		"min(3,1,2)": 1, "max(3, 1)": 3, "abs(-2)": 2, "sqrt(16)": 4, "sinc(0)": 1, "sech (0)": 1,
	} {
		if got, err := Constant(source); err != nil || got != want {
			t.Errorf("%q = %v, %v; want %v", source, got, err, want)
		}
	}
}

func TestErrorsNamePlaceAndCause(t *testing.T) {
	for source, want := range map[string]string{
		" ":           "the expression is empty",
		"u +":         `column 4: expected a number, a name or "(", but found the end`,
		"u * * u":     `column 5: expected a number, a name or "(", but found "*"`,
		"2u":          `column 2: missing operator between "2" and "u"`,
		"(u)(u)":      "column 4: missing operator",
		"u + (u*(1)":  `column 5: this "(" is never closed`,
		"sin(u":       `column 4: this "(" is never closed`,
		"u)":          `column 2: this ")" closes nothing`,
		"0,5":         "column 2: a comma only separates arguments",
		"1e999":       "column 1: the number 1e999 is too large",
		"0 < u < 1":   "column 7: comparisons do not chain",
		"u = 1":       "column 3: unexpected character '='; compare with ==",
		"\u00a0u − 1": "column 4: unexpected character '−'; write -",
		"np.sin(u)":   "column 3: unexpected character '.'",
		"kapa*u":      `column 1: unknown name "kapa"; did you mean "kappa"?`,
		"velocity":    "this expression may use u, ux, w, kappa, amp, half, zero",
		"u + u_t":     `column 5: "u_t" is not available here`,
		"e^u":         "write exp(1)",
		"u*uxx":       "equation.a is the factor",
		"u_yy":        "equation.a is the factor",
		"lap(u)":      "equation.a is the factor",
		"u*Δu":        "equation.a is the factor",
		"uxxxx":       "first derivatives only",
		"u_xt":        "first derivatives only",
		"utt":         "the left side",
		"1d-3":        "as in 1e-3",
		"u*2.5D0":     "column 3: write the exponent with e, as in 2.5e0",
		"1_000":       "without separators",
		"1.0_dp":      "without _dp",
		"1j*u":        "expressions are real",
		"u % 2":       "write mod(x, y)",
		"ln(u)":       "write log(x)",
		"Sin(u)":      `unknown function "Sin"; did you mean "sin"?`,
		"gamma(u)":    "the functions are sin, cos,",
		"amp(1 + u)":  `"amp" is not a function`,
		"sin u":       `"sin" is a function`,
		"rand":        "write rand()",
		"sin(u, u)":   "sin takes one argument, not 2",
		"sin()":       "sin takes one argument, not 0",
		"min(u)":      "min takes two or more arguments, not 1",
		"min(u,)":     "column 7: expected a number",
		"randn(2)":    "randn() takes no arguments",
	} {
		if _, err := Parse(source, testScope); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", source, err, want)
		}
	}
	for source, want := range map[string]string{
		"1/0": "not a finite number", "log(-1)": "not a finite number",
		"x": "must be a constant", "rand()": "for initial data only",
	} {
		if _, err := Constant(source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", source, err, want)
		}
	}
}

func TestLimits(t *testing.T) {
	for _, brackets := range [][2]string{{"(", ")"}, {"sin(", ")"}, {"-", ""}, {"u^", ""}} {
		nest := func(n int) string { return strings.Repeat(brackets[0], n) + "u" + strings.Repeat(brackets[1], n) }
		mustParse(t, nest(maxNesting))
		if _, err := Parse(nest(maxNesting+1), testScope); err == nil || !strings.Contains(err.Error(), "nested more than") {
			t.Errorf("too many %q: got %v", brackets[0], err)
		}
	}
	longest := strings.Repeat("u+", maxLength/2-1) + "ux"
	if got := mustParse(t, longest).Eval(map[string]float64{"u": 1, "ux": 1}); got != maxLength/2 {
		t.Errorf("the longest sum is %v", got)
	}
	if _, err := Parse(longest+" ", testScope); err == nil || !strings.Contains(err.Error(), "the limit is") {
		t.Errorf("too long: got %v", err)
	}
}

func TestReservedNames(t *testing.T) {
	for name, want := range map[string]bool{
		"amp": false, "e": false, "": false, "sin": true, "randn": true, "pi": true, "u_x": true, "member": true,
	} {
		if Reserved(name) != want {
			t.Errorf("%q: want reserved to be %v", name, want)
		}
	}
}

func TestDrawsKeepTheirSourceOrder(t *testing.T) {
	draws := mustParse(t, "(rand() > randn()) + zero*rand() + (rand() - rand())").Draws()
	want := []Draw{{0, false, "rand#0"}, {1, true, "randn#1"}, {3, false, "rand#3"}, {4, false, "rand#4"}}
	if !slices.Equal(draws, want) {
		t.Errorf("got %v, want %v", draws, want)
	}
}

func TestHintsForTheDerivativesOfNamedFields(t *testing.T) {
	for source, want := range map[string]string{"phix": "write phi_x", "phi_xx": "fields.phi.a", "phi_tt": "the left side"} {
		if _, err := Parse(source, Scope{Variables: []string{"phi", "phi_t", "phi_x"}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", source, err, want)
		}
	}
}
