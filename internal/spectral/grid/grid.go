package grid

import (
	"math"
	"strings"
	"sync"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/packedfft"
	"github.com/qwave/qwave/internal/spectral/spreadfft"
)

// Grid is an immutable plan for one shape of uniform grid. Its transforms do not
// scale: going to the points and back multiplies an amplitude by the number of
// points over the mode's multiplicity.
type Grid struct {
	Layout
	Shape       []int
	plans       []*packedfft.Plan
	spread      func() spreadfft.Plan // instead, for a long line; dear to make, and trials may never use it
	stages      stages                // of a line that has them
	wavenumbers [][]float64
	// These are nil where a plan cannot differentiate by itself.
	derivatives [MaxAxes]*packedfft.Filter
	laplacian   *packedfft.Filter
}

// New plans a grid with at least twice as many points as modes on each axis.
func New(l Layout, shape []int, length []float64) *Grid {
	g := &Grid{Layout: l, Shape: shape}
	for axis, modes := range l.Modes {
		k := func(j int) float64 { return Wavenumber(j, length[axis]) }
		line := Layout{Modes: []int{modes}, Spread: true, Columns: l.Columns}
		g.wavenumbers = append(g.wavenumbers, line.Column(func(j Mode) float64 { return k(j[0]) }))
		switch {
		case l.Columns != nil:
			g.stages = l.Columns
		case l.long():
			g.spread = sync.OnceValue(func() spreadfft.Plan { return spreadfft.New(shape[axis], modes) })
		case len(l.Modes) == 1:
			plan := packedfft.New
			if l.LikeColumns {
				plan = packedfft.NewSpreadable
			}
			if g.plans = append(g.plans, plan(shape[axis], modes)); g.plans[axis].Pruned() {
				g.stages = g.plans[axis]
			}
		default:
			g.plans = append(g.plans, packedfft.New(shape[axis], modes))
		}
		if g.stages != nil {
			g.derivatives[axis] = g.stages.NewFilter(k, true)
			g.laplacian = g.stages.NewFilter(func(j int) float64 { return -k(j) * k(j) }, false)
		} else if !l.long() {
			g.derivatives[axis] = g.plans[axis].NewFilter(k, true)
		}
	}
	return g
}

// String gives the factors of each axis's transform, from the leaf to the last pass.
func (g *Grid) String() string {
	switch {
	case g.Columns != nil:
		return g.Columns.String()
	case g.long():
		return g.spread().String()
	}
	var axes []string
	for _, plan := range g.plans {
		axes = append(axes, plan.String())
	}
	return strings.Join(axes, " × ")
}

// TakesLaplacian reports whether a source's Derivative may be [Laplacian].
func (g *Grid) TakesLaplacian() bool { return g.laplacian != nil }

func (g *Grid) scratchRows(fields int) int {
	if g.Columns != nil {
		return g.Columns.ScratchRows(fields) + fields*g.Columns.PartsRows()
	}
	if g.long() {
		return g.spread().ScratchRows(fields)
	}
	rows := g.plans[len(g.plans)-1].ScratchRows(fields)
	for _, plan := range g.plans {
		rows = max(rows, plan.ScratchRows(1))
	}
	return rows
}

// Wavenumber is 2πj/length.
func Wavenumber(j int, length float64) float64 { return float64(float64(j) * (2 * math.Pi / length)) }

// Points is the number of points of a shape.
func Points(shape []int) int {
	count := 1
	for _, n := range shape {
		count *= n
	}
	return count
}

// Cheapest returns a length from least on that suits an axis of the layout.
func (l Layout) Cheapest(least int) int {
	if l.long() {
		return spreadfft.Cheapest(least)
	}
	return packedfft.Cheapest(least, 1, 4*len(l.Modes))
}

// Cost estimates the vector instructions of one transform.
func (l Layout) Cost(shape []int) float64 {
	if l.long() {
		return float64(spreadfft.Cost(shape[0], l.Modes[0]))
	}
	cost, before := 0.0, 1.0
	for axis, n := range shape {
		lines := before * float64(l.lines(axis))
		if l.inLanes(axis) {
			lines /= simd.Lanes
		}
		cost += lines * float64(packedfft.Cost(n)+4*n*min(axis, 1))
		before *= float64(n)
	}
	return cost
}

// WorkRows bounds the rows of a [Workspace] and of the plans for a shape, roughly and without planning.
func (l Layout) WorkRows(shape []int, fields int) float64 {
	// Large primes need padded convolutions, with their own work space and tables.
	const awkward = 24
	if l.long() {
		if shape[0]%simd.Lanes == 0 {
			return float64(shape[0]) / simd.Lanes * float64(3*fields+4)
		}
		return float64(shape[0]) / simd.Lanes * float64(4*fields+awkward)
	}
	rows := 0.0
	for axis, n := range shape {
		rows += float64(n) * float64(3*fields+awkward/2)
		if axis+1 < len(shape) {
			rows += float64(fields) * float64(n+simd.Lanes) * float64(l.planeLen(axis)/simd.Lanes)
		}
	}
	return rows
}

// planeLen is the distance between the points of an axis, each of which holds lines along the next.
func (l Layout) planeLen(axis int) int {
	return (l.lines(axis+1)*l.lineLen(axis+1)/simd.Lanes | 1) * simd.Lanes // odd, to use every cache set
}
