package expr

import (
	"cmp"

	"github.com/qwave/qwave/internal/simd"
)

// The force of a quartic potential that is even in each of two fields is
// x·(k₀x² + k₁y² + k₂). It is one pass, however it is bracketed.

// cubicPowers are the exponents of x and y in a term.
type cubicPowers [2]int

// A coupledCubic holds k₀, k₁ and k₂ for x. The first and the last are nil where the term is absent.
type coupledCubic struct{ x, y, cube, mixed, linear *Expr }

func (c *compiler) asCoupledCubic(e *Expr) (form coupledCubic, ok bool) {
	var fields []*Expr
	for _, name := range e.Variables() {
		if v := Variable(name); c.varies(v) {
			fields = append(fields, v)
		}
	}
	for i := 0; len(fields) == 2 && i < 2; i++ {
		terms := c.expand(e, fields[i])
		take := func(powers cubicPowers) *Expr {
			defer delete(terms, powers)
			return terms[powers]
		}
		form = coupledCubic{fields[i], fields[1-i], take(cubicPowers{3, 0}), take(cubicPowers{1, 2}), take(cubicPowers{1, 0})}
		if form.mixed != nil && len(terms) == 0 {
			return form, true
		}
	}
	return form, false
}

// output is value for a whole expression.
func (c *compiler) output(e *Expr, r rounding) value {
	form, ok := c.asCoupledCubic(e)
	if !ok || r != fused {
		return c.value(e, r)
	}
	kernel, coefficients := simd.CoupledCubic, []*Expr{cmp.Or(form.cube, nothing), form.mixed, cmp.Or(form.linear, nothing)}
	if coefficients[0].is(1) && form.linear == nil {
		kernel, coefficients = simd.CoupledCube, coefficients[1:2]
	}
	return c.emit(kernel, c.value(form.x, fused), c.block(coefficients), c.value(form.y, fused))
}

// WithoutCoupledScale is [Expr.WithoutScale] for two variables: a·x³ + b·x·y² becomes x³ + (b/a)·x·y².
func (e *Expr) WithoutCoupledScale(names ...string) (scale, rest *Expr) {
	form, ok := (&compiler{fields: names, varying: map[identity]bool{}}).asCoupledCubic(e)
	if !ok || form.cube == nil || form.linear != nil || !isModerate(form.cube) {
		return one, e
	}
	mixed := Mul(Div(form.mixed, form.cube), Mul(form.x, Mul(form.y, form.y)))
	return form.cube, Add(build(opPow, form.x, Number(3)), mixed)
}

// expand multiplies out a polynomial in x and one other field. It gives nil for anything
// else, beyond degree 3, and where like terms would merge, which could lose a small one.
func (c *compiler) expand(e, x *Expr) map[cubicPowers]*Expr {
	switch {
	case !c.varies(e):
		return map[cubicPowers]*Expr{{}: e}
	case e.id == x.id:
		return map[cubicPowers]*Expr{{1, 0}: one}
	case e.op == opVariable:
		return map[cubicPowers]*Expr{{0, 1}: one}
	case e.op == opNeg:
		return multiplyTerms(c.expand(negate(one), x), c.expand(e.a, x))
	case e.op == opDiv && !c.varies(e.b):
		return multiplyTerms(c.expand(e.a, x), c.expand(Div(one, e.b), x))
	case e.op == opMul, e.isMultipliedPower() && e.b.value <= 3:
		a, b := e.factors()
		if first := c.expand(a, x); first != nil {
			return multiplyTerms(first, c.expand(b, x))
		}
	case e.op == opAdd, e.op == opSub:
		sum, second := c.expand(e.a, x), c.expand(e.b, x)
		if sum == nil || second == nil {
			return nil
		}
		for powers, coefficient := range second {
			if e.op == opSub {
				coefficient = negate(coefficient)
			}
			if sum[powers] != nil {
				return nil
			}
			sum[powers] = coefficient
		}
		return sum
	}
	return nil
}

func multiplyTerms(a, b map[cubicPowers]*Expr) map[cubicPowers]*Expr {
	if a == nil || b == nil {
		return nil
	}
	product := map[cubicPowers]*Expr{}
	for p, first := range a {
		for q, second := range b {
			powers := cubicPowers{p[0] + q[0], p[1] + q[1]}
			if powers[0]+powers[1] > 3 || product[powers] != nil {
				return nil
			}
			product[powers] = Mul(first, second)
		}
	}
	return product
}
