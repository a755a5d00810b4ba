package main

// describeChoice states the function if. The row that is not chosen has no effect, even if it holds NaN.
func describeChoice(c *catalogue) {
	k := c.kernel("if", "sets out = no where the condition is 0, NaN where it is NaN, and yes elsewhere.")
	out, condition, yes, no := k.operand("out"), k.operand("condition").load(), k.operand("yes").load(), k.operand("no").load()
	out.store(choose(condition, notEqual, condition, condition, choose(condition, equal, k.constant(0), no, yes)))
}

func floor(x *node) *node {
	nearest := round(x)
	return choose(x, less, nearest, sub(nearest, x.number(1)), nearest)
}

func sign(x *node) *node {
	zero := x.number(0)
	return choose(zero, less, x, x.number(1), choose(x, less, zero, x.number(-1), x))
}

// largestQuotient is the x/y up to which modulo is exact. It gives NaN from there on.
var largestQuotient = either[float64]{0x1p100, 0x1p42}

// modulo is x − y·floor(x/y), rounded once. The remainder of a rounded quotient
// is never rounded, so each of the two reductions is exact and removes a whole mantissa.
func modulo(x, y *node) *node {
	zero := x.number(0)
	reduce := func(x, quotient *node) *node {
		n := round(quotient)
		return choose(n, equal, zero, x, fnma(n, y, x)) // y may be infinite
	}
	quotient := div(x, y)
	r := reduce(x, quotient)
	r = reduce(r, div(r, y))
	r = choose(timesSign(r, y), less, zero, add(r, y), r)
	return choose(abs(quotient), less, x.number(largestQuotient.of(x)), r, x.number(notANumber))
}
