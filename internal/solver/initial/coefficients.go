package initial

import (
	"math"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/model/random"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// coefficientRows is the size of a batch of modes.
const coefficientRows = 64

// coefficientFiller evaluates expressions for the complex coefficients.
type coefficientFiller struct {
	tools     *tools
	evaluator *expr.Evaluator
	draws     []draw
	fields    [][]float64 // the mode's indices, k, then the draws
	parts     [][]float64
	batch     []grid.Mode
	// Data that name no draw, parameter or member are worked out once, for small members.
	reusable bool
	reused   []float64
}

func fromCoefficients(r *problem.Resolved, field problem.InitialField) recipe {
	pair, places := [2]*expr.Expr{field.Re, field.Im}, [2]string{".re", ".im"}
	if field.Abs != nil {
		pair, places = [2]*expr.Expr{field.Abs, field.Phase}, [2]string{".abs", ".phase"}
	}
	names := []string{"j", "k"}
	if axes := len(r.Space.Modes); axes > 1 {
		names = append([]string{"jx", "jy", "jz"}[:axes], "k")
	}
	var draws []draw
	for i := range pair {
		var own []draw
		pair[i], own = separateDraws(pair[i], r.Ensemble.Seed, field.Key+places[i])
		for _, d := range own {
			draws, names = append(draws, d), append(names, d.names...)
		}
	}
	if field.Abs != nil {
		pair = [2]*expr.Expr{expr.Mul(pair[0], expr.Apply("cos", pair[1])), expr.Mul(pair[0], expr.Apply("sin", pair[1]))}
	}
	varies := len(draws) > 0 || modes.Uses(pair[:], "member")
	for _, p := range r.Varying {
		varies = varies || modes.Uses(pair[:], p.Name)
	}
	program := expr.Compile(names, pair[:]...)
	return func(t *tools) filler {
		s := &coefficientFiller{tools: t, evaluator: program.NewEvaluator(), draws: draws, reusable: !varies && !t.Layout.Spread,
			parts: [][]float64{simd.Rows(coefficientRows), simd.Rows(coefficientRows)},
			batch: make([]grid.Mode, 0, coefficientRows*simd.Lanes/t.Layout.Width())}
		for range names {
			s.fields = append(s.fields, simd.Rows(coefficientRows))
		}
		return s
	}
}

func (s *coefficientFiller) fill(array []float64) (float64, error) {
	t := s.tools
	if s.reused != nil {
		copy(array, s.reused)
		return 0, nil
	}
	s.evaluator.SetUniforms(t.Machine, t.group.Uniform)
	for j := range grid.Coefficients(t.Layout.Modes) {
		if j.Leads() {
			if s.batch = append(s.batch, j); len(s.batch) == cap(s.batch) {
				s.flush(array)
			}
		}
	}
	s.flush(array)
	if s.reusable {
		s.reused = append(s.reused, array...)
	}
	return 0, nil
}

func (s *coefficientFiller) flush(array []float64) {
	t := s.tools
	axes, width := len(t.Layout.Modes), t.Layout.Width()
	for i, j := range s.batch {
		for axis := range axes {
			simd.Fill(s.fields[axis][i*width:][:width], float64(j[axis]))
		}
		simd.Fill(s.fields[axes][i*width:][:width], math.Sqrt(t.KSquared(j)))
		rows, mode := s.fields[axes+1:], random.Mode(j[:axes])
		for d := range s.draws {
			for lane := range width {
				s.draws[d].fill(rows, i*width+lane, t.group.Member(lane), mode)
			}
			rows = rows[len(s.draws[d].names):]
		}
	}
	s.evaluator.Run(t.Machine, simd.RowsFor(len(s.batch)*width), s.parts, s.fields)
	var terms [1 << grid.MaxAxes]grid.Term
	for i, j := range s.batch {
		for _, term := range t.Layout.Terms(terms[:0], j) {
			part, factor := s.parts[0], term.Sign*min(2, j.Multiplicity()) // j and its mirror image
			if term.Imaginary {
				part = s.parts[1]
			}
			for lane, x := range part[i*width:][:width] {
				array[term.Offset+lane] += float64(factor * x)
			}
		}
	}
	s.batch = s.batch[:0]
}
