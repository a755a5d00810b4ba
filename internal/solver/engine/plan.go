// Package engine advances a tile's state, in whichever layout is fastest for the
// number of its members. The layouts do the same arithmetic, so that changes no bit.
package engine

import (
	"fmt"
	"strings"
	"sync"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/force"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/spectral/grid"
	"github.com/qwave/qwave/internal/spectral/packedfft"
)

// Plan holds what the engines of a problem share. It is safe for concurrent use.
type Plan struct {
	problem   *problem.Resolved
	space     *modes.Space // of the tile
	force     *force.Plan
	mostApart int // lanes; finding it takes a search among plans
	columns   func() *columns
}

// columns is the space in which one member fills the lanes, and where it keeps each mode's cosine.
type columns struct {
	*modes.Space
	places []int32
}

// NewPlan plans the steps of states that lie in a space.
func NewPlan(r *problem.Resolved, space *modes.Space) *Plan {
	return &Plan{r, space, force.NewPlan(r, space.Layout), mostApart(r, space.Layout), sync.OnceValue(func() *columns {
		c := &columns{Space: space.InColumns(r.Space.Points[0])}
		for mode := range r.Space.Modes[0] + 1 {
			c.places = append(c.places, int32(c.Layout.Offset(grid.Mode{2 * mode})))
		}
		return c
	})}
}

// Apart reports whether the members in so many lanes of a layout are stepped one by one, each in all lanes.
func Apart(r *problem.Resolved, l grid.Layout, lanes int) bool { return lanes <= mostApart(r, l) }

func mostApart(r *problem.Resolved, l grid.Layout) (lanes int) {
	if len(l.Modes) > 1 || r.Space.Scheme != problem.Padded {
		return 0
	}
	points := r.Space.Points[0]
	if _, ok := packedfft.Spreadable(points, l.Modes[0]); !ok {
		return 0
	}
	// Transposition makes a member dearer by half, and more in a short line.
	switch {
	case l.Spread:
		return l.Width()
	case points >= 512:
		return 6
	}
	return 4
}

// Transforms describes those of one evaluation of the force, for members in so many lanes.
func (p *Plan) Transforms(lanes int) []string {
	space := p.space
	if lanes <= p.mostApart {
		space = p.columns().Space
	}
	var lines []string
	for shape, trip := range p.force.Trips() {
		points := strings.Trim(strings.ReplaceAll(fmt.Sprint(shape), " ", "×"), "[]")
		lines = append(lines, fmt.Sprintf("%d to and %d from %s points, as %v", trip.Sources, trip.Sinks, points, space.Grid(shape)))
	}
	return lines
}

func precision(r *problem.Resolved) simd.Precision {
	if r.Time.Precision == problem.Float32 {
		return simd.Float32
	}
	return simd.Float64
}
