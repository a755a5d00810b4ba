package measure

import (
	"fmt"

	"github.com/qwave/qwave/internal/input/benchspec"
	"github.com/qwave/qwave/internal/model/problem"
)

// Case is a discretisation of the test problem.
type Case struct {
	Scheme problem.Scheme  `json:"scheme"`
	Modes  benchspec.Shape `json:"modes"`
	Points benchspec.Shape `json:"points,omitempty"` // padded only
}

// NewCase gives the padded scheme the grid that is usual for a quadratic force.
func NewCase(scheme problem.Scheme, modes ...int) Case {
	c := Case{Scheme: scheme, Modes: modes}
	if scheme == problem.Padded {
		c.Points = c.ProductGrid()
	}
	return c
}

// ProductGrid has the least fast length of 3K+1 or more on each axis.
func (c Case) ProductGrid() benchspec.Shape {
	grid := make(benchspec.Shape, len(c.Modes))
	for axis, k := range c.Modes {
		grid[axis] = problem.FastLength(3*k + 1)
	}
	return grid
}

func (c Case) String() string {
	if c.Scheme == problem.Padded {
		return fmt.Sprintf("padded K=%v on %v", c.Modes, c.Points)
	}
	return fmt.Sprintf("galerkin K=%v", c.Modes)
}
