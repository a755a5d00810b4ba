package portable

import (
	"math"
	"unsafe"

	"github.com/qwave/qwave/internal/simd"
)

// The generated float32 kernels use these in place of their namesakes.

func at32(p unsafe.Pointer, bytes int) *float32 { return (*float32)(unsafe.Add(p, bytes)) }

func bits32(x float32) uint32 { return math.Float32bits(x) }

func number32(bits uint32) float32 { return math.Float32frombits(bits) }

func choose32(test bool, yes, no float32) float32 {
	if test {
		return yes
	}
	return no
}

func reaches32(arg *simd.Arg, count int, limit float64) bool {
	for i := range count {
		for _, x := range (*[2 * simd.Lanes]float32)(open(arg, i)) {
			if math.Abs(float64(x)) >= limit {
				return true
			}
		}
	}
	return false
}

// fma32 is a·b + c, rounded once. The product is exact in float64, but the sum is not,
// and rounding it again would break a tie that the first rounding made. So an inexact
// sum is moved to its odd neighbour, which is never a tie and lies on the right side of
// every one: Boldo and Melquiond's rounding to odd.
func fma32(a, b, c float32) float32 {
	product, addend := float64(float64(a)*float64(b)), float64(c)
	sum := product + addend
	// A tie between float32 numbers, subnormal ones too, ends in at least 28 zero bits.
	if odd := bits(sum); odd&(1<<28-1) == 0 {
		share := sum - product
		lost := (product - (sum - share)) + (addend - share) // NaN if the sum is not finite
		switch {
		case lost*sum > 0:
			return float32(number(odd + 1))
		case lost*sum < 0:
			return float32(number(odd - 1))
		}
	}
	return float32(sum)
}
