package grid

import (
	"iter"

	"github.com/qwave/qwave/internal/simd"
)

// This file is the one place that orders modes for the world outside a layout.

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

// A Run is some amplitudes that lie a stride apart.
type Run struct{ Offset, Stride, Count int }

// Runs yields the amplitudes in their order, in runs of equal strides.
func (l Layout) Runs() iter.Seq[Run] {
	return func(yield func(Run) bool) {
		if len(l.Modes) == 1 && !l.Spread {
			_ = yield(Run{0, simd.Lanes, 1}) && (l.Modes[0] == 0 || yield(Run{simd.Pair, simd.Lanes, 2 * l.Modes[0]}))
			return
		}
		var run Run
		for index := range l.Amplitudes() {
			switch distance := l.Offset(index) - run.Offset; {
			case run.Count == 1 && distance > 0:
				run.Stride, run.Count = distance, 2
			case run.Count > 1 && distance == run.Count*run.Stride:
				run.Count++
			case run.Count > 0 && !yield(run):
				return
			default:
				run = Run{run.Offset + distance, 0, 1}
			}
		}
		yield(run)
	}
}

// OfAmplitude returns the mode that an amplitude's index belongs to.
func OfAmplitude(index Mode) Mode { return Mode{index[0] / 2, index[1] / 2, index[2] / 2} }

// CoefficientRange gives the first mode and the number of modes along an axis of
// the complex coefficients: −K…K, but 0…K on the last, since the field is real.
func CoefficientRange(modes []int, axis int) (first, count int) {
	if axis == len(modes)-1 {
		return 0, modes[axis] + 1
	}
	return -modes[axis], 2*modes[axis] + 1
}

// CoefficientCount is the number of modes that [Coefficients] yields.
func CoefficientCount(modes []int) int {
	total := 1
	for axis := range modes {
		_, count := CoefficientRange(modes, axis)
		total *= count
	}
	return total
}

// Coefficients yields the modes of the complex coefficients in C order.
func Coefficients(modes []int) iter.Seq[Mode] {
	return func(yield func(Mode) bool) {
		first, count := Mode{}, Mode{1, 1, 1}
		for axis := range modes {
			first[axis], count[axis] = CoefficientRange(modes, axis)
		}
		for x := range count[0] {
			for y := range count[1] {
				for z := range count[2] {
					if !yield(Mode{first[0] + x, first[1] + y, first[2] + z}) {
						return
					}
				}
			}
		}
	}
}

// Leads reports whether j is 0 or its last non-zero index is positive. The other modes are mirror images.
func (j Mode) Leads() bool {
	for axis := len(j) - 1; axis > 0; axis-- {
		if j[axis] != 0 {
			return j[axis] > 0
		}
	}
	return j[0] >= 0
}

// A Term links an amplitude to the complex coefficient of a signed mode j:
// û_j is the sum of Sign·amplitude, times i if Imaginary, over j's multiplicity.
type Term struct {
	Offset    int
	Sign      float64
	Imaginary bool
}

var firstSines = [MaxAxes]Mode{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}

// Terms appends the terms of a mode, at most 2^MaxAxes.
func (l Layout) Terms(terms []Term, j Mode) []Term {
	cosine := func(axis int) int { return 2 * max(j[axis], -j[axis]) }
	first := len(terms)
	terms = append(terms, Term{Offset: l.Offset(Mode{cosine(0), cosine(1), cosine(2)}), Sign: 1})
	for axis := range l.Modes {
		if j[axis] == 0 {
			continue
		}
		// Each term so far has a twin with −sin(|j|x), which holds exp(ijx) with the factor i·sign(j)/2.
		toSine := l.Offset(firstSines[axis])
		for i := range len(terms) - first {
			term := &terms[first+i]
			sign := term.Sign
			if term.Imaginary != (j[axis] < 0) {
				sign = -sign
			}
			terms = append(terms, Term{term.Offset + toSine, sign, !term.Imaginary})
		}
	}
	return terms
}
