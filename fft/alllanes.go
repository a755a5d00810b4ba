package fft

import (
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/spreadfft"
)

// allLanes spreads the sequence over the lanes. Its kernels work on the caller's slices where they can.
type allLanes struct {
	values, re, im          []float64
	zipped                  int // the modes that a kernel converts, where the backend has one
	forward, unzip, inverse *simd.Tape
	pairsOut, pairsIn       *simd.Window
	valuesIn, valuesOut     *simd.Window // nil if the transform needs room beyond the points
}

func newAllLanes(m *simd.Machine, n int) *allLanes {
	plan, line := spreadfft.New(n, n/2), simd.Rows(spreadfft.LineRows(n/2))
	scratch, partLen := simd.Rows(plan.ScratchRows(1)), spreadfft.PartLen(n/2)
	t := &allLanes{values: simd.Rows(spreadfft.ValueRows(n)), re: line[:partLen], im: line[partLen:]}
	if m.Has(simd.Zip) {
		t.zipped = (n/2 + 1) / simd.Lanes * simd.Lanes
	}
	pairs := simd.Operand{Data: make([]float64, 2*t.zipped), Step: simd.Pair}
	parts := simd.Operand{Data: line, Step: simd.Lanes, Stride: partLen}
	if plan.Exact() {
		t.values = t.values[:n]
	}
	t.forward = m.Record(func() {
		plan.Forward(m, line, t.values, scratch)
		m.Do(simd.Zip, t.zipped/simd.Lanes, pairs, parts)
	})
	t.unzip = m.Record(func() { m.Do(simd.UnzipDoubled, t.zipped/simd.Lanes, pairs, parts) })
	t.inverse = m.Record(func() { plan.Inverse(m, t.values, line, scratch) })
	if t.zipped > 0 {
		t.pairsOut, t.pairsIn = t.forward.Window(pairs.Data), t.unzip.Window(pairs.Data)
	}
	if plan.Exact() {
		t.valuesIn, t.valuesOut = t.forward.Window(t.values), t.inverse.Window(t.values)
	}
	return t
}

// playOn plays a tape with data in a window, which may be nil.
func playOn(tape *simd.Tape, window *simd.Window, data []float64) {
	if window == nil {
		tape.Play()
		return
	}
	window.Open(data)
	tape.Play()
	window.Close()
}

func (t *allLanes) coefficients(dst []complex128, seq []float64) {
	if t.valuesIn != nil {
		t.valuesIn.Open(seq)
		playOn(t.forward, t.pairsOut, parts(dst))
		t.valuesIn.Close()
	} else {
		copy(t.values, seq)
		playOn(t.forward, t.pairsOut, parts(dst))
	}
	re, im := t.re[:len(dst)], t.im[:len(dst)]
	for k := t.zipped; k < len(dst); k++ {
		dst[k] = complex(re[k], im[k])
	}
}

func (t *allLanes) sequence(dst []float64, coeff []complex128) {
	playOn(t.unzip, t.pairsIn, parts(coeff))
	clear(t.re[len(coeff):])
	clear(t.im[len(coeff):])
	re, im := t.re[:len(coeff)], t.im[:len(coeff)]
	for k := t.zipped; k < len(coeff); k++ {
		re[k], im[k] = 2*real(coeff[k]), 2*imag(coeff[k])
	}
	re[0], im[0] = real(coeff[0]), 0
	if last := len(dst) / 2; len(dst)%2 == 0 {
		re[last], im[last] = real(coeff[last]), 0
	}
	if playOn(t.inverse, t.valuesOut, dst); t.valuesOut == nil {
		clear(t.values[copy(dst, t.values):]) // as the forward transform needs them
	}
}
