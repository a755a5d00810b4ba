// Package grid takes fields in one to three dimensions between modes and points.
//
// A field is a sum of products of cos(jx) and −sin(jx), one factor for each
// axis, and its array holds their amplitudes. Along an axis, index 2j is the
// cosine and 2j+1 the sine, so every transform is a real one.
//
// A packed layout keeps eight fields, one in each lane. A spread layout keeps one
// field, whose last axis runs along the lanes.
package grid

import (
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/packedfft"
	"github.com/qwave/qwave/internal/spectral/spreadfft"
)

// MaxAxes is the most dimensions that a field can have.
const MaxAxes = 3

// Mode holds a wave number's index on each axis.
type Mode [MaxAxes]int

// Layout is the order of the amplitudes in an array. The array consists of lines
// along the first axis, in the sense of package packedfft or, if it is spread and
// one-dimensional, of package spreadfft.
type Layout struct {
	Modes  []int
	Spread bool
	// LikeColumns gives a packed line the arithmetic of one in Columns, wherever that exists.
	LikeColumns bool
	// Columns, if set, puts a spread line in the order of one grid's outermost pass.
	// Such a layout serves the round trips of that grid alone.
	Columns *spreadfft.Columns
}

// long reports whether the array is a single line of package spreadfft.
func (l Layout) long() bool { return l.Spread && len(l.Modes) == 1 }

// inLanes reports whether the axis runs along the lanes.
func (l Layout) inLanes(axis int) bool { return l.Spread && axis == len(l.Modes)-1 }

// Width is the number of fields in an array.
func (l Layout) Width() int {
	if l.Spread {
		return 1
	}
	return simd.Lanes
}

// used is the number of rows that the amplitudes along an axis take.
func (l Layout) used(axis int) int {
	if l.inLanes(axis) {
		return simd.RowsFor(2 * (l.Modes[axis] + 1))
	}
	return 2 * (l.Modes[axis] + 1)
}

// lineLen is the length of a line along an axis, once the axes before it are transformed.
func (l Layout) lineLen(axis int) int {
	switch {
	case l.long():
		return spreadfft.LineRows(l.Modes[0]) * simd.Lanes
	case l.inLanes(axis):
		return l.used(axis) * simd.Lanes
	}
	return packedfft.LineRows(l.Modes[axis]) * simd.Lanes
}

// lines is the number of such lines at each point of the axes before.
func (l Layout) lines(axis int) int {
	count := 1
	for later := axis + 1; later < len(l.Modes); later++ {
		count *= l.used(later)
	}
	return count
}

// Rows is the size of an array.
func (l Layout) Rows() int {
	if l.Columns != nil {
		return 2 * l.Entries()
	}
	return l.lines(0) * l.lineLen(0) / simd.Lanes
}

// Entries is the number of cosine and sine pairs of rows that diagonal kernels pass over.
func (l Layout) Entries() int {
	if l.Columns != nil {
		return l.Columns.Entries()
	}
	if l.long() {
		return simd.RowsFor(l.Modes[0]+1) + 1 // with the row where a transform leaves rubbish
	}
	return l.Rows()/2 - 2 // without the last line's spare modes
}

// Operand presents an array to the diagonal kernels.
func (l Layout) Operand(array []float64) simd.Operand {
	if l.long() && l.Columns == nil {
		return simd.Operand{Data: array, Step: simd.Lanes, Stride: spreadfft.PartLen(l.Modes[0])}
	}
	return simd.Operand{Data: array, Step: simd.Pair, Stride: simd.Lanes}
}

// Offset finds an amplitude of the first field. Those of the others follow it.
func (l Layout) Offset(index Mode) int {
	last := len(l.Modes) - 1
	switch {
	case l.Columns != nil:
		entry, lane := l.Columns.Place(index[0] / 2)
		return entry*simd.Pair + index[0]%2*simd.Lanes + lane
	case last == 0 && l.Spread:
		return index[0]/2 + index[0]%2*spreadfft.PartLen(l.Modes[0])
	case last == 0:
		return index[0] * simd.Lanes
	}
	line, lane := uint(index[last]), uint(0)
	if l.Spread {
		line, lane = line/simd.Lanes, line%simd.Lanes
	}
	if last == 2 {
		line = line*uint(2*l.Modes[1]+2) + uint(index[1])
	}
	return (int(line)*packedfft.LineRows(l.Modes[0])+index[0])*simd.Lanes + int(lane)
}

// Multiplicity counts the modes that differ from j in sign alone. It is also
// one over the mean square of their basis functions.
func (j Mode) Multiplicity() float64 {
	count := 1.0
	for _, i := range j {
		if i != 0 {
			count *= 2
		}
	}
	return count
}

// KSquared is the square of the mode's wave number in a box with these sides.
func (j Mode) KSquared(sides []float64) float64 {
	sum := 0.0
	for axis, side := range sides {
		k := Wavenumber(j[axis], side)
		sum += float64(k * k)
	}
	return sum
}
