package main

import "math"

// A reduction writes x as n·quarters·π/2 + r, with n the nearest integer and r
// accurate relative to itself. The low bits of turns are those of n.
type reduction func(x *node, quarters int) (r, turns *node)

// hugeArgument is where reduceModerate ends.
const hugeArgument = 0x1p32

// reduceModerate subtracts the multiple of π in three parts. The first
// subtraction is exact, and so is the second where it cancels.
func reduceModerate(x *node, quarters int) (r, turns *node) {
	unit := exact{pi}.times(whole(quarters)).over(whole(2))
	n, turns := nearestMultiple(x, whole(1).over(unit).rounded())
	for _, part := range unit.parts(3) {
		x = fnma(n, x.number(part), x)
	}
	return x, turns
}

// reduceAny has the bits of reduceModerate wherever that applies, so that a lane
// never depends on its neighbours.
func reduceAny(x *node, quarters int) (r, turns *node) {
	hugeR, hugeTurns := reduceHuge(x, quarters)
	r, turns = reduceModerate(x, quarters)
	size, limit := abs(x), x.number(hugeArgument)
	return choose(size, less, limit, r, hugeR), choose(size, less, limit, turns, hugeTurns)
}

// Digits of 2/π. No float64 is within 2^−62 of a multiple of π/2, and the
// product with windowDigits of them is right to 2^−122.
const (
	digitBits    = 44
	windowDigits = 5
	lastWindow   = 23 // that of the largest float64
)

// reduceHuge is Payne and Hanek's method: it finds x·2/π modulo 4 from the few
// digits of 2/π that matter at the size of x.
func reduceHuge(x *node, quarters int) (r, turns *node) {
	scaled, digits := digitWindow(x)
	// The two coarser sums hold multiples of 2^−42 and 2^−86, and so are exact.
	coarse, fine, rest := x.number(0), x.number(0), x.number(0)
	for i, digit := range digits {
		product, lost := exactProduct(scaled, mul(digit, x.number(math.Ldexp(1, -digitBits*i))))
		for _, piece := range []*node{product, lost} {
			piece = fnma(round(mul(piece, x.number(0.25))), x.number(4), piece)
			coarse, piece = moveMultiple(coarse, piece, 0x1p-42)
			fine, piece = moveMultiple(fine, piece, 0x1p-86)
			rest = add(rest, piece)
		}
	}
	n, turns := nearestMultiple(coarse, 1/float64(quarters))
	fraction, lost := orderedSum(fnma(n, x.number(float64(quarters)), coarse), fine)
	halfPi := exact{pi}.over(whole(2)).parts(2)
	tail := fma(fraction, x.number(halfPi[1]), mul(add(lost, rest), x.number(halfPi[0])))
	return fma(fraction, x.number(halfPi[0]), tail), turns
}

// digitWindow scales x down into [2^10, 2^54) by whole digits, and shifts the
// digits of 2/π up to match. Those shifted out add only multiples of 4 to the
// product. Shifting by 16, 8, 4, 2 and 1 places takes the place of a table look-up.
func digitWindow(x *node) (scaled *node, digits []*node) {
	digits = []*node{x.number(0)} // the one before the point
	for _, digit := range twoOverPiDigits(lastWindow+windowDigits-1, digitBits) {
		digits = append(digits, x.number(digit))
	}
	for places := 16; places >= 1; places /= 2 {
		size, threshold := abs(x), x.number(math.Ldexp(1, 10+digitBits*places))
		x = choose(size, less, threshold, x, mul(x, x.number(math.Ldexp(1, -digitBits*places))))
		for i, shifted := range digits[places:] {
			digits[i] = choose(size, less, threshold, digits[i], shifted)
		}
		digits = digits[:places+windowDigits-1]
	}
	return x, digits
}

// moveMultiple moves the multiple of grain nearest to piece from piece to sum.
func moveMultiple(sum, piece *node, grain float64) (newSum, newPiece *node) {
	shift := piece.number(roundingShift * grain)
	multiple := sub(add(piece, shift), shift)
	return add(sum, multiple), sub(piece, multiple)
}

// Polynomials in r².
var (
	wideSineTail = belowPeak(factorialSeries(-1, 3, 2).fit(8, 1, 0, 2.468)) // (r − sin r)/r³, for |r| ≤ π/2
	sineTail     = factorialSeries(-1, 3, 2).fit(6, 1, 0, 0.617)            // the same, for |r| ≤ π/4
	cosineTail   = factorialSeries(-1, 4, 2).fit(6, 2, 0, 0.617)            // (cos r − 1 + r²/2)/r⁴, for |r| ≤ π/4
)

// belowPeak lowers the sine by 0.3·2^−53 at π/2, through the highest coefficient
// of its tail. Rounding adds less than 1.3·2^−53 there, and so cannot carry the
// result past 1, which sqrt(1 − sin(x)^2) would not survive.
func belowPeak(tail []float64) []float64 {
	drop := 0.3 * 0x1p-53
	for range 2*len(tail) + 1 {
		drop /= math.Pi / 2
	}
	tail[len(tail)-1] += drop
	return tail
}

// sine reduces by half turns, so that one polynomial serves.
func sine(x *node, reduce reduction) *node {
	r, halfTurns := reduce(x, 2)
	r = xor(r, shiftLeft(halfTurns, 63))
	s := mul(r, r)
	tail := horner(s, wideSineTail)
	return fnma(mul(r, s), tail, r)
}

// sineAndCosine is for |r| ≤ π/4.
func sineAndCosine(r *node) (sin, cos *node) {
	s := mul(r, r)
	sin = fnma(mul(r, s), horner(s, sineTail), r)
	return sin, horner(s, append([]float64{1, -0.5}, cosineTail...))
}

// ifOdd chooses by the lowest bit of turns.
func ifOdd(turns, yes, no *node) *node {
	return choose(shiftLeft(and(turns, turns.kernel.pattern(1)), 62), equal, turns.number(0), no, yes)
}

// cosine is cos r, −sin r, −cos r and sin r in the four quarters.
func cosine(x *node, reduce reduction) *node {
	r, turns := reduce(x, 1)
	sin, cos := sineAndCosine(r)
	return timesSign(ifOdd(turns, neg(sin), cos), shiftLeft(turns, 62))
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
