package problem

import (
	"cmp"
	"math"
	"slices"
)

func (r *Resolved) resolveBox() (err error) {
	s := &r.Space
	if len(s.Modes) == 0 {
		return keyErrorf("space.modes", "is missing; give the highest mode K, as in modes = 64")
	}
	if len(s.Modes) > maxDimensions {
		return keyErrorf("space.modes", "has %d entries, but a box has at most %d axes", len(s.Modes), maxDimensions)
	}
	s.Modes = slices.Clone(s.Modes)
	for _, k := range s.Modes {
		if err := checkCount("space.modes", k, maxModes); err != nil {
			return err
		}
	}
	if n := volume(r.Nodes()); n > maxNodes {
		return keyErrorf("space.modes", "%.3g modes in all are beyond the limit of %d", n, int64(maxNodes))
	}
	if len(s.Length) == 0 {
		s.Length = []float64{2 * math.Pi}
	}
	if l := s.Length; len(l) == 2 && l[0] < l[1] && l[0] <= 0 {
		return keyErrorf("space.length", "is the side of the box, one value or one per axis; for a box from %v to %v, set length = %v and origin = %[1]v", l[0], l[1], l[1]-l[0])
	}
	if s.Length, err = spread("space.length", s.Length, len(s.Modes)); err != nil {
		return err
	}
	for _, length := range s.Length {
		if err := checkRange("space.length", length, 1/maxMagnitude, maxMagnitude); err != nil {
			return err
		}
	}
	return r.resolveOrigin()
}

func (r *Resolved) resolveOrigin() (err error) {
	const farthest = 1e9 // in lengths; beyond, the points of a fine grid round together
	s := &r.Space
	if len(s.Origin) == 0 {
		s.Origin = []float64{0}
	}
	if s.Origin, err = spread("space.origin", s.Origin, len(s.Modes)); err != nil {
		return err
	}
	for axis, origin := range s.Origin {
		if err := checkRange("space.origin", origin, -farthest*s.Length[axis], farthest*s.Length[axis]); err != nil {
			return err
		}
	}
	return nil
}

func (r *Resolved) resolveScheme() error {
	s := &r.Space
	name, err := choose("space.scheme", "scheme", string(cmp.Or(s.Scheme, Galerkin)), []string{string(Galerkin), string(Padded)})
	if err != nil {
		return err
	}
	s.Scheme = Scheme(name)
	switch {
	case s.Scheme == Galerkin && len(s.Points) > 0:
		return keyErrorf("space.points", `is for scheme = "padded" only; the galerkin scheme fixes its own grids`)
	case s.Scheme == Galerkin:
		return nil
	case len(s.Points) == 0:
		return r.defaultPoints()
	}
	if s.Points, err = spread("space.points", s.Points, len(s.Modes)); err != nil {
		return err
	}
	for axis, least := range r.Nodes() {
		if s.Points[axis] < least {
			return keyErrorf("space.points", "%d points cannot hold the modes up to %d; use at least %d", s.Points[axis], s.Modes[axis], least)
		}
	}
	return checkGrid("space.points", s.Points)
}

// defaultPoints chooses the padded grid on which f does not alias. Like the
// fine grid, it is part of what a job means and must never change.
func (r *Resolved) defaultPoints() error {
	degree := min(r.forceDegree(), maxAxisPoints)
	r.Space.Points = r.eachAxis(func(k int) int { return FastLength((degree+1)*k + 1) })
	if checkGrid("space.points", r.Space.Points) != nil {
		return keyErrorf("space.points", "the default grid for a force of degree %d is beyond the limit; set a smaller one", degree)
	}
	return nil
}

// forceDegree is the degree of the force in the fields and their derivatives. It
// is 2 where a field's force is no polynomial, and at least 2 where it uses a coordinate.
func (r *Resolved) forceDegree() int {
	highest := 1
	for _, f := range r.Fields {
		degree, polynomial := 1, true
		for i, term := range append(f.Terms(), f.Drag) {
			d, ok := term.Degree(r.fieldVariables()...)
			if i == 0 { // a multiplies Δu
				d++
			}
			if usesAny(term, r.perAxis("")) {
				d = max(d, 2)
			}
			degree, polynomial = max(degree, d), polynomial && ok
		}
		if !polynomial {
			degree = 2
		}
		highest = max(highest, degree)
	}
	return highest
}

// Nodes is the grid of 2K+1 points per axis, the least that holds the modes.
func (r *Resolved) Nodes() []int {
	return r.eachAxis(func(k int) int { return 2*k + 1 })
}

// FineGrid is the grid on which value expressions and integrals are sampled.
func (r *Resolved) FineGrid() []int {
	return r.eachAxis(func(k int) int { return FastLength(4*k + 2) })
}

func (r *Resolved) eachAxis(points func(modes int) int) []int {
	shape := make([]int, len(r.Space.Modes))
	for axis, k := range r.Space.Modes {
		shape[axis] = points(k)
	}
	return shape
}

// FastLength returns the least even number 2^a·3^b·5^c that is at least n.
func FastLength(n int) int {
	best := math.MaxInt
	for fives := 2; fives < best; fives *= 5 {
		for threes := fives; threes < best; threes *= 3 {
			length := threes
			for length < n {
				length *= 2
			}
			best = min(best, length)
		}
	}
	return best
}

// spread returns one value per axis, from that many or from a single one.
func spread[T any](key string, values []T, axes int) ([]T, error) {
	switch len(values) {
	case axes:
		return slices.Clone(values), nil
	case 1:
		return slices.Repeat(values, axes), nil
	}
	return nil, keyErrorf(key, "has %d entries, but space.modes has %d; give one value, or one per axis", len(values), axes)
}
