// Package naming spells the built-in names: the variables of expressions, and
// the variables and dimensions of a store.
package naming

import (
	"slices"
	"strings"
)

// The dimensions of a store, beside the axes of space and of the modes.
const (
	Member = "member"
	Time   = "time"
	Shell  = "j" // also the index of a mode in one dimension
)

// The variables of a store that cover all fields together.
const (
	Norm          = "norm"
	Hyperbolicity = "hyperbolicity"
	TailFraction  = "tail_fraction"
	Status        = "status"
	FailedAt      = "t_failed"
	Alive         = "alive"
	KModes        = "k_modes" // a job may take this name, like that of a k_spectrum
)

// Variables of expressions that belong to no field.
const (
	WaveNumber = "k"
	Clock      = "t"
	Xi         = "xi" // the argument of a filter
	Kappa      = "kappa"
	Repeat     = "repeat" // also in the store; only in a job with repeats
)

// Axes names the first so many axes of space.
func Axes(count int) []string { return []string{"x", "y", "z"}[:count] }

// ModeAxis names the index of a mode along an axis, in more than one dimension.
func ModeAxis(axis int) string { return Shell + Axes(3)[axis] }

// A Field spells the names that derive from one unknown of the equation.
type Field struct{ name string }

// U is the unknown of a job that does not name its fields. Its names are
// shorter than those of a named field: ut for phi_t, spectrum for phi_spectrum.
var U Field

// Named returns the field that a job calls name.
func Named(name string) Field { return Field{name} }

// Value names the field itself.
func (f Field) Value() string {
	if f == U {
		return "u"
	}
	return f.name
}

// Rate names the derivative in time.
func (f Field) Rate() string { return f.derivative("t") }

// Gradient names the derivatives along the first so many axes.
func (f Field) Gradient(axes int) []string {
	gradient := Axes(axes)
	for i, axis := range gradient {
		gradient[i] = f.derivative(axis)
	}
	return gradient
}

func (f Field) derivative(along string) string {
	if f == U {
		return f.Value() + along
	}
	return f.name + "_" + along
}

// Outputs names what output.fields can keep of the field, in the store's order.
func (f Field) Outputs() []string {
	return []string{f.Value(), f.Rate(), Hat(f.Value()), Hat(f.Rate())}
}

// MaxAbs names the largest size of the field on the grid.
func (f Field) MaxAbs() string { return "max_abs_" + f.Value() }

// These name the statistics of the field on the grid.
func (f Field) Mean() string     { return f.Value() + "_mean" }
func (f Field) Variance() string { return f.Value() + "_var" }
func (f Field) Min() string      { return f.Value() + "_min" }
func (f Field) Max() string      { return f.Value() + "_max" }

// Moments lists the statistics on the grid.
func (f Field) Moments() []string { return []string{f.Mean(), f.Variance(), f.Min(), f.Max()} }

// Spectrum names the mean spectrum of the field.
func (f Field) Spectrum() string {
	if f == U {
		return "spectrum"
	}
	return f.name + "_spectrum"
}

// KSpectrum names its mean spectrum over |k|.
func (f Field) KSpectrum() string {
	if f == U {
		return "k_spectrum"
	}
	return f.name + "_k_spectrum"
}

const hatSuffix = "_hat"

// Hat names the Fourier coefficients of a field or its rate.
func Hat(name string) string { return name + hatSuffix }

// CutHat reverses Hat for one of [Field.Outputs], and reports whether it names coefficients.
func CutHat(output string) (name string, coefficients bool) {
	return strings.CutSuffix(output, hatSuffix)
}

// InStore lists the names that a store of these fields keeps for itself.
func InStore(fields ...Field) []string {
	all := slices.Concat(indices(), []string{Time, Norm, Hyperbolicity, TailFraction, Status, FailedAt, Alive})
	for _, f := range fields {
		all = slices.Concat(all, f.Outputs(), f.Moments(), []string{f.MaxAbs(), f.Spectrum()})
	}
	return all
}

// InExpressions lists the variables that have a meaning in some expression that
// also sees parameters.
func InExpressions(fields ...Field) []string {
	all := append(indices(), WaveNumber)
	for _, f := range fields {
		all = slices.Concat(all, []string{f.Value(), f.Rate()}, f.Gradient(3))
	}
	return all
}

// indices are both dimensions of a store and variables of expressions.
func indices() []string {
	return append(Axes(3), Member, Shell, ModeAxis(0), ModeAxis(1), ModeAxis(2))
}
