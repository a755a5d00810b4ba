package fieldfile

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// maxTitleLines bounds the lines other than comments that may precede the numbers.
const maxTitleLines = 100

type numberedLine struct {
	number int
	text   string
}

// preamble is what precedes the first row of numbers.
type preamble struct {
	titles    []numberedLine // the lines that are not comments
	header    numberedLine   // the last line with text, comment or not
	shape     []int          // from a comment such as "# shape: 16 16"
	shapeLine int
	// secondRow tells what a first row such as "0,1" is.
	secondRow   string
	numbersLine int  // of a header that only numbers the columns
	picked      bool // the header has the requested name, and the first row a number below it
}

var (
	shapeComment = regexp.MustCompile(`(?i)^\s*shape\s*[:=]\s*[(\[]?([\d\s,;x×]+)[)\]]?[\s,;"]*$`)
	numberStart  = regexp.MustCompile(`^\(?[-+]?[.,]?\p{Nd}`)
	// damagedValue is a fraction with at most a word before it, or the asterisks
	// that Fortran writes for a number too wide for its field.
	damagedValue = regexp.MustCompile(`^(\*+|(\pL+ )?[^\s=]*[.,]\d+)$`)
	wholeFloat   = regexp.MustCompile(`\d[.,]0$`)
	wordPattern  = regexp.MustCompile(`\pL\pL`)
	dateStart    = regexp.MustCompile(`^\d{1,4}[-/.]\d\d?[-/.]\d{1,4}([ T]|$)`)
)

// readPreamble leaves lines at the first row of numbers. rowAt returns the next line with data from a position on.
func readPreamble(lines *lineScanner, rowAt func(position) string, q Request) (preamble, error) {
	var p preamble
	for lines.scan() {
		if match := shapeComment.FindStringSubmatch(lines.comment); match != nil {
			if shape, ok := parseShape(match[1]); ok {
				p.shape, p.shapeLine = shape, lines.at.line
			}
		} else if lines.data == "" && strings.TrimSpace(lines.comment) != "" {
			p.header = numberedLine{lines.at.line, strings.TrimLeft(lines.comment, " ")}
		}
		if lines.data == "" {
			continue
		}
		if d, cells, column := p.pick(q); column >= 0 {
			if row := d.split(nil, lines.data); len(row) > column && len(row) <= len(cells) && numberStart.MatchString(row[column]) && !wordPattern.MatchString(row[column]) {
				p.picked = true
				return p, nil
			}
		}
		if !isTitle(lines.data) {
			if p.secondRow = ""; strings.HasPrefix(strings.TrimLeft(lines.data, `" `), "0") || isLonePair(lines.data) {
				p.secondRow = rowAt(lines.next)
			}
			if p.shapeLine > 0 || p.numbersLine > 0 || !p.headsFrame(lines.data) {
				return p, nil
			}
			p.numbersLine = lines.at.line
			lines.gaps.title()
			continue
		}
		lines.gaps.title()
		p.header = numberedLine{lines.at.line, lines.data}
		if p.titles = append(p.titles, p.header); len(p.titles) > maxTitleLines {
			break
		}
	}
	switch {
	case lines.err != nil:
		return p, lines.err
	case len(p.titles) == 0:
		return p, errors.New("the file holds no numbers")
	}
	last := p.titles[len(p.titles)-1]
	return p, errorAt(last.number, "expected a row of numbers by now, found %s", quote(last.text))
}

// isTitle tells a title or a header from the first row. A row that is merely
// damaged must not pass for one, or a member would be dropped in silence.
func isTitle(line string) bool {
	cells := delimiterOf(line).split(nil, line)
	if numbersColumns(line, cells) {
		return true
	}
	cells = slices.DeleteFunc(cells, isEmpty)
	switch {
	case len(cells) == 0 || dateStart.MatchString(cells[0]):
		return true
	case len(cells) == 1:
		return !looksLikeValue(cells[0]) || strings.Contains(cells[0], " ") && wordPattern.MatchString(cells[0])
	}
	return 2*countValues(cells) < len(cells) || len(cells) == 2 && slices.ContainsFunc(cells, isWord)
}

func isEmpty(cell string) bool { return cell == "" }

func isWord(cell string) bool { return !looksLikeValue(cell) }

// looksLikeValue holds for numbers, also damaged and missing ones.
func looksLikeValue(cell string) bool {
	return numberStart.MatchString(cell) || missingValue.MatchString(cell) && strings.Trim(cell, "-*") != ""
}

func countValues(cells []string) (n int) {
	for _, cell := range cells {
		if looksLikeValue(cell) {
			n++
		}
	}
	return n
}

// isLabelName holds for the headings of a column that numbers the rows.
func isLabelName(name string) bool {
	return slices.Contains([]string{"", "member", "index", "id", "row", "unnamed: 0"}, strings.ToLower(name))
}

func isAxisName(name string) bool {
	return slices.Contains([]string{"x", "t", "time"}, strings.ToLower(name))
}

// numbersColumns recognises a header as pandas writes it: ",0,1,2", or with x for the numbers.
func numbersColumns(line string, cells []string) bool {
	if len(cells) > 1 && isLabelName(cells[0]) {
		return countsUp(cells[1:]) || areCoordinates(cells[1:])
	}
	return line[0] == '\t' && countsUp(cells)
}

func areCoordinates(cells []string) bool {
	values := make([]float64, len(cells))
	for i, cell := range cells {
		var err error
		if values[i], err = parseNumber(cell); err != nil {
			return false
		}
	}
	_, even := progressionOf(values)
	return even
}

// countsUp reports whether the cells read 0, 1, 2, ….
func countsUp(cells []string) bool {
	for i, cell := range cells {
		if cell != strconv.Itoa(i) {
			return false
		}
	}
	return true
}

// headsFrame recognises the header "0,1,2" of a DataFrame without its index.
// Unlike it, each value below has a point or an exponent. In a narrow table that
// may be chance, and a value must also end in ".0", as from Python.
func (p preamble) headsFrame(line string) bool {
	const wide = 8
	d := p.findDelimiter(line)
	cells := d.split(nil, line)
	if len(cells) < 2 || !countsUp(cells) {
		return false
	}
	below := d.split(nil, p.secondRow)
	return len(below) == len(cells) && !slices.ContainsFunc(below, isInteger) &&
		(len(cells) >= wide || !strings.Contains(line, " ") && slices.ContainsFunc(below, wholeFloat.MatchString))
}

func isInteger(cell string) bool { return strings.Trim(cell, "+-0123456789") == "" }

func isLonePair(line string) bool {
	return strings.Count(line, ",") == 1 && !strings.Contains(line, ";") && len(blanks.split(nil, line)) == 1
}

// findDelimiter goes by the first row, unless a header such as "x,u" or the
// second row settles that "0,1" is two numbers.
func (p preamble) findDelimiter(firstRow string) delimiter {
	if p.picked {
		return delimiterOf(p.header.text)
	}
	if isLonePair(firstRow) {
		header := comma.split(nil, p.header.text)
		if len(header) == 2 && (isLabelName(header[0]) || isAxisName(header[0])) || isLonePair(p.secondRow) && strings.Contains(p.secondRow, ".") {
			return comma
		}
	}
	return delimiterOf(firstRow)
}

// checkTitles refuses a skipped line that would also do as a damaged first row.
func (p preamble) checkTitles(d delimiter, firstRow []string) error {
	for _, title := range p.titles {
		cells := d.split(nil, title.text)
		if len(firstRow) == 1 && damagedValue.MatchString(strings.TrimSpace(title.text)) {
			cells = cells[len(cells)-1:]
		}
		if len(cells) != len(firstRow) || isLabelName(cells[0]) && firstRow[0] != "" {
			continue
		}
		if damagedValue.MatchString(cells[0]) || numbersColumns(title.text, cells) || len(cells) > 1 && 2*countValues(cells) >= len(cells) {
			return errorAt(title.number, "%s could be a header or a damaged row; correct it, or start it with #", quote(title.text))
		}
	}
	return nil
}

// firstColumnName is the header's name for the first column.
// It is not ok if no header matches the table.
func (p preamble) firstColumnName(d delimiter, firstRow []string) (name string, ok bool) {
	cells := d.split(nil, p.header.text)
	if d == blanks && strings.HasPrefix(p.header.text, "\t") && len(cells) == len(firstRow)-1 {
		return "", true
	}
	if len(cells) != len(firstRow) || len(cells) < 2 || strings.EqualFold(cells[0], cells[1]) {
		return "", false
	}
	return cells[0], true
}
