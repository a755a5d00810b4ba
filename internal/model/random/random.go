// Package random gives the random draws of a job. Each is a pure function of
// the seed, the place in the job, the member and the mode.
//
// These formulas decide what a job means, so they must never change.
// docs/expressions.md states them.
package random

import (
	"hash/fnv"
	"math"
	"math/bits"

	"github.com/qwave/qwave/internal/model/expr"
)

// Stream holds the draws of one rand(), randn() or random parameter.
type Stream struct {
	key   [2]uint64
	index uint64
}

// NewStream returns the stream of a job's key, such as "initial.u_hat.re" or
// "parameters.amp". Index tells the draws within one expression apart.
func NewStream(seed int64, place string, index int) Stream {
	hash := fnv.New64a()
	hash.Write([]byte(place))
	return Stream{key: [2]uint64{uint64(seed), hash.Sum64()}, index: uint64(index)}
}

// Mode numbers a mode by its signed indices, whatever the size of the grid.
// Mode(nil) serves draws that belong to no mode.
func Mode(j []int) uint64 {
	var mode uint64
	for axis, index := range j {
		mode += uint64(index) << (axis * (64 / len(j)))
	}
	return mode
}

// Uniform returns a draw from the open interval (0, 1).
func (s Stream) Uniform(member int, mode uint64) float64 {
	p, _ := s.Pair(member, mode)
	return p
}

// Pair returns two independent draws from (0, 1), for NormalFormula.
func (s Stream) Pair(member int, mode uint64) (p, q float64) {
	first, second := philox(uint64(member), mode, s.index, 0, s.key[0], s.key[1])
	return unitInterval(first), unitInterval(second)
}

// NormalFormula returns the Box–Muller transform, which turns a Pair into a
// standard normal draw.
func NormalFormula(p, q *expr.Expr) *expr.Expr {
	radius := expr.Apply("sqrt", expr.Mul(expr.Number(-2), expr.Apply("log", p)))
	return expr.Mul(radius, expr.Apply("cos", expr.Mul(expr.Number(2*math.Pi), q)))
}

// unitInterval is exact, and avoids 0 and 1 so that logarithms are finite.
func unitInterval(word uint64) float64 {
	return float64(float64(int64(word>>11|1)) * 0x1p-53)
}

// The constants of Philox4x64-10.
const (
	rounds                   = 10
	multiplier0, multiplier1 = 0xD2E7470EE14C6C93, 0xCA5A826395121157
	keyStep0, keyStep1       = 0x9E3779B97F4A7C15, 0xBB67AE8584CAA73B
)

// philox returns the first two words for a counter and a key. Arrays would go through memory.
func philox(c0, c1, c2, c3, k0, k1 uint64) (first, second uint64) {
	for range rounds {
		high0, low0 := bits.Mul64(multiplier0, c0)
		high1, low1 := bits.Mul64(multiplier1, c2)
		c0, c1, c2, c3 = high1^c1^k0, low1, high0^c3^k1, low0
		k0, k1 = k0+keyStep0, k1+keyStep1
	}
	return c0, c1
}
