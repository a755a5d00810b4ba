package observer

import (
	"iter"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// OutputShape is the least multiple of the output's points that loses no mode.
func OutputShape(r *problem.Resolved) []int {
	shape := r.Nodes()
	for axis, points := range r.Output.Points {
		shape[axis] = (shape[axis] + points - 1) / points * points
	}
	return shape
}

// values takes an array to the output's points, if out is wanted.
func (o *Observer) values(out, array []float64) {
	if out != nil {
		o.target, o.sources = out, append(o.sources[:0], grid.Source{Array: array, Derivative: grid.Plain})
		o.output.VisitPatches(o.processor.Workspace, nil, o.sources, o.visit.output)
	}
}

// copyOut stores a patch of the output grid, which may be finer than the output.
func (o *Observer) copyOut(out []float64, p *grid.Patch, values []float64) {
	shape, points := o.output.Shape, o.problem.Output.Points
	width, whole := o.processor.Layout.Width(), grid.Points(shape) == grid.Points(points)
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

// coefficients turns amplitudes into complex coefficients, if out is wanted.
func (o *Observer) coefficients(out, array []float64) {
	if out == nil {
		return
	}
	clear(out)
	o.toCoefficients.Add(out, array)
}

func coefficientRoutes(l grid.Layout) iter.Seq[modes.Route] {
	var terms [1 << grid.MaxAxes]grid.Term
	return func(yield func(modes.Route) bool) {
		to := 0
		for j := range grid.Coefficients(l.Modes) {
			for _, term := range l.Terms(terms[:0], j) {
				route := modes.Route{To: to, From: term.Offset, Weight: term.Sign / j.Multiplicity()}
				if term.Imaginary {
					route.To += l.Width()
				}
				if !yield(route) {
					return
				}
			}
			to += 2 * l.Width()
		}
	}
}
