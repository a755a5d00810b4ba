package fft

import (
	"fmt"
	"unsafe"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/packedfft"
	"github.com/qwave/qwave/kernel"
)

// Batch transforms many real sequences of one length, which lie one after
// another in a slice. No sequence affects any bit of another's result.
type Batch struct {
	n    int
	long *FFT // for sequences that are better done one at a time

	machine          simd.Machine
	values, line     []float64
	forward, inverse *simd.Tape
}

// fasterAlone is the length from which a sequence that fills the lanes by itself gains nothing from company.
const fasterAlone = 512

// NewBatch returns a transform for sequences of length n, from 1 to [MaxLen].
func NewBatch(n int) (*Batch, error) {
	if err := checkLen(n); err != nil {
		return nil, err
	}
	if n >= fasterAlone && n%simd.Lanes == 0 || n > 16*longestInLanes {
		return &Batch{n: n, long: NewFFT(n)}, nil
	}
	b := &Batch{n: n, values: simd.Rows(n), line: simd.Rows(packedfft.LineRows(n / 2))}
	m, plan := &b.machine, packedfft.New(n, n/2)
	kernel.Load(m, kernel.Auto)
	scratch := simd.Rows(plan.ScratchRows(1))
	realEnds := func() {
		m.Do(simd.Zero, 2-n%2, simd.Operand{Data: b.line[simd.Lanes:], Step: n / 2 * simd.Pair})
	}
	b.forward = m.Record(func() {
		plan.Forward(m, b.line, b.values, simd.Lanes, scratch)
		realEnds()
	})
	b.inverse = m.Record(func() {
		mirrored := simd.Operand{Data: b.line[simd.Pair:], Step: simd.Pair, Stride: simd.Lanes}
		m.Do(simd.Scale, (n-1)/2, mirrored, mirrored, simd.Same([]float64{2}))
		realEnds()
		plan.Inverse(m, b.values, simd.Lanes, b.line, scratch)
	})
	return b, nil
}

// Len returns the length of each sequence.
func (b *Batch) Len() int { return b.n }

// count returns how many pieces of a size a slice holds.
func (b *Batch) count(name string, length, size int) (int, error) {
	if b.n == 0 {
		return 0, fmt.Errorf("fft: a Batch must come from NewBatch")
	}
	if length%size != 0 {
		return 0, fmt.Errorf("fft: %s has length %d, which is no multiple of %d", name, length, size)
	}
	return length / size, nil
}

// Coefficients puts the Len()/2+1 coefficients of each sequence in seqs into dst,
// and returns it. If dst is nil, it is allocated; nothing else is.
func (b *Batch) Coefficients(dst []complex128, seqs []float64) ([]complex128, error) {
	modes := b.n/2 + 1
	count, err := b.count("seqs", len(seqs), b.n)
	if err != nil {
		return nil, err
	}
	if dst == nil {
		dst = make([]complex128, count*modes)
	}
	if err := checkSlice("dst", len(dst), count*modes); err != nil {
		return nil, err
	}
	if b.long != nil {
		for i := range count {
			b.long.Coefficients(dst[i*modes:][:modes], seqs[i*b.n:][:b.n])
		}
		return dst, nil
	}
	b.inLanes(b.forward, count, side{parts(dst), b.line, 2 * modes}, side{seqs, b.values, b.n})
	return dst, nil
}

// Sequences puts the sequence of each Len()/2+1 coefficients in coeffs into dst,
// and returns it. If dst is nil, it is allocated; nothing else is.
func (b *Batch) Sequences(dst []float64, coeffs []complex128) ([]float64, error) {
	modes := b.n/2 + 1
	count, err := b.count("coeffs", len(coeffs), modes)
	if err != nil {
		return nil, err
	}
	if dst == nil {
		dst = make([]float64, count*b.n)
	}
	if err := checkSlice("dst", len(dst), count*b.n); err != nil {
		return nil, err
	}
	if b.long != nil {
		for i := range count {
			b.long.Sequence(dst[i*b.n:][:b.n], coeffs[i*modes:][:modes])
		}
		return dst, nil
	}
	b.inLanes(b.inverse, count, side{dst, b.values, b.n}, side{parts(coeffs), b.line, 2 * modes})
	return dst, nil
}

// parts views complex numbers as their real and imaginary parts in turn.
func parts(z []complex128) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(z))), 2*len(z))
}

// A side is the caller's input or output, and the rows that hold eight of its pieces.
type side struct {
	data, rows []float64
	size       int
}

func (b *Batch) inLanes(tape *simd.Tape, count int, out, in side) {
	for first := 0; first < count; first += simd.Lanes {
		lanes := min(simd.Lanes, count-first)
		b.transpose(in, first, lanes, true)
		tape.Play()
		b.transpose(out, first, lanes, false)
	}
}

// transpose copies some pieces into the lanes of the rows, or back.
func (b *Batch) transpose(s side, first, lanes int, intoRows bool) {
	data, done := s.data[first*s.size:], 0
	if lanes == simd.Lanes {
		to := simd.Operand{Data: data, Step: simd.Lanes, Stride: s.size}
		from := simd.Operand{Data: s.rows, Step: simd.Lanes * simd.Lanes, Stride: simd.Lanes}
		if intoRows {
			to, from = from, to
		}
		b.machine.Do(simd.Transpose, s.size/simd.Lanes, to, from)
		done = s.size / simd.Lanes * simd.Lanes
	} else if intoRows {
		clear(s.rows) // old values would grow with each call
	}
	for i := done; i < s.size; i++ {
		row := s.rows[i*simd.Lanes:][:lanes]
		for lane := range row {
			if intoRows {
				row[lane] = data[lane*s.size+i]
			} else {
				data[lane*s.size+i] = row[lane]
			}
		}
	}
}
