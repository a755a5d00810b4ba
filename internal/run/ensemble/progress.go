package ensemble

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/qwave/qwave/internal/run/accuracy"
)

// Progress measures a process's share in units of work: one for each step of
// each member, and one for its start.
type Progress struct {
	Total   float64
	Done    float64
	Fresh   float64 // the part of Done that this process did
	Elapsed time.Duration
}

// Fraction is the part of the share that is done.
func (p Progress) Fraction() float64 {
	if p.Total == 0 {
		return 1
	}
	return p.Done / p.Total
}

// Rate is the work that this process has done per second.
func (p Progress) Rate() float64 { return p.Fresh / p.Elapsed.Seconds() }

// memberWork is the work of one member from the start to the end.
func (p *Plan) memberWork() float64 { return float64(p.job.Timeline.Steps() + 1) }

// workIn is the work that has gone into each member of a resting tile.
func (p *Plan) workIn(slot tileSlot) float64 {
	switch {
	case slot.state != nil:
		return float64(1 + p.job.Timeline.StepsTo(slot.state.Saved) + slot.state.Step)
	case slot.through:
		return p.memberWork()
	}
	return 0
}

// inheritedWork is what an extension has given a block, which stands in for its
// checkpoint's until that is read.
func (p *Plan) inheritedWork(block int) (work float64) {
	if len(p.inherited) == 0 || !has(p.backlog.checkpointed, block) {
		return 0
	}
	first, count := p.layout.BlockMembers(block)
	for member := first; member < first+count; member += p.layout.Tile {
		if times := p.inherited.Times(member); times > 0 {
			work += float64(min(p.layout.Tile, first+count-member)) * float64(1+p.job.Timeline.StepsTo(times-1))
		}
	}
	return work
}

// progressBefore is the progress of the share by the blocks that were done at the start.
func (p *Plan) progressBefore() Progress {
	return Progress{Total: float64(p.shareMembers()) * p.memberWork(), Done: float64(p.backlog.tally.Done()) * p.memberWork()}
}

// A supervisor watches the workers on a queue.
type supervisor struct {
	queue   *queue
	workers []*worker
	began   time.Time

	estimate  atomic.Pointer[accuracy.Estimate] // once an early check has made it
	announced bool
}

func (s *supervisor) progress() Progress {
	p := s.queue.plan.progressBefore()
	for _, w := range s.workers {
		p.Fresh += w.workDone()
	}
	p.Done += s.queue.resumedWork() + p.Fresh
	p.Elapsed = time.Since(s.began)
	return p
}

// watch reports progress, times the checkpoints and passes on the end of
// ctx, until the workers have left.
func (s *supervisor) watch(ctx context.Context, left <-chan struct{}) {
	ticker := time.NewTicker(s.queue.plan.pace.tick)
	defer ticker.Stop()
	for cancelled := ctx.Done(); ; {
		select {
		case <-left:
			return
		case <-cancelled:
			s.queue.stop(nil)
			cancelled = nil
		case now := <-ticker.C:
			s.queue.pauseOverdue(now)
			s.announce()
			if report := s.queue.plan.options.OnProgress; report != nil {
				report(s.progress())
			}
		}
		for _, w := range s.workers {
			w.interrupt.Store(true)
		}
	}
}
