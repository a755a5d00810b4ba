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

// A span is a range of positions in the order of the columns.
type span struct{ first, end int }

// columns is the geometry of a pass. Column c holds mode c of every part, and
// yields the modes c + k·n/radix. Those above n/2 stand for their mirror images.
type columns struct {
	n, modes, radix, partLen int
	order                    order
}

// count leaves out the gaps.
func (c columns) count() int { return c.n/c.radix/2 + 1 }

// mode is output k of a column, or none if that is not kept or the column yields it twice.
func (c columns) mode(column, k int) int {
	length := c.n / c.radix
	mode := column + k*length
	if 2*k >= c.radix {
		mode = c.n - mode
		if column == 0 && 2*k > c.radix || 2*column == length {
			return none
		}
	}
	if column == none || k == none || mode > c.modes {
		return none
	}
	return mode
}

// twiddles lists those of each column, for the parts from 1 on.
func (c columns) twiddles() simd.Operand {
	table, unit := simd.Operand{Step: 2 * (c.radix - 1)}, roots.New(c.n)
	table.Data = make([]float64, 0, len(c.order)*table.Step)
	for _, column := range c.order {
		for j := 1; j < c.radix; j++ {
			re, im := unit.At(j * int(column))
			table.Data = append(table.Data, re, im)
		}
	}
	return table
}

func (c columns) parts(data []float64) simd.Operand {
	return simd.Operand{Data: data, Step: simd.Pair, Stride: c.partLen}
}

// indices lists, column by column, where outputs lie for the inverse and for the forward pass.
func (c columns) indices(outputs []int) (read, written simd.Index) {
	list := func(spare int) simd.Index {
		offsets := make([]int, 0, len(c.order)*len(outputs))
		for _, column := range c.order {
			for _, k := range outputs {
				mode := c.mode(int(column), k)
				if mode == none {
					mode = spare
				}
				offsets = append(offsets, mode*simd.Pair)
			}
		}
		return simd.NewIndex(offsets)
	}
	return list(c.modes + 1), list(c.modes + 2)
}

// codeletPass has a kernel for its radix.
type codeletPass struct {
	codelet
	columns
	outputs       []int
	runs          []span
	read, written simd.Index
	table         simd.Operand
}

func newCodeletPass(code codelet, c columns, outputs []int) *codeletPass {
	p := &codeletPass{codelet: code, columns: c, outputs: outputs, runs: c.order.runs(), table: c.twiddles()}
	p.read, p.written = c.indices(p.outputs)
	return p
}

// eachRun calls do for the stretches of a span that have no gaps.
func (p *codeletPass) eachRun(s span, do func(first, count int)) {
	for _, run := range p.runs {
		if first, end := max(run.first, s.first), min(run.end, s.end); first < end {
			do(first, end-first)
		}
	}
}

// modesFrom is a line as the kernels take it, from a position on.
func (p *codeletPass) modesFrom(position int, line []float64, index simd.Index) simd.Operand {
	return simd.Operand{Data: line, Index: index.From(position * len(p.outputs))}
}

// byColumns makes a table with so many numbers for each output, which are zero where it is no mode.
func (p *codeletPass) byColumns(size int, fill func(entry []float64, mode int)) simd.Operand {
	step := len(p.outputs) * size
	table := simd.Operand{Data: make([]float64, len(p.order)*step), Step: step}
	for position, column := range p.order {
		for slot, k := range p.outputs {
			if mode := p.mode(int(column), k); mode != none {
				fill(table.From(position).Data[slot*size:][:size], mode)
			}
		}
	}
	return table
}

func (p *codeletPass) run(m *simd.Machine, op simd.Op, s span, line []float64, index simd.Index, data []float64) {
	p.eachRun(s, func(first, count int) {
		m.Do(op, count, p.modesFrom(first, line, index), p.parts(data).From(first), m.Table(p.table).From(first))
	})
}

func (p *codeletPass) forward(m *simd.Machine, s span, line, parts, _ []float64) {
	p.run(m, p.forwardOp, s, line, p.written, parts)
}

func (p *codeletPass) inverse(m *simd.Machine, s span, line, parts, _ []float64) {
	p.run(m, p.inverseOp, s, line, p.read, parts)
}

func (*codeletPass) scratchRows() int { return 0 }

// inPlacePass serves a part whose line holds its own parts.
type inPlacePass struct {
	codelet
	columns
	table simd.Operand
}

func newInPlacePass(code codelet, c columns) *inPlacePass { return &inPlacePass{code, c, c.twiddles()} }

func (p *inPlacePass) forward(m *simd.Machine, s span, _, parts, _ []float64) {
	m.Do(p.forwardOp, s.end-s.first, p.parts(parts).From(s.first), m.Table(p.table).From(s.first))
}

func (p *inPlacePass) inverse(m *simd.Machine, s span, _, parts, _ []float64) {
	m.Do(p.inverseOp, s.end-s.first, p.parts(parts).From(s.first), m.Table(p.table).From(s.first))
}

func (*inPlacePass) scratchRows() int { return 0 }
