package observer

import (
	"math"

	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// integrate sums each density over the fine grid.
func (o *Observer) integrate(solution modes.State) {
	if o.density == nil {
		return
	}
	for _, integral := range o.snapshot.Integrals {
		modes.Total.Reset(integral)
	}
	o.visitValues(o.fine, solution, o.densities.variables, o.visit.densities)
	cell := 1.0
	for axis, length := range o.problem.Space.Length {
		cell *= length / float64(o.fine.Shape[axis])
	}
	for _, integral := range o.snapshot.Integrals {
		for lane := range integral {
			if integral[lane] *= cell; math.IsNaN(integral[lane]) {
				integral[lane] = math.NaN() // backends differ in a NaN's sign
			}
		}
	}
}

func (o *Observer) visitDensities(p *grid.Patch) {
	o.density.Run(o.processor.Machine, p.Rows, o.densityValues, p.Fields)
	for i, integral := range o.snapshot.Integrals {
		o.processor.Reduce(modes.Total, integral, p, o.densityValues[i])
	}
}
