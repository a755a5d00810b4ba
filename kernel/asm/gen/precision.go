package main

import "math"

// A precision is a binary floating-point format. Every description runs once for each.
//
// A lane is always 64 bits wide. In float32 it holds two numbers, which never meet,
// so strides, indices, reversal and transposition are the same in both precisions.
// Operations on bits then act on 32 of them, and a scalar is the first of its two numbers.
type precision struct {
	name         string // in Go, and in the names of files
	constant     string // of package simd
	suffix       string // of the names of functions
	bits         uint64
	mantissaBits uint64
	exponentBias int
}

var (
	double = &precision{name: "float64", constant: "Float64", bits: 64, mantissaBits: 52, exponentBias: 1023}
	single = &precision{name: "float32", constant: "Float32", suffix: "Float32", bits: 32, mantissaBits: 23, exponentBias: 127}

	precisions = []*precision{double, single}
)

// either holds something that depends on the precision.
type either[T any] struct{ double, single T }

func (e either[T]) in(p *precision) T {
	if p == single {
		return e.single
	}
	return e.double
}

// of picks for the kernel that n belongs to.
func (e either[T]) of(n *node) T { return e.in(n.kernel.precision) }

// nearest rounds once.
func (p *precision) nearest(a exact) float64 {
	if p == single {
		x, _ := a.Float32()
		return float64(x)
	}
	x, _ := a.Float64()
	return x
}

func (p *precision) signBit() uint64 { return 1 << (p.bits - 1) }

// encode returns the bits of the number nearest to x.
func (p *precision) encode(x float64) uint64 {
	if p == single {
		return uint64(math.Float32bits(float32(x)))
	}
	return math.Float64bits(x)
}

func (p *precision) decode(bits uint64) float64 {
	if p == single {
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// fill returns a lane in which every number has these bits.
func (p *precision) fill(bits uint64) uint64 {
	if p == single {
		return bits<<32 | bits
	}
	return bits
}
