package force

import (
	"slices"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// Force carries out a plan on one processor, for its present number of workers.
type Force struct {
	plan       *Plan
	processor  *modes.Processor
	arrays     [][]float64
	evaluators [][]*modes.Evaluator // by trip and worker
	profiles   []profiles           // by trip
	bound      bool
	factorer   *modes.Evaluator
	factors    [][]float64    // a row of each
	sums       []modes.Sum    // by field
	open       *grid.OpenTrip // the only trip, if it can turn
	watchers   []watcher      // by worker
	sizes      []float64      // a row
}

// New returns a force, on which [Force.Bind] must be called before it runs.
func (p *Plan) New(processor *modes.Processor) *Force {
	f := &Force{plan: p, processor: processor, factors: make([][]float64, len(p.factors))}
	for range p.arrays {
		f.arrays = append(f.arrays, processor.NewArray())
	}
	for i, trip := range p.trips {
		f.profiles = append(f.profiles, f.newProfiles(&p.trips[i]))
		evaluators := make([]*modes.Evaluator, processor.Workers())
		for i := range evaluators {
			evaluators[i] = processor.NewEvaluator(trip.program)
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
		f.factorer = processor.NewEvaluator(p.program)
	}
	if f.newWatchers(); p.canTurn() {
		f.open = processor.Grid(p.trips[0].shape).NewOpenTrip(processor.Workspace, len(p.terms), len(p.trips[0].sources), f.visitor(0))
	}
	return f
}

// Linear reports whether there is no force at all.
func (f *Force) Linear() bool { return f.plan.Linear() }

// Bind gives the force and its processor the parameters of a group of members or, in float32, of one or two.
func (f *Force) Bind(groups ...func(name string) []float64) {
	p := f.processor
	p.Bind(groups...)
	for i := range f.plan.trips {
		for _, e := range f.evaluators[i] {
			e.Bind()
		}
		if trip := &f.plan.trips[i]; !f.bound || f.plan.profilesVary {
			if f.fillProfiles(trip, &f.profiles[i]); trip.once {
				f.travel(i, nil)
			}
		}
	}
	if f.bound = true; f.factorer != nil {
		f.factorer.Bind()
		f.factorer.Run(p.Machine, 1, f.factors, nil)
	}
}

// On returns where a field's κF will be, over each mode's multiplicity, after
// [Force.Evaluate] and [Force.Complete]. It has no terms if the field is free.
func (f *Force) On(field int) modes.Sum { return f.sums[field] }

// Evaluate records the evaluation of the force at a state, and at the processor's time.
// It may leave the last pass of the transforms to [Force.Complete] or [Force.Turn].
func (f *Force) Evaluate(at modes.State) { f.evaluate(at, 0) }

// evaluate is Evaluate when so many fields have already had their first pass.
func (f *Force) evaluate(at modes.State, turned int) {
	p := f.processor
	if modes.Uses(f.plan.factors, problem.ClockName) {
		f.factorer.Refresh()
		f.factorer.Run(p.Machine, 1, f.factors, nil)
	}
	for _, w := range f.plan.timeWatches {
		f.keep(w, 0, 1, f.factors[w.factor])
	}
	for _, s := range f.plan.before {
		p.Scale(f.arrays[s.to], at[s.field].U, p.Table(s.multiplier))
	}
	for i, trip := range f.plan.trips {
		if trip.once || trip.unfiltered {
			continue
		}
		for _, e := range f.evaluators[i] {
			e.Refresh()
		}
		if f.open != nil {
			f.open.Begin(f.sources(i, at), turned)
		} else {
			f.travel(i, at)
		}
	}
}

// travel makes one of the round trips.
func (f *Force) travel(i int, at modes.State) {
	p, trip := f.processor, &f.plan.trips[i]
	points := p.Grid(trip.shape)
	var sinks []grid.Sink
	for _, s := range trip.sinks {
		sinks = append(sinks, grid.Sink{Array: f.arrays[s.array], Derivative: s.derivative})
	}
	points.RoundTrip(p.Workspace, sinks, f.sources(i, at), f.visitor(i))
	for _, s := range trip.sinks {
		f.finish(s, at, points)
	}
}

func (f *Force) sources(i int, at modes.State) (sources []grid.Source) {
	trip := &f.plan.trips[i]
	for _, s := range trip.sources {
		sources = append(sources, f.resolve(s, at, f.processor.Grid(trip.shape)))
	}
	return sources
}

// visitor runs a trip's program.
func (f *Force) visitor(i int) grid.Visitor {
	trip := &f.plan.trips[i]
	return func(worker int) grid.Pointwise {
		work := grid.Pointwise{Visit: func(place, rows int, fields [][]float64) {
			inputs := slices.Clone(fields[:len(trip.sources)])
			for _, profile := range f.profiles[i].values {
				inputs = append(inputs, profile.From(place))
			}
			f.runWatched(i, worker, rows, fields[:len(trip.sinks)], inputs)
		}}
		if len(f.profiles[i].values) == 0 {
			work.Shape, work.Coefficients = f.shape(i, worker)
		}
		return work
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
	if s.joins != nil {
		p.Add(f.arrays[*s.joins], result)
	}
	if s.interpolant {
		p.Scale(result, result, p.Table(expr.Div(modes.Multiplicity, expr.Number(float64(grid.Points(points.Shape))))))
	}
	if a := s.aliasing; a != nil {
		top := func(array []float64) simd.Operand { return simd.Same(array[p.Layout.Modes[0]*simd.Pair:]) }
		p.Machine.Do(simd.Unalias, 1, top(result), top(f.resolve(a.a, at, points).Array), top(at[a.field].U), simd.Same(f.factors[a.factor]))
	}
}
