package fieldfile

import (
	"fmt"
	"slices"

	"github.com/qwave/qwave/internal/input/sampled"
)

// checkRows looks over a table whose rows are members, or the x of one field in two dimensions.
func (r *reading) checkRows() error {
	rows, columns := r.axes[0], r.axes[1]
	if t := r.text; t != nil && (r.Index == nil || !*r.Index) {
		if t.foreignFirst != nil {
			return t.foreignFirst
		}
		if r.dims() == 1 && r.guessing() && t.rising && rows >= 4 && columns <= 3 {
			return errorAt(t.firstLine, "the table is ambiguous: if its first column is x, that must rise in equal steps across the box, "+
				`whose space.length is %.6g; if it holds %d members of %d points, set members = "rows"; if each column is one, set members = "columns"`,
				r.Length[0], rows, columns)
		}
	}
	if line := r.emptyRow(); line > 0 {
		r.warn("line %d has only empty cells and is skipped, so the rows below it move up; if no values are missing, remove it", line)
	}
	if rows == 1 && r.leadingCells() > 0 && !r.isNumbered() && r.text.delimiter != blanks {
		r.warn("line %d starts with an empty cell, which is skipped; if no value is missing, remove it", r.text.firstLine)
	}
	if r.shapeStated() && r.Index == nil || r.isNumbered() && r.dims() > 1 {
		return nil
	}

	const mostLines, mostValues = 8, 1 << 22
	source := r.reader(layout{rows, []int{columns}})
	lines := make([][]float64, min(rows, mostLines, max(2, mostValues/columns)))
	for row := range lines {
		lines[row] = make([]float64, columns)
		if err := source.read(row, lines[row]); err != nil {
			return err
		}
	}
	if r.dims() == 1 && rows > 1 && rows != r.EnsembleSize && r.dropGridRow(lines) {
		return nil
	}
	if r.text != nil && r.text.countingRow && columns >= 8 && rows > 1 {
		if _, alike := progressionOf(lines[1]); !alike {
			r.warn("line %d reads 0, 1, 2, …, like the headings that pandas gives, but is read as values; if it holds none, remove it, "+
				`and if it does, put "# shape: %d %d" above it`, r.text.firstLine, rows, columns)
		}
	}
	r.checkIndex(lines)
	return nil
}

// dropGridRow finds coordinates in the first row, or in the second of two.
func (r *reading) dropGridRow(lines [][]float64) bool {
	rows := r.axes[0]
	for row := range 2 {
		if _, alike := progressionOf(lines[1-row]); alike || !r.isGrid(0, lines[row]) || row > 0 && rows > 2 {
			continue
		}
		r.followGrid(0, lines[row], fmt.Sprintf("row %d", row+1))
		if r.first, r.skipped = 1-row, 1; rows > 2 && r.Members == "" {
			r.warn(`the %d rows below x are read as members; confirm that with members = "rows"`, rows-1)
		}
		return true
	}
	return false
}

// checkIndex looks for a first column that numbers the rows. A sweep of the
// amplitude can give the same numbers, so they are dropped only if they are
// written unlike the rest, and also break the field's smoothness.
func (r *reading) checkIndex(lines [][]float64) {
	if r.isNumbered() {
		return
	}
	var first []float64
	for _, line := range lines {
		first = append(first, line[0])
	}
	counting, rows := counts(first), r.axes[0]
	unlike := r.text != nil && r.text.integerFirst && r.text.rising && r.text.fractional()
	drop, doubt := r.Index != nil && *r.Index, false
	if r.Index == nil && (counting || unlike && rows > 1) {
		switch sampled.JudgeStart(lines) {
		case sampled.Stray:
			drop, doubt = counting && unlike && rows > 1, unlike || rows > 2
		case sampled.Unclear:
			doubt = counting && len(lines[0]) >= 8 && (rows > 2 || unlike && rows > 1)
		}
	}
	if drop {
		r.remark("without the index in its first column")
		r.stray = 1
	} else if doubt {
		r.warn("the first column looks like an index that numbers the rows, but is read as a point of the field; " +
			"set index = true to leave it out, or index = false if it is one")
	}
}

// checkLoneColumn looks over text that has one value on each line.
func (r *reading) checkLoneColumn() error {
	t := r.text
	const missing = "the cell is empty, which would shift the values below it; give the value, or remove the line"
	switch {
	case t.numbered:
	case t.gaps.quoted > 0:
		return errorAt(t.gaps.quoted, "the cell is empty; give the value, or remove the line")
	case t.gaps.irregular() > 0:
		return errorAt(t.gaps.irregular(), `%s. If it parts two members, put "# shape: NX" above the values`, missing)
	case t.gaps.leading.lines > t.gaps.narrowest.lines && len(t.titles) > 0 && (r.findName(r.headings) == 0 || slices.Equal(r.headings, []string{"0"})):
		return errorAt(t.gaps.leading.first+t.gaps.narrowest.lines, missing)
	}
	if r.headings != nil {
		r.checkName(r.headings[0])
	}
	// A Series of pandas has the heading 0, and gives all its values a point or an exponent.
	if t.firstCell != "0" || len(t.titles) > 0 || t.rows < 8 || r.Index != nil && !*r.Index {
		return nil
	}
	values := make([]float64, t.rows)
	if err := r.reader(layout{1, []int{t.rows}}).read(0, values); err != nil {
		return err
	}
	switch verdict, unlike := sampled.JudgeStart([][]float64{values}), t.integers == 1; {
	case verdict == sampled.Stray && unlike || r.Index != nil:
		r.remark("without the heading 0 on line %d", t.firstLine)
		r.stray = 1
	case verdict == sampled.Stray || verdict == sampled.Unclear && unlike:
		r.warn("the 0 on line %d may be the heading that pandas gives a Series saved without its index, but is read as a value; "+
			"if it is a heading, remove it or set index = true, and if not, index = false", t.firstLine)
	}
	return nil
}
