package method

import (
	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/model/naming"
)

// Split returns a symmetric [OneStage] method as half a rotation, a kick and half
// a rotation. With b = Υ·cos(ξ/2) and b̄ = Υ·sin(ξ/2)/ξ, the filter needs no division:
// Υ = b·cos(ξ/2) + b̄·ξ·sin(ξ/2).
func (m Method) Split() Method {
	xi := expr.Variable(naming.Xi)
	half := expr.Mul(expr.Number(0.5), xi)
	filter := expr.Add(expr.Mul(m.OneStage.B, expr.Apply("cos", half)), expr.Mul(expr.Mul(m.OneStage.BBar, xi), expr.Apply("sin", half)))
	return Method{Name: m.Name, Rotations: []float64{0.5, 0.5}, Kicks: []float64{1}, Filter: filter}
}
