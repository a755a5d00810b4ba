package bench

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/bench/internal/workload"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/kernel"
)

var scaleCases = []measure.Case{measure.NewCase(problem.Galerkin, 64), measure.NewCase(problem.Padded, 21, 21, 21)}

// scaleSpan is long enough for the cores' clocks to settle under the load.
const scaleSpan = 200 * time.Millisecond

func (r *runner) scaling(ctx context.Context) error {
	defaults := scaleCases
	if r.summary() && len(r.Schemes) == 0 {
		defaults = scaleCases[:1]
	}
	defaults = r.inEachEquation(defaults)
	for _, c := range r.cases(defaults) {
		for _, backend := range r.backends() {
			r.Progress("scale, " + c.String())
			if err := r.scale(ctx, c, backend); err != nil {
				return fmt.Errorf("scale, %v: %w", c, err)
			}
		}
	}
	return nil
}

// workerCounts returns the powers of two below most, and most.
func workerCounts(most int) []int {
	var counts []int
	for n := 1; n < most; n *= 2 {
		counts = append(counts, n)
	}
	return append(counts, most)
}

func (r *runner) scale(ctx context.Context, c measure.Case, backend kernel.Backend) error {
	rig, err := workload.NewRig(c, 4*passSteps(c), backend)
	if err != nil {
		return err
	}
	defer rig.Close()
	sharing := measure.AcrossMembers
	rate := func(workers int) (float64, error) { return rig.Share(workers, scaleSpan) }
	if rig.Width == 1 {
		sharing = measure.InsideMember
		rate = func(workers int) (float64, error) {
			rig.SetCores(workers)
			ns, err := measure.BestPass(rig.Pass)
			return rig.MemberSteps() / ns * 1e9, err
		}
	}

	counts := workerCounts(cmp.Or(r.Workers, r.report.Machine.Cores))
	var agreement workload.Agreement
	var samplers []measure.Sampler
	for _, workers := range counts {
		samplers = append(samplers, func() (float64, error) {
			sample, err := rate(workers)
			if err != nil {
				return 0, err
			}
			norm, err := rig.Norm()
			if err != nil {
				return 0, err
			}
			return sample, agreement.Check(fmt.Sprintf("%d workers", workers), norm)
		})
	}
	figures, err := measure.Interleave(ctx, r.Repeats, samplers...)
	for i, figure := range figures {
		r.report.Scale = append(r.report.Scale, measure.ScaleRow{Case: c, Backend: backend, Sharing: sharing,
			Workers: counts[i], Rate: figure, Speedup: figure.Median / figures[0].Median})
	}
	return err
}
