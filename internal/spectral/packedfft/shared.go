package packedfft

import "github.com/qwave/qwave/internal/simd"

// Workers share one long round trip. How they do changes no bit.
type Workers struct {
	// Share divides a loop among the workers, and records that all must finish it.
	Share func(count int, body func(worker, first, end int))
	// Each worker has a whole round trip's scratch, and a visitor.
	Scratch [][]float64
	Visit   func(worker int) Visitor
}

// Carve takes rows for all to use from the first worker's scratch.
func (c *Workers) Carve(rows int) []float64 {
	piece := c.Scratch[0][:rows*simd.Lanes]
	c.Scratch = append([][]float64{c.Scratch[0][len(piece):]}, c.Scratch[1:]...)
	return piece
}

// SharedRoundTrip is RoundTrip for several workers, who divide the outermost pass and its parts.
func (p *Plan) SharedRoundTrip(m *simd.Machine, sinks, sources [][]float64, workers Workers) {
	if p.leaf != nil || len(workers.Scratch) == 1 {
		p.RoundTrip(m, sinks, Unfiltered(sources), workers.Visit(0), workers.Scratch[0])
		return
	}
	fields := make([][]float64, max(len(sinks), len(sources)))
	for f := range fields {
		fields[f] = workers.Carve(p.partsRoom() / simd.Lanes)
	}
	if p.inPlace {
		copy(fields, sinks)
		copy(fields, sources)
	}
	workers.Share(p.columns().end, func(worker, first, end int) {
		for f, source := range sources {
			p.split(m, span{first, end}, fields[f], Source{Line: source}, workers.Scratch[worker])
		}
	})
	workers.Share(p.radix, func(worker, first, end int) {
		p.roundTripParts(m, span{first, end}, fields, len(sinks), len(sources), workers.Visit(worker), workers.Scratch[worker])
	})
	workers.Share(p.columns().end, func(worker, first, end int) {
		for f, sink := range sinks {
			p.pass.forward(m, span{first, end}, sink, fields[f], workers.Scratch[worker])
		}
	})
}
