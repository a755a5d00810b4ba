package problem

import "math"

// slack is the relative distance within which two times count as equal, so
// that a step of 0.1 divides 0.3.
const slack = 1e-9

// Timeline holds the saved times and the steps between them. All intervals
// but the last are alike.
type Timeline struct {
	every, end    float64 // both signed
	intervals     int
	regular, last interval
}

type interval struct {
	steps int64
	h     float64 // positive
}

func (r *Resolved) resolveTime() (err error) {
	step, end, every := r.Time.Step, r.Time.End, r.Output.Every
	if step < 0 {
		return keyErrorf("time.step", "must be positive, not %v; a negative time.end runs backwards", step)
	}
	if err := checkRange("time.step", step, 1/maxMagnitude, maxMagnitude); err != nil {
		return err
	}
	if err := checkRange("time.end", end, -maxMagnitude, maxMagnitude); err != nil {
		return err
	}
	if steps := math.Abs(end) / step; steps > maxSteps {
		return keyErrorf("time.step", "%.3g steps to reach time.end are beyond the limit of %.0e", steps, maxSteps)
	}
	if every != 0 {
		if err := checkRange("output.every", every, 1/maxMagnitude, maxMagnitude); err != nil {
			return err
		}
		if saves := math.Abs(end) / every; saves > maxSavedTimes {
			return keyErrorf("output.every", "%.3g saved times are beyond the limit of %d", saves, maxSavedTimes)
		}
	}
	r.Timeline = newTimeline(step, end, every)
	return nil
}

func newTimeline(step, end, every float64) Timeline {
	if end == 0 {
		return Timeline{}
	}
	span := math.Abs(end)
	if every == 0 || every >= span*(1-slack) {
		every = span
	}
	n, even := cover(span, every)
	t := Timeline{every: math.Copysign(every, end), end: end, intervals: int(n), regular: divide(every, step)}
	t.last = t.regular
	if !even {
		t.last = divide(span-float64(float64(n-1)*every), step)
	}
	// Where step divides both every and end, count the last interval's steps:
	// its length has lost digits, and every must not change the solution.
	if total, exact := cover(span, step); exact && t.regular.h == step {
		if left := total - (n-1)*t.regular.steps; left > 0 {
			t.last = interval{left, step}
		}
	}
	return t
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

// Len is the number of saved times, time 0 included.
func (t Timeline) Len() int { return t.intervals + 1 }

// Time returns saved time i.
func (t Timeline) Time(i int) float64 {
	switch i {
	case 0:
		return 0 // never −0
	case t.intervals:
		return t.end
	}
	return float64(i) * t.every
}

// Steps is the number of steps from time 0 to the end.
func (t Timeline) Steps() int64 {
	return int64(max(0, t.intervals-1))*t.regular.steps + t.last.steps
}

// Interval returns the steps from saved time i to i+1; h has the sign of the end.
func (t Timeline) Interval(i int) (steps int64, h float64) {
	chosen := t.regular
	if i == t.intervals-1 {
		chosen = t.last
	}
	return chosen.steps, math.Copysign(chosen.h, t.end)
}

// longestStep is 0 where there are no steps.
func (t Timeline) longestStep() float64 { return max(t.regular.h, t.last.h) }
