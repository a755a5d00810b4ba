package main

import (
	"fmt"
	"slices"
	"strings"
)

const assemblyHeader = header + "//go:build !purego\n\n#include \"textflag.h\"\n"

// A constantPool holds the constants of one assembly file, under the name constants<>.
type constantPool struct {
	copies int // of each lane, side by side
	lanes  []uint64
}

// offset is where the pool holds a number with these bits.
func (p *constantPool) offset(in *precision, bits uint64) int {
	lane := in.fill(bits)
	i := slices.Index(p.lanes, lane)
	if i < 0 {
		i, p.lanes = len(p.lanes), append(p.lanes, lane)
	}
	return 8 * p.copies * i
}

func (p *constantPool) write(out *strings.Builder) {
	if len(p.lanes) == 0 {
		return
	}
	out.WriteString("\n#define CONSTANT(at, bits)")
	for i := range p.copies {
		fmt.Fprintf(out, " \\\n\tDATA constants<>+(at+%d)(SB)/8, $bits;", 8*i)
	}
	out.WriteString("\n\n")
	for i, bits := range p.lanes {
		fmt.Fprintf(out, "CONSTANT(%d, %#016x)\n", 8*p.copies*i, bits)
	}
	fmt.Fprintf(out, "GLOBL constants<>(SB), RODATA|NOPTR, $%d\n", 8*p.copies*len(p.lanes))
}
