package main

import (
	"fmt"
	"math"
	"strings"
)

// A fallback is a slower kernel with the same operands. It takes over a whole
// call in which some number of the watched operand is at least from in size.
// Looking ahead once keeps branches out of the loop and out of the graph.
type fallback struct {
	watched *operand
	from    float64
	kernel  *kernel
}

func (f *fallback) writeGo(out *strings.Builder) {
	fmt.Fprintf(out, "if reaches(&call.Args[%d], call.Count, %v) {\n%sPortable(call)\nreturn\n}\n", f.watched.number, f.from, f.kernel.name)
}

// lookAhead runs before any vector register is in use, in a kernel without a frame.
func (w *x86Writer) lookAhead(f *fallback) {
	pointer, count := w.scratch[0], w.scratch[1]
	magnitude, limit := w.set.prefix+"2", w.set.prefix+"3"
	w.line("VBROADCASTSD %s, %s", w.pool.address(signBit-1), magnitude)
	w.line("VBROADCASTSD %s, %s", w.pool.address(math.Float64bits(f.from)), limit)
	w.line("MOVQ %s, %s", w.pointer[f.watched], pointer)
	w.line("MOVQ %s, %s", w.count, count)
	w.line("PCALIGN $32")
	w.WriteString("look:\n")
	for part := range 8 * lanes / w.set.bytes {
		w.line("VANDPD %d(%s), %s, %s%d", part*w.set.bytes, pointer, magnitude, w.set.prefix, part)
	}
	w.set.testRow(w, predicates[lessEqual], limit)
	w.line("JNZ fallback")
	w.line("ADDQ %s, %s", w.step[f.watched], pointer)
	w.line("DECQ %s", count)
	w.line("JNZ look")
	w.line("JMP start")
	w.WriteString("fallback:\n")
	w.line("JMP ·%s%s(SB)", f.kernel.name, w.set.name)
	w.WriteString("start:\n")
}
