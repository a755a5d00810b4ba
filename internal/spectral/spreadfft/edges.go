package spreadfft

import (
	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/spectral/roots"
)

// edges are the first column of the lanes and, for an even length, the middle one.
// They are real and their own mirror images, so each gives only as many numbers as it
// has lanes: a matrix takes the one to the other.
type edges struct {
	count, distance  int // of the columns, and between them in the lanes' line
	numbers          []edgeNumber
	zeros            []int // the places of the imaginary parts of the modes 0 and n/2
	forward, inverse simd.Operand
}

// An edgeNumber has a slot in the two rows that the matrices work on, and a place in the line.
type edgeNumber struct {
	slot  uint8
	place int
}

const edgeRows = 2

func newEdges(n, modes, lanes int) edges {
	length := n / lanes
	e := edges{count: 2 - length%2, distance: length / 2 * simd.Pair}
	for _, matrices := range []*simd.Operand{&e.forward, &e.inverse} {
		*matrices = simd.Operand{Data: simd.Rows(2 * simd.Lanes), Step: simd.Lanes * simd.Lanes}
	}
	unit := roots.New(n)
	for i := range e.count {
		slot := 0
		for mode := i * length / 2; mode <= modes; mode += length {
			for part, place := range []int{mode, mode + PartLen(modes)} {
				if part == 1 && 2*mode%n == 0 {
					e.zeros = append(e.zeros, place)
					continue
				}
				e.numbers = append(e.numbers, edgeNumber{uint8(i*simd.Lanes + slot), place})
				for l := range lanes {
					var root [2]float64
					root[0], root[1] = unit.At(l * mode)
					e.forward.From(i).Data[l*simd.Lanes+slot], e.inverse.From(i).Data[slot*simd.Lanes+l] = root[part], root[part]
				}
				slot++
			}
		}
	}
	return e
}

// join writes the edges' modes into the line. It needs edgeRows of scratch.
func (e *edges) join(m *simd.Machine, line, inner, scratch []float64) {
	m.Do(simd.CombineLanes, e.count, simd.Each(scratch), simd.Operand{Data: inner, Step: e.distance}, m.Table(e.forward))
	if m.Recording() {
		m.Go(func() { e.scatter(line, scratch) })
	} else {
		e.scatter(line, scratch) // without allocating a closure
	}
}

func (e *edges) scatter(line, rows []float64) {
	pair := (*[simd.Pair]float64)(rows)
	for _, n := range e.numbers {
		line[n.place] = pair[n.slot%simd.Pair]
	}
	for _, place := range e.zeros {
		line[place] = 0
	}
}

// split is the transpose of join.
func (e *edges) split(m *simd.Machine, inner, line, scratch []float64) {
	if m.Recording() {
		m.Go(func() { e.gather(scratch, line) })
	} else {
		e.gather(scratch, line)
	}
	m.Do(simd.CombineLanes, e.count, simd.Operand{Data: inner, Step: e.distance}, simd.Each(scratch), m.Table(e.inverse))
	m.Do(simd.Zero, e.count, simd.Operand{Data: inner[simd.Lanes:], Step: e.distance})
}

func (e *edges) gather(rows, line []float64) {
	pair := (*[simd.Pair]float64)(rows)
	*pair = [simd.Pair]float64{}
	for _, n := range e.numbers {
		pair[n.slot%simd.Pair] = line[n.place]
	}
}
