package zarr

import (
	"fmt"
	"math"
	"slices"
)

// maxBoxNumbers bounds what one read may allocate.
const maxBoxNumbers = 1 << 30

// ReadBox returns, in C order, the count[axis] elements from start[axis] on
// along each axis. It gets chunks from load, where nil stands for all NaN.
func (a Array) ReadBox(start, count []int, load func(index []int) ([]byte, error)) ([]float64, error) {
	rank := len(a.Shape)
	if len(start) != rank || len(count) != rank {
		return nil, fmt.Errorf("%s has %d dimensions", a.Name, rank)
	}
	size := a.DType.parts()
	firstChunk, endChunk := make([]int, rank), make([]int, rank)
	for axis, n := range count {
		if start[axis] < 0 || n < 1 || n > a.Shape[axis]-start[axis] {
			return nil, fmt.Errorf("%s has no %d entries from %s %d on: it has %d in all",
				a.Name, n, a.Dims[axis], start[axis], a.Shape[axis])
		}
		if n > maxBoxNumbers/size {
			return nil, fmt.Errorf("%v entries of %s are too many to read at once", count, a.Name)
		}
		size *= n
		firstChunk[axis] = start[axis] / a.Chunks[axis]
		endChunk[axis] = (start[axis]+n-1)/a.Chunks[axis] + 1
	}
	box := slices.Repeat([]float64{math.NaN()}, size)
	for index, more := slices.Clone(firstChunk), true; more; more = next(index, firstChunk, endChunk) {
		chunk, err := load(index)
		if err != nil {
			return nil, err
		}
		if chunk != nil {
			a.copyOverlap(box, start, count, chunk, index)
		}
	}
	return box, nil
}

// copyOverlap decodes what a chunk has in common with a box, a row at a time.
func (a Array) copyOverlap(box []float64, start, count []int, chunk []byte, index []int) {
	last := len(index) - 1
	from, to := make([]int, len(index)), make([]int, len(index))
	for axis, i := range index {
		from[axis] = max(start[axis], i*a.Chunks[axis])
		to[axis] = min(start[axis]+count[axis], (i+1)*a.Chunks[axis])
	}
	parts := a.DType.parts()
	for at, more := slices.Clone(from), true; more; more = next(at[:last], from, to) {
		inBox, inChunk := 0, 0
		for axis, i := range at {
			inBox = inBox*count[axis] + i - start[axis]
			inChunk = inChunk*a.Chunks[axis] + i%a.Chunks[axis]
		}
		a.DType.Decode(box[inBox*parts:][:(to[last]-from[last])*parts], chunk[inChunk*a.DType.Size():])
	}
}

// next steps index through [from, to) in C order, and reports false at the end.
func next(index, from, to []int) bool {
	for axis := len(index) - 1; axis >= 0; axis-- {
		if index[axis]++; index[axis] < to[axis] {
			return true
		}
		index[axis] = from[axis]
	}
	return false
}
