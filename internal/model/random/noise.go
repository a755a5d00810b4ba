package random

import "math"

// RoundKeys are those of Philox4x32-10, for the kernels. Each float holds the bits of an integer.
type RoundKeys [20]float64

// SetForStep gives the keys with which a stream's noise is drawn in one step.
func (keys *RoundKeys) SetForStep(s Stream, step int64) {
	key, _ := philox(uint64(step), 0, s.index, 0, s.key[0], s.key[1])
	keys.expand(key)
}

func (keys *RoundKeys) expand(key uint64) {
	k0, k1 := uint32(key), uint32(key>>32)
	for i := 0; i < len(keys); i += 2 {
		keys[i], keys[i+1] = math.Float64frombits(uint64(k0)), math.Float64frombits(uint64(k1))
		k0, k1 = k0+0x9E3779B9, k1+0xBB67AE85
	}
}
