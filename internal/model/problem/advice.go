package problem

import (
	"fmt"
	"math"
	"slices"

	"github.com/qwave/qwave/internal/model/naming"
)

// safeXi is the hΩ up to which no mode comes near the resonance at π.
const safeXi = 3

// Warnings describes what may spoil the run, each with its remedy.
func (r *Resolved) Warnings() []string {
	warnings := slices.Concat(r.Slips(), r.Resonance(), r.orderWarning())
	if r.Choice != nil && r.Choice.Shortfall != "" {
		warnings = append(warnings, r.Choice.Shortfall)
	}
	return warnings
}

// StableStep is the longest step at which the method cannot resonate, or +Inf.
func (r *Resolved) StableStep() float64 {
	if !r.Quasilinear() || r.Evaluations() == 1 && !r.Method.Resonant() {
		return math.Inf(1)
	}
	return safeXi / r.stiffestFrequency()
}

// Resonance warns if the method can resonate at this step.
func (r *Resolved) Resonance() []string {
	step, stable := r.Timeline.LongestStep(), r.StableStep()
	if step <= stable {
		return nil
	}
	cause, remedy := "the method's filter does not vanish at π", "method ti3 or nti"
	if r.Time.Order == 4 { // the filters act on the substeps, not on the step that repeats
		cause, remedy = "at order 4 no filter protects the modes near π", "order 2 with method ti3 or nti"
	} else if filter := r.Method.Filter; filter != nil && !filter.Uses(naming.Xi) {
		cause = "the method has no filter"
	} else if r.Evaluations() > 1 {
		cause = "no filter protects a method with several kicks fully"
	}
	term := "the force has a flux"
	if slices.ContainsFunc(r.Fields, func(f FieldEquation) bool { return !f.A.IsZero() }) {
		term = "a is not 0"
	}
	if remedy += " (nti if kappa·a is large)"; r.Noisy() {
		remedy = "method ti3"
	}
	return []string{fmt.Sprintf("the method %s can resonate here and give a finite but wrong result: "+
		"%s, step·Ω reaches %.3g, and %s; use %s, or a step under %.3g",
		r.Method.Name, term, safeXi*step/stable, cause, remedy, roundDown(stable))}
}

// roundDown keeps three digits, so that a printed bound is itself safe.
func roundDown(v float64) float64 {
	unit := math.Pow10(int(math.Floor(math.Log10(v))) - 2)
	return math.Floor(v/unit) * unit
}

// Notes describes where the run departs, harmlessly, from what was stated.
func (r *Resolved) Notes() []string {
	return slices.Concat(r.stepNotes(), r.outputNotes, r.hiddenClockNote(), r.orderNote())
}
