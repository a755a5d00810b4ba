package solver

import "github.com/qwave/qwave/internal/simd"

// diagonalOps are the kernels that act on each mode by itself, for one kind of layout.
type diagonalOps struct {
	rotate, scale, energy simd.Op
	kick, kickRotate      [2]simd.Op // for one and two terms of the force
}

var (
	narrowOps = diagonalOps{simd.Rotate, simd.Scale, simd.Energy,
		[2]simd.Op{simd.KickOne, simd.KickTwo}, [2]simd.Op{simd.KickOneRotate, simd.KickTwoRotate}}
	wideOps = diagonalOps{simd.RotateWide, simd.ScaleWide, simd.EnergyWide,
		[2]simd.Op{simd.KickOneWide, simd.KickTwoWide}, [2]simd.Op{simd.KickOneRotateWide, simd.KickTwoRotateWide}}
)

// A phase holds the amplitudes of u and u_t.
type phase struct{ u, v []float64 }

// diagonal runs a kernel over all entries, on all workers.
func (t *Tile) diagonal(op simd.Op, operands ...simd.Operand) {
	t.workspace.Split(t.layout.Entries(), func(_, first, end int) {
		var share [simd.MaxOperands]simd.Operand
		for i, o := range operands {
			share[i] = o.From(first)
		}
		t.machine.Do(op, end-first, share[:len(operands)]...)
	})
}

func (t *Tile) scale(to, from []float64, table simd.Operand) {
	t.diagonal(t.ops.scale, t.layout.Operand(to), t.layout.Operand(from), table)
}

func (t *Tile) rotate(to, from phase, h float64) {
	array := t.layout.Operand
	t.diagonal(t.ops.rotate, array(to.u), array(to.v), array(from.u), array(from.v), t.tables.rotation(h))
}

// withForce appends the operands of a kick.
func (t *Tile) withForce(weight simd.Operand, operands ...simd.Operand) []simd.Operand {
	operands = append(operands, weight, simd.Same(t.forceState.factors))
	for _, term := range t.force.terms {
		operands = append(operands, t.layout.Operand(t.array(term)))
	}
	return operands
}

// kick sets to = from + weight·κF, with the force evaluated last.
func (t *Tile) kick(to, from []float64, weight simd.Operand) {
	t.diagonal(t.ops.kick[len(t.force.terms)-1], t.withForce(weight, t.layout.Operand(to), t.layout.Operand(from))...)
}

// kickRotate has the bits of a kick followed by a rotation.
func (t *Tile) kickRotate(weight simd.Operand, h float64) {
	array := t.layout.Operand
	t.diagonal(t.ops.kickRotate[len(t.force.terms)-1], t.withForce(weight, array(t.state.u), array(t.state.v), t.tables.rotation(h))...)
}
