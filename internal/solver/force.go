package solver

import (
	"slices"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// A role names one of the arrays that the force works with.
type role int

const (
	argument    role = iota // u
	laplacian               // Δu; if it needs an array, it borrows that of its sweep's result
	interpolant             // I[a(u)]
	quasilinear             // the term with a
	semilinear              // the term with g, and on a padded grid all of f
	roles
)

// A variable is a field of an expression, and how to get its values.
type variable struct {
	name       string
	role       role
	derivative int
}

var gradient = []string{"ux", "uy", "uz"}

// A sweep evaluates expressions on a grid, and transforms each into an array.
type sweep struct {
	shape   []int
	sources []variable
	sinks   []role
	program *expr.Program
}

// forcePlan computes κF as a sum of arrays, each times a factor that may differ
// by member. The factors also hold the transforms' 1/points.
type forcePlan struct {
	sweeps   []sweep
	terms    []role // none for a linear equation
	factors  *expr.Program
	diagonal bool // a is the same everywhere, so its term needs no transform
	aliased  bool // the product has only 3K points
}

// planForce takes only the transforms that the equation needs.
func planForce(r *problem.Resolved, l grid.Layout) forcePlan {
	var p forcePlan
	var factors []*expr.Expr
	term := func(array role, factor *expr.Expr, shape []int) {
		p.terms = append(p.terms, array)
		factors = append(factors, over(expr.Mul(r.Kappa, factor), expr.Number(float64(grid.Points(shape)))))
	}
	if isZero(r.Kappa) {
		return p
	}
	one, w := expr.Number(1), expr.Variable("Δu")
	shape, g := r.Nodes(), r.G
	if r.Space.Scheme == problem.Padded {
		shape = r.Space.Points
	}
	outputs, sinks := []*expr.Expr{}, []role{}
	var product []sweep
	var aliasing *expr.Expr
	switch _, slope, affine := r.A.Affine("u"); {
	case isZero(r.A):
	case !r.A.Uses("u"):
		p.diagonal = true
		term(quasilinear, r.A, nil)
	case r.Space.Scheme == problem.Padded:
		g = expr.Add(expr.Mul(r.A, w), g)
	default:
		a := r.A
		if !affine {
			outputs, sinks = append(outputs, a), append(sinks, interpolant)
			a, slope = expr.Variable("I[a]"), one
		}
		fine := productShape(l)
		product = append(product, newSweep(fine, []role{quasilinear}, expr.Mul(a, w)))
		term(quasilinear, one, fine)
		if p.aliased = fine[0] == 3*l.Modes[0]; p.aliased {
			k := grid.Wavenumber(l.Modes[0], r.Space.Length[0])
			aliasing = times(-k*k*float64(fine[0])/4, slope)
		}
	}
	if !isZero(g) {
		outputs, sinks = append(outputs, g), append(sinks, semilinear)
		term(semilinear, one, shape)
	}
	if len(sinks) > 0 {
		p.sweeps = append(p.sweeps, newSweep(shape, sinks, outputs...))
	}
	p.sweeps = append(p.sweeps, product...)
	if p.aliased {
		factors = append(factors, aliasing)
	}
	if len(factors) > 0 {
		p.factors = expr.Compile(nil, factors...)
	}
	return p
}

func isZero(e *expr.Expr) bool {
	value, constant := e.Value()
	return constant && value == 0
}

// productShape multiplies two fields without aliasing. On 3K points only mode K
// is aliased, which is cheap to mend in a narrow line.
func productShape(l grid.Layout) []int {
	if len(l.Modes) == 1 && !l.Wide {
		return []int{l.Cheapest(3 * l.Modes[0])}
	}
	var shape []int
	for _, modes := range l.Modes {
		shape = append(shape, l.Cheapest(3*modes+1))
	}
	return shape
}

func newSweep(shape []int, sinks []role, outputs ...*expr.Expr) sweep {
	candidates := []variable{{"u", argument, grid.Plain}, {"I[a]", interpolant, grid.Plain}, {"Δu", laplacian, grid.Plain}}
	for axis, name := range gradient {
		candidates = append(candidates, variable{name, argument, axis})
	}
	s := sweep{shape: shape, sinks: sinks}
	var names []string
	for _, v := range candidates {
		if usedBy(outputs, v.name) {
			s.sources, names = append(s.sources, v), append(names, v.name)
		}
	}
	s.program = expr.Compile(names, outputs...)
	return s
}

func usedBy(expressions []*expr.Expr, name string) bool {
	return slices.ContainsFunc(expressions, func(e *expr.Expr) bool { return e.Uses(name) })
}

// forceState is a tile's share of the force.
type forceState struct {
	arrays     [roles][]float64
	evaluators [][]*expr.Evaluator // by sweep and worker
	factors    []float64
	factorRows [][]float64
	factorer   *expr.Evaluator
}

func (p *forcePlan) newState(workers int) forceState {
	s := forceState{factors: simd.Rows(3)}
	for _, sweep := range p.sweeps {
		evaluators := make([]*expr.Evaluator, workers)
		for i := range evaluators {
			evaluators[i] = sweep.program.NewEvaluator()
		}
		s.evaluators = append(s.evaluators, evaluators)
	}
	if p.factors != nil {
		s.factorer = p.factors.NewEvaluator()
		for i := range 3 {
			if i < len(p.terms) || i == len(p.terms) && p.aliased {
				s.factorRows = append(s.factorRows, s.factors[i*simd.Lanes:][:simd.Lanes])
			}
		}
	}
	return s
}

// bindForce gives the force the parameters of the tile's members.
func (t *Tile) bindForce() {
	s := &t.forceState
	for _, evaluators := range s.evaluators {
		for _, e := range evaluators {
			e.SetUniforms(&t.machine, t.uniform)
		}
	}
	if s.factorer != nil {
		s.factorer.SetUniforms(&t.machine, t.uniform)
		s.factorer.Run(&t.machine, 1, s.factorRows, nil)
	}
}

func (t *Tile) array(r role) []float64 {
	if t.forceState.arrays[r] == nil {
		t.forceState.arrays[r] = simd.Rows(t.layout.Rows())
	}
	return t.forceState.arrays[r]
}

// evaluateForce records the evaluation of F(u), for the next kicks.
func (t *Tile) evaluateForce(u []float64) {
	array := func(r role) []float64 {
		if r == argument {
			return u
		}
		return t.array(r)
	}
	minusKSquared := expr.Apply("-", kSquared)
	if t.force.diagonal {
		t.scale(array(quasilinear), u, t.tables.of(over(minusKSquared, multiplicity)))
	}
	for i, s := range t.force.sweeps {
		points := t.grid(t.layout, s.shape)
		var sources []grid.Source
		for _, v := range s.sources {
			if v.role == laplacian && points.TakesLaplacian() {
				v.role, v.derivative = argument, grid.Laplacian
			} else if v.role == laplacian {
				v.role = s.sinks[0]
				t.scale(array(v.role), u, t.tables.of(minusKSquared))
			}
			sources = append(sources, grid.Source{Array: array(v.role), Derivative: v.derivative})
		}
		var sinks [][]float64
		for _, r := range s.sinks {
			sinks = append(sinks, array(r))
		}
		points.Sweep(t.workspace, sinks, sources, func(worker, rows int, fields [][]float64) {
			t.forceState.evaluators[i][worker].Run(&t.machine, rows, fields[:len(sinks)], fields[:len(sources)])
		})
		if s.sinks[0] == interpolant {
			t.scale(sinks[0], sinks[0], t.tables.of(over(multiplicity, expr.Number(float64(grid.Points(s.shape))))))
		}
		if s.sinks[0] == quasilinear && t.force.aliased {
			top := func(array []float64) simd.Operand { return simd.Same(array[t.layout.Modes[0]*simd.Pair:]) }
			t.machine.Do(simd.Unalias, 1, top(sinks[0]), top(sources[0].Array), top(u),
				simd.Same(t.forceState.factorRows[len(t.force.terms)]))
		}
	}
}
