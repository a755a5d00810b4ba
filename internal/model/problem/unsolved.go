package problem

import "slices"

// refuseUnsolved refuses the terms that the solver does not have.
func (r *Resolved) refuseUnsolved() error {
	f, e := r.Fields[0], r.Equation
	beyondG := append(r.perAxis("", ClockName), f.Names.Ut)
	if len(r.System) > 0 || e.MassExpression != "" || e.Speed != "" || e.Dispersion != "" || f.HasFlux() || r.Damped() || r.Noisy() ||
		r.ForceUsesRate() || r.forceUses(beyondG...) || usesAny(f.A, f.Names.Gradient) ||
		slices.ContainsFunc(r.Space.Origin, func(x float64) bool { return x != 0 }) {
		return keyErrorf("equation", "the solver takes one field, with a constant mass, a of u, and g of u and its gradient, from x = 0")
	}
	for _, density := range r.Integrals {
		if usesAny(density, r.perAxis("", ClockName)) {
			return keyErrorf("output.integrals", "the solver takes no integrals of the coordinates or of t")
		}
	}
	return nil
}
