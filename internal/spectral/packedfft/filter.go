package packedfft

import "github.com/qwave/qwave/internal/simd"

// A Source is a line to take to the points, perhaps through a filter of the same plan.
type Source struct {
	Line   []float64
	Filter *Filter
}

// Unfiltered makes a source of each line.
func Unfiltered(lines [][]float64) []Source {
	sources := make([]Source, len(lines))
	for i, line := range lines {
		sources[i].Line = line
	}
	return sources
}

// A Filter multiplies the modes within the first pass of an inverse, and so saves a pass.
type Filter struct {
	Op      simd.Op
	Factors simd.Operand // for each mode of each column
}

// NewFilter multiplies each mode by its factor, and by i if imaginary is set.
// It returns nil unless the plan's first pass has a kernel for that.
func (p *Plan) NewFilter(factor func(mode int) float64, imaginary bool) *Filter {
	pass, ok := p.pass.(*prunedPass)
	if !ok {
		return nil
	}
	return &Filter{pass.FilterOp(imaginary), pass.byColumns(1, func(entry []float64, mode int) { entry[0] = factor(mode) })}
}
