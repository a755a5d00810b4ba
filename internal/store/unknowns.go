package store

import (
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/store/stats"
	"github.com/qwave/qwave/internal/store/zarr"
)

// Each field of a system has the variables that u has alone. A summary holds
// the fields' points side by side, and likewise their spectra.

func (s Spec) unknowns() []naming.Field {
	if len(s.Unknowns) == 0 {
		return []naming.Field{naming.U}
	}
	return s.Unknowns
}

// describeOutput says what one of Fields holds.
func (s Spec) describeOutput(name string) string {
	if of, coefficients := naming.CutHat(name); coefficients {
		return "Fourier coefficients of " + of
	}
	if slices.ContainsFunc(s.unknowns(), func(f naming.Field) bool { return f.Rate() == name }) {
		return "time derivative of the solution"
	}
	return "solution"
}

func largestSize(f naming.Field) Quantity { return Quantity{f.MaxAbs(), "largest |" + f.Value() + "|"} }

func (s Spec) diagnostics() []Quantity {
	all := []Quantity{{naming.Norm, "H2 x H1 norm of (u, ut)"}}
	for _, f := range s.unknowns() {
		all = append(all, largestSize(f))
	}
	return append(all, Quantity{naming.Hyperbolicity, "least speed^2 + kappa*a"},
		Quantity{naming.TailFraction, "share of the norm in the modes beyond 2K/3"})
}

// isDiagnostic tells those from the integrals and probes, whose names are the job's own.
func isDiagnostic(a zarr.Array) bool {
	field := naming.Named(strings.TrimSuffix(strings.TrimPrefix(a.Description, "largest |"), "|"))
	return largestSize(field) == Quantity{a.Name, a.Description} ||
		slices.ContainsFunc(Spec{}.diagnostics(), func(q Quantity) bool { return q.Name == a.Name })
}

// momentCount is the number of a field's statistics on the grid.
const momentCount = 4

// moments are in the order of [stats.Result].
func moments(f naming.Field) [momentCount]Quantity {
	u := f.Value()
	return [...]Quantity{
		{f.Mean(), "ensemble mean of " + u}, {f.Variance(), "ensemble variance of " + u},
		{f.Min(), "ensemble minimum of " + u}, {f.Max(), "ensemble maximum of " + u},
	}
}

// A statistic is the values of a variable at the times of a segment.
type statistic struct {
	name   string
	values []float64
}

// statistics takes a result apart. Counts holds the modes of each shell of |k|.
func (s Spec) statistics(r stats.Result, counts []float64) (all []statistic) {
	for i, f := range s.unknowns() {
		own := func(sideBySide []float64, size int) []float64 {
			if len(s.unknowns()) == 1 {
				return sideBySide
			}
			values := make([]float64, 0, len(sideBySide)/len(s.unknowns()))
			for instant := range slices.Chunk(sideBySide, size*len(s.unknowns())) {
				values = append(values, instant[i*size:][:size]...)
			}
			return values
		}
		byIndex, byK := s.splitSpectra(own(r.Spectrum, s.spectraLen()), counts)
		all = append(all, statistic{f.Spectrum(), byIndex})
		if i < len(s.KShells.Spectra) && s.KShells.Spectra[i] != "" {
			all = append(all, statistic{s.KShells.Spectra[i], byK})
		}
		for m, values := range [momentCount][]float64{r.Mean, r.Variance, r.Min, r.Max} {
			all = append(all, statistic{moments(f)[m].Name, own(values, s.gridPoints())})
		}
	}
	return all
}
