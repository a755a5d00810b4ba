package bench

import (
	"slices"
	"testing"

	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/bench/internal/workload"
	"github.com/qwave/qwave/internal/input/benchspec"
	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/simd"
)

// Such a job runs kernels that only float32 has, and others that only float64 has.
func TestKernelsOfAJobInFloat32(t *testing.T) {
	j, err := job.Parse("job", []byte(workload.Job(cubic(7), 16, 64)), "", []string{"time.precision=float32", "equation.damping=0.1"})
	if err != nil {
		t.Fatal(err)
	}
	r := &runner{Settings: benchspec.Settings{Repeats: 1, Progress: func(string) {}}, report: new(measure.Report)}
	if err := r.kernelsOf(t.Context(), "job", j, 1); err != nil {
		t.Fatal(err)
	}
	for _, op := range []simd.Op{simd.Flush, simd.Unpack, simd.Scale} {
		if !slices.ContainsFunc(r.report.Kernel, func(row measure.KernelRow) bool { return row.Name == op.String() }) {
			t.Errorf("the report lacks %v", op)
		}
	}
}
