package main

import (
	"fmt"
	"slices"
	"strings"
)

// An instructionSet is what tells the two x86 backends apart.
type instructionSet struct {
	architecture
	name              string
	prefix            string // of a vector register
	embeddedBroadcast bool
	round, narrow     string
	shuffles          map[opcode]string
	choose            func(w *x86Writer, predicate int, a, b, yes, no, result string)
	reverse           func(w *x86Writer, source, result string)
	// lowHalves gathers the low half of each lane into the lower half of a register.
	lowHalves func(w *x86Writer, source, result string)
	transpose func(w *x86Writer, from, to place)
	// testRow clears the zero flag if a holds the predicate with any lane of the row in the first registers.
	testRow func(w *x86Writer, predicate int, a string)
}

func (set *instructionSet) backend() *backend {
	return &backend{name: set.name, goarch: "amd64", file: set.file}
}

// x86 describes a core that starts five instructions, two reads and one write in each cycle.
func x86(registers, bytes int, embeddedBroadcast bool) architecture {
	return architecture{
		registers: registers, bytes: bytes,
		tenths: func(c census) []int { return []int{2 * c.instructions, 5 * c.reads, 10 * c.writes} },
		form: func(n *node) form {
			f := x86Form(n.op)
			f.fromMemory = slices.DeleteFunc(f.fromMemory, func(i int) bool {
				arg := n.args[i]
				if n.op >= opEvenLanes { // these would broadcast whole lanes, in either precision
					return arg.op != opLoad && arg.inMemory()
				}
				return arg.op == opBroadcast && !embeddedBroadcast || arg.broadcastsPair()
			})
			return f
		},
	}
}

func x86Form(op opcode) form {
	switch op {
	case opFMA:
		return form{fromMemory: []int{0, 1, 2}, overwrites: []int{0, 1, 2}}
	case opAdd, opMul, opAnd, opOr, opXor, opAddBits, opMulLow:
		return form{fromMemory: []int{0, 1}}
	case opSub, opDiv, opLesser, opGreater, opEvenLanes, opOddLanes, opEvenPairs, opOddPairs:
		return form{fromMemory: []int{1}}
	case opSelect:
		return form{readLate: []int{2, 3}} // the result first holds the mask
	}
	return form{}
}

var avx2 = &instructionSet{
	architecture: x86(16, 32, false),
	name:         "AVX2", prefix: "Y", round: "VROUND", narrow: "VCVTPD2PSY",
	shuffles: map[opcode]string{opEvenLanes: "VUNPCKLPD", opOddLanes: "VUNPCKHPD", opEvenPairs: "VPERM2F128 $0x20,", opOddPairs: "VPERM2F128 $0x31,"},
	choose: func(w *x86Writer, predicate int, a, b, yes, no, result string) {
		w.line("%s $%d, %s, %s, %s", w.packed("VCMP"), predicate, b, a, result)
		w.line("%s %s, %s, %s, %s", w.packed("VBLENDV"), result, yes, no, result)
	},
	testRow: func(w *x86Writer, predicate int, a string) {
		w.line("%s $%d, Y0, %s, Y0", w.packed("VCMP"), predicate, a)
		w.line("%s $%d, Y1, %s, Y1", w.packed("VCMP"), predicate, a)
		w.line("VORPD Y1, Y0, Y0")
		w.line("%s Y0, Y0", w.packed("VTEST"))
	},
	lowHalves: func(w *x86Writer, source, result string) {
		w.line("VPSHUFD $8, %s, %s", source, result)
		w.line("VPERMQ $8, %s, %[1]s", result)
	},
	reverse: func(w *x86Writer, source, result string) {
		w.line("VPERMPD $0x1b, %s, %s", source, result)
	},
	transpose: func(w *x86Writer, from, to place) {
		// Two columns of four rows at a time.
		for row := 0; row < lanes; row += 4 {
			for column := 0; column < lanes; column += 2 {
				for i := range 2 {
					w.line("VMOVUPD %s, X%d", w.address(from.at(row+i), 8*column), i)
					w.line("VINSERTF128 $1, %s, Y%d, Y%[2]d", w.address(from.at(row+i+2), 8*column), i)
				}
				for i, unpack := range []string{"VUNPCKLPD", "VUNPCKHPD"} {
					w.line("%s Y1, Y0, Y2", unpack)
					w.line("VMOVUPD Y2, %s", w.address(to.at(column+i), 8*row))
				}
			}
		}
	},
}

var avx512 = &instructionSet{
	architecture: x86(32, 64, true),
	name:         "AVX512", prefix: "Z", round: "VRNDSCALE", narrow: "VCVTPD2PS", embeddedBroadcast: true,
	shuffles: map[opcode]string{opEvenLanes: "VUNPCKLPD", opOddLanes: "VUNPCKHPD", opEvenPairs: "VSHUFF64X2 $0x88,", opOddPairs: "VSHUFF64X2 $0xdd,"},
	choose: func(w *x86Writer, predicate int, a, b, yes, no, result string) {
		w.line("%s $%d, %s, %s, K1", w.packed("VCMP"), predicate, b, a)
		w.line("%s %s, %s, K1, %s", w.packed("VBLENDM"), yes, no, result)
	},
	testRow: func(w *x86Writer, predicate int, a string) {
		w.line("%s $%d, Z0, %s, K1", w.packed("VCMP"), predicate, a)
		w.line("KORTESTW K1, K1")
	},
	lowHalves: func(w *x86Writer, source, result string) { w.line("VPMOVQD %s, %s", source, lowerHalf(result)) },
	reverse: func(w *x86Writer, source, result string) {
		w.line("VSHUFF64X2 $0x1b, %s, %[1]s, %s", source, result)
		w.line("VPERMILPD $0x55, %s, %[1]s", result)
	},
	transpose: func(w *x86Writer, from, to place) {
		// Four columns at a time: Z0…Z3 hold rows 0|2, 1|3, 4|6 and 5|7.
		for column := 0; column < lanes; column += 4 {
			for i, row := range []int{0, 1, 4, 5} {
				w.line("VMOVUPD %s, Y%d", w.address(from.at(row), 8*column), i)
				w.line("VINSERTF64X4 $1, %s, Z%d, Z%[2]d", w.address(from.at(row+2), 8*column), i)
			}
			for i, unpack := range []string{"VUNPCKLPD", "VUNPCKHPD"} {
				w.line("%s Z1, Z0, Z4", unpack)
				w.line("%s Z3, Z2, Z5", unpack)
				for j, blocks := range []int{0x88, 0xdd} {
					w.line("VSHUFF64X2 $%#x, Z5, Z4, Z6", blocks)
					w.line("VMOVUPD Z6, %s", w.address(to.at(column+i+2*j), 0))
				}
			}
		}
	},
}

// zip keeps to 32 bytes at a time in both instruction sets, since a caller's memory need not be aligned.
func (w *x86Writer) zip(pairs, parts place) {
	for bytes := 0; bytes < 8*lanes; bytes += 16 {
		for part := range 2 {
			w.line("VBROADCASTF128 %s, Y%d", w.address(parts.at(part), bytes), part)
		}
		w.line("VSHUFPD $0xc, Y1, Y0, Y2")
		w.line("VMOVUPD Y2, %s", w.address(pairs, 2*bytes))
	}
}

func (w *x86Writer) unzipDoubled(pairs, parts place) {
	for bytes := 0; bytes < 8*lanes; bytes += 32 {
		for i := range 2 {
			w.line("VMOVUPD %s, X%d", w.address(pairs, 2*bytes+16*i), i)
			w.line("VINSERTF128 $1, %s, Y%d, Y%[2]d", w.address(pairs, 2*bytes+16*i+32), i)
		}
		for part, unpack := range []string{"VUNPCKLPD", "VUNPCKHPD"} {
			w.line("%s Y1, Y0, Y2", unpack)
			w.line("VADDPD Y2, Y2, Y2")
			w.line("VMOVUPD Y2, %s", w.address(parts.at(part), bytes))
		}
	}
}

// The mnemonics of arithmetic still lack the suffix of their precision.
var (
	x86Arithmetic = map[opcode]string{
		opAdd: "VADD", opSub: "VSUB", opMul: "VMUL", opDiv: "VDIV", opSqrt: "VSQRT", opLesser: "VMIN", opGreater: "VMAX",
		opAnd: "VAND", opOr: "VOR", opXor: "VXOR",
	}
	x86Integers = map[*precision]map[opcode]string{
		double: {opAddBits: "VPADDQ", opMulLow: "VPMULUDQ", opShiftLeft: "VPSLLQ", opShiftRight: "VPSRLQ"},
		single: {opAddBits: "VPADDD", opShiftLeft: "VPSLLD", opShiftRight: "VPSRLD"},
	}
	x86Letters = map[*precision]string{double: "D", single: "S"}
)

// packed completes the mnemonic of an instruction on floating-point vectors.
func (w *x86Writer) packed(stem string) string { return stem + "P" + x86Letters[w.precision] }

func (w *x86Writer) mnemonic(op opcode) string {
	if stem, ok := x86Arithmetic[op]; ok {
		return w.packed(stem)
	}
	return spelling(x86Integers[w.precision], op)
}

func (w *x86Writer) constant(bits uint64) string {
	return fmt.Sprintf("constants<>+%d(SB)", w.pool.offset(w.precision, bits))
}

var predicates = map[relation]int{equal: 0x00, notEqual: 0x04, less: 0x11, lessEqual: 0x12}

// instruction writes one instruction of a loop body.
func (w *x86Writer) instruction(in instruction) {
	n, args := in.node, slices.Clone(in.args)
	switch {
	case n == nil && w.isScalar(args[0]) && args[0].source.broadcastsPair():
		w.line("VBROADCASTSD %s, %s", w.spell(args[0]), w.spell(in.result))
	case n == nil && w.isScalar(args[0]):
		w.line("VBROADCASTS%s %s, %s", x86Letters[w.precision], w.spell(args[0]), w.spell(in.result))
	case n == nil:
		w.line("VMOVUPD %s, %s", w.spell(args[0]), w.spell(in.result))
	case n.op == opStore:
		w.line("VMOVUPD %s, %s", w.spell(args[0]), w.rowAddress(n.place))
	case n.op == opFMA:
		w.fma(n, args, in.result)
	case n.op == opSelect:
		w.set.choose(w, predicates[n.test], w.spell(args[0]), w.spell(args[1]), w.spell(args[2]), w.spell(args[3]), w.spell(in.result))
	case n.op == opReverse:
		w.set.reverse(w, w.spell(args[0]), w.spell(in.result))
	case n.op == opNarrow:
		result := w.spell(in.result)
		w.line("%s %s, %s", w.set.narrow, w.spell(args[0]), lowerHalf(result))
		w.line("VPMOVZXDQ %s, %s", lowerHalf(result), result)
	case n.op == opWiden:
		result := w.spell(in.result)
		w.set.lowHalves(w, w.spell(args[0]), result)
		w.line("VCVTPS2PD %s, %s", lowerHalf(result), result)
	case n.op >= opEvenLanes:
		w.binary(w.set.shuffles[n.op], args[0], args[1], in.result)
	case n.op == opSqrt:
		w.line("%s %s, %s", w.mnemonic(n.op), w.spell(args[0]), w.spell(in.result))
	case n.op == opRound:
		w.line("%s $8, %s, %s", w.packed(w.set.round), w.spell(args[0]), w.spell(in.result))
	case n.op == opShiftLeft || n.op == opShiftRight:
		w.line("%s $%d, %s, %s", w.mnemonic(n.op), n.bits, w.spell(args[0]), w.spell(in.result))
	default:
		if args[0].isMemory() {
			args[0], args[1] = args[1], args[0]
		}
		w.binary(w.mnemonic(n.op), args[0], args[1], in.result)
	}
}

func lowerHalf(register string) string {
	return strings.NewReplacer("Z", "Y", "Y", "X").Replace(register)
}

// binary writes an instruction whose second source may be in memory.
func (w *x86Writer) binary(mnemonic string, first, second, result location) {
	if w.isScalar(second) {
		mnemonic += ".BCST"
	}
	w.line("%s %s, %s, %s", mnemonic, w.spell(second), w.spell(first), w.spell(result))
}

// fma picks the form that overwrites the result's register and has any memory operand last.
func (w *x86Writer) fma(n *node, args []location, result location) {
	var name strings.Builder
	name.WriteString("VF")
	if n.negateProduct {
		name.WriteString("N")
	}
	if n.negateAddend {
		name.WriteString("MSUB")
	} else {
		name.WriteString("MADD")
	}
	a, b, c := args[0], args[1], args[2]
	if b == result || a.isMemory() {
		a, b = b, a
	}
	switch {
	case c == result:
		w.binary(w.packed(name.String()+"231"), a, b, result)
	case b.isMemory():
		w.binary(w.packed(name.String()+"132"), c, b, result)
	default:
		w.binary(w.packed(name.String()+"213"), b, c, result)
	}
}

// isScalar reports whether the location holds one number for all lanes.
func (w *x86Writer) isScalar(l location) bool {
	return l.source != nil && (l.source.op == opBroadcast || l.source.op == opConstant && w.set.embeddedBroadcast)
}

func (w *x86Writer) spell(l location) string {
	switch {
	case !l.isMemory():
		return fmt.Sprint(w.set.prefix, l.register+w.part*w.partRegisters)
	case l.source == nil:
		return fmt.Sprintf("%d(%s)", l.slot*w.set.bytes, w.spills)
	case l.source.op == opConstant:
		return w.constant(l.source.bits)
	case l.source.op == opBroadcast:
		return w.address(l.source.place, 0)
	}
	return w.rowAddress(l.source.place)
}
