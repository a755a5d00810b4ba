package fieldfile

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/input/sampled"
)

// These checks never change how a file is read. They warn where another reading is likelier.

// doubt looks at a few members of the file, which still has any endpoints.
func (r *reading) doubt(s *selection) error {
	shape := s.window.Shape
	values, ends := make([]float64, s.window.Points()), make([]sampled.Ends, len(shape))
	rough := 0.0 // the largest roughness along the last axis, beside the range of the values
	for _, member := range sampled.Examined(s.members) {
		if err := s.read(member, values); err != nil {
			return err
		}
		for axis := range ends {
			ends[axis] = max(ends[axis], sampled.CompareEnds(values, shape, axis))
		}
		if s.members > 1 && slices.Max(values) > slices.Min(values) {
			rough = max(rough, sampled.Roughness(values, shape[len(shape)-1])/(slices.Max(values)-slices.Min(values)))
		}
	}
	if transposed, err := r.doubtMembers(s, rough); transposed || err != nil {
		return err
	}
	r.doubtEnds(ends)
	if r.Axes != "" || r.orderKnown {
		return nil
	}
	if r.dims() == 2 && s.members == 1 && shape[0] >= 16 && (shape[1] == 3 || shape[1] == 4) && r.Modes[1] > 2 {
		r.warn("the table is read as a field of %s points; if each row is a point (x, y, u), save u alone with the shape (nx, ny), "+
			`and if not, confirm it with axes = "xy"`, formatGrid(shape))
	} else if order := sampled.BetterOrder(shape, r.Modes, r.Length); order != "" {
		r.warn("the shape %s is read in the order %s, but fits the box and space.modes only in the order %s, as from a meshgrid; "+
			"set axes = %[3]q, or axes = %[2]q if the reading is right", formatShape(shape), sampled.Letters[:r.dims()], order)
	}
	return nil
}

func (r *reading) doubtEnds(ends []sampled.Ends) {
	var repeated, setting []string
	for axis, verdict := range ends {
		letter := sampled.Letters[axis : axis+1]
		included, stated := r.endpoint(axis)
		if r.gridEnds[axis] != nil {
			verdict = sampled.Flat
		}
		if included && verdict == sampled.Apart {
			r.warn("endpoint = true leaves out the last point along %s, but that differs from the first; "+
				"either the grid lacks the endpoint, or the field is not periodic", letter)
		}
		if !stated && verdict == sampled.Repeated {
			repeated = append(repeated, letter)
		}
		setting = append(setting, fmt.Sprint(verdict <= sampled.Repeated))
	}
	if len(repeated) == 0 {
		return
	}
	value := "true"
	if slices.Contains(setting, "false") {
		value = "[" + strings.Join(setting, ", ") + "]"
	}
	r.warn("the last point along %s repeats the first, as when a grid includes its endpoint, but is read as one step short of the end, "+
		"which distorts the field; write { path = …, endpoint = %s }, or endpoint = false if the reading is right", strings.Join(repeated, " and "), value)
}

// doubtMembers warns if the members seem to lie along the last axis: if it is
// very short, or the values are rough along it and smooth from member to member.
func (r *reading) doubtMembers(s *selection, rough float64) (warned bool, err error) {
	const fewest = 8 // points of a credible field
	shape := s.window.Shape
	last := shape[len(shape)-1]
	if r.byColumns || !r.guessing() || s.members == 1 || s.members == r.EnsembleSize || r.gridEnds[0] != nil {
		return false, nil
	}
	isRough, coarse := rough > 0.5, last > 1 && last <= 2*r.Modes[len(shape)-1]
	narrow := coarse && (last < fewest && s.members >= min(fewest, 2*last) || last < 2*fewest && isRough && s.members >= 2*last)
	if !narrow && isRough && s.members >= fewest {
		if narrow, err = smoothAcrossMembers(s); err != nil {
			return false, err
		}
	}
	if narrow {
		what := `each row is read as a member, which gives %d members of %s points; if each column is one`
		if r.dims() > 1 {
			what = `the first axis is read as the member, which gives %d members of %s points; if the last is the member`
		}
		r.warn(what+`, write { path = …, members = "columns" }, or members = "rows" if the reading is right`, s.members, formatGrid(shape))
	}
	return narrow, nil
}

// smoothAcrossMembers reports whether the members follow each other like the
// points of a periodic field. The first value of each may be a coordinate.
func smoothAcrossMembers(s *selection) (bool, error) {
	const mostMembers = 1 << 12 // those around the seam, where a sweep jumps, tell enough
	var before, at, after []float64
	low, high, largest := math.Inf(1), math.Inf(-1), 0.0
	for i := -2; i < min(s.members, mostMembers, max(8, 1<<24/s.window.Points())); i++ {
		if before, at, after = at, after, before; after == nil {
			after = make([]float64, s.window.Points())
		}
		if err := s.read((i+s.members)%s.members, after); err != nil {
			return false, err
		}
		for j := 1; j < len(before); j++ {
			low, high, largest = min(low, at[j]), max(high, at[j]), max(largest, math.Abs(before[j]-2*at[j]+after[j]))
		}
		if i == 8 && largest > 0.6*(high-low) && s.members > 64 { // as in noise, where more members would change nothing
			return false, nil
		}
	}
	// Identical members are smooth too, but show nothing.
	return largest > 0 && largest < 0.1*(high-low), nil
}
