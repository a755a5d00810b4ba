package solver_test

import (
	"testing"
	"time"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/kernel"
)

// BenchmarkTerms reports the best of its passes, since other work on a machine only ever adds time.
func BenchmarkTerms(b *testing.B) {
	const steps = 256
	wave := problem.Initial{U: problem.Field{Value: "cos(x)"}}
	one := func(e problem.Equation) []problem.Unknown {
		return []problem.Unknown{{Name: "u", Equation: e, Initial: wave}}
	}
	for _, c := range []struct {
		name   string
		system []problem.Unknown
	}{
		{"plain", one(problem.Equation{G: "-u^3"})},
		{"damping", one(problem.Equation{G: "-u^3", Damping: "0.1"})},
		{"damping of t", one(problem.Equation{G: "-u^3", Damping: "2/(1 + t)"})},
		{"noise", one(problem.Equation{G: "-u^3", Damping: "0.1", Noise: "0.1"})},
		{"two fields", append(one(problem.Equation{G: "-u^3 - 2*u*w^2"}), problem.Unknown{Name: "w", Equation: problem.Equation{G: "-w^3 - 2*w*u^2"}, Initial: wave})},
	} {
		b.Run(c.name, func(b *testing.B) {
			r := must(problem.Resolve(problem.Problem{System: c.system, Space: problem.Space{Modes: []int{63}, Scheme: problem.Padded},
				Time: problem.Time{Step: 1.0 / 64, End: steps / 64}, Ensemble: problem.Ensemble{Members: simd.Lanes}}))
			tile, best := tileOf(b, r, kernel.Auto), time.Hour
			for b.Loop() {
				begin(b, r, tile, 0)
				began := time.Now()
				tile.Advance(nil)
				best = min(best, time.Since(began))
			}
			b.ReportMetric(float64(best)/(steps*simd.Lanes), "ns/member-step")
		})
	}
}
