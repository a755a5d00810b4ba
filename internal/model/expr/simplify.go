package expr

import "math"

// build returns the operation o on a and b (nil if o is unary), simplified.
//
// No rule reorders arithmetic. The rules may change the sign of a zero, and 0·x
// and x − x are 0 even where x overflows.
func build(o op, a, b *Expr) *Expr {
	if o == opBranches {
		return newNode(o, a, b)
	}
	constant := a.op == opNumber && (b == nil || b.op == opNumber)
	// A power takes the same route whether or not its base is constant.
	if !constant || o == opPow {
		if simpler := simplify(o, a, b); simpler != nil {
			return simpler
		}
	}
	e := newNode(o, a, b)
	if constant {
		return Number(e.eval(nil))
	}
	return e
}

// simplify returns nil where no rule applies. Signs move outwards, where sums
// and even functions absorb them.
func simplify(o op, a, b *Expr) *Expr {
	switch o {
	case opNeg:
		if a.op == opNeg {
			return a.a
		}
	case opAdd:
		return simplifySum(a, b)
	case opSub:
		return simplifyDifference(a, b)
	case opMul:
		return simplifyProduct(a, b)
	case opDiv:
		return simplifyQuotient(a, b)
	case opPow:
		return simplifyPower(a, b)
	case opAbs, opCos, opCosh, opSech, opSinc:
		if a.op == opNeg || a.op == opAbs {
			return build(o, a.a, nil)
		}
	case opIf:
		if a.op == opNumber {
			return b.branch(a.value)
		}
		if b.a.id == b.b.id && a.total {
			return b.a
		}
	case opMin, opMax:
		if a.id == b.id {
			return a
		}
	}
	return nil
}

func simplifySum(a, b *Expr) *Expr {
	switch {
	case a.is(0):
		return b
	case b.is(0):
		return a
	case b.op == opNeg:
		return build(opSub, a, b.a)
	case a.op == opNeg:
		return build(opSub, b, a.a)
	}
	return nil
}

func simplifyDifference(a, b *Expr) *Expr {
	switch {
	case b.is(0):
		return a
	case a.is(0):
		return negate(b)
	case a.id == b.id && a.total:
		return Number(0)
	case b.op == opNeg:
		return build(opAdd, a, b.a)
	}
	return nil
}

func simplifyProduct(a, b *Expr) *Expr {
	if b.op == opNumber {
		a, b = b, a
	}
	switch {
	case a.isNaN(): // which has no sign to carry
		return a
	case a.is(0) && b.total:
		return Number(0)
	case a.is(1):
		return b
	case a.hasSign():
		return negate(Mul(negate(a), b))
	case b.hasSign():
		return negate(Mul(a, negate(b)))
	case a.id == b.id:
		return build(opPow, a, Number(2))
	}
	return nil
}

func simplifyQuotient(a, b *Expr) *Expr {
	switch {
	case a.isNaN():
		return a
	case b.op == opNumber && hasExactReciprocal(b.value):
		return Mul(Number(1/b.value), a)
	case a.hasSign():
		return negate(build(opDiv, negate(a), b))
	case b.hasSign():
		return negate(build(opDiv, a, negate(b)))
	}
	return nil
}

func simplifyPower(base, exponent *Expr) *Expr {
	switch {
	case exponent.is(0), base.is(1):
		return Number(1)
	case exponent.is(1):
		return base
	case exponent.is(0.5):
		return build(opSqrt, base, nil)
	case exponent.op == opNumber && isMultiplied(-exponent.value):
		return build(opDiv, Number(1), build(opPow, base, negate(exponent)))
	}
	return nil
}

// isMultiplied reports whether a power is worked out by multiplication, whose
// error grows with the exponent.
func isMultiplied(exponent float64) bool {
	return 1 <= exponent && exponent <= 16 && exponent == math.Trunc(exponent)
}

func (e *Expr) isMultipliedPower() bool {
	return e.op == opPow && e.b.op == opNumber && isMultiplied(e.b.value)
}

func negate(e *Expr) *Expr { return build(opNeg, e, nil) }

// hasSign reports whether e is written with a leading minus.
func (e *Expr) hasSign() bool { return e.op == opNeg || e.op == opNumber && math.Signbit(e.value) }

func (e *Expr) is(v float64) bool { return e.op == opNumber && e.value == v }

func (e *Expr) isNaN() bool { return e.op == opNumber && math.IsNaN(e.value) }

// isNatural reports whether e is one of the numbers 0, 1, 2, ….
func (e *Expr) isNatural() bool {
	return e.op == opNumber && e.total && e.value >= 0 && e.value == math.Trunc(e.value)
}

func hasExactReciprocal(v float64) bool {
	fraction, _ := math.Frexp(v)
	return math.Abs(fraction) == 0.5 && isFinite(1/v)
}

// isTotal keeps the rules for 0·x and x − x from hiding a pole or a domain error.
func isTotal(o op, a, b *Expr) bool {
	switch {
	case o.isComparison():
		return true
	case o == opLog, o == opSqrt, o == opAsin, o == opAcos, o == opMod:
		return false
	case o == opDiv:
		return a.total && b.op == opNumber && b.total && b.value != 0
	case o == opPow:
		return a.total && b.isNatural()
	}
	return a.total && (b == nil || b.total)
}
