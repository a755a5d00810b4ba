package main

import "math/big"

// An exact number is precise enough that a constant is rounded only once, when it is written.
type exact struct{ *big.Float }

const exactBits = 160

func blank() *big.Float { return new(big.Float).SetPrec(exactBits) }

func whole(n int) exact { return exact{blank().SetInt64(int64(n))} }

func (a exact) plus(b exact) exact  { return exact{blank().Add(a.Float, b.Float)} }
func (a exact) times(b exact) exact { return exact{blank().Mul(a.Float, b.Float)} }
func (a exact) over(b exact) exact  { return exact{blank().Quo(a.Float, b.Float)} }
func (a exact) negated() exact      { return exact{blank().Neg(a.Float)} }

// rounded treats what is left of a cancellation as zero.
func (a exact) rounded() float64 {
	if a.MantExp(nil) < -exactBits/2 {
		return 0
	}
	x, _ := a.Float64()
	return x
}

var pi, _ = blank().SetString("3.14159265358979323846264338327950288419716939937510582")

var knownRoots = map[[2]int][2]exact{}

// unitRoot returns the parts of exp(−2πi·k/n), by their Taylor series.
func unitRoot(k, n int) (re, im exact) {
	key := [2]int{k % n, n}
	if root, ok := knownRoots[key]; ok {
		return root[0], root[1]
	}
	angle := exact{pi}.times(whole(-2 * (k % n))).over(whole(n))
	re, im = whole(0), whole(0)
	term := whole(1)
	for i := 0; i < 90; i += 2 {
		re = re.plus(term)
		term = term.times(angle).over(whole(i + 1))
		im = im.plus(term)
		term = term.times(angle).over(whole(-i - 2))
	}
	knownRoots[key] = [2]exact{re, im}
	return re, im
}
