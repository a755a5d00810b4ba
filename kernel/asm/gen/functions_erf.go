package main

// erfRange is where erf rounds to 1.
const erfRange = 6

var twoOverRootPi = whole(2).over(exact{blank().Sqrt(pi)})

// erfSeries is erf(x)/x − 1 in x². Taking out the 1 leaves less to round.
func erfSeries(k int) exact {
	term := twoOverRootPi.times(factorialSeries(-1, 0, 1)(k)).over(whole(2*k + 1))
	if k == 0 {
		return term.minus(whole(1))
	}
	return term
}

// scaledComplement is e^(x²)·erfc x = e^(x²) − (2/√π)·Σ 2^k·x^(2k+1)/(2k+1)!!, at the x for which s = (7 − x)/(3 + x).
func scaledComplement(s exact) exact {
	x := whole(7).minus(whole(3).times(s)).over(whole(1).plus(s))
	square, sum := x.times(x), whole(0)
	even, odd := whole(1), twoOverRootPi.times(x)
	for k := 1; k < 200; k++ {
		sum = sum.plus(even).minus(odd)
		even = even.times(square).over(whole(k))
		odd = odd.times(square).times(whole(2)).over(whole(2*k + 1))
	}
	return sum
}

var (
	nearErf = series(erfSeries).fit(terms{13, 7}, 0, 0, 1) // for |x| ≤ 1
	// For 1 ≤ x ≤ erfRange. The weight stands for e^−x², which multiplies the error.
	farErf = fitFunction(scaledComplement, terms{14, 7}, 4, 1.0/9, 1.5)
)

// errorFunction takes its series up to 1, and 1 − erfc beyond.
func errorFunction(x *node) *node {
	size := atMost(abs(x), erfRange)
	square := mul(size, size)
	s := div(sub(x.number(7), size), add(x.number(3), size))
	gauss := expParts(neg(square), nil)
	far := fnma(mul(add(gauss.head, gauss.tail), powerOfTwo(gauss.n)), horner(s, farErf), x.number(1))
	return choose(x.number(1), lessEqual, size, timesSign(far, x), fma(x, horner(square, nearErf), x))
}
