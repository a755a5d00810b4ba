package store

import (
	"strconv"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/store/zarr"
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

	store   *Store
	writer  *Writer
	buffers []buffer // by variable
	reached []int    // by member: the number of saved times that the chunks hold
	// sums covers the chunks on the disk. After an extension some lie ahead of the
	// current segment.
	sums         seal
	checkpointed bool
}

// buffer is the chunk of a variable that the current segment falls in.
type buffer struct {
	array      *zarr.Array
	chunk      []byte
	times      int // that the chunk spans
	entryBytes int // of one member at one time
}

func newBuffer(a *zarr.Array) buffer {
	times := 1
	if len(a.Chunks) > 1 {
		times = a.Chunks[1]
	}
	return buffer{array: a, times: times, entryBytes: a.ChunkBytes() / a.Chunks[0] / times}
}

// entries returns what a chunk holds of a member, from one of its times on.
func (f buffer) entries(chunk []byte, member, time int) []byte {
	return chunk[(member*f.times+time)*f.entryBytes : (member+1)*f.times*f.entryBytes]
}

func (s *Store) emptyBlock(index int, variables []zarr.Array) *Block {
	b := &Block{Index: index, store: s, sums: s.newSeal()}
	b.First, b.Count = s.BlockMembers(index)
	b.Status, b.FailedAt, b.reached = make([]float64, b.Count), make([]float64, b.Count), make([]int, b.Count)
	for i := range variables {
		b.buffers = append(b.buffers, newBuffer(&variables[i]))
	}
	return b
}

// NewBlock starts a block at the first saved time.
func (w *Writer) NewBlock(index int) *Block {
	b := w.store.emptyBlock(index, w.variables)
	b.writer = w
	for i, a := range w.variables {
		b.buffers[i].chunk = w.newChunk(a)
	}
	return b
}

// Put sets a variable for count members from first on, at a saved time of the current
// segment. Member first+i gets values[i], values[i+stride], …. A parameter is the same
// at all times. A checkpoint must not fall between the variables of one member and time.
func (b *Block) Put(variable, first, count, time int, values []float64, stride int) {
	f := &b.buffers[variable]
	first -= b.First
	entries := f.chunk[(first*f.times+time%f.times)*f.entryBytes:]
	for i := range count {
		f.array.DType.Encode(entries[i*f.times*f.entryBytes:][:f.entryBytes], values[i:], stride)
		b.reached[first+i] = max(b.reached[first+i], time+1)
	}
}

// current places the chunk of a variable that the current segment is in.
func (b *Block) current(variable int) chunkID {
	a := b.buffers[variable].array
	return chunkID{a, b.Index, b.Segment * b.store.Segment / b.store.chunkTimes(*a)}
}

// blankUnreached puts NaN at the times that a member has not reached, and in the padding.
func (b *Block) blankUnreached(c chunkID, chunk []byte) {
	if !b.store.HasChecksums() {
		return
	}
	f := newBuffer(c.array)
	for member, reached := range b.reached {
		c.array.DType.Clear(f.entries(chunk, member, min(max(0, reached-c.second*f.times), f.times)))
	}
	c.array.DType.Clear(chunk[b.Count*f.times*f.entryBytes:])
}

// load fills a buffer with what the disk holds of its chunk.
func (b *Block) load(variable int) (err error) {
	f, c := &b.buffers[variable], b.current(variable)
	if _, stored := b.sums[c.key()]; stored {
		f.chunk, err = b.readUnfinished(c)
	} else {
		f.chunk = b.writer.newChunk(*f.array)
	}
	return err
}

// EndSegment submits the chunks that the current segment completes, and its
// statistics if there are any. Those are the writer's until it calls release.
//
// It reports whether that was the last segment, which marks the block as done.
// Only then, and if the store keeps it, does it ask for the members' state.
func (b *Block) EndSegment(statistics []float64, state func() Record, release func()) (done bool, err error) {
	w, s := b.writer, b.store
	done = b.Segment == s.Segments()-1
	var t transaction
	var complete []int
	var chunks [][]byte
	for i, f := range b.buffers {
		if done || (b.Segment+1)*s.Segment%s.chunkTimes(*f.array) == 0 {
			b.blankUnreached(b.current(i), f.chunk)
			t.data = append(t.data, b.sums.add(b.current(i).key(), f.chunk))
			complete, chunks = append(complete, i), append(chunks, f.chunk)
		}
	}
	if statistics != nil {
		t.data = append(t.data, s.recordDraft(partialKey(b.Index, b.Segment), Record{statistics}))
	}
	if done {
		t.add(b.closing(state))
	}
	w.submitted <- submission{t, func() {
		w.recycle(chunks)
		release()
	}}
	if done {
		return true, nil
	}
	b.Segment++
	for _, i := range complete {
		if err := b.load(i); err != nil {
			return false, s.diagnose(err)
		}
	}
	return false, nil
}

func stateKey(block int) string { return statesDir + "/" + strconv.Itoa(block) }

// closing returns what marks the block as done.
func (b *Block) closing(state func() Record) transaction {
	s := b.store
	t := transaction{markers: []*draft{s.valuesDraft(b.sums, naming.Status, b.Index, b.Status)}}
	if b.Tally().Failed() > 0 {
		t.data = append(t.data, s.valuesDraft(b.sums, naming.FailedAt, b.Index, b.FailedAt))
	}
	if s.KeepsState {
		t.data = append(t.data, s.recordDraft(stateKey(b.Index), state()))
	}
	t.data = append(t.data, s.sealDrafts(unit(b.Index), b.sums)...)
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

// valuesDraft makes a chunk of a real array from its leading values, and adds it to a seal.
func (s *Store) valuesDraft(sums seal, name string, index int, values []float64) *draft {
	a, _ := s.Array(name)
	chunk := make([]byte, a.ChunkBytes())
	used := len(values) * a.DType.Size()
	a.DType.Encode(chunk[:used], values, 1)
	a.DType.Clear(chunk[used:])
	return sums.add(a.Key(index), chunk)
}
