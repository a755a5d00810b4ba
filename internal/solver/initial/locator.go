package initial

import (
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// keptCoordinates is the most numbers that a locator keeps from one tile to the next.
const keptCoordinates = 1 << 15

// A locator gives the coordinates of the patches of a grid, shifted by a share of its spacing on each axis.
type locator struct {
	space  *modes.Space
	grid   *grid.Grid
	shares [grid.MaxAxes]float64
	known  map[int][][]float64 // by the patch's first point; nil if the grid is too large
	latest [][]float64
}

func newLocator(space *modes.Space, g *grid.Grid, shares [grid.MaxAxes]float64) *locator {
	l := &locator{space: space, grid: g, shares: shares}
	if grid.Points(g.Shape)*g.Width()*len(g.Shape) <= keptCoordinates {
		l.known = map[int][][]float64{}
	}
	return l
}

// coordinates returns rows by axis, which the caller must not change.
func (l *locator) coordinates(p *grid.Patch) [][]float64 {
	if known := l.known[p.First]; known != nil {
		return known
	}
	if l.known != nil || l.latest == nil {
		rows := l.grid.PatchRows()
		if l.latest = nil; l.known != nil {
			rows = p.Rows
		}
		for range l.grid.Shape {
			l.latest = append(l.latest, simd.Rows(rows))
		}
	}
	l.space.Locate(l.latest, l.grid, p)
	for axis, n := range l.grid.Shape {
		if shift := l.shares[axis] * l.space.Length[axis] / float64(n); shift != 0 {
			for i := range p.Rows * simd.Lanes {
				l.latest[axis][i] += shift
			}
		}
	}
	if l.known != nil {
		l.known[p.First] = l.latest
	}
	return l.latest
}
