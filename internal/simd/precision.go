package simd

import "math"

// Precision is the format of the numbers that a kernel computes with.
type Precision uint8

const (
	// Float64 has one number in each lane.
	Float64 Precision = iota
	// Float32 has two in each lane. Rows remain slices of float64, which only carry the bits.
	Float32
	precisionCount
)

func (p Precision) String() string { return [...]string{"float64", "float32"}[p] }

// Join returns the lane that holds these two numbers.
func Join(first, second float32) float64 {
	return math.Float64frombits(uint64(math.Float32bits(second))<<32 | uint64(math.Float32bits(first)))
}

// Split is the inverse of [Join].
func Split(lane float64) (first, second float32) {
	bits := math.Float64bits(lane)
	return math.Float32frombits(uint32(bits)), math.Float32frombits(uint32(bits >> 32))
}

// In has the machine run or record the calls of body in another precision.
func (m *Machine) In(p Precision, body func()) {
	outer := m.Precision
	m.Precision = p
	body()
	m.Precision = outer
}
