package random

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/kernel"
)

func onEveryBackend(t *testing.T, test func(t *testing.T, m *simd.Machine)) {
	for _, b := range kernel.Available() {
		var m simd.Machine
		kernel.Load(&m, b)
		t.Run(string(b), func(t *testing.T) { test(t, &m) })
	}
}

func integers(n uint64) []float64 {
	row := simd.Rows(1)
	simd.Fill(row, math.Float64frombits(n))
	return row
}

// The known answers are those that Random123 publishes. Each pair of words is written high word first.
func TestNoiseKernelsArePhilox4x32(t *testing.T) {
	onEveryBackend(t, func(t *testing.T, m *simd.Machine) {
		for _, known := range []struct{ mode, member, key, first, second uint64 }{
			{0, 0, 0, 0xe169c58d_6627e8d5, 0x9b00dbd8_bc57ac4c},
			{math.MaxUint64, math.MaxUint64, math.MaxUint64, 0x41c83b0e_408f276d, 0x6d5451fd_a20bc7c6},
			{0x85a308d3_243f6a88, 0x03707344_13198a2e, 0x299f31d0_a4093822, 0x94fdcceb_d16cfe09, 0x24126ea1_5001e420},
		} {
			var keys RoundKeys
			keys.expand(known.key)
			for _, op := range []simd.Op{simd.UniformPair, simd.UniformPairByLane} {
				out := simd.Rows(2)
				m.Do(op, 1, simd.Operand{Data: out, Stride: simd.Lanes}, simd.Same(integers(known.mode)), simd.Same(integers(known.member)), simd.Same(keys[:]))
				for i, got := range out {
					if want := unitInterval([]uint64{known.first, known.second}[i/simd.Lanes]); got != want {
						t.Fatalf("%v gives %v at %d for the key %#x, not %v", op, got, i, known.key, want)
					}
				}
			}
		}
	})
}

func TestNoiseKernelsAreBoxMuller(t *testing.T) {
	const count = 512
	source, uniform := rand.New(rand.NewPCG(1, 2)), simd.Rows(2*count)
	for i := range uniform {
		uniform[i] = unitInterval(source.Uint64())
	}
	edges := []float64{unitInterval(0), unitInterval(math.MaxUint64), 0.125, 0.25, 0.375, 0.5, 0.75, math.Sqrt2 / 2}
	copy(uniform, edges)
	copy(uniform[3*simd.Lanes:], edges)
	onEveryBackend(t, func(t *testing.T, m *simd.Machine) {
		normal := append([]float64(nil), uniform...)
		m.Do(simd.NormalRadius, count, simd.Operand{Data: normal, Step: simd.Pair})
		m.Do(simd.NormalPair, count, simd.Operand{Data: normal, Step: simd.Pair}, simd.Same([]float64{1, 3}))
		for i := range count * simd.Lanes {
			at := i/simd.Lanes*simd.Pair + i%simd.Lanes
			radius := math.Sqrt(-2 * math.Log(uniform[at]))
			sin, cos := math.Sincos(2 * math.Pi * uniform[at+simd.Lanes])
			// Rounding the angle here alone costs up to 2π ulps.
			if miss := math.Hypot(normal[at]-radius*cos, normal[at+simd.Lanes]/3-radius*sin); !(miss <= 12*0x1p-53*radius) {
				t.Fatalf("(%v, %v) gives (%v, %v)", uniform[at], uniform[at+simd.Lanes], normal[at], normal[at+simd.Lanes]/3)
			}
		}
	})
}

func BenchmarkNoiseKernels(b *testing.B) {
	const count = 64
	var m simd.Machine
	kernel.Load(&m, kernel.Auto)
	var keys RoundKeys
	pairs, row := simd.Operand{Data: simd.Rows(2 * count), Step: simd.Pair}, simd.Same(integers(1))
	draw := func() { m.Do(simd.UniformPair, count, pairs, row, row, simd.Same(keys[:])) }
	b.Run("uniform", func(b *testing.B) {
		for b.Loop() {
			draw()
		}
	})
	b.Run("normal", func(b *testing.B) {
		sizes := simd.Same([]float64{1, 1})
		for b.Loop() {
			draw()
			m.Do(simd.NormalRadius, count, pairs)
			m.Do(simd.NormalPair, count, pairs, sizes)
		}
	})
}
