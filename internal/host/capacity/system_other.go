//go:build !linux && !darwin && !windows

package capacity

import "math"

func memory() float64 { return math.Inf(1) }

func disk(string) (float64, bool) { return 0, false }
