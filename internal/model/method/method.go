// Package method describes trigonometric time integrators by their filters,
// which are functions of ξ = hΩ. The solver turns them into multipliers.
package method

import (
	"fmt"
	"math"
	"slices"

	"github.com/qwave/qwave/internal/model/expr"
)

// Form is the order in which a step applies the linear flow and the force.
type Form int

// The forms.
const (
	// Midpoint is half a rotation, a kick by Filter·F(u), half a rotation.
	Midpoint Form = iota
	// KickRotateKick is half a kick by Filter·F(Inner·u), a rotation, half a kick.
	KickRotateKick
	// OneStage evaluates F once, at the fraction C1 of the step, and adds it
	// to u with the weight BBar and to u_t with the weight B.
	OneStage
)

// Custom is the name of a OneStage method that the user states.
const Custom = "custom"

// Method is one integrator of order 2 or less. Its expressions are of xi, to
// be evaluated at |hΩ|; those that its form does not use are nil.
type Method struct {
	Name          string
	Form          Form
	Filter, Inner *expr.Expr
	B, BBar       *expr.Expr
	C1            float64
}

// Names lists the named methods, which Custom is not among.
func Names() []string {
	names := make([]string, len(recipes))
	for i, r := range recipes {
		names[i] = r.name
	}
	return names
}

func find(name string) (recipe, bool) {
	i := slices.IndexFunc(recipes, func(r recipe) bool { return r.name == name })
	if i < 0 {
		return recipe{}, false
	}
	return recipes[i], true
}

// DefaultC returns the default of a method's constant c, if it has one.
func DefaultC(name string) (c float64, ok bool) {
	r, _ := find(name)
	return r.defaultC, r.defaultC != 0
}

// Named builds one of Names. A method without a constant ignores c.
func Named(name string, c float64) (m Method, err error) {
	r, ok := find(name)
	if !ok {
		return m, fmt.Errorf("unknown method %q", name)
	}
	scope := expr.Scope{Variables: []string{"xi"}, Constants: map[string]float64{"c": c}}
	m = Method{Name: name, Form: r.form}
	if m.Filter, err = expr.Parse(r.filter, scope); err == nil && r.form == KickRotateKick {
		m.Inner, err = expr.Parse(r.inner, scope)
	}
	return m, err
}

// At evaluates one of a method's expressions.
func At(e *expr.Expr, xi float64) float64 {
	return e.Eval(map[string]float64{"xi": xi})
}

// negligible separates rounding from a true difference among weights of size
// 1. It leaves room for spellings that cancel, such as (1 - cos(xi))/xi^2.
const negligible = 1e-11

// Symmetric reports whether a step of −h undoes a step of h. For OneStage
// that is c₁ = ½ and sinc ξ · b = (1 + cos ξ) b̄, which is tested at points
// from 0.1 to about 10⁴.
func (m Method) Symmetric() bool {
	if m.Form != OneStage {
		return true
	}
	if m.C1 != 0.5 {
		return false
	}
	xi := expr.Variable("xi")
	left := expr.Mul(expr.Apply("sinc", xi), m.B)
	right := expr.Mul(expr.Add(expr.Number(1), expr.Apply("cos", xi)), m.BBar)
	for x := 0.1; x < 1e4; x *= 1.2 {
		l, r := At(left, x), At(right, x)
		if !(math.Abs(l-r) <= negligible*max(1, math.Abs(l))) {
			return false
		}
	}
	return true
}

// Resonant reports whether the force reaches the modes with hΩ = π, which a
// quasilinear term then drives without bound.
func (m Method) Resonant() bool {
	reaches := func(e *expr.Expr) bool { return !(math.Abs(At(e, math.Pi)) <= negligible) }
	switch m.Form {
	case KickRotateKick:
		return reaches(m.Filter) && reaches(m.Inner)
	case OneStage:
		return reaches(m.B) || reaches(m.BBar)
	}
	return reaches(m.Filter)
}

// Substeps returns the sizes, as fractions of h, of the steps of a symmetric
// method that make one step of order 2 or 4.
func Substeps(order int) []float64 {
	if order != 4 {
		return []float64{1}
	}
	s := 0.41449077179437573714 // 1/(4 − ∛4), Suzuki's composition
	return []float64{s, s, 1 - float64(4*s), s, s}
}
