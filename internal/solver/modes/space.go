// Package modes holds fields as amplitudes of their modes, and does to them what
// needs no knowledge of an equation: multipliers, rotations, kicks and reductions.
package modes

import (
	"fmt"
	"sync"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/grid"
	"github.com/qwave/qwave/kernel"
)

// Space is the modes of a box in one layout, with the tables and the plans of
// transforms that all tiles share. It is safe for concurrent use.
type Space struct {
	Layout grid.Layout
	Length []float64

	backend     kernel.Backend
	tables      tables
	rounded     simd.Float32Tables // of the transforms
	noiseTables func() noiseTables
	mutex       sync.Mutex
	grids       map[string]*grid.Grid
}

// NewSpace returns the space of a layout in a box with these sides.
func NewSpace(l grid.Layout, length []float64, b kernel.Backend) *Space {
	s := &Space{Layout: l, Length: length, backend: b, grids: map[string]*grid.Grid{}}
	s.tables.known, s.tables.widened = map[string]simd.Operand{}, map[*float64][]float64{}
	s.noiseTables = sync.OnceValue(s.newNoiseTables)
	kernel.Load(&s.tables.machine, b)
	return s
}

// Grid returns the plan for a shape.
func (s *Space) Grid(shape []int) *grid.Grid { return s.GridFor(s.Layout, shape) }

// GridFor is Grid for a layout with fewer modes.
func (s *Space) GridFor(l grid.Layout, shape []int) *grid.Grid {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	key := fmt.Sprint(l.Modes, shape)
	if s.grids[key] == nil {
		s.grids[key] = grid.New(l, shape, s.Length)
	}
	return s.grids[key]
}

// NewArray returns zeroed amplitudes.
func (s *Space) NewArray() []float64 { return simd.Rows(s.Layout.Rows()) }
