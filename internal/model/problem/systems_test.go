package problem

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// withFields replaces u by fields with these names, each coupled to the first.
func withFields(names ...string) func(*Problem) {
	return func(p *Problem) {
		p.Equation = Equation{}
		for _, name := range names {
			p.System = append(p.System, Unknown{Name: name, Equation: Equation{G: "-" + names[0]}})
		}
	}
}

func sweep(name string, from, to float64) func(*Problem) {
	return func(p *Problem) {
		p.Parameters, p.Ensemble.Members = append(p.Parameters, Parameter{Name: name, Law: Linspace, Values: []float64{from, to}}), 100
	}
}

func equation(e Equation) func(*Problem) { return func(p *Problem) { p.Equation = e } }
func timing(t Time) func(*Problem)       { return func(p *Problem) { p.Time = t; p.Time.Step = 0.1 } }
func plane(p *Problem)                   { p.Space.Modes = []int{8, 8} }

func edited(edits ...func(*Problem)) Problem {
	return paper(func(p *Problem) {
		for _, edit := range edits {
			edit(p)
		}
	})
}

func TestWhatTheMathematicsRulesOutIsRefusedWithARemedy(t *testing.T) {
	noisy, seventeen := equation(Equation{Noise: "1"}), strings.Fields("a b c d e f g h i l m n o p q r s")
	unsymmetric := timing(Time{End: 1, Method: "custom", C1: new(0.3), B: "1", BBar: "0.5"})
	type edits = []func(*Problem)
	for _, c := range []struct {
		key, says string
		edits     edits
	}{
		{"time.end", "backwards", edits{noisy, timing(Time{Start: 2, End: 1})}},
		{"time.order", "use order 2", edits{noisy, timing(Time{End: 1, Order: 4})}},
		{"time.method", "use strang", edits{noisy, timing(Time{End: 1, Method: "nti"})}},
		{"time.method", "use strang", edits{noisy, timing(Time{End: 1, Method: "bm4"})}},
		{"time.method", "not symmetric", edits{equation(Equation{Damping: "1"}), unsymmetric}},
		{"time.method", "not symmetric", edits{equation(Equation{G: "ut"}), unsymmetric}},
		{"equation.dispersion", "is -1 at k = 0", edits{equation(Equation{Dispersion: "k^2 - 1"})}},
		{"equation.dispersion", "must not be negative", edits{equation(Equation{Dispersion: "k^2 - k^4/4000"})}},
		{"equation.dispersion", "at k = 7.07", edits{equation(Equation{Dispersion: "(k^2 - 50)^2 - 0.5"}), func(p *Problem) { p.Space.Modes = []int{40, 9, 9} }}},
		{"equation.dispersion", "member = 617", edits{equation(Equation{Dispersion: "k^4 - (member == 617)"}), func(p *Problem) { p.Space.Modes, p.Ensemble.Members = []int{7}, 1000 }}},
		{"equation.dispersion", "m2 = -", edits{equation(Equation{Dispersion: "k^2 + m2"}), sweep("m2", 5, -0.01)}},
		{"equation.dispersion", "at k = 0; leave that point out with if", edits{equation(Equation{Dispersion: "1/k"})}},
		{"equation.dispersion", "sign of kx", edits{equation(Equation{Dispersion: "(kx + ky)^2"}), plane}},
		{"equation.dispersion", "excludes speed and mass", edits{equation(Equation{Dispersion: "k", Speed: "2"})}},
		{"equation.dispersion", "as a flux", edits{equation(Equation{Dispersion: "k", A: "u"})}},
		{"equation.damping", "at t = 0; set time.start", edits{equation(Equation{Damping: "2/t"})}},
		{"equation.damping", "set time.start", edits{equation(Equation{Damping: "cos(x)/t"})}},
		{"equation.damping", "not on both", edits{equation(Equation{Damping: "k + x"})}},
		{"equation.damping", `"u" is not available`, edits{equation(Equation{Damping: "u^2"})}},
		{"equation.noise", "set time.start", edits{equation(Equation{Noise: "1/sqrt(t)"})}},
		{"equation.noise", `"x" is not available`, edits{equation(Equation{Noise: "x"})}},
		{"equation.speed", "belongs in a or flux", edits{equation(Equation{Speed: "1 + cos(x)"})}},
		{"equation.speed", "not be negative", edits{equation(Equation{Speed: "-1"})}},
		{"equation.mass", "belongs in g", edits{equation(Equation{MassExpression: "t"})}},
		{"equation.flux", "one expression per axis", edits{equation(Equation{Flux: []string{"u"}}), plane}},
		{"equation.flux", "entry 2", edits{equation(Equation{Flux: []string{"u", "uz"}}), plane}},
		{"space.origin", "beyond the limit", edits{func(p *Problem) { p.Space.Origin = []float64{1e20} }}},
		{"initial.u", "sinc", edits{func(p *Problem) { p.Space.Origin, p.Initial.U.Value = []float64{-math.Pi}, "sin(x)/x" }}},
		{"initial.u", "at the start", edits{func(p *Problem) { p.Initial.U.Value = "1/t" }}},
		{"fields.sin", "is a function", edits{withFields("sin")}},
		{"fields.floor", "is a function", edits{withFields("floor")}},
		{"fields.t", "reserved", edits{withFields("t")}},
		{"fields.norm", "reserved", edits{withFields("norm")}},
		{"fields.phi_t", "cannot end in _t", edits{withFields("phi_t")}},
		{"fields.phi_x", "a derivative of the field phi", edits{withFields("phi", "phi_x")}},
		{"fields.phi_mean", "collides", edits{withFields("phi", "phi_mean")}},
		{"fields.phi", "letter case", edits{withFields("phi", "Phi")}},
		{"fields.a b", "not a valid name", edits{withFields("a b")}},
		{"fields", "limit of 16", edits{withFields(seventeen...)}},
		{"parameters.phi_y", "belongs to the field phi", edits{withFields("phi"), sweep("phi_y", 0, 1)}},
		{"parameters.phi_max", "collides", edits{withFields("phi"), sweep("phi_max", 0, 1)}},
		{"equation", "only kappa", edits{withFields("phi"), equation(Equation{G: "1"})}},
	} {
		_, err := Resolve(edited(c.edits...))
		if fault, ok := errors.AsType[*KeyError](err); !ok || fault.Key != c.key || !strings.Contains(err.Error(), c.says) {
			t.Errorf("got %v, want %s: … %s", err, c.key, c.says)
		}
	}
	if _, err := Resolve(edited(withFields(seventeen[:16]...))); err != nil {
		t.Error(err)
	}
}

func TestResonanceKnowsSpeedFluxAndDispersion(t *testing.T) {
	system := func(p *Problem) {
		p.Equation, p.System = Equation{}, []Unknown{
			{Name: "fast", Equation: Equation{Speed: "8"}},
			{Name: "faster", Equation: Equation{Speed: "99", G: "slow"}},
			{Name: "slow", Equation: Equation{Flux: []string{"fast_x*faster"}}},
		}
	}
	for fastest, edit := range map[float64]func(*Problem){
		32:                        equation(Equation{A: "u", Speed: "0.5"}),
		3 * 64:                    func(p *Problem) { sweep("c", 1, 3)(p); p.Equation = Equation{A: "ux", Speed: "c"} },
		64:                        equation(Equation{Flux: []string{"ux^3"}}),
		64 * math.Sqrt(1+64*64):   equation(Equation{Flux: []string{"u^2"}, Dispersion: "k^2 + k^4"}),
		8 * 64:                    system,
		0 /* no a and no flux */ : equation(Equation{G: "ux^2", Speed: "99"}),
	} {
		r := resolved(t, edit)
		if got := safeXi / r.StableStep(); math.Abs(got-fastest) > 1e-9*fastest || (len(r.Resonance()) > 0) != (fastest/64 > safeXi+1e-9) {
			t.Errorf("%+v: the stable step is for Ω = %v, not %v; the warnings are %q", r.Equation, got, fastest, r.Resonance())
		}
	}
}

func TestTheDefaultGridCoversEveryFieldAndTerm(t *testing.T) {
	for degree, equations := range map[int][]Equation{
		1: {{G: "t*v_t"}, {Flux: []string{"w"}}},
		2: {{G: "cos(x)*v"}, {G: "sin(w)*v^9"}},
		3: {{A: "w*w_x"}, {G: "x"}},
		4: {{G: "sin(v)"}, {Flux: []string{"v^2*w_t^2"}}},
	} {
		r := resolved(t, func(p *Problem) {
			p.Equation, p.System = Equation{}, []Unknown{{Name: "w", Equation: equations[0]}, {Name: "v", Equation: equations[1]}}
			p.Space.Scheme = Padded
		})
		if want := FastLength((degree+1)*64 + 1); r.Space.Points[0] != want {
			t.Errorf("%+v takes %v points, not %d", equations, r.Space.Points, want)
		}
	}
}

func TestParametersHideTheTimeAndTheWaveVector(t *testing.T) {
	r := resolved(t, func(p *Problem) {
		p.Equation, p.Initial.U.Value = Equation{G: "t*u", Damping: "kx"}, "t"
		p.Parameters = []Parameter{{Name: "t", Law: Listed, Values: []float64{2, 3}}, {Name: "kx", Law: Fixed, Values: []float64{5}}}
	})
	f := r.Fields[0]
	if got := fmt.Sprint(f.G, f.Damping, f.U.Value); got != "t*u 5 t" || r.UsesClock() {
		t.Errorf("g, the damping and u are %s", got)
	}
	if !slices.ContainsFunc(r.Notes(), func(note string) bool { return strings.Contains(note, "not the time") }) {
		t.Errorf("the notes are %q", r.Notes())
	}
}
