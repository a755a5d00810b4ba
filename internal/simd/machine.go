package simd

import (
	"fmt"
	"unsafe"
)

// Machine runs or records kernel calls for one goroutine. Package kernel loads
// it with a backend.
type Machine struct {
	Kernels   *Kernels
	Precision Precision      // of the calls to come
	Tables    *Float32Tables // machines that share plans may share these too
	call      Call
	recording *Tape
}

// Has reports whether the backend has the kernel, in the machine's precision.
func (m *Machine) Has(op Op) bool { return m.Kernels[m.Precision][op] != nil }

// Do runs count iterations of a kernel, or records them. It panics if they
// would leave an operand's slice, as an index out of range does, or if the
// machine lacks the kernel.
func (m *Machine) Do(op Op, count int, operands ...Operand) {
	if count <= 0 {
		return
	}
	spec, code := &specs[op], m.Kernels[m.Precision][op]
	if code == nil {
		panic("simd: this backend and precision have no kernel " + spec.Name)
	}
	if len(operands) != len(spec.Operands) {
		panic(fmt.Sprintf("simd: %s takes %d operands, not %d", spec.Name, len(spec.Operands), len(operands)))
	}
	call := &m.call
	if m.recording != nil {
		call = new(Call)
	}
	call.Count = count
	for i := range operands {
		o := &operands[i]
		if !o.holds(count, &spec.Operands[i]) {
			panic(fmt.Sprintf("simd: operand %s of %s is out of range", spec.Operands[i].Name, spec.Name))
		}
		call.Args[i] = Arg{
			Data:   unsafe.Pointer(unsafe.SliceData(o.Data)),
			Step:   o.Step * floatBytes,
			Stride: o.Stride * floatBytes,
			Index:  unsafe.Pointer(unsafe.SliceData(o.Index.offsets)),
		}
	}
	if m.recording != nil {
		m.recording.add(entry{code, call}, op)
		return
	}
	code(call)
}

func (o *Operand) holds(count int, f *Footprint) bool {
	last := (f.Elements - 1) * o.Stride
	if f.Indexed {
		if count*f.Elements > len(o.Index.offsets) {
			return false
		}
		last = o.Index.largest
	}
	return o.Step >= 0 && o.Stride >= 0 && (count-1)*o.Step+last+f.Span <= len(o.Data)
}
