package observer

import (
	"fmt"
	"slices"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/members"
	"github.com/qwave/qwave/internal/solver/modes"
)

// Energies are mostly sums of squares. By Parseval's theorem the mean of u² is Σ a²/m
// over u's amplitudes a, whose multiplicities are m, and that of |∇u|² is Σ k²a²/m. The
// fine grid gives the same, to rounding, but needs a transform for each variable.

// The mean squares of a field.
const (
	ofValue = iota
	ofGradient
	ofRate
	squaresPerField
)

// squaresPlan is the part of the densities that comes from mean squares.
type squaresPlan struct {
	used    []bool        // by field, then as above
	program *expr.Program // gives that part of each density from them; nil if none is used
}

// splitSquares returns the plan, and what it leaves of the densities. It takes out a
// square only if that frees every density of the variable.
func splitSquares(r *problem.Resolved) (plan squaresPlan, rest []*expr.Expr) {
	uniforms := members.Uniforms(r)
	rest, parts := r.Integrals, slices.Repeat([]*expr.Expr{expr.Number(0)}, len(r.Integrals))
	var names []string
	for _, f := range r.Fields {
		for _, variables := range [squaresPerField][]string{ofValue: {f.Names.U}, ofGradient: f.Names.Gradient[:len(r.Space.Modes)], ofRate: {f.Names.Ut}} {
			name := fmt.Sprint("mean square ", len(names))
			offsets, slopes, ok := takeSquares(rest, variables, uniforms)
			if names, plan.used = append(names, name), append(plan.used, ok); ok {
				rest = offsets
				for i, slope := range slopes {
					parts[i] = expr.Add(parts[i], expr.Mul(slope, expr.Variable(name)))
				}
			}
		}
	}
	if slices.Contains(plan.used, true) {
		plan.program = expr.Compile(names, parts...)
	}
	return plan, rest
}

// takeSquares writes each density as offset + slope·(the sum of the variables' squares),
// with a slope of uniforms alone. It fails too if no density uses them.
func takeSquares(densities []*expr.Expr, variables, uniforms []string) (offsets, slopes []*expr.Expr, ok bool) {
	for _, offset := range densities {
		var common *expr.Expr
		for _, name := range variables {
			rest, slope, affine := offset.AffineInSquare(name)
			if !affine || !slope.UsesOnly(uniforms...) || common != nil && slope.String() != common.String() {
				return nil, nil, false
			}
			offset, common = rest, slope
		}
		offsets, slopes = append(offsets, offset), append(slopes, common)
	}
	return offsets, slopes, modes.Uses(densities, variables[0])
}

// squares measures a squaresPlan.
type squares struct {
	*squaresPlan
	evaluator   *expr.Evaluator
	ofU, ofV    simd.Operand // for [modes.Processor.AddEnergy]
	means, sums [][]float64  // a row for each mean square, and for each density
	unused      []float64
}

func (p *squaresPlan) new(space *modes.Space, densities int) *squares {
	s := &squares{squaresPlan: p, evaluator: p.program.NewEvaluator(), unused: simd.Rows(1)}
	zero, weight := expr.Number(0), expr.Div(expr.Number(1), modes.Multiplicity)
	for i, used := range p.used {
		switch s.means = append(s.means, simd.Rows(1)); {
		case used && i%squaresPerField == ofRate:
			s.ofV = space.Table(zero, weight, zero)
		case used:
			s.ofU = space.Table(weight, zero, problem.KSquared)
		}
	}
	for range densities {
		s.sums = append(s.sums, simd.Rows(1))
	}
	return s
}

// measure returns the plan's part of the mean of each density, by lane.
func (s *squares) measure(p *modes.Processor, solution modes.State) [][]float64 {
	width := p.Layout.Width()
	for _, row := range s.means {
		clear(row)
	}
	for i, f := range solution {
		used, means := s.used[i*squaresPerField:], s.means[i*squaresPerField:]
		if used[ofValue] || used[ofGradient] {
			p.AddEnergy(means[ofValue][:width], means[ofGradient][:width], f, s.ofU)
		}
		if used[ofRate] {
			p.AddEnergy(means[ofRate][:width], s.unused[:width], f, s.ofV)
		}
	}
	s.evaluator.Run(p.Machine, 1, s.sums, s.means)
	return s.sums
}
