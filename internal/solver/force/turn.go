package force

import (
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// canTurn reports whether the force is one round trip, whose first sources are
// the fields and whose sinks are their forces, with nothing left to do.
func (p *Plan) canTurn() bool {
	if len(p.trips) == 0 || len(p.trips) > 1 && !p.trips[1].unfiltered || len(p.before) > 0 {
		return false
	}
	trip, fields := &p.trips[0], len(p.terms)
	if len(trip.sinks) != fields || len(trip.sources) < fields {
		return false
	}
	for i, s := range trip.sinks {
		if len(p.terms[i]) != 1 || s.derivative != grid.Plain || s.aliasing != nil || !trip.sources[i].isField() {
			return false
		}
	}
	return true
}

// Complete records what an evaluation has left undone for a field.
func (f *Force) Complete(field int) {
	if f.open != nil {
		f.open.End(field, f.sums[field].Terms[0])
	}
}

// Turns reports whether [Force.Turn] may be used.
func (f *Force) Turns() bool { return f.open != nil }

// Turn has the bits of Complete and [modes.Processor.KickRotate], and starts the field on its
// next round trip. Once every field has had its turn, [Force.Resume] takes the place of Evaluate.
func (f *Force) Turn(field int, state modes.Field, weight simd.Operand, force modes.Sum, rotation simd.Operand) {
	if !f.open.Turn(field, grid.Turn{U: state.U, V: state.V, Rotation: rotation, Weight: weight, Factor: force.Factors}) {
		f.Complete(field)
		f.processor.KickRotate(state, weight, force, rotation)
		f.open.Restart(field, state.U)
	}
}

// Resume is Evaluate for the state that the turns have left.
func (f *Force) Resume(at modes.State) { f.evaluate(at, len(at)) }
