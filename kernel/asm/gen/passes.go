package main

import "fmt"

// A pass joins one column of shorter transforms: it twiddles them, then transforms across them.
type pass struct {
	radix   int
	across  linearMap
	outputs int
	part    func(j, component int) place
	twiddle func(j, component int) *node
}

// A complexRow is the real and the imaginary part of a value.
type complexRow [2]*node

func complexProduct(aRe, aIm, bRe, bIm *node) (re, im *node) {
	return fnma(aIm, bIm, mul(aRe, bRe)), fma(aIm, bRe, mul(aRe, bIm))
}

// inPairs gathers the outputs of a map, and delivers each complex one when both its parts are known.
func inPairs(count int, deliver func(i int, z complexRow)) func(i int, x *node) {
	pairs := make([]complexRow, count)
	return func(i int, x *node) {
		z := &pairs[i/2]
		if z[i%2] = x; z[0] != nil && z[1] != nil {
			deliver(i/2, *z)
		}
	}
}

// fromPairs is the reverse: it asks for each complex input of a map once.
func fromPairs(count int, fetch func(i int) complexRow) func(i int) *node {
	pairs := make([]complexRow, count)
	return func(i int) *node {
		if pairs[i/2][0] == nil {
			pairs[i/2] = fetch(i / 2)
		}
		return pairs[i/2][i%2]
	}
}

// join describes the forward pass, and hands each part of each mode to output.
func (p pass) join(k *kernel, output func(i int, x *node)) {
	k.disjoint = true
	p.across.describe(k, 2*p.radix, fromPairs(p.radix, func(j int) complexRow {
		z := complexRow{p.part(j, 0).load(), p.part(j, 1).load()}
		if j > 0 {
			z[0], z[1] = complexProduct(z[0], z[1], p.twiddle(j, 0), p.twiddle(j, 1))
		}
		return z
	}), output)
}

// split describes the transpose of the forward pass, of the modes that input gives, or of i times them.
func (p pass) split(k *kernel, timesI bool, input func(i int) *node) {
	k.disjoint = true
	across := p.across.transposed(2 * p.radix)
	if timesI {
		across = across.ofTimesI()
	}
	across.describe(k, 2*p.outputs, input, inPairs(p.radix, func(j int, z complexRow) {
		if j > 0 { // exchanging the parts conjugates the twiddle
			z[1], z[0] = complexProduct(z[1], z[0], p.twiddle(j, 0), p.twiddle(j, 1))
		}
		p.part(j, 0).store(z[0])
		p.part(j, 1).store(z[1])
	}))
}

// splitScaled is split with a real factor on each mode.
func (p pass) splitScaled(k *kernel, form columnForm, timesI bool, modes modeOperand) {
	factors := k.operand("factors")
	p.split(k, timesI, fromPairs(p.outputs, func(mode int) complexRow {
		factor := form.coefficient(factors, mode)
		return complexRow{mul(factor, modes(mode, 0).load()), mul(factor, modes(mode, 1).load())}
	}))
}

// ofTimesI returns the map that first multiplies its complex inputs by i, which costs nothing.
func (f linearMap) ofTimesI() linearMap {
	return func(n *network, in []term) []term {
		var turned []term
		for i := 0; i < len(in); i += 2 {
			turned = append(turned, in[i+1].negated(), in[i])
		}
		return f(n, turned)
	}
}

// A modeOperand finds a part of one of a column's modes.
type modeOperand func(mode, component int) place

func (m modeOperand) load(i int) *node     { return m(i/2, i%2).load() }
func (m modeOperand) store(i int, x *node) { m(i/2, i%2).store(x) }

// A columnForm says how the operands of a pass lie in memory.
type columnForm struct {
	name        string
	modes       func(k *kernel, name string) modeOperand
	part        func(parts place, j, component int) place
	coefficient func(table place, i int) *node
}

// packed takes a column of eight members. Its parts are strided, and a table finds its modes.
var packed = columnForm{
	modes: func(k *kernel, name string) modeOperand {
		modes := k.indexedOperand(name)
		return func(mode, component int) place { return modes.at(mode).row(component) }
	},
	part:        func(parts place, j, component int) place { return parts.at(j).row(component) },
	coefficient: place.scalar,
}

const spreadName = "Spread"

// spread takes eight columns of one member. Its modes are adjacent, and its parts lie in the lanes.
var spread = columnForm{
	name: spreadName,
	modes: func(k *kernel, name string) modeOperand {
		modes := k.operand(name)
		return func(mode, component int) place { return modes.row(2*mode + component) }
	},
	part: func(parts place, j, component int) place {
		parts.offset += component*lanes + j
		return parts
	},
	coefficient: func(table place, i int) *node { return table.row(i).load() },
}

// pass declares the parts and the twiddles of a whole pass.
func (form columnForm) pass(k *kernel, radix int) pass {
	parts, twiddles := k.operand("parts"), k.operand("twiddles")
	if parts.transposed = form.name == spreadName; parts.transposed {
		parts.touch(2 * lanes * lanes) // whole squares are read, even with idle lanes
	}
	twiddles.scalars = form.name == packed.name // even if a radix of 1 reads none
	return pass{
		radix: radix, across: foldedDFT, outputs: radix,
		part:    func(j, component int) place { return form.part(parts, j, component) },
		twiddle: func(j, component int) *node { return form.coefficient(twiddles, 2*(j-1)+component) },
	}
}

func describePasses(c *catalogue, radix int) {
	k := c.kernel(fmt.Sprint("forwardPass", radix), "joins a column of strided transforms into indexed modes.")
	modes := packed.modes(k, "modes")
	packed.pass(k, radix).join(k, modes.store)

	k = c.kernel(fmt.Sprint("inversePass", radix), "is the transpose of the forward pass.")
	modes = packed.modes(k, "modes")
	packed.pass(k, radix).split(k, false, modes.load)
	if radix == 1 {
		return
	}

	k = c.kernel(fmt.Sprint("forwardInPlace", radix), "is the forward pass, and leaves each output in the place of a part.")
	p := packed.pass(k, radix)
	p.join(k, modeOperand(p.part).store)

	k = c.kernel(fmt.Sprint("inverseInPlace", radix), "is its transpose.")
	p = packed.pass(k, radix)
	p.split(k, false, modeOperand(p.part).load)

	k = c.kernel(fmt.Sprint("convolvePass", radix), "is the forward pass, a complex factor on each mode and the inverse pass, in place.")
	p = packed.pass(k, radix)
	factors, products := k.operand("factors"), make([]*node, 2*radix)
	p.join(k, inPairs(radix, func(mode int, z complexRow) {
		products[2*mode], products[2*mode+1] = complexProduct(z[0], z[1], factors.scalar(2*mode), factors.scalar(2*mode+1))
	}))
	p.split(k, false, func(i int) *node { return products[i] })

	if radix%2 == 1 { // the 2K+1 points of the galerkin scheme have no padding to prune
		k = c.kernel(fmt.Sprint("derivedPass", radix), "is the inverse pass of each mode times i times a real factor.")
		modes = packed.modes(k, "modes")
		packed.pass(k, radix).splitScaled(k, packed, true, modes)
	}
}

// describeLanePasses states the pass that joins the lanes of one long transform.
func describeLanePasses(c *catalogue, radix int) {
	declare := func(k *kernel) (pass, modeOperand) {
		modes := [2]place{k.indexedOperand("re"), k.indexedOperand("im")}
		return spread.pass(k, radix), func(mode, component int) place {
			if 2*mode >= radix {
				return modes[component].at(mode).backwards()
			}
			return modes[component].at(mode)
		}
	}
	k := c.kernel(fmt.Sprint("forwardAcross", radix), "joins eight columns into runs of modes, which are reversed in the upper half.")
	p, modes := declare(k)
	p.join(k, modes.store)

	k = c.kernel(fmt.Sprint("inverseAcross", radix), "is the transpose of the forward pass.")
	p, modes = declare(k)
	p.split(k, false, modes.load)
	for idle := radix; idle < lanes; idle++ {
		p.part(idle, 0).store(k.constant(0))
		p.part(idle, 1).store(k.constant(0))
	}
}
