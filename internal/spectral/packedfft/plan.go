// Package packedfft transforms eight real sequences at once, one in each lane.
//
// The forward transform is X_k = Σ_j x_j·exp(−2πi·jk/n) for k = 0…K, and the
// inverse is its transpose, x_j = Σ_k Re(X_k·exp(2πi·jk/n)). Neither scales. The
// inverse thus takes amplitudes, which are twice the Fourier coefficients for
// 0 < k < n/2.
//
// Modes are held in a line: K+1 complex rows, then a complex row of zeros that
// the inverse reads for every mode above K, then one where the forward transform
// drops those modes. Padding and truncation so cost no pass of their own.
package packedfft

import (
	"fmt"

	"github.com/qwave/qwave/internal/simd"
)

// LineRows is the number of rows in a line of the modes 0…K.
func LineRows(modes int) int { return 2 * (modes + 3) }

// Plan is an immutable recipe for one length. It depends on its arguments alone.
//
// A plan is a leaf, or a pass that joins several transforms of a shorter length.
type Plan struct {
	n       int
	leaf    leaf
	pass    pass
	radix   int
	part    *Plan
	partLen int // numbers from one part's modes to the next

	order    order // of the line, if the plan is a part of another
	inPlace  bool  // its parts lie in its line
	gaps     simd.Index
	gapCount int
}

// New plans transforms of n ≥ 1 points that keep the modes 0…K, with K ≤ n/2.
func New(n, modes int) *Plan { return newPlan(n, modes, 0) }

func newPlan(n, modes, extra int) *Plan {
	if n < 1 || modes < 0 || modes > n/2 {
		panic(fmt.Sprintf("packedfft: no transform of %d points with %d modes", n, modes))
	}
	if leaf, ok := newPrunedLeaf(n, modes); ok {
		return &Plan{n: n, leaf: leaf}
	}
	c := newPlanner()
	return c.planWith(n, modes, c.outerRadix(n, modes, extra))
}

// NewSpreadable is New for the one line of a force, and takes the outermost pass of [Spreadable] if there is one.
func NewSpreadable(n, modes int) *Plan {
	if last, ok := Spreadable(n, modes); ok {
		return last.partPlanner().planWith(n, modes, simd.Lanes)
	}
	return newPlan(n, modes, noTripCost)
}

func (c planner) plan(n, modes int) *Plan { return c.planWith(n, modes, c.best(n).radix) }

func (c planner) planWith(n, modes, radix int) *Plan {
	if radix == 1 && modes == n/2 {
		return &Plan{n: n, leaf: c.leaf(n)}
	}
	p, geometry := c.divide(n, modes, radix)
	p.pass = c.pass(geometry)
	p.findGaps()
	return p
}

// divide plans all but the last pass.
func (c planner) divide(n, modes, radix int) (*Plan, columns) {
	part := c.part(n / radix)
	// An odd length puts the parts in different cache sets.
	p := &Plan{n: n, radix: radix, part: part, partLen: (part.LineRows()/2 | 1) * simd.Pair}
	return p, columns{n, modes, radix, p.partLen, part.order}
}

// part plans a transform whose modes may come in any order.
func (c planner) part(n int) *Plan {
	code, ok := lookUp(inPlaceCodelets, c.best(n).radix)
	if !ok {
		p := c.plan(n, n/2)
		p.order = naturalOrder(n)
		return p
	}
	p, geometry := c.divide(n, n/2, code.size)
	p.pass, p.order, p.inPlace = newInPlacePass(code, geometry), geometry.inPlaceOrder(), true
	return p
}

// LineRows is the size of the line of a plan that is a part of another.
func (p *Plan) LineRows() int {
	if p.readsZeros() {
		return LineRows(p.n / 2)
	}
	return 2 * len(p.order)
}

// Len is the number of points.
func (p *Plan) Len() int { return p.n }

// String lists the factors, from the leaf to the last pass.
func (p *Plan) String() string {
	if p.leaf != nil {
		return p.leaf.String()
	}
	return fmt.Sprint(p.part, "·", p.radix)
}

// ScratchRows is the work space that the plan needs for so many fields at once.
func (p *Plan) ScratchRows(fields int) int {
	if p.leaf != nil {
		return fields*p.n*p.batch() + p.leaf.scratchRows()
	}
	return fields*p.partsRoom()/simd.Lanes + max(p.part.ScratchRows(fields), p.pass.scratchRows())
}

// partsRoom is the work space, in numbers, for the parts of one field.
func (p *Plan) partsRoom() int {
	if p.inPlace {
		return 0
	}
	return p.radix * p.partLen
}

// Forward transforms the rows that lie stride numbers apart in values into a line.
func (p *Plan) Forward(m *simd.Machine, line, values []float64, stride int, scratch []float64) {
	p.forward(m, 1, simd.Same(line), simd.Operand{Data: values, Stride: stride}, scratch)
}

// Inverse transforms a line into rows that lie stride numbers apart. It leaves the line as it is.
func (p *Plan) Inverse(m *simd.Machine, values []float64, stride int, line, scratch []float64) {
	p.InverseOf(m, values, stride, Source{Line: line}, scratch)
}

// InverseOf is Inverse for a line that may have a filter.
func (p *Plan) InverseOf(m *simd.Machine, values []float64, stride int, source Source, scratch []float64) {
	p.inverse(m, 1, simd.Same(source.Line), source.Filter, simd.Operand{Data: values, Stride: stride}, scratch)
}

// carve divides the work space, and the values among the parts.
func (p *Plan) carve(line []float64, values simd.Operand, scratch []float64) (parts, interleaved simd.Operand, rest []float64) {
	if !p.inPlace {
		line = scratch[:p.partsRoom()]
	}
	return simd.Operand{Data: line, Step: p.partLen},
		simd.Operand{Data: values.Data, Step: values.Stride, Stride: values.Stride * p.radix}, scratch[p.partsRoom():]
}

func (p *Plan) forward(m *simd.Machine, count int, lines, values simd.Operand, scratch []float64) {
	if p.leaf != nil {
		p.leaf.forward(m, count, lines, values, inOrder, scratch)
		return
	}
	m.Repeat(count, func(i int) {
		parts, interleaved, rest := p.carve(lines.From(i).Data, values.From(i), scratch)
		p.part.forward(m, p.radix, parts, interleaved, rest)
		p.pass.forward(m, p.columns(), lines.From(i).Data, parts.Data, rest)
	})
}

func (p *Plan) inverse(m *simd.Machine, count int, lines simd.Operand, filter *Filter, values simd.Operand, scratch []float64) {
	if p.leaf != nil {
		p.inverseLeaf(m, count, lines, filter, values, inOrder, scratch)
		return
	}
	m.Repeat(count, func(i int) {
		parts, interleaved, rest := p.carve(lines.From(i).Data, values.From(i), scratch)
		p.split(m, p.columns(), parts.Data, Source{lines.From(i).Data, filter}, rest)
		p.part.inverse(m, p.radix, parts, nil, interleaved, rest)
	})
}

func (p *Plan) inverseLeaf(m *simd.Machine, count int, lines simd.Operand, filter *Filter, values simd.Operand, order ordering, scratch []float64) {
	if filter != nil {
		p.leaf.(*prunedLeaf).filtered(m, Source{lines.Data, filter}, values)
	} else {
		p.leaf.inverse(m, count, lines, values, order, scratch)
	}
}

func (p *Plan) columns() span { return span{0, len(p.part.order)} }

// split is the first pass of the inverse.
func (p *Plan) split(m *simd.Machine, s span, parts []float64, source Source, scratch []float64) {
	if source.Filter != nil {
		p.pass.(filteringPass).filtered(m, s, source, parts)
	} else {
		p.pass.inverse(m, s, source.Line, parts, scratch)
	}
	if s.first == 0 {
		p.clearGaps(m, parts)
	}
}
