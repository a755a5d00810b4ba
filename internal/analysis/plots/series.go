package plots

import (
	"fmt"
	"math"
	"slices"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/problem"
)

// appendSeriesPanels adds the norm, the integrals and the probes over time, and then other
// diagnostics as far as they fill the page's last row.
func (s *source) appendSeriesPanels(panels []*panel) []*panel {
	const mostIntegrals, mostProbes = 9, 4
	panels = append(panels, s.seriesPanel(naming.Norm, "Norm in H²×H¹"))
	integrals := s.integrals()
	for _, name := range integrals[:min(len(integrals), mostIntegrals)] {
		panels = append(panels, s.seriesPanel(name, "Integral: "+name))
	}
	for _, name := range s.study.Probes[:min(len(s.study.Probes), mostProbes)] {
		panels = append(panels, s.seriesPanel(name, "Probe: "+name))
	}

	extras := [][2]string{{naming.TailFraction, "Share of the norm beyond 2K/3"}, {s.unknown.MaxAbs(), "Largest |" + s.unknown.Value() + "|"}}
	if slices.ContainsFunc(s.job.Unknowns(), func(u problem.Unknown) bool { return u.Equation.A != "0" }) {
		extras = slices.Insert(extras, 1, [2]string{naming.Hyperbolicity, "Least c² + κa"})
	}
	for _, extra := range extras {
		if n := len(panels); n < 6 || n%3 != 0 {
			panels = append(panels, s.seriesPanel(extra[0], extra[1]))
		}
	}
	return panels
}

// seriesLength is how many saved times the diagnostics cover: all, unless the
// member is the only one to go by and stops early.
func (s *source) seriesLength() int {
	if s.Members == 1 || len(s.done) == 0 {
		if known := slices.IndexFunc(s.read(naming.Norm, []int{s.member}, []int{1}), math.IsNaN); known >= 0 {
			return max(known, 1)
		}
	}
	return s.Times
}

// seriesPanel draws a diagnostic of the member, over its spread in the ensemble.
func (s *source) seriesPanel(name, title string) *panel {
	indices := spread(s.seriesLength(), mostPoints)
	own := s.series(name, s.member, 1, indices)[0]
	var sampled [][]float64
	if s.Members > 1 {
		s.sample(8*s.Block*s.Times, func(first, count int) {
			sampled = append(sampled, s.series(name, first, count, indices)...)
		})
	}
	all := append([][]float64{own}, sampled...)

	times := pick(s.times, indices)
	p := &panel{title: title, x: axis{label: "t"}, y: axis{label: name}, note: s.noValues()}
	if s.anyFailed && len(sampled) > 1 && name != naming.TailFraction {
		if bound := cutBlowUps(all); bound > 0 {
			p.y.label += typeset(fmt.Sprintf(", cut at %.3g", bound))
		}
	}
	switch {
	case slices.Contains(s.integrals(), name) && nearlyConserved(all):
		p.y.label = "relative change since " + s.timeLabel(0)
		for _, series := range all {
			for i := range slices.Backward(series) {
				series[i] = (series[i] - series[0]) / math.Abs(series[0])
			}
		}
	case name == naming.TailFraction:
		const rounding = 1e-17 // less would only stretch the axis
		p.y.log = true
		for _, series := range all {
			for i := range series {
				series[i] = max(series[i], rounding)
			}
		}
	case name == naming.Norm || name == s.unknown.MaxAbs():
		low, high := axis{log: true}.span(slices.Concat(all...), 0)
		p.y.log = high > 100*low
	}

	if len(sampled) < 2 {
		p.curves = []curve{{x: times, y: own, colour: colours[0]}}
		if len(times) <= 10 {
			p.curves[0].marker = markers[0]
		}
		return p
	}
	q := quantiles(sampled, 0, 0.25, 0.5, 0.75, 1)
	p.title += ", " + s.ofMembers(len(sampled))
	p.bands = []band{
		{name: "range", x: times, low: q[0], high: q[4], colour: outerBand},
		{name: "middle half", x: times, low: q[1], high: q[3], colour: innerBand},
	}
	p.curves = []curve{{name: "median", x: times, y: q[2], colour: colours[0]}}
	if !math.IsNaN(own[0]) {
		p.curves = append(p.curves, curve{name: s.memberName(), x: times, y: own, colour: colours[1]})
	}
	return p
}

// cutBlowUps bounds the series to a multiple of the size of their middle half.
// It returns the bound, or 0 if nothing reaches it.
func cutBlowUps(all [][]float64) (bound float64) {
	low, high := axis{}.span(slices.Concat(quantiles(all, 0.25, 0.75)...), 0)
	limit := farAbove * max(-low, high)
	for _, series := range all {
		for i, v := range series {
			if math.Abs(v) > limit {
				series[i], bound = math.Copysign(limit, v), limit
			}
		}
	}
	return bound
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
