package fieldfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"
)

const (
	npyMagic          = "\x93NUMPY"
	maxNpyHeaderBytes = 1 << 16
)

// npyHeader is the start of a .npy file. It is parsed here because npyio
// panics on damaged headers, allocates whatever length they state, and cannot seek.
type npyHeader struct {
	element element
	fortran bool
	axes    []int
	length  int64 // where the values begin
}

var (
	descrEntry = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[)`)
	orderEntry = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeEntry = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)]*)\)`)

	errNpyHeader = errors.New("the .npy header is damaged")
)

func readNpyHeader(stream io.Reader) (npyHeader, error) {
	var h npyHeader
	take := func(n int) ([]byte, error) {
		data := make([]byte, n)
		_, err := io.ReadFull(stream, data)
		if err == io.EOF || err == io.ErrUnexpectedEOF {
			err = errors.New("the file is cut off inside its .npy header")
		}
		h.length += int64(n)
		return data, err
	}
	start, err := take(len(npyMagic) + 2)
	if err != nil {
		return h, err
	}
	version := start[len(npyMagic)]
	if version < 1 || version > 3 {
		return h, fmt.Errorf("version %d of the .npy format is unknown; 1 to 3 are read", version)
	}
	lengthField, err := take(2 * min(int(version), 2))
	if err != nil {
		return h, err
	}
	length := binary.LittleEndian.Uint32(append(lengthField, 0, 0))
	if length > maxNpyHeaderBytes {
		return h, errNpyHeader
	}
	dictionary, err := take(int(length))
	if err != nil {
		return h, err
	}
	err = h.parse(string(dictionary))
	return h, err
}

func (h *npyHeader) parse(dictionary string) (err error) {
	descr := descrEntry.FindStringSubmatch(dictionary)
	order := orderEntry.FindStringSubmatch(dictionary)
	shape := shapeEntry.FindStringSubmatch(dictionary)
	if descr == nil || order == nil || shape == nil {
		return errNpyHeader
	}
	var ok bool
	if h.axes, ok = parseShape(shape[1]); !ok {
		return errNpyHeader
	}
	h.fortran = order[1] == "True"
	h.element, err = parseElement(descr[1])
	return err
}

// element is the type of an array's values.
type element struct {
	size   int
	decode func([]byte) float64
}

func parseElement(descr string) (element, error) {
	var order binary.ByteOrder = binary.LittleEndian
	if strings.HasPrefix(descr, ">") {
		order = binary.BigEndian
	}
	code := strings.TrimLeft(descr, "<>|=")
	known := map[string]element{
		"f2": {2, func(b []byte) float64 { return halfFloat(order.Uint16(b)) }},
		"f4": {4, func(b []byte) float64 { return float64(math.Float32frombits(order.Uint32(b))) }},
		"f8": {8, func(b []byte) float64 { return math.Float64frombits(order.Uint64(b)) }},
		"i1": {1, func(b []byte) float64 { return float64(int8(b[0])) }},
		"i2": {2, func(b []byte) float64 { return float64(int16(order.Uint16(b))) }},
		"i4": {4, func(b []byte) float64 { return float64(int32(order.Uint32(b))) }},
		"i8": {8, func(b []byte) float64 { return float64(int64(order.Uint64(b))) }},
		"b1": {1, func(b []byte) float64 { return float64(min(b[0], 1)) }},
		"u1": {1, func(b []byte) float64 { return float64(b[0]) }},
		"u2": {2, func(b []byte) float64 { return float64(order.Uint16(b)) }},
		"u4": {4, func(b []byte) float64 { return float64(order.Uint32(b)) }},
		"u8": {8, func(b []byte) float64 { return float64(order.Uint64(b)) }},
	}
	switch e, ok := known[code]; {
	case ok:
		return e, nil
	case code == "":
		return e, errors.New("the array holds records; save one of their fields as a plain array")
	case code[0] == 'c':
		return e, errors.New("the array is complex, but fields are real; save its .real")
	default:
		return e, fmt.Errorf("the array's type is %s, not floats of up to 64 bits or integers; save it with .astype(float)", quote(descr))
	}
}

// halfFloat widens an IEEE 754 binary16 number.
func halfFloat(bits uint16) float64 {
	sign := 1 - 2*float64(bits>>15)
	exponent, fraction := int(bits>>10&0x1f), float64(bits&0x3ff)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 0x1f:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}
