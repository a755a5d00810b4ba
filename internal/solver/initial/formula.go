package initial

import (
	"math"
	"math/cmplx"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// On n points, mode j + m·n looks like mode j, so no grid can show what it has
// folded. On the grid shifted by a fraction φ of its spacing, mode j turns by an
// angle that is known, and the folded mode by 2π·m·φ more. But for the known
// turn, the two sets of amplitudes differ by |1 − exp(2πi·m·φ)| times what
// was folded. For an irrational φ that is never 0.

// shifts are the φ of each axis.
var shifts = [grid.MaxAxes]float64{0.6180339887498949, 0.4142135623730951, 0.7320508075688772}

// formulaFiller looks at an expression again, once it has been sampled: between the points, or for a fault.
type formulaFiller struct {
	*valueFiller
	between *locator
	shifted []float64      // amplitudes
	turns   [][]complex128 // of each mode under the shift, by axis
}

func fromFormula(values recipe) recipe {
	return func(t *tools) filler {
		s := &formulaFiller{valueFiller: values(t).(*valueFiller), shifted: t.NewArray()}
		s.between = newLocator(t.Space, s.grid, shifts)
		for axis, n := range s.grid.Shape {
			turns := make([]complex128, t.Layout.Modes[axis]+1)
			for j := range turns {
				turns[j] = cmplx.Rect(1, 2*math.Pi*shifts[axis]*float64(j)/float64(n))
			}
			s.turns = append(s.turns, turns)
		}
		return s
	}
}

// fill counts what the grid has folded as truncated.
func (s *formulaFiller) fill(array []float64) (float64, error) {
	t := s.tools
	truncated, err := s.valueFiller.fill(array)
	var total [simd.Lanes]float64
	copy(total[:], s.total)
	copy(s.shifted, array)
	s.turn(s.shifted)
	truncated = max(truncated, s.analyse(s.shifted, func(p *grid.Patch) {
		s.evaluator.Run(t.Machine, p.Rows, p.Fields, s.between.coordinates(p))
	}))
	// The gain is that of m = 1 along x; for other modes the share is an estimate.
	gain := 2 * math.Sin(math.Pi*shifts[0])
	for lane, change := range s.change {
		if folded := math.Sqrt(change/max(s.total[lane], total[lane])) / gain; folded > truncated {
			truncated = min(folded, 1)
		}
	}
	return truncated, err
}

func (s *formulaFiller) firstNotFinite(lane int) (point []float64, value float64) {
	t, first := s.tools, math.MaxInt
	s.valueFiller.fill(s.shifted) // which gives the evaluator the members' parameters and draws
	s.analyse(s.shifted, func(p *grid.Patch) {
		s.evaluator.Run(t.Machine, p.Rows, p.Fields, s.points.coordinates(p))
		for i, v := range p.Fields[0][:p.Rows*simd.Lanes] {
			row, at := i/simd.Lanes, i%simd.Lanes
			if notFinite(v) && at < p.Lanes && (t.Layout.Spread || at == lane) && p.Point(row, at) < first {
				first, value = p.Point(row, at), v
			}
		}
	})
	if first == math.MaxInt {
		return nil, 0
	}
	return s.place(first), value
}

// turn gives each mode the turn that the shift does.
func (s *formulaFiller) turn(array []float64) {
	l := s.tools.Layout
	for axis, turns := range s.turns {
		for index := range l.Amplitudes() {
			if index[axis]%2 == 0 {
				continue
			}
			sines, turn := array[l.Offset(index):][:len(s.total)], turns[index[axis]/2]
			index[axis]--
			cosines := array[l.Offset(index):]
			for lane, sine := range sines {
				turned := complex(cosines[lane], sine) * turn
				cosines[lane], sines[lane] = real(turned), imag(turned)
			}
		}
	}
}
