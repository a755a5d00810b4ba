package solver

import (
	"fmt"
	"slices"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/initial"
	"github.com/qwave/qwave/internal/solver/members"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/solver/observer"
)

// A section is the members of a tile that share rows of float64, in which they start and
// are observed. In float64 a tile is one section, whose state the engine advances. In
// float32 it is two, and the engine advances a packed copy of both.
type section struct {
	group    *members.Group
	first    int // its first lane in the tile
	state    modes.State
	arrays   [][]float64 // of the state
	solution modes.State // as [Tile.settle] last found it
	starter  *initial.Starter
	observer *observer.Observer
}

// useSections puts enough sections for so many members to use. A lone member never pays for a second.
func (t *Tile) useSections(count int) {
	s, width := t.solver, t.processor.Layout.Width()
	wanted := (count + width - 1) / width
	for t.sections = t.sections[:cap(t.sections)]; len(t.sections) < wanted; {
		c := &section{group: members.NewGroup(s.problem, width), first: len(t.sections) * width, state: t.state}
		if t.inFloat32() {
			c.state = s.space.NewState(len(t.state))
		}
		c.arrays = c.state.Arrays()
		c.starter, c.observer = s.initial.NewStarter(t.processor, c.group, t.spare[0].V), s.observer.New(t.processor, c.group)
		t.sections = slices.Clip(append(t.sections, c))
	}
	t.sections = t.sections[:wanted]
}

// seat empties the tile, and gives it these members and their parameters.
func (t *Tile) seat(numbers []int) error {
	if len(numbers) < 1 || len(numbers) > t.solver.width {
		return fmt.Errorf("no tile holds %d members", len(numbers))
	}
	t.useSections(len(numbers))
	for _, c := range t.sections {
		own := numbers[c.first:min(len(numbers), c.first+len(c.group.Status))]
		if err := c.group.ResetTo(t.processor.Machine, own); err != nil {
			return err
		}
		for _, array := range c.arrays {
			clear(array)
		}
		c.observer.Bind()
	}
	first, second := t.halves()
	t.engine.Seat(first.group.Count, first.group.Uniform, second.group.Uniform)
	return nil
}

// seatFrom is seat for the members first…first+count−1.
func (t *Tile) seatFrom(first, count int) error {
	if total := t.solver.problem.Ensemble.Members; first < 0 || count < 1 || count > t.solver.width || first > total-count {
		return fmt.Errorf("no tile holds %d members from %d on, of %d", count, first, total)
	}
	t.numbers = t.numbers[:0]
	for lane := range count {
		t.numbers = append(t.numbers, first+lane)
	}
	return t.seat(t.numbers)
}

// halves returns the two sections of a tile in float32. If it has only one, that fills both halves.
func (t *Tile) halves() (first, second *section) { return t.sections[0], t.sections[len(t.sections)-1] }

func (t *Tile) anySound() bool {
	first, second := t.halves()
	return first.group.AnySound() || second.group.AnySound()
}

func (t *Tile) inFloat32() bool { return t.flusher != nil }

// untouched reports whether no step has been taken from the sections' states, which are then exact.
func (t *Tile) untouched() bool { return t.Steps() == t.engine.Clock.Placed }

// pack hands the sections' states to the engine.
func (t *Tile) pack() {
	defer t.engine.Load()
	if !t.inFloat32() {
		return
	}
	first, second := t.halves()
	for i, array := range t.arrays {
		t.processor.Pack(array, first.arrays[i], second.arrays[i])
	}
	if t.untouched() {
		t.flush()
	}
}

// flush keeps decaying amplitudes from becoming subnormal.
func (t *Tile) flush() {
	for _, array := range t.arrays {
		t.flusher.Flush(array)
	}
}

// unpack copies a state of the engine into the sections'.
func (t *Tile) unpack(from modes.State) {
	if !t.inFloat32() || t.untouched() {
		return
	}
	first, second := t.halves()
	for i, f := range from {
		t.processor.Unpack(first.state[i].U, second.state[i].U, f.U)
		t.processor.Unpack(first.state[i].V, second.state[i].V, f.V)
	}
}

// settle gives each section its solution where the clock stands. No bit of the run changes.
func (t *Tile) settle() {
	settled := t.engine.Settled()
	t.unpack(settled)
	for _, c := range t.sections {
		if c.solution = settled; t.inFloat32() {
			c.solution = c.state
		}
	}
}

// dropFailed zeroes the members that have just failed, whose huge values could slow their neighbours.
func (t *Tile) dropFailed(c *section) {
	g := c.group
	for lane, time := range g.FailedAt {
		if time != t.engine.Clock.Time() {
			continue
		}
		if t.Steps() == 0 && lane < g.Count {
			c.starter.Explain(c.arrays, lane)
		}
		t.engine.Store()
		for a, array := range c.arrays {
			for i := lane; i < len(array); i += len(g.FailedAt) {
				if array[i] = 0; t.inFloat32() {
					t.arrays[a][i] = t.without(c, t.arrays[a][i])
				}
			}
		}
		t.engine.Load()
	}
}

// without returns a packed lane with a section's numbers cleared.
func (t *Tile) without(c *section, lane float64) float64 {
	first, second := t.halves()
	a, b := simd.Split(lane)
	if c == first {
		a = 0
	}
	if c == second {
		b = 0
	}
	return simd.Join(a, b)
}
