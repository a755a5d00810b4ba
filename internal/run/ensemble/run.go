package ensemble

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/pprof"
	"sync"
	"time"

	"github.com/qwave/qwave/internal/host/cpus"
	"github.com/qwave/qwave/internal/run/claim"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/internal/store"
)

// The kinds of claim on a store.
const (
	blocksClaim = "blocks"
	mergeClaim  = "merge"
)

// Run carries the plan out, once. When ctx ends it saves the work in progress
// and returns a report that says so, without an error.
func (p *Plan) Run(ctx context.Context) (Report, error) {
	var report Report
	err := p.runShare(ctx, &report)
	if err == nil && !report.Stopped {
		err = p.complete(ctx, &report)
	}
	if ctx.Err() != nil && (errors.Is(err, ctx.Err()) || errors.Is(err, context.Cause(ctx))) {
		report.Stopped, err = true, nil
	}
	return report, err
}

// runShare computes the pending blocks of this process's share.
func (p *Plan) runShare(ctx context.Context, report *Report) error {
	var first *worker
	var s *solver.Solver
	if p.needsSolver() {
		var err error
		if s, first, err = p.firstWorker(); err != nil {
			return Refusal{err}
		}
		defer first.tile.Close()
	}
	p.synced = func() error { return nil }
	if p.store == nil {
		if err := p.create(ctx); err != nil {
			return err
		}
	}
	p.describeBacklog(report)
	if p.backlog.pendingBlocks() == 0 {
		return p.synced()
	}

	held, err := claim.Take(ctx, store.ClaimsDir(p.path), blocksClaim, p.backlog.first, p.backlog.end)
	if _, taken := errors.AsType[*claim.HeldError](err); taken {
		return Refusal{fmt.Errorf("%s: %w; wait for it, or stop it first", p.path, err)}
	} else if err != nil {
		return err
	}
	defer held.Release() // a claim that stays behind dies with this process
	// The last holder may have gone on since the plan was made.
	if err := p.readBacklog(); err != nil {
		return Refusal{err}
	}
	p.describeBacklog(report)
	p.store.NoteLaunch(store.Launch{JobFile: p.options.JobFile, Sets: p.options.Sets, Shards: p.options.Share.Count})
	return p.work(ctx, s, first, held, report)
}

// firstWorker plans the solver and makes a tile. For a new store it starts the
// tile too, so that initial data which cannot be had leave nothing behind.
func (p *Plan) firstWorker() (*solver.Solver, *worker, error) {
	defer pprof.SetGoroutineLabels(context.Background())
	pprof.SetGoroutineLabels(setUpLabel)
	s, err := solver.New(p.job.Resolved, p.options.Backend)
	if err != nil {
		return nil, nil, err
	}
	w := &worker{tile: s.NewTile(), cores: p.options.Workers / p.atOnce.tiles, started: -1}
	w.tile.SetWorkers(w.cores)
	if p.store == nil {
		first, count := p.layout.BlockMembers(p.backlog.first)
		if err := w.tile.Start(first, min(count, p.layout.Tile)); err != nil {
			w.tile.Close()
			return nil, nil, err
		}
		w.started = first
	}
	return s, w, nil
}

// create makes the store, or adopts the one that another shard makes first.
func (p *Plan) create(ctx context.Context) error {
	if p.options.Overwrite {
		if err := checkOverwrite(p.path); err != nil {
			return Refusal{err}
		}
		if err := store.Remove(p.path); err != nil {
			return err
		}
	}
	if !p.awaitStore(ctx) {
		header := store.Header{
			Job: p.job.TOML(), Identity: p.job.Identity(),
			ProgramVersion: p.options.ProgramVersion, NumericsVersion: solver.NumericsVersion,
		}
		var err error
		if p.synced, err = store.Create(p.path, header, p.spec, p.layout); err != nil {
			return err
		}
	}
	if err := p.open(); err != nil {
		return Refusal{err}
	}
	return nil
}

// awaitStore reports whether a store is there. Shards that start together first
// give those before them time to make it, so that a thousand do not each build
// one and throw it away.
func (p *Plan) awaitStore(ctx context.Context) bool {
	const (
		moment      = 20 * time.Millisecond
		mostMoments = 100
		perMember   = 50 * time.Nanosecond // to compress the member coordinate
	)
	deadline := time.Now()
	if index := p.options.Share.Index; index > 0 {
		deadline = deadline.Add(time.Duration(min(index, mostMoments))*moment + time.Duration(p.spec.Members)*perMember)
	}
	for errors.Is(store.Recognise(p.path), store.ErrAbsent) {
		if ctx.Err() != nil || !time.Now().Before(deadline) {
			return false
		}
		time.Sleep(max(moment, time.Until(deadline)/16))
	}
	return true
}

func (p *Plan) describeBacklog(report *Report) {
	report.Members, report.Tally, report.Progress = p.shareMembers(), p.backlog.tally, p.progressBefore()
}

// work runs the workers until the share is done, ctx ends or something fails.
func (p *Plan) work(ctx context.Context, s *solver.Solver, first *worker, held *claim.Claim, report *Report) error {
	q := newQueue(p)
	q.writer = p.store.NewWriter(func() error { return cmp.Or(p.checkClaim(held), p.synced()) }, q.stop)
	all := &supervisor{queue: q, workers: []*worker{first}, began: time.Now()}
	for len(all.workers) < p.atOnce.tiles {
		all.workers = append(all.workers, &worker{cores: 1, started: -1})
	}
	sources := p.sources(q.writer.Variables())
	pinErrors := make([]error, len(all.workers))
	var running sync.WaitGroup
	for i, w := range all.workers {
		w.queue, w.sources = q, sources
		running.Go(func() {
			if p.options.Pin {
				pinErrors[i] = cpus.Pin(i)
			}
			if w.tile == nil { // made here, so that its memory is near the worker's core
				pprof.SetGoroutineLabels(setUpLabel)
				w.tile = s.NewTile()
				defer w.tile.Close()
			}
			w.run()
		})
	}
	left := make(chan struct{})
	go func() {
		running.Wait()
		close(left)
	}()
	all.watch(ctx, left)
	q.shutDown()
	if err := cmp.Or(q.writer.Close(), q.err, p.synced()); err != nil {
		return err
	}
	all.describe(report)
	if err := cmp.Or(pinErrors...); err != nil {
		report.Warnings = append(report.Warnings, fmt.Sprintf("the workers were not pinned: %v; leave out --pin", err))
	}
	return nil
}

func (p *Plan) checkClaim(c *claim.Claim) error {
	held, err := c.Held()
	if err == nil && !held {
		return fmt.Errorf("%s was removed, or another process took the work over while this one was suspended", p.path)
	}
	return err
}

// complete finishes the store if every share is done: it merges the statistics,
// unless another process is at it, and tidies up.
func (p *Plan) complete(ctx context.Context, report *Report) error {
	if warning := p.failureWarning(report.Tally, report.Members); warning != "" {
		report.Warnings = append(report.Warnings, warning)
	}
	done, err := p.store.DoneBlocks()
	if err != nil || len(done) < p.layout.Blocks() {
		return err
	}
	if p.spec.Statistics && !p.store.Merged() {
		if report.Merged, err = p.merge(ctx); err != nil || !p.store.Merged() {
			return err
		}
	}
	p.store.Tidy()
	report.StoreComplete = true
	if report.Tally.Finished == 0 {
		all, err := p.store.Tally(done)
		report.AllFailed = err == nil && all.Finished == 0
		return err
	}
	return nil
}

// merge reports whether this process merged the statistics.
func (p *Plan) merge(ctx context.Context) (bool, error) {
	held, err := claim.Take(ctx, store.ClaimsDir(p.path), mergeClaim, 0, 1)
	if _, taken := errors.AsType[*claim.HeldError](err); taken {
		return false, nil
	} else if err != nil {
		return false, err
	}
	defer held.Release()
	if p.store.Merged() {
		return false, nil
	}
	defer pprof.SetGoroutineLabels(context.Background())
	pprof.SetGoroutineLabels(outputLabel)
	err = p.store.MergeStatistics(ctx, p.spec)
	return err == nil, err
}
