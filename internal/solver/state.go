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
	g, clock := t.group, t.stepper.Clock
	s := &State{Saved: clock.Saved, Step: clock.Step, Status: slices.Clone(g.Status[:g.Count]),
		FailedAt: slices.Clone(g.FailedAt[:g.Count]), Coefficients: make([]float64, g.Count*StateLen(t.solver.problem))}
	t.eachCoefficient(s, func(stored, held *float64, lane int) {
		if g.Status[lane] == Sound {
			*stored = *held
		}
	})
	return s
}

// Restore continues from a state that Save gave for the same members.
func (t *Tile) Restore(first, count int, s *State) error {
	if err := t.reset(first, count); err != nil {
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
	t.stepper.Set(clock)
	copy(t.group.Status, s.Status)
	copy(t.group.FailedAt, s.FailedAt)
	t.eachCoefficient(s, func(stored, held *float64, _ int) { *held = *stored })
	return nil
}

func (t *Tile) eachCoefficient(s *State, visit func(stored, held *float64, lane int)) {
	i, size, layout := 0, StateLen(t.solver.problem), t.processor.Layout
	for _, array := range t.arrays {
		for index := range layout.Amplitudes() {
			offset := layout.Offset(index)
			for lane := range t.group.Count {
				visit(&s.Coefficients[lane*size+i], &array[offset+lane], lane)
			}
			i++
		}
	}
}
