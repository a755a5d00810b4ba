package fieldfile

import (
	"cmp"
	"strings"
)

// gaps finds the empty lines that may stand for missing values. Those at the
// end of the file do not, nor those beside a comment, nor those after every row.
type gaps struct {
	current           gap
	leading           gap // between the last title and the first row
	narrowest, widest gap // between two rows
	rows, between     int

	emptyCells int // the first line of empty cells between two rows
	quoted     int // the first line that is just "", as pandas writes NaN in a lone column
}

// gap is a run of empty lines.
type gap struct {
	lines, first int
	emptyCells   int // the first of them that has separators
	commented    bool
}

// skip notes a line without data.
func (g *gaps) skip(line int, text string) {
	if strings.TrimLeft(text, padding) != "" {
		g.current.commented = true
		return
	}
	g.current.lines++
	g.current.first = cmp.Or(g.current.first, line)
	if text = strings.Trim(text, " "); text != "" {
		g.current.emptyCells = cmp.Or(g.current.emptyCells, line)
	}
	if text == `""` {
		g.quoted = cmp.Or(g.quoted, line)
	}
}

// title forgets the lines above a title.
func (g *gaps) title() { *g = gaps{} }

// row ends the current gap.
func (g *gaps) row() {
	switch {
	case g.current.commented:
	case g.rows == 0:
		g.leading = g.current
	default:
		if g.between++; g.between == 1 || g.current.lines < g.narrowest.lines {
			g.narrowest = g.current
		}
		if g.current.lines > g.widest.lines {
			g.widest = g.current
		}
		g.emptyCells = cmp.Or(g.emptyCells, g.current.emptyCells)
	}
	g.rows++
	g.current = gap{}
}

// irregular returns an empty line between two rows that others lack, or 0.
func (g *gaps) irregular() int {
	if g.widest.lines > g.narrowest.lines {
		return g.widest.first + g.narrowest.lines
	}
	return 0
}

// emptyRow returns a row of empty cells that is not mere spacing, or 0.
func (g *gaps) emptyRow() int {
	if g.irregular() == 0 {
		return 0
	}
	return g.emptyCells
}
