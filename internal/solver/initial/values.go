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
	evaluator   *expr.Evaluator
	draws       []draw
	coordinates [][]float64
}

func fromValues(r *problem.Resolved, field problem.InitialField) recipe {
	value, draws := separateDraws(field.Value, r.Ensemble.Seed, field.Key)
	program := expr.Compile([]string{"x", "y", "z"}[:len(r.Space.Modes)], value)
	return func(t *tools) filler {
		s := &valueFiller{analyser: newAnalyser(t, r.FineGrid()), evaluator: program.NewEvaluator(), draws: draws}
		for range r.Space.Modes {
			s.coordinates = append(s.coordinates, simd.Rows(s.grid.PatchRows()))
		}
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
		s.locate(p, t.Length)
		s.evaluator.Run(t.Machine, p.Rows, p.Fields, s.coordinates)
	}), nil
}

// locate writes the coordinates of a patch's points.
func (s *valueFiller) locate(p *grid.Patch, length []float64) {
	stride := 1
	for axis := len(length) - 1; axis >= 0; axis-- {
		n := s.grid.Shape[axis]
		coordinate := func(point int) float64 { return length[axis] * float64(point/stride%n) / float64(n) }
		// In more dimensions the last axis runs along the rows, and the others do not.
		varyByLane := p.LaneStep != 0 && (len(length) == 1 || axis < len(length)-1)
		for row := range p.Rows {
			values := s.coordinates[axis][row*simd.Lanes:][:simd.Lanes]
			switch {
			case row > 0 && axis < len(length)-1:
				copy(values, s.coordinates[axis])
			case varyByLane:
				for lane := range values {
					values[lane] = coordinate(p.Point(row, lane))
				}
			default:
				simd.Fill(values, coordinate(p.Point(row, 0)))
			}
		}
		stride *= n
	}
}
