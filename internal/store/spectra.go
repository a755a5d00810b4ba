package store

import (
	"slices"
	"sync"

	"github.com/qwave/qwave/internal/store/zarr"
)

// A summary holds a field's spectrum over the shells of the indices. In an oblong
// box its spectrum over the shells of |k| follows. In any other the shells are the
// same, and that one is the first times the number of modes.

// spectraLen is the length of both in a summary, for one field at one time.
func (s Spec) spectraLen() int {
	if s.KShells.Oblong() {
		return s.Shells + s.KShells.Count
	}
	return s.Shells
}

// splitSpectra takes a field's spectra at some times apart. Counts holds the modes of each shell of |k|.
func (s Spec) splitSpectra(both, counts []float64) (byIndex, byK []float64) {
	for instant := range slices.Chunk(both, s.spectraLen()) {
		byIndex, byK = append(byIndex, instant[:s.Shells]...), append(byK, instant[s.Shells:]...)
		if !s.KShells.Oblong() {
			for shell, count := range counts {
				byK = append(byK, instant[shell]*count)
			}
		}
	}
	return byIndex, byK
}

// kSpectra describes the spectra over |k| at one time.
func (s Spec) kSpectra() (arrays []zarr.Array) {
	for _, name := range s.KShells.Spectra {
		if name != "" {
			a := Quantity{name, "mean over members of the sum of |u_hat|^2 over a shell of |k|"}.scalar(zarr.Float64)
			arrays = append(arrays, along(s.KShells.Dimension, s.KShells.Count, s.KShells.Count, a))
		}
	}
	return arrays
}

func (s Spec) shellCoordinates() (all []coordinate) {
	shells := s.KShells
	counts := sync.OnceValue(shells.ModeCounts)
	for _, c := range []coordinate{
		{zarr.Array{Name: shells.Dimension, DType: zarr.Float64}, func(i int) float64 { return float64(i) * shells.Width }},
		{zarr.Array{Name: shells.Sizes, DType: zarr.Int64, Description: "modes in the shell"}, func(i int) float64 { return counts()[i] }},
	} {
		if c.Name != "" {
			all = append(all, coordinate{along(shells.Dimension, shells.Count, shells.Count, c.Array), c.value})
		}
	}
	return all
}
