// Package solver advances a tile of members through a problem's saved times.
//
// A member's bits depend on the problem and on its number alone: not on the
// backend, its lane, its neighbours, the workers or an interruption.
package solver

import (
	"fmt"
	"sync"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/spectral/grid"
	"github.com/qwave/qwave/kernel"
)

// NumericsVersion rises whenever a change alters the rounding of any result.
const NumericsVersion = 1

// Solver holds the plans and tables of one problem. It is safe for concurrent use.
type Solver struct {
	problem *problem.Resolved
	backend kernel.Backend
	layout  grid.Layout

	force       forcePlan
	diagnostics diagnosticsPlan
	initial     [2]initialPlan
	parameters  []parameterPlan
	tables      *tables

	mutex sync.Mutex
	grids map[string]*grid.Grid
}

// New plans a problem for a backend.
func New(r *problem.Resolved, b kernel.Backend) (*Solver, error) {
	b, err := kernel.Select(string(b))
	if err != nil {
		return nil, err
	}
	s := &Solver{problem: r, backend: b, layout: layoutOf(r), grids: map[string]*grid.Grid{}}
	s.force = planForce(r, s.layout)
	s.diagnostics = planDiagnostics(r)
	s.initial = [2]initialPlan{planInitial(r, r.U), planInitial(r, r.Ut)}
	s.parameters = planParameters(r)
	s.tables = newTables(r, s.layout, b)
	return s, nil
}

// grid returns the plan for a shape, which all tiles share.
func (s *Solver) grid(l grid.Layout, shape []int) *grid.Grid {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	key := fmt.Sprint(l.Modes, shape)
	if s.grids[key] == nil {
		s.grids[key] = grid.New(l, shape, s.problem.Space.Length)
	}
	return s.grids[key]
}
