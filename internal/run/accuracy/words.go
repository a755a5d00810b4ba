package accuracy

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/model/problem"
)

const goFurther = "--check full goes to the end"

func (k *check) summary() string {
	e := &k.estimate
	text := fmt.Sprintf("%s from the step, ", figure(*e.Step))
	if e.Rounding != nil {
		text = fmt.Sprintf("%s from the step and float32, of which %s from rounding, ", figure(*e.Step), figure(*e.Rounding))
	}
	if e.Space != nil {
		text += figure(*e.Space) + " from the modes"
	} else {
		text += "not estimated for the modes"
	}
	text += " (relative, in H¹×L², " + count(len(e.Members), "member")
	if k.narrow {
		text += fmt.Sprintf(" with the modes up to %d only", slices.Max(k.problem.Space.Modes))
	}
	if !e.Whole {
		text += fmt.Sprintf(", up to t = %.4g of %.4g; %s", e.Until, k.problem.Time.End, goFurther)
	}
	text += ")"
	if k.stated.Noisy() {
		text += "; these are of the equation without its noise, whose effect on the error is not estimated"
	}
	return text
}

func (k *check) whyNoEstimate() string {
	switch {
	case slices.ContainsFunc(k.step.courses, course.breaksDown):
		return "unknown, since the members tried fail at once"
	case k.stated.Noisy():
		return "unknown, since the solution stays 0 without its noise; only single steps of the run, without their noise, are checked"
	}
	return fmt.Sprintf("unknown, since the members tried stay 0 up to t = %.4g", k.estimate.Until)
}

func (k *check) chaosNote() string {
	at := k.step.parting(errorLimit)
	if k.space != nil {
		at = min(at, k.space.parting(errorLimit))
	}
	if k.rounding != nil {
		at = min(at, k.rounding.parting(errorLimit))
	}
	outlook := "a more accurate run would only delay that"
	if k.gain > 0 && !k.stated.Noisy() {
		outlook = fmt.Sprintf("errors grow only %.0e times, so time.tolerance = %g may follow the trajectories to the end", k.gain, goodError)
		if k.rounding != nil {
			outlook += ", in float64"
		}
	}
	return fmt.Sprintf("the solution is chaotic: single steps are accurate to %s, but nearby trajectories part exponentially. "+
		"From about t = %.4g on, only statistics can be trusted; %s",
		figure(k.single), k.marks[at].time, outlook)
}

func (k *check) stepWarning(better recommendation) string {
	when := k.marks[k.step.parting(errorLimit*(1-1/float64(int(1)<<k.problem.Order())))].time
	finding := fmt.Sprintf("its error is about %s, and passes 1%% by t = %.4g", figure(*k.estimate.Step), when)
	for _, c := range k.step.courses {
		if c.failsAlone() && c.failed < c.betterFailed {
			finding = fmt.Sprintf("a member fails by t = %.4g, and lasts longer with half the step", k.marks[c.failed].time)
		} else if c.failsAlone() {
			finding = fmt.Sprintf("with half the step a member fails by t = %.4g, so the solution may blow up, and what follows is wrong",
				k.marks[c.betterFailed].time)
			break
		}
	}
	remedy := fmt.Sprintf("try time.step = %g", better.step)
	if !math.IsNaN(better.error) {
		remedy = fmt.Sprintf("use time.step = %g", better.step)
		if k.estimate.Whole && !slices.ContainsFunc(k.step.courses, course.failsAlone) {
			remedy += ", which gives " + figure(better.error)
		}
	}
	return fmt.Sprintf("time.step is too long: %s; %s%s", finding, remedy, orTolerance(k.stated))
}

func orTolerance(r *problem.Resolved) string {
	if r.Noisy() {
		return ""
	}
	return fmt.Sprintf(", or time.tolerance = %g in its place", goodError)
}

func (k *check) growthWarning() string {
	return fmt.Sprintf("time.step may be too long: its error grows steadily to %s at t = %.4g, and at that rate reaches %s at the end; "+
		"unless only statistics matter, try time.step = %g%s",
		figure(*k.estimate.Step), k.estimate.Until, figure(min(1, k.projected())), shorterStep(k.stated, k.projected()), orTolerance(k.stated))
}

func (k *check) spaceWarning() string {
	at := k.space.parting(errorLimit)
	when := fmt.Sprintf("and passes 1%% by t = %.4g", k.marks[at].time)
	if at == 0 {
		when = "and above 1% in the initial data"
	}
	return fmt.Sprintf("space.modes is too low: the error from the modes is about %s, %s; try %s%s",
		figure(*k.estimate.Space), when, moreModes(k.stated, *k.estimate.Space, goodError), whyNoModesHelp(k.stated, at == 0))
}

// moreModes names the keys and values that bring an error down to the goal, if it falls exponentially with K.
func moreModes(r *problem.Resolved, size, goal float64) string {
	factor := max(1.5, min(4, math.Log(goal)/math.Log(min(size, 0.5))))
	scaled := func(counts []int, round func(int) int) string {
		var words []string
		for _, n := range counts {
			words = append(words, fmt.Sprint(round(int(math.Ceil(factor*float64(n))))))
		}
		if len(words) == 1 {
			return words[0]
		}
		return "[" + strings.Join(words, ", ") + "]"
	}
	text := "space.modes = " + scaled(r.Space.Modes, func(k int) int { return k })
	if len(r.Stated.Space.Points) > 0 {
		text += " with space.points = " + scaled(r.Space.Points, func(n int) int { return problem.FastLength(n + 2) })
	}
	return text
}

// whyNoModesHelp names what else can be behind a lack of modes.
func whyNoModesHelp(r *problem.Resolved, fromStart bool) string {
	switch {
	case fromStart:
		return ". If that does not help, the initial data are not smooth"
	case r.Quasilinear():
		return ". If the time hardly moves, a shock has formed, and no number of modes helps: end the run before it"
	}
	return ". If the time hardly moves, the solution itself turns singular"
}
