package accuracy

import (
	"context"
	"fmt"
	"math"

	"github.com/qwave/qwave/internal/model/problem"
)

// All trials are in float64, so that rounding hides no law of the step or the modes.
// A run in float32 gets one more, in its own precision, whose distance from its twin is the rounding.

func inFloat32(r *problem.Resolved) bool { return r.Time.Precision == problem.Float32 }

// rounded is a trial's problem in float32.
func rounded(r *problem.Resolved) *problem.Resolved {
	twin := *r
	twin.Time.Precision = problem.Float32
	return &twin
}

const useFloat64 = `use time.precision = "float64"`

// addRounding makes the rounding part of the error of the step, and returns it.
func (k *check) addRounding() float64 {
	if k.rounding == nil {
		return 0
	}
	e, size := &k.estimate, k.rounding.largest(distance)
	e.Step, e.Rounding = new(math.Sqrt(float64(*e.Step**e.Step)+float64(size*size))), &size
	return size
}

func (k *check) roundingWarning() string {
	when := k.marks[k.rounding.parting(errorLimit)].time
	for _, c := range k.rounding.courses {
		if c.failsAlone() && c.failed < c.betterFailed {
			return fmt.Sprintf("time.precision is too low: a member fails by t = %.4g in float32, which ends at 3e38, and lasts longer in float64; %s",
				k.marks[c.failed].time, useFloat64)
		}
	}
	return fmt.Sprintf("time.precision is too low: the rounding of float32 gives an error of about %s, and passes 1%% by t = %.4g; %s",
		figure(*k.estimate.Rounding), when, useFloat64)
}

// allowForRounding tries the best trial in float32. If that misses the goal, shorter
// steps would only round more, so it looks for the cheapest trial that is about as good.
func (s *search) allowForRounding(ctx context.Context, best trial) (_ trial, met bool, err error) {
	if best.error, err = s.errorOf(ctx, rounded(best.Resolved), math.Inf(1)); err != nil || best.error <= s.goal {
		return best, true, err
	}
	if best.error < errorLimit {
		s.goal = best.error
		cheaper, err := s.cheapest(ctx)
		if err == nil {
			cheaper.error, err = s.errorOf(ctx, rounded(cheaper.Resolved), math.Inf(1))
		}
		if err != nil {
			return best, false, err
		}
		if cheaper.error < 1.5*best.error {
			best = cheaper
		}
	}
	return best, false, nil
}

func (s *search) roundingShortfall(size float64) string {
	offer := fmt.Sprintf("about %s can be had, and the run aims at that", figure(size))
	if !finite(size) {
		offer = "a member fails that is sound in float64"
	}
	return fmt.Sprintf("time.tolerance = %g cannot be met, because of the rounding of float32: %s; for more, %s", s.problem.Time.Tolerance, offer, useFloat64)
}
