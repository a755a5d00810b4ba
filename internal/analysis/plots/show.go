package plots

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/model/spelling"
)

// View says what [Show] draws.
type View struct {
	Name    string   // a variable with one number for each member, or for each member and time
	Against []string // one or two parameters; empty for those that vary
	Time    *float64 // the nearest saved time is shown; nil for the last
}

// Show draws one variable of the store at path against its parameters.
func Show(path string, view View) (*Page, error) {
	s, err := openSource(path)
	if err != nil {
		return nil, err
	}
	if err := checkChoice("--show", view.Name, s.showable()); err != nil {
		return nil, err
	}
	against, err := s.chooseAxes(view.Against)
	if err != nil {
		return nil, err
	}
	scan := scan{s, view.Name, s.Times - 1}
	if view.Time != nil {
		if scan.time, err = s.nearestTime(*view.Time); err != nil {
			return nil, err
		}
	}
	page := s.newPage(path)
	switch page.panels = scan.panels(against); len(page.panels) {
	case 1:
		page.heights = []vg.Length{1.6 * panelHeight}
	case 2:
		page.heights = []vg.Length{1.25 * panelHeight, 0.65 * panelHeight}
	}
	return page, s.err
}

func (s scan) panels(against []problem.Parameter) (panels []*panel) {
	const mostAxes = 4 // which make six pairs
	switch {
	case s.Members == 1 && s.hasTime():
		return []*panel{s.seriesPanel(s.name, s.name+" over time")}
	case len(against) == 1 && s.hasTime() && s.Times > 2:
		history, now := s.historyPanel(against[0]), s.curvePanel(against[0])
		if history.mosaic != nil {
			now.x.include, now.underPicture = edges(history.mosaic.x, history.x.log), true
			history.y.gutter, now.y.gutter = true, true
		}
		return []*panel{history, now}
	case len(against) == 1:
		return []*panel{s.curvePanel(against[0])}
	}
	against = against[:min(len(against), mostAxes)]
	for i, across := range against {
		for _, up := range against[i+1:] {
			panels = append(panels, s.phasePanel(across, up))
		}
	}
	return panels
}

// showable lists the variables that have a number for each member, but for the parameters.
func (s *source) showable() []string {
	names := slices.Concat(s.study.Probes, s.integrals())
	names = append(names, naming.Norm)
	for _, u := range s.job.Unknowns() {
		names = append(names, u.Naming().MaxAbs())
	}
	return append(names, naming.Hyperbolicity, naming.TailFraction, naming.FailedAt, naming.Status)
}

func checkChoice(flag, name string, choices []string) error {
	if slices.Contains(choices, name) {
		return nil
	}
	hint := ""
	if nearest, ok := spelling.Nearest(name[:min(len(name), 100)], choices); ok {
		hint = fmt.Sprintf("did you mean %q? ", nearest)
	}
	return fmt.Errorf("%s %.100q: %sthis store offers %s", flag, name, hint, strings.Join(choices, ", "))
}

func (s *source) chooseAxes(names []string) (against []problem.Parameter, err error) {
	if len(names) > 2 || len(names) == 2 && names[0] == names[1] {
		return nil, fmt.Errorf("--against %.100s: name one parameter, or two different ones", strings.Join(names, ","))
	}
	var choices []string
	for _, p := range s.study.Varying {
		choices = append(choices, p.Name)
	}
	for _, name := range names {
		if err := checkChoice("--against", name, append(choices, naming.Member)); err != nil {
			return nil, err
		}
		p, _ := s.parameter(name)
		against = append(against, p)
	}
	if len(against) == 0 {
		against = s.independent()
	}
	if len(against) == 0 {
		against = append(against, memberIndex)
	}
	return against, nil
}

func (s *source) nearestTime(time float64) (nearest int, err error) {
	first, last := s.times[0], s.times[s.Times-1]
	if !(min(first, last) <= time && time <= max(first, last)) {
		return 0, fmt.Errorf("--time %v: the saved times go from %v to %v", time, first, last)
	}
	for i, t := range s.times {
		if math.Abs(t-time) < math.Abs(s.times[nearest]-time) {
			nearest = i
		}
	}
	return nearest, nil
}
