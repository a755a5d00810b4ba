package integrator

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/qwave/qwave/internal/input/sampled"
	"github.com/qwave/qwave/internal/model/problem"
)

// WithEndpoint says whether the grid of [Values] includes the end of the period,
// whose point is then left out. It takes one value, or one for each of x, y and z.
func (in Initial) WithEndpoint(included ...bool) Initial {
	if in.endpoint = nil; len(included) > 0 {
		in.endpoint = new(slices.Clone(included))
	}
	return in
}

// WithAxes gives the order of the axes in the shape and the slices of [Values], such as "yx".
func (in Initial) WithAxes(order string) Initial {
	in.axes = order
	return in
}

// values are the arguments of [Values].
type values struct {
	shape   []int
	members [][]float64
}

func (v *values) check(dims, members int) error {
	if len(v.shape) != dims {
		return fmt.Errorf("the shape %v must have one entry per axis, and the problem has %d", v.shape, dims)
	}
	points := 1.0 // a float cannot wrap around
	for _, n := range v.shape {
		if n < 1 {
			return fmt.Errorf("the shape %v must be positive", v.shape)
		}
		points *= float64(n)
	}
	if len(v.members) == 0 {
		return errors.New("no values are given")
	}
	if len(v.members) != 1 && len(v.members) != members {
		return fmt.Errorf("%d slices are given for %d members; give one each, or one for all", len(v.members), members)
	}
	for member, values := range v.members {
		if float64(len(values)) != points {
			return fmt.Errorf("slice %d has %d values, but the shape %v needs %.0f", member, len(values), v.shape, points)
		}
		if i := slices.IndexFunc(values, notFinite); i >= 0 {
			return fmt.Errorf("slice %d holds %v at index %d", member, values[i], i)
		}
	}
	return nil
}

func notFinite(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }

type valueSampler struct {
	members  [][]float64
	window   sampled.Window
	warnings []string
}

// sampler checks the values against the rest of the problem.
func (in Initial) sampler(key string, rest *problem.Resolved) (*valueSampler, error) {
	dims := len(rest.Space.Modes)
	order := cmp.Or(in.axes, sampled.Letters[:dims])
	if err := cmp.Or(in.values.check(dims, rest.Ensemble.Members), sampled.CheckOrder(order, dims)); err != nil {
		return nil, err
	}
	var endpoint []bool
	if in.endpoint != nil {
		endpoint = *in.endpoint
	}
	if n := len(endpoint); n > 1 && n != dims {
		return nil, fmt.Errorf("WithEndpoint has %d values for %d axes", n, dims)
	}
	s := &valueSampler{members: in.values.members, window: sampled.Whole(in.values.shape).Ordered(order)}
	if better := sampled.BetterOrder(in.values.shape, rest.Space.Modes, rest.Space.Length); in.axes == "" && better != "" {
		s.warnings = append(s.warnings, fmt.Sprintf("%s: the shape %v fits the box and its modes only with the axes in the order %s; "+
			"say which is meant, by WithAxes(%[3]q) or WithAxes(%q)", key, in.values.shape, better, order))
	}
	if len(endpoint) == 0 {
		s.doubtEnds(key, in.values.shape, order)
	}
	for axis := 0; axis < dims && len(endpoint) > 0; axis++ {
		if endpoint[min(axis, len(endpoint)-1)] {
			if s.window = s.window.Trimmed(axis, 0, 1); s.window.Shape[axis] == 0 {
				return nil, errors.New("an axis with its endpoint needs at least 2 points")
			}
		}
	}
	return s, nil
}

func (s *valueSampler) doubtEnds(key string, shape []int, order string) {
	for axis, letter := range order {
		ends := sampled.Flat
		for _, member := range sampled.Examined(len(s.members)) {
			ends = max(ends, sampled.CompareEnds(s.members[member], shape, axis))
		}
		if ends == sampled.Repeated {
			s.warnings = append(s.warnings, fmt.Sprintf("%s: the last point along %c repeats the first, as when a grid includes its endpoint; "+
				"say whether it does, by WithEndpoint", key, letter))
		}
	}
}

func (s *valueSampler) Shape() []int { return s.window.Shape }
func (s *valueSampler) Members() int { return len(s.members) }

func (s *valueSampler) Read(member int, dst []float64) error {
	s.window.Gather(dst, s.members[min(member, len(s.members)-1)])
	return nil
}

// valueWarnings says where [Values] may have been meant in another way.
func valueWarnings(r *problem.Resolved) (warnings []string) {
	for _, field := range r.InitialFields() {
		if s, ok := field.Samples.(*valueSampler); ok {
			warnings = append(warnings, s.warnings...)
		}
	}
	return warnings
}
