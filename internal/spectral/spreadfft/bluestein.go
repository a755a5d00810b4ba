package spreadfft

import (
	"fmt"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/packedfft"
	"github.com/qwave/qwave/internal/spectral/roots"
	"github.com/qwave/qwave/kernel"
)

// bluestein serves lengths with no small factor. With the chirp c_j = exp(−πi·j²/n),
// X_k = c_k·Σ_j (x_j·c_j)·conj(c_{k−j}), a convolution that can be padded to a good length.
type bluestein struct {
	n, modes, length int
	inner            *interleaved
	chirp            simd.Operand
	// The spectra of the real and the imaginary part of the filter, and of its transpose.
	forwardFilter, inverseFilter []float64
}

func newBluestein(n, modes int) *bluestein {
	length := Cheapest(n + modes)
	b := &bluestein{n: n, modes: modes, length: length, inner: newInterleaved(length, length/2, simd.Lanes)}
	b.chirp = simd.Operand{Data: simd.Rows(2 * simd.RowsFor(n)), Step: simd.Pair}
	unit, re, im := roots.New(2*n), simd.Rows(ValueRows(length)), simd.Rows(ValueRows(length))
	for j := range n {
		cos, sin := unit.At(int(int64(j) * int64(j) % int64(2*n)))
		pair := b.chirp.From(j / simd.Lanes).Data[j%simd.Lanes:]
		pair[0], pair[simd.Lanes] = cos, sin
		re[(length-j)%length], im[(length-j)%length] = cos, -sin
		if j <= modes {
			re[j], im[j] = cos, -sin
		}
	}
	b.setFilters(re, im)
	return b
}

func (b *bluestein) filterRows() int { return simd.RowsFor(b.length/2 + 1) }

func (b *bluestein) setFilters(re, im []float64) {
	var m simd.Machine
	kernel.Load(&m, kernel.Auto)
	line, scratch := simd.Rows(LineRows(b.length/2)), simd.Rows(b.inner.ScratchRows(1))
	b.forwardFilter, b.inverseFilter = simd.Rows(4*b.filterRows()), simd.Rows(4*b.filterRows())
	for part, values := range [][]float64{re, im} {
		b.inner.Forward(&m, line, values, scratch)
		for k := range b.length/2 + 1 {
			divisor := float64(b.length) / 2
			if 2*k%b.length == 0 {
				divisor = float64(b.length)
			}
			at := k/simd.Lanes*2*simd.Pair + part*simd.Pair + k%simd.Lanes
			x, y := line[k]/divisor, line[PartLen(b.length/2)+k]/divisor
			b.forwardFilter[at], b.forwardFilter[at+simd.Lanes] = x, y
			b.inverseFilter[at], b.inverseFilter[at+simd.Lanes] = x, -y
		}
	}
}

func (b *bluestein) String() string { return fmt.Sprintf("%d(%v)", b.n, b.inner) }

func (b *bluestein) ScratchRows(fields int) int {
	return fields*ValueRows(b.n) + 1 + 2*ValueRows(b.length) + 2*LineRows(b.length/2) + b.inner.ScratchRows(1)
}

func (b *bluestein) Forward(m *simd.Machine, line, values, scratch []float64) {
	zeros := simd.Same(carve(&scratch, 1))
	m.Do(simd.Zero, 1, zeros)
	b.transform(m, [2]simd.Operand{simd.Each(line), simd.Each(line[PartLen(b.modes):])}, b.modes+1,
		[2]simd.Operand{simd.Each(values), zeros}, b.n, b.forwardFilter, scratch)
	// Mode 0 has no sine, and a saved state drops what rounding leaves there. The numbers before it are spare.
	m.Do(simd.Zero, 1, simd.Same(line[PartLen(b.modes)-simd.Lanes+1:]))
}

// Inverse exchanges real and imaginary parts, which conjugates the chirp.
func (b *bluestein) Inverse(m *simd.Machine, values, line, scratch []float64) {
	unwanted := simd.Same(carve(&scratch, 1))
	b.transform(m, [2]simd.Operand{unwanted, simd.Each(values)}, b.n,
		[2]simd.Operand{simd.Each(line[PartLen(b.modes):]), simd.Each(line)}, b.modes+1, b.inverseFilter, scratch)
}

func (b *bluestein) transform(m *simd.Machine, out [2]simd.Operand, outLen int, in [2]simd.Operand, inLen int, filter, scratch []float64) {
	var work, spectra [2]simd.Operand
	for part := range work {
		work[part] = simd.Each(carve(&scratch, ValueRows(b.length)))
		spectra[part] = simd.Each(carve(&scratch, LineRows(b.length/2)))
		spectra[part].Stride = PartLen(b.length / 2)
	}
	rows := simd.RowsFor(inLen)
	m.Do(simd.Twist, rows, work[0], work[1], in[0], in[1], m.Table(b.chirp))
	for part := range work {
		m.Do(simd.Zero, b.length/simd.Lanes-rows, work[part].From(rows))
		// The last row is only partly written, and its product is never read.
		m.Do(simd.Zero, 2, simd.Operand{Data: spectra[part].From(b.filterRows() - 1).Data, Step: spectra[part].Stride})
		b.inner.Forward(m, spectra[part].Data, work[part].Data, scratch)
	}
	m.Do(simd.Convolve, b.filterRows(), spectra[0], spectra[1], m.Table(simd.Operand{Data: filter, Step: 2 * simd.Pair}))
	for part := range work {
		b.inner.Inverse(m, work[part].Data, spectra[part].Data, scratch)
	}
	m.Do(simd.Twist, simd.RowsFor(outLen), out[0], out[1], work[0], work[1], m.Table(b.chirp))
}

// RoundTrip gives each worker whole fields.
func (b *bluestein) RoundTrip(m *simd.Machine, sinks, sources [][]float64, workers packedfft.Workers) {
	fields := make([][]float64, max(len(sinks), len(sources)))
	for f := range fields {
		fields[f] = workers.Carve(ValueRows(b.n))
	}
	workers.Share(len(sources), func(worker, first, end int) {
		for f := first; f < end; f++ {
			b.Inverse(m, fields[f], sources[f], workers.Scratch[worker])
		}
	})
	workers.Visit(0).Visit(0, simd.RowsFor(b.n), fields)
	for f, sink := range sinks {
		m.Do(simd.Zero, 1, simd.Same(fields[f][b.n:]))
		b.Forward(m, sink, fields[f], workers.Scratch[0])
	}
}

func (*bluestein) Exact() bool { return false }
