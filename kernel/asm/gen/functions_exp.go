package main

import "math"

// expRange is beyond where e^x overflows and e^−x vanishes.
var expRange = either[float64]{750, 110}

// ln2 is 2·atanh(⅓).
var ln2 = oddSeries(1, 1).at(whole(1).over(whole(9))).times(whole(2)).over(whole(3))

var (
	expTail      = factorialSeries(1, 2, 1).fit(terms{10, 5}, 2, -0.3466, 0.3466) // (e^r − 1 − r)/r², for |r| ≤ ½ ln 2
	sinhTail     = factorialSeries(1, 3, 2).fit(terms{7, 4}, 1, 0, 1)             // (sinh x − x)/x³ in x², for |x| ≤ 1
	atanhTail    = oddSeries(1, 3).fit(terms{7, 3}, 1, 0, 0.02944)                // (atanh s − s)/s³ in s², for |s| ≤ 3 − 2√2
	atanhFarTail = oddSeries(1, 5).fit(terms{8, 3}, 2, 0, 0.02944)                // (atanh s − s − s³/3)/s⁵, likewise
)

// A scaledSum is 2^n·(head + tail), with head near 1.
type scaledSum struct{ n, head, tail *node }

// expParts returns e^(x + small), for |x| ≤ expRange and a small that is nil or within the rounding of expRange.
func expParts(x, small *node) scaledSum {
	n, _ := nearestMultiple(x, 1/ln2.rounded())
	octave := x.kernel.parts(ln2, 2)
	minusRest := x.kernel.parts(ln2.negated(), 2)[1]
	r := fnma(n, octave[0], x) // exact
	if small == nil {
		small = mul(n, minusRest)
	} else {
		small = fma(n, minusRest, small)
	}
	head, lost := orderedSum(x.number(1), r)
	tail := fma(mul(r, r), horner(r, expTail), lost)
	return scaledSum{n, head, fma(small, add(head, tail), tail)}
}

// powerOfTwo is for integers n that are exponents of normal numbers.
func powerOfTwo(n *node) *node {
	p := n.kernel.precision
	return shiftLeft(add(n, n.number(n.roundingShift()+float64(p.exponentBias))), p.mantissaBits)
}

// value scales in two steps, to reach subnormal numbers and infinity.
func (s scaledSum) value() *node {
	half, _ := nearestMultiple(s.n, 0.5)
	return mul(mul(add(s.head, s.tail), powerOfTwo(half)), powerOfTwo(sub(s.n, half)))
}

func (s scaledSum) doubled(times float64) scaledSum {
	s.n = add(s.n, s.n.number(times))
	return s
}

func exponential(x *node) *node { return expParts(clamp(x, expRange.of(x)), nil).value() }

// phi1 takes e^x − 1 from the parts of the exponential, so that nothing cancels. It is right while e^x is a normal number, or less.
func phi1(x *node) *node {
	e := expParts(clamp(x, either[float64]{708, 87}.of(x)), nil)
	scale, one := powerOfTwo(e.n), x.number(1)
	return choose(x, equal, x.number(0), one, div(fma(scale, e.tail, fms(scale, e.head, one)), x))
}

// halfExps returns e^|x|/2 and e^−|x|/2. Halving first keeps cosh finite for as long as it can be.
func halfExps(x *node) (rising, falling *node) {
	rising = expParts(atMost(abs(x), expRange.of(x)), nil).doubled(-1).value()
	return rising, div(x.number(0.25), rising)
}

func hyperbolicCosine(x *node) *node { return add(halfExps(x)) }

// hyperbolicSine takes its series where the exponentials would cancel.
func hyperbolicSine(x *node) *node {
	large := timesSign(sub(halfExps(x)), x)
	s := mul(x, x)
	return choose(s, less, x.number(1), fma(mul(x, s), horner(s, sinhTail), x), large)
}

// hyperbolicTangent is m/(m + 2) with m = e^2|x| − 1. From 20 on it rounds to 1.
func hyperbolicTangent(x *node) *node {
	size := atMost(abs(x), 20)
	e := expParts(add(size, size), nil)
	scale := powerOfTwo(e.n)
	m := fma(scale, e.tail, fms(scale, e.head, x.number(1)))
	return timesSign(div(m, add(m, x.number(2))), x)
}

// hyperbolicSecant is w/(1 + w²/4) with w = 2e^−|x|, which never overflows.
func hyperbolicSecant(x *node) *node {
	w := expParts(neg(atMost(abs(x), expRange.of(x))), nil).doubled(1).value()
	return div(w, fma(mul(w, x.number(0.25)), w, x.number(1)))
}

// logParts writes a positive x as 2^n·(1 + s)/(1 − s), so that its logarithm is
// n·ln 2 + 2·atanh s. It returns the rounding error of s too.
func logParts(x *node) (n, s, lost *node) {
	k, p := x.kernel, x.kernel.precision
	smallestNormal, one := x.number(math.Ldexp(1, 1-p.exponentBias)), x.number(1)
	lift, offset := int(p.mantissaBits)+2, x.roundingShift()+float64(p.exponentBias)
	bias := choose(x, less, smallestNormal, x.number(offset+float64(lift)), x.number(offset))
	x = choose(x, less, smallestNormal, mul(x, x.number(math.Ldexp(1, lift))), x)
	// Shifting the bits moves the step of the exponent from 1 to √½.
	lowest := p.encode(math.Sqrt2 / 2)
	shifted := addBits(x, k.pattern(p.encode(1)-lowest))
	n = sub(or(shiftRight(shifted, p.mantissaBits), x.number(x.roundingShift())), bias)
	f := sub(addBits(and(shifted, k.pattern(1<<p.mantissaBits-1)), k.pattern(lowest)), one)
	s = div(f, add(f, x.number(2)))
	// The remainder f − s·(2 + f), times 1/(2 + f) = (1 − s)/2.
	remainder := fnma(s, f, fnma(s, x.number(2), f))
	return n, s, mul(remainder, fnma(s, x.number(0.5), x.number(0.5)))
}

// withLogLimits is log where x is positive and finite, and what log x should be elsewhere.
func withLogLimits(x, log *node) *node {
	zero := x.number(0)
	log = choose(x, less, x.number(infinity), log, x)
	log = choose(x, equal, zero, x.number(-infinity), log)
	return choose(x, less, zero, x.number(notANumber), log)
}

func logarithm(x *node) *node {
	n, s, sLost := logParts(x)
	square := mul(s, s)
	tail := fma(mul(s, square), horner(square, atanhTail), sLost)
	head, lost := addOctaves(n, add(s, s))
	return withLogLimits(x, add(head, fma(tail, x.number(2), lost)))
}

// addOctaves returns n·ln 2 + y as a sum of two numbers, for |y| ≤ ½ ln 2.
func addOctaves(n, y *node) (head, tail *node) {
	octave := n.kernel.parts(ln2, 2)
	octaves, productLost := exactProduct(n, octave[0])
	head, sumLost := orderedSum(octaves, y)
	return head, add(sumLost, fma(n, octave[1], productLost))
}

// longLogarithm returns log x as a sum of two numbers, with about 11 bits to spare.
func longLogarithm(x *node) (head, tail *node) {
	n, s, sLost := logParts(x)
	square, squareLost := exactProduct(s, s)
	cube, cubeLost := exactProduct(square, s)
	cubeLost = fma(squareLost, s, cubeLost)
	third := x.kernel.parts(whole(1).over(whole(3)), 2)
	term, termLost := exactProduct(cube, third[0])
	termLost = fma(cube, third[1], fma(cubeLost, third[0], termLost))
	// The slope of atanh is 1 + s² + s⁴ + …, which carries the error of s.
	small := fma(sLost, fma(square, square, square), add(sLost, termLost))
	atanh, lost := orderedSum(s, term)
	small = fma(mul(cube, square), horner(square, atanhFarTail), add(small, lost))
	head, tail = addOctaves(n, add(atanh, atanh))
	head, tail = orderedSum(head, fma(small, x.number(2), tail))
	return withLogLimits(x, head), tail
}

// power is e^(y·log|x|), with the special cases of C's pow.
func power(x, y *node) *node {
	zero, one, size := x.number(0), x.number(1), abs(x)
	log, logTail := longLogarithm(size)
	exponent, lost := exactProduct(y, log)
	small := choose(abs(exponent), less, x.number(expRange.of(x)), fma(y, logTail, lost), zero)
	result := expParts(clamp(exponent, expRange.of(x)), small).value()
	result = choose(abs(y), equal, x.number(infinity), choose(size, equal, one, one, result), result)

	half := mul(y, x.number(0.5))
	ifWhole := choose(round(half), equal, half, result, timesSign(result, x))
	ifFraction := choose(x, less, zero, choose(size, equal, x.number(infinity), result, x.number(notANumber)), result)
	result = choose(round(y), equal, y, ifWhole, ifFraction)
	return choose(y, equal, zero, one, choose(x, equal, one, one, result))
}
