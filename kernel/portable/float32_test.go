package portable

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestFMA32RoundsOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	sign := func() float64 { return float64(2*random.IntN(2) - 1) }
	roundedTwice := 0
	for range 20000 {
		// The product is a hair under half an ulp of c, which may be subnormal or about to overflow.
		exponent := []int{-149, -149, -60, 0, 104}[random.IntN(5)]
		c := float32(math.Ldexp(sign()*float64((1<<24-1-random.IntN(4))>>random.IntN(3)), exponent))
		hair := math.Ldexp(1, -8-random.IntN(16))
		a, b := float32(math.Ldexp(sign()*(1+hair), exponent/2)), float32(math.Ldexp(1-hair, exponent-exponent/2-1))

		exact := func(x float32) *big.Float { return big.NewFloat(float64(x)).SetPrec(400) }
		product := exact(a).Mul(exact(a), exact(b))
		want, _ := product.Add(product, exact(c)).Float32()
		if got := fma32(a, b, c); got != want {
			t.Fatalf("%x·%x + %x = %x, want %x", a, b, c, got, want)
		}
		if float32(math.FMA(float64(a), float64(b), float64(c))) != want {
			roundedTwice++
		}
	}
	if roundedTwice < 1000 {
		t.Errorf("only %d cases would tell one rounding from two", roundedTwice)
	}
}
