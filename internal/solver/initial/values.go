package initial

import (
	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/model/random"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// valueFiller samples an expression on the fine grid.
type valueFiller struct {
	analyser
	evaluator *expr.Evaluator
	draws     []draw
	points    *locator
}

func fromValues(r *problem.Resolved, field problem.InitialField) recipe {
	value, draws := separateDraws(field.Value, r.Ensemble.Seed, field.Key)
	program := expr.Compile([]string{"x", "y", "z"}[:len(r.Space.Modes)], value)
	return func(t *tools) filler {
		s := &valueFiller{analyser: newAnalyser(t, r.FineGrid()), evaluator: program.NewEvaluator(), draws: draws}
		s.points = newLocator(t.Space, s.grid, [grid.MaxAxes]float64{})
		for _, d := range draws {
			for _, name := range d.names {
				t.group.AddUniform(name)
			}
		}
		return s
	}
}

func (s *valueFiller) fill(array []float64) (float64, error) {
	t := s.tools
	for _, d := range s.draws {
		rows := [][]float64{t.group.Uniform(d.names[0]), t.group.Uniform(d.names[len(d.names)-1])}
		for lane := range simd.Lanes {
			d.fill(rows, lane, t.group.Member(lane), random.Mode(nil))
		}
	}
	s.evaluator.SetUniforms(t.Machine, t.group.Uniform)
	return s.analyse(array, func(p *grid.Patch) {
		s.evaluator.Run(t.Machine, p.Rows, p.Fields, s.points.coordinates(p))
	}), nil
}
