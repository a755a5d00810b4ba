package packedfft

import (
	"slices"

	"github.com/qwave/qwave/internal/simd"
)

// An order gives the mode in each complex row of a part, or none.
//
// Only the outermost pass must put modes in their natural order. Those within work in place,
// which halves what they need of the cache, and leave output k of a column where part k was.
// The first and the middle column yield some modes twice, so there are gaps. Those must
// hold zeros before an inverse, and a forward transform leaves rubbish in them.
type order []int32

const none = -1

func naturalOrder(n int) order {
	o := make(order, n/2+1)
	for mode := range o {
		o[mode] = int32(mode)
	}
	return o
}

// inPlaceOrder is what a pass over these columns leaves.
func (c columns) inPlaceOrder() order {
	pairs := c.partLen / simd.Pair
	o := slices.Repeat(order{none}, c.radix*pairs)
	for k := range c.radix {
		for position, column := range c.order {
			o[k*pairs+position] = int32(c.mode(int(column), k))
		}
	}
	return o
}

// runs lists the spans between the gaps.
func (o order) runs() (runs []span) {
	for position, mode := range o {
		switch last := len(runs) - 1; {
		case mode == none:
		case last >= 0 && runs[last].end == position:
			runs[last].end++
		default:
			runs = append(runs, span{position, position + 1})
		}
	}
	return runs
}

// positions is the inverse of the order.
func (o order) positions() []int32 {
	positions := make([]int32, slices.Max(o)+1)
	for position, mode := range o {
		if mode != none {
			positions[mode] = int32(position)
		}
	}
	return positions
}

// findGaps lists the complex rows of the plan's parts that their inverses need cleared.
func (p *Plan) findGaps() {
	var own, all []int
	for position, mode := range p.part.order {
		if mode == none {
			own = append(own, position)
		}
	}
	if p.part.readsZeros() {
		own = append(own, len(p.part.order))
	}
	for j := range p.radix {
		for _, position := range own {
			all = append(all, j*p.partLen+position*simd.Pair)
		}
	}
	p.gaps, p.gapCount = simd.NewIndex(all), len(all)
}

// readsZeros reports whether the plan's inverse reads the row of zeros in its line.
func (p *Plan) readsZeros() bool { return p.leaf == nil && !p.inPlace }

func (p *Plan) clearGaps(m *simd.Machine, parts []float64) {
	m.Do(simd.ZeroScatter, p.gapCount, simd.Operand{Data: parts, Index: p.gaps})
}
