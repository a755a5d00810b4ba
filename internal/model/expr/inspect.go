package expr

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// fold computes a result for e from those of its operands, visiting each
// distinct subtree once. A missing operand's result is the zero T.
func fold[T any](e *Expr, combine func(e *Expr, a, b T) T) T {
	results := map[identity]T{}
	var visit func(e *Expr) T
	visit = func(e *Expr) (result T) {
		if e == nil {
			return result
		}
		result, seen := results[e.id]
		if !seen {
			result = combine(e, visit(e.a), visit(e.b))
			results[e.id] = result
		}
		return result
	}
	return visit(e)
}

// Value returns e's value if it is a constant.
func (e *Expr) Value() (float64, bool) { return e.value, e.op == opNumber }

// IsZero reports whether e is the constant 0.
func (e *Expr) IsZero() bool { return e.is(0) }

// Uses reports whether the variable occurs in e.
func (e *Expr) Uses(name string) bool {
	return fold(e, func(e *Expr, a, b bool) bool {
		return a || b || e.op == opVariable && e.name == name
	})
}

// maxDegree is where Degree saturates, so that callers can multiply it safely.
const maxDegree = 1 << 20

// Degree returns the total degree of e in the named variables, and whether it
// is a polynomial in them. Terms that cancel only when expanded still count.
func (e *Expr) Degree(names ...string) (int, bool) {
	const notPolynomial = -1
	degree := fold(e, func(e *Expr, a, b int) int {
		switch {
		case e.op == opVariable && slices.Contains(names, e.name):
			return 1
		case a == notPolynomial || b == notPolynomial:
			return notPolynomial
		case a == 0 && b == 0:
			return 0
		case e.op == opNeg, e.op == opAdd, e.op == opSub, e.op == opDiv && b == 0, e.op == opBranches, e.op == opIf && a == 0:
			return max(a, b)
		case e.op == opMul:
			return min(a+b, maxDegree)
		case e.op == opPow && e.b.isNatural():
			return int(min(float64(a)*e.b.value, maxDegree))
		}
		return notPolynomial
	})
	return max(degree, 0), degree != notPolynomial
}

// Affine writes e as offset + slope·name, where neither part uses name.
func (e *Expr) Affine(name string) (offset, slope *Expr, ok bool) {
	if degree, polynomial := e.Degree(name); !polynomial || degree > 1 {
		return nil, nil, false
	}
	type line struct{ offset, slope *Expr } // slope is nil where name is absent
	zero := Number(0)
	scale := func(o op, part, factor *Expr) *Expr {
		if part.is(0) {
			return zero
		}
		return build(o, part, factor)
	}
	whole := fold(e, func(e *Expr, a, b line) line {
		switch {
		case e.op == opVariable && e.name == name:
			return line{zero, Number(1)}
		case a.slope == nil && b.slope == nil:
			return line{offset: e}
		case e.op == opAdd, e.op == opSub, e.op == opBranches:
			return line{build(e.op, a.offset, b.offset), build(e.op, cmp.Or(a.slope, zero), cmp.Or(b.slope, zero))}
		case e.op == opIf:
			return line{build(opIf, a.offset, b.offset), build(opIf, a.offset, b.slope)}
		case a.slope == nil:
			a, b = b, a
		}
		// What remains is a negation, product or quotient, with name in a.
		return line{scale(e.op, a.offset, b.offset), scale(e.op, a.slope, b.offset)}
	})
	return whole.offset, cmp.Or(whole.slope, zero), true
}

// Substitute replaces variables, all at once, and simplifies the result.
func (e *Expr) Substitute(replacements map[string]*Expr) *Expr {
	return fold(e, func(e, a, b *Expr) *Expr {
		switch {
		case e.op == opVariable:
			return cmp.Or(replacements[e.name], e)
		case a == e.a && b == e.b:
			return e
		}
		return build(e.op, a, b)
	})
}

// Draw is a call of rand() or randn(), which Parse has turned into a variable.
type Draw struct {
	Index  int    // position among the draws of the source, from 0
	Normal bool   // randn() and not rand()
	Name   string // of the variable; unique within one source only
}

// drawSeparator cannot occur in a name that a user writes.
const drawSeparator = "#"

func drawVariable(function string, index int) *Expr {
	return Variable(function + drawSeparator + strconv.Itoa(index))
}

func drawNamed(name string) (Draw, bool) {
	function, digits, _ := strings.Cut(name, drawSeparator)
	index, err := strconv.Atoi(digits)
	return Draw{Index: index, Normal: function == normalDraw, Name: name}, err == nil && isDrawFunction(function)
}

// Draws lists the draws that e uses, in source order. One that simplification
// removed is left out, and the others keep their Index.
func (e *Expr) Draws() []Draw {
	var draws []Draw
	fold(e, func(e *Expr, _, _ struct{}) struct{} {
		if draw, ok := drawNamed(e.name); ok {
			draws = append(draws, draw)
		}
		return struct{}{}
	})
	slices.SortFunc(draws, func(a, b Draw) int { return a.Index - b.Index })
	return draws
}
