// Package method describes time integrators as data: a list of rotations and kicks,
// with filters that are functions of ξ = hΩ. The solver turns those into multipliers.
package method

import (
	"fmt"
	"math"
	"slices"

	"github.com/qwave/qwave/internal/model/expr"
)

// The names of the methods that the user states.
const (
	Custom    = "custom"    // as a [OneStage]
	Splitting = "splitting" // by rotations, kicks and a filter
)

// Method is one integrator. Its expressions are of xi, to be evaluated at |hΩ|.
//
// A step is a rotation, which is the exact linear flow, then a kick of u_t by
// Filter·F(Inner·u), then a rotation, and so on. Their sizes are fractions of h.
type Method struct {
	Name             string
	Rotations, Kicks []float64 // one kick fewer; a rotation may be 0
	Filter           *expr.Expr
	Inner            *expr.Expr // nil if there is none
	OneStage         *OneStage  // in place of all the above, if not nil
}

// OneStage evaluates F once, at the fraction C1 of the step, and adds it to u
// with the weight BBar and to u_t with the weight B.
type OneStage struct {
	C1      float64
	B, BBar *expr.Expr
}

// Names lists the named methods, which Custom and Splitting are not among.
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
	m = Method{Name: name, Rotations: r.rotations, Kicks: r.kicks}
	if m.Filter, err = expr.Parse(r.filter, scope); err != nil || r.inner == "" {
		return m, err
	}
	if m.Inner, err = expr.Parse(r.inner, scope); err != nil {
		return m, err
	}
	if value, constant := m.Inner.Value(); constant && value == 1 {
		m.Inner = nil
	}
	return m, nil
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
	stage := m.OneStage
	if stage == nil {
		return palindrome(m.Rotations) && palindrome(m.Kicks)
	}
	if stage.C1 != 0.5 {
		return false
	}
	xi := expr.Variable("xi")
	left := expr.Mul(expr.Apply("sinc", xi), stage.B)
	right := expr.Mul(expr.Add(expr.Number(1), expr.Apply("cos", xi)), stage.BBar)
	for x := 0.1; x < 1e4; x *= 1.2 {
		l, r := At(left, x), At(right, x)
		if !(math.Abs(l-r) <= negligible*max(1, math.Abs(l))) {
			return false
		}
	}
	return true
}

func palindrome(sizes []float64) bool {
	for i, size := range sizes {
		if math.Abs(size-sizes[len(sizes)-1-i]) > negligible {
			return false
		}
	}
	return true
}

// Resonant reports whether the force reaches the modes with hΩ = π, which a
// quasilinear term then drives without bound.
func (m Method) Resonant() bool {
	reaches := func(e *expr.Expr) bool { return !(math.Abs(At(e, math.Pi)) <= negligible) }
	if stage := m.OneStage; stage != nil {
		return reaches(stage.B) || reaches(stage.BBar)
	}
	return reaches(m.Filter) && (m.Inner == nil || reaches(m.Inner))
}
