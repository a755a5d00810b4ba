package main

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"
)

// A neonWriter writes one kernel: the loop around its body, and the addresses in it.
type neonWriter struct {
	*strings.Builder
	precision *precision
	pool      *constantPool
	byElement map[*node]bool

	free                          []string // general registers
	call, count, constants, spare string
	// Where a body spans only some parts of a row, it takes several turns. The pointers
	// then move on within the row, and mirror holds twice the way back.
	turns, mirror string
	pointer, step map[*operand]string
	spacing       map[*operand]string // holds the stride, or points into the index
	starts        []elementStart      // the most recently used last
}

// An elementStart is a register that holds the address of an element.
type elementStart struct {
	place    // with no offset
	register string
}

func (w *neonWriter) line(format string, args ...any) { fmt.Fprintf(w, "\t"+format+"\n", args...) }

func (w *neonWriter) take() string {
	register := w.free[0]
	w.free = w.free[1:]
	return register
}

// fetch takes a register for a field of an operand.
func (w *neonWriter) fetch(o *operand, offset int) string {
	register := w.take()
	w.line("MOVD %s, %s", o.field(offset, w.call), register)
	return register
}

// neonFile writes a family of kernels.
func neonFile(kernels []*kernel) string {
	var out strings.Builder
	out.WriteString(assemblyHeader)
	pool := &constantPool{copies: neonCore.bytes / 8}
	for _, k := range kernels {
		writeNEON(&out, k, pool)
	}
	pool.write(&out)
	return out.String()
}

func writeNEON(out *strings.Builder, k *kernel, pool *constantPool) {
	w := &neonWriter{Builder: out, precision: k.precision, pool: pool,
		// The platform has R18, the assembler R27, and Go the rest.
		free:    strings.Fields("R0 R1 R2 R3 R4 R5 R6 R7 R8 R9 R10 R11 R12 R13 R14 R15 R16 R17 R19 R20 R21 R22 R23 R24 R25 R26"),
		pointer: map[*operand]string{}, step: map[*operand]string{}, spacing: map[*operand]string{}}
	parts, code := neonCore.parts(), allocation{}
	if k.shuffle == noShuffle {
		k, parts, code = neonBody(k)
		w.byElement = scalarFactors(k)
	}
	turns := neonCore.parts() / parts
	w.prologue(k, code, turns)
	w.WriteString("loop:\n")
	if turns > 1 {
		w.line("MOVD $%d, %s", turns, w.turns)
		if w.mirror != "" {
			w.line("MOVD ZR, %s", w.mirror)
		}
		w.WriteString("turn:\n")
	}
	if k.shuffle == transposition {
		w.transpose(place{operand: k.operands[1]}, place{operand: k.operands[0]})
	}
	for _, in := range code.body {
		w.instruction(in)
	}
	if turns > 1 {
		w.nextTurn(k, parts*neonCore.bytes)
	}
	w.nextIteration(k)
	w.line("RET")
}

// spillAddress leaves out the start of the frame, which holds the return address.
func spillAddress(slot int) string { return fmt.Sprintf("%d(RSP)", (slot+1)*neonCore.bytes) }

// fewestStarts is how many registers are kept for the addresses of elements, before steps get any.
const fewestStarts = 16

func (w *neonWriter) prologue(k *kernel, code allocation, turns int) {
	frame := 0
	if code.slots > 0 {
		frame = (code.slots + 1) * neonCore.bytes
	}
	if frame > 0 && k.fallback != nil {
		panic(k.name + " must fit its registers")
	}
	fmt.Fprintf(w, "\nTEXT ·%s(SB), 0, $%d-8\n", k.symbol(neonName), frame)
	w.call, w.count, w.spare = w.take(), w.take(), w.take()
	w.line("MOVD call+0(FP), %s", w.call)
	w.line("MOVD (%s), %s", w.call, w.count)
	if slices.ContainsFunc(k.nodes, func(n *node) bool { return n.op == opConstant }) {
		w.constants = w.take()
		w.line("MOVD $constants<>(SB), %s", w.constants)
	}
	if turns > 1 {
		w.turns = w.take()
		if slices.ContainsFunc(k.nodes, func(n *node) bool { return n.op == opReverse }) {
			w.mirror = w.take()
		}
	}
	starts := 0
	for _, o := range k.operands {
		w.pointer[o] = w.fetch(o, dataField)
		if o.indexed {
			w.spacing[o], starts = w.fetch(o, indexField), starts+o.elements
		} else if o.elements > 1 {
			w.spacing[o], starts = w.fetch(o, strideField), starts+o.elements-1
		}
	}
	for _, o := range k.operands {
		if !o.fixed && len(w.free) > min(starts+1, fewestStarts) {
			w.step[o] = w.fetch(o, stepField)
		}
	}
	if k.fallback != nil {
		w.lookAhead(k.fallback)
	}
	for _, in := range code.setup {
		w.instruction(in)
	}
	w.forgetStarts()
	w.line("PCALIGN $32")
}

func (w *neonWriter) nextTurn(k *kernel, bytes int) {
	shift := func(mnemonic string, bytes int) {
		for _, o := range k.operands {
			if !o.scalars {
				w.line("%s $%d, %s", mnemonic, bytes*o.laneDistance(), w.pointer[o])
			}
		}
	}
	shift("ADD", bytes)
	if w.mirror != "" {
		w.line("SUB $%d, %s", 2*bytes, w.mirror)
	}
	w.line("SUBS $1, %s", w.turns)
	w.line("BNE turn")
	shift("SUB", 8*lanes)
}

func (w *neonWriter) nextIteration(k *kernel) {
	for _, o := range k.operands {
		if step, held := w.step[o]; held {
			w.line("ADD %s, %s", step, w.pointer[o])
		} else if !o.fixed {
			w.line("MOVD %s, %s", o.field(stepField, w.call), w.spare)
			w.line("ADD %s, %s", w.spare, w.pointer[o])
		}
		if o.indexed {
			w.line("ADD $%d, %s", 4*o.elements, w.spacing[o])
		}
	}
	w.line("SUBS $1, %s", w.count)
	w.line("BNE loop")
}

// lookAhead runs before any vector register is in use, in a kernel without a frame.
func (w *neonWriter) lookAhead(f *fallback) {
	const limit, found = 4, 5
	pointer, count := w.free[0], w.spare
	w.line("FMOVQ %s, F%d", w.constant(w.precision.encode(f.from)), limit)
	w.line("VMOVI $0, V%d.B16", found)
	w.line("MOVD %s, %s", w.pointer[f.watched], pointer)
	w.line("MOVD %s, %s", w.count, count)
	w.WriteString("look:\n")
	w.line("VLD1 (%s), [V0.D2, V1.D2, V2.D2, V3.D2]", pointer)
	for part := range neonCore.parts() {
		w.vector(facge, part, part, limit)
	}
	for _, pair := range [][2]int{{0, 1}, {2, 3}, {0, 2}, {found, 0}} {
		w.vector(orr, pair[0], pair[0], pair[1])
	}
	w.line("ADD %s, %s", w.step[f.watched], pointer)
	w.line("SUBS $1, %s", count)
	w.line("BNE look")
	w.vector(umaxp, found, found, found)
	w.line("FMOVD F%d, %s", found, w.spare)
	w.line("CBZ %s, start", w.spare)
	w.line("JMP ·%s(SB)", f.kernel.symbol(neonName))
	w.WriteString("start:\n")
}

func (w *neonWriter) constant(bits uint64) string {
	return fmt.Sprintf("%d(%s)", w.pool.offset(w.precision, bits), w.constants)
}

// address may first write the instructions that find the element.
func (w *neonWriter) address(p place) string {
	bytes := 8 * p.offset
	p.offset, p.mirrored = 0, p.mirrored && w.mirror != ""
	if p.element == 0 && !p.indexed && !p.mirrored {
		return fmt.Sprintf("%d(%s)", bytes, w.pointer[p.operand])
	}
	start := elementStart{place: p}
	if i := slices.IndexFunc(w.starts, func(s elementStart) bool { return s.place == p }); i >= 0 {
		start = w.starts[i]
		w.starts = slices.Delete(w.starts, i, i+1)
	} else if len(w.free) > 0 {
		start.register = w.take()
		w.findElement(start)
	} else {
		start.register = w.starts[0].register
		w.findElement(start)
		w.starts = w.starts[1:]
	}
	w.starts = append(w.starts, start)
	return fmt.Sprintf("%d(%s)", bytes, start.register)
}

func (w *neonWriter) forgetStarts() {
	for _, s := range w.starts {
		w.free = append(w.free, s.register)
	}
	w.starts = nil
}

// findElement reaches a strided element from a known one, by as few shifted strides as it can.
func (w *neonWriter) findElement(s elementStart) {
	from, spacing := w.pointer[s.operand], w.spacing[s.operand]
	if s.indexed {
		w.line("MOVWU %d(%s), %s", 4*s.element, spacing, s.register)
		w.line("ADD %s<<3, %s, %[1]s", s.register, from)
		from = s.register
	} else {
		size := func(distance int) uint { return uint(max(distance, -distance)) }
		distance := s.element
		for _, known := range w.starts {
			d := s.element - known.element
			if known.operand == s.operand && !known.mirrored && bits.OnesCount(size(d)) < bits.OnesCount(size(distance)) {
				from, distance = known.register, d
			}
		}
		mnemonic := "ADD"
		if distance < 0 {
			mnemonic = "SUB"
		}
		for rest := size(distance); rest > 0; rest &= rest - 1 {
			w.line("%s %s<<%d, %s, %s", mnemonic, spacing, bits.TrailingZeros(rest), from, s.register)
			from = s.register
		}
	}
	if s.mirrored {
		w.line("ADD %s, %s, %s", w.mirror, from, s.register)
	}
}
