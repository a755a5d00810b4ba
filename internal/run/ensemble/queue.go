package ensemble

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"github.com/qwave/qwave/internal/run/accuracy"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/internal/store"
)

// A queue hands the tiles of a share to workers. It serves the oldest block
// first, so that few are open and a kill loses little.
type queue struct {
	plan        *Plan
	writer      *store.Writer
	summaries   summaryPool
	spentStates sync.Pool // of *solver.State, once they are written

	mutex     sync.Mutex
	changed   sync.Cond
	open      []*block
	unopened  int // the lowest block that may still be pending
	tilesLeft int // not yet at the end of the run
	stopping  bool
	err       error

	tally store.Tally // of the blocks done here
	// The findings in the blocks done here, and in those left open.
	findings, openFindings accuracy.Findings
	resumed                float64 // work that the checkpoints held, as Progress counts it
}

// A turn is a tile on its way through the current segment of its block.
type turn struct {
	block *block
	index int
	cores int // that the tile may use: its worker's, and one for each helper
}

func newQueue(p *Plan) *queue {
	q := &queue{plan: p, unopened: p.backlog.first, tilesLeft: p.pendingTiles()}
	q.summaries.shape = p.spec.SummaryShape(p.layout)
	for _, block := range p.backlog.checkpointed {
		q.resumed += p.inheritedWork(block)
	}
	q.changed.L = &q.mutex
	return q
}

// roomFor returns memory for a tile's next state: that of its last, or of a finished block.
func (q *queue) roomFor(spent *solver.State) []float64 {
	if spent == nil {
		if spent, _ = q.spentStates.Get().(*solver.State); spent == nil {
			return nil
		}
	}
	return spent.Coefficients
}

// take waits for a turn. It reports false when there will be no more.
func (q *queue) take() (turn, bool) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	for !q.stopping {
		for _, b := range q.open {
			if index, ok := q.takeFrom(b); ok {
				// Workers that no tile is left for help with those that remain.
				return turn{b, index, q.plan.options.Workers / min(q.plan.atOnce.tiles, q.tilesLeft)}, true
			}
		}
		for has(q.plan.backlog.done, q.unopened) {
			q.unopened++
		}
		switch more := q.unopened < q.plan.backlog.end; {
		case more && len(q.open) < q.plan.atOnce.blocks:
			q.openNext()
		case !more && len(q.open) == 0:
			return turn{}, false
		default:
			q.changed.Wait()
		}
	}
	return turn{}, false
}

func (q *queue) takeFrom(b *block) (index int, ok bool) {
	if b.reserved || b.pause.Load() {
		return 0, false
	}
	for b.next < len(b.tiles) && b.tiles[b.next].through {
		b.next++
	}
	// Running far ahead of a slow tile would pile up statistics that wait for it.
	tooFar := q.plan.spec.Statistics && b.next >= int(b.merged.Load())+2*q.plan.atOnce.tiles
	if b.next == len(b.tiles) || tooFar {
		return 0, false
	}
	b.next++
	b.running++
	b.unsaved = true
	return b.next - 1, true
}

// alone runs slow work on a block without holding the mutex.
func (q *queue) alone(b *block, work func()) {
	b.reserved = true
	q.mutex.Unlock()
	work()
	q.mutex.Lock()
	b.reserved = false
	q.changed.Broadcast()
}

func (q *queue) openNext() {
	index, p := q.unopened, q.plan
	b := &block{opened: time.Now(), due: time.Now().Add(p.pace.gap(0))}
	q.unopened++
	q.open = append(q.open, b)
	var err error
	q.alone(b, func() {
		if !has(p.backlog.checkpointed, index) {
			b.attach(q.writer.NewBlock(index), p.layout)
			return
		}
		err = q.writer.ResumeBlock(index, func(chunks *store.Block, record store.Record) bool {
			b.attach(chunks, p.layout)
			return b.restore(record, p)
		})
	})
	if err != nil {
		q.close(b)
		q.stopLocked(err)
		return
	}
	q.resumed -= p.inheritedWork(index)
	for i, slot := range b.tiles {
		_, count := b.tileMembers(i, p.layout)
		q.resumed += float64(count) * p.workIn(slot)
		if slot.finished(p.layout) {
			q.tilesLeft--
		}
	}
}

// giveBack ends a turn. The worker that returns a block's last running tile
// also passes on its segment, or its checkpoint.
func (q *queue) giveBack(t turn, finished bool) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	b := t.block
	b.running--
	if finished {
		q.tilesLeft--
	}
	q.changed.Broadcast()
	if b.running > 0 {
		return
	}
	if b.segmentComplete() {
		var done bool
		var err error
		if q.alone(b, func() { done, err = b.endSegment(q.plan.layout, &q.summaries, &q.spentStates) }); err != nil {
			q.close(b)
			q.stopLocked(err)
			return
		}
		if b.next = 0; done {
			q.tally = q.tally.Plus(b.Tally())
			q.close(b)
			return
		}
	}
	// When stopping, shutDown saves every block.
	if b.pause.Load() && !q.stopping {
		q.alone(b, b.checkpoint)
		b.due = time.Now().Add(q.plan.pace.gap(time.Since(b.opened)))
		b.next, b.unsaved = 0, false
		b.pause.Store(false)
	}
}

func (q *queue) close(b *block) {
	q.findings.AddTails(b.tails)
	q.open = slices.DeleteFunc(q.open, func(other *block) bool { return other == b })
}

// pauseOverdue asks for the tiles of the blocks that are due for a checkpoint.
func (q *queue) pauseOverdue(now time.Time) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	for _, b := range q.open {
		if b.running > 0 && now.After(b.due) {
			b.pause.Store(true)
		}
	}
}

// stop asks for all tiles back, and hands out no more. It keeps the first error.
func (q *queue) stop(err error) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.stopLocked(err)
}

func (q *queue) stopLocked(err error) {
	q.stopping, q.err = true, cmp.Or(q.err, err)
	for _, b := range q.open {
		b.pause.Store(true)
	}
	q.changed.Broadcast()
}

// shutDown saves the blocks that are still open once all workers have left.
func (q *queue) shutDown() {
	for _, b := range q.open {
		if b.unsaved {
			b.checkpoint()
		}
		q.openFindings.AddTails(b.tails)
	}
}

func (q *queue) resumedWork() float64 {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	return q.resumed
}
