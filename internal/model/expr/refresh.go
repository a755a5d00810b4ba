package expr

import (
	"slices"

	"github.com/qwave/qwave/internal/simd"
)

// Refresh copies the row of one uniform again, and works out what depends on it
// alone. Unlike SetUniforms, which must have run, it can be recorded. It does
// nothing if the program does not use the uniform.
func (ev *Evaluator) Refresh(m *simd.Machine, name string, row []float64) {
	stale := make([]bool, len(ev.program.uniforms))
	for i, leaf := range ev.program.uniforms {
		if stale[i] = leaf != nil && leaf.op == opVariable && leaf.name == name; stale[i] {
			m.Do(copyKernel, 1, simd.Same(ev.uniformRow(i)), simd.Same(row))
		}
	}
	for _, pass := range ev.program.setup {
		if slices.ContainsFunc(pass.args, func(arg value) bool { return stale[arg.index] }) {
			stale[pass.out.index] = true
			ev.do(m, pass, 1, nil, 0)
		}
	}
}
