package fieldfile

import (
	"fmt"
	"strconv"
)

// table is the first pass over the rows of a text file.
type table struct {
	preamble
	rowFormat
	notation
	rows                int
	firstLine, lastLine int
	unfinished          bool // the last row has no line ending

	numbered    bool // the cell before the values numbers the rows,
	firstNumber int  // from this
	// countingRow is set if the first row reads 0, 1, 2, ….
	countingRow bool
	// rising holds while the first column increases, and previous is its latest value.
	rising   bool
	previous float64

	gaps gaps
	// These tell numbers that count from values: the first, how many are written
	// as integers, and whether all in the first column are.
	firstCell    string
	integers     int
	integerFirst bool
	// foreignFirst is the refusal of a first column whose heading shows that it holds no values.
	foreignFirst error
	firstHeading string
	pickedColumn int
}

// rowFormat says where a row's values are.
type rowFormat struct {
	delimiter delimiter
	skip      int // cells before the values: empty ones, or the row's number
	columns   int
	ignored   []bool // by column; nil unless a heading picks the field
}

// cellsOf splits a row, and gives it back the empty cells at its end where those may be ignored.
func (f rowFormat) cellsOf(dst []string, line string) []string {
	dst = f.delimiter.split(dst[:0], line)
	if width := f.skip + f.columns; f.ignored != nil && len(dst) < width && len(f.delimiter.split(nil, line+"0")) >= width {
		dst = append(dst, make([]string, width-len(dst))...)
	}
	return dst
}

// value reads the cell of a column. An ignored one that is no number reads as 0.
func (f rowFormat) value(column int, cell string) (float64, error) {
	value, err := parseNumber(cell)
	if err != nil && f.ignores(column) {
		return 0, nil
	}
	return value, err
}

func (f rowFormat) ignores(column int) bool { return f.ignored != nil && f.ignored[column] }

// newTable takes the format from the preamble and the first row.
func newTable(p preamble, lines *lineScanner, q Request) (*table, error) {
	t := &table{preamble: p, firstLine: lines.at.line, rising: true, integerFirst: true}
	t.delimiter = p.findDelimiter(lines.data)
	cells := t.delimiter.split(nil, lines.data)
	if err := p.checkTitles(t.delimiter, cells); err != nil {
		return nil, err
	}
	for cells[t.skip] == "" {
		t.skip++
	}
	if name, ok := p.firstColumnName(t.delimiter, cells); ok && t.skip == 0 {
		labels := isLabelName(name)
		switch {
		case labels && (cells[0] == "0" || cells[0] == "1"):
			t.numbered, t.skip = true, 1
			t.firstNumber, _ = strconv.Atoi(cells[0])
		case labels || isAxisName(name):
			t.firstHeading = name
			t.foreignFirst = errorAt(p.header.number, "the first column, headed %q, does not hold values of the field; "+
				"remove it, or set index = true to leave it out", name)
		}
	}
	if _, _, column := p.pick(q); p.picked && column >= t.skip {
		t.ignoreOthers(q)
		return t, nil
	}
	t.picked = false
	if named := len(t.delimiter.split(nil, p.header.text)); t.delimiter != blanks && named == len(cells)+1 && len(t.delimiter.split(nil, lines.data+"0")) > len(cells) {
		return nil, errorAt(t.firstLine, "column %d: %w, but line %d gives it a heading", named, errEmptyCell, p.header.number)
	}
	t.columns, t.firstCell = len(cells)-t.skip, cells[t.skip]
	t.countingRow = t.columns >= 3 && len(p.titles) == 0 && countsUp(cells[t.skip:])
	return t, nil
}

// add checks a row.
func (t *table) add(lines *lineScanner, cells []string) error {
	line := lines.at.line
	if len(cells) != t.skip+t.columns {
		return t.raggedError(lines, cells)
	}
	for i, cell := range cells[:t.skip] {
		if want := strconv.Itoa(t.firstNumber + t.rows); t.numbered && cell != want {
			return errorAt(line, "the first column numbers the rows, so expected %s, found %s", want, quote(cell))
		} else if !t.numbered && cell != "" {
			return errorAt(t.firstLine, "column %d: %w, but not on line %d", i+1, errEmptyCell, line)
		}
	}
	for i, cell := range cells[t.skip:] {
		value, err := t.value(i, cell)
		if err != nil {
			return errorAt(line, "column %d: %w", t.skip+i+1, err)
		}
		if !t.ignores(i) {
			t.notation.add(line, cell)
		}
		if t.columns == 1 && isInteger(cell) {
			t.integers++
		}
		if i == 0 {
			t.integerFirst = t.integerFirst && isInteger(cell)
			t.rising = t.rising && (t.rows == 0 || value > t.previous)
			t.previous = value
		}
	}
	t.rows++
	lines.gaps.row()
	t.lastLine, t.unfinished = line, !lines.ended
	return nil
}

func (t *table) raggedError(lines *lineScanner, cells []string) error {
	line := lines.at.line
	if delimiterOf(lines.data) != t.delimiter && len(cells) == 1 && lines.ended {
		return errorAt(line, "%s is not a row with the same separators as line %d", quote(lines.data), t.firstLine)
	}
	if isTitle(lines.data) {
		return errorAt(line, "%s is not a row of numbers; if it is a note, start it with #", quote(lines.data))
	}
	cause := "the rows are ragged"
	if len(cells) < t.skip+t.columns && !lines.scanData() {
		cause = "the rows are ragged, or the file is cut off"
	}
	return errorAt(line, "%s: %s here, but %d on line %d", cause, plural(max(0, len(cells)-t.skip), "value"), t.columns, t.firstLine)
}

// finish makes the checks that need every row, and returns the axes of the array.
func (t *table) finish(dims int) ([]int, error) {
	if t.unfinished && t.lastIsShort() {
		return nil, errorAt(t.lastLine, "the file is cut off: its last number is shorter than all others, and no line ending follows")
	}
	if err := t.checkMarks(t.delimiter, t.columns); err != nil {
		return nil, err
	}
	switch {
	case t.shapeLine > 0:
		l, err := t.statedLayout(dims)
		return append([]int{l.members}, l.shape...), err
	case t.countingRow && t.fractional():
		return nil, errorAt(t.firstLine, "the row 0, 1, 2, … is ambiguous: if it is an index that numbers the columns, remove it; "+
			`if it holds values, put "# shape: %d %d" above the table`, t.rows, t.columns)
	case dims == 3 || dims == 2 && (t.rows == 1 || t.columns == 1):
		return nil, errorAt(t.firstLine, `the grid of a %d-D field is ambiguous in a table of %d × %d values; put "# shape: %s" above it, or use .npy`,
			dims, t.rows, t.columns, "NX NY NZ"[:3*dims-1])
	}
	return []int{t.rows, t.columns}, nil
}

// remarks name the numbers that were not taken for values.
func (t *table) remarks() (remarks []string) {
	if t.numbersLine > 0 {
		remarks = append(remarks, fmt.Sprintf("without the headings 0, 1, … on line %d", t.numbersLine))
	}
	if t.numbered {
		remarks = append(remarks, "without the index in its first column")
	}
	return remarks
}

// statedLayout follows a shape comment, which gives one field or the whole array.
func (t *table) statedLayout(dims int) (layout, error) {
	l, err := layoutOf(t.shape, dims)
	if err != nil {
		return l, &lineError{t.shapeLine, err}
	}
	// A row is one value, or spans whole axes.
	width := 1
	for axis := len(l.shape) - 1; axis >= 0 && width < t.columns; axis-- {
		width *= l.shape[axis]
	}
	if width != t.columns {
		return l, errorAt(t.firstLine, "rows of %d values do not fit the shape %s on line %d", t.columns, formatShape(t.shape), t.shapeLine)
	}
	rowsPerMember := l.points() / t.columns
	if len(t.shape) == dims {
		l.members = t.rows / rowsPerMember
	}
	if t.rows%rowsPerMember != 0 || t.rows/rowsPerMember != l.members {
		return l, errorAt(t.lastLine, "the table ends after %s, which do not make the shape %s on line %d; is the file cut off?",
			plural(t.rows, "row"), formatShape(t.shape), t.shapeLine)
	}
	return l, nil
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
