package random

import "math"

// NoiseKeys is the number of round keys of Philox4x32-10.
const NoiseKeys = 20

// StepKeys gives the round keys with which the kernels draw the stream's noise in
// one step. Each float holds the bits of an integer.
func (s Stream) StepKeys(step int64, keys *[NoiseKeys]float64) {
	word := philox([4]uint64{uint64(step), 0, s.index, 0}, s.key)[0]
	k0, k1 := uint32(word), uint32(word>>32)
	for i := 0; i < NoiseKeys; i += 2 {
		keys[i], keys[i+1] = math.Float64frombits(uint64(k0)), math.Float64frombits(uint64(k1))
		k0, k1 = k0+0x9E3779B9, k1+0xBB67AE85
	}
}
