package simd

// Precision is the format of the numbers that a kernel computes with.
type Precision uint8

const (
	// Float64 has one number in each lane.
	Float64 Precision = iota
	// Float32 has two in each lane. Rows remain slices of float64, which only carry the bits.
	Float32
	precisionCount
)
