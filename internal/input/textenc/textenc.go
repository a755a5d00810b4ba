// Package textenc reads text however an editor or a spreadsheet saved it:
// UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and with any of
// the three line endings.
//
// It never guesses a legacy code page. Bytes that are not UTF-8 become U+FFFD,
// which is harmless in a comment and a visible error anywhere else.
package textenc

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Encoding is a Unicode encoding form.
type Encoding struct {
	unit  int // bytes per code unit
	order binary.ByteOrder
	codec encoding.Encoding
}

const byteOrderMark = 0xFEFF

var (
	narrow = Encoding{1, nil, unicode.UTF8}

	// UTF-32 comes first, because its little-endian mark starts with UTF-16's.
	wide = []Encoding{
		{4, binary.LittleEndian, utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{4, binary.BigEndian, utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{2, binary.LittleEndian, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
		{2, binary.BigEndian, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
	}

	errCutCharacter = errors.New("the file is cut off in the middle of a character")
)

// Detect finds the encoding of a text from its first few hundred bytes.
func Detect(head []byte) Encoding {
	for _, e := range wide {
		if len(head) >= e.unit && e.codeUnit(head) == byteOrderMark {
			return e
		}
	}
	for _, e := range wide {
		if e.mostlyASCII(head) {
			return e
		}
	}
	return narrow
}

func (e Encoding) codeUnit(b []byte) uint32 {
	switch e.unit {
	case 2:
		return uint32(e.order.Uint16(b))
	case 4:
		return e.order.Uint32(b)
	}
	return uint32(b[0])
}

func (e Encoding) mostlyASCII(head []byte) bool {
	ascii := 0
	for i := 0; i+e.unit <= len(head); i += e.unit {
		if c := e.codeUnit(head[i:]); 0 < c && c < utf8.RuneSelf {
			ascii++
		}
	}
	return 2*ascii > len(head)/e.unit
}

// ScanLines is a bufio.SplitFunc for undecoded text, so that a caller can
// count bytes and seek back to a line. A token excludes its LF, CRLF or CR.
func (e Encoding) ScanLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	end := e.indexLineEnd(data)
	if end < 0 {
		switch {
		case !atEOF || len(data) == 0:
			return 0, nil, nil
		case len(data)%e.unit != 0:
			return 0, nil, errCutCharacter
		}
		return len(data), data, nil
	}
	advance = end + e.unit
	if e.codeUnit(data[end:]) == '\r' {
		more := advance+e.unit <= len(data)
		if !more && !atEOF {
			return 0, nil, nil // an LF may follow
		}
		if more && e.codeUnit(data[advance:]) == '\n' {
			advance += e.unit
		}
	}
	return advance, data[:end], nil
}

func (e Encoding) indexLineEnd(data []byte) int {
	if e.unit == 1 {
		return bytes.IndexAny(data, "\r\n")
	}
	for i := 0; i+e.unit <= len(data); i += e.unit {
		if c := e.codeUnit(data[i:]); c == '\r' || c == '\n' {
			return i
		}
	}
	return -1
}

// DecodeLine converts a token of ScanLines to UTF-8, without a byte-order mark.
func (e Encoding) DecodeLine(raw []byte) (string, error) {
	if e.unit > 1 || !utf8.Valid(raw) {
		var err error
		if raw, err = e.codec.NewDecoder().Bytes(raw); err != nil {
			return "", err
		}
	}
	if bytes.IndexByte(raw, 0) >= 0 {
		return "", errors.New("a NUL character: the file is damaged, or is not text")
	}
	return strings.TrimLeft(string(raw), string(rune(byteOrderMark))), nil
}

// Decode converts a whole text to UTF-8 with LF line endings and no byte-order
// mark. Its errors start with the line number.
func Decode(raw []byte) (string, error) {
	e := Detect(raw)
	var text strings.Builder
	for number := 1; len(raw) > 0; number++ {
		advance, token, err := e.ScanLines(raw, true)
		var line string
		if err == nil {
			line, err = e.DecodeLine(token)
		}
		if err != nil {
			return "", fmt.Errorf("line %d: %w", number, err)
		}
		text.WriteString(line)
		if advance > len(token) {
			text.WriteByte('\n')
		}
		raw = raw[advance:]
	}
	return text.String(), nil
}
