package ensemble

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/qwave/qwave/internal/run/accuracy"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/internal/store"
	"github.com/qwave/qwave/internal/store/stats"
)

// A block is a block of members in progress. Its tiles go through one segment at
// a time, in any order and on any worker.
type block struct {
	*store.Block
	tiles []tileSlot
	tails []accuracy.Tail // by member, since the block was opened

	// The statistics of the first so many tiles are in total. The rest wait in
	// their slots, so that the order of merging never depends on timing.
	mergeMutex sync.Mutex
	merged     atomic.Int64
	total      *stats.Summary

	pause atomic.Bool // asks for the tiles back, for a checkpoint

	// The queue's mutex guards the rest.
	next     int  // no tile before it is free
	running  int  // tiles in the hands of workers
	reserved bool // one worker has the whole block, to open or settle it
	unsaved  bool // it has advanced since its last checkpoint
	opened   time.Time
	due      time.Time // of its next checkpoint
}

// tileSlot is where a tile rests between its turns on a worker.
type tileSlot struct {
	state   *solver.State  // nil before the start, and after the end unless the store keeps it
	summary *stats.Summary // of the current segment, until it is merged
	through bool           // has reached the end of the current segment
}

// finished reports whether the tile has reached the end of the run.
func (s tileSlot) finished(l store.Layout) bool {
	return s.through && (s.state == nil || s.state.Saved == l.Times-1)
}

func (b *block) attach(chunks *store.Block, l store.Layout) {
	b.Block = chunks
	b.tiles = make([]tileSlot, (chunks.Count+l.Tile-1)/l.Tile)
	b.tails = make([]accuracy.Tail, chunks.Count)
}

// tileMembers returns the members of a tile.
func (b *block) tileMembers(index int, l store.Layout) (first, count int) {
	return b.First + index*l.Tile, min(l.Tile, b.Count-index*l.Tile)
}

// passSegment records that a tile is through, and merges all statistics whose
// turn has come. Summaries that are no longer needed go to spare.
func (b *block) passSegment(index int, spare *summaryPool) {
	b.mergeMutex.Lock()
	defer b.mergeMutex.Unlock()
	b.tiles[index].through = true
	for i := int(b.merged.Load()); i < len(b.tiles) && b.tiles[i].through; i++ {
		if summary := b.tiles[i].summary; summary != nil {
			if b.total = stats.Merge(b.total, summary); b.total != summary {
				spare.put(summary)
			}
			b.tiles[i].summary = nil
		}
		b.merged.Add(1)
	}
}

func (b *block) segmentComplete() bool { return int(b.merged.Load()) == len(b.tiles) }

// endSegment hands a complete segment to the writer, and reports whether the
// block is done.
func (b *block) endSegment(l store.Layout, spare *summaryPool, spentStates *sync.Pool) (done bool, err error) {
	total := b.total
	b.total = nil
	last := b.Segment == l.Segments()-1
	release := func() {
		spare.put(total)
		for i := 0; last && i < len(b.tiles); i++ {
			if state := b.tiles[i].state; state != nil {
				spentStates.Put(state)
			}
		}
	}
	if done, err = b.EndSegment(numbersOf(total), b.record, release); !done {
		b.enterSegment(l)
	}
	return done, err
}

// enterSegment leaves only those tiles through that an extension has put ahead.
func (b *block) enterSegment(l store.Layout) {
	first, times := l.SegmentTimes(b.Segment)
	b.merged.Store(0)
	for i := range b.tiles {
		slot := &b.tiles[i]
		if slot.state != nil {
			slot.through = slot.state.Saved >= first+times-1
		}
		if slot.through && int(b.merged.Load()) == i {
			b.merged.Add(1)
		}
	}
}

func numbersOf(s *stats.Summary) []float64 {
	if s == nil {
		return nil
	}
	return s.Numbers()
}

// A summaryPool reuses summaries. Unlike a sync.Pool it keeps them through
// collections, which a large one would otherwise set off again and again.
type summaryPool struct {
	shape stats.Shape
	mutex sync.Mutex
	spare []*stats.Summary
}

// get returns the summary of no members.
func (p *summaryPool) get() *stats.Summary {
	var summary *stats.Summary
	p.mutex.Lock()
	if last := len(p.spare) - 1; last >= 0 {
		summary, p.spare = p.spare[last], p.spare[:last]
	}
	p.mutex.Unlock()
	if summary == nil {
		return stats.New(p.shape)
	}
	clear(summary.Numbers())
	return summary
}

func (p *summaryPool) put(summary *stats.Summary) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if summary != nil {
		p.spare = append(p.spare, summary)
	}
}
