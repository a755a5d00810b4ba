//go:build linux

package main

import (
	"fmt"
	"slices"

	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/internal/input/benchspec"
	"github.com/qwave/qwave/kernel"
)

// These sections judge the reports of "qwbench bench".

func (r *rig) transforms(t *targets) error {
	powers, odd, singles := []int{64, 128, 256}, []int{65, 129, 257}, []int{256, 1000, 1024, 4096, 4099, 65536}
	lengths := slices.Concat(powers, odd, singles)
	slices.Sort(lengths)
	report, err := r.bench("fft", "--lengths="+benchspec.Shape(slices.Compact(lengths)).Join(","))
	if err != nil {
		return err
	}
	r.details = report.Tables()

	type key struct {
		length int
		code   measure.Implementation
		form   measure.Form
	}
	ns := map[key]measure.Figure{}
	for _, row := range report.FFT {
		ns[key{row.Length, row.Implementation, row.Form}] = row.Nanoseconds
	}
	ours := measure.Implementation(report.Machine.Backends[0])
	for _, n := range slices.Concat(powers, odd) {
		goal := t.speedup(3)
		if slices.Contains(odd, n) {
			goal = t.speedup(6)
		}
		t.faster(fmt.Sprintf("n=%d in the tile layout, beside batched FFTW", n),
			ns[key{n, ours, measure.Tile}], ns[key{n, measure.FFTW, measure.Batch}], goal)
	}
	var ratios []float64
	for _, n := range singles {
		ratios = append(ratios, t.faster(fmt.Sprintf("n=%d single, beside gonum", n),
			ns[key{n, ours, measure.Single}], ns[key{n, measure.Gonum, measure.Single}], goal{}))
	}
	t.mean("single beside gonum", ratios, t.speedup(5))
	return nil
}

func (r *rig) portable(t *targets) error {
	report, err := r.bench("step")
	if err != nil {
		return err
	}
	r.details = report.Tables()
	gonum := map[string]measure.Figure{}
	for _, row := range report.Step {
		if row.Implementation == measure.Gonum {
			gonum[row.Case.String()] = row.Nanoseconds
		}
	}
	for _, row := range report.Step {
		if row.Implementation == measure.Implementation(kernel.Portable) {
			t.faster(row.Case.String(), row.Nanoseconds, gonum[row.Case.String()], atLeast(1, "×"))
		}
	}
	return nil
}

func (r *rig) kernels(t *targets) error {
	report, err := r.bench("kernel")
	if err != nil {
		return err
	}
	r.details = report.Tables()
	peak := report.Kernel[0]
	t.value("peak FMA rate, "+string(peak.Backend), measure.Number(peak.GFLOPS)+" GFLOP/s", peak.GFLOPS, goal{})
	return nil
}
