package main

import "fmt"

// A pruning is an outermost pass for a padded grid. Its outputs go from the lowest
// frequency up, and it keeps only so many: those beyond are padding in every column.
type pruning struct{ radix, kept int }

var (
	// Two thirds of the outputs serve a grid of three times the modes, and half of them one of four times.
	packedPrunings = []pruning{{4, 2}, {4, 3}, {6, 3}, {6, 5}, {8, 4}, {8, 6}, {10, 5}, {10, 7}, {12, 6}, {12, 9}, {16, 11}}
	spreadPrunings = []pruning{{8, 4}, {8, 6}}
)

func (p pruning) kernel(c *catalogue, form columnForm, kind, doc string) *kernel {
	return c.kernel(fmt.Sprintf("%s%dKeep%d%s", kind, p.radix, p.kept, form.name), doc)
}

func (p pruning) pass(k *kernel, form columnForm) pass {
	pruned := form.pass(k, p.radix)
	pruned.outputs, pruned.across = p.kept, func(n *network, in []term) (out []term) {
		all := foldedDFT(n, in)
		for i := range p.kept {
			k := i / 2
			if i%2 == 1 {
				k = p.radix - 1 - k
			}
			out = append(out, all[2*k], all[2*k+1])
		}
		return out
	}
	return pruned
}

// describe states the passes of a pruning. Both forms do the same arithmetic, and so give the same bits.
func (p pruning) describe(c *catalogue, form columnForm) {
	k := p.kernel(c, form, "forward", "is the forward pass, for the lowest modes only.")
	modes := form.modes(k, "modes")
	p.pass(k, form).join(k, modes.store)

	k = p.kernel(c, form, "inverse", "is its transpose.")
	modes = form.modes(k, "modes")
	p.pass(k, form).split(k, false, modes.load)

	for _, filter := range []struct {
		kind, doc string
		timesI    bool
	}{{"scaled", "a real factor", false}, {"derived", "i times a real factor", true}} {
		k = p.kernel(c, form, filter.kind, "is the inverse pass of each mode times "+filter.doc+".")
		modes = form.modes(k, "modes")
		p.pass(k, form).splitScaled(k, form, filter.timesI, modes)
	}
	if p.radix < 16 { // a grid that 16 divides is stepped with radix 8
		p.describeTurn(c, form)
	}
}

// describeTurn fuses all that lies between two evaluations of the force. The forward pass
// gives the very modes that the next inverse pass takes, so the force is never stored.
func (p pruning) describeTurn(c *catalogue, form columnForm) {
	k := p.kernel(c, form, "turn", "has the bits of the forward pass, a kick, a rotation and the inverse pass of u, in place.")
	k.omitFrom(portable)
	u, v := form.modes(k, "u"), form.modes(k, "v")
	pass, rotations, weights, factor := p.pass(k, form), k.operand("rotation"), k.operand("weight"), k.operand("factor")
	factor.fixed = true
	byMember, newU := factor.load(), make([]*node, 2*p.kept)
	pass.join(k, inPairs(p.kept, func(mode int, force complexRow) {
		weight := mul(form.coefficient(weights, mode), byMember)
		entry := func(i int) *node { return form.coefficient(rotations, 3*mode+i) }
		rotate := rotation(entry(0), entry(1), entry(2))
		for component, f := range force {
			x, y := rotate(u(mode, component).load(), fma(weight, f, v(mode, component).load()))
			u(mode, component).store(x)
			v(mode, component).store(y)
			newU[2*mode+component] = x
		}
	}))
	pass.split(k, false, func(i int) *node { return newU[i] })
}
