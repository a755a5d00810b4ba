package integrator

import (
	"fmt"
	"slices"

	"github.com/qwave/qwave/internal/model/problem"
)

// Initial is a field at the start, for every member. It is truncated to the modes
// of the problem. The zero Initial is the zero field.
type Initial struct {
	formula  problem.Field
	values   *values
	function *functionSampler

	endpoint *[]bool // a pointer keeps Initial comparable
	axes     string
}

// Expression is a field given by its values, as an expression of x, y, z,
// member and the parameters. Each rand() or randn() is one number per member.
func Expression(value string) Initial {
	return Initial{formula: problem.Field{Value: value}}
}

// Coefficients is a field given by the real and imaginary parts of its Fourier
// coefficients. They are expressions of the mode j (or jx, jy, jz), the size k
// of its wave number, member and the parameters; an empty one is 0. Each rand()
// or randn() is one number per member and mode. The modes whose last non-zero
// index is negative are mirrored from the others, so that the field is real.
func Coefficients(re, im string) Initial {
	return Initial{formula: problem.Field{Re: re, Im: im}}
}

// PolarCoefficients is like [Coefficients], by modulus and phase.
func PolarCoefficients(abs, phase string) Initial {
	return Initial{formula: problem.Field{Abs: abs, Phase: phase}}
}

// Values is a field given on any uniform periodic grid that starts at
// Space.Origin and has shape[i] points along axis i. It takes one slice per member,
// or a single slice for all, with the last axis varying fastest. The slices are
// not copied, and must not change while the solver is in use.
func Values(shape []int, members ...[]float64) Initial {
	return Initial{values: &values{shape: slices.Clone(shape), members: members}}
}

// Function is a field given by its value at the point x, which has one entry
// per axis. It is sampled on at least 4K+2 points per axis. f is called from
// several goroutines at once, and must not keep or change x.
func Function(f func(member int, x []float64) float64) Initial {
	return Initial{function: &functionSampler{at: f}}
}

func (in Initial) memberCount() int {
	if in.values == nil {
		return 0
	}
	return len(in.values.members)
}

func (in Initial) field(key string, rest *problem.Resolved) (problem.Field, error) {
	switch {
	case in.values != nil:
		sampler, err := in.sampler(key, rest)
		if err != nil {
			return problem.Field{}, fmt.Errorf("%s: %w", key, err)
		}
		return problem.Field{Samples: sampler}, nil
	case in.endpoint != nil || in.axes != "":
		return problem.Field{}, fmt.Errorf("%s: WithEndpoint and WithAxes are for Values only", key)
	case in.function != nil:
		if in.function.at == nil {
			return problem.Field{}, fmt.Errorf("%s: the function is nil", key)
		}
		return problem.Field{Samples: &functionSampler{at: in.function.at, shape: rest.FineGrid(), box: rest.Space}}, nil
	}
	return in.formula, nil
}

type functionSampler struct {
	at    func(member int, x []float64) float64
	shape []int
	box   problem.Space
}

func (s *functionSampler) Shape() []int { return s.shape }

func (s *functionSampler) Read(member int, dst []float64) error {
	x := make([]float64, len(s.shape))
	for i := range dst {
		rest := i
		for axis, n := range slices.Backward(s.shape) {
			x[axis] = s.box.Origin[axis] + s.box.Length[axis]*float64(rest%n)/float64(n)
			rest /= n
		}
		dst[i] = s.at(member, x)
	}
	return nil
}
