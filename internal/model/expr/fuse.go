package expr

import (
	"cmp"
	"slices"
)

// A term is scale·base^power, or scale·base·partner. Its scale is uniform.
type term struct {
	scale   *Expr
	base    *Expr // nil if power is 0
	power   int   // at most maxPassDegree, and 1 if there is a partner
	partner *Expr
}

// monomial gathers the uniform factors of e, and the repeats of one other.
func (c *compiler) monomial(e *Expr) term {
	if t, known := c.monomials[e.id]; known {
		return t
	}
	t := term{scale: one, base: e, power: 1}
	switch {
	case !c.varies(e):
		t = term{scale: e}
	case e.op == opNeg:
		t = c.monomial(e.a)
		t.scale = negate(t.scale)
	case e.op == opDiv && !c.varies(e.b):
		t = c.monomial(e.a)
		t.scale = build(opDiv, t.scale, e.b)
	case e.isMultipliedPower() && e.b.value <= maxPassDegree:
		t.base, t.power = e.a, int(e.b.value)
	case e.op == opMul:
		a, b := c.monomial(e.a), c.monomial(e.b)
		if a.power == 0 || b.power == 0 || a.base.id == b.base.id && a.power+b.power <= maxPassDegree {
			t = term{scale: Mul(a.scale, b.scale), base: cmp.Or(a.base, b.base), power: a.power + b.power}
		}
	}
	c.monomials[e.id] = t
	return t
}

// term is monomial, with a base that is itself a product split in two.
func (c *compiler) term(e *Expr) term {
	t := c.monomial(e)
	if t.power != 1 || !t.base.isProduct() {
		return t
	}
	unscaled := func(factor *Expr) *Expr {
		m := c.monomial(factor)
		if m.power != 1 {
			return factor
		}
		t.scale = Mul(t.scale, m.scale)
		return m.base
	}
	a, b := t.base.factors()
	t.base, t.partner = unscaled(a), unscaled(b)
	return t
}

func (c *compiler) isSum(e *Expr) bool {
	if e.op == opNeg {
		return c.isSum(e.a)
	}
	return (e.op == opAdd || e.op == opSub) && c.varies(e)
}

// terms lists what e adds up, in the order of its additions.
func (c *compiler) terms(e *Expr, negated bool) []term {
	switch {
	case !c.isSum(e):
		return []term{c.signedTerm(e, negated)}
	case e.op == opNeg:
		return c.terms(e.a, !negated)
	}
	secondNegated := negated != (e.op == opSub)
	if c.isSum(e.b) && !c.isSum(e.a) {
		return append(c.terms(e.b, secondNegated), c.signedTerm(e.a, negated))
	}
	return append(c.terms(e.a, negated), c.signedTerm(e.b, secondNegated))
}

func (c *compiler) signedTerm(e *Expr, negated bool) term {
	t := c.term(e)
	if negated {
		t.scale = negate(t.scale)
	}
	return t
}

// A partialSum is what one pass can hold: a polynomial in x, and then products.
type partialSum struct {
	x            value
	degree       int
	coefficients polynomial
	scales       []*Expr // of the products
	factors      []value // two for each product
}

// fusedSum packs the terms of e into as few passes as their order allows.
func (c *compiler) fusedSum(e *Expr) value {
	terms := c.terms(e, false)
	if v, ok := c.cubicAndSquares(terms); ok {
		return v
	}
	// The first two commute, and only the first can start a polynomial.
	if len(terms) > 1 && terms[1].partner == nil && (terms[0].partner != nil || terms[1].power > terms[0].power) {
		terms[0], terms[1] = terms[1], terms[0]
	}
	var sum partialSum
	for _, t := range terms {
		var base value
		if t.power > 0 {
			base = c.value(t.base, fused)
		}
		switch {
		case sum.accepts(t, base):
			sum.include(t, base)
		case t.power > 2: // too high for a product, so it starts the next pass
			earlier := c.finish(sum)
			sum = partialSum{}
			sum.include(t, base)
			sum.addProduct(one, c.value(one, fused), earlier)
		default:
			if len(sum.scales) == maxPassProducts {
				sum = partialSum{x: c.finish(sum), degree: 1, coefficients: polynomial{1: one}}
			}
			sum.addProduct(c.asProduct(t, base))
		}
	}
	return c.finish(sum)
}

// accepts reports whether t can join the polynomial. Like powers are never
// merged, since that would lose the last term of u − 1 + 1e-30.
func (s *partialSum) accepts(t term, base value) bool {
	return t.partner == nil && len(s.scales) == 0 && s.coefficients[t.power] == nil &&
		(t.power == 0 || s.degree == 0 || s.x == base)
}

func (s *partialSum) include(t term, base value) {
	s.coefficients[t.power] = t.scale
	if t.power > s.degree {
		s.x, s.degree = base, t.power
	}
}

func (s *partialSum) addProduct(scale *Expr, a, b value) {
	s.scales, s.factors = append(s.scales, scale), append(s.factors, a, b)
}

// asProduct is for terms of degree 2 at most.
func (c *compiler) asProduct(t term, base value) (scale *Expr, a, b value) {
	switch {
	case t.partner != nil:
		return t.scale, base, c.value(t.partner, fused)
	case t.power == 2:
		return t.scale, base, base
	case t.power == 1:
		return one, c.value(t.scale, fused), base
	}
	return one, c.value(t.scale, fused), c.value(one, fused)
}

// finish emits the pass of a sum.
func (c *compiler) finish(s partialSum) value {
	if v, ok := c.monic(s); ok {
		return v
	}
	var coefficients []*Expr
	switch {
	case s.degree == 0:
		s.x = c.value(cmp.Or(s.coefficients[0], nothing), fused)
	case s.degree == 1 && s.coefficients[1].is(1) && s.coefficients[0] == nil:
		s.degree = 0 // the kernels' name for x itself
	default:
		for _, coefficient := range slices.Backward(s.coefficients[:s.degree+1]) {
			coefficients = append(coefficients, cmp.Or(coefficient, nothing))
		}
	}
	kernel := sumKernels[s.degree][len(s.scales)]
	if kernel == copyKernel {
		return s.x
	}
	if slices.ContainsFunc(s.scales, func(scale *Expr) bool { return !scale.is(1) }) {
		kernel, coefficients = scaledSumKernels[s.degree][len(s.scales)], append(coefficients, s.scales...)
	}
	args := []value{s.x}
	if len(coefficients) > 0 {
		args = append(args, c.block(coefficients))
	}
	return c.emit(kernel, append(args, s.factors...)...)
}
