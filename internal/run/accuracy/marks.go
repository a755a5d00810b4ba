package accuracy

import "github.com/qwave/qwave/internal/model/problem"

// A mark is a point of a run at which trials are compared.
type mark struct {
	step int64
	time float64
	// saved is the number of the saved time there, or unsaved. Marks between saved
	// times show how an error grows, but do not add to its size.
	saved int
}

const unsaved = -2

// spreadMarks returns the start, and up to count marks that end at the horizon.
// They lie on saved times wherever one is near.
func spreadMarks(t problem.Timeline, horizon int64, count int) []mark {
	spacing := float64(horizon) / float64(count)
	marks := []mark{markAt(t, 0)}
	for i := 1; i <= count; i++ {
		step := horizon
		if i < count {
			step = int64(float64(i) * spacing)
			before, _ := t.Locate(step)
			if saved := t.StepsTo(before); saved > marks[len(marks)-1].step && float64(step-saved) <= spacing {
				step = saved
			}
		}
		if step > marks[len(marks)-1].step {
			marks = append(marks, markAt(t, step))
		}
	}
	return marks
}

func markAt(t problem.Timeline, step int64) mark {
	before, into := t.Locate(step)
	m := mark{step: step, time: t.Time(before), saved: unsaved}
	if into > 0 {
		_, h := t.Interval(before)
		m.time += float64(float64(into) * h)
	} else if before >= 0 {
		m.saved = before
	}
	return m
}
