package plots

import (
	"math"
	"slices"
	"sort"
)

// movie is a field over the saved times at which it is known.
type movie struct {
	at        func(time int) field
	spaceTime *picture // along x, in the middle of the other axes
	stills    []int    // the first, a middle and the last saved time
}

// newMovie reads a field. If it covers a member that failed, it may hold a blow-up.
func (s *source) newMovie(name string, failed bool, at func(time int) field) *movie {
	// A field is known until its member fails, or as far as its run has come.
	known := sort.Search(s.Times, func(time int) bool { return !at(time).known() })
	// Each row costs the reading of a chunk.
	times := spread(known, min(max(mostBytes/s.array(name).ChunkBytes(), 16), mostRows))
	// Between few saved times, interpolation would invent a smooth history.
	p := &picture{y: pick(s.times, times), signed: true, banded: len(times) < 40}
	sizes := make([]float64, len(times))
	for row, time := range times {
		f := at(time)
		x, values := f.line(s.job.Space, mostColumns)
		p.x, p.values = x, append(p.values, values)
		sizes[row] = max(slices.Max(f.values), -slices.Min(f.values))
	}

	m := &movie{at: at, spaceTime: p}
	if failed {
		p.saturation = beforeBlowUp(sizes)
		for p.saturation > 0 && len(times) > 1 && sizes[len(times)-1] > p.saturation {
			times = times[:len(times)-1]
		}
	}
	for _, i := range spread(len(times), 3) {
		m.stills = append(m.stills, times[i])
	}
	return m
}

// farAbove is the factor by which a blow-up stands out.
const farAbove = 10

// beforeBlowUp is the largest size that is not far above the median, or 0 if
// there is none. On the scale of a blow-up, nothing else would show.
func beforeBlowUp(sizes []float64) float64 {
	sorted := slices.DeleteFunc(slices.Sorted(slices.Values(sizes)), func(v float64) bool { return v == 0 || math.IsNaN(v) })
	if len(sorted) == 0 {
		return 0
	}
	limit := farAbove * sorted[(len(sorted)-1)/2]
	return sorted[sort.Search(len(sorted), func(i int) bool { return sorted[i] > limit })-1]
}
