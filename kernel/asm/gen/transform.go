package main

import "fmt"

// The sizes with straight-line code. Package lanefft builds every length from them.
var (
	leafSizes = []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 23, 24, 25, 29, 31, 32, 37, 41, 43}
	radices   = []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 16}
)

// describeTransforms states the passes of the FFT. Each inverse is the transpose of its forward pass.
func describeTransforms(c *catalogue) {
	for _, size := range leafSizes {
		describeLeaves(c, size)
	}
	for _, radix := range radices {
		describePasses(c, radix)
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

// A pass joins one column of shorter transforms: it twiddles them, then transforms across them.
type pass struct {
	radix   int
	part    func(j, component int) place
	mode    func(k, component int) place
	twiddle func(j, component int) *node // not asked for j = 0
}

func (p pass) forward(k *kernel) {
	k.disjoint = true
	inputs := make([]*node, 2*p.radix)
	linearMap(foldedDFT).describe(k, len(inputs),
		func(i int) *node {
			if j := i / 2; inputs[i] == nil {
				re, im := p.part(j, 0).load(), p.part(j, 1).load()
				if j > 0 {
					re, im = complexProduct(re, im, p.twiddle(j, 0), p.twiddle(j, 1))
				}
				inputs[2*j], inputs[2*j+1] = re, im
			}
			return inputs[i]
		},
		func(i int, x *node) { p.mode(i/2, i%2).store(x) })
}

func (p pass) inverse(k *kernel) {
	k.disjoint = true
	outputs := make([]*node, 2*p.radix)
	linearMap(foldedDFT).transposed(len(outputs)).describe(k, len(outputs),
		func(i int) *node { return p.mode(i/2, i%2).load() },
		func(i int, x *node) {
			outputs[i] = x
			j := i / 2
			re, im := outputs[2*j], outputs[2*j+1]
			if re == nil || im == nil {
				return
			}
			if j > 0 { // exchanging the parts conjugates the twiddle
				im, re = complexProduct(im, re, p.twiddle(j, 0), p.twiddle(j, 1))
			}
			p.part(j, 0).store(re)
			p.part(j, 1).store(im)
		})
}

func complexProduct(aRe, aIm, bRe, bIm *node) (re, im *node) {
	return fms(aRe, bRe, mul(aIm, bIm)), fma(aIm, bRe, mul(aRe, bIm))
}

func describePasses(c *catalogue, radix int) {
	declare := func(k *kernel) pass {
		modes, parts, twiddles := k.indexedOperand("modes"), k.operand("parts"), k.operand("twiddles")
		twiddles.scalars = true
		return pass{
			radix:   radix,
			part:    func(j, component int) place { return parts.at(j).row(component) },
			mode:    func(k, component int) place { return modes.at(k).row(component) },
			twiddle: func(j, component int) *node { return twiddles.scalar(2*(j-1) + component) },
		}
	}
	k := c.kernel(fmt.Sprint("forwardPass", radix), "joins a column of strided transforms into indexed modes.")
	declare(k).forward(k)
	k = c.kernel(fmt.Sprint("inversePass", radix), "is the transpose of the forward pass.")
	declare(k).inverse(k)
}

// describeLanePasses states the pass that joins the lanes of one long transform,
// after transposition. A row is then eight consecutive columns.
func describeLanePasses(c *catalogue, radix int) {
	var parts place
	declare := func(k *kernel) pass {
		modes := [2]place{k.indexedOperand("re"), k.indexedOperand("im")}
		parts = k.operand("parts")
		twiddles := k.operand("twiddles")
		return pass{
			radix: radix,
			part:  func(j, component int) place { return parts.row(component*lanes + j) },
			mode: func(k, component int) place {
				if 2*k >= radix {
					return modes[component].at(k).backwards()
				}
				return modes[component].at(k)
			},
			twiddle: func(j, component int) *node { return twiddles.row(2*(j-1) + component).load() },
		}
	}
	k := c.kernel(fmt.Sprint("forwardAcross", radix), "joins eight columns into runs of modes, which are reversed in the upper half.")
	declare(k).forward(k)
	k = c.kernel(fmt.Sprint("inverseAcross", radix), "is the transpose of the forward pass.")
	declare(k).inverse(k)
	for idle := radix; idle < lanes; idle++ {
		parts.row(idle).store(k.constant(0))
		parts.row(lanes + idle).store(k.constant(0))
	}
}
