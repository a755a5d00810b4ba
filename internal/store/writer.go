package store

import (
	"context"
	"runtime/pprof"
	"sync"
	"time"

	"github.com/qwave/qwave/internal/store/zarr"
)

const (
	// commitPeriod is how long staged files wait for company. Syncing many
	// together costs little more than syncing one.
	commitPeriod = 400 * time.Millisecond
	// backlog is how many transactions may wait for a commit under way. It keeps
	// the work that a kill loses, and the time that a stop takes, bounded.
	backlog = 32
)

// Writer writes blocks in the background: one goroutine stages files and another
// commits them, both in the order of submission. When the disk cannot keep up,
// those who submit wait.
type Writer struct {
	store     *Store
	variables []zarr.Array
	mayWrite  func() error
	onError   func(error)

	submitted chan submission
	staged    chan transaction
	running   sync.WaitGroup

	mutex sync.Mutex
	err   error
	spare map[int][][]byte // chunk buffers, by size
}

type submission struct {
	transaction
	staged func() // called once the memory behind the drafts is free
}

// NewWriter starts a Writer. Before each commit it asks mayWrite whether the
// blocks are still this process's own. After an error it calls onError, once,
// and drops whatever else it is given.
func (s *Store) NewWriter(mayWrite func() error, onError func(error)) *Writer {
	w := &Writer{
		store: s, variables: s.observed(), mayWrite: mayWrite, onError: onError,
		submitted: make(chan submission), staged: make(chan transaction, backlog),
		spare: make(map[int][][]byte),
	}
	for _, loop := range []func(){w.stageAll, w.commitAll} {
		w.running.Go(func() {
			pprof.Do(context.Background(), pprof.Labels("activity", "output"), func(context.Context) { loop() })
		})
	}
	return w
}

// Variables lists the names that [Block.Put] takes indices into.
func (w *Writer) Variables() []string {
	var names []string
	for _, a := range w.variables {
		names = append(names, a.Name)
	}
	return names
}

// Close commits all that was submitted, and returns the first error.
func (w *Writer) Close() error {
	close(w.submitted)
	w.running.Wait()
	return w.err
}

func (w *Writer) stageAll() {
	defer close(w.staged)
	for s := range w.submitted {
		ok := !w.failed() && w.check(w.store.stage(s.transaction))
		s.staged()
		if ok {
			w.staged <- s.transaction
		}
	}
}

func (w *Writer) commitAll() {
	broken := false
	for t := range w.staged {
		w.gather(&t)
		// A marker may vouch for the data of any earlier transaction.
		if broken = broken || !w.check(w.mayWrite()) || !w.check(w.store.commit(t)); broken {
			t.discard()
		}
	}
}

// gather adds to t what is staged within one commit period.
func (w *Writer) gather(t *transaction) {
	due := time.After(commitPeriod)
	for range 4 * backlog {
		select {
		case more, open := <-w.staged:
			if !open {
				return
			}
			t.add(more)
		case <-due:
			return
		}
	}
}

// check keeps the first error, and reports whether there was none this time.
func (w *Writer) check(err error) bool {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if err != nil && w.err == nil {
		w.err = err
		w.onError(err)
	}
	return err == nil
}

func (w *Writer) failed() bool {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	return w.err != nil
}

// newChunk returns room for a chunk. Nearly all of it will be overwritten, so the
// block blanks the rest later; format 1 cannot say what that is, and gets NaN.
func (w *Writer) newChunk(a zarr.Array) []byte {
	size := a.ChunkBytes()
	var chunk []byte
	w.mutex.Lock()
	if spare := w.spare[size]; len(spare) > 0 {
		chunk, w.spare[size] = spare[len(spare)-1], spare[:len(spare)-1]
	}
	w.mutex.Unlock()
	if chunk == nil {
		chunk = make([]byte, size)
	}
	if !w.store.HasChecksums() {
		a.DType.Clear(chunk)
	}
	return chunk
}

func (w *Writer) recycle(chunks [][]byte) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	for _, chunk := range chunks {
		w.spare[len(chunk)] = append(w.spare[len(chunk)], chunk)
	}
}
