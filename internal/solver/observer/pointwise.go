package observer

import (
	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// pointwise is some expressions of the state, the coordinates and the time, to be evaluated on a grid.
type pointwise struct {
	variables      []modes.Variable
	program        *expr.Program // of the variables, then any coordinates
	located, timed bool
}

func newPointwise(variables []modes.Variable, outputs ...*expr.Expr) pointwise {
	p := pointwise{variables: variables, located: modes.UsesCoordinates(outputs...), timed: modes.Uses(outputs, problem.ClockName)}
	names := modes.Names(variables)
	if p.located {
		names = append(names, naming.Axes(grid.MaxAxes)...)
	}
	p.program = expr.Compile(names, outputs...)
	return p
}

// A patchEvaluator evaluates pointwise expressions for one observer.
type patchEvaluator struct {
	pointwise
	*expr.Evaluator
	processor           *modes.Processor
	grid                *grid.Grid
	uniform             func(name string) []float64
	time                []float64
	coordinates, inputs [][]float64
}

func (o *Observer) newPatchEvaluator(p pointwise, g *grid.Grid) *patchEvaluator {
	e := &patchEvaluator{pointwise: p, Evaluator: p.program.NewEvaluator(), processor: o.processor, grid: g, time: simd.Rows(1)}
	e.uniform = func(name string) []float64 {
		if name == problem.ClockName {
			return e.time
		}
		return o.group.Uniform(name)
	}
	if p.located {
		for range g.Shape {
			e.coordinates = append(e.coordinates, simd.Rows(g.PatchRows()))
		}
	}
	return e
}

// bind takes up the parameters of the group's members.
func (e *patchEvaluator) bind() { e.SetUniforms(e.processor.Machine, e.uniform) }

func (e *patchEvaluator) setTime(time float64) {
	if e.timed {
		simd.Fill(e.time, time)
		e.bind()
	}
}

// evaluate finds the outputs on a patch whose fields are the variables.
func (e *patchEvaluator) evaluate(outputs [][]float64, p *grid.Patch) {
	if e.located {
		e.processor.Locate(e.coordinates, e.grid, p)
	}
	e.inputs = append(append(e.inputs[:0], p.Fields[:len(e.variables)]...), e.coordinates...)
	e.Run(e.processor.Machine, p.Rows, outputs, e.inputs)
}
