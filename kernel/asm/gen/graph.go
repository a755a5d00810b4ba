package main

import "slices"

// A kernel is the body of a loop over operands, as a graph of vector operations.
// Every backend performs exactly these operations, so all give the same bits.
type kernel struct {
	name, doc string
	precision *precision
	operands  []*operand
	nodes     []*node
	constants map[uint64]*node
	// disjoint promises that an output overlaps no input, but for what is read from its very
	// place. The scheduler may then store early and reorder freely; otherwise it keeps the order written.
	disjoint bool
	ordered  bool    // the order written is the one to take, since others make long chains
	shuffle  shuffle // in place of a graph
	// paired gives each part of a row its own share of the registers, where a row
	// takes several. The parts then run in step, and can hold fixed operands.
	paired   bool
	fallback *fallback

	absent  bool     // from this precision
	omitted []string // the backends that lack it
}

// onlyIn leaves the kernel out of the other precisions.
func (k *kernel) onlyIn(p *precision) { k.absent = k.precision != p }

// omitFrom leaves the kernel out of some backends. Its callers must ask simd.Machine.Has.
func (k *kernel) omitFrom(backends ...*backend) {
	for _, b := range backends {
		k.omitted = append(k.omitted, b.name)
	}
}

// symbol is the name of the kernel's function in a backend.
func (k *kernel) symbol(backend string) string {
	if k.borrowed() {
		return k.name + backend
	}
	return k.name + k.precision.suffix + backend
}

// borrowed reports whether the kernel only moves lanes about, so that its float64 code serves.
func (k *kernel) borrowed() bool {
	return k.precision != double && !slices.ContainsFunc(k.live(), func(n *node) bool {
		return n.op != opLoad && n.op != opStore && (n.op != opConstant || n.bits != 0)
	})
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
	opMulLow
	opShiftLeft
	opShiftRight
	opSelect
	opReverse
	opNarrow // rounds a float64 to a float32 in the low half of the lane, and clears the high half
	opWiden  // turns that half back into a float64

	// These act on registers, not on rows: see withShuffles.
	opEvenLanes // a₀ b₀ a₂ b₂ …
	opOddLanes
	opEvenPairs // a₀ a₁ a₄ a₅ … b₀ b₁ b₄ b₅ …
	opOddPairs
)

// A node is one operation, and stands for the row that it yields.
type node struct {
	kernel *kernel
	id     int
	op     opcode
	args   []*node
	bits   uint64 // of one number of a constant; the distance of a shift
	place  place  // of a load, broadcast or store
	test   relation

	negateProduct, negateAddend bool // of an FMA
}

// inMemory reports whether the node's value can be read again at any time.
func (n *node) inMemory() bool { return n.op <= opBroadcast }

// broadcastsPair reports whether the node fills a row with a whole lane of float32 numbers.
func (n *node) broadcastsPair() bool { return n.op == opBroadcast && n.place.pairs }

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

// pattern is the constant with these bits in every number.
func (k *kernel) pattern(bits uint64) *node {
	if k.constants[bits] == nil {
		k.constants[bits] = k.emit(node{op: opConstant, bits: bits})
	}
	return k.constants[bits]
}

func (k *kernel) constant(x float64) *node { return k.pattern(k.precision.encode(x)) }

// signBit is the constant −0, in the kernel that n belongs to.
func (n *node) signBit() *node { return n.kernel.pattern(n.kernel.precision.signBit()) }

func add(a, b *node) *node { return apply(opAdd, a, b) }
func sub(a, b *node) *node { return apply(opSub, a, b) }
func mul(a, b *node) *node { return apply(opMul, a, b) }
func div(a, b *node) *node { return apply(opDiv, a, b) }
func sqrt(a *node) *node   { return apply(opSqrt, a) }
func neg(a *node) *node    { return xor(a, a.signBit()) }
func abs(a *node) *node    { return and(a, a.kernel.pattern(a.kernel.precision.signBit()-1)) }

// round gives the nearest integer, with ties to even.
func round(a *node) *node { return apply(opRound, a) }

// lesser and greater give b if the two are equal or either is NaN.
func lesser(a, b *node) *node  { return apply(opLesser, a, b) }
func greater(a, b *node) *node { return apply(opGreater, a, b) }

// fma is a·b + c, fms is a·b − c, and fnma is c − a·b, each rounded once.
// NEON takes two instructions for fms.
func fma(a, b, c *node) *node  { return fused(a, b, c, false, false) }
func fms(a, b, c *node) *node  { return fused(a, b, c, false, true) }
func fnma(a, b, c *node) *node { return fused(a, b, c, true, false) }

func fused(a, b, c *node, negateProduct, negateAddend bool) *node {
	n := apply(opFMA, a, b, c)
	n.negateProduct, n.negateAddend = negateProduct, negateAddend
	return n
}

// These treat a number as an unsigned integer of its width.
func and(a, b *node) *node     { return apply(opAnd, a, b) }
func or(a, b *node) *node      { return apply(opOr, a, b) }
func xor(a, b *node) *node     { return apply(opXor, a, b) }
func addBits(a, b *node) *node { return apply(opAddBits, a, b) }

// mulLow is the 64-bit product of the low 32 bits of a and of b. It has no meaning in float32.
func mulLow(a, b *node) *node { return apply(opMulLow, a, b) }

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
