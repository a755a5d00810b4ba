package initial

import (
	"fmt"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// sampleFiller reads each member's values from a sampler.
type sampleFiller struct {
	analyser
	field  problem.InitialField
	values []float64
}

func fromSamples(field problem.InitialField) recipe {
	return func(t *tools) filler {
		shape := field.Samples.Shape()
		return &sampleFiller{newAnalyser(t, shape), field, make([]float64, t.Layout.Width()*grid.Points(shape))}
	}
}

func (s *sampleFiller) fill(array []float64) (float64, error) {
	t := s.tools
	points := grid.Points(s.grid.Shape)
	for lane := range t.group.Count {
		if err := s.field.Samples.Read(t.group.Member(lane), s.values[lane*points:][:points]); err != nil {
			return 0, fmt.Errorf("%s, member %d: %w", s.field.Key, t.group.Member(lane), err)
		}
	}
	return s.analyse(array, func(p *grid.Patch) {
		for lane := range p.Lanes {
			values := s.values[min(lane, t.group.Count-1)*points:]
			for row := range p.Rows {
				p.Fields[0][row*simd.Lanes+lane] = values[p.Point(row, lane)]
			}
		}
	}), nil
}
