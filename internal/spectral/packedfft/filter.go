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
type Filter struct{ pass codeletPass }

// NewFilter multiplies each mode by its factor, and by i if imaginary is set.
// It returns nil unless the plan's first pass has a kernel for that.
func (p *Plan) NewFilter(factor func(mode int) float64, imaginary bool) *Filter {
	plain, ok := p.pass.(*codeletPass)
	if !ok || !plain.padded() {
		return nil
	}
	f := &Filter{*plain}
	f.pass.inverseOp, _ = simd.Find(fmt.Sprint("inverseFiltered", p.radix))
	table := simd.Operand{Step: 2*p.radix + len(plain.outputs)}
	for column := range plain.count() {
		twiddles := append([]float64{1, 0}, plain.table.From(column).Data[:plain.table.Step]...)
		for j := 0; imaginary && j < len(twiddles); j += 2 {
			twiddles[j], twiddles[j+1] = twiddles[j+1], -twiddles[j] // the inverse conjugates them
		}
		table.Data = append(table.Data, twiddles...)
		for _, k := range plain.outputs {
			x := factor(plain.offset(column, k, 0) / simd.Pair)
			if imaginary && 2*k >= p.radix {
				x = -x // a mirror image
			}
			table.Data = append(table.Data, x)
		}
	}
	f.pass.table = table
	return f
}
