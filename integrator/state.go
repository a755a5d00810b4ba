package integrator

import (
	"fmt"

	"github.com/qwave/qwave/internal/solver"
)

// State is one member at one saved time.
type State struct {
	Member int
	// Index counts the saved times from 0.
	Index int
	Time  float64

	// U and Ut are u and u_t on 2K+1 points per axis, which loses nothing. Point
	// i of an axis of length L lies at L·i/(2K+1), and the last axis varies
	// fastest. The slices are reused once the observer returns: clone to keep.
	U, Ut []float64
	// Norm is the H²×H¹ norm of (u, u_t).
	Norm float64

	// Status is Sound until the member fails. From then on U, Ut and Norm are NaN.
	Status Status
	// FailedAt is the time at which the failure was found, or NaN.
	FailedAt float64
}

// Status says whether a member has failed, and why. Members are checked at
// every saved time and every 32nd step. A failure affects no other member.
type Status int

const (
	// Sound means that the member has not failed.
	Sound Status = iota
	// NotFinite means that the state overflowed or became NaN.
	NotFinite
	// NotHyperbolic means that 1 + κ·a(u) ≤ 0 somewhere, where the equation is ill-posed.
	NotHyperbolic
)

// String returns "sound", "not finite" or "not hyperbolic".
func (s Status) String() string {
	switch s {
	case Sound:
		return "sound"
	case NotFinite:
		return "not finite"
	case NotHyperbolic:
		return "not hyperbolic"
	}
	return fmt.Sprintf("Status(%d)", int(s))
}

var publicStatus = [...]Status{solver.Sound: Sound, solver.NotFinite: NotFinite, solver.NotHyperbolic: NotHyperbolic}

// fill copies one lane out of a snapshot whose fields interleave width lanes.
func (s *State) fill(from *solver.Snapshot, lane, width int) {
	for i := range s.U {
		s.U[i], s.Ut[i] = from.Fields[0].U[i*width+lane], from.Fields[0].Ut[i*width+lane]
	}
	s.Norm, s.Status, s.FailedAt = from.Norm[lane], publicStatus[from.Status[lane]], from.FailedAt[lane]
}
