package plots

import (
	"fmt"
	"slices"
	"strings"
)

// On fewer than 2K+1 points, a stored field says nothing of what lies between
// them, and its transform folds high modes onto low ones. Such a field is drawn
// as separate samples, and gives no spectrum.

func (s *source) tooFew(shape []int, axis int) bool { return shape[axis] <= 2*s.job.Space.Modes[axis] }

func (s *source) isCoarseGrid(shape []int) bool {
	for axis := range shape {
		if s.tooFew(shape, axis) {
			return true
		}
	}
	return false
}

// gridOf is the shape of a stored field or statistic in space.
func (s *source) gridOf(name string) []int {
	shape := s.array(name).Shape
	return shape[len(shape)-len(s.job.Space.Modes):]
}

func (s *source) isCoarse(name string) bool {
	return s.holds(name) && !s.isCoefficients(name) && s.isCoarseGrid(s.gridOf(name))
}

func describeGrid(shape []int) string {
	return strings.Join(strings.Fields(strings.Trim(fmt.Sprint(shape), "[]")), " × ")
}

// coarseNote is for the heading, if a panel shows samples.
func (s *source) coarseNote() string {
	for _, name := range []string{s.fieldName(), s.unknown.Mean()} {
		if s.isCoarse(name) {
			needed := slices.Clone(s.job.Space.Modes)
			for axis := range needed {
				needed[axis] = 2*needed[axis] + 1
			}
			return fmt.Sprintf("output.points = %s is too coarse for the solution, which needs %s: only those samples are drawn",
				describeGrid(s.gridOf(name)), describeGrid(needed))
		}
	}
	return ""
}

// asSamples changes a panel of a field over x, or over x and y, if the field's grid is coarse.
func (s *source) asSamples(p *panel, f field) *panel {
	const widestCell = 1.0 / 64 // of the box, to each side of a point
	mark := func(axis int, along *axis) (reach float64) {
		if !s.tooFew(f.shape, axis) {
			return 0
		}
		along.label += fmt.Sprintf(", sampled at only %d of %d points", f.shape[axis], 2*s.job.Space.Modes[axis]+1)
		return widestCell * s.job.Space.Length[axis]
	}
	reach := mark(0, &p.x)
	if p.picture != nil {
		if p.picture.cellX = reach; p.picture.toScale {
			p.picture.cellY = mark(1, &p.y)
		}
	} else if reach > 0 {
		for i := range p.curves {
			p.curves[i].apart, p.curves[i].marker = true, markers[0]
		}
		for i := range p.bands {
			p.bands[i].apart = true
		}
	}
	return p
}
