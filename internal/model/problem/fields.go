package problem

import "github.com/qwave/qwave/internal/model/expr"

// KSquared is the variable |k|² of the functions that act mode by mode.
var KSquared = expr.Variable("k²")

// FieldEquation is what the solver knows of one field: u_tt = −Ω²u + κ·(A·Δu + G), and where it starts.
type FieldEquation struct {
	Names        FieldNames
	OmegaSquared *expr.Expr // of KSquared
	A, G         *expr.Expr
	U, Ut        InitialField
}

// FieldNames are a field's variables in expressions.
type FieldNames struct {
	U, Ut    string
	Gradient []string // by axis
}

func (r *Resolved) resolveFields() error {
	r.Fields = []FieldEquation{{
		Names:        FieldNames{U: "u", Ut: "ut", Gradient: r.perAxis("u")},
		OmegaSquared: expr.Add(KSquared, expr.Number(r.Equation.Mass*r.Equation.Mass)),
		A:            r.A, G: r.G, U: r.U, Ut: r.Ut,
	}}
	return nil
}
