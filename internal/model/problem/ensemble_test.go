package problem

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
)

func listed(name string, values ...float64) Parameter {
	return Parameter{Name: name, Law: Listed, Values: values}
}

func spaced(name string, law Law, values ...float64) Parameter {
	return Parameter{Name: name, Law: law, Values: values}
}

func derived(name, source string) Parameter {
	return Parameter{Name: name, Law: Derived, Source: source}
}

func study(e Ensemble, parameters ...Parameter) func(*Problem) {
	return func(p *Problem) { p.Ensemble, p.Parameters = e, parameters }
}

func gridOf(repeats int, names ...string) Ensemble { return Ensemble{Grid: names, Repeats: repeats} }

func TestAGridRunsThroughEveryCombination(t *testing.T) {
	r := resolved(t, study(gridOf(2, "v", "c"), listed("c", 7, 5, 6), spaced("v", Linspace, 1, 2, 5), spaced("along", Linspace, 0, 29)))
	member := 0
	for _, v := range []float64{1, 1.25, 1.5, 1.75, 2} {
		for _, c := range []float64{7, 5, 6} {
			for repeat := range 2 {
				for name, want := range map[string]float64{"v": v, "c": c, "repeat": float64(repeat), "along": float64(member)} {
					if got := named(r.Varying, name).At(member); got != want {
						t.Errorf("member %d has %s = %v, want %v", member, name, got, want)
					}
				}
				member++
			}
		}
	}
	if again, err := Resolve(r.Problem); err != nil || again.Ensemble.Members != member {
		t.Errorf("resolving again: %v", err)
	}
}

func TestAHugeGridTakesNoMemory(t *testing.T) {
	allocations := func(count float64) float64 {
		edit := study(gridOf(1, "p", "q"), spaced("p", Linspace, 0, 1, count), spaced("q", Geomspace, 1, 2, count))
		return testing.AllocsPerRun(3, func() {
			if r := resolved(t, edit); r.Ensemble.Members != int(count*count) || r.Varying[1].At(r.Ensemble.Members-1) != 2 {
				t.Errorf("%d members", r.Ensemble.Members)
			}
		})
	}
	if small, huge := allocations(10), allocations(1e4); huge > small+20 {
		t.Errorf("%v allocations for 100 members, and %v for 1e8", small, huge)
	}
}

func TestGeomspace(t *testing.T) {
	values := func(v ...float64) (all []float64) {
		r := resolved(t, study(Ensemble{}, spaced("p", Geomspace, v...)))
		for member := range r.Ensemble.Members {
			all = append(all, r.Varying[0].At(member))
		}
		return all
	}
	if got := values(1e-6, 1e3, 10); !slices.Equal(got, []float64{1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 1, 10, 100, 1000}) {
		t.Errorf("decades: %v", got)
	}
	for i, v := range values(-3, -1e-4, 1000) {
		if want := -3 * math.Pow(1e-4/3, float64(i)/999); math.Abs(v/want-1) > 2e-14 {
			t.Errorf("entry %d is %v, want %v", i, v, want)
		}
	}
}

func TestDerivedParametersFollowWhatTheyUse(t *testing.T) {
	r := resolved(t, func(p *Problem) {
		study(Ensemble{}, derived("a", "b*w + kappa"), derived("b", "v + member"), listed("v", 1, 2),
			derived("w", "2*two"), Parameter{Name: "two", Law: Fixed, Values: []float64{2}})(p)
		p.Equation.Kappa = "10*b"
	})
	values := map[string]float64{"member": 1, "v": 2}
	for _, p := range r.Varying[1:] {
		values[p.Name] = p.Formula().Eval(values)
	}
	if len(values) != 4 || values["b"] != 3 || values["a"] != 3*4+30 {
		t.Errorf("the varying parameters are %v", values)
	}
}

func checkKeyError(t *testing.T, err error, key, words string) {
	t.Helper()
	if fault, ok := errors.AsType[*KeyError](err); !ok || fault.Key != key || !strings.Contains(err.Error(), words) {
		t.Errorf("want %s: …%s…, got %v", key, words, err)
	}
}

func TestFaultsOfAStudy(t *testing.T) {
	v, w, none := listed("v", 1, 2, 3), listed("w", 1, 2), Ensemble{}
	output := func(o Output) func(*Problem) { return func(p *Problem) { p.Output = o } }
	for _, c := range []struct {
		edit       func(*Problem)
		key, words string
	}{
		{study(none, derived("a", "b"), derived("b", "c + 1"), derived("c", "b")), "parameters.b", "b → c → b"},
		{study(none, derived("a", "a")), "parameters.a", "a → a"},
		{func(p *Problem) { p.Parameters, p.Equation.Kappa = []Parameter{derived("a", "kappa")}, "a" }, "parameters.a", "a → kappa → a"},
		{study(none, derived("a", "2*speeed"), listed("speed", 1)), "parameters.a", `did you mean "speed"`},
		{study(none, derived("a", "1/(kappa - 0.01)")), "parameters.a", "must be finite"},
		{study(gridOf(1, "speeed"), listed("speed", 1)), gridKey, `did you mean "speed"`},
		{study(gridOf(1, "v", "v"), v), gridKey, "twice"},
		{study(gridOf(1, "a"), v, derived("a", "v")), gridKey, "derived"},
		{study(gridOf(1, "a"), spaced("a", Uniform, 0, 1)), gridKey, "at random"},
		{study(gridOf(1, "a"), spaced("a", Linspace, 0, 1)), "parameters.a", "needs a count"},
		{study(gridOf(1, "a"), spaced("a", Linspace, 1, 1, 3)), "parameters.a", "twice"},
		{study(gridOf(1, "a"), listed("a", 1, 2, 1)), "parameters.a", "twice"},
		{study(gridOf(1e9, "a"), spaced("a", Linspace, 0, 1, 1e10)), gridKey, "beyond the limit"},
		{study(gridOf(2, "v"), v, listed("repeat", 1)), "parameters.repeat", "choose another"},
		{study(gridOf(2, "v"), v, w), "parameters.w", "(3 of v × 2 repeats) gives 6"},
		{study(gridOf(2), v), "parameters.v", "name the parameters in ensemble.grid"},
		{study(Ensemble{Members: 5, Grid: []string{"v", "w"}}, v, w), "ensemble.members", "gives 6"},
		{study(none, v, spaced("z1", Geomspace, 1, 2, 4)), "parameters.z1", "parameters.v gives 3"},
		{study(none, spaced("a", Linspace, 0, 1, 0.1)), "parameters.a", "the count"},
		{study(none, spaced("a", Geomspace, -3, 0, 4)), "parameters.a", "not their logarithms"},
		{study(none, spaced("a", Geomspace, 1e-300, 1e300, 4)), "parameters.a", "too wide"},
		{output(Output{Times: []float64{0, 0.5, 0.25}}), "output.times", "entry 3"},
		{output(Output{Times: []float64{0.5, 0.5}}), "output.times", "must rise"},
		{output(Output{Times: []float64{0.5, 2}}), "output.times", "outside"},
		{output(Output{Times: []float64{math.NaN()}}), "output.times", "outside"},
		{output(Output{Times: []float64{0.5}, Every: 0.1}), "output.times", "takes the place"},
		{output(Output{Start: new(-1.0)}), "output.start", "outside"},
	} {
		_, err := Resolve(paper(c.edit))
		checkKeyError(t, err, c.key, c.words)
	}
}

func TestKeepsMembers(t *testing.T) {
	v, w, draw := listed("v", 1, 2), listed("w", 5, 6), spaced("r", Normal, 0, 1)
	members := func(n int) Ensemble { return Ensemble{Members: n} }
	for _, c := range []struct {
		was, is    func(*Problem)
		key, words string
	}{
		{was: study(members(3), draw, derived("d", "2*r")), is: study(members(9), draw, derived("d", "2 * r"))},
		{was: study(members(2), v), is: study(members(3), listed("v", 1, 2, 0))},
		{was: study(members(0), spaced("v", Linspace, 0, 2, 3)), is: study(members(0), spaced("v", Linspace, 0, 4, 5))},
		{was: study(gridOf(2, "v", "w"), v, w), is: study(gridOf(2, "v", "w"), listed("v", 1, 2, 3), w)},
		{was: study(gridOf(2), draw), is: study(gridOf(5), draw)},
		{study(members(3), spaced("v", Linspace, 0, 1)), study(members(4), spaced("v", Linspace, 0, 1)), "parameters.v", "moves those"},
		{study(gridOf(1, "v", "w"), v, w), study(gridOf(1, "v", "w"), v, listed("w", 5, 6, 7)), "parameters.w", "only the first"},
		{study(gridOf(1, "v", "w"), v, w), study(gridOf(1, "w", "v"), v, w), gridKey, "renumbers"},
		{study(gridOf(2, "v"), v), study(gridOf(3, "v"), v), repeatsKey, "renumbers"},
		{study(members(2), v), study(members(3), listed("v", 0, 1, 2)), "parameters.v", "entry 1"},
		{study(members(2), draw), study(members(3), spaced("r", Normal, 0, 2)), "parameters.r", "has changed"},
		{study(members(2), draw), study(members(3)), "parameters.r", "only one"},
		{study(members(2)), study(members(1)), "ensemble.members", "fewer"},
	} {
		old := resolved(t, c.was)
		if err := resolved(t, c.is).KeepsMembers(old.Ensemble, old.Parameters); err != nil || c.key != "" {
			checkKeyError(t, err, c.key, c.words)
		}
	}
}

func TestADerivedParameterThatIsNotFiniteGetsAWarning(t *testing.T) {
	for source, warns := range map[string]bool{"1/sqrt(1 - v^2)": true, "sqrt(1 + v - w)": true, "sqrt(2 + v - w)": false} {
		r := resolved(t, study(gridOf(1, "v", "w"), spaced("v", Linspace, 0, 1, 5), listed("w", 1, 2), derived("d", source)))
		if got := r.undefinedParameterWarning(); strings.HasPrefix(got, "parameters.d is not finite") != warns {
			t.Errorf("%s gives the warning %q", source, got)
		}
	}
}
