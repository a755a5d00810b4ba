package problem

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// paper returns the published test problem's equation, after an edit.
func paper(edit func(*Problem)) Problem {
	p := Problem{
		Equation: Equation{A: "u", G: "ux^2 + kappa*u^3", Kappa: "0.01", Mass: 1},
		Space:    Space{Modes: []int{64}},
		Time:     Time{Step: 1.0 / 64, End: 1},
	}
	edit(&p)
	return p
}

func resolved(t *testing.T, edit func(*Problem)) *Resolved {
	t.Helper()
	r, err := Resolve(paper(edit))
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestDefaultsAreFilledInAndStable(t *testing.T) {
	edit := func(p *Problem) {
		p.Equation = Equation{}
		p.Space = Space{Modes: []int{4, 5}, Scheme: "PADDED"}
		p.Time.Method = "Nti"
		p.Output.Fields = []string{"u_hat", "u", "u"}
	}
	r := resolved(t, edit)
	want := Problem{
		Equation: Equation{A: "0", G: "0", Kappa: "1"},
		Space:    Space{Modes: []int{4, 5}, Length: []float64{2 * math.Pi, 2 * math.Pi}, Origin: []float64{0, 0}, Scheme: Padded, Points: []int{10, 12}},
		Time:     Time{Method: "nti", Order: 2, Precision: Float64, Step: 1.0 / 64, End: 1, C: new(2.0)},
		Ensemble: Ensemble{Members: 1, Repeats: 1},
		Output:   Output{Fields: []string{"u", "u_hat"}, Points: []int{9, 11}},
	}
	if !reflect.DeepEqual(r.Problem, want) || !reflect.DeepEqual(r.Stated, paper(edit)) {
		t.Errorf("resolved %+v\nfrom %+v", r.Problem, r.Stated)
	}
	if again, err := Resolve(r.Problem); err != nil || !reflect.DeepEqual(again.Problem, want) {
		t.Errorf("resolving again gave %+v, %v", again, err)
	}
}

func TestKappaAndFixedParametersAreSubstituted(t *testing.T) {
	r := resolved(t, func(p *Problem) {
		p.Equation.Kappa = "scale*eps + member"
		p.Parameters = []Parameter{{Name: "scale", Law: Fixed, Values: []float64{3}}, {Name: "eps", Law: Listed, Values: []float64{1, 2}}}
	})
	if got := r.Fields[0].G.Eval(map[string]float64{"u": 2, "ux": 5, "eps": 2, "member": 1}); got != 25+7*8 {
		t.Errorf("g = %v gives %v", r.Fields[0].G, got)
	}
	if len(r.Varying) != 1 || r.Varying[0].Name != "eps" || r.Ensemble.Members != 2 {
		t.Errorf("%d members with %v", r.Ensemble.Members, r.Varying)
	}
}

func TestFastLengthAgainstTrialDivision(t *testing.T) {
	isFast := func(n int) bool {
		rest := n
		for _, p := range []int{2, 3, 5} {
			for rest%p == 0 {
				rest /= p
			}
		}
		return rest == 1 && n%2 == 0
	}
	for n, want := 1, 1; n < 20000; n++ {
		for want < n || !isFast(want) {
			want++
		}
		if got := FastLength(n); got != want {
			t.Fatalf("FastLength(%d) = %d, want %d", n, got, want)
		}
	}
}

// These sizes are part of what a job means, and must never change.
func TestDefaultGrids(t *testing.T) {
	for _, c := range []struct {
		a, g   string
		points int
	}{
		{"0", "0", 144}, {"1", "u", 144}, {"u", "ux^2", 200}, {"0", "u*ux^2", 270},
		{"u^3", "u", 324}, {"0", "sin(u) + u^5", 200}, {"1/(1+u)", "0", 200}, {"0", "sin(member)*u^3", 270},
	} {
		r := resolved(t, func(p *Problem) { p.Equation.A, p.Equation.G, p.Space.Scheme = c.a, c.g, Padded })
		if !slices.Equal(r.Space.Points, []int{c.points}) || !slices.Equal(r.FineGrid(), []int{270}) {
			t.Errorf("a = %s, g = %s: %v points, fine grid %v", c.a, c.g, r.Space.Points, r.FineGrid())
		}
	}
}

// The faults of job files are tested with their messages in package job.
// These are the ones that only a program can make.
func TestFaultsNameTheirKey(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for i, c := range []struct {
		key  string
		edit func(*Problem)
	}{
		{"space.modes", func(p *Problem) { *p = Problem{} }},
		{"space.modes", func(p *Problem) { p.Space.Modes = []int{math.MinInt} }},
		{"space.length", func(p *Problem) { p.Space.Length = []float64{nan} }},
		{"equation.mass", func(p *Problem) { p.Equation.Mass = nan }},
		{"time.step", func(p *Problem) { p.Time.Step = nan }},
		{"time.end", func(p *Problem) { p.Time.End = -inf }},
		{"time.order", func(p *Problem) { p.Time.Order = -2 }},
		{"time.c", func(p *Problem) { p.Time.Method, p.Time.C = "nti", &nan }},
		{"time.c1", func(p *Problem) { p.Time = Time{Method: "custom", Step: 1, C1: &nan, B: "1", BBar: "1"} }},
		{"ensemble.members", func(p *Problem) { p.Ensemble.Members = -1 }},
		{"output.every", func(p *Problem) { p.Output.Every = nan }},
		{"output.every", func(p *Problem) { p.Output.Every = -1 }},
		{"output.points", func(p *Problem) { p.Output.Points = []int{0} }},
		{"output.integrals.e", func(p *Problem) { p.Output.Integrals = []Integral{{"e", ""}} }},
		{"output.integrals.e", func(p *Problem) { p.Output.Integrals = []Integral{{"e", "u"}, {"e", "u"}} }},
		{"output.integrals", func(p *Problem) { p.Output.Integrals = make([]Integral, maxIntegrals+1) }},
		{"parameters", func(p *Problem) { p.Parameters = make([]Parameter, maxParameters+1) }},
		{"parameters.w", func(p *Problem) { p.Parameters = []Parameter{{Name: "w"}} }},
		{"parameters.w", func(p *Problem) { p.Parameters = []Parameter{{Name: "w", Law: Fixed, Values: nil}} }},
		{"parameters.w", func(p *Problem) { p.Parameters = []Parameter{{Name: "w", Law: Listed, Values: []float64{1, inf}}} }},
		{"parameters.w", func(p *Problem) {
			p.Parameters = slices.Repeat([]Parameter{{Name: "w", Law: Fixed, Values: []float64{1}}}, 2)
		}},
	} {
		_, err := Resolve(paper(c.edit))
		if fault, ok := errors.AsType[*KeyError](err); !ok || fault.Key != c.key {
			t.Errorf("case %d: got %v, want a fault in %s", i, err, c.key)
		}
	}
}

func TestResonanceWarning(t *testing.T) {
	for about, c := range map[string]struct {
		edit   func(*Problem)
		remedy string // empty where there must be no warning
	}{
		"ti1":          {func(p *Problem) {}, "ti3 or nti"},
		"backwards":    {func(p *Problem) { p.Time.End = -1 }, "a step under 0.00585"},
		"impulse":      {func(p *Problem) { p.Time.Method = "impulse" }, "ti3 or nti"},
		"two axes":     {func(p *Problem) { p.Space.Modes = []int{300, 300} }, "a step under 0.00707"},
		"order 4":      {func(p *Problem) { p.Time.Method, p.Time.Order = "ti3", 4 }, "order 2 with"},
		"ti3":          {func(p *Problem) { p.Time.Method = "ti3" }, ""},
		"nti":          {func(p *Problem) { p.Time.Method = "nti" }, ""},
		"fewer modes":  {func(p *Problem) { p.Space.Modes = []int{256} }, ""},
		"longer box":   {func(p *Problem) { p.Space.Length = []float64{13} }, ""},
		"advised step": {func(p *Problem) { p.Time.Step, p.Time.End = 0.00585, 0.585 }, ""},
		"semilinear":   {func(p *Problem) { p.Equation.A = "" }, ""},
		"linear":       {func(p *Problem) { p.Equation.Kappa = "0" }, ""},
		"no steps":     {func(p *Problem) { p.Time.End = 0 }, ""},
	} {
		got := strings.Join(resolved(t, func(p *Problem) {
			p.Space.Modes, p.Time.Step = []int{512}, 0x1p-7
			c.edit(p)
		}).Warnings(), "\n")
		if (got == "") != (c.remedy == "") || !strings.Contains(got, c.remedy) {
			t.Errorf("%s: %q", about, got)
		}
	}
}

func TestNotesNameTheStepsTaken(t *testing.T) {
	for _, c := range []struct {
		step, end, every float64
		want             []string
	}{
		{0.1, 1, 0.2, nil},
		{0.3, 1, 0, []string{"4 steps of 0.25"}},
		{0.3, 1, 0.5, []string{"2 steps of 0.25"}},
		{0.25, 0.7, 0.5, []string{"last interval, which takes one step of 0.2"}},
		{0.3, 0.7, 0.5, []string{"2 steps of 0.25", "one step of 0.2"}},
	} {
		notes := resolved(t, func(p *Problem) { p.Time.Step, p.Time.End, p.Output.Every = c.step, c.end, c.every }).Notes()
		if !slices.EqualFunc(notes, c.want, strings.Contains) {
			t.Errorf("step %v, end %v, every %v: %q", c.step, c.end, c.every, notes)
		}
	}
}
