package modes

import (
	"sync"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// The variables of a table's formulas, beside [problem.KSquared] and [problem.WaveComponents].
var (
	// Multiplicity is that of [grid.Mode]. A forward transform leaves each amplitude divided by it.
	Multiplicity = expr.Variable(multiplicityName)
	// InTail is 1 in the top third of the modes on any axis, and 0 elsewhere.
	InTail = expr.Variable(tailName)
)

const multiplicityName, tailName = "multiplicity", "tail"

var tableVariables = append([]string{multiplicityName, problem.KSquaredName, tailName}, problem.WaveComponents...)

// tables keeps the diagonal multipliers that have been made.
type tables struct {
	mutex   sync.Mutex
	machine simd.Machine
	known   map[string]simd.Operand
	widened map[*float64][]float64 // copies of known ones, in rows
	// The columns of the multiplicity and of k².
	weights, squares []float64
}

// KSquared is |k|² of a mode.
func (s *Space) KSquared(j grid.Mode) float64 { return j.KSquared(s.Length) }

func (s *Space) inTail(j grid.Mode) float64 {
	for axis, modes := range s.Layout.Modes {
		if 3*j[axis] > 2*modes {
			return 1
		}
	}
	return 0
}

func tableKey(formulas []*expr.Expr) (key string) {
	for _, f := range formulas {
		key += f.String() + ";"
	}
	return key
}

// ForgetTables lets go of the tables made so far. Whoever holds one can still use it.
func (p *Processor) ForgetTables() {
	t := &p.tables
	t.mutex.Lock()
	defer t.mutex.Unlock()
	clear(t.known)
	clear(t.widened)
	clear(p.liveTables)
}

// Table returns the table with one coefficient for each formula, and zeros for unused entries.
func (s *Space) Table(formulas ...*expr.Expr) simd.Operand { return s.tableIn(simd.Float64, formulas) }

func (s *Space) tableIn(precision simd.Precision, formulas []*expr.Expr) simd.Operand {
	t := &s.tables
	t.mutex.Lock()
	defer t.mutex.Unlock()
	key := tableKey(formulas) + precision.String()
	if table, ok := t.known[key]; ok {
		return table
	}
	if t.weights == nil {
		t.weights, t.squares = s.Layout.Column(grid.Mode.Multiplicity), s.Layout.Column(s.KSquared)
	}
	rows := len(t.weights) / simd.Lanes
	fields := [][]float64{t.weights, t.squares, nil}
	if Uses(formulas, tailName) {
		fields[2] = s.Layout.Column(s.inTail)
	}
	for axis, name := range problem.WaveComponents {
		if fields = append(fields, nil); Uses(formulas, name) {
			fields[len(fields)-1] = s.Layout.Column(func(j grid.Mode) float64 { return grid.Wavenumber(j[axis], s.Length[axis]) })
		}
	}
	columns := make([][]float64, len(formulas))
	for i := range columns {
		columns[i] = simd.Rows(rows)
	}
	evaluator := expr.Compile(tableVariables, formulas...).NewEvaluator()
	evaluator.SetUniforms(&t.machine, nil)
	evaluator.Run(&t.machine, rows, columns, fields)
	for i, weight := range t.weights {
		for _, column := range columns {
			if column[i] = precision.Lane(column[i]); weight == 0 {
				column[i] = 0
			}
		}
	}
	t.known[key] = s.Layout.Table(columns...)
	return t.known[key]
}
