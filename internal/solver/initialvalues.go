package solver

import (
	"fmt"
	"math"
	"slices"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/model/random"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// An analyser turns values on a grid into the tile's amplitudes.
type analyser struct {
	grid *grid.Grid
	// A grid with too few points for the tile's modes has a layout and buffers of its own.
	workspace   *grid.Workspace
	sums        []float64
	total, kept []float64
}

func newAnalyser(t *Tile, shape []int) analyser {
	l := grid.Layout{Wide: t.layout.Wide}
	for axis, modes := range t.layout.Modes {
		l.Modes = append(l.Modes, min(modes, shape[axis]/2))
	}
	a := analyser{grid: t.grid(l, shape), total: make([]float64, l.Width()), kept: make([]float64, l.Width())}
	if !slices.Equal(l.Modes, t.layout.Modes) {
		a.workspace, a.sums = grid.NewWorkspace(&t.machine, 1), simd.Rows(l.Rows())
	}
	return a
}

// analyse has fill write the values of each patch, and returns the share that truncation took.
func (a *analyser) analyse(t *Tile, array []float64, fill func(*grid.Patch)) float64 {
	workspace, sums := a.workspace, a.sums
	if workspace == nil {
		workspace, sums = t.workspace, t.spare.v
	}
	clear(a.total)
	clear(a.kept)
	a.grid.Tour(workspace, [][]float64{sums}, nil, func(p *grid.Patch) {
		fill(p)
		t.reduce(&totalSquare, a.total, p, p.Fields[0])
	})
	points := float64(grid.Points(a.grid.Shape))
	var lost [simd.Lanes]float64 // by the additions to kept
amplitudes:
	for index := range a.grid.Amplitudes() {
		weight := 1.0
		for axis, n := range a.grid.Shape {
			if j := index[axis] / 2; 2*j%n != 0 {
				weight *= 2
			} else if index[axis]%2 == 1 {
				continue amplitudes // the Nyquist term is a cosine
			}
		}
		to := array[t.layout.Offset(index):]
		for lane, sum := range sums[a.grid.Offset(index):][:len(a.kept)] {
			to[lane] = weight * sum / points
			share, old := float64(to[lane]*sum)-lost[lane], a.kept[lane]
			a.kept[lane] += share
			lost[lane] = (a.kept[lane] - old) - share
		}
	}
	if a.workspace == nil {
		clear(sums) // beyond the modes, the transform leaves rubbish
	}
	truncated := 0.0
	for lane, total := range a.total {
		if share := math.Sqrt(1 - a.kept[lane]/total); share > truncated {
			truncated = share
		}
	}
	return truncated
}

// valueStarter samples an expression on the fine grid.
type valueStarter struct {
	analyser
	evaluator   *expr.Evaluator
	draws       []draw
	coordinates [][]float64
}

func planValues(r *problem.Resolved, field problem.InitialField) initialPlan {
	value, draws := separateDraws(field.Value, r.Ensemble.Seed, field.Key)
	program := expr.Compile([]string{"x", "y", "z"}[:len(r.Space.Modes)], value)
	return func(t *Tile) starter {
		s := &valueStarter{analyser: newAnalyser(t, r.FineGrid()), evaluator: program.NewEvaluator(), draws: draws}
		for range r.Space.Modes {
			s.coordinates = append(s.coordinates, simd.Rows(s.grid.PatchRows()))
		}
		for _, d := range draws {
			for _, name := range d.names {
				t.uniforms.rows[name] = simd.Rows(1)
			}
		}
		return s
	}
}

func (s *valueStarter) start(t *Tile, array []float64) (float64, error) {
	for _, d := range s.draws {
		rows := [][]float64{t.uniform(d.names[0]), t.uniform(d.names[len(d.names)-1])}
		for lane := range simd.Lanes {
			d.fill(rows, lane, t.member(lane), random.Mode(nil))
		}
	}
	s.evaluator.SetUniforms(&t.machine, t.uniform)
	return s.analyse(t, array, func(p *grid.Patch) {
		s.locate(p, t.problem.Space.Length)
		s.evaluator.Run(&t.machine, p.Rows, p.Fields, s.coordinates)
	}), nil
}

// locate writes the coordinates of a patch's points.
func (s *valueStarter) locate(p *grid.Patch, length []float64) {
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

// sampleStarter reads each member's values from a sampler.
type sampleStarter struct {
	analyser
	field  problem.InitialField
	values []float64
}

func planSamples(field problem.InitialField) initialPlan {
	return func(t *Tile) starter {
		shape := field.Samples.Shape()
		return &sampleStarter{newAnalyser(t, shape), field, make([]float64, t.layout.Width()*grid.Points(shape))}
	}
}

func (s *sampleStarter) start(t *Tile, array []float64) (float64, error) {
	points := grid.Points(s.grid.Shape)
	for lane := range t.count {
		if err := s.field.Samples.Read(t.member(lane), s.values[lane*points:][:points]); err != nil {
			return 0, fmt.Errorf("%s, member %d: %w", s.field.Key, t.member(lane), err)
		}
	}
	return s.analyse(t, array, func(p *grid.Patch) {
		for lane := range p.Lanes {
			values := s.values[min(lane, t.count-1)*points:]
			for row := range p.Rows {
				p.Fields[0][row*simd.Lanes+lane] = values[p.Point(row, lane)]
			}
		}
	}), nil
}
