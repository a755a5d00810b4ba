package sampled

import (
	"math"
	"slices"
)

// The seam is where the last point of an axis meets the first. Smooth data have
// small fourth differences there; a point too many, or a stray one, makes a kink.

// line is the values along one axis. Its indices wrap around.
type line struct {
	values    []float64
	n, stride int
}

func (l line) at(i int) float64   { return l.values[(i+l.n)%l.n*l.stride] }
func (l line) step(i int) float64 { return math.Abs(l.at(i+1) - l.at(i)) }

// kink is the size of the fourth difference around a point.
func (l line) kink(i int) float64 {
	return math.Abs(l.at(i-2) - 4*l.at(i-1) + 6*l.at(i) - 4*l.at(i+1) + l.at(i+2))
}

func (l line) seamKink() float64 { return max(l.kink(-1), l.kink(0)) }

// Ends says how the last points along an axis compare with the first.
type Ends int

// The verdicts are ordered, so that the greatest among several fields is that of them all.
const (
	Flat     Ends = iota // equal, but so are their neighbours, as where a pulse has decayed
	Repeated             // equal, though the field varies there
	Close                // not equal, but within a thousandth of the field's size
	Apart
)

// CompareEnds judges one axis of a field in C order.
func CompareEnds(values []float64, shape []int, axis int) Ends {
	const fewestPoints = 5
	n, stride := shape[axis], Whole(shape).strides[axis]
	if n < fewestPoints {
		return Flat
	}
	size := 0.0
	for _, v := range values {
		size = max(size, math.Abs(v))
	}
	verdict := Flat
	for start := 0; start < len(values); start += n * stride {
		for i := range stride {
			verdict = max(verdict, line{values[start+i:], n, stride}.ends(size))
		}
	}
	return verdict
}

func (l line) ends(size float64) Ends {
	const singlePrecision, doublePrecision = 2e-6, 1e-12 // with room for the rounding of a formula
	// tie holds where points i and i+1 are equal, and their neighbours are not.
	tie := func(i int) bool {
		beside := min(l.step(i-1), l.step(i+1))
		return beside > doublePrecision*size && l.step(i) <= max(1e-4*beside, min(singlePrecision*size, 0.05*beside))
	}
	switch gap := l.step(-1); {
	case tie(-1):
	case gap > 1e-3*size:
		return Apart
	case gap > singlePrecision*size:
		return Close
	default:
		return Flat
	}
	// An extremum midway between the two points makes them equal too, but leaves no kink.
	shorter := line{l.values, l.n - 1, l.stride}
	if max(l.seamKink(), l.kink(1)) < 0.1*shorter.seamKink() && math.Abs(l.at(1)-l.at(-2)) < 0.3*l.step(0) {
		return Flat
	}
	// Among integers, or numbers of few digits, ties come by chance.
	ties := 0
	for i := range l.n - 1 {
		if tie(i) && !l.turnsAfter(i) {
			ties++
		}
	}
	if ties > 2+l.n/50 {
		return Flat
	}
	return Repeated
}

// turnsAfter reports whether a smooth extremum lies midway between point i and the next.
func (l line) turnsAfter(i int) bool {
	near := func(a, b int) bool { return math.Abs(l.at(a)-l.at(b)) < 0.01*l.step(i-1) }
	return near(i-1, i+2) && !near(i-2, i-1) && !near(i-2, i)
}

// Start says whether the first value of some lines belongs to them.
type Start int

// The verdicts.
const (
	Unclear Start = iota
	Belongs
	Stray
)

// JudgeStart compares periodic lines with and without their first values.
func JudgeStart(lines [][]float64) Start {
	const fewestPoints = 8
	var with, without, inside, extrapolated, step, gap, firstStep float64
	for _, values := range lines {
		if len(values) < fewestPoints {
			return Unclear
		}
		whole, rest := line{values, len(values), 1}, line{values[1:], len(values) - 1, 1}
		with, without, inside = with+max(whole.seamKink(), whole.kink(1)), without+rest.seamKink(), inside+rest.kink(2)
		// Data that are not periodic have a kink either way, but run smoothly into their first value.
		extrapolated += max(math.Abs(values[0]-3*values[1]+3*values[2]-values[3]), whole.kink(2))
		step, gap, firstStep = step+whole.step(1), gap+whole.step(-1), firstStep+whole.step(0)
	}
	switch {
	case gap < 1e-3*firstStep: // the last value repeats it
		return Belongs
	case with < 0.6*without && with < step+firstStep: // which noise hardly ever is
		return Belongs
	case with > 8*max(without, inside):
		return Stray
	case extrapolated < 0.2*step || len(lines) > 2 && areMultiples(lines):
		return Belongs
	}
	return Unclear
}

// areMultiples reports whether the lines are multiples of the last, as in a sweep of the amplitude.
func areMultiples(lines [][]float64) bool {
	last := lines[len(lines)-1]
	for _, values := range lines {
		for i, v := range values {
			if math.Abs(v*last[0]-values[0]*last[i]) > 1e-4*last[0]*last[0] {
				return false
			}
		}
	}
	return true
}

// Roughness is the largest second difference along the last axis of a field,
// which has n points and is taken as periodic.
func Roughness(values []float64, n int) (largest float64) {
	for ; len(values) > 0; values = values[n:] {
		l := line{values, n, 1}
		for i := range n {
			largest = max(largest, math.Abs(l.at(i-1)-2*l.at(i)+l.at(i+1)))
		}
	}
	return largest
}

// Examined picks the members that stand for all in these checks.
func Examined(members int) []int {
	return slices.Compact([]int{0, min(1, members/2), members / 2, members - 1})
}
