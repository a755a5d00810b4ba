package main

import (
	"fmt"
	"slices"
	"strings"
)

// A backend turns kernels into the text of source files.
type backend struct {
	name   string // ends the names of its functions
	goarch string // is empty for Go, which every build compiles
	// file writes one family of kernels, all of one precision.
	file func(kernels []*kernel) string
}

var backends = []*backend{avx512.backend(), avx2.backend(), neon, portable}

// path is where a family's code goes. The suffix keeps it out of other architectures' builds.
func (b *backend) path(family string, p *precision) string {
	if p != double {
		family += "_" + p.name
	}
	if b.goarch == "" {
		return "kernel/portable/" + family + ".go"
	}
	return "kernel/asm/" + family + "_" + strings.ToLower(b.name) + "_" + b.goarch + ".s"
}

// only returns the kernels that the backend needs code for.
func (b *backend) only(kernels []*kernel) []*kernel {
	return slices.DeleteFunc(b.offered(kernels), (*kernel).borrowed)
}

// offered returns the kernels that the backend has.
func (b *backend) offered(kernels []*kernel) []*kernel {
	return slices.DeleteFunc(slices.Clone(kernels), func(k *kernel) bool {
		return k.absent || slices.Contains(k.omitted, b.name)
	})
}

// spelling looks up an operation, and stops the generator if an emitter has no way to write it.
func spelling[T any](spellings map[opcode]T, op opcode) T {
	s, ok := spellings[op]
	if !ok {
		panic(fmt.Sprintf("opcode %d has no spelling in some backend or precision", op))
	}
	return s
}

// An architecture is all that the scheduler and the allocator know of a processor.
type architecture struct {
	registers int // vector registers
	bytes     int // in each
	// form says what the instructions for a node demand of their operands.
	form func(n *node) form
	// tenths gives the tenths of a cycle for which a loop body occupies each part of a typical core.
	tenths func(census) []int
}

// parts is the number of registers that a row takes.
func (a *architecture) parts() int { return 8 * lanes / a.bytes }

// A form lists arguments of a node by their positions. The zero form takes every
// argument from a register, and writes the result to any register.
type form struct {
	fromMemory []int // one of these may be read straight from memory
	overwrites []int // the result takes the register of one of these
	readLate   []int // these are read after the result's register is first written
}

// A census counts the instructions of a loop body.
type census struct {
	instructions  int
	reads, writes int // of memory
	arithmetic    int // all that are not plain loads and stores
}

// The layout of simd.Call.
const (
	argsOffset, argBytes                          = 8, 32
	dataField, stepField, strideField, indexField = 0, 8, 16, 24
)

// field is the address of a field of the operand's Arg, given the register that points to the call.
func (o *operand) field(offset int, call string) string {
	return fmt.Sprintf("%d(%s)", argsOffset+argBytes*o.number+offset, call)
}
