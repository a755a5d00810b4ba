package grid

import (
	"slices"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/packedfft"
)

// Source is an array to take to the points, perhaps differentiated.
type Source struct {
	Array      []float64
	Derivative int // the axis, Plain or Laplacian
}

// Sink is an array to transform values into, perhaps differentiated.
type Sink struct {
	Array      []float64
	Derivative int // the axis, or Plain
}

// The values of Derivative that name no axis.
const (
	Plain     = -1
	Laplacian = -2
)

// A Visitor gives each worker its own way to do the work at the points, since their calls
// are played at the same time. A row has the same place in every round trip of the grid.
type Visitor func(worker int) Pointwise

// Pointwise is one worker's work at the points.
type Pointwise = packedfft.Visitor

// Alike is the visitor for work that keeps nothing of its own, or that is not recorded.
func Alike(visit func(place, rows int, fields [][]float64)) Visitor {
	return func(int) Pointwise { return Pointwise{Visit: visit} }
}

// RoundTrip takes the sources to the points, lets visit turn their values into
// results, and transforms those into the sinks. The points come in no particular
// order, and some lanes may hold none. It is meant to be recorded.
func (g *Grid) RoundTrip(w *Workspace, sinks []Sink, sources []Source, visit Visitor) {
	var arrays [][]float64
	for _, sink := range sinks {
		arrays = append(arrays, sink.Array)
	}
	(&walk{Grid: g, Workspace: w, visit: visit, wanted: sinks}).start(arrays, sources)
}

// A Patch is some of the points: row r and lane l of each field hold the point
// numbered First + r·RowStep + l·LaneStep in C order. In a packed layout LaneStep is 0.
type Patch struct {
	Fields                   [][]float64
	Rows, Lanes              int
	First, RowStep, LaneStep int
}

// Point is the number of the point in a row and a lane.
func (p *Patch) Point(row, lane int) int { return p.First + row*p.RowStep + lane*p.LaneStep }

// VisitPatches is like RoundTrip, but runs at once and says where the points are.
func (g *Grid) VisitPatches(w *Workspace, sinks [][]float64, sources []Source, visit func(*Patch)) {
	w.patchWalk = walk{Grid: g, Workspace: w, patch: visit}
	w.patchWalk.start(sinks, sources)
}

// A walk transforms the first axis of whole arrays, and the others plane by plane,
// so that it never holds a whole grid and never transforms a row of padding.
type walk struct {
	*Grid
	*Workspace
	visit  Visitor
	patch  func(*Patch)
	wanted []Sink // of a round trip
}

// fields is a walk's arrays at one level. Its lists are reused, so that a walk allocates nothing.
type fields struct {
	sources []Source
	sinks   [][]float64
}

func (f *fields) count() int { return max(len(f.sources), len(f.sinks)) }

// set makes f the other fields, so many numbers further on.
func (f *fields) set(other *fields, offset int) *fields {
	f.sources, f.sinks = append(f.sources[:0], other.sources...), append(f.sinks[:0], other.sinks...)
	for i := range f.sources {
		f.sources[i].Array = f.sources[i].Array[offset:]
	}
	for i := range f.sinks {
		f.sinks[i] = f.sinks[i][offset:]
	}
	return f
}

func (w *walk) start(sinks [][]float64, sources []Source) {
	f := w.whole.set(&fields{sources, sinks}, 0)
	together := 1
	if w.patch == nil {
		together = f.count()
	}
	for _, own := range w.workers {
		own.scratch.rows(w.scratchRows(together))
	}
	if w.Columns != nil {
		w.inColumns(f)
	} else if w.long() {
		w.longLine(w.workers[0], f)
	} else {
		w.axis(w.workers[0], 0, f, 0)
	}
}

// share divides a range on the first axis among the workers. On later ones it belongs to one.
func (w *walk) share(own *worker, axis, count int, body func(own *worker, first, end int)) {
	if axis > 0 {
		body(own, 0, count)
		return
	}
	w.Share(count, func(worker, first, end int) { body(w.workers[worker], first, end) })
}

// divide is share for a loop whose addresses are linear in i.
func (w *walk) divide(own *worker, axis, count int, body func(own *worker, i int)) {
	w.share(own, axis, count, func(own *worker, first, end int) {
		w.machine.Repeat(end-first, func(i int) { body(own, first+i) })
	})
}

// axis handles the lines along an axis at one point of those before, whose number is given.
func (w *walk) axis(own *worker, axis int, f *fields, point int) {
	if axis == len(w.Modes)-1 {
		w.lastLine(own, f, point, simd.Lanes)
		return
	}
	n, plan, planeLen := w.Shape[axis], w.plans[axis], w.planeLen(axis)
	planes := w.planes(own, axis, f)
	// Each line along this axis becomes one row of every plane. A worker takes
	// the same stretch of the arrays as in the diagonal passes, so it stays in its cache.
	eachLine := func(body func(own *worker, line, row int)) {
		perLine := w.used(axis + 1)
		w.share(own, axis, w.lines(axis), func(own *worker, first, end int) {
			for first < end {
				outer, inner := first/perLine, first%perLine
				count := min(perLine-inner, end-first)
				w.machine.Repeat(count, func(i int) {
					body(own, (first+i)*w.lineLen(axis), outer*w.lineLen(axis+1)+(inner+i)*simd.Lanes)
				})
				first += count
			}
		})
	}
	eachLine(func(own *worker, line, row int) {
		for i, source := range f.sources {
			if planes.firstWith(i) == i {
				plan.InverseOf(w.machine, planes.sources[i].Array[row:], planeLen,
					w.derived(own, axis, source, line, 0), own.scratch)
			}
		}
	})
	if w.inLanes(axis + 1) {
		w.inGroups(own, axis, planes, point*n)
	} else {
		w.divide(own, axis, n, func(own *worker, i int) {
			w.axis(own, axis+1, own.levels[axis].plane.set(planes, i*planeLen), point*n+i)
		})
	}
	eachLine(func(own *worker, line, row int) {
		for i, sink := range f.sinks {
			plan.Forward(w.machine, sink[line:], planes.sinks[i][row:], planeLen, own.scratch)
		}
		w.deriveSinks(f, axis, line)
	})
}

// deriveSinks differentiates a line of those sinks whose axis has just been transformed.
func (w *walk) deriveSinks(f *fields, axis, line int) {
	for i, sink := range w.wanted {
		if sink.Derivative == axis {
			w.derive(f.sinks[i][line:], f.sinks[i][line:], axis)
		}
	}
}

// firstWith finds the first source that has the array of source i.
func (f *fields) firstWith(i int) int {
	return slices.IndexFunc(f.sources, func(s Source) bool { return &s.Array[0] == &f.sources[i].Array[0] })
}

// planes assigns the buffers that an axis is transformed into. Sources that differ
// only by a derivative along a later axis share one.
func (w *walk) planes(own *worker, axis int, f *fields) *fields {
	level := &own.levels[axis]
	planes, rows, taken := level.planes.set(f, 0), simd.RowsFor(w.Shape[axis])*w.planeLen(axis), 0
	for i, source := range f.sources {
		twin := slices.IndexFunc(f.sources, func(other Source) bool {
			return &other.Array[0] == &source.Array[0] && (other.Derivative == axis) == (source.Derivative == axis)
		})
		if twin == i {
			planes.sources[i].Array = level.buffers.rows(taken, rows)
			taken++
		}
		planes.sources[i].Array = planes.sources[twin].Array
	}
	for i := range f.sinks {
		planes.sinks[i] = level.buffers.rows(i, rows)
	}
	return planes
}

// derived returns a line of a source, differentiated if this is its axis.
// Lines that are needed at the same time take different buffers.
func (w *walk) derived(own *worker, axis int, source Source, line, buffer int) packedfft.Source {
	switch {
	case source.Derivative == Laplacian:
		return packedfft.Source{Line: source.Array[line:], Filter: w.laplacian}
	case source.Derivative != axis:
		return packedfft.Source{Line: source.Array[line:]}
	case w.derivatives[axis] != nil:
		return packedfft.Source{Line: source.Array[line:], Filter: w.derivatives[axis]}
	}
	rows := packedfft.LineRows(w.Modes[axis])
	if w.long() {
		rows = w.Rows()
	}
	result := own.levels[axis].derivatives.rows(buffer, rows)
	w.derive(result, source.Array[line:], axis)
	return packedfft.Source{Line: result}
}

// derive differentiates a line along its axis. It can work in place.
func (w *walk) derive(to, from []float64, axis int) {
	if !w.long() {
		w.machine.Do(simd.Derive, w.Modes[axis]+1, w.Operand(to), w.Operand(from), w.machine.Table(simd.Operand{Data: w.wavenumbers[axis], Step: 1}))
		return
	}
	w.Share(w.Entries(), func(_, first, end int) {
		w.machine.Do(simd.DeriveByLane, end-first, w.Operand(to).From(first), w.Operand(from).From(first), w.machine.Table(simd.Each(w.wavenumbers[axis])).From(first))
	})
}
