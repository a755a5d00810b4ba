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
	prime             int
	inner             *Plan // of p−1 points, or of at least 2p−3 with zero padding
	logarithm         simd.Index
	outer             *codeletPass // of the inner plan
	convolveOp        simd.Op
	plain, transposed raderFilter
	signs             simd.Operand // of the imaginary parts, which are negative where a mode is the mirror image
	modes             simd.Index
}

// A raderFilter multiplies the modes of the inner transform, between its outermost pass and the inverse of that.
type raderFilter struct {
	factors simd.Operand // complex, by columns
	// Column 0 has 2×2 matrices instead. The first also handles x₀ and X₀, which travel in the unused imaginary part of mode 0.
	first []float64
}

func newRader(prime int, inner *Plan) *rader {
	r := &rader{prime: prime, inner: inner, outer: inner.pass.(*codeletPass), signs: simd.Operand{Step: 1}}
	r.convolveOp, _ = simd.Find(fmt.Sprint("convolvePass", inner.radix))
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
	r.setFilters(powers)
	return r
}

func (r *rader) setFilters(powers []int) {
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
	factor := func(mode int) (re, im float64) {
		divisor := float64(n) / 2
		if 2*mode%n == 0 {
			divisor = float64(n)
		}
		return line[mode*simd.Pair] / divisor, line[mode*simd.Pair+simd.Lanes] / divisor
	}
	var first matrices
	first.add(line[0]/float64(n), 0.5, 1, 1)
	for mode := r.inner.part.n; mode <= n/2; mode += r.inner.part.n {
		re, im := factor(mode)
		first.add(re, -im, im, re)
	}
	r.plain = raderFilter{r.outer.byColumns(2, func(z []float64, mode int) { z[0], z[1] = factor(mode) }), first.plain}
	r.transposed = raderFilter{r.outer.byColumns(2, func(z []float64, mode int) {
		re, im := factor(mode)
		z[0], z[1] = re, -im
	}), first.transposed}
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
		r.convolve(m, simd.Each(work), out, from, x, r.plain, scratch)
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
			r.convolve(m, to, x, simd.Each(work), in, r.transposed, scratch)
			return
		}
		r.convolve(m, simd.Each(work), x, simd.Each(work), in, r.transposed, scratch)
		m.Do(simd.MoveGather, r.prime-1, to, simd.Operand{Data: work, Index: r.logarithm})
	})
}

// convolve filters the cycle, and the single row that stands outside it.
func (r *rader) convolve(m *simd.Machine, to simd.Operand, toSingle []float64, from simd.Operand, fromSingle []float64, filter raderFilter, scratch []float64) {
	inner, outer, firstColumn := r.inner, r.outer, span{0, 1}
	work, line, rest := r.carve(scratch)
	m.Do(simd.Zero, inner.n-(r.prime-1), simd.Each(work).From(r.prime-1))
	parts, values, _ := inner.carve(nil, simd.Operand{Data: from.Data, Stride: from.Step}, rest)
	inner.part.forward(m, inner.radix, parts, values, rest[inner.partsRoom():])

	pairs := simd.Operand{Data: line, Step: inner.part.n * simd.Pair, Stride: simd.Lanes}
	single := simd.Same(line[simd.Lanes:])
	inner.ZeroBeyond(m, line)
	outer.forward(m, firstColumn, line, parts.Data, nil)
	m.Do(simd.Move, 1, single, simd.Same(fromSingle))
	m.Do(simd.Mix, inner.radix/2+1, pairs, pairs, eachMatrix(m, filter.first))
	m.Do(simd.Move, 1, simd.Same(toSingle), single)
	outer.inverse(m, firstColumn, line, parts.Data, nil)
	outer.eachRun(span{1, inner.columns().end}, func(first, count int) {
		m.Do(r.convolveOp, count, outer.parts(parts.Data).From(first), m.Table(outer.table).From(first), m.Table(filter.factors).From(first))
	})

	inner.clearGaps(m, parts.Data)
	_, values, rest = inner.carve(nil, simd.Operand{Data: to.Data, Stride: to.Step}, rest)
	inner.part.inverse(m, inner.radix, parts, nil, values, rest)
}
