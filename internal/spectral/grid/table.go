package grid

import "github.com/qwave/qwave/internal/simd"

// The diagonal kernels read a table with some coefficients for each entry. They
// are numbers in a packed layout, and rows in a spread one.

// perEntry is the length of one coefficient.
func (l Layout) perEntry() int { return simd.Lanes / l.Width() }

// Column returns f of the mode for each entry, and zero where an entry is unused.
func (l Layout) Column(f func(j Mode) float64) []float64 {
	column := simd.Rows(simd.RowsFor(l.Entries() * l.perEntry()))
	size := l.perEntry()
	if len(l.Modes) == 1 {
		for j := range l.Modes[0] + 1 {
			at := j
			if l.Columns != nil {
				entry, lane := l.Columns.Place(j)
				at = entry*simd.Lanes + lane
			}
			column[at] = f(Mode{j})
		}
		return column
	}
	// With no modes on the first axis, a layout has one amplitude for each line.
	lines := Layout{Modes: append([]int{0}, l.Modes[1:]...)}
	for index := range lines.Amplitudes() {
		offset, j := l.Offset(index), OfAmplitude(index)
		line := column[offset/simd.Pair*size+offset%simd.Lanes:]
		for j[0] = range l.Modes[0] + 1 {
			line[j[0]*size] = f(j)
		}
	}
	return column
}

// Table interleaves columns.
func (l Layout) Table(columns ...[]float64) simd.Operand {
	size := l.perEntry()
	if len(columns) == 1 {
		return simd.Operand{Data: columns[0], Step: size}
	}
	table := simd.Operand{Data: simd.Rows(len(columns) * len(columns[0]) / simd.Lanes), Step: len(columns) * size}
	for entry := range l.Entries() {
		for c, column := range columns {
			copy(table.Data[entry*table.Step+c*size:], column[entry*size:][:size])
		}
	}
	return table
}
