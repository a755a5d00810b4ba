package fieldfile

import (
	"regexp"
	"slices"
	"strings"
)

// decorated is a name with a unit or an argument, as in "u [m]" and "u(x,0)".
var decorated = regexp.MustCompile(`^(\w+)\s*(?:[(\[].*|/ .*)?$`)

// findHeading returns the one heading that spells a name, or −1. Failing an exact
// match, it passes over letter case and decoration, and then over the 0 of "u0".
func findHeading(headings, names []string) int {
	bare := func(heading string) string { return decorated.ReplaceAllString(heading, "$1") }
	for _, spells := range []func(heading, name string) bool{
		func(heading, name string) bool { return heading == name },
		func(heading, name string) bool { return strings.EqualFold(bare(heading), name) },
		func(heading, name string) bool { // unless it is the first of u0, u1, …
			rest, ok := strings.CutSuffix(bare(heading), "0")
			return ok && strings.EqualFold(strings.TrimSuffix(rest, "_"), name) && !slices.Contains(headings, rest+"1")
		},
	} {
		var found []int
		for i, heading := range headings {
			if slices.ContainsFunc(names, func(name string) bool { return spells(heading, name) }) {
				found = append(found, i)
			}
		}
		if len(found) == 1 {
			return found[0]
		}
	}
	return -1
}

// findName returns which of a file's headings or arrays is the requested one, or −1.
func (q Request) findName(names []string) int {
	if q.Variable != "" {
		return findHeading(names, []string{q.Variable})
	}
	i := findHeading(names, q.Names)
	if i >= 0 && slices.Contains(q.Others, names[i]) { // fields may differ in letter case alone
		return -1
	}
	return i
}

// namesOther reports whether one of the names is that of another field of the job.
func (q Request) namesOther(names ...string) bool {
	return slices.ContainsFunc(q.Others, func(other string) bool { return findHeading(names, []string{other}) >= 0 })
}

func listNames(names []string) string {
	const most = 12
	var quoted []string
	for _, name := range names[:min(most, len(names))] {
		quoted = append(quoted, quote(name))
	}
	if len(names) > most {
		quoted = append(quoted, "…")
	}
	return strings.Join(quoted, ", ")
}

// headings returns the names of the columns of values, from the line above the
// table that has one for each. A line of units may lie between.
func (t *table) headings(q Request) (names []string, line int) {
	if t.picked {
		_, headings, _ := t.pick(q)
		return headings[t.skip:], t.header.number
	}
	candidates := append(slices.Clone(t.titles[max(0, len(t.titles)-2):]), t.header)
	for _, candidate := range slices.Backward(candidates) {
		for _, d := range []delimiter{t.delimiter, delimiterOf(candidate.text)} {
			cells := d.split(nil, candidate.text)
			switch {
			case d == blanks && t.rows <= t.columns && t.columns > 1 && !strings.Contains(candidate.text, "\t"):
				continue // a sentence may have as many words by chance
			case len(cells) == t.skip+t.columns:
				cells = cells[t.skip:]
			case len(cells) == t.columns-1 && t.integerFirst && t.rising: // R and pandas leave out the heading of the index
				cells = slices.Insert(cells, 0, "")
			case len(cells) != t.columns:
				continue
			}
			if q.findName(cells) >= 0 || q.namesOther(cells...) {
				return cells, candidate.number
			}
			if names == nil {
				names, line = cells, candidate.number
			}
		}
	}
	return names, line
}

// pick finds the requested field in a header that is no comment and cannot be a
// sentence. The column is −1 if it is not there.
func (p preamble) pick(q Request) (d delimiter, headings []string, column int) {
	if len(p.titles) == 0 || p.header != p.titles[len(p.titles)-1] || p.shapeLine > 0 || q.dims() > 1 || q.Members != "" && q.Variable == "" {
		return 0, nil, -1
	}
	d = delimiterOf(p.header.text)
	if headings = d.split(nil, p.header.text); len(headings) < 2 || d == blanks {
		return 0, nil, -1
	}
	return d, headings, q.findName(headings)
}

// ignoreOthers lets the columns that are neither the field nor x hold anything, such as labels or gaps.
func (t *table) ignoreOthers(q Request) {
	_, headings, column := t.pick(q)
	t.columns, t.pickedColumn = len(headings)-t.skip, column-t.skip
	for _, heading := range headings[t.skip:] {
		t.ignored = append(t.ignored, heading != "" && findHeading([]string{heading}, []string{"x"}) < 0)
	}
	t.ignored[t.pickedColumn] = false
}
