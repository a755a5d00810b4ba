package problem

import (
	"fmt"
	"math"
)

// The limits lie well above real use. They keep every count inside an int64
// and every squared wave number finite; docs/job-file.md lists them.
const (
	maxDimensions  = 3
	maxModes       = 1 << 24 // K on one axis
	maxNodes       = 1 << 32 // the product of 2K+1 over the axes
	maxAxisPoints  = 1 << 28 // a grid's points on one axis
	maxGridPoints  = 1 << 36
	maxMembers     = 10_000_000_000
	maxSavedTimes  = 10_000_000
	maxListedTimes = 100_000
	maxSteps       = 1e15
	maxMagnitude   = 1e30 // of mass, length, 1/length, times and c
	maxParameters  = 1000
	maxFields      = 16
	maxIntegrals   = 100
	maxProbes      = 1000
	maxNameLength  = 64
)

// KeyError is a fault in one entry of a problem.
type KeyError struct {
	Key string // as in a job file, such as "time.step"
	Err error
}

func (e *KeyError) Error() string { return e.Key + ": " + e.Err.Error() }
func (e *KeyError) Unwrap() error { return e.Err }

func keyErrorf(key, format string, args ...any) error {
	return &KeyError{key, fmt.Errorf(format, args...)}
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// checkRange refuses NaN, and whatever lies outside [low, high].
func checkRange(key string, v, low, high float64) error {
	switch {
	case !finite(v):
		return keyErrorf(key, "must be a finite number, not %v", v)
	case v <= 0 && low > 0:
		return keyErrorf(key, "must be positive, not %v", v)
	case v < 0 && low == 0:
		return keyErrorf(key, "must not be negative, but is %v", v)
	case v < low || v > high:
		return keyErrorf(key, "%v is beyond the limit: it must lie between %v and %v", v, low, high)
	}
	return nil
}

// checkCount refuses a count outside [1, limit].
func checkCount(key string, n int, limit int64) error {
	switch {
	case n < 1:
		return keyErrorf(key, "must be at least 1, not %d", n)
	case int64(n) > limit:
		return keyErrorf(key, "%d is beyond the limit of %d", n, limit)
	}
	return nil
}

// checkGrid refuses a grid with an empty axis or too many points.
func checkGrid(key string, shape []int) error {
	for _, n := range shape {
		if err := checkCount(key, n, maxAxisPoints); err != nil {
			return err
		}
	}
	if volume(shape) > maxGridPoints {
		return keyErrorf(key, "a grid of %.3g points is beyond the limit of %d", volume(shape), int64(maxGridPoints))
	}
	return nil
}

// volume is a float because the product of unchecked sizes can overflow.
func volume(shape []int) float64 {
	product := 1.0
	for _, n := range shape {
		product *= float64(n)
	}
	return product
}
