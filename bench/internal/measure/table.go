package measure

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Table is a titled table of text, for a terminal or a Markdown page.
type Table struct {
	Title  string
	Header []string
	Labels int // how many leading columns are aligned left; the rest hold numbers
	Rows   [][]string
}

// Add appends a row with one cell per column.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

// Text lays the table out in plain columns.
func (t Table) Text() string {
	var text strings.Builder
	text.WriteString(t.Title + "\n")
	for _, cells := range t.aligned() {
		text.WriteString(strings.TrimRight("  "+strings.Join(cells, "  "), " ") + "\n")
	}
	return text.String()
}

// Markdown lays the table out without its title.
func (t Table) Markdown() string {
	var text strings.Builder
	for i, cells := range append([][]string{t.Header}, t.Rows...) {
		text.WriteString("| " + strings.Join(cells, " | ") + " |\n")
		if i == 0 {
			text.WriteString(strings.Repeat("| --- ", t.Labels) + strings.Repeat("| --: ", len(cells)-t.Labels) + "|\n")
		}
	}
	return text.String()
}

// withoutEmptyColumns drops the columns of a baseline that was not measured.
func (t Table) withoutEmptyColumns() Table {
	kept := Table{Title: t.Title, Labels: t.Labels, Rows: make([][]string, len(t.Rows))}
	for column, name := range t.Header {
		if slices.ContainsFunc(t.Rows, func(cells []string) bool { return cells[column] != "" }) {
			kept.Header = append(kept.Header, name)
			for i, cells := range t.Rows {
				kept.Rows[i] = append(kept.Rows[i], cells[column])
			}
		}
	}
	return kept
}

// aligned returns the header and the rows, padded to their columns' widths.
func (t Table) aligned() [][]string {
	rows := append([][]string{t.Header}, t.Rows...)
	padded := make([][]string, len(rows))
	for column := range t.Header {
		width := 0
		for _, cells := range rows {
			width = max(width, utf8.RuneCountInString(cells[column]))
		}
		if column < t.Labels {
			width = -width
		}
		for i, cells := range rows {
			padded[i] = append(padded[i], fmt.Sprintf("%*s", width, cells[column]))
		}
	}
	return padded
}

// Number writes a positive x to three significant digits, with no exponent and
// with its thousands separated.
func Number(x float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 2, 64), 64)
	if rounded >= 100 {
		return Count(int(rounded))
	}
	if rounded > 0 {
		return strconv.FormatFloat(rounded, 'f', 2-int(math.Floor(math.Log10(rounded)+1e-9)), 64)
	}
	return fmt.Sprint(x)
}

// Count writes a non-negative n with its thousands separated.
func Count(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", Count(n/1000), n%1000)
}

// Percent writes a share of one as a whole percentage.
func Percent(share float64) string { return fmt.Sprintf("%.0f%%", 100*share) }

// Ratio writes a speed-up, or nothing for 0, which stands for a missing baseline.
func Ratio(ratio float64) string {
	if ratio == 0 {
		return ""
	}
	return Number(ratio) + "×"
}
