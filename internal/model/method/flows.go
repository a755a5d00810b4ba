package method

// A Flow is a rotation over a time that is not 0, or else a kick.
type Flow struct {
	Rotation float64
	Kick     Kick
}

// A Kick acts for the time Size, with the filters of a step of size Step.
type Kick struct{ Size, Step float64 }

// Flows lists what a step of size h does, in order. It is not for a [OneStage] method.
func (m Method) Flows(order int, h float64) []Flow {
	var flows []Flow
	for _, fraction := range Substeps(order) {
		step := float64(fraction * h)
		for i, rotation := range m.Rotations {
			if rotation != 0 {
				flows = append(flows, Flow{Rotation: float64(rotation * step)})
			}
			if i < len(m.Kicks) {
				flows = append(flows, Flow{Kick: Kick{float64(m.Kicks[i] * step), step}})
			}
		}
	}
	return flows
}

// EndsWithKick reports whether the last force of a step is that at the step's end.
func (m Method) EndsWithKick() bool { return m.OneStage == nil && m.Rotations[len(m.Kicks)] == 0 }

// Substeps returns the sizes, as fractions of h, of the steps of a symmetric
// method that make one step of order 2 or 4.
func Substeps(order int) []float64 {
	if order != 4 {
		return []float64{1}
	}
	s := 0.41449077179437573714 // 1/(4 − ∛4), Suzuki's composition
	return []float64{s, s, 1 - float64(4*s), s, s}
}
