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
func (v *vectors) acrossLanes(op simd.Op, out simd.Operand, entries []float64) int {
	if v.blocks == nil {
		v.blocks = simd.Rows(blocksAtOnce * simd.Lanes)
	}
	all := len(entries) / blockLen
	turned := simd.Operand{Data: v.blocks, Step: blockLen, Stride: simd.Lanes}
	for first := 0; first < all; first += blocksAtOnce {
		count := min(blocksAtOnce, all-first)
		v.machine.Do(simd.Transpose, count, turned, simd.Operand{Data: entries[first*blockLen:], Step: blockLen, Stride: simd.Lanes})
		v.machine.Do(op, count, out.From(first), turned)
	}
	return all * simd.Lanes
}

// moments presents the four lists of an instant as the elements of one operand.
func (t instant) moments() simd.Operand {
	return simd.Operand{Data: t.all[1:], Step: simd.Lanes, Stride: len(t.mean)}
}

func (v *vectors) setMoments(t instant, field []float64) int {
	return v.acrossLanes(simd.Summarise, t.moments(), field[:len(t.mean)*simd.Lanes])
}

func (v *vectors) setSpectrum(t instant, spectrum []float64) int {
	return v.acrossLanes(simd.SumBlock, simd.Each(t.spectrum), spectrum[:len(t.spectrum)*simd.Lanes])
}

func (v *vectors) mergeMoments(total, part instant, share, weight float64) int {
	rows := len(total.mean) / simd.Lanes
	v.factors = [2]float64{share, weight}
	v.machine.Do(simd.MergeSummary, rows, total.moments(), part.moments(), simd.Same(v.factors[:]))
	return rows * simd.Lanes
}
