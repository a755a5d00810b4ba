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
		polynomialSum{degree: degree}.formula().describe(c)
		for products := 1; products <= maxProducts; products++ {
			polynomialSum{degree, products, false}.formula().describe(c)
			polynomialSum{degree, products, true}.formula().describe(c)
		}
	}
	describeForces(c)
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

// A formula is a function of some rows, with coefficients that are the same in every iteration.
type formula struct {
	name, text   string
	rows         []string // the coefficients' operand follows the first
	coefficients int
	value        func(rows, coefficients []*node) *node
}

func (f formula) describe(c *catalogue) {
	k := c.kernel(f.name, "sets out = "+f.text+".")
	k.paired = true
	out, rows := k.operand("out"), []*node{k.operand(f.rows[0]).load()}
	coefficients := f.loadCoefficients(k, "k")
	for _, name := range f.rows[1:] {
		rows = append(rows, k.operand(name).load())
	}
	out.store(f.value(rows, coefficients))
}

func (f formula) loadCoefficients(k *kernel, operand string) (coefficients []*node) {
	if f.coefficients == 0 {
		return nil
	}
	rows := k.operand(operand)
	rows.fixed = true
	for i := range f.coefficients {
		coefficients = append(coefficients, rows.row(i).load())
	}
	return coefficients
}

// A polynomialSum is a polynomial in x, to which products are added in turn. Its coefficients
// go from the highest down, and any scales of the products follow. Degree 0 stands for x itself.
type polynomialSum struct {
	degree, products int
	scaled           bool
}

func (s polynomialSum) formula() formula {
	f := formula{name: fmt.Sprint("poly", s.degree), text: "x", rows: []string{"x"}, value: s.value}
	if s.degree > 0 {
		f.text, f.coefficients = fmt.Sprintf("(a polynomial of degree %d in x)", s.degree), s.degree+1
	}
	if s.products > 0 {
		f.name += fmt.Sprint("Plus", s.products)
	}
	scale := ""
	if s.scaled {
		f.name, f.coefficients, scale = f.name+"Scaled", f.coefficients+s.products, "k·"
	}
	for i := range s.products {
		f.text += fmt.Sprintf(" + %sa%d·b%[2]d", scale, i)
		f.rows = append(f.rows, fmt.Sprint("a", i), fmt.Sprint("b", i))
	}
	return f
}

func (s polynomialSum) value(rows, k []*node) *node {
	total := rows[0]
	if s.degree > 0 {
		total = k[0]
		for _, coefficient := range k[1 : s.degree+1] {
			total = fma(total, rows[0], coefficient)
		}
		k = k[s.degree+1:]
	}
	for i := range s.products {
		a, b := rows[1+2*i], rows[2+2*i]
		if s.scaled {
			a = mul(k[i], a)
		}
		total = fma(a, b, total)
	}
	return total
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
