package main

import "fmt"

// A pass joins one column of shorter transforms: it twiddles them, then transforms across them.
type pass struct {
	radix   int
	across  linearMap
	outputs int
	part    func(j, component int) place
	mode    func(k, component int) place
	twiddle func(j, component int) *node // asked for j = 0 only with a factor
	factor  func(k int) *node            // if set, the inverse first multiplies each mode by it
}

func (p pass) forward(k *kernel) {
	k.disjoint = true
	inputs := make([]*node, 2*p.radix)
	p.across.describe(k, len(inputs),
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
	factors := make([]*node, p.outputs)
	p.across.transposed(len(outputs)).describe(k, 2*p.outputs,
		func(i int) *node {
			x := p.mode(i/2, i%2).load()
			if p.factor == nil {
				return x
			}
			if factors[i/2] == nil {
				factors[i/2] = p.factor(i / 2)
			}
			return mul(factors[i/2], x)
		},
		func(i int, x *node) {
			outputs[i] = x
			j := i / 2
			re, im := outputs[2*j], outputs[2*j+1]
			if re == nil || im == nil {
				return
			}
			if j > 0 || p.factor != nil { // exchanging the parts conjugates the twiddle
				im, re = complexProduct(im, re, p.twiddle(j, 0), p.twiddle(j, 1))
			}
			p.part(j, 0).store(re)
			p.part(j, 1).store(im)
		})
}

func complexProduct(aRe, aIm, bRe, bIm *node) (re, im *node) {
	return fms(aRe, bRe, mul(aIm, bIm)), fma(aIm, bRe, mul(aRe, bIm))
}

// indexedPass declares a pass between strided parts and indexed modes.
func indexedPass(k *kernel, radix int) (p pass, table place) {
	modes, parts, table := k.indexedOperand("modes"), k.operand("parts"), k.operand("table")
	table.scalars = true
	return pass{
		radix: radix, across: foldedDFT, outputs: radix,
		part:    func(j, component int) place { return parts.at(j).row(component) },
		mode:    func(k, component int) place { return modes.at(k).row(component) },
		twiddle: func(j, component int) *node { return table.scalar(2*(j-1) + component) },
	}, table
}

func describePasses(c *catalogue, radix int) {
	k := c.kernel(fmt.Sprint("forwardPass", radix), "joins a column of strided transforms into indexed modes.")
	p, _ := indexedPass(k, radix)
	p.forward(k)
	k = c.kernel(fmt.Sprint("inversePass", radix), "is the transpose of the forward pass.")
	p, _ = indexedPass(k, radix)
	p.inverse(k)
}

// describePaddedPasses states passes without the outputs that lie wholly in the
// top third of the frequencies. The others go from the lowest frequency up.
func describePaddedPasses(c *catalogue, radix int) {
	kept := 2*radix/3 + 1
	declare := func(k *kernel) (pass, place) {
		p, table := indexedPass(k, radix)
		p.outputs, p.across = kept, func(n *network, in []term) (out []term) {
			all := foldedDFT(n, in)
			for i := range kept {
				k := i / 2
				if i%2 == 1 {
					k = radix - 1 - k
				}
				out = append(out, all[2*k], all[2*k+1])
			}
			return out
		}
		return p, table
	}
	k := c.kernel(fmt.Sprint("forwardPadded", radix), "is the forward pass, for the lowest modes only.")
	p, _ := declare(k)
	p.forward(k)
	k = c.kernel(fmt.Sprint("inversePadded", radix), "is its transpose.")
	p, _ = declare(k)
	p.inverse(k)

	k = c.kernel(fmt.Sprint("inverseFiltered", radix), "also multiplies by a real factor for each mode, and twiddles part 0.")
	p, table := declare(k)
	p.twiddle = func(j, component int) *node { return table.scalar(2*j + component) }
	p.factor = func(k int) *node { return table.scalar(2*radix + k) }
	p.inverse(k)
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
			radix: radix, across: foldedDFT, outputs: radix,
			part: func(j, component int) place { return parts.row(component*lanes + j) },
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
