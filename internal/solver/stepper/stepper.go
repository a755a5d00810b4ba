// Package stepper advances a state in time, by any method.
//
// The last rotation or kick of a step merges with the first of the next, so between
// steps the state still owes it. [Stepper.Settled] pays it on a copy. That is why the
// bits do not depend on where a run is observed, or cut in two.
package stepper

import (
	"sync/atomic"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/force"
	"github.com/qwave/qwave/internal/solver/modes"
)

// A scheme records the parts of a run of steps of size h. The step before had the
// size before, which is 0 at the start.
type scheme interface {
	// open leads up to the first evaluation of the force, and includes it.
	open(before, h float64)
	// step follows open. If more steps of size h follow, it opens the next.
	step(before, h float64, more bool)
	// settle returns the solution after a step. If the scheme staysOpen, it follows open.
	settle(before float64) modes.State
	// staysOpen reports whether every step ends as open does, whatever comes next.
	staysOpen() bool
}

// Stepper advances one state. It serves one goroutine.
type Stepper struct {
	Clock Clock

	processor *modes.Processor
	state     modes.State
	scheme    scheme
	latest    [partKinds]*tape // spares most looks into tapes
	tapes     map[part]*tape
	opened    bool
	// sizes holds the sizes of step that have tapes, up to mostSizes.
	sizes     map[float64]bool
	mostSizes int
}

// New returns a stepper of the state, at the start of the timeline. It overwrites spare.
func New(r *problem.Resolved, p *modes.Processor, f *force.Force, state, spare modes.State) *Stepper {
	s := &Stepper{Clock: NewClock(r.Timeline), processor: p, state: state, tapes: map[part]*tape{},
		sizes: map[float64]bool{}, mostSizes: mostSizes(r, p.Layout)}
	flows := newFlows(r, p, f, state, spare)
	flows.clock = &s.Clock
	switch {
	case f.Linear() && !r.Damped() && !r.Noisy():
		s.scheme = linear{flows}
	case flows.method.OneStage != nil:
		s.scheme = oneStage{flows}
	default:
		s.scheme = splitting{flows}
	}
	return s
}

// Set tells the stepper that its state has been replaced by one at this place.
func (s *Stepper) Set(c Clock) { s.Clock, s.opened = c, false }

// Run takes so many steps within the present interval or, once stop is set, one more. Stop may be nil.
func (s *Stepper) Run(steps int64, stop *atomic.Bool) {
	before := s.Clock.lastStep()
	_, h := s.Clock.Timeline.Interval(s.Clock.Saved)
	if h != before {
		s.makeRoom(h)
	}
	s.open(before, h)
	var again *tape
	for ; steps > 1 && (stop == nil || !stop.Load()); steps-- {
		if again == nil || again.before != before {
			again = s.tape(part{stepPart, before, h})
		}
		again.Play()
		s.Clock.Step, before = s.Clock.Step+1, h
	}
	s.tape(part{lastStepPart, before, h}).Play()
	s.Clock.Step, s.opened = s.Clock.Step+1, s.scheme.staysOpen()
}

// Settled returns the solution where the clock stands, without disturbing the state.
func (s *Stepper) Settled() modes.State {
	before := s.Clock.lastStep()
	if before == 0 {
		return s.state
	}
	if s.scheme.staysOpen() {
		s.open(before, before)
	}
	settle := s.tape(part{kind: settlePart, before: before})
	settle.Play()
	return settle.settled
}

func (s *Stepper) open(before, h float64) {
	if !s.opened {
		s.tape(part{openPart, before, h}).Play()
		s.opened = true
	}
}

// A part names one of a scheme's recordings.
type part struct {
	kind      partKind
	before, h float64
}

type partKind int

const (
	openPart partKind = iota
	stepPart
	lastStepPart
	settlePart
	partKinds
)

type tape struct {
	part
	*simd.Tape
	settled modes.State
}

func (s *Stepper) tape(p part) *tape {
	if known := s.latest[p.kind]; known != nil && known.part == p {
		return known
	}
	if known := s.tapes[p]; known != nil {
		s.latest[p.kind] = known
		return known
	}
	t := &tape{part: p}
	t.Tape = s.processor.Machine.Record(func() {
		switch p.kind {
		case openPart:
			s.scheme.open(p.before, p.h)
		case stepPart, lastStepPart:
			s.scheme.step(p.before, p.h, p.kind == stepPart)
		case settlePart:
			t.settled = s.scheme.settle(p.before)
		}
	})
	s.tapes[p] = t
	return t
}
