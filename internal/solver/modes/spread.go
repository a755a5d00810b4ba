package modes

import (
	"github.com/qwave/qwave/internal/spectral/grid"
	"github.com/qwave/qwave/internal/spectral/spreadfft"
)

// Spread returns a new space of the same modes that gives one member all the lanes.
func (s *Space) Spread() *Space {
	return NewSpace(grid.Layout{Modes: s.Layout.Modes, Spread: true}, s.Length, s.backend)
}

// InColumns is like Spread for a line that is only stepped, on so many points, which must be spreadable.
func (s *Space) InColumns(points int) *Space {
	modes := s.Layout.Modes
	return NewSpace(grid.Layout{Modes: modes, Spread: true, Columns: spreadfft.NewColumns(points, modes[0])}, s.Length, s.backend)
}
