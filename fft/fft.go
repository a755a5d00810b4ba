// Package fft computes discrete Fourier transforms of real sequences, of any
// length, in O(n log n) time, with SIMD where the CPU has it.
//
// [FFT] has the methods, scaling and conventions of the type of that name in
// gonum's dsp/fourier. [Batch] transforms many short sequences faster still.
//
// # Conventions
//
// The coefficients of a sequence x of length n are
//
//	X[k] = Σ x[j]·exp(−2πi·jk/n),  k = 0…n/2.
//
// Neither direction scales: the sequence of the coefficients of x is n·x. The
// imaginary part of X[0] is ignored on the way back, as is that of X[n/2] for even n.
//
// A result has the same bits on every CPU. Those of an FFT and of a Batch agree to rounding.
//
// # Concurrency
//
// An FFT or a Batch holds work space, so each serves one goroutine at a time.
// Separate values share nothing.
package fft

import (
	"fmt"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/packedfft"
	"github.com/qwave/qwave/internal/spectral/spreadfft"
	"github.com/qwave/qwave/kernel"
)

// MaxLen is the longest sequence that can be transformed.
const MaxLen = 1 << 27

// FFT transforms one real sequence at a time. Like gonum's, its methods panic on
// slices of the wrong length; [Batch] returns errors instead.
type FFT struct {
	n   int
	way way
}

// NewFFT returns a transform for sequences of length n. It panics unless 0 ≤ n ≤ [MaxLen].
func NewFFT(n int) *FFT {
	t := new(FFT)
	t.Reset(n)
	return t
}

// Len returns the length of the sequences.
func (t *FFT) Len() int { return t.n }

// Reset prepares the transform for sequences of length n. It panics unless 0 ≤ n ≤ [MaxLen].
func (t *FFT) Reset(n int) {
	if n == t.n {
		return
	}
	if n == 0 {
		*t = FFT{}
		return
	}
	if err := checkLen(n); err != nil {
		panic(err)
	}
	m := new(simd.Machine)
	kernel.Load(m, kernel.Auto)
	// A short or awkward sequence is faster in one lane of eight than spread over all.
	if n <= longestInLanes && packedfft.Cost(n) < spreadfft.Cost(n, n/2) {
		*t = FFT{n, newOneLane(m, n)}
	} else {
		*t = FFT{n, newAllLanes(m, n)}
	}
}

// A way does the transforms of one length. Neither direction cares about the imaginary parts of real modes.
type way interface {
	coefficients(dst []complex128, seq []float64)
	sequence(dst []float64, coeff []complex128)
}

// longestInLanes keeps eight lanes of a sequence within the second-level cache.
const longestInLanes = 2048

func checkLen(n int) error {
	if n < 1 || n > MaxLen {
		return fmt.Errorf("fft: the length must be from 1 to %d, not %d", MaxLen, n)
	}
	return nil
}

func mustHave(name string, got, want int) {
	if got != want {
		panic(checkSlice(name, got, want))
	}
}

func checkSlice(name string, got, want int) error {
	if got != want {
		return fmt.Errorf("fft: %s has length %d, not %d", name, got, want)
	}
	return nil
}

// Coefficients puts the Len()/2+1 coefficients of seq into dst, and returns it.
// If dst is nil, it is allocated; nothing else is.
func (t *FFT) Coefficients(dst []complex128, seq []float64) []complex128 {
	mustHave("seq", len(seq), t.n)
	if dst == nil {
		dst = make([]complex128, t.n/2+1)
	}
	mustHave("dst", len(dst), t.n/2+1)
	if t.n == 0 {
		dst[0] = 0
		return dst
	}
	t.way.coefficients(dst, seq)
	dst[0] = complex(real(dst[0]), 0)
	if t.n%2 == 0 {
		dst[t.n/2] = complex(real(dst[t.n/2]), 0)
	}
	return dst
}

// Sequence puts the sequence with the Len()/2+1 coefficients coeff into dst, and returns it.
// If dst is nil, it is allocated; nothing else is.
func (t *FFT) Sequence(dst []float64, coeff []complex128) []float64 {
	mustHave("coeff", len(coeff), t.n/2+1)
	if dst == nil {
		dst = make([]float64, t.n)
	}
	mustHave("dst", len(dst), t.n)
	if t.n > 0 {
		t.way.sequence(dst, coeff)
	}
	return dst
}

// Freq returns the frequency of coefficient i, in cycles per point. It panics unless 0 ≤ i < Len().
func (t *FFT) Freq(i int) float64 {
	if i < 0 || i >= t.n {
		panic(fmt.Errorf("fft: index %d is out of range for length %d", i, t.n))
	}
	return 1 / float64(t.n) * float64(i)
}
