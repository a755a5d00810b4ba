package engine

import (
	"sync/atomic"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/force"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/solver/stepper"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// Uniforms returns the row of a parameter.
type Uniforms = func(name string) []float64

// Engine advances one state. It serves one goroutine.
//
// It may work on copies, so the state is current only after [Engine.Store], and a
// change to it or to the clock counts only after [Engine.Load].
type Engine struct {
	Clock stepper.Clock

	plan         *Plan
	state, spare modes.State
	workers      int
	together     *runner   // of the state itself; made when first needed
	apart        []*runner // by lane; likewise
	active       []*runner
	losses       force.Losses // taken from the runners
}

// A runner is a stepper with all that it works on.
type runner struct {
	processor    *modes.Processor
	state, spare modes.State
	force        *force.Force
	stepper      *stepper.Stepper
	groups       [2]Uniforms // by half of a lane
	bound        [2]Uniforms // what the force reads them through
}

// New returns an engine, on which [Engine.Seat] must be called first. It overwrites spare.
func (p *Plan) New(state, spare modes.State) *Engine {
	return &Engine{Clock: stepper.NewClock(p.problem.Timeline), plan: p, state: state, spare: spare, workers: 1}
}

func (e *Engine) newRunner(space *modes.Space, state, spare modes.State) *runner {
	r := &runner{processor: space.NewProcessorIn(precision(e.plan.problem)), state: state, spare: spare}
	r.processor.SetWorkers(e.workers)
	r.record(e.plan)
	return r
}

// record starts afresh with the tapes, for the processor's number of workers.
func (r *runner) record(p *Plan) {
	r.force = p.force.New(r.processor)
	r.stepper = stepper.New(p.problem, r.processor, r.force, r.state, r.spare)
}

// Seat gives the engine the members in so many lanes, with the parameters of each half of a lane.
func (e *Engine) Seat(lanes int, first, second Uniforms) {
	p := e.plan
	e.TakeLosses() // of the members before
	if e.active = e.active[:0]; lanes <= p.mostApart {
		for len(e.apart) < lanes {
			e.apart = append(e.apart, e.newApart(len(e.apart)))
		}
		e.active = append(e.active, e.apart[:lanes]...)
		if lanes < p.space.Layout.Width() {
			for _, f := range e.spare {
				clear(f.U) // the idle lanes are observed too
				clear(f.V)
			}
		}
	} else {
		if e.together == nil {
			e.together = e.newRunner(p.space, e.state, e.spare)
		}
		e.active, e.together.bound = append(e.active, e.together), [2]Uniforms{first, second}
	}
	for _, r := range e.active {
		r.groups = [2]Uniforms{first, second}
		r.force.Bind(r.bound[:]...)
	}
}

func (e *Engine) newApart(lane int) *runner {
	space := e.plan.columns().Space
	r := e.newRunner(space, space.NewState(len(e.state)), space.NewState(len(e.state)))
	for half := range r.bound {
		rows := map[string][]float64{}
		r.bound[half] = func(name string) []float64 {
			if rows[name] == nil {
				rows[name] = simd.Rows(1)
			}
			simd.Fill(rows[name], r.groups[half](name)[lane])
			return rows[name]
		}
	}
	return r
}

// SetWorkers lets up to n goroutines work on the state, where that pays.
func (e *Engine) SetWorkers(n int) {
	e.workers, e.losses = n, e.TakeLosses()
	for _, r := range e.active {
		if r.processor.SetWorkers(n) {
			r.record(e.plan)
			r.force.Bind(r.bound[:]...)
		}
	}
}

// Workers is the number of goroutines at work.
func (e *Engine) Workers() int { return e.active[0].processor.Workers() }

// Close ends the engine's goroutines.
func (e *Engine) Close() {
	for _, r := range e.active {
		r.processor.Close()
	}
}

// Load takes up the state and the clock.
func (e *Engine) Load() {
	for lane, r := range e.active {
		if r.stepper.Set(e.Clock); r != e.together {
			for _, f := range r.state {
				clear(f.U) // a member that failed may have left NaN where no mode is
				clear(f.V)
			}
			e.exchange(toColumns, e.state, lane, r.state)
		}
	}
}

// Store brings the state up to date. It still owes what [stepper.Stepper] says.
func (e *Engine) Store() {
	for lane, r := range e.active {
		if r != e.together {
			e.exchange(fromColumns, e.state, lane, r.state)
		}
	}
}

// Run takes so many steps within the present interval or, once stop is set, fewer but at least one. Stop may be nil.
func (e *Engine) Run(steps int64, stop *atomic.Bool) {
	start := e.Clock
	for _, r := range e.active {
		r.stepper.Clock = start
		r.stepper.Run(steps, stop)
		e.Clock, steps, stop = r.stepper.Clock, r.stepper.Clock.Step-start.Step, nil // the others go as far
	}
}

// Settled returns the solution where the clock stands. No bit of the run changes.
func (e *Engine) Settled() modes.State {
	for lane, r := range e.active {
		if r.stepper.Clock = e.Clock; r == e.together {
			return r.stepper.Settled()
		}
		e.exchange(fromColumns, e.spare, lane, r.stepper.Settled())
	}
	return e.spare
}

// TakeLosses returns the members that have lost hyperbolicity in a step since the last call.
func (e *Engine) TakeLosses() force.Losses {
	losses := e.losses
	e.losses = force.Losses{}
	for lane, r := range e.active {
		if r == e.together {
			r.force.TakeLosses(&losses)
			continue
		}
		var own force.Losses
		r.force.TakeLosses(&own)
		for half := range own {
			losses[half][lane] = losses[half][lane] || own[half][0]
		}
	}
	return losses
}

type direction bool

const toColumns, fromColumns direction = true, false

// exchange copies between a lane of a state in the tile's layout and a state in columns.
func (e *Engine) exchange(d direction, state modes.State, lane int, inColumns modes.State) {
	places, layout := e.plan.columns().places, e.plan.space.Layout
	sine, step := layout.Offset(grid.Mode{1}), layout.Offset(grid.Mode{2})
	for i, f := range state {
		for _, pair := range [...][2][]float64{{f.U, inColumns[i].U}, {f.V, inColumns[i].V}} {
			line, other := pair[0][lane:], pair[1]
			if d == toColumns {
				for mode, place := range places {
					other[place], other[place+simd.Lanes] = line[mode*step], line[mode*step+sine]
				}
			} else {
				for mode, place := range places {
					line[mode*step], line[mode*step+sine] = other[place], other[place+simd.Lanes]
				}
			}
		}
	}
}
