package expr

import (
	"math"
	"sync"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/kernel"
)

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
	case e.isMultipliedPower():
		return multiplyOut(e.a.eval(values), int(e.b.value))
	case e.op == opIf:
		return e.b.branch(e.a.eval(values)).eval(values)
	case e.b == nil:
		return compute(e.op, e.a.eval(values), 0)
	}
	return compute(e.op, e.a.eval(values), e.b.eval(values))
}

// branch returns what a condition chooses from a pair of branches.
func (e *Expr) branch(condition float64) *Expr {
	switch {
	case math.IsNaN(condition):
		return Number(condition)
	case condition == 0:
		return e.b
	}
	return e.a
}

// multiplyOut returns x^n for n ≥ 1, by the products that Expr.factors names.
func multiplyOut(x float64, n int) float64 {
	switch {
	case n == 1:
		return x
	case n%2 == 1:
		return float64(multiplyOut(x, n-1) * x)
	}
	root := multiplyOut(x, n/2)
	return float64(root * root)
}

// A calculator runs kernels on one row.
type calculator struct {
	machine simd.Machine
	rows    [3][simd.Lanes]float64 // the result and two arguments
}

var calculators = sync.Pool{New: func() any {
	c := new(calculator)
	kernel.Load(&c.machine, kernel.Auto)
	return c
}}

// compute carries out one operation; a unary one ignores y.
func compute(o op, x, y float64) float64 {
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
	}
	c := calculators.Get().(*calculator)
	defer calculators.Put(c)
	c.rows[1][0], c.rows[2][0] = x, y
	operands := [...]simd.Operand{simd.Same(c.rows[0][:]), simd.Same(c.rows[1][:]), simd.Same(c.rows[2][:])}
	c.machine.Do(kernels[o], 1, operands[:len(kernels[o].Spec().Operands)]...)
	return c.rows[0][0]
}
