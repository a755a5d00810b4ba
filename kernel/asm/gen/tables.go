package main

import (
	"fmt"
	"slices"
	"strings"
)

func (k *kernel) constantName() string { return strings.ToUpper(k.name[:1]) + k.name[1:] }

// specsFile writes the Op constants and the footprints that package simd checks.
func specsFile(all map[*precision][]*kernel) string {
	kernels := all[double]
	for _, p := range precisions {
		if !slices.EqualFunc(all[p], kernels, func(a, b *kernel) bool { return a.name == b.name && (a.absent || a.footprints() == b.footprints()) }) {
			panic("the kernels and their footprints must be the same in " + p.name)
		}
	}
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
		fmt.Fprintf(&out, "{%q, []Footprint{%s}, %d, %d, %t},\n", k.name, k.footprints(), arithmetic, flops, !k.disjoint)
	}
	out.WriteString("}\n")
	return out.String()
}

func (k *kernel) footprints() string {
	var out strings.Builder
	for _, o := range k.operands {
		fmt.Fprintf(&out, "{%q, %d, %d, %t, %t, %t},", o.name, o.elements, o.span, o.indexed, o.written, o.fixed)
	}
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

func tablePath(goarch string) string {
	if goarch == "" {
		return "kernel/portable/table.go"
	}
	return "kernel/asm/table_" + goarch + ".go"
}

// tableFile lists the kernels of an architecture's backends, and declares those in assembly.
func tableFile(all map[*precision][]*kernel, goarch string) string {
	var out, declarations strings.Builder
	if goarch == "" {
		fmt.Fprintf(&out, "%spackage portable\n\nimport %q\n", header, simdPackage)
	} else {
		fmt.Fprintf(&out, "%s//go:build !purego\n\npackage asm\n\nimport %q\n", header, simdPackage)
	}
	for _, b := range backends {
		if b.goarch != goarch {
			continue
		}
		fmt.Fprintf(&out, "\nvar %s = simd.Kernels{\n", strings.ToLower(b.name))
		for _, p := range precisions {
			fmt.Fprintf(&out, "simd.%s: {\n", p.constant)
			for _, k := range b.offered(all[p]) {
				fmt.Fprintf(&out, "simd.%s: %s,\n", k.constantName(), k.symbol(b.name))
				if goarch != "" && !k.borrowed() {
					fmt.Fprintf(&declarations, "\n//go:noescape\nfunc %s(call *simd.Call)\n", k.symbol(b.name))
				}
			}
			out.WriteString("},\n")
		}
		out.WriteString("}\n")
	}
	return out.String() + declarations.String()
}
