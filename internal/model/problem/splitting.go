package problem

import (
	"cmp"
	"math"
	"slices"

	"github.com/qwave/qwave/internal/model/method"
)

const maxKicks = 64

func (r *Resolved) checkSplittingKeys() error {
	t := r.Time
	splitting := t.Method == method.Splitting
	for _, part := range []struct {
		key             string
		given, required bool
	}{{"time.rotations", len(t.Rotations) > 0, true}, {"time.kicks", len(t.Kicks) > 0, true}, {"time.filter", t.Filter != "", false}} {
		if part.given && !splitting {
			return keyErrorf(part.key, `is for method = "splitting" only, but the method is %s`, t.Method)
		}
		if splitting && part.required && !part.given {
			return keyErrorf(part.key, "is missing; a splitting method needs rotations and kicks, such as [0.5, 0.5] and [1]")
		}
	}
	return nil
}

func (r *Resolved) resolveSplitting() (err error) {
	t := &r.Time
	t.Rotations, t.Kicks, t.Filter = slices.Clone(t.Rotations), slices.Clone(t.Kicks), cmp.Or(t.Filter, "1")
	if len(t.Kicks) != len(t.Rotations)-1 {
		return keyErrorf("time.kicks", "has %d entries, and needs one fewer than the %d of time.rotations; "+
			"to begin or end a step with a kick, give a rotation of 0", len(t.Kicks), len(t.Rotations))
	}
	if err := cmp.Or(checkCount("time.kicks", len(t.Kicks), maxKicks),
		checkFractions("time.rotations", t.Rotations), checkFractions("time.kicks", t.Kicks)); err != nil {
		return err
	}
	r.Method = method.Method{Name: method.Splitting, Rotations: t.Rotations, Kicks: t.Kicks}
	r.Method.Filter, err = r.parseWeight("time.filter", t.Filter)
	return err
}

// checkFractions refuses sizes that do not make up one step, which would solve another equation.
func checkFractions(key string, sizes []float64) error {
	const largest, rounding = 100, 1e-12
	sum := 0.0
	for _, size := range sizes {
		if err := checkRange(key, size, -largest, largest); err != nil {
			return err
		}
		sum += size
	}
	if math.Abs(sum-1) > rounding {
		return keyErrorf(key, `must sum to 1, but sums to %.15g; give more digits, or write one entry as the rest, such as "1 - 2*0.2113"`, sum)
	}
	return nil
}
