package main

import (
	"math"
	"slices"
)

// A location is where an instruction finds a value.
type location struct {
	register int   // or noRegister
	source   *node // a constant, load or broadcast; nil for a spill slot
	slot     int
}

const noRegister = -1

func inRegister(r int) location { return location{register: r} }

func (l location) isMemory() bool { return l.register == noRegister }

// An instruction performs a node or, if node is nil, moves args[0] to result.
type instruction struct {
	node   *node
	args   []location
	result location
}

// An allocation is a loop body in terms of registers.
type allocation struct {
	setup, body []instruction
	slots       int // spill slots
	registers   int // how many are used
}

// cost is a smooth maximum of the cycles that the parts of a core need.
func (a allocation) cost(arch *architecture) int {
	c := census{instructions: len(a.body)}
	for _, in := range a.body {
		reads, writes := slices.ContainsFunc(in.args, location.isMemory), in.result.isMemory()
		if reads {
			c.reads++
		}
		if writes {
			c.writes++
		} else if in.node != nil || !reads {
			c.arithmetic++
		}
	}
	cost := 0
	for _, tenths := range arch.tenths(c) {
		cost += tenths * tenths * tenths
	}
	return cost
}

// allocate tries several orders and policies, and keeps the cheapest.
func allocate(k *kernel, arch *architecture) allocation {
	var best allocation
	a := newAllocator(k, arch)
	for _, order := range k.orders() {
		for _, horizon := range k.horizons() {
			if code := a.withConstants(order, horizon); best.body == nil || code.cost(arch) < best.cost(arch) {
				best = code.clone()
			}
		}
	}
	return best
}

func (k *kernel) horizons() []int {
	horizons := []int{0, 2, 4, 8, 16, 32, 64}
	if k.paired {
		return horizons[1:] // these are short of loads, so they never read a row twice
	}
	return horizons
}

func (a allocation) clone() allocation {
	a.setup, a.body = slices.Clone(a.setup), slices.Clone(a.body)
	for _, code := range [][]instruction{a.setup, a.body} {
		for i := range code {
			code[i].args = slices.Clone(code[i].args)
		}
	}
	return a
}

func frequentConstants(order []*node, limit int) []*node {
	var constants []*node
	uses := map[*node]int{}
	for _, n := range order {
		for _, arg := range n.args {
			if arg.invariant() {
				if uses[arg]++; uses[arg] == 1 {
					constants = append(constants, arg)
				}
			}
		}
	}
	slices.SortStableFunc(constants, func(a, b *node) int { return uses[b] - uses[a] })
	return constants[:min(limit, len(constants))]
}

// An allocator assigns registers in one pass. When they run out it evicts the value
// whose next use is furthest away. Each run reuses the memory of the result before.
type allocator struct {
	allocation
	arch      *architecture
	horizon   int // a value in memory gets a register if it is used again this soon
	now       int
	values    []value  // by node
	later     [][4]int // by position and argument: the next position that uses it
	holder    []*node  // by register
	pinned    int      // the first registers, which never change
	freeSlots []int
	locations []location // of all arguments
}

// A value is what the allocator knows of a node.
type value struct {
	form           form
	next           int // the position of its next use
	register, slot int
}

const (
	never  = math.MaxInt32
	noSlot = -1
)

func newAllocator(k *kernel, arch *architecture) *allocator {
	a := &allocator{arch: arch, values: make([]value, len(k.nodes)), later: make([][4]int, len(k.nodes)), holder: make([]*node, arch.registers)}
	for _, n := range k.nodes {
		a.values[n.id].form = arch.form(n)
	}
	return a
}

// withConstants lets the registers that are left over hold constants across iterations.
func (a *allocator) withConstants(order []*node, horizon int) allocation {
	code := a.run(order, horizon, nil)
	if spare := a.arch.registers - code.registers; spare > 0 {
		return a.run(order, horizon, frequentConstants(order, spare))
	}
	return code
}

func (a *allocator) run(order []*node, horizon int, pinned []*node) allocation {
	a.allocation = allocation{setup: a.setup[:0], body: a.body[:0]}
	a.horizon, a.pinned, a.freeSlots, a.locations = horizon, len(pinned), a.freeSlots[:0], a.locations[:0]
	clear(a.holder)
	for i := range a.values {
		v := &a.values[i]
		v.next, v.register, v.slot = never, noRegister, noSlot
	}
	for i, n := range slices.Backward(order) {
		for j, arg := range n.args {
			a.later[i][j] = a.values[arg.id].next
		}
		for _, arg := range n.args {
			a.values[arg.id].next = i
		}
	}
	for r, n := range pinned {
		a.setup = append(a.setup, instruction{args: []location{a.find(n)}, result: inRegister(r)})
		a.hold(r, n)
	}
	for i, n := range order {
		a.now = i
		for j, arg := range n.args {
			a.values[arg.id].next = a.later[i][j]
		}
		a.perform(n)
	}
	return a.allocation
}

// wait is the distance to the next use of n after the current operation.
func (a *allocator) wait(n *node) int {
	if next := a.values[n.id].next; next != never {
		return next - a.now
	}
	return never
}

// hold puts n, which may be nil, in place of what a register holds.
func (a *allocator) hold(register int, n *node) {
	if old := a.holder[register]; old != nil {
		a.values[old.id].register = noRegister
	}
	if a.holder[register] = n; n != nil {
		a.values[n.id].register = register
	}
}

func (a *allocator) find(n *node) location {
	switch v := &a.values[n.id]; {
	case v.register != noRegister:
		return inRegister(v.register)
	case n.inMemory():
		return location{register: noRegister, source: n}
	default:
		return location{register: noRegister, slot: v.slot}
	}
}

// arguments returns room for those of one instruction.
func (a *allocator) arguments(count int) []location {
	first := len(a.locations)
	a.locations = slices.Grow(a.locations, count)[:first+count]
	return a.locations[first:]
}

func (a *allocator) move(from, to location) {
	args := a.arguments(1)
	args[0] = from
	a.body = append(a.body, instruction{args: args, result: to})
}

// vacate returns a register that holds none of the values to keep.
func (a *allocator) vacate(keep []*node) int {
	victim, furthest := noRegister, -1
	for r := a.pinned; r < len(a.holder); r++ {
		n := a.holder[r]
		if n == nil {
			a.registers = max(a.registers, r+1)
			return r
		}
		distance := a.wait(n)
		if a.hasCopy(n) {
			distance *= 2 // evicting it costs no store
		}
		if distance > furthest && !slices.Contains(keep, n) {
			victim, furthest = r, distance
		}
	}
	if n := a.holder[victim]; !a.hasCopy(n) {
		if len(a.freeSlots) == 0 {
			a.freeSlots = append(a.freeSlots, a.slots)
			a.slots++
		}
		slot := a.freeSlots[0]
		a.values[n.id].slot, a.freeSlots = slot, slices.Delete(a.freeSlots, 0, 1)
		a.move(inRegister(victim), location{register: noRegister, slot: slot})
	}
	a.hold(victim, nil)
	return victim
}

func (a *allocator) hasCopy(n *node) bool {
	return a.values[n.id].slot != noSlot || n.inMemory()
}

// foldable picks the argument to read straight from memory, or −1.
func (a *allocator) foldable(n *node) int {
	best, furthest := -1, a.horizon
	for _, i := range a.values[n.id].form.fromMemory {
		arg := n.args[i]
		repeated := slices.Contains(n.args[:i], arg) || slices.Contains(n.args[i+1:], arg)
		if repeated || !a.find(arg).isMemory() {
			continue
		}
		if wait := a.wait(arg); wait > furthest {
			best, furthest = i, wait
		}
	}
	return best
}

func (a *allocator) perform(n *node) {
	folded := a.foldable(n)
	args := a.arguments(len(n.args))
	for i, arg := range n.args {
		if args[i] = a.find(arg); i != folded && args[i].isMemory() {
			r := a.vacate(n.args)
			a.move(args[i], inRegister(r))
			a.hold(r, arg)
			args[i] = inRegister(r)
		}
	}
	result := location{register: noRegister}
	if n.op != opStore {
		result = inRegister(a.target(n, args))
	}
	a.body = append(a.body, instruction{n, args, result})
	for _, arg := range n.args {
		if a.wait(arg) == never {
			a.release(arg)
		}
	}
	if n.op != opStore {
		a.hold(result.register, n)
	}
}

// target chooses the result's register. If that must be an argument's and the
// argument is still needed, it is copied first.
func (a *allocator) target(n *node, args []location) int {
	form := a.values[n.id].form
	for i, arg := range n.args {
		readLate := slices.ContainsFunc(form.readLate, func(j int) bool { return n.args[j] == arg })
		allowed := !readLate && (form.overwrites == nil || slices.Contains(form.overwrites, i))
		if allowed && args[i].register >= a.pinned && a.wait(arg) == never {
			return args[i].register
		}
	}
	for _, i := range form.overwrites {
		if arg := n.args[i]; args[i].register >= a.pinned && a.hasCopy(arg) && a.wait(arg) > max(a.horizon, 2) {
			return args[i].register
		}
	}
	r := a.vacate(n.args)
	if form.overwrites != nil {
		i := form.overwrites[max(slices.IndexFunc(form.overwrites, func(j int) bool { return args[j].isMemory() }), 0)]
		a.move(args[i], inRegister(r))
		args[i] = inRegister(r)
	}
	return r
}

func (a *allocator) release(n *node) {
	v := &a.values[n.id]
	if v.register >= a.pinned {
		a.hold(v.register, nil)
	}
	if v.slot != noSlot {
		a.freeSlots, v.slot = append(a.freeSlots, v.slot), noSlot
	}
}
