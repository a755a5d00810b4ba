package problem

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qwave/qwave/internal/model/naming"
)

// KShells sorts the modes by |k| into shells of equal width. Shell i holds those
// whose |k|/Width rounds to i.
type KShells struct {
	Count int     // 0 where the problem keeps no spectrum over them
	Width float64 // 2π over the longest side

	// These are the store's names. A job's own names come first: the dimension then
	// takes another, and a variable is empty here and left out.
	Dimension, Sizes string
	Spectra          []string // by field

	highest []int
	ratios  []float64 // the least wave number of each axis, over Width
}

// fewShells are kept for any problem. More must not outnumber the modes, as in a very oblong box.
const fewShells = 1 << 14

func (r *Resolved) resolveKShells(taken folders) {
	if !r.Output.Statistics {
		return
	}
	s := NewKShells(r.Space.Modes, r.Space.Length)
	if s.Count == 0 {
		r.outputNotes = append(r.outputNotes, fmt.Sprintf("the box is so oblong that most shells of %s would be empty, so it is left out", naming.U.KSpectrum()))
		return
	}
	free := func(name string) string {
		if owner, clashes := taken[strings.ToLower(name)]; clashes {
			r.outputNotes = append(r.outputNotes, fmt.Sprintf("%s takes the name of the store's own %s, which is left out", owner, name))
			return ""
		}
		return name
	}
	for _, f := range r.Fields {
		s.Spectra = append(s.Spectra, free(f.Naming.KSpectrum()))
	}
	s.Dimension, s.Sizes = naming.WaveNumber, free(naming.KModes)
	for taken[s.Dimension] != "" {
		s.Dimension += "_"
	}
	if slices.Max(s.Spectra) != "" {
		r.KShells = s
	}
}

// NewKShells returns the shells of a box, without names. Their Count is 0 if they are too many.
func NewKShells(modes []int, length []float64) KShells {
	longest, all := slices.Max(length), 1.0
	s := KShells{Width: 2 * math.Pi / longest, highest: modes}
	for axis, side := range length {
		s.ratios, all = append(s.ratios, longest/side), all*float64(2*modes[axis]+1)
	}
	if count := math.Round(s.size(modes)) + 1; count <= max(fewShells, all) {
		s.Count = int(count)
	}
	return s
}

func (s KShells) size(j []int) float64 {
	sum := 0.0
	for axis, ratio := range s.ratios {
		k := float64(j[axis]) * ratio
		sum += float64(k * k)
	}
	return math.Sqrt(sum)
}

// Of returns the shell of a mode.
func (s KShells) Of(j []int) int { return int(math.Round(s.size(j))) }

// Oblong reports whether the shells differ from those of the modes' indices.
func (s KShells) Oblong() bool { return s.Count > 0 && slices.Max(s.ratios) != 1 }

// ModeCounts returns the number of modes in each shell, of either sign.
func (s KShells) ModeCounts() []float64 {
	if s.Count == 0 {
		return nil
	}
	counts, j := make([]float64, s.Count), make([]int, len(s.highest))
	var visit func(axis int, signs float64)
	visit = func(axis int, signs float64) {
		if axis == len(j) {
			counts[s.Of(j)] += signs
			return
		}
		for j[axis] = 0; j[axis] <= s.highest[axis]; j[axis]++ {
			visit(axis+1, signs*float64(min(j[axis]+1, 2)))
		}
	}
	visit(0, 1)
	return counts
}
