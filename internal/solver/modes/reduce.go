package modes

import (
	"math"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// A Reduction folds the values at all points into one number for each member.
type Reduction struct {
	op, blockOp simd.Op // for one row, and for eight
	start       float64
	combine     func(a, b float64) float64
}

func plus(a, b float64) float64 { return a + b }

// The reductions.
var (
	Total       = &Reduction{simd.Total, simd.TotalOfBlock, 0, plus}
	TotalSquare = &Reduction{simd.TotalSquare, simd.TotalSquareOfBlock, 0, plus}
	Least       = &Reduction{simd.Least, simd.LeastOfBlock, math.Inf(1), math.Min}
	LargestSize = &Reduction{simd.LargestSize, simd.LargestSizeOfBlock, 0, math.Max}
)

// Reset empties a result.
func (r *Reduction) Reset(result []float64) { simd.Fill(result, r.start) }

// foldLanes folds each lane into its member's result.
func (r *Reduction) foldLanes(result, row []float64) {
	for lane, x := range row {
		member := min(lane, len(result)-1)
		result[member] = r.combine(result[member], x)
	}
}

// Reduce folds the rows of a patch into result.
func (p *Processor) Reduce(r *Reduction, result []float64, patch *grid.Patch, values []float64) {
	row := p.sums[:simd.Lanes]
	r.Reset(row)
	p.ReduceRows(r, row, patch.Rows, values)
	r.foldLanes(result, row[:patch.Lanes])
}

// ReduceRows folds so many rows into one, lane by lane. It may be recorded.
func (p *Processor) ReduceRows(r *Reduction, row []float64, rows int, values []float64) {
	const block = simd.Lanes * simd.Lanes
	blocks := rows / simd.Lanes
	p.Machine.Do(r.blockOp, blocks, simd.Same(row), simd.Operand{Data: values, Step: block})
	p.Machine.Do(r.op, rows%simd.Lanes, simd.Same(row), simd.Each(values[blocks*block:]))
}

// AddEnergy adds Σ a·u² + b·v² to each member's all, and Σ c·(a·u² + b·v²) to its part, for a table of a, b and c.
func (p *Processor) AddEnergy(all, part []float64, f Field, table simd.Operand) {
	clear(p.sums)
	p.Machine.Do(p.ops.energy, p.Layout.Entries(), simd.Same(p.sums), p.Layout.Operand(f.U), p.Layout.Operand(f.V), table)
	Total.foldLanes(all, p.sums[:simd.Lanes])
	Total.foldLanes(part, p.sums[simd.Lanes:])
}
