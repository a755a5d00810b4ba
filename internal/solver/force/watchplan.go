package force

import (
	"slices"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// A watch follows a field's squared speed, c² + κa, through the evaluations of the force, so
// that no loss of hyperbolicity hides between two checks. It keeps the extremes of the speed
// itself or, which takes no arithmetic, those of u where the speed is a fixed line in u.
type watch struct {
	number int // among those of the plan
	field  int
	speed  *expr.Expr
	line   *line // nil if the speed itself is kept
	keeper keeper
	source int // u among the trip's, for a line
	factor int // that holds the speed, if this depends on the time alone
}

// A line is offset + slope·u, by the numbers of two factors.
type line struct{ offset, slope int }

// A keeper is the kernel that updates some extremes, and the end of the name of the leaves that do so too.
type keeper struct {
	op    simd.Op
	shape string
}

var keepLeast, keepRange = keeper{simd.KeepLeast, "KeepingLeast"}, keeper{simd.KeepRange, "KeepingRange"}

// addWatch follows addField. A speed needs none if it can only rise above c, or if it
// never changes, since then the first check has seen it.
func (p *planner) addWatch(field int) {
	r, f := p.problem, p.problem.Fields[field]
	change := expr.Mul(r.Kappa, f.A)
	variables, timed := modes.Variables(r.Fields, change), change.Uses(problem.ClockName)
	if f.SpeedSquared == nil || r.Kappa.IsZero() || len(variables) == 0 && !timed {
		return
	}
	if c2, constant := f.SpeedSquared.Value(); constant && c2 > 0 && change.NeverNegative() {
		return
	}
	w := watch{number: len(p.watches), field: field, speed: expr.Add(f.SpeedSquared, change), keeper: keepLeast}
	_, affine := modes.OwnSlope(r.Fields, field)
	trip, shape := &p.pointwise, p.pointwise.shape
	switch {
	case len(variables) == 0 && !modes.UsesCoordinates(change):
		w.factor = p.newFactor(w.speed)
		p.watches, p.timeWatches = append(p.watches, w), append(p.timeWatches, w)
		return
	case len(variables) > 0 && r.Method.Inner != nil:
		trip = &p.unfiltered
	case affine && r.Space.Scheme != problem.Padded:
		trip, shape = &p.product, p.product.shape
	}
	if hasIdleLanes(p.layout, shape) && !positiveAtZero(w.speed, variables) {
		w.speed = expr.Apply("if", expr.Apply("<", expr.Number(0.5), p.onPoints(trip)), w.speed, expr.Number(1))
	} else if offset, slope, ok := w.speed.Affine(f.Names.U); ok && affine && !w.speed.Uses(problem.ClockName) {
		w.line = &line{p.newFactor(offset), p.newFactor(slope)}
		if value, constant := slope.Value(); !constant || value < 0 {
			w.keeper = keepRange
		}
	}
	p.watches, trip.watches = append(p.watches, w), append(trip.watches, w)
}

// hasIdleLanes reports whether some rows of a round trip may have lanes that hold zeros, and no point.
func hasIdleLanes(l grid.Layout, shape []int) bool {
	return l.Spread && shape[max(0, len(shape)-2)]%simd.Lanes != 0
}

func positiveAtZero(speed *expr.Expr, variables []modes.Variable) bool {
	zeros := map[string]*expr.Expr{}
	for _, v := range variables {
		zeros[v.Name] = expr.Number(0)
	}
	value, constant := speed.Substitute(zeros).Value()
	return constant && float32(value) > 0
}

// onPoints gives a trip the values of the field 1, which are 0 in its idle lanes.
func (p *planner) onPoints(trip *roundTrip) *expr.Expr {
	const name = "on points"
	if p.unit == nil {
		unit := p.newArray()
		p.unit = &unit
	}
	if !slices.ContainsFunc(trip.sources, func(s source) bool { return s.Name == name }) {
		trip.sources = append(trip.sources, source{Variable: modes.Variable{Name: name, Derivative: grid.Plain}, array: *p.unit, interpolant: true, once: true})
	}
	return expr.Variable(name)
}

// watchedSpeeds lists those of a trip's watches, and those among them that its program must work out.
func (t *roundTrip) watchedSpeeds() (all, computed []*expr.Expr) {
	for _, w := range t.watches {
		if all = append(all, w.speed); w.line == nil {
			computed = append(computed, w.speed)
		}
	}
	return all, computed
}

// findWatchedSources follows the last change to a trip's sources.
func (t *roundTrip) findWatchedSources() {
	for i, w := range t.watches {
		t.watches[i].source = slices.IndexFunc(t.sources, func(s source) bool { return s.isField() && s.Field == w.field })
	}
}
