package modes

import (
	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
)

// An Evaluator runs a program with a processor's parameters and time, in its precision.
// In float32, what depends on those alone is worked out in float64 and rounded once.
type Evaluator struct {
	*expr.Evaluator
	processor *Processor
	timed     bool
	exact     []exactHalf // none in float64
}

// An exactHalf works in float64 for one of the two numbers in each lane.
type exactHalf struct {
	*expr.Evaluator
	outputs, inputs [][]float64 // of a batch
}

// NewEvaluator returns an evaluator, on which [Evaluator.Bind] must be called before it runs.
func (p *Processor) NewEvaluator(program *expr.Program) *Evaluator {
	e := &Evaluator{Evaluator: program.NewEvaluator(), processor: p, timed: program.UsesUniform(problem.ClockName)}
	if p.Machine.Precision == simd.Float32 {
		e.exact = []exactHalf{{Evaluator: program.NewEvaluator()}, {Evaluator: program.NewEvaluator()}}
	}
	return e
}

// Bind takes the parameters that the processor was last given. It cannot be recorded.
func (e *Evaluator) Bind() {
	e.update(func(ev *expr.Evaluator, half int) { ev.SetUniforms(e.processor.Machine, e.processor.uniforms[half]) })
}

// Refresh takes the processor's time.
func (e *Evaluator) Refresh() {
	if p := e.processor; e.timed {
		e.update(func(ev *expr.Evaluator, _ int) { ev.Refresh(p.Machine, problem.ClockName, p.time) })
	}
}

func (e *Evaluator) update(set func(ev *expr.Evaluator, half int)) {
	if e.exact == nil {
		set(e.Evaluator, 0)
		return
	}
	m := e.processor.Machine
	m.In(simd.Float64, func() {
		for half, exact := range e.exact {
			set(exact.Evaluator, half)
		}
	})
	e.PackUniforms(m, e.exact[0].Evaluator, e.exact[1].Evaluator)
}

// batchRows is how many rows Tabulate holds in float64 at a time.
const batchRows = 128

// Tabulate is Run on float64 inputs, and in float64. Only its outputs are in the processor's precision.
func (e *Evaluator) Tabulate(rows int, outputs, inputs [][]float64) {
	m := e.processor.Machine
	if e.exact == nil {
		e.Run(m, rows, outputs, inputs)
		return
	}
	batch := func(first, rows int) {
		for half := range e.exact {
			e.exact[half].run(m, first, rows, len(outputs), inputs)
		}
		for i, output := range outputs {
			m.Do(simd.Pack, rows, simd.Each(output).From(first), simd.Each(e.exact[0].outputs[i]), simd.Each(e.exact[1].outputs[i]))
		}
	}
	m.In(simd.Float64, func() {
		m.Repeat(rows/batchRows, func(i int) { batch(i*batchRows, batchRows) })
		if rest := rows % batchRows; rest > 0 {
			batch(rows-rest, rest)
		}
	})
}

func (h *exactHalf) run(m *simd.Machine, first, rows, outputs int, inputs [][]float64) {
	for len(h.outputs) < outputs {
		h.outputs = append(h.outputs, simd.Rows(batchRows))
	}
	h.inputs = append(h.inputs[:0], inputs...)
	for i, input := range inputs {
		if input != nil {
			h.inputs[i] = input[first*simd.Lanes:]
		}
	}
	h.Run(m, rows, h.outputs, h.inputs)
}
