// Package budget works out how many workers the memory holds. Running out of it
// would end the program with no error to return, so every runner asks first.
// Sizes are bytes, as floats because absurd jobs overflow integers.
package budget

import (
	"fmt"
	"sort"

	"github.com/qwave/qwave/internal/host/capacity"
	"github.com/qwave/qwave/internal/host/cpus"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver"
)

// State is the size of one member's saved state.
func State(r *problem.Resolved) float64 { return 8 * float64(solver.StateLen(r)) }

// Tile is what a worker needs to advance a tile, and to save the states of its members.
func Tile(r *problem.Resolved) float64 {
	return float64(solver.Footprint(r)) + float64(solver.Width(r))*State(r)
}

// Need gives the memory that so many workers take. It must not fall as they rise.
type Need func(workers int) float64

// Tiles is the need of workers that hold a tile each, beside a fixed amount.
func Tiles(r *problem.Resolved, fixed float64) Need {
	tile := Tile(r)
	return func(workers int) float64 { return fixed + float64(workers)*tile }
}

// Workers returns the most workers, from 1 to wanted, that fit in the free memory.
// If not even one does, the error says so, and reads on from a subject: "the job …".
func (need Need) Workers(wanted int) (int, error) {
	workers, err := need.within(capacity.Memory(), wanted)
	if ranks := cpus.Ranks(); err != nil && ranks > 1 {
		err = fmt.Errorf("%w to each of the %d ranks on this node", err, ranks)
	}
	return workers, err
}

func (need Need) within(free float64, wanted int) (int, error) {
	fit := sort.Search(max(1, wanted), func(i int) bool { return need(i+1) > free })
	if fit == 0 {
		return 1, fmt.Errorf("needs about %s of memory, and %s is available", capacity.Format(need(1)), capacity.Format(free))
	}
	return fit, nil
}
