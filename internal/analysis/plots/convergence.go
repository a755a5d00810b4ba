package plots

import (
	"fmt"
	"math"
	"slices"

	"github.com/qwave/qwave/internal/analysis/converge"
	"github.com/qwave/qwave/internal/model/problem"
)

// Convergence draws a study of a job: the error against the step for each K,
// against K, and against the time taken for the least and the largest K.
func Convergence(study *converge.Study, job *problem.Resolved) *Page {
	page := &Page{title: study.Title(), subtitle: []string{describeEquations(job.Problem)}}
	// The panels share their range of errors, so that they can be compared.
	errors := axis{label: "error", log: true}
	for _, p := range study.StepPoints() {
		errors.include = append(errors.include, p.Error)
	}
	for _, s := range study.InStep {
		p := errorPanel(fmt.Sprintf("K = %v", s.Modes), "step", errors, s.Curves, func(p converge.Point) float64 { return p.Step })
		p.addGuide(float64(study.Order), 0.25)
		page.panels = append(page.panels, p)
	}

	if c := study.InModes.Curve; len(c) > 0 {
		title := study.InModes.Title()
		p := errorPanel(title, "K", axis{label: "error", log: true}, []converge.Curve{c},
			func(p converge.Point) float64 { return float64(p.Modes.Largest()) })
		p.addGuide(-2, 2)
		page.panels = append(page.panels, p)
	}

	for i, s := range study.InStep {
		if i == 0 || i == len(study.InStep)-1 {
			page.panels = append(page.panels, errorPanel(fmt.Sprintf("Against the time taken, K = %v", s.Modes),
				"seconds", errors, s.Curves, func(p converge.Point) float64 { return p.Seconds }))
		}
	}
	return page
}

func errorPanel(title, xLabel string, errors axis, curves []converge.Curve, xOf func(converge.Point) float64) *panel {
	p := &panel{title: title, x: axis{label: xLabel, log: true}, y: errors, note: "Every run failed, or was exact."}
	for i, points := range curves {
		c := curve{name: points[0].Method, colour: colours[i%len(colours)], marker: markers[(i+i/len(markers))%len(markers)]}
		for _, point := range points {
			c.x, c.y = append(c.x, xOf(point)), append(c.y, point.Error)
		}
		p.curves = append(p.curves, c)
	}
	return p
}

// addGuide draws a power law that passes the points at a factor: below them all
// if that is less than 1, and above them all otherwise.
func (p *panel) addGuide(slope, factor float64) {
	xs, ys := p.shown()
	if len(xs) < 2 {
		return
	}
	heights := make([]float64, len(xs))
	for i := range xs {
		heights[i] = ys[i] / math.Pow(xs[i], slope)
	}
	height := factor * slices.Min(heights)
	if factor > 1 {
		height = factor * slices.Max(heights)
	}
	left, right := slices.Min(xs), slices.Max(xs)
	p.curves = append(p.curves, curve{
		name: typeset(fmt.Sprintf("slope %g", slope)), colour: grey, guide: true,
		x: []float64{left, right}, y: []float64{height * math.Pow(left, slope), height * math.Pow(right, slope)},
	})
}
