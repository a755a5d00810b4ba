package main

import "slices"

// A complexTerm is a complex value in a network.
type complexTerm struct{ re, im term }

func (z complexTerm) conjugate() complexTerm    { return complexTerm{z.re, z.im.negated()} }
func (z complexTerm) timesI() complexTerm       { return complexTerm{z.im.negated(), z.re} }
func (z complexTerm) times(c exact) complexTerm { return complexTerm{z.re.times(c), z.im.times(c)} }

func (n *network) plus(a, b complexTerm) complexTerm {
	return complexTerm{n.add(a.re, b.re), n.add(a.im, b.im)}
}

// butterfly returns a + b and a − b.
func (n *network) butterfly(a, b complexTerm) (sum, difference complexTerm) {
	sum.re, difference.re = n.add(a.re, b.re), n.add(a.re, b.re.negated())
	sum.im, difference.im = n.add(a.im, b.im), n.add(a.im, b.im.negated())
	return sum, difference
}

func (n *network) product(z complexTerm, re, im exact) complexTerm {
	return n.plus(z.times(re), z.timesI().times(im))
}

// twiddle multiplies by exp(−2πi·k/size).
func (n *network) twiddle(z complexTerm, k, size int) complexTerm {
	re, im := unitRoot(k, size)
	return n.product(z, re, im)
}

// A spectrum collects the outputs of a transform. For real input, each one also
// gives its mirror image, and whichever way to a value comes second is dropped.
type spectrum struct {
	values []complexTerm
	known  []bool
	real   bool
}

func (s *spectrum) set(k int, z complexTerm) {
	size := len(s.values)
	if k %= size; s.known[k] {
		return
	}
	s.values[k], s.known[k] = z, true
	if s.real {
		s.set(size-k, z.conjugate())
	}
}

// raderFrom is the prime from which a convolution has fewer operations than the direct sum.
const raderFrom = 13

// dft builds the forward transform.
func (n *network) dft(x []complexTerm) []complexTerm {
	size := len(x)
	out := &spectrum{make([]complexTerm, size), make([]bool, size),
		!slices.ContainsFunc(x, func(z complexTerm) bool { return z.im.sum != nil })}
	prime := 2
	for size > 1 && size%prime != 0 {
		prime++
	}
	power := prime
	for size%(power*prime) == 0 {
		power *= prime
	}
	switch {
	case size == 1:
		return x
	case size == 2:
		out.values[0], out.values[1] = n.butterfly(x[0], x[1])
	case size == prime && out.real && size >= raderFrom:
		n.rader(out, x)
	case size == prime:
		n.directSum(out, x)
	case size != power:
		n.coprimeFactors(out, x, power, size/power)
	case prime == 2:
		n.splitRadix(out, x)
	default:
		n.cooleyTukey(out, x, size/prime, prime)
	}
	return out.values
}

// every returns count entries of x, from first on in cyclic steps.
func every(x []complexTerm, first, step, count int) []complexTerm {
	picked := make([]complexTerm, count)
	for i := range picked {
		picked[i] = x[(first+i*step)%len(x)]
	}
	return picked
}

func (n *network) splitRadix(out *spectrum, x []complexTerm) {
	size, quarter := len(x), len(x)/4
	even := n.dft(every(x, 0, 2, 2*quarter))
	after, before := n.dft(every(x, 1, 4, quarter)), n.dft(every(x, size-1, 4, quarter))
	for k := range quarter {
		sum, difference := n.butterfly(n.twiddle(after[k], k, size), n.twiddle(before[k], size-k, size))
		first, third := n.butterfly(even[k], sum)
		fourth, second := n.butterfly(even[k+quarter], difference.timesI())
		for i, z := range []complexTerm{first, second, third, fourth} {
			out.set(k+i*quarter, z)
		}
	}
}

// coprimeFactors is Good's algorithm, which needs no twiddles.
func (n *network) coprimeFactors(out *spectrum, x []complexTerm, inner, outer int) {
	parts := make([][]complexTerm, outer)
	for j := range parts {
		parts[j] = n.dft(every(x, j*inner, outer, inner))
	}
	for k1 := range inner {
		column := make([]complexTerm, outer)
		for j := range column {
			column[j] = parts[j][k1]
		}
		column = n.dft(column)
		for k := k1; k < len(x); k += inner {
			out.set(k, column[k%outer])
		}
	}
}

func (n *network) cooleyTukey(out *spectrum, x []complexTerm, inner, outer int) {
	parts := make([][]complexTerm, outer)
	for j := range parts {
		parts[j] = n.dft(every(x, j, outer, inner))
	}
	for k1 := range inner {
		column := make([]complexTerm, outer)
		for j := range column {
			column[j] = n.twiddle(parts[j][k1], j*k1, len(x))
		}
		for k2, z := range n.dft(column) {
			out.set(k1+inner*k2, z)
		}
	}
}

// directSum serves odd sizes: cosines act on x[j] + x[−j], and sines on x[j] − x[−j].
func (n *network) directSum(out *spectrum, x []complexTerm) {
	size, half := len(x), len(x)/2
	sums, differences := make([]complexTerm, half+1), make([]complexTerm, half+1)
	total := x[0]
	for j := 1; j <= half; j++ {
		sums[j], differences[j] = n.butterfly(x[j], x[size-j])
		total = n.plus(total, sums[j])
	}
	out.set(0, total)
	for k := 1; k <= half; k++ {
		even, odd := x[0], complexTerm{}
		for j := 1; j <= half; j++ {
			re, im := unitRoot(j*k, size)
			even, odd = n.plus(even, sums[j].times(re)), n.plus(odd, differences[j].times(im))
		}
		up, down := n.butterfly(even, odd.timesI())
		out.set(k, up)
		out.set(size-k, down)
	}
}

// rader turns a real transform of prime size into a cyclic convolution, whose
// even frequencies give the real parts and whose odd ones the imaginary parts.
func (n *network) rader(out *spectrum, x []complexTerm) {
	size, cycle, half := len(x), len(x)-1, len(x)/2
	powers := generatorPowers(size)
	permuted := make([]complexTerm, cycle)
	for m, j := range powers {
		permuted[m] = x[j]
	}
	a := n.dft(permuted)
	out.set(0, n.plus(x[0], a[0]))
	// The transpose of this map goes from half a spectrum to half a cycle.
	toHalfCycle := linearMap(func(n *network, in []term) []term {
		return realDFT(n, append(slices.Clone(in), make([]term, half)...))
	}).transposed(half)
	var parts [2][]term
	for parity := range parts {
		filtered := make([]term, 2*half+2)
		for k := parity; k <= half; k += 2 {
			re, im := raderFilter(powers, k)
			z := n.product(a[k], re, im)
			if k == 0 {
				z = n.plus(x[0], z)
			}
			filtered[2*k], filtered[2*k+1] = z.re, z.im
		}
		parts[parity] = toHalfCycle(n, filtered)
	}
	for q := range half {
		out.set(powers[(cycle-q)%cycle], complexTerm{parts[0][q], parts[1][q]})
	}
}

// raderFilter is frequency k of the real (k even) or imaginary (k odd) parts of
// the permuted roots, with the weight that the inverse transform needs.
func raderFilter(powers []int, k int) (re, im exact) {
	cycle := len(powers)
	re, im = whole(0), whole(0)
	for t := range cycle {
		part, odd := unitRoot(powers[(cycle-t)%cycle], cycle+1)
		if k%2 == 1 {
			part = odd
		}
		c, s := unitRoot(t*k, cycle)
		re, im = re.plus(part.times(c)), im.plus(part.times(s))
	}
	weight := whole(2).over(whole(cycle))
	if 2*k%cycle == 0 {
		weight = whole(1).over(whole(cycle))
	}
	return re.times(weight), im.times(weight)
}

// generatorPowers lists the powers of the least generator modulo a prime.
func generatorPowers(prime int) []int {
	for g := 2; ; g++ {
		powers := []int{1}
		for p := g; p != 1; p = p * g % prime {
			powers = append(powers, p)
		}
		if len(powers) == prime-1 {
			return powers
		}
	}
}

// realDFT maps real values to the parts of the frequencies up to half their number.
func realDFT(n *network, in []term) []term {
	x := make([]complexTerm, len(in))
	for i, t := range in {
		x[i].re = t
	}
	var out []term
	for _, z := range n.dft(x)[:len(in)/2+1] {
		out = append(out, z.re, z.im)
	}
	return out
}

// foldedDFT is the complex transform with its upper half conjugated. Within a
// real transform, that half stands for negative frequencies.
func foldedDFT(n *network, in []term) []term {
	x := make([]complexTerm, len(in)/2)
	for i := range x {
		x[i] = complexTerm{in[2*i], in[2*i+1]}
	}
	var out []term
	for k, z := range n.dft(x) {
		if 2*k >= len(x) {
			z = z.conjugate()
		}
		out = append(out, z.re, z.im)
	}
	return out
}
