package random

import (
	"math"
	"math/bits"

	"github.com/qwave/qwave/internal/simd"
)

// Rows makes a stream's draws for a member and a mode in each lane, with the values of [Stream.Pair].
//
// The counter is (member, mode, index, 0), and a round multiplies only words 0 and 2.
// So after two rounds the words are (A, B, C xor D, E), where A, B and C come from the
// member alone, and D and E from the mode alone. Those are worked out once for each
// member and each mode, and a kernel does the other eight rounds.
type Rows struct {
	stream  Stream
	members []float64 // the bits of A, B and C, a row each
	keys    []float64 // the bits of the last eight rounds' keys
}

// ModeRows holds what the draws take from the modes, for some rows of lanes.
type ModeRows []float64

// NewModeRows has room for so many rows.
func NewModeRows(rows int) ModeRows { return simd.Rows(2 * rows) }

// NewRows returns a stream's Rows, for one goroutine.
func (s Stream) NewRows() *Rows {
	r := &Rows{stream: s, members: simd.Rows(3)}
	for round := uint64(2); round < rounds; round++ {
		r.keys = append(r.keys, math.Float64frombits(s.key[0]+round*keyStep0), math.Float64frombits(s.key[1]+round*keyStep1))
	}
	return r
}

// SetMember puts a member in a lane of every row.
func (r *Rows) SetMember(lane, member int) {
	key := r.stream.key
	high, low := bits.Mul64(multiplier0, uint64(member))
	a, b := bits.Mul64(multiplier1, high^key[1])
	for row, word := range [...]uint64{a ^ multiplier1*r.stream.index ^ (key[0] + keyStep0), b, low ^ (key[1] + keyStep1)} {
		r.members[row*simd.Lanes+lane] = math.Float64frombits(word)
	}
}

// SetMode puts a mode at count places from first on, all in one row. Lane l of row i is place i·Lanes + l.
func (r *Rows) SetMode(modes ModeRows, first, count int, mode uint64) {
	high, _ := bits.Mul64(multiplier1, r.stream.index)
	d, e := bits.Mul64(multiplier0, high^mode^r.stream.key[0])
	at := first/simd.Lanes*simd.Pair + first%simd.Lanes
	simd.Fill(modes[at:][:count], math.Float64frombits(d))
	simd.Fill(modes[at+simd.Lanes:][:count], math.Float64frombits(e))
}

// Pairs writes so many rows of each draw.
func (r *Rows) Pairs(m *simd.Machine, rows int, p, q []float64, modes ModeRows) {
	m.Do(simd.FinishPhilox, rows, simd.Each(p), simd.Each(q), simd.Same(r.members), simd.Operand{Data: modes, Step: simd.Pair}, simd.Same(r.keys))
}
