package packedfft

import (
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/roots"
)

// A pass joins the modes of several parts into a line, or splits a line over them.
type pass interface {
	forward(m *simd.Machine, s span, line, parts, scratch []float64)
	inverse(m *simd.Machine, s span, line, parts, scratch []float64)
	scratchRows() int
}

// A span is a range of columns.
type span struct{ first, end int }

// columns is the geometry of a pass. Column c holds mode c of every part, and
// yields the modes c + k·n/radix. Those above n/2 stand for their mirror images.
type columns struct{ n, modes, radix, partLen int }

func (c columns) count() int { return c.n/c.radix/2 + 1 }

// offset finds output k of a column in the line, or gives spare for a mode that
// is not kept or that the column yields twice.
func (c columns) offset(column, k, spare int) int {
	length := c.n / c.radix
	mode := column + k*length
	if 2*k >= c.radix {
		mode = c.n - mode
		if column == 0 && 2*k > c.radix || 2*column == length {
			return spare
		}
	}
	if mode > c.modes {
		return spare
	}
	return mode * simd.Pair
}

// indices lists, column by column, where outputs lie for the inverse and for the
// forward pass. An output of −1 does not exist.
func (c columns) indices(outputs []int) (read, written simd.Index) {
	list := func(spare int) simd.Index {
		offsets := make([]int, 0, c.count()*len(outputs))
		for column := range c.count() {
			for _, k := range outputs {
				if k < 0 {
					offsets = append(offsets, spare)
				} else {
					offsets = append(offsets, c.offset(column, k, spare))
				}
			}
		}
		return simd.NewIndex(offsets)
	}
	return list((c.modes + 1) * simd.Pair), list((c.modes + 2) * simd.Pair)
}

// codeletPass does a whole pass in one kernel call.
type codeletPass struct {
	codelet
	columns
	outputs       []int
	read, written simd.Index
	table         simd.Operand
}

func newCodeletPass(code codelet, c columns, outputs []int) *codeletPass {
	p := &codeletPass{codelet: code, columns: c, outputs: outputs}
	p.read, p.written = c.indices(p.outputs)
	p.table.Step = 2 * (c.radix - 1)
	p.table.Data = make([]float64, 0, c.count()*p.table.Step)
	unit := roots.New(c.n)
	for column := range c.count() {
		for j := 1; j < c.radix; j++ {
			re, im := unit.At(j * column)
			p.table.Data = append(p.table.Data, re, im)
		}
	}
	return p
}

// operands gives those of the kernels for some columns.
func (p *codeletPass) operands(m *simd.Machine, s span, line []float64, index simd.Index, data []float64) (modes, parts, twiddles simd.Operand) {
	return simd.Operand{Data: line, Index: index.From(s.first * len(p.outputs))},
		simd.Operand{Data: data, Step: simd.Pair, Stride: p.partLen}.From(s.first), m.Table(p.table).From(s.first)
}

func (p *codeletPass) run(m *simd.Machine, op simd.Op, s span, line []float64, index simd.Index, data []float64) {
	modes, parts, twiddles := p.operands(m, s, line, index, data)
	m.Do(op, s.end-s.first, modes, parts, twiddles)
}

func (p *codeletPass) forward(m *simd.Machine, s span, line, parts, _ []float64) {
	p.run(m, p.forwardOp, s, line, p.written, parts)
}

func (p *codeletPass) inverse(m *simd.Machine, s span, line, parts, _ []float64) {
	p.run(m, p.inverseOp, s, line, p.read, parts)
}

func (*codeletPass) scratchRows() int { return 0 }
