package modes

import "github.com/qwave/qwave/internal/spectral/grid"

// Spread returns a new space of the same modes that gives one member all the lanes.
func (s *Space) Spread() *Space {
	return NewSpace(grid.Layout{Modes: s.Layout.Modes, Spread: true}, s.Length, s.backend)
}
