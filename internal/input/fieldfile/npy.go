package fieldfile

import (
	"errors"
	"fmt"
	"io"
	"math"
	"sync"
)

const (
	// blockBytes bounds the neighbouring members that are read together from an
	// array in Fortran order.
	blockBytes = 1 << 20
	// gapBytes is the longest stretch that is cheaper to read than to skip.
	gapBytes = 4 << 10
)

// npyReader reads members from an array that has been checked.
type npyReader struct {
	npyHeader
	layout
	source io.ReaderAt
	blocks sync.Pool // of *npyBlock; a pool tends to return each worker its own
}

// npyBlock is a reader's scratch space. In Fortran order it also keeps the
// members first ≤ m < first+count, laid out as in the file.
type npyBlock struct {
	buffer       [bufferBytes]byte
	first, count int
	raw          []byte
}

// npyStorage is an array in the layout of a .npy file.
type npyStorage struct {
	npyHeader
	source io.ReaderAt
}

func (s npyStorage) reader(l layout) memberReader {
	r := &npyReader{npyHeader: s.npyHeader, layout: l, source: s.source}
	r.blocks.New = func() any { return new(npyBlock) }
	return r
}

func (s npyStorage) reversed([]int) (storage, error) {
	s.fortran = !s.fortran
	return s, nil
}

func surveyNpy(source io.ReaderAt, stream io.Reader, size int64) (array, error) {
	header, err := readNpyHeader(stream)
	if err != nil {
		return array{}, err
	}
	shape, dataBytes := formatShape(header.axes), int64(header.element.size)
	if len(header.axes) == 0 {
		return array{}, errors.New("the array is a single number, not a field")
	}
	for _, n := range header.axes {
		if n == 0 {
			return array{}, fmt.Errorf("the shape is %s, which holds no values", shape)
		}
		if int64(n) > maxNpyBytes/dataBytes {
			return array{}, fmt.Errorf("the shape is %s, and a .npy file may have at most %d TiB", shape, maxNpyBytes>>40)
		}
		dataBytes *= int64(n)
	}
	switch want := header.length + dataBytes; {
	case size < want:
		return array{}, fmt.Errorf("the file is cut off: the shape %s needs %d bytes, and it has %d", shape, want, size)
	case size > want:
		return array{}, fmt.Errorf("%d bytes follow the array; save all members as one array, with one call", size-want)
	}
	return array{axes: header.axes, storage: npyStorage{header, source}}, header.checkFinite(stream, dataBytes)
}

func (h npyHeader) checkFinite(stream io.Reader, length int64) error {
	buffer := make([]byte, bufferBytes)
	for done := int64(0); done < length; done += bufferBytes {
		chunk := buffer[:min(bufferBytes, length-done)]
		if _, err := io.ReadFull(stream, chunk); err != nil {
			return err
		}
		for i := 0; i < len(chunk); i += h.element.size {
			if v := h.element.decode(chunk[i:]); math.IsNaN(v) || math.IsInf(v, 0) {
				index := h.index((done + int64(i)) / int64(h.element.size))
				return fmt.Errorf("the value at index %s is %v; initial data must be finite", formatShape(index), v)
			}
		}
	}
	return nil
}

// index turns a value's position in the file into NumPy's index.
func (h npyHeader) index(position int64) []int {
	index := make([]int, len(h.axes))
	for i := range index {
		axis := len(index) - 1 - i
		if h.fortran {
			axis = i
		}
		index[axis] = int(position % int64(h.axes[axis]))
		position /= int64(h.axes[axis])
	}
	return index
}

func (r *npyReader) read(member int, dst []float64) error {
	block := r.blocks.Get().(*npyBlock)
	defer r.blocks.Put(block)
	if r.fortran {
		return r.readFortran(block, member, dst)
	}
	size := r.element.size
	for position := int64(member) * int64(len(dst)); len(dst) > 0; {
		count := min(len(dst), bufferBytes/size)
		if err := r.readAt(block.buffer[:count*size], position); err != nil {
			return err
		}
		for i := range dst[:count] {
			dst[i] = r.element.decode(block.buffer[i*size:])
		}
		dst, position = dst[count:], position+int64(count)
	}
	return nil
}

// readAt fills p from a position counted in values.
func (r *npyReader) readAt(p []byte, position int64) error {
	n, err := r.source.ReadAt(p, r.length+position*int64(r.element.size))
	if n == len(p) {
		return nil
	}
	return err
}

// readFortran gathers a member, whose values are spread over the whole file.
func (r *npyReader) readFortran(block *npyBlock, member int, dst []float64) error {
	if member < block.first || member >= block.first+block.count {
		if err := r.load(block, member); err != nil {
			return err
		}
	}
	n := [3]int{1, 1, 1}
	copy(n[:], r.shape)
	at := (member - block.first) * r.element.size
	for z := range n[2] {
		for y := range n[1] {
			for x := range n[0] {
				dst[(x*n[1]+y)*n[2]+z] = r.element.decode(block.raw[at:])
				at += block.count * r.element.size
			}
		}
	}
	return nil
}

// load reads the block around a member: one short run of values for each point.
func (r *npyReader) load(block *npyBlock, member int) error {
	size, points := r.element.size, r.points()
	most := max(1, min(blockBytes/points, bufferBytes)/size)
	first := member - member%most
	count := min(most, r.members-first)
	if block.raw == nil {
		block.raw = make([]byte, min(most, r.members)*points*size)
	}
	run, stride := count*size, r.members*size
	runsPerRead := 1
	if stride-run <= gapBytes {
		runsPerRead = max(1, bufferBytes/stride)
	}
	block.count = 0 // until it is whole
	for point := 0; point < points; point += runsPerRead {
		runs := min(runsPerRead, points-point)
		position := int64(point)*int64(r.members) + int64(first)
		if err := r.readAt(block.buffer[:(runs-1)*stride+run], position); err != nil {
			return err
		}
		for i := range runs {
			copy(block.raw[(point+i)*run:], block.buffer[i*stride:][:run])
		}
	}
	block.first, block.count = first, count
	return nil
}
