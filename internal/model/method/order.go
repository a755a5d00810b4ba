package method

import (
	"cmp"
	"math"
)

// HighOrder returns the order of a named method that has more than 2 by itself, or else 0.
func HighOrder(name string) int {
	r, _ := find(name)
	return r.order
}

// Order is that of the method by itself. Of a user's own it tells only 1 from 2 or more.
func (m Method) Order(damped bool) int {
	r, named := find(m.Name)
	switch {
	case named && damped:
		return cmp.Or(r.dampedOrder, r.order, 2)
	case named:
		return cmp.Or(r.order, 2)
	case m.OneStage != nil:
		if stage := m.OneStage; stage.C1 != 0.5 || math.Abs(At(stage.BBar, 1e-4)-0.5) > 1e-3 {
			return 1
		}
		return 2
	}
	// As a quadrature, the kicks must integrate t exactly.
	time, moment := 0.0, 0.0
	for i, kick := range m.Kicks {
		time += m.Rotations[i]
		moment += float64(kick * time)
	}
	if math.Abs(moment-0.5) > negligible {
		return 1
	}
	return 2
}

// Evaluations counts those of the force in one step of a run, composed to this order.
// Kicks with no rotation between them share one, unless an inner filter differs.
func (m Method) Evaluations(order int) (count int) {
	if m.OneStage != nil {
		return len(Substeps(order))
	}
	flows := m.Flows(order, 1)
	for i, flow := range flows {
		before := flows[(i+len(flows)-1)%len(flows)]
		if flow.Rotation == 0 && (before.Rotation != 0 || m.Inner != nil && before.Kick.Step != flow.Kick.Step) {
			count++
		}
	}
	return count
}
