package fieldfile

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// delimiter is what separates the cells of a row.
type delimiter byte

const (
	blanks    delimiter = ' ' // any run of spaces and tabs
	comma     delimiter = ','
	semicolon delimiter = ';'
)

// decimalCommaRow matches numbers with decimal commas, set apart by blanks.
var decimalCommaRow = regexp.MustCompile(`^\s*("?[-+]?\d+(,\d+)?([eEdD][-+]?\d+)?"?(\s+|$))+$`)

func delimiterOf(line string) delimiter {
	switch {
	case strings.Contains(line, ";"):
		return semicolon
	case strings.Contains(line, ",") && !decimalCommaRow.MatchString(line):
		return comma
	}
	return blanks
}

// split appends a line's cells to dst, without quotes or padding, and without
// the empty cells at its end.
func (d delimiter) split(dst []string, line string) []string {
	quoted, start := false, 0
	afterTab := false // nothing but blanks since the last tab
	for i := 0; i <= len(line); i++ {
		c := byte(d)
		if i < len(line) {
			c = line[i]
		}
		if c == '"' {
			quoted = !quoted
		}
		if i < len(line) && (quoted || c != byte(d) && (d != blanks || c != '\t')) {
			continue
		}
		cell := line[start:i]
		// Blanks merge, but two tabs enclose a cell, even an empty one.
		if d != blanks || cell != "" || c == '\t' && afterTab && len(dst) > 0 {
			dst = append(dst, unquote(cell))
		}
		afterTab = c == '\t' || afterTab && cell == ""
		start = i + 1
	}
	for len(dst) > 0 && dst[len(dst)-1] == "" {
		dst = dst[:len(dst)-1]
	}
	return dst
}

func unquote(cell string) string {
	cell = strings.TrimSpace(cell)
	if len(cell) >= 2 && cell[0] == '"' && cell[len(cell)-1] == '"' {
		return strings.TrimSpace(cell[1 : len(cell)-1])
	}
	return cell
}

var (
	// bareExponent is how Fortran writes an exponent of three digits.
	bareExponent = regexp.MustCompile(`^([-+]?\d*\.\d+)([-+]\d{3})$`)
	// missingValue matches what programs write where they have no finite number.
	missingValue = regexp.MustCompile(`(?i)^([-+]?(nan|inf|infinity)|na|n/a|null|none|missing|-+|\?|\*+|#.*)$`)

	errEmptyCell = errors.New("the cell is empty")
)

// parseNumber reads a finite decimal number, with a point or a comma as its
// mark and E or Fortran's D or Q before its exponent.
func parseNumber(cell string) (float64, error) {
	if cell == "" {
		return 0, errEmptyCell
	}
	// Mapping the rest away keeps out Go's own forms: 0x1p3, 1_000, Inf.
	plain := strings.Map(func(r rune) rune {
		switch {
		case '0' <= r && r <= '9', r == '.', r == '-', r == '+', r == 'e', r == 'E':
			return r
		case r == ',':
			return '.'
		case r == 'd', r == 'D', r == 'q', r == 'Q':
			return 'e'
		}
		return '?'
	}, cell)
	value, err := strconv.ParseFloat(plain, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		value, err = strconv.ParseFloat(bareExponent.ReplaceAllString(plain, "${1}e$2"), 64)
	}
	switch {
	case err == nil:
		return value, nil
	case errors.Is(err, strconv.ErrRange):
		return 0, fmt.Errorf("%s is too large for a 64-bit float", quote(cell))
	case strings.Count(plain, ".") > 1 && strings.Contains(cell, ","):
		return 0, fmt.Errorf("%s is not a number; remove any thousands separators", quote(cell))
	case strings.HasPrefix(cell, "["):
		return 0, fmt.Errorf("%s is not a number; a printed array may be cut short, so save it with numpy.save or numpy.savetxt", quote(cell))
	case missingValue.MatchString(cell):
		return 0, fmt.Errorf("%s is not a finite number", quote(cell))
	}
	return 0, fmt.Errorf("%s is not a number", quote(cell))
}

// quote shows a user's text in a message, cut to a readable length.
func quote(text string) string {
	const most = 40
	if len(text) > most {
		text = strings.ToValidUTF8(text[:most], "") + "…"
	}
	return strconv.Quote(text)
}
