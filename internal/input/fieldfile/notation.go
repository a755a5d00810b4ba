package fieldfile

import (
	"regexp"
	"strings"
)

// notation gathers how a table writes its numbers, to find out whether it can
// be read in more than one way.
type notation struct {
	point, comma markUse

	cells int
	// digits and lastDigits count the characters from the decimal mark on: in
	// the first cell, and in the latest.
	digits, lastDigits int
	uneven             bool // some cell before the latest differs from the first
}

// markUse records the cells that hold a point, or those that hold a comma.
type markUse struct {
	first    numberedLine
	notGroup bool // one cannot be an integer with a thousands separator
	notPair  bool // one cannot be two integers
}

var (
	groupedInteger = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	integerPair    = regexp.MustCompile(`^(0|-?[1-9]\d*),(0|[1-9]\d*)$`)
)

func (n *notation) add(line int, cell string) {
	digits := 0
	if i := strings.IndexAny(cell, ".,"); i >= 0 {
		digits = len(cell) - i
		use := &n.point
		if cell[i] == ',' {
			use = &n.comma
			use.notPair = use.notPair || !integerPair.MatchString(cell)
		}
		if use.first.number == 0 {
			use.first = numberedLine{line, cell}
		}
		use.notGroup = use.notGroup || !groupedInteger.MatchString(cell)
	}
	if n.cells == 0 {
		n.digits = digits
	} else if n.lastDigits != n.digits {
		n.uneven = true
	}
	n.cells++
	n.lastDigits = digits
}

func (n *notation) fractional() bool { return n.point.first.number > 0 || n.comma.first.number > 0 }

// checkMarks refuses points and commas that may be something else than decimal marks.
func (n *notation) checkMarks(d delimiter, columns int) error {
	point, comma := n.point.first, n.comma.first
	switch {
	case point.number > 0 && comma.number > 0:
		return errorAt(max(point.number, comma.number), "decimal marks are mixed: %s on line %d, and %s on line %d; "+
			"use one mark and no thousands separators", quote(point.text), point.number, quote(comma.text), comma.number)
	case comma.number > 0 && d == blanks && columns == 1 && !n.comma.notPair:
		return errorAt(comma.number, "%s is ambiguous: one number with a decimal comma, or two numbers; "+
			"use decimal points, or end each line with a semicolon", quote(comma.text))
	case comma.number > 0 && d != semicolon && !n.comma.notGroup:
		return errorAt(comma.number, "%s is ambiguous: the comma may be a decimal mark or separate thousands; "+
			"use decimal points and no thousands separators", quote(comma.text))
	case point.number > 0 && d == semicolon && !n.point.notGroup:
		return errorAt(point.number, "%s is ambiguous: between semicolons the point may be a decimal mark or separate thousands; "+
			"use decimal commas and no thousands separators", quote(point.text))
	}
	return nil
}

// lastIsShort reports whether the latest number breaks a fixed format that all
// the others keep. A few short numbers may agree by chance, and prove nothing.
func (n *notation) lastIsShort() bool {
	const enoughCells, enoughDigits = 4, 5
	return !n.uneven && n.cells >= enoughCells && n.digits >= enoughDigits && n.lastDigits < n.digits
}
