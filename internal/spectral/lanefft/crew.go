package lanefft

import "github.com/qwave/qwave/internal/simd"

// A Crew is the workers who share one long sweep. How they share it changes no bit.
type Crew struct {
	// Split divides a loop among the workers, and records that all must finish it.
	Split func(count int, body func(worker, first, end int))
	// Each worker has a whole sweep's scratch, and a visitor.
	Scratch [][]float64
	Visit   func(worker int) Visitor
}

// Carve takes rows for all to use from the first worker's scratch.
func (c *Crew) Carve(rows int) []float64 {
	piece := c.Scratch[0][:rows*simd.Lanes]
	c.Scratch = append([][]float64{c.Scratch[0][len(piece):]}, c.Scratch[1:]...)
	return piece
}

// SharedSweep is Sweep for a crew, who divide the outermost pass and its parts.
func (p *Plan) SharedSweep(m *simd.Machine, sinks, sources [][]float64, crew Crew) {
	if p.leaf != nil {
		p.Sweep(m, sinks, Unfiltered(sources), crew.Visit(0), crew.Scratch[0])
		return
	}
	fields := make([][]float64, max(len(sinks), len(sources)))
	for f := range fields {
		fields[f] = crew.Carve(p.radix * p.partLen / simd.Lanes)
	}
	crew.Split(p.columns().end, func(worker, first, end int) {
		for f, source := range sources {
			p.spread(m, span{first, end}, fields[f], Source{Line: source}, crew.Scratch[worker])
		}
	})
	crew.Split(p.radix, func(worker, first, end int) {
		p.sweepParts(m, span{first, end}, fields, len(sinks), len(sources), crew.Visit(worker), crew.Scratch[worker])
	})
	crew.Split(p.columns().end, func(worker, first, end int) {
		for f, sink := range sinks {
			p.pass.forward(m, span{first, end}, sink, fields[f], crew.Scratch[worker])
		}
	})
}
