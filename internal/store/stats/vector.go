package stats

import (
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/kernel"
)

// blocksAtOnce keeps the transposed blocks in the first-level cache.
const blocksAtOnce = 16

const blockLen = simd.Lanes * simd.Lanes

// vectors does the arithmetic of a summary for eight points at a time. Each method
// takes whole rows only, and returns the number of points that it has done.
type vectors struct {
	machine simd.Machine
	blocks  []float64
	factors [2]float64
}

// ready takes the fastest backend, since all give the same bits.
func (v *vectors) ready() *vectors {
	if v.machine.Kernels == nil {
		kernel.Load(&v.machine, kernel.Auto)
	}
	return v
}

// acrossLanes turns blocks of eight entries so that a row holds one member, and runs a kernel on each.
// Of the width numbers of an entry it takes eight, from a lane on.
func (v *vectors) acrossLanes(op simd.Op, out simd.Operand, count int, entries []float64, lane, width int) int {
	if v.blocks == nil {
		v.blocks = simd.Rows(blocksAtOnce * simd.Lanes)
	}
	all := count / simd.Lanes
	turned := simd.Operand{Data: v.blocks, Step: blockLen, Stride: simd.Lanes}
	for first := 0; first < all; first += blocksAtOnce {
		blocks := min(blocksAtOnce, all-first)
		from := simd.Operand{Data: entries[lane:], Step: simd.Lanes * width, Stride: width}
		v.machine.Do(simd.Transpose, blocks, turned, from.From(first))
		v.machine.Do(op, blocks, out.From(first), turned)
	}
	return all * simd.Lanes
}

// moments presents the four lists of an instant as the elements of one operand.
func (t instant) moments() simd.Operand {
	return simd.Operand{Data: t.all[1:], Step: simd.Lanes, Stride: len(t.mean)}
}

func (v *vectors) mergeMoments(total, part instant, share, weight float64) int {
	rows := len(total.mean) / simd.Lanes
	v.factors = [2]float64{share, weight}
	v.machine.Do(simd.MergeSummary, rows, total.moments(), part.moments(), simd.Same(v.factors[:]))
	return rows * simd.Lanes
}
