// Package expr parses, simplifies and evaluates the expressions of a job.
//
// Parse gives an immutable tree. Eval evaluates it at one point, and Compile
// turns it into passes of the SIMD kernels. Both use the project's own
// elementary functions, so their bits are the same on every machine.
package expr

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"math"
)

// Expr is an immutable expression tree, whose subtrees may be shared.
type Expr struct {
	op    op
	value float64 // of a number
	name  string  // of a variable
	a, b  *Expr   // operands; nil beyond the arity of op
	id    identity
	total bool // finite wherever its variables are, overflow aside
}

// identity is equal for trees that differ at most in the order of the operands
// of sums and products.
type identity [sha256.Size]byte

type op uint8

const (
	opNumber op = iota
	opVariable
	opNeg
	opAdd
	opSub
	opMul
	opDiv
	opPow
	opLess
	opLessEqual
	opEqual
	opNotEqual
	opBranches // the second operand of opIf, which holds its yes and its no
	opSin
	opCos
	opTan
	opAtan
	opSinh
	opCosh
	opTanh
	opSech
	opExp
	opLog
	opSqrt
	opAbs
	opSinc
	opMin
	opMax
	opIf
	opFloor
	opMod
	opSign
	opAsin
	opAcos
	opAtan2
	opErf
	opPhi1 // which no job can write
	opCount
)

// spellings holds each operator's symbol and each function's name.
var spellings = [opCount]string{
	opNeg: "-", opAdd: "+", opSub: "-", opMul: "*", opDiv: "/", opPow: "^",
	opLess: "<", opLessEqual: "<=", opEqual: "==", opNotEqual: "!=",
	opSin: "sin", opCos: "cos", opTan: "tan", opAtan: "atan",
	opSinh: "sinh", opCosh: "cosh", opTanh: "tanh", opSech: "sech",
	opExp: "exp", opLog: "log", opSqrt: "sqrt", opAbs: "abs", opSinc: "sinc",
	opMin: "min", opMax: "max",
	opIf: "if", opFloor: "floor", opMod: "mod", opSign: "sign",
	opAsin: "asin", opAcos: "acos", opAtan2: "atan2", opErf: "erf",
	opPhi1: "φ₁",
}

func (o op) isComparison() bool { return opLess <= o && o <= opNotEqual }
func (o op) isFunction() bool   { return o >= opSin }
func (o op) isVariadic() bool   { return o == opMin || o == opMax }

// isHideable reports whether a job may use the function's name for something of its own.
// That holds for every function but the first ones, so that a new function breaks no job.
func (o op) isHideable() bool { return o > opMax }

// arity is the number of arguments of a function, or the least of a variadic one.
func (o op) arity() int {
	switch o {
	case opIf:
		return 3
	case opMin, opMax, opMod, opAtan2:
		return 2
	}
	return 1
}

func functionNamed(name string) (op, bool) {
	for o := opSin; o < opPhi1; o++ {
		if spellings[o] == name {
			return o, true
		}
	}
	return 0, false
}

// Number returns the constant v.
func Number(v float64) *Expr {
	if math.IsNaN(v) {
		v = math.NaN() // CPUs disagree on the bits of a computed NaN
	}
	key := binary.LittleEndian.AppendUint64([]byte{byte(opNumber)}, math.Float64bits(v))
	return &Expr{op: opNumber, value: v, id: sha256.Sum256(key), total: isFinite(v)}
}

// Variable returns the variable of that name, which may be any string.
func Variable(name string) *Expr {
	key := append([]byte{byte(opVariable)}, name...)
	return &Expr{op: opVariable, name: name, id: sha256.Sum256(key), total: true}
}

// Add returns a + b, simplified.
func Add(a, b *Expr) *Expr { return build(opAdd, a, b) }

// Mul returns a·b, simplified.
func Mul(a, b *Expr) *Expr { return build(opMul, a, b) }

// Div returns a/b, simplified.
func Div(a, b *Expr) *Expr { return build(opDiv, a, b) }

// Phi1 returns (e^z − 1)/z, which is 1 at 0.
func Phi1(z *Expr) *Expr { return build(opPhi1, z, nil) }

// Apply returns a function of the language, or an operator such as "/", "^" or
// "<", applied to args and simplified. It is for formulas in the program's own
// source, and panics on an unknown name or a wrong number of arguments.
func Apply(function string, args ...*Expr) *Expr {
	if o, ok := functionNamed(function); ok && checkArity(o, len(args)) == nil {
		return call(o, args)
	}
	if function == "-" && len(args) == 1 {
		return build(opNeg, args[0], nil)
	}
	if operator, ok := infixOperators[function]; ok && len(args) == 2 {
		return operator.apply(args[0], args[1])
	}
	panic("expr: cannot apply " + function + " to these arguments")
}

// call applies a function to as many arguments as checkArity allows.
func call(function op, args []*Expr) *Expr {
	switch function.arity() {
	case 1:
		return build(function, args[0], nil)
	case 3:
		return build(function, args[0], build(opBranches, args[1], args[2]))
	}
	e := args[0]
	for _, arg := range args[1:] {
		e = build(function, e, arg)
	}
	return e
}

// newNode makes an operation as it stands; build simplifies first.
func newNode(o op, a, b *Expr) *Expr {
	first, second := a.id[:], []byte(nil)
	if b != nil {
		second = b.id[:]
	}
	if (o == opAdd || o == opMul) && bytes.Compare(first, second) > 0 {
		first, second = second, first
	}
	key := append(append([]byte{byte(o)}, first...), second...)
	return &Expr{op: o, a: a, b: b, id: sha256.Sum256(key), total: isTotal(o, a, b)}
}

func isFinite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
