package store

import (
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/qwave/qwave/internal/model/naming"
)

// Block gathers the results of a block of members, one segment after another.
// Calls of Put for different members may overlap; no other calls may.
type Block struct {
	Index        int
	First, Count int // its members
	Segment      int // the one being filled

	// Status and FailedAt are by member of the block, and are stored when the
	// last segment ends.
	Status, FailedAt []float64

	writer       *Writer
	buffers      []buffer // by variable
	checkpointed bool
}

// buffer is the chunk of a variable that the current segment falls in.
type buffer struct {
	chunk      []byte
	times      int // that the chunk spans
	entryBytes int // of one member at one time
}

func (w *Writer) emptyBlock(index int) *Block {
	b := &Block{Index: index, writer: w}
	b.First, b.Count = w.store.BlockMembers(index)
	for _, a := range w.variables {
		times := 1
		if len(a.Chunks) > 1 {
			times = a.Chunks[1]
		}
		b.buffers = append(b.buffers, buffer{times: times, entryBytes: a.ChunkBytes() / a.Chunks[0] / times})
	}
	return b
}

// NewBlock starts a block at the first saved time.
func (w *Writer) NewBlock(index int) *Block {
	b := w.emptyBlock(index)
	b.Status, b.FailedAt = make([]float64, b.Count), make([]float64, b.Count)
	for i, a := range w.variables {
		b.buffers[i].chunk = w.blankChunk(a)
	}
	return b
}

// Put sets a variable for one member at a saved time of the current segment, to
// values[0], values[stride], …. A parameter is the same at all times.
func (b *Block) Put(variable, member, time int, values []float64, stride int) {
	buffer := &b.buffers[variable]
	entry := (member-b.First)*buffer.times + time%buffer.times
	b.writer.variables[variable].DType.Encode(buffer.chunk[entry*buffer.entryBytes:][:buffer.entryBytes], values, stride)
}

// chunkIndex says which chunk of a variable, along time, the current segment is in.
func (b *Block) chunkIndex(variable int) int {
	s := b.writer.store
	return b.Segment * s.Segment / s.chunkTimes(b.writer.variables[variable])
}

func (b *Block) draft(variable int) *draft {
	return fileDraft(b.writer.variables[variable].Key(b.Index, b.chunkIndex(variable)), b.buffers[variable].chunk)
}

// EndSegment submits the chunks that the current segment completes, and its
// statistics if there are any. Those are the writer's until it calls release.
// It reports whether that was the last segment, which marks the block as done.
func (b *Block) EndSegment(statistics []float64, release func()) (done bool) {
	w, s := b.writer, b.writer.store
	done = b.Segment == s.Segments()-1
	var t transaction
	var complete []int
	var chunks [][]byte
	for i, a := range w.variables {
		if done || (b.Segment+1)*s.Segment%s.chunkTimes(a) == 0 {
			t.data = append(t.data, b.draft(i))
			complete, chunks = append(complete, i), append(chunks, b.buffers[i].chunk)
		}
	}
	if statistics != nil {
		t.data = append(t.data, recordDraft(partialKey(b.Index, b.Segment), Record{statistics}))
	}
	if done {
		t.add(b.closing())
	}
	w.submitted <- submission{t, func() {
		w.recycle(chunks)
		release()
	}}
	if !done {
		b.Segment++
		for _, i := range complete {
			b.buffers[i].chunk = w.blankChunk(w.variables[i])
		}
	}
	return done
}

// closing returns what marks the block as done.
func (b *Block) closing() transaction {
	t := transaction{markers: []*draft{b.writer.store.valuesDraft(naming.Status, b.Index, b.Status)}}
	// Without failures the chunk would be all NaN, as a missing one reads.
	if tally, _ := countStatuses(b.Status); tally.Failed() > 0 {
		t.data = []*draft{b.writer.store.valuesDraft(naming.FailedAt, b.Index, b.FailedAt)}
	}
	if b.checkpointed {
		t.obsolete = []string{checkpointKey(b.Index)}
	}
	return t
}

// Tally counts the members of a block that is done.
func (b *Block) Tally() Tally {
	tally, _ := countStatuses(b.Status)
	return tally
}

// valuesDraft makes a chunk of a real array from its leading values.
func (s *Store) valuesDraft(name string, index int, values []float64) *draft {
	a, _ := s.Array(name)
	return &draft{key: a.Key(index), write: func(w io.Writer) error {
		chunk := make([]byte, a.ChunkBytes())
		used := len(values) * a.DType.Size()
		a.DType.Encode(chunk[:used], values, 1)
		a.DType.Clear(chunk[used:])
		return bytesOf(chunk)(w)
	}}
}

func checkpointKey(block int) string { return checkpointsDir + "/" + strconv.Itoa(block) }

// Checkpoint submits the chunks as they stand, and after them a file from which
// ResumeBlock gives back the block and state. Filled further, the same chunks
// still serve this checkpoint. It returns when the block and state may change.
func (b *Block) Checkpoint(state Record) {
	record := slices.Concat(Record{{float64(b.Segment)}, b.Status, b.FailedAt}, state)
	t := transaction{markers: []*draft{recordDraft(checkpointKey(b.Index), record)}}
	for i := range b.buffers {
		t.data = append(t.data, b.draft(i))
	}
	staged := make(chan struct{})
	b.writer.submitted <- submission{t, func() { close(staged) }}
	<-staged
	b.checkpointed = true
}

// ResumeBlock reads a block back from its checkpoint. It passes the block and
// the state to restore, which reports whether they make sense.
func (w *Writer) ResumeBlock(index int, restore func(*Block, Record) bool) error {
	err := w.resumeBlock(index, restore)
	return w.store.diagnose(err, w.store.recomputeRemedy(checkpointKey(index)))
}

func (w *Writer) resumeBlock(index int, restore func(*Block, Record) bool) error {
	s, key := w.store, checkpointKey(index)
	record, err := s.readRecord(key)
	if err != nil {
		return err
	}
	b := w.emptyBlock(index)
	bad := fmt.Errorf("%s %w", key, errBadRecord)
	if len(record) < 3 || len(record[0]) != 1 || len(record[1]) != b.Count || len(record[2]) != b.Count {
		return bad
	}
	b.Segment, b.Status, b.FailedAt, b.checkpointed = int(record[0][0]), record[1], record[2], true
	if _, ok := countStatuses(b.Status); !ok || b.Segment < 0 || b.Segment >= s.Segments() {
		return bad
	}
	if err := s.checkChunks(index, b.Segment*s.Segment); err != nil {
		return err
	}
	for i, a := range w.variables {
		if b.buffers[i].chunk, err = a.ReadChunk(s.files, index, b.chunkIndex(i)); err != nil {
			return err
		}
	}
	if !restore(b, record[3:]) {
		return bad
	}
	return nil
}
