//go:build !linux

package capacity

import "math"

func processMemory() float64 { return math.Inf(1) }
