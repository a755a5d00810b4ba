package problem

import (
	"iter"
	"math"
	"slices"
	"sort"
)

// slack is the relative distance within which two times count as equal, so
// that a step of 0.1 divides 0.3.
const slack = 1e-9

// Timeline holds the saved times and the steps between them. Saved times are
// numbered from 0. A start that is not saved has the number −1.
type Timeline struct {
	start, end float64
	// marks holds the start if it is not saved, and then the listed times or the
	// first of the regular ones.
	marks  []mark
	origin int       // the number of the start
	labels []float64 // of the saved times, if the marks are not as they were stated

	// From the last mark on, all intervals but the last are alike.
	every         float64 // signed
	intervals     int
	regular, last interval
}

type interval struct {
	steps int64
	h     float64 // positive
}

// A mark is a time that is held, and not worked out.
type mark struct {
	time    float64
	arrival interval // from the mark before
	steps   int64    // from the start
}

// newTimeline saves at the listed times, of which there is one at least, then at
// each multiple of every after the last of them, and at the end.
func newTimeline(step, start, end float64, listed []float64, every float64) Timeline {
	t := Timeline{start: start, end: end, marks: make([]mark, 1, len(listed)+1), origin: -1}
	t.marks[0].time = start + 0 // never −0
	if listed[0] == start {
		t.origin, listed = 0, listed[1:]
	}
	for i, time := range listed {
		if i == len(listed)-1 && t.isEnd(time) {
			time = end
		}
		before := t.lastMark()
		arrival := t.between(before.time, time, step)
		t.marks = append(t.marks, mark{time, arrival, before.steps + arrival.steps})
	}
	if from := t.lastMark().time; from != end {
		t.fill(from, step, every)
	}
	return t
}

func (t *Timeline) lastMark() mark { return t.marks[len(t.marks)-1] }

func (t Timeline) isEnd(time float64) bool {
	return math.Abs(time-t.end) <= slack*math.Abs(t.end-t.start)
}

// between covers an interval. Where both ends are whole steps from the start it
// counts those: the length has lost digits, and saving must not change the solution.
func (t Timeline) between(from, to, step float64) interval {
	before, whole := cover(math.Abs(from-t.start), step)
	if from == t.start {
		before, whole = 0, true
	}
	if after, exact := cover(math.Abs(to-t.start), step); whole && exact && after > before {
		return interval{after - before, step}
	}
	return divide(math.Abs(to-from), step)
}

// fill adds the regular intervals from a time to the end.
func (t *Timeline) fill(from, step, every float64) {
	span := math.Abs(t.end - from)
	if every == 0 || every >= span*(1-slack) {
		t.intervals, t.regular = 1, t.between(from, t.end, step)
		t.last = t.regular
		return
	}
	n, even := cover(span, every)
	t.every, t.intervals, t.regular = math.Copysign(every, t.end-from), int(n), divide(every, step)
	t.last = t.regular
	if !even {
		t.last = divide(span-float64(float64(n-1)*every), step)
	}
	// As in between, count the last interval's steps if that is possible.
	if whole := t.between(from, t.end, step); whole.h == step && t.regular.h == step {
		if left := whole.steps - (n-1)*t.regular.steps; left > 0 {
			t.last = interval{left, step}
		} else if left == 0 && from != t.start { // only rounding set the last multiple apart from the end
			t.intervals, t.last = t.intervals-1, t.regular
		}
	}
}

// cover returns how many pieces cover a span, and whether they fit it exactly.
func cover(span, piece float64) (n int64, exact bool) {
	ratio := span / piece
	if nearest := math.Round(ratio); nearest > 0 && math.Abs(ratio-nearest) <= slack*ratio {
		return int64(nearest), true
	}
	return max(1, int64(math.Ceil(ratio))), false
}

func divide(span, step float64) interval {
	n, exact := cover(span, step)
	if exact {
		return interval{n, step}
	}
	return interval{n, span / float64(n)}
}

// Len is the number of saved times.
func (t *Timeline) Len() int { return t.origin + len(t.marks) + t.intervals }

// Origin is the number of the time at which a run starts: 0 if that is saved, else −1.
func (t Timeline) Origin() int { return t.origin }

// regularIndex counts the intervals from the last mark to time i. It is negative before that mark.
func (t *Timeline) regularIndex(i int) int { return i - t.origin - (len(t.marks) - 1) }

// Time returns time i.
func (t *Timeline) Time(i int) float64 {
	switch n := t.regularIndex(i); {
	case n <= 0:
		return t.marks[i-t.origin].time
	case n < t.intervals:
		return t.lastMark().time + float64(float64(n)*t.every)
	}
	return t.end
}

// StepsTo is the number of steps from the start to time i.
func (t *Timeline) StepsTo(i int) int64 {
	switch n := t.regularIndex(i); {
	case n <= 0:
		return t.marks[i-t.origin].steps
	case n < t.intervals:
		return t.lastMark().steps + int64(n)*t.regular.steps
	}
	return t.lastMark().steps + int64(t.intervals-1)*t.regular.steps + t.last.steps
}

// Steps is the number of steps from the start to the end.
func (t Timeline) Steps() int64 { return t.StepsTo(t.Len() - 1) }

// Locate returns the last time reached after so many steps, and the steps taken since.
func (t Timeline) Locate(steps int64) (i int, since int64) {
	i = t.origin + sort.Search(t.Len()-1-t.origin, func(n int) bool { return t.StepsTo(t.origin+n+1) > steps })
	return i, steps - t.StepsTo(i)
}

// Interval returns the steps from time i to i+1; h is negative if the run goes backwards.
func (t *Timeline) Interval(i int) (steps int64, h float64) {
	chosen := t.regular
	switch n := t.regularIndex(i); {
	case n < 0:
		chosen = t.marks[i+1-t.origin].arrival
	case n == t.intervals-1:
		chosen = t.last
	}
	return chosen.steps, math.Copysign(chosen.h, t.end-t.start)
}

// kinds visits the intervals in order, but only one of the regular ones.
func (t Timeline) kinds() iter.Seq[interval] {
	return func(yield func(interval) bool) {
		for _, m := range t.marks[1:] {
			if !yield(m.arrival) {
				return
			}
		}
		if t.intervals > 1 && !yield(t.regular) {
			return
		}
		if t.intervals > 0 {
			yield(t.last)
		}
	}
}

// LongestStep is 0 where there are no steps.
func (t Timeline) LongestStep() (h float64) {
	for in := range t.kinds() {
		h = max(h, in.h)
	}
	return h
}

// Halved has the same times, and twice the steps between them.
func (t Timeline) Halved() Timeline {
	halve := func(in interval) interval { return interval{2 * in.steps, in.h / 2} }
	t.regular, t.last, t.marks = halve(t.regular), halve(t.last), slices.Clone(t.marks)
	for i, m := range t.marks {
		t.marks[i] = mark{m.time, halve(m.arrival), 2 * m.steps}
	}
	return t
}
