package modes

import (
	"slices"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// Field holds the amplitudes of one unknown u, and of v = u_t.
type Field struct{ U, V []float64 }

// State lists the fields in the order of the problem's.
type State []Field

// NewState returns so many zeroed fields.
func (s *Space) NewState(fields int) State {
	// A kernel takes the same mode of u and of v, which must not share a cache set or the low bits of their addresses.
	const page, shift = 512, 9 * simd.Lanes
	size := s.Layout.Rows() * simd.Lanes
	distance := (size+page-1)/page*page + shift
	state := make(State, fields)
	for i := range state {
		both := simd.Rows((distance + size) / simd.Lanes)
		state[i] = Field{both[:size:size], both[distance:]}
	}
	return state
}

// Arrays lists u and v of each field in turn.
func (s State) Arrays() [][]float64 {
	arrays := make([][]float64, 0, 2*len(s))
	for _, f := range s {
		arrays = append(arrays, f.U, f.V)
	}
	return arrays
}

// A Variable is a name in expressions whose values come from the state.
type Variable struct {
	Name       string
	Field      int
	Rate       bool // of v, not of u
	Derivative int  // as in [grid.Source]
}

// Source says how to get the variable's values from a state.
func (v Variable) Source(s State) grid.Source {
	if v.Rate {
		return grid.Source{Array: s[v.Field].V, Derivative: v.Derivative}
	}
	return grid.Source{Array: s[v.Field].U, Derivative: v.Derivative}
}

// Variables lists those that the expressions use.
func Variables(fields []problem.FieldEquation, expressions ...*expr.Expr) []Variable {
	var all []Variable
	for i, f := range fields {
		all = append(all, Variable{f.Names.U, i, false, grid.Plain}, Variable{f.Names.Ut, i, true, grid.Plain})
		for axis, name := range f.Names.Gradient {
			all = append(all, Variable{name, i, false, axis})
		}
	}
	used := map[string]bool{}
	for _, e := range expressions {
		for _, name := range e.Variables() {
			used[name] = true
		}
	}
	return slices.DeleteFunc(all, func(v Variable) bool { return !used[v.Name] })
}

// Names lists the variables' names, as [expr.Compile] takes them.
func Names(variables []Variable) []string {
	names := make([]string, len(variables))
	for i, v := range variables {
		names[i] = v.Name
	}
	return names
}

// Uses reports whether any of the expressions uses a variable.
func Uses(expressions []*expr.Expr, name string) bool {
	return slices.ContainsFunc(expressions, func(e *expr.Expr) bool { return e.Uses(name) })
}

// UsesCoordinates reports whether any of the expressions uses x, y or z.
func UsesCoordinates(expressions ...*expr.Expr) bool {
	return slices.ContainsFunc(naming.Axes(grid.MaxAxes), func(name string) bool { return Uses(expressions, name) })
}

// OwnSlope returns ∂a/∂u if the field's a is affine in its own u, and uses no coordinate and no other variable of the state.
func OwnSlope(fields []problem.FieldEquation, field int) (slope *expr.Expr, affine bool) {
	f := fields[field]
	if used := Variables(fields, f.A); len(used) != 1 || used[0].Name != f.Names.U || UsesCoordinates(f.A) {
		return nil, false
	}
	_, slope, affine = f.A.Affine(f.Names.U)
	return slope, affine
}
