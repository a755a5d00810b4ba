package problem

import (
	"math"
	"strings"
)

// A Choice is the method and step that meet a tolerance.
type Choice struct {
	Method string
	Order  int
	Step   float64
	// Shortfall says why the tolerance cannot be met and what can be had, or is empty.
	Shortfall string
}

// resolveTolerance gives a problem with a tolerance the longest step there is, until [Resolved.With] brings a better one.
func (r *Resolved) resolveTolerance() error {
	t := &r.Time
	switch {
	case t.Tolerance == 0:
		return nil
	case t.Step != 0:
		return keyErrorf("time.tolerance", "takes the place of time.step; remove one of them (on the command line, --set time.step={})")
	case !(t.Tolerance > 0 && t.Tolerance < 1):
		return keyErrorf("time.tolerance", "is a relative error, and must lie between 0 and 1, such as 1e-6; it is %v", t.Tolerance)
	case r.Noisy():
		return keyErrorf("time.tolerance", "has no meaning with noise, since each step draws its own; give time.step, and compare statistics at two steps")
	}
	if t.Step = 1; finite(t.End - t.Start) {
		t.Step = min(maxMagnitude, max(1/maxMagnitude, math.Abs(t.End-t.Start), 2*finestTick*math.Abs(t.Start)))
	}
	return nil
}

// With returns the time with a choice in place of its tolerance.
func (t Time) With(c Choice) Time {
	if !strings.EqualFold(strings.TrimSpace(t.Method), c.Method) {
		t.C, t.C1, t.B, t.BBar, t.Rotations, t.Kicks, t.Filter = nil, nil, "", "", nil, nil, ""
	}
	t.Method, t.Order, t.Step, t.Tolerance = c.Method, c.Order, c.Step, 0
	return t
}

// With returns the problem whose tolerance has led to this choice. Stated stays as it was.
func (r *Resolved) With(c Choice) (*Resolved, error) {
	p := r.Stated
	p.Time = p.Time.With(c)
	chosen, err := Resolve(p)
	if err != nil {
		return nil, err
	}
	chosen.Stated, chosen.Time.Tolerance, chosen.Choice = r.Stated, r.Time.Tolerance, &c
	return chosen, nil
}
