package accuracy

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver"
)

// A check is a finished comparison, on its way to an estimate.
type check struct {
	comparison
	outcome
	stated   *problem.Resolved // with its noise
	options  Options
	left     float64 // seconds of the allowance
	estimate Estimate
	// gain is the most by which twins drew apart, if they were followed to the end and stayed close.
	gain float64
}

// afford spends so many seconds, if they are left.
func (k *check) afford(seconds float64) bool {
	if seconds > k.left {
		return false
	}
	k.left -= seconds
	return true
}

func (k *check) judge(ctx context.Context) (err error) {
	e := &k.estimate
	e.Members, e.SingleStep = slices.Sorted(slices.Values(k.members)), k.single
	e.Until, e.Whole = k.marks[len(k.marks)-1].time, k.horizon() == k.problem.Timeline.Steps() && !k.narrow
	if !k.step.moves() {
		e.Summary = k.whyNoEstimate()
		return nil
	}
	stepError, spaceError := richardson(k.problem, k.step.largest(distance)), 0.0
	if e.Step = &stepError; k.space != nil {
		spaceError, e.Space = k.space.largest(distance), &spaceError
	}
	roundingError := k.addRounding()
	if max(stepError, spaceError, roundingError) > errorLimit {
		if e.Chaotic, err = k.chaotic(ctx); err != nil {
			return err
		}
	}
	e.Summary = k.summary()
	switch {
	case e.Chaotic:
		e.Notes = append(e.Notes, k.chaosNote())
	case stepError > errorLimit:
		step, err := k.betterStep(ctx)
		if err != nil {
			return err
		}
		e.Warnings = append(e.Warnings, k.stepWarning(step))
	case roundingError > errorLimit:
		e.Warnings = append(e.Warnings, k.roundingWarning())
	case k.projected() > 3*errorLimit: // the margin allows for growth that slows
		e.Warnings = append(e.Warnings, k.growthWarning())
	}
	// A bad step and chaos also part the trial with more modes, but leave those modes empty.
	if spaceError > errorLimit && (stepError <= errorLimit && !e.Chaotic || k.lacksModes()) {
		e.Warnings = append(e.Warnings, k.spaceWarning())
	}
	k.judgeTolerance()
	return nil
}

// lacksModes reports whether the added modes fill up no later than the step goes wrong.
func (k *check) lacksModes() bool {
	last := k.step.parting(errorLimit)
	if k.estimate.Chaotic {
		last = len(k.marks) - 1
	}
	for member := range k.members {
		if curve := k.space.curve(member, beyond); len(curve) > 0 && slices.Max(curve[:min(last+1, len(curve))]) > errorLimit {
			return true
		}
	}
	return false
}

// chaotic reports whether single steps are accurate, and most of the members with
// the largest errors part exponentially from their twins.
func (k *check) chaotic(ctx context.Context) (bool, error) {
	const nudge = 1e-9
	if k.single > accurateStep || len(k.problem.Resonance()) > 0 {
		return false, nil
	}
	size := func(i int) float64 {
		if k.space != nil && *k.estimate.Step <= errorLimit {
			return k.space.size(i, distance)
		}
		size := richardson(k.problem, k.step.size(i, distance))
		if k.rounding != nil && !k.rounding.courses[i].failsAlone() {
			return max(size, k.rounding.size(i, distance))
		}
		return size
	}
	var parted []int
	for i, c := range k.step.courses {
		if c.failsAlone() {
			return false, nil
		}
		if size(i) > errorLimit {
			parted = append(parted, i)
		}
	}
	slices.SortStableFunc(parted, func(a, b int) int { return cmp.Compare(size(b), size(a)) })
	parted = parted[:min(len(parted), max(1, len(k.members)/2, solver.Width(k.problem)/2))]
	for i := range parted {
		parted[i] = k.members[parted[i]]
	}
	if len(parted) == 0 {
		return false, nil
	}
	marks, p := k.marks, batchPrice(k.problem, 2*len(parted)).strided(2)
	// A wrong cause is worse than a hundredth of a second too much.
	k.left = max(k.left, wholePart*quickSeconds)
	for !k.afford(p.of(marks[len(marks)-1].step, len(marks))) {
		if marks = marks[:len(marks)-1]; len(marks) <= fewestMarks {
			return false, nil
		}
	}
	twins, err := separate(ctx, k.problem, parted, marks, nudge, k.options)
	if err != nil {
		return false, err
	}
	if gap := twins.upTo(len(marks) - 1); k.estimate.Whole && len(marks) == len(k.marks) && gap < errorLimit {
		k.gain = gap / nudge
	}
	count := 0
	for i := range parted {
		if twins.exponential(i, nudge) {
			count++
		}
	}
	return 2*count >= len(parted), nil
}

// projected extends the error of the step in proportion to the time, if the
// comparison stopped early and the error was growing at least about that fast. Otherwise it is 0.
func (k *check) projected() float64 {
	const fewestSteps, leastDoubling = 64, 1.7
	last := len(k.marks) - 1
	if k.estimate.Whole || k.stated.Noisy() || k.horizon() < fewestSteps || k.step.upTo(last) < leastDoubling*k.step.upTo((last+1)/2) {
		return 0
	}
	return *k.estimate.Step * k.remaining()
}

// remaining is the ratio of the whole run to the part that was compared.
func (k *check) remaining() float64 {
	return float64(k.problem.Timeline.Steps()) / float64(k.horizon())
}

// A recommendation is a shorter step.
type recommendation struct {
	step  float64
	error float64 // over the compared time; NaN if the step was not tried
}

// betterStep predicts a step that is accurate enough, and tries it while the allowance lasts.
func (k *check) betterStep(ctx context.Context) (recommendation, error) {
	const mostTrials = 3
	r, g := k.problem, k.step
	for trials := 0; ; trials++ {
		step := min(shorterStep(r, grownError(r, g)*k.remaining()), shorterStep(k.stated, goodError))
		next, err := vary(r, func(p *problem.Problem) { p.Time.Step = step })
		if err != nil || trials == mostTrials { // an error means too many steps to count
			return recommendation{step, math.NaN()}, nil
		}
		horizon := max(1, int64(float64(next.Timeline.Steps())/k.remaining()))
		c := comparison{problem: next, members: k.members, marks: spreadMarks(next.Timeline, horizon, min(16, len(k.marks)))}
		if !k.afford(c.tariff().seconds(horizon, len(c.marks))) {
			return recommendation{step, math.NaN()}, nil
		}
		found, err := c.run(ctx, k.options)
		if err != nil {
			return recommendation{}, err
		}
		if size := richardson(next, found.step.largest(distance)); size < errorLimit/2 {
			return recommendation{step, size}, nil
		}
		r, g = next, found.step
	}
}

// grownError is the error that the law Chᵖ would give at the last mark. Errors near 1
// have left that law, so it grows them in proportion from where they passed a tenth.
func grownError(r *problem.Resolved, g *gaps) float64 {
	const saturated = 0.1
	size := g.largest(distance)
	if size > saturated {
		at := max(1, g.parting(saturated))
		size = min(max(saturated, g.upTo(at)), 1) * float64(g.marks[len(g.marks)-1].step) / float64(g.marks[at].step)
	}
	return richardson(r, size)
}

// shorterStep is a round step that brings an error down to goodError, and cannot resonate.
func shorterStep(r *problem.Resolved, size float64) float64 {
	step := r.Timeline.LongestStep() * min(0.5, power(goodError/size, 1/float64(r.Order())))
	return roundStep(min(step, r.StableStep()))
}
