// Package members says who is in a tile: the members' numbers, parameters and fates.
package members

import (
	"fmt"
	"math"
	"slices"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
)

// Status says whether a member has failed, and how.
type Status uint8

// The statuses, numbered as in the store.
const (
	Sound Status = iota
	NotFinite
	NotHyperbolic
)

// A Group is the members that share the lanes of a tile.
type Group struct {
	Count int
	// Status and FailedAt have an entry for each member that the tile could hold.
	Status   []Status
	FailedAt []float64
	// Doomed, likewise, marks those that have lost hyperbolicity in a step, and fail at the next check.
	Doomed []bool
	// Uniform returns the row of a variable that is the same at every point: a parameter, say.
	Uniform func(name string) []float64

	numbers    []int // by lane
	total      int
	rows       map[string][]float64
	parameters parameters
}

// NewGroup returns an empty group with room for width members.
func NewGroup(r *problem.Resolved, width int) *Group {
	g := &Group{Status: make([]Status, width), FailedAt: make([]float64, width), Doomed: make([]bool, width),
		total: r.Ensemble.Members, rows: map[string][]float64{}, parameters: newParameters(r)}
	g.Uniform = func(name string) []float64 { return g.rows[name] }
	g.AddUniform(naming.Member)
	for _, p := range r.Varying {
		g.AddUniform(p.Name)
	}
	return g
}

// AddUniform makes a row that Uniform knows by this name, for the caller to fill.
func (g *Group) AddUniform(name string) []float64 {
	g.rows[name] = simd.Rows(1)
	return g.rows[name]
}

// ResetTo fills the group with any members, all sound.
func (g *Group) ResetTo(m *simd.Machine, numbers []int) error {
	if len(numbers) < 1 || len(numbers) > len(g.Status) || slices.Min(numbers) < 0 || slices.Max(numbers) >= g.total {
		return fmt.Errorf("no tile holds the members %v, of %d", numbers, g.total)
	}
	g.numbers, g.Count = append(g.numbers[:0], numbers...), len(numbers)
	clear(g.Status)
	clear(g.Doomed)
	simd.Fill(g.FailedAt, math.NaN())
	for lane := range simd.Lanes {
		g.rows[naming.Member][lane] = float64(g.Member(lane))
	}
	g.parameters.set(m, g)
	return nil
}

// Member is the number of the member in a lane. Idle lanes repeat the last one.
func (g *Group) Member(lane int) int { return g.numbers[min(lane, g.Count-1)] }

// AnySound reports whether there is a member left to advance.
func (g *Group) AnySound() bool { return slices.Contains(g.Status[:g.Count], Sound) }
