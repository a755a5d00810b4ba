package grid

import (
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/lanefft"
)

// Source is an array to take to the points, perhaps differentiated. One call
// may have one derivative along each axis.
type Source struct {
	Array      []float64
	Derivative int // the axis, Plain or Laplacian
}

// The values of Derivative that name no axis.
const (
	Plain     = -1
	Laplacian = -2
)

// A Visitor works on some rows of every field, and leaves its results in the
// first fields. Different workers' calls are played at the same time.
type Visitor func(worker, rows int, fields [][]float64)

// Sweep takes the sources to the points, lets visit turn their values into
// results, and transforms those into the sinks. The points come in no particular
// order, and some lanes may hold none. It is meant to be recorded.
func (g *Grid) Sweep(w *Workspace, sinks [][]float64, sources []Source, visit Visitor) {
	(&walk{Grid: g, Workspace: w, visit: visit}).start(sinks, sources)
}

// A Patch is some of the points: row r and lane l of each field hold the point
// numbered First + r·RowStep + l·LaneStep in C order. In a narrow layout LaneStep is 0.
type Patch struct {
	Fields                   [][]float64
	Rows, Lanes              int
	First, RowStep, LaneStep int
	fields                   [MaxFields][]float64
}

// Point is the number of the point in a row and a lane.
func (p *Patch) Point(row, lane int) int { return p.First + row*p.RowStep + lane*p.LaneStep }

// Tour is like Sweep, but runs at once and says where the points are.
func (g *Grid) Tour(w *Workspace, sinks [][]float64, sources []Source, visit func(*Patch)) {
	w.tour = walk{Grid: g, Workspace: w, patch: visit}
	w.tour.start(sinks, sources)
}

// A walk transforms the first axis of whole arrays, and the others plane by plane,
// so that it never holds a whole grid and never transforms a row of padding.
type walk struct {
	*Grid
	*Workspace
	visit Visitor
	patch func(*Patch)
}

// fields is a walk's arrays at one level. It is a value, so that a tour allocates nothing.
type fields struct {
	sources                [MaxFields]Source
	sinks                  [MaxFields][]float64
	sourceCount, sinkCount int
}

func (f *fields) count() int { return max(f.sourceCount, f.sinkCount) }

// from returns the fields so many numbers further on.
func (f fields) from(offset int) fields {
	for i := range f.sourceCount {
		f.sources[i].Array = f.sources[i].Array[offset:]
	}
	for i := range f.sinkCount {
		f.sinks[i] = f.sinks[i][offset:]
	}
	return f
}

func (w *walk) start(sinks [][]float64, sources []Source) {
	var f fields
	f.sourceCount, f.sinkCount = copy(f.sources[:], sources), copy(f.sinks[:], sinks)
	together := 1
	if w.patch == nil {
		together = f.count()
	}
	for _, own := range w.workers {
		own.scratch.rows(w.scratchRows(together))
	}
	if w.long() {
		w.longLine(w.workers[0], &f)
	} else {
		w.axis(w.workers[0], 0, &f, 0)
	}
}

// share divides a range on the first axis among the workers. On later ones it belongs to one.
func (w *walk) share(own *worker, axis, count int, body func(own *worker, first, end int)) {
	if axis > 0 {
		body(own, 0, count)
		return
	}
	w.Split(count, func(worker, first, end int) { body(w.workers[worker], first, end) })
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
	planes, distinct := w.planes(own, axis, f)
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
		for i, source := range f.sources[:f.sourceCount] {
			if distinct[i] {
				plan.InverseOf(w.machine, planes.sources[i].Array[row:], planeLen,
					w.derived(own, axis, source, line), own.scratch)
			}
		}
	})
	if w.inLanes(axis + 1) {
		w.inGroups(own, axis, &planes, point*n)
	} else {
		w.divide(own, axis, n, func(own *worker, i int) {
			own.levels[axis].plane = planes.from(i * planeLen)
			w.axis(own, axis+1, &own.levels[axis].plane, point*n+i)
		})
	}
	eachLine(func(own *worker, line, row int) {
		for i, sink := range f.sinks[:f.sinkCount] {
			plan.Forward(w.machine, sink[line:], planes.sinks[i][row:], planeLen, own.scratch)
		}
	})
}

// planes assigns the buffers that an axis is transformed into. Sources that differ
// only by a derivative along a later axis share one, and only the first is distinct.
func (w *walk) planes(own *worker, axis int, f *fields) (planes fields, distinct [MaxFields]bool) {
	planes.sourceCount, planes.sinkCount = f.sourceCount, f.sinkCount
	take := func(i int) []float64 {
		return own.levels[axis].planes[i].rows(simd.RowsFor(w.Shape[axis]) * w.planeLen(axis))
	}
	taken := 0
	for i, source := range f.sources[:f.sourceCount] {
		next := Source{Derivative: source.Derivative}
		for j, other := range f.sources[:i] {
			if &other.Array[0] == &source.Array[0] && (other.Derivative == axis) == (source.Derivative == axis) {
				next.Array = planes.sources[j].Array
			}
		}
		if next.Array == nil {
			next.Array, distinct[i] = take(taken), true
			taken++
		}
		planes.sources[i] = next
	}
	for i := range f.sinkCount {
		planes.sinks[i] = take(i)
	}
	return planes, distinct
}

// derived returns a line of a source, differentiated if this is its axis.
func (w *walk) derived(own *worker, axis int, source Source, line int) lanefft.Source {
	switch {
	case source.Derivative == Laplacian:
		return lanefft.Source{Line: source.Array[line:], Filter: w.laplacian}
	case source.Derivative != axis:
		return lanefft.Source{Line: source.Array[line:]}
	case w.derivatives[axis] != nil:
		return lanefft.Source{Line: source.Array[line:], Filter: w.derivatives[axis]}
	case !w.long():
		result := own.levels[axis].derivative.rows(lanefft.LineRows(w.Modes[axis]))
		w.machine.Do(simd.Derive, w.Modes[axis]+1, w.Operand(result), w.Operand(source.Array[line:]), simd.Operand{Data: w.wavenumbers[axis], Step: 1})
		return lanefft.Source{Line: result}
	}
	result := own.levels[axis].derivative.rows(w.Rows())
	w.Split(w.Entries(), func(_, first, end int) {
		w.machine.Do(simd.DeriveWide, end-first, w.Operand(result).From(first), w.Operand(source.Array).From(first), simd.Each(w.wavenumbers[axis]).From(first))
	})
	return lanefft.Source{Line: result}
}
