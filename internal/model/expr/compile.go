package expr

import (
	"fmt"
	"math"
	"slices"

	"github.com/qwave/qwave/internal/simd"
)

// Program evaluates expressions over rows of points. It is immutable, and
// serves any number of evaluators.
type Program struct {
	uniforms []*Expr // what each row of the uniform table holds
	setup    []pass  // fills the rows that are neither numbers nor variables
	passes   []pass
	results  []int // the pass that gives each output
	lastRead []int // the last pass that reads each field, or −1
	slots    []int // the scratch slot of each pass's result
}

type pass struct {
	kernel simd.Op
	out    value
	args   []value
}

// A value says where the numbers of a subexpression are.
type value struct {
	kind  valueKind
	index int
}

type valueKind uint8

const (
	uniformValue valueKind = iota // from a row of the uniform table on
	fieldValue
	passValue
)

// Compile turns outputs into kernel passes. The fields vary from row to row.
// Every other variable is a uniform: one row, which may differ by lane.
func Compile(fields []string, outputs ...*Expr) *Program { return compile(fields, outputs, fused) }

// CompileAsWritten is Compile with the bits of Eval. It suits the parts that [Hoist]
// takes out, since the rest may compare them or round them down.
func CompileAsWritten(fields []string, outputs ...*Expr) *Program {
	return compile(fields, outputs, asWritten)
}

func compile(fields []string, outputs []*Expr, r rounding) *Program {
	p := &Program{results: make([]int, len(outputs))}
	c := &compiler{
		program: p, fields: fields,
		varying: map[identity]bool{}, monomials: map[identity]term{},
		values: map[request]value{}, emitted: map[string]value{},
	}
	// Last first: working in place, a later output overwrites a field that the
	// earlier ones tend not to need, which saves a copy.
	for i, e := range slices.Backward(outputs) {
		v := c.output(e, r)
		if v.kind != passValue || slices.Contains(p.results[i+1:], v.index) {
			v = c.appendPass(copyKernel, v)
		}
		p.results[i] = v.index
	}
	p.assignSlots(len(fields))
	return p
}

// Passes returns the rough cost of a row, in passes of a few operations.
func (p *Program) Passes() int {
	const operationsPerPass = 4
	cost := 0
	for _, pass := range p.passes {
		cost += max(1, pass.kernel.Spec().Arithmetic/operationsPerPass)
	}
	return cost
}

// assignSlots gives each result a scratch slot, which is reused after its last reader.
func (p *Program) assignSlots(fields int) {
	p.lastRead = slices.Repeat([]int{-1}, fields)
	lastUse := make([]int, len(p.passes))
	for i, pass := range p.passes {
		for _, arg := range pass.args {
			switch arg.kind {
			case fieldValue:
				p.lastRead[arg.index] = i
			case passValue:
				lastUse[arg.index] = i
			}
		}
	}
	for _, result := range p.results {
		lastUse[result] = len(p.passes)
	}
	var busyUntil []int // by slot
	for i := range p.passes {
		slot := slices.IndexFunc(busyUntil, func(last int) bool { return last <= i })
		if slot < 0 {
			slot, busyUntil = len(busyUntil), append(busyUntil, 0)
		}
		busyUntil[slot] = lastUse[i]
		p.slots = append(p.slots, slot)
	}
}

// rounding says how freely arithmetic may be rearranged.
type rounding uint8

const (
	fused     rounding = iota // with FMAs, Horner's rule and gathered factors
	asWritten                 // with the bits of Eval
)

type request struct {
	id       identity
	rounding rounding
}

type compiler struct {
	program   *Program
	fields    []string
	varying   map[identity]bool
	monomials map[identity]term
	values    map[request]value
	emitted   map[string]value // passes and coefficient blocks, by their description
}

// varies reports whether e uses a field.
func (c *compiler) varies(e *Expr) bool {
	if e == nil {
		return false
	}
	varies, known := c.varying[e.id]
	if !known {
		varies = e.op == opVariable && slices.Contains(c.fields, e.name) || c.varies(e.a) || c.varies(e.b)
		c.varying[e.id] = varies
	}
	return varies
}

// value emits whatever e needs and has not been emitted yet.
func (c *compiler) value(e *Expr, r rounding) value {
	if !c.varies(e) {
		r = asWritten
	}
	v, known := c.values[request{e.id, r}]
	if !known {
		v = c.translate(e, r)
		c.values[request{e.id, r}] = v
	}
	return v
}

func (c *compiler) translate(e *Expr, r rounding) value {
	switch {
	case e.op == opVariable && c.varies(e):
		return value{fieldValue, slices.Index(c.fields, e.name)}
	case e.op == opVariable, e.op == opNumber:
		return c.newUniform(e)
	case r == fused && (e.isArithmetic() || e.op == opDiv && !c.varies(e.b)):
		return c.fusedSum(e)
	case e.isArithmetic():
		return c.arithmetic(e)
	case e.op == opIf:
		return c.emit(kernels[opIf], c.value(e.a, asWritten), c.value(e.b.a, r), c.value(e.b.b, r))
	}
	// Where a last bit can decide between a number and NaN, or 0 and 1, the
	// operands are what the user can work out: sqrt(1 − j^2/100) is 0 at j = 10.
	first, second := r, r
	switch {
	case e.op == opDiv:
		second = asWritten
	case e.op.isComparison(), slices.Contains([]op{opSqrt, opLog, opPow, opFloor, opMod, opSign, opAsin, opAcos, opAtan2}, e.op):
		first, second = asWritten, asWritten
	}
	if e.b == nil {
		return c.emit(kernels[e.op], c.value(e.a, first))
	}
	return c.emit(kernels[e.op], c.value(e.a, first), c.value(e.b, second))
}

func (e *Expr) isArithmetic() bool {
	return e.op == opNeg || e.op == opAdd || e.op == opSub || e.isProduct()
}

func (e *Expr) isProduct() bool { return e.op == opMul || e.isMultipliedPower() }

// factors splits a product in two.
func (e *Expr) factors() (a, b *Expr) {
	if e.op == opMul {
		return e.a, e.b
	}
	if n := e.b.value; int(n)%2 == 1 {
		return build(opPow, e.a, Number(n-1)), e.a
	}
	root := build(opPow, e.a, Number(e.b.value/2))
	return root, root
}

var (
	one = Number(1)
	// nothing is the one addend that changes no number, not even a zero's sign.
	nothing = Number(math.Copysign(0, -1))
)

// arithmetic emits a single operation, as addend + a·b.
func (c *compiler) arithmetic(e *Expr) value {
	var addend, a, b *Expr
	switch e.op {
	case opNeg:
		addend, a, b = nothing, negate(one), e.a
	case opAdd:
		addend, a, b = e.a, one, e.b
	case opSub:
		addend, a, b = e.a, negate(one), e.b
	default:
		addend = nothing
		a, b = e.factors()
	}
	return c.emit(sumKernels[0][1], c.value(addend, asWritten), c.value(a, asWritten), c.value(b, asWritten))
}

// emit returns the result of a kernel, which runs at set-up if no argument varies.
func (c *compiler) emit(kernel simd.Op, args ...value) value {
	key := fmt.Sprint(kernel, args)
	v, known := c.emitted[key]
	switch {
	case known:
		return v
	case slices.ContainsFunc(args, func(arg value) bool { return arg.kind != uniformValue }):
		v = c.appendPass(kernel, args...)
	default:
		v = c.appendSetup(kernel, args...)
	}
	c.emitted[key] = v
	return v
}

// block returns adjacent uniform rows that hold the coefficients.
func (c *compiler) block(coefficients []*Expr) value {
	var sources []value
	for _, e := range coefficients {
		sources = append(sources, c.value(e, asWritten))
	}
	key := fmt.Sprint(sources)
	if _, known := c.emitted[key]; !known {
		c.emitted[key] = value{uniformValue, len(c.program.uniforms)}
		for _, source := range sources {
			c.appendSetup(copyKernel, source)
		}
	}
	return c.emitted[key]
}

// newUniform adds a row for a number or a variable, or one for set-up to fill if leaf is nil.
func (c *compiler) newUniform(leaf *Expr) value {
	c.program.uniforms = append(c.program.uniforms, leaf)
	return value{uniformValue, len(c.program.uniforms) - 1}
}

func (c *compiler) appendSetup(kernel simd.Op, args ...value) value {
	out := c.newUniform(nil)
	c.program.setup = append(c.program.setup, pass{kernel, out, args})
	return out
}

func (c *compiler) appendPass(kernel simd.Op, args ...value) value {
	out := value{passValue, len(c.program.passes)}
	c.program.passes = append(c.program.passes, pass{kernel, out, args})
	return out
}
