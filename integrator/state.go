package integrator

import (
	"fmt"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// State is one member at one saved time.
type State struct {
	Member int
	// Index counts the saved times from 0.
	Index int
	Time  float64

	// U and Ut are u and u_t on 2K+1 points per axis, which loses nothing. Point
	// i of an axis of length L lies L·i/(2K+1) from the origin, and the last axis varies
	// fastest. The slices are reused once the observer returns: clone to keep.
	U, Ut []float64
	// Fields takes the place of U and Ut for a system. It is reused likewise.
	Fields map[string]FieldState
	// Parameters holds those that differ by member, and Probes those of [Output].
	// Both are reused likewise, and nil if there are none.
	Parameters, Probes map[string]float64
	// Norm is the H²×H¹ norm of (u, u_t), over all fields.
	Norm float64

	// Status is Sound until the member fails. From then on the fields, the probes and Norm are NaN.
	Status Status
	// FailedAt is the time at which the failure was found, or NaN.
	FailedAt float64
}

// FieldState is one field of a system, and its derivative in time.
type FieldState struct{ U, Ut []float64 }

// Status says whether a member has failed, and why. Members are checked at
// every saved time and every 32nd step. A failure affects no other member.
type Status int

const (
	// Sound means that the member has not failed.
	Sound Status = iota
	// NotFinite means that the state overflowed or became NaN.
	NotFinite
	// NotHyperbolic means that speed² + κ·a ≤ 0 somewhere, where the equation is ill-posed.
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

// newState also returns its fields in the order of a snapshot.
func newState(r *problem.Resolved) (s State, fields []FieldState) {
	if len(r.Output.Fields) == 0 {
		return s, nil
	}
	points := grid.Points(r.Nodes())
	for range r.Fields {
		fields = append(fields, FieldState{make([]float64, points), make([]float64, points)})
	}
	if len(r.System) == 0 {
		return State{U: fields[0].U, Ut: fields[0].Ut}, fields
	}
	s.Fields = map[string]FieldState{}
	for i, u := range r.System {
		s.Fields[u.Name] = fields[i]
	}
	return s, fields
}

// fill copies one lane out of a snapshot whose fields interleave width lanes.
func (s *State) fill(fields []FieldState, from *solver.Snapshot, lane, width int) {
	for f, to := range fields {
		u, ut := from.Fields[f].U, from.Fields[f].Ut
		for i := range to.U {
			to.U[i], to.Ut[i] = u[i*width+lane], ut[i*width+lane]
		}
	}
	s.Norm, s.Status, s.FailedAt = from.Norm[lane], publicStatus[from.Status[lane]], from.FailedAt[lane]
}
