package plots

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/qwave/qwave/fft"
	"github.com/qwave/qwave/internal/model/problem"
)

// field has values on a uniform periodic grid, in C order.
type field struct {
	shape  []int
	values []float64
}

func product(shape []int) int {
	size := 1
	for _, n := range shape {
		size *= n
	}
	return size
}

// spread picks up to limit of n indices, evenly, with the first and the last.
func spread(n, limit int) []int {
	picked := make([]int, min(n, limit))
	for i := 1; i < len(picked); i++ {
		picked[i] = int(math.Round(float64(i) * float64(n-1) / float64(len(picked)-1)))
	}
	return picked
}

// around picks points of a periodic axis. The last is the first again, at the
// far end of the box.
func around(n int, box problem.Space, axis, limit int) (indices []int, places []float64) {
	for _, i := range spread(n+1, limit) {
		indices, places = append(indices, i%n), append(places, box.Origin[axis]+box.Length[axis]*float64(i)/float64(n))
	}
	return indices, places
}

// at returns the value at the leading indices, in the middle of the other axes.
func (f field) at(leading ...int) float64 {
	index := 0
	for axis, n := range f.shape {
		i := n / 2
		if axis < len(leading) {
			i = leading[axis]
		}
		index = index*n + i
	}
	return f.values[index]
}

// line is the field along x, at up to limit points.
func (f field) line(box problem.Space, limit int) (x, values []float64) {
	indices, x := around(f.shape[0], box, 0, limit)
	for _, i := range indices {
		values = append(values, f.at(i))
	}
	return x, values
}

// plane is the field over x and y.
func (f field) plane(box problem.Space) *picture {
	columns, x := around(f.shape[0], box, 0, mostColumns)
	rows, y := around(f.shape[1], box, 1, mostColumns)
	p := &picture{x: x, y: y, signed: true, toScale: true}
	for _, j := range rows {
		row := make([]float64, len(columns))
		for column, i := range columns {
			row[column] = f.at(i, j)
		}
		p.values = append(p.values, row)
	}
	return p
}

func (f field) mapped(change func(i int, v float64) float64) field {
	values := make([]float64, len(f.values))
	for i, v := range f.values {
		values[i] = change(i, v)
	}
	return field{f.shape, values}
}

func (f field) known() bool { return !math.IsNaN(f.values[0]) }

// synthesise sums stored coefficients, given as real and imaginary parts with
// −K … K on each axis but the last, which has 0 … K.
func synthesise(parts []float64, stored []int) field {
	const fewestPoints = 64 // for a smooth picture of few modes
	last := len(stored) - 1
	shape := make([]int, len(stored))
	for axis, n := range stored {
		if axis == last {
			n *= 2
		}
		shape[axis] = problem.FastLength(max(n, fewestPoints))
	}
	data := make([]complex128, product(shape))
	for i := range len(parts) / 2 {
		rest, at, stride, weight := i, 0, 1, 1.0
		for axis, n := range slices.Backward(stored) {
			j := rest % n
			if axis != last {
				j -= n / 2
			} else if j > 0 {
				weight = 2 // for its mirror image
			}
			at += (j + shape[axis]) % shape[axis] * stride
			rest, stride = rest/n, stride*shape[axis]
		}
		// The forward transform of the conjugate has the real part of the inverse.
		data[at] = complex(weight*parts[2*i], -weight*parts[2*i+1])
	}
	transform(data, shape)
	f := field{shape, make([]float64, len(data))}
	for i, c := range data {
		f.values[i] = real(c)
	}
	return f
}

// transform is the forward DFT along every axis, by two real ones per line.
func transform(data []complex128, shape []int) {
	for axis, n := range shape {
		plan, stride := fft.NewFFT(n), product(shape[axis+1:])
		re, im := make([]float64, n), make([]float64, n)
		reHat, imHat := make([]complex128, n/2+1), make([]complex128, n/2+1)
		for number := range len(data) / n {
			line := data[number/stride*n*stride+number%stride:]
			for i := range n {
				re[i], im[i] = real(line[i*stride]), imag(line[i*stride])
			}
			plan.Coefficients(reHat, re)
			plan.Coefficients(imHat, im)
			for j := range reHat {
				line[(n-j)%n*stride] = cmplx.Conj(reHat[j]) + 1i*cmplx.Conj(imHat[j])
				line[j*stride] = reHat[j] + 1i*imHat[j]
			}
		}
	}
}
