package grid

import "github.com/qwave/qwave/internal/tile"

// The diagonal kernels read a table with some coefficients for each entry. They
// are numbers in a narrow layout, and rows in a wide one.

// perEntry is the length of one coefficient.
func (l Layout) perEntry() int { return tile.Lanes / l.Width() }

// Column returns f of the mode for each entry, and zero where an entry is unused.
func (l Layout) Column(f func(j Mode) float64) []float64 {
	column := tile.Rows(tile.RowsFor(l.Entries() * l.perEntry()))
	for index := range l.Amplitudes() {
		if index[0]%2 == 1 {
			continue
		}
		at := index[0] / 2
		if len(l.Modes) > 1 {
			line, lane := l.locate(index)
			at = (line*l.lineLen(0)/tile.Pair+at)*l.perEntry() + lane
		}
		column[at] = f(OfAmplitude(index))
	}
	return column
}

// Table interleaves columns.
func (l Layout) Table(columns ...[]float64) tile.Operand {
	size := l.perEntry()
	if len(columns) == 1 {
		return tile.Operand{Data: columns[0], Step: size}
	}
	table := tile.Operand{Data: tile.Rows(len(columns) * len(columns[0]) / tile.Lanes), Step: len(columns) * size}
	for entry := range l.Entries() {
		for c, column := range columns {
			copy(table.Data[entry*table.Step+c*size:], column[entry*size:][:size])
		}
	}
	return table
}
