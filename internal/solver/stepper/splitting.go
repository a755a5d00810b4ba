package stepper

import (
	"slices"

	"github.com/qwave/qwave/internal/model/method"
	"github.com/qwave/qwave/internal/solver/modes"
)

// splitting runs any list of rotations and kicks.
type splitting struct{ *flows }

// A move is a rotation or a kick, into which its neighbours of the same kind have merged.
type move struct {
	rotation float64
	kicks    []method.Kick // none in a rotation; all feel the same force
	at       moment        // of the first of them
}

func (m move) isKick() bool { return len(m.kicks) > 0 }

// moves lists those of a step of size h, with the one that the step before still owes.
func (s splitting) moves(before, h float64) []move {
	var moves []move
	if before != 0 {
		moves = append(moves, s.owed(before))
		moves[0].at.step = -1
	}
	flows, elapsed := s.method.Flows(s.order, h), 0.0
	for i, flow := range flows {
		next := move{rotation: flow.Rotation, at: moment{elapsed: elapsed}}
		next.at.atEnd = !slices.ContainsFunc(flows[i:], func(later method.Flow) bool { return later.Rotation != 0 })
		elapsed += flow.Rotation
		if flow.Rotation == 0 {
			next.kicks = []method.Kick{flow.Kick}
		}
		if last := len(moves) - 1; last >= 0 && s.merge(moves[last], next) {
			moves[last] = move{moves[last].rotation + next.rotation, slices.Concat(moves[last].kicks, next.kicks), moves[last].at}
		} else {
			moves = append(moves, next)
		}
	}
	return moves
}

// merge reports whether two neighbours are one move. Kicks must feel the same force: an inner
// filter depends on the size of the step, and the first kick changes u_t.
func (s splitting) merge(a, b move) bool {
	if !a.isKick() || !b.isKick() {
		return a.isKick() == b.isKick()
	}
	return s.readRates == nil && (s.method.Inner == nil || a.kicks[0].Step == b.kicks[0].Step)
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
		moves[len(moves)-1].at.step++
	}
	s.run(moves)
}

// run goes from a kick whose force is known to the last move, which is another such kick, and leaves that undone.
func (s splitting) run(moves []move) {
	for len(moves) > 1 {
		kick := moves[0]
		switch moves = moves[1:]; {
		case moves[0].isKick():
			s.kick(s.state, kick)
			s.evaluate(moves[0])
		case s.force.Turns() && s.method.Inner == nil && s.readRates == nil:
			s.turn(kick, moves[0].rotation, moves[1])
			moves = moves[1:]
		default:
			s.kickRotate(kick, moves[0].rotation)
			moves = moves[1:]
			s.evaluate(moves[0])
		}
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
		if s.kicked(i) {
			settled[i].V = s.spare[i].V
		}
	}
	s.kick(settled, owed)
	return settled
}

// evaluate finds the force that a kick feels. One that uses u_t sees it after half
// of the kick, without noise, which keeps the second order.
func (s splitting) evaluate(kick move) {
	s.arrive(kick.at)
	s.watchUnfiltered(kick.at)
	first, at := kick.kicks[0], slices.Clone(s.state)
	for i, f := range s.state {
		at[i].U = s.filter(s.spare[i].U, f.U, i, first)
	}
	if s.readRates != nil {
		for i, read := range s.readRates {
			if read {
				at[i].V = s.filter(s.spare[i].V, s.state[i].V, i, first)
			}
		}
		s.force.Evaluate(at)
		half := []method.Kick{{Size: first.Size / 2, Step: first.Step}}
		for i, read := range s.readRates {
			if to := s.spare[i].V; read {
				at[i].V = s.filter(to, s.addForce(to, s.damp(to, i, half), i, half), i, first)
			}
		}
	}
	s.force.Evaluate(at)
}

// watchUnfiltered looks for the loss of hyperbolicity that an inner filter would hide from the force. Where
// a step ends with a kick, u is then the solution, and of two steps in a row it is enough to see one.
func (s splitting) watchUnfiltered(at moment) {
	switch {
	case !s.method.EndsWithKick() || s.readRates != nil:
		s.force.WatchUnfiltered(s.state, func() bool { return true })
	case at.atEnd:
		s.force.WatchUnfiltered(s.state, func() bool { return (s.clock.Steps()+at.step+1)%2 == 0 })
	}
}

// filter applies the inner filter, and returns the array that holds the result: to, or else from.
func (s splitting) filter(to, from []float64, field int, kick method.Kick) []float64 {
	if s.method.Inner == nil {
		return from
	}
	s.processor.Scale(to, from, s.processor.Table(s.at(s.method.Inner, field, kick.Step)))
	return to
}

// addForce is like filter, for the force's share of some kicks.
func (s splitting) addForce(to, from []float64, field int, kicks []method.Kick) []float64 {
	if !s.forced(field) {
		return from
	}
	weight, force := s.push(field, kicks)
	s.force.Complete(field)
	s.processor.Kick(to, from, weight, force)
	return to
}

// kick sets the rates of to to those of the state, kicked.
func (s splitting) kick(to modes.State, kick move) {
	for i, f := range to {
		s.addForce(f.V, s.dampAndStir(f.V, i, kick.kicks), i, kick.kicks)
	}
}

// turn has the bits of kickRotate and of the evaluation for the next kick.
func (s splitting) turn(kick move, h float64, next move) {
	for i, f := range s.state {
		s.dampAndStir(f.V, i, kick.kicks)
		weight, force := s.push(i, kick.kicks)
		s.force.Turn(i, f, weight, force, s.rotation(i, h))
	}
	s.arrive(next.at)
	s.force.Resume(s.state)
}

func (s splitting) kickRotate(kick move, h float64) {
	for i, f := range s.state {
		if s.dampAndStir(f.V, i, kick.kicks); s.forced(i) {
			weight, force := s.push(i, kick.kicks)
			s.force.Complete(i)
			s.processor.KickRotate(f, weight, force, s.rotation(i, h))
		} else {
			s.processor.Rotate(f, f, s.rotation(i, h))
		}
	}
}
