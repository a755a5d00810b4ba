package expr

import "math"

// Eval returns e at one point, with each operation rounded as written. It is
// for set-up code, and panics if values lacks a variable of e.
func (e *Expr) Eval(values map[string]float64) float64 {
	v := e.eval(values)
	if math.IsNaN(v) {
		return math.NaN()
	}
	return v
}

func (e *Expr) eval(values map[string]float64) float64 {
	switch {
	case e.op == opNumber:
		return e.value
	case e.op == opVariable:
		v, ok := values[e.name]
		if !ok {
			panic("expr: no value for " + e.name)
		}
		return v
	case e.b == nil:
		return compute(e.op, e.a.eval(values), 0)
	}
	return compute(e.op, e.a.eval(values), e.b.eval(values))
}

// compute carries out one operation; a unary one ignores y.
func compute(o op, x, y float64) float64 {
	truth := func(b bool) float64 {
		if b {
			return 1
		}
		return 0
	}
	switch o {
	case opNeg:
		return -x
	case opAdd:
		return x + y
	case opSub:
		return x - y
	case opMul:
		return float64(x * y)
	case opDiv:
		return x / y
	case opPow:
		return math.Pow(x, y)
	case opLess:
		return truth(x < y)
	case opLessEqual:
		return truth(x <= y)
	case opEqual:
		return truth(x == y)
	case opNotEqual:
		return truth(x != y)
	case opMin:
		return min(x, y)
	case opMax:
		return max(x, y)
	case opSech:
		return 1 / math.Cosh(x)
	case opSinc:
		if x == 0 {
			return 1
		}
		return math.Sin(x) / x
	}
	return [...]func(float64) float64{
		opSin: math.Sin, opCos: math.Cos, opTan: math.Tan, opAtan: math.Atan,
		opSinh: math.Sinh, opCosh: math.Cosh, opTanh: math.Tanh,
		opExp: math.Exp, opLog: math.Log, opSqrt: math.Sqrt, opAbs: math.Abs,
	}[o](x)
}
