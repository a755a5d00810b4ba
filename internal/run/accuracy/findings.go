package accuracy

import (
	"fmt"

	"github.com/qwave/qwave/internal/model/problem"
)

// tailLimit is the tail_fraction beyond which the modes do not resolve a solution.
const tailLimit = 1e-3

// Findings are what monitors saw of a run.
type Findings struct {
	// SingleStep is the largest error of a step that was doubled, at SingleStepTime.
	SingleStep     float64
	SingleStepTime float64
	// Unresolved counts the members whose tail_fraction passed the limit. Of those, Tail is the
	// largest, LostAt the first saved time, and Highest the largest share of the highest modes in H¹×L².
	Unresolved int
	Tail       float64
	LostAt     int
	Highest    float64
}

// Add merges other findings into these. The order does not matter.
func (f *Findings) Add(other Findings) {
	if other.SingleStep > f.SingleStep || other.SingleStep == f.SingleStep && other.SingleStepTime < f.SingleStepTime {
		f.SingleStep, f.SingleStepTime = other.SingleStep, other.SingleStepTime
	}
	if other.Tail > 0 && (f.Tail == 0 || other.LostAt < f.LostAt) {
		f.LostAt = other.LostAt
	}
	f.Unresolved, f.Tail, f.Highest = f.Unresolved+other.Unresolved, max(f.Tail, other.Tail), max(f.Highest, other.Highest)
}

// AddTails merges in what is known of some members.
func (f *Findings) AddTails(tails []Tail) {
	for _, t := range tails {
		if t.largest > 0 {
			f.Add(Findings{Unresolved: 1, Tail: t.largest, LostAt: t.lostAt, Highest: t.highest})
		}
	}
}

// Warnings describes what went wrong in the run, beyond what its estimate says.
// That is the zero Estimate where there is none.
func (f Findings) Warnings(r *problem.Resolved, e Estimate) (warnings []string) {
	size := f.stepError(e)
	if f.Highest > errorLimit && (f.SingleStepTime-r.Timeline.Time(f.LostAt))*(r.Time.End-r.Time.Start) >= 0 {
		size = f.SingleStep // once resolution is lost, every step is worse
	}
	if size > errorLimit && (e.Step == nil || *e.Step <= errorLimit || e.Chaotic) {
		finding := figure(f.SingleStep)
		if f.SingleStep <= errorLimit {
			finding += ", far more than early on, which suggests " + figure(size) + " or more in all"
		}
		warnings = append(warnings, fmt.Sprintf("time.step is too long near t = %.4g: a single step there has an error of %s; try time.step = %g%s",
			f.SingleStepTime, finding, shorterStep(r, min(1, size)), orTolerance(r)))
	}
	said := e.Space != nil && *e.Space > errorLimit && !e.Chaotic && f.LostAt == r.Timeline.Origin()
	if f.Tail > 0 && !said {
		warnings = append(warnings, f.resolutionWarning(r, e))
	}
	return warnings
}

// stepError is what the worst single step suggests of the whole run's error. Where
// it is far worse than the check's, it is scaled as those were.
func (f Findings) stepError(e Estimate) float64 {
	const muchWorse, leastGain, mostGain = 4, 3, 100
	switch {
	case e.Step == nil || e.Chaotic || e.Whole || f.SingleStep < muchWorse*e.SingleStep:
		return f.SingleStep
	case *e.Step >= mostGain*e.SingleStep:
		return mostGain * f.SingleStep
	}
	return max(leastGain, *e.Step/e.SingleStep) * f.SingleStep
}

func (f Findings) resolutionWarning(r *problem.Resolved, e Estimate) string {
	fromStart := f.LostAt == r.Timeline.Origin()
	when := fmt.Sprintf("from t = %.4g on", r.Timeline.Time(f.LostAt))
	if fromStart {
		when = "from the start"
	} else if before := f.LostAt - 1; r.Timeline.Len() < 20 {
		when = fmt.Sprintf("from between t = %.4g and %.4g on", r.Timeline.Time(before), r.Timeline.Time(f.LostAt))
	}
	size, effect := f.Highest, "the highest modes hold %s of it in H¹×L²"
	if e.Whole && e.Space != nil && !e.Chaotic && len(e.Members) == r.Ensemble.Members && *e.Step <= errorLimit {
		size, effect = *e.Space, "more modes change it by %s in H¹×L²"
	}
	finding := fmt.Sprintf("under-resolved %s: tail_fraction passes %g in %s and reaches %.2g, and "+effect, when, tailLimit, count(f.Unresolved, "member"), f.Tail, figure(size))
	if size <= errorLimit {
		return fmt.Sprintf("the solution is slightly %s. That is harmless unless you need more digits; then try %s",
			finding, moreModes(r, size, size/100))
	}
	text := fmt.Sprintf("the solution is %s, so it cannot be trusted from then on. Try %s%s",
		finding, moreModes(r, size, goodError), whyNoModesHelp(r, fromStart))
	if !fromStart && (len(r.Resonance()) > 0 || !e.Whole || e.Step == nil || *e.Step > errorLimit) {
		text += ". An unstable time.step also fills the highest modes"
	}
	return text
}
