package main

import (
	"fmt"
	"slices"
	"strings"
)

func describeLeaves(c *catalogue, size int) {
	k := c.kernel(fmt.Sprint("forwardLeaf", size), "transforms strided real rows into consecutive complex ones.")
	modes, values := k.operand("modes"), k.operand("values")
	forwardLeaf(k, size, modes, func(i int) *node { return values.at(i).load() })

	k = c.kernel(fmt.Sprint("inverseLeaf", size), "is the transpose of the forward leaf.")
	modes, values = k.operand("modes"), k.operand("values")
	inverseLeaf(k, size, modes, func(i int, x *node) { values.at(i).store(x) })
}

func leafMaps(k *kernel, size int) (forward, inverse linearMap) {
	if k.ordered = slices.Contains(primeSums, size); k.ordered {
		p := newPrimeSum(size)
		return p.forward, p.inverse
	}
	return realDFT, linearMap(realDFT).transposed(size)
}

func forwardLeaf(k *kernel, size int, modes place, value func(i int) *node) {
	k.disjoint = true
	forward, _ := leafMaps(k, size)
	forward.describe(k, size, value, func(i int, x *node) { modes.row(i).store(x) })
}

func inverseLeaf(k *kernel, size int, modes place, value func(i int, x *node)) {
	k.disjoint = true
	_, inverse := leafMaps(k, size)
	inverse.describe(k, 2*(size/2+1), func(i int) *node { return modes.row(i).load() }, value)
}

// prunedLeafSizes are the padded lengths that one leaf transforms faster than a leaf and a pass.
var prunedLeafSizes = []int{12, 15, 16, 18, 20, 24, 25, 27, 30, 32, 36, 40, 45, 48}

// describePrunedLeaves states whole transforms that keep the modes up to a third of their size, and find them through a table.
func describePrunedLeaves(c *catalogue, size int) {
	rows := 2 * (size/3 + 1)
	forward := linearMap(func(n *network, x []term) []term { return realDFT(n, x)[:rows] })
	inverse := forward.transposed(size)
	declare := func(kind, doc string) (*kernel, modeOperand, place) {
		k := c.kernel(fmt.Sprint(kind, "PrunedLeaf", size), doc)
		k.disjoint = true
		modes := packed.modes(k, "modes")
		return k, modes, k.operand("values")
	}
	k, modes, values := declare("forward", "is the forward leaf, for the lowest modes only.")
	forward.describe(k, size, func(i int) *node { return values.at(i).load() }, modes.store)

	store := func(i int, x *node) { values.at(i).store(x) }
	k, modes, values = declare("inverse", "is its transpose.")
	inverse.describe(k, rows, modes.load, store)

	k, modes, values = declare("derived", "is the inverse of each mode times i times a real factor.")
	factors := k.operand("factors")
	inverse.ofTimesI().describe(k, rows, func(i int) *node { return mul(factors.scalar(i/2), modes.load(i)) }, store)
}

// A forceShape is a pointwise kernel with a field for each of its rows: A is the first
// field, B the second and so on, and N is −0. Package expr names a program in the same way.
type forceShape struct {
	formula formula
	fields  string
	sizes   []int // of the leaves that take it in
}

// quasilinear reports whether the shape can hold u·Δu, whose u the solver watches.
func (shape forceShape) quasilinear() bool { return shape.fields != "A" }

var (
	commonLeaves  = []int{16, 20, 24, 25, 32}
	productLeaves = append([]int{15, 27, 30}, commonLeaves...)                    // serve most product grids of the galerkin scheme
	shortLeaves   = append([]int{18}, productLeaves...)                           // and most padded lines
	cubicLeaves   = append([]int{36, 40, 45, 48, 50, 54, 60, 64}, shortLeaves...) // and an eighth of any default grid up to 512
	forceShapes   = []forceShape{
		{cube, "A", cubicLeaves},
		{oddCubic, "A", cubicLeaves},
		{square, "A", shortLeaves},
		{oddQuintic, "A", shortLeaves},
		{polynomialSum{degree: 2}.formula(), "A", shortLeaves},
		{polynomialSum{degree: 3}.formula(), "A", shortLeaves},
		{polynomialSum{degree: 5}.formula(), "A", shortLeaves},
		{polynomialSum{products: 1}.formula(), "NAB", productLeaves}, // u·Δu
		{cubicAndSquares(1), "ABC", cubicLeaves},                     // and |∇u|² and a cube, in one to three dimensions
		{cubicAndSquares(2), "ABCD", commonLeaves},
		{cubicAndSquares(3), "ABCDE", commonLeaves},
	}
)

// describeTrip takes the first field to the points and the result back, with the values in
// registers as far as they go. The other fields come as values.
// Unless it is nil, the kernel also keeps those extremes of the first field.
func (shape forceShape) describeTrip(c *catalogue, size int, kept *extremes) {
	f, suffix := shape.formula, ""
	if kept != nil {
		suffix = "Keeping" + kept.name
	}
	k := c.kernel(fmt.Sprintf("trip%d%sOf%s%s", size, strings.ToUpper(f.name[:1])+f.name[1:], shape.fields, suffix),
		"has the bits of the inverse leaf, the pointwise kernel and the forward leaf, in place.")
	k.omitFrom(portable)
	if shape.quasilinear() && size > 45 { // with shorter registers, spills leave little gain or none
		k.omitFrom(avx2.backend(), neon)
	}
	modes, coefficients := k.operand("modes"), f.loadCoefficients(k, "k")
	keep, storeExtremes := func(*node) {}, func() {}
	if kept != nil {
		keep, storeExtremes = kept.keeper(k, false)
	}
	others := map[rune]place{}
	for field := 'B'; strings.ContainsRune(shape.fields, field); field++ {
		others[field] = k.operand(strings.ToLower(string(field)))
	}
	results := make([]*node, size)
	inverseLeaf(k, size, modes, func(i int, x *node) {
		keep(x)
		values := map[rune]*node{'A': x, 'N': x.signBit()}
		var rows []*node
		for _, field := range shape.fields {
			if values[field] == nil {
				values[field] = others[field].row(i).load()
			}
			rows = append(rows, values[field])
		}
		results[i] = f.value(rows, coefficients)
	})
	storeExtremes()
	forwardLeaf(k, size, modes, func(i int) *node { return results[i] })
}

// describeTrip is that of a forceShape, but takes both fields to the points and back.
func (f coupledForce) describeTrip(c *catalogue, size int) {
	k := c.kernel(fmt.Sprintf("trip%d%sOfABAnd%[2]sOfBA", size, strings.ToUpper(f.name[:1])+f.name[1:]),
		"has the bits of the inverse leaves, the pointwise kernels and the forward leaves of two fields, in place.")
	k.omitFrom(portable)
	a := k.operand("modes")
	onA, onB, b := f.formula().loadCoefficients(k, "k"), f.formula().loadCoefficients(k, "l"), k.operand("b")
	xs, ys := make([]*node, size), make([]*node, size)
	inverseLeaf(k, size, b, func(i int, y *node) { ys[i] = y })
	inverseLeaf(k, size, a, func(i int, x *node) {
		xSquared, ySquared := mul(x, x), mul(ys[i], ys[i])
		xs[i], ys[i] = mul(x, f.factor(xSquared, ySquared, onA)), mul(ys[i], f.factor(ySquared, xSquared, onB))
	})
	forwardLeaf(k, size, a, func(i int) *node { return xs[i] })
	forwardLeaf(k, size, b, func(i int) *node { return ys[i] })
}
