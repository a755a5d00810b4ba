// Package force evaluates κF, the nonlinear part of every field's equation.
//
// A [Plan] is made from the simplified expressions. It says which arrays go to
// which grid, what is worked out there, and which results come back.
package force

import (
	"iter"
	"slices"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// Plan is the force of a problem in one layout. It is immutable.
type Plan struct {
	arrays       int       // how many the force needs of its own
	before       []scaling // the terms that need no transform
	trips        []roundTrip
	terms        [][]term      // by field, whose κF is their sum
	factors      []*expr.Expr  // of uniforms alone
	program      *expr.Program // of the factors
	profilesVary bool          // from member to member

	watches     []watch
	timeWatches []watch // those that belong to no trip
	unit        *array  // holds the field 1, if a watch needs it
}

// An array is one of the force's own, by number.
type array int

// A term is an array times a factor, which also holds κ and the transform's 1/points.
type term struct {
	array  array
	factor int
}

// A scaling sets an array to a field's u times a function of the mode.
type scaling struct {
	to         array
	field      int
	multiplier *expr.Expr
}

// A roundTrip evaluates expressions on a grid, and transforms each into an array.
type roundTrip struct {
	shape      []int
	sources    []source
	sinks      []sink
	profiles   profilePlan
	program    *expr.Program // of the sources, then the profiles
	once       bool          // its results depend on neither the state nor the time
	watches    []watch
	unfiltered bool // it is the last, and has only watches: see [Force.WatchUnfiltered]
}

// A source is a variable of a round trip's expressions.
type source struct {
	modes.Variable
	// If it is an interpolant, this array holds it. If it is a Laplacian that the grid
	// cannot take by itself, it borrows this array, which is a sink of the same trip.
	array       array
	interpolant bool
	once        bool // that interpolant never changes
}

func (s source) isField() bool { return !s.interpolant && !s.Rate && s.Derivative == grid.Plain }

// A sink takes one expression back to the modes.
type sink struct {
	array       array
	value       *expr.Expr
	derivative  int       // as in [grid.Sink]
	joins       *array    // if not nil, the result of an earlier sink, to which this one is added
	interpolant bool      // a later trip reads it, so it must be scaled to true amplitudes
	aliasing    *aliasing // nil unless it is a product on 3K points
}

// aliasing mends the product a·Δu on 3K points. The product has modes up to 2K, and
// mode m shows on the grid as m − 3K too. That is a mode of the state only for m = 2K,
// which comes from mode K of both factors alone, and lands on −K. So the coefficient
// of K is too large by the conjugate of â_K·(−k²û_K), which one kernel subtracts.
type aliasing struct {
	a      source // whose mode K, times the slope in the factor, is that of a
	field  int
	factor int
}

// planner gathers the round trips that a force can have: one for all that is interpolated, one for
// the products that the galerkin scheme takes exactly, and one to interpolate their factors that never change.
type planner struct {
	*Plan
	problem                   *problem.Resolved
	layout                    grid.Layout
	fixed, pointwise, product roundTrip
	unfiltered                roundTrip
}

// NewPlan takes only the transforms that the equations need, and each of them once.
func NewPlan(r *problem.Resolved, l grid.Layout) *Plan {
	p := planner{Plan: &Plan{terms: make([][]term, len(r.Fields))}, problem: r, layout: l}
	p.fixed = roundTrip{shape: r.Nodes(), once: true}
	if p.pointwise.shape = r.Nodes(); r.Space.Scheme == problem.Padded {
		p.pointwise.shape = r.Space.Points
	}
	p.unfiltered = roundTrip{shape: p.pointwise.shape, unfiltered: true}
	for field := range r.Fields {
		p.addField(field)
		p.addWatch(field)
	}
	p.addTrip(p.fixed)
	p.addTrip(p.pointwise)
	p.addTrip(p.product)
	p.addTrip(p.unfiltered)
	if len(p.factors) > 0 {
		p.program = expr.Compile(nil, p.factors...)
	}
	return p.Plan
}

func (p *planner) addField(field int) {
	f, kappa := p.problem.Fields[field], p.problem.Kappa
	if kappa.IsZero() {
		f.A, f.G, f.Flux = kappa, kappa, nil
	}
	g, result := f.G, array(-1)
	switch {
	case f.A.IsZero():
	case len(modes.Variables(p.problem.Fields, f.A)) == 0 && !modes.UsesCoordinates(f.A):
		to := p.newArray()
		p.before = append(p.before, scaling{to, field, expr.Div(minusKSquared, modes.Multiplicity)})
		p.addTerm(field, to, expr.Mul(kappa, f.A), nil)
	case p.problem.Space.Scheme == problem.Padded:
		result = p.newArray()
		g = expr.Add(expr.Mul(f.A, p.laplacian(&p.pointwise, field, result)), g)
	default:
		p.addProduct(field)
	}
	// The drag has no factor κ, so beside it the other terms take theirs at each point.
	inside, outside := expr.Number(1), kappa
	if !f.Drag.IsZero() {
		inside, outside = outside, inside
		g = expr.Apply("-", expr.Mul(inside, g), expr.Mul(f.Drag, expr.Variable(f.Names.Ut)))
	}
	if variables := modes.Variables(p.problem.Fields, g); len(variables) > 0 && !f.HasFlux() && !modes.UsesCoordinates(g) && f.Drag.IsZero() && result < 0 {
		var scale *expr.Expr
		if len(variables) == 1 {
			scale, g = g.WithoutScale(variables[0].Name)
		} else {
			scale, g = g.WithoutCoupledScale(modes.Names(variables)...)
		}
		outside = expr.Mul(outside, scale)
	}
	var sinks []sink
	if !g.IsZero() {
		sinks = append(sinks, sink{value: g, derivative: grid.Plain})
	}
	for axis, q := range f.Flux {
		if !q.IsZero() {
			sinks = append(sinks, sink{value: expr.Mul(inside, q), derivative: axis})
		}
	}
	if len(sinks) == 0 {
		return
	}
	if result < 0 {
		result = p.newArray()
	}
	sinks[0].array = result
	for i := range sinks[1:] {
		sinks[i+1].array, sinks[i+1].joins = p.newArray(), &result
	}
	p.pointwise.sinks = append(p.pointwise.sinks, sinks...)
	p.addTerm(field, result, outside, p.pointwise.shape)
}

// addProduct plans P(I[a]·Δu). An a that is affine in u is its own interpolant.
func (p *planner) addProduct(field int) {
	f, one := p.problem.Fields[field], expr.Number(1)
	a, factor := f.A, source{Variable: modes.Variable{Name: f.Names.U, Field: field, Derivative: grid.Plain}}
	slope, affine := modes.OwnSlope(p.problem.Fields, field)
	if !affine {
		factor.Name, factor.array, factor.interpolant = "I[a of "+f.Names.U+"]", p.newArray(), true
		trip := &p.pointwise
		if len(modes.Variables(p.problem.Fields, a)) == 0 && !a.Uses(problem.ClockName) {
			trip, factor.once = &p.fixed, true
		}
		trip.sinks = append(trip.sinks, sink{array: factor.array, value: a, derivative: grid.Plain, interpolant: true})
		p.product.sources = append(p.product.sources, factor)
		a, slope = expr.Variable(factor.Name), one
	}
	shape := productShape(p.layout)
	result := sink{array: p.newArray(), derivative: grid.Plain}
	result.value = expr.Mul(a, p.laplacian(&p.product, field, result.array))
	p.addTerm(field, result.array, p.problem.Kappa, shape)
	if highest := p.layout.Modes[0]; shape[0] == 3*highest {
		k := grid.Wavenumber(highest, p.problem.Space.Length[0])
		result.aliasing = &aliasing{factor, field, p.newFactor(expr.Mul(expr.Number(-k*k*float64(shape[0])/4), slope))}
	}
	p.product.shape, p.product.sinks = shape, append(p.product.sinks, result)
}

// laplacian makes a field's Δu a variable of a trip.
func (p *planner) laplacian(trip *roundTrip, field int, borrowed array) *expr.Expr {
	name := "Δ" + p.problem.Fields[field].Names.U
	trip.sources = append(trip.sources, source{Variable: modes.Variable{Name: name, Field: field, Derivative: grid.Laplacian}, array: borrowed})
	return expr.Variable(name)
}

// addTrip adds the sources that come straight from the state, and compiles the trip.
func (p *planner) addTrip(trip roundTrip) {
	if len(trip.sinks)+len(trip.watches) == 0 {
		return
	}
	var values []*expr.Expr
	for _, s := range trip.sinks {
		values = append(values, s.value)
	}
	speeds, computed := trip.watchedSpeeds()
	var sources []source
	for _, v := range modes.Variables(p.problem.Fields, slices.Concat(values, speeds)...) {
		sources = append(sources, source{Variable: v})
	}
	// The fields themselves come first, where a turn leaves them.
	fields := slices.DeleteFunc(slices.Clone(sources), func(s source) bool { return !s.isField() })
	trip.sources = slices.Concat(fields, slices.DeleteFunc(sources, source.isField), trip.sources)
	values = p.planProfiles(&trip, append(values, computed...))
	trip.findWatchedSources()
	var names []string
	for _, s := range trip.sources {
		names = append(names, s.Name)
	}
	trip.program = expr.Compile(append(names, trip.profiles.names...), values...)
	p.trips = append(p.trips, trip)
}

func (p *planner) addTerm(field int, a array, factor *expr.Expr, shape []int) {
	factor = expr.Div(factor, expr.Number(float64(grid.Points(shape))))
	p.terms[field] = append(p.terms[field], term{a, p.newFactor(factor)})
}

func (p *planner) newArray() array {
	p.arrays++
	return array(p.arrays - 1)
}

func (p *planner) newFactor(e *expr.Expr) int {
	p.factors = append(p.factors, e)
	return len(p.factors) - 1
}

var minusKSquared = expr.Apply("-", problem.KSquared)

// productShape multiplies two fields without aliasing, or with the one aliased
// term of 3K points, which is cheap to mend in a packed line.
func productShape(l grid.Layout) []int {
	if len(l.Modes) == 1 && !l.Spread {
		return []int{l.Cheapest(3 * l.Modes[0])}
	}
	var shape []int
	for _, highest := range l.Modes {
		shape = append(shape, l.Cheapest(3*highest+1))
	}
	return shape
}

// Traffic counts the transforms of a round trip.
type Traffic struct{ Sources, Sinks int }

// Trips yields the shape and the traffic of each round trip of an evaluation.
func (p *Plan) Trips() iter.Seq2[[]int, Traffic] {
	return func(yield func([]int, Traffic) bool) {
		for _, t := range p.trips {
			if !t.once && !t.unfiltered && !yield(t.shape, Traffic{len(t.sources), len(t.sinks)}) {
				return
			}
		}
	}
}

// Linear reports whether there is no force at all.
func (p *Plan) Linear() bool { return len(p.factors) == 0 }

// Rows estimates the memory of a force, with the work space of its transforms.
func (p *Plan) Rows(l grid.Layout) float64 {
	rows, work := float64(p.arrays*l.Rows()), 0.0
	for _, t := range p.trips {
		profiles := len(t.profiles.names) + len(t.profiles.axes)
		rows += float64(float64(profiles) * float64(grid.Points(t.shape)*l.Width()) / simd.Lanes)
		work += l.WorkRows(t.shape, max(len(t.sources), len(t.sinks)))
	}
	return rows + work
}

// Cost estimates the vector instructions of one evaluation.
func (p *Plan) Cost(l grid.Layout) float64 {
	instructions := 0.0
	for _, t := range p.trips {
		if t.once || t.unfiltered {
			continue
		}
		rows := float64(grid.Points(t.shape)*l.Width()) / simd.Lanes
		transforms := float64(float64(len(t.sources)+len(t.sinks)) * l.Cost(t.shape))
		instructions += transforms + float64(6*rows*float64(t.program.Passes()))
	}
	return instructions
}
