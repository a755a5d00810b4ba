package bench

import (
	"math"
	"slices"
	"testing"

	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/bench/internal/workload"
	"github.com/qwave/qwave/internal/input/benchspec"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/testing/testenv"
	"github.com/qwave/qwave/kernel"
)

func run(t *testing.T, settings benchspec.Settings) *measure.Report {
	t.Helper()
	if testing.Short() {
		t.Setenv("CC", "no-such-compiler")
	}
	settings.Repeats, settings.Progress = 1, func(string) {}
	report, err := Run(t.Context(), settings)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

// Run itself fails unless the solver, FFTW and gonum end with the same norm.
func TestStepsAgreeWithTheBaselines(t *testing.T) {
	if testing.Short() {
		t.Skip("compiles C")
	}
	fastest := kernel.Available()[:1]
	report := run(t, benchspec.Settings{Section: benchspec.Step, Modes: []benchspec.Shape{{9}, {5, 4}, {2, 3, 4}}, Backends: fastest,
		Equations: []benchspec.Equation{benchspec.Paper, benchspec.Cubic}})
	if report.Machine.FFTW == "" {
		testenv.Missing(t, report.Notes[0])
	}
	if want := 2 * 2 * (4 + 2 + 2); len(report.Step) != want {
		t.Fatalf("got %d rows, want %d:\n%s", len(report.Step), want, report.Text())
	}
	ours, fftw, pairs, gonum := report.Step[0], report.Step[1], report.Step[2], report.Step[3]
	want := measure.Speedups{
		OverFFTW:  min(fftw.Nanoseconds.Median, pairs.Nanoseconds.Median) / ours.Nanoseconds.Median,
		OverGonum: gonum.Nanoseconds.Median / ours.Nanoseconds.Median,
	}
	if fftw.Implementation != measure.FFTW || pairs.Implementation != measure.FFTWPairs || gonum.Implementation != measure.Gonum || ours.Speedups != want {
		t.Errorf("the rows do not fit together:\n%s", report.Text())
	}
}

func TestSummaryHasEverySection(t *testing.T) {
	report := run(t, benchspec.Settings{Modes: []benchspec.Shape{{4}}, Schemes: []problem.Scheme{problem.Padded}, Lengths: []int{1, 30}, Workers: 3})
	if len(report.Tables()) != 5 {
		t.Fatalf("sections are missing:\n%s", report.Text())
	}
	if report.Kernel[0].ShareOfPeak != 1 || report.Scale[0].Speedup != 1 {
		t.Errorf("the first kernel and the first count of workers are not the yardsticks:\n%s", report.Text())
	}
	var workers []int
	for _, row := range report.Scale {
		workers = append(workers, row.Workers)
	}
	if !slices.Equal(workers, []int{1, 2, 3}) {
		t.Errorf("tried %v workers", workers)
	}
}

func TestKernelsOfAProblemShareItsTime(t *testing.T) {
	report := run(t, benchspec.Settings{Section: benchspec.Kernel, Equations: []benchspec.Equation{benchspec.Cubic}})
	total := 0.0
	for _, row := range report.Kernel {
		total += row.ShareOfTime
	}
	if rows := len(report.Kernel); rows < 3 || rows > 20 || math.Abs(total-1) > 1e-12 {
		t.Errorf("the shares add up to %v:\n%s", total, report.Text())
	}
}

// A real transform of n points takes between n·log₂n / 2 and 2.5 n·log₂n instructions,
// with FMAs or without. The cubic step has two, and little else, for eight members.
func TestCountOfOperations(t *testing.T) {
	const nLogN = 1024 * 10
	j, err := workload.Parse(cubic(255), 64)
	if err != nil {
		t.Fatal(err)
	}
	for _, backend := range kernel.Available() {
		passes, err := meteredPasses(t.Context(), j.Resolved, backend, 1)
		if err != nil {
			t.Fatal(err)
		}
		if got := workload.Operations(passes[0]) * simd.Lanes / 2; got < nLogN/2 || got > 2.5*nLogN {
			t.Errorf("%s: %v operations for each transform", backend, got)
		}
	}
}

func TestWrongTransformsAreCaught(t *testing.T) {
	for _, n := range []int{30, 5120} { // checked in full, and by samples
		s := newSignals(n)
		ours := tileTransformer(s, kernel.Portable)
		ours.call()
		coefficients := ours.first()
		if _, err := s.check(ours, coefficients); err != nil {
			t.Errorf("n = %d: %v", n, err)
		}
		for k := range coefficients {
			coefficients[k] *= 1 + 1e-14
		}
		if _, err := s.check(ours, coefficients); err == nil {
			t.Errorf("n = %d: an error of 1e-14 passes", n)
		}
	}
}

func TestEveryKernelCanBeMeasured(t *testing.T) {
	for _, op := range allKernels(kernel.Available()[0]) {
		l := newKernelLoop(op, kernel.Available()[0])
		if err := l.check(); err != nil {
			t.Error(err)
		}
	}
}

func TestWrongKernelsAreCaught(t *testing.T) {
	l := newKernelLoop(simd.Peak, kernel.Portable)
	for i := range l.memory {
		l.memory[i]++
	}
	if l.check() == nil {
		t.Error("different results pass")
	}
}

func TestGonumCanAfford(t *testing.T) {
	for n, want := range map[int]bool{1: true, 4099: true, 1 << 20: true, 101 * 101: true, 65537: false, 2 * 10007: false} {
		if got := gonumCanAfford(2, n); got != want {
			t.Errorf("n = %d: got %v", n, got)
		}
	}
}
