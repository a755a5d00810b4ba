package problem

import (
	"slices"

	"github.com/qwave/qwave/internal/model/naming"
)

// checkMethodSuitsEquation refuses the steps that have no meaning with damping, noise or u_t.
func (r *Resolved) checkMethodSuitsEquation() error {
	if r.Method.OneStage != nil && !r.Method.Symmetric() && (r.Damped() || r.Noisy() || r.ForceUsesRate()) {
		return keyErrorf("time.method", "a custom method that is not symmetric takes no damping, no noise and no force that uses u_t; use ti1, or c1 = 1/2 with sinc(xi)*b = (1 + cos(xi))*bbar")
	}
	switch {
	case !r.Noisy():
		return nil
	case r.Time.End < r.Time.Start:
		return keyErrorf("time.end", "noise cannot run backwards in time; set an end after time.start, or remove the noise")
	case r.Time.Order == 4:
		return keyErrorf("time.order", "noise cannot have order 4, whose steps go partly backwards; use order 2")
	case len(r.Method.Kicks) > 1:
		return keyErrorf("time.method", "noise needs a method with one kick in a step, and %s has more; use strang, ti1, ti2 or ti3", r.Method.Name)
	}
	return nil
}

// hiddenClockNote is for a job with terms that usually mean the time by t.
func (r *Resolved) hiddenClockNote() []string {
	hasBath := slices.ContainsFunc(r.Unknowns(), func(u Unknown) bool { return u.Equation.Damping != "" || u.Equation.Noise != "" })
	if !r.hasParameter(naming.Clock) || !hasBath && len(r.System) == 0 && r.Time.Start == 0 {
		return nil
	}
	return []string{"t is a parameter of this job, so in its expressions t is not the time"}
}
