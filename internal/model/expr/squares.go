package expr

import "slices"

// UsesOnly reports whether e has no variable but these.
func (e *Expr) UsesOnly(names ...string) bool {
	return !fold(e, func(e *Expr, a, b bool) bool { return a || b || e.op == opVariable && !slices.Contains(names, e.name) })
}

// AffineInSquare writes e as offset + slope·name², where neither part uses name.
// It finds only squares that are written as such.
func (e *Expr) AffineInSquare(name string) (offset, slope *Expr, ok bool) {
	const stand = "the square"
	square := build(opPow, Variable(name), Number(2))
	replaced := fold(e, func(e, a, b *Expr) *Expr {
		switch {
		case e.id == square.id:
			return Variable(stand)
		case a == e.a && b == e.b:
			return e
		}
		return newNode(e.op, a, b)
	})
	if replaced.Uses(name) {
		return nil, nil, false
	}
	return replaced.Affine(stand)
}
