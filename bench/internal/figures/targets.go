//go:build linux

package main

import (
	"fmt"

	"github.com/qwave/qwave/bench/internal/measure"
)

// targets is a table of results, each beside what it should reach.
type targets struct {
	measure.Table
	hasAVX512 bool
}

func newTargets(title string, hasAVX512 bool) *targets {
	header := []string{"Measurement", "Measured", "Baseline", "Ratio", "Target", "Verdict"}
	return &targets{measure.Table{Title: title, Header: header, Labels: 1}, hasAVX512}
}

// goal judges a result. The zero goal is for a row that only informs.
type goal struct {
	text string
	met  func(result float64) bool
}

func atLeast(bound float64, unit string) goal {
	return goal{fmt.Sprintf("≥ %g%s", bound, unit), func(result float64) bool { return result >= bound }}
}

func atMost(bound float64, unit string) goal {
	return goal{fmt.Sprintf("≤ %g%s", bound, unit), func(result float64) bool { return result <= bound }}
}

// speedup is a goal that was set for AVX-512, and is halved on a CPU without it.
func (t *targets) speedup(ratio float64) goal {
	if t.hasAVX512 {
		return atLeast(ratio, "×")
	}
	g := atLeast(ratio/2, "×")
	g.text += fmt.Sprintf(" (%g× with AVX-512)", ratio)
	return g
}

func (g goal) verdict(result float64) string {
	switch {
	case g.met == nil:
		return ""
	case g.met(result):
		return "met"
	}
	return "**missed**"
}

// ratio adds a row whose goal applies to the ratio.
func (t *targets) ratio(label, measured, baseline string, ratio float64, g goal) {
	t.Add(label, measured, baseline, measure.Ratio(ratio), g.text, g.verdict(ratio))
}

// faster adds a row for two times in nanoseconds, and returns our speed-up.
func (t *targets) faster(label string, ours, baseline measure.Figure, g goal) float64 {
	ratio := baseline.Median / ours.Median
	t.ratio(label, withUnit(ours, "ns"), withUnit(baseline, "ns"), ratio, g)
	return ratio
}

// mean adds a row for the geometric mean of ratios.
func (t *targets) mean(label string, ratios []float64, g goal) {
	t.ratio(label+", geometric mean", "", "", measure.GeometricMean(ratios), g)
}

// value adds a row whose goal applies to the measured value itself.
func (t *targets) value(label, measured string, value float64, g goal) {
	t.Add(label, measured, "", "", g.text, g.verdict(value))
}

func withUnit(f measure.Figure, unit string) string {
	return measure.Number(f.Median) + " " + unit + " " + f.Spread()
}
