package modes

import "github.com/qwave/qwave/internal/simd"

// A float32 array holds two float64 ones of the same layout, its halves, side by side in each lane.

// Pack rounds two float64 arrays into one of float32, which may be either of them.
func (p *Processor) Pack(to, first, second []float64) {
	p.Machine.In(simd.Float64, func() { p.eachRow(simd.Pack, to, first, second) })
}

// Unpack is the inverse of Pack.
func (p *Processor) Unpack(first, second, from []float64) {
	p.Machine.In(simd.Float64, func() { p.eachRow(simd.Unpack, first, second, from) })
}

// Flush clears the amplitudes of a float32 array that are on their way to becoming subnormal.
func (p *Processor) Flush(array []float64) { p.eachRow(simd.Flush, array) }

// eachRow runs a kernel over whole arrays, on all workers if it is being recorded.
func (p *Processor) eachRow(op simd.Op, arrays ...[]float64) {
	p.Workspace.Share(p.Layout.Rows(), func(_, first, end int) {
		var share [simd.MaxOperands]simd.Operand
		for i, array := range arrays {
			share[i] = simd.Each(array).From(first)
		}
		p.Machine.Do(op, end-first, share[:len(arrays)]...)
	})
}
