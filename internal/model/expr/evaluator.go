package expr

import (
	"github.com/qwave/qwave/internal/simd"
)

// Rows are taken in blocks, so that intermediate results stay in the L1 cache.
const (
	scratchRows  = 256
	minBlockRows = 8
	maxBlockRows = 128
)

// Evaluator holds a program's uniforms and scratch rows, for one goroutine.
type Evaluator struct {
	program   *Program
	uniforms  []float64
	scratch   []float64
	blockRows int
	// destinations holds, for the block in hand, where each pass writes.
	destinations [][]float64
}

// NewEvaluator returns an evaluator, on which SetUniforms must be called before Run.
func (p *Program) NewEvaluator() *Evaluator {
	slots := 1
	for _, slot := range p.slots {
		slots = max(slots, slot+1)
	}
	blockRows := min(max(scratchRows/slots, minBlockRows), maxBlockRows)
	ev := &Evaluator{
		program:      p,
		uniforms:     simd.Rows(len(p.uniforms)),
		scratch:      simd.Rows(slots * (blockRows + 1)),
		blockRows:    blockRows,
		destinations: make([][]float64, len(p.passes)),
	}
	for i, leaf := range p.uniforms {
		if leaf != nil && leaf.op == opNumber {
			simd.Fill(ev.uniformRow(i), leaf.value)
		}
	}
	return ev
}

func (ev *Evaluator) uniformRow(i int) []float64 { return ev.uniforms[i*simd.Lanes:][:simd.Lanes] }

// slot leaves a row between slots, which keeps them from colliding in the cache.
func (ev *Evaluator) slot(pass int) []float64 {
	return ev.scratch[ev.program.slots[pass]*(ev.blockRows+1)*simd.Lanes:][:ev.blockRows*simd.Lanes]
}

// SetUniforms copies the row of each uniform that the program uses, and works
// out whatever depends on uniforms alone. Recorded runs see the new values. The
// machine must not be recording.
func (ev *Evaluator) SetUniforms(m *simd.Machine, row func(name string) []float64) {
	for i, leaf := range ev.program.uniforms {
		if leaf != nil && leaf.op == opVariable {
			copy(ev.uniformRow(i), row(leaf.name)[:simd.Lanes])
		}
	}
	for _, pass := range ev.program.setup {
		ev.do(m, pass, 1, nil, 0)
	}
}

// Run evaluates the outputs on the first rows of the fields, by kernel calls
// alone. An output may start where a field does, but must not overlap it otherwise.
// A field that the program does not use may be nil.
func (ev *Evaluator) Run(m *simd.Machine, rows int, outputs, fields [][]float64) {
	blocks := rows / ev.blockRows
	m.Repeat(blocks, func(block int) {
		ev.runBlock(m, block*ev.blockRows*simd.Lanes, ev.blockRows, outputs, fields)
	})
	if rest := rows % ev.blockRows; rest > 0 {
		ev.runBlock(m, (rows-rest)*simd.Lanes, rest, outputs, fields)
	}
}

func (ev *Evaluator) runBlock(m *simd.Machine, start, rows int, outputs, fields [][]float64) {
	p := ev.program
	for i := range p.passes {
		ev.destinations[i] = ev.slot(i)
	}
	for i, result := range p.results {
		if !p.readsAfter(result, outputs[i], fields) {
			ev.destinations[result] = outputs[i][start:]
		}
	}
	for _, pass := range p.passes {
		ev.do(m, pass, rows, fields, start)
	}
	for i, result := range p.results {
		if output := outputs[i][start:]; !startTogether(output, ev.destinations[result]) {
			m.Do(copyKernel, rows, simd.Each(output), simd.Each(ev.destinations[result]))
		}
	}
}

// readsAfter reports whether output is a field that a later pass still needs.
func (p *Program) readsAfter(pass int, output []float64, fields [][]float64) bool {
	for i, last := range p.lastRead {
		if last > pass && startTogether(output, fields[i]) {
			return true
		}
	}
	return false
}

func startTogether(a, b []float64) bool { return &a[0] == &b[0] }

func (ev *Evaluator) do(m *simd.Machine, p pass, rows int, fields [][]float64, start int) {
	var operands [simd.MaxOperands]simd.Operand
	operands[0] = ev.operand(p.out, fields, start)
	for i, arg := range p.args {
		operands[i+1] = ev.operand(arg, fields, start)
	}
	m.Do(p.kernel, rows, operands[:len(p.args)+1]...)
}

func (ev *Evaluator) operand(v value, fields [][]float64, start int) simd.Operand {
	switch v.kind {
	case uniformValue:
		return simd.Same(ev.uniforms[v.index*simd.Lanes:])
	case fieldValue:
		return simd.Each(fields[v.index][start:])
	}
	return simd.Each(ev.destinations[v.index])
}
