// Package portable holds the generated kernels in plain Go, for any CPU.
//
// It is not part of the public API: its exports take internal types, and are free to change.
package portable

import (
	"math"
	"unsafe"

	"github.com/qwave/qwave/internal/simd"
)

// Load copies the kernels.
func Load(dst *simd.Kernels) { *dst = portable }

// The generated Go kernels address memory as the assembly does. The machine has
// checked their bounds once for the whole call.

func open(arg *simd.Arg, iteration int) unsafe.Pointer {
	return unsafe.Add(arg.Data, iteration*arg.Step)
}

func index(arg *simd.Arg, first int) unsafe.Pointer { return unsafe.Add(arg.Index, 4*first) }

func entry(index unsafe.Pointer, i int) int { return 8 * int(*(*int32)(unsafe.Add(index, 4*i))) }

func at(p unsafe.Pointer, bytes int) *float64 { return (*float64)(unsafe.Add(p, bytes)) }

func bits(x float64) uint64 { return math.Float64bits(x) }

func number(bits uint64) float64 { return math.Float64frombits(bits) }

// reaches reports whether any number in count rows is at least limit in size.
func reaches(arg *simd.Arg, count int, limit float64) bool {
	for i := range count {
		for _, x := range (*[simd.Lanes]float64)(open(arg, i)) {
			if math.Abs(x) >= limit {
				return true
			}
		}
	}
	return false
}

func choose(test bool, yes, no float64) float64 {
	if test {
		return yes
	}
	return no
}
