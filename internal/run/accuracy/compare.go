package accuracy

import (
	"context"
	"slices"

	"github.com/qwave/qwave/internal/model/problem"
)

// A comparison runs members beside themselves with half the step and, if it is
// given a wider problem, with more modes.
type comparison struct {
	problem *problem.Resolved
	wider   *problem.Resolved
	rounds  bool // it also runs them in float32
	narrow  bool // the problem has fewer modes than the run
	members []int
	marks   []mark
	// keep, if set, is shown the batch with half the step at each mark.
	keep func(at int, halves *batch)
}

// An outcome is what a comparison found.
type outcome struct {
	step, space, rounding *gaps
	single                float64 // the largest error of a single step
}

// singleSteps is the number of marks at which a comparison doubles a single step.
const singleSteps = 6

// widerStride is 2 where the trial with more modes takes half the step, since its
// higher frequencies could make the whole step unstable.
func widerStride(r *problem.Resolved) int64 {
	if r.Quasilinear() {
		return 2
	}
	return 1
}

func (c comparison) run(ctx context.Context, o Options) (found outcome, err error) {
	var whole, halves, wider, coarse *batch
	defer func() { whole.close(); halves.close(); wider.close(); coarse.close() }()
	if whole, err = newBatch(c.problem, 1, c.members, o); err != nil {
		return found, err
	}
	if halves, err = newBatch(halved(c.problem), 2, c.members, o); err != nil {
		return found, err
	}
	batches, narrower := []*batch{whole, halves}, whole
	found.step = newGaps(c.marks, len(c.members))
	if r, stride := c.wider, widerStride(c.problem); r != nil {
		if stride == 2 {
			r, narrower = halved(r), halves
		}
		if wider, err = newBatch(r, stride, c.members, o); err != nil {
			return found, err
		}
		batches, found.space = append(batches, wider), newGaps(c.marks, len(c.members))
	}
	if c.rounds {
		if coarse, err = newBatch(rounded(c.problem), 1, c.members, o); err != nil {
			return found, err
		}
		batches, found.rounding = append(batches, coarse), newGaps(c.marks, len(c.members))
	}
	for _, b := range batches {
		if err := b.start(); err != nil {
			return found, err
		}
	}
	for at, m := range c.marks {
		for _, b := range batches {
			if err := b.reach(ctx, m.step); err != nil {
				return found, err
			}
		}
		found.step.add(at, whole, halves)
		if wider != nil {
			found.space.add(at, narrower, wider)
		}
		if coarse != nil {
			found.rounding.add(at, coarse, whole)
		}
		if c.keep != nil {
			c.keep(at, halves)
		}
		if last := len(c.marks) - 1; at < last && (last-1-at)%(last/singleSteps+1) == 0 {
			single, err := detour(ctx, whole, halves, m.step)
			if err != nil {
				return found, err
			}
			found.single = max(found.single, single)
		}
	}
	if found.space != nil && !found.space.moves() {
		found.space = nil
	}
	return found, nil
}

// detour doubles a single step from the better solutions, and puts the whole steps back on their own.
func detour(ctx context.Context, whole, halves *batch, step int64) (float64, error) {
	own := slices.Clone(whole.solutions)
	single, err := singleStep(ctx, whole, halves, step, halves.solutions)
	if err != nil {
		return 0, err
	}
	return single, whole.place(step, own)
}

// richardson turns the difference between a step and its half into the error of
// the step: with e(h) = Chᵖ, that difference is (1 − 2⁻ᵖ)·e(h).
func richardson(r *problem.Resolved, difference float64) float64 {
	if difference >= 1 {
		return difference // far from any power law
	}
	return difference / (1 - 1/float64(int(1)<<r.Order()))
}
