package converge

import (
	"fmt"
	"math"
)

const epsilon = 0x1p-52

// Reference describes the high-order run that stands for the exact solution
// on the same modes.
type Reference struct {
	Method string
	Order  int
	Step   float64
	// Uncertainty is its distance from the run with twice the step, which is at least 15
	// times its error once the order shows. It is no less than the rounding.
	Uncertainty float64
}

// findReference halves the step until the reference is accurate enough for the
// finest runs, or rounding or the cost stops it.
func (p *Plan) findReference(finest []*outcome) (*outcome, Reference, error) {
	modes, preferred := finest[0].problem.Space.Modes, "ti1"
	var trialSteps, highOrderSteps int64
	for _, o := range finest {
		r, steps := o.problem, o.problem.Timeline.Steps()
		if trialSteps = max(trialSteps, steps); r.Order() >= 4 && r.Time.Order != 4 {
			highOrderSteps = max(highOrderSteps, steps)
		}
	}
	firstSteps := max(trialSteps/8, 4)
	if highOrderSteps > 0 { // ti1 would be too slow to outdo those
		preferred, firstSteps = "bm6", max(highOrderSteps, 4)
	} else if p.job.Time.Order == 4 {
		firstSteps = 2 * trialSteps
	}
	mostSteps := max(16*trialSteps, 4096)
	if p.job.ForceUsesRate() { // which leaves the reference only order 2
		mostSteps *= 4
	}

	var coarse *outcome
	uncertainty := math.NaN()
	for steps := firstSteps; ; steps *= 2 {
		step := p.span() / float64(steps)
		r, err := p.variant(modes, p.stableMethod(preferred, modes, step), 4, step)
		if err != nil {
			return nil, Reference{}, err
		}
		fine, err := p.solve(r)
		if err != nil {
			return nil, Reference{}, err
		}
		if coarse == nil {
			coarse = fine
			continue
		}
		// Each of the five rotations of a step is rounded, and always the same way.
		rounding := epsilon * fine.norm * float64(steps) / 2
		before := uncertainty
		uncertainty = max(coarse.distance(fine), rounding)

		accurate := referenceMargin*uncertainty < smallestError(finest, fine)
		atRounding := uncertainty <= rounding || (uncertainty > before/2 && uncertainty < 1e-9*fine.norm)
		exhausted := steps >= mostSteps || (steps >= trialSteps && cost(r) > budgetSeconds/2)
		switch {
		case exhausted && fine.failed(), coarse.failed() && fine.failed() && steps >= 2*trialSteps:
			return nil, Reference{}, fmt.Errorf("the solution %s, even at order 4 with a step of %.3g; "+
				"end before that with --set time.end=…, or try smaller --steps", fine.failure(), step)
		case exhausted && coarse.failed():
			// One more run, for a sound pair to compare.
		case accurate || atRounding || exhausted:
			return fine, Reference{Method: r.Time.Method, Order: max(4, r.Order()), Step: step, Uncertainty: uncertainty}, nil
		}
		coarse = fine
	}
}

// smallestError passes over the runs that failed.
func smallestError(runs []*outcome, exact *outcome) float64 {
	smallest := exact.norm
	for _, o := range runs {
		if !o.failed() {
			smallest = min(smallest, o.distance(exact))
		}
	}
	return smallest
}

// stableMethod is the preferred method, or else nti where there is an a or a flux, and the step
// does not resolve every mode: there the others may resonate or overflow.
func (p *Plan) stableMethod(preferred string, modes Modes, step float64) string {
	if _, fastest := p.job.Frequencies(modes); !p.job.Quasilinear() || step*fastest <= 1 {
		return preferred
	}
	return "nti"
}
