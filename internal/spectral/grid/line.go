package grid

import (
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/packedfft"
	"github.com/qwave/qwave/internal/spectral/spreadfft"
)

// inGroups handles the last axis of a spread layout. It transposes the lines at
// eight points of the axis before, so that each has a lane.
func (w *walk) inGroups(own *worker, axis int, planes *fields, firstPoint int) {
	m, n, last, planeLen := w.machine, w.Shape[axis], axis+1, w.planeLen(axis)
	blocks := w.used(last)
	rows := max(blocks*simd.Lanes, packedfft.LineRows(w.Modes[last]))
	across := func(plane []float64) simd.Operand {
		return simd.Operand{Data: plane, Step: simd.Lanes, Stride: planeLen}
	}
	along := func(line []float64) simd.Operand {
		return simd.Operand{Data: line, Step: simd.Lanes * simd.Lanes, Stride: simd.Lanes}
	}
	for _, source := range planes.sources {
		m.Do(simd.Zero, (simd.RowsFor(n)*simd.Lanes-n)*planeLen/simd.Lanes, simd.Each(source.Array[n*planeLen:]))
	}
	w.divide(own, axis, simd.RowsFor(n), func(own *worker, group int) {
		plane, taken := own.levels[axis].plane.set(planes, group*simd.Lanes*planeLen), 0
		lines := own.levels[last].planes.set(plane, 0)
		for i, source := range plane.sources {
			twin := plane.firstWith(i)
			if twin == i {
				lines.sources[i].Array = own.levels[last].buffers.rows(taken, rows)
				taken++
				m.Do(simd.Transpose, blocks, along(lines.sources[i].Array), across(source.Array))
			}
			lines.sources[i].Array = lines.sources[twin].Array
		}
		for i := range lines.sinks {
			lines.sinks[i] = own.levels[last].buffers.rows(i, rows)
		}
		w.lastLine(own, lines, firstPoint+group*simd.Lanes, min(simd.Lanes, n-group*simd.Lanes))
		for i, sink := range lines.sinks {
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
		var sources []packedfft.Source
		for i, source := range f.sources {
			sources = append(sources, w.derived(own, axis, source, 0, i))
		}
		plan.RoundTrip(m, f.sinks, sources, w.visit(own.number).After(w.lineNumber(point)*n), own.scratch)
		w.deriveSinks(f, axis, 0)
		return
	}
	scratch, p := own.scratch, &own.patch
	*p = Patch{Rows: n, Lanes: lanes, First: point * n, RowStep: 1, Fields: p.Fields[:0]}
	if w.Spread {
		p.LaneStep = n
	}
	for i := range f.count() {
		p.Fields = append(p.Fields, own.values.rows(i, n))
	}
	for i, source := range f.sources {
		plan.InverseOf(m, p.Fields[i], simd.Lanes, w.derived(own, axis, source, 0, 0), scratch)
	}
	w.patch(p)
	for i, sink := range f.sinks {
		plan.Forward(m, sink, p.Fields[i], simd.Lanes, scratch)
	}
}

// lineNumber counts the last lines before that at a point of the other axes.
func (w *walk) lineNumber(point int) int {
	if !w.Spread {
		return point
	}
	n := w.Shape[len(w.Shape)-2] // whose points share a line in groups
	return point/n*simd.RowsFor(n) + point%n/simd.Lanes
}

// patchRows limits a patch of a long line, to keep its visitor in the cache.
const patchRows = 256

// longLine is the whole walk of a spread layout in one dimension.
func (w *walk) longLine(own *worker, f *fields) {
	m, n := w.machine, w.Shape[0]
	if w.patch == nil {
		var sources [][]float64
		for i, source := range f.sources {
			sources = append(sources, w.derived(own, 0, source, 0, i).Line)
		}
		w.spread().RoundTrip(m, f.sinks, sources, w.sharing(w.visit))
		w.deriveSinks(f, 0, 0)
		return
	}
	scratch, p := own.scratch, &own.patch
	values := func(i int) []float64 { return own.values.rows(i, spreadfft.ValueRows(n)) }
	for i, source := range f.sources {
		w.spread().Inverse(m, values(i), w.derived(own, 0, source, 0, 0).Line, scratch)
	}
	for first := 0; first < n; first += p.Rows * p.Lanes {
		*p = Patch{Rows: max(1, min(patchRows, (n-first)/simd.Lanes)), Lanes: min(simd.Lanes, n-first),
			First: first, RowStep: simd.Lanes, LaneStep: 1, Fields: p.Fields[:0]}
		for i := range f.count() {
			p.Fields = append(p.Fields, values(i)[first:])
		}
		w.patch(p)
	}
	for i, sink := range f.sinks {
		clear(values(i)[n : n+simd.Lanes])
		w.spread().Forward(m, sink, values(i), scratch)
	}
}

// inColumns is the whole round trip of a line in the order of its columns.
func (w *walk) inColumns(f *fields) {
	trip := OpenTrip{grid: w.Grid, machine: w.machine, workers: w.sharing(w.visit), sinks: len(f.sinks)}
	for range f.count() {
		trip.parts = append(trip.parts, trip.workers.Carve(w.Columns.PartsRows()))
	}
	trip.Begin(f.sources, 0)
	for i, sink := range f.sinks {
		trip.End(i, sink)
	}
	w.deriveSinks(f, 0, 0)
}

// PatchRows is the most rows that a patch of the grid has.
func (g *Grid) PatchRows() int {
	if g.long() {
		return patchRows
	}
	return g.Shape[len(g.Shape)-1]
}
