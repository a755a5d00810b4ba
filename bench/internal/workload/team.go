package workload

import (
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"

	"github.com/qwave/qwave/internal/host/capacity"
	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/measure"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/kernel"
)

// Team is a set of tiles, one per worker, that all take the same members
// through the same steps, with no diagnostics or output on the way.
type Team struct {
	Width     int // members per tile
	steps     int
	tileBytes int64
	solver    *solver.Solver
	tiles     []*solver.Tile
}

// NewTeam plans the test problem.
func NewTeam(c measure.Case, steps int, backend kernel.Backend) (*Team, error) {
	j, err := job.Parse(c.String(), []byte(Job(c, simd.Lanes, steps)), "", nil)
	if err != nil {
		return nil, err
	}
	defer j.Close()
	t := &Team{Width: solver.Width(j.Resolved), steps: steps, tileBytes: solver.Footprint(j.Resolved)}
	if err := t.checkMemory(1); err != nil {
		return nil, err
	}
	t.solver, err = solver.New(j.Resolved, backend)
	if err != nil {
		return nil, err
	}
	t.tiles = append(t.tiles, t.solver.NewTile())
	return t, nil
}

func (t *Team) checkMemory(newTiles int) error {
	if need, free := float64(newTiles)*float64(t.tileBytes), float64(capacity.Memory()); need > free {
		return fmt.Errorf("it needs %s of memory, and %s is free", capacity.Format(need), capacity.Format(free))
	}
	return nil
}

// Close ends the tiles' threads.
func (t *Team) Close() {
	for _, each := range t.tiles {
		each.Close()
	}
}

// MemberSteps is the work in one pass of one tile.
func (t *Team) MemberSteps() float64 { return float64(t.Width * t.steps) }

// SetThreads sets the number of workers inside the member that Pass advances.
func (t *Team) SetThreads(n int) { t.tiles[0].SetWorkers(n) }

// Pass takes one tile from the start to the end, and times the steps alone.
func (t *Team) Pass() (time.Duration, error) { return t.pass(t.tiles[0]) }

func (t *Team) pass(one *solver.Tile) (time.Duration, error) {
	if err := one.Start(0, t.Width); err != nil {
		return 0, err
	}
	began := time.Now()
	one.Advance(nil)
	return time.Since(began), nil
}

// Share has the workers make passes on tiles of their own for about the given
// time, and returns their member-steps per second of wall-clock time.
func (t *Team) Share(workers int, span time.Duration) (float64, error) {
	if err := t.checkMemory(workers - len(t.tiles)); err != nil {
		return 0, err
	}
	for len(t.tiles) < workers {
		t.tiles = append(t.tiles, t.solver.NewTile())
	}
	var group errgroup.Group
	rates := make([]float64, workers)
	began := time.Now()
	for worker, own := range t.tiles[:workers] {
		group.Go(func() error {
			for passes := 1.0; ; passes++ {
				if _, err := t.pass(own); err != nil {
					return err
				}
				if elapsed := time.Since(began); elapsed >= span {
					rates[worker] = passes * t.MemberSteps() / elapsed.Seconds()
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
func (t *Team) Norm() (float64, error) {
	norm := t.tiles[0].Observe().Norm[0]
	for _, each := range t.tiles {
		for _, other := range each.Observe().Norm[:t.Width] {
			if other != norm {
				return 0, fmt.Errorf("wrong result: equal members end with the norms %v and %v", norm, other)
			}
		}
	}
	return norm, nil
}
