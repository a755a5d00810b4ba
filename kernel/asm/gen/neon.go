package main

import (
	"fmt"
	"slices"
	"strings"
)

var neon = &backend{name: neonName, goarch: "arm64", file: neonFile}

const neonName = "NEON"

// neonCore describes a Neoverse V2, which starts eight instructions in each cycle.
// Four can be arithmetic and three loads, and a store takes a place of either kind.
var neonCore = architecture{
	registers: 32, bytes: 16,
	tenths: func(c census) []int {
		return []int{10 * c.instructions / 8, 10 * (c.arithmetic + c.writes) / 4, 10 * (c.reads + c.writes) / 3}
	},
	form: func(n *node) form {
		switch {
		case n.op == opFMA && !n.negateAddend:
			return form{overwrites: []int{2}}
		case n.op == opFMA, n.op == opLesser, n.op == opGreater:
			return form{readLate: []int{0, 1}} // the result first holds the negated addend, or a mask
		case n.op == opSelect:
			return form{readLate: []int{2, 3}}
		}
		return form{}
	},
}

// An encoding is an instruction whose register fields are zero. Go's assembler knows
// little vector arithmetic, so we write the words, each with its text as a comment.
type encoding struct {
	mnemonic string
	word     uint32
	// shapes has a letter for each register: n for numbers of the kernel's precision,
	// e for the first such number, b for bytes, d for two lanes, s for four halves of
	// lanes, and h for two of those.
	shapes string
}

var (
	neonSpellings = map[opcode]encoding{
		opAdd: {"fadd", 0x4e20d400, "nnn"}, opSub: {"fsub", 0x4ea0d400, "nnn"}, opDiv: {"fdiv", 0x6e20fc00, "nnn"},
		opSqrt: {"fsqrt", 0x6ea1f800, "nn"}, opRound: {"frintn", 0x4e218800, "nn"},
		opAnd: {"and", 0x4e201c00, "bbb"}, opOr: orr, opXor: {"eor", 0x6e201c00, "bbb"},
		opAddBits: {"add", 0x4ea08400, "nnn"}, opEvenLanes: zip1, opOddLanes: zip2,
	}

	// Each of these has a second encoding, whose last factor is one number.
	fmul = [2]encoding{{"fmul", 0x6e20dc00, "nnn"}, {"fmul", 0x4f809000, "nne"}}
	fmla = [2]encoding{{"fmla", 0x4e20cc00, "nnn"}, {"fmla", 0x4f801000, "nne"}}
	fmls = [2]encoding{{"fmls", 0x4ea0cc00, "nnn"}, {"fmls", 0x4f805000, "nne"}}

	fneg  = encoding{"fneg", 0x6ea0f800, "nn"}
	fcmeq = encoding{"fcmeq", 0x4e20e400, "nnn"}
	fcmge = encoding{"fcmge", 0x6e20e400, "nnn"}
	fcmgt = encoding{"fcmgt", 0x6ea0e400, "nnn"}
	facge = encoding{"facge", 0x6e20ec00, "nnn"}
	orr   = encoding{"orr", 0x4ea01c00, "bbb"}
	bsl   = encoding{"bsl", 0x6e601c00, "bbb"}
	zip1  = encoding{"zip1", 0x4ec03800, "ddd"}
	zip2  = encoding{"zip2", 0x4ec07800, "ddd"}
	umaxp = encoding{"umaxp", 0x6ea0a400, "sss"}
	xtn   = encoding{"xtn", 0x0ea12800, "hd"}
	fcvtn = encoding{"fcvtn", 0x0e616800, "hd"}
	fcvtl = encoding{"fcvtl", 0x0e617800, "dh"}
	ushll = encoding{"ushll", 0x2f20a400, "dh"}
	umull = encoding{"umull", 0x2ea0c000, "dhh"}
)

// temporary is kept from the allocator in the kernels that need it.
const temporary = 31

func needsTemporary(n *node) bool { return n.op == opMulLow }

// encode returns the word and the text of an instruction. The result's register comes first.
func (w *neonWriter) encode(e encoding, registers ...int) (word uint32, text string) {
	shapes := map[byte]string{'n': "4s", 'e': "s[0]", 'b': "16b", 'd': "2d", 's': "4s", 'h': "2s"}
	word = e.word
	if w.precision == double && e.shapes[0] == 'n' {
		shapes['n'], shapes['e'] = "2d", "d[0]"
		word |= 1 << 22
	}
	var operands []string
	for i, r := range registers {
		word |= uint32(r) << []int{0, 5, 16}[i]
		operands = append(operands, fmt.Sprintf("v%d.%s", r, shapes[e.shapes[i]]))
	}
	return word, e.mnemonic + " " + strings.Join(operands, ", ")
}

func (w *neonWriter) word(word uint32, text string) { w.line("WORD $%#08x // %s", word, text) }

func (w *neonWriter) vector(e encoding, registers ...int) { w.word(w.encode(e, registers...)) }

// withImmediate writes an instruction whose last operand is a number, which the word already holds.
func (w *neonWriter) withImmediate(e encoding, immediate uint64, registers ...int) {
	word, text := w.encode(e, registers...)
	w.word(word, fmt.Sprintf("%s, #%d", text, immediate))
}

// instruction writes one instruction of a loop body.
func (w *neonWriter) instruction(in instruction) {
	n, result := in.node, in.result.register
	if n == nil {
		w.move(in.args[0], in.result)
		return
	}
	var args []int
	for _, arg := range in.args {
		args = append(args, arg.register)
	}
	lane := map[*precision]string{double: "dd", single: "ss"}[w.precision]
	switch n.op {
	case opStore:
		w.line("FMOVQ F%d, %s", args[0], w.address(n.place))
	case opMul:
		w.product(fmul, n, result, args)
	case opFMA:
		if n.negateAddend {
			w.vector(fneg, result, args[2])
		}
		if n.negateProduct {
			w.product(fmls, n, result, args)
		} else {
			w.product(fmla, n, result, args)
		}
	case opLesser: // FMIN and FMAX would treat NaN and the zeros otherwise
		w.choose(result, args[0], less, args[1], args[0], args[1])
	case opGreater:
		w.choose(result, args[1], less, args[0], args[0], args[1])
	case opSelect:
		w.choose(result, args[0], n.test, args[1], args[2], args[3])
	case opShiftLeft:
		w.withImmediate(encoding{"shl", 0x4f005400 | uint32(w.precision.bits+n.bits)<<16, lane}, n.bits, result, args[0])
	case opShiftRight:
		w.withImmediate(encoding{"ushr", 0x6f000400 | uint32(2*w.precision.bits-n.bits)<<16, lane}, n.bits, result, args[0])
	case opReverse:
		w.withImmediate(encoding{"ext", 0x6e000000 | 8<<11, "bbb"}, 8, result, args[0], args[0])
	case opNarrow:
		w.vector(fcvtn, result, args[0])
		w.withImmediate(ushll, 0, result, result)
	case opWiden:
		w.vector(xtn, result, args[0])
		w.vector(fcvtl, result, result)
	case opMulLow:
		w.vector(xtn, temporary, args[1])
		w.vector(xtn, result, args[0])
		w.vector(umull, result, result, temporary)
	default:
		w.vector(spelling(neonSpellings, n.op), append([]int{result}, args...)...)
	}
}

func (w *neonWriter) product(forms [2]encoding, n *node, result int, args []int) {
	switch {
	case w.byElement[n.args[0]]:
		w.vector(forms[1], result, args[1], args[0])
	case w.byElement[n.args[1]]:
		w.vector(forms[1], result, args[0], args[1])
	default:
		w.vector(forms[0], result, args[0], args[1])
	}
}

// scalarFactors finds the scalars that serve only as factors. A product can take
// one such from the first number of a register, which a plain load fills.
func scalarFactors(k *kernel) map[*node]bool {
	found := map[*node]bool{}
	for _, n := range k.live() {
		found[n] = n.op == opBroadcast && !n.broadcastsPair()
		for i, arg := range n.args {
			isFactor := (n.op == opMul || n.op == opFMA) && i < 2
			if !isFactor || i == 0 && n.args[1].op == opBroadcast {
				found[arg] = false
			}
		}
	}
	return found
}

func (w *neonWriter) choose(result, a int, test relation, b, yes, no int) {
	if test == notEqual {
		yes, no = no, yes
	}
	w.vector(map[relation]encoding{less: fcmgt, lessEqual: fcmge, equal: fcmeq, notEqual: fcmeq}[test], result, b, a)
	w.vector(bsl, result, yes, no)
}

func (w *neonWriter) move(from, to location) {
	switch source := from.source; {
	case to.isMemory():
		w.line("FMOVQ F%d, %s", from.register, spillAddress(to.slot))
	case !from.isMemory():
		w.line("VMOV V%d.B16, V%d.B16", from.register, to.register)
	case source == nil:
		w.line("FMOVQ %s, F%d", spillAddress(from.slot), to.register)
	case source.op == opConstant:
		w.line("FMOVQ %s, F%d", w.constant(source.bits), to.register)
	case source.op == opLoad:
		w.line("FMOVQ %s, F%d", w.address(source.place), to.register)
	case w.byElement[source]:
		w.line("FMOVD %s, F%d", w.address(source.place), to.register)
	default:
		w.line("MOVD $%s, %s", w.address(source.place), w.spare)
		shape := "S4"
		if w.precision == double || source.broadcastsPair() {
			shape = "D2"
		}
		w.line("VLD1R (%s), [V%d.%s]", w.spare, to.register, shape)
	}
}

// transpose works on squares of two rows and two lanes.
func (w *neonWriter) transpose(from, to place) {
	shifted := func(p place, by int) string {
		p.offset += by
		return w.address(p)
	}
	for row := 0; row < lanes; row += 2 {
		for column := 0; column < lanes; column += 2 {
			for i := range 2 {
				w.line("FMOVQ %s, F%d", shifted(from.at(row+i), column), i)
			}
			for i, zip := range []encoding{zip1, zip2} {
				w.vector(zip, 2, 0, 1)
				w.line("FMOVQ F2, %s", shifted(to.at(column+i), row))
			}
		}
	}
}

// widestBody bounds the operations of a body that spans several parts of a row.
const widestBody = 256

// neonBody allocates a body for as many parts of a row as fit the registers together.
func neonBody(k *kernel) (body *kernel, parts int, code allocation) {
	arch, k := neonCore, k.withShuffles(neonCore.bytes/8)
	if slices.ContainsFunc(k.nodes, needsTemporary) {
		arch.registers = temporary
	}
	for parts = arch.parts(); ; parts /= 2 {
		if parts > 1 && parts*len(k.live()) > widestBody {
			continue
		}
		body = k.inParts(parts, arch.parts())
		if code = allocate(body, &arch); code.slots == 0 || parts == 1 {
			return body, parts, code
		}
	}
}

// inParts returns the graph for the first few of the equal parts of a row, in step.
// They share their constants and scalars, and each place names its part by its offset.
func (k *kernel) inParts(few, all int) *kernel {
	wide := *k
	wide.nodes, wide.paired = nil, few == all
	copies := make([][]*node, len(k.nodes))
	for _, n := range k.live() {
		for part := range few {
			if part > 0 && (n.op == opConstant || n.op == opBroadcast) {
				copies[n.id] = append(copies[n.id], copies[n.id][0])
				continue
			}
			c := *n
			c.args = nil
			for _, arg := range n.args {
				c.args = append(c.args, copies[arg.id][part])
			}
			if c.place.mirrored {
				c.place.offset += (all - 1 - part) * lanes / all
			} else if c.place.operand != nil {
				c.place.offset += part * lanes / all * c.place.laneDistance()
			}
			copies[n.id] = append(copies[n.id], wide.emit(c))
		}
	}
	return &wide
}
