package main

// rotation returns the linear flow of a mode, given the three coefficients of its table.
//
// In float64 they are cos ξ, h·sinc ξ and −Ω·sin ξ, the entries of the matrix.
//
// In float32 that matrix would have a determinant of 1 ± 1e-7, and change the energy by
// the same factor at every step. A shear has determinant 1 whatever its coefficient, and
//
//	u += t·v;  v −= s·u;  u += t·v,  with t = tan(ξ/2)/Ω and s = Ω·sin ξ,
//
// is the same rotation. Where cos ξ < 0 the table holds t and s for ξ − π, which keeps
// the tangent under 1, and a change of sign makes up the half turn. The third
// coefficient has the sign of cos ξ.
func rotation(first, second, third *node) func(u, v *node) (newU, newV *node) {
	if first.kernel.precision == double {
		cos, sinc, sin := first, second, third
		return func(u, v *node) (*node, *node) { return fma(sinc, v, mul(cos, u)), fma(sin, u, mul(cos, v)) }
	}
	t, s, sign := first, second, and(third, third.signBit())
	return func(u, v *node) (*node, *node) {
		u = fma(t, v, u)
		v = fnma(s, u, v)
		return xor(fma(t, v, u), sign), xor(v, sign)
	}
}
