package problem

import (
	"cmp"
	"slices"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/naming"
)

// The variables of resolved expressions that a user's name could otherwise hide.
var (
	// Clock is the time.
	Clock = expr.Variable(ClockName)
	// KSquared is |k|², in the functions that act mode by mode.
	KSquared = expr.Variable(KSquaredName)
)

// The names of those variables, which no job can write.
const (
	ClockName    = "t′"
	KSquaredName = "k²"
)

// WaveComponents names the components of k in resolved expressions, by axis.
// Whatever uses one is even in it.
var WaveComponents = []string{"k₁", "k₂", "k₃"}

// FieldEquation is what the solver knows of one field: where it starts, and
//
//	u_tt = −Ω²u + κ·(A·Δu + ∇·Flux + G) − (Damping + Drag)·u_t + Noise·ξ.
//
// A term that the job leaves out is the number 0.
type FieldEquation struct {
	Key    string // "equation", or "fields.phi"
	Naming naming.Field
	Names  FieldNames

	OmegaSquared *expr.Expr // of the mode
	SpeedSquared *expr.Expr // nil where a dispersion relation gives Ω²

	A, G *expr.Expr   // of all fields' names, the coordinates and the Clock
	Flux []*expr.Expr // likewise, by axis

	Damping, Noise *expr.Expr // of the mode and the Clock
	Drag           *expr.Expr // a damping that depends on the coordinates

	U, Ut InitialField
}

// FieldNames are a field's variables in expressions.
type FieldNames struct {
	U, Ut    string
	Gradient []string // by axis
}

func (n FieldNames) all() []string { return append([]string{n.U, n.Ut}, n.Gradient...) }

// Terms lists the expressions of the field's force.
func (f FieldEquation) Terms() []*expr.Expr { return append([]*expr.Expr{f.A, f.G}, f.Flux...) }

// HasFlux reports whether any component of the flux is not 0.
func (f FieldEquation) HasFlux() bool {
	return slices.ContainsFunc(f.Flux, func(q *expr.Expr) bool { return !q.IsZero() })
}

// Quasilinear reports whether the force can be as stiff as the linear part.
func (f FieldEquation) Quasilinear() bool { return !f.A.IsZero() || f.HasFlux() }

// Unknowns lists the fields of a problem: those of its System, or else u.
func (p Problem) Unknowns() []Unknown {
	if len(p.System) > 0 {
		return p.System
	}
	return []Unknown{{Equation: p.Equation, Initial: p.Initial}}
}

// Naming spells the field's names.
func (u Unknown) Naming() naming.Field { return naming.Named(u.Name) }

// Key is the table of a job file that holds the field's equation.
func (u Unknown) Key() string {
	if u.Name == "" {
		return "equation"
	}
	return "fields." + u.Name
}

// Namings spells the names of each of the Fields.
func (r *Resolved) Namings() []naming.Field {
	var all []naming.Field
	for _, f := range r.Fields {
		all = append(all, f.Naming)
	}
	return all
}

// InitialFields lists the initial data of all fields: u, then u_t, of each in turn.
func (r *Resolved) InitialFields() []InitialField {
	var all []InitialField
	for _, f := range r.Fields {
		all = append(all, f.U, f.Ut)
	}
	return all
}

// Quasilinear reports whether any field has an a or a flux.
func (r *Resolved) Quasilinear() bool {
	return !r.Kappa.IsZero() && slices.ContainsFunc(r.Fields, FieldEquation.Quasilinear)
}

// Damped reports whether any field is damped mode by mode.
func (r *Resolved) Damped() bool {
	return slices.ContainsFunc(r.Fields, func(f FieldEquation) bool { return !f.Damping.IsZero() })
}

// Noisy reports whether any field has noise.
func (r *Resolved) Noisy() bool {
	return slices.ContainsFunc(r.Fields, func(f FieldEquation) bool { return !f.Noise.IsZero() })
}

// ForceUsesRate reports whether the force depends on the u_t of any field.
func (r *Resolved) ForceUsesRate() bool { return r.forceUsesRates(r.Fields...) }

// ForceUsesRateOf is ForceUsesRate for one field.
func (r *Resolved) ForceUsesRateOf(f FieldEquation) bool { return r.forceUsesRates(f) }

func (r *Resolved) forceUsesRates(fields ...FieldEquation) bool {
	var rates []string
	for _, f := range fields {
		if rates = append(rates, f.Names.Ut); !f.Drag.IsZero() {
			return true
		}
	}
	return !r.Kappa.IsZero() && r.forceUses(rates...)
}

// UsesClock reports whether any equation depends on the time.
func (r *Resolved) UsesClock() bool {
	return r.forceUses(ClockName) || slices.ContainsFunc(r.Fields, func(f FieldEquation) bool {
		return f.Damping.Uses(ClockName) || f.Drag.Uses(ClockName) || f.Noise.Uses(ClockName)
	})
}

func (r *Resolved) forceUses(names ...string) bool {
	return slices.ContainsFunc(r.Fields, func(f FieldEquation) bool {
		return slices.ContainsFunc(f.Terms(), func(e *expr.Expr) bool { return usesAny(e, names) })
	})
}

func usesAny(e *expr.Expr, names []string) bool {
	return slices.ContainsFunc(e.Variables(), func(name string) bool { return slices.Contains(names, name) })
}

// fieldVariables lists the variables of all fields.
func (r *Resolved) fieldVariables() []string {
	var names []string
	for _, f := range r.Fields {
		names = append(names, f.Names.all()...)
	}
	return names
}

// pointScope is that of the expressions that have a value at each point and time.
func (r *Resolved) pointScope() expr.Scope {
	return expr.Scope{Variables: append(r.perAxis("", r.fieldVariables()...), naming.Clock)}
}

// resolveNames sorts the fields by name, and checks that their names are free.
func (r *Resolved) resolveNames() error {
	if len(r.System) > maxFields {
		return keyErrorf("fields", "%d fields are beyond the limit of %d", len(r.System), maxFields)
	}
	r.System = slices.Clone(r.System)
	slices.SortStableFunc(r.System, func(a, b Unknown) int { return cmp.Compare(a.Name, b.Name) })
	if err := r.checkSystem(); err != nil {
		return err
	}
	for _, u := range r.Unknowns() {
		n := u.Naming()
		r.Fields = append(r.Fields, FieldEquation{
			Key: u.Key(), Naming: n, Names: FieldNames{U: n.Value(), Ut: n.Rate(), Gradient: n.Gradient(len(r.Space.Modes))},
		})
	}
	return nil
}
