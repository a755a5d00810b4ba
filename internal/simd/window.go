package simd

import "unsafe"

// A Window is a buffer of a tape that other memory of the same length can stand in for.
// That saves a copy, and keeps the checks that were made when the tape was recorded.
type Window struct {
	buffer   []float64
	pointers []*unsafe.Pointer
	offsets  []uintptr
}

// Window finds the calls that use a buffer. No Go code on the tape may use it, and no operand may reach past its ends.
func (t *Tape) Window(buffer []float64) *Window {
	w, start := &Window{buffer: buffer}, uintptr(unsafe.Pointer(&buffer[0]))
	for _, c := range t.calls {
		for i := range c.op.Spec().Operands {
			pointer := &c.call.Args[i].Data
			if offset := uintptr(*pointer) - start; offset < uintptr(len(buffer))*floatBytes {
				w.pointers, w.offsets = append(w.pointers, pointer), append(w.offsets, offset)
			}
		}
	}
	return w
}

// Open puts data in the buffer's place. It panics if data is shorter.
func (w *Window) Open(data []float64) {
	start := unsafe.Pointer(&data[:len(w.buffer):len(data)][0])
	for i, pointer := range w.pointers {
		*pointer = unsafe.Add(start, w.offsets[i])
	}
}

// Close puts the buffer back, so that the tape keeps no other memory alive.
func (w *Window) Close() { w.Open(w.buffer) }
