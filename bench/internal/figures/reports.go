//go:build linux

package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/klauspost/cpuid/v2"

	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/internal/input/benchspec"
	"github.com/qwave/qwave/kernel"
)

// These sections take their figures from the reports of "qwbench bench".

func fastestBackend(report measure.Report) measure.Implementation {
	return measure.Implementation(report.Machine.Backends[0])
}

func (l *lab) kernelReport() (measure.Report, error) {
	return l.bench("kernel", "--equation=cubic")
}

func (l *lab) machine() (measure.Table, error) {
	t := measure.Table{Header: []string{"Measured on", ""}, Labels: 2}
	report, err := l.kernelReport()
	if err != nil {
		return t, err
	}
	m, cpu := report.Machine, cpuid.CPU
	t.Add("CPU", fmt.Sprintf("%s (family %d, model %d), %d cores, each with %d KiB of L1 and %d KiB of L2 cache",
		m.CPU, cpu.Family, cpu.Model, m.Cores, cpu.Cache.L1D>>10, cpu.Cache.L2>>10))
	t.Add("Backend", fmt.Sprintf("`%s`, whose peak FMA rate on one core is %s GFLOP/s", m.Backends[0], measure.Number(report.Kernel[0].GFLOPS)))
	t.Add("Software", fmt.Sprintf("%s, %s, %s", m.Platform, m.Go, l.fftw.Version))
	return t, nil
}

func (l *lab) kernels() (measure.Table, error) {
	t := measure.Table{Header: []string{"Kernel", "Share of the time", "Share of the peak GFLOP/s"}, Labels: 1}
	report, err := l.kernelReport()
	for _, row := range report.Kernel {
		if row.ShareOfTime >= 0.01 {
			t.Add("`"+row.Name+"`", measure.Percent(row.ShareOfTime), measure.Percent(row.ShareOfPeak))
		}
	}
	return t, err
}

func (l *lab) limit() (measure.Table, error) {
	t := measure.Table{Header: []string{"Problem", "Vector operations", "ns at the limit", "ns measured", "Share of the limit"}, Labels: 1}
	report, err := l.bench("step")
	for _, row := range report.Step {
		if row.Implementation == fastestBackend(report) {
			ns := row.Nanoseconds.Median
			t.Add(row.Case.String(), measure.Number(row.Operations), measure.Number(row.ShareOfLimit*ns), measure.Number(ns), measure.Percent(row.ShareOfLimit))
		}
	}
	return t, err
}

func (l *lab) portable() (measure.Table, error) {
	t := measure.Table{Header: []string{"Problem", "Portable", "Speed-up over gonum", "Over the faster FFTW"}, Labels: 1}
	report, err := l.bench("step")
	for _, row := range report.Step {
		if row.Implementation == measure.Implementation(kernel.Portable) {
			ns := func(code measure.Implementation) float64 { return stepTime(report, row.Case, code) }
			ours := row.Nanoseconds.Min
			t.Add(row.Case.String(), measure.Number(ours), times(ns(measure.Gonum)/ours), times(min(ns(measure.FFTW), ns(measure.FFTWPairs))/ours))
		}
	}
	return t, err
}

// stepTime is the best time in a report, or NaN if it has none.
func stepTime(report measure.Report, c measure.Case, code measure.Implementation) float64 {
	for _, row := range report.Step {
		if row.Case.String() == c.String() && row.Implementation == code {
			return row.Nanoseconds.Min
		}
	}
	return math.NaN()
}

// transformTime is like stepTime.
func transformTime(report measure.Report, n int, code measure.Implementation, form measure.Form) float64 {
	for _, row := range report.FFT {
		if row.Length == n && row.Implementation == code && row.Form == form {
			return row.Nanoseconds.Min
		}
	}
	return math.NaN()
}

func (l *lab) transforms() (measure.Table, error) {
	t := measure.Table{Labels: 1, Header: []string{"Length",
		"Eight in a tile", "Speed-up over FFTW", "One through `fft`", "Speed-up over FFTW", "Over gonum"}}
	lengths, headline := benchspec.Shape{64, 65, 129, 256, 257, 1000, 1024, 4096, 4099, 65536}, []int{64, 256, 1024}
	report, err := l.bench("fft", "--lengths="+lengths.Join(","))
	if err != nil {
		return t, err
	}
	var overFFTW, overGonum []float64
	for _, n := range lengths {
		ns := func(code measure.Implementation, form measure.Form) float64 {
			return transformTime(report, n, code, form)
		}
		tile, single := ns(fastestBackend(report), measure.Tile), ns(fastestBackend(report), measure.Single)
		fftw, gonum := ns(measure.FFTW, measure.Single), ns(measure.Gonum, measure.Single)
		t.Add(strconv.Itoa(n), measure.Number(tile), times(min(fftw, ns(measure.FFTW, measure.Batch))/tile),
			measure.Number(single), times(fftw/single), times(gonum/single))
		if slices.Contains(headline, n) {
			overFFTW, overGonum = append(overFFTW, fftw/single), append(overGonum, gonum/single)
		}
	}
	l.addHeadline("One real FFT of length 64, 256, 1024", "FFTW", overFFTW...)
	l.addHeadline("The same FFTs", "gonum's `fourier.FFT`", overGonum...)
	return t, nil
}
