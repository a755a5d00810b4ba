// Package sampled fits arrays of samples to a periodic box, and notices the
// usual slips in them: a repeated endpoint, a stray first value, and axes in
// another order. Input files and the public integrator share it.
package sampled

import (
	"fmt"
	"slices"
	"strings"
)

// Letters name the axes of a box.
const Letters = "xyz"

// Window picks a field out of an array in C order.
type Window struct {
	Shape   []int
	offset  int
	strides []int
}

// Whole is the window on all of an array.
func Whole(shape []int) Window {
	w, stride := Window{Shape: slices.Clone(shape), strides: make([]int, len(shape))}, 1
	for axis, n := range slices.Backward(shape) {
		w.strides[axis], stride = stride, stride*n
	}
	return w
}

// Points is the number of values in the window.
func (w Window) Points() int {
	points := 1
	for _, n := range w.Shape {
		points *= n
	}
	return points
}

// Trimmed leaves out points at the start and at the end of an axis.
func (w Window) Trimmed(axis, start, end int) Window {
	w.Shape = slices.Clone(w.Shape)
	w.Shape[axis] -= start + end
	w.offset += start * w.strides[axis]
	return w
}

// Ordered puts x first, then y and z, where order has the letter of each present axis.
func (w Window) Ordered(order string) Window {
	ordered := Window{offset: w.offset}
	for _, letter := range Letters[:len(w.Shape)] {
		axis := strings.IndexRune(order, letter)
		ordered.Shape, ordered.strides = append(ordered.Shape, w.Shape[axis]), append(ordered.strides, w.strides[axis])
	}
	return ordered
}

// CheckOrder refuses an order that does not name each of dims axes once.
func CheckOrder(order string, dims int) error {
	if string(slices.Sorted(slices.Values([]rune(order)))) != Letters[:dims] {
		return fmt.Errorf("%.20q is no order of the axes of a box in %d-D; give each of the letters %q once", order, dims, Letters[:dims])
	}
	return nil
}

// IsWhole reports whether the window shows an array of this shape as it is.
func (w Window) IsWhole(shape []int) bool {
	return w.offset == 0 && slices.Equal(w.Shape, shape) && slices.Equal(w.strides, Whole(shape).strides)
}

// String is the same for equal windows, and only for those. Stores keep it.
func (w Window) String() string {
	return fmt.Sprintf("points %v from %d by %v", w.Shape, w.offset, w.strides)
}

// Gather fills dst with the window's values in C order.
func (w Window) Gather(dst, array []float64) {
	n, strides := [3]int{1, 1, 1}, [3]int{}
	copy(n[3-len(w.Shape):], w.Shape)
	copy(strides[3-len(w.Shape):], w.strides)
	for x := range n[0] {
		for y := range n[1] {
			line := array[w.offset+x*strides[0]+y*strides[1]:]
			for z := range n[2] {
				dst[z] = line[z*strides[2]]
			}
			dst = dst[n[2]:]
		}
	}
}
