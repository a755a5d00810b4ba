package solver

import (
	"math"
	"slices"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// Snapshot is what a tile shows at a saved time. In the fields and the spectrum,
// entry i of lane l is at i·Width + l. A failed member's values are NaN.
type Snapshot struct {
	Status                                               []Status
	FailedAt, Norm, MaxAbsU, Hyperbolicity, TailFraction []float64
	// Integrals and Parameters follow the problem's Integrals and Varying, then go by lane.
	Integrals, Parameters [][]float64
	// U and Ut are on the output's points, in C order. U also serves the statistics.
	// Like those below, they are nil unless the problem asks for them.
	U, Ut []float64
	// UHat and UtHat hold real and imaginary parts in turn, for −K…K on each axis but 0…K on the last.
	UHat, UtHat []float64
	// Spectrum is the mean of |û|² over each shell.
	Spectrum []float64
}

type diagnosticsPlan struct {
	speed       *expr.Program // 1 + κa, of u
	speedVaries bool
	sizePerNorm float64 // bounds max |u| over the norm; 0 unless a is affine
	densities   *expr.Program
	// What the densities use: u, ut, ux, uy and uz are numbered from −2 on, so that a derivative's number is its axis.
	densityFields []int
}

func planDiagnostics(r *problem.Resolved) diagnosticsPlan {
	speed := expr.Add(expr.Number(1), expr.Mul(r.Kappa, r.A))
	p := diagnosticsPlan{speed: expr.Compile([]string{"u"}, speed), speedVaries: speed.Uses("u")}
	if _, _, affine := r.A.Affine("u"); affine && p.speedVaries {
		p.sizePerNorm = sizePerNorm(r)
	}
	var names []string
	for i, name := range append([]string{"u", "ut"}, gradient...) {
		if usedBy(r.Integrals, name) {
			names, p.densityFields = append(names, name), append(p.densityFields, i-2)
		}
	}
	if len(r.Integrals) > 0 {
		p.densities = expr.Compile(names, r.Integrals...)
	}
	return p
}

// sizePerNorm is the constant of Cauchy and Schwarz in Σ|û| ≤ √Σ(1+k²)⁻² · norm.
func sizePerNorm(r *problem.Resolved) float64 {
	var modes grid.Mode
	copy(modes[:], r.Space.Modes)
	sum := 0.0
	for x := range modes[0] + 1 {
		for y := range modes[1] + 1 {
			for z := range modes[2] + 1 {
				j := grid.Mode{x, y, z}
				weight := 1 + j.KSquared(r.Space.Length)
				sum += j.Multiplicity() / (weight * weight)
			}
		}
	}
	return math.Sqrt(sum)
}

// outputShape is the least multiple of the output's points that loses no mode.
func outputShape(r *problem.Resolved) []int {
	shape := r.Nodes()
	for axis, points := range r.Output.Points {
		shape[axis] = (shape[axis] + points - 1) / points * points
	}
	return shape
}

// observer is a tile's buffers for checks and snapshots.
type observer struct {
	Snapshot
	nodes, output, fine *grid.Grid
	energy              simd.Operand
	speed, densities    *expr.Evaluator
	sums                []float64   // two rows
	values              [][]float64 // a patch of each density
	shellSizes          []float64
}

func (s *Solver) newObserver() observer {
	r, width := s.problem, s.layout.Width()
	o := observer{nodes: s.grid(s.layout, r.Nodes()), energy: s.tables.energy(),
		speed: s.diagnostics.speed.NewEvaluator(), sums: simd.Rows(2), values: [][]float64{simd.Rows(1)}}
	buffer := func(wanted bool, entries int) []float64 {
		if !wanted {
			return nil
		}
		return make([]float64, entries*width)
	}
	for _, values := range []*[]float64{&o.Norm, &o.MaxAbsU, &o.Hyperbolicity, &o.TailFraction} {
		*values = buffer(true, 1)
	}
	wants := func(field string) bool { return slices.Contains(r.Output.Fields, field) }
	o.U = buffer(wants("u") || r.Output.Statistics, grid.Points(r.Output.Points))
	o.Ut = buffer(wants("ut"), grid.Points(r.Output.Points))
	if o.U != nil || o.Ut != nil {
		o.output = s.grid(s.layout, outputShape(r))
	}
	last := r.Space.Modes[len(r.Space.Modes)-1]
	parts := 2 * grid.Points(r.Nodes()) / (2*last + 1) * (last + 1)
	o.UHat, o.UtHat = buffer(wants("u_hat"), parts), buffer(wants("ut_hat"), parts)
	if o.Spectrum = buffer(r.Output.Statistics, Shells(r)); o.Spectrum != nil {
		o.shellSizes = make([]float64, Shells(r))
		for index := range s.layout.Amplitudes() {
			o.shellSizes[shell(grid.OfAmplitude(index))]++
		}
	}
	if s.diagnostics.densities != nil {
		o.densities, o.fine = s.diagnostics.densities.NewEvaluator(), s.grid(s.layout, r.FineGrid())
		o.values = nil
		for range r.Integrals {
			o.Integrals, o.values = append(o.Integrals, buffer(true, 1)), append(o.values, simd.Rows(o.fine.PatchRows()))
		}
	}
	o.Parameters = make([][]float64, len(r.Varying))
	return o
}

// visitors are bound once, since a closure made at each tour would be allocated.
type visitors struct{ speed, nodes, u, ut, densities func(*grid.Patch) }

func (t *Tile) newVisitors() visitors {
	o := &t.observer
	return visitors{
		speed: t.visitSpeed,
		nodes: t.visitNodes,
		u:     func(p *grid.Patch) { t.copyOut(o.U, p) },
		ut:    func(p *grid.Patch) { t.copyOut(o.Ut, p) },
		densities: func(p *grid.Patch) {
			o.densities.Run(&t.machine, p.Rows, o.values, p.Fields)
			for i, integral := range o.Integrals {
				t.reduce(&total, integral, p, o.values[i])
			}
		},
	}
}

func (o *observer) bind(t *Tile) {
	o.Status, o.FailedAt = t.status, t.failedAt
	for i, p := range t.problem.Varying {
		o.Parameters[i] = t.uniform(p.Name)[:len(t.status)]
	}
	o.speed.SetUniforms(&t.machine, t.uniform)
	if o.densities != nil {
		o.densities.SetUniforms(&t.machine, t.uniform)
	}
}

// Observe checks the members at a saved time, and measures what the problem
// asks for. The snapshot is valid until the tile's next call.
func (t *Tile) Observe() *Snapshot {
	o := &t.observer
	if t.anySound() {
		solution := t.settled()
		t.check(solution, t.problem.Timeline.Time(t.saved), true)
		if o.U != nil && o.output != o.nodes {
			t.tour(o.output, solution.u, t.visitors.u)
		}
		if o.Ut != nil {
			t.tour(o.output, solution.v, t.visitors.ut)
		}
		t.coefficients(o.UHat, solution.u)
		t.coefficients(o.UtHat, solution.v)
		t.spectrum(solution.u)
		t.integrate(solution)
	}
	for lane, status := range t.status {
		if status != Sound {
			o.blank(lane)
		}
	}
	return &o.Snapshot
}

func (s *Snapshot) blank(lane int) {
	for _, group := range [][][]float64{s.Integrals,
		{s.Norm, s.MaxAbsU, s.Hyperbolicity, s.TailFraction, s.U, s.Ut, s.UHat, s.UtHat, s.Spectrum}} {
		for _, values := range group {
			for i := lane; i < len(values); i += len(s.Status) {
				values[i] = math.NaN()
			}
		}
	}
}

func (t *Tile) integrate(solution phase) {
	o := &t.observer
	if o.densities == nil {
		return
	}
	sources := make([]grid.Source, 0, grid.MaxFields)
	for _, field := range t.diagnostics.densityFields {
		source := grid.Source{Array: solution.u, Derivative: max(field, grid.Plain)}
		if field == -1 {
			source.Array = solution.v
		}
		sources = append(sources, source)
	}
	for _, integral := range o.Integrals {
		clear(integral)
	}
	o.fine.Tour(t.workspace, nil, sources, t.visitors.densities)
	cell := 1.0
	for axis, length := range t.problem.Space.Length {
		cell *= length / float64(o.fine.Shape[axis])
	}
	for _, integral := range o.Integrals {
		for lane := range integral {
			if integral[lane] *= cell; math.IsNaN(integral[lane]) {
				integral[lane] = math.NaN() // backends differ in a NaN's sign
			}
		}
	}
}
