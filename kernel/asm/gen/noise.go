package main

import "math"

// describeNoise states the draws of a stochastic kick, whose formulas are in
// docs/expressions.md. The generator and the halves of the Box–Muller transform are separate kernels, since
// each is one long chain, and the processor overlaps short iterations better.
func describeNoise(c *catalogue) {
	radius := c.kernel("normalRadius", "turns p from (0, 1) into √(−2 log p), in place.")
	radius.onlyIn(double)
	radius.paired = true
	p := radius.operand("p")
	p.store(normalRadius(p.load()))

	for _, form := range []struct {
		suffix      string
		half        func(mode place, i int) place
		coefficient func(table place, i int) *node
	}{
		{"", place.row, place.scalar},
		{"ByLane", place.at, func(table place, i int) *node { return table.row(i).load() }},
	} {
		k := c.kernel("uniformPair"+form.suffix, "draws two numbers from (0, 1) by Philox4x32-10. Modes, members and round keys are integers.")
		k.onlyIn(double)
		k.paired = true
		out, mode, member := k.operand("out"), form.coefficient(k.operand("mode"), 0), k.operand("member").load()
		words := philox32([4]*node{mode, shiftRight(mode, 32), member, shiftRight(member, 32)}, k.operand("keys"))
		for part := range 2 {
			form.half(out, part).store(openUnit(words[2*part], words[2*part+1]))
		}

		k = c.kernel("normalPair"+form.suffix, "turns a radius and a share of a turn into a normal pair in place, and gives each part its size.")
		k.onlyIn(double)
		k.paired = true
		pair, sizes := k.operand("pair"), k.operand("sizes")
		for part, normal := range fromPolar(form.half(pair, 0).load(), form.half(pair, 1).load()) {
			form.half(pair, part).store(mul(form.coefficient(sizes, part), normal))
		}

		k = c.kernel("dampAndStir"+form.suffix, "sets v = decay·v + strength·noise.")
		v, noise := k.operand("v"), k.operand("noise")
		decay, strength := form.coefficient(k.operand("decay"), 0), form.coefficient(k.operand("strength"), 0)
		for part := range 2 {
			form.half(v, part).store(fma(strength, form.half(noise, part).load(), mul(decay, form.half(v, part).load())))
		}
	}
}

// philox32 is the generator Philox4x32-10 of Salmon, Moraes, Dror and Shaw. A word is
// the low half of a lane. Nothing reads the high halves, so they are never cleared.
func philox32(c [4]*node, keys place) [4]*node {
	k := keys.kernel
	for round := range 10 {
		first, second := mulLow(c[0], k.pattern(0xD2511F53)), mulLow(c[2], k.pattern(0xCD9E8D57))
		c = [4]*node{
			xor(shiftRight(second, 32), xor(c[1], keys.scalar(2*round))), second,
			xor(shiftRight(first, 32), xor(c[3], keys.scalar(2*round+1))), first,
		}
	}
	return c
}

// openUnit is (n + ½)/2⁵², exactly, where n is the top 52 bits of high·2³² + low.
func openUnit(low, high *node) *node {
	k := low.kernel
	n := shiftRight(or(shiftLeft(high, 32), and(low, k.pattern(math.MaxUint32))), 12)
	return sub(or(n, k.constant(1)), k.constant(1-0x1p-53))
}

func normalRadius(p *node) *node {
	octaves, s, _ := logParts(p)
	square := mul(s, s)
	atanh := fma(mul(s, square), horner(square, atanhTail), s)
	return sqrt(fma(octaves, p.number(-2*math.Ln2), mul(atanh, p.number(-4))))
}

// fromPolar returns the radius times the cosine and the sine of 2πq, for q in (0, 1).
func fromPolar(radius, q *node) [2]*node {
	quarters, turns := nearestMultiple(q, 4)
	sin, cos := sineAndCosine(mul(fnma(quarters, q.number(0.25), q), q.number(2*math.Pi)))
	radius = timesSign(radius, shiftLeft(turns, 62))
	return [2]*node{mul(radius, ifOdd(turns, neg(sin), cos)), mul(radius, ifOdd(turns, cos, sin))}
}
