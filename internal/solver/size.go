package solver

import (
	"math"
	"slices"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// From these sizes on a member gets all the lanes, since eight would leave the cache.
const (
	wideModes      = 512  // in one dimension, on a grid that fills the lanes
	wideOddModes   = 1024 // in one dimension, on any other
	wideAmplitudes = 2000 // in more dimensions
)

// layoutOf chooses from the size of a member alone, so that its bits stay its own.
func layoutOf(r *problem.Resolved) grid.Layout {
	modes := r.Space.Modes
	l := grid.Layout{Modes: modes}
	switch {
	case len(modes) > 1:
		l.Wide = StateLen(r)/2 >= wideAmplitudes
	case r.Space.Scheme == problem.Padded && r.Space.Points[0]%simd.Lanes == 0:
		l.Wide = modes[0] >= wideModes
	default:
		l.Wide = modes[0] >= wideOddModes
	}
	return l
}

// Width is the number of members in a tile. Tiles start at its multiples.
func Width(r *problem.Resolved) int { return layoutOf(r).Width() }

// StateLen is the number of coefficients that a [State] holds for each member.
func StateLen(r *problem.Resolved) int { return 2 * grid.Points(r.Nodes()) }

// Shells is the length of a member's spectrum.
func Shells(r *problem.Resolved) int {
	var corner grid.Mode
	copy(corner[:], r.Space.Modes)
	return shell(corner) + 1
}

func shell(j grid.Mode) int {
	return int(math.Round(math.Sqrt(float64(j[0]*j[0] + j[1]*j[1] + j[2]*j[2]))))
}

// StepCost models the nanoseconds of one step of one tile, from the problem alone.
func StepCost(r *problem.Resolved) float64 {
	const nanosecondsPerInstruction = 0.25
	l := layoutOf(r)
	instructions := 200 + 24*float64(l.Entries())
	for _, s := range planForce(r, l).sweeps {
		rows := float64(grid.Points(s.shape)*l.Width()) / simd.Lanes
		transforms := float64(float64(len(s.sources)+len(s.sinks)) * l.Cost(s.shape))
		instructions += transforms + float64(6*rows*float64(s.program.Passes()))
	}
	return nanosecondsPerInstruction * instructions * float64(len(substeps(r)))
}

// Footprint estimates the bytes that one tile needs, with the tables that tiles share.
func Footprint(r *problem.Resolved) int64 {
	l, axes := layoutOf(r), len(r.Space.Modes)
	const arrays, columns = 6, 14
	rows := float64(arrays*l.Rows()) + float64(columns*l.Entries()/l.Width())

	forceShape := r.Space.Points
	if r.Space.Scheme == problem.Galerkin {
		forceShape = nil
		for _, modes := range l.Modes {
			forceShape = append(forceShape, 3*modes+modes/2+simd.Lanes)
		}
	}
	rows += l.WorkRows(forceShape, 3) + l.WorkRows(r.Nodes(), 1)
	if len(r.Integrals) > 0 {
		rows += l.WorkRows(r.FineGrid(), 3)
	} else if r.U.Value != nil || r.Ut.Value != nil {
		rows += l.WorkRows(r.FineGrid(), 1)
	}

	numbers := 0.0 // for each member
	for _, field := range []problem.InitialField{r.U, r.Ut} {
		if field.Samples != nil {
			rows += l.WorkRows(field.Samples.Shape(), 1)
			numbers += float64(grid.Points(field.Samples.Shape()))
		}
	}
	for _, field := range r.Output.Fields {
		if field == "u" || field == "ut" {
			numbers += float64(grid.Points(r.Output.Points))
		} else {
			numbers += float64(grid.Points(r.Nodes()) / r.Nodes()[axes-1] * 2 * (l.Modes[axes-1] + 1))
		}
	}
	if r.Output.Statistics && !slices.Contains(r.Output.Fields, "u") {
		numbers += float64(grid.Points(r.Output.Points))
	}
	if shape := outputShape(r); !slices.Equal(shape, r.Nodes()) {
		rows += l.WorkRows(shape, 1)
	}
	const small = 1 << 18 // tapes and evaluators
	return int64(8*(float64(rows*simd.Lanes)+float64(numbers*float64(l.Width())))) + small
}
