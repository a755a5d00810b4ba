// Package simd holds the data layout and the calling convention of the kernels.
//
// Kernels work on rows of [Lanes] numbers and, but for transposition and
// reversal, never mix lanes. Each one loops over its operands a given number of
// times. A [Machine] checks that such a loop stays inside its slices, then runs
// it or records it on a [Tape].
package simd

import "unsafe"

// Lanes is the length of a row. A row is one cache line.
const Lanes = 8

// Pair is the length of a complex row: a row of real parts, then one of imaginary parts.
const Pair = 2 * Lanes

const (
	floatBytes = 8
	rowBytes   = Lanes * floatBytes
)

// Rows returns n zeroed rows that start on a cache line.
func Rows(n int) []float64 {
	buffer := make([]float64, (n+1)*Lanes)
	skip := int(-uintptr(unsafe.Pointer(&buffer[0])) % rowBytes / floatBytes)
	rows := buffer[skip : skip+n*Lanes : skip+n*Lanes]
	preferHugePages(rows)
	return rows
}

// RowsFor is the number of rows that hold n numbers.
func RowsFor(n int) int { return (n + Lanes - 1) / Lanes }

// Fill sets every number of dst to x.
func Fill(dst []float64, x float64) {
	for i := range dst {
		dst[i] = x
	}
}

// Operand says where a kernel finds one of its streams. Element e of iteration
// i starts at Data[i*Step+e*Stride] or, if the kernel indexes this operand, at
// Data[i*Step+Index[i*elements+e]]. Step and Stride are not negative.
type Operand struct {
	Data         []float64
	Step, Stride int
	Index        Index
}

// Each is the operand that advances by one row per iteration.
func Each(rows []float64) Operand { return Operand{Data: rows, Step: Lanes} }

// Same is the operand that stays in place.
func Same(data []float64) Operand { return Operand{Data: data} }

// From returns the operand as it stands after i iterations.
func (o Operand) From(i int) Operand {
	o.Data = o.Data[i*o.Step:]
	return o
}

// Index is an immutable table of offsets that knows its largest entry.
type Index struct {
	offsets []int32
	largest int
}

// NewIndex copies offsets, which must lie in [0, 2³¹).
func NewIndex(offsets []int) Index {
	index := Index{offsets: make([]int32, len(offsets))}
	for i, offset := range offsets {
		if offset < 0 || offset != int(int32(offset)) {
			panic("simd: offset out of range")
		}
		index.offsets[i] = int32(offset)
		index.largest = max(index.largest, offset)
	}
	return index
}

// From drops the first i entries.
func (x Index) From(i int) Index { return Index{x.offsets[i:], x.largest} }
