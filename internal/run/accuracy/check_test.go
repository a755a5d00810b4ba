package accuracy

import (
	"testing"
)

func TestEstimatesAreWithinAFactorOfTheTrueErrors(t *testing.T) {
	const factor = 3
	for name, text := range problems {
		t.Run(name, func(t *testing.T) {
			r := load(t, text)
			e, converged := checked(t, r, Quick), exact(t, r, 0.02, 1)
			if !e.Whole || e.Step == nil || e.Space == nil {
				t.Fatalf("the quick check gives only %q", e.Summary)
			}
			for _, part := range []struct {
				name        string
				got, actual float64
			}{
				{"step", *e.Step, solve(t, r, nil).distance(converged)},
				{"space", *e.Space, converged.distance(exact(t, r, 0.02, 3))},
			} {
				t.Logf("%s: %.2e is %.2f of the true error", part.name, part.got, part.got/part.actual)
				if !(part.got < factor*part.actual && part.actual < factor*part.got) {
					t.Errorf("%s: the estimate is %.2e, and the error %.2e", part.name, part.got, part.actual)
				}
			}
		})
	}
}
