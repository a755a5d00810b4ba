package problem

import (
	"errors"
	"math"
	"strings"
	"testing"
)

func withTime(time Time) Problem {
	time.End = 1
	if time.Tolerance == 0 {
		time.Step = 0.1
	}
	return Problem{Space: Space{Modes: []int{8}}, Time: time}
}

func TestBadMethodsAndTolerancesNameTheirKey(t *testing.T) {
	own := func(filter string, rotations []float64, kicks ...float64) Time {
		return Time{Method: "splitting", Rotations: rotations, Kicks: kicks, Filter: filter}
	}
	halves, lopsided := []float64{0.5, 0.5}, own("", []float64{0.3, 0.7}, 1)
	lopsided.Order = 4
	for want, time := range map[string]Time{
		"time.rotations: is missing":         own("", nil, 1),
		"time.kicks: is missing":             own("", halves),
		"time.kicks: has 2 entries":          own("", halves, 0.5, 0.5),
		"time.kicks: must sum to 1":          own("", halves, 0.999999),
		"time.rotations: must be a finite":   own("", []float64{math.NaN(), 1}, 1),
		"time.filter: is NaN at xi = 0":      own("sin(xi)/xi", halves, 1),
		"time.filter: is for method":         {Filter: "1"},
		"time.order: order 4 needs a symm":   lopsided,
		"time.order: must be 2 or 4, not 6;": {Order: 6},
		"time.tolerance: takes the place":    {Tolerance: 1e-6, Step: 0.1},
		"time.tolerance: is a relative":      {Tolerance: -1},
	} {
		_, err := Resolve(withTime(time))
		if _, named := errors.AsType[*KeyError](err); !named || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%+v: %v, want %s", time, err, want)
		}
	}
}

func TestAHighOrderIsNotComposed(t *testing.T) {
	for order, noted := range map[int]bool{0: false, 2: true, 4: true, 6: false} {
		r, err := Resolve(withTime(Time{Method: "bm6", Order: order}))
		if err != nil {
			t.Fatal(err)
		}
		if r.Evaluations() != 11 || r.Order() != 6 || (len(r.Notes()) > 0) != noted {
			t.Errorf("order %d: %d evaluations, order %d, notes %q", order, r.Evaluations(), r.Order(), r.Notes())
		}
	}
}

func TestLocateInvertsStepsTo(t *testing.T) {
	timeline := newTimeline(0.1, 0, 2, []float64{0.25, 0.3, 1}, 0)
	for i := timeline.Origin(); i < timeline.Len()-1; i++ {
		steps, _ := timeline.Interval(i)
		for since := range steps + 1 {
			wantTime, wantSince := i+int(since/steps), since%steps
			if time, got := timeline.Locate(timeline.StepsTo(i) + since); time != wantTime || got != wantSince {
				t.Errorf("%d steps after time %d are located %d after %d", since, i, got, time)
			}
		}
	}
}
