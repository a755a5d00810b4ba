package integrator_test

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/qwave/qwave/internal/model/problem"
)

// series is a trigonometric polynomial, handled by direct sums. It has the
// modes −K … K on every axis, in C order.
type series struct {
	space        problem.Space
	coefficients []complex128
}

// mode is an index j with its wave vector k.
type mode struct {
	j []int
	k []float64
}

func (m mode) kSquared() float64 {
	sum := 0.0
	for _, k := range m.k {
		sum += k * k
	}
	return sum
}

func nodesOf(space problem.Space) []int {
	nodes := make([]int, len(space.Modes))
	for axis, k := range space.Modes {
		nodes[axis] = 2*k + 1
	}
	return nodes
}

func product(shape []int) int {
	size := 1
	for _, n := range shape {
		size *= n
	}
	return size
}

func modesOf(space problem.Space) []mode {
	nodes := nodesOf(space)
	modes := make([]mode, product(nodes))
	for i := range modes {
		m, rest := mode{make([]int, len(nodes)), make([]float64, len(nodes))}, i
		for axis, n := range slices.Backward(nodes) {
			m.j[axis] = rest%n - space.Modes[axis]
			m.k[axis] = 2 * math.Pi * float64(m.j[axis]) / space.Length[axis]
			rest /= n
		}
		modes[i] = m
	}
	return modes
}

// seriesOf mirrors stored coefficients, which have 0 … K on the last axis.
func seriesOf(space problem.Space, stored []float64) series {
	full := make([]complex128, product(nodesOf(space)))
	k := space.Modes[len(space.Modes)-1]
	for i := range len(stored) / 2 {
		at := i/(k+1)*(2*k+1) + k + i%(k+1)
		full[at] = complex(stored[2*i], stored[2*i+1])
		if i%(k+1) > 0 {
			full[len(full)-1-at] = cmplx.Conj(full[at])
		}
	}
	return series{space, full}
}

// flat has the real and imaginary part of each coefficient in turn.
func (s series) flat() []float64 {
	var parts []float64
	for _, c := range s.coefficients {
		parts = append(parts, real(c), imag(c))
	}
	return parts
}

func (s series) derivative(axis int) series {
	d := series{s.space, slices.Clone(s.coefficients)}
	for i, m := range modesOf(s.space) {
		d.coefficients[i] *= complex(0, m.k[axis])
	}
	return d
}

// values sums the series at the points of a uniform grid of any size.
func (s series) values(grid []int) []float64 {
	data, shape := s.coefficients, nodesOf(s.space)
	for axis, n := range grid {
		k, roots := s.space.Modes[axis], rootsOfUnity(n)
		data = sumAlong(data, shape, axis, n, func(point int, weights []complex128) {
			powers(weights, roots, -k*point, point)
		})
	}
	values := make([]float64, len(data))
	for i, c := range data {
		values[i] = real(c)
	}
	return values
}

// interpolate truncates the trigonometric interpolant of values on a grid. The
// Nyquist term of an even grid is a cosine, shared between two modes.
func interpolate(space problem.Space, values []float64, grid []int) series {
	data, shape := make([]complex128, len(values)), slices.Clone(grid)
	for i, v := range values {
		data[i] = complex(v, 0)
	}
	for axis, n := range grid {
		k, roots := space.Modes[axis], rootsOfUnity(n)
		data = sumAlong(data, shape, axis, 2*k+1, func(index int, weights []complex128) {
			j := index - k
			share := 1 / float64(n)
			if twice := 2 * max(j, -j); twice == n {
				share /= 2
			} else if twice > n {
				share = 0
			}
			powers(weights, roots, 0, -j)
			for i := range weights {
				weights[i] *= complex(share, 0)
			}
		})
	}
	return series{space, data}
}

func rootsOfUnity(n int) []complex128 {
	roots := make([]complex128, n)
	for i := range roots {
		roots[i] = cmplx.Rect(1, 2*math.Pi*float64(i)/float64(n))
	}
	return roots
}

// powers sets dst[i] to the root of unity numbered first + i·stride.
func powers(dst, roots []complex128, first, stride int) {
	n := len(roots)
	at, stride := (first%n+n)%n, (stride%n+n)%n
	for i := range dst {
		dst[i] = roots[at]
		if at += stride; at >= n {
			at -= n
		}
	}
}

// sumAlong multiplies one axis by a matrix of n rows, and updates shape.
func sumAlong(data []complex128, shape []int, axis, n int, matrixRow func(row int, weights []complex128)) []complex128 {
	outer, inner := product(shape[:axis]), product(shape[axis+1:])
	weights, out := make([]complex128, shape[axis]), make([]complex128, outer*n*inner)
	for row := range n {
		matrixRow(row, weights)
		for o := range outer {
			for i := range inner {
				line, sum := data[o*len(weights)*inner+i:], complex128(0)
				for column, w := range weights {
					sum += w * line[column*inner]
				}
				out[(o*n+row)*inner+i] = sum
			}
		}
	}
	shape[axis] = n
	return out
}

// normOver is the H²×H¹ norm of the modes that keep selects.
func normOver(u, ut series, keep func(mode) bool) float64 {
	sum := 0.0
	for i, m := range modesOf(u.space) {
		if keep(m) {
			weight := 1 + m.kSquared()
			sum += weight * (weight*absSquared(u.coefficients[i]) + absSquared(ut.coefficients[i]))
		}
	}
	return math.Sqrt(sum)
}

func everyMode(mode) bool { return true }

func absSquared(c complex128) float64 { return real(c)*real(c) + imag(c)*imag(c) }

// normOfDifference is the H²×H¹ distance between two records.
func normOfDifference(space problem.Space, a, b record) float64 {
	minus := func(x, y []float64) series {
		d := slices.Clone(x)
		for i := range d {
			d[i] -= y[i]
		}
		return seriesOf(space, d)
	}
	return normOver(minus(a.uHat, b.uHat), minus(a.utHat, b.utHat), everyMode)
}

// samples is a problem.Sampler over slices.
type samples struct {
	shape   []int
	members [][]float64
}

func (s samples) Shape() []int { return s.shape }

func (s samples) Read(member int, dst []float64) error {
	copy(dst, s.members[member])
	return nil
}
