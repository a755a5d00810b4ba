package stepper

import (
	"fmt"

	"github.com/qwave/qwave/internal/model/problem"
)

// Clock is a place on a timeline.
type Clock struct {
	Timeline problem.Timeline
	Saved    int   // the last saved time reached
	Step     int64 // into the next interval
	// Placed is the number of steps at which the state was put here from outside, owing nothing.
	Placed int64
}

// NewClock returns a clock at the start of a timeline.
func NewClock(t problem.Timeline) Clock { return Clock{Timeline: t, Saved: t.Origin()} }

// Ended reports whether the clock stands at the last saved time.
func (c *Clock) Ended() bool { return c.Saved == c.Timeline.Len()-1 }

// Steps is the number of steps from the start to where the clock stands.
func (c *Clock) Steps() int64 { return c.Timeline.StepsTo(c.Saved) + c.Step }

// Time is the time where the clock stands.
func (c *Clock) Time() float64 {
	if c.Step == 0 {
		return c.Timeline.Time(c.Saved)
	}
	_, h := c.Timeline.Interval(c.Saved)
	return c.Timeline.Time(c.Saved) + float64(float64(c.Step)*h)
}

// Left is the number of steps to the next saved time, which must exist.
func (c *Clock) Left() int64 {
	steps, _ := c.Timeline.Interval(c.Saved)
	return steps - c.Step
}

// Arrive moves the clock to the next saved time.
func (c *Clock) Arrive() { c.Saved, c.Step = c.Saved+1, 0 }

// Check returns an error unless the timeline has the place where the clock stands.
func (c *Clock) Check() error {
	if c.Saved < c.Timeline.Origin() || c.Saved >= c.Timeline.Len() || c.Step < 0 || c.Step > 0 && (c.Ended() || c.Left() <= 0) {
		return fmt.Errorf("this job has no step %d after saved time %d", c.Step, c.Saved)
	}
	return nil
}

// lastStep is the size of the step just taken, or 0 where the state was started or placed.
func (c *Clock) lastStep() (h float64) {
	if c.Steps() == c.Placed {
		return 0
	}
	if c.Step > 0 {
		_, h = c.Timeline.Interval(c.Saved)
	} else {
		_, h = c.Timeline.Interval(c.Saved - 1)
	}
	return h
}
