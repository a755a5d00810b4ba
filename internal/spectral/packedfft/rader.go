package packedfft

import (
	"fmt"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/roots"
	"github.com/qwave/qwave/kernel"
)

// rader is the leaf for a large prime p. The powers of a generator g are all of
// 1…p−1, so with j = g^e, k = g^−q and w = exp(−2πi/p),
//
//	X[k] = x₀ + Σ_e x[g^e]·w^(g^(e−q)),
//
// a cyclic convolution of length p−1. Half a cycle multiplies by g^((p−1)/2) = −1,
// which keeps the real part of w^j and negates the imaginary one. So one real
// convolution y, with (Re w^j + Im w^j)/2, holds both: the sum of y's two halves is
// the real part of X, and their difference the imaginary part.
type rader struct {
	prime     int
	inner     *Plan // of p−1 points, or of at least 2p−3 with zero padding
	logarithm simd.Index
	// The filter's first matrix also handles x₀ and X₀, which travel in the unused imaginary part of mode 0.
	filter matrices
	signs  simd.Operand // of the imaginary parts, which are negative where a mode is the mirror image
	modes  simd.Index
}

func newRader(prime int, inner *Plan) *rader {
	r := &rader{prime: prime, inner: inner, signs: simd.Operand{Step: 1}}
	powers, cycle := generatorPowers(prime), prime-1
	logarithm, modes := make([]int, cycle), make([]int, 0, cycle/2)
	for e, j := range powers {
		logarithm[j-1] = e * simd.Lanes
	}
	for q := range cycle / 2 {
		mode, sign := powers[(cycle-q)%cycle], 1.0
		if mode > prime/2 {
			mode, sign = prime-mode, -1
		}
		modes = append(modes, mode*simd.Pair)
		r.signs.Data = append(r.signs.Data, sign)
	}
	r.logarithm, r.modes = simd.NewIndex(logarithm), simd.NewIndex(modes)
	r.setFilter(powers)
	return r
}

func (r *rader) setFilter(powers []int) {
	n, cycle, unit := r.inner.n, len(powers), roots.New(r.prime)
	values, line, scratch := r.carve(simd.Rows(r.scratchRows()))
	for lag := 1 - cycle; lag < cycle; lag++ {
		re, im := unit.At(powers[(cycle-lag)%cycle])
		values[(lag+n)%n*simd.Lanes] = (re + im) / 2
	}
	var m simd.Machine
	kernel.Load(&m, kernel.Auto)
	r.inner.Forward(&m, line, values, simd.Lanes, scratch)
	if n == cycle {
		line[0] = -0.5 // the roots sum to −1; rounding here would shift every mode alike
	}
	r.filter.add(line[0]/float64(n), 0.5, 1, 1)
	for k := 1; k <= n/2; k++ {
		divisor := float64(n) / 2
		if 2*k == n {
			divisor = float64(n)
		}
		re, im := line[k*simd.Pair]/divisor, line[k*simd.Pair+simd.Lanes]/divisor
		r.filter.add(re, -im, im, re)
	}
}

// generatorPowers lists the powers of the least generator modulo a prime.
func generatorPowers(prime int) []int {
	powers := make([]int, 0, prime-1)
	for g := 2; len(powers) < prime-1; g++ {
		powers = append(powers[:0], 1)
		for p := g; p != 1; p = p * g % prime {
			powers = append(powers, p)
		}
	}
	return powers
}

func (r *rader) String() string { return fmt.Sprintf("%d(%v)", r.prime, r.inner) }

func (r *rader) scratchRows() int { return r.inner.n + LineRows(r.inner.n/2) + r.inner.ScratchRows(1) }

func (r *rader) carve(scratch []float64) (values, line, rest []float64) {
	a := r.inner.n * simd.Lanes
	b := a + LineRows(r.inner.n/2)*simd.Lanes
	return scratch[:a], scratch[a:b], scratch[b:]
}

// direct reports whether the points other than x₀ can be convolved where they lie.
func (r *rader) direct(order ordering) bool { return order == anyOrder && r.inner.n == r.prime-1 }

func (r *rader) halves(work []float64) simd.Operand {
	return simd.Operand{Data: work, Step: simd.Lanes, Stride: r.prime / 2 * simd.Lanes}
}

func (r *rader) forward(m *simd.Machine, count int, modes, values simd.Operand, order ordering, scratch []float64) {
	m.Repeat(count, func(i int) {
		work, _, _ := r.carve(scratch)
		out, x := modes.From(i).Data, values.From(i).Data
		from := simd.Operand{Data: x[values.Stride:], Step: values.Stride}
		if !r.direct(order) {
			m.Do(simd.MoveScatter, r.prime-1, simd.Operand{Data: work, Index: r.logarithm}, from)
			from = simd.Each(work)
		}
		r.convolve(m, simd.Each(work), out, from, x, r.filter.plain, scratch)
		m.Do(simd.Zero, 1, simd.Same(out[simd.Lanes:]))
		m.Do(simd.FromHalves, r.prime/2, simd.Operand{Data: out, Index: r.modes}, r.halves(work), m.Table(r.signs))
	})
}

func (r *rader) inverse(m *simd.Machine, count int, modes, values simd.Operand, order ordering, scratch []float64) {
	m.Repeat(count, func(i int) {
		work, _, _ := r.carve(scratch)
		in, x := modes.From(i).Data, values.From(i).Data
		m.Do(simd.ToHalves, r.prime/2, simd.Operand{Data: in, Index: r.modes}, r.halves(work), m.Table(r.signs))
		to := simd.Operand{Data: x[values.Stride:], Step: values.Stride}
		if r.direct(order) {
			r.convolve(m, to, x, simd.Each(work), in, r.filter.transposed, scratch)
			return
		}
		r.convolve(m, simd.Each(work), x, simd.Each(work), in, r.filter.transposed, scratch)
		m.Do(simd.MoveGather, r.prime-1, to, simd.Operand{Data: work, Index: r.logarithm})
	})
}

// convolve filters the cycle, and the single row that stands outside it.
func (r *rader) convolve(m *simd.Machine, to simd.Operand, toSingle []float64, from simd.Operand, fromSingle, filter, scratch []float64) {
	work, line, rest := r.carve(scratch)
	pairs, single := simd.Operand{Data: line, Step: simd.Pair, Stride: simd.Lanes}, simd.Same(line[simd.Lanes:])
	modes := r.inner.n/2 + 1
	m.Do(simd.Zero, r.inner.n-(r.prime-1), simd.Each(work).From(r.prime-1))
	r.inner.ZeroBeyond(m, line)
	r.inner.Forward(m, line, from.Data, from.Step, rest)
	m.Do(simd.Move, 1, single, simd.Same(fromSingle))
	m.Do(simd.Mix, modes, pairs, pairs, eachMatrix(m, filter))
	m.Do(simd.Move, 1, simd.Same(toSingle), single)
	r.inner.Inverse(m, to.Data, to.Step, line, rest)
}
