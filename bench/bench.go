// Package bench measures the solver's throughput beside baselines on FFTW and
// gonum. It is the engine of "qwbench bench".
//
// It is no part of the module's stable API: its one export takes an internal
// type, so that it stays free to change.
package bench

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"runtime/pprof"
	"slices"

	"github.com/klauspost/cpuid/v2"

	"github.com/qwave/qwave/bench/internal/fftw"
	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/internal/host/cpus"
	"github.com/qwave/qwave/internal/input/benchspec"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/kernel"
)

// Run measures what the settings ask for. A wrong result is an error.
func Run(ctx context.Context, settings benchspec.Settings) (*measure.Report, error) {
	r := &runner{Settings: settings, report: &measure.Report{Repeats: settings.Repeats, Machine: measure.Machine{
		CPU:      cmp.Or(cpuid.CPU.BrandName, "an unnamed "+runtime.GOARCH+" CPU"),
		Cores:    cpus.Count(),
		Platform: runtime.GOOS + "/" + runtime.GOARCH,
		Go:       runtime.Version(),
		Backends: kernel.Available(),
	}}}
	if r.wants(benchspec.Step) || r.wants(benchspec.FFT) {
		if baselines, err := fftw.Open(ctx); err != nil {
			r.note("FFTW is left out: its baseline needs a C compiler and libfftw3-dev (%v)", err)
		} else {
			defer baselines.Close()
			r.fftw, r.report.Machine.FFTW = baselines, baselines.Version
		}
	}
	for _, section := range []struct {
		name    benchspec.Section
		measure func(context.Context) error
	}{{benchspec.Step, r.steps}, {benchspec.FFT, r.transforms}, {benchspec.Kernel, r.kernels}, {benchspec.Scale, r.scaling}} {
		if !r.wants(section.name) {
			continue
		}
		var err error
		pprof.Do(ctx, pprof.Labels("bench", string(section.name)), func(ctx context.Context) { err = section.measure(ctx) })
		if err != nil {
			return nil, err
		}
	}
	return r.report, nil
}

type runner struct {
	benchspec.Settings
	fftw   *fftw.Baselines // nil where FFTW is missing
	report *measure.Report
}

func (r *runner) summary() bool { return r.Section == "" }

func (r *runner) wants(section benchspec.Section) bool { return r.summary() || r.Section == section }

func (r *runner) note(format string, arguments ...any) {
	r.report.Notes = append(r.report.Notes, fmt.Sprintf(format, arguments...))
}

// backends returns those that were asked for, or else the fastest.
func (r *runner) backends() []kernel.Backend {
	if len(r.Backends) > 0 {
		return r.Backends
	}
	return kernel.Available()[:1]
}

// cases returns the modes that were asked for in each scheme, or else the
// defaults, and keeps those in the schemes and equations that were asked for.
func (r *runner) cases(defaults []measure.Case) []measure.Case {
	cases := slices.Clone(defaults)
	if len(r.Modes) > 0 {
		cases = nil
		for _, scheme := range []problem.Scheme{problem.Galerkin, problem.Padded} {
			for _, modes := range r.Modes {
				cases = append(cases, measure.NewCase(scheme, modes...))
			}
		}
		cases = r.inEachEquation(cases)
	}
	cases = slices.DeleteFunc(cases, func(c measure.Case) bool { return !allows(r.Schemes, c.Scheme) || !allows(r.Equations, c.Equation) })
	if len(cases) == 0 {
		r.note("no default case has that scheme and equation; give --modes")
	}
	return cases
}

// inEachEquation repeats cases for the equations that were asked for, if any were.
func (r *runner) inEachEquation(cases []measure.Case) []measure.Case {
	if len(r.Equations) == 0 {
		return cases
	}
	var all []measure.Case
	for _, equation := range r.Equations {
		for _, c := range cases {
			all = append(all, c.Of(equation))
		}
	}
	return all
}

// allows reports whether a value was asked for. An empty list asks for all.
func allows[T comparable](asked []T, value T) bool {
	return len(asked) == 0 || slices.Contains(asked, value)
}

// gonumCanAfford reports whether gonum makes so many transforms of length n in
// a second or two: each takes time n·p for a prime factor p.
func gonumCanAfford(transforms, n int) bool {
	largest := n
	for p := 2; p*p <= largest; {
		if largest%p == 0 {
			largest /= p
		} else {
			p++
		}
	}
	return float64(transforms)*float64(n)*float64(largest) <= 1<<28
}

// speedups compares a time with the baselines' times, where they have any.
func speedups(ns float64, baselines map[measure.Implementation]float64) measure.Speedups {
	fastest := baselines[measure.FFTW]
	if pairs, measured := baselines[measure.FFTWPairs]; measured {
		fastest = min(fastest, pairs)
	}
	return measure.Speedups{OverFFTW: fastest / ns, OverGonum: baselines[measure.Gonum] / ns}
}
