package problem

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/model/expr"
)

// Slips describes input that is valid, but is unlikely to mean what it says.
func (r *Resolved) Slips() []string {
	var warnings []string
	for _, field := range r.Fields {
		for _, f := range []InitialField{field.U, field.Ut} {
			warnings = append(warnings, r.halfPlaneWarning(f), r.constantNoiseWarning(f))
		}
	}
	warnings = append(append(warnings, r.idleParameterWarnings()...), r.loneMemberWarning(), r.undefinedParameterWarning())
	return slices.DeleteFunc(warnings, func(warning string) bool { return warning == "" })
}

func (r *Resolved) constantNoiseWarning(f InitialField) string {
	if f.Value == nil || len(f.Value.Draws()) == 0 {
		return ""
	}
	what := "is constant in space"
	if slices.ContainsFunc(r.perAxis(""), f.Value.Uses) {
		if what = "has a random part that is constant in space"; !r.drawsOnlyShift(f.Value) {
			return ""
		}
	}
	return fmt.Sprintf(`%s %s: among values, rand() and randn() are one number per member, not one per point. `+
		`For white noise write %s_hat = { re = "0.01*randn()", im = "0.01*randn()" }; for a random constant, use a uniform or normal parameter`,
		f.Key, what, strings.TrimPrefix(f.Key, "initial."))
}

// drawsOnlyShift reports whether other draws move a field by the same amount
// everywhere, as in cos(x) + 0.01*randn().
func (r *Resolved) drawsOnlyShift(value *expr.Expr) bool {
	const places = 64
	values := r.typicalValues(generic)
	var first float64
	for place := range places {
		for axis, name := range r.perAxis("") {
			_, fraction := math.Modf(generic * float64((place+1)*(axis*places+1)))
			values[name] = fraction * r.Space.Length[axis]
		}
		var pair [2]float64
		for i := range pair {
			for _, draw := range value.Draws() {
				_, values[draw.Name] = math.Modf(math.Sqrt(float64(2+i)) * float64(draw.Index+1))
			}
			pair[i] = value.Eval(values)
		}
		shift := pair[1] - pair[0]
		if place == 0 {
			first = shift
		}
		if !(math.Abs(shift-first) < 1e-6*math.Abs(first)) {
			return false
		}
	}
	return true
}

// idleParameterWarnings are for parameters that are named like a key of the equation, as if that set it.
func (r *Resolved) idleParameterWarnings() (warnings []string) {
	sources := []string{r.Equation.Kappa}
	for _, u := range r.Unknowns() {
		e := u.Equation
		sources = append(append(sources, e.Flux...), e.A, e.G, e.Damping, e.Noise, e.Speed, e.MassExpression, e.Dispersion)
		for _, f := range []Field{u.Initial.U, u.Initial.Ut} {
			sources = append(sources, f.Value, f.Re, f.Im, f.Abs, f.Phase)
		}
	}
	for _, p := range r.Stated.Parameters {
		sources = append(sources, p.Source)
	}
	used := wordPattern.FindAllString(strings.Join(sources, " "), -1)
	for _, p := range r.Parameters {
		if slices.Contains([]string{"mass", "speed", "damping", "noise"}, p.Name) && !slices.Contains(used, p.Name) {
			warnings = append(warnings, fmt.Sprintf("%s changes nothing, since neither the equation nor the initial data name it; set %s.%s = %[3]q",
				p.key(), r.Fields[0].Key, p.Name))
		}
	}
	return warnings
}

var wordPattern = regexp.MustCompile(`\w+`)

// loneMemberWarning is for a range of values of which only one is taken.
func (r *Resolved) loneMemberWarning() string {
	if r.Stated.Ensemble.Members != 0 || r.Ensemble.Members > 1 {
		return ""
	}
	for _, p := range r.Varying {
		if slices.Contains([]Law{Linspace, Geomspace, Uniform, Normal}, p.Law) && len(p.Values) == 2 {
			return fmt.Sprintf("%s is a %s, but only one member runs, with one value of it; set ensemble.members to the number of values, "+
				"or to 1 if that is meant", p.key(), map[Law]string{Linspace: "linspace", Geomspace: "geomspace", Uniform: "uniform draw", Normal: "normal draw"}[p.Law])
		}
	}
	return ""
}
