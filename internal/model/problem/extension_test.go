package problem

import (
	"math"
	"slices"
	"testing"
)

func TestEarlierEndsStaySavedTimes(t *testing.T) {
	for _, c := range []struct {
		ends, listed []float64
		end, every   float64
		want         []float64
	}{
		{[]float64{0.3}, []float64{0}, 0.5, 0.1, []float64{0, 0.1, 0.2, 0.3, 0.4, 0.5}},
		{[]float64{0.35}, []float64{0}, 0.7, 0.1, []float64{0, 0.1, 0.2, 0.3, 0.35, 0.4, 0.5, 0.6, 0.7}},
		{[]float64{1, 2.5}, []float64{0}, 4, 0, []float64{0, 1, 2.5, 4}},
		{[]float64{-1.5}, []float64{0}, -3, 1, []float64{0, -1, -1.5, -2, -3}},
		{[]float64{0}, []float64{0}, 2, 1, []float64{0, 1, 2}},
		{[]float64{2}, []float64{1, 3}, 4, 0, []float64{1, 2, 3, 4}},
		{[]float64{2}, []float64{3}, 4, 0, []float64{2, 3, 4}},
	} {
		const step = 0.03
		got := timelineAfter(c.ends, step, 0, c.end, c.listed, c.every)
		var labels []float64
		for i := range got.Len() {
			labels = append(labels, got.Label(i))
		}
		if !slices.Equal(labels, c.want) {
			t.Errorf("%+v: the times are %v", c, labels)
		}
		for i := got.Origin(); i < got.Len()-1; i++ {
			steps, h := got.Interval(i)
			if math.Abs(float64(steps)*h-(got.Time(i+1)-got.Time(i))) > 1e-14 || math.Abs(h) > step || got.StepsTo(i+1) != got.StepsTo(i)+steps {
				t.Errorf("%+v: interval %d has %d steps of %v", c, i, steps, h)
			}
		}
		if c.listed[0] == 0 && !got.StartsWith(newTimeline(step, 0, c.ends[0], c.listed, c.every)) {
			t.Errorf("%+v: the first run's steps have changed", c)
		}
	}
}
