package accuracy

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver"
)

// A batch is the sampled members of one variant of a problem, in as many tiles as they need.
type batch struct {
	problem *problem.Resolved
	metric  *metric
	members []int
	tiles   []*solver.Tile
	// stride is the number of its steps in one step of the marks: 2 where the step is halved.
	stride int64
	// solutions holds the members in turn, as they were when last read. Failed ones are NaN.
	solutions []float64
}

func newBatch(r *problem.Resolved, stride int64, members []int, o Options) (*batch, error) {
	s, err := solver.New(r, o.Backend)
	if err != nil {
		return nil, err
	}
	b := &batch{problem: r, metric: newMetric(r), members: members, stride: stride,
		solutions: make([]float64, len(members)*solver.StateLen(r))}
	for range tilesFor(r, len(members)) {
		tile := s.NewTile()
		tile.SetWorkers(o.Workers)
		b.tiles = append(b.tiles, tile)
	}
	return b, nil
}

func tilesFor(r *problem.Resolved, members int) int {
	return (members + solver.Width(r) - 1) / solver.Width(r)
}

// close may be called on a nil batch.
func (b *batch) close() {
	if b != nil {
		for _, tile := range b.tiles {
			tile.Close()
		}
	}
}

// part returns the i-th member's share of solutions that are laid out like the batch's.
func (b *batch) part(solutions []float64, i int) []float64 {
	n := solver.StateLen(b.problem)
	return solutions[i*n:][:n]
}

// each visits the tiles, with their members and their share of the solutions.
func (b *batch) each(solutions []float64, visit func(tile *solver.Tile, members []int, share []float64) error) error {
	width, n := solver.Width(b.problem), solver.StateLen(b.problem)
	for i, members := range slices.Collect(slices.Chunk(b.members, width)) {
		if err := visit(b.tiles[i], members, solutions[i*width*n:][:len(members)*n]); err != nil {
			return err
		}
	}
	return nil
}

// start puts the members at their initial data.
func (b *batch) start() error {
	return b.each(b.solutions, func(tile *solver.Tile, members []int, _ []float64) error {
		err := tile.StartMembers(members)
		if err == nil && b.problem.Quasilinear() {
			tile.Check() // some are not hyperbolic from the start
		}
		return err
	})
}

// place puts the members at the given solutions, so many steps from the start.
func (b *batch) place(step int64, solutions []float64) error {
	return b.each(solutions, func(tile *solver.Tile, members []int, share []float64) error {
		return tile.Place(members, step*b.stride, share)
	})
}

// reach advances to a step, and reads the solutions there.
func (b *batch) reach(ctx context.Context, step int64) error {
	var stop atomic.Bool
	defer context.AfterFunc(ctx, func() { stop.Store(true) })()
	return b.each(b.solutions, func(tile *solver.Tile, _ []int, share []float64) error {
		for tile.Steps() < step*b.stride && ctx.Err() == nil {
			if tile.AdvanceUpTo(step*b.stride, &stop) && tile.Steps() == step*b.stride && b.problem.Quasilinear() {
				tile.Check() // a run tests hyperbolicity at its saved times
			}
		}
		tile.Solution(share)
		return ctx.Err()
	})
}

// measure compares the i-th member with that of a batch that has no more modes.
func (b *batch) measure(i int, other *batch) measure {
	return b.metric.measure(b.part(b.solutions, i), other.part(other.solutions, i), other.metric.shape)
}

// singleStep takes one step from the given solutions, whole in the one batch and
// in halves in the other, and returns the largest relative difference.
func singleStep(ctx context.Context, whole, halves *batch, step int64, from []float64) (float64, error) {
	sizes := make([]float64, len(whole.members))
	for i := range sizes {
		sizes[i] = whole.metric.measure(whole.part(from, i), nil, whole.metric.shape).norm
	}
	for _, b := range []*batch{whole, halves} {
		if err := b.place(step, from); err != nil {
			return 0, err
		}
	}
	for _, b := range []*batch{whole, halves} {
		if err := b.reach(ctx, step+1); err != nil {
			return 0, err
		}
	}
	largest := 0.0
	for i, size := range sizes {
		// A member that has failed is reported as such, and one at rest sets no scale.
		if m := halves.measure(i, whole); size > 0 && finite(size+m.distance) {
			largest = max(largest, relative(m.distance, max(size, m.norm)))
		}
	}
	return largest, nil
}
