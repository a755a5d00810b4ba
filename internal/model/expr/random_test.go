package expr

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/qwave/qwave/kernel"
)

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// plainOperators maps each way to write a binary operation to its meaning in Go.
var plainOperators = map[string]func(x, y float64) float64{
	"(%s + %s)":     func(x, y float64) float64 { return x + y },
	"(%s - %s)":     func(x, y float64) float64 { return x - y },
	"(%s * %s)":     func(x, y float64) float64 { return x * y },
	"(%s / %s)":     func(x, y float64) float64 { return x / y },
	"(%s ^ %s)":     math.Pow,
	"(%s < %s)":     func(x, y float64) float64 { return truth(x < y) },
	"(%s <= %s)":    func(x, y float64) float64 { return truth(x <= y) },
	"(%s > %s)":     func(x, y float64) float64 { return truth(x > y) },
	"(%s >= %s)":    func(x, y float64) float64 { return truth(x >= y) },
	"(%s == %s)":    func(x, y float64) float64 { return truth(x == y) },
	"(%s != %s)":    func(x, y float64) float64 { return truth(x != y) },
	"min(%s, %s)":   func(x, y float64) float64 { return min(x, y) },
	"max(%s, %s)":   func(x, y float64) float64 { return max(x, y) },
	"mod(%s, %s)":   plainMod,
	"atan2(%s, %s)": plainAngle,
}

// An estimate is a value of the plain evaluator, with a bound on its distance
// from any evaluation that differs only by rounding.
type estimate struct{ value, bound float64 }

// doubtful stands for an overflow, a pole, or an edge too close to call.
var doubtful = estimate{bound: math.Inf(1)}

// propagate moves the arguments by their bounds to see how far the result can move.
func propagate(f func(x, y float64) float64, x, y estimate) estimate {
	// Enough for Go's function and ours together, and for each step of Horner's rule.
	const rounding = 16 * 0x1p-52
	if x.bound+y.bound > 1e-6 {
		return doubtful
	}
	result := estimate{value: f(x.value, y.value)}
	for _, dx := range []float64{-x.bound, 0, x.bound} {
		for _, dy := range []float64{-y.bound, 0, y.bound} {
			switch moved := f(x.value+dx, y.value+dy); {
			case math.IsInf(moved, 0) || math.IsNaN(moved) != math.IsNaN(result.value):
				return doubtful
			case !math.IsNaN(moved):
				result.bound = max(result.bound, math.Abs(moved-result.value)+rounding*math.Abs(moved)+0x1p-1000)
			}
		}
	}
	return result
}

// A formula is source text beside its plain evaluator, which shares no code with the parser.
type formula struct {
	source string
	at     func(point map[string]float64) estimate
}

func literal(v float64) formula {
	return formula{"(" + strconv.FormatFloat(v, 'g', -1, 64) + ")", func(map[string]float64) estimate { return estimate{value: v} }}
}

func combine(form string, x, y formula) formula {
	f := plainOperators[form]
	return formula{fmt.Sprintf(form, x.source, y.source), func(point map[string]float64) estimate {
		a, b := x.at(point), y.at(point)
		// Equality, and whether an exponent is whole, are lost to the smallest error.
		if form == "(%s == %s)" || form == "(%s != %s)" {
			if math.Abs(a.value-b.value) < a.bound+b.bound {
				return doubtful
			}
		} else if form == "(%s ^ %s)" && a.value < 0 && math.Abs(b.value-math.Round(b.value)) < b.bound {
			return doubtful
		}
		return propagate(f, a, b)
	}}
}

func compose(name string, f func(float64) float64, x formula) formula {
	return formula{"(" + name + "(" + x.source + "))", func(point map[string]float64) estimate {
		return propagate(func(x, _ float64) float64 { return f(x) }, x.at(point), estimate{})
	}}
}

type formulaMaker struct {
	*rand.Rand
	made []formula
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// formula leans towards sums of powers and repeated parts, where the compiler does the most.
func (m *formulaMaker) formula(depth int) (f formula) {
	defer func() { m.made = append(m.made, f) }()
	switch roll := m.IntN(20); {
	case depth == 0 && roll < 5:
		return literal(pick(m.Rand, 0, 1, -1, 2, 0.5, 0.1, -3, 7))
	case depth == 0:
		name := pick(m.Rand, "u", "u", "u", "ux", "w", "kappa", "amp")
		return formula{name, func(point map[string]float64) estimate { return estimate{value: point[name]} }}
	case roll < 1 && len(m.made) > 0:
		return pick(m.Rand, m.made...)
	case roll < 11:
		return combine(pick(m.Rand, "(%s + %s)", "(%s - %s)", "(%s * %s)"), m.formula(depth-1), m.formula(m.IntN(depth)))
	case roll < 14:
		return combine("(%s ^ %s)", m.formula(m.IntN(depth)), literal(pick(m.Rand, 0, 1, 2, 2, 3, 3, 4, 5, 7, 12, 17, -1, -2, 0.5)))
	case roll < 16:
		form := pick(m.Rand, "(%s / %s)", pick(m.Rand, slices.Sorted(maps.Keys(plainOperators))...))
		return combine(form, m.formula(m.IntN(depth)), m.formula(depth-1))
	case roll < 17:
		return compose("-", func(x float64) float64 { return -x }, m.formula(depth-1))
	}
	name := pick(m.Rand, append(slices.Sorted(maps.Keys(functions)), "abs")...)
	if name == "abs" {
		return compose(name, math.Abs, m.formula(depth-1))
	}
	return compose(name, functions[name].plain, m.formula(depth-1))
}

// polynomial reaches every shape of sum that is one pass.
func (m *formulaMaker) polynomial() formula {
	x, sum := m.formula(0), literal(0)
	add := func(f formula) {
		if m.IntN(2) == 0 {
			f = combine("(%s * %s)", literal(signed(m.Rand)), f)
		}
		sum = combine("(%s + %s)", sum, f)
	}
	for _, power := range m.Perm(maxPassDegree + 1)[:m.IntN(4)] {
		add(combine("(%s ^ %s)", x, literal(float64(power))))
	}
	for range m.IntN(4) {
		add(combine("(%s * %s)", m.formula(0), m.formula(0)))
	}
	return sum
}

func TestRandomExpressionsAgreeWithAPlainEvaluator(t *testing.T) {
	count := 4000
	if testing.Short() {
		count = 300
	}
	random := rand.New(rand.NewPCG(9, 9))
	compared, skipped := 0, 0
	for n := range count {
		maker := formulaMaker{Rand: random}
		f := maker.formula(1 + n%7)
		if n%3 == 0 {
			f = maker.polynomial()
		}
		e, s := mustParse(t, f.source), randomSample(random, 2)
		checkConsistent(t, e, s)
		for i, got := range s.runEverywhere(t, e) {
			point := s.point(i)
			want := f.at(point)
			if want.bound > 1e-6*(1+math.Abs(want.value)) {
				skipped++
				continue
			}
			compared++
			for _, got := range []float64{got, e.Eval(point)} {
				if !sameBits(got, want.value) && !(math.Abs(got-want.value) <= want.bound) {
					t.Fatalf("%s at %v = %v, want %v", f.source, point, got, want)
				}
			}
		}
	}
	if skipped > compared/10 {
		t.Errorf("compared only %d points, and skipped %d", compared, skipped)
	}
}

// checkConsistent checks what holds in every bit: e survives printing, and
// compiles to the value of Eval when all its variables are uniform.
func checkConsistent(t testing.TB, e *Expr, s sample) {
	t.Helper()
	uniform := s.run(kernel.Auto, Compile(nil, e))[0]
	want := e.Eval(s.point(0))
	if !sameBits(uniform, want) {
		t.Fatalf("%v at %v: compiled %v, Eval %v", e, s.point(0), uniform, want)
	}
	if text := e.String(); len(text) < 2*maxNesting { // a longer one may pass the limits
		if again := mustParse(t, text); again.id != e.id {
			t.Fatalf("%s reads back as %v", text, again)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, source := range []string{
		"ux^2 + kappa*u^3", "u - sin(u)", "-u**-2/(1e3 + .5)", "min(u, w, 0) >= sinc(pi*amp)", "0*log(u) - -w^u^0.5",
		"rand() + zero*randn()", "1/0*u + 0/0", "0/0*-w", "0/0/-w", "-(w/(0/0))", "((u)", "2u", "u − 1", "\xff",
	} {
		f.Add(source)
	}
	s := randomSample(rand.New(rand.NewPCG(10, 10)), 1)
	f.Fuzz(func(t *testing.T, source string) {
		e, err := Parse(source, testScope)
		if err != nil {
			return
		}
		for _, draw := range e.Draws() {
			e = e.Substitute(map[string]*Expr{draw.Name: Variable("amp")})
		}
		checkConsistent(t, e, s)
		s.runEverywhere(t, e)
		if offset, slope, ok := e.Affine("u"); ok && (offset.Uses("u") || slope.Uses("u")) {
			t.Fatalf("%v split into %v and %v", e, offset, slope)
		}
	})
}
