package solver

import (
	"sync"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/grid"
	"github.com/qwave/qwave/kernel"
)

// tables makes the diagonal multipliers from formulas in k², once for all tiles.
type tables struct {
	layout  grid.Layout
	length  []float64
	omega   *expr.Expr
	mutex   sync.Mutex
	machine simd.Machine
	known   map[string]simd.Operand
	// The columns of the multiplicity and of k².
	weights, squares []float64
}

// The variables of a table's formulas.
var (
	kSquared     = expr.Variable("k²")
	multiplicity = expr.Variable("multiplicity")
	inTail       = expr.Variable("tail")
)

func newTables(r *problem.Resolved, l grid.Layout, b kernel.Backend) *tables {
	t := &tables{layout: l, length: r.Space.Length, known: map[string]simd.Operand{}}
	t.omega = expr.Apply("sqrt", expr.Add(kSquared, expr.Number(r.Equation.Mass*r.Equation.Mass)))
	kernel.Load(&t.machine, b)
	return t
}

func (t *tables) kSquared(j grid.Mode) float64 { return j.KSquared(t.length) }

func (t *tables) tail(j grid.Mode) float64 {
	for axis, modes := range t.layout.Modes {
		if 3*j[axis] > 2*modes {
			return 1
		}
	}
	return 0
}

// of returns the table with one coefficient for each formula, and zeros for unused entries.
func (t *tables) of(formulas ...*expr.Expr) simd.Operand {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	key := ""
	for _, f := range formulas {
		key += f.String() + ";"
	}
	if table, ok := t.known[key]; ok {
		return table
	}
	if t.weights == nil {
		t.weights, t.squares = t.layout.Column(grid.Mode.Multiplicity), t.layout.Column(t.kSquared)
	}
	weights := t.weights
	fields := [][]float64{weights, t.squares, nil}
	columns := make([][]float64, len(formulas))
	for i, f := range formulas {
		columns[i] = simd.Rows(len(weights) / simd.Lanes)
		if f.Uses("tail") {
			fields[2] = t.layout.Column(t.tail)
		}
	}
	evaluator := expr.Compile([]string{"multiplicity", "k²", "tail"}, formulas...).NewEvaluator()
	evaluator.SetUniforms(&t.machine, nil)
	evaluator.Run(&t.machine, len(weights)/simd.Lanes, columns, fields)
	for i, weight := range weights {
		if weight == 0 {
			for _, column := range columns {
				column[i] = 0
			}
		}
	}
	t.known[key] = t.layout.Table(columns...)
	return t.known[key]
}

func times(c float64, e *expr.Expr) *expr.Expr { return expr.Mul(expr.Number(c), e) }

func over(a, b *expr.Expr) *expr.Expr { return expr.Apply("/", a, b) }

// rotation is the linear flow over a time h.
func (t *tables) rotation(h float64) simd.Operand {
	xi := times(h, t.omega)
	return t.of(expr.Apply("cos", xi), times(h, expr.Apply("sinc", xi)),
		expr.Apply("-", expr.Mul(t.omega, expr.Apply("sin", xi))))
}

// at writes a method's function of ξ for a step of size h.
func (t *tables) at(f *expr.Expr, h float64) *expr.Expr {
	return f.Substitute(map[string]*expr.Expr{"xi": times(max(h, -h), t.omega)})
}

// kick is a weight for the force, which comes from the transform divided by the multiplicity.
func (t *tables) kick(weight *expr.Expr) simd.Operand { return t.of(expr.Mul(multiplicity, weight)) }

// energy weighs amplitudes for the H²×H¹ norm.
func (t *tables) energy() simd.Operand {
	weight := expr.Add(expr.Number(1), kSquared)
	return t.of(over(expr.Mul(weight, weight), multiplicity), over(weight, multiplicity), inTail)
}
