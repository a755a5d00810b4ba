package main

// describeEnsemble states the work around the steps: initial data, diagnostics and statistics.
func describeEnsemble(c *catalogue) {
	describeDraws(c)
	describeRoutes(c)
	describeAnalysis(c)
	describeBlockReductions(c)
	describeStatistics(c)
	for _, k := range c.kernels {
		k.onlyIn(double)
	}
}

func describeDraws(c *catalogue) {
	k := c.kernel("finishPhilox", "takes Philox4x64-10 from its third round to two numbers in (0, 1). Package random gives the integers that it starts from.")
	p, q, member, mode, keys := k.operand("p"), k.operand("q"), k.operand("member"), k.operand("mode"), k.operand("keys")
	w := [4]*node{member.load(), member.row(1).load(), xor(member.row(2).load(), mode.load()), mode.row(1).load()}
	for round := range 8 {
		high0, low0 := wideProduct(w[0], 0xD2E7470EE14C6C93)
		high1, low1 := wideProduct(w[2], 0xCA5A826395121157)
		w = [4]*node{xor(high1, xor(w[1], keys.scalar(2*round))), low1, xor(high0, xor(w[3], keys.scalar(2*round+1))), low0}
	}
	for i, out := range []place{p, q} {
		// The top 52 bits n, as a mantissa, make 1 + n/2⁵². The difference (n + ½)/2⁵² is exact.
		out.store(sub(or(shiftRight(w[i], 12), k.constant(1)), k.constant(1-0x1p-53)))
	}
}

// wideProduct is the 128-bit product, by long multiplication in base 2³². No sum
// overflows, since (2³² − 1)² + 2(2³² − 1) < 2⁶⁴.
func wideProduct(x *node, factor uint64) (high, low *node) {
	const lowHalf = 1<<32 - 1
	k, top := x.kernel, shiftRight(x, 32)
	f0, f1, mask := k.pattern(factor&lowHalf), k.pattern(factor>>32), k.pattern(lowHalf)
	units := mulLow(x, f0)
	first := addBits(mulLow(top, f0), shiftRight(units, 32))
	second := addBits(mulLow(x, f1), and(first, mask))
	high = addBits(addBits(mulLow(top, f1), shiftRight(first, 32)), shiftRight(second, 32))
	return high, or(shiftLeft(second, 32), and(units, mask))
}

// describeRoutes rounds each product, as the Go code for other layouts does.
func describeRoutes(c *catalogue) {
	k := c.kernel("route", "adds weight·from to a row.")
	to, from, weight := k.indexedOperand("to"), k.indexedOperand("from").load(), k.operand("weight").scalar(0)
	to.store(add(to.load(), mul(weight, from)))

	k = c.kernel("routeSquare", "adds weight·from² to a row.")
	to, from, weight = k.indexedOperand("to"), k.indexedOperand("from").load(), k.operand("weight").scalar(0)
	to.store(add(to.load(), mul(mul(weight, from), from)))
}

// describeAnalysis states the arithmetic of an analyser in package initial.
func describeAnalysis(c *catalogue) {
	k := c.kernel("analyse", "replaces an amplitude by weight·sum/points, and keeps three rows of accounts: kept, lost and change.")
	to, sum, factors, accounts := k.indexedOperand("to"), k.indexedOperand("sum").load(), k.operand("factors"), k.operand("accounts")
	weight, points, basisSquare := factors.scalar(0), factors.scalar(1), factors.scalar(2)
	amplitude := div(mul(weight, sum), points)
	gap := sub(amplitude, to.load())
	share, old := sub(mul(amplitude, sum), accounts.row(1).load()), accounts.load()
	kept := add(old, share)
	change := add(accounts.row(2).load(), mul(mul(basisSquare, gap), gap))
	to.store(amplitude)
	accounts.store(kept)
	accounts.row(1).store(sub(sub(kept, old), share))
	accounts.row(2).store(change)
}

// pairwise combines neighbours, so that the operations of one level do not wait for each other.
func pairwise(rows []*node, combine func(a, b *node) *node) *node {
	if len(rows) == 1 {
		return rows[0]
	}
	return combine(pairwise(rows[:len(rows)/2], combine), pairwise(rows[len(rows)/2:], combine))
}

// loadBlock reads eight consecutive rows.
func loadBlock(block place, each func(*node) *node) []*node {
	rows := make([]*node, lanes)
	for i := range rows {
		rows[i] = each(block.row(i).load())
	}
	return rows
}

func same(x *node) *node { return x }

// describeBlockReductions repeats describeReductions for eight rows at a time. One
// row at a time, each iteration waits for the result of the last.
func describeBlockReductions(c *catalogue) {
	keepingNaN := func(pick func(a, b *node) *node) func(a, b *node) *node {
		return func(a, b *node) *node { return choose(a, notEqual, a, a, pick(a, b)) }
	}
	for _, r := range []struct {
		name    string
		each    func(*node) *node
		combine func(a, b *node) *node
	}{
		{"total", same, add},
		{"totalSquare", func(x *node) *node { return mul(x, x) }, add},
		{"least", same, keepingNaN(lesser)},
		{"largestSize", abs, keepingNaN(greater)},
	} {
		k := c.kernel(r.name+"OfBlock", "is "+r.name+" for eight rows.")
		result, block := k.operand("result"), k.operand("block")
		result.store(r.combine(pairwise(loadBlock(block, r.each), r.combine), result.load()))
	}
}

// describeStatistics states the formulas of package stats. A row holds eight points of one member.
func describeStatistics(c *catalogue) {
	k := c.kernel("summarise", "gives the mean, the sum of squared deviations, the minimum and the maximum of eight rows.")
	out, rows := k.operand("out"), loadBlock(k.operand("block"), same)
	out.at(2).store(pairwise(rows, lesser))
	out.at(3).store(pairwise(rows, greater))
	gaps := make([]*node, lanes-1)
	for i := range gaps {
		gaps[i] = sub(rows[i+1], rows[0])
	}
	shift := mul(pairwise(gaps, add), k.constant(1.0/lanes))
	squares := mul(shift, shift)
	for _, gap := range gaps {
		deviation := sub(gap, shift)
		squares = fma(deviation, deviation, squares)
	}
	out.at(0).store(add(rows[0], shift))
	out.at(1).store(squares)

	k = c.kernel("sumBlock", "gives the sum of eight rows.")
	k.operand("out").store(pairwise(loadBlock(k.operand("block"), same), add))

	k = c.kernel("mergeSummary", "merges the four rows of part into those of total. The factors are the share and the weight of part.")
	total, part, factors := k.operand("total"), k.operand("part"), k.operand("factors")
	mean := total.at(0).load()
	gap := sub(part.at(0).load(), mean)
	total.at(0).store(add(mean, mul(gap, factors.scalar(0))))
	total.at(1).store(add(total.at(1).load(), add(part.at(1).load(), mul(mul(gap, gap), factors.scalar(1)))))
	total.at(2).store(lesser(total.at(2).load(), part.at(2).load()))
	total.at(3).store(greater(total.at(3).load(), part.at(3).load()))
}
