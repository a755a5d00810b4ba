package problem

import (
	"fmt"
	"math"
)

// safePhase is the hΩ up to which no mode comes near the resonance at π.
const safePhase = 3

// Warnings describes what may spoil the run, each with its remedy.
func (r *Resolved) Warnings() []string { return append(r.Slips(), r.Resonance()...) }

// Resonance warns if the method can resonate at this step.
func (r *Resolved) Resonance() []string {
	_, highest := r.frequencies()
	phase := r.Timeline.LongestStep() * highest
	if isZero(r.A) || isZero(r.Kappa) || phase <= safePhase {
		return nil
	}
	var cause, remedy string
	switch {
	case r.Time.Order == 4: // the filters act on the substeps, not on the step that repeats
		cause, remedy = "at order 4 no filter protects the modes near π", "order 2 with method ti3 or nti"
	case r.Method.Resonant():
		cause, remedy = "the method's filter does not vanish at π", "method ti3 or nti"
	default:
		return nil
	}
	return []string{fmt.Sprintf("the method %s can resonate here and give a finite but wrong result: "+
		"a is not 0, step·Ω reaches %.3g, and %s; use %s (nti if kappa·a is large), or a step under %.3g",
		r.Method.Name, phase, cause, remedy, roundDown(safePhase/highest))}
}

// roundDown keeps three digits, so that a printed bound is itself safe.
func roundDown(v float64) float64 {
	unit := math.Pow10(int(math.Floor(math.Log10(v))) - 2)
	return math.Floor(v/unit) * unit
}

// Notes describes where the run departs, harmlessly, from what was stated.
func (r *Resolved) Notes() []string { return r.stepNotes() }
