package observer

import (
	"iter"
	"math"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// Shells is the number of shells of the modes' indices.
func Shells(r *problem.Resolved) int {
	var corner grid.Mode
	copy(corner[:], r.Space.Modes)
	return shell(corner) + 1
}

// SpectraLen is the length of a member's [FieldSnapshot.Spectrum].
func SpectraLen(r *problem.Resolved) int {
	if r.KShells.Oblong() {
		return Shells(r) + r.KShells.Count
	}
	return Shells(r)
}

func shell(j grid.Mode) int {
	return int(math.Round(math.Sqrt(float64(j[0]*j[0] + j[1]*j[1] + j[2]*j[2]))))
}

// spectrum sorts |û|² into the shells, if out is wanted.
func (o *Observer) spectrum(out, u []float64) {
	if out != nil {
		clear(out)
		o.toShells.AddSquares(out, u)
	}
}

// shellRoutes rests on this: an amplitude's square, over its multiplicity, is its share of Σ|û|².
func shellRoutes(l grid.Layout, r *problem.Resolved) iter.Seq[modes.Route] {
	sizes, oblong := make([]float64, Shells(r)), r.KShells.Oblong()
	for index := range l.Amplitudes() {
		sizes[shell(grid.OfAmplitude(index))]++
	}
	return func(yield func(modes.Route) bool) {
		for index := range l.Amplitudes() {
			j, from := grid.OfAmplitude(index), l.Offset(index)
			s := shell(j)
			if !yield(modes.Route{To: s * l.Width(), From: from, Weight: 1 / (j.Multiplicity() * sizes[s])}) ||
				oblong && !yield(modes.Route{To: (len(sizes) + r.KShells.Of(j[:])) * l.Width(), From: from, Weight: 1 / j.Multiplicity()}) {
				return
			}
		}
	}
}
