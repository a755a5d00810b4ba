package expr

import (
	"cmp"
	"math"
	"slices"

	"github.com/qwave/qwave/internal/simd"
)

// This file finds the sums that have a kernel of their own, with fewer operations than Horner's rule.

// A polynomial holds a coefficient for each power, or nil.
type polynomial [maxPassDegree + 1]*Expr

// monicForms lists the kernels for a leading coefficient of 1, with the lower powers that each can have.
var monicForms = []struct {
	kernel simd.Op
	degree int
	lower  []int
}{{simd.Square, 2, nil}, {simd.Cube, 3, nil}, {simd.OddCubic, 3, []int{1}}, {simd.OddQuintic, 5, []int{3, 1}}}

// monicForm finds the first form that has the polynomial's powers, or gives −1.
func (k polynomial) monicForm() int {
forms:
	for i, form := range monicForms {
		for power, coefficient := range k {
			if present := coefficient != nil; present != (power == form.degree) && !slices.Contains(form.lower, power) {
				continue forms
			}
		}
		return i
	}
	return -1
}

func (c *compiler) monic(s partialSum) (value, bool) {
	i := s.coefficients.monicForm()
	if i < 0 || len(s.scales) > 0 || !s.coefficients[s.degree].is(1) {
		return value{}, false
	}
	var lower []*Expr
	for _, power := range monicForms[i].lower {
		lower = append(lower, cmp.Or(s.coefficients[power], nothing))
	}
	if lower == nil {
		return c.emit(monicForms[i].kernel, s.x), true
	}
	return c.emit(monicForms[i].kernel, s.x, c.block(lower)), true
}

// WithoutScale writes a function of one variable as scale·rest, where that makes the
// rest cheaper to evaluate: a factor around it comes out, and a·x³ + b·x becomes x³ + (b/a)·x.
func (e *Expr) WithoutScale(name string) (scale, rest *Expr) {
	c := &compiler{fields: []string{name}, varying: map[identity]bool{}, monomials: map[identity]term{}}
	x := Variable(name)
	if t := c.monomial(e); t.power == 1 && c.isSum(t.base) && t.base != e {
		scale, rest = t.base.WithoutScale(name)
		return Mul(t.scale, scale), rest
	}
	var k polynomial
	terms := c.terms(e, false)
	for _, t := range terms {
		if t.power == 0 || t.partner != nil || t.base.id != x.id || k[t.power] != nil {
			return one, e
		}
		k[t.power] = t.scale
	}
	i := k.monicForm()
	if i < 0 {
		return one, e
	}
	form := monicForms[i]
	scale, rest = k[form.degree], build(opPow, x, Number(float64(form.degree)))
	// A parameter may be 0, so nothing is divided by one.
	if _, constant := scale.Value(); !isModerate(scale) && (constant || len(terms) > 1) {
		return one, e
	}
	for _, power := range form.lower {
		if k[power] != nil {
			rest = Add(rest, Mul(Div(k[power], scale), build(opPow, x, Number(float64(power)))))
		}
	}
	return scale, rest
}

// isModerate reports whether a scale is a constant that may come out. Far from 1, the quotient or the bare power could leave the range of float32.
func isModerate(scale *Expr) bool {
	const widest = 1 << 20
	a, constant := scale.Value()
	return constant && math.Abs(a) >= 1.0/widest && math.Abs(a) <= widest
}

// cubicAndSquares emits k·x³ + x·y + a² + b² + …, in which x·y may be absent.
func (c *compiler) cubicAndSquares(terms []term) (value, bool) {
	kernels := []simd.Op{simd.CubicAndSquares1, simd.CubicAndSquares2, simd.CubicAndSquares3}
	at := slices.IndexFunc(terms, func(t term) bool { return t.power == 3 })
	if at < 0 {
		return value{}, false
	}
	x, y := terms[at].base, nothing
	var squared []*Expr
	for i, t := range terms {
		switch {
		case i == at:
		case !t.scale.is(1):
			return value{}, false
		case t.power == 2 && t.base.id != x.id:
			squared = append(squared, t.base)
		case t.partner != nil && y == nothing && t.base.id == x.id:
			y = t.partner
		case t.partner != nil && y == nothing && t.partner.id == x.id:
			y = t.base
		default:
			return value{}, false
		}
	}
	if len(squared) == 0 || len(squared) > len(kernels) {
		return value{}, false
	}
	args := []value{c.value(x, fused), c.block([]*Expr{terms[at].scale})}
	for _, a := range append(squared, y) {
		args = append(args, c.value(a, fused))
	}
	return c.emit(kernels[len(squared)-1], args...), true
}
