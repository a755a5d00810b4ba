package modes

import (
	"slices"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
)

// Coefficients that differ by member or in time cannot be shared. A processor
// keeps its own, with a row for each, and brings them up to date on its tapes.
type live struct {
	time []float64
	// By half: the rows of the parameters, and those with that of the time.
	parameters, uniforms [2]func(name string) []float64
	groups               int // counts the calls of Bind
	liveTables           map[string]*liveTable
}

func (l *live) init() {
	l.time, l.liveTables = simd.Rows(1), map[string]*liveTable{}
	for half := range l.uniforms {
		l.uniforms[half] = func(name string) []float64 {
			if name == problem.ClockName {
				return l.time
			}
			return l.parameters[half](name)
		}
	}
}

// Bind gives the processor the parameters of a new group of members or, in float32, of one or two.
func (l *live) Bind(groups ...func(name string) []float64) {
	l.parameters[0], l.parameters[1] = groups[0], groups[len(groups)-1]
	l.groups++
}

// SetTime sets [problem.Clock].
func (l *live) SetTime(t float64) { simd.Fill(l.time, t) }

// Uniform returns the float64 row of a parameter of the first group, or of the time.
func (l *live) Uniform(name string) []float64 { return l.uniforms[0](name) }

// IsLive reports whether a function of the mode also depends on the member or the time.
func IsLive(e *expr.Expr) bool {
	return slices.ContainsFunc(e.Variables(), func(name string) bool { return !slices.Contains(tableVariables, name) })
}

// An upkeep keeps the results of a program current.
type upkeep struct {
	*Evaluator
	group int // for which it has its uniforms
}

// keep records run at every play if the program depends on what changes then, and else once for each group.
func (p *Processor) keep(u *upkeep, changes bool, run func()) {
	p.Machine.Go(func() {
		if u.group != p.groups {
			u.group = p.groups
			if u.Bind(); !changes {
				run()
			}
		}
	})
	if changes {
		u.Refresh()
		run()
	}
}

type liveTable struct {
	upkeep
	simd.Operand
	rows            int // of a column: 1 if no formula depends on the mode
	inputs, columns [][]float64
}

// mostLiveTables bounds the cache, where the step changes often. Tapes keep the tables that they use.
const mostLiveTables = 256

// Table is [Space.Table] for formulas that may also use the parameters and the time.
// It must then be recorded before each use of the table.
func (p *Processor) Table(formulas ...*expr.Expr) simd.Operand {
	if !slices.ContainsFunc(formulas, IsLive) {
		return p.tableIn(p.Machine.Precision, formulas)
	}
	key := tableKey(formulas)
	t := p.liveTables[key]
	if t == nil {
		if len(p.liveTables) == mostLiveTables {
			clear(p.liveTables)
		}
		t = p.newLiveTable(formulas)
		p.liveTables[key] = t
	}
	p.keep(&t.upkeep, Uses(formulas, problem.ClockName), func() {
		t.Tabulate(t.rows, t.columns, t.inputs)
		if len(t.columns) > 1 {
			for i, column := range t.columns {
				p.Machine.Do(simd.Move, t.rows, simd.Operand{Data: t.Data[i*simd.Lanes:], Step: t.Step}, simd.Each(column))
			}
		}
	})
	return t.Operand
}

func (p *Processor) newLiveTable(formulas []*expr.Expr) *liveTable {
	t := &liveTable{rows: 1, inputs: make([][]float64, len(tableVariables))}
	if slices.ContainsFunc(tableVariables, func(name string) bool { return Uses(formulas, name) }) {
		t.rows, t.Step, formulas = p.Layout.Entries(), len(formulas)*simd.Lanes, slices.Clone(formulas)
		for i, f := range formulas {
			formulas[i] = expr.Apply("if", Multiplicity, f, expr.Number(0))
		}
	}
	for i, name := range tableVariables {
		if Uses(formulas, name) {
			t.inputs[i] = p.inRows(p.Space.Table(expr.Variable(name))).Data
		}
	}
	t.Evaluator, t.Data = p.NewEvaluator(expr.Compile(tableVariables, formulas...)), simd.Rows(t.rows*len(formulas))
	if t.columns = [][]float64{t.Data}; len(formulas) > 1 {
		t.columns = nil
		for range formulas {
			t.columns = append(t.columns, simd.Rows(t.rows))
		}
	}
	return t
}

// Scaled records a sum's factors times a function of the parameters and the time.
func (p *Processor) Scaled(sum Sum, by *expr.Expr) Sum {
	const factor = "factor of a term"
	u := &upkeep{Evaluator: p.NewEvaluator(expr.Compile([]string{factor}, expr.Mul(by, expr.Variable(factor))))}
	scaled := Sum{Terms: sum.Terms, Factors: simd.Rows(len(sum.Terms))}
	p.keep(u, true, func() { u.Run(p.Machine, len(sum.Terms), [][]float64{scaled.Factors}, [][]float64{sum.Factors}) })
	return scaled
}

// hasRows reports whether a table's coefficients are rows, and not single numbers.
func hasRows(table simd.Operand) bool { return table.Step%simd.Lanes == 0 }

// inRows returns a shared table with a row for each coefficient.
func (s *Space) inRows(table simd.Operand) simd.Operand {
	if hasRows(table) {
		return table
	}
	t := &s.tables
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.widened[&table.Data[0]] == nil {
		rows := simd.Rows(s.Layout.Entries() * table.Step)
		for i := range len(rows) / simd.Lanes {
			simd.Fill(rows[i*simd.Lanes:][:simd.Lanes], table.Data[i])
		}
		t.widened[&table.Data[0]] = rows
	}
	return simd.Operand{Data: t.widened[&table.Data[0]], Step: table.Step * simd.Lanes}
}

// opsFor returns the kernels for some tables, which it brings into one form.
func (p *Processor) opsFor(tables ...*simd.Operand) *diagonalOps {
	if !slices.ContainsFunc(tables, func(table *simd.Operand) bool { return hasRows(*table) }) {
		return &packedOps
	}
	for _, table := range tables {
		*table = p.inRows(*table)
	}
	return &spreadOps
}
