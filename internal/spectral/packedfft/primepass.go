package packedfft

import (
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/roots"
)

// primePass serves a prime radix that has no codelet. It transforms the real and
// the imaginary parts of a column apart, into A and B, and forms A ± iB.
type primePass struct {
	columns
	leaf          leaf
	read, written simd.Index
	twiddles      matrices
}

// matrices is a list of 2×2 matrices for the Mix kernels, and the list of their transposes.
type matrices struct{ plain, transposed []float64 }

func (x *matrices) add(a, b, c, d float64) {
	x.plain, x.transposed = append(x.plain, a, b, c, d), append(x.transposed, a, c, b, d)
}

func eachMatrix(m *simd.Machine, list []float64) simd.Operand {
	return m.Table(simd.Operand{Data: list, Step: 4})
}

// The real parts of A ± iB come from Re A and Im B, the imaginary ones from Im A and Re B.
var recombine = [2]matrices{
	{[]float64{1, -1, 1, 1}, []float64{1, 1, -1, 1}},
	{[]float64{1, 1, 1, -1}, []float64{1, 1, 1, -1}},
}

func newPrimePass(l leaf, c columns) *primePass {
	p := &primePass{columns: c, leaf: l}
	outputs := []int{0, none}
	for k := 1; k < p.half(); k++ {
		outputs = append(outputs, k, c.radix-k)
	}
	p.read, p.written = c.indices(outputs)
	unit := roots.New(c.n)
	for _, column := range c.order {
		for j := range c.radix {
			re, im := unit.At(j * int(column))
			p.twiddles.add(re, -im, im, re)
		}
	}
	return p
}

func (p *primePass) half() int { return p.radix/2 + 1 }

func (p *primePass) scratchRows() int { return 4*p.half() + p.leaf.scratchRows() }

// views gives a column as complex rows and as two real sequences, then A and B, then the free scratch.
func (p *primePass) views(column int, parts, scratch []float64) (pairs, sequences, spectra simd.Operand, rest []float64) {
	data, size := parts[column*simd.Pair:], p.half()*simd.Pair
	return simd.Operand{Data: data, Step: p.partLen, Stride: simd.Lanes},
		simd.Operand{Data: data, Step: simd.Lanes, Stride: p.partLen},
		simd.Operand{Data: scratch[:2*size], Step: size}, scratch[2*size:]
}

// crossed pairs one component of A with the other of B.
func crossed(spectra simd.Operand, component int) simd.Operand {
	return simd.Operand{Data: spectra.Data[component*simd.Lanes:], Step: simd.Pair,
		Stride: spectra.Step + (1-2*component)*simd.Lanes}
}

func (p *primePass) outputs(line []float64, index simd.Index, column, component int) simd.Operand {
	return simd.Operand{Data: line[component*simd.Lanes:], Index: index.From(2 * p.half() * column)}
}

func (p *primePass) forward(m *simd.Machine, s span, line, parts, scratch []float64) {
	m.Repeat(s.end-s.first, func(i int) {
		column := s.first + i
		pairs, sequences, spectra, rest := p.views(column, parts, scratch)
		m.Do(simd.Mix, p.radix, pairs, pairs, eachMatrix(m, p.twiddles.plain).From(column*p.radix))
		p.leaf.forward(m, 2, spectra, sequences, inOrder, rest)
		for c, matrix := range recombine {
			m.Do(simd.MixScatter, p.half(), p.outputs(line, p.written, column, c), crossed(spectra, c), m.Table(simd.Same(matrix.plain)))
		}
	})
}

func (p *primePass) inverse(m *simd.Machine, s span, line, parts, scratch []float64) {
	m.Repeat(s.end-s.first, func(i int) {
		column := s.first + i
		pairs, sequences, spectra, rest := p.views(column, parts, scratch)
		for c, matrix := range recombine {
			m.Do(simd.MixGather, p.half(), crossed(spectra, c), p.outputs(line, p.read, column, c), m.Table(simd.Same(matrix.transposed)))
		}
		p.leaf.inverse(m, 2, spectra, sequences, inOrder, rest)
		m.Do(simd.Mix, p.radix, pairs, pairs, eachMatrix(m, p.twiddles.transposed).From(column*p.radix))
	})
}
