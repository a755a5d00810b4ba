package main

import "slices"

// The parts of a spread pass are eight complex rows, one for each column, whose lanes are the
// parts. The pass wants a column in each lane. A transposed operand is read and written that
// way, and the backends with vectors transpose it in registers, which spares a trip through memory.

// laneDistance is that between the numbers of a place's neighbouring lanes.
func (o *operand) laneDistance() int {
	if o.transposed {
		return 2 * lanes
	}
	return 1
}

// withShuffles returns the kernel for registers of so many lanes. Its transposed
// operands have plain loads and stores, of squares of that side.
func (k *kernel) withShuffles(side int) *kernel {
	if !slices.ContainsFunc(k.operands, func(o *operand) bool { return o.transposed }) {
		return k
	}
	lowered := *k
	lowered.nodes = nil
	copies := map[*node]*node{}
	loaded, stored := map[place][]*node{}, map[place][]*node{} // by the corner of a square
	for _, n := range k.live() {
		c := *n
		c.args = nil
		for _, arg := range n.args {
			c.args = append(c.args, copies[arg])
		}
		if n.place.operand == nil || !n.place.transposed {
			copies[n] = lowered.emit(c)
			continue
		}
		corner, within := n.place, n.place.offset%side
		corner.offset -= within
		line := func(i int) place { return corner.row(i * corner.laneDistance() / lanes) }
		if n.op == opLoad {
			if loaded[corner] == nil {
				var lines []*node
				for i := range side {
					lines = append(lines, lowered.emit(node{op: opLoad, place: line(i)}))
				}
				loaded[corner] = transposeSquare(lines)
			}
			copies[n] = loaded[corner][within]
			continue
		}
		if stored[corner] == nil {
			stored[corner] = make([]*node, side)
		}
		if stored[corner][within] = c.args[0]; !slices.Contains(stored[corner], nil) {
			for i, x := range transposeSquare(stored[corner]) {
				lowered.emit(node{op: opStore, args: []*node{x}, place: line(i)})
			}
		}
	}
	return &lowered
}

// transposeSquare first transposes the 2×2 blocks, and then the square of those.
func transposeSquare(lines []*node) []*node {
	result := make([]*node, len(lines))
	for parity, op := range []opcode{opEvenLanes, opOddLanes} {
		var pairs []*node
		for i := 0; i < len(lines); i += 2 {
			pairs = append(pairs, apply(op, lines[i], lines[i+1]))
		}
		// Each round moves one bit of a pair's position into the number of its register, and one back.
		for rounds := len(pairs); rounds > 1; rounds /= 2 {
			before := slices.Clone(pairs)
			for i := range len(pairs) / 2 {
				pairs[i], pairs[len(pairs)/2+i] = apply(opEvenPairs, before[2*i], before[2*i+1]), apply(opOddPairs, before[2*i], before[2*i+1])
			}
		}
		for i, x := range pairs {
			result[2*i+parity] = x
		}
	}
	return result
}
