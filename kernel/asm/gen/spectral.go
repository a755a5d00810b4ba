package main

// describeSpectral states the short passes around the transforms, and those of a time step.
func describeSpectral(c *catalogue) {
	describeMoves(c)
	describeChirps(c)
	describeSteps(c, "", place.row, place.scalar)
	describeSteps(c, "ByLane", place.at, func(table place, i int) *node { return table.row(i).load() })
	describeReductions(c)
	describePacking(c)

	k := c.kernel("unalias", "subtracts scale·conj(a·b) from a complex row.")
	out, a, b, scale := k.operand("out"), k.operand("a"), k.operand("b"), k.operand("scale").load()
	re, im := complexProduct(a.load(), a.row(1).load(), b.load(), b.row(1).load())
	out.store(fnma(scale, re, out.load()))
	out.row(1).store(fma(scale, im, out.row(1).load()))

	k = c.kernel("peak", "does nothing but independent FMAs, to measure their best rate.")
	k.onlyIn(double)
	rows, factor := k.operand("rows"), k.constant(0.5)
	var chains [12]*node
	for i := range chains {
		chains[i] = rows.row(i).load()
	}
	for i := range 32 * len(chains) {
		chains[i%len(chains)] = fma(chains[i%len(chains)], factor, factor)
	}
	for i, x := range chains {
		rows.row(i).store(x)
	}

	k = c.kernel("peakMixed", "does independent FMAs and additions in turn. It is faster than peak on a core that has adders of their own.")
	k.onlyIn(double)
	rows, factor = k.operand("rows"), k.constant(0.5)
	const products, sums = 8, 6 // two of each start in a cycle, and take four and three
	var mixed [products + sums]*node
	for i := range mixed {
		mixed[i] = rows.row(i).load()
	}
	for i := range 8 * products * sums {
		product, sum := &mixed[i%products], &mixed[products+i%sums]
		*product, *sum = fma(*product, factor, factor), add(*sum, factor)
	}
	for i, x := range mixed {
		rows.row(i).store(x)
	}
}

func describeMoves(c *catalogue) {
	strided, indexed := (*kernel).operand, (*kernel).indexedOperand
	for _, form := range []struct {
		suffix   string
		to, from func(*kernel, string) place
	}{{"", strided, strided}, {"Gather", strided, indexed}, {"Scatter", indexed, strided}} {
		k := c.kernel("move"+form.suffix, "copies a row.")
		to, from := form.to(k, "to"), form.from(k, "from")
		to.store(from.load())

		k = c.kernel("mix"+form.suffix, "applies a 2×2 matrix, stored by rows, to two rows.")
		to, from = form.to(k, "to"), form.from(k, "from")
		matrix := k.operand("matrix")
		x, y := from.at(0).load(), from.at(1).load()
		for i := range 2 {
			to.at(i).store(fma(matrix.scalar(2*i), x, mul(matrix.scalar(2*i+1), y)))
		}
	}
	k := c.kernel("fromHalves", "makes a mode of the sum of two rows and their difference times a sign, for Rader's algorithm.")
	k.disjoint = true
	mode, halves, sign := k.indexedOperand("mode"), k.operand("halves"), k.operand("sign").scalar(0)
	x, y := halves.at(0).load(), halves.at(1).load()
	mode.store(add(x, y))
	mode.row(1).store(mul(sign, sub(x, y)))

	k = c.kernel("toHalves", "is its transpose.")
	k.disjoint = true
	mode, halves, sign = k.indexedOperand("mode"), k.operand("halves"), k.operand("sign").scalar(0)
	x, y = mode.load(), mode.row(1).load()
	halves.at(0).store(fma(sign, y, x))
	halves.at(1).store(fnma(sign, y, x))

	k = c.kernel("zero", "clears a row.")
	k.operand("to").store(k.constant(0))

	k = c.kernel("zeroScatter", "clears a complex row.")
	to := k.indexedOperand("to")
	to.store(k.constant(0))
	to.row(1).store(k.constant(0))
}

// describeChirps states the products of Bluestein's algorithm, on separate real and imaginary parts.
func describeChirps(c *catalogue) {
	k := c.kernel("twist", "multiplies by a complex row.")
	outRe, outIm := k.operand("outRe"), k.operand("outIm")
	inRe, inIm, factor := k.operand("re"), k.operand("im"), k.operand("factor")
	re, im := complexProduct(inRe.load(), inIm.load(), factor.load(), factor.row(1).load())
	outRe.store(re)
	outIm.store(im)

	k = c.kernel("convolve", "turns the spectra (p, q) into (p·a − q·b, p·b + q·a), with a and b the filter's complex rows.")
	p, q, filter := k.operand("p"), k.operand("q"), k.operand("filter")
	pRe, pIm, qRe, qIm := p.at(0).load(), p.at(1).load(), q.at(0).load(), q.at(1).load()
	aRe, aIm, bRe, bIm := filter.load(), filter.row(1).load(), filter.row(2).load(), filter.row(3).load()
	re, im = complexProduct(pRe, pIm, aRe, aIm)
	p.at(0).store(fma(qIm, bIm, fnma(qRe, bRe, re)))
	p.at(1).store(fnma(qIm, bRe, fnma(qRe, bIm, im)))
	re, im = complexProduct(pRe, pIm, bRe, bIm)
	q.at(0).store(fnma(qIm, aIm, fma(qRe, aRe, re)))
	q.at(1).store(fma(qIm, aRe, fma(qRe, aIm, im)))
}

// describeSteps states the diagonal operations on a mode's two rows, which are adjacent
// or lie a stride apart. Their coefficients are the same in all lanes, or differ by lane.
func describeSteps(c *catalogue, suffix string, half func(mode place, i int) place, coefficient func(table place, i int) *node) {
	flow := func(k *kernel) func(u, v *node) (*node, *node) {
		table := k.operand("rotation")
		return rotation(coefficient(table, 0), coefficient(table, 1), coefficient(table, 2))
	}
	// The force is a sum of terms, each with a factor by lane.
	kick := func(k *kernel, terms int) func(v *node, part int) *node {
		weight, factors := coefficient(k.operand("weight"), 0), k.operand("factors")
		factors.fixed = true
		var forces []place
		var weights []*node
		for i, name := range []string{"f", "g"}[:terms] {
			forces = append(forces, k.operand(name))
			weights = append(weights, mul(weight, factors.row(i).load()))
		}
		return func(v *node, part int) *node {
			for i, force := range forces {
				v = fma(weights[i], half(force, part).load(), v)
			}
			return v
		}
	}

	k := c.kernel("rotate"+suffix, "applies the linear flow.")
	newU, newV, u, v := k.operand("newU"), k.operand("newV"), k.operand("u"), k.operand("v")
	rotate := flow(k)
	for part := range 2 {
		x, y := rotate(half(u, part).load(), half(v, part).load())
		half(newU, part).store(x)
		half(newV, part).store(y)
	}

	for i, terms := range []string{"One", "Two"} {
		k = c.kernel("kick"+terms+suffix, "adds the weighted force.")
		newV, v = k.operand("newV"), k.operand("v")
		push := kick(k, i+1)
		for part := range 2 {
			half(newV, part).store(push(half(v, part).load(), part))
		}

		k = c.kernel("kick"+terms+"Rotate"+suffix, "is the kick and then the rotation, in one pass.")
		u, v = k.operand("u"), k.operand("v")
		rotate, push = flow(k), kick(k, i+1)
		for part := range 2 {
			x, y := rotate(half(u, part).load(), push(half(v, part).load(), part))
			half(u, part).store(x)
			half(v, part).store(y)
		}
	}

	k = c.kernel("scale"+suffix, "multiplies a mode by a real factor.")
	to, from, factor := k.operand("to"), k.operand("from"), coefficient(k.operand("factor"), 0)
	for part := range 2 {
		half(to, part).store(mul(factor, half(from, part).load()))
	}

	k = c.kernel("derive"+suffix, "multiplies a mode by i times a real factor.")
	to, from, factor = k.operand("to"), k.operand("from"), coefficient(k.operand("factor"), 0)
	half(to, 0).store(neg(mul(factor, half(from, 1).load())))
	half(to, 1).store(mul(factor, half(from, 0).load()))

	k = c.kernel("energy"+suffix, "adds a mode's share of two norms: weights 0 and 1 are for u and v, and 2 marks the tail.")
	k.onlyIn(double)
	sums, u, v, weights := k.operand("sums"), k.operand("u"), k.operand("v"), k.operand("weights")
	square := func(p place) *node {
		re, im := half(p, 0).load(), half(p, 1).load()
		return fma(re, re, mul(im, im))
	}
	share := fma(coefficient(weights, 0), square(u), mul(coefficient(weights, 1), square(v)))
	sums.store(add(sums.load(), share))
	sums.row(1).store(fma(coefficient(weights, 2), share, sums.row(1).load()))
}

// describeReductions states sums and extremes by lane. A NaN, once met, stays.
func describeReductions(c *catalogue) {
	k := c.kernel("total", "adds a row to the result.")
	result, x := k.operand("result"), k.operand("x").load()
	result.store(add(result.load(), x))

	k = c.kernel("totalSquare", "adds a row's square to the result.")
	k.onlyIn(double)
	result, x = k.operand("result"), k.operand("x").load()
	result.store(fma(x, x, result.load()))

	k = c.kernel("least", "keeps the least value.")
	k.onlyIn(double)
	result, x = k.operand("result"), k.operand("x").load()
	old := result.load()
	result.store(choose(x, notEqual, x, x, choose(x, less, old, x, old)))

	k = c.kernel("largestSize", "keeps the largest absolute value.")
	k.onlyIn(double)
	result, x = k.operand("result"), abs(k.operand("x").load())
	old = result.load()
	result.store(choose(x, notEqual, x, x, choose(old, less, x, x, old)))
}
