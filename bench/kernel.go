package bench

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/kernel"
)

// workingSet is half of a small L1 cache, in numbers.
const workingSet = 2048

// kernelLoop is a kernel with operands of its own.
type kernelLoop struct {
	op         simd.Op
	backend    kernel.Backend
	precision  simd.Precision
	iterations int
	memory     []float64 // of all operands
	tape       *simd.Tape
}

func newKernelLoop(op simd.Op, backend kernel.Backend) kernelLoop {
	return newKernelLoopIn(simd.Float64, op, backend)
}

func newKernelLoopIn(precision simd.Precision, op simd.Op, backend kernel.Backend) kernelLoop {
	footprints := op.Spec().Operands
	perIteration := 0
	for _, f := range footprints {
		perIteration += f.Elements * f.Span
	}
	l := kernelLoop{op: op, backend: backend, precision: precision, iterations: max(workingSet/perIteration, 1)}
	l.memory = simd.Rows(simd.RowsFor(l.iterations*perIteration) + len(footprints))
	// A kernel that works in place drives numbers above 1 towards infinity, which
	// costs nothing, and not towards the subnormals, which stall some CPUs.
	random := rand.New(rand.NewPCG(1, uint64(op)))
	for i := range l.memory {
		l.memory[i] = precision.Lane(1 + random.Float64())
	}

	operands := make([]simd.Operand, len(footprints))
	free := l.memory
	for i, f := range footprints {
		operands[i] = simd.Operand{Data: free, Step: f.Elements * f.Span, Stride: f.Span}
		if f.Indexed {
			offsets := make([]int, l.iterations*f.Elements)
			for j := range offsets {
				offsets[j] = j % f.Elements * f.Span
			}
			operands[i].Index = simd.NewIndex(offsets)
		}
		free = free[simd.RowsFor(l.iterations*operands[i].Step)*simd.Lanes:]
	}
	m := simd.Machine{Precision: precision}
	kernel.Load(&m, backend)
	l.tape = m.Record(func() { m.Do(op, l.iterations, operands...) })
	return l
}

// check must come first: it compares the first results with the portable backend's.
func (l kernelLoop) check() error {
	if !hasIn(l.precision, kernel.Portable, l.op) {
		return nil
	}
	portable := newKernelLoopIn(l.precision, l.op, kernel.Portable)
	portable.tape.Play()
	l.tape.Play()
	if !floats.Same(l.numbers(), portable.numbers()) {
		return fmt.Errorf("wrong result: the kernel %v differs between %s and %s", l.op, l.backend, kernel.Portable)
	}
	return nil
}

func (l kernelLoop) numbers() []float64 {
	if l.precision == simd.Float64 {
		return l.memory
	}
	var numbers []float64
	for _, lane := range l.memory {
		first, second := simd.Split(lane)
		numbers = append(numbers, float64(first), float64(second))
	}
	return numbers
}

func has(backend kernel.Backend, op simd.Op) bool { return hasIn(simd.Float64, backend, op) }

func hasIn(precision simd.Precision, backend kernel.Backend, op simd.Op) bool {
	m := simd.Machine{Precision: precision}
	kernel.Load(&m, backend)
	return m.Has(op)
}

// nanoseconds times an iteration.
func (l kernelLoop) nanoseconds() float64 {
	return measure.PerCall(l.tape.Play) / float64(l.iterations)
}

// peakLoop shows the limit of the core, and so takes the fastest backend.
func peakLoop() kernelLoop { return newKernelLoop(simd.Peak, kernel.Available()[0]) }

// limitSampler samples the least nanoseconds in which the core does a vector operation, of any mix.
func limitSampler() measure.Sampler {
	loops := []kernelLoop{peakLoop(), newKernelLoop(simd.PeakMixed, kernel.Available()[0])}
	return func() (float64, error) {
		least := math.Inf(1)
		for _, l := range loops {
			least = min(least, l.nanoseconds()/float64(l.op.Spec().Arithmetic))
		}
		return least, nil
	}
}

func gflops(op simd.Op, ns float64) float64 {
	if ns == 0 { // too short for the clock
		return 0
	}
	return float64(op.Spec().Flops*simd.Lanes) / ns
}

func kernelRow(op simd.Op, backend kernel.Backend, ns measure.Figure, peakGFLOPS float64) measure.KernelRow {
	rate := gflops(op, ns.Median)
	return measure.KernelRow{Name: op.String(), Backend: backend, Nanoseconds: ns, GFLOPS: rate, ShareOfPeak: rate / peakGFLOPS}
}

// kernels starts its rows with the peak.
func (r *runner) kernels(ctx context.Context) error {
	r.Progress("kernels")
	loops := []kernelLoop{peakLoop()}
	for op := range simd.OpCount {
		for _, backend := range r.backends() {
			if r.AllKernels && op != simd.Peak && has(backend, op) {
				loops = append(loops, newKernelLoop(op, backend))
			}
		}
	}
	samplers := make([]measure.Sampler, len(loops))
	for i, l := range loops {
		if err := l.check(); err != nil {
			return err
		}
		samplers[i] = func() (float64, error) { return l.nanoseconds(), nil }
	}
	figures, err := measure.Interleave(ctx, r.Repeats, samplers...)
	if err != nil {
		return err
	}
	peak := gflops(simd.Peak, figures[0].Median)
	for i, l := range loops {
		r.report.Kernel = append(r.report.Kernel, kernelRow(l.op, l.backend, figures[i], peak))
	}
	if r.AllKernels {
		return nil
	}
	return r.kernelsOfProblems(ctx, peak)
}
