package initial

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/model/random"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/members"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// coefficientRows is the size of a batch of modes.
const (
	coefficientRows = 64
	columnLen       = coefficientRows * simd.Lanes
)

// coefficientFiller evaluates expressions for the complex coefficients.
type coefficientFiller struct {
	tools         *tools
	ofModes, rest *expr.Evaluator // the parts that depend on the mode alone, and the coefficients
	draws         []*random.Rows
	variables     [][]float64 // the mode's indices, then k
	drawn         [][]float64 // two for each draw
	parts         [][]float64 // real and imaginary, in the halves of bothParts
	bothParts     []float64
	hoisted       int
	batches       []*batch // all of them, if the space is small; else one that serves again and again
	// Data that name no draw, parameter or member are worked out once, for small members.
	reusable bool
	reused   []float64
}

// A batch holds what is the same for all members, for some modes.
type batch struct {
	modes  []grid.Mode
	fields [][]float64 // of the filler's rest: the hoisted parts, then its drawn
	draws  []random.ModeRows
	router *modes.Router // from the filler's bothParts to the amplitudes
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
		draws = append(draws, own...)
	}
	if field.Abs != nil {
		pair = [2]*expr.Expr{expr.Mul(pair[0], expr.Apply("cos", pair[1])), expr.Mul(pair[0], expr.Apply("sin", pair[1]))}
	}
	var drawn []string
	for _, d := range draws {
		drawn = append(drawn, d.names[0], d.second())
	}
	ofMembers := append(members.Uniforms(r), drawn...)
	partName := func(i int) string { return fmt.Sprint("part ", i) }
	coefficients, parts := expr.Hoist(pair[:], names, ofMembers, partName)
	var fields []string
	for i := range parts {
		fields = append(fields, partName(i))
	}
	ofModes, rest := expr.CompileAsWritten(names, parts...), expr.Compile(append(fields, drawn...), coefficients...)
	return func(t *tools) filler {
		s := &coefficientFiller{tools: t, ofModes: ofModes.NewEvaluator(), rest: rest.NewEvaluator(), hoisted: len(parts),
			variables: newColumns(len(names)), drawn: newColumns(2 * len(draws)), bothParts: simd.Rows(2 * coefficientRows),
			reusable: pair[0].UsesOnly(names...) && pair[1].UsesOnly(names...) && t.Small()}
		s.parts = slices.Collect(slices.Chunk(s.bothParts, columnLen))
		for _, d := range draws {
			s.draws = append(s.draws, d.stream.NewRows())
		}
		s.ofModes.SetUniforms(t.Machine, nil)
		return s
	}
}

func newColumns(count int) [][]float64 {
	columns := make([][]float64, count)
	for i := range columns {
		columns[i] = simd.Rows(coefficientRows)
	}
	return columns
}

func (s *coefficientFiller) fill(array []float64) (float64, error) {
	t := s.tools
	if s.reused != nil {
		copy(array, s.reused)
		return 0, nil
	}
	s.rest.SetUniforms(t.Machine, t.group.Uniform)
	for _, d := range s.draws {
		for lane := range simd.Lanes {
			d.SetMember(lane, t.group.Member(lane))
		}
	}
	if t.Small() && s.batches != nil {
		for _, b := range s.batches {
			s.evaluate(b, array)
		}
	} else {
		s.prepareAndEvaluate(array)
	}
	if s.reusable {
		s.reused, s.batches = slices.Clone(array), nil
	}
	return 0, nil
}

func (s *coefficientFiller) prepareAndEvaluate(array []float64) {
	t := s.tools
	some := make([]grid.Mode, 0, columnLen/t.Layout.Width())
	flush := func() {
		if t.Small() || s.batches == nil {
			s.batches = append(s.batches, s.newBatch())
		}
		b := s.batches[len(s.batches)-1]
		s.prepare(b, some)
		s.evaluate(b, array)
		some = some[:0]
	}
	for j := range grid.Coefficients(t.Layout.Modes) {
		if j.Leads() {
			if some = append(some, j); len(some) == cap(some) {
				flush()
			}
		}
	}
	if len(some) > 0 {
		flush()
	}
}

func (s *coefficientFiller) newBatch() *batch {
	b := &batch{fields: append(newColumns(s.hoisted), s.drawn...)}
	for range s.draws {
		b.draws = append(b.draws, random.NewModeRows(coefficientRows))
	}
	return b
}

func (s *coefficientFiller) rows(b *batch) int {
	return simd.RowsFor(len(b.modes) * s.tools.Layout.Width())
}

// prepare gives a batch its modes.
func (s *coefficientFiller) prepare(b *batch, some []grid.Mode) {
	t := s.tools
	axes, width := len(t.Layout.Modes), t.Layout.Width()
	b.modes = append(b.modes[:0], some...)
	for i, j := range b.modes {
		for axis := range axes {
			simd.Fill(s.variables[axis][i*width:][:width], float64(j[axis]))
		}
		simd.Fill(s.variables[axes][i*width:][:width], math.Sqrt(t.KSquared(j)))
		for d, draw := range s.draws {
			draw.SetMode(b.draws[d], i*width, width, random.Mode(j[:axes]))
		}
	}
	s.ofModes.Run(t.Machine, s.rows(b), b.fields[:s.hoisted], s.variables)
	if b.router == nil {
		b.router = t.NewRouter(b.routes(t.Layout))
	}
}

// routes takes each coefficient, and its mirror image, to the amplitudes.
func (b *batch) routes(l grid.Layout) iter.Seq[modes.Route] {
	return func(yield func(modes.Route) bool) {
		var terms [1 << grid.MaxAxes]grid.Term
		for i, j := range b.modes {
			images := min(2, j.Multiplicity())
			for _, term := range l.Terms(terms[:0], j) {
				route := modes.Route{To: term.Offset, From: i * l.Width(), Weight: term.Sign * images}
				if term.Imaginary {
					route.From += columnLen
				}
				if !yield(route) {
					return
				}
			}
		}
	}
}

func (s *coefficientFiller) evaluate(b *batch, array []float64) {
	m, rows := s.tools.Machine, s.rows(b)
	for d, draw := range s.draws {
		draw.Pairs(m, rows, s.drawn[2*d], s.drawn[2*d+1], b.draws[d])
	}
	s.rest.Run(m, rows, s.parts, b.fields)
	b.router.Add(array, s.bothParts)
}
