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
	workspace *grid.Workspace
	sums      []float64
	// By member: the sum of squares of the values, the part that the amplitudes keep, what
	// the additions to that have lost, and how the amplitudes differ from those that they replace.
	total, kept, lost, change []float64
	accounts                  []float64 // the rows that hold the last three
	// Eight small members go through a kernel, with these tables of the terms.
	targets, sources simd.Index
	factors          []float64
}

// A term takes a sum over the points to an amplitude.
type term struct {
	to, from int
	weight   float64
}

const factorsPerTerm = 3

func newAnalyser(t *tools, shape []int) analyser {
	l := grid.Layout{Spread: t.Layout.Spread}
	for axis, highest := range t.Layout.Modes {
		l.Modes = append(l.Modes, min(highest, shape[axis]/2))
	}
	a := analyser{tools: t, grid: t.GridFor(l, shape), total: make([]float64, l.Width()), accounts: simd.Rows(3)}
	a.kept, a.lost, a.change = a.accounts[:l.Width()], a.accounts[simd.Lanes:][:l.Width()], a.accounts[2*simd.Lanes:][:l.Width()]
	if !slices.Equal(l.Modes, t.Layout.Modes) {
		a.workspace, a.sums = grid.NewWorkspace(t.Machine, 1), simd.Rows(l.Rows())
	}
	if t.Small() && !l.Spread {
		var targets, sources []int
		points := float64(grid.Points(shape))
		for each := range a.terms {
			targets, sources = append(targets, each.to), append(sources, each.from)
			a.factors = append(a.factors, each.weight, points, points/each.weight)
		}
		a.targets, a.sources = simd.NewIndex(targets), simd.NewIndex(sources)
	}
	return a
}

func (a *analyser) terms(yield func(term) bool) {
amplitudes:
	for index := range a.grid.Amplitudes() {
		weight := 1.0
		for axis, n := range a.grid.Shape {
			if j := index[axis] / 2; j != 0 && 2*j != n {
				weight *= 2
			} else if index[axis]%2 == 1 {
				continue amplitudes // the Nyquist term is a cosine
			}
		}
		if !yield(term{a.tools.Layout.Offset(index), a.grid.Offset(index), weight}) {
			return
		}
	}
}

// setAmplitudes sums what is kept with Kahan's compensation, since it is nearly all of the total.
func (a *analyser) setAmplitudes(array, sums []float64) {
	clear(a.accounts)
	if a.factors != nil {
		a.tools.Machine.Do(simd.Analyse, len(a.factors)/factorsPerTerm, simd.Operand{Data: array, Index: a.targets},
			simd.Operand{Data: sums, Index: a.sources}, simd.Operand{Data: a.factors, Step: factorsPerTerm}, simd.Same(a.accounts))
		return
	}
	points := float64(grid.Points(a.grid.Shape))
	for each := range a.terms {
		to := array[each.to:]
		for lane, sum := range sums[each.from:][:len(a.kept)] {
			amplitude := each.weight * sum / points
			gap, share, old := amplitude-to[lane], float64(amplitude*sum)-a.lost[lane], a.kept[lane]
			to[lane], a.kept[lane] = amplitude, old+share
			a.lost[lane] = (a.kept[lane] - old) - share
			a.change[lane] += float64(points / each.weight * gap * gap)
		}
	}
}

// analyse has fill write the values of each patch, and returns the share that truncation took.
func (a *analyser) analyse(array []float64, fill func(*grid.Patch)) float64 {
	t := a.tools
	workspace, sums := a.workspace, a.sums
	if workspace == nil {
		workspace, sums = t.Workspace, t.scratch
	}
	clear(a.total)
	a.grid.VisitPatches(workspace, [][]float64{sums}, nil, func(p *grid.Patch) {
		fill(p)
		t.Reduce(modes.TotalSquare, a.total, p, p.Fields[0])
	})
	a.setAmplitudes(array, sums)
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
