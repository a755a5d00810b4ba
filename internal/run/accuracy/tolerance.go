package accuracy

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/run/budget"
)

// Choose finds the cheapest stable method and step that meet a problem's tolerance
// on the sampled members. If none can, it finds the best that can be had, and
// says why; only a lack of modes is left for [Check] to find. The choice depends on the problem alone.
func Choose(ctx context.Context, r *problem.Resolved, o Options) (problem.Choice, error) {
	s := &search{problem: r, options: o, members: sample(r, sampleSize(r)), goal: r.Time.Tolerance,
		span: math.Abs(r.Time.End - r.Time.Start)}
	if r.Timeline.Steps() == 0 {
		return choiceOf(r), nil
	}
	s.times = comparedTimes(r, len(s.members))
	stored := float64(len(s.times)*len(s.members)) * budget.State(r)
	if err := fits(comparison{problem: r, members: s.members}.memory() + 2*stored); err != nil {
		return problem.Choice{}, fmt.Errorf("time.tolerance: finding the step %w; give time.step in its place", err)
	}
	top, why, err := s.climb(ctx)
	if err != nil {
		return problem.Choice{}, err
	}
	s.reference = top
	if why == slowness || top.gap > errorLimit && why != none || top.breaksDown() {
		return s.withoutReference(top, why)
	}
	if why != none {
		_, s.goal = threeDigits(max(s.goal, 8*top.gap))
	}
	best, err := s.cheapest(ctx)
	if err != nil {
		return problem.Choice{}, err
	}
	if best.error > s.goal {
		s.goal, why = best.error, max(why, rounding)
	}
	if inFloat32(r) {
		met := false
		if best, met, err = s.allowForRounding(ctx, best); !met || err != nil {
			choice := choiceOf(best.Resolved)
			choice.Shortfall = s.roundingShortfall(best.error)
			return choice, err
		}
	}
	choice := choiceOf(best.Resolved)
	if s.goal > r.Time.Tolerance {
		choice.Shortfall = s.shortfall(why, fmt.Sprintf("about %s can be had, and the run aims at that", figure(s.goal)))
	}
	return choice, nil
}

// breaksDown reports whether a member fails after the start, whatever the step.
func (r *rung) breaksDown() bool {
	return slices.ContainsFunc(r.step.courses, func(c course) bool { return c.breaksDown() && c.failed > 0 })
}

// withoutReference settles for the last rung, where no solution at the end can serve to rank the methods.
func (s *search) withoutReference(top *rung, why obstacle) (problem.Choice, error) {
	choice := choiceOf(top.problem)
	if s.problem.Stated.Time.Method != "" { // the same work, since its error is not known
		named := s.methods()[0]
		r, err := s.candidate(named, choice.Step*float64(s.problem.Evaluations())/float64(top.problem.Evaluations()))
		if err != nil {
			return choice, err
		}
		choice = choiceOf(r)
	}
	if why == none {
		return choice, nil
	}
	offer := fmt.Sprintf("about %s can be had", figure(richardson(top.problem, top.gap)))
	if top.gap > errorLimit {
		offer = fmt.Sprintf("from about t = %.4g on, only statistics can be trusted", top.marks[top.step.parting(errorLimit)].time)
	}
	if at := top.step.parting(s.problem.Time.Tolerance); at > 1 && choice.Method == top.problem.Time.Method {
		offer = fmt.Sprintf("it holds up to t = %.4g, and %s", top.marks[at-1].time, offer)
	}
	choice.Shortfall = s.shortfall(why, offer)
	return choice, nil
}

func (s *search) shortfall(why obstacle, offer string) string {
	cause := map[obstacle]string{
		rounding: "because of rounding",
		chaos:    "because of chaos, which amplifies even the rounding",
		slowness: "because the error hardly falls with the step, as with a force or a solution that is not smooth",
	}[why]
	return fmt.Sprintf("time.tolerance = %g cannot be met, %s: %s", s.problem.Time.Tolerance, cause, offer)
}

// judgeTolerance warns where the estimates pass the tolerance, unless the choice already says so.
func (k *check) judgeTolerance() {
	e, r := &k.estimate, k.stated
	tolerance := r.Time.Tolerance
	if tolerance == 0 || r.Choice != nil && r.Choice.Shortfall != "" {
		return
	}
	switch {
	case e.Space != nil && *e.Space > 0.7*tolerance && math.Hypot(*e.Step, *e.Space) > tolerance && *e.Space > roundingFloor:
		e.Warnings = append(e.Warnings, fmt.Sprintf("time.tolerance = %g cannot be met, because of space.modes: with these modes about %s can be had; try %s",
			tolerance, figure(*e.Space), moreModes(r, *e.Space, min(*e.Space, tolerance)/10)))
	case *e.Step > 1.5*tolerance:
		e.Warnings = append(e.Warnings, fmt.Sprintf("time.tolerance = %g is not met: the chosen step gives about %s", tolerance, figure(*e.Step)))
	}
}

// roundingFloor is about the difference that rounding alone makes between two runs.
const roundingFloor = 1e-13
