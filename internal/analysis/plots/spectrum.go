package plots

import (
	"slices"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/problem"
)

// spectrumPanels prefer the stored spectrum to that of the member.
func (s *source) spectrumPanels(member *movie) []*panel {
	shells := problem.NewKShells(s.job.Space.Modes, s.job.Space.Length)
	p := &panel{x: axis{label: "|k|", log: true}, y: axis{label: "Σ|û|² in the shell", log: true}, note: "Every mode but k = 0 is zero."}
	var times []int
	var spectrumAt func(time int) []float64
	width, counts := shells.Width, shells.ModeCounts()
	switch alive := s.aliveTimes(); {
	case len(alive) > 0:
		for _, i := range spread(len(alive), 3) {
			times = append(times, alive[i])
		}
		name := s.unknown.KSpectrum()
		if a := s.array(name); !slices.Equal(a.Shape, []int{s.Times, shells.Count}) || a.Dims[0] != naming.Time {
			name, width, counts, p.x.label, p.y.label = s.unknown.Spectrum(), 1, nil, "|j|", "|û|²"
		}
		p.title, spectrumAt = s.named("Mean spectrum"), func(time int) []float64 { return s.statistic(name, time).values }
	case member != nil && s.isCoarse(s.fieldName()):
		p.title, p.note = "Spectrum", "Too few points are stored to give it.\nKeep "+naming.Hat(s.fieldName())+" in output.fields, or set output.statistics."
	case member != nil && len(member.stills) > 0 && shells.Count > 0:
		times, p.title = member.stills, s.ofMember("Spectrum of "+quantity(s.fieldName()))
		spectrumAt = func(time int) []float64 { return member.at(time).spectrum(s.job.Space.Modes, shells) }
	default:
		return nil
	}

	for i, time := range times {
		c, spectrum := curve{name: s.timeLabel(time), colour: stillColour(i, len(times))}, spectrumAt(time)
		// Exact zeros and values far under rounding would break the curve, or stretch the axis.
		floor := 1e-36 * slices.Max(spectrum)
		// Beyond the first few hundred, shells are spaced evenly on the logarithmic axis.
		for shell, next := 1, 1; shell < len(spectrum); shell++ {
			if shell >= next && (counts == nil || counts[shell] > 0) {
				c.x, c.y = append(c.x, float64(shell)*width), append(c.y, max(spectrum[shell], floor))
				next = shell + 1 + shell/300
			}
		}
		if slices.ContainsFunc(c.y, p.y.shows) {
			p.curves = append(p.curves, c)
		}
	}
	return []*panel{p}
}

// spectrum sums |û|² over each shell. The field's grid must hold all the modes.
func (f field) spectrum(modes []int, shells problem.KShells) []float64 {
	data := make([]complex128, len(f.values))
	for i, v := range f.values {
		data[i] = complex(v/float64(len(data)), 0)
	}
	transform(data, f.shape)
	sums, j := make([]float64, shells.Count), make([]int, len(modes))
	for i, c := range data {
		rest, kept := i, true
		for axis, n := range slices.Backward(f.shape) {
			j[axis] = min(rest%n, n-rest%n)
			rest, kept = rest/n, kept && j[axis] <= modes[axis]
		}
		if kept {
			sums[shells.Of(j)] += real(c)*real(c) + imag(c)*imag(c)
		}
	}
	return sums
}
