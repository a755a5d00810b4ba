package problem

import "slices"

// WithoutNoise returns the problem with no field's noise.
func (p Problem) WithoutNoise() Problem {
	p.Equation.Noise, p.System = "", slices.Clone(p.System)
	for i := range p.System {
		p.System[i].Equation.Noise = ""
	}
	return p
}
