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
	"github.com/qwave/qwave/internal/run/accuracy"
	"github.com/qwave/qwave/internal/run/claim"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/internal/store"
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
		report.Stopped, report.Unstarted, err = true, p.store == nil, nil
	}
	if err == nil && p.store != nil {
		err = p.concludeCheck(ctx, &report)
	}
	return report, err
}

// runShare computes the pending blocks of this process's share.
func (p *Plan) runShare(ctx context.Context, report *Report) error {
	var first *worker
	var s *solver.Solver
	fresh := p.store == nil
	if p.needsSolver() {
		var err error
		if s, first, err = p.firstWorker(); err != nil {
			return Refusal{err}
		}
		defer first.tile.Close()
	}
	p.describeBacklog(report)
	if err := p.readyStore(ctx); err != nil {
		return err
	}
	if p.store.LostCoordinates() {
		// Another shard may do it first, and tidy this one's drafts away.
		if err := p.store.RestoreCoordinates(ctx, p.spec); err != nil && p.store.LostCoordinates() {
			return err
		}
		report.Restored = true
	}
	p.describeBacklog(report)
	if p.backlog.pendingBlocks() == 0 {
		return p.synced()
	}

	held, err := claimBlocks(ctx, p.path, p.backlog.first, p.backlog.end)
	if err != nil {
		return err
	}
	defer held.Release() // a claim that stays behind dies with this process
	// The last holder may have gone on since the plan was made.
	if err := p.reopen(); err != nil {
		return Refusal{err}
	}
	p.describeBacklog(report)
	p.store.NoteLaunch(store.Launch{JobFile: p.options.JobFile, Sets: p.options.Sets, Shards: p.options.Share.Count})
	return p.work(ctx, s, first, held, fresh, report)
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

func (p *Plan) describeBacklog(report *Report) {
	report.Members, report.Tally, report.Progress = p.shareMembers(), p.backlog.tally, p.progressBefore()
}

// work runs the workers until the share is done, ctx ends or something fails.
func (p *Plan) work(ctx context.Context, s *solver.Solver, first *worker, held *claim.Claim, fresh bool, report *Report) error {
	q := newQueue(p)
	q.writer = p.store.NewWriter(func() error { return cmp.Or(p.checkClaim(held), p.synced()) }, q.stop)
	all := &supervisor{queue: q, workers: []*worker{first}, began: time.Now()}
	for len(all.workers) < p.atOnce.tiles {
		all.workers = append(all.workers, &worker{cores: 1, started: -1})
	}
	sources := p.sources(q.writer.Variables())
	watch := accuracy.NewWatch(p.job.Resolved, p.depth(), p.trialOptions(1))
	pinErrors := make([]error, len(all.workers))
	var running sync.WaitGroup
	for i, w := range all.workers {
		w.queue, w.sources, w.monitor = q, sources, watch.NewMonitor()
		running.Go(func() {
			if p.options.Pin {
				pinErrors[i] = cpus.Pin(i)
			}
			if w.tile == nil { // made here, so that its memory is near the worker's core
				pprof.SetGoroutineLabels(setUpLabel)
				w.tile = s.NewTile()
				defer w.tile.Close()
			}
			if i == 0 && fresh && p.checks() {
				all.checkFirst(ctx, w.cores, &running)
			}
			defer w.monitor.Close()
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

// complete finishes the store if every share is done: it merges the statistics,
// unless another process is at it, and tidies up.
func (p *Plan) complete(ctx context.Context, report *Report) error {
	if warning := p.failureWarning(report); warning != "" {
		report.Warnings = append(report.Warnings, warning)
	}
	done, err := p.store.DoneBlocks()
	if err != nil {
		return err
	}
	report.Remaining = p.layout.Members
	for _, block := range done {
		report.Remaining -= p.layout.MembersIn(block, block+1)
	}
	if report.Remaining > 0 {
		return nil
	}
	unmerged := func() bool { return p.spec.Statistics && !p.store.Merged() }
	if unmerged() {
		if report.Merged, err = p.finishStore(ctx); err != nil || unmerged() {
			return err
		}
	} else if p.store.Untidy() {
		p.finishStore(ctx) // a read-only copy may stay untidy
	}
	report.StoreComplete = true
	if report.Tally.Finished == 0 {
		all, err := p.store.Tally(done)
		report.AllFailed = err == nil && all.Finished == 0
		return err
	}
	return nil
}

// finishStore merges any statistics and tidies up, unless another process is at
// it. It reports whether this one merged.
func (p *Plan) finishStore(ctx context.Context) (merged bool, err error) {
	held, err := claim.Take(ctx, store.ClaimsDir(p.path), mergeClaim, 0, 1)
	if _, taken := errors.AsType[*claim.HeldError](err); taken {
		return false, nil
	} else if err != nil {
		return false, err
	}
	defer held.Release()
	// Until the claim, the store could be replaced or repaired.
	if err := p.checkUnreplaced(); err != nil {
		return false, err
	}
	if done, err := p.store.DoneBlocks(); err != nil || len(done) < p.layout.Blocks() || p.store.LostCoordinates() {
		return false, err
	}
	defer pprof.SetGoroutineLabels(context.Background())
	pprof.SetGoroutineLabels(outputLabel)
	if merged = p.spec.Statistics && !p.store.Merged(); merged {
		if err := p.store.MergeStatistics(ctx, p.spec); err != nil {
			return false, err
		}
	}
	p.store.Tidy()
	return merged, nil
}
