package problem

import (
	"math"
	"slices"
)

// After returns the problem as an extension of runs that ended at these times, in
// order. Each stays a saved time, so that the steps before it stay what they were.
func (r *Resolved) After(ends []float64) (*Resolved, error) {
	if slices.Equal(ends, r.Time.EarlierEnds) {
		return r, nil
	}
	p := r.Stated
	p.Time.EarlierEnds = ends
	extended, err := Resolve(p)
	if err != nil || r.Choice == nil {
		return extended, err
	}
	return extended.With(*r.Choice)
}

// timelineAfter is newTimeline for a run that goes through the earlier ends.
func timelineAfter(earlierEnds []float64, step, start, end float64, listed []float64, every float64) Timeline {
	t := newTimeline(step, start, end, listed, every)
	if len(earlierEnds) == 0 {
		return t
	}
	last := len(earlierEnds) - 1
	earlier := Timeline{start: start, end: earlierEnds[last]}
	passed := 0
	for passed < len(listed) && !earlier.isBefore(listed[passed], end-start) {
		passed++
	}
	if listed = listed[:passed]; passed == 0 {
		listed = earlierEnds[last:]
	}
	return t.after(timelineAfter(earlierEnds[:last], step, start, earlier.end, listed, every), step)
}

// isBefore reports whether the timeline ends before a time, in a direction.
func (t Timeline) isBefore(time, direction float64) bool {
	return (time-t.end)*direction > 0 && !t.isEnd(time)
}

// StartsWith reports whether another timeline's times and steps are the first of this one.
func (t Timeline) StartsWith(earlier Timeline) bool {
	last := earlier.Len() - 1
	if t.origin != earlier.origin || t.Len() <= last || !earlier.isEnd(t.Time(last)) {
		return false
	}
	for i := t.origin; i < last; i++ {
		steps, h := t.Interval(i)
		if earlierSteps, earlierH := earlier.Interval(i); steps != earlierSteps || h != earlierH {
			return false
		}
	}
	return true
}

// after returns an earlier timeline, followed by the later times of this one.
func (t Timeline) after(earlier Timeline, step float64) Timeline {
	if t.StartsWith(earlier) {
		return t
	}
	joined := Timeline{start: t.start, end: t.end, origin: earlier.origin, marks: []mark{{time: t.start + 0}}}
	add := func(from Timeline, i int) {
		steps, h := from.Interval(i - 1)
		arrival, before := interval{steps, math.Abs(h)}, joined.lastMark()
		if before.time == earlier.end && !earlier.isEnd(from.Time(i-1)) {
			arrival = t.between(before.time, from.Time(i), step)
		}
		joined.marks = append(joined.marks, mark{from.Time(i), arrival, before.steps + arrival.steps})
		joined.labels = append(joined.labels, from.Label(i))
	}
	if joined.origin == 0 {
		joined.labels = []float64{earlier.Label(0)}
	}
	for i := earlier.origin + 1; i < earlier.Len(); i++ {
		add(earlier, i)
	}
	for i := t.origin + 1; i < t.Len(); i++ {
		if earlier.isBefore(t.Time(i), t.end-t.start) {
			add(t, i)
		}
	}
	return joined
}
