package main

import (
	"fmt"
	"slices"
	"strings"
)

// An x86Writer writes one kernel: the loop around its body, and the addresses in it.
type x86Writer struct {
	*strings.Builder
	set       *instructionSet
	pool      *constantPool
	precision *precision
	part      int // which register-sized part of a row the body works on
	// partRegisters is how many registers each part has to itself, or 0 if they take turns.
	partRegisters int

	free                 []string // general registers
	call, count, spills  string
	pointer, step, table map[*operand]string
	multiples            map[multiple]string // held throughout
	scratch              []string            // hold other offsets, the most recently used last
	scratchHolds         map[string]multiple
}

// A multiple is a number of strides of an operand, or an entry of its index.
type multiple struct {
	operand *operand
	factor  int
}

func (w *x86Writer) line(format string, args ...any) { fmt.Fprintf(w, "\t"+format+"\n", args...) }

func (w *x86Writer) take() string {
	register := w.free[0]
	w.free = w.free[1:]
	return register
}

func (w *x86Writer) field(o *operand, offset int) string {
	return fmt.Sprintf("%d(%s)", argsOffset+argBytes*o.number+offset, w.call)
}

// longBody is the size from which the two halves of a row share their code.
const longBody = 48

func writeX86(out *strings.Builder, k *kernel, set *instructionSet, pool *constantPool) {
	w := &x86Writer{Builder: out, set: set, pool: pool, precision: k.precision,
		free:    strings.Fields("AX BX CX DX SI DI R8 R9 R10 R11 R12 R13 R14 R15"),
		pointer: map[*operand]string{}, step: map[*operand]string{}, table: map[*operand]string{},
		multiples: map[multiple]string{}, scratchHolds: map[string]multiple{}}
	parts := set.parts()
	available := set.architecture
	if k.paired {
		available.registers /= parts
		w.partRegisters = available.registers
	}
	var code allocation
	if k.shuffle == noShuffle {
		code = allocate(k.withShuffles(set.bytes/8), &available)
	}
	if code.slots > 0 && (k.paired || k.fallback != nil) {
		panic(k.name + " must fit its registers")
	}
	w.prologue(k, code)
	mirrors := slices.ContainsFunc(k.nodes, func(n *node) bool { return n.op == opReverse })
	shared := parts == 2 && len(code.body) >= longBody && !mirrors && !k.paired
	if shared {
		parts = 1
		w.line("ADDQ %s, %[1]s", w.count)
	}
	w.line("PCALIGN $32")
	w.WriteString("loop:\n")
	switch k.shuffle {
	case transposition:
		set.transpose(w, place{operand: k.operands[1]}, place{operand: k.operands[0]})
	case zipping:
		w.zip(place{operand: k.operands[0]}, place{operand: k.operands[1]})
	case unzipping:
		w.unzipDoubled(place{operand: k.operands[0]}, place{operand: k.operands[1]})
	}
	w.sequence(code.body, parts)
	if shared {
		w.otherHalf(k)
	}
	for _, o := range k.operands {
		if !o.fixed {
			w.line("ADDQ %s, %s", w.step[o], w.pointer[o])
		}
		if o.indexed {
			w.line("ADDQ $%d, %s", 4*o.elements, w.table[o])
		}
	}
	w.line("DECQ %s", w.count)
	w.line("JNZ loop")
	w.line("VZEROUPPER")
	w.line("RET")
}

func (w *x86Writer) prologue(k *kernel, code allocation) {
	frame := 0
	if code.slots > 0 {
		frame = code.slots*w.set.bytes + 64
	}
	fmt.Fprintf(w, "\nTEXT ·%s(SB), 0, $%d-8\n", k.symbol(w.set.name), frame)
	w.call, w.count = w.take(), w.take()
	w.line("MOVQ call+0(FP), %s", w.call)
	w.line("MOVQ (%s), %s", w.call, w.count)
	if code.slots > 0 {
		w.spills = w.take()
		w.line("LEAQ 63(SP), %s", w.spills)
		w.line("ANDQ $-64, %s", w.spills)
	}
	longest, strides := 0, 0
	for _, o := range k.operands {
		w.pointer[o] = w.take()
		w.line("MOVQ %s, %s", w.field(o, dataField), w.pointer[o])
		if o.indexed {
			w.table[o] = w.take()
			w.line("MOVQ %s, %s", w.field(o, indexField), w.table[o])
		}
		longest, strides = max(longest, o.elements), strides+o.elements/2
	}
	if longest > 2 || strides > len(w.free) || len(w.table) > 0 || k.fallback != nil {
		for range min(2, len(w.free)) {
			w.scratch = append(w.scratch, w.take())
		}
	}
	// An address scales a register by 1, 2, 4 or 8, so odd multiples of a stride go far.
	for factor := 1; factor < longest; factor += 2 {
		for _, o := range k.operands {
			if !o.indexed && factor < o.elements && len(w.free) > 0 {
				m := multiple{o, factor}
				w.multiples[m] = w.take()
				w.compute(m, w.multiples[m])
			}
		}
	}
	// In a short loop, reading the steps would take a good share of the loads.
	moving := slices.DeleteFunc(slices.Clone(k.operands), func(o *operand) bool { return o.fixed })
	if len(moving) == len(w.free)+1 && len(w.scratch) == 0 {
		w.free = append(w.free, w.call) // the last step is the last use of the call
	}
	for _, o := range moving {
		w.step[o] = w.field(o, stepField)
		if len(w.free) > 0 {
			w.step[o] = w.take()
			w.line("MOVQ %s, %s", w.field(o, stepField), w.step[o])
		}
	}
	if k.fallback != nil {
		w.lookAhead(k.fallback)
	}
	parts := 1
	if k.paired {
		parts = w.set.registers / w.partRegisters
	}
	w.sequence(code.setup, parts)
}

// sequence writes code for each part of a row: in step if each has its own registers.
func (w *x86Writer) sequence(code []instruction, parts int) {
	for i := range parts * len(code) {
		at := i % len(code)
		w.part = i / len(code)
		if w.partRegisters > 0 {
			at, w.part = i/parts, i%parts
		}
		w.instruction(code[at])
	}
}

// otherHalf sends every second turn back through the body, half a row further on.
func (w *x86Writer) otherHalf(k *kernel) {
	shift := func(bytes int) {
		for _, o := range k.operands {
			if !o.scalars {
				w.line("ADDQ $%d, %s", bytes*o.laneDistance(), w.pointer[o])
			}
		}
	}
	w.line("TESTQ $1, %s", w.count)
	w.line("JNZ next")
	shift(w.set.bytes)
	w.line("DECQ %s", w.count)
	w.line("JMP loop")
	w.WriteString("next:\n")
	shift(-w.set.bytes)
}

func (w *x86Writer) compute(m multiple, register string) {
	switch {
	case m.operand.indexed:
		w.line("MOVL %d(%s), %s", 4*m.factor, w.table[m.operand], register)
	case m.factor == 1:
		w.line("MOVQ %s, %s", w.field(m.operand, strideField), register)
	default:
		stride, held := w.multiples[multiple{m.operand, 1}]
		if !held {
			stride = w.field(m.operand, strideField)
		}
		w.line("IMUL3Q $%d, %s, %s", m.factor, stride, register)
	}
}

// register returns a register that holds m, and may write an instruction to fill it.
func (w *x86Writer) register(m multiple) string {
	if register, held := w.multiples[m]; held {
		return register
	}
	i := max(slices.IndexFunc(w.scratch, func(r string) bool { return w.scratchHolds[r] == m }), 0)
	register := w.scratch[i]
	w.scratch = append(slices.Delete(w.scratch, i, i+1), register)
	if w.scratchHolds[register] != m {
		w.scratchHolds[register] = m
		w.compute(m, register)
	}
	return register
}

func (w *x86Writer) address(p place, extraBytes int) string {
	base := fmt.Sprintf("%d(%s)", 8*p.offset+extraBytes, w.pointer[p.operand])
	factor, scale := p.element, 1
	switch {
	case p.indexed:
		scale = 8
	case factor == 0:
		return base
	}
	for factor%2 == 0 && scale < 8 {
		factor, scale = factor/2, scale*2
	}
	return fmt.Sprintf("%s(%s*%d)", base, w.register(multiple{p.operand, factor}), scale)
}

func (w *x86Writer) rowAddress(p place) string {
	if p.mirrored {
		return w.address(p, 8*lanes-(w.part+1)*w.set.bytes)
	}
	return w.address(p, w.part*w.set.bytes*p.laneDistance())
}

// lookAhead runs before any vector register is in use, in a kernel without a frame.
func (w *x86Writer) lookAhead(f *fallback) {
	pointer, count := w.scratch[0], w.scratch[1]
	magnitude, limit := w.set.prefix+"2", w.set.prefix+"3"
	w.line("VBROADCASTSD %s, %s", w.constant(w.precision.signBit()-1), magnitude)
	w.line("VBROADCASTSD %s, %s", w.constant(w.precision.encode(f.from)), limit)
	w.line("MOVQ %s, %s", w.pointer[f.watched], pointer)
	w.line("MOVQ %s, %s", w.count, count)
	w.line("PCALIGN $32")
	w.WriteString("look:\n")
	for part := range w.set.parts() {
		w.line("VANDPD %d(%s), %s, %s%d", part*w.set.bytes, pointer, magnitude, w.set.prefix, part)
	}
	w.set.testRow(w, predicates[lessEqual], limit)
	w.line("JNZ fallback")
	w.line("ADDQ %s, %s", w.step[f.watched], pointer)
	w.line("DECQ %s", count)
	w.line("JNZ look")
	w.line("JMP start")
	w.WriteString("fallback:\n")
	w.line("JMP ·%s(SB)", f.kernel.symbol(w.set.name))
	w.WriteString("start:\n")
}

// file writes a family of kernels.
func (set *instructionSet) file(kernels []*kernel) string {
	var out strings.Builder
	out.WriteString(assemblyHeader)
	pool := &constantPool{copies: set.bytes / 8}
	if set.embeddedBroadcast {
		pool.copies = 1
	}
	for _, k := range kernels {
		writeX86(&out, k, set, pool)
	}
	pool.write(&out)
	return out.String()
}
