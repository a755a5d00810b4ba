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
	batchBlocks  = 4                // transposed at a time
)

// interleaved puts the points j ≡ l (mod r) in lane l, which is how they lie in
// memory, and transforms each lane into Y_l, of length L = n/r. With w = exp(−2πi/n),
//
//	X[c + kL] = Σ_l (w^(lc)·Y_l[c])·exp(−2πi·lk/r),
//
// so column c of the lanes is joined by twiddles and a transform of length r. The
// columns up to L/2 suffice, since X[n−m] is the conjugate of X[m]: the outputs
// with 2k ≥ r are mirror images, whose modes fall as c rises. After a transposition
// a row holds eight columns, and the pass is ordinary vector arithmetic.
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
	return fields*p.innerRows() + p.part.Len() + max(p.part.ScratchRows(fields), 2*simd.Lanes*batchBlocks)
}

func (p *interleaved) Forward(m *simd.Machine, line, values, scratch []float64) {
	inner := carve(&scratch, p.innerRows())
	p.part.Forward(m, inner, values, p.lanes, scratch)
	p.join(m, 0, p.batches(), line, inner, scratch)
	p.edges.join(m, line, inner, scratch)
}

func (p *interleaved) Inverse(m *simd.Machine, values, line, scratch []float64) {
	inner := carve(&scratch, p.innerRows())
	p.split(m, 0, p.batches(), inner, line, scratch)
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
	workers.Share(p.batches(), func(worker, first, end int) {
		for f, source := range sources {
			p.split(m, first, end, inner[f], source, workers.Scratch[worker])
		}
	})
	for f, source := range sources {
		p.splitEdges(m, inner[f], source, workers.Scratch[0])
	}
	p.part.SharedRoundTrip(m, inner[:len(sinks)], inner[:len(sources)], workers)
	workers.Share(p.batches(), func(worker, first, end int) {
		for f, sink := range sinks {
			p.join(m, first, end, sink, inner[f], workers.Scratch[worker])
		}
	})
	for f, sink := range sinks {
		p.edges.join(m, sink, inner[f], workers.Scratch[0])
	}
}

// regular is the number of blocks that overlap none before them.
func (p *interleaved) regular() int { return p.lastColumn/simd.Lanes + 1 }

func (p *interleaved) batches() int { return (p.regular() + batchBlocks - 1) / batchBlocks }

// inBatches calls do for the groups of blocks in a range, with their first column.
// The overlapping block goes with the last, so that no two workers write the same place.
func (p *interleaved) inBatches(m *simd.Machine, first, end int, do func(block, count, column int)) {
	from, to := first*batchBlocks, min(end*batchBlocks, p.regular())
	m.Repeat((to-from)/batchBlocks, func(i int) { do(from+i*batchBlocks, batchBlocks, (from+i*batchBlocks)*simd.Lanes) })
	if rest := (to - from) % batchBlocks; rest > 0 {
		do(to-rest, rest, (to-rest)*simd.Lanes)
	}
	if to == p.regular() && to < p.blocks {
		do(to, 1, p.lastColumn)
	}
}

// transposeBlocks copies so many blocks of columns from the lanes' line into scratch, where a row holds eight columns, or back.
func transposeBlocks(m *simd.Machine, inner, scratch []float64, column, count int, back bool) {
	const block = simd.Lanes * simd.Lanes
	to := simd.Operand{Data: scratch, Step: 2 * block, Stride: simd.Lanes}
	from := simd.Operand{Data: inner[column*simd.Pair:], Step: 2 * block, Stride: simd.Pair}
	components := 2
	if count == 1 { // one call serves both
		count, components, to.Step, from.Step = 2, 1, block, simd.Lanes
	}
	for range components {
		if back {
			m.Do(simd.Transpose, count, from, to)
		} else {
			m.Do(simd.Transpose, count, to, from)
		}
		to.Data, from.Data = to.Data[block:], from.Data[simd.Lanes:]
	}
}

func (p *interleaved) across(m *simd.Machine, op simd.Op, block, count int, line, scratch []float64) {
	runs := p.runs.From(block * p.lanes)
	m.Do(op, count, simd.Operand{Data: line, Index: runs}, simd.Operand{Data: line[PartLen(p.modes):], Index: runs},
		simd.Operand{Data: scratch, Step: simd.Lanes * simd.Pair}, m.Table(p.twiddles).From(block))
}

func (p *interleaved) join(m *simd.Machine, first, end int, line, inner, scratch []float64) {
	p.inBatches(m, first, end, func(block, count, column int) {
		transposeBlocks(m, inner, scratch, column, count, false)
		p.across(m, p.forwardOp, block, count, line, scratch)
	})
}

func (p *interleaved) split(m *simd.Machine, first, end int, inner, line, scratch []float64) {
	p.inBatches(m, first, end, func(block, count, column int) {
		p.across(m, p.inverseOp, block, count, line, scratch)
		transposeBlocks(m, inner, scratch, column, count, true)
	})
}

func (p *interleaved) splitEdges(m *simd.Machine, inner, line, scratch []float64) {
	p.part.ZeroBeyond(m, inner)
	p.edges.split(m, inner, line, scratch)
}

func (p *interleaved) Exact() bool { return p.lanes == simd.Lanes }
