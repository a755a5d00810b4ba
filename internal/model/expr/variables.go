package expr

// Variables lists the variables of e, each once, in order of appearance.
func (e *Expr) Variables() []string {
	var names []string
	fold(e, func(e *Expr, _, _ struct{}) struct{} {
		if e.op == opVariable {
			names = append(names, e.name)
		}
		return struct{}{}
	})
	return names
}
