package accuracy

import (
	"math"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// A shape counts the amplitudes along each axis, with leading axes of 1 added.
type shape [grid.MaxAxes]int

func shapeOf(modes []int) shape {
	s := shape{1, 1, 1}
	for axis, k := range modes {
		s[len(s)-len(modes)+axis] = 2*k + 1
	}
	return s
}

func (s shape) size() int { return s[0] * s[1] * s[2] }

// A metric measures one problem's solutions in H¹×L², summed over the fields.
type metric struct {
	shape    shape
	kSquared [grid.MaxAxes][]float64
}

func newMetric(r *problem.Resolved) *metric {
	m := &metric{shape: shapeOf(r.Space.Modes)}
	for axis, length := range r.Space.Length {
		at := len(m.shape) - len(r.Space.Length) + axis
		for i := range m.shape[at] {
			k := 2 * math.Pi * float64((i+1)/2) / length
			m.kSquared[at] = append(m.kSquared[at], k*k)
		}
	}
	for axis := range len(m.shape) - len(r.Space.Length) {
		m.kSquared[axis] = []float64{0}
	}
	return m
}

// meanSquare is that of the i-th of 1, cos x, sin x, cos 2x, ….
func meanSquare(i int) float64 {
	if i == 0 {
		return 1
	}
	return 0.5
}

// A measure holds the norms of a solution, of its distance from another, and of
// its part in the modes that the other lacks.
type measure struct{ norm, distance, beyond float64 }

// measure compares a solution with one of the inner shape, which has no more
// modes. A nil other stands for the solution itself, truncated to that shape.
func (m *metric) measure(solution, other []float64, inner shape) measure {
	var within, beyond, gap float64
	for array := range len(solution) / m.shape.size() {
		slope := float64(1 - array%2) // u and u_t alternate, and only u has its gradient counted
		for x := range m.shape[0] {
			for y := range m.shape[1] {
				line := solution[((array*m.shape[0]+x)*m.shape[1]+y)*m.shape[2]:][:m.shape[2]]
				var shared []float64
				if x < inner[0] && y < inner[1] {
					if shared = line[:inner[2]]; other != nil {
						shared = other[((array*inner[0]+x)*inner[1]+y)*inner[2]:][:inner[2]]
					}
				}
				share, across := meanSquare(x)*meanSquare(y), m.kSquared[0][x]+m.kSquared[1][y]
				for z, a := range line {
					weight := share * meanSquare(z) * (1 + float64(slope*(across+m.kSquared[2][z])))
					if z >= len(shared) {
						beyond += float64(weight * a * a)
						continue
					}
					d := a - shared[z]
					within += float64(weight * a * a)
					gap += float64(weight * d * d)
				}
			}
		}
	}
	return measure{norm: math.Sqrt(within + beyond), distance: math.Sqrt(gap + beyond), beyond: math.Sqrt(beyond)}
}

// relative divides by a norm. Where that is 0, only a distance of 0 is small.
func relative(distance, norm float64) float64 {
	if norm == 0 && distance > 0 {
		return 1
	} else if norm == 0 {
		return 0
	}
	return min(distance/norm, math.MaxFloat64)
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
