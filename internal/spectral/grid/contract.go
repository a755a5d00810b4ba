package grid

import "github.com/qwave/qwave/internal/simd"

// A Contraction sums an array's amplitudes, each times one weight for every axis.
// With the basis functions at a point for weights, that is the field's value there.
// It takes the axes in turn, so it needs no table as large as the array.
type Contraction struct {
	layout  Layout
	partial [MaxAxes][]float64 // what is left after each axis: a row for each line
}

// NewContraction returns a contraction for one goroutine.
func NewContraction(l Layout) *Contraction {
	c := &Contraction{layout: l}
	for axis := range l.Modes {
		c.partial[axis] = simd.Rows(l.lines(axis))
	}
	return c
}

// Arrange lays out the weights of an axis's cosines and sines, by mode, for [Contraction.Sum].
func (l Layout) Arrange(axis int, cosines, sines []float64) []float64 {
	place, size := func(index int) int { return index }, l.used(axis)
	switch {
	case l.long():
		place, size = func(index int) int { return l.Offset(Mode{index}) }, l.Rows()*simd.Lanes
	case l.inLanes(axis):
		size *= simd.Lanes
	}
	weights := simd.Rows(simd.RowsFor(size))[:size]
	for j := range l.Modes[axis] + 1 {
		if weights[place(2*j)] = cosines[j]; j > 0 {
			weights[place(2*j+1)] = sines[j]
		}
	}
	return weights
}

// Sum fills a row with the sum of each lane's field, or with that of the one field.
func (c *Contraction) Sum(m *simd.Machine, row, array []float64, weights [MaxAxes][]float64) {
	l := c.layout
	from, lineLen := array, l.lineLen(0)
	for axis := range l.Modes {
		if axis > 0 {
			lineLen = l.used(axis) * simd.Lanes
		}
		to := c.partial[axis]
		clear(to)
		for line := range l.lines(axis) {
			weigh(m, to[line*simd.Lanes:], from[line*lineLen:], weights[axis], l.inLanes(axis))
		}
		from = to
	}
	copy(row, from[:simd.Lanes])
	if l.Spread {
		sum := 0.0
		for _, part := range row {
			sum += part
		}
		simd.Fill(row, sum)
	}
}

func weigh(m *simd.Machine, result, rows, weights []float64, byLane bool) {
	const group = 8
	one, eight, size := simd.WeighOne, simd.WeighEight, 1
	if byLane {
		one, eight, size = simd.WeighOneByLane, simd.WeighEightByLane, simd.Lanes
	}
	count := len(weights) / size
	whole := count / group * group
	m.Do(eight, whole/group, simd.Same(result), simd.Operand{Data: rows, Step: group * simd.Lanes}, simd.Operand{Data: weights, Step: group * size})
	m.Do(one, count-whole, simd.Same(result), simd.Each(rows[whole*simd.Lanes:]), simd.Operand{Data: weights[whole*size:], Step: size})
}
