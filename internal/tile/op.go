package tile

import "unsafe"

// Op names a kernel. The constants are generated with the kernels.
type Op int

// Spec describes one iteration of a kernel.
type Spec struct {
	Name     string
	Operands []Footprint
	// Arithmetic counts vector instructions other than loads and stores, and
	// Flops their operations per lane, with an FMA as two.
	Arithmetic, Flops int
	// InPlace allows an output to be the very same memory as an input.
	InPlace bool
}

// Footprint is the memory that one iteration touches through one operand.
type Footprint struct {
	Name     string
	Elements int // how many places, found by stride or by index
	Span     int // how many numbers from each place on
	Indexed  bool
	Written  bool
}

// Spec describes the kernel.
func (op Op) Spec() *Spec { return &specs[op] }

func (op Op) String() string { return specs[op].Name }

// MaxOperands is the most operands that a kernel may have.
const MaxOperands = 10

// Call is the one argument of every kernel. The generator knows its layout.
type Call struct {
	Count int // at least 1
	Args  [MaxOperands]Arg
}

// Arg is a checked [Operand], with distances in bytes.
type Arg struct {
	Data         unsafe.Pointer
	Step, Stride int
	Index        unsafe.Pointer // to int32 offsets, in numbers
}

// Kernels is one backend's code for every Op.
type Kernels [OpCount]func(*Call)
