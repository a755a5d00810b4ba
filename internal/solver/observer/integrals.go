package observer

import (
	"math"

	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// integrate adds the mean squares' part of each density to the mean of the rest over the fine grid.
func (o *Observer) integrate(solution modes.State, time float64) {
	integrals := o.snapshot.Integrals
	for _, integral := range integrals {
		modes.Total.Reset(integral)
	}
	points, volume := 1.0, 1.0
	if o.density != nil {
		o.density.setTime(time)
		o.visitValues(o.fine, solution, o.densities.variables, o.visit.densities)
		points = float64(grid.Points(o.fine.Shape))
	}
	for _, length := range o.problem.Space.Length {
		volume *= length
	}
	var squares [][]float64
	if o.meanSquares != nil {
		squares = o.meanSquares.measure(o.processor, solution)
	}
	for i, integral := range integrals {
		for lane, sum := range integral {
			mean := sum / points
			if squares != nil {
				mean += squares[i][lane]
			}
			if integral[lane] = mean * volume; math.IsNaN(integral[lane]) {
				integral[lane] = math.NaN() // backends differ in a NaN's sign
			}
		}
	}
}

func (o *Observer) visitDensities(p *grid.Patch) {
	o.density.evaluate(o.densityValues, p)
	for i, integral := range o.snapshot.Integrals {
		o.processor.Reduce(modes.Total, integral, p, o.densityValues[i])
	}
}
