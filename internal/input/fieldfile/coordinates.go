package fieldfile

import (
	"fmt"
	"math"

	"github.com/qwave/qwave/internal/input/sampled"
)

// progression is a run of values that rise in equal steps.
type progression struct {
	first, last float64
	count       int
}

func (p progression) step() float64 { return (p.last - p.first) / float64(p.count-1) }

// progressionOf allows for values that were printed with few digits.
func progressionOf(values []float64) (progression, bool) {
	const fewest = 4
	if len(values) < fewest {
		return progression{}, false
	}
	p := progression{values[0], values[len(values)-1], len(values)}
	tolerance := 0.1*p.step() + 1e-5*(p.last-p.first)
	for i, v := range values {
		if !(math.Abs(v-p.first-float64(i)*p.step()) < tolerance) {
			return p, false
		}
	}
	return p, true
}

// spans reports whether the points fill a period, and whether the last one then lies on its end.
func (p progression) spans(length float64) (spans, endpoint bool) {
	closed, open := math.Abs(p.last-p.first-length), math.Abs(p.last-p.first+p.step()-length)
	return min(closed, open) < max(min(0.25*p.step(), 1e-3*length), 1e-5*length), closed < open
}

// isGrid reports whether values are the coordinates along an axis of the box.
func (q Request) isGrid(axis int, values []float64) bool {
	p, even := progressionOf(values)
	spans, _ := p.spans(q.Length[axis])
	return even && spans
}

// whyNoGrid explains why values that are called coordinates do not fit the box.
func (q Request) whyNoGrid(axis int, values []float64) string {
	p, even := progressionOf(values)
	if !even {
		return "does not rise in equal steps; interpolate the field onto a uniform grid"
	}
	return fmt.Sprintf("runs from %.6g to %.6g, which does not span the box of length %.6g; set space.length = %.10g, or %.10g if the last point is the end of the period",
		p.first, p.last, q.Length[axis], p.last-p.first+p.step(), p.last-p.first)
}

// followGrid takes the endpoint from the coordinates along an axis, which where names.
func (r *reading) followGrid(axis int, values []float64, where string) {
	p, _ := progressionOf(values)
	_, endpoint := p.spans(r.Length[axis])
	letter := sampled.Letters[axis : axis+1]
	r.remark("%s in %s", letter, where)
	if included, stated := r.endpoint(axis); stated && included != endpoint {
		r.warn("endpoint = %v is followed, but %s ends at %s = %.6g, which says otherwise", included, where, letter, p.last)
	}
	r.gridEnds[axis] = new(endpoint)
	if math.Abs(math.Remainder(p.first-r.Origin[axis], r.Length[axis])) > 0.1*p.step()+1e-5*r.Length[axis] {
		r.warn("its grid starts at %s = %.6g and the box at %.6g, so the field is shifted to start there; to keep it in place, set space.origin to %.10g",
			letter, p.first, r.Origin[axis], p.first)
	}
}

// followCoordinates uses the vectors x, y and z of a .npz file, and returns the order of axes that their sizes show.
func (r *reading) followCoordinates(shape []int, order string) string {
	fits := func(order string) bool {
		for axis, n := range sampled.Whole(shape).Ordered(order).Shape {
			if r.coordinates[axis] != nil && len(r.coordinates[axis]) != n {
				return false
			}
		}
		return true
	}
	for _, other := range sampled.Orders(r.dims()) {
		if r.Axes == "" && !fits(order) && fits(other) {
			order, r.orderKnown = other, true
		}
	}
	if !fits(order) {
		return order // they belong to some other array
	}
	for axis, values := range r.coordinates {
		where := fmt.Sprintf("array %q", sampled.Letters[axis:axis+1])
		if r.isGrid(axis, values) {
			r.followGrid(axis, values, where)
		} else if values != nil {
			r.warn("%s %s", where, r.whyNoGrid(axis, values))
		}
	}
	return order
}
