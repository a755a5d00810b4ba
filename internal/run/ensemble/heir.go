package ensemble

import (
	"fmt"

	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/internal/store"
)

// An heir regroups the tiles of an earlier store into the blocks of its extension.
type heir struct {
	earlier  store.Layout
	layout   store.Layout
	keeps    bool // the extension keeps the last states
	stateLen int
}

// Summaries implements [store.Heir].
func (h heir) Summaries(state store.Record) (all [][]float64) {
	for i := 0; i < len(state); i += listsPerTile {
		if len(state[i]) > 0 { // the block's own list, and then each tile's last
			all = append(all, state[i])
		}
	}
	return all
}

// Regroup implements [store.Heir]. A tile that gains members starts again, which
// costs nothing, as the new ones need every step anyway.
func (h heir) Regroup(index int, earlier func(int) (store.Standing, error)) (store.Standing, error) {
	b := new(block)
	members := &store.Block{Index: index}
	members.First, members.Count = h.layout.BlockMembers(index)
	b.attach(members, h.layout)
	b.Segment = h.layout.Segments()
	for i := range b.tiles {
		first, count := b.tileMembers(i, h.layout)
		slot := &b.tiles[i]
		if first+count <= h.earlier.Members {
			from, err := earlier(first / h.earlier.Block)
			if err != nil {
				return store.Standing{}, err
			}
			if *slot, err = h.slotOf(from, first%h.earlier.Block/h.earlier.Tile, count); err != nil {
				return store.Standing{}, err
			}
		}
		switch {
		case slot.finished(h.layout):
		case slot.state == nil:
			b.Segment = 0
		default:
			b.Segment = min(b.Segment, (slot.state.Saved+1)/h.layout.Segment)
		}
	}
	if b.Segment == h.layout.Segments() {
		return store.Standing{Done: true, State: b.record()}, nil
	}
	b.enterSegment(h.layout)
	return store.Standing{Segment: b.Segment, State: b.record()}, nil
}

// slotOf takes a tile out of an earlier block. It is through only if it is finished.
func (h heir) slotOf(from store.Standing, tile, count int) (slot tileSlot, err error) {
	finished := from.Done
	if len(from.State) > 0 {
		lists := tileLists(from.State, tile)
		if lists == nil {
			return slot, fmt.Errorf("a saved state lacks tile %d", tile)
		}
		if len(lists[listPosition]) == 0 {
			finished = isThrough(lists)
		} else if slot.state = stateOf(lists, count, h.stateLen); slot.state == nil {
			return slot, fmt.Errorf("the saved state of tile %d is not one of this job", tile)
		} else {
			finished = slot.state.Saved == h.earlier.Times-1
		}
	}
	if slot.through = finished && h.layout.Times == h.earlier.Times; slot.through && !h.keeps {
		slot.state = nil
	}
	return slot, nil
}

func (p *Plan) heirOf(earlier *store.Store) heir {
	return heir{earlier.Layout, p.layout, p.keepsState, solver.StateLen(p.job.Resolved)}
}
