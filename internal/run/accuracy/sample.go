package accuracy

import (
	"slices"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver"
)

const (
	// largeSample is the most members that are tried where each needs a tile of its own.
	largeSample = 4
	// candidates is the number of members among which the extremes of the parameters are sought.
	candidates = 257
)

// sampleSize is a row's worth of members, which cost no more than one.
func sampleSize(r *problem.Resolved) int {
	const hugeTile = 256 << 20 // bytes
	size := max(min(solver.Width(r), simd.Lanes), largeSample)
	if solver.Footprint(r) > hugeTile {
		size = 1
	}
	return min(size, r.Ensemble.Members)
}

// sample returns up to size members, the most telling first: those with the
// extremes of each parameter, and then others from all over the ensemble.
func sample(r *problem.Resolved, size int) []int {
	total := r.Ensemble.Members
	pool := spread(total, candidates)
	for _, p := range r.Varying {
		if p.Law == problem.Listed && len(p.Values) == total {
			pool = append(pool, slices.Index(p.Values, slices.Max(p.Values)), slices.Index(p.Values, slices.Min(p.Values)))
		}
	}
	var chosen []int
	choose := func(members ...int) {
		for _, member := range members {
			if len(chosen) < size && !slices.Contains(chosen, member) {
				chosen = append(chosen, member)
			}
		}
	}
	for _, values := range solver.Parameters(r, pool) {
		// On a grid, the last of the greatest and the first of the least are opposite corners.
		greatest, least := 0, 0
		for i, v := range values {
			if v >= values[greatest] {
				greatest = i
			}
			if v < values[least] {
				least = i
			}
		}
		choose(pool[greatest], pool[least])
	}
	choose(total-1, 0)
	for count := size - len(chosen) + 2; len(chosen) < min(size, total); count++ {
		choose(spread(total, count)...)
	}
	return chosen
}

// spread returns up to count members at even distances, the first and the last among them.
func spread(total, count int) []int {
	count = min(count, total)
	members := make([]int, count)
	for i := 1; i < count; i++ {
		members[i] = int(int64(total-1) * int64(i) / int64(count-1))
	}
	return members
}
