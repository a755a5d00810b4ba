package main

import (
	"fmt"
	"strings"
)

func (k *kernel) constantName() string { return strings.ToUpper(k.name[:1]) + k.name[1:] }

// specsFile writes the Op constants and the footprints that package simd checks.
func specsFile(kernels []*kernel) string {
	var out strings.Builder
	out.WriteString(header + "package simd\n\n// The kernels, each with its operands in order.\nconst (\n")
	for i, k := range kernels {
		var names []string
		for _, o := range k.operands {
			names = append(names, o.name)
		}
		fmt.Fprintf(&out, "// %s (%s) %s\n%[1]s", k.constantName(), strings.Join(names, ", "), k.doc)
		if i == 0 {
			out.WriteString(" Op = iota")
		}
		out.WriteString("\n")
	}
	out.WriteString("\n// OpCount is the number of kernels.\nOpCount\n)\n\nvar specs = [OpCount]Spec{\n")
	for _, k := range kernels {
		arithmetic, flops := k.work()
		fmt.Fprintf(&out, "{%q, []Footprint{", k.name)
		for _, o := range k.operands {
			fmt.Fprintf(&out, "{%q, %d, %d, %t, %t, %t},", o.name, o.elements, o.span, o.indexed, o.written, o.fixed)
		}
		fmt.Fprintf(&out, "}, %d, %d, %t},\n", arithmetic, flops, !k.disjoint)
	}
	out.WriteString("}\n")
	return out.String()
}

func (k *kernel) work() (arithmetic, flops int) {
	for _, n := range k.live() {
		if n.op > opStore {
			arithmetic++
		}
		switch n.op {
		case opAdd, opSub, opMul, opDiv, opSqrt:
			flops++
		case opFMA:
			flops += 2
		}
	}
	return arithmetic, flops
}

// table writes the list of one backend's kernels.
func table(kernels []*kernel, variable, backend string) string {
	var out strings.Builder
	fmt.Fprintf(&out, "\nvar %s = simd.Kernels{\n", variable)
	for _, k := range kernels {
		fmt.Fprintf(&out, "%s%s,\n", k.name, backend)
	}
	out.WriteString("}\n")
	return out.String()
}

// declarationsFile writes the Go side of the assembly.
func declarationsFile(kernels []*kernel, sets []*instructionSet) string {
	var out strings.Builder
	fmt.Fprintf(&out, "%s//go:build !purego\n\npackage asm\n\nimport %q\n", header, simdPackage)
	for _, set := range sets {
		out.WriteString(table(kernels, strings.ToLower(set.name), set.name))
		for _, k := range kernels {
			fmt.Fprintf(&out, "\n//go:noescape\nfunc %s%s(call *simd.Call)\n", k.name, set.name)
		}
	}
	return out.String()
}
