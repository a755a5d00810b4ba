package main

import "math"

// A kernel is the body of a loop over operands, as a graph of vector operations.
// Every backend performs exactly these operations, so all give the same bits.
type kernel struct {
	name, doc string
	operands  []*operand
	nodes     []*node
	constants map[uint64]*node
	// disjoint promises that outputs never overlap inputs. The scheduler may then
	// store early and reorder freely; otherwise it keeps the order written.
	disjoint bool
	// transposes marks the one kernel that each backend spells out itself.
	transposes bool
	// paired gives each half of a row its own half of the registers, where a row
	// takes two. The halves then run in step, and can hold fixed operands.
	paired   bool
	fallback *fallback
}

type opcode int

const (
	opConstant opcode = iota
	opLoad
	opBroadcast
	opStore
	opAdd
	opSub
	opMul
	opDiv
	opSqrt
	opRound
	opLesser
	opGreater
	opFMA
	opAnd
	opOr
	opXor
	opAddBits
	opShiftLeft
	opShiftRight
	opSelect
	opReverse
)

// A node is one operation, and stands for the row that it yields.
type node struct {
	kernel *kernel
	id     int
	op     opcode
	args   []*node
	bits   uint64 // of a constant; the distance of a shift
	place  place  // of a load, broadcast or store
	test   relation

	negateProduct, negateAddend bool // of an FMA
}

// inMemory reports whether the node's value can be read again at any time.
func (n *node) inMemory() bool { return n.op <= opBroadcast }

// invariant reports whether the node is the same in every iteration.
func (n *node) invariant() bool {
	return n.op == opConstant || n.op == opLoad && n.place.fixed && n.kernel.paired
}

func (k *kernel) emit(n node) *node {
	n.kernel, n.id = k, len(k.nodes)
	k.nodes = append(k.nodes, &n)
	return &n
}

func apply(op opcode, args ...*node) *node { return args[0].kernel.emit(node{op: op, args: args}) }

// pattern is the constant with these bits in every lane.
func (k *kernel) pattern(bits uint64) *node {
	if k.constants[bits] == nil {
		k.constants[bits] = k.emit(node{op: opConstant, bits: bits})
	}
	return k.constants[bits]
}

func (k *kernel) constant(x float64) *node { return k.pattern(math.Float64bits(x)) }

const signBit = 1 << 63

func add(a, b *node) *node { return apply(opAdd, a, b) }
func sub(a, b *node) *node { return apply(opSub, a, b) }
func mul(a, b *node) *node { return apply(opMul, a, b) }
func div(a, b *node) *node { return apply(opDiv, a, b) }
func sqrt(a *node) *node   { return apply(opSqrt, a) }
func neg(a *node) *node    { return xor(a, a.kernel.pattern(signBit)) }
func abs(a *node) *node    { return and(a, a.kernel.pattern(signBit-1)) }

// round gives the nearest integer, with ties to even.
func round(a *node) *node { return apply(opRound, a) }

// lesser and greater give b if the two are equal or either is NaN.
func lesser(a, b *node) *node  { return apply(opLesser, a, b) }
func greater(a, b *node) *node { return apply(opGreater, a, b) }

// fma is a·b + c, fms is a·b − c, and fnma is c − a·b, each rounded once.
func fma(a, b, c *node) *node  { return fused(a, b, c, false, false) }
func fms(a, b, c *node) *node  { return fused(a, b, c, false, true) }
func fnma(a, b, c *node) *node { return fused(a, b, c, true, false) }

func fused(a, b, c *node, negateProduct, negateAddend bool) *node {
	n := apply(opFMA, a, b, c)
	n.negateProduct, n.negateAddend = negateProduct, negateAddend
	return n
}

// These treat a lane as 64 bits.
func and(a, b *node) *node     { return apply(opAnd, a, b) }
func or(a, b *node) *node      { return apply(opOr, a, b) }
func xor(a, b *node) *node     { return apply(opXor, a, b) }
func addBits(a, b *node) *node { return apply(opAddBits, a, b) }

func shiftLeft(a *node, by uint64) *node  { return shift(opShiftLeft, a, by) }
func shiftRight(a *node, by uint64) *node { return shift(opShiftRight, a, by) }

func shift(op opcode, a *node, by uint64) *node {
	n := apply(op, a)
	n.bits = by
	return n
}

// A relation compares as Go does: with a NaN, only notEqual holds.
type relation string

const (
	less      relation = "<"
	lessEqual relation = "<="
	equal     relation = "=="
	notEqual  relation = "!="
)

// choose is yes where a stands in the relation to b, and no elsewhere.
func choose(a *node, test relation, b, yes, no *node) *node {
	n := apply(opSelect, a, b, yes, no)
	n.test = test
	return n
}

// live returns the nodes that some store depends on, in the order written.
func (k *kernel) live() []*node {
	needed := make([]bool, len(k.nodes))
	for i := len(k.nodes) - 1; i >= 0; i-- {
		if n := k.nodes[i]; needed[i] || n.op == opStore {
			needed[i] = true
			for _, arg := range n.args {
				needed[arg.id] = true
			}
		}
	}
	var nodes []*node
	for i, n := range k.nodes {
		if needed[i] {
			nodes = append(nodes, n)
		}
	}
	return nodes
}
