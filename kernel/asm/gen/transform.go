package main

import "fmt"

// The sizes with straight-line code. Package lanefft builds every length from them.
var (
	leafSizes = []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 23, 24, 25, 27, 29, 30, 31, 32, 36, 37, 40, 41, 43}
	radices   = []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 15, 16}
	// These also have passes for a grid of three times the modes or more.
	paddedRadices = []int{4, 6, 8, 10, 12, 16}
)

// describeTransforms states the passes of the FFT. Each inverse is the transpose of its forward pass.
func describeTransforms(c *catalogue) {
	for _, size := range leafSizes {
		describeLeaves(c, size)
	}
	for _, radix := range radices {
		describePasses(c, radix)
	}
	for _, radix := range paddedRadices {
		describePaddedPasses(c, radix)
	}
	for radix := 3; radix <= lanes; radix++ {
		describeLanePasses(c, radix)
	}

	k := c.kernel("transpose", "exchanges rows and lanes in a block of eight rows.")
	k.disjoint, k.transposes = true, true
	to, from := k.operand("to"), k.operand("from")
	to.at(lanes - 1).touch(lanes)
	from.at(lanes - 1).touch(lanes)
	to.written = true
}

func describeLeaves(c *catalogue, size int) {
	k := c.kernel(fmt.Sprint("forwardLeaf", size), "transforms strided real rows into consecutive complex ones.")
	k.disjoint = true
	modes, values := k.operand("modes"), k.operand("values")
	linearMap(realDFT).describe(k, size,
		func(i int) *node { return values.at(i).load() },
		func(i int, x *node) { modes.row(i).store(x) })

	k = c.kernel(fmt.Sprint("inverseLeaf", size), "is the transpose of the forward leaf.")
	k.disjoint = true
	modes, values = k.operand("modes"), k.operand("values")
	linearMap(realDFT).transposed(size).describe(k, 2*(size/2+1),
		func(i int) *node { return modes.row(i).load() },
		func(i int, x *node) { values.at(i).store(x) })
}
