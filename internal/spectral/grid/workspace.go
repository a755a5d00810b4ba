package grid

import (
	"github.com/qwave/qwave/internal/simd"
)

// MaxFields is the most fields that one call can take to the points.
const MaxFields = 2 + MaxAxes

// A Workspace holds the buffers that all grids of one layout share. It serves
// one goroutine, which may have a team of others play parts of its tapes.
type Workspace struct {
	machine *simd.Machine
	workers []*worker
	team    *team
	tour    walk // kept here, so that a tour allocates nothing
}

// A worker's buffers grow on demand. Only the first worker's outermost planes are used, by all.
type worker struct {
	number  int
	scratch buffer
	levels  [MaxAxes]level
	blocks  [MaxFields]buffer // lines of the last axis, transposed
	values  [MaxFields]buffer
	patch   Patch
}

// level holds what one axis needs.
type level struct {
	derivative buffer
	planes     [MaxFields]buffer
	plane      fields // the one being worked on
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
	if workers > 1 {
		w.team = newTeam(workers - 1)
	}
	return w
}

// Close ends the workspace's goroutines.
func (w *Workspace) Close() {
	if w.team != nil {
		w.team.close()
		w.team = nil
	}
}

// Split divides a loop with independent turns among the workers, when recording.
func (w *Workspace) Split(count int, body func(worker, first, end int)) {
	m := w.machine
	if w.team == nil || !m.Recording() {
		body(0, 0, count)
		return
	}
	tapes, team := make([]*simd.Tape, len(w.workers)), w.team
	for i := range tapes {
		tapes[i] = m.Record(func() {
			if first, end := count*i/len(tapes), count*(i+1)/len(tapes); first < end {
				body(i, first, end)
			}
		})
	}
	m.Go(func() { team.play(tapes) })
}
