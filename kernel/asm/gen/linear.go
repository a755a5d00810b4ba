package main

import "math"

// A network is a linear map built from sums x + c·y, each of which is one
// instruction. Factors ride along with the terms until a sum absorbs them.
type network struct {
	sums  []*sum
	known map[sumKey]*sum
}

// A sum is x + factor·y, where x may be nil. If y is nil too, it is the input numbered id.
type sum struct {
	id     int
	x, y   *sum
	factor exact
}

type sumKey struct {
	x, y   *sum
	factor float64
}

// A term is factor·sum. The zero term is zero.
type term struct {
	sum    *sum
	factor exact
}

func newNetwork(inputs int) (*network, []term) {
	n := &network{known: map[sumKey]*sum{}}
	terms := make([]term, inputs)
	for i := range terms {
		n.sums = append(n.sums, &sum{id: i})
		terms[i] = term{n.sums[i], whole(1)}
	}
	return n, terms
}

func (t term) times(c exact) term {
	if t.sum == nil || c.rounded() == 0 {
		return term{}
	}
	return term{t.sum, t.factor.times(c)}
}

func (t term) negated() term { return t.times(whole(-1)) }

// leads reports whether a sum should keep t's factor outside rather than u's.
// A unit factor costs nothing later; otherwise the larger one keeps constants small.
func (t term) leads(u term) bool {
	a, b := math.Abs(t.factor.rounded()), math.Abs(u.factor.rounded())
	if a == b {
		return t.sum.id < u.sum.id
	}
	return a == 1 || b != 1 && a > b
}

func (n *network) add(a, b term) term {
	switch {
	case a.sum == nil:
		return b
	case b.sum == nil:
		return a
	case a.sum == b.sum:
		return term{a.sum, whole(1)}.times(a.factor.plus(b.factor))
	case b.leads(a):
		a, b = b, a
	}
	ratio := b.factor.over(a.factor)
	key := sumKey{a.sum, b.sum, ratio.rounded()}
	if n.known[key] == nil {
		n.known[key] = &sum{len(n.sums), a.sum, b.sum, ratio}
		n.sums = append(n.sums, n.known[key])
	}
	return term{n.known[key], a.factor}
}

// withUnitFactor spends a multiplication on a term, so that sums onto it keep their own constants.
// A network with such a term cannot be transposed.
func (n *network) withUnitFactor(t term) term {
	if math.Abs(t.factor.rounded()) == 1 {
		return t
	}
	n.sums = append(n.sums, &sum{id: len(n.sums), y: t.sum, factor: t.factor})
	return term{n.sums[len(n.sums)-1], whole(1)}
}

// A linearMap builds its outputs from its inputs.
type linearMap func(n *network, inputs []term) []term

// transposed returns the transpose of a map of so many inputs: the same network, run backwards.
func (f linearMap) transposed(inputs int) linearMap {
	return func(n *network, values []term) []term {
		original, symbols := newNetwork(inputs)
		outputs := f(original, symbols)
		flow := make([]term, len(original.sums))
		for i, out := range outputs {
			if out.sum != nil {
				flow[out.sum.id] = n.add(flow[out.sum.id], values[i].times(out.factor))
			}
		}
		for i := len(flow) - 1; i >= inputs; i-- {
			s := original.sums[i]
			flow[s.x.id] = n.add(flow[s.x.id], flow[i])
			flow[s.y.id] = n.add(flow[s.y.id], flow[i].times(s.factor))
		}
		return flow[:inputs]
	}
}

// describe adds the map to a kernel. To keep few values alive, it asks for each
// input when first needed, and delivers each output as soon as it is known.
func (f linearMap) describe(k *kernel, inputs int, input func(i int) *node, output func(i int, value *node)) {
	n, symbols := newNetwork(inputs)
	outputs := f(n, symbols)
	needed := make([]bool, len(n.sums))
	for i, out := range outputs {
		if out.sum == nil {
			output(i, k.constant(0))
		} else {
			needed[out.sum.id] = true
		}
	}
	for i := len(n.sums) - 1; i >= inputs; i-- {
		if s := n.sums[i]; needed[i] {
			if needed[s.y.id] = true; s.x != nil {
				needed[s.x.id] = true
			}
		}
	}
	values := make([]*node, len(n.sums))
	value := func(s *sum) *node {
		if values[s.id] == nil {
			values[s.id] = input(s.id)
		}
		return values[s.id]
	}
	for _, s := range n.sums {
		if needed[s.id] && s.x != nil {
			values[s.id] = addMultiple(value(s.x), s.factor.rounded(), value(s.y))
		} else if needed[s.id] && s.y != nil {
			values[s.id] = multipleOf(s.factor.rounded(), value(s.y))
		}
		for i, out := range outputs {
			if out.sum == s {
				output(i, multipleOf(out.factor.rounded(), value(s)))
			}
		}
	}
}

func addMultiple(x *node, c float64, y *node) *node {
	switch c {
	case 1:
		return add(x, y)
	case -1:
		return sub(x, y)
	}
	return fused(x.kernel.constant(math.Abs(c)), y, x, c < 0, false)
}

// multipleOf folds a change of sign into the operation that made x.
func multipleOf(c float64, x *node) *node {
	switch {
	case c == 1:
		return x
	case c == -1 && x.op == opSub:
		return sub(x.args[1], x.args[0])
	case c == -1 && x.op == opAdd:
		return fused(x.kernel.constant(1), x.args[0], x.args[1], true, true)
	case c == -1 && x.op == opFMA:
		return fused(x.args[0], x.args[1], x.args[2], !x.negateProduct, !x.negateAddend)
	}
	return mul(x.kernel.constant(c), x)
}
