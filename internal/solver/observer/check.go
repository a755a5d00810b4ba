package observer

import (
	"math"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/members"
	"github.com/qwave/qwave/internal/solver/modes"
)

// Check marks the group's members that have failed, and measures no more than that takes.
func (o *Observer) Check(solution modes.State, time float64) {
	o.speed.setTime(time)
	o.measureNorms(solution)
	o.boundHyperbolicity(solution)
	o.judge(time)
}

func (o *Observer) judge(time float64) {
	g := o.group
	for lane, status := range g.Status {
		switch norm, speed := o.snapshot.Norm[lane], o.snapshot.Hyperbolicity[lane]; {
		case status != members.Sound:
		case g.Doomed[lane]: // even if it has overflowed since, as an ill-posed solution soon does
			g.Status[lane], g.FailedAt[lane] = members.NotHyperbolic, time
		case math.IsNaN(norm) || math.IsInf(norm, 0) || math.IsNaN(speed):
			g.Status[lane], g.FailedAt[lane] = members.NotFinite, time
		case speed <= 0:
			g.Status[lane], g.FailedAt[lane] = members.NotHyperbolic, time
		}
	}
}

// energyTable weighs amplitudes for the H²×H¹ norm.
func energyTable(s *modes.Space) simd.Operand {
	weight := expr.Add(expr.Number(1), problem.KSquared)
	return s.Table(expr.Div(expr.Mul(weight, weight), modes.Multiplicity), expr.Div(weight, modes.Multiplicity), modes.InTail)
}

func (o *Observer) measureNorms(solution modes.State) {
	norm, tail := o.snapshot.Norm, o.snapshot.TailFraction
	clear(norm)
	clear(tail)
	for _, f := range solution {
		o.processor.AddEnergy(norm, tail, f, o.energy)
	}
	for lane, squared := range norm {
		if norm[lane] = math.Sqrt(squared); squared > 0 {
			tail[lane] = math.Sqrt(tail[lane]) / norm[lane]
		}
	}
	o.remeasureTinyNorms(solution)
}
