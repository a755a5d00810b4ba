package main

// describePointwise states the passes that compiled expressions are made of.
func describePointwise(c *catalogue) {
	k := c.kernel("mulAdd", "sets out = a·b + c.")
	out, a, b, addend := k.operand("out"), k.operand("a"), k.operand("b"), k.operand("c")
	out.store(fma(a.load(), b.load(), addend.load()))
}
