package problem

import (
	"math"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/kernel"
)

// mostModesTried bounds the search of all modes to some hundredths of a second.
const mostModesTried = 1 << 22

// findMode moves a point to the first mode at which e is at fault, and reports whether
// there is one. It tries every mode, where a sample could step over a narrow band.
func (r *Resolved) findMode(e *expr.Expr, at point, atFault func(float64) bool) bool {
	const rows = 64
	count := 1
	for _, highest := range r.Space.Modes {
		count = min(count*(highest+1), mostModesTried+1)
	}
	if count > mostModesTried || !DependsOnMode(e) {
		return false
	}
	names := append([]string{KSquaredName}, WaveComponents[:len(r.Space.Modes)]...)
	values, inputs := simd.Rows(rows), make([][]float64, len(names))
	for i := range inputs {
		inputs[i] = simd.Rows(rows)
	}
	var machine simd.Machine
	kernel.Load(&machine, kernel.Auto)
	evaluator := expr.Compile(names, e).NewEvaluator()
	evaluator.SetUniforms(&machine, func(name string) []float64 {
		simd.Fill(values[:simd.Lanes], at[name])
		return values
	})
	for first := 0; first < count; first += len(values) {
		batch := min(len(values), count-first)
		for i := range batch {
			rest, sum := first+i, 0.0
			for axis, highest := range r.Space.Modes {
				k := float64(float64(rest%(highest+1)) * (2 * math.Pi / r.Space.Length[axis]))
				inputs[1+axis][i], rest, sum = k, rest/(highest+1), sum+float64(k*k)
			}
			inputs[0][i] = sum
		}
		evaluator.Run(&machine, simd.RowsFor(batch), [][]float64{values}, inputs)
		for i, v := range values[:batch] {
			if atFault(v) {
				for input, name := range names {
					at[name] = inputs[input][i]
				}
				return true
			}
		}
	}
	return false
}
