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
	var known stretch
	s.processor.Machine.Go(func() {
		c := s.clock
		if known.steps == 0 || known.saved != c.Saved {
			known = stretchFrom(*c)
		}
		s.kickStep = known.stepsBefore + c.Step + at.step
		time := known.time(c.Step + ahead)
		if ahead > 0 && c.Step+ahead == known.steps {
			next := *c
			next.Arrive()
			time = stretchFrom(next).time(0)
		}
		s.processor.SetTime(time + at.elapsed)
	})
}

// A stretch is the steps from one saved time to the next. While all steps are alike, it counts
// them from the start, so that the saved times leave no trace in the rounding of the force.
type stretch struct {
	saved              int
	steps, stepsBefore int64
	h, from            float64
	counted            int64 // the steps between from and the saved time
}

func stretchFrom(c Clock) stretch {
	const slack = 2e-9 // more than the timeline allows between a saved time and a step
	line := c.Timeline
	s := stretch{saved: c.Saved, stepsBefore: line.StepsTo(c.Saved), from: line.Time(c.Saved)}
	if c.Ended() {
		_, s.h = line.Interval(c.Saved - 1)
	} else {
		s.steps, s.h = line.Interval(c.Saved)
	}
	if start, span := line.Time(line.Origin()), float64(float64(s.stepsBefore)*s.h); math.Abs(start+span-s.from) <= slack*math.Abs(span) {
		s.from, s.counted = start, s.stepsBefore
	}
	return s
}

func (s stretch) time(step int64) float64 { return s.from + float64(float64(s.counted+step)*s.h) }
