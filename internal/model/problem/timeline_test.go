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
		line := newTimeline(c.step, 0, c.end, []float64{0}, c.every)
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
		line := newTimeline(step, 0, float64(total)*step, []float64{0}, float64(perSave)*step)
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
		line := newTimeline(step, 0, end, []float64{0}, every)
		for i := range line.Len() - 1 {
			steps, h := line.Interval(i)
			span := line.Time(i+1) - line.Time(i)
			if math.Abs(h) > step || float64(steps-1)*step >= math.Abs(span) || math.Abs(float64(steps)*h-span) > slack*math.Abs(end) {
				t.Fatalf("step %v, end %v, every %v: interval %d of length %v takes %d steps of %v", step, end, every, i, span, steps, h)
			}
		}
	}
}

// saves returns the saved times of a problem, and the steps up to each.
func saves(line Timeline) (times []float64, steps []int64) {
	for i := range line.Len() {
		times, steps = append(times, line.Time(i)), append(steps, line.StepsTo(i))
	}
	return times, steps
}

func TestStartAndListedTimes(t *testing.T) {
	for _, c := range []struct {
		start, end float64
		output     Output
		times      []float64
		steps      []int64
	}{
		{0, 2, Output{Start: new(1.0), Every: 0.5}, []float64{1, 1.5, 2}, []int64{4, 6, 8}},
		{0, 2, Output{Start: new(0.125), Every: 1}, []float64{0.125, 1.125, 2}, []int64{1, 5, 9}},
		{0, 2, Output{Start: new(1.0)}, []float64{1, 2}, []int64{4, 8}},
		{0, 2, Output{Start: new(2.0), Every: 0.5}, []float64{2}, []int64{8}},
		{0, 2, Output{Start: new(0.0)}, []float64{0, 2}, []int64{0, 8}},
		{0, -2, Output{Start: new(-1.0), Every: 0.75}, []float64{-1, -1.75, -2}, []int64{4, 7, 8}},
		{1, 2, Output{Every: 0.5}, []float64{1, 1.5, 2}, []int64{0, 2, 4}},
		{1, -1, Output{Times: []float64{0.5, 0}}, []float64{0.5, 0, -1}, []int64{2, 4, 8}},
		{0, 100, Output{Times: []float64{0, 1, 10, 100}}, []float64{0, 1, 10, 100}, []int64{0, 4, 40, 400}},
		{0, 1, Output{Times: []float64{0.1, 0.75}}, []float64{0.1, 0.75, 1}, []int64{1, 4, 5}},
		{0, 1, Output{Times: []float64{1 + 0x1p-40}}, []float64{1}, []int64{4}},
		{3, 3, Output{Times: []float64{3}}, []float64{3}, []int64{0}},
	} {
		line := resolved(t, func(p *Problem) { p.Time, p.Output = Time{Step: 0.25, Start: c.start, End: c.end}, c.output }).Timeline
		if times, steps := saves(line); !slices.Equal(times, c.times) || !slices.Equal(steps, c.steps) || line.Time(line.Origin()) != c.start {
			t.Errorf("%+v: times %v after %v steps", c, times, steps)
		}
		for i, halved := line.Origin(), line.Halved(); i < line.Len()-1; i++ {
			steps, h := line.Interval(i)
			if twice, half := halved.Interval(i); twice != 2*steps || half != h/2 || halved.StepsTo(i+1) != 2*line.StepsTo(i+1) {
				t.Errorf("%+v: interval %d, halved, takes %d steps of %v", c, i, twice, half)
			}
			if steps != line.StepsTo(i+1)-line.StepsTo(i) || math.Abs(line.Time(i)+float64(steps)*h-line.Time(i+1)) > 1e-15 {
				t.Errorf("%+v: interval %d takes %d steps of %v", c, i, steps, h)
			}
		}
	}
}

func TestTimesAtWholeStepsLeaveTheStepAlone(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 5000 {
		step, first := math.Exp(-12*random.Float64()), 1+random.Int64N(1e8)
		at := func(steps int64) float64 { return float64(first+steps) * step }
		for _, line := range []Timeline{
			newTimeline(step, 0, at(9), []float64{at(0), at(1), at(4)}, 0),
			newTimeline(step, 0, at(9), []float64{at(0)}, 3*step),
		} {
			for in := range line.kinds() {
				if in.h != step || line.Steps() != first+9 || line.Len() != 4 {
					t.Fatalf("from step %d of %v: %+v", first, step, line)
				}
			}
		}
	}
}
