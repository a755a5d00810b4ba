package problem

import (
	"strings"
	"testing"
)

// expectWarning requires one warning that holds want, or none if want is empty.
func expectWarning(t *testing.T, name, want string, edit func(*Problem)) {
	t.Helper()
	got := resolved(t, edit).Warnings()
	if want == "" && len(got) > 0 || want != "" && (len(got) != 1 || !strings.Contains(got[0], want)) {
		t.Errorf("%s: got %q, want %q", name, got, want)
	}
}

func TestCoefficientsInTheMirroredHalf(t *testing.T) {
	for _, c := range []struct {
		dims         int
		source, want string
	}{
		{1, "(j == -3)/2", "at j = -3 is dropped: only the half of the modes with j ≥ 0 counts"},
		{1, "(j == 1) + (j == -3)", "conjugate at j = 3"},
		{1, "exp(-(j + 5)^2)", "j = -5"},
		{1, "(j < 0)", "j ≥ 0"},
		{1, "(j == -n)*randn()", "j = -2"},
		{2, "(jx == 1)*(jy == -1)/2", "jy > 0, or jy = 0 and jx ≥ 0"},
		{2, "(jx == -2)*(jy == 0)", "conjugate at jx = 2, jy = 0"},
		{2, "(jx == 1)*(abs(jy) <= 1)", "jx = 1, jy = -1"},
		{2, "(jx > 0)*exp(-k)", "jx = 1, jy = -1"},
		{3, "(jx == 1)*(jy == 1)*(jz == -1) + (k == 0)", "jz > 0"},

		{1, "(j == 9)/2", "is 0 at every mode"},
		{2, "(k == 1.5)", "is 0 at every mode"},

		{1, "(j == 3)/2", ""},
		{2, "(k == 5)", ""},
		{1, "(j == 3*n)", ""},
		{1, "(abs(j) == 3)/2", ""},
		{1, "(j <= 5)", ""},
		{1, "(j < 5)/(1 + j^2)", ""},
		{1, "(j < 5)*exp(-k/10)*randn()", ""},
		{1, "exp(-j)", ""},
		{1, "1/(1 + j)^4", ""},
		{1, "(j > 0)*j*exp(-k)", ""},
		{2, "(jx == -1)*(jy == 1)/2", ""},
		{2, "(abs(jx) == 1)*(abs(jy) == 1)", ""},
		{2, "(abs(jx) < 3)*(jy < 3)/(1 + k^2)", ""},
		{2, "exp(-(jx - 3)^2 - (jy - 4)^2)", ""},
		{3, "(jx == -1)*(jy == -1)*(jz == 1)", ""},
	} {
		for _, field := range []Field{{Re: c.source}, {Im: c.source}, {Abs: c.source, Phase: "k"}} {
			expectWarning(t, c.source, c.want, func(p *Problem) {
				p.Space.Modes, p.Initial.Ut = []int{8, 8, 8}[:c.dims], field
				p.Parameters = []Parameter{{Name: "n", Law: Listed, Values: []float64{2, 3}}}
			})
		}
	}
}

func TestRandomFieldsWithoutCoordinates(t *testing.T) {
	for source, want := range map[string]string{"0.01*randn()": `ut_hat = { re = "0.01*randn()"`, "1 + rand()": "initial.ut is constant", "randn()*cos(y)": "", "cos(x) + 0.01*randn()": "a random part that is constant",
		"randn() + randn()*cos(x)": "", "cos(x + 2*pi*rand())": "", "randn()*(abs(x - 1) < 1e-3)": "", "2": ""} {
		expectWarning(t, source, want, func(p *Problem) { p.Space.Modes, p.Initial.Ut.Value = []int{4, 4}, source })
	}
}

func TestOneMemberOfARange(t *testing.T) {
	for _, law := range []Law{Linspace, Uniform, Normal} {
		for members, want := range []string{"ensemble.members", "", ""} {
			expectWarning(t, string(law), want, func(p *Problem) {
				p.Ensemble.Members, p.Parameters = members, []Parameter{{Name: "amp", Law: law, Values: []float64{0.1, 0.3}}}
			})
		}
	}
}

func TestParameterNamedLikeAKey(t *testing.T) {
	for g, want := range map[string]string{"-u^3": `set equation.mass = "mass"`, "-mass*u^3": ""} {
		expectWarning(t, g, want, func(p *Problem) {
			p.Equation.G, p.Parameters = g, []Parameter{{Name: "mass", Law: Listed, Values: []float64{1, 2}}}
		})
	}
}
