package main

import "fmt"

// The largest sum that is one pass. Package expr splits longer ones.
const (
	maxDegree   = 5
	maxProducts = 2
)

// describePointwise states the arithmetic that compiled expressions are made of.
func describePointwise(c *catalogue) {
	k := c.kernel("mulAdd", "sets out = a·b + c.")
	k.operand("out").store(fma(k.operand("a").load(), k.operand("b").load(), k.operand("c").load()))
	for degree := range maxDegree + 1 {
		describeSum(c, degree, 0, false)
		for products := 1; products <= maxProducts; products++ {
			describeSum(c, degree, products, false)
			describeSum(c, degree, products, true)
		}
	}
	c.binary("divide", "x/y", div)
	for _, comparison := range []struct {
		name string
		test relation
	}{{"less", less}, {"lessEqual", lessEqual}, {"equal", equal}, {"notEqual", notEqual}} {
		c.binary(comparison.name, fmt.Sprintf("1 where x %s y, and 0 elsewhere", comparison.test), func(x, y *node) *node {
			return choose(x, comparison.test, y, x.number(1), x.number(0))
		})
	}
	c.binary("min", "min(x, y), or NaN if either is", func(x, y *node) *node { return choose(x, notEqual, x, x, lesser(x, y)) })
	c.binary("max", "max(x, y), or NaN if either is", func(x, y *node) *node { return choose(x, notEqual, x, x, greater(x, y)) })
}

// describeSum states a polynomial in x, to which products are added in turn.
// The rows of k are its coefficients, highest first, then any scales of the
// products. Degree 0 stands for x itself.
func describeSum(c *catalogue, degree, products int, scaled bool) {
	name, formula := fmt.Sprint("poly", degree), "x"
	if degree > 0 {
		formula = fmt.Sprintf("(a polynomial of degree %d in x)", degree)
	}
	scale := ""
	if products > 0 {
		name += fmt.Sprint("Plus", products)
	}
	if scaled {
		name, scale = name+"Scaled", "k·"
	}
	for i := range products {
		formula += fmt.Sprintf(" + %sa%d·b%[2]d", scale, i)
	}
	k := c.kernel(name, "sets out = "+formula+".")
	k.paired = true
	out, x := k.operand("out"), k.operand("x").load()
	var coefficients place
	if degree > 0 || scaled {
		coefficients = k.operand("k")
		coefficients.fixed = true
	}
	nextCoefficient := func() *node {
		coefficient := coefficients.load()
		coefficients = coefficients.row(1)
		return coefficient
	}
	sum := x
	if degree > 0 {
		sum = nextCoefficient()
	}
	for range degree {
		sum = fma(sum, x, nextCoefficient())
	}
	for i := range products {
		a, b := k.operand(fmt.Sprint("a", i)).load(), k.operand(fmt.Sprint("b", i)).load()
		if scaled {
			a = mul(nextCoefficient(), a)
		}
		sum = fma(a, b, sum)
	}
	out.store(sum)
}

func (c *catalogue) unary(name, doc string, value func(x *node) *node) *kernel {
	k := c.kernel(name, doc)
	k.operand("out").store(value(k.operand("x").load()))
	return k
}

func (c *catalogue) binary(name, formula string, value func(x, y *node) *node) {
	k := c.kernel(name, "sets out = "+formula+".")
	k.operand("out").store(value(k.operand("x").load(), k.operand("y").load()))
}
