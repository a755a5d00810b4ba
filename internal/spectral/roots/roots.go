// Package roots computes roots of unity, rounded once from about 100 bits.
//
// It uses only operations that IEEE 754 defines exactly, so twiddles have the
// same bits on every CPU and in every build.
package roots

import "math"

// Table gives the roots of one order from two tables of about √n entries.
type Table struct {
	n            int
	coarse, fine []root
}

// New prepares the n-th roots of unity.
func New(n int) *Table {
	step := int(math.Sqrt(float64(n))) + 1
	t := &Table{n: n, fine: powers(series(1, n), step)}
	t.coarse = powers(t.fine[step-1].times(t.fine[1]), n/step+1)
	return t
}

// At returns the parts of exp(−2πi·k/n).
func (t *Table) At(k int) (re, im float64) {
	k = (k%t.n + t.n) % t.n
	if 4*k%t.n == 0 {
		return [4]float64{1, 0, -1, 0}[4*k/t.n], [4]float64{0, -1, 0, 1}[4*k/t.n]
	}
	z := t.coarse[k/len(t.fine)].times(t.fine[k%len(t.fine)])
	return z.re.high, z.im.high
}

type root struct{ re, im double }

func (a root) times(b root) root {
	return root{
		a.re.times(b.re).plus(a.im.times(b.im).negated()),
		a.re.times(b.im).plus(a.im.times(b.re)),
	}
}

func powers(z root, count int) []root {
	list := make([]root, count)
	list[0].re.high = 1
	for i := 1; i < count; i++ {
		list[i] = list[i-1].times(z)
	}
	return list
}

// series sums the Taylor series of exp(−2πi·k/n).
func series(k, n int) root {
	twoPi := double{2 * math.Pi, 2.4492935982947064e-16}
	angle := twoPi.times(double{high: float64(-k)}).over(float64(n))
	var z root
	term := double{high: 1}
	for i := 1.0; math.Abs(term.high) > 0x1p-110; i += 2 {
		z.re = z.re.plus(term)
		term = term.times(angle).over(i)
		z.im = z.im.plus(term)
		term = term.times(angle).over(-i - 1)
	}
	return z
}

// A double is the unevaluated sum of two numbers.
type double struct{ high, low float64 }

func normalised(high, low float64) double {
	sum := high + low
	return double{sum, low - (sum - high)}
}

func (a double) negated() double { return double{-a.high, -a.low} }

func (a double) plus(b double) double {
	sum := a.high + b.high
	part := sum - a.high
	return normalised(sum, (a.high-(sum-part))+(b.high-part)+(a.low+b.low))
}

func (a double) times(b double) double {
	product := float64(a.high * b.high)
	return normalised(product, math.FMA(a.high, b.low, math.FMA(a.low, b.high, math.FMA(a.high, b.high, -product))))
}

func (a double) over(x float64) double {
	quotient := a.high / x
	return normalised(quotient, (math.FMA(-quotient, x, a.high)+a.low)/x)
}
