package ensemble

import (
	"time"

	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/internal/store"
	"github.com/qwave/qwave/internal/store/stats"
)

// pace times the checkpoints.
type pace struct {
	tick              time.Duration // between looks at the clock, and counts of progress
	shortest, longest time.Duration // between the checkpoints of a block
}

// choosePace starts from a second between checkpoints, or more where they are
// large or many shards share the disk.
func (p *Plan) choosePace() pace {
	const (
		longest        = 45 * time.Second // leaves time, within a minute, to reach the disk
		bytesPerSecond = 8 << 20
	)
	sizes := p.spec.Sizes(p.layout)
	bytes := sizes.Buffers + sizes.Summary + float64(p.layout.Tile)*p.stateBytes() + p.keptBytes()
	seconds := min(longest.Seconds(), max(float64(p.options.Share.Count), bytes/bytesPerSecond))
	return pace{100 * time.Millisecond, time.Duration(seconds * float64(time.Second)), longest}
}

// gap is the time to a block's next checkpoint. It grows with the block's age, so
// that a kill loses little of a short block, and checkpoints cost little in a long one.
func (p pace) gap(age time.Duration) time.Duration { return min(max(age, p.shortest), p.longest) }

// A checkpoint holds the block's merged statistics, and then these lists for each
// tile. Those that the tile lacks are empty. Stores keep them, so they must not change.
const (
	listThrough      = iota // [1] if the tile is through the segment, else [0]
	listPosition            // the last saved time reached, and the steps since
	listStatus              // by member
	listFailedAt            // by member
	listCoefficients        // member after member, in plain mode order
	listSummary             // statistics not yet merged
	listsPerTile
)

// checkpoint saves a block none of whose tiles is running.
func (b *block) checkpoint() { b.Checkpoint(b.record()) }

// record is the state of a checkpoint, and what a block that is done keeps.
func (b *block) record() store.Record {
	record := store.Record{numbersOf(b.total)}
	for _, slot := range b.tiles {
		lists := make(store.Record, listsPerTile)
		lists[listThrough], lists[listSummary] = []float64{0}, numbersOf(slot.summary)
		if slot.through {
			lists[listThrough][0] = 1
		}
		if state := slot.state; state != nil {
			lists[listPosition] = []float64{float64(state.Saved), float64(state.Step)}
			lists[listFailedAt], lists[listCoefficients] = state.FailedAt, state.Coefficients
			for _, status := range state.Status {
				lists[listStatus] = append(lists[listStatus], float64(status))
			}
		}
		record = append(record, lists...)
	}
	return record
}

// tileLists returns nil if the record has no such tile.
func tileLists(record store.Record, tile int) store.Record {
	if len(record) < 1+(tile+1)*listsPerTile {
		return nil
	}
	return record[1+tile*listsPerTile:][:listsPerTile]
}

func isThrough(lists store.Record) bool {
	return len(lists[listThrough]) == 1 && lists[listThrough][0] == 1
}

// restore reverses checkpoint, and reports whether the record fits the job.
func (b *block) restore(record store.Record, p *Plan) bool {
	if len(record) != 1+listsPerTile*len(b.tiles) {
		return false
	}
	fits := true
	summaryOf := func(numbers []float64) *stats.Summary {
		if len(numbers) == 0 {
			return nil
		}
		summary, ok := stats.FromNumbers(p.spec.SummaryShape(p.layout), numbers)
		fits = fits && ok
		return summary
	}
	b.total = summaryOf(record[0])
	for i := range b.tiles {
		lists, slot := tileLists(record, i), &b.tiles[i]
		_, count := b.tileMembers(i, p.layout)
		slot.through = isThrough(lists)
		slot.summary = summaryOf(lists[listSummary])
		if slot.through && int(b.merged.Load()) == i {
			b.merged.Add(1)
		}
		if len(lists[listPosition]) == 0 {
			fits = fits && (slot.through || b.Segment == 0)
			continue
		}
		slot.state = stateOf(lists, count, solver.StateLen(p.job.Resolved))
		first, times := p.layout.SegmentTimes(b.Segment)
		fits = fits && slot.state != nil && max(p.job.Timeline.Origin(), first-1) <= slot.state.Saved &&
			slot.state.Saved < p.layout.Times && slot.through == (slot.state.Saved >= first+times-1)
	}
	return fits && !b.segmentComplete()
}

// stateOf returns nil unless the lists are the state of count members.
func stateOf(lists store.Record, count, stateLen int) *solver.State {
	if lists == nil || len(lists[listPosition]) != 2 || len(lists[listStatus]) != count ||
		len(lists[listFailedAt]) != count || len(lists[listCoefficients]) != count*stateLen {
		return nil
	}
	state := &solver.State{
		Saved: int(lists[listPosition][0]), Step: int64(lists[listPosition][1]),
		FailedAt: lists[listFailedAt], Coefficients: lists[listCoefficients],
	}
	for _, status := range lists[listStatus] {
		state.Status = append(state.Status, solver.Status(status))
	}
	return state
}
