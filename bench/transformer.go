package bench

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/fft"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/packedfft"
	"github.com/qwave/qwave/internal/testing/exactdft"
	"github.com/qwave/qwave/kernel"
)

// signals is a batch of random sequences, with exact coefficients of the first.
type signals struct {
	n      int
	values []float64 // simd.Lanes sequences, one after another
	exact  map[int]complex128
}

func newSignals(n int) signals {
	s := signals{n, make([]float64, simd.Lanes*n), map[int]complex128{}}
	random := rand.New(rand.NewPCG(1, uint64(n)))
	for i := range s.values {
		s.values[i] = random.NormFloat64()
	}
	// The exact sum takes time n², so a long transform is sampled.
	const longestInFull, samples = 5000, 64
	if n <= longestInFull {
		for k, z := range exactdft.Forward(s.first()) {
			s.exact[k] = z
		}
		return s
	}
	for range samples {
		k := random.IntN(n/2 + 1)
		s.exact[k] = exactdft.At(s.first(), k)
	}
	return s
}

func (s signals) first() []float64 { return s.values[:s.n] }

// check returns the relative L² error of the first sequence's coefficients.
func (s signals) check(t transformer, coefficients []complex128) (float64, error) {
	var miss, size float64
	for k := range s.n/2 + 1 {
		if exact, known := s.exact[k]; known {
			d := coefficients[k] - exact
			miss += real(d)*real(d) + imag(d)*imag(d)
			size += real(exact)*real(exact) + imag(exact)*imag(exact)
		}
	}
	// An FFT's error grows like ε·√(log n), but gonum's like ε·n², since it finds
	// the twiddles of a prime factor by nested recurrences.
	limit := 16 * 0x1p-53
	if t.name == measure.Gonum {
		limit *= float64(s.n) * float64(s.n)
	}
	relative := math.Sqrt(miss / size)
	if !(relative <= limit) {
		return 0, fmt.Errorf("wrong result: the %s form on %s has the relative error %.2g", t.form, t.name, relative)
	}
	return relative, nil
}

// transformer is one implementation of the forward transform, bound to its signals.
type transformer struct {
	name      measure.Implementation
	form      measure.Form
	sequences int    // per call
	call      func() // nil for FFTW, which runs in a process of its own
	first     func() []complex128
}

func tileTransformer(s signals, backend kernel.Backend) transformer {
	plan := packedfft.New(s.n, s.n/2)
	values, line, scratch := simd.Rows(s.n), simd.Rows(packedfft.LineRows(s.n/2)), simd.Rows(plan.ScratchRows(1))
	for i, x := range s.values {
		values[i%s.n*simd.Lanes+i/s.n] = x
	}
	var m simd.Machine
	kernel.Load(&m, backend)
	tape := m.Record(func() { plan.Forward(&m, line, values, simd.Lanes, scratch) })
	return transformer{measure.Implementation(backend), measure.Tile, simd.Lanes, tape.Play, func() []complex128 {
		first := make([]complex128, s.n/2+1)
		for k := range first {
			first[k] = complex(line[k*simd.Pair], line[k*simd.Pair+simd.Lanes])
		}
		return first
	}}
}

// singleTransformer serves our FFT and gonum's, which have the same method.
func singleTransformer(s signals, name measure.Implementation, forward func([]complex128, []float64) []complex128) transformer {
	coefficients := make([]complex128, s.n/2+1)
	return transformer{name, measure.Single, 1,
		func() { forward(coefficients, s.first()) }, func() []complex128 { return coefficients }}
}

func batchTransformer(s signals, name measure.Implementation) (transformer, error) {
	plan, err := fft.NewBatch(s.n)
	if err != nil {
		return transformer{}, err
	}
	// Errors depend on the sizes alone, so only this first call can meet one.
	coefficients, err := plan.Coefficients(nil, s.values)
	return transformer{name, measure.Batch, simd.Lanes,
		func() { _, _ = plan.Coefficients(coefficients, s.values) }, func() []complex128 { return coefficients }}, err
}
