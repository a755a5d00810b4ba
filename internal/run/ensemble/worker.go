package ensemble

import (
	"context"
	"math"
	"runtime/pprof"
	"slices"
	"sync/atomic"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/run/accuracy"
	"github.com/qwave/qwave/internal/solver"
)

// These label the kinds of work that a CPU profile tells apart.
var (
	setUpLabel       = profileLabel("setup")
	steppingLabel    = profileLabel("stepping")
	diagnosticsLabel = profileLabel("diagnostics")
	outputLabel      = profileLabel("output")
)

func profileLabel(name string) context.Context {
	return pprof.WithLabels(context.Background(), pprof.Labels("activity", name))
}

// A worker takes turns from the queue, on a tile of its own.
type worker struct {
	queue   *queue
	sources []source
	tile    *solver.Tile
	cores   int
	monitor *accuracy.Monitor

	// What the tile holds already, which saves starting or restoring it.
	started int // first member, if it is fresh from Start; else -1
	held    *solver.State

	values, spectra []float64 // of a system, for the statistics
	lanes           []int     // of the members that were sound when last seen

	// interrupt makes Advance return, to count its progress and look for a pause.
	interrupt atomic.Bool
	work      atomic.Uint64 // float64 bits; as Progress counts it

	memberSteps float64 // of sound members

	_ [64]byte // keeps the next worker out of this one's cache line
}

func (w *worker) run() {
	for {
		t, ok := w.queue.take()
		if !ok {
			return
		}
		finished, err := w.play(t)
		if err != nil {
			w.queue.stop(err)
		}
		w.queue.giveBack(t, finished)
	}
}

// play takes a tile to the end of its segment, or until its block pauses. It
// reports whether the tile has reached the end of the run.
func (w *worker) play(t turn) (finished bool, err error) {
	b, slot, layout := t.block, &t.block.tiles[t.index], w.queue.plan.layout
	_, count := b.tileMembers(t.index, layout)
	if err := w.load(t); err != nil {
		return false, err
	}
	firstTime, times := layout.SegmentTimes(b.Segment)
	through := func() bool { return w.tile.Saved() == firstTime+times-1 }
	for !through() && !b.pause.Load() {
		pprof.SetGoroutineLabels(steppingLabel)
		before := w.tile.Steps()
		if arrived, err := w.monitor.Advance(w.tile, &w.interrupt); err != nil {
			return false, err
		} else if arrived {
			w.observe(t)
		} else {
			w.interrupt.Store(false)
		}
		steps := float64(w.tile.Steps() - before)
		w.memberSteps += steps * float64(len(w.lanes))
		w.addWork(steps * float64(count))
	}
	pprof.SetGoroutineLabels(outputLabel)
	spent := slot.state
	slot.state = nil
	if finished = w.tile.Saved() == layout.Times-1; !finished || w.queue.plan.keepsState {
		slot.state = w.tile.SaveInto(w.queue.roomFor(spent))
		w.held = slot.state
	}
	if through() {
		b.passSegment(t.index, &w.queue.summaries)
	}
	return finished, nil
}

// load brings the worker's tile to where the turn begins.
func (w *worker) load(t turn) error {
	pprof.SetGoroutineLabels(setUpLabel)
	p, slot := w.queue.plan, &t.block.tiles[t.index]
	first, count := t.block.tileMembers(t.index, p.layout)
	started, held := w.started, w.held
	w.started, w.held = -1, nil
	if t.cores != w.cores {
		w.cores = t.cores
		w.tile.SetWorkers(t.cores)
	}
	if p.spec.Statistics && slot.summary == nil {
		slot.summary = w.queue.summaries.get()
	}
	w.monitor.Follow(first, count)
	if slot.state != nil {
		w.findSound(slot.state.Status[:count])
		if slot.state == held {
			return nil
		}
		return w.tile.Restore(first, count, slot.state)
	}
	if first != started {
		if err := w.tile.Start(first, count); err != nil {
			return err
		}
	}
	if w.tile.Saved() == 0 {
		w.observe(t)
	} else { // the start is checked, although it is not saved
		w.findSound(w.tile.Observe().Status[:count])
	}
	w.addWork(float64(count))
	return nil
}

func (w *worker) findSound(statuses []solver.Status) {
	w.lanes = w.lanes[:0]
	for lane, status := range statuses {
		if status == solver.Sound {
			w.lanes = append(w.lanes, lane)
		}
	}
}

func (w *worker) addWork(work float64) { w.work.Store(math.Float64bits(w.workDone() + work)) }
func (w *worker) workDone() float64    { return math.Float64frombits(w.work.Load()) }

// observe records the tile, which stands at a saved time, in its block.
func (w *worker) observe(t turn) {
	pprof.SetGoroutineLabels(diagnosticsLabel)
	b, layout := t.block, w.queue.plan.layout
	first, count := b.tileMembers(t.index, layout)
	snapshot, time := w.tile.Observe(), w.tile.Saved()
	w.findSound(snapshot.Status[:count])
	w.monitor.See(w.tile, snapshot, b.tails[first-b.First:])
	if summary := b.tiles[t.index].summary; summary != nil {
		values, spectra := w.sideBySide(snapshot)
		summary.Set(time%layout.Segment, values, spectra, layout.Tile, w.uncounted(first, time))
	}

	pprof.SetGoroutineLabels(outputLabel)
	for variable, source := range w.sources {
		if source.constant && time > 0 {
			continue
		}
		b.Put(variable, first, count, time, source.of(snapshot), layout.Tile)
	}
	for lane, status := range snapshot.Status[:count] {
		member := first + lane - b.First
		b.Status[member] = float64(status)
		if status != solver.Sound {
			b.FailedAt[member] = snapshot.FailedAt[lane]
			continue
		}
		b.FailedAt[member] = math.NaN()
	}
}

// uncounted returns the sound lanes, without those that an extension's statistics cover already.
func (w *worker) uncounted(first, time int) []int {
	inherited := w.queue.plan.inherited
	counted := func(lane int) bool { return time < inherited.Times(first+lane) }
	if len(inherited) == 0 || !slices.ContainsFunc(w.lanes, counted) {
		return w.lanes
	}
	return slices.DeleteFunc(slices.Clone(w.lanes), counted)
}

// sideBySide returns the values and the spectra of all fields, as a summary holds them.
func (w *worker) sideBySide(s *solver.Snapshot) (values, spectra []float64) {
	if len(s.Fields) == 1 {
		return s.Fields[0].U, s.Fields[0].Spectrum
	}
	w.values, w.spectra = w.values[:0], w.spectra[:0]
	for _, f := range s.Fields {
		w.values, w.spectra = append(w.values, f.U...), append(w.spectra, f.Spectrum...)
	}
	return w.values, w.spectra
}

// A source finds a variable of the store in a snapshot.
type source struct {
	of       func(*solver.Snapshot) []float64
	constant bool // in time
}

// sources returns the source of each variable.
func (p *Plan) sources(variables []string) []source {
	byName := map[string]source{
		naming.Norm:          {of: func(s *solver.Snapshot) []float64 { return s.Norm }},
		naming.Hyperbolicity: {of: func(s *solver.Snapshot) []float64 { return s.Hyperbolicity }},
		naming.TailFraction:  {of: func(s *solver.Snapshot) []float64 { return s.TailFraction }},
	}
	for i, u := range p.job.Namings() {
		byName[u.Value()] = source{of: func(s *solver.Snapshot) []float64 { return s.Fields[i].U }}
		byName[u.Rate()] = source{of: func(s *solver.Snapshot) []float64 { return s.Fields[i].Ut }}
		byName[naming.Hat(u.Value())] = source{of: func(s *solver.Snapshot) []float64 { return s.Fields[i].UHat }}
		byName[naming.Hat(u.Rate())] = source{of: func(s *solver.Snapshot) []float64 { return s.Fields[i].UtHat }}
		byName[u.MaxAbs()] = source{of: func(s *solver.Snapshot) []float64 { return s.Fields[i].MaxAbs }}
	}
	for i, q := range p.spec.Integrals {
		byName[q.Name] = source{of: func(s *solver.Snapshot) []float64 { return s.Integrals[i] }}
	}
	for i, q := range p.spec.Probes {
		byName[q.Name] = source{of: func(s *solver.Snapshot) []float64 { return s.Probes[i] }}
	}
	for i, q := range p.spec.Parameters {
		byName[q.Name] = source{of: func(s *solver.Snapshot) []float64 { return s.Parameters[i] }, constant: true}
	}
	sources := make([]source, len(variables))
	for i, name := range variables {
		sources[i] = byName[name]
	}
	return sources
}
