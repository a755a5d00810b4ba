package main

const lanes = 8

// An operand is one stream of a kernel. Its footprint grows with each access
// described, and becomes the bounds check in package simd.
type operand struct {
	kernel     *kernel
	name       string
	number     int
	elements   int
	span       int
	indexed    bool
	written    bool
	scalars    bool
	pairs      bool // its scalars are whole lanes of two float32 numbers
	fixed      bool // ignores its step; a paired kernel holds it in registers
	transposed bool // see transposed.go
}

// A place is an address within one iteration.
type place struct {
	*operand
	element  int  // found by the operand's stride or index
	offset   int  // in numbers, from the element
	mirrored bool // lanes run backwards
}

// A catalogue collects the kernels of one family, which share generated files.
type catalogue struct {
	precision *precision
	kernels   []*kernel
}

// kernel starts a description. The doc completes a sentence that begins with the name.
func (c *catalogue) kernel(name, doc string) *kernel {
	k := &kernel{name: name, doc: doc, precision: c.precision, constants: map[uint64]*node{}}
	c.kernels = append(c.kernels, k)
	return k
}

// operand declares the next operand, and returns its first element.
func (k *kernel) operand(name string) place {
	o := &operand{kernel: k, name: name, number: len(k.operands)}
	k.operands = append(k.operands, o)
	return place{operand: o}
}

// indexedOperand declares an operand whose elements are found through a table.
func (k *kernel) indexedOperand(name string) place {
	p := k.operand(name)
	p.indexed = true
	return p
}

// at selects an element.
func (p place) at(element int) place {
	p.element = element
	return p
}

// row moves on by whole rows.
func (p place) row(rows int) place {
	p.offset += rows * lanes
	return p
}

// backwards reverses the order of the lanes.
func (p place) backwards() place {
	p.mirrored = true
	return p
}

func (p place) touch(width int) {
	p.elements = max(p.elements, p.element+1)
	p.span = max(p.span, p.offset+width)
}

func (p place) touchLanes() { p.touch((lanes-1)*p.laneDistance() + 1) }

func (p place) load() *node {
	p.touchLanes()
	n := p.kernel.emit(node{op: opLoad, place: p})
	if p.mirrored {
		return apply(opReverse, n)
	}
	return n
}

// scalar reads the i-th number into every lane. An operand holds rows or scalars, not both.
func (p place) scalar(i int) *node {
	p.offset += i
	p.touch(1)
	p.scalars = true
	return p.kernel.emit(node{op: opBroadcast, place: p})
}

// lane is scalar for data and not a coefficient: in float32 its two numbers differ.
func (p place) lane(i int) *node {
	p.pairs = p.kernel.precision == single
	return p.scalar(i)
}

func (p place) store(value *node) {
	p.touchLanes()
	p.written = true
	if p.mirrored {
		value = apply(opReverse, value)
	}
	p.kernel.emit(node{op: opStore, args: []*node{value}, place: p})
}
