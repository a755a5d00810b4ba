package observer

import (
	"math"

	"github.com/qwave/qwave/internal/solver/members"
	"github.com/qwave/qwave/internal/solver/modes"
)

// Below tinyNorm, the squares in the norm or in its tail underflow. Those of a
// copy that is magnified by a power of two do not, down to the least float.
const (
	tinyNorm      = 1e-125
	magnification = 0x1p600
)

// remeasureTinyNorms mends the norms of members that are tiny but not zero.
func (o *Observer) remeasureTinyNorms(solution modes.State) {
	norms, width := o.snapshot.Norm, len(o.snapshot.Norm)
	var magnified modes.State
	for lane, status := range o.group.Status[:o.group.Count] {
		if status != members.Sound || !(norms[lane] < tinyNorm) || isZero(solution, lane, width) {
			continue
		}
		if magnified == nil {
			magnified = o.magnify(solution)
		}
		all, tail := make([]float64, width), make([]float64, width)
		for _, f := range magnified {
			o.processor.AddEnergy(all, tail, f, o.energy)
		}
		if all[lane] > 0 {
			norms[lane], o.snapshot.TailFraction[lane] = math.Sqrt(all[lane])/magnification, math.Sqrt(tail[lane]/all[lane])
		}
	}
}

func isZero(solution modes.State, lane, width int) bool {
	for _, f := range solution {
		for i := lane; i < len(f.U); i += width {
			if f.U[i] != 0 || f.V[i] != 0 {
				return false
			}
		}
	}
	return true
}

func (o *Observer) magnify(solution modes.State) modes.State {
	magnified := o.processor.NewState(len(solution))
	for i, f := range solution {
		for j := range f.U {
			magnified[i].U[j], magnified[i].V[j] = magnification*f.U[j], magnification*f.V[j]
		}
	}
	return magnified
}
