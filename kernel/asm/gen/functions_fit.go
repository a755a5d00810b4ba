package main

import "math/big"

// The constants of the elementary functions are worked out here in long
// arithmetic, so that they are the same wherever the generator runs.

func exactly(x float64) exact       { return exact{blank().SetFloat64(x)} }
func (a exact) minus(b exact) exact { return a.plus(b.negated()) }

// parts returns n constants of falling size whose sum is nearest to a.
func (k *kernel) parts(a exact, n int) []*node {
	parts := make([]*node, n)
	for i := range parts {
		part := k.precision.nearest(a)
		parts[i], a = k.constant(part), a.minus(exactly(part))
	}
	return parts
}

// A polynomial has its coefficients, lowest first, for each precision. terms counts them.
type (
	polynomial = either[[]float64]
	terms      = either[int]
)

// A series gives the coefficient of s^k in a power series.
type series func(k int) exact

// factorialSeries is the sum of (sign·s)^k / (first + step·k)!.
func factorialSeries(sign, first, step int) series {
	return func(k int) exact {
		factorial := new(big.Int).MulRange(1, int64(first+step*k))
		return signPower(sign, k).over(exact{blank().SetInt(factorial)})
	}
}

// oddSeries is the sum of (sign·s)^k / (first + 2k).
func oddSeries(sign, first int) series {
	return func(k int) exact { return signPower(sign, k).over(whole(first + 2*k)) }
}

func signPower(sign, k int) exact {
	if k%2 == 0 {
		return whole(1)
	}
	return whole(sign)
}

// at sums enough terms for |s| ≤ ¼, and for any s in use if factorials divide them.
func (f series) at(s exact) exact {
	sum := whole(0)
	for k := 50; k >= 0; k-- {
		sum = sum.times(s).plus(f(k))
	}
	return sum
}

func (f series) fit(n terms, weight int, low, high float64) polynomial {
	return fitFunction(f.at, n, weight, low, high)
}

func fitFunction(f func(s exact) exact, n terms, weight int, low, high float64) polynomial {
	return polynomial{double.fit(f, n.double, weight, low, high), single.fit(f, n.single, weight, low, high)}
}

// fit returns the n coefficients, lowest first, of a polynomial q that keeps
// s^weight·(q(s) − f(s)) small on [low, high]. Least squares on points that
// crowd towards the ends come close to the minimax polynomial.
func (p *precision) fit(f func(s exact) exact, n, weight int, low, high float64) []float64 {
	const points = 64
	// Row i of the normal equations has its right-hand side in column n.
	equations := make([][]exact, n)
	for i := range equations {
		for range n + 1 {
			equations[i] = append(equations[i], whole(0))
		}
	}
	for z := 1; z < 2*points; z += 2 {
		share := whole(z * z * (3*points - z)).over(whole(4 * points * points * points))
		s := exactly(low).plus(exactly(high - low).times(share))
		powers := []exact{whole(1)}
		for k := range weight + n - 1 {
			powers = append(powers, powers[k].times(s))
		}
		sample := append(powers[weight:], powers[weight].times(f(s)))
		for i, row := range equations {
			for j := range row {
				row[j] = row[j].plus(sample[i].times(sample[j]))
			}
		}
	}
	return p.solveRounding(equations)
}

// solveRounding finds the unknowns from the first on and rounds each at once,
// so that the later ones make up for the rounding of the earlier.
func (p *precision) solveRounding(equations [][]exact) []float64 {
	n := len(equations)
	for pivot := n - 1; pivot > 0; pivot-- {
		for _, row := range equations[:pivot] {
			factor := row[pivot].over(equations[pivot][pivot])
			for j := range row {
				row[j] = row[j].minus(factor.times(equations[pivot][j]))
			}
		}
	}
	unknowns := make([]float64, n)
	for i, row := range equations {
		rest := row[n]
		for j, known := range unknowns[:i] {
			rest = rest.minus(row[j].times(exactly(known)))
		}
		unknowns[i] = p.nearest(rest.over(row[i]))
	}
	return unknowns
}

// twoOverPiDigits returns the first n digits after the point of 2/π in base 2^bits.
func twoOverPiDigits(n, bits int) []float64 {
	one := new(big.Int).Lsh(big.NewInt(1), uint(n*bits+64))
	// π/2 = 1 + 1/3 + (1·2)/(3·5) + (1·2·3)/(3·5·7) + …, in fixed point.
	halfPi, term := new(big.Int), new(big.Int).Set(one)
	for k := int64(1); term.Sign() > 0; k++ {
		halfPi.Add(halfPi, term)
		term.Quo(term.Mul(term, big.NewInt(k)), big.NewInt(2*k+1))
	}
	digits := make([]float64, n)
	for i, rest := 0, one; i < n; i++ {
		digit, _ := new(big.Int).QuoRem(rest.Lsh(rest, uint(bits)), halfPi, rest)
		digits[i] = float64(digit.Int64())
	}
	return digits
}
