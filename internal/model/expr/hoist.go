package expr

import "slices"

// Hoist takes out of the outputs the largest parts that use some of the fixed
// variables and none of the changing ones, so that those can be evaluated once.
// It puts the variable name(i) in the place of part i.
func Hoist(outputs []*Expr, fixed, changing []string, name func(i int) string) (rest, parts []*Expr) {
	type piece struct {
		*Expr           // with its parts replaced, if it changes
		fixed, changing bool
	}
	var replace func(p piece) *Expr
	replace = func(p piece) *Expr {
		switch {
		case p.changing || !p.fixed:
			return p.Expr
		case p.op == opBranches: // which has no value of its own
			branch := func(e *Expr) *Expr { return replace(piece{Expr: e, fixed: slices.ContainsFunc(fixed, e.Uses)}) }
			return build(opBranches, branch(p.a), branch(p.b))
		}
		i := slices.IndexFunc(parts, func(part *Expr) bool { return part.id == p.id })
		if i < 0 {
			i, parts = len(parts), append(parts, p.Expr)
		}
		return Variable(name(i))
	}
	for _, output := range outputs {
		rest = append(rest, replace(fold(output, func(e *Expr, a, b piece) piece {
			switch {
			case e.op == opVariable:
				return piece{e, slices.Contains(fixed, e.name), slices.Contains(changing, e.name)}
			case !a.changing && !b.changing || !a.fixed && !b.fixed:
				return piece{e, a.fixed || b.fixed, a.changing || b.changing}
			}
			return piece{build(e.op, replace(a), replace(b)), true, true}
		})))
	}
	return rest, parts
}
