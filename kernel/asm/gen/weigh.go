package main

// describeWeighing states weighted sums of rows. The weights are the same in all lanes, or differ by lane.
func describeWeighing(c *catalogue) {
	for _, form := range []struct {
		name   string
		rows   int
		weight func(table place, i int) *node
	}{
		{"weighOne", 1, place.scalar}, {"weighEight", 8, place.scalar},
		{"weighOneByLane", 1, rowOf}, {"weighEightByLane", 8, rowOf},
	} {
		k := c.kernel(form.name, "adds so many rows, each times its weight, to the result.")
		k.onlyIn(double)
		k.disjoint = true
		result, x, weights := k.operand("result"), k.operand("x"), k.operand("weights")
		// Only the last addition waits for the iteration before.
		sum := mul(form.weight(weights, 0), x.load())
		for i := 1; i < form.rows; i++ {
			sum = fma(form.weight(weights, i), x.row(i).load(), sum)
		}
		result.store(add(result.load(), sum))
	}
}

func rowOf(table place, i int) *node { return table.row(i).load() }
