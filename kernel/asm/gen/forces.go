package main

import "fmt"

// describeForces states the commonest forces, each in fewer operations than Horner's rule takes.
func describeForces(c *catalogue) {
	for _, f := range []formula{square, cube, oddCubic, oddQuintic, cubicAndSquares(1), cubicAndSquares(2), cubicAndSquares(3)} {
		f.describe(c)
	}
	for _, f := range coupledForces {
		f.formula().describe(c)
	}
}

// The leading coefficient of these is 1, since the kick has a factor of its own.
var (
	square = formula{"square", "x²", []string{"x"}, 0, func(rows, _ []*node) *node {
		return mul(rows[0], rows[0])
	}}
	cube = formula{"cube", "x³", []string{"x"}, 0, func(rows, _ []*node) *node {
		return mul(mul(rows[0], rows[0]), rows[0])
	}}
	oddCubic = formula{"oddCubic", "x³ + k·x", []string{"x"}, 1, func(rows, k []*node) *node {
		return mul(fma(rows[0], rows[0], k[0]), rows[0])
	}}
	oddQuintic = formula{"oddQuintic", "x⁵ + k0·x³ + k1·x", []string{"x"}, 2, func(rows, k []*node) *node {
		squared := mul(rows[0], rows[0])
		return mul(fma(add(squared, k[0]), squared, k[1]), rows[0])
	}}
)

// cubicAndSquares is the form of u·Δu + |∇u|² + k·u³.
func cubicAndSquares(count int) formula {
	f := formula{name: fmt.Sprint("cubicAndSquares", count), text: "k·x³ + x·y", rows: []string{"x"}, coefficients: 1}
	for i := range count {
		f.text, f.rows = f.text+fmt.Sprintf(" + a%d²", i), append(f.rows, fmt.Sprint("a", i))
	}
	f.rows, f.value = append(f.rows, "y"), func(rows, k []*node) *node {
		x, y, squares := rows[0], rows[count+1], mul(rows[1], rows[1])
		for _, a := range rows[2 : count+1] {
			squares = fma(a, a, squares)
		}
		return fma(fma(k[0], mul(x, x), y), x, squares)
	}
	return f
}

// A coupledForce is the force on x, one of two fields in an even quartic potential: x times a function of x² and y².
type coupledForce struct {
	name, text   string
	coefficients int
	factor       func(xSquared, ySquared *node, k []*node) *node
}

var coupledForces = []coupledForce{
	{"coupledCubic", "x·(k₀x² + k₁y² + k₂)", 3, func(xx, yy *node, k []*node) *node { return fma(k[0], xx, fma(k[1], yy, k[2])) }},
	{"coupledCube", "x·(x² + k·y²)", 1, func(xx, yy *node, k []*node) *node { return fma(k[0], yy, xx) }},
}

func (f coupledForce) formula() formula {
	return formula{f.name, f.text, []string{"x", "y"}, f.coefficients, func(rows, k []*node) *node {
		return mul(rows[0], f.factor(mul(rows[0], rows[0]), mul(rows[1], rows[1]), k))
	}}
}
