package solver

// These serve trials, which run members from all over an ensemble beside each
// other and compare them at any step.

import (
	"fmt"
	"math"
	"slices"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/engine"
	"github.com/qwave/qwave/internal/solver/members"
	"github.com/qwave/qwave/internal/solver/stepper"
	"github.com/qwave/qwave/kernel"
)

// StartMembers is [Tile.Start] for any members, one for each lane.
func (t *Tile) StartMembers(numbers []int) error {
	if err := t.seat(numbers); err != nil {
		return err
	}
	return t.start()
}

// Solution copies out the amplitudes where the tile stands, in the order of
// [State.Coefficients] but owing nothing. They are NaN for a member that has failed, or
// that the next check will fail. No bit changes.
func (t *Tile) Solution(dst []float64) {
	if t.anySound() {
		t.settle()
		t.noteLosses()
	}
	size := StateLen(t.solver.problem)
	for _, c := range t.sections {
		if c.group.AnySound() {
			t.copyOut(dst, c, c.solution.Arrays())
		}
		for lane, status := range c.group.Status[:c.group.Count] {
			if status != Sound || c.group.Doomed[lane] {
				simd.Fill(dst[(c.first+lane)*size:][:size], math.NaN())
			}
		}
	}
}

// Place puts members at what [Tile.Solution] gave, so many steps from the start.
func (t *Tile) Place(numbers []int, steps int64, solution []float64) error {
	r := t.solver.problem
	if len(solution) != len(numbers)*StateLen(r) || steps < 0 || steps > r.Timeline.Steps() {
		return fmt.Errorf("this job has no such solution of %d members at step %d", len(numbers), steps)
	}
	if err := t.seat(numbers); err != nil {
		return err
	}
	clock := stepper.Clock{Timeline: r.Timeline, Placed: steps}
	clock.Saved, clock.Step = r.Timeline.Locate(steps)
	t.engine.Clock = clock
	failed := func(lane int) bool { return math.IsNaN(solution[lane*StateLen(r)]) }
	for _, c := range t.sections {
		for lane := range c.group.Count {
			if failed(c.first + lane) {
				c.group.Status[lane] = NotFinite
			}
		}
	}
	t.copyIn(solution, func(member int) bool { return !failed(member) })
	t.pack()
	return nil
}

// Parameters returns the value of each varying parameter for each of the members.
// It panics if the ensemble lacks one of them.
func Parameters(r *problem.Resolved, numbers []int) [][]float64 {
	var machine simd.Machine
	kernel.Load(&machine, kernel.Auto)
	group, values := members.NewGroup(r, simd.Lanes), make([][]float64, len(r.Varying))
	for some := range slices.Chunk(numbers, simd.Lanes) {
		if err := group.ResetTo(&machine, some); err != nil {
			panic(err)
		}
		for i, p := range r.Varying {
			values[i] = append(values[i], group.Uniform(p.Name)[:len(some)]...)
		}
	}
	return values
}

// Load is the work of so many members, in tiles. A few that are stepped one by one cost less than their tile.
func Load(r *problem.Resolved, members int) float64 {
	const apart = 1.5 / simd.Lanes // of a tile
	l, width := layoutOf(r), Width(r)
	tiles, rest := float64(members/width), members%width
	if lanes := (rest*l.Width() + width - 1) / width; rest > 0 && !l.Spread && engine.Apart(r, l, lanes) {
		tiles += min(1, apart*float64(lanes))
	} else if rest > 0 {
		tiles++
	}
	return tiles
}
