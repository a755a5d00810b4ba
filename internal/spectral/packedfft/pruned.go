package packedfft

import (
	"fmt"

	"github.com/qwave/qwave/internal/simd"
)

// A Pruning is an outermost pass that leaves out the frequencies of a grid's padding.
// Column c keeps the first of its modes c, L − c, L + c, 2L − c, …, where L = n/radix.
type Pruning struct {
	Kept             int
	Forward, Inverse simd.Op

	columns   columns
	positions []int32 // of the columns
	kernels   string  // ends their names
}

// prune finds the kernels of a form that keep the fewest modes, but enough.
func (c columns) prune(form string) (Pruning, bool) {
	// Output i spans the modes from i·L/2 to (i+1)·L/2. An end that two share belongs to the even one.
	least := 2*c.modes/(c.n/c.radix) + 1
	if least%2 == 0 && 2*c.modes%(c.n/c.radix) == 0 {
		least--
	}
	for kept := least; kept < c.radix; kept++ {
		p := Pruning{Kept: kept, columns: c, kernels: fmt.Sprintf("%dKeep%d%s", c.radix, kept, form)}
		var ok bool
		if p.Forward, ok = simd.Find("forward" + p.kernels); ok {
			p.Inverse, _ = simd.Find("inverse" + p.kernels)
			return p, true
		}
	}
	return Pruning{}, false
}

// Between these lengths, a radix of 8 is taken only if it costs a packed plan little.
const shortestSpreadable, alwaysSpreadable = 128, 1536

// Spreadable returns the pass of radix 8 with which one field can fill all lanes, by
// putting part j in lane j. Its kernels are those for eight columns at a time.
func Spreadable(n, modes int) (Pruning, bool) {
	if n%simd.Lanes != 0 || n < shortestSpreadable {
		return Pruning{}, false
	}
	last := columns{n: n, modes: modes, radix: simd.Lanes}
	p, ok := last.prune("Spread")
	if !ok || n >= alwaysSpreadable || n&(n-1) == 0 {
		return p, ok
	}
	c, slack := newPlanner(), 32
	if p.keepsHalf() {
		slack = 4 // the model leaves out the kicks, which other radices spend on more padding
	}
	best := c.prunedCost(columns{n: n, modes: modes, radix: c.outerRadix(n, modes, 0)})
	return p, c.prunedCost(last)-best <= best/slack
}

// Parts plans those of a [Spreadable] transform, and gives the pruning their order.
func (p Pruning) Parts() (Pruning, *Plan) {
	part := p.partPlanner().part(p.columns.n / p.columns.radix)
	return p.inOrder(part.order), part
}

func (p Pruning) inOrder(o order) Pruning {
	p.columns.order, p.positions = o, o.positions()
	return p
}

// partPlanner takes even a long leaf on the grid of a cubic force, since that leaf can take the force in.
func (p Pruning) partPlanner() planner {
	c, length := newPlanner(), p.columns.n/p.columns.radix
	if leaf, ok := lookUp(leafCodelets, length); ok && p.keepsHalf() {
		c[length] = choice{cost: leaf.cost(length), radix: 1}
	}
	return c
}

func (p Pruning) keepsHalf() bool { return 2*p.Kept == p.columns.radix }

// FilterOp is the inverse that first multiplies each mode by a factor, and by i if imaginary is set.
func (p Pruning) FilterOp(imaginary bool) simd.Op {
	kind := "scaled"
	if imaginary {
		kind = "derived"
	}
	op, _ := simd.Find(kind + p.kernels)
	return op
}

// TurnOp is the kernel of a [Turn], if the machine has one.
func (p Pruning) TurnOp(m *simd.Machine) (simd.Op, bool) {
	op, ok := simd.Find("turn" + p.kernels)
	return op, ok && m.Has(op)
}

// output gives the number, in the whole pass, of one that is kept.
func (p Pruning) output(slot int) int {
	if slot%2 == 1 {
		return p.columns.radix - 1 - slot/2
	}
	return slot / 2
}

// Place finds a mode among the kept outputs of the columns.
func (p Pruning) Place(mode int) (position, slot int) {
	length := p.columns.n / p.columns.radix
	column, slot := mode%length, 2*(mode/length)
	if 2*column > length {
		column, slot = length-column, slot+1
	}
	return int(p.positions[column]), slot
}

// Positions is the number of columns, with the gaps between them.
func (p Pruning) Positions() int { return len(p.columns.order) }

// Twiddles lists, for each position, the real and imaginary parts of those of the parts from 1 on.
func (p Pruning) Twiddles() simd.Operand { return p.columns.twiddles() }

type prunedPass struct {
	*codeletPass
	Pruning
}

func newPrunedPass(p Pruning, c columns) *prunedPass {
	outputs := make([]int, p.Kept)
	for slot := range outputs {
		outputs[slot] = p.output(slot)
	}
	return &prunedPass{newCodeletPass(codelet{c.radix, p.Forward, p.Inverse}, c, outputs), p.inOrder(c.order)}
}
