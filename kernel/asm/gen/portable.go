package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

var portable = &backend{name: portableName, file: portableFile}

const portableName = "Portable"

// In a spelling, # stands for the end of the names of a precision's helpers.
var (
	goSpellings = map[opcode]string{
		opAdd: "%s + %s", opSub: "%s - %s", opDiv: "%s / %s", opReverse: "%s",
		opLesser: "choose#(%[1]s < %[2]s, %[1]s, %[2]s)", opGreater: "choose#(%[1]s > %[2]s, %[1]s, %[2]s)",
		opAnd: "number#(bits#(%s) & bits#(%s))",
		opOr:  "number#(bits#(%s) | bits#(%s))", opXor: "number#(bits#(%s) ^ bits#(%s))",
		opAddBits:   "number#(bits#(%s) + bits#(%s))",
		opShiftLeft: "number#(bits#(%s) << %s)", opShiftRight: "number#(bits#(%s) >> %s)",
	}
	// The conversion of a product keeps the compiler from fusing it.
	goSpellingsByPrecision = either[map[opcode]string]{
		double: map[opcode]string{
			opMul: "float64(%s * %s)", opFMA: "math.FMA(%s, %s, %s)", opSqrt: "math.Sqrt(%s)", opRound: "math.RoundToEven(%s)",
			opMulLow: "number(uint64(uint32(bits(%s))) * uint64(uint32(bits(%s))))",
			opNarrow: "number(uint64(bits32(float32(%s))))", opWiden: "float64(number32(uint32(bits(%s))))",
		},
		single: map[opcode]string{
			opMul: "float32(%s * %s)", opFMA: "fma32(%s, %s, %s)",
			opSqrt: "float32(math.Sqrt(float64(%s)))", opRound: "float32(math.RoundToEven(float64(%s)))",
		},
	}
	goHelperSuffix = either[string]{"", "32"}
)

// portableFile writes a family of kernels in Go.
func portableFile(kernels []*kernel) string {
	var body strings.Builder
	for _, k := range kernels {
		writeGo(&body, k)
	}
	code := strings.ReplaceAll(body.String(), "#", goHelperSuffix.in(kernels[0].precision))
	imports := fmt.Sprintf("%q\n", simdPackage)
	if strings.Contains(code, "math.") {
		imports = "\"math\"\n\n" + imports
	}
	return header + "package portable\n\nimport (\n" + imports + ")\n" + code
}

func writeGo(out *strings.Builder, k *kernel) {
	fmt.Fprintf(out, "\nfunc %s(call *simd.Call) {\n", k.symbol(portableName))
	if f := k.fallback; f != nil {
		fmt.Fprintf(out, "if reaches#(&call.Args[%d], call.Count, %v) {\n%s(call)\nreturn\n}\n", f.watched.number, f.from, f.kernel.symbol(portableName))
	}
	out.WriteString("for i := range call.Count {\n")
	for _, o := range k.operands {
		if o.fixed {
			fmt.Fprintf(out, "p%d := open(&call.Args[%[1]d], 0)\n", o.number)
		} else if o.elements > 0 {
			fmt.Fprintf(out, "p%d := open(&call.Args[%[1]d], i)\n", o.number)
		}
		if o.indexed {
			fmt.Fprintf(out, "x%d := index(&call.Args[%[1]d], i*%d)\n", o.number, o.elements)
		} else if o.elements > 1 {
			fmt.Fprintf(out, "s%d := call.Args[%[1]d].Stride\n", o.number)
		}
	}
	out.WriteString(either[string]{"for lane := range simd.Lanes {\n", "for lane := range 2 * simd.Lanes {\n"}.in(k.precision))
	if k.shuffle == transposition {
		out.WriteString("for row := range simd.Lanes {\n*at(p0, lane*s0+8*row) = *at(p1, row*s1+8*lane)\n}\n")
	}
	fetched := map[*node]bool{}
	for _, n := range k.orders()[0] {
		var args []any
		for _, arg := range n.args {
			if arg.inMemory() && !fetched[arg] {
				fetched[arg] = true
				fmt.Fprintf(out, "v%d := %s\n", arg.id, goFetch(arg))
			}
			args = append(args, fmt.Sprint("v", arg.id))
		}
		if n.op == opStore {
			fmt.Fprintf(out, "%s = %s\n", goPlace(n.place), args[0])
		} else {
			fmt.Fprintf(out, "v%d := %s\n", n.id, goOperation(n, args))
		}
	}
	out.WriteString("}\n}\n}\n")
}

func goOperation(n *node, args []any) string {
	switch n.op {
	case opFMA:
		minus := map[bool]string{true: "-"}
		args = []any{fmt.Sprint(minus[n.negateProduct], args[0]), args[1], fmt.Sprint(minus[n.negateAddend], args[2])}
	case opSelect:
		if n.args[0] == n.args[1] && n.test == notEqual {
			return fmt.Sprintf(either[string]{"choose(math.IsNaN(%s), %s, %s)", "choose32(math.IsNaN(float64(%s)), %s, %s)"}.of(n), args[1:]...)
		}
		return fmt.Sprintf("choose#(%s %s %s, %s, %s)", args[0], n.test, args[1], args[2], args[3])
	case opShiftLeft, opShiftRight:
		args = append(args, fmt.Sprint(n.bits))
	}
	if format, ok := goSpellings[n.op]; ok {
		return fmt.Sprintf(format, args...)
	}
	return fmt.Sprintf(spelling(goSpellingsByPrecision.of(n), n.op), args...)
}

func goFetch(n *node) string {
	if n.op != opConstant {
		return goPlace(n.place)
	}
	p := n.kernel.precision
	if x := p.decode(n.bits); math.Abs(x) > math.Ldexp(1, 1-p.exponentBias) && !math.IsInf(x, 0) {
		return fmt.Sprintf("%s(%s)", p.name, strconv.FormatFloat(x, 'g', -1, int(p.bits)))
	}
	return fmt.Sprintf("number#(%#x)", n.bits)
}

func goPlace(p place) string {
	bytes := fmt.Sprint(8 * p.offset)
	switch in := p.kernel.precision; {
	case p.mirrored && in == single:
		bytes += "+4*(lane^14)" // the two numbers of a lane keep their order
	case p.mirrored:
		bytes = fmt.Sprintf("%d-8*lane", 8*(p.offset+lanes-1))
	case p.transposed && in == single:
		bytes += fmt.Sprintf("+%d*(lane>>1)+4*(lane&1)", 8*p.laneDistance())
	case p.transposed:
		bytes += fmt.Sprintf("+%d*lane", 8*p.laneDistance())
	case p.pairs:
		bytes += "+4*(lane&1)"
	case !p.scalars:
		bytes += fmt.Sprintf("+%d*lane", in.bits/8)
	}
	if p.indexed {
		bytes += fmt.Sprintf("+entry(x%d, %d)", p.number, p.element)
	} else if p.element > 0 {
		bytes += fmt.Sprintf("+%d*s%d", p.element, p.number)
	}
	return fmt.Sprintf("*at#(p%d, %s)", p.number, strings.TrimPrefix(bytes, "0+"))
}
