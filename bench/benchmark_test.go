package bench

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/qwave/qwave/bench/internal/gonumstep"
	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/bench/internal/workload"
	"github.com/qwave/qwave/internal/host/cpus"
	"github.com/qwave/qwave/internal/input/benchspec"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/kernel"
)

func newRig(b *testing.B, c measure.Case, steps int, backend kernel.Backend) *workload.Rig {
	rig, err := workload.NewRig(c, steps, backend)
	if err != nil {
		b.Fatal(err)
	}
	b.Cleanup(rig.Close)
	return rig
}

// checkAgainstGonum compares the rig's last pass with the same steps on gonum.
func checkAgainstGonum(b *testing.B, rig *workload.Rig, c measure.Case, steps int) {
	oracle := gonumstep.New(c)
	oracle.Start()
	oracle.Advance(steps)
	norm, err := rig.Norm()
	var agreement workload.Agreement
	if err := errors.Join(err, agreement.Check("gonum", oracle.Norm()), agreement.Check("the solver", norm)); err != nil {
		b.Fatal(err)
	}
}

func BenchmarkStep(b *testing.B) {
	for _, backend := range kernel.Available() {
		for _, c := range stepCases {
			b.Run(fmt.Sprintf("backend=%s/equation=%s/scheme=%s/K=%v", backend, c.Equation, c.Scheme, c.Modes), func(b *testing.B) {
				rig := newRig(b, c, passSteps(c), backend)
				var stepping time.Duration
				for b.Loop() {
					took, err := rig.Pass()
					if err != nil {
						b.Fatal(err)
					}
					stepping += took
				}
				b.ReportMetric(float64(stepping)/float64(b.N)/rig.MemberSteps(), "ns/member-step")
				checkAgainstGonum(b, rig, c, passSteps(c))
			})
		}
	}
}

func BenchmarkFFT(b *testing.B) {
	r := runner{Settings: benchspec.Settings{Backends: kernel.Available()}, report: new(measure.Report)}
	for _, n := range defaultLengths {
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			s := newSignals(n)
			all, err := r.transformers(s)
			if err != nil {
				b.Fatal(err)
			}
			for _, t := range all {
				b.Run(fmt.Sprintf("code=%s/form=%s", t.name, t.form), func(b *testing.B) {
					for b.Loop() {
						t.call()
					}
					b.ReportMetric(float64(b.Elapsed())/float64(b.N*t.sequences), "ns/transform")
					if _, err := s.check(t, t.first()); err != nil {
						b.Fatal(err)
					}
				})
			}
		})
	}
}

func allKernels(backend kernel.Backend) (ops []simd.Op) {
	for op := range simd.OpCount {
		if has(backend, op) {
			ops = append(ops, op)
		}
	}
	return ops
}

func BenchmarkKernel(b *testing.B) {
	for _, backend := range kernel.Available() {
		for _, op := range allKernels(backend) {
			b.Run(fmt.Sprintf("backend=%s/kernel=%v", backend, op), func(b *testing.B) {
				l := newKernelLoop(op, backend)
				if err := l.check(); err != nil {
					b.Fatal(err)
				}
				for b.Loop() {
					l.tape.Play()
				}
				b.ReportMetric(gflops(op, float64(b.Elapsed())/float64(b.N*l.iterations)), "GFLOP/s")
			})
		}
	}
}

func BenchmarkScale(b *testing.B) {
	c := scaleCases[0]
	for _, workers := range workerCounts(cpus.Count()) {
		b.Run(fmt.Sprint("workers=", workers), func(b *testing.B) {
			rig := newRig(b, c, passSteps(c), kernel.Available()[0])
			total := 0.0
			for b.Loop() {
				rate, err := rig.Share(workers, scaleSpan)
				if err != nil {
					b.Fatal(err)
				}
				total += rate
			}
			b.ReportMetric(0, "ns/op") // a round lasts scaleSpan, whatever the speed
			b.ReportMetric(total/float64(b.N), "member-steps/s")
			checkAgainstGonum(b, rig, c, passSteps(c))
		})
	}
}
