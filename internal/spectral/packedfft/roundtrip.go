package packedfft

import (
	"fmt"

	"github.com/qwave/qwave/internal/simd"
)

// A Visitor does the work at the points of a round trip.
type Visitor struct {
	// Visit works on some rows of every field. It leaves its results in the first fields. Each row
	// of a round trip has a place of its own, whatever the fields and the workers: these start at place.
	Visit func(place, rows int, fields [][]float64)
	// Shape, if set, names the kernel calls, one for each sink, that do the same, with these Coefficients.
	// Leaves that have a kernel for that shape then need no Visit.
	Shape        string
	Coefficients [][]float64
}

// After is the visitor for a round trip that follows so many rows of a larger one.
func (visit Visitor) After(earlier int) Visitor {
	plain := visit.Visit
	visit.Visit = func(place, rows int, fields [][]float64) { plain(earlier+place, rows, fields) }
	return visit
}

// batchRows is about how many rows a visitor gets: few enough to stay in the first-level cache.
const batchRows = 64

// batch is the number of leaves whose rows are visited together.
func (p *Plan) batch() int { return max(1, batchRows/p.n) }

// RoundTrip takes the source lines to the grid, lets visit turn their values into
// results, and transforms those into the sink lines, which may be the sources.
// The whole grid never exists: visit sees it in pieces, in no particular order.
// The scratch must serve the larger of the two numbers of lines. A plan that is a
// part of another needs the first sinks and sources to be the same, and destroys the rest.
func (p *Plan) RoundTrip(m *simd.Machine, sinks [][]float64, sources []Source, visit Visitor, scratch []float64) {
	fields := make([][]float64, max(len(sinks), len(sources)))
	size := p.partsRoom()
	if p.leaf != nil {
		size = p.n * simd.Lanes
	}
	for f := range fields {
		fields[f], scratch = scratch[:size], scratch[size:]
	}
	if p.inPlace {
		copy(fields, sinks)
		for f, source := range sources {
			fields[f] = source.Line
		}
	}
	if op, ok := p.trip(m, visit); ok && sameLines(sinks, sources) {
		var modes []simd.Operand
		for _, source := range sources {
			modes = append(modes, simd.Same(source.Line))
		}
		p.runTrip(m, op, 1, visit, len(sinks), modes, fields, scratch)
		return
	}
	if p.leaf != nil {
		for f, source := range sources {
			p.inverseLeaf(m, 1, simd.Same(source.Line), source.Filter, p.values(fields[f]), anyOrder, scratch)
		}
		visit.Visit(0, p.n, fields)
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

func sameLines(sinks [][]float64, sources []Source) bool {
	for f, sink := range sinks {
		if &sink[0] != &sources[f].Line[0] {
			return false
		}
	}
	return true
}

// trip finds the kernel that takes the fields of the sinks through a leaf, the visitor and the leaf again.
func (p *Plan) trip(m *simd.Machine, visit Visitor) (op simd.Op, ok bool) {
	if _, plain := p.leaf.(codeletLeaf); !plain || visit.Shape == "" {
		return 0, false
	}
	op, ok = simd.Find(fmt.Sprint("trip", p.n, visit.Shape))
	return op, ok && m.Has(op)
}

// runTrip runs that kernel on so many leaves. The values of the fields beyond the sinks go into room, in turn.
func (p *Plan) runTrip(m *simd.Machine, op simd.Op, count int, visit Visitor, sinks int, modes []simd.Operand, room [][]float64, scratch []float64) {
	operands := []simd.Operand{modes[0]}
	for _, coefficients := range visit.Coefficients {
		operands = append(operands, simd.Same(coefficients))
	}
	operands = append(operands, modes[1:sinks]...)
	for f, field := range modes[sinks:] {
		p.leaf.inverse(m, count, field, p.values(room[f]), anyOrder, scratch)
		operands = append(operands, p.values(room[f]))
	}
	m.Do(op, count, operands...)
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
	op, fused := part.trip(m, visit)
	if fused && sources == sinks {
		batches = 1
	}
	for b := range batches {
		first, end := count*b/batches, count*(b+1)/batches
		// Each field's values replace the modes of the field before, which are in the cache and done with.
		lines := parts(s.first + first)
		values := append([][]float64{spare}, lines[:len(lines)-1]...)
		modes := func(f int) simd.Operand { return simd.Operand{Data: lines[f], Step: p.partLen} }
		if fused {
			var all []simd.Operand
			for f := range sources {
				all = append(all, modes(f))
			}
			part.runTrip(m, op, end-first, visit, sinks, all, append([][]float64{spare}, lines[1:]...), scratch)
			continue
		}
		for f := range sources {
			part.leaf.inverse(m, end-first, modes(f), part.values(values[f]), anyOrder, scratch)
		}
		visit.Visit((s.first+first)*part.n, (end-first)*part.n, values)
		for f := sinks - 1; f >= 0; f-- {
			part.leaf.forward(m, end-first, modes(f), part.values(values[f]), anyOrder, scratch)
		}
	}
}
