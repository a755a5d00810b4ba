package fieldfile

import (
	"bufio"
	"errors"
	"io"
	"regexp"
	"strings"
	"unicode"

	"github.com/qwave/qwave/internal/input/textenc"
)

// position is the start of a line.
type position struct {
	offset int64
	line   int // counted from 1
}

// lineScanner reads lines of text and keeps track of where they are.
type lineScanner struct {
	scanner  *bufio.Scanner
	encoding textenc.Encoding
	at, next position
	ended    bool // the line has a line ending
	// data and comment are the line's two parts. Either may be empty.
	data, comment string
	err           error
	gaps          gaps
}

func newLineScanner(stream io.Reader, encoding textenc.Encoding, start position) *lineScanner {
	s := &lineScanner{scanner: bufio.NewScanner(stream), encoding: encoding, next: start}
	s.scanner.Buffer(make([]byte, bufferBytes/4), maxLineBytes)
	s.scanner.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		advance, line, err := encoding.ScanLines(data, atEOF)
		s.next.offset += int64(advance)
		s.ended = advance > len(line)
		return advance, line, err
	})
	return s
}

// scan moves to the next line. It returns false at the end, or with s.err set.
func (s *lineScanner) scan() bool {
	s.at = s.next
	s.next.line++
	more := s.scanner.Scan()
	// After a read error the scanner still offers the fragment that it holds.
	err := s.scanner.Err()
	if more && err == nil {
		var line string
		line, err = s.encoding.DecodeLine(s.scanner.Bytes())
		line = normalise(line)
		if s.data, s.comment = splitComment(line); s.data == "" {
			s.gaps.skip(s.at.line, line)
		}
	}
	if errors.Is(err, bufio.ErrTooLong) {
		s.err = errorAt(s.at.line, "the line is longer than the limit of %d MiB; use .npy", maxLineBytes>>20)
	} else if err != nil {
		s.err = &lineError{s.at.line, err}
	}
	return more && err == nil
}

// scanData moves to the next line that holds more than comments and empty cells.
func (s *lineScanner) scanData() bool {
	for s.scan() {
		if s.data != "" {
			return true
		}
	}
	return false
}

// normalise undoes typesetting, and drops the end-of-file mark of DOS.
func normalise(line string) string {
	const minusSign, zeroWidthSpace, controlZ = '\u2212', '\u200b', '\x1a'
	return strings.Map(func(r rune) rune {
		switch {
		case ' ' <= r && r <= '~' || r == '\t':
			return r
		case r == minusSign:
			return '-'
		case r == controlZ || r == zeroWidthSpace || unicode.IsSpace(r):
			return ' '
		}
		return r
	}, line)
}

// spreadsheetError matches cells such as #N/A and #DIV/0!, in any language.
// Taken for a comment, one would silently drop a member.
var spreadsheetError = regexp.MustCompile(`^#(N/[AB]|NV|N/D|¡?[A-Z]+(/0)?[!?]|#+[;,\t]\s*[-\d])`)

// padding is all that a row of empty cells has.
const padding = " \t,;\""

func splitComment(line string) (data, comment string) {
	start := strings.TrimLeft(line, padding)
	for _, marker := range []string{"%", "//"} { // only for whole lines: 50% is no 50
		if rest, ok := strings.CutPrefix(start, marker); ok {
			return "", rest
		}
	}
	data = line
	if i := strings.IndexAny(line, "#!"); i >= 0 && !spreadsheetError.MatchString(line[i:]) {
		// A marker that touches a number is part of it, as in 1.#INF.
		if i == 0 || strings.IndexByte(padding, line[i-1]) >= 0 {
			data, comment = line[:i], line[i+1:]
		}
	}
	if strings.TrimLeft(data, padding) == "" {
		data = ""
	}
	return data, comment
}
