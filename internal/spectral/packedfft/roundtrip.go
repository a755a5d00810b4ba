package packedfft

import "github.com/qwave/qwave/internal/simd"

// A Visitor works on some rows of every field. It leaves its results in the first fields.
// Each row of a round trip has a place of its own, whatever the fields and the workers: these start at place.
type Visitor func(place, rows int, fields [][]float64)

// After is the visitor for a round trip that follows so many rows of a larger one.
func (visit Visitor) After(earlier int) Visitor {
	return func(place, rows int, fields [][]float64) { visit(earlier+place, rows, fields) }
}

// batchRows is about how many rows a visitor gets: few enough to stay in the first-level cache.
const batchRows = 64

// batch is the number of leaves whose rows are visited together.
func (p *Plan) batch() int { return max(1, batchRows/p.n) }

// RoundTrip takes the source lines to the grid, lets visit turn their values into
// results, and transforms those into the sink lines, which may be the sources.
// The whole grid never exists: visit sees it in pieces, in no particular order.
// The scratch must serve the larger of the two numbers of lines.
func (p *Plan) RoundTrip(m *simd.Machine, sinks [][]float64, sources []Source, visit Visitor, scratch []float64) {
	fields := make([][]float64, max(len(sinks), len(sources)))
	size := p.radix * p.partLen
	if p.leaf != nil {
		size = p.n * simd.Lanes
	}
	for f := range fields {
		fields[f], scratch = scratch[:size], scratch[size:]
	}
	if p.leaf != nil {
		for f, source := range sources {
			p.leaf.inverse(m, 1, simd.Same(source.Line), p.values(fields[f]), anyOrder, scratch)
		}
		visit(0, p.n, fields)
		for f, sink := range sinks {
			p.leaf.forward(m, 1, simd.Same(sink), p.values(fields[f]), anyOrder, scratch)
		}
		return
	}
	for f, source := range sources {
		p.split(m, p.columns(), fields[f], source, scratch)
	}
	p.roundTripParts(m, span{0, p.radix}, fields, len(sinks), len(sources), visit, scratch)
	for f, sink := range sinks {
		p.pass.forward(m, p.columns(), sink, fields[f], scratch)
	}
}

// values holds the points of several leaves, one after another.
func (p *Plan) values(rows []float64) simd.Operand {
	return simd.Operand{Data: rows, Step: p.n * simd.Lanes, Stride: simd.Lanes}
}

// roundTripParts takes some parts of the fields there and back, in place. So many of the first fields are sinks, and sources.
func (p *Plan) roundTripParts(m *simd.Machine, s span, fields [][]float64, sinks, sources int, visit Visitor, scratch []float64) {
	parts := func(first int) [][]float64 {
		lines := make([][]float64, len(fields))
		for f, field := range fields {
			lines[f] = field[first*p.partLen:]
		}
		return lines
	}
	count, part := s.end-s.first, p.part
	if part.leaf == nil {
		m.Repeat(count, func(i int) {
			lines := parts(s.first + i)
			part.RoundTrip(m, lines[:sinks], Unfiltered(lines[:sources]), visit.After((s.first+i)*part.n), scratch)
		})
		return
	}
	spare := scratch[:part.batch()*part.n*simd.Lanes]
	scratch = scratch[len(spare):]
	batches := (count + part.batch() - 1) / part.batch()
	for b := range batches {
		first, end := count*b/batches, count*(b+1)/batches
		// Each field's values replace the modes of the field before, which are in the cache and done with.
		lines := parts(s.first + first)
		values := append([][]float64{spare}, lines[:len(lines)-1]...)
		modes := func(f int) simd.Operand { return simd.Operand{Data: lines[f], Step: p.partLen} }
		for f := range sources {
			part.leaf.inverse(m, end-first, modes(f), part.values(values[f]), anyOrder, scratch)
		}
		visit((s.first+first)*part.n, (end-first)*part.n, values)
		for f := sinks - 1; f >= 0; f-- {
			part.leaf.forward(m, end-first, modes(f), part.values(values[f]), anyOrder, scratch)
		}
	}
}
