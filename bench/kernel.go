package bench

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/kernel"
)

// summaryKernels has one kernel of each family that a step spends its time in.
var summaryKernels = []simd.Op{simd.ForwardLeaf16, simd.ForwardPass8, simd.KickTwoRotate}

// workingSet is half of a small L1 cache, in numbers.
const workingSet = 2048

// kernelLoop is a kernel with operands of its own.
type kernelLoop struct {
	op         simd.Op
	backend    kernel.Backend
	iterations int
	memory     []float64 // of all operands
	tape       *simd.Tape
}

func newKernelLoop(op simd.Op, backend kernel.Backend) kernelLoop {
	footprints := op.Spec().Operands
	perIteration := 0
	for _, f := range footprints {
		perIteration += f.Elements * f.Span
	}
	l := kernelLoop{op: op, backend: backend, iterations: max(workingSet/perIteration, 1)}
	l.memory = simd.Rows(simd.RowsFor(l.iterations*perIteration) + len(footprints))
	// A kernel that works in place drives numbers above 1 towards infinity, which
	// costs nothing, and not towards the subnormals, which stall some CPUs.
	random := rand.New(rand.NewPCG(1, uint64(op)))
	for i := range l.memory {
		l.memory[i] = 1 + random.Float64()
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
	var m simd.Machine
	kernel.Load(&m, backend)
	l.tape = m.Record(func() { m.Do(op, l.iterations, operands...) })
	return l
}

// check must come first: it compares the first results with the portable backend's.
func (l kernelLoop) check() error {
	if !has(kernel.Portable, l.op) {
		return nil
	}
	portable := newKernelLoop(l.op, kernel.Portable)
	portable.tape.Play()
	l.tape.Play()
	if !floats.Same(l.memory, portable.memory) {
		return fmt.Errorf("wrong result: the kernel %v differs between %s and %s", l.op, l.backend, kernel.Portable)
	}
	return nil
}

func has(backend kernel.Backend, op simd.Op) bool {
	var m simd.Machine
	kernel.Load(&m, backend)
	return m.Has(op)
}

func (l kernelLoop) flops() float64 { return float64(l.op.Spec().Flops * simd.Lanes) }

func allKernels(backend kernel.Backend) []simd.Op {
	ops := make([]simd.Op, simd.OpCount)
	for i := range ops {
		ops[i] = simd.Op(i)
	}
	return slices.DeleteFunc(ops, func(op simd.Op) bool { return !has(backend, op) })
}

// kernels starts its rows with the peak, which is the core's: the fastest backend's.
func (r *runner) kernels(ctx context.Context) error {
	r.Progress("kernels")
	ops := summaryKernels
	if !r.summary() {
		ops = slices.DeleteFunc(allKernels(kernel.Available()[0]), func(op simd.Op) bool { return op == simd.Peak })
	}
	loops := []kernelLoop{newKernelLoop(simd.Peak, kernel.Available()[0])}
	for _, op := range ops {
		for _, backend := range r.backends() {
			if has(backend, op) {
				loops = append(loops, newKernelLoop(op, backend))
			}
		}
	}
	samplers := make([]measure.Sampler, len(loops))
	for i, l := range loops {
		if err := l.check(); err != nil {
			return err
		}
		samplers[i] = func() (float64, error) { return measure.PerCall(l.tape.Play) / float64(l.iterations), nil }
	}
	figures, err := measure.Interleave(ctx, r.Repeats, samplers...)
	for i, ns := range figures {
		rate, peak := loops[i].flops()/ns.Median, loops[0].flops()/figures[0].Median
		r.report.Kernel = append(r.report.Kernel, measure.KernelRow{
			Name: loops[i].op.String(), Backend: loops[i].backend, Nanoseconds: ns, GFLOPS: rate, ShareOfPeak: rate / peak,
		})
	}
	return err
}
