package solver

import (
	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/method"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
)

// A stepper records the parts of a form of method. A run of n steps of size h,
// after one of size before, is prime, enter, n−1 cycles, and leave. Its bits do
// not depend on how it is cut into runs.
//
// The last half rotation or half kick of a step merges with the first of the next,
// so between runs the state still owes it. Settle pays it, on a copy.
type stepper interface {
	prime(before, h float64) // before is 0 at time 0
	enter(before, h float64)
	cycle(h float64)
	leave(h float64)
	settle(before float64) phase // follows prime
}

func substeps(r *problem.Resolved) []float64 { return method.Substeps(r.Time.Order) }

// stages is what the steppers share.
type stages struct {
	*Tile
	method    method.Method
	fractions []float64
}

func (t *Tile) newStepper() stepper {
	s := stages{t, t.problem.Method, substeps(t.problem)}
	switch {
	case len(t.force.terms) == 0:
		return linear{s}
	case s.method.Form == method.Midpoint:
		return midpoint{s}
	case s.method.Form == method.KickRotateKick:
		return kickRotateKick{s}
	}
	return oneStage{s}
}

// size is that of substep i, counted round the step.
func (s stages) size(i int, h float64) float64 {
	n := len(s.fractions)
	return float64(s.fractions[(i+n)%n] * h)
}

func (stages) prime(_, _ float64)     {}
func (stages) leave(float64)          {}
func (s stages) settle(float64) phase { return s.state }

// linear is every method when there is no force.
type linear struct{ stages }

func (s linear) enter(_, h float64) { s.cycle(h) }
func (s linear) cycle(h float64)    { s.rotate(s.state, s.state, h) }

// midpoint is half a rotation, a kick, half a rotation.
type midpoint struct{ stages }

func (s midpoint) weight(h float64) simd.Operand {
	return s.tables.kick(times(h, s.tables.at(s.method.Filter, h)))
}

func (s midpoint) enter(before, h float64) {
	s.rotate(s.state, s.state, (s.size(-1, before)+s.size(0, h))/2)
}

func (s midpoint) first(count int, h float64) {
	for i := range count {
		s.evaluateForce(s.state.u)
		s.kickRotate(s.weight(s.size(i, h)), (s.size(i, h)+s.size(i+1, h))/2)
	}
}

func (s midpoint) cycle(h float64) { s.first(len(s.fractions), h) }

func (s midpoint) leave(h float64) {
	s.first(len(s.fractions)-1, h)
	s.evaluateForce(s.state.u)
	s.kick(s.state.v, s.state.v, s.weight(s.size(-1, h)))
}

func (s midpoint) settle(before float64) phase {
	s.rotate(s.spare, s.state, s.size(-1, before)/2)
	return s.spare
}

// kickRotateKick is half a kick, a rotation, half a kick.
type kickRotateKick struct{ stages }

func (s kickRotateKick) filtered() bool {
	value, constant := s.method.Inner.Value()
	return !constant || value != 1
}

func (s kickRotateKick) evaluate(h float64) {
	if !s.filtered() {
		s.evaluateForce(s.state.u)
		return
	}
	s.scale(s.spare.u, s.state.u, s.tables.of(s.tables.at(s.method.Inner, h)))
	s.evaluateForce(s.spare.u)
}

func (s kickRotateKick) half(h float64) *expr.Expr {
	return times(h/2, s.tables.at(s.method.Filter, h))
}

func (s kickRotateKick) prime(before, h float64) {
	if before == 0 {
		s.evaluate(s.size(0, h))
	} else {
		s.evaluate(s.size(-1, before))
	}
}

func (s kickRotateKick) enter(before, h float64) {
	previous := s.size(-1, before)
	for i := range s.fractions {
		size := s.size(i, h)
		if i > 0 {
			s.evaluate(previous)
		}
		weight := s.half(size)
		switch {
		case previous == 0:
		case s.filtered() && previous != size: // the two half kicks need different forces
			s.kick(s.state.v, s.state.v, s.tables.kick(s.half(previous)))
			s.evaluate(size)
		default:
			weight = expr.Add(s.half(previous), weight)
		}
		s.kickRotate(s.tables.kick(weight), size)
		previous = size
	}
}

func (s kickRotateKick) cycle(h float64) {
	s.prime(h, h)
	s.enter(h, h)
}

func (s kickRotateKick) settle(before float64) phase {
	s.kick(s.spare.v, s.state.v, s.tables.kick(s.half(s.size(-1, before))))
	return phase{s.state.u, s.spare.v}
}

// oneStage is the general method, which merges nothing.
type oneStage struct{ stages }

func (s oneStage) enter(_, h float64) { s.cycle(h) }

func (s oneStage) cycle(step float64) {
	for i := range s.fractions {
		h := s.size(i, step)
		s.rotate(s.spare, s.state, s.method.C1*h)
		s.evaluateForce(s.spare.u)
		s.rotate(s.state, s.state, h)
		s.kick(s.state.u, s.state.u, s.tables.kick(times(h*h, s.tables.at(s.method.BBar, h))))
		s.kick(s.state.v, s.state.v, s.tables.kick(times(h, s.tables.at(s.method.B, h))))
	}
}
