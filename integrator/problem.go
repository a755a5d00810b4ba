package integrator

import (
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/problem"
)

// Problem is an equation, its discretisation and the ensemble to solve it for.
// Later versions may add fields to it and to its parts, so name them in literals.
type Problem struct {
	Equation Equation
	Space    Space
	Method   Method
	Time     Time

	// U and Ut are u and u_t at the start.
	U, Ut Initial
	// Fields are the unknowns of a system, by name, up to 16. With them, Equation
	// holds only Kappa, and U and Ut stay zero.
	Fields map[string]Field

	// Members is the size of the ensemble. 0 means as many as the Grid, [Values],
	// Parameters or Ranges give, or else one.
	Members int
	// Seed keys the noise, and rand() and randn() in initial data.
	Seed int64
	// Parameters are names that expressions may use. Each has one value for all
	// members, or one value per member, or the values of an axis of the Grid.
	Parameters map[string][]float64
	// Ranges are parameters with evenly spaced values. They take no memory.
	Ranges map[string]Range
	// Derived are parameters that are expressions of the others.
	Derived map[string]string
	// Grid names Parameters and Ranges, and gives a member to every combination
	// of their values. The last varies fastest.
	Grid []string
	// Repeats is the number of members of each combination, which varies faster still. 0 means 1.
	Repeats int

	Output Output
}

// Equation is
//
//	u_tt = Speed²·Δu − Mass²·u + Kappa·(A·Δu + ∇·Flux + G) − Damping·u_t + Noise·ξ,
//
// where ξ is white in space and time. Every expression may use the parameters.
type Equation struct {
	A     string  // an expression of u, ut, ux, uy, uz, x, y, z and t; empty means 0
	G     string  // likewise
	Kappa string  // an expression; empty means 1
	Mass  float64 // 0 means 0, although a job file defaults to 1

	// Flux has an expression like G for each axis.
	Flux [3]string
	// Speed is an expression; empty means 1.
	Speed string
	// MassExpression takes the place of Mass, where that differs by member.
	MassExpression string
	// Dispersion is Ω², as an expression of k, kx, ky and kz. It turns the first two
	// terms into −Ω²u, and excludes Speed, the mass and A.
	Dispersion string
	// Damping is an expression of t, and of either k or the coordinates; empty means 0.
	Damping string
	// Noise is an expression of t and k; empty means 0.
	Noise string
}

// Space is the periodic box and its discretisation.
type Space struct {
	// Modes has one K per axis: the state is the Fourier modes −K … K.
	Modes []int
	// Length has one side per axis, or one for all. Empty means 2π.
	Length []float64
	// Origin is the first point of the box, per axis or one for all. Empty means 0.
	Origin []float64
	// Scheme is how the nonlinearity is evaluated. Empty means Galerkin.
	Scheme Scheme
	// Points is the grid of the Padded scheme, per axis or one for all. Empty
	// means a fast length on which a polynomial nonlinearity does not alias.
	Points []int
}

// Scheme is a way to evaluate the nonlinearity.
type Scheme string

const (
	// Galerkin interpolates a and g on 2K+1 points per axis, and multiplies a by
	// Δu without aliasing.
	Galerkin Scheme = "galerkin"
	// Padded evaluates the whole nonlinearity on one grid, and truncates.
	Padded Scheme = "padded"
)

// Method is a time integrator. The zero Method is ti1 at order 2, or is left to [Time.Tolerance].
type Method struct {
	// Name is ti1, ti2, ti3, impulse, hairer-lubich, grimm-hochbruck, nti, strang,
	// saba2, bm4, bm6, aba1064, custom or splitting.
	Name string
	// Order is 2, or 4 for a composition of five symmetric steps. 0 means 2.
	// bm4, bm6 and aba1064 have orders of their own.
	Order int
	// C scales the filters of nti. 0 means 2.
	C float64
	// C1 is the stage of a custom method, between 0 and 1.
	C1 float64
	// B and BBar are the coefficients of a custom method, as expressions of xi = hΩ.
	B, BBar string
	// Splitting states the method of that name.
	Splitting *Splitting
}

// Splitting is a step made of a rotation, a kick, a rotation and so on. A rotation
// is the exact linear flow, and a kick adds the force to u_t.
type Splitting struct {
	// Rotations and Kicks are fractions of the step, and each list sums to 1. There
	// is one kick fewer; a rotation may be 0.
	Rotations, Kicks []float64
	// Filter multiplies the force, and is an expression of xi = hΩ. Empty means 1.
	Filter string
}

// Time is the span to cover. States are saved at Start, Start + Every, … and End,
// unless [Output] says otherwise.
type Time struct {
	// Step is positive. An interval between saved times that it does not divide
	// takes the fewest equal steps that are shorter.
	Step float64
	// Tolerance takes the place of Step. [New] then makes trials on a few members, to find the
	// cheapest step whose error is below it, and the cheapest method unless Method names one.
	Tolerance float64
	// Start is the time of the initial data.
	Start float64
	// End lies before Start to run backwards.
	End float64
	// Every is positive, or 0 to save the start and the end only.
	Every float64
	// Precision is that of the steps. Empty means Float64.
	Precision Precision
}

// Precision is a format of floating-point numbers.
type Precision string

const (
	// Float64 keeps about 16 digits.
	Float64 Precision = "float64"
	// Float32 keeps about 7, and steps twice as many members at a time. Initial data
	// are worked out, and states are reported, in float64 all the same.
	Float32 Precision = "float32"
)

// resolve checks the problem and fills in its defaults. The result shares no
// memory with p, except for the slices given to Values.
func (p Problem) resolve() (*problem.Resolved, error) {
	stated := problem.Problem{
		Equation: p.Equation.stated(len(p.Space.Modes)),
		System:   p.system(),
		Space: problem.Space{
			Modes:  slices.Clone(p.Space.Modes),
			Length: slices.Clone(p.Space.Length),
			Origin: slices.Clone(p.Space.Origin),
			Scheme: problem.Scheme(p.Space.Scheme),
			Points: slices.Clone(p.Space.Points),
		},
		Time:       p.Method.over(p.Time),
		Ensemble:   problem.Ensemble{Members: p.memberCount(), Seed: p.Seed, Grid: slices.Clone(p.Grid), Repeats: p.Repeats},
		Parameters: p.parameters(),
	}
	stated.Output = p.Output.stated(p.Time.Every, stated.Unknowns())
	// Initial data come second, since a Function is sampled on a grid that depends on the rest.
	rest, err := problem.Resolve(stated)
	if err != nil {
		return nil, err
	}
	if stated.Initial, err = (Field{U: p.U, Ut: p.Ut}).initial(naming.U, rest); err != nil {
		return nil, err
	}
	for i, u := range stated.System {
		if stated.System[i].Initial, err = p.Fields[u.Name].initial(u.Naming(), rest); err != nil {
			return nil, err
		}
	}
	return problem.Resolve(stated)
}

// memberCount is 0 where a grid or a range settles it.
func (p Problem) memberCount() int {
	if p.Members != 0 || len(p.Grid) > 0 || p.Repeats > 1 {
		return p.Members
	}
	count := max(1, p.U.memberCount(), p.Ut.memberCount())
	for _, f := range p.Fields {
		count = max(count, f.U.memberCount(), f.Ut.memberCount())
	}
	for _, values := range p.Parameters {
		count = max(count, len(values))
	}
	if count == 1 && len(p.Ranges) > 0 {
		return 0
	}
	return count
}

func (m Method) over(span Time) problem.Time {
	t := problem.Time{Method: m.Name, Order: m.Order, Step: span.Step, Tolerance: span.Tolerance, Start: span.Start, End: span.End, B: m.B, BBar: m.BBar,
		Precision: problem.Precision(span.Precision)}
	if s := m.Splitting; s != nil {
		t.Rotations, t.Kicks, t.Filter = slices.Clone(s.Rotations), slices.Clone(s.Kicks), s.Filter
	}
	if m.C != 0 {
		t.C = &m.C
	}
	if m.C1 != 0 || strings.EqualFold(m.Name, "custom") {
		t.C1 = &m.C1
	}
	return t
}
