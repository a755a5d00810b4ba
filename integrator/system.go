package integrator

import (
	"maps"
	"slices"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/problem"
)

// Field is one unknown of a system. For a field named phi, expressions call it and
// its derivatives phi, phi_t, phi_x, phi_y and phi_z.
type Field struct {
	// Equation is the field's own. It has no Kappa, since all fields share that of [Problem.Equation].
	Equation Equation
	// U and Ut are the field and its derivative in time at the start.
	U, Ut Initial
}

func (e Equation) stated(axes int) problem.Equation {
	stated := problem.Equation{
		A: e.A, G: e.G, Kappa: e.Kappa, Mass: e.Mass, MassExpression: e.MassExpression,
		Speed: e.Speed, Dispersion: e.Dispersion, Damping: e.Damping, Noise: e.Noise,
	}
	for axis, q := range e.Flux {
		if q != "" { // one beyond the axes is kept, to be refused
			stated.Flux = slices.Clone(e.Flux[:min(len(e.Flux), max(axes, axis+1))])
		}
	}
	return stated
}

func (f Field) initial(names naming.Field, rest *problem.Resolved) (stated problem.Initial, err error) {
	if stated.U, err = f.U.field("initial."+names.Value(), rest); err == nil {
		stated.Ut, err = f.Ut.field("initial."+names.Rate(), rest)
	}
	return stated, err
}

// system lists the named fields, without their initial data.
func (p Problem) system() (unknowns []problem.Unknown) {
	for _, name := range slices.Sorted(maps.Keys(p.Fields)) {
		unknowns = append(unknowns, problem.Unknown{Name: name, Equation: p.Fields[name].Equation.stated(len(p.Space.Modes))})
	}
	return unknowns
}
