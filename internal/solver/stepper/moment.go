package stepper

import "math"

// A moment is when a kick acts, as a tape knows it.
type moment struct {
	step    int64   // that it belongs to: 0 is the one at whose start the clock stands
	elapsed float64 // since that step began
	atEnd   bool    // of its step, which must have the very bits of the next one's start
}

// arrive records that the processor's time becomes that of a moment.
func (s *flows) arrive(at moment) {
	if !s.timed {
		return
	}
	ahead := at.step
	if at.atEnd {
		ahead, at.elapsed = ahead+1, 0
	}
	s.processor.Machine.Go(func() {
		s.kickStep = s.clock.Steps() + at.step
		s.processor.SetTime(s.clock.timeAhead(ahead) + at.elapsed)
	})
}

// timeAhead is the time 0 or 1 steps on. While all steps are alike it counts them from
// the start, so that the saved times leave no trace in the rounding of the force.
func (c Clock) timeAhead(steps int64) float64 {
	const slack = 2e-9 // more than the timeline allows between a saved time and a step
	if c.Step += steps; steps > 0 && c.Left() == 0 {
		c.Arrive()
	}
	h := c.lastStep()
	if !c.Ended() {
		_, h = c.Timeline.Interval(c.Saved)
	}
	start, saved := c.Timeline.Time(c.Timeline.Origin()), c.Timeline.Time(c.Saved)
	if span := float64(float64(c.Timeline.StepsTo(c.Saved)) * h); math.Abs(start+span-saved) <= slack*math.Abs(span) {
		return start + float64(float64(c.Steps())*h)
	}
	return saved + float64(float64(c.Step)*h)
}
