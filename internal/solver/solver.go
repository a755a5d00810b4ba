// Package solver advances a tile of members through a problem's saved times.
//
// A [Tile] only joins its parts, which are the packages below this one and know
// nothing of it. A member's bits depend on the problem and on its number alone: not
// on the backend, its lane, its neighbours, the workers or an interruption.
package solver

import (
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver/engine"
	"github.com/qwave/qwave/internal/solver/initial"
	"github.com/qwave/qwave/internal/solver/members"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/solver/observer"
	"github.com/qwave/qwave/kernel"
)

// NumericsVersion rises whenever a change alters the rounding of any result.
const NumericsVersion = 2

type (
	// Status says whether a member has failed, and how.
	Status = members.Status
	// Snapshot is what a tile shows at a saved time.
	Snapshot = observer.Snapshot
	// Findings is what has been wrong with initial data.
	Findings = initial.Findings
)

// The statuses.
const (
	Sound         = members.Sound
	NotFinite     = members.NotFinite
	NotHyperbolic = members.NotHyperbolic
)

// Solver holds the plans and tables of one problem. It is safe for concurrent use.
type Solver struct {
	problem  *problem.Resolved
	width    int // of a tile
	space    *modes.Space
	initial  *initial.Plan
	engine   *engine.Plan
	observer *observer.Plan
}

// New plans a problem for a backend.
func New(r *problem.Resolved, b kernel.Backend) (*Solver, error) {
	b, err := kernel.Select(string(b))
	if err != nil {
		return nil, err
	}
	l := layoutOf(r)
	space := modes.NewSpace(l, r.Space.Length, b)
	return &Solver{r, Width(r), space, initial.NewPlan(r, l), engine.NewPlan(r, space), observer.NewPlan(r)}, nil
}

// Findings covers the members that any tile has started and observed.
func (s *Solver) Findings() *Findings { return &s.initial.Findings }

// Transforms describes those of one evaluation of the force in the first tile, a line for each grid.
func (s *Solver) Transforms() []string {
	return s.engine.Transforms(min(s.problem.Ensemble.Members, s.space.Layout.Width()))
}
