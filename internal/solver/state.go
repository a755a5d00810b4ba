package solver

import (
	"fmt"
	"slices"

	"github.com/qwave/qwave/internal/solver/stepper"
)

// State is a tile in mid-flight. It is independent of the layout and the backend.
type State struct {
	Saved    int
	Step     int64 // into the next interval
	Status   []Status
	FailedAt []float64
	// Coefficients holds [StateLen] numbers for each member: for each field the amplitudes
	// of u, then of u_t, in C order, with 1, cos x, −sin x, cos 2x, … along each axis.
	// They still owe the last rotation or kick of the last step.
	Coefficients []float64
}

// Save copies the tile's state, at any step.
func (t *Tile) Save() *State {
	s := &State{Saved: t.engine.Clock.Saved, Step: t.engine.Clock.Step}
	for _, c := range t.sections {
		g := c.group
		s.Status, s.FailedAt = append(s.Status, g.Status[:g.Count]...), append(s.FailedAt, g.FailedAt[:g.Count]...)
	}
	s.Coefficients = make([]float64, len(s.Status)*StateLen(t.solver.problem))
	t.engine.Store()
	t.unpack(t.state)
	t.eachCoefficient(s, func(stored, held *float64, lane int) {
		if s.Status[lane] == Sound {
			*stored = *held
		}
	})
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
	}
	t.eachCoefficient(s, func(stored, held *float64, _ int) { *held = *stored })
	t.pack()
	return nil
}

// eachCoefficient pairs those of a saved state with their places in the sections.
func (t *Tile) eachCoefficient(s *State, visit func(stored, held *float64, lane int)) {
	size, layout := StateLen(t.solver.problem), t.processor.Layout
	for _, c := range t.sections {
		i := c.first * size
		for _, array := range c.arrays {
			for index := range layout.Amplitudes() {
				offset := layout.Offset(index)
				for lane := range c.group.Count {
					visit(&s.Coefficients[lane*size+i], &array[offset+lane], c.first+lane)
				}
				i++
			}
		}
	}
}
