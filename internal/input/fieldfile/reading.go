package fieldfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/qwave/qwave/internal/input/sampled"
)

// array is the numbers of a file as they lie, before any meaning is given to them.
type array struct {
	axes []int
	storage
	text        *table      // nil unless the file is text
	name        string      // in a .npz file
	coordinates [][]float64 // that a .npz file has beside it, by axis
}

type storage interface {
	// reader divides the values into members along the first axis, or reads them all as one.
	reader(layout) memberReader
	// reversed has the axes in the opposite order.
	reversed(axes []int) (storage, error)
}

type memberReader interface {
	read(member int, dst []float64) error
}

func (a array) transposed() (_ array, err error) {
	a.storage, err = a.reversed(a.axes)
	a.axes = reversedCopy(a.axes)
	return a, err
}

func reversedCopy[T any](items []T) []T {
	items = slices.Clone(items)
	slices.Reverse(items)
	return items
}

func (a array) shapeStated() bool { return a.text != nil && a.text.shapeLine > 0 }
func (a array) isNumbered() bool  { return a.text != nil && a.text.numbered }

// leadingCells counts the cells of a row that precede its values.
func (a array) leadingCells() int {
	if a.text == nil {
		return 0
	}
	return a.text.skip
}

// emptyRow returns the line of a row that may have lost all its values, or 0.
func (a array) emptyRow() int {
	if a.text == nil || a.shapeStated() || a.isNumbered() {
		return 0
	}
	return a.text.gaps.emptyRow()
}

// reading works out which of an array's values make which member.
type reading struct {
	Request
	array
	headings    []string // of the columns of values; nil if there are none
	headingLine int

	byColumns      bool    // the array has been transposed
	first, skipped int     // the first row or column that is a member, and how many are none
	stray          int     // values before the first point of the last axis
	gridEnds       []*bool // whether the file's own coordinates include the endpoint, by axis
	orderKnown     bool    // they show the order of the axes

	remarks, warnings []string
}

func (r *reading) remark(format string, args ...any) {
	r.remarks = append(r.remarks, fmt.Sprintf(format, args...))
}

func (r *reading) warn(format string, args ...any) {
	r.warnings = append(r.warnings, fmt.Sprintf(format, args...))
}

// guessing holds unless the job or the file says where the members lie.
func (r *reading) guessing() bool { return r.Members == "" && !r.shapeStated() }

// interpret gives an array its meaning.
func interpret(a array, q Request) (contents, error) {
	r := &reading{Request: q, array: a, gridEnds: make([]*bool, q.dims())}
	if err := r.findMembers(); err != nil {
		return contents{}, err
	}
	l, err := layoutOf(r.axes, r.dims())
	if err != nil {
		return contents{}, err
	}
	s := &selection{source: r.reader(l), stored: l, first: r.first, members: l.members - r.skipped}
	s.window = sampled.Whole(l.shape).Trimmed(len(l.shape)-1, r.stray, 0)
	if r.byColumns {
		s.window = s.window.Ordered(string(reversedCopy([]byte(sampled.Letters[:r.dims()]))))
	}
	order := cmp.Or(r.Axes, sampled.Letters[:r.dims()])
	if r.coordinates != nil {
		order = r.followCoordinates(s.window.Shape, order)
	}
	s.window = s.window.Ordered(order)
	if s.members < 1 || s.window.Points() < 1 {
		return contents{}, fmt.Errorf("no values are left beside the index")
	}
	if err := r.doubt(s); err != nil {
		return contents{}, err
	}
	note, err := r.placeGrid(s, order)
	return contents{layout: layout{s.members, s.window.Shape}, reader: s, manner: r.manner(s), note: note, warnings: r.warnings}, err
}

// findMembers decides along which axis the members lie, and what holds none.
func (r *reading) findMembers() (err error) {
	dims, isTable := r.dims(), len(r.axes) == 2
	if r.name != "" {
		r.remark("from array %s", quote(r.name))
		r.checkName(r.name)
		r.Variable = ""
	}
	if r.text != nil {
		if isTable && r.axes[1] == r.text.columns { // a stated shape may fold the rows anew
			r.headings, r.headingLine = r.text.headings(r.Request)
		}
		r.remarks = append(r.remarks, r.text.remarks()...)
	}
	lone := dims == 1 && isTable && r.axes[1] == 1
	switch {
	case r.Variable != "" && (dims > 1 || !isTable):
		return errNoColumns
	case lone:
		if _, err = r.namedColumn(); err == nil && r.text != nil && !r.shapeStated() {
			err = r.checkLoneColumn()
		}
		return err
	case dims == 1 && isTable:
		if byColumns, err := r.chooseColumns(); byColumns || err != nil {
			return err
		}
		return r.checkRows()
	case dims == 2 && isTable:
		return r.checkRows()
	case r.text != nil && r.text.foreignFirst != nil:
		return r.text.foreignFirst
	case r.Members == Columns && len(r.axes) == dims+1:
		r.remark("a member at each index of the last axis")
		r.array, err = r.transposed()
		r.byColumns = true
	}
	return err
}

// placeGrid drops the endpoints, and says how the file is read.
func (r *reading) placeGrid(s *selection, order string) (note string, err error) {
	note = fmt.Sprintf("%s of %s points", plural(s.members, "member"), formatGrid(s.window.Shape))
	if r.dims() > 1 {
		r.remark("its axes in the order %s", order)
	}
	if len(r.remarks) > 0 {
		note += " (" + strings.Join(r.remarks, ", ") + ")"
	}
	for axis, n := range s.window.Shape {
		included, stated := r.endpoint(axis)
		if !stated && r.gridEnds[axis] != nil {
			included = *r.gridEnds[axis]
		}
		start, length := r.Origin[axis], r.Length[axis]
		note += fmt.Sprintf("; %c runs from %.6g to ", sampled.Letters[axis], start)
		switch {
		case !included:
			note += fmt.Sprintf("%.6g, one step short of the box's end at %.6g", start+length*float64(n-1)/float64(n), start+length)
		case n == 1:
			return "", fmt.Errorf("with endpoint = true, %c needs at least 2 points", sampled.Letters[axis])
		default:
			note += fmt.Sprintf("%.6g, the box's end, which leaves %d points in a period", start+length, n-1)
			s.window = s.window.Trimmed(axis, 0, 1)
		}
	}
	return note, nil
}

// manner tells this reading from every other of the same bytes. It is empty if all the values are read as they lie.
func (r *reading) manner(s *selection) string {
	if r.name == "" && !r.byColumns && r.skipped == 0 && s.window.IsWhole(s.stored.shape) {
		return ""
	}
	along := map[bool]string{false: Rows, true: Columns}[r.byColumns]
	return strings.TrimSpace(fmt.Sprintf("%s %s from %d, %v", r.name, along, s.first, s.window))
}

// selection reads part of each of some rows of an array.
type selection struct {
	source         memberReader
	stored         layout
	first, members int
	window         sampled.Window
	buffers        sync.Pool // of *[]float64
}

func (s *selection) read(member int, dst []float64) error {
	if s.window.IsWhole(s.stored.shape) {
		return s.source.read(s.first+member, dst)
	}
	buffer, ok := s.buffers.Get().(*[]float64)
	if !ok {
		buffer = new(make([]float64, s.stored.points()))
	}
	defer s.buffers.Put(buffer)
	err := s.source.read(s.first+member, *buffer)
	s.window.Gather(dst, *buffer)
	return err
}
