package stepper

import (
	"slices"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/method"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/modes"
)

// splitting runs any list of rotations and kicks.
type splitting struct{ *flows }

// A move is a rotation or a kick, into which its neighbours of the same kind have merged.
type move struct {
	rotation float64
	kicks    []method.Kick // none in a rotation; all feel the same force
}

func (m move) isKick() bool { return len(m.kicks) > 0 }

// moves lists those of a step of size h, with the one that the step before still owes.
func (s splitting) moves(before, h float64) []move {
	var moves []move
	if before != 0 {
		moves = append(moves, s.owed(before))
	}
	for _, flow := range s.method.Flows(s.order, h) {
		next := move{rotation: flow.Rotation}
		if flow.Rotation == 0 {
			next.kicks = []method.Kick{flow.Kick}
		}
		if last := len(moves) - 1; last >= 0 && s.merge(moves[last], next) {
			moves[last] = move{moves[last].rotation + next.rotation, slices.Concat(moves[last].kicks, next.kicks)}
		} else {
			moves = append(moves, next)
		}
	}
	return moves
}

// merge reports whether two neighbours are one move. An inner filter depends on the size of the step, and so does its force.
func (s splitting) merge(a, b move) bool {
	return a.isKick() == b.isKick() && (!a.isKick() || s.method.Inner == nil || a.kicks[0].Step == b.kicks[0].Step)
}

func (s splitting) owed(h float64) move {
	moves := s.moves(0, h)
	return moves[len(moves)-1]
}

func (s splitting) staysOpen() bool { return s.method.EndsWithKick() }

// opening counts the moves before the first kick.
func opening(moves []move) int { return slices.IndexFunc(moves, move.isKick) }

func (s splitting) open(before, h float64) {
	moves := s.moves(before, h)
	first := opening(moves)
	if first > 0 {
		s.rotate(s.state, moves[0].rotation)
	}
	s.evaluate(moves[first])
}

func (s splitting) step(before, h float64, more bool) {
	moves := s.moves(before, h)
	moves = moves[opening(moves):]
	if last := len(moves) - 1; !moves[last].isKick() {
		if moves = moves[:last]; !more {
			s.run(moves)
			s.kick(s.state, moves[last-1])
			return
		}
		moves = append(moves, s.moves(h, h)[:2]...)
	}
	s.run(moves)
}

// run goes from a kick whose force is known to the last move, which is another such kick, and leaves that undone.
func (s splitting) run(moves []move) {
	for len(moves) > 1 {
		kick := moves[0]
		if moves = moves[1:]; moves[0].isKick() {
			s.kick(s.state, kick)
		} else {
			s.kickRotate(kick, moves[0].rotation)
			moves = moves[1:]
		}
		s.evaluate(moves[0])
	}
}

func (s splitting) settle(before float64) modes.State {
	owed := s.owed(before)
	if !owed.isKick() {
		s.rotate(s.spare, owed.rotation)
		return s.spare
	}
	settled := slices.Clone(s.state)
	for i := range settled {
		if s.forced(i) {
			settled[i].V = s.spare[i].V
		}
	}
	s.kick(settled, owed)
	return settled
}

// evaluate finds the force that a kick feels.
func (s splitting) evaluate(kick move) {
	at := s.state
	if inner := s.method.Inner; inner != nil {
		at = slices.Clone(at)
		for i := range at {
			at[i].U = s.spare[i].U
			s.processor.Scale(at[i].U, s.state[i].U, s.processor.Table(s.at(inner, i, kick.kicks[0].Step)))
		}
	}
	s.force.Evaluate(at)
}

func (s splitting) kickWeight(field int, kick move) simd.Operand {
	sum := expr.Number(0)
	for _, k := range kick.kicks {
		sum = expr.Add(sum, times(k.Size, s.at(s.method.Filter, field, k.Step)))
	}
	return s.weight(sum)
}

// kick sets the rates of to to those of the state, kicked.
func (s splitting) kick(to modes.State, kick move) {
	for i, f := range s.state {
		if s.forced(i) {
			s.processor.Kick(to[i].V, f.V, s.kickWeight(i, kick), s.force.On(i))
		}
	}
}

func (s splitting) kickRotate(kick move, h float64) {
	for i, f := range s.state {
		if s.forced(i) {
			s.processor.KickRotate(f, s.kickWeight(i, kick), s.force.On(i), s.rotation(i, h))
		} else {
			s.processor.Rotate(f, f, s.rotation(i, h))
		}
	}
}
