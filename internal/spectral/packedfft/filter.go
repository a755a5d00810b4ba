package packedfft

import (
	"fmt"

	"github.com/qwave/qwave/internal/simd"
)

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
// It returns nil unless the plan's first pass, or its only leaf, has a kernel for that.
func (p *Plan) NewFilter(factor func(mode int) float64, imaginary bool) *Filter {
	if leaf, ok := p.leaf.(*prunedLeaf); ok && imaginary {
		return leaf.newFilter(factor)
	}
	fill := func(entry []float64, mode int) { entry[0] = factor(mode) }
	switch pass := p.pass.(type) {
	case *prunedPass:
		return &Filter{pass.FilterOp(imaginary), pass.byColumns(1, fill)}
	case *codeletPass:
		if op, ok := simd.Find(fmt.Sprint("derivedPass", p.radix)); ok && imaginary {
			return &Filter{op, pass.byColumns(1, fill)}
		}
	}
	return nil
}

// A filteringPass is one that a plan may have a filter for.
type filteringPass interface {
	filtered(m *simd.Machine, s span, source Source, parts []float64)
}

func (p *codeletPass) filtered(m *simd.Machine, s span, source Source, data []float64) {
	p.eachRun(s, func(first, count int) {
		m.Do(source.Filter.Op, count, p.modesFrom(first, source.Line, p.read), p.parts(data).From(first),
			m.Table(p.table).From(first), m.Table(source.Filter.Factors).From(first))
	})
}
