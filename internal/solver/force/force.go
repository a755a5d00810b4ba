package force

import (
	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// Force carries out a plan on one processor, for its present number of workers.
type Force struct {
	plan       *Plan
	processor  *modes.Processor
	arrays     [][]float64
	evaluators [][]*expr.Evaluator // by trip and worker
	factorer   *expr.Evaluator
	factors    [][]float64 // a row of each
	sums       []modes.Sum // by field
}

// New returns a force, on which [Force.Bind] must be called before it runs.
func (p *Plan) New(processor *modes.Processor) *Force {
	f := &Force{plan: p, processor: processor, factors: make([][]float64, len(p.factors))}
	for range p.arrays {
		f.arrays = append(f.arrays, processor.NewArray())
	}
	for _, trip := range p.trips {
		evaluators := make([]*expr.Evaluator, processor.Workers())
		for i := range evaluators {
			evaluators[i] = trip.program.NewEvaluator()
		}
		f.evaluators = append(f.evaluators, evaluators)
	}
	for _, terms := range p.terms {
		sum := modes.Sum{Factors: simd.Rows(len(terms))}
		for i, t := range terms {
			sum.Terms, f.factors[t.factor] = append(sum.Terms, f.arrays[t.array]), sum.Factors[i*simd.Lanes:][:simd.Lanes]
		}
		f.sums = append(f.sums, sum)
	}
	for i, row := range f.factors {
		if row == nil {
			f.factors[i] = simd.Rows(1)
		}
	}
	if p.program != nil {
		f.factorer = p.program.NewEvaluator()
	}
	return f
}

// Linear reports whether there is no force at all.
func (f *Force) Linear() bool { return f.plan.Linear() }

// Bind gives the force the parameters of a group of members.
func (f *Force) Bind(uniform func(name string) []float64) {
	m := f.processor.Machine
	for _, evaluators := range f.evaluators {
		for _, e := range evaluators {
			e.SetUniforms(m, uniform)
		}
	}
	if f.factorer != nil {
		f.factorer.SetUniforms(m, uniform)
		f.factorer.Run(m, 1, f.factors, nil)
	}
}

// On returns a field's κF as last evaluated, over each mode's multiplicity. It has no terms if the field is free.
func (f *Force) On(field int) modes.Sum { return f.sums[field] }

// Evaluate records the evaluation of the force at a state.
func (f *Force) Evaluate(at modes.State) {
	p := f.processor
	for _, s := range f.plan.before {
		p.Scale(f.arrays[s.to], at[s.field].U, p.Table(s.multiplier))
	}
	for i, trip := range f.plan.trips {
		points := p.Grid(trip.shape)
		var sources []grid.Source
		for _, s := range trip.sources {
			sources = append(sources, f.resolve(s, at, points))
		}
		var sinks []grid.Sink
		for _, s := range trip.sinks {
			sinks = append(sinks, grid.Sink{Array: f.arrays[s.array], Derivative: grid.Plain})
		}
		points.RoundTrip(p.Workspace, sinks, sources, func(worker, _, rows int, fields [][]float64) {
			f.evaluators[i][worker].Run(p.Machine, rows, fields[:len(sinks)], fields[:len(sources)])
		})
		for _, s := range trip.sinks {
			f.finish(s, at, points)
		}
	}
}

// resolve finds the array of a source, and fills it if need be.
func (f *Force) resolve(s source, at modes.State, points *grid.Grid) grid.Source {
	switch {
	case s.interpolant:
	case s.Derivative == grid.Laplacian && !points.TakesLaplacian():
		f.processor.Scale(f.arrays[s.array], at[s.Field].U, f.processor.Table(minusKSquared))
	default:
		return s.Source(at)
	}
	return grid.Source{Array: f.arrays[s.array], Derivative: grid.Plain}
}

// finish does what a sink still needs after its transform.
func (f *Force) finish(s sink, at modes.State, points *grid.Grid) {
	p, result := f.processor, f.arrays[s.array]
	if s.interpolant {
		p.Scale(result, result, p.Table(expr.Div(modes.Multiplicity, expr.Number(float64(grid.Points(points.Shape))))))
	}
	if a := s.aliasing; a != nil {
		top := func(array []float64) simd.Operand { return simd.Same(array[p.Layout.Modes[0]*simd.Pair:]) }
		p.Machine.Do(simd.Unalias, 1, top(result), top(f.resolve(a.a, at, points).Array), top(at[a.field].U), simd.Same(f.factors[a.factor]))
	}
}
