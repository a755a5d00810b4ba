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

// allocate tries several orders and policies, and keeps the cheapest. Registers
// left over then hold constants across iterations.
func allocate(k *kernel, arch *architecture) allocation {
	var best allocation
	horizons := []int{0, 2, 4, 8, 16, 32, 64}
	if k.paired {
		horizons = horizons[1:] // these are short of loads, so they never read a row twice
	}
	for _, order := range k.orders() {
		for _, horizon := range horizons {
			a := newAllocator(arch, order, horizon, nil).run()
			if pinned := frequentConstants(order, arch.registers-a.registers); len(pinned) > 0 {
				a = newAllocator(arch, order, horizon, pinned).run()
			}
			if best.body == nil || a.cost(arch) < best.cost(arch) {
				best = a
			}
		}
	}
	return best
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

// An allocator assigns registers in one pass. When they run out it evicts the
// value whose next use is furthest away.
type allocator struct {
	allocation
	arch      *architecture
	order     []*node
	horizon   int // a value in memory gets a register if it is used again this soon
	now       int
	uses      map[*node][]int
	holder    []*node // by register
	pinned    int     // the first registers, which never change
	spilled   map[*node]int
	freeSlots []int
}

func newAllocator(arch *architecture, order []*node, horizon int, pinned []*node) *allocator {
	a := &allocator{arch: arch, order: order, horizon: horizon, pinned: len(pinned),
		uses: map[*node][]int{}, spilled: map[*node]int{}, holder: make([]*node, arch.registers)}
	for i, n := range order {
		for _, arg := range n.args {
			a.uses[arg] = append(a.uses[arg], i)
		}
	}
	for r, n := range pinned {
		a.setup = append(a.setup, instruction{args: []location{a.find(n)}, result: inRegister(r)})
		a.holder[r] = n
	}
	return a
}

func (a *allocator) run() allocation {
	for i, n := range a.order {
		a.now = i
		a.perform(n)
	}
	return a.allocation
}

const never = math.MaxInt32

// wait is the distance to the next use of n after the current operation.
func (a *allocator) wait(n *node) int {
	for _, use := range a.uses[n] {
		if use > a.now {
			return use - a.now
		}
	}
	return never
}

func (a *allocator) find(n *node) location {
	if r := slices.Index(a.holder, n); r >= 0 {
		return inRegister(r)
	}
	if n.inMemory() {
		return location{register: noRegister, source: n}
	}
	return location{register: noRegister, slot: a.spilled[n]}
}

func (a *allocator) move(from, to location) {
	a.body = append(a.body, instruction{args: []location{from}, result: to})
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
		a.spilled[n], a.freeSlots = a.freeSlots[0], a.freeSlots[1:]
		a.move(inRegister(victim), location{register: noRegister, slot: a.spilled[n]})
	}
	a.holder[victim] = nil
	return victim
}

func (a *allocator) hasCopy(n *node) bool {
	_, spilled := a.spilled[n]
	return spilled || n.inMemory()
}

// foldable picks the argument to read straight from memory, or −1.
func (a *allocator) foldable(n *node) int {
	best, furthest := -1, a.horizon
	for _, i := range a.arch.form(n).fromMemory {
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
	args := make([]location, len(n.args))
	for i, arg := range n.args {
		if args[i] = a.find(arg); i != folded && args[i].isMemory() {
			r := a.vacate(n.args)
			a.move(args[i], inRegister(r))
			a.holder[r], args[i] = arg, inRegister(r)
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
		a.holder[result.register] = n
	}
}

// target chooses the result's register. If that must be an argument's and the
// argument is still needed, it is copied first.
func (a *allocator) target(n *node, args []location) int {
	form := a.arch.form(n)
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
	if r := slices.Index(a.holder, n); r >= a.pinned {
		a.holder[r] = nil
	}
	if slot, ok := a.spilled[n]; ok {
		delete(a.spilled, n)
		a.freeSlots = append(a.freeSlots, slot)
	}
}
