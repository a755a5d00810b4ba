package solver

import (
	"slices"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/engine"
	"github.com/qwave/qwave/internal/solver/force"
	"github.com/qwave/qwave/internal/solver/initial"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/solver/observer"
	"github.com/qwave/qwave/internal/solver/stepper"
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
	l := grid.Layout{Modes: r.Space.Modes, LikeColumns: r.Space.Scheme == problem.Padded}
	switch {
	case len(l.Modes) > 1:
		l.Spread = grid.Points(r.Nodes()) >= spreadAmplitudes
	case r.Space.Scheme == problem.Padded && r.Space.Points[0]%simd.Lanes == 0:
		l.Spread = l.Modes[0] >= spreadModes
	default:
		l.Spread = l.Modes[0] >= spreadOddModes
	}
	return l
}

// Width is the number of members in a tile. Tiles start at its multiples.
func Width(r *problem.Resolved) int { return sections(r) * layoutOf(r).Width() }

func sections(r *problem.Resolved) int {
	if r.Time.Precision == problem.Float32 {
		return 2
	}
	return 1
}

// Workers is how many of n workers one tile can use.
func Workers(r *problem.Resolved, n int) int { return modes.UsefulWorkers(layoutOf(r), n) }

// StateLen is the number of coefficients that a [State] holds for each member.
func StateLen(r *problem.Resolved) int { return 2 * len(r.Fields) * grid.Points(r.Nodes()) }

// Shells is the length of a member's spectrum.
func Shells(r *problem.Resolved) int { return observer.Shells(r) }

// StepCost models the nanoseconds of one step of one tile, from the problem alone.
func StepCost(r *problem.Resolved) float64 {
	const nanosecondsPerInstruction = 0.25
	const plain, damping, noise, changingTables = 24, 6, 180, 150 // instructions for each entry
	l, perEntry := layoutOf(r), 0
	for _, f := range r.Fields {
		if perEntry += plain; !f.Noise.IsZero() {
			perEntry += noise * sections(r)
		} else if !f.Damping.IsZero() {
			perEntry += damping
		}
		if bath := []*expr.Expr{f.Damping, f.Noise}; modes.Uses(bath, problem.ClockName) && slices.ContainsFunc(bath, problem.DependsOnMode) {
			perEntry += changingTables * sections(r)
		}
	}
	instructions := 200 + float64(perEntry*l.Entries()) + force.NewPlan(r, l).Cost(l)
	if r.ForceUsesRate() {
		instructions *= 2
	}
	return nanosecondsPerInstruction * instructions * float64(r.Evaluations())
}

// Footprint estimates the bytes that one tile needs, with the tables that tiles share.
func Footprint(r *problem.Resolved) int64 {
	l := layoutOf(r)
	const arrays, columns, liveColumns, noiseColumns = 4, 14, 16, 3
	rows := force.NewPlan(r, l).Rows(l) + l.WorkRows(r.Nodes(), len(r.Fields))
	shared := float64(l.Entries()) / float64(l.Width())
	for _, f := range r.Fields {
		rows += float64(arrays*l.Rows()) + float64(columns*shared)
		if engine.Apart(r, l, l.Width()) {
			rows += float64(arrays * l.Rows())
		}
		if slices.ContainsFunc([]*expr.Expr{f.OmegaSquared, f.Damping, f.Noise}, func(e *expr.Expr) bool { return modes.IsLive(e) && problem.DependsOnMode(e) }) {
			rows += float64(liveColumns * l.Entries() * r.Evaluations())
		}
	}
	if r.Noisy() {
		rows += float64(noiseColumns * shared)
	}
	if len(r.Integrals) > 0 {
		rows += l.WorkRows(r.FineGrid(), max(3, len(modes.Variables(r.Fields, r.Integrals...))))
	} else if slices.ContainsFunc(r.InitialFields(), func(f problem.InitialField) bool { return f.Value != nil }) {
		rows += l.WorkRows(r.FineGrid(), 1)
	}
	rows += initial.KeptRows(r, l)

	numbers := 0.0 // for each member
	for _, field := range r.Output.Fields {
		if _, coefficients := naming.CutHat(field); !coefficients {
			numbers += float64(grid.Points(r.Output.Points))
		} else {
			numbers += float64(2 * grid.CoefficientCount(l.Modes))
		}
	}
	for _, f := range r.Fields {
		// The statistics need each field's values, and those of a system side by side too.
		if r.Output.Statistics && !slices.Contains(r.Output.Fields, f.Names.U) {
			numbers += float64(grid.Points(r.Output.Points))
		}
		if r.Output.Statistics && len(r.Fields) > 1 {
			numbers += float64(grid.Points(r.Output.Points))
		}
	}
	numbers += observer.ProbeNumbers(r) / float64(l.Width())
	if r.KShells.Oblong() {
		numbers += float64(len(r.Fields) * r.KShells.Count)
	}
	if shape := observer.OutputShape(r); !slices.Equal(shape, r.Nodes()) {
		rows += l.WorkRows(shape, 1)
	}
	if sections(r) == 2 {
		// Each section has a state and buffers, and the snapshots are joined. The steps
		// have a work space of their own, and rounded copies of the transforms' tables.
		rows, numbers = 2*rows+float64(len(r.Fields)*l.Rows()), 4*numbers
	}
	const small = 1 << 18 // tapes and evaluators
	return int64(8*(float64(rows*simd.Lanes)+float64(numbers*float64(l.Width())))+stepper.ListedTimesBytes(r, l)) + small
}
