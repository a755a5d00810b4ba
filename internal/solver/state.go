package solver

import (
	"fmt"
	"math"
	"slices"

	"github.com/qwave/qwave/internal/solver/stepper"
)

// State is a tile in mid-flight. It is independent of the layout and the backend.
type State struct {
	Saved  int
	Step   int64 // into the next interval
	Status []Status
	// FailedAt is +Inf for a sound member that has lost hyperbolicity since the last check, and fails at the next.
	FailedAt []float64
	// Coefficients holds [StateLen] numbers for each member: for each field the amplitudes
	// of u, then of u_t, in C order, with 1, cos x, −sin x, cos 2x, … along each axis.
	// They still owe the last rotation or kick of the last step.
	Coefficients []float64
}

// Save copies the tile's state, at any step.
func (t *Tile) Save() *State { return t.SaveInto(nil) }

// SaveInto is Save, and reuses the room of coefficients that are no longer needed.
func (t *Tile) SaveInto(room []float64) *State {
	s := &State{Saved: t.engine.Clock.Saved, Step: t.engine.Clock.Step}
	t.noteLosses()
	for _, c := range t.sections {
		g := c.group
		s.Status, s.FailedAt = append(s.Status, g.Status[:g.Count]...), append(s.FailedAt, g.FailedAt[:g.Count]...)
		for lane, doomed := range g.Doomed[:g.Count] {
			if doomed && g.Status[lane] == Sound {
				s.FailedAt[c.first+lane] = math.Inf(1)
			}
		}
	}
	size := StateLen(t.solver.problem)
	s.Coefficients = slices.Grow(room[:0], len(s.Status)*size)[:len(s.Status)*size]
	t.engine.Store()
	t.unpack(t.state)
	t.eachRun(s, func(stored, held []float64, offsets []int, _ int) {
		for i, offset := range offsets {
			stored[i] = held[offset]
		}
	})
	for member, status := range s.Status {
		if status != Sound {
			clear(s.Coefficients[member*size:][:size])
		}
	}
	return s
}

// Restore continues from a state that Save gave for the same members.
func (t *Tile) Restore(first, count int, s *State) error {
	if err := t.seatFrom(first, count); err != nil {
		return err
	}
	r := t.solver.problem
	if len(s.Status) != count || len(s.FailedAt) != count || len(s.Coefficients) != count*StateLen(r) ||
		slices.Max(s.Status) > NotHyperbolic {
		return fmt.Errorf("the saved state is not that of %d members of this job", count)
	}
	clock := stepper.Clock{Timeline: r.Timeline, Saved: s.Saved, Step: s.Step}
	if err := clock.Check(); err != nil {
		return err
	}
	t.engine.Clock = clock
	for _, c := range t.sections {
		copy(c.group.Status, s.Status[c.first:])
		copy(c.group.FailedAt, s.FailedAt[c.first:])
		for lane, time := range c.group.FailedAt {
			if math.IsInf(time, 1) {
				c.group.Doomed[lane], c.group.FailedAt[lane] = true, math.NaN()
			}
		}
	}
	t.eachCoefficient(s, func(stored, held *float64, _ int) { *held = *stored })
	t.pack()
	return nil
}

// eachCoefficient pairs those of a saved state with their places in the sections.
func (t *Tile) eachCoefficient(s *State, visit func(stored, held *float64, lane int)) {
	t.eachRun(s, func(stored, held []float64, offsets []int, lane int) {
		for i, offset := range offsets {
			visit(&stored[i], &held[offset], lane)
		}
	})
}

// eachRun visits a member's coefficients some hundreds at a time: stored[i] belongs
// at held[offsets[i]]. The offsets serve all arrays and lanes, so each is worked out once.
func (t *Tile) eachRun(s *State, visit func(stored, held []float64, offsets []int, lane int)) {
	size, layout := StateLen(t.solver.problem), t.processor.Layout
	offsets, done := make([]int, 0, 256), 0
	flush := func() {
		for _, c := range t.sections {
			for a, array := range c.arrays {
				for lane := range c.group.Count {
					visit(s.Coefficients[(c.first+lane)*size+a*size/len(c.arrays)+done:], array[lane:], offsets, c.first+lane)
				}
			}
		}
		offsets, done = offsets[:0], done+len(offsets)
	}
	for index := range layout.Amplitudes() {
		if offsets = append(offsets, layout.Offset(index)); len(offsets) == cap(offsets) {
			flush()
		}
	}
	flush()
}
