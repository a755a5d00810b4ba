package main

import (
	"math"
	"math/bits"
)

// A reduction writes x as n·quarters·π/2 + r, with n the nearest integer and r
// accurate relative to itself. The low bits of turns are those of n.
type reduction func(x *node, quarters int) (r, turns *node)

// hugeArgument is where reduceModerate ends.
var hugeArgument = either[float64]{0x1p32, 0x1p15}

// reduceModerate subtracts the multiple of π in three parts. The first
// subtraction is exact, and so is the second where it cancels.
func reduceModerate(x *node, quarters int) (r, turns *node) {
	unit := exact{pi}.times(whole(quarters)).over(whole(2))
	n, turns := nearestMultiple(x, whole(1).over(unit).rounded())
	for _, part := range x.kernel.parts(unit, 3) {
		x = fnma(n, part, x)
	}
	return x, turns
}

// reduceAny has the bits of reduceModerate wherever that applies, so that a lane
// never depends on its neighbours.
func reduceAny(x *node, quarters int) (r, turns *node) {
	hugeR, hugeTurns := reduceHuge(x, quarters)
	r, turns = reduceModerate(x, quarters)
	size, limit := abs(x), x.number(hugeArgument.of(x))
	return choose(size, less, limit, r, hugeR), choose(size, less, limit, turns, hugeTurns)
}

// A digitPlan holds the sizes that reduceHuge works with.
type digitPlan struct {
	digitBits  int
	lastWindow int // that of the largest number
	// Sums of multiples of these grains fit a mantissa, and so are exact.
	coarse, fine float64
}

// No float64 is within 2^−62 of a multiple of π/2, and no float32 within 2^−30.
// The product with windowDigits digits of 2/π is right to 2^−122, and to 2^−60.
var digitPlans = either[digitPlan]{digitPlan{44, 23, 0x1p-42, 0x1p-86}, digitPlan{22, 5, 0x1p-19, 0x1p-39}}

const windowDigits = 5

// reduceHuge is Payne and Hanek's method: it finds x·2/π modulo 4 from the few
// digits of 2/π that matter at the size of x.
func reduceHuge(x *node, quarters int) (r, turns *node) {
	plan := digitPlans.of(x)
	scaled, digits := plan.window(x)
	coarse, fine, rest := x.number(0), x.number(0), x.number(0)
	for i, digit := range digits {
		product, lost := exactProduct(scaled, mul(digit, x.number(math.Ldexp(1, -plan.digitBits*i))))
		for _, piece := range []*node{product, lost} {
			piece = fnma(round(mul(piece, x.number(0.25))), x.number(4), piece)
			coarse, piece = moveMultiple(coarse, piece, plan.coarse)
			fine, piece = moveMultiple(fine, piece, plan.fine)
			rest = add(rest, piece)
		}
	}
	n, turns := nearestMultiple(coarse, 1/float64(quarters))
	fraction, lost := orderedSum(fnma(n, x.number(float64(quarters)), coarse), fine)
	halfPi := x.kernel.parts(exact{pi}.over(whole(2)), 2)
	tail := fma(fraction, halfPi[1], mul(add(lost, rest), halfPi[0]))
	return fma(fraction, halfPi[0], tail), turns
}

// window scales x down by whole digits until its last bit is at most 2, and shifts the
// digits of 2/π up to match. Those shifted out add only multiples of 4 to the
// product. Shifting by 16, 8, 4, 2 and 1 places takes the place of a table look-up.
func (p digitPlan) window(x *node) (scaled *node, digits []*node) {
	digits = []*node{x.number(0)} // the one before the point
	for _, digit := range twoOverPiDigits(p.lastWindow+windowDigits-1, p.digitBits) {
		digits = append(digits, x.number(digit))
	}
	lowest := int(x.kernel.precision.mantissaBits) + 2 - p.digitBits
	for places := 1 << (bits.Len(uint(p.lastWindow)) - 1); places >= 1; places /= 2 {
		size, threshold := abs(x), x.number(math.Ldexp(1, lowest+p.digitBits*places))
		x = choose(size, less, threshold, x, mul(x, x.number(math.Ldexp(1, -p.digitBits*places))))
		for i, shifted := range digits[places:] {
			digits[i] = choose(size, less, threshold, digits[i], shifted)
		}
		digits = digits[:places+windowDigits-1]
	}
	return x, digits
}

// moveMultiple moves the multiple of grain nearest to piece from piece to sum.
func moveMultiple(sum, piece *node, grain float64) (newSum, newPiece *node) {
	shift := piece.number(piece.roundingShift() * grain)
	multiple := sub(add(piece, shift), shift)
	return add(sum, multiple), sub(piece, multiple)
}

// Polynomials in r².
var (
	wideSineTail = belowPeak(factorialSeries(-1, 3, 2).fit(terms{8, 4}, 1, 0, 2.468)) // (r − sin r)/r³, for |r| ≤ π/2
	sineTail     = factorialSeries(-1, 3, 2).fit(terms{6, 3}, 1, 0, 0.617)            // the same, for |r| ≤ π/4
	cosineTail   = factorialSeries(-1, 4, 2).fit(terms{6, 3}, 2, 0, 0.617)            // (cos r − 1 + r²/2)/r⁴, for |r| ≤ π/4
)

// belowPeak lowers the sine by 0.3 of an ulp at π/2, through the highest coefficient
// of its tail. Rounding adds less than 1.3 there, and so cannot carry the
// result past 1, which sqrt(1 − sin(x)^2) would not survive.
func belowPeak(tail polynomial) polynomial {
	for _, p := range precisions {
		coefficients := tail.in(p)
		drop := math.Ldexp(0.3, -1-int(p.mantissaBits))
		for range 2*len(coefficients) + 1 {
			drop /= math.Pi / 2
		}
		coefficients[len(coefficients)-1] += drop
	}
	return tail
}

// signFrom moves one of the low bits of turns into the place of the sign.
func signFrom(turns *node, bit uint64) *node {
	return shiftLeft(turns, turns.kernel.precision.bits-1-bit)
}

// sine reduces by half turns, so that one polynomial serves.
func sine(x *node, reduce reduction) *node {
	r, halfTurns := reduce(x, 2)
	r = xor(r, signFrom(halfTurns, 0))
	s := mul(r, r)
	tail := horner(s, wideSineTail)
	return fnma(mul(r, s), tail, r)
}

// sineAndCosine is for |r| ≤ π/4.
func sineAndCosine(r *node) (sin, cos *node) {
	s := mul(r, r)
	sin = fnma(mul(r, s), horner(s, sineTail), r)
	return sin, fma(fma(horner(s, cosineTail), s, r.number(-0.5)), s, r.number(1))
}

// ifOdd chooses by the lowest bit of turns.
func ifOdd(turns, yes, no *node) *node {
	return choose(shiftLeft(and(turns, turns.kernel.pattern(1)), turns.kernel.precision.bits-2), equal, turns.number(0), no, yes)
}

// cosine is cos r, −sin r, −cos r and sin r in the four quarters.
func cosine(x *node, reduce reduction) *node {
	r, turns := reduce(x, 1)
	sin, cos := sineAndCosine(r)
	return timesSign(ifOdd(turns, neg(sin), cos), signFrom(turns, 1))
}

func tangent(x *node, reduce reduction) *node {
	r, turns := reduce(x, 1)
	sin, cos := sineAndCosine(r)
	return div(ifOdd(turns, neg(cos), sin), ifOdd(turns, sin, cos))
}

func cardinalSine(x *node, reduce reduction) *node {
	zero := x.number(0)
	quotient := choose(x, equal, zero, x.number(1), div(sine(x, reduce), x))
	return choose(abs(x), equal, x.number(infinity), zero, quotient)
}
