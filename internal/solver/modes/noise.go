package modes

import (
	"math"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/random"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// noiseTables give each entry its number in the generator, and the standard
// deviations of its cosine and its sine along the first axis.
type noiseTables struct{ numbers, sizes simd.Operand }

// White noise has the mean square 1/volume in each complex mode. A real basis
// function has the mean square 1/multiplicity, so its amplitude has multiplicity/volume.
func (s *Space) newNoiseTables() noiseTables {
	l, volume := s.Layout, 1.0
	for _, length := range s.Length {
		volume *= length
	}
	numbers, sizes := s.NewArray(), s.NewArray()
	for index := range l.Amplitudes() {
		offset := l.Offset(index)
		sizes[offset] = math.Sqrt(grid.OfAmplitude(index).Multiplicity() / volume)
		index[0] /= 2
		numbers[offset] = math.Float64frombits(random.Mode(index[:len(l.Modes)]))
	}
	// column picks one half of each entry from an array, as the diagonal kernels find it.
	column := func(array []float64, half int) []float64 {
		from, size := l.Operand(array), simd.Lanes/l.Width()
		column := simd.Rows(simd.RowsFor(l.Entries() * size))
		for entry := range l.Entries() {
			copy(column[entry*size:][:size], array[entry*from.Step+half*from.Stride:])
		}
		return column
	}
	return noiseTables{l.Table(column(numbers, 0)), l.Table(column(sizes, 0), column(sizes, 1))}
}

// DrawNoise sets an array to white noise. In float32 that is the float64 noise, rounded.
func (p *Processor) DrawNoise(to []float64, keys *random.RoundKeys) {
	if p.Machine.Precision == simd.Float64 {
		p.drawHalf(to, 0, keys)
		return
	}
	if p.secondDraws == nil {
		p.secondDraws = p.NewArray()
	}
	p.Machine.In(simd.Float64, func() {
		p.drawHalf(to, 0, keys)
		p.drawHalf(p.secondDraws, 1, keys)
	})
	p.Pack(to, to, p.secondDraws)
}

func (p *Processor) drawHalf(to []float64, half int, keys *random.RoundKeys) {
	members := simd.Rows(1) // their numbers, as integers
	p.Machine.Go(func() {
		for lane, member := range p.uniforms[half](naming.Member) {
			members[lane] = math.Float64frombits(uint64(member))
		}
	})
	tables, array := p.noiseTables(), p.Layout.Operand(to)
	ops := p.opsFor(&tables.numbers, &tables.sizes)
	p.Diagonal(ops.uniformPair, array, tables.numbers, simd.Same(members), simd.Same(keys[:]))
	p.Diagonal(simd.NormalRadius, array)
	p.Diagonal(ops.normalPair, array, tables.sizes)
}

// DampAndStir sets v = decay·v + strength·noise.
func (p *Processor) DampAndStir(v, noise []float64, decay, strength simd.Operand) {
	ops := p.opsFor(&decay, &strength)
	p.Diagonal(ops.dampAndStir, p.Layout.Operand(v), p.Layout.Operand(noise), decay, strength)
}
