package problem

import (
	"fmt"
	"math"
	"slices"
)

// finestTick is the least share of the clock's reading that a step or an interval may be.
const finestTick = 1e-15

func (r *Resolved) resolveTime() error {
	step, start, end := r.Time.Step, r.Time.Start, r.Time.End
	if step < 0 {
		return keyErrorf("time.step", "must be positive, not %v; a negative time.end runs backwards", step)
	}
	if err := checkRange("time.step", step, 1/maxMagnitude, maxMagnitude); err != nil {
		return err
	}
	if err := checkRange("time.start", start, -maxMagnitude, maxMagnitude); err != nil {
		return err
	}
	if err := checkRange("time.end", end, -maxMagnitude, maxMagnitude); err != nil {
		return err
	}
	if steps := math.Abs(end-start) / step; steps > maxSteps {
		return keyErrorf("time.step", "%.3g steps to reach time.end are beyond the limit of %.0e", steps, maxSteps)
	}
	if step < finestTick*math.Abs(start) {
		return keyErrorf("time.step", "%v is lost in the rounding of time.start, %v; start the clock nearer to 0", step, start)
	}
	listed, err := r.listedTimes()
	if err != nil {
		return err
	}
	if err := r.checkEvery(listed[0]); err != nil {
		return err
	}
	r.Timeline = timelineAfter(r.Time.EarlierEnds, step, start, end, listed, r.Output.Every)
	return nil
}

func (r *Resolved) checkEvery(from float64) error {
	every := r.Output.Every
	if every == 0 {
		return nil
	}
	if err := checkRange("output.every", every, 1/maxMagnitude, maxMagnitude); err != nil {
		return err
	}
	if saves := math.Abs(r.Time.End-from) / every; saves > maxSavedTimes {
		return keyErrorf("output.every", "%.3g saved times are beyond the limit of %d", saves, maxSavedTimes)
	}
	if every < finestTick*math.Abs(from) {
		return keyErrorf("output.every", "%v is lost in the rounding of the time %v", every, from)
	}
	return nil
}

// listedTimes returns output.times, or else the first saved time.
func (r *Resolved) listedTimes() ([]float64, error) {
	o := &r.Output
	switch {
	case len(o.Times) > 0 && (o.Start != nil || o.Every != 0):
		return nil, keyErrorf("output.times", "takes the place of output.start and output.every; remove those, or this")
	case len(o.Times) > maxListedTimes:
		return nil, keyErrorf("output.times", "%d times are beyond the limit of %d; use output.every", len(o.Times), maxListedTimes)
	case len(o.Times) > 0:
		o.Times = slices.Clone(o.Times)
		return o.Times, r.checkTimes("output.times", o.Times)
	case o.Start == nil || *o.Start == r.Time.Start:
		o.Start = nil
		return []float64{r.Time.Start}, nil
	}
	first := []float64{*o.Start}
	return first, r.checkTimes("output.start", first)
}

// checkTimes refuses times that the run does not pass, or not in that order.
func (r *Resolved) checkTimes(key string, times []float64) error {
	span := Timeline{start: r.Time.Start, end: r.Time.End}
	direction, order := 1.0, "rise"
	if span.end < span.start {
		direction, order = -1, "fall, since the run goes backwards"
	}
	for i := 1; i < len(times); i++ {
		if direction*times[i] <= direction*times[i-1] {
			return keyErrorf(key, "entry %d is %v, after %v; the times must %s", i+1, times[i], times[i-1], order)
		}
	}
	for i, time := range times {
		inside := direction*span.start <= direction*time && direction*time < direction*span.end
		if !inside && !(i == len(times)-1 && span.isEnd(time)) {
			return keyErrorf(key, "%v lies outside the run, which goes from %v to time.end = %v", time, span.start, span.end)
		}
	}
	return nil
}

// stepNotes names the intervals that take another step than the stated one.
func (r *Resolved) stepNotes() []string {
	t, step := r.Timeline, r.Time.Step
	if r.Time.Tolerance > 0 {
		return nil // no step was stated
	}
	if len(r.Output.Times) > 0 {
		return r.listedStepNotes()
	}
	var notes []string
	note := func(what string, in interval) {
		if in.h == step {
			return
		}
		count := fmt.Sprintf("%d steps", in.steps)
		if in.steps == 1 {
			count = "one step"
		}
		notes = append(notes, fmt.Sprintf("the step %.10g does not divide %s, which takes %s of %.10g instead", step, what, count, in.h))
	}
	if t.origin < 0 {
		note("the time to output.start", t.lastMark().arrival)
	}
	switch {
	case t.intervals == 1:
		note("the time to the end", t.last)
	case t.intervals > 1:
		note("the interval between saved times", t.regular)
		if t.last != t.regular {
			note("the last interval", t.last)
		}
	}
	return notes
}

func (r *Resolved) listedStepNotes() []string {
	all, shortened, shortest := 0, 0, r.Time.Step
	for in := range r.Timeline.kinds() {
		if all++; in.h != r.Time.Step {
			shortened, shortest = shortened+1, min(shortest, in.h)
		}
	}
	if shortened == 0 {
		return nil
	}
	return []string{fmt.Sprintf("the step %.10g does not divide %d of the %d intervals that output.times gives; those take shorter steps, down to %.4g",
		r.Time.Step, shortened, all, shortest)}
}
