package roots

import (
	"math"
	"testing"

	"github.com/qwave/qwave/internal/testing/exactdft"
)

// The transform of an impulse at point 1 lists the roots, rounded once.
func TestRootsAreCorrectlyRounded(t *testing.T) {
	for _, n := range []int{2, 3, 8, 12, 257, 1000} {
		impulse, table := make([]float64, n), New(n)
		impulse[1] = 1
		for k, want := range exactdft.Forward(impulse) {
			re, im := table.At(k - n)
			if math.Abs(re-real(want)) > 1e-28 || math.Abs(im-imag(want)) > 1e-28 {
				t.Fatalf("root %d of %d is (%v, %v), want %v", k, n, re, im, want)
			}
		}
	}
}
