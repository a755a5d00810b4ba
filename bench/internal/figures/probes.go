//go:build linux

package main

import (
	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/bench/internal/workload"
)

// probes shows what a time series adds to a run that saves only its ends.
func (l *lab) probes() (measure.Table, error) {
	const step = 0x1p-14 // short enough for a lone member to take many
	t := measure.Table{Header: []string{"Problem", "Members", "Every tenth step", "Every step"}, Labels: 1}
	for _, row := range []struct {
		measure.Case
		members, steps int
	}{
		{cubic(63), 512, 2000}, {cubic(255), 128, 2000}, {galerkin(64), 256, 2000}, {cubic(31, 31), 4, 2000},
		{cubic(63), 1, 400_000}, {cubic(1023), 1, 20_000},
	} {
		saving := func(every int) measure.Sampler {
			flags := []string{"--workers=1", "--set=output.fields=[]", set("time.step", step), set("time.end", float64(l.scaled(row.steps))*step)}
			if every > 0 {
				flags = append(flags, set("output.every", float64(every)*step), `--set=output.probes.here={ value = "u", at = 1 }`)
			}
			return onOneCore(func() (float64, error) {
				done, err := l.run(l.qwbench, workload.Job(row.Case, l.scaled(row.members), 1), flags...)
				return done.seconds, err
			})
		}
		seconds, err := l.best(3, saving(0), saving(10), saving(1))
		if err != nil {
			return t, err
		}
		t.Add(row.String(), measure.Count(row.members), times(seconds[1]/seconds[0]), times(seconds[2]/seconds[0]))
	}
	return t, nil
}
