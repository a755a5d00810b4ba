package expr

import (
	"bytes"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/internal/testing/testenv"
	"github.com/qwave/qwave/kernel"
)

var points = flag.Int("points", 2000, "random arguments for each function")

// A function is a kernel under test, with Go's own version as a rough oracle.
type function struct {
	plain     func(float64) float64
	ulps      float64 // the largest error allowed
	arguments func(*rand.Rand) float64
}

var functions = map[string]function{
	"sin":  {math.Sin, 2.5, angle},
	"cos":  {math.Cos, 2, angle},
	"tan":  {math.Tan, 4, angle},
	"sinc": {plainSinc, 3.5, angle},
	"atan": {math.Atan, 1.5, anySize},
	"sinh": {math.Sinh, 2, exponent},
	"cosh": {math.Cosh, 1.5, exponent},
	"tanh": {math.Tanh, 2.5, exponent},
	"sech": {func(x float64) float64 { return 1 / math.Cosh(x) }, 2.5, exponent},
	"exp":  {math.Exp, 1, exponent},
	"log":  {math.Log, 0.6, positive},
	"sqrt": {math.Sqrt, 0.5, positive},
	"asin": {math.Asin, 3, withinOne},
	"acos": {math.Acos, 3, withinOne},
	"erf":  {math.Erf, 1.5, anySize},

	"floor": {math.Floor, 0, anySize},
	"sign":  {plainSign, 0, anySize},
}

const (
	powerUlps = 1
	angleUlps = 2.5
)

func plainSign(x float64) float64 {
	if x == 0 || math.IsNaN(x) {
		return x
	}
	return math.Copysign(1, x)
}

func plainMod(x, y float64) float64 {
	r := math.Mod(x, y)
	switch {
	case math.Abs(x/y) >= 0x1p100:
		return math.NaN()
	case r != 0 && r < 0 != (y < 0):
		return r + y
	}
	return r
}

// plainAngle ignores the signs of zeros.
func plainAngle(y, x float64) float64 {
	angle := math.Atan2(math.Abs(y), x+0)
	if y < 0 {
		return -angle
	}
	return angle
}

func withinOne(random *rand.Rand) float64 {
	x := math.Ldexp(signed(random), -random.IntN(8)*random.IntN(8))
	if random.IntN(3) == 0 {
		return math.Copysign(1, x) - x
	}
	return x
}

func plainSinc(x float64) float64 {
	switch {
	case x == 0:
		return 1
	case math.IsInf(x, 0):
		return 0
	}
	return math.Sin(x) / x
}

func signed(random *rand.Rand) float64 { return 2*random.Float64() - 1 }

func anySize(random *rand.Rand) float64 {
	if random.IntN(3) == 0 {
		return math.Ldexp(signed(random), random.IntN(2075)-1050)
	}
	return math.Ldexp(signed(random), random.IntN(8)-2)
}

func angle(random *rand.Rand) float64 {
	if random.IntN(3) == 0 { // next to a zero, a peak or a pole
		turns := math.Round(math.Ldexp(signed(random), random.IntN(36)))
		return turns*math.Pi/2 + math.Ldexp(signed(random), -random.IntN(80))
	}
	return anySize(random)
}

func exponent(random *rand.Rand) float64 {
	if random.IntN(4) == 0 {
		return 760 * signed(random)
	}
	return math.Ldexp(signed(random), 5-random.IntN(8)*random.IntN(5))
}

func positive(random *rand.Rand) float64 {
	if random.IntN(3) == 0 {
		return 1 + math.Ldexp(signed(random), -1-random.IntN(8)*random.IntN(8))
	}
	return math.Abs(anySize(random))
}

// hardArguments lie where a method changes, or where a result is about to leave the range.
func hardArguments() []float64 {
	centres := []float64{
		0.5, 1, 2, 20, math.Sqrt2, math.Sqrt2 / 2, math.Pi / 4, math.Pi / 2, math.Pi, 29 * math.Pi / 2, 0x1p32,
		709.782712893384, 710.4758600739439, 745.1332191019411, 745.8263662825011, 1e22,
		0x1p-1073, 0x1p-1022, math.MaxFloat64,
		6381956970095103 * 0x1p797, // the float64 nearest to a multiple of π/2
	}
	for e := 54; e < 1024; e += 44 {
		centres = append(centres, math.Ldexp(1, e))
	}
	var arguments []float64
	for _, x := range centres {
		arguments = append(arguments, x, -x, math.Nextafter(x, 0), math.Nextafter(x, math.MaxFloat64))
	}
	return arguments
}

// apply evaluates an expression of u and w on every backend.
func apply(t *testing.T, source string, u, w []float64) []float64 {
	t.Helper()
	s := sample{"u": simd.Rows(simd.RowsFor(len(u))), "w": simd.Rows(simd.RowsFor(len(u)))}
	copy(s["u"], u)
	copy(s["w"], w)
	return s.runEverywhere(t, mustParse(t, source))[:len(u)]
}

func TestAccuracy(t *testing.T) {
	if testing.Short() {
		t.Skip("calls Python")
	}
	var results bytes.Buffer
	limits := map[string]float64{"power": powerUlps, "atan2": angleUlps}
	for name, f := range functions {
		random := rand.New(rand.NewPCG(5, 5))
		var x []float64
		for _, hard := range hardArguments() {
			if !math.IsNaN(f.plain(hard)) {
				x = append(x, hard)
			}
		}
		for range *points {
			x = append(x, f.arguments(random))
		}
		for i, y := range apply(t, name+"(u)", x, nil) {
			fmt.Fprintf(&results, "%s %x %x\n", name, y, x[i])
		}
		limits[name] = f.ulps
	}
	x, y := powerArguments(rand.New(rand.NewPCG(6, 6)), *points)
	for i, z := range apply(t, "u^w", x, y) {
		fmt.Fprintf(&results, "power %x %x %x\n", z, x[i], y[i])
	}
	random := rand.New(rand.NewPCG(7, 6))
	for i := range x {
		x[i], y[i] = anySize(random), anySize(random)
	}
	for i, z := range apply(t, "atan2(u, w)", x, y) {
		fmt.Fprintf(&results, "atan2 %x %x %x\n", z, x[i], y[i])
	}

	oracle := exec.Command(testenv.Python(t, "mpmath"), "testdata/ulps.py")
	oracle.Stdin = &results
	report, err := oracle.CombinedOutput()
	if err != nil || bytes.Count(report, []byte("\n")) != len(limits) {
		t.Fatalf("%v: %s", err, report)
	}
	t.Logf("function, largest error in ulps, arguments:\n%s", report)
	for line := range strings.Lines(string(report)) {
		var name string
		var ulps float64
		if _, err := fmt.Sscan(line, &name, &ulps); err != nil || ulps > limits[name] {
			t.Errorf("over %v ulps: %s", limits[name], line)
		}
	}
}

// powerArguments spreads the powers over the whole range, where the error of the logarithm counts most.
func powerArguments(random *rand.Rand, n int) (x, y []float64) {
	for len(x) < n {
		base := positive(random)
		power := exponent(random) / math.Log(base)
		if random.IntN(4) == 0 {
			base, power = -base, math.Round(power)
		}
		if isFinite(power) && base != 0 {
			x, y = append(x, base), append(y, power)
		}
	}
	return x, y
}

var specialNumbers = []float64{
	0, math.Copysign(0, -1), math.Inf(1), math.Inf(-1), math.NaN(), -math.NaN(), math.Float64frombits(math.MaxUint64),
	1, -1, 0.5, -0.5, 2, -2, 3, -3, 1e4, -1e4, 1<<53 - 1, 1 - 1<<53, 1e300, -1e300, 1e-300, -1e-300,
}

// matches is exact for NaN, the infinities and zero, and loose enough for Go's functions otherwise.
func matches(got, want float64) bool {
	return sameBits(got, want) || isFinite(want) && math.Abs(got-want) <= 1e-12*math.Abs(want)
}

func TestSpecialArguments(t *testing.T) {
	for name, f := range functions {
		for i, got := range apply(t, name+"(u)", specialNumbers, nil) {
			if x := specialNumbers[i]; !matches(got, f.plain(x)) {
				t.Errorf("%s(%v) = %v, want %v", name, x, got, f.plain(x))
			}
		}
	}
	var x, y []float64
	for _, first := range specialNumbers {
		for _, second := range specialNumbers {
			x, y = append(x, first), append(y, second)
		}
	}
	for form, plain := range plainOperators {
		source := fmt.Sprintf(form, "u", "w")
		for i, got := range apply(t, source, x, y) {
			if want := plain(x[i], y[i]); !matches(got, want) {
				t.Errorf("%s at %v, %v = %v, want %v", source, x[i], y[i], got, want)
			}
		}
	}
}

func TestModIsExact(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	x, y := make([]float64, *points), make([]float64, *points)
	for i := range x {
		y[i] = anySize(random)
		x[i] = y[i] * math.Ldexp(signed(random), random.IntN(12)*random.IntN(12)-4)
		if i%3 == 0 { // next to a multiple
			x[i] = y[i] * math.Round(x[i]/y[i])
		}
	}
	for i, got := range apply(t, "mod(u, w)", x, y) {
		if want := plainMod(x[i], y[i]); got != want && !sameBits(got, want) {
			t.Fatalf("mod(%v, %v) = %v, want %v", x[i], y[i], got, want)
		}
	}
}

func TestIfIgnoresTheOtherBranch(t *testing.T) {
	nan := math.NaN()
	conditions, others := []float64{0, 1, -2, 1e-320, 0, nan}, []float64{4, 4, -1, nan, -1, 4}
	for source, want := range map[string][]float64{
		"if(u, 7, sqrt(w))":          {2, 7, 7, 7, nan, nan},
		"if(u == 0, 0, 1/(u*u < 3))": {0, 1, math.Inf(1), 1, 0, math.Inf(1)},
		"if(u > 0, w, if(u, 5, 6))":  {6, 4, 5, nan, 6, nan},
	} {
		for i, got := range apply(t, source, conditions, others) {
			single := mustParse(t, source).Eval(map[string]float64{"u": conditions[i], "w": others[i]})
			if !sameBits(got, want[i]) || !sameBits(single, want[i]) {
				t.Errorf("%s at %v, %v = %v and %v, want %v", source, conditions[i], others[i], got, single, want[i])
			}
		}
	}
}

func TestAParameterHidesALaterFunction(t *testing.T) {
	for _, name := range []string{"if", "floor", "mod", "sign", "asin", "acos", "atan2", "erf"} {
		scope := Scope{Constants: map[string]float64{name: 3}}
		if e, err := Parse("2*"+name, scope); Reserved(name) || err != nil || !e.is(6) {
			t.Errorf("2*%s = %v, %v", name, e, err)
		}
		if _, err := Parse(name+"(1)", scope); err == nil || !strings.Contains(err.Error(), "hides the function") {
			t.Errorf("%s(1): got %v", name, err)
		}
	}
}

func TestExactValues(t *testing.T) {
	for source, want := range map[string]float64{
		"sin(pi/2)": 1, "sin(-3*pi/2)": 1, "cos(0)": 1, "cos(pi)": -1, "4*atan(1)": math.Pi,
		"exp(0)": 1, "exp(1)": math.E, "log(1)": 0, "log(2)": math.Ln2, "cosh(0)": 1, "sech(0)": 1, "tanh(30)": 1,
		"2^1023": 0x1p1023, "2^-1074": 0x1p-1074, "3^33": 5559060566555523, "(-2)^17": -131072, "16^0.75": 8,
		"2*asin(1)": math.Pi, "acos(-1)": math.Pi, "acos(1)": 0, "atan2(0, -1)": math.Pi, "atan2(0, 0)": 0, "erf(6)": 1,
		"mod(-1, 3)": 2, "mod(1, -3)": -2, "floor(-0.5)": -1, "if(0, 1/0, 2)": 2,
	} {
		if got, err := Constant(source); got != want {
			t.Errorf("%s = %v, %v; want %v", source, got, err, want)
		}
	}
}

// An excess of one ulp would turn sqrt(1 − sin(u)^2) into NaN.
func TestBoundedFunctionsKeepTheirBounds(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	x := make([]float64, *points)
	for i := range x {
		x[i] = math.Ldexp(signed(random), -20-random.IntN(12))
	}
	for _, source := range []string{"sin(pi/2 + u)", "cos(u)", "sinc(u)", "sech(u)", "tanh(1e8*u)", "2 - cosh(u)", "erf(1e7*u)"} {
		for i, y := range apply(t, source, x, nil) {
			if math.Abs(y) > 1 {
				t.Fatalf("%s = %v at %v", source, y, x[i])
			}
		}
	}
}

// A huge argument sends its whole call to another kernel, whereas Eval sees one number at a time.
func TestLanesIgnoreTheirNeighbours(t *testing.T) {
	for name, f := range functions {
		random := rand.New(rand.NewPCG(8, 8))
		e := Apply(name, Variable("u"))
		p := Compile(testFields, e)
		for _, b := range kernel.Available() {
			for place := range 2 * simd.Lanes {
				s := sample{"u": simd.Rows(2)}
				for i := range s["u"] {
					s["u"][i] = 40 * signed(random)
				}
				s["u"][(place+4)%len(s["u"])] = math.NaN()
				s["u"][place] = math.Ldexp(signed(random), 40+random.IntN(900))
				for i, got := range s.run(b, p) {
					if x := s["u"][i]; !sameBits(got, e.Eval(s.point(i))) || i == place && !matches(got, f.plain(x)) {
						t.Fatalf("%s(%v) = %v on %s, beside %v", name, x, got, b, s["u"])
					}
				}
			}
		}
	}
}
