package force

import (
	"fmt"
	"slices"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/modes"
)

// A profilePlan lists what a round trip reads at its points, but that neither the state
// nor the time changes. That is worked out once, or once for each group of members.
type profilePlan struct {
	names        []string      // of the formulas, then of the interpolants
	formulas     *expr.Program // of the coordinates
	axes         []int         // that those use
	interpolants []array       // which an earlier trip fills once
}

// planProfiles moves a trip's profiles out of its values and its sources.
func (p *planner) planProfiles(trip *roundTrip, values []*expr.Expr) []*expr.Expr {
	plan, coordinates := &trip.profiles, naming.Axes(len(trip.shape))
	changing := []string{problem.ClockName}
	for _, s := range trip.sources {
		changing = append(changing, s.Name)
	}
	name := func(i int) string { return fmt.Sprint("profile ", i) }
	values, parts := expr.Hoist(values, coordinates, changing, name)
	for i := range parts {
		plan.names = append(plan.names, name(i))
	}
	for axis, coordinate := range coordinates {
		if modes.Uses(parts, coordinate) {
			plan.axes = append(plan.axes, axis)
		}
	}
	if len(parts) > 0 {
		plan.formulas = expr.Compile(coordinates, parts...)
	}
	if trip.once {
		parts = slices.Concat(parts, values)
	}
	for _, part := range parts {
		p.profilesVary = p.profilesVary || slices.ContainsFunc(part.Variables(), func(name string) bool {
			return !slices.Contains(coordinates, name) && !slices.Contains(plan.names, name)
		})
	}
	trip.sources = slices.DeleteFunc(trip.sources, func(s source) bool {
		if s.once {
			plan.names, plan.interpolants = append(plan.names, s.Name), append(plan.interpolants, s.array)
		}
		return s.once
	})
	return values
}

// profiles holds those of one trip.
type profiles struct {
	values      []modes.Profile
	coordinates [][]float64 // by axis; kept only while they may be needed again
	evaluator   *modes.Evaluator
}

func (f *Force) newProfiles(trip *roundTrip) (p profiles) {
	for range trip.profiles.names {
		p.values = append(p.values, f.processor.NewProfile(f.processor.Grid(trip.shape)))
	}
	if trip.profiles.formulas != nil {
		p.evaluator = f.processor.NewEvaluator(trip.profiles.formulas)
	}
	return p
}

func (f *Force) fillProfiles(trip *roundTrip, own *profiles) {
	p, plan := f.processor, trip.profiles
	if len(plan.names) == 0 {
		return
	}
	points, formulas := p.Grid(trip.shape), len(plan.names)-len(plan.interpolants)
	for i, interpolant := range plan.interpolants {
		p.Sample(own.values[formulas+i], points, f.arrays[interpolant])
	}
	if formulas == 0 {
		return
	}
	if own.coordinates == nil {
		own.coordinates = make([][]float64, len(trip.shape))
		for _, axis := range plan.axes {
			p.Machine.In(simd.Float64, func() { own.coordinates[axis] = p.Coordinate(points, axis) })
		}
	}
	outputs := make([][]float64, formulas)
	for i := range outputs {
		outputs[i] = own.values[i]
	}
	own.evaluator.Bind()
	if own.evaluator.Tabulate(own.values[0].Rows(), outputs, own.coordinates); !f.plan.profilesVary {
		own.coordinates = nil
	}
}
