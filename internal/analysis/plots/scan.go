package plots

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/vg/draw"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/problem"
)

// These bound what the panels of a scan read.
const (
	mostCells    = 1200    // along one parameter; half as many along each of two
	mostSurveyed = 1 << 19 // members at one time
	mostTraced   = 4800    // members over time
	mostDots     = 5000
)

// A scan draws one variable against parameters.
type scan struct {
	*source
	name string
	time int // the saved time that is shown
}

func (s scan) hasTime() bool { return len(s.array(s.name).Shape) > 1 }

// now surveys the variable at the shown time.
func (s scan) now(against ...problem.Parameter) survey {
	if s.hasTime() {
		return s.survey(s.name, against, mostSurveyed, []int{s.time})
	}
	return s.survey(s.name, against, mostSurveyed, nil)
}

func (s scan) titleNow() string {
	if s.hasTime() {
		return s.name + " at " + s.timeLabel(s.time)
	}
	return s.name
}

// coverage says how the members make up a mosaic, unless each has a cell of its own.
func (s scan) coverage(v survey, mostInCell int) (note string) {
	if mostInCell > 1 {
		note = fmt.Sprintf(", means of up to %d", mostInCell)
	}
	if len(v.members) < s.Members {
		note += ", " + s.ofMembers(len(v.members))
	}
	return note
}

func parameterAxis(p problem.Parameter, values []float64) axis {
	log := p.Law == problem.Geomspace && p.Values[0] > 0 || (p.Law == problem.Listed || p.Law == problem.Derived) && spansDecades(values, 100)
	return axis{label: p.Name, log: log}
}

// colour chooses a panel's scale. Members that are about to fail would take up all
// of it, so where any fail it ends not far above a quantile of the values' sizes.
func (s scan) colour(p *panel, values []float64, quantile float64) colourScale {
	sizes := make([]float64, len(values))
	for i, v := range values {
		sizes[i] = math.Abs(v)
	}
	if sizes = distinct(sizes); !s.anyFailed || !s.hasTime() || s.name == naming.TailFraction || len(sizes) < 3 {
		return scaleFor(values)
	}
	bound := farAbove * sizes[int(quantile*float64(len(sizes)-1))]
	if sizes[len(sizes)-1] > bound {
		p.title += ", colours cut"
	}
	return scaleFor(slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return math.Abs(v) > bound }))
}

// At one time few members are blowing up. Over all times many may be.
const mostAtOneTime, mostOverTime = 0.98, 0.5

const nothingStored = "No member is stored yet."

// curvePanel draws the variable against one parameter: as a curve if that runs
// through its values in order, and otherwise as a cloud.
func (s scan) curvePanel(against problem.Parameter) *panel {
	v := s.now(against)
	x, y := s.valuesOf(against, v.members), slices.Concat(v.values...)
	p := &panel{title: s.titleNow(), x: parameterAxis(against, x), y: axis{label: s.name, log: spansDecades(y, 1000)}, note: nothingStored}
	places := distinct(x)
	if len(places) == 0 {
		return p
	}
	p.x.include = []float64{places[0], places[len(places)-1]}
	means := newMosaic(places, []float64{0})
	var failures []float64
	for i := range x {
		if p.x.shows(x[i]) {
			means.at(x[i], 0).add(y[i], v.lost(i, 0))
		}
		if v.lost(i, 0) {
			failures = append(failures, x[i])
		}
	}
	mean, most := means.census()
	cloud := curve{x: pick(x, spread(len(x), mostDots)), y: pick(y, spread(len(x), mostDots)), colour: colours[0], marker: markers[0], apart: true}
	shown := len(cloud.x)
	switch {
	case most > 1 && len(places) <= len(x)/2:
		cloud.name, cloud.colour, shown = "members", innerBand, len(x)
		p.curves = []curve{cloud, {name: "mean", x: places, y: mean, colour: colours[0]}}
	case against.IsOrdered() && len(s.independent()) == 1 && len(places) <= mostDots:
		p.curves = []curve{{x: places, y: mean, colour: colours[0]}}
		if len(places) <= 50 {
			p.curves[0].marker = markers[0]
		}
	default:
		p.curves = []curve{cloud}
	}
	if shown < s.Members {
		p.title += ", " + s.ofMembers(shown)
	}
	failures = distinct(failures)
	p.markFailures(pick(failures, spread(len(failures), mostDots)), y)
	return p
}

// markFailures puts a cross above the values for each place where a member has failed.
func (p *panel) markFailures(x, values []float64) {
	if len(x) > 0 {
		_, top := p.y.span(values, 0.06)
		p.curves = append(p.curves, failureMarks(x, slices.Repeat([]float64{top}, len(x))))
	}
}

func failureMarks(x, y []float64) curve {
	return curve{name: "failed", x: x, y: y, colour: ink, marker: draw.CrossGlyph{}, apart: true}
}

// historyPanel maps the variable over one parameter and time.
func (s scan) historyPanel(against problem.Parameter) *panel {
	indices := spread(s.Times, mostCells/2)
	v, times := s.survey(s.name, []problem.Parameter{against}, mostTraced, indices), pick(s.times, indices)
	x := s.valuesOf(against, v.members)
	p := &panel{title: s.name + " over time", x: parameterAxis(against, x), y: axis{label: "t", log: spansDecades(times, 100)}, note: nothingStored}
	if len(distinct(x)) == 0 || len(distinct(times)) < len(times) {
		return p
	}
	m := newMosaic(distinct(x), distinct(times))
	for member, series := range v.values {
		for i, value := range series {
			if p.x.shows(x[member]) {
				m.at(x[member], times[i]).add(value, v.lost(member, i))
			}
		}
	}
	means, most := m.census()
	p.title += s.coverage(v, most)
	p.mosaic, m.scale = m, s.colour(p, means, mostOverTime)
	return p
}

// phasePanel colours the plane of two parameters by the variable: in cells if
// the members lie on a lattice, and otherwise as dots.
func (s scan) phasePanel(across, up problem.Parameter) *panel {
	v := s.now(across, up)
	x, y := s.valuesOf(across, v.members), s.valuesOf(up, v.members)
	p := &panel{title: s.titleNow(), x: parameterAxis(across, x), y: parameterAxis(up, y), note: nothingStored}
	columns, rows := distinct(x), distinct(y)
	if cells := len(columns) * len(rows); cells > 0 && (cells <= len(x) || cells < 2*len(x) && len(x) > 50) {
		m := newMosaic(columns, rows)
		for i := range x {
			if p.x.shows(x[i]) && p.y.shows(y[i]) {
				m.at(x[i], y[i]).add(v.values[i][0], v.lost(i, 0))
			}
		}
		means, most := m.census()
		p.title += s.coverage(v, most)
		p.mosaic, m.scale = m, s.colour(p, means, mostAtOneTime)
		return p
	}

	dots, failures := curve{colour: colours[0], marker: markers[0], apart: true}, failureMarks(nil, nil)
	for _, i := range spread(len(x), mostDots) {
		if v.lost(i, 0) {
			failures.x, failures.y = append(failures.x, x[i]), append(failures.y, y[i])
		} else if value := v.values[i][0]; !math.IsNaN(value) && p.x.shows(x[i]) && p.y.shows(y[i]) {
			dots.x, dots.y, dots.shades = append(dots.x, x[i]), append(dots.y, y[i]), append(dots.shades, value)
		}
	}
	p.curves, p.scale = []curve{dots}, new(s.colour(p, dots.shades, mostAtOneTime))
	if len(failures.x) > 0 {
		p.curves = append(p.curves, failures)
	}
	if shown := min(len(x), mostDots); shown < s.Members {
		p.title += ", " + s.ofMembers(shown)
	}
	return p
}

// scanPanels are the overview's choice: the first probes, or else an integral that
// changes, or else the field's size, against the first parameters.
func (s *source) scanPanels() (panels []*panel) {
	const mostProbes = 2
	against := s.independent()
	if len(against) == 0 || len(s.done) == 0 {
		return nil
	}
	names := s.study.Probes[:min(len(s.study.Probes), mostProbes)]
	if len(against) > 1 || len(names) == 0 {
		names = []string{s.mostTelling()}
	}
	for _, name := range names {
		switch scan := (scan{s, name, s.Times - 1}); {
		case len(against) > 1:
			panels = append(panels, scan.phasePanel(against[0], against[1]))
		case slices.Contains(s.study.Probes, name) && s.Times > 2:
			panels = append(panels, scan.historyPanel(against[0]))
		default:
			panels = append(panels, scan.curvePanel(against[0]))
		}
	}
	return panels
}

// mostTelling names the variable whose last value says most about a member's fate.
func (s *source) mostTelling() string {
	first, count := s.BlockMembers(s.done[0])
	for _, name := range s.integrals() {
		if ends := s.series(name, first, min(count, mostSampled), spread(s.Times, 2)); !nearlyConserved(ends) {
			return name
		}
	}
	if len(s.study.Probes) > 0 {
		return s.study.Probes[0]
	}
	return s.sizeName()
}

// integrals leaves the probes out of what the store calls integrals.
func (s *source) integrals() []string {
	return slices.DeleteFunc(s.Integrals(), func(name string) bool { return slices.Contains(s.study.Probes, name) })
}

func (s *source) sizeName() string { return s.unknown.MaxAbs() }
