package spreadfft

import (
	"fmt"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/packedfft"
	"github.com/qwave/qwave/internal/spectral/roots"
)

const (
	fewestLanes  = 3
	shortestPart = 2*simd.Lanes - 1 // gives one whole block of columns
)

// interleaved puts the points j ≡ l (mod r) in lane l, which is how they lie in
// memory, and transforms each lane into Y_l, of length L = n/r. With w = exp(−2πi/n),
//
//	X[c + kL] = Σ_l (w^(lc)·Y_l[c])·exp(−2πi·lk/r),
//
// so column c of the lanes is joined by twiddles and a transform of length r. The
// columns up to L/2 suffice, since X[n−m] is the conjugate of X[m]: the outputs
// with 2k ≥ r are mirror images, whose modes fall as c rises. The kernels transpose
// eight columns into a row, and the pass is then ordinary vector arithmetic.
type interleaved struct {
	n, modes, lanes      int
	part                 *packedfft.Plan
	forwardOp, inverseOp simd.Op
	// The pass works on blocks of eight columns. The last may overlap the one before.
	blocks, lastColumn int
	runs               simd.Index
	twiddles           simd.Operand
	edges              edges
}

func newInterleaved(n, modes, lanes int) *interleaved {
	length := n / lanes
	columns := (length + 1) / 2
	p := &interleaved{n: n, modes: modes, lanes: lanes, part: packedfft.New(length, length/2),
		blocks: simd.RowsFor(columns), lastColumn: columns - simd.Lanes}
	p.forwardOp, _ = simd.Find(fmt.Sprint("forwardAcross", lanes))
	p.inverseOp, _ = simd.Find(fmt.Sprint("inverseAcross", lanes))
	p.twiddles = simd.Operand{Data: simd.Rows(2 * (lanes - 1) * p.blocks), Step: (lanes - 1) * simd.Pair}
	unit := roots.New(n)
	var runs []int
	for block := range p.blocks {
		first := min(block*simd.Lanes, p.lastColumn)
		for k := range lanes {
			start := first + k*length
			if 2*k >= lanes {
				start = n - start - (simd.Lanes - 1)
			}
			runs = append(runs, min(start, simd.RowsFor(modes+1)*simd.Lanes))
		}
		for j := 1; j < lanes; j++ {
			pair := p.twiddles.From(block).Data[(j-1)*simd.Pair:]
			for l := range simd.Lanes {
				pair[l], pair[simd.Lanes+l] = unit.At(j * (first + l))
			}
		}
	}
	p.runs = simd.NewIndex(runs)
	p.edges = newEdges(n, modes, lanes)
	return p
}

func (p *interleaved) String() string { return fmt.Sprintf("%v·%d lanes", p.part, p.lanes) }

func (p *interleaved) innerRows() int { return packedfft.LineRows(p.part.Len() / 2) }

func (p *interleaved) ScratchRows(fields int) int {
	return fields*p.innerRows() + p.part.Len() + max(p.part.ScratchRows(fields), edgeRows)
}

func (p *interleaved) Forward(m *simd.Machine, line, values, scratch []float64) {
	inner := carve(&scratch, p.innerRows())
	p.part.Forward(m, inner, values, p.lanes, scratch)
	p.across(m, p.forwardOp, 0, p.regular(), line, inner)
	p.edges.join(m, line, inner, scratch)
}

func (p *interleaved) Inverse(m *simd.Machine, values, line, scratch []float64) {
	inner := carve(&scratch, p.innerRows())
	p.across(m, p.inverseOp, 0, p.regular(), line, inner)
	p.splitEdges(m, inner, line, scratch)
	if p.lanes == simd.Lanes {
		p.part.Inverse(m, values, simd.Lanes, inner, scratch)
		return
	}
	// Each row's idle lanes are overwritten by the next row.
	sparse := carve(&scratch, p.part.Len())
	p.part.Inverse(m, sparse, simd.Lanes, inner, scratch)
	m.Do(simd.Move, p.part.Len(), simd.Operand{Data: values, Step: p.lanes}, simd.Each(sparse))
}

func (p *interleaved) RoundTrip(m *simd.Machine, sinks, sources [][]float64, workers packedfft.Workers) {
	inner := make([][]float64, max(len(sinks), len(sources)))
	for f := range inner {
		inner[f] = workers.Carve(p.innerRows())
	}
	workers.Share(p.regular(), func(_, first, end int) {
		for f, source := range sources {
			p.across(m, p.inverseOp, first, end, source, inner[f])
		}
	})
	for f, source := range sources {
		p.splitEdges(m, inner[f], source, workers.Scratch[0])
	}
	p.part.SharedRoundTrip(m, inner[:len(sinks)], inner[:len(sources)], workers)
	workers.Share(p.regular(), func(_, first, end int) {
		for f, sink := range sinks {
			p.across(m, p.forwardOp, first, end, sink, inner[f])
		}
	})
	for f, sink := range sinks {
		p.edges.join(m, sink, inner[f], workers.Scratch[0])
	}
}

// regular is the number of blocks that overlap none before them.
func (p *interleaved) regular() int { return p.lastColumn/simd.Lanes + 1 }

// inBlocks presents the lanes' line to the kernels that take eight columns at a time.
func inBlocks(inner []float64) simd.Operand {
	return simd.Operand{Data: inner, Step: simd.Lanes * simd.Pair}
}

// across runs a pass on some regular blocks. The overlapping one goes with the last, so that no two workers write the same place.
func (p *interleaved) across(m *simd.Machine, op simd.Op, first, end int, line, inner []float64) {
	do := func(block, count, column int) {
		runs := p.runs.From(block * p.lanes)
		m.Do(op, count, simd.Operand{Data: line, Index: runs}, simd.Operand{Data: line[PartLen(p.modes):], Index: runs},
			inBlocks(inner[column*simd.Pair:]), m.Table(p.twiddles).From(block))
	}
	do(first, end-first, first*simd.Lanes)
	if end == p.regular() && end < p.blocks {
		do(end, 1, p.lastColumn)
	}
}

func (p *interleaved) splitEdges(m *simd.Machine, inner, line, scratch []float64) {
	p.part.ZeroBeyond(m, inner)
	p.edges.split(m, inner, line, scratch)
}

func (p *interleaved) Exact() bool { return p.lanes == simd.Lanes }
