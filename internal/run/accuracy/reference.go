package accuracy

import (
	"context"
	"math"
	"slices"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/run/budget"
)

// A rung is one comparison of a step with its half. A ladder of ever shorter steps
// leads to a reference solution, or shows why there is none.
type rung struct {
	comparison
	outcome
	gap       float64
	solutions [][]float64 // with half the step, at the saved times that are compared
}

// An obstacle is why a ladder ends above the tolerance.
type obstacle int

const (
	none obstacle = iota
	rounding
	chaos
	slowness
)

// A ladder is the rungs of one method.
type ladder struct {
	next *problem.Resolved
	last *rung
	// tooShort is the step at which to give up: far below the first that was accurate by itself.
	tooShort float64
}

// comparedTimes picks the saved times at which candidates are measured: all, if the memory allows.
func comparedTimes(r *problem.Resolved, members int) []int {
	const memory, fewest, most = 64 << 20, 3, 512
	return spread(r.Timeline.Len(), int(max(fewest, min(most, memory/(float64(members)*budget.State(r))))))
}

// climb finds the reference. Of several ladders it always takes the cheapest next
// rung: where a high order is bound to short steps, a filter may get there first.
func (s *search) climb(ctx context.Context) (*rung, obstacle, error) {
	const firstSteps = 16
	var ladders []*ladder
	for _, m := range referenceMethods(s.problem) {
		r, err := s.candidate(m, s.span/firstSteps)
		if err != nil {
			return nil, none, err
		}
		ladders = append(ladders, &ladder{next: r})
	}
	for {
		l := slices.MinFunc(ladders, func(a, b *ladder) int { return compareCosts(a.next, b.next) })
		top, err := s.takeRung(ctx, l.next)
		if err != nil {
			return nil, none, err
		}
		// The half step is the reference, and is 4 to 64 times better than this gap.
		enough := s.problem.Time.Tolerance
		if l.next.Order() < 4 {
			enough /= 4
		}
		sound := top.sound()
		if sound && top.gap <= enough {
			return top, none, nil
		}
		if sound && l.last != nil && top.gap > l.last.gap/2 {
			if why, err := s.obstacle(ctx, top, l.last); why != none || err != nil {
				if why == rounding && l.last.gap < top.gap && l.last.sound() && l.last.solutions != nil {
					top = l.last
				}
				return top, why, err
			}
		}
		h := l.next.Timeline.LongestStep()
		if l.tooShort == 0 && (sound && top.single < accurateStep || l.next.Timeline.Steps() > 1<<20) {
			l.tooShort = h / (1 << 15)
		}
		factor := 0.5
		if sound && top.gap < 0.1 {
			factor = max(1/16.0, min(factor, power(max(enough/3, roundingFloor)/top.gap, 1/float64(l.next.Order()))))
		}
		next, err := s.candidate(choiceOf(l.next), h*factor)
		if err != nil || h < l.tooShort { // an error means too many steps to count
			return top, slowness, nil
		}
		if l.next, l.last = next, top; top.gap > 1e-3 {
			top.solutions = nil // rounding cannot make this the best
		}
	}
}

// referenceMethods are those that reach a small error soonest.
func referenceMethods(r *problem.Resolved) []problem.Choice {
	methods := []problem.Choice{{Method: "bm6"}}
	if r.ForceUsesRate() {
		methods[0].Method = "strang"
	} else if r.Damped() {
		methods[0].Method = "bm4"
	}
	if r.Quasilinear() {
		methods = append(methods, problem.Choice{Method: "ti3"}, problem.Choice{Method: "nti"})
	}
	return methods
}

func (s *search) takeRung(ctx context.Context, r *problem.Resolved) (*rung, error) {
	marks := spreadMarks(r.Timeline, r.Timeline.Steps(), int(min(quickMarks, max(8, r.Timeline.Steps()/8))))
	for _, saved := range s.times {
		marks = append(marks, markAt(r.Timeline, r.Timeline.StepsTo(saved)))
	}
	slices.SortFunc(marks, func(a, b mark) int { return int(a.step - b.step) })
	top := &rung{comparison: comparison{problem: r, members: s.members, marks: slices.Compact(marks)}}
	top.keep = func(at int, halves *batch) {
		if _, compared := slices.BinarySearch(s.times, top.marks[at].saved); compared {
			top.solutions = append(top.solutions, slices.Clone(halves.solutions))
		}
	}
	var err error
	if top.outcome, err = top.run(ctx, s.options); err != nil {
		return nil, err
	}
	top.gap = top.step.largest(distance)
	return top, nil
}

// sound reports whether the step is not to blame for any failure. An instability
// takes some number of steps, and so can look like a breakdown only where those are few.
func (r *rung) sound() bool {
	const fewSteps = 256
	return !slices.ContainsFunc(r.step.courses, func(c course) bool {
		return c.failsAlone() || c.breaksDown() && c.failed > 0 && r.marks[c.failed].step < fewSteps && r.horizon() < 64*fewSteps
	})
}

// obstacle looks for the reason why a shorter step has not helped. None means that it is still too long.
func (s *search) obstacle(ctx context.Context, top, last *rung) (obstacle, error) {
	const (
		small    = 1e-5  // an error of one step that may be the rounding of single precision
		nudge    = 4e-15 // about the rounding of some hundred steps
		harmless = 1e-11
	)
	stalled := top.single < small && top.single > last.single/2 || top.single < nudge
	// Below this a step has little more to give. At a low order, going further would take too long.
	tiny := 1e-12
	if top.problem.Order() < 4 {
		tiny = 1e-9
	}
	if top.single > tiny && !stalled {
		return none, nil
	}
	twins, err := separate(ctx, top.problem, s.members, top.marks, nudge, s.options)
	if err != nil {
		return none, err
	}
	for i := range s.members {
		floor := twins.size(i, distance)
		if floor > harmless && (stalled && floor > top.gap/100 || floor > s.problem.Time.Tolerance/2) && twins.exponential(i, nudge) {
			if floor < top.gap/100 && floor < errorLimit {
				return none, nil // a shorter step can still gain much
			}
			return chaos, nil
		}
	}
	if stalled {
		return rounding, nil
	}
	return none, nil
}

// errorOf runs a candidate beside the reference. It gives up, with a lower bound, once the error passes the limit.
func (s *search) errorOf(ctx context.Context, r *problem.Resolved, limit float64) (size float64, err error) {
	b, err := newBatch(r, 1, s.members, s.options)
	if err != nil {
		return 0, err
	}
	defer b.close()
	if err := b.start(); err != nil {
		return 0, err
	}
	if s.norms == nil {
		s.norms = make([]float64, len(s.members))
		for _, solutions := range s.reference.solutions {
			for i := range s.members {
				s.norms[i] = max(s.norms[i], b.metric.measure(b.part(solutions, i), nil, b.metric.shape).norm)
			}
		}
	}
	for at, saved := range s.times {
		if err := b.reach(ctx, r.Timeline.StepsTo(saved)); err != nil {
			return 0, err
		}
		for i, norm := range s.norms {
			if !finite(norm) {
				continue // its initial data are at fault
			}
			gap := b.metric.measure(b.part(s.reference.solutions[at], i), b.part(b.solutions, i), b.metric.shape).distance
			if !finite(gap) {
				return math.Inf(1), nil
			}
			size = max(size, relative(gap, norm))
		}
		if size > limit {
			break
		}
	}
	return size, nil
}
