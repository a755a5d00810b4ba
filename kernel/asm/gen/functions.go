package main

import "math"

// describeFunctions states the functions of the expression language. Each gives
// NaN for NaN, and its limit at the infinities if it has one.
func describeFunctions(c *catalogue) {
	for _, f := range []struct {
		name  string
		value func(x *node, reduce reduction) *node
	}{{"sin", sine}, {"cos", cosine}, {"tan", tangent}, {"sinc", cardinalSine}} {
		general := c.unary(f.name+"Huge", "is "+f.name+" without its shortcut for moderate arguments.",
			func(x *node) *node { return f.value(x, reduceAny) })
		k := c.function(f.name, func(x *node) *node { return f.value(x, reduceModerate) })
		k.fallback = &fallback{watched: k.operands[1], from: hugeArgument.in(c.precision), kernel: general}
	}
	c.function("atan", arctangent)
	c.function("sinh", hyperbolicSine)
	c.function("cosh", hyperbolicCosine)
	c.function("tanh", hyperbolicTangent)
	c.function("sech", hyperbolicSecant)
	c.function("exp", exponential)
	c.unary("phi1", "sets out = (e^x − 1)/x, and 1 at 0.", phi1)
	c.function("log", logarithm)
	c.function("sqrt", sqrt)
	c.function("abs", abs)
	c.binary("pow", "x^y", power)
	c.function("floor", floor)
	c.function("sign", sign)
	c.function("asin", arcsine)
	c.function("acos", arccosine)
	c.unary("erf", "sets out = erf(x).", errorFunction) // too many registers to be paired
	c.binary("mod", "x modulo y, with the sign of y", modulo)
	c.binary("atan2", "the angle whose tangent is x/y", angleOf)
	describeChoice(c)
}

func (c *catalogue) function(name string, value func(x *node) *node) *kernel {
	k := c.unary(name, "sets out = "+name+"(x).", value)
	k.paired = true
	return k
}

// number is the constant x, in the kernel that n belongs to.
func (n *node) number(x float64) *node { return n.kernel.constant(x) }

func horner(x *node, p polynomial) *node {
	coefficients := p.of(x)
	sum := x.number(coefficients[len(coefficients)-1])
	for i := len(coefficients) - 2; i >= 0; i-- {
		sum = fma(sum, x, x.number(coefficients[i]))
	}
	return sum
}

// atMost and clamp let a NaN through.
func atMost(x *node, limit float64) *node { return lesser(x.number(limit), x) }
func clamp(x *node, limit float64) *node  { return greater(x.number(-limit), atMost(x, limit)) }

// timesSign is y with its sign flipped where that of x is set.
func timesSign(y, x *node) *node { return xor(y, and(x, x.signBit())) }

// Adding roundingShift to a number under a third of it rounds that to an integer,
// which is left in the low bits of the sum.
func (n *node) roundingShift() float64 { return math.Ldexp(1.5, int(n.kernel.precision.mantissaBits)) }

// nearestMultiple returns the integer n nearest to x·scale, and a value whose low bits hold n.
func nearestMultiple(x *node, scale float64) (n, bits *node) {
	bits = fma(x, x.number(scale), x.number(x.roundingShift()))
	return sub(bits, x.number(x.roundingShift())), bits
}

// orderedSum returns a + b and its rounding error, for |a| ≥ |b| or an exact sum.
func orderedSum(a, b *node) (sum, lost *node) {
	sum = add(a, b)
	return sum, add(sub(a, sum), b)
}

// exactProduct returns a·b and its rounding error.
func exactProduct(a, b *node) (product, lost *node) {
	product = mul(a, b)
	return product, fms(a, b, product)
}

// (t − atan t)/t³ in t², for |t| ≤ ½.
var arctangentTail = oddSeries(-1, 3).fit(terms{12, 5}, 1, 0, 0.25)

// arctangent turns the angle of |x| back by 0, π/4 or π/2, to a tangent of at most ½.
func arctangent(x *node) *node {
	a, one := abs(x), x.number(1)
	byRange := func(small, middle, large *node) *node {
		return choose(x.number(2), less, a, large, choose(x.number(0.5), less, a, middle, small))
	}
	t := div(byRange(a, sub(a, one), x.number(-1)), byRange(one, add(a, one), a))
	eighths := byRange(x.number(0), one, x.number(2))
	quarterPi := x.kernel.parts(exact{pi}.over(whole(4)), 2)
	s := mul(t, t)
	correction := fnma(mul(t, s), horner(s, arctangentTail), mul(eighths, quarterPi[1]))
	head, lost := orderedSum(mul(eighths, quarterPi[0]), t)
	return timesSign(add(head, add(lost, correction)), x)
}

var (
	infinity   = math.Inf(1)
	notANumber = math.NaN()
)
