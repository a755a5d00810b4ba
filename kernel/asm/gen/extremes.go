package main

import "math"

// An extremes operand holds the least value so far in one row and, if it has two, the greatest in the next.
// A NaN leaves them as they are, so they do not depend on the order of the values.
var extremeKinds = []extremes{{"Least", 1}, {"Range", 2}}

type extremes struct {
	name string
	rows int
}

// keeper returns a function that takes in a value, and one that stores the outcome. With
// fresh set, an iteration starts from infinity, so that it need not wait for the one before.
func (e extremes) keeper(k *kernel, fresh bool) (keep func(*node), store func()) {
	kept, picks := k.operand("extremes"), []func(a, b *node) *node{lesser, greater}[:e.rows]
	found := make([]*node, e.rows)
	keep = func(x *node) {
		for i, pick := range picks {
			if found[i] == nil && fresh {
				found[i] = k.constant(math.Inf(1 - 2*i))
			} else if found[i] == nil {
				found[i] = kept.row(i).load()
			}
			found[i] = pick(x, found[i])
		}
	}
	return keep, func() {
		for i, pick := range picks {
			if fresh {
				found[i] = pick(found[i], kept.row(i).load())
			}
			kept.row(i).store(found[i])
		}
	}
}

func describeExtremes(c *catalogue) {
	for _, e := range extremeKinds {
		k := c.kernel("keep"+e.name, "takes eight strided rows into the extremes, and passes over NaN.")
		keep, store := e.keeper(k, true)
		values := k.operand("values")
		for i := range lanes {
			keep(values.at(i).load())
		}
		store()
	}

	k := c.kernel("totalSize", "adds a row's absolute value to the result.")
	result, x := k.operand("result"), k.operand("x").load()
	result.store(add(abs(x), result.load()))

	k = c.kernel("totalSizeOfBlock", "is totalSize for eight rows.")
	result, block := k.operand("result"), k.operand("block")
	result.store(add(pairwise(loadBlock(block, abs), add), result.load()))
}
