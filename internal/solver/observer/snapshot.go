package observer

import (
	"math"

	"github.com/qwave/qwave/internal/solver/members"
)

// Snapshot is what a group shows at a saved time. Entry i of lane l is at
// i·width + l. A failed member's values are NaN.
type Snapshot struct {
	Status                                      []members.Status
	FailedAt, Norm, Hyperbolicity, TailFraction []float64
	// Integrals, Probes and Parameters follow the problem's Integrals, Probes and Varying, then go by lane.
	Integrals, Probes, Parameters [][]float64
	Fields                        []FieldSnapshot
}

// FieldSnapshot is what one field shows. But for MaxAbs, a slice is nil unless the problem asks for it.
type FieldSnapshot struct {
	MaxAbs []float64
	// U and Ut are on the output's points, in C order. U also serves the statistics.
	U, Ut []float64
	// UHat and UtHat hold real and imaginary parts in turn, for the modes of [grid.Coefficients].
	UHat, UtHat []float64
	// Spectrum is the mean of |û|² over each shell of the indices and then, in an
	// oblong box, its sum over each shell of |k|.
	Spectrum []float64
}

// eachMeasure visits every slice that is measured from a solution.
func (s *Snapshot) eachMeasure(visit func(*[]float64)) {
	visitAll := func(columns ...*[]float64) {
		for _, column := range columns {
			visit(column)
		}
	}
	visitAll(&s.Norm, &s.Hyperbolicity, &s.TailFraction)
	for _, list := range [...][][]float64{s.Integrals, s.Probes} {
		for i := range list {
			visit(&list[i])
		}
	}
	for i := range s.Fields {
		f := &s.Fields[i]
		visitAll(&f.MaxAbs, &f.U, &f.Ut, &f.UHat, &f.UtHat, &f.Spectrum)
	}
}

func (s *Snapshot) blank(lane int) {
	s.eachMeasure(func(values *[]float64) {
		for i := lane; i < len(*values); i += len(s.Status) {
			(*values)[i] = math.NaN()
		}
	})
}
