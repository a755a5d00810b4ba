package stepper

import (
	"github.com/qwave/qwave/internal/model/method"
	"github.com/qwave/qwave/internal/solver/modes"
)

// The schemes of this file merge nothing, so their state owes nothing.

// linear is every method when there is no force, damping or noise.
type linear struct{ *flows }

func (linear) open(_, _ float64)            {}
func (linear) staysOpen() bool              { return false }
func (s linear) settle(float64) modes.State { return s.state }
func (s linear) step(_, h float64, _ bool)  { s.rotate(s.state, h) }

// oneStage is the paper's general method, which need not be symmetric.
type oneStage struct{ *flows }

func (oneStage) open(_, _ float64)            {}
func (oneStage) staysOpen() bool              { return false }
func (s oneStage) settle(float64) modes.State { return s.state }

func (s oneStage) step(_, step float64, _ bool) {
	stage, elapsed := s.method.OneStage, 0.0
	for _, fraction := range method.Substeps(s.order) {
		h := float64(fraction * step)
		s.rotate(s.spare, stage.C1*h)
		s.arrive(moment{elapsed: elapsed + float64(stage.C1*h)})
		elapsed += h
		s.force.Evaluate(s.spare)
		s.rotate(s.state, h)
		for i, f := range s.state {
			if s.forced(i) {
				s.force.Complete(i)
				s.processor.Kick(f.U, f.U, s.weight(times(h*h, s.at(stage.BBar, i, h))), s.force.On(i))
				s.processor.Kick(f.V, f.V, s.weight(times(h, s.at(stage.B, i, h))), s.force.On(i))
			}
		}
	}
}
