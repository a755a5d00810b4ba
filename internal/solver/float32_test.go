package solver_test

import (
	"math"
	"slices"
	"testing"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/kernel"
)

// The systems are of order 1, and take a few steps of some dozens of roundings each.
// A term such as sin(x − t) also feels the rounding of x, for the time that they run.
func TestRandomSystemsInFloat32(t *testing.T) {
	worst := 0.0
	for seed := range *systemCount {
		p := newRandomSystem(seed).Problem
		want, miss := solveSystem(t, p, kernel.Auto, 1), 0.0
		tolerance := 0x1p-23 * (16 + slices.Max(p.Space.Length)/4)
		p.Time.Precision = problem.Float32
		for i, values := range solveSystem(t, p, kernel.Auto, 1) {
			for point, v := range values {
				miss = max(miss, math.Abs(v-want[i][point]))
			}
		}
		if worst = max(worst, miss); !(0 < miss && miss <= tolerance) {
			t.Errorf("system %d is off by %.3g: %+v", seed, miss, p)
		}
	}
	t.Logf("%d systems are off by at most %.2g", *systemCount, worst)
}
