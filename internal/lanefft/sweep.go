package lanefft

import "github.com/qwave/qwave/internal/tile"

// A Visitor works on some rows of every field. It leaves its results in the first fields.
type Visitor func(rows int, fields [][]float64)

// batchRows is about how many rows a visitor gets: few enough to stay in the first-level cache.
const batchRows = 64

// batch is the number of leaves whose rows are visited together.
func (p *Plan) batch() int { return max(1, batchRows/p.n) }

// Sweep takes the source lines to the grid, lets visit turn their values into
// results, and transforms those into the sink lines, which may be the sources.
// The whole grid never exists: visit sees it in pieces, in no particular order.
// The scratch must serve the larger of the two numbers of lines.
func (p *Plan) Sweep(m *tile.Machine, sinks, sources [][]float64, visit Visitor, scratch []float64) {
	p.sweep(m, 1, 0, sinks, sources, visit, scratch)
}

// sweep does count transforms, whose lines lie step numbers apart.
func (p *Plan) sweep(m *tile.Machine, count, step int, sinks, sources [][]float64, visit Visitor, scratch []float64) {
	fields := make([][]float64, max(len(sinks), len(sources)))
	carve := func(size int) {
		for f := range fields {
			fields[f], scratch = scratch[:size], scratch[size:]
		}
	}
	if p.leaf != nil {
		batches := (count + p.batch() - 1) / p.batch()
		carve((count + batches - 1) / batches * p.n * tile.Lanes)
		for b := range batches {
			first, end := count*b/batches, count*(b+1)/batches
			line := func(data []float64) tile.Operand { return tile.Operand{Data: data, Step: step}.From(first) }
			values := func(f int) tile.Operand {
				return tile.Operand{Data: fields[f], Step: p.n * tile.Lanes, Stride: tile.Lanes}
			}
			for f, source := range sources {
				p.leaf.inverse(m, end-first, line(source), values(f), anyOrder, scratch)
			}
			visit((end-first)*p.n, fields)
			for f, sink := range sinks {
				p.leaf.forward(m, end-first, line(sink), values(f), anyOrder, scratch)
			}
		}
		return
	}
	carve(p.radix * p.partLen)
	m.Repeat(count, func(i int) {
		for f, source := range sources {
			p.spread(m, p.columns(), fields[f], source[i*step:], scratch)
		}
		p.part.sweep(m, p.radix, p.partLen, fields[:len(sinks)], fields[:len(sources)], visit, scratch)
		for f, sink := range sinks {
			p.pass.forward(m, p.columns(), sink[i*step:], fields[f], scratch)
		}
	})
}
