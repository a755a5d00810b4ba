package modes

import (
	"github.com/qwave/qwave/internal/model/expr"
	"github.com/qwave/qwave/internal/simd"
)

// diagonalOps are the kernels that act on each mode by itself, for one form of table:
// with single numbers, as a packed layout shares them, or with rows.
type diagonalOps struct {
	rotate, scale, energy simd.Op
	kick, kickRotate      [MaxTerms]simd.Op // by the number of terms

	uniformPair, normalPair, dampAndStir simd.Op
}

var (
	packedOps = diagonalOps{simd.Rotate, simd.Scale, simd.Energy,
		[...]simd.Op{simd.KickOne, simd.KickTwo}, [...]simd.Op{simd.KickOneRotate, simd.KickTwoRotate},
		simd.UniformPair, simd.NormalPair, simd.DampAndStir}
	spreadOps = diagonalOps{simd.RotateByLane, simd.ScaleByLane, simd.EnergyByLane,
		[...]simd.Op{simd.KickOneByLane, simd.KickTwoByLane}, [...]simd.Op{simd.KickOneRotateByLane, simd.KickTwoRotateByLane},
		simd.UniformPairByLane, simd.NormalPairByLane, simd.DampAndStirByLane}
)

// MaxTerms is the most terms that a [Sum] can have.
const MaxTerms = 2

// A Sum is a sum of arrays, each times a factor that may differ by member.
type Sum struct {
	Terms   [][]float64
	Factors []float64 // a row for each term
}

// Diagonal runs a kernel over all entries, on all workers.
func (p *Processor) Diagonal(op simd.Op, operands ...simd.Operand) {
	p.Workspace.Share(p.Layout.Entries(), func(_, first, end int) {
		var share [simd.MaxOperands]simd.Operand
		for i, o := range operands {
			share[i] = o.From(first)
		}
		p.Machine.Do(op, end-first, share[:len(operands)]...)
	})
}

// Scale sets to = table·from.
func (p *Processor) Scale(to, from []float64, table simd.Operand) {
	p.Diagonal(p.opsFor(&table).scale, p.Layout.Operand(to), p.Layout.Operand(from), table)
}

// Add sets to += from.
func (p *Processor) Add(to, from []float64) { p.eachRow(simd.Total, to, from) }

// Rotation returns the table of the linear flow over a time h, by ξ = hΩ. In float64 it holds cos ξ, sin ξ/Ω and
// −Ω sin ξ. In float32 it holds two shears and a sign, as kernel/asm/gen/rotation.go derives.
func (p *Processor) Rotation(omega *expr.Expr, h float64) simd.Operand {
	xi := expr.Mul(expr.Number(h), omega)
	cos, sinc, sin := expr.Apply("cos", xi), expr.Mul(expr.Number(h), expr.Apply("sinc", xi)), expr.Mul(omega, expr.Apply("sin", xi))
	if p.Machine.Precision == simd.Float64 {
		return p.Table(cos, sinc, expr.Apply("-", sin))
	}
	// A half turn negates the sine and the cosine, and tan(ξ/2) = sin ξ/(1 + cos ξ).
	sign := expr.Apply("if", expr.Apply("<", cos, expr.Number(0)), expr.Number(-1), expr.Number(1))
	return p.Table(expr.Div(expr.Mul(sign, sinc), expr.Add(expr.Number(1), expr.Apply("abs", cos))), expr.Mul(sign, sin), sign)
}

// Rotate applies a table from [Processor.Rotation].
func (p *Processor) Rotate(to, from Field, rotation simd.Operand) {
	array := p.Layout.Operand
	p.Diagonal(p.opsFor(&rotation).rotate, array(to.U), array(to.V), array(from.U), array(from.V), rotation)
}

// Kick sets to = from + weight·force.
func (p *Processor) Kick(to, from []float64, weight simd.Operand, force Sum) {
	array := p.Layout.Operand
	p.Diagonal(p.opsFor(&weight).kick[len(force.Terms)-1], p.withForce(weight, force, array(to), array(from))...)
}

// KickRotate has the bits of a kick of f.V followed by a rotation.
func (p *Processor) KickRotate(f Field, weight simd.Operand, force Sum, rotation simd.Operand) {
	array, ops := p.Layout.Operand, p.opsFor(&weight, &rotation)
	p.Diagonal(ops.kickRotate[len(force.Terms)-1], p.withForce(weight, force, array(f.U), array(f.V), rotation)...)
}

// withForce appends the operands of a kick.
func (p *Processor) withForce(weight simd.Operand, force Sum, operands ...simd.Operand) []simd.Operand {
	operands = append(operands, weight, simd.Same(force.Factors))
	for _, term := range force.Terms {
		operands = append(operands, p.Layout.Operand(term))
	}
	return operands
}
