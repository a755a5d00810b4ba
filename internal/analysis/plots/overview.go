package plots

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/store"
)

// Overview draws what the store at path holds, whether its run is complete or
// not. A nil member chooses the first that has been run. Of a system it draws
// the named fields, or else the first few.
func Overview(path string, member *int, fields ...string) (*Page, error) {
	s, err := openSource(path)
	if err != nil {
		return nil, err
	}
	switch {
	case member != nil && (*member < 0 || *member >= s.Members):
		return nil, fmt.Errorf("--member %d: %s has the members 0 to %d", *member, path, s.Members-1)
	case member != nil:
		s.member = *member
	case len(s.done) > 0:
		s.member, _ = s.BlockMembers(s.done[0])
	}
	s.failedAt = s.read(naming.FailedAt, []int{s.member}, []int{1})[0]

	page := s.newPage(path)
	progress := &page.subtitle[len(page.subtitle)-1]
	if !math.IsNaN(s.failedAt) {
		*progress += fmt.Sprintf("%smember %d failed at t = %.6g", separator, s.member, s.failedAt)
	}
	if s.HasStatistics() && !s.Merged() {
		*progress += separator + "the statistics come when the run ends"
	}
	if parameters := s.describeMember(); parameters != "" {
		page.subtitle = append(page.subtitle, parameters)
	}

	unknowns, err := s.chooseUnknowns(fields)
	if err != nil {
		return nil, err
	}
	if all := len(s.job.Unknowns()); len(fields) == 0 && len(unknowns) < all {
		page.subtitle = append(page.subtitle, fmt.Sprintf("%d of the %d fields are drawn; --field chooses others", len(unknowns), all))
	}
	s.unknown = unknowns[0]
	page.panels = s.scanPanels()
	for _, s.unknown = range unknowns {
		shown := s.memberMovie()
		page.panels = slices.Concat(page.panels, s.memberPanels(shown), s.ensemblePanels(shown), s.spectrumPanels(shown))
	}
	page.panels, s.unknown = append(page.panels, s.failurePanels()...), unknowns[0]
	if note := s.coarseNote(); note != "" {
		page.subtitle = append(page.subtitle, note)
	}
	page.panels = s.appendSeriesPanels(page.panels)
	return page, s.err
}

// chooseUnknowns prefers the fields of which something is stored.
func (s *source) chooseUnknowns(names []string) (chosen []naming.Field, err error) {
	const mostFields = 3
	var all []naming.Field
	var choices []string
	for _, u := range s.job.Unknowns() {
		all, choices = append(all, u.Naming()), append(choices, u.Naming().Value())
	}
	for _, name := range names {
		if err := checkChoice("--field", name, choices); err != nil {
			return nil, err
		}
		chosen = append(chosen, all[slices.Index(choices, name)])
	}
	for _, f := range all {
		if len(names) == 0 && len(chosen) < mostFields && (s.HasStatistics() || slices.ContainsFunc(f.Outputs(), s.holds)) {
			chosen = append(chosen, f)
		}
	}
	if len(chosen) == 0 {
		return all[:1], nil
	}
	return chosen, nil
}

// named adds the field to a title, in a system.
func (s *source) named(title string) string {
	if len(s.job.System) == 0 {
		return title
	}
	return s.unknown.Value() + ": " + title
}

func openSource(path string) (*source, error) {
	opened, err := store.Open(path)
	if err != nil {
		return nil, err
	}
	s := &source{Store: opened, failedAt: math.NaN()}
	if s.job, err = readJob(s.Job); err == nil {
		s.study, err = job.ReadStudy(s.Job)
	}
	for _, u := range slices.Backward(s.job.Unknowns()) {
		if s.unknown = u.Naming(); err == nil {
			err = s.check(s.unknown)
		}
	}
	if err != nil {
		return nil, &store.DamageError{Path: path, Cause: err}
	}
	if s.times, err = s.Read(naming.Time); err != nil {
		return nil, err
	}
	if s.done, err = s.DoneBlocks(); err != nil {
		return nil, err
	}
	s.tally, err = s.Tally(s.done)
	s.anyFailed = s.tally.Failed() > 0
	return s, err
}

// newPage has a heading that ends with the progress of the run.
func (s *source) newPage(path string) *Page {
	return &Page{title: filepath.Base(path), subtitle: []string{describeJob(s.job), describeProgress(s.Members, s.tally)}}
}

// memberMovie is nil if the store has no fields.
func (s *source) memberMovie() *movie {
	name := s.fieldName()
	if name == "" {
		return nil
	}
	return s.newMovie(name, !math.IsNaN(s.failedAt), func(time int) field { return s.memberFields(name, s.member, 1, time)[0] })
}

func (s *source) ofMember(what string) string {
	if s.Members == 1 {
		return what
	}
	return what + " of " + s.memberName()
}

func (s *source) memberName() string { return fmt.Sprintf("member %d", s.member) }

// noValues says why the member has none.
func (s *source) noValues() string {
	if math.IsNaN(s.failedAt) {
		return fmt.Sprintf("Member %d is not stored yet.", s.member)
	}
	return fmt.Sprintf("Member %d failed at the start.", s.member)
}

// where names the middle of the axes after the first shown ones.
func (s *source) where(f field, shown int) string {
	place := ""
	for axis := shown; axis < len(f.shape); axis++ {
		n := f.shape[axis]
		place += fmt.Sprintf(", %c = %.3g", "xyz"[axis], s.job.Space.Origin[axis]+s.job.Space.Length[axis]*float64(n/2)/float64(n))
	}
	return place
}

func (s *source) timeLabel(time int) string { return typeset(fmt.Sprintf("t = %.6g", s.times[time])) }

func (s *source) memberPanels(m *movie) []*panel {
	if m == nil {
		return nil
	}
	name := quantity(s.fieldName())
	title := s.ofMember(name)
	if len(m.stills) == 0 {
		return []*panel{{title: title, note: s.noValues()}}
	}
	if len(s.job.Space.Modes) > 1 {
		var panels []*panel
		for _, time := range m.stills {
			panels = append(panels, s.planePanel(title, m.at(time), time))
		}
		return append(panels, s.spaceTimePanels(title, m)...)
	}
	profiles := &panel{title: title, x: axis{label: "x"}, y: axis{label: name}}
	for i, time := range m.stills {
		x, values := m.at(time).line(s.job.Space, mostPoints)
		profiles.curves = append(profiles.curves, curve{name: s.timeLabel(time), x: x, y: values, colour: stillColour(i, len(m.stills))})
	}
	return append(s.spaceTimePanels(title, m), s.asSamples(profiles, m.at(0)))
}

func (s *source) planePanel(title string, f field, time int) *panel {
	return s.asSamples(&panel{
		title: title + " at " + s.timeLabel(time) + s.where(f, 2),
		x:     axis{label: "x"}, y: axis{label: "y"}, picture: f.plane(s.job.Space),
	}, f)
}

// spaceTimePanels has none where a single saved time is known.
func (s *source) spaceTimePanels(title string, m *movie) []*panel {
	if len(m.spaceTime.y) < 2 {
		return nil
	}
	title += " over time" + s.where(m.at(0), 1)
	if s.Times == 2 {
		title += " (output.every saves more times)"
	}
	return []*panel{s.asSamples(&panel{title: title, x: axis{label: "x"}, y: axis{label: "t"}, picture: m.spaceTime}, m.at(0))}
}
