package expr

import "testing"

func TestAffineInSquare(t *testing.T) {
	u, v := Variable("u"), Variable("v")
	square := Mul(u, u)
	offset, slope, ok := Div(Add(Mul(v, square), Apply("sin", v)), Number(4)).AffineInSquare("u")
	if at := map[string]float64{"v": 2}; !ok || slope.Eval(at) != 0.5 || offset.Eval(at) != Apply("sin", v).Eval(at)/4 {
		t.Errorf("got %v, %v, %v", offset, slope, ok)
	}
	for _, e := range []*Expr{Add(square, u), Apply("sin", square), Mul(square, square), Div(v, square)} {
		if _, _, ok := e.AffineInSquare("u"); ok {
			t.Errorf("%v passes", e)
		}
	}
}
