package solver

import (
	"math"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/grid"
)

// A reduction folds the values at all points into one number for each member.
type reduction struct {
	op      simd.Op
	start   float64
	combine func(a, b float64) float64
}

func plus(a, b float64) float64 { return a + b }

var (
	total       = reduction{simd.Total, 0, plus}
	totalSquare = reduction{simd.TotalSquare, 0, plus}
	least       = reduction{simd.Least, math.Inf(1), math.Min}
	largestSize = reduction{simd.LargestSize, 0, math.Max}
)

// reduce folds the rows of a patch into result.
func (t *Tile) reduce(r *reduction, result []float64, p *grid.Patch, values []float64) {
	row := t.observer.sums[:simd.Lanes]
	simd.Fill(row, r.start)
	t.machine.Do(r.op, p.Rows, simd.Same(row), simd.Each(values))
	t.foldLanes(r, result, row[:p.Lanes])
}

// foldLanes folds each lane into its member's result.
func (t *Tile) foldLanes(r *reduction, result, row []float64) {
	for lane, x := range row {
		member := min(lane, len(result)-1)
		result[member] = r.combine(result[member], x)
	}
}

// check measures a solution, and marks the members that have failed. Unless it
// is thorough, it leaves out what cannot show a failure.
func (t *Tile) check(solution phase, time float64, thorough bool) {
	o := &t.observer
	t.measureNorms(solution)
	simd.Fill(o.Hyperbolicity, least.start)
	clear(o.MaxAbsU)
	switch {
	case thorough:
		t.tour(o.nodes, solution.u, t.visitors.nodes)
	case !t.diagnostics.speedVaries:
		o.speed.Run(&t.machine, 1, o.values[:1], o.values[:1])
		copy(o.Hyperbolicity, o.values[0])
	case !t.surelyHyperbolic():
		t.tour(o.nodes, solution.u, t.visitors.speed)
	}
	for lane, status := range t.status {
		switch norm, speed := o.Norm[lane], o.Hyperbolicity[lane]; {
		case status != Sound:
		case math.IsNaN(norm) || math.IsInf(norm, 0) || math.IsNaN(speed):
			t.fail(lane, NotFinite, time)
		case speed <= 0:
			t.fail(lane, NotHyperbolic, time)
		}
	}
}

// surelyHyperbolic spares a transform where a is affine: the norm bounds |u|, and
// 1 + κa is least at one end of that range. The margins dwarf the rounding.
func (t *Tile) surelyHyperbolic() bool {
	const widened, leastSpeed = 1.001, 1e-6
	o := &t.observer
	if t.diagnostics.sizePerNorm == 0 {
		return false
	}
	for _, sign := range []float64{-1, 1} {
		row := o.values[0]
		for lane, norm := range o.Norm {
			row[lane] = sign * widened * t.diagnostics.sizePerNorm * norm
		}
		o.speed.Run(&t.machine, 1, o.values[:1], o.values[:1])
		for lane, status := range t.status {
			if status == Sound && !(row[lane] > leastSpeed) {
				return false
			}
		}
	}
	return true
}

// fail also zeroes the member, whose huge values could slow its neighbours.
func (t *Tile) fail(lane int, status Status, time float64) {
	t.status[lane], t.failedAt[lane] = status, time
	for i := lane; i < len(t.state.u); i += len(t.status) {
		t.state.u[i], t.state.v[i] = 0, 0
	}
}

func (t *Tile) measureNorms(solution phase) {
	o := &t.observer
	clear(o.sums)
	clear(o.Norm)
	clear(o.TailFraction)
	t.machine.Do(t.ops.energy, t.layout.Entries(), simd.Same(o.sums), t.layout.Operand(solution.u), t.layout.Operand(solution.v), o.energy)
	t.foldLanes(&total, o.Norm, o.sums[:simd.Lanes])
	t.foldLanes(&total, o.TailFraction, o.sums[simd.Lanes:])
	for lane, squared := range o.Norm {
		if o.Norm[lane] = math.Sqrt(squared); squared > 0 {
			o.TailFraction[lane] = math.Sqrt(o.TailFraction[lane]) / o.Norm[lane]
		}
	}
}

func (t *Tile) visitSpeed(p *grid.Patch) {
	o := &t.observer
	o.speed.Run(&t.machine, p.Rows, p.Fields, p.Fields)
	t.reduce(&least, o.Hyperbolicity, p, p.Fields[0])
}

func (t *Tile) visitNodes(p *grid.Patch) {
	o := &t.observer
	t.reduce(&largestSize, o.MaxAbsU, p, p.Fields[0])
	if o.U != nil && o.output == o.nodes {
		t.copyOut(o.U, p)
	}
	t.visitSpeed(p)
}

// tour visits the values of one array.
func (t *Tile) tour(g *grid.Grid, array []float64, visit func(*grid.Patch)) {
	g.Tour(t.workspace, nil, []grid.Source{{Array: array, Derivative: grid.Plain}}, visit)
}
