package expr

import (
	"math"
	"strings"

	"github.com/qwave/qwave/internal/simd"
)

// Shape names a program in which each output is a single kernel call, so that a transform can look
// for a kernel that takes it in. A call's name is that of the kernel, then Of and a letter for each row that
// it reads: A for the first field, B for the second, and N for −0. And joins those of several outputs.
// The coefficients are those of the calls that have any. The name is empty for any other program.
func (ev *Evaluator) Shape() (name string, coefficients [][]float64) {
	p := ev.program
	if len(p.passes) != len(p.results) {
		return "", nil
	}
	var names []string
	for _, result := range p.results {
		name, own := ev.shapeOf(p.passes[result])
		if name == "" {
			return "", nil
		}
		if names = append(names, name); own != nil {
			coefficients = append(coefficients, own)
		}
	}
	return strings.Join(names, "And"), coefficients
}

func (ev *Evaluator) shapeOf(call pass) (name string, coefficients []float64) {
	p, spec := ev.program, call.kernel.Spec()
	var letters []byte
	for i, arg := range call.args {
		switch {
		case arg.kind == fieldValue:
			letters = append(letters, 'A'+byte(arg.index))
		case arg.kind == passValue:
			return "", nil
		case spec.Operands[i+1].Fixed:
			coefficients = ev.uniforms[arg.index*simd.Lanes:]
		case p.uniforms[arg.index] != nil && p.uniforms[arg.index].id == nothing.id:
			letters = append(letters, 'N')
		default:
			return "", nil
		}
	}
	for i := 1; i+1 < len(letters) && strings.Contains(spec.Name, "Plus") && !strings.Contains(spec.Name, "Scaled"); i += 2 {
		letters[i], letters[i+1] = min(letters[i], letters[i+1]), max(letters[i], letters[i+1]) // factors commute
	}
	return strings.ToUpper(spec.Name[:1]) + spec.Name[1:] + "Of" + string(letters), coefficients
}

// WithoutScale writes a function of one variable as scale·rest, where that makes the
// rest cheaper to evaluate: a factor around it comes out, and a·x³ + b·x becomes x³ + (b/a)·x.
func (e *Expr) WithoutScale(name string) (scale, rest *Expr) {
	c := &compiler{fields: []string{name}, varying: map[identity]bool{}, monomials: map[identity]term{}}
	x := Variable(name)
	if t := c.monomial(e); t.power == 1 && c.isSum(t.base) && t.base != e {
		scale, rest = t.base.WithoutScale(name)
		return Mul(t.scale, scale), rest
	}
	var coefficients [maxPassDegree + 1]*Expr
	for _, t := range c.terms(e, false) {
		if t.power != 1 && t.power != 3 || t.partner != nil || t.base.id != x.id || coefficients[t.power] != nil {
			return one, e
		}
		coefficients[t.power] = t.scale
	}
	cubic, linear := coefficients[3], coefficients[1]
	if cubic == nil {
		return one, e
	}
	cube := build(opPow, x, Number(3))
	switch _, constant := cubic.Value(); {
	case constant && !isModerate(cubic):
	case linear == nil:
		return cubic, cube
	case constant:
		return cubic, Add(cube, Mul(Div(linear, cubic), x))
	}
	return one, e
}

// isModerate reports whether a scale is a constant that may come out. Far from 1, the quotient or the bare cube could leave the range of float32.
func isModerate(scale *Expr) bool {
	const widest = 1 << 20
	a, constant := scale.Value()
	return constant && math.Abs(a) >= 1.0/widest && math.Abs(a) <= widest
}
