package fft

import (
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/packedfft"
)

// oneLane puts the sequence in the first lane of a packed transform.
type oneLane struct {
	values, line     []float64
	forward, inverse *simd.Tape
}

func newOneLane(m *simd.Machine, n int) *oneLane {
	plan := packedfft.New(n, n/2)
	t, scratch := &oneLane{values: simd.Rows(n), line: simd.Rows(packedfft.LineRows(n / 2))}, simd.Rows(plan.ScratchRows(1))
	t.forward = m.Record(func() { plan.Forward(m, t.line, t.values, simd.Lanes, scratch) })
	t.inverse = m.Record(func() { plan.Inverse(m, t.values, simd.Lanes, t.line, scratch) })
	return t
}

func (t *oneLane) mode(k int) *[simd.Pair]float64 { return (*[simd.Pair]float64)(t.line[k*simd.Pair:]) }

func (t *oneLane) coefficients(dst []complex128, seq []float64) {
	for j, x := range seq {
		t.values[j*simd.Lanes] = x
	}
	t.forward.Play()
	for k := range dst {
		pair := t.mode(k)
		dst[k] = complex(pair[0], pair[simd.Lanes])
	}
}

func (t *oneLane) sequence(dst []float64, coeff []complex128) {
	for k, z := range coeff {
		pair := t.mode(k)
		if pair[0], pair[simd.Lanes] = 2*real(z), 2*imag(z); k == 0 || 2*k == len(dst) {
			pair[0], pair[simd.Lanes] = real(z), 0
		}
	}
	t.inverse.Play()
	for j := range dst {
		dst[j] = t.values[j*simd.Lanes]
	}
}
