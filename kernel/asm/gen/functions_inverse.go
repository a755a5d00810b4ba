package main

// arcsine is atan(x/√(1 − x²)). The FMA keeps 1 − x² accurate near ±1.
func arcsine(x *node) *node { return arctangent(div(x, sqrt(fnma(x, x, x.number(1))))) }

// arccosine is 2·atan √((1 − x)/(1 + x)), which is accurate at both ends.
func arccosine(x *node) *node {
	one := x.number(1)
	half := arctangent(sqrt(div(sub(one, x), add(one, x))))
	return add(half, half)
}

// angleOf is the angle of the point (x, y), in (−π, π]. The sign of a zero does not count.
func angleOf(y, x *node) *node {
	zero, height, width := x.number(0), abs(y), abs(x)
	diagonal := choose(height, equal, zero, zero, x.number(1)) // in place of 0/0 and ∞/∞
	angle := arctangent(choose(height, equal, width, diagonal, div(height, width)))
	halfTurn := x.kernel.parts(exact{pi}, 2)
	angle = choose(x, less, zero, sub(halfTurn[0], sub(angle, halfTurn[1])), angle)
	return choose(y, less, zero, neg(angle), angle)
}
