package modes

import (
	"math"
	"testing"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/grid"
	"github.com/qwave/qwave/kernel"
)

// Two blocks and three single rows, with one value that stands out in each place in turn.
func TestReductionsSeeEveryRow(t *testing.T) {
	const rows, lane = 19, 5
	for _, backend := range kernel.Available() {
		p := NewSpace(grid.Layout{Modes: []int{1}}, []float64{1}, backend).NewProcessor()
		for r, want := range map[*Reduction]float64{Total: 2*18 - 7, TotalSquare: 4*18 + 49, Least: -7, LargestSize: 7} {
			for row := range rows {
				values, result := simd.Rows(rows), simd.Rows(1)
				simd.Fill(values, 2)
				values[row*simd.Lanes+lane], values[row*simd.Lanes] = -7, math.NaN()
				r.Reset(result)
				p.Reduce(r, result, &grid.Patch{Rows: rows, Lanes: simd.Lanes}, values)
				if result[lane] != want || !math.IsNaN(result[0]) {
					t.Fatalf("%s, %v, row %d: got %v, want %v and a NaN", backend, r.op, row, result, want)
				}
			}
		}
	}
}
