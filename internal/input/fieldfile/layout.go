package fieldfile

import (
	"fmt"
	"strconv"
	"strings"
)

// layout says how many fields a file holds, and on what grid.
type layout struct {
	members int
	shape   []int
}

func (l layout) points() int {
	points := 1
	for _, n := range l.shape {
		points *= n
	}
	return points
}

// layoutOf reads the axes of an array as one field, or as members and a field.
func layoutOf(axes []int, dims int) (layout, error) {
	l := layout{members: 1, shape: axes}
	switch {
	case dims == 1 && len(axes) == 2 && axes[1] == 1: // one field as a column
		l.shape = axes[:1]
	case len(axes) == dims+1:
		l.members, l.shape = axes[0], axes[1:]
	case len(axes) != dims:
		names := strings.Join([]string{"x", "y", "z"}[:dims], ", ")
		return layout{}, fmt.Errorf("the shape is %s, but a job in %d-D needs the axes (%s) or (member, %s)",
			formatShape(axes), dims, names, names)
	}
	points := 1
	for _, n := range l.shape {
		if n == 0 || l.members == 0 {
			return layout{}, fmt.Errorf("the shape is %s, which holds no values", formatShape(axes))
		}
		if n > maxPoints/points {
			return layout{}, fmt.Errorf("the shape is %s, and a field may have at most %d points", formatShape(axes), maxPoints)
		}
		points *= n
	}
	return l, nil
}

// parseShape reads sizes such as "8, 16", "8 16" or "8x16".
func parseShape(text string) (axes []int, ok bool) {
	// Python 2 wrote an L after each size.
	for field := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(" \t,;x×L", r) }) {
		n, err := strconv.Atoi(field)
		if err != nil || n < 0 {
			return nil, false
		}
		axes = append(axes, n)
	}
	return axes, true
}

func formatShape(axes []int) string {
	return "(" + strings.ReplaceAll(strings.Trim(fmt.Sprint(axes), "[]"), " ", ", ") + ")"
}

func formatGrid(shape []int) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", " × ")
}
