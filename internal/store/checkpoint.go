package store

import (
	"slices"
	"strconv"
)

// A checkpoint starts with these lists, and goes on with the caller's state.
// Format 1 has only the first three.
const (
	listSegment = iota
	listStatus
	listFailedAt
	listReached
	listSeal
	checkpointLists

	format1CheckpointLists = listReached
)

func checkpointKey(block int) string { return checkpointsDir + "/" + strconv.Itoa(block) }

// Checkpoint submits the chunks as they stand, and after them a file from which
// ResumeBlock gives back the block and state. Filled further, the same chunks
// still serve this checkpoint. It returns when the block and state may change.
func (b *Block) Checkpoint(state Record) {
	var t transaction
	for i, f := range b.buffers {
		b.blankUnreached(b.current(i), f.chunk)
		t.data = append(t.data, b.snapshotDraft(b.current(i), f.chunk))
	}
	t.markers = []*draft{b.checkpointDraft(state)}
	staged := make(chan struct{})
	b.writer.submitted <- submission{t, func() { close(staged) }}
	<-staged
	b.checkpointed = true
}

// snapshotDraft writes a chunk as it stands, and marks it if it is yet to be filled.
func (b *Block) snapshotDraft(c chunkID, chunk []byte) *draft {
	whole := b.sums.add(c.key(), chunk)
	full := min((c.second+1)*newBuffer(c.array).times, b.store.Times)
	if b.sums == nil || slices.Min(b.reached) >= full {
		return whole
	}
	return unfinishedDraft(c.key(), chunk)
}

func (b *Block) checkpointDraft(state Record) *draft {
	record := Record{{float64(b.Segment)}, b.Status, b.FailedAt}
	if b.sums != nil {
		reached := make([]float64, b.Count)
		for member, times := range b.reached {
			reached[member] = float64(times)
		}
		record = append(record, reached, b.store.sealNumbers(unit(b.Index), b.sums))
	}
	return b.store.recordDraft(checkpointKey(b.Index), append(record, state...))
}

// ResumeBlock reads a block back from its checkpoint. It passes the block and
// the state to restore, which reports whether they make sense.
func (w *Writer) ResumeBlock(index int, restore func(*Block, Record) bool) error {
	return w.store.diagnose(w.resumeBlock(index, restore))
}

func (w *Writer) resumeBlock(index int, restore func(*Block, Record) bool) error {
	b := w.store.emptyBlock(index, w.variables)
	b.writer = w
	state, err := b.readCheckpoint()
	if err != nil {
		return err
	}
	for i := range b.buffers {
		current := b.current(i)
		for earlier := range current.second {
			if err := b.store.glanceAt(chunkID{current.array, index, earlier}, b.sums); err != nil {
				return err
			}
		}
		if b.sums == nil {
			b.buffers[i].chunk, err = b.store.readChunk(current, nil)
		} else {
			err = b.load(i)
		}
		if err != nil {
			return err
		}
	}
	if !restore(b, state) {
		return badRecord(checkpointKey(index))
	}
	return nil
}

// readCheckpoint restores all but the buffers of an empty block, and returns the caller's state.
func (b *Block) readCheckpoint() (Record, error) {
	s, key := b.store, checkpointKey(b.Index)
	record, err := s.readRecord(key)
	if err != nil {
		return nil, err
	}
	lists := checkpointLists
	if !s.HasChecksums() {
		lists = format1CheckpointLists
	}
	if len(record) < lists || len(record[listSegment]) != 1 || len(record[listStatus]) != b.Count || len(record[listFailedAt]) != b.Count {
		return nil, badRecord(key)
	}
	b.Segment, b.Status, b.FailedAt, b.checkpointed = int(record[listSegment][0]), record[listStatus], record[listFailedAt], true
	_, ok := countStatuses(b.Status)
	if ok && s.HasChecksums() {
		b.sums, ok = s.sealFrom(unit(b.Index), record[listSeal])
		ok = ok && len(record[listReached]) == b.Count
		for member := 0; ok && member < b.Count; member++ {
			b.reached[member] = int(record[listReached][member])
		}
	}
	if !ok || b.Segment < 0 || b.Segment >= s.Segments() {
		return nil, badRecord(key)
	}
	return record[lists:], nil
}

// readUnfinished returns a chunk as it stood at the block's checkpoint. A killed
// process may have filled the file further, so what came later is blanked, and
// the rest must have its checksum.
func (b *Block) readUnfinished(c chunkID) ([]byte, error) {
	chunk, err := b.store.readChunk(c, nil)
	if err != nil {
		return nil, err
	}
	sum, found := b.sums[c.key()], tailOf(chunk)
	b.blankUnreached(c, chunk)
	// The mark may cover the last number.
	copy(chunk[len(chunk)-len(unfinishedMark):], sum.tail[tailBytes-len(unfinishedMark):])
	if checksumOf(chunk) != sum {
		return nil, mismatch(c, found)
	}
	return chunk, nil
}
