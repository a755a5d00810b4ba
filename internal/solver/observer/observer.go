// Package observer checks a solution for failed members, and measures what a problem asks for.
package observer

import (
	"slices"

	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/naming"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/solver/members"
	"github.com/qwave/qwave/internal/solver/modes"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// Plan holds what the observers of a problem share. It is immutable.
type Plan struct {
	problem   *problem.Resolved
	speeds    speedPlan
	squares   squaresPlan
	densities pointwise // what the squares leave; empty if that is nothing
	probes    probePlan
}

// NewPlan compiles a problem's diagnostics.
func NewPlan(r *problem.Resolved) *Plan {
	p := &Plan{problem: r, probes: planProbes(r), speeds: planSpeeds(r)}
	var rest []*expr.Expr
	p.squares, rest = splitSquares(r)
	if slices.ContainsFunc(rest, func(e *expr.Expr) bool { return !e.IsZero() }) {
		p.densities = newPointwise(modes.Variables(r.Fields, rest...), rest...)
	}
	return p
}

// Observer holds the buffers of one goroutine's checks and snapshots.
type Observer struct {
	*Plan
	processor *modes.Processor
	group     *members.Group
	snapshot  Snapshot

	nodes, output, fine      *grid.Grid
	energy                   simd.Operand
	speed, density           *patchEvaluator
	speedRows                [][]float64 // one for each field
	densityValues            [][]float64 // a patch of each density
	prober                   *prober     // nil without probes
	meanSquares              *squares    // nil if the plan uses none
	sizeTapes                []sizeTape  // by field
	toShells, toCoefficients *modes.Router
	sources                  []grid.Source
	target                   []float64 // of visit.output
	// These are bound once, since a closure made at each visit would be allocated.
	visit struct{ speeds, nodes, output, densities func(*grid.Patch) }
}

// New returns an observer of a group, on which [Observer.Bind] must be called whenever the group changes.
func (p *Plan) New(processor *modes.Processor, group *members.Group) *Observer {
	r, width := p.problem, processor.Layout.Width()
	o := &Observer{Plan: p, processor: processor, group: group, nodes: processor.Grid(r.Nodes()),
		energy: energyTable(processor.Space)}
	o.speed = o.newPatchEvaluator(p.speeds.pointwise, o.nodes)
	o.visit.speeds, o.visit.nodes, o.visit.densities = o.visitSpeeds, o.visitNodes, o.visitDensities
	o.visit.output = func(patch *grid.Patch) { o.copyOut(o.target, patch, patch.Fields[0]) }

	buffer := func(wanted bool, entries int) []float64 {
		if !wanted {
			return nil
		}
		return make([]float64, entries*width)
	}
	s := &o.snapshot
	s.Status, s.FailedAt = group.Status, group.FailedAt
	s.Norm, s.Hyperbolicity, s.TailFraction = buffer(true, 1), buffer(true, 1), buffer(true, 1)
	for _, parameter := range r.Varying {
		s.Parameters = append(s.Parameters, group.Uniform(parameter.Name)[:width])
	}
	wants := func(name string) bool { return slices.Contains(r.Output.Fields, name) }
	points, parts := grid.Points(r.Output.Points), 2*grid.CoefficientCount(r.Space.Modes)
	for _, field := range r.Fields {
		u, ut := field.Names.U, field.Names.Ut
		f := FieldSnapshot{MaxAbs: buffer(true, 1),
			U: buffer(wants(u) || r.Output.Statistics, points), Ut: buffer(wants(ut), points),
			UHat: buffer(wants(naming.Hat(u)), parts), UtHat: buffer(wants(naming.Hat(ut)), parts),
			Spectrum: buffer(r.Output.Statistics, SpectraLen(r))}
		if f.U != nil || f.Ut != nil {
			o.output = processor.Grid(OutputShape(r))
		}
		if (f.UHat != nil || f.UtHat != nil) && o.toCoefficients == nil {
			o.toCoefficients = processor.NewRouter(coefficientRoutes(processor.Layout))
		}
		s.Fields, o.speedRows = append(s.Fields, f), append(o.speedRows, simd.Rows(1))
	}
	if r.Output.Statistics {
		o.toShells = processor.NewRouter(shellRoutes(processor.Layout, r))
	}
	for range r.Integrals {
		s.Integrals = append(s.Integrals, buffer(true, 1))
	}
	if p.squares.program != nil {
		o.meanSquares = p.squares.new(processor.Space, len(r.Integrals))
	}
	if p.densities.program != nil {
		o.fine = processor.Grid(r.FineGrid())
		o.density = o.newPatchEvaluator(p.densities, o.fine)
		for range r.Integrals {
			o.densityValues = append(o.densityValues, simd.Rows(o.fine.PatchRows()))
		}
	}
	if len(r.Probes) > 0 {
		o.prober = o.newProber()
	}
	return o
}

// Bind gives the observer the parameters of its group's members.
func (o *Observer) Bind() {
	o.speed.bind()
	if o.prober != nil {
		o.prober.evaluator.SetUniforms(o.processor.Machine, o.group.Uniform)
	}
	if o.meanSquares != nil {
		o.meanSquares.evaluator.SetUniforms(o.processor.Machine, o.group.Uniform)
	}
	if o.density != nil {
		o.density.bind()
	}
}

// Measure checks a solution at a saved time, and takes the next snapshot of it.
func (o *Observer) Measure(solution modes.State, time float64) {
	o.speed.setTime(time)
	o.measureNorms(solution)
	o.measureOnNodes(solution)
	o.judge(time)
	for i, f := range solution {
		out := &o.snapshot.Fields[i]
		if o.output != o.nodes {
			o.values(out.U, f.U)
		}
		o.values(out.Ut, f.V)
		o.coefficients(out.UHat, f.U)
		o.coefficients(out.UtHat, f.V)
		o.spectrum(out.Spectrum, f.U)
	}
	o.integrate(solution, time)
	o.probe(solution, time)
}

// Snapshot returns what was last measured of the members that are still sound. It is valid until the next call of any method.
func (o *Observer) Snapshot() *Snapshot {
	for lane, status := range o.group.Status {
		if status != members.Sound {
			o.snapshot.blank(lane)
		}
	}
	return &o.snapshot
}

// visitValues visits the values of some variables on a grid.
func (o *Observer) visitValues(g *grid.Grid, solution modes.State, variables []modes.Variable, visit func(*grid.Patch)) {
	o.sources = o.sources[:0]
	for _, v := range variables {
		o.sources = append(o.sources, v.Source(solution))
	}
	g.VisitPatches(o.processor.Workspace, nil, o.sources, visit)
}
