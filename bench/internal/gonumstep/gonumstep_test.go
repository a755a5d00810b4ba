package gonumstep

import (
	"math"
	"testing"

	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/internal/model/problem"
)

// The norms come from a literal NumPy statement of the method, with no merged half steps.
func TestNormsMatchNumPy(t *testing.T) {
	const steps = 20
	for scheme, want := range map[problem.Scheme]float64{problem.Galerkin: 2.8344912054810125, problem.Padded: 2.8344912054950586} {
		s := New(measure.NewCase(scheme, 12))
		s.Start()
		s.Advance(steps)
		if got := s.Norm(); !(math.Abs(got-want) <= 4*steps*0x1p-53*want) {
			t.Errorf("%s: got %v, want %v", scheme, got, want)
		}
		if allocations := testing.AllocsPerRun(3, func() { s.Advance(1) }); allocations > 0 {
			t.Errorf("%s: a step makes %v allocations, which would be unfair to gonum", scheme, allocations)
		}
	}
}
