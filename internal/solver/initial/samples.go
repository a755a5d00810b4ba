package initial

import (
	"fmt"
	"slices"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// spreadPoints is the size from which samples are transformed one member at a
// time, across the lanes, since eight at once would take eight times the memory.
const spreadPoints = 1 << 15

// samplesLayout is the layout in which a tile transforms samples of a shape.
func samplesLayout(tile grid.Layout, shape []int) grid.Layout {
	return grid.Layout{Modes: tile.Modes, Spread: tile.Spread || grid.Points(shape) >= spreadPoints}
}

// sampleFiller reads each member's values from a sampler.
type sampleFiller struct {
	analyser
	tile   *tools
	field  problem.InitialField
	same   bool      // for all members
	values []float64 // of as many members as the analyser takes
	spread []float64 // the amplitudes of one, if the analyser has a layout of its own
}

func fromSamples(r *problem.Resolved, field problem.InitialField) recipe {
	return func(t *tools) filler {
		shape, own := field.Samples.Shape(), t
		s := &sampleFiller{tile: t, field: field, same: sameForAll(r, field)}
		if samplesLayout(t.Layout, shape).Spread != t.Layout.Spread {
			space := t.Spread()
			own, s.spread = &tools{Processor: space.NewProcessor(), scratch: space.NewArray()}, space.NewArray()
		}
		s.analyser, s.values = newAnalyser(own, shape), make([]float64, own.Layout.Width()*grid.Points(shape))
		return s
	}
}

func (s *sampleFiller) read(lane int, dst []float64) error {
	member := s.tile.group.Member(lane)
	if err := s.field.Samples.Read(member, dst); err != nil {
		return fmt.Errorf("%s, member %d: %w", s.field.Key, member, err)
	}
	return nil
}

func (s *sampleFiller) fill(array []float64) (truncated float64, err error) {
	t, count := s.tile, s.tile.group.Count
	if s.same {
		count = 1
	}
	if s.spread == nil {
		return s.transform(array, 0, count)
	}
	for lane := range t.Layout.Width() {
		if lane < count {
			share, err := s.transform(s.spread, lane, 1)
			if err != nil {
				return 0, err
			}
			truncated = max(truncated, share)
		}
		for index := range t.Layout.Amplitudes() {
			array[t.Layout.Offset(index)+lane] = s.spread[s.tools.Layout.Offset(index)]
		}
	}
	return truncated, nil
}

// transform takes the members in count lanes from first on. Further lanes repeat the last.
func (s *sampleFiller) transform(array []float64, first, count int) (float64, error) {
	points := grid.Points(s.grid.Shape)
	for i := range count {
		if err := s.read(first+i, s.values[i*points:][:points]); err != nil {
			return 0, err
		}
	}
	return s.analyse(array, func(p *grid.Patch) {
		for lane := range p.Lanes {
			values := s.values[min(lane, count-1)*points:]
			for row := range p.Rows {
				p.Fields[0][row*simd.Lanes+lane] = values[p.Point(row, lane)]
			}
		}
	}), nil
}

func (s *sampleFiller) firstNotFinite(lane int) (point []float64, value float64) {
	values := s.values[:grid.Points(s.grid.Shape)]
	if s.read(lane, values) == nil {
		if i := slices.IndexFunc(values, notFinite); i >= 0 {
			return s.place(i), values[i]
		}
	}
	return nil, 0
}
