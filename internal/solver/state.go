package solver

import (
	"fmt"
	"math"
	"slices"

	"github.com/qwave/qwave/internal/simd"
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
	for _, c := range t.sections {
		t.copyOut(s.Coefficients, c, c.arrays)
	}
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
	t.copyIn(s.Coefficients, func(int) bool { return true })
	t.pack()
	return nil
}

// eachRun visits the amplitudes of a section's arrays in runs: those of its first member
// belong at stored[i], are at held[i*stride], and number count. Those of later members follow.
func (t *Tile) eachRun(coefficients []float64, c *section, arrays [][]float64, visit func(stored, held []float64, stride, count int)) {
	size := StateLen(t.solver.problem)
	done := c.first * size
	for run := range t.processor.Layout.Runs() {
		for a, array := range arrays {
			visit(coefficients[done+a*size/len(arrays):], array[run.Offset:], run.Stride, run.Count)
		}
		done += run.Count
	}
}

// copyOut writes a section's share of the coefficients of a [State].
func (t *Tile) copyOut(coefficients []float64, c *section, arrays [][]float64) {
	size := StateLen(t.solver.problem)
	t.eachRun(coefficients, c, arrays, func(stored, held []float64, stride, count int) {
		blocks := 0
		if c.group.Count == simd.Lanes {
			blocks = count / simd.Lanes
			t.processor.Machine.Do(simd.Transpose, blocks, simd.Operand{Data: stored, Step: simd.Lanes, Stride: size},
				simd.Operand{Data: held, Step: simd.Lanes * stride, Stride: stride})
		}
		for lane := range c.group.Count {
			for i := blocks * simd.Lanes; i < count; i++ {
				stored[lane*size+i] = held[lane+i*stride]
			}
		}
	})
}

// copyIn takes up the coefficients of the wanted members.
func (t *Tile) copyIn(coefficients []float64, wanted func(member int) bool) {
	size := StateLen(t.solver.problem)
	for _, c := range t.sections {
		t.eachRun(coefficients, c, c.arrays, func(stored, held []float64, stride, count int) {
			for lane := range c.group.Count {
				if wanted(c.first + lane) {
					for i, x := range stored[lane*size:][:count] {
						held[lane+i*stride] = x
					}
				}
			}
		})
	}
}
