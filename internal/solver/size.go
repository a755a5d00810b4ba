package solver

import (
	"slices"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/force"
	"github.com/qwave/qwave/internal/solver/initial"
	"github.com/qwave/qwave/internal/solver/observer"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// From these sizes on a member gets all the lanes, since eight would leave the cache.
const (
	spreadModes      = 512  // in one dimension, on a grid that fills the lanes
	spreadOddModes   = 1024 // in one dimension, on any other
	spreadAmplitudes = 2000 // in more dimensions
)

// layoutOf chooses from the size of a member alone, so that its bits stay its own.
func layoutOf(r *problem.Resolved) grid.Layout {
	modes := r.Space.Modes
	l := grid.Layout{Modes: modes}
	switch {
	case len(modes) > 1:
		l.Spread = grid.Points(r.Nodes()) >= spreadAmplitudes
	case r.Space.Scheme == problem.Padded && r.Space.Points[0]%simd.Lanes == 0:
		l.Spread = modes[0] >= spreadModes
	default:
		l.Spread = modes[0] >= spreadOddModes
	}
	return l
}

// Width is the number of members in a tile. Tiles start at its multiples.
func Width(r *problem.Resolved) int { return layoutOf(r).Width() }

// StateLen is the number of coefficients that a [State] holds for each member.
func StateLen(r *problem.Resolved) int { return 2 * len(r.Fields) * grid.Points(r.Nodes()) }

// Shells is the length of a member's spectrum.
func Shells(r *problem.Resolved) int { return observer.Shells(r) }

// StepCost models the nanoseconds of one step of one tile, from the problem alone.
func StepCost(r *problem.Resolved) float64 {
	const nanosecondsPerInstruction = 0.25
	l := layoutOf(r)
	instructions := 200 + float64(24*l.Entries()*len(r.Fields)) + force.NewPlan(r, l).Cost(l)
	return nanosecondsPerInstruction * instructions * float64(r.Evaluations())
}

// Footprint estimates the bytes that one tile needs, with the tables that tiles share.
func Footprint(r *problem.Resolved) int64 {
	l := layoutOf(r)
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

	rows += initial.KeptRows(r, l)

	numbers := 0.0 // for each member
	for _, field := range r.Output.Fields {
		if field == "u" || field == "ut" {
			numbers += float64(grid.Points(r.Output.Points))
		} else {
			numbers += float64(2 * grid.CoefficientCount(l.Modes))
		}
	}
	if r.Output.Statistics && !slices.Contains(r.Output.Fields, "u") {
		numbers += float64(grid.Points(r.Output.Points))
	}
	if shape := observer.OutputShape(r); !slices.Equal(shape, r.Nodes()) {
		rows += l.WorkRows(shape, 1)
	}
	const small = 1 << 18 // tapes and evaluators
	return int64(8*(float64(rows*simd.Lanes)+float64(numbers*float64(l.Width())))) + small
}
