package grid

import (
	"sync/atomic"

	"github.com/qwave/qwave/internal/simd"
)

// helpers are the goroutines that play shares of one member's tapes.
type helpers []*helper

type helper struct {
	tape        *simd.Tape // nil ends the goroutine
	start, done signal
}

// A signal passes one event at a time. The receiver spins for a moment before
// it sleeps, since waking takes longer than many of the waits.
type signal struct {
	sent atomic.Bool
	wake chan struct{}
}

const spins = 200_000

func (s *signal) send() {
	s.wake <- struct{}{}
	s.sent.Store(true)
}

func (s *signal) receive() {
	for i := 0; i < spins && !s.sent.Load(); i++ {
	}
	<-s.wake
	s.sent.Store(false) // a late store by send only shortens the next spin
}

func startHelpers(count int) helpers {
	var all helpers
	for range count {
		h := new(helper)
		h.start.wake, h.done.wake = make(chan struct{}, 1), make(chan struct{}, 1)
		all = append(all, h)
		go func() {
			for h.start.receive(); h.tape != nil; h.start.receive() {
				h.tape.Play()
				h.done.send()
			}
		}()
	}
	return all
}

// play plays the first tape itself and the others on the helpers, and waits for all.
func (all helpers) play(tapes []*simd.Tape) {
	for i, h := range all {
		h.tape = tapes[i+1]
		h.start.send()
	}
	tapes[0].Play()
	for _, h := range all {
		h.done.receive()
	}
}

func (all helpers) close() {
	for _, h := range all {
		h.tape = nil
		h.start.send()
	}
}
