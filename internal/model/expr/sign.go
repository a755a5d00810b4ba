package expr

import "math"

// NeverNegative reports whether its form alone shows that e is 0 or more wherever it is a number.
func (e *Expr) NeverNegative() bool {
	return fold(e, func(e *Expr, a, b bool) bool {
		switch e.op {
		case opNumber:
			return e.value >= 0
		case opAdd, opMin:
			return a && b
		case opMul:
			return a && b || e.a.id == e.b.id
		case opPow:
			exponent, constant := e.b.Value()
			return constant && (math.Mod(exponent, 2) == 0 || a && exponent > 0)
		case opMax:
			return a || b
		}
		return e.op == opAbs || e.op == opSqrt || e.op == opExp || e.op == opCosh || e.op == opSech || e.op.isComparison()
	})
}
