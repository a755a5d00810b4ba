package solver

import (
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// copyOut stores a patch of the output grid, which may be finer than the output.
func (t *Tile) copyOut(out []float64, p *grid.Patch) {
	shape, points, values := t.observer.output.Shape, t.problem.Output.Points, p.Fields[0]
	width, whole := t.layout.Width(), grid.Points(shape) == grid.Points(points)
	if whole && width == simd.Lanes {
		copy(out[p.First*width:], values[:p.Rows*width])
		return
	}
	for row := range p.Rows {
		for lane := range p.Lanes {
			point, kept := p.Point(row, lane), true
			if !whole {
				point, kept = coarsen(point, shape, points)
			}
			if kept {
				out[point*width+lane%width] = values[row*simd.Lanes+lane]
			}
		}
	}
}

// coarsen renumbers a point for a grid whose sides divide those of its own.
func coarsen(point int, fine, coarse []int) (number int, onCoarse bool) {
	stride := 1
	for axis := len(fine) - 1; axis >= 0; axis-- {
		i, ratio := point%fine[axis], fine[axis]/coarse[axis]
		if i%ratio != 0 {
			return 0, false
		}
		number, stride, point = number+i/ratio*stride, stride*coarse[axis], point/fine[axis]
	}
	return number, true
}

// storedModes visits −K…K on each axis but the last, and 0…K on that, in C order.
func storedModes(modes []int, visit func(j grid.Mode)) {
	var low, high grid.Mode
	for axis, k := range modes {
		low[axis], high[axis] = -k, k
	}
	low[len(modes)-1] = 0
	for x := low[0]; x <= high[0]; x++ {
		for y := low[1]; y <= high[1]; y++ {
			for z := low[2]; z <= high[2]; z++ {
				visit(grid.Mode{x, y, z})
			}
		}
	}
}

// coefficients turns amplitudes into complex coefficients, if out is wanted.
func (t *Tile) coefficients(out, array []float64) {
	if out == nil {
		return
	}
	clear(out)
	width := t.layout.Width()
	var terms [1 << grid.MaxAxes]grid.Term
	storedModes(t.layout.Modes, func(j grid.Mode) {
		for _, term := range t.layout.Terms(terms[:0], j) {
			part, factor := out, term.Sign/j.Multiplicity()
			if term.Imaginary {
				part = out[width:]
			}
			for lane, amplitude := range array[term.Offset:][:width] {
				part[lane] += float64(factor * amplitude)
			}
		}
		out = out[2*width:]
	})
}

func (t *Tile) spectrum(u []float64) {
	o, width := &t.observer, t.layout.Width()
	if o.Spectrum == nil {
		return
	}
	clear(o.Spectrum)
	for index := range t.layout.Amplitudes() {
		j := grid.OfAmplitude(index)
		s := shell(j)
		sums, weight := o.Spectrum[s*width:][:width], 1/(j.Multiplicity()*o.shellSizes[s])
		for lane, amplitude := range u[t.layout.Offset(index):][:width] {
			sums[lane] += float64(weight * amplitude * amplitude)
		}
	}
}
