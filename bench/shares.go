package bench

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/bench/internal/workload"
	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/kernel"
)

var kernelCases = []measure.Case{cubic(63), measure.NewCase(problem.Padded, 85), measure.NewCase(problem.Galerkin, 64)}

// meterSpan is about the longest that one metered pass lasts.
const meterSpan = 50 * time.Millisecond

// kernelsOfProblems lists the kernels that the job runs, or else each case.
func (r *runner) kernelsOfProblems(ctx context.Context, peakGFLOPS float64) error {
	if r.Job != nil {
		return r.kernelsOf(ctx, r.JobName, r.Job, peakGFLOPS)
	}
	defaults := kernelCases
	if r.summary() && len(r.Schemes)+len(r.Equations) == 0 {
		defaults = kernelCases[:1]
	}
	for _, c := range r.cases(defaults) {
		j, err := workload.Parse(c, passSteps(c))
		if err == nil {
			err = r.kernelsOf(ctx, c.String(), j, peakGFLOPS)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *runner) kernelsOf(ctx context.Context, name string, j *job.Job, peakGFLOPS float64) error {
	r.Progress("kernels, " + name)
	for _, backend := range r.backends() {
		passes, err := meteredPasses(ctx, j.Resolved, backend, r.Repeats)
		if err != nil {
			return fmt.Errorf("kernels, %s: %w", name, err)
		}
		var rows []measure.KernelRow
		total := 0.0
		for op := range simd.OpCount {
			var samples []float64
			iterations := 0.0
			for _, uses := range passes {
				if use := uses[op]; use.Iterations > 0 {
					samples, iterations = append(samples, use.Nanoseconds/use.Iterations), iterations+use.Iterations
				}
			}
			if len(samples) == 0 {
				continue
			}
			precision := simd.Float64
			if j.Time.Precision == problem.Float32 && hasIn(simd.Float32, backend, op) {
				precision = simd.Float32
			}
			if err := newKernelLoopIn(precision, op, backend).check(); err != nil {
				return err
			}
			row := kernelRow(op, backend, measure.Summarize(samples), peakGFLOPS)
			if precision == simd.Float32 {
				row.GFLOPS *= 2 // as is the peak
			}
			// The best repeat, since an interruption lands on one kernel and would swell its share.
			row.Problem, row.ShareOfTime = name, iterations*row.Nanoseconds.Min
			rows, total = append(rows, row), total+row.ShareOfTime
		}
		for i := range rows {
			rows[i].ShareOfTime /= total
		}
		slices.SortStableFunc(rows, func(a, b measure.KernelRow) int { return cmp.Compare(b.ShareOfTime, a.ShareOfTime) })
		r.report.Kernel = append(r.report.Kernel, rows...)
	}
	return nil
}

// meteredPasses leaves out a first pass, which records the tapes and fills the caches.
func meteredPasses(ctx context.Context, p *problem.Resolved, backend kernel.Backend, count int) ([][]workload.Use, error) {
	meter, err := workload.NewMeter(p, backend)
	if err != nil {
		return nil, err
	}
	defer meter.Close()
	passes := make([][]workload.Use, 1+count)
	for i := range passes {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if passes[i], err = meter.Measure(meterSpan); err != nil {
			return nil, err
		}
	}
	return passes[1:], nil
}
