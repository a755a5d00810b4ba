package fieldfile

import (
	"cmp"
	"fmt"
	"io"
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

func surveyText(source io.ReaderAt, stream io.Reader, head []byte, size int64, dims int) (contents, error) {
	if size > maxTextBytes {
		return contents{}, fmt.Errorf("a text file may have at most %d GiB; use .npy", maxTextBytes>>30)
	}
	r := &textReader{source: source, size: size, encoding: textenc.Detect(head)}
	lines := newLineScanner(stream, r.encoding, position{line: 1})
	p, err := readPreamble(lines)
	if err != nil {
		return contents{}, err
	}
	t, err := newTable(p, lines)
	if err != nil {
		return contents{}, err
	}
	spacing := max(minIndexSpacing, size/maxIndexEntries)
	var cells []string
	for more := true; more; more = lines.scanData() {
		if t.rows == 0 || lines.at.offset >= r.index[len(r.index)-1].offset+spacing {
			r.index = append(r.index, indexEntry{t.rows, lines.at})
		}
		cells = t.delimiter.split(cells[:0], lines.data)
		if err := t.add(lines, cells); err != nil {
			return contents{}, err
		}
	}
	if lines.err != nil {
		return contents{}, lines.err
	}
	r.rowFormat = t.rowFormat
	l, err := t.finish(dims)
	return contents{layout: l, reader: r}, err
}

func (r *textReader) read(member int, dst []float64) error {
	first := member * (len(dst) / r.columns)
	c := r.cursorBefore(first)
	for ; len(dst) > 0; c.row++ {
		if !c.lines.scanData() {
			return cmp.Or(c.lines.err, errChanged)
		}
		if c.row < first {
			continue
		}
		if c.cells = r.delimiter.split(c.cells[:0], c.lines.data); len(c.cells) != r.skip+r.columns {
			return errChanged
		}
		for i, cell := range c.cells[r.skip:] {
			var err error
			if dst[i], err = parseNumber(cell); err != nil {
				return errChanged
			}
		}
		dst = dst[r.columns:]
	}
	r.cursors.Put(c)
	return nil
}

// cursorBefore returns a cursor at a row, or shortly before it.
func (r *textReader) cursorBefore(row int) *cursor {
	entry := r.index[sort.Search(len(r.index), func(i int) bool { return r.index[i].row > row })-1]
	if c, ok := r.cursors.Get().(*cursor); ok && entry.row <= c.row && c.row <= row {
		return c
	}
	rest := io.NewSectionReader(r.source, entry.offset, r.size-entry.offset)
	return &cursor{lines: newLineScanner(rest, r.encoding, entry.position), row: entry.row}
}
