// Package problem states what is to be solved, as plain data, and checks it.
// Job files and the public integrator both arrive here, so they share one set
// of defaults, limits and messages.
package problem

import "github.com/qwave/qwave/internal/model/expr"

// Problem mirrors the tables of a job file. Expressions are source text.
type Problem struct {
	Equation   Equation
	System     []Unknown // if the fields have names; Equation then holds only Kappa, and Initial nothing
	Space      Space
	Time       Time
	Initial    Initial
	Source     Source // of the initial data, if an earlier run gives them
	Ensemble   Ensemble
	Parameters []Parameter
	Output     Output
}

// Equation is u_tt = Speed²·Δu − Mass²·u + Kappa·(A·Δu + ∇·Flux + G) − Damping·u_t + Noise·ξ.
type Equation struct {
	A, G, Damping, Noise string   // empty means 0
	Flux                 []string // by axis, or none
	Kappa, Speed         string   // empty means 1
	Mass                 float64
	MassExpression       string // in place of Mass, where that names parameters
	Dispersion           string // Ω², in place of the speed and the mass
}

// Unknown is one field of a system. Its Equation has no Kappa.
type Unknown struct {
	Name     string
	Equation Equation
	Initial  Initial
}

// Scheme names a discretisation in space.
type Scheme string

// The schemes.
const (
	Galerkin Scheme = "galerkin"
	Padded   Scheme = "padded"
)

// Space has one entry per axis in each slice. Length, Origin and Points may
// instead hold one entry for all axes, or none for the default.
type Space struct {
	Modes  []int
	Length []float64
	Origin []float64
	Scheme Scheme
	Points []int
}

// Time is the method and the span that it covers.
type Time struct {
	Method     string
	Order      int
	Step       float64
	Start, End float64
	C          *float64 // nti only
	C1         *float64 // custom only, like B and BBar
	B, BBar    string
	// Rotations, Kicks and Filter are for the method splitting only.
	Rotations, Kicks []float64
	Filter           string
	Tolerance        float64   // in place of Step
	EarlierEnds      []float64 // see [Resolved.After]
	Precision        Precision // of the steps; empty means Float64
}

// Initial is the state at the start.
type Initial struct{ U, Ut Field }

// Field is initial data in at most one of five forms. The zero Field is zero.
type Field struct {
	Value      string // of the coordinates
	Re, Im     string // coefficients
	Abs, Phase string // coefficients
	Samples    Sampler
	Spectra    Spectra
}

// Sampler gives each member's values on a uniform periodic grid.
type Sampler interface {
	// Shape is the number of points along each axis.
	Shape() []int
	// Read fills dst with a member's values in C order. It is called concurrently.
	Read(member int, dst []float64) error
}

// Ensemble sets the number of members and keys their random draws.
type Ensemble struct {
	Members int
	Seed    int64
	Grid    []string // parameters whose values are combined; the last varies fastest
	Repeats int      // of each combination; 0 means 1
}

// Law says how a parameter depends on the member.
type Law string

// The laws, with the meaning of Parameter.Values under each.
const (
	Fixed     Law = "fixed"     // the value
	Listed    Law = "list"      // one value per member
	Linspace  Law = "linspace"  // first, last, and perhaps the count
	Geomspace Law = "geomspace" // the same
	Uniform   Law = "uniform"   // low, high
	Normal    Law = "normal"    // mean, standard deviation
	Derived   Law = "derived"   // none: see Parameter.Source
)

// Parameter is a named number that expressions may use.
type Parameter struct {
	Name   string
	Law    Law
	Values []float64
	Source string // the expression of a derived parameter

	// Resolve sets these. Member m has value m/stride mod count of an ordered parameter.
	stride, count int
	formula       *expr.Expr
}

// Output says what is observed, and when.
type Output struct {
	Start      *float64  // the first saved time; nil means Time.Start
	Every      float64   // 0 saves the start and the end only
	Times      []float64 // in place of Start and Every; the end is saved too
	Fields     []string  // of each field's u, ut, u_hat and ut_hat
	Points     []int     // grid of u and ut, like Space.Points
	Float32    bool
	Statistics bool
	Integrals  []Integral
	Probes     []Probe
	KeepState  *bool // for an extension; nil leaves it to the size
}

// Integral is a density to integrate over the box.
type Integral struct{ Name, Density string }
