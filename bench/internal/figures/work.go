//go:build linux

package main

import (
	"math"
	"slices"

	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/bench/internal/workload"
	"github.com/qwave/qwave/internal/input/benchspec"
	"github.com/qwave/qwave/internal/model/problem"
)

func galerkin(modes ...int) measure.Case { return measure.NewCase(problem.Galerkin, modes...) }
func padded(modes ...int) measure.Case   { return measure.NewCase(problem.Padded, modes...) }
func cubic(modes ...int) measure.Case    { return padded(modes...).Of(benchspec.Cubic) }

// work is a run whose size can grow, in members or in steps.
type work func(l *lab, p program, size int) (outcome, error)

const ensembleSteps = 2048

// ensembleOf is as many members as its size.
func ensembleOf(c measure.Case, steps int, flags ...string) work {
	return func(l *lab, p program, members int) (outcome, error) {
		return l.run(p, workload.Job(c, members, l.scaled(steps)), slices.Concat([]string{"--workers=1"}, flags)...)
	}
}

// oneMemberOf is as many steps as its size. With the baselines' step, ti1 would
// resonate within a second's work, so it takes a smaller one, which costs the same.
func oneMemberOf(c measure.Case) work {
	const step = 0x1p-16
	return func(l *lab, p program, steps int) (outcome, error) {
		return l.run(p, workload.Job(c, 1, 1), "--workers=1", set("time.step", step), set("time.end", float64(steps)*step))
	}
}

// sizeFor finds a size, in whole tiles, at which the work lasts so many seconds
// on one core, with a margin for luckier repeats. It goes by CPU time, which a stall does not swell.
func (l *lab) sizeFor(w work, seconds float64) (int, error) {
	const tile = 8
	if l.short {
		return tile, nil
	}
	for size := tile; ; {
		took, err := onOneCore(func() (float64, error) {
			done, err := w(l, l.qwbench, size)
			return done.cpuSeconds, err
		})()
		if err != nil || took >= 1.2*seconds {
			return size, err
		}
		size = tile * int(math.Ceil(float64(size)/tile*1.4*seconds/max(took, 0.01)))
	}
}

// timed samples the seconds that the work takes on one core.
func (l *lab) timed(w work, p program, size int) measure.Sampler {
	return onOneCore(func() (float64, error) {
		done, err := w(l, p, size)
		return done.seconds, err
	})
}

// checked makes each sample depend on a check of the store that it leaves.
func checked(sampler measure.Sampler, check func() error) measure.Sampler {
	return func() (float64, error) {
		sample, err := sampler()
		if err != nil {
			return 0, err
		}
		return sample, check()
	}
}
