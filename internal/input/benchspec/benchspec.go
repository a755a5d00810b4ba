// Package benchspec says what "qwbench bench" is asked to measure.
package benchspec

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/kernel"
)

// Section names one benchmark.
type Section string

// The benchmarks.
const (
	Step   Section = "step"
	FFT    Section = "fft"
	Kernel Section = "kernel"
	Scale  Section = "scale"
)

// Equation names a test problem.
type Equation string

// The equations. Both have κ = 0.01 and the initial data of the paper.
const (
	Paper Equation = "paper" // a = u and g = |∇u|² + κu³
	Cubic Equation = "cubic" // a = 0 and g = −u³
)

// Settings say what to measure. An empty list asks for the section's defaults.
type Settings struct {
	Section   Section // empty for a summary of them all
	Modes     []Shape
	Schemes   []problem.Scheme
	Equations []Equation
	Lengths   []int
	Backends  []kernel.Backend
	Workers   int // the most that Scale tries
	Repeats   int

	// Kernel lists the kernels of Job if there is one, or every kernel, and not those of the cases.
	Job        *job.Job
	JobName    string
	AllKernels bool

	Progress func(doing string)
}

// These limits keep a benchmark's memory to a few GiB.
const (
	MaxLength = 1 << 20 // of a transform
	maxPoints = 1 << 23 // of a step's grid
)

// Shape holds a size for each axis.
type Shape []int

// ParseModes reads K, or one K per axis as in "32x32".
func ParseModes(text string) (Shape, error) {
	axes := strings.Split(text, "x")
	var modes Shape
	points := 1.0
	for _, axis := range axes {
		k, err := strconv.Atoi(strings.TrimSpace(axis))
		if err != nil || k < 1 || len(axes) > 3 {
			return nil, fmt.Errorf("%q is not a positive K for each of 1 to 3 axes, such as 64 or 32x32", text)
		}
		modes = append(modes, k)
		points *= 3*float64(k) + 1
	}
	if points > maxPoints {
		return nil, fmt.Errorf("%q needs a grid of more than %d points, the limit for a benchmark", text, maxPoints)
	}
	return modes, nil
}

// Join writes the sizes with a separator between them.
func (s Shape) Join(separator string) string {
	sizes := make([]string, len(s))
	for i, size := range s {
		sizes[i] = strconv.Itoa(size)
	}
	return strings.Join(sizes, separator)
}

func (s Shape) String() string { return s.Join("x") }

// Size is the product of the sizes.
func (s Shape) Size() int {
	product := 1
	for _, size := range s {
		product *= size
	}
	return product
}
