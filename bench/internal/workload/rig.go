package workload

import (
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"

	"github.com/qwave/qwave/bench/internal/measure"
	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/run/budget"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/kernel"
)

// Rig is a set of tiles, one per worker, that all take the same members
// through the same steps, with no diagnostics or output on the way.
type Rig struct {
	Width    int // members per tile
	timeline problem.Timeline
	need     budget.Need
	solver   *solver.Solver
	tiles    []*solver.Tile
}

// Parse returns the test problem for one tile. It has no file to close.
func Parse(c measure.Case, steps int) (*job.Job, error) {
	return job.Parse(c.String(), []byte(Job(c, simd.Lanes, steps)), "", nil)
}

// NewRig plans the test problem.
func NewRig(c measure.Case, steps int, backend kernel.Backend) (*Rig, error) {
	j, err := Parse(c, steps)
	if err != nil {
		return nil, err
	}
	return RigOf(j.Resolved, backend)
}

// RigOf plans the first tile of any problem.
func RigOf(p *problem.Resolved, backend kernel.Backend) (_ *Rig, err error) {
	r := &Rig{Width: min(solver.Width(p), p.Ensemble.Members), timeline: p.Timeline, need: budget.Tiles(p, 0)}
	if err := r.checkMemory(1); err != nil {
		return nil, err
	}
	r.solver, err = solver.New(p, backend)
	if err != nil {
		return nil, err
	}
	r.tiles = append(r.tiles, r.solver.NewTile())
	return r, nil
}

func (r *Rig) checkMemory(newTiles int) error {
	fit, err := r.need.Workers(newTiles)
	if err != nil {
		return fmt.Errorf("it %w", err)
	}
	if fit < newTiles {
		return fmt.Errorf("the memory holds only %d workers", len(r.tiles)+fit)
	}
	return nil
}

// Close ends the tiles' helpers.
func (r *Rig) Close() {
	for _, each := range r.tiles {
		each.Close()
	}
}

// MemberSteps is the work in one pass of one tile.
func (r *Rig) MemberSteps() float64 { return float64(r.Width) * float64(r.timeline.Steps()) }

// SetCores sets the number of cores that work inside the member that Pass advances.
func (r *Rig) SetCores(n int) { r.tiles[0].SetWorkers(n) }

// Pass takes one tile from the start to the end, and times the steps alone.
func (r *Rig) Pass() (time.Duration, error) { return r.pass(r.tiles[0]) }

func (r *Rig) pass(one *solver.Tile) (time.Duration, error) {
	if err := one.Start(0, r.Width); err != nil {
		return 0, err
	}
	began := time.Now()
	for one.Saved() < r.timeline.Len()-1 {
		one.Advance(nil)
	}
	return time.Since(began), nil
}

// Share has the workers make passes on tiles of their own for about the given
// time, and returns their member-steps per second of wall-clock time.
func (r *Rig) Share(workers int, span time.Duration) (float64, error) {
	if err := r.checkMemory(workers - len(r.tiles)); err != nil {
		return 0, err
	}
	for len(r.tiles) < workers {
		r.tiles = append(r.tiles, r.solver.NewTile())
	}
	var group errgroup.Group
	rates := make([]float64, workers)
	began := time.Now()
	for worker, own := range r.tiles[:workers] {
		group.Go(func() error {
			for passes := 1.0; ; passes++ {
				if _, err := r.pass(own); err != nil {
					return err
				}
				if elapsed := time.Since(began); elapsed >= span {
					rates[worker] = passes * r.MemberSteps() / elapsed.Seconds()
					return nil
				}
			}
		})
	}
	err := group.Wait()
	return floats.Sum(rates), err
}

// Norm returns the norm after the last pass, which must be the same for every
// member of every tile.
func (r *Rig) Norm() (float64, error) {
	norm := r.tiles[0].Observe().Norm[0]
	for _, each := range r.tiles {
		for _, other := range each.Observe().Norm[:r.Width] {
			if other != norm {
				return 0, fmt.Errorf("wrong result: equal members end with the norms %v and %v", norm, other)
			}
		}
	}
	return norm, nil
}
