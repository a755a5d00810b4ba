package initial

import (
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// KeptRows estimates the rows that a tile of a layout needs for samples, for the shifted grid, and for the fields that members share.
func KeptRows(r *problem.Resolved, l grid.Layout) (rows float64) {
	for _, field := range r.InitialFields() {
		if field.Samples != nil {
			shape := field.Samples.Shape()
			own := samplesLayout(l, shape)
			rows += own.WorkRows(shape, 1) + float64(own.Width())*float64(grid.Points(shape))/simd.Lanes
		}
		if field.Spectra != nil {
			rows += 2 * float64(grid.CoefficientCount(field.Spectra.Modes())) / simd.Lanes
		}
		if field.Value != nil {
			rows += float64(l.Rows())
		}
		if isShared(r, l, field) {
			rows += float64(l.Rows())
		}
	}
	return rows
}
