// Package grid takes fields in one to three dimensions between modes and points.
//
// A field is a sum of products of cos(jx) and −sin(jx), one factor for each
// axis, and its array holds their amplitudes. Along an axis, index 2j is the
// cosine and 2j+1 the sine, so every transform is a real one.
//
// A narrow layout keeps eight fields, one in each lane. A wide layout keeps one
// field, whose last axis runs along the lanes.
package grid

import (
	"iter"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/lanefft"
	"github.com/qwave/qwave/internal/spectral/widefft"
)

// MaxAxes is the most dimensions that a field can have.
const MaxAxes = 3

// Mode holds a wave number's index on each axis.
type Mode [MaxAxes]int

// Layout is the order of the amplitudes in an array. The array consists of lines
// along the first axis, in the sense of package lanefft or, if it is wide and
// one-dimensional, of package widefft.
type Layout struct {
	Modes []int
	Wide  bool
}

// long reports whether the array is a single line of package widefft.
func (l Layout) long() bool { return l.Wide && len(l.Modes) == 1 }

// inLanes reports whether the axis runs along the lanes.
func (l Layout) inLanes(axis int) bool { return l.Wide && axis == len(l.Modes)-1 }

// Width is the number of fields in an array.
func (l Layout) Width() int {
	if l.Wide {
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
		return widefft.LineRows(l.Modes[0]) * simd.Lanes
	case l.inLanes(axis):
		return l.used(axis) * simd.Lanes
	}
	return lanefft.LineRows(l.Modes[axis]) * simd.Lanes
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
func (l Layout) Rows() int { return l.lines(0) * l.lineLen(0) / simd.Lanes }

// Entries is the number of cosine and sine pairs of rows that diagonal kernels pass over.
func (l Layout) Entries() int {
	if l.long() {
		return simd.RowsFor(l.Modes[0]+1) + 1 // with the row where a transform leaves rubbish
	}
	return l.Rows()/2 - 2 // without the last line's spare modes
}

// Operand presents an array to the diagonal kernels.
func (l Layout) Operand(array []float64) simd.Operand {
	if l.long() {
		return simd.Operand{Data: array, Step: simd.Lanes, Stride: widefft.PartLen(l.Modes[0])}
	}
	return simd.Operand{Data: array, Step: simd.Pair, Stride: simd.Lanes}
}

// Offset finds an amplitude of the first field. Those of the others follow it.
func (l Layout) Offset(index Mode) int {
	last := len(l.Modes) - 1
	switch {
	case last == 0 && l.Wide:
		return index[0]/2 + index[0]%2*widefft.PartLen(l.Modes[0])
	case last == 0:
		return index[0] * simd.Lanes
	}
	line, lane := uint(index[last]), uint(0)
	if l.Wide {
		line, lane = line/simd.Lanes, line%simd.Lanes
	}
	if last == 2 {
		line = line*uint(2*l.Modes[1]+2) + uint(index[1])
	}
	return (int(line)*lanefft.LineRows(l.Modes[0])+index[0])*simd.Lanes + int(lane)
}

// Amplitudes yields every index in C order, but for the sines of mode 0.
func (l Layout) Amplitudes() iter.Seq[Mode] {
	return func(yield func(Mode) bool) {
		var end Mode
		for axis := range end {
			end[axis] = 1
			if axis < len(l.Modes) {
				end[axis] = 2 * (l.Modes[axis] + 1)
			}
		}
		next := func(i int) int { return max(i+1, 2) }
		for x := 0; x < end[0]; x = next(x) {
			for y := 0; y < end[1]; y = next(y) {
				for z := 0; z < end[2]; z = next(z) {
					if !yield(Mode{x, y, z}) {
						return
					}
				}
			}
		}
	}
}

// OfAmplitude returns the mode that an amplitude's index belongs to.
func OfAmplitude(index Mode) Mode { return Mode{index[0] / 2, index[1] / 2, index[2] / 2} }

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

// A Term links an amplitude to the complex coefficient of a signed mode j:
// û_j is the sum of Sign·amplitude, times i if Imaginary, over j's multiplicity.
type Term struct {
	Offset    int
	Sign      float64
	Imaginary bool
}

// Terms appends the terms of a mode, at most 2^MaxAxes.
func (l Layout) Terms(terms []Term, j Mode) []Term {
	var index, toSine Mode
	for axis := range l.Modes {
		var sine Mode
		sine[axis] = 1
		index[axis], toSine[axis] = 2*max(j[axis], -j[axis]), l.Offset(sine)
	}
	cosines := l.Offset(index)
sines:
	for choice := range 1 << len(l.Modes) {
		term := Term{Offset: cosines, Sign: 1}
		for axis := range l.Modes {
			if choice>>axis&1 == 0 {
				continue
			}
			if j[axis] == 0 {
				continue sines
			}
			// −sin(|j|x) holds exp(ijx) with the factor i·sign(j)/2.
			term.Offset += toSine[axis]
			if term.Imaginary != (j[axis] < 0) {
				term.Sign = -term.Sign
			}
			term.Imaginary = !term.Imaginary
		}
		terms = append(terms, term)
	}
	return terms
}
