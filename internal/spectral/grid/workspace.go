package grid

import (
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/packedfft"
)

// A Workspace holds the buffers that all grids of one layout share. It serves
// one goroutine, which may have helpers play parts of its tapes.
type Workspace struct {
	machine *simd.Machine
	workers []*worker
	helpers helpers
	// These are kept here, so that a visit allocates nothing.
	patchWalk walk
	whole     fields
}

// A worker's buffers grow on demand. Only the first worker's outermost planes are used, by all.
type worker struct {
	number  int
	scratch buffer
	levels  [MaxAxes]level
	values  buffers
	patch   Patch
}

// level holds what one axis needs.
type level struct {
	derivatives, buffers buffers
	planes               fields // in the buffers
	plane                fields // the one being worked on
}

type buffers []buffer

// rows returns buffer i, with room for n rows.
func (b *buffers) rows(i, n int) []float64 {
	for len(*b) <= i {
		*b = append(*b, nil)
	}
	return (*b)[i].rows(n)
}

type buffer []float64

// rows returns the buffer with room for n rows. Tapes keep what it held before it grew.
func (b *buffer) rows(n int) []float64 {
	if len(*b) < n*simd.Lanes {
		*b = simd.Rows(n)
	}
	return *b
}

// NewWorkspace returns a workspace whose tapes are played by so many goroutines.
func NewWorkspace(m *simd.Machine, workers int) *Workspace {
	w := &Workspace{machine: m}
	for i := range workers {
		w.workers = append(w.workers, &worker{number: i})
	}
	w.helpers = startHelpers(workers - 1)
	return w
}

// Close ends the workspace's goroutines.
func (w *Workspace) Close() {
	w.helpers.close()
	w.helpers = nil
}

// sharing presents the workers to a transform, with the scratch that they have now.
func (w *Workspace) sharing(visit Visitor) packedfft.Workers {
	workers := packedfft.Workers{Share: w.Share, Visit: visit}
	for _, each := range w.workers {
		workers.Scratch = append(workers.Scratch, each.scratch)
	}
	return workers
}

// Share divides a loop with independent turns among the workers, when recording.
func (w *Workspace) Share(count int, body func(worker, first, end int)) {
	m := w.machine
	if w.helpers == nil || !m.Recording() {
		body(0, 0, count)
		return
	}
	tapes, helpers := make([]*simd.Tape, len(w.workers)), w.helpers
	for i := range tapes {
		tapes[i] = m.Record(func() {
			if first, end := count*i/len(tapes), count*(i+1)/len(tapes); first < end {
				body(i, first, end)
			}
		})
	}
	m.Go(func() { helpers.play(tapes) })
}
