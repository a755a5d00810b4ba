package expr

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/kernel"
)

// checkShape requires the source, once its scale is taken out, to have the shape and to keep its value.
func checkShape(t *testing.T, source, want string, fields []string, withoutScale func(*Expr) (scale, rest *Expr)) {
	t.Helper()
	e, err := Parse(source, Scope{Variables: append([]string{"amp"}, fields...)})
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(3, 4))
	at := map[string]float64{"amp": 1 + random.Float64()}
	row := func(name string) []float64 {
		row := simd.Rows(1)
		simd.Fill(row, at[name])
		return row
	}
	var rows [][]float64
	for _, name := range fields {
		at[name] = signed(random)
		rows = append(rows, row(name))
	}
	scale, rest := withoutScale(e)
	m, ev, out := newMachine(kernel.Auto), Compile(fields, rest).NewEvaluator(), simd.Rows(1)
	ev.SetUniforms(m, row)
	ev.Run(m, 1, [][]float64{out}, rows)
	if shape, _ := ev.Shape(); shape != want || !(math.Abs(scale.Eval(at)*out[0]-e.Eval(at)) < 1e-14) {
		t.Errorf("%s has the shape %q, and gives %v·%v at %v", source, shape, scale, out[0], at)
	}
}

func TestSparsePolynomialsTakeTheShortestKernel(t *testing.T) {
	for source, want := range map[string]string{
		"amp*u^2": "SquareOfA", "-u*u*u/6": "CubeOfA", "2*(u - u^3)": "OddCubicOfA", "u^3 - u^5/4": "OddQuinticOfA",
		"amp*u - u^3/6 + u^5/120": "OddQuinticOfA", "-amp*u^5": "OddQuinticOfA",
		"u - amp*u^3": "Poly3OfA", "u + 1e-30*u^3": "Poly3OfA", "u^2 + u": "Poly2OfA", "u^3 + 1": "Poly3OfA", "u^5 + u^4": "Poly5OfA",
	} {
		checkShape(t, source, want, []string{"u"}, func(e *Expr) (scale, rest *Expr) { return e.WithoutScale("u") })
	}
}

func TestACubeAndSquaresAreOnePass(t *testing.T) {
	for source, want := range map[string]string{
		"u*d + (a^2 + amp*u^3)": "CubicAndSquares1OfABE", "a^2 + b*b - u^3 + d*u": "CubicAndSquares2OfABCE",
		"u*d + (a^2 + b^2 + c^2 + u^3/2)": "CubicAndSquares3OfABCDE", "a^2 + amp*u^3": "CubicAndSquares1OfABN",
		"u^3 + u^2": "Poly3OfA", "u^3 - a^2": "Poly3Plus1ScaledOfABB", "u^3 + a^2 + b*d": "Poly3Plus2OfABBCE", "u^3 + a^2 + u*d + u*b": "",
	} {
		checkShape(t, source, want, []string{"u", "a", "b", "c", "d"}, func(e *Expr) (scale, rest *Expr) { return one, e })
	}
}
