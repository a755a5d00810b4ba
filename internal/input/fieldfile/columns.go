package fieldfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
)

// In one dimension, a table may have a member in each row, or a field in each
// column, beside one of coordinates and one that numbers the rows.

// columnSet is the columns of a table that are still in question.
type columnSet struct {
	source     memberReader
	rows       int
	first, end int
	err        error
}

func (c *columnSet) values(column int) []float64 {
	values := make([]float64, c.rows)
	c.err = cmp.Or(c.err, c.source.read(column, values))
	return values
}

// counts reports whether values read 0, 1, 2, … or 1, 2, 3, ….
func counts(values []float64) bool {
	for i, v := range values {
		if v != values[0]+float64(i) {
			return false
		}
	}
	return values[0] == 0 || values[0] == 1
}

// chooseColumns reads a table by its columns, if the options or the table itself say so.
func (r *reading) chooseColumns() (byColumns bool, err error) {
	rows, columns := r.axes[0], r.axes[1]
	chosen, err := r.namedColumn()
	if err != nil {
		return false, err
	}
	headed := r.gridHeading()
	certain := chosen >= 0 || r.Members == Columns || headed >= 0 && r.guessing()
	// In a wider table, a column that rises evenly may well be a sweep of the amplitude.
	const widestGuessed = 3
	if !certain && !(r.guessing() && columns <= widestGuessed+1 && rows > columns) {
		return false, nil
	}
	transposed, err := r.transposed()
	if err != nil {
		return false, err
	}
	c := &columnSet{source: transposed.reader(layout{columns, []int{rows}}), rows: rows, end: columns}
	first := c.values(0)
	indexed := rows >= 4 && counts(first) && chosen != 0 && headed != 0 && !r.isGrid(0, first)
	if r.Index != nil {
		indexed = *r.Index && !r.isNumbered()
	}
	if indexed {
		c.first++
	}

	grid := -1
	for _, column := range []int{headed, c.first, c.end - 1} {
		if grid < 0 && column >= c.first && column != chosen && c.end-c.first > 1 && (certain || c.end-c.first <= widestGuessed) && r.isGrid(0, c.values(column)) {
			grid = column
		}
	}
	if grid < 0 && headed >= c.first && headed != chosen {
		if why := r.whyNoGrid(0, c.values(headed)); r.Variable == "" {
			return false, errorAt(r.headingLine, "the column headed %q %s", r.headings[headed], why)
		} else {
			r.warn("%s %s", r.columnName(headed), why)
		}
	}
	if !certain && grid < 0 && c.end-c.first > 1 {
		return false, c.err
	}

	if indexed {
		r.remark("without the index in its first column")
	}
	if grid >= 0 {
		r.followGrid(0, c.values(grid), r.columnName(grid))
	} else if line := r.emptyRow(); line > 0 && !indexed {
		return false, errorAt(line, "the cells are empty, so a point is missing; give its values, or remove the line")
	}
	if err := r.keepColumns(c, chosen, grid); err != nil {
		return false, err
	}
	r.array, r.byColumns = transposed, true
	return true, c.err
}

// keepColumns makes members of the chosen column, or else of all but the grid.
func (r *reading) keepColumns(c *columnSet, chosen, grid int) error {
	switch {
	case chosen >= 0:
		c.first, c.end = chosen, chosen+1
	case grid == c.first:
		c.first++
	case grid == c.end-1:
		c.end--
	case grid >= 0:
		return errorAt(r.headingLine, "x lies between other columns; put it first, or choose one column with variable")
	}
	r.first, r.skipped = c.first, r.axes[1]-(c.end-c.first)
	if c.end-c.first == 1 {
		r.remark("from %s", r.columnName(c.first))
		if r.headings != nil && chosen < 0 {
			r.checkName(r.headings[c.first])
		}
		return nil
	}
	r.remark("a member in each column")
	if r.Members == "" {
		r.warn(`the %d columns beside x are read as members; confirm that with members = "columns", or choose one with variable = %d`, c.end-c.first, c.first+1)
	}
	return nil
}

// namedColumn returns the column that variable or the field's own name picks, or −1.
func (r *reading) namedColumn() (int, error) {
	if r.text != nil && r.text.picked {
		return r.text.pickedColumn, nil
	}
	if r.Variable == "" || r.name != "" {
		if r.Members != "" || r.shapeStated() {
			return -1, nil
		}
		column := r.findName(r.headings)
		beside := slices.DeleteFunc(slices.Clone(r.headings), func(h string) bool { return isLabelName(h) || isAxisName(h) })
		if column < 0 && len(beside) > 1 && r.namesOther(beside...) {
			return -1, errorAt(r.headingLine, "no column is headed %s; choose one of %s with variable", listNames(r.Names), listNames(beside))
		}
		return column, nil
	}
	if column := r.findName(r.headings); column >= 0 {
		return column, nil
	}
	if number, err := strconv.Atoi(r.Variable); err == nil && number > r.leadingCells() && number <= r.leadingCells()+r.axes[1] {
		return number - 1 - r.leadingCells(), nil
	}
	if r.headings == nil {
		return -1, fmt.Errorf("there is no column %s, since the columns have no headings; give its number, from 1 to %d", quote(r.Variable), r.leadingCells()+r.axes[1])
	}
	return -1, errorAt(r.headingLine, "there is not one column %s among the headings %s", quote(r.Variable), listNames(r.headings))
}

var errNoColumns = errors.New("variable names an array of a .npz file, or a column of a table in a 1-D job, and this file is neither")

// gridHeading returns the column that is headed as coordinates, or −1. An index of pandas may hold them too.
func (r *reading) gridHeading() int {
	if column := findHeading(r.headings, []string{"x"}); column >= 0 {
		return column
	}
	if r.text != nil && r.text.foreignFirst != nil && r.text.firstHeading == "" && !r.text.integerFirst && r.headings != nil {
		return 0
	}
	return -1
}

func (r *reading) columnName(column int) string {
	if r.headings != nil && r.headings[column] != "" {
		return "column " + quote(r.headings[column])
	}
	return fmt.Sprintf("column %d", r.leadingCells()+column+1)
}

// checkName warns of data that were taken for want of a choice, and are named as another field.
func (r *reading) checkName(name string) {
	if r.Variable == "" && r.findName([]string{name}) < 0 && r.namesOther(name) {
		r.warn("its values are named %s, but are read as %s; if that is meant, set variable = %[1]s", quote(name), r.Names[0])
	}
}
