package plots

import (
	"math"
	"slices"
)

// appendSeriesPanels adds the norm and the integrals over time, and then other
// diagnostics as far as they fill the page's last row.
func (s *source) appendSeriesPanels(panels []*panel) []*panel {
	const mostIntegrals = 9
	panels = append(panels, s.seriesPanel("norm", "Norm in H²×H¹"))
	integrals := s.Integrals()
	for _, name := range integrals[:min(len(integrals), mostIntegrals)] {
		panels = append(panels, s.seriesPanel(name, "Integral: "+name))
	}

	extras := [][2]string{{"tail_fraction", "Share of the norm beyond 2K/3"}, {"max_abs_u", "Largest |u|"}}
	if s.job.Equation.A != "0" {
		extras = slices.Insert(extras, 1, [2]string{"hyperbolicity", "Least 1 + κa"})
	}
	for _, extra := range extras {
		if n := len(panels); n < 6 || n%3 != 0 {
			panels = append(panels, s.seriesPanel(extra[0], extra[1]))
		}
	}
	return panels
}

// seriesPanel draws a diagnostic of the member, over its spread in the ensemble.
func (s *source) seriesPanel(name, title string) *panel {
	indices := spread(s.Times, mostPoints)
	own := s.series(name, s.member, 1, indices)[0]
	var sampled [][]float64
	if s.Members > 1 {
		s.sample(8*s.Block*s.Times, func(first, count int) {
			sampled = append(sampled, s.series(name, first, count, indices)...)
		})
	}
	all := append([][]float64{own}, sampled...)

	times := pick(s.times, indices)
	p := &panel{title: title, x: axis{label: "t", include: times}, y: axis{label: name}, note: s.noValues()}
	switch {
	case s.Times > 1 && nearlyConserved(all):
		p.y.label = "change since t = 0"
		for _, series := range all {
			for i := range slices.Backward(series) {
				series[i] -= series[0]
			}
		}
	case name == "tail_fraction":
		p.y.log, p.note = true, "The last third of the modes is empty."
		if math.IsNaN(own[0]) {
			p.note = s.noValues()
		}
	case name == "norm" || name == "max_abs_u":
		low, high := axis{log: true}.span(slices.Concat(all...), 0)
		p.y.log = high > 100*low
	}

	if len(sampled) < 2 {
		p.curves = []curve{{x: times, y: own, colour: colours[0]}}
		if s.Times <= 10 {
			p.curves[0].marker = markers[0]
		}
		return p
	}
	q := quantiles(sampled, 0, 0.25, 0.5, 0.75, 1)
	p.title += ", " + s.ofMembers(len(sampled))
	p.bands = []band{
		{"range", times, q[0], q[4], translucent(colours[0], 0.15)},
		{"middle half", times, q[1], q[3], translucent(colours[0], 0.35)},
	}
	p.curves = []curve{{name: "median", x: times, y: q[2], colour: colours[0]}}
	if !math.IsNaN(own[0]) {
		p.curves = append(p.curves, curve{name: s.memberName(), x: times, y: own, colour: colours[1]})
	}
	return p
}

// nearlyConserved reports whether every series stays so near its start that only
// the change is worth drawing.
func nearlyConserved(all [][]float64) bool {
	const tolerance = 1e-2
	changes := false
	for _, series := range all {
		for _, v := range series {
			change := math.Abs(v - series[0])
			if change > tolerance*math.Abs(series[0]) {
				return false
			}
			changes = changes || change > 0
		}
	}
	return changes
}

// quantiles returns, for each level, a series over time. It passes over NaNs.
func quantiles(members [][]float64, levels ...float64) [][]float64 {
	result := make([][]float64, len(levels))
	for time := range members[0] {
		var sorted []float64
		for _, series := range members {
			if !math.IsNaN(series[time]) {
				sorted = append(sorted, series[time])
			}
		}
		slices.Sort(sorted)
		for i, level := range levels {
			v := math.NaN()
			if len(sorted) > 0 {
				rank, share := math.Modf(level * float64(len(sorted)-1))
				v = blend(sorted[int(rank)], sorted[min(int(rank)+1, len(sorted)-1)], share)
			}
			result[i] = append(result[i], v)
		}
	}
	return result
}
