package main

import "slices"

// A primeSum is the real transform of a prime size p as two products with matrices: cosines act on
// x[j] + x[−j], and sines on x[j] − x[−j]. It has about as many operations as Rader's algorithm,
// but few values are alive at a time, so far fewer are spilled.
//
// With j = gᵉ and k = g^q for a generator g, the entries w^(jk) depend on e + q alone. So a
// matrix has few constants, and is symmetric: the same product serves the inverse.
type primeSum struct {
	size   int
	powers []int
}

// primeSums lists the sizes at which that is the faster way.
var primeSums = []int{11, 19, 23, 31, 37, 43}

func newPrimeSum(size int) primeSum { return primeSum{size, generatorPowers(size)} }

func (p primeSum) power(e int) int { return p.powers[e%len(p.powers)] }

// mirrored gives the one of j and −j that is below p/2, and the sign that this brings to a component.
func (p primeSum) mirrored(j, component int) (int, exact) {
	if 2*j < p.size {
		return j, whole(1)
	}
	return p.size - j, whole(1 - 2*component)
}

func (p primeSum) forward(n *network, x []term) []term {
	modes := make([]term, p.size+1)
	for component, first := range []term{x[0], {}} {
		total := p.product(n, component, first,
			func(j int) term { return n.add(x[j], x[p.size-j].times(whole(1-2*component))) },
			func(k int, y term) {
				k, sign := p.mirrored(k, component)
				modes[2*k+component] = y.times(sign)
			})
		if component == 0 {
			modes[0] = total
		}
	}
	return modes
}

func (p primeSum) inverse(n *network, modes []term) []term {
	x := make([]term, p.size)
	for component, first := range []term{modes[0], {}} {
		total := p.product(n, component, first,
			func(k int) term {
				k, sign := p.mirrored(k, component)
				return modes[2*k+component].times(sign)
			},
			func(j int, y term) {
				x[j], x[p.size-j] = n.add(x[j], y), n.add(x[p.size-j], y.times(whole(1-2*component)))
			})
		if component == 0 {
			x[0] = total
		}
	}
	return x
}

// product delivers first + Σ_j input(j)·(a component of w^(jk)), over one of each j and −j, and
// likewise of k. It returns first + Σ_j input(j).
//
// If 3 divides p − 1, a cube root of unity sorts the j, and the k, into three groups. The matrix
// then has the blocks M + R_(a+b), with indices modulo 3 and R₀ + R₁ + R₂ = 0, and four products
// of blocks do the work of nine: with T = M(s₀+s₁+s₂), A = R₂(s₀−s₂), B = R₀(s₁−s₂) and
// C = R₁(s₀−s₁), the results are T − A − C, T − B + C and T + A + B.
func (p primeSum) product(n *network, component int, first term, input func(j int) term, output func(k int, y term)) (total term) {
	groups := 1
	if p.size%3 == 1 {
		groups = 3
	}
	count, shift := p.size/2/groups, (p.size-1)/groups
	entry := func(e int) exact {
		re, im := unitRoot(p.power(e), p.size)
		return [...]exact{re, im}[component]
	}
	mean := func(e int) exact {
		sum := whole(0)
		for group := range groups {
			sum = sum.plus(entry(e + group*shift))
		}
		return sum.over(whole(groups))
	}
	rest := func(group int) func(int) exact {
		return func(e int) exact { return entry(e + group*shift).plus(mean(e).negated()) }
	}
	// Column by column, so that the sums of the rows do not wait for each other.
	accumulate := func(sums []term, block func(int) exact, value func(e int) term) []term {
		for e := range count {
			x := value(e)
			for q := range sums {
				sums[q] = n.withUnitFactor(n.add(sums[q], x.times(block(e+q))))
			}
		}
		return sums
	}
	s := func(e, group int) term { return input(p.power(e + group*shift)) }
	difference := func(a, b int) func(int) term {
		return func(e int) term { return n.add(s(e, a), s(e, b).negated()) }
	}

	total = first
	t := accumulate(slices.Repeat([]term{first}, count), mean, func(e int) (sum term) {
		for group := range groups {
			sum = n.add(sum, s(e, group))
		}
		total = n.add(total, sum)
		return sum
	})
	if groups == 1 {
		for q, y := range t {
			output(p.power(q), y)
		}
		return total
	}
	a := accumulate(make([]term, count), rest(2), difference(0, 2))
	b := accumulate(make([]term, count), rest(0), difference(1, 2))
	// The last product adds to T − B, and the three results sum to 3T.
	for q := range count {
		last := n.add(n.add(t[q], a[q]), b[q])
		output(p.power(q+2*shift), last)
		b[q] = n.add(t[q], b[q].negated())
		a[q] = n.add(last.negated(), t[q].times(whole(3)))
	}
	for q, y := range accumulate(b, rest(1), difference(0, 1)) {
		output(p.power(q+shift), y)
		output(p.power(q), n.add(a[q], y.negated()))
	}
	return total
}
