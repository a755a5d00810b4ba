package main

// A shuffle moves numbers between lanes, which the graphs cannot say. Each backend that has one spells it out.
type shuffle int

const (
	noShuffle shuffle = iota
	transposition
	zipping
	unzipping
)

func describeShuffles(c *catalogue) {
	k := c.kernel("transpose", "exchanges rows and lanes in a block of eight rows.")
	k.disjoint, k.shuffle = true, transposition
	to, from := k.operand("to"), k.operand("from")
	to.at(lanes - 1).touch(lanes)
	from.at(lanes - 1).touch(lanes)
	to.written = true

	// These only serve package fft, which has loops in Go for the other backends.
	complexNumbers := func(name, doc string, s shuffle) (pairs, parts place) {
		k := c.kernel(name, doc)
		k.disjoint, k.shuffle = true, s
		k.onlyIn(double)
		k.omitFrom(portable, neon)
		pairs, parts = k.operand("pairs"), k.operand("parts")
		pairs.touch(2 * lanes)
		parts.at(1).touch(lanes)
		return pairs, parts
	}
	pairs, _ := complexNumbers("zip", "turns a row of real parts and one of imaginary parts into complex numbers.", zipping)
	pairs.written = true
	_, parts := complexNumbers("unzipDoubled", "is the inverse of zip, and doubles each number.", unzipping)
	parts.written = true

	k = c.kernel("combineLanes", "sums the rows of a matrix, each times one lane of x.")
	k.disjoint = true
	out, x, matrix := k.operand("out"), k.operand("x"), k.operand("matrix")
	var sums [2]*node
	for l := range lanes {
		if sum := &sums[l%2]; *sum == nil {
			*sum = mul(x.lane(l), matrix.row(l).load())
		} else {
			*sum = fma(x.lane(l), matrix.row(l).load(), *sum)
		}
	}
	out.store(add(sums[0], sums[1]))
}
