package initial

import (
	"math"
	"slices"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// An analyser turns values on a grid into the tile's amplitudes.
type analyser struct {
	tools *tools
	grid  *grid.Grid
	// A grid with too few points for the tile's modes has a layout and buffers of its own.
	workspace   *grid.Workspace
	sums        []float64
	total, kept []float64
	change      []float64 // like total, of how the amplitudes differ from those that they replace
}

func newAnalyser(t *tools, shape []int) analyser {
	l := grid.Layout{Spread: t.Layout.Spread}
	for axis, highest := range t.Layout.Modes {
		l.Modes = append(l.Modes, min(highest, shape[axis]/2))
	}
	a := analyser{tools: t, grid: t.GridFor(l, shape), total: make([]float64, l.Width()), kept: make([]float64, l.Width()),
		change: make([]float64, l.Width())}
	if !slices.Equal(l.Modes, t.Layout.Modes) {
		a.workspace, a.sums = grid.NewWorkspace(t.Machine, 1), simd.Rows(l.Rows())
	}
	return a
}

// analyse has fill write the values of each patch, and returns the share that truncation took.
func (a *analyser) analyse(array []float64, fill func(*grid.Patch)) float64 {
	t := a.tools
	workspace, sums := a.workspace, a.sums
	if workspace == nil {
		workspace, sums = t.Workspace, t.scratch
	}
	clear(a.total)
	clear(a.kept)
	clear(a.change)
	a.grid.VisitPatches(workspace, [][]float64{sums}, nil, func(p *grid.Patch) {
		fill(p)
		t.Reduce(modes.TotalSquare, a.total, p, p.Fields[0])
	})
	points := float64(grid.Points(a.grid.Shape))
	var lost [simd.Lanes]float64 // by the additions to kept
amplitudes:
	for index := range a.grid.Amplitudes() {
		weight := 1.0
		for axis, n := range a.grid.Shape {
			if j := index[axis] / 2; 2*j%n != 0 {
				weight *= 2
			} else if index[axis]%2 == 1 {
				continue amplitudes // the Nyquist term is a cosine
			}
		}
		to := array[t.Layout.Offset(index):]
		basisSquare := points / weight
		for lane, sum := range sums[a.grid.Offset(index):][:len(a.kept)] {
			replaced := to[lane]
			to[lane] = weight * sum / points
			a.change[lane] += basisSquare * (to[lane] - replaced) * (to[lane] - replaced)
			share, old := float64(to[lane]*sum)-lost[lane], a.kept[lane]
			a.kept[lane] += share
			lost[lane] = (a.kept[lane] - old) - share
		}
	}
	if a.workspace == nil {
		clear(sums) // beyond the modes, the transform leaves rubbish
	}
	truncated := 0.0
	for lane, total := range a.total {
		if share := math.Sqrt(1 - a.kept[lane]/total); share > truncated {
			truncated = share
		}
	}
	return truncated
}

// place returns the coordinates of a point of the grid, from the origin.
func (a *analyser) place(point int) []float64 {
	place := make([]float64, len(a.grid.Shape))
	for axis, n := range slices.Backward(a.grid.Shape) {
		place[axis], point = a.tools.Length[axis]*float64(point%n)/float64(n), point/n
	}
	return place
}
