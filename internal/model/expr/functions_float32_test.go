package expr

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/kernel"
)

// In float32, Go's float64 functions are an oracle with 29 bits to spare.

// apply32 runs the kernel of a function. The kernels' own tests hold the other backends to this one.
func apply32(t *testing.T, name string, arguments ...[]float32) []float32 {
	t.Helper()
	op, ok := simd.Find(name)
	if !ok {
		t.Fatal("no kernel ", name)
	}
	n := len(arguments[0])
	rows := n/(2*simd.Lanes) + 1
	operands := []simd.Operand{simd.Each(simd.Rows(rows))}
	for _, x := range arguments {
		packed := simd.Rows(rows)
		for i := 0; i < n; i += 2 {
			packed[i/2] = simd.Join(x[i], x[min(i+1, n-1)])
		}
		operands = append(operands, simd.Each(packed))
	}
	m := simd.Machine{Precision: simd.Float32}
	kernel.Load(&m, kernel.Auto)
	m.Do(op, rows, operands...)
	var results []float32
	for _, lane := range operands[0].Data {
		first, second := simd.Split(lane)
		results = append(results, first, second)
	}
	return results[:n]
}

func ulps32(got float32, want float64) float64 {
	if math.IsNaN(want) != math.IsNaN(float64(got)) {
		return math.Inf(1)
	} else if math.IsNaN(want) {
		return 0
	}
	const overflow = 0x1p128
	clamp := func(x float64) float64 { return max(-overflow, min(x, overflow)) }
	_, exponent := math.Frexp(max(min(math.Abs(want), math.MaxFloat32), 0x1p-126))
	return math.Ldexp(math.Abs(clamp(float64(got))-clamp(want)), 24-exponent)
}

// argument32 mixes all bit patterns, ordinary sizes, and the neighbours of 1 and of the multiples of π/2.
func argument32(random *rand.Rand) float32 {
	near := func(x float64) float32 { return float32(x + math.Ldexp(signed(random), -random.IntN(28))) }
	switch random.IntN(6) {
	case 0, 1:
		return math.Float32frombits(random.Uint32())
	case 2:
		return near(1)
	case 3:
		return near(math.Round(math.Ldexp(signed(random), random.IntN(20))) * math.Pi / 2)
	}
	return float32(math.Ldexp(signed(random), random.IntN(10)-2))
}

var special32 = []float32{
	0, float32(math.Copysign(0, -1)), float32(math.Inf(1)), float32(math.Inf(-1)), float32(math.NaN()),
	1, -1, 0.5, -0.5, 2, -2, 3, -3, 1<<24 - 1, 1 - 1<<24, 0x1p15, 0x1p-126, 0x1p-149, math.MaxFloat32,
	88.72283, 88.72284, 89.41598, -103.972, 104.6,
	16367173 * 0x1p72, // the float32 nearest to a multiple of π/2
}

func TestAccuracyInFloat32(t *testing.T) {
	for _, name := range slices.Sorted(maps.Keys(functions)) {
		f, random, x := functions[name], rand.New(rand.NewPCG(9, 9)), slices.Clone(special32)
		for range 20 * *points {
			x = append(x, argument32(random))
		}
		worst, at := 0.0, 0
		for i, y := range apply32(t, name, x) {
			if e := ulps32(y, f.plain(float64(x[i]))); e > worst {
				worst, at = e, i
			}
		}
		t.Logf("%s: %.2f ulps at %v", name, worst, x[at])
		if worst > f.ulps {
			t.Errorf("%s(%v) is off by %v ulps", name, x[at], worst)
		}
	}
}

func TestTwoArgumentsInFloat32(t *testing.T) {
	random := rand.New(rand.NewPCG(10, 10))
	var x, y []float32
	for _, first := range special32 {
		for _, second := range special32 {
			x, y = append(x, first), append(y, second)
		}
	}
	for range 10 * *points {
		base := argument32(random)
		anyPower := float32(105 * signed(random) / math.Log(math.Abs(float64(base))))
		x, y = append(x, base, base), append(y, argument32(random), anyPower)
	}
	mod32 := func(x, y float64) float64 {
		if math.Abs(float64(float32(x/y))) >= 0x1p42 {
			return math.NaN()
		}
		return plainMod(x, y)
	}
	for name, f := range map[string]struct {
		plain func(x, y float64) float64
		ulps  float64
	}{"pow": {math.Pow, 1.5}, "atan2": {plainAngle, angleUlps}, "mod": {mod32, 0.5}} {
		worst, at := 0.0, 0
		for i, z := range apply32(t, name, x, y) {
			if e := ulps32(z, f.plain(float64(x[i]), float64(y[i]))); e > worst {
				worst, at = e, i
			}
		}
		t.Logf("%s: %.2f ulps at %v, %v", name, worst, x[at], y[at])
		if worst > f.ulps {
			t.Errorf("%s(%v, %v) is off by %v ulps", name, x[at], y[at], worst)
		}
	}
}

func TestBoundedFunctionsKeepTheirBoundsInFloat32(t *testing.T) {
	// Every float32 near each peak, and a fine sample of the approach to a limit.
	around := func(centre float32, stride uint32) (x []float32) {
		for i := range uint32(1 << 16) {
			x = append(x, math.Float32frombits(math.Float32bits(centre)+(i-1<<15)*stride))
		}
		return x
	}
	var peaks []float32
	for quarter := range 9 {
		peaks = append(peaks, around(float32(quarter+1)*math.Pi/2, 1)...)
	}
	small, large := around(1e-4, 2001), around(6, 401)
	for name, x := range map[string][]float32{"sin": peaks, "cos": append(peaks, small...), "sinc": small, "sech": small, "tanh": large, "erf": large} {
		for i, y := range apply32(t, name, x) {
			if y > 1 || y < -1 {
				t.Fatalf("%s(%v) = %v", name, x[i], y)
			}
		}
	}
}
