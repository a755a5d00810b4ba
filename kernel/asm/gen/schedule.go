package main

import "slices"

// orders returns candidate sequences of a kernel's operations. Values that lie
// in memory are left out: the register allocator fetches them as needed.
func (k *kernel) orders() [][]*node {
	var work, stores []*node
	for _, n := range k.live() {
		switch {
		case n.op == opStore && !k.disjoint:
			stores = append(stores, n) // last, so that the kernel can work in place
		case !n.inMemory():
			work = append(work, n)
		}
	}
	work = append(work, stores...)
	if !k.disjoint {
		return [][]*node{work}
	}
	orders := [][]*node{work, thrifty(work, 1), thrifty(work, 2), thrifty(depthFirst(work), 1)}
	if k.ordered {
		orders = orders[:1]
	}
	for i, order := range orders {
		orders[i] = storingLate(order)
	}
	return orders
}

// storingLate holds back each store until what its place held is no longer needed.
func storingLate(order []*node) []*node {
	lastRead := map[place]int{}
	for i, n := range order {
		for _, arg := range n.args {
			if arg.op == opLoad {
				lastRead[arg.place] = i
			}
		}
	}
	var result []*node
	held := map[int][]*node{}
	for i, n := range order {
		if last := lastRead[n.place]; n.op == opStore && last > i {
			held[last] = append(held[last], n)
		} else {
			result = append(result, n)
		}
		result = append(result, held[i]...)
	}
	return result
}

// depthFirst computes each result just before the first store that needs it.
func depthFirst(work []*node) []*node {
	var order []*node
	done := map[*node]bool{}
	var visit func(n *node)
	visit = func(n *node) {
		if done[n] || n.inMemory() {
			return
		}
		done[n] = true
		for _, arg := range n.args {
			visit(arg)
		}
		order = append(order, n)
	}
	for _, n := range work {
		if n.op == opStore {
			visit(n)
		}
	}
	return order
}

// thrifty follows the given order, but first runs any ready operation that is
// the last to use at least `frees` registers.
func thrifty(work []*node, frees int) []*node {
	uses, done := map[*node]int{}, map[*node]bool{}
	for _, n := range work {
		for _, arg := range n.args {
			uses[arg]++
		}
	}
	relieves := func(n *node) bool {
		freed := 0
		for _, arg := range n.args {
			if !arg.inMemory() && !done[arg] {
				return false
			}
			if done[arg] && uses[arg] == 1 {
				freed++
			}
		}
		return freed >= frees || n.op == opStore
	}
	waiting := slices.Clone(work)
	var order []*node
	for len(waiting) > 0 {
		i := max(slices.IndexFunc(waiting, relieves), 0)
		n := waiting[i]
		waiting = slices.Delete(waiting, i, i+1)
		order = append(order, n)
		done[n] = true
		for _, arg := range n.args {
			uses[arg]--
			done[arg] = arg.op != opConstant
		}
	}
	return order
}
