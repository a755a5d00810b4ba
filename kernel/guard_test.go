//go:build unix

package kernel_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unsafe"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/kernel"
)

// A subject is a kernel in one precision.
type subject struct {
	simd.Op
	precision simd.Precision
}

// subjects lists the kernels that some backend has.
func subjects() []subject {
	var all []subject
	for _, precision := range []simd.Precision{simd.Float64, simd.Float32} {
		for op := range simd.OpCount {
			if s := (subject{op, precision}); len(having(s)) > 0 {
				all = append(all, s)
			}
		}
	}
	return all
}

func (s subject) String() string { return fmt.Sprintf("%v in %v", s.Op, s.precision) }

func (s subject) machine(b kernel.Backend) *simd.Machine {
	m := &simd.Machine{Precision: s.precision}
	kernel.Load(m, b)
	return m
}

// lane draws the contents of a lane.
func (s subject) lane(r *rand.Rand, value func(*rand.Rand) float64) float64 {
	if s.precision == simd.Float32 {
		return simd.Join(float32(value(r)), float32(value(r)))
	}
	return value(r)
}

func (s subject) numbers(lane float64) [2]float64 {
	if s.precision == simd.Float32 {
		first, second := simd.Split(lane)
		return [2]float64{float64(first), float64(second)}
	}
	return [2]float64{lane}
}

// A layout spaces out the elements of an operand, so that no two overlap.
type layout struct {
	name      string
	count     int
	distances func(f simd.Footprint, count, operand int) (step, stride int)
	value     func(*rand.Rand) float64
}

var layouts = []layout{
	{"one iteration", 1, packed, anyMagnitude},
	{"packed", 2, packed, (*rand.Rand).NormFloat64},
	{"special values", 3, packed, oftenSpecial},
	// Each operand has distances of its own, which shows a kernel that confuses them.
	{"unaligned with gaps", 3, func(f simd.Footprint, count, operand int) (int, int) {
		step := f.Span + 1 + operand
		return step, count*step + 3
	}, (*rand.Rand).NormFloat64},
	{"standing still", 2, func(f simd.Footprint, _, _ int) (int, int) { return 0, f.Span }, (*rand.Rand).NormFloat64},
}

func packed(f simd.Footprint, _, _ int) (step, stride int) { return f.Elements * f.Span, f.Span }

func anyMagnitude(r *rand.Rand) float64 { return math.Ldexp(r.NormFloat64(), r.IntN(80)-40) }

var specials = []float64{0, 0.5, 1, 2, math.Pi, 709.9, 745.2, 1 << 52, 1e300, 0x1p15, 88.8, 103.9, math.MaxFloat32, 0x1p-126, 0x1p-140,
	math.MaxFloat64, 0x1p-1022, 0x1p-1074, math.Inf(1), math.NaN()}

func oftenSpecial(r *rand.Rand) float64 {
	if r.IntN(3) > 0 {
		return r.NormFloat64()
	}
	return math.Copysign(specials[r.IntN(len(specials))], r.NormFloat64())
}

// A stream is an operand that is exactly as long as its footprint says.
type stream struct {
	simd.Operand
	offsets  []int32
	writable []bool
}

func (l layout) streams(op subject) []stream {
	r := rand.New(rand.NewPCG(uint64(op.Op), uint64(l.count)))
	var streams []stream
	for i, f := range op.Spec().Operands {
		var s stream
		s.Step, s.Stride = l.distances(f, l.count, i)
		var offsets []int
		for range l.count {
			for e := range f.Elements {
				offsets = append(offsets, e*s.Stride)
			}
			if turn := offsets[len(offsets)-f.Elements:]; f.Indexed {
				r.Shuffle(len(turn), func(a, b int) { turn[a], turn[b] = turn[b], turn[a] })
			}
		}
		s.Data = make([]float64, (l.count-1)*s.Step+max(f.Elements-1, 0)*s.Stride+f.Span)
		s.writable = make([]bool, len(s.Data))
		for j := range s.Data {
			s.Data[j] = op.lane(r, l.value)
		}
		for j, offset := range offsets {
			s.offsets = append(s.offsets, int32(offset))
			for k := range f.Span {
				s.writable[j/f.Elements*s.Step+offset+k] = f.Written
			}
		}
		if f.Indexed {
			s.Index, s.Stride = simd.NewIndex(offsets), 0
		}
		streams = append(streams, s)
	}
	return streams
}

// A rig runs kernels with every operand and every index beside a guard page.
type rig struct {
	data, indices [simd.MaxOperands]arena
	// tamper, if set, changes a call after its bounds were checked.
	tamper func(*simd.Call)
}

func newRig(t *testing.T) *rig {
	r := new(rig)
	for i := range simd.MaxOperands {
		r.data[i], r.indices[i] = newArena(t), newArena(t)
	}
	return r
}

// run returns the operands' contents after the call, or nil if it faulted.
func (r *rig) run(b kernel.Backend, op subject, count int, streams []stream, at edge) [][]float64 {
	var operands []simd.Operand
	for i, s := range streams {
		s.Data = place(r.data[i], s.Data, at)
		operands = append(operands, s.Operand)
	}
	m := op.machine(b)
	// An Index keeps its table on the heap, so the guarded copy is put in on the way to the kernel.
	code, intercepted := m.Kernels[m.Precision][op.Op], new(simd.Kernels)
	intercepted[m.Precision][op.Op] = func(call *simd.Call) {
		for i, s := range streams {
			if op.Spec().Operands[i].Indexed {
				call.Args[i].Index = unsafe.Pointer(&place(r.indices[i], s.offsets, at)[0])
			}
		}
		if r.tamper != nil {
			r.tamper(call)
		}
		code(call)
	}
	m.Kernels = intercepted
	if faults(func() { m.Do(op.Op, count, operands...) }) {
		return nil
	}
	var results [][]float64
	for _, o := range operands {
		results = append(results, slices.Clone(o.Data))
	}
	return results
}

// having lists the backends that have a kernel, fastest first.
func having(op subject) []kernel.Backend {
	return slices.DeleteFunc(kernel.Available(), func(b kernel.Backend) bool {
		return !op.machine(b).Has(op.Op)
	})
}

// difference finds the first numbers whose bits differ. All NaNs count as one,
// since processors pass on their payloads differently.
func (s subject) difference(got, want []float64) string {
	for i := range got {
		for j, x := range s.numbers(got[i]) {
			if y := s.numbers(want[i])[j]; math.Float64bits(x) != math.Float64bits(y) && !(math.IsNaN(x) && math.IsNaN(y)) {
				return fmt.Sprintf("[%d] is %v, not %v", i, x, y)
			}
		}
	}
	return ""
}

func TestKernelsStayInBoundsAndAgree(t *testing.T) {
	t.Log("backends:", kernel.Available())
	r := newRig(t)
	for _, op := range subjects() {
		t.Run(op.String(), func(t *testing.T) {
			for _, l := range layouts {
				r.checkKernel(t, op, l)
			}
		})
	}
}

func (r *rig) checkKernel(t *testing.T, op subject, l layout) {
	streams := l.streams(op)
	var slowest [][]float64
	for _, b := range slices.Backward(having(op)) {
		for _, at := range []edge{start, end} {
			results := r.run(b, op, l.count, streams, at)
			if results == nil {
				t.Fatalf("%s, %s: touched the guard page at the %s of an operand", b, l.name, at)
			}
			if slowest == nil {
				slowest = results
			}
			for i, s := range streams {
				name := op.Spec().Operands[i].Name
				for j, x := range results[i] {
					if !s.writable[j] && math.Float64bits(x) != math.Float64bits(s.Data[j]) {
						t.Fatalf("%s, %s: wrote to %s[%d], outside its footprint", b, l.name, name, j)
					}
				}
				if d := op.difference(results[i], slowest[i]); d != "" {
					t.Fatalf("%s, %s: %s%s as on the slowest backend", b, l.name, name, d)
				}
			}
		}
	}
}

func TestGuardPagesCatchAnOverrun(t *testing.T) {
	r := newRig(t)
	l, op := layouts[0], subject{Op: simd.MoveGather}
	for _, b := range kernel.Available() {
		for at, numbers := range map[edge]int{start: -1, end: 1} {
			for what, tamper := range map[string]func(*simd.Call){
				"write": func(c *simd.Call) { c.Args[0].Data = unsafe.Add(c.Args[0].Data, 8*numbers) },
				"read":  func(c *simd.Call) { c.Args[1].Data = unsafe.Add(c.Args[1].Data, 8*numbers) },
				"index": func(c *simd.Call) { c.Args[1].Index = unsafe.Add(c.Args[1].Index, 4*numbers) },
			} {
				r.tamper = tamper
				if r.run(b, op, l.count, l.streams(op), at) != nil {
					t.Errorf("%s: a %s one number beyond the %s went unnoticed", b, what, at)
				}
			}
		}
	}
}

func TestShortOperandsAreRefused(t *testing.T) {
	for _, op := range subjects() {
		m, l := op.machine(having(op)[0]), layouts[int(op.Op)%len(layouts)]
		var operands []simd.Operand
		for _, s := range l.streams(op) {
			operands = append(operands, s.Operand)
		}
		for i, f := range op.Spec().Operands {
			if f.Elements == 0 {
				continue // a pass of radix 1 has no twiddles
			}
			short := slices.Clone(operands)
			short[i].Data = short[i].Data[1:]
			if !refused(m, op, l.count, short) {
				t.Errorf("%s, %s: ran with %s one number short", op, l.name, f.Name)
			}
			short[i] = operands[i]
			if f.Indexed {
				if short[i].Index = short[i].Index.From(1); !refused(m, op, l.count, short) {
					t.Errorf("%s, %s: ran with the index of %s one entry short", op, l.name, f.Name)
				}
			}
		}
	}
}

// refused only records the call, which must not run if the check lets it through.
func refused(m *simd.Machine, op subject, count int, operands []simd.Operand) (outOfRange bool) {
	m.Record(func() {
		defer func() { outOfRange = strings.Contains(fmt.Sprint(recover()), "out of range") }()
		m.Do(op.Op, count, operands...)
	})
	return outOfRange
}

// TestInPlaceKernels lets each output share its memory with each input of the same shape.
func TestInPlaceKernels(t *testing.T) {
	r, l := newRig(t), layouts[1]
	for _, op := range subjects() {
		footprints := op.Spec().Operands
		for out, f := range footprints {
			for in, g := range footprints {
				if !op.Spec().InPlace || !f.Written || g.Written || g.Fixed || f.Indexed || g.Indexed || f.Elements != g.Elements || f.Span != g.Span {
					continue
				}
				streams := l.streams(op)
				streams[out].Data = streams[in].Data
				for _, b := range having(op) {
					r.tamper = nil
					apart := r.run(b, op, l.count, streams, end)
					r.tamper = func(c *simd.Call) { c.Args[in].Data = c.Args[out].Data }
					shared := r.run(b, op, l.count, streams, end)
					if apart == nil || shared == nil {
						t.Fatalf("%s on %s touched a guard page", op, b)
					}
					for i, result := range shared {
						if d := op.difference(result, apart[i]); d != "" {
							t.Errorf("%s on %s, with %s over %s: %s%s", op, b, f.Name, g.Name, footprints[i].Name, d)
						}
					}
				}
			}
		}
	}
}
