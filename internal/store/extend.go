package store

import (
	"context"
	"errors"
	"os"
	"slices"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/store/zarr"
)

// An Heir knows what the states in checkpoints and finished blocks mean.
type Heir interface {
	// Summaries returns the statistics that a checkpoint's state holds of its segment.
	Summaries(state Record) [][]float64
	// Regroup says where a block of the successor stands. Earlier gives the blocks of the store.
	Regroup(block int, earlier func(block int) (Standing, error)) (Standing, error)
}

// A Standing is how far a block has come. The zero value is the very start.
type Standing struct {
	Done    bool
	Segment int    // that is being filled, unless it is done
	State   Record // of its checkpoint, or what it has kept if it is done
}

// Extend replaces the store by one of more members or saved times, whose first
// are the store's own, and carries all work over. The store stays whole until its
// successor is. No other process may be at work on it.
//
// Where both cut a variable alike, finished chunks are linked, not copied.
func (s *Store) Extend(ctx context.Context, header Header, spec Spec, layout Layout, heir Heir) error {
	e := &extension{earlier: s, spec: spec, heir: heir, segments: map[int]int{}}
	m := newManifest(header, spec, layout)
	var err error
	if m.Inherited, err = e.survey(); err != nil {
		return err
	}
	return replace(ctx, s.path, m, spec, func(b *builder) error {
		e.builder = b
		variables := e.observed()
		for block := 0; block*layout.Block < s.Members; block++ {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			if err := e.carry(e.emptyBlock(block, variables)); err != nil {
				return err
			}
		}
		if !spec.Statistics {
			return nil
		}
		return e.inheritStatistics(ctx)
	})
}

// An extension fills a successor from the earlier store.
type extension struct {
	*builder
	earlier *Store
	spec    Spec
	heir    Heir

	// Of the earlier store's blocks:
	done, checkpointed []int
	segments           map[int]int // completed
	recent             []*earlierBlock
}

// survey finds how far the earlier blocks have come, and what their statistics cover.
func (e *extension) survey() (h Inheritance, err error) {
	old := e.earlier
	if e.done, err = old.DoneBlocks(); err != nil {
		return nil, err
	}
	checkpointed, err := old.CheckpointedBlocks()
	if err != nil {
		return nil, err
	}
	merged, inherited := old.Merged(), old.Inheritance()
	for block := range old.Blocks() {
		b := old.emptyBlock(block, nil)
		_, done := slices.BinarySearch(e.done, block)
		if _, begun := slices.BinarySearch(checkpointed, block); done {
			e.segments[block] = old.Segments()
		} else if begun {
			if _, err := b.readCheckpoint(); err != nil {
				return nil, old.diagnose(err)
			}
			e.segments[block], e.checkpointed = b.Segment, append(e.checkpointed, block)
		}
		for i, reached := range b.reached {
			if done || merged {
				reached = old.Times
			}
			h = h.with(max(reached, inherited.Times(b.First+i)))
		}
	}
	return h, nil
}

// An earlierBlock is one of the earlier store, without its buffers.
type earlierBlock struct {
	*Block
	standing Standing
	chunks   map[string][]byte // lately read
	bytes    int
}

// earlierBlock keeps the blocks that the successor's current one overlaps.
func (e *extension) earlierBlock(index int) (*earlierBlock, error) {
	for _, b := range e.recent {
		if b.Index == index {
			return b, nil
		}
	}
	old := e.earlier
	b := &earlierBlock{Block: old.emptyBlock(index, nil)}
	var err error
	if _, b.standing.Done = slices.BinarySearch(e.done, index); b.standing.Done {
		err = b.readFinished()
	} else if _, begun := slices.BinarySearch(e.checkpointed, index); begun {
		b.standing.State, err = b.readCheckpoint()
		b.standing.Segment, err = b.Segment, old.diagnose(err)
	}
	e.recent = append(e.recent, b)
	return b, err
}

func (b *earlierBlock) readFinished() (err error) {
	s := b.store
	b.reached = slices.Repeat([]int{s.Times}, b.Count)
	if b.Status, err = s.ReadBox(naming.Status, []int{b.First}, []int{b.Count}); err != nil {
		return err
	}
	if b.FailedAt, err = s.ReadBox(naming.FailedAt, []int{b.First}, []int{b.Count}); err != nil {
		return err
	}
	if b.sums, err = s.readSeal(unit(b.Index)); err != nil || !s.KeepsState {
		return s.diagnose(err)
	}
	b.standing.State, err = s.KeptState(b.Index)
	return err
}

// KeptState reads what a block that is done has left, if the store keeps states.
func (s *Store) KeptState(block int) (Record, error) {
	state, err := s.readRecord(stateKey(block))
	return state, s.diagnose(err)
}

// chunk returns nil for one that is not there yet.
func (b *earlierBlock) chunk(c chunkID, room int) (chunk []byte, err error) {
	if _, stored := b.sums[c.key()]; !stored || b.chunks[c.key()] != nil {
		return b.chunks[c.key()], nil
	}
	if b.standing.Done {
		chunk, err = b.store.readChunk(c, b.sums)
	} else {
		chunk, err = b.readUnfinished(c)
	}
	if b.bytes += len(chunk); b.bytes > room || b.chunks == nil {
		b.chunks, b.bytes = map[string][]byte{}, len(chunk)
	}
	b.chunks[c.key()] = chunk
	return chunk, b.store.diagnose(err)
}

// carry gives a block of the successor all that the earlier store has of its members.
func (e *extension) carry(b *Block) error {
	old := e.earlier
	first, end := b.First/old.Block, (min(b.First+b.Count, old.Members)-1)/old.Block+1
	e.recent = slices.DeleteFunc(e.recent, func(from *earlierBlock) bool { return from.Index < first })
	standing, err := e.heir.Regroup(b.Index, func(index int) (Standing, error) {
		from, err := e.earlierBlock(index)
		return from.standing, err
	})
	if err != nil {
		return err
	}
	for index := first; index < end; index++ {
		from, err := e.earlierBlock(index)
		if err != nil {
			return err
		}
		to, at, count := overlap(b.First, b.Count, from.First, from.Count)
		copy(b.Status[to:], from.Status[at:][:count])
		copy(b.FailedAt[to:], from.FailedAt[at:][:count])
		copy(b.reached[to:], from.reached[at:][:count])
	}
	if !slices.ContainsFunc(e.recent, func(from *earlierBlock) bool { return from.standing.Done || from.checkpointed }) {
		return nil
	}
	for _, f := range b.buffers {
		for i := 0; i*e.chunkTimes(*f.array) < slices.Max(b.reached); i++ {
			if err := e.carryChunk(b, f, chunkID{f.array, b.Index, i}); err != nil {
				return err
			}
		}
	}
	if b.Segment = standing.Segment; !standing.Done {
		return e.write(b.checkpointDraft(standing.State))
	}
	return e.write(b.closing(func() Record { return standing.State }).drafts()...)
}

// overlap returns where the common part of two ranges starts in each, and its length.
func overlap(first, count, otherFirst, otherCount int) (at, otherAt, length int) {
	start := max(first, otherFirst)
	return start - first, start - otherFirst, min(first+count, otherFirst+otherCount) - start
}

func (e *extension) carryChunk(b *Block, f buffer, c chunkID) error {
	const cacheBytes = 64 << 20
	array, _ := e.earlier.Array(f.array.Name)
	if from := e.recent[0]; from.standing.Done && slices.Equal(array.Chunks, f.array.Chunks) &&
		os.Link(e.earlier.file(c.key()), e.file(c.key())) == nil {
		b.sums[c.key()] = from.sums[c.key()]
		e.linked = append(e.linked, c.key())
		return nil
	}
	chunk, g := make([]byte, f.array.ChunkBytes()), newBuffer(&array)
	f.array.DType.Clear(chunk)
	firstTime := c.second * f.times
	for _, from := range e.recent {
		to, at, members := overlap(b.First, b.Count, from.First, from.Count)
		for i := firstTime / g.times; i*g.times < firstTime+f.times; i++ {
			source, err := from.chunk(chunkID{&array, from.Index, i}, cacheBytes/len(e.recent))
			if err != nil {
				return err
			}
			toTime, atTime, _ := overlap(firstTime, f.times, i*g.times, g.times)
			for m := 0; m < members && source != nil; m++ {
				copy(f.entries(chunk, to+m, toTime), g.entries(source, at+m, atTime))
			}
		}
	}
	return e.write(b.snapshotDraft(c, chunk))
}

// LayoutAfter chooses the layout of an extension, given the best for a new store.
// The earlier blocks and segments stay if copying the store would be slow, and
// they suit the larger job well enough.
func (s *Store) LayoutAfter(spec Spec, best Layout) Layout {
	const (
		slowToCopy = 256 << 20
		tolerance  = 4 // times as many files, or as few blocks
	)
	kept := best
	kept.Block, kept.Segment = s.Block, s.Segment
	segments := max(1, int(float64(best.Series)*float64(best.Block)/float64(kept.Block))/kept.Segment)
	kept.Series = min(kept.Times, segments*kept.Segment)
	if kept.Times == s.Times {
		kept.Series = s.Series
	}
	if s.Bytes() < slowToCopy || !kept.valid() || tolerance*kept.Blocks() < best.Blocks() ||
		spec.Sizes(kept).Files > tolerance*spec.Sizes(best).Files {
		return best
	}
	return kept
}

// Bytes is the size of the variables of the finished store.
func (s *Store) Bytes() (total float64) {
	for _, a := range s.Listed {
		total += arrayBytes(a)
	}
	return total
}

func arrayBytes(a zarr.Array) float64 {
	size := float64(a.DType.Size())
	for _, n := range a.Shape {
		size *= float64(n)
	}
	return size
}

// CheckSameVariables verifies that a larger job has just the store's arrays.
func (s *Store) CheckSameVariables(spec Spec) error {
	spec.Members, spec.Times = s.Members, s.Times
	if s.CheckSpec(spec) != nil {
		return errors.New("the job would store other variables than the store has; choose another place with -o")
	}
	return nil
}
