package expr

import (
	"slices"

	"github.com/qwave/qwave/internal/simd"
)

// PackUniforms takes the place of SetUniforms in an evaluator that runs in float32. It
// rounds the uniforms of two float64 evaluators of the same program, and can be recorded.
func (ev *Evaluator) PackUniforms(m *simd.Machine, first, second *Evaluator) {
	m.In(simd.Float64, func() {
		m.Do(simd.Pack, len(ev.program.uniforms), simd.Each(ev.uniforms), simd.Each(first.uniforms), simd.Each(second.uniforms))
	})
}

// UsesUniform reports whether the program reads the uniform of that name.
func (p *Program) UsesUniform(name string) bool {
	return slices.ContainsFunc(p.uniforms, func(leaf *Expr) bool { return leaf != nil && leaf.op == opVariable && leaf.name == name })
}
