package measure

import (
	"fmt"

	"github.com/qwave/qwave/internal/input/benchspec"
	"github.com/qwave/qwave/internal/model/problem"
)

// Case is a test problem and its discretisation.
type Case struct {
	Equation benchspec.Equation `json:"equation"`
	Scheme   problem.Scheme     `json:"scheme"`
	Modes    benchspec.Shape    `json:"modes"`
	Points   benchspec.Shape    `json:"points,omitempty"` // padded only
}

// NewCase returns a case of the paper's equation.
func NewCase(scheme problem.Scheme, modes ...int) Case {
	return Case{Scheme: scheme, Modes: modes}.Of(benchspec.Paper)
}

// Of changes the equation. The padded scheme gets the grid that is usual for its
// force, which in the paper's equation is quadratic but for a term of order κ².
func (c Case) Of(equation benchspec.Equation) Case {
	c.Equation = equation
	switch {
	case c.Scheme != problem.Padded:
	case equation == benchspec.Cubic:
		c.Points = c.gridForDegree(3)
	default:
		c.Points = c.ProductGrid()
	}
	return c
}

// ProductGrid has the least fast length of 3K+1 or more on each axis.
func (c Case) ProductGrid() benchspec.Shape { return c.gridForDegree(2) }

func (c Case) gridForDegree(degree int) benchspec.Shape {
	grid := make(benchspec.Shape, len(c.Modes))
	for axis, k := range c.Modes {
		grid[axis] = problem.FastLength((degree+1)*k + 1)
	}
	return grid
}

func (c Case) String() string {
	text := fmt.Sprintf("%s, %s K=%v", c.Equation, c.Scheme, c.Modes)
	if c.Scheme == problem.Padded {
		text += fmt.Sprintf(" on %v", c.Points)
	}
	return text
}
