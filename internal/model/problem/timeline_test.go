package problem

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTimeline(t *testing.T) {
	for _, c := range []struct {
		step, end, every float64
		times            []float64
		intervals        []interval
	}{
		{1.0 / 65, 1, 0, []float64{0, 1}, []interval{{65, 1.0 / 65}}},
		{0.1, 0.3, 0.1, []float64{0, 0.1, 0.2, 0.3}, []interval{{1, 0.1}, {1, 0.1}, {1, 0.1}}},
		{0.3, 1, 0, []float64{0, 1}, []interval{{4, 0.25}}},
		{0.25, -1.25, 0.5, []float64{0, -0.5, -1, -1.25}, []interval{{2, -0.25}, {2, -0.25}, {1, -0.25}}},
		{0.25, 0.875, 0.5, []float64{0, 0.5, 0.875}, []interval{{2, 0.25}, {2, 0.1875}}},
		{0.5, 1, 0.375, []float64{0, 0.375, 0.75, 1}, []interval{{1, 0.375}, {1, 0.375}, {1, 0.25}}},
		{0.5, 1, 7, []float64{0, 1}, []interval{{2, 0.5}}},
		{5, 1, 0, []float64{0, 1}, []interval{{1, 1}}},
		{0.5, 0, 0.5, []float64{0}, nil},
		// Either side of the slack.
		{0.5, 1 + 0x1p-31, 0.5, []float64{0, 0.5, 1 + 0x1p-31}, []interval{{1, 0.5}, {1, 0.5}}},
		{0.5, 1 - 0x1p-31, 0.5, []float64{0, 0.5, 1 - 0x1p-31}, []interval{{1, 0.5}, {1, 0.5}}},
		{0.5, 1 + 0x1p-29, 0.5, []float64{0, 0.5, 1, 1 + 0x1p-29}, []interval{{1, 0.5}, {1, 0.5}, {1, 0x1p-29}}},
	} {
		line := newTimeline(c.step, c.end, c.every)
		times := []float64{line.Time(0)}
		var intervals []interval
		var total int64
		for i := range line.Len() - 1 {
			steps, h := line.Interval(i)
			times, intervals, total = append(times, line.Time(i+1)), append(intervals, interval{steps, h}), total+steps
		}
		if !slices.Equal(times, c.times) || !slices.Equal(intervals, c.intervals) || line.Steps() != total || math.Signbit(times[0]) {
			t.Errorf("step %v, end %v, every %v: times %v, intervals %v, %d steps", c.step, c.end, c.every, times, intervals, line.Steps())
		}
	}
}

func TestEveryLeavesDividingStepsAlone(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20000 {
		step := math.Exp(-12 * random.Float64())
		total, perSave := 1+random.Int64N(1e8), 10+random.Int64N(1000)
		line := newTimeline(step, float64(total)*step, float64(perSave)*step)
		_, first := line.Interval(0)
		_, last := line.Interval(line.Len() - 2)
		if line.Steps() != total || first != step || last != step {
			t.Fatalf("%d steps of %v, %d to a save: %+v", total, step, perSave, line)
		}
	}
}

func TestStepsAreTheFewestThatReachEachSavedTime(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		step, end, every := math.Exp(2-8*random.Float64()), 10*random.NormFloat64(), math.Exp(random.NormFloat64())
		line := newTimeline(step, end, every)
		for i := range line.Len() - 1 {
			steps, h := line.Interval(i)
			span := line.Time(i+1) - line.Time(i)
			if math.Abs(h) > step || float64(steps-1)*step >= math.Abs(span) || math.Abs(float64(steps)*h-span) > slack*math.Abs(end) {
				t.Fatalf("step %v, end %v, every %v: interval %d of length %v takes %d steps of %v", step, end, every, i, span, steps, h)
			}
		}
	}
}
