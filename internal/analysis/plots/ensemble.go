package plots

import (
	"fmt"
	"image/color"
	"math"
	"sort"

	"github.com/qwave/qwave/internal/model/naming"
)

// moments describe the ensemble at one saved time.
type moments struct {
	time, members              int
	mean, deviation, low, high field
}

// stillColour gives the last of a few saved times the strongest colour.
func stillColour(i, stills int) color.Color {
	if i == 0 && stills > 1 {
		return colours[7]
	}
	return colours[stills-1-i]
}

// aliveTimes lists the saved times that the stored statistics cover.
func (s *source) aliveTimes() (times []int) {
	if !s.HasStatistics() || !s.Merged() {
		return nil
	}
	for time, alive := range s.read(naming.Alive, nil, nil) {
		if alive > 0 {
			times = append(times, time)
		}
	}
	return times
}

func root(_ int, v float64) float64 { return math.Sqrt(v) }

func (s *source) storedMoments(time int) moments {
	return moments{
		time: time, members: int(s.read(naming.Alive, []int{time}, []int{1})[0]),
		mean: s.statistic(s.unknown.Mean(), time), deviation: s.statistic(s.unknown.Variance(), time).mapped(root),
		low: s.statistic(s.unknown.Min(), time), high: s.statistic(s.unknown.Max(), time),
	}
}

// sampledMoments stand in for statistics that the store lacks.
func (s *source) sampledMoments(name string, time int) moments {
	m := moments{time: time}
	var squares field
	s.sample(s.array(name).ChunkBytes(), func(first, count int) {
		for _, f := range s.memberFields(name, first, count, time) {
			if !f.known() {
				continue
			}
			if m.members++; m.members == 1 {
				m.mean, m.low, m.high, squares = f, f, f, field{f.shape, make([]float64, len(f.values))}
			}
			before := m.mean.values // for Welford's update
			m.mean = m.mean.mapped(func(i int, mean float64) float64 { return mean + (f.values[i]-mean)/float64(m.members) })
			squares = squares.mapped(func(i int, sum float64) float64 {
				return sum + (f.values[i]-before[i])*(f.values[i]-m.mean.values[i])
			})
			m.low = m.low.mapped(func(i int, low float64) float64 { return min(low, f.values[i]) })
			m.high = m.high.mapped(func(i int, high float64) float64 { return max(high, f.values[i]) })
		}
	})
	m.deviation = squares.mapped(func(_ int, sum float64) float64 { return math.Sqrt(sum / float64(m.members-1)) })
	return m
}

// ensemblePanels show the mean and its spread. Where no member's field is
// stored, they show their history too.
func (s *source) ensemblePanels(member *movie) (panels []*panel) {
	alive := s.aliveTimes()
	if len(alive) > 0 && member == nil {
		panels = s.spaceTimePanels("Mean of "+s.unknown.Value(), s.newMovie(s.unknown.Mean(), s.anyFailed, func(time int) field { return s.statistic(s.unknown.Mean(), time) }))
		deviation := s.newMovie(s.unknown.Variance(), s.anyFailed, func(time int) field { return s.statistic(s.unknown.Variance(), time).mapped(root) })
		deviation.spaceTime.signed = false
		panels = append(panels, s.spaceTimePanels("Standard deviation of "+s.unknown.Value(), deviation)...)
	}
	switch {
	case member != nil && s.Members == 1:
	case len(alive) > 0:
		panels = append(panels, s.momentPanels(s.unknown.Value(), s.storedMoments(alive[len(alive)-1]))...)
	case member != nil:
		m := s.sampledMoments(s.fieldName(), s.Times-1)
		if m.members < 2 && len(member.stills) > 0 {
			m = s.sampledMoments(s.fieldName(), member.stills[len(member.stills)-1])
		}
		if m.members > 1 {
			panels = s.momentPanels(quantity(s.fieldName()), m)
		}
	}
	return panels
}

// ofMembers says how many members a panel covers.
func (s *source) ofMembers(count int) string {
	if count == s.Members {
		return fmt.Sprintf("%d members", count)
	}
	return fmt.Sprintf("%d of %d members", count, s.Members)
}

func (s *source) momentPanels(name string, m moments) []*panel {
	if len(m.mean.shape) > 1 {
		panels := []*panel{s.planePanel(s.named("Mean")+" of "+s.ofMembers(m.members), m.mean, m.time)}
		if m.deviation.known() {
			panels = append(panels, s.planePanel(s.named("Standard deviation"), m.deviation, m.time))
			panels[1].picture.signed = false
		}
		return panels
	}
	line := func(f field) []float64 {
		_, values := f.line(s.job.Space, mostPoints)
		return values
	}
	away := func(sign float64) []float64 {
		return line(m.mean.mapped(func(i int, mean float64) float64 { return mean + sign*m.deviation.values[i] }))
	}
	x, mean := m.mean.line(s.job.Space, mostPoints)
	return []*panel{s.asSamples(&panel{
		title: fmt.Sprintf("%s at %s, %s", name, s.timeLabel(m.time), s.ofMembers(m.members)),
		x:     axis{label: "x"}, y: axis{label: name},
		bands: []band{
			{name: "range", x: x, low: line(m.low), high: line(m.high), colour: outerBand},
			{name: "± standard deviation", x: x, low: away(-1), high: away(1), colour: innerBand},
		},
		curves: []curve{{name: "mean", x: x, y: mean, colour: colours[0]}},
	}, m.mean)}
}

// failurePanels count the members that have failed by each saved time.
func (s *source) failurePanels() []*panel {
	if !s.anyFailed || s.Members == 1 {
		return nil
	}
	times := pick(s.times, spread(s.Times, mostPoints))
	failed, direction := make([]float64, len(times)), math.Copysign(1, s.job.Time.End-s.job.Time.Start)
	for _, block := range s.done {
		first, count := s.BlockMembers(block)
		for _, at := range s.read(naming.FailedAt, []int{first}, []int{count}) {
			if !math.IsNaN(at) {
				failed[sort.Search(len(times)-1, func(i int) bool { return direction*times[i] >= direction*at })]++
			}
		}
	}
	for i := 1; i < len(failed); i++ {
		failed[i] += failed[i-1]
	}
	return []*panel{{
		title: "Failed members", x: axis{label: "t"}, y: axis{label: "count", include: []float64{0, 5}},
		curves: []curve{{x: times, y: failed, colour: colours[1]}},
	}}
}
