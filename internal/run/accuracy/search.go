package accuracy

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver"
)

// A search looks for the cheapest method and step that meet a problem's tolerance.
// Every decision rests on the trials' bits and the fixed model of cost.
type search struct {
	problem *problem.Resolved
	options Options
	members []int
	times   []int // the saved times that are compared
	span    float64

	goal      float64 // the tolerance, or what can be had
	reference *rung
	norms     []float64 // of the reference, by member
}

// A trial is a candidate with its error.
type trial struct {
	*problem.Resolved
	error float64
}

func choiceOf(r *problem.Resolved) problem.Choice {
	return problem.Choice{Method: r.Time.Method, Order: r.Time.Order, Step: r.Time.Step}
}

func cost(r *problem.Resolved) float64 { return float64(r.Timeline.Steps()) * solver.StepCost(r) }

func compareCosts(a, b *problem.Resolved) int { return cmp.Compare(cost(a), cost(b)) }

// methods lists those to try, the likeliest first.
func (s *search) methods() []problem.Choice {
	r := s.problem
	if r.Stated.Time.Method != "" {
		return []problem.Choice{{Method: r.Time.Method, Order: r.Time.Order}}
	}
	names := []string{"bm6", "aba1064", "bm4", "saba2", "strang", "ti1"}
	if r.Quasilinear() {
		names = append(names, "ti2", "ti3", "nti")
	}
	first := choiceOf(s.reference.problem).Method
	methods := []problem.Choice{{Method: first}}
	for _, name := range slices.DeleteFunc(names, func(name string) bool { return name == first }) {
		methods = append(methods, problem.Choice{Method: name})
	}
	return methods
}

// candidate is the problem with a method, and a step of three digits that is about
// h, cannot resonate, and is hardly longer than the steps that it leads to.
func (s *search) candidate(m problem.Choice, h float64) (*problem.Resolved, error) {
	with := func(step float64) (*problem.Resolved, error) {
		m.Step = step
		return vary(s.problem, func(p *problem.Problem) { p.Time = s.problem.Stated.Time.With(m) })
	}
	r, err := with(min(h, s.span))
	if err != nil {
		return nil, err
	}
	stable, _ := threeDigits(min(r.StableStep(), 2*s.span))
	if r.Time.Step > stable {
		if r, err = with(stable); err != nil {
			return nil, err
		}
	}
	_, step := threeDigits(r.Timeline.LongestStep())
	return with(min(step, stable))
}

// target is the error to aim at. The margin costs 6 to 30% more steps, and is
// wider where there are members that were not tried.
func (s *search) target(r *problem.Resolved) float64 {
	switch {
	case len(s.members) == s.problem.Ensemble.Members:
		return 0.7 * s.goal
	case r.Order() < 4:
		return 0.6 * s.goal
	}
	return 0.5 * s.goal
}

// cheapest returns the best trial of all the methods. Only that of a named method can miss its target.
func (s *search) cheapest(ctx context.Context) (best trial, err error) {
	for _, m := range s.methods() {
		var found trial
		if best.Resolved == nil || best.error > s.goal {
			found, err = s.firstToPass(ctx, m)
		} else {
			found, err = s.challenge(ctx, m, best)
		}
		if err == nil && found.Resolved != nil && found.error <= s.target(found.Resolved) {
			best, err = s.lengthen(ctx, found)
		} else if best.Resolved == nil || found.Resolved != nil && found.error < best.error {
			best = found
		}
		if err != nil {
			return best, err
		}
	}
	return best, nil
}

// firstToPass shortens a method's step until it meets the target, or rounding keeps it from that.
func (s *search) firstToPass(ctx context.Context, m problem.Choice) (best trial, err error) {
	const nearRounding, mostTrials = 1e-4, 24
	h := s.reference.problem.Timeline.LongestStep()
	for range mostTrials {
		r, err := s.candidate(m, h)
		if err != nil && best.Resolved != nil { // too many steps to count
			break
		} else if err != nil {
			return best, err
		}
		size, err := s.errorOf(ctx, r, math.Inf(1))
		if err != nil || size <= s.target(r) {
			return trial{r, size}, err
		}
		if best.Resolved == nil || size < best.error || best.error > nearRounding {
			best = trial{r, size}
		} else if r.Timeline.Steps() >= 2*best.Timeline.Steps() {
			break
		}
		factor := 0.5
		if size < 0.1 && size == best.error {
			factor = max(1/32.0, min(0.9, power(0.85*s.target(r)/size, 1/float64(r.Order()))))
		}
		h = min(h, r.Timeline.LongestStep()) * factor
	}
	return best, nil
}

// challenge tries a method at a little less than the cost of the best so far. It
// returns the zero trial if no stable step is that cheap, or if it misses the target.
func (s *search) challenge(ctx context.Context, m problem.Choice, best trial) (trial, error) {
	const gain = 0.95
	r, err := s.candidate(m, s.span)
	if err != nil || cost(r) > gain*cost(best.Resolved) {
		return trial{}, err
	}
	longest := r.Time.Step
	for h := s.span * solver.StepCost(r) / (gain * cost(best.Resolved)); h < longest; h *= 1.03 {
		shorter, err := s.candidate(m, h)
		if err != nil {
			return trial{}, err
		}
		if cost(shorter) <= gain*cost(best.Resolved) {
			r = shorter
			break
		}
	}
	size, err := s.errorOf(ctx, r, s.target(r))
	if err != nil || size > s.target(r) {
		return trial{}, err
	}
	return trial{r, size}, nil
}

// lengthen takes a trial that meets the target to nearly the longest step that does.
func (s *search) lengthen(ctx context.Context, passed trial) (trial, error) {
	const near, mostTrials = 1.04, 10
	target, exponent := s.target(passed.Resolved), 1/float64(passed.Order())
	missed := math.Inf(1) // the shortest step known to miss
	for range mostTrials {
		h := passed.Timeline.LongestStep()
		next := min(h*min(16, power(0.95*target/max(passed.error, 1e-300), exponent)), math.Sqrt(h*missed))
		if next < near*h {
			break
		}
		r, err := s.candidate(choiceOf(passed.Resolved), next)
		if err != nil {
			return passed, err
		}
		if r.Timeline.Steps() >= passed.Timeline.Steps() {
			// With few steps between saved times, the next count lies further off.
			if r, err = s.fewerSteps(passed.Resolved, missed); r == nil {
				return passed, err
			}
		}
		// Where one step less in each interval saves much, a third of the margin is enough.
		limit := target
		if cost(r) < 0.85*cost(passed.Resolved) && r.Timeline.Steps() < 6*int64(r.Timeline.Len()) {
			limit = (target + 2*s.goal) / 3
		}
		size, err := s.errorOf(ctx, r, limit)
		if err != nil {
			return passed, err
		}
		if size <= limit {
			passed = trial{r, size}
		} else {
			missed = r.Timeline.LongestStep()
		}
	}
	return passed, nil
}

// fewerSteps returns the next candidate that is cheaper than r, if its step is under the bound.
func (s *search) fewerSteps(r *problem.Resolved, bound float64) (*problem.Resolved, error) {
	for h := r.Time.Step * 1.02; h < 2.1*r.Time.Step; h *= 1.05 {
		next, err := s.candidate(choiceOf(r), h)
		if err != nil || next.Timeline.LongestStep() >= bound {
			return nil, err
		}
		if next.Timeline.Steps() < r.Timeline.Steps() {
			return next, nil
		}
	}
	return nil, nil
}
