package solver

import (
	"sync/atomic"

	"github.com/qwave/qwave/internal/simd"
)

// checkEvery is the number of steps between checks for failure.
const checkEvery = 32

// A part names one of a stepper's recordings.
type part struct {
	kind      partKind
	before, h float64
}

type partKind int

const (
	primePart partKind = iota
	enterPart
	cyclePart
	leavePart
	settlePart
)

type tape struct {
	*simd.Tape
	settled phase
}

func (t *Tile) tape(p part) *tape {
	if known := t.tapes[p]; known != nil {
		return known
	}
	recorded := new(tape)
	recorded.Tape = t.machine.Record(func() {
		switch p.kind {
		case primePart:
			t.stepper.prime(p.before, p.h)
		case enterPart:
			t.stepper.enter(p.before, p.h)
		case cyclePart:
			t.stepper.cycle(p.h)
		case leavePart:
			t.stepper.leave(p.h)
		case settlePart:
			recorded.settled = t.stepper.settle(p.before)
		}
	})
	t.tapes[p] = recorded
	return recorded
}

// lastStep is the size of the step just taken, or 0 at time 0.
func (t *Tile) lastStep() (h float64) {
	if t.step > 0 {
		_, h = t.problem.Timeline.Interval(t.saved)
	} else if t.saved > 0 {
		_, h = t.problem.Timeline.Interval(t.saved - 1)
	}
	return h
}

func (t *Tile) prime(before, h float64) {
	if !t.primed {
		t.tape(part{primePart, before, h}).Play()
		t.primed = true
	}
}

// settled returns the solution where the tile stands, without disturbing the state.
func (t *Tile) settled() phase {
	before := t.lastStep()
	if before == 0 {
		return t.state
	}
	t.prime(before, before)
	settle := t.tape(part{kind: settlePart, before: before})
	settle.Play()
	return settle.settled
}

// Advance goes on to the next saved time, and reports whether it got there.
// If stop, which may be nil, is set, it returns after a few steps.
func (t *Tile) Advance(stop *atomic.Bool) bool {
	timeline := t.problem.Timeline
	if t.saved == timeline.Len()-1 {
		return true
	}
	steps, h := timeline.Interval(t.saved)
	for t.step < steps && t.anySound() {
		t.run(min(steps-t.step, checkEvery-t.Steps()%checkEvery), h, stop)
		if t.step < steps && t.Steps()%checkEvery == 0 {
			t.check(t.settled(), timeline.Time(t.saved)+float64(float64(t.step)*h), false)
		}
		if t.step < steps && stop != nil && stop.Load() {
			return false
		}
	}
	t.saved, t.step = t.saved+1, 0
	return true
}

// run takes so many steps or, once stop is set, one more.
func (t *Tile) run(steps int64, h float64, stop *atomic.Bool) {
	before := t.lastStep()
	t.prime(before, h)
	t.tape(part{enterPart, before, h}).Play()
	taken := int64(1)
	if steps > 1 {
		cycle := t.tape(part{kind: cyclePart, h: h})
		for ; taken < steps && (stop == nil || !stop.Load()); taken++ {
			cycle.Play()
		}
	}
	t.tape(part{kind: leavePart, h: h}).Play()
	t.step, t.primed = t.step+taken, false
}
