package fieldfile

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"sort"
	"sync"

	"github.com/qwave/qwave/internal/input/textenc"
)

// The index has an entry for every so many bytes, and a bounded size.
const (
	minIndexSpacing = 16 << 10
	maxIndexEntries = 1 << 18
)

// textReader reads members from a table that has been checked.
type textReader struct {
	rowFormat
	rows     int
	source   io.ReaderAt
	size     int64
	encoding textenc.Encoding
	index    []indexEntry
	cursors  sync.Pool // of *cursor; a pool tends to return each worker its own
}

type indexEntry struct {
	row int
	position
}

// cursor lets a worker that reads members in order carry on without seeking.
type cursor struct {
	lines *lineScanner
	row   int // the next to be scanned
	cells []string
}

func surveyText(source io.ReaderAt, stream io.Reader, head []byte, size int64, q Request) (array, error) {
	if size > maxTextBytes {
		return array{}, fmt.Errorf("a text file may have at most %d GiB; use .npy", maxTextBytes>>30)
	}
	r := &textReader{source: source, size: size, encoding: textenc.Detect(head)}
	lines := newLineScanner(stream, r.encoding, position{line: 1})
	p, err := readPreamble(lines, r.rowAt, q)
	if err != nil {
		return array{}, err
	}
	t, err := newTable(p, lines, q)
	if err != nil {
		return array{}, err
	}
	spacing := max(minIndexSpacing, size/maxIndexEntries)
	var cells []string
	for more := true; more; more = lines.scanData() {
		if t.rows == 0 || lines.at.offset >= r.index[len(r.index)-1].offset+spacing {
			r.index = append(r.index, indexEntry{t.rows, lines.at})
		}
		cells = t.cellsOf(cells, lines.data)
		if err := t.add(lines, cells); err != nil {
			return array{}, err
		}
	}
	if lines.err != nil {
		return array{}, lines.err
	}
	r.rowFormat, r.rows, t.gaps = t.rowFormat, t.rows, lines.gaps
	a := array{storage: r, text: t}
	if a.axes, err = t.finish(q.dims()); err != nil {
		return a, err
	}
	// A lone field is looked at several times, but parsed only once more.
	if l, _ := layoutOf(a.axes, q.dims()); l.members == 1 && r.rows*r.columns <= maxLoadedBytes/64 {
		a.storage, err = r.load()
	}
	return a, err
}

func (r *textReader) linesFrom(start position) *lineScanner {
	return newLineScanner(io.NewSectionReader(r.source, start.offset, r.size-start.offset), r.encoding, start)
}

func (r *textReader) rowAt(start position) string {
	if lines := r.linesFrom(start); lines.scanData() {
		return lines.data
	}
	return ""
}

func (r *textReader) reader(layout) memberReader { return r }

func (r *textReader) reversed(axes []int) (storage, error) {
	if r.rows*r.columns > maxLoadedBytes/8 {
		return nil, fmt.Errorf("text that is read by its columns may have at most %d values; use .npy", maxLoadedBytes/8)
	}
	loaded, err := r.load()
	if err != nil {
		return nil, err
	}
	return loaded.reversed(axes)
}

// load parses the whole table into memory.
func (r *textReader) load() (storage, error) {
	data, values := make([]byte, 0, 8*r.rows*r.columns), make([]float64, r.columns)
	c := r.cursorBefore(0)
	for row := range r.rows {
		if err := r.readRows(c, row, values); err != nil {
			return nil, err
		}
		for _, v := range values {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
		}
	}
	double, err := parseElement("<f8")
	return npyStorage{npyHeader{element: double}, bytes.NewReader(data)}, err
}

func (r *textReader) read(member int, dst []float64) error {
	first := member * (len(dst) / r.columns)
	c := r.cursorBefore(first)
	err := r.readRows(c, first, dst)
	if err == nil {
		r.cursors.Put(c)
	}
	return err
}

func (r *textReader) readRows(c *cursor, first int, dst []float64) error {
	for ; len(dst) > 0; c.row++ {
		if !c.lines.scanData() {
			return cmp.Or(c.lines.err, errChanged)
		}
		if c.row < first {
			continue
		}
		if c.cells = r.cellsOf(c.cells, c.lines.data); len(c.cells) != r.skip+r.columns {
			return errChanged
		}
		for i, cell := range c.cells[r.skip:] {
			var err error
			if dst[i], err = r.value(i, cell); err != nil {
				return errChanged
			}
		}
		dst = dst[r.columns:]
	}
	return nil
}

// cursorBefore returns a cursor at a row, or shortly before it.
func (r *textReader) cursorBefore(row int) *cursor {
	entry := r.index[sort.Search(len(r.index), func(i int) bool { return r.index[i].row > row })-1]
	if c, ok := r.cursors.Get().(*cursor); ok && entry.row <= c.row && c.row <= row {
		return c
	}
	return &cursor{lines: r.linesFrom(entry.position), row: entry.row}
}
