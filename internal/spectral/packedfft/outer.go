package packedfft

import "github.com/qwave/qwave/internal/simd"

// The methods of this file are a round trip in stages, for a plan that is pruned:
// Split each source into parts, take those through the Middle, and Join each sink.

// A Turn is a forward pass that gives a force F, then v += Weight·Factor·F, the
// Rotation of u and v, and the inverse pass of u.
type Turn struct {
	U, V             []float64
	Rotation, Weight simd.Operand // as the diagonal kernels take them, in the machine's precision
	Factor           []float64    // a row
}

// Pruned reports whether the plan has stages.
func (p *Plan) Pruned() bool {
	_, pruned := p.pass.(*prunedPass)
	return pruned
}

// PartsRows is the size of the parts of one field.
func (p *Plan) PartsRows() int { return p.radix * p.partLen / simd.Lanes }

// Split is the first pass of the inverse.
func (p *Plan) Split(m *simd.Machine, parts []float64, source Source, workers Workers) {
	p.split(m, p.columns(), parts, source, workers.Scratch[0])
}

// Middle takes the parts of the fields to the points and back. So many of the first fields are sinks, and sources.
func (p *Plan) Middle(m *simd.Machine, fields [][]float64, sinks, sources int, workers Workers) {
	p.roundTripParts(m, span{0, p.radix}, fields, sinks, sources, workers.Visit(0), workers.Scratch[0])
}

// Join is the last pass of the forward transform. It leaves the parts as they are.
func (p *Plan) Join(m *simd.Machine, line, parts []float64, workers Workers) {
	p.pass.forward(m, p.columns(), line, parts, workers.Scratch[0])
}

// CanTurn reports whether the machine has a kernel for a turn with these tables, which must be the same in all lanes.
func (p *Plan) CanTurn(m *simd.Machine, t Turn) bool {
	_, ok := p.pass.(*prunedPass).TurnOp(m)
	return ok && t.Rotation.Step == 3 && t.Weight.Step == 1
}

// Turn replaces the parts of a force by those of the next u. The lines' rows of zeros stay so.
func (p *Plan) Turn(m *simd.Machine, data []float64, t Turn, _ Workers) {
	pass := p.pass.(*prunedPass)
	gathered := func(table simd.Operand) simd.Operand {
		return pass.byColumns(table.Step, func(entry []float64, mode int) { copy(entry, table.From(mode).Data) })
	}
	op, _ := pass.TurnOp(m)
	rotation, weight := gathered(t.Rotation), gathered(t.Weight)
	pass.eachRun(p.columns(), func(first, count int) {
		m.Do(op, count, pass.modesFrom(first, t.U, pass.read), pass.modesFrom(first, t.V, pass.read), pass.parts(data).From(first),
			m.Table(pass.table).From(first), rotation.From(first), weight.From(first), simd.Same(t.Factor))
	})
	p.clearGaps(m, data)
}

// ZeroBeyond restores the row of zeros in a line of all the modes, if the inverse reads it.
func (p *Plan) ZeroBeyond(m *simd.Machine, line []float64) {
	if p.readsZeros() {
		m.Do(simd.Zero, 2, simd.Each(line[(p.n/2+1)*simd.Pair:]))
	}
}
