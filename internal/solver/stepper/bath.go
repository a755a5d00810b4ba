package stepper

import (
	"slices"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/method"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/model/random"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/modes"
)

// A kick of size τ is the exact flow of v′ = −γv + ΥF + σξ, with F and the time held fixed:
//
//	v ← e^(−γτ)·v + σ·√(τ·φ₁(−2γτ))·η + τ·φ₁(−γτ)·ΥF,   φ₁(z) = (e^z − 1)/z.
//
// The first two terms are a pass of their own, so that the third is the plain kick with another weight.

// A bath is the damping γ and the noise σ of a field.
type bath struct {
	damping, noise *expr.Expr
	stream         random.Stream
	keys           *random.RoundKeys
}

func newBath(r *problem.Resolved, f problem.FieldEquation) bath {
	return bath{f.Damping, f.Noise, random.NewStream(r.Ensemble.Seed, f.Key+".noise", 0), new(random.RoundKeys)}
}

func (b bath) damped() bool { return !b.damping.IsZero() }
func (b bath) noisy() bool  { return !b.noise.IsZero() }

// decay is e^(−γτ).
func (b bath) decay(tau float64) *expr.Expr { return expr.Apply("exp", times(-tau, b.damping)) }

// meanDecay is φ₁(−γτ).
func (b bath) meanDecay(tau float64) *expr.Expr { return expr.Phi1(times(-tau, b.damping)) }

func totalSize(kicks []method.Kick) (tau float64) {
	for _, k := range kicks {
		tau += k.Size
	}
	return tau
}

// damp damps a field's rate over some kicks, and returns the array that holds it then: to, or else the state's.
func (s *flows) damp(to []float64, field int, kicks []method.Kick) []float64 {
	b, from := s.baths[field], s.state[field].V
	if !b.damped() {
		return from
	}
	s.processor.Scale(to, from, s.processor.Table(b.decay(totalSize(kicks))))
	return to
}

// dampAndStir is damp with the noise too.
func (s *flows) dampAndStir(to []float64, field int, kicks []method.Kick) []float64 {
	b, p, tau := s.baths[field], s.processor, totalSize(kicks)
	if !b.noisy() {
		return s.damp(to, field, kicks)
	}
	if from := s.state[field].V; &to[0] != &from[0] {
		p.Scale(to, from, p.Table(expr.Number(1)))
	}
	p.Machine.Go(func() { b.keys.SetForStep(b.stream, s.kickStep) })
	draws := s.spare[0].U // which only an evaluation of the force needs
	p.DrawNoise(draws, b.keys)
	p.DampAndStir(to, draws, p.Table(b.decay(tau)), p.Table(expr.Mul(b.noise, expr.Apply("sqrt", times(tau, b.meanDecay(2*tau))))))
	return to
}

// push returns the weight and the force that some kicks add to a field's damped rate.
func (s *flows) push(field int, kicks []method.Kick) (weight simd.Operand, force modes.Sum) {
	b, force := s.baths[field], s.force.On(field)
	oneFilter := !slices.ContainsFunc(kicks, func(k method.Kick) bool { return k.Step != kicks[0].Step })
	if oneFilter && modes.IsLive(b.damping) && !problem.DependsOnMode(b.damping) {
		// One row holds all that changes, so the table of weights can be shared.
		force, b.damping = s.processor.Scaled(force, b.meanDecay(totalSize(kicks))), expr.Number(0)
	}
	sum := expr.Number(0)
	for _, k := range kicks {
		own := times(k.Size, expr.Mul(b.meanDecay(k.Size), s.at(s.method.Filter, field, k.Step)))
		if !sum.IsZero() {
			own = expr.Add(expr.Mul(sum, b.decay(k.Size)), own)
		}
		sum = own
	}
	return s.weight(sum), force
}
