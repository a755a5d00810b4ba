package spreadfft

import (
	"fmt"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/packedfft"
)

// Columns is the stages of a round trip with the arithmetic of [packedfft.NewSpreadable], and
// so with its bits: the eight parts of that plan's outermost pass lie in the eight lanes.
//
// Its line is not in the order of the modes but in that of the pass. Each block of eight
// columns has a complex row for each kept output. Where that is no mode, an inverse
// needs zeros and a forward transform leaves finite rubbish.
type Columns struct {
	pruning  packedfft.Pruning
	modes    int
	part     *packedfft.Plan
	blocks   int
	twiddles simd.Operand
}

// NewColumns returns nil unless the transform is [packedfft.Spreadable].
func NewColumns(n, modes int) *Columns {
	pruning, ok := packedfft.Spreadable(n, modes)
	if !ok {
		return nil
	}
	pruning, part := pruning.Parts()
	p := &Columns{pruning: pruning, modes: modes, part: part, blocks: simd.RowsFor(pruning.Positions())}
	twiddles := pruning.Twiddles()
	p.twiddles = simd.Operand{Data: simd.Rows(twiddles.Step * p.blocks), Step: twiddles.Step * simd.Lanes}
	for position := range pruning.Positions() {
		for i, x := range twiddles.From(position).Data[:twiddles.Step] {
			p.twiddles.From(position / simd.Lanes).Data[i*simd.Lanes+position%simd.Lanes] = x
		}
	}
	return p
}

func (p *Columns) String() string { return fmt.Sprintf("%v·%d lanes", p.part, simd.Lanes) }

// Entries is the number of complex rows in a line.
func (p *Columns) Entries() int { return p.blocks * p.pruning.Kept }

// Place finds a mode in a line.
func (p *Columns) Place(mode int) (entry, lane int) {
	position, slot := p.pruning.Place(mode)
	return position/simd.Lanes*p.pruning.Kept + slot, position % simd.Lanes
}

// NewFilter multiplies each mode by its factor, and by i if imaginary is set.
func (p *Columns) NewFilter(factor func(mode int) float64, imaginary bool) *packedfft.Filter {
	factors := simd.Each(simd.Rows(p.Entries()))
	for mode := range p.modes + 1 {
		entry, lane := p.Place(mode)
		factors.From(entry).Data[lane] = factor(mode)
	}
	return &packedfft.Filter{Op: p.pruning.FilterOp(imaginary), Factors: p.byBlocks(factors)}
}

// byBlocks turns an operand that steps by entries into one that steps by blocks.
func (p *Columns) byBlocks(o simd.Operand) simd.Operand {
	return simd.Operand{Data: o.Data, Step: o.Step * p.pruning.Kept}
}

func (p *Columns) line(data []float64) simd.Operand {
	return p.byBlocks(simd.Operand{Data: data, Step: simd.Pair})
}

// PartsRows is the size of the parts of one field.
func (p *Columns) PartsRows() int {
	return max(p.blocks*simd.Pair, p.part.LineRows())
}

// ScratchRows is the work space for so many fields at once.
func (p *Columns) ScratchRows(fields int) int { return p.part.ScratchRows(fields) }

// pass divides the blocks among the workers.
func (p *Columns) pass(m *simd.Machine, parts []float64, workers packedfft.Workers, run func(block, count int, parts, twiddles simd.Operand)) {
	workers.Share(p.blocks, func(_, first, end int) {
		run(first, end-first, inBlocks(parts).From(first), m.Table(p.twiddles).From(first))
	})
}

// Split is the first pass of the inverse.
func (p *Columns) Split(m *simd.Machine, parts []float64, source packedfft.Source, workers packedfft.Workers) {
	p.pass(m, parts, workers, func(block, count int, parts, twiddles simd.Operand) {
		if modes, f := p.line(source.Line).From(block), source.Filter; f != nil {
			m.Do(f.Op, count, modes, parts, twiddles, m.Table(f.Factors).From(block))
		} else {
			m.Do(p.pruning.Inverse, count, modes, parts, twiddles)
		}
	})
	p.part.ZeroBeyond(m, parts)
}

// Middle takes the parts of the fields to the points and back. So many of the first fields are sinks, and sources.
func (p *Columns) Middle(m *simd.Machine, fields [][]float64, sinks, sources int, workers packedfft.Workers) {
	p.part.SharedRoundTrip(m, fields[:sinks], fields[:sources], workers)
}

// Join is the last pass of the forward transform. It leaves the parts as they are.
func (p *Columns) Join(m *simd.Machine, line, parts []float64, workers packedfft.Workers) {
	p.pass(m, parts, workers, func(block, count int, parts, twiddles simd.Operand) {
		m.Do(p.pruning.Forward, count, p.line(line).From(block), parts, twiddles)
	})
}

// CanTurn reports whether the machine has a kernel for a turn with these tables, which must have rows for each entry.
func (p *Columns) CanTurn(m *simd.Machine, t packedfft.Turn) bool {
	_, ok := p.pruning.TurnOp(m)
	return ok && t.Rotation.Step == 3*simd.Lanes && t.Weight.Step == simd.Lanes
}

// Turn replaces the parts of a force by those of the next u.
func (p *Columns) Turn(m *simd.Machine, parts []float64, t packedfft.Turn, workers packedfft.Workers) {
	op, _ := p.pruning.TurnOp(m)
	p.pass(m, parts, workers, func(block, count int, parts, twiddles simd.Operand) {
		m.Do(op, count, p.line(t.U).From(block), p.line(t.V).From(block), parts, twiddles,
			p.byBlocks(t.Rotation).From(block), p.byBlocks(t.Weight).From(block), simd.Same(t.Factor))
	})
	p.part.ZeroBeyond(m, parts)
}
