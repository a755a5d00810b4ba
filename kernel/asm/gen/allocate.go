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

// cost is a smooth maximum of the cycles needed by a core that starts five
// instructions, two reads and one write in each.
func (a allocation) cost() int {
	reads, writes := 0, 0
	for _, in := range a.body {
		if slices.ContainsFunc(in.args, location.isMemory) {
			reads++
		}
		if in.result.isMemory() {
			writes++
		}
	}
	cost := 0
	for _, tenths := range []int{2 * len(a.body), 5 * reads, 10 * writes} {
		cost += tenths * tenths * tenths
	}
	return cost
}

// allocate tries several orders and policies, and keeps the cheapest. Registers
// left over then hold constants across iterations.
func allocate(k *kernel, set *instructionSet) allocation {
	var best allocation
	horizons := []int{0, 2, 4, 8, 16, 32, 64}
	if k.paired {
		horizons = horizons[1:] // these are short of loads, so they never read a row twice
	}
	for _, order := range k.orders() {
		for _, horizon := range horizons {
			a := newAllocator(set, order, horizon, nil).run()
			if pinned := frequentConstants(order, set.registers-a.registers); len(pinned) > 0 {
				a = newAllocator(set, order, horizon, pinned).run()
			}
			if best.body == nil || a.cost() < best.cost() {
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
	set       *instructionSet
	order     []*node
	horizon   int // a value in memory gets a register if it is used again this soon
	now       int
	uses      map[*node][]int
	holder    []*node // by register
	pinned    int     // the first registers, which never change
	spilled   map[*node]int
	freeSlots []int
}

func newAllocator(set *instructionSet, order []*node, horizon int, pinned []*node) *allocator {
	a := &allocator{set: set, order: order, horizon: horizon, pinned: len(pinned),
		uses: map[*node][]int{}, spilled: map[*node]int{}, holder: make([]*node, set.registers)}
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
	for _, i := range memoryPositions(n) {
		arg := n.args[i]
		repeated := slices.Contains(n.args[:i], arg) || slices.Contains(n.args[i+1:], arg)
		if repeated || !a.find(arg).isMemory() || arg.op == opBroadcast && !a.set.embeddedBroadcast {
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

// target chooses the result's register. An FMA overwrites one of its arguments,
// which is copied first if it is still needed.
func (a *allocator) target(n *node, args []location) int {
	for i, arg := range n.args {
		// A selection keeps its mask in the result, so that must not be a choice.
		isChoice := n.op == opSelect && slices.Contains(n.args[2:], arg)
		if args[i].register >= a.pinned && a.wait(arg) == never && !isChoice {
			return args[i].register
		}
	}
	if n.op == opFMA {
		for i, arg := range n.args {
			if args[i].register >= a.pinned && a.hasCopy(arg) && a.wait(arg) > max(a.horizon, 2) {
				return args[i].register
			}
		}
	}
	r := a.vacate(n.args)
	if n.op == opFMA {
		i := max(slices.IndexFunc(args, location.isMemory), 0)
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
