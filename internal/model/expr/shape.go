package expr

import (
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
