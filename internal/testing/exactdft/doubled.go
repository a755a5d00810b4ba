package exactdft

import "math"

// doubled is the unevaluated sum hi+lo, which carries about 106 bits.
// Products are wrapped in float64() so that the compiler cannot fuse them.
type doubled struct{ hi, lo float64 }

var halfPi = doubled{math.Pi / 2, math.Pi/2 - 0x1.921fb54442d18p0}

// exactSum returns a+b with its rounding error (Knuth's two-sum).
func exactSum(a, b float64) doubled {
	sum := a + b
	share := sum - a
	return doubled{sum, (a - (sum - share)) + (b - share)}
}

func (a doubled) neg() doubled { return doubled{-a.hi, -a.lo} }

func (a doubled) add(b doubled) doubled {
	sum := exactSum(a.hi, b.hi)
	return exactSum(sum.hi, sum.lo+(a.lo+b.lo))
}

func (a doubled) mul(b doubled) doubled {
	product := float64(a.hi * b.hi)
	rest := math.FMA(a.hi, b.hi, -product) + (float64(a.hi*b.lo) + float64(a.lo*b.hi))
	return exactSum(product, rest)
}

func (a doubled) div(b float64) doubled {
	quotient := a.hi / b
	return exactSum(quotient, (math.FMA(-quotient, b, a.hi)+a.lo)/b)
}

// root is a point on the unit circle.
type root struct{ re, im doubled }

func (a root) mul(b root) root {
	return root{a.re.mul(b.re).add(a.im.mul(b.im).neg()), a.re.mul(b.im).add(a.im.mul(b.re))}
}

// unitRoot returns exp(−2πij/n) for 0 ≤ j < n.
func unitRoot(j, n int) root {
	quarters, rest := 4*int64(j)/int64(n), 4*int64(j)%int64(n)
	angle := halfPi.mul(doubled{hi: float64(rest)}).div(float64(n))

	// The Taylor series; (π/2)^36/36! is below 2⁻¹¹⁰.
	var w root
	term := doubled{hi: 1}
	for power := 0.0; power < 36; power += 2 {
		w.re = w.re.add(term)
		term = term.mul(angle).div(power + 1).neg()
		w.im = w.im.add(term)
		term = term.mul(angle).div(power + 2)
	}
	for range quarters {
		w = root{w.im, w.re.neg()}
	}
	return w
}

// unitRoots returns exp(−2πij/n) for every j, from 2√n series.
func unitRoots(n int) []root {
	roots := make([]root, n)
	block := int(math.Sqrt(float64(n)))
	for j := range roots {
		if j < block || j%block == 0 {
			roots[j] = unitRoot(j, n)
		} else {
			roots[j] = roots[j-j%block].mul(roots[j%block])
		}
	}
	return roots
}
