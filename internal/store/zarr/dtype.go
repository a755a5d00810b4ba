package zarr

import (
	"encoding/binary"
	"math"
	"unsafe"
)

// DType is a little-endian element type, spelled as NumPy spells it.
type DType string

// The element types. Values of each pass in and out as float64 numbers, two to
// a complex element.
const (
	Float32    DType = "<f4"
	Float64    DType = "<f8"
	Complex64  DType = "<c8"
	Complex128 DType = "<c16"
	Int64      DType = "<i8"
)

// Processors differ in the NaN that they produce, so only these are stored.
const (
	nan64 = 0x7FF8000000000001 // math.NaN
	nan32 = 0x7FC00000
)

// Size is the number of bytes in an element, or 0 for an unknown type.
func (t DType) Size() int {
	switch t {
	case Float32:
		return 4
	case Float64, Complex64, Int64:
		return 8
	case Complex128:
		return 16
	}
	return 0
}

// parts is the count of numbers in an element.
func (t DType) parts() int {
	if t == Complex64 || t == Complex128 {
		return 2
	}
	return 1
}

var littleEndian = binary.NativeEndian.Uint16([]byte{1, 0}) == 1

// memoryOf is the encoding of the numbers on a little-endian machine, but for their NaNs.
func memoryOf(numbers []float64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(numbers))), 8*len(numbers))
}

// Encode fills dst with the numbers src[0], src[stride], src[2*stride], ….
func (t DType) Encode(dst []byte, src []float64, stride int) {
	switch t {
	case Float32, Complex64:
		for i := 0; len(dst) >= 4; i, dst = i+stride, dst[4:] {
			bits := math.Float32bits(float32(src[i]))
			if math.IsNaN(src[i]) {
				bits = nan32
			}
			binary.LittleEndian.PutUint32(dst, bits)
		}
	case Float64, Complex128:
		if stride == 1 && littleEndian {
			src = src[:len(dst)/8]
			copy(dst, memoryOf(src))
			for i, x := range src {
				if math.IsNaN(x) {
					binary.LittleEndian.PutUint64(dst[8*i:], nan64)
				}
			}
			return
		}
		for i := 0; len(dst) >= 8; i, dst = i+stride, dst[8:] {
			bits := math.Float64bits(src[i])
			if math.IsNaN(src[i]) {
				bits = nan64
			}
			binary.LittleEndian.PutUint64(dst, bits)
		}
	case Int64:
		for i := 0; len(dst) >= 8; i, dst = i+stride, dst[8:] {
			binary.LittleEndian.PutUint64(dst, uint64(int64(src[i])))
		}
	}
}

// Decode fills dst with the first numbers of src.
func (t DType) Decode(dst []float64, src []byte) {
	switch t {
	case Float32, Complex64:
		for i := range dst {
			dst[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(src[4*i:])))
		}
	case Float64, Complex128:
		if littleEndian {
			copy(memoryOf(dst), src[:8*len(dst)])
			return
		}
		for i := range dst {
			dst[i] = math.Float64frombits(binary.LittleEndian.Uint64(src[8*i:]))
		}
	case Int64:
		for i := range dst {
			dst[i] = float64(int64(binary.LittleEndian.Uint64(src[8*i:])))
		}
	}
}

// Clear fills a chunk with NaN, or with zero for integers.
func (t DType) Clear(chunk []byte) {
	if t == Int64 || len(chunk) == 0 {
		clear(chunk)
		return
	}
	filled := t.Size() / t.parts()
	t.Encode(chunk[:filled], []float64{math.NaN()}, 0)
	for filled < len(chunk) {
		filled += copy(chunk[filled:], chunk[:filled])
	}
}
