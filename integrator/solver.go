package integrator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/run/accuracy"
	"github.com/qwave/qwave/internal/run/budget"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/kernel"
)

// Options say how to carry a problem out. They change no bit of the result.
type Options struct {
	// Workers is the number of cores to use. 0 means GOMAXPROCS.
	Workers int
	// Backend is the instruction set. Empty means the fastest that the CPU has.
	Backend kernel.Backend
}

// Solver is a checked and planned [Problem]. It is safe for concurrent use.
type Solver struct {
	problem *problem.Resolved
	plan    *solver.Solver
	workers int
	// mostTiles is how many workers have the memory for a tile of their own.
	mostTiles int
	trials    accuracy.Options
	seen      *seen
}

// New checks a problem, and that it fits in memory, and plans its solution.
func New(p Problem, o Options) (*Solver, error) {
	if o.Workers < 0 {
		return nil, fmt.Errorf("integrator: Workers is %d, and must not be negative", o.Workers)
	}
	backend, err := kernel.Select(string(cmp.Or(o.Backend, kernel.Auto)))
	if err != nil {
		return nil, fmt.Errorf("integrator: %w", err)
	}
	resolved, err := p.resolve()
	if err != nil {
		return nil, fmt.Errorf("integrator: %w", err)
	}
	workers := cmp.Or(o.Workers, runtime.GOMAXPROCS(0))
	mostTiles, err := budget.Tiles(resolved, 0).Workers(workers)
	if err != nil {
		return nil, fmt.Errorf("integrator: space.modes: one worker %w", err)
	}
	trials := accuracy.Options{Backend: backend, Workers: workers}
	if resolved, err = meetTolerance(resolved, trials); err != nil {
		return nil, fmt.Errorf("integrator: %w", err)
	}
	plan, err := solver.New(resolved, backend)
	if err != nil {
		return nil, fmt.Errorf("integrator: %w", err)
	}
	return &Solver{problem: resolved, plan: plan, workers: workers, mostTiles: mostTiles, trials: trials, seen: new(seen)}, nil
}

// Warnings describes settings that may give a finite but wrong result, such as
// a step at which the method resonates. Each names its remedy. The wording is
// for people, and may change. After [Solver.Run] they also name initial data that
// were not finite, and data or solutions that the modes do not resolve.
func (s *Solver) Warnings() []string {
	if s == nil || s.problem == nil {
		return nil
	}
	return slices.Concat(valueWarnings(s.problem), s.problem.Warnings(), s.plan.Findings().Warnings(), s.seen.warnings(s.problem))
}

// Run advances every member from the start to the end, and calls observe once for
// each member at each saved time. The calls never overlap, so observe needs no
// lock. Each member's states come in order, but members interleave in no fixed
// way.
//
// Run stops early when ctx is done or observe returns an error, and returns
// that error. A failed member is no error: see [State.Status].
func (s *Solver) Run(ctx context.Context, observe func(State) error) error {
	switch {
	case s == nil || s.plan == nil:
		return errors.New("integrator: the Solver was not made by New")
	case ctx == nil:
		return errors.New("integrator: the context is nil")
	case observe == nil:
		return errors.New("integrator: the observer is nil")
	}
	group, ctx := errgroup.WithContext(ctx)
	r := &run{Solver: s, width: solver.Width(s.problem), observe: observe, watch: s.newWatch()}
	defer func() { s.seen.setFindings(r.findings) }()
	defer context.AfterFunc(ctx, func() { r.stop.Store(true) })()

	tiles := (s.problem.Ensemble.Members + r.width - 1) / r.width
	workers := min(s.mostTiles, tiles)
	for range workers {
		// Cores that have no tile of their own work inside the members.
		group.Go(func() error { return r.work(ctx, s.workers/workers) })
	}
	return group.Wait()
}

// run is what the workers of one call to Run share.
type run struct {
	*Solver
	width int
	taken atomic.Int64 // members handed out
	stop  atomic.Bool
	watch *accuracy.Watch

	observing  sync.Mutex
	observe    func(State) error
	observeErr error
	findings   accuracy.Findings // under the same lock
}

func (r *run) work(ctx context.Context, cores int) error {
	tile := r.plan.NewTile()
	defer tile.Close()
	tile.SetWorkers(cores)
	monitor, tails := r.watch.NewMonitor(), make([]accuracy.Tail, r.width)
	defer func() {
		monitor.Close()
		monitor.Findings.AddTails(tails)
		r.observing.Lock()
		defer r.observing.Unlock()
		r.findings.Add(monitor.Findings)
	}()

	state, fields := newState(r.problem)
	for {
		first := int(r.taken.Add(int64(r.width))) - r.width
		count := min(r.width, r.problem.Ensemble.Members-first)
		if count <= 0 {
			return nil
		}
		if err := tile.Start(first, count); err != nil {
			return fmt.Errorf("integrator: %w", err)
		}
		monitor.Findings.AddTails(tails)
		clear(tails)
		monitor.Follow(first, count)
		if tile.Saved() < 0 {
			tile.Observe() // the start is checked, although it is not saved
		}
		for index := range r.problem.Timeline.Len() {
			if tile.Saved() < index {
				if arrived, err := monitor.Advance(tile, &r.stop); !arrived {
					return cmp.Or(err, ctx.Err())
				}
			}
			snapshot := tile.Observe()
			monitor.See(tile, snapshot, tails)
			state.Index, state.Time = index, r.problem.Timeline.Time(index)
			for lane := range count {
				state.Member = first + lane
				state.fill(fields, snapshot, lane, r.width)
				state.fillNamed(r.problem, snapshot, lane)
				if err := r.report(ctx, state); err != nil {
					return err
				}
			}
		}
	}
}

// report calls the observer, unless it has returned an error or ctx is done.
func (r *run) report(ctx context.Context, state State) error {
	r.observing.Lock()
	defer r.observing.Unlock()
	if r.observeErr == nil {
		r.observeErr = ctx.Err()
	}
	if r.observeErr == nil {
		r.observeErr = r.observe(state)
	}
	return r.observeErr
}
