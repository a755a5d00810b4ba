package grid

import (
	"slices"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/lanefft"
	"github.com/qwave/qwave/internal/spectral/widefft"
)

// inGroups handles the last axis of a wide layout. It transposes the lines at
// eight points of the axis before, so that each has a lane.
func (w *walk) inGroups(own *worker, axis int, planes *fields, firstPoint int) {
	m, n, last, planeLen := w.machine, w.Shape[axis], axis+1, w.planeLen(axis)
	blocks := w.used(last)
	rows := max(blocks*simd.Lanes, lanefft.LineRows(w.Modes[last]))
	across := func(plane []float64) simd.Operand {
		return simd.Operand{Data: plane, Step: simd.Lanes, Stride: planeLen}
	}
	along := func(line []float64) simd.Operand {
		return simd.Operand{Data: line, Step: simd.Lanes * simd.Lanes, Stride: simd.Lanes}
	}
	for _, source := range planes.sources[:planes.sourceCount] {
		m.Do(simd.Zero, (simd.RowsFor(n)*simd.Lanes-n)*planeLen/simd.Lanes, simd.Each(source.Array[n*planeLen:]))
	}
	w.divide(own, axis, simd.RowsFor(n), func(own *worker, group int) {
		plane, taken := planes.from(group*simd.Lanes*planeLen), 0
		lines := plane
		for i, source := range plane.sources[:plane.sourceCount] {
			var line []float64
			for j, other := range plane.sources[:i] {
				if &other.Array[0] == &source.Array[0] {
					line = lines.sources[j].Array
				}
			}
			if line == nil {
				line = own.blocks[taken].rows(rows)
				taken++
				m.Do(simd.Transpose, blocks, along(line), across(source.Array))
			}
			lines.sources[i].Array = line
		}
		for i := range lines.sinkCount {
			lines.sinks[i] = own.blocks[i].rows(rows)
		}
		w.lastLine(own, &lines, firstPoint+group*simd.Lanes, min(simd.Lanes, n-group*simd.Lanes))
		for i, sink := range lines.sinks[:lines.sinkCount] {
			// Nothing but modes may reach the unused lanes of the arrays.
			spare := 2 * (w.Modes[last] + 1)
			m.Do(simd.Zero, blocks*simd.Lanes-spare, simd.Each(sink).From(spare))
			m.Do(simd.Transpose, blocks, across(plane.sinks[i]), along(sink))
		}
	})
}

// lastLine takes the last axis to the points and back.
func (w *walk) lastLine(own *worker, f *fields, point, lanes int) {
	axis := len(w.Modes) - 1
	m, plan, n := w.machine, w.plans[axis], w.Shape[axis]
	if w.patch == nil {
		var sources []lanefft.Source
		for _, source := range f.sources[:f.sourceCount] {
			sources = append(sources, w.derived(own, axis, source, 0))
		}
		plan.Sweep(m, slices.Clone(f.sinks[:f.sinkCount]), sources, w.visitor(own.number), own.scratch)
		return
	}
	scratch, p := own.scratch, &own.patch
	*p = Patch{Rows: n, Lanes: lanes, First: point * n, RowStep: 1}
	if w.Wide {
		p.LaneStep = n
	}
	p.Fields = p.fields[:f.count()]
	for i := range p.Fields {
		p.Fields[i] = own.values[i].rows(n)
	}
	for i, source := range f.sources[:f.sourceCount] {
		plan.InverseOf(m, p.Fields[i], simd.Lanes, w.derived(own, axis, source, 0), scratch)
	}
	w.patch(p)
	for i, sink := range f.sinks[:f.sinkCount] {
		plan.Forward(m, sink, p.Fields[i], simd.Lanes, scratch)
	}
}

func (w *walk) visitor(worker int) lanefft.Visitor {
	visit := w.visit
	return func(rows int, fields [][]float64) { visit(worker, rows, fields) }
}

// patchRows limits a patch of a long line, to keep its visitor in the cache.
const patchRows = 256

// longLine is the whole walk of a wide layout in one dimension.
func (w *walk) longLine(own *worker, f *fields) {
	m, n := w.machine, w.Shape[0]
	if w.patch == nil {
		var sources [][]float64
		for _, source := range f.sources[:f.sourceCount] {
			sources = append(sources, w.derived(own, 0, source, 0).Line)
		}
		crew := lanefft.Crew{Split: w.Split, Visit: w.visitor}
		for _, each := range w.workers {
			crew.Scratch = append(crew.Scratch, each.scratch)
		}
		w.wide.Sweep(m, slices.Clone(f.sinks[:f.sinkCount]), sources, crew)
		return
	}
	scratch, p := own.scratch, &own.patch
	values := func(i int) []float64 { return own.values[i].rows(widefft.ValueRows(n)) }
	for i, source := range f.sources[:f.sourceCount] {
		w.wide.Inverse(m, values(i), w.derived(own, 0, source, 0).Line, scratch)
	}
	for first := 0; first < n; first += p.Rows * p.Lanes {
		*p = Patch{Rows: max(1, min(patchRows, (n-first)/simd.Lanes)), Lanes: min(simd.Lanes, n-first),
			First: first, RowStep: simd.Lanes, LaneStep: 1}
		p.Fields = p.fields[:f.count()]
		for i := range p.Fields {
			p.Fields[i] = values(i)[first:]
		}
		w.patch(p)
	}
	for i, sink := range f.sinks[:f.sinkCount] {
		clear(values(i)[n : n+simd.Lanes])
		w.wide.Forward(m, sink, values(i), scratch)
	}
}

// PatchRows is the most rows that a patch of the grid has.
func (g *Grid) PatchRows() int {
	if g.long() {
		return patchRows
	}
	return g.Shape[len(g.Shape)-1]
}
