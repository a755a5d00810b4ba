package expr

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/simd"
	"github.com/qwave/qwave/kernel"
)

var testFields = []string{"u", "ux", "w"}

func newMachine(b kernel.Backend) *simd.Machine {
	m := new(simd.Machine)
	kernel.Load(m, b)
	return m
}

// A sample holds whole rows of each field, and one row of each uniform.
type sample map[string][]float64

func randomSample(random *rand.Rand, rows int) sample {
	s := sample{"kappa": simd.Rows(1), "amp": simd.Rows(1)}
	for _, name := range testFields {
		s[name] = simd.Rows(rows)
	}
	for _, name := range testScope.Variables {
		for i := range s[name] {
			s[name][i] = 4*random.Float64() - 2
		}
	}
	return s
}

func (s sample) row(name string) []float64 { return s[name] }

func (s sample) fields() [][]float64 { return [][]float64{s["u"], s["ux"], s["w"]} }

func (s sample) point(i int) map[string]float64 {
	point := map[string]float64{}
	for name, numbers := range s {
		point[name] = numbers[i%len(numbers)]
	}
	return point
}

func (s sample) run(b kernel.Backend, p *Program) []float64 {
	m, ev, out := newMachine(b), p.NewEvaluator(), make([]float64, len(s["u"]))
	ev.SetUniforms(m, s.row)
	ev.Run(m, len(out)/simd.Lanes, [][]float64{out}, s.fields())
	return out
}

// runEverywhere returns e on the sample, and checks that all backends give its bits.
func (s sample) runEverywhere(t testing.TB, e *Expr) []float64 {
	t.Helper()
	p := Compile(testFields, e)
	want := s.run(kernel.Portable, p)
	for _, b := range kernel.Available() {
		if b == kernel.Portable {
			continue
		}
		for i, got := range s.run(b, p) {
			if !sameBits(got, want[i]) {
				t.Fatalf("%v at %v: %s gives %v, and portable %v", e, s.point(i), b, got, want[i])
			}
		}
	}
	return want
}

// sameBits lets one NaN stand for another.
func sameBits(a, b float64) bool {
	return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
}

func TestCommonForcesTakeFewPasses(t *testing.T) {
	for source, want := range map[string]int{
		"u*w + (ux^2 + kappa*u^3)": 1, "u*w + amp*u^3": 1, "-u^3": 1, "u - u*u*u": 1,
		"amp*u - kappa*u^3/6 + u^5/120 + 1": 1, "2*u*ux - w^2/3": 1, "u^2 + ux^2 + w^2": 1,
		"sin(amp)*exp(kappa)*u": 1, "u*w + (ux^2 + w^2 + kappa*u^3)": 1, "(w^2 + ux^2 + u^2)/2": 2,
		"u - sin(u)": 2, "exp(u*w) + exp(w*u)^2": 3, "u^8": 2,
	} {
		if got := len(Compile(testFields, mustParse(t, source)).passes); got != want {
			t.Errorf("%s takes %d passes, want %d", source, got, want)
		}
	}
}

func TestCostRisesWithWork(t *testing.T) {
	last := -1
	for _, source := range []string{"-u^3", "u - sin(u)", "u^amp"} {
		cost := Compile(testFields, mustParse(t, source)).Passes()
		if cost <= last {
			t.Errorf("%s costs %d, after %d", source, cost, last)
		}
		last = cost
	}
}

func TestDelicateOperandsAreRoundedAsWritten(t *testing.T) {
	s := randomSample(rand.New(rand.NewPCG(1, 1)), 1)
	simd.Fill(s["u"], 10)
	for source, want := range map[string]float64{
		"sqrt(1 - u^2/100)": 0, "sqrt(1 - 0.1*u)": 0, "(1 - 0.1*u)^1.5": 0, "log(1 - 0.1*u)": math.Inf(-1),
		"0.1*u - 1 == 0": 1, "(u - 10 + 1e-30)*1e30": 1e-30 * 1e30, "1/(0.1*u - 1)": math.Inf(1), "(-1)^((u + 39)/49)": -1,
	} {
		if got := s.runEverywhere(t, mustParse(t, source))[0]; got != want && math.Abs(got-want) > 0x1p-52*want {
			t.Errorf("%s = %v, want %v", source, got, want)
		}
	}
}

func TestRunInPlaceAndOnTape(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	m := newMachine(kernel.Auto)
	for _, sources := range [][]string{
		{"ux", "u"}, {"u", "ux"}, {"amp", "2"}, {"sin(u)*ux", "sin(u)*ux"},
		{"exp(ux) + u", "amp*exp(ux)"}, {"cos(u*ux)", "u*ux"}, {"1 + u^2", "ux^2 + kappa*u^3"},
	} {
		outputs := []*Expr{mustParse(t, sources[0]), mustParse(t, sources[1])}
		ev := Compile(testFields, outputs...).NewEvaluator()
		for _, rows := range []int{0, 1, maxBlockRows, maxBlockRows + 1, 20*maxBlockRows + 3} {
			s := randomSample(random, rows+1)
			fields := [][]float64{s["u"], s["ux"], nil}
			tape := m.Record(func() { ev.Run(m, rows, fields[:2], fields) })
			var want [2][]float64
			for i, e := range outputs {
				want[i] = s.run(kernel.Auto, Compile(testFields, e))
				copy(want[i][rows*simd.Lanes:], fields[i][rows*simd.Lanes:])
			}
			ev.SetUniforms(m, s.row)
			tape.Play()
			if !slices.Equal(fields[0], want[0]) || !slices.Equal(fields[1], want[1]) {
				t.Errorf("%q in place on %d rows differs from each alone", sources, rows)
			}
		}
	}
}

func TestEvaluatorAllocatesNothing(t *testing.T) {
	const rows = 300
	s, m := randomSample(rand.New(rand.NewPCG(3, 3)), rows), newMachine(kernel.Auto)
	ev := Compile(testFields, mustParse(t, "exp(amp)*sin(u) + ux*w")).NewEvaluator()
	outputs, fields := [][]float64{simd.Rows(rows)}, s.fields()
	if n := testing.AllocsPerRun(3, func() {
		ev.SetUniforms(m, s.row)
		ev.Run(m, rows, outputs, fields)
	}); n > 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestLongSumsReuseScratch(t *testing.T) {
	var source strings.Builder
	for n := range 500 {
		source.WriteString("+sin(u+" + formatNumber(float64(n)) + ")")
	}
	if slots := slices.Max(Compile(testFields, mustParse(t, source.String())).slots) + 1; slots > 4 {
		t.Errorf("%d scratch slots", slots)
	}
}

func BenchmarkRun(b *testing.B) {
	const rows = 64
	sources := []string{"-u^3", "u*w + (ux^2 + kappa*u^3)", "u - sin(u)", "abs(u)^amp", "if(u, w, ux)", "mod(u, w)", "atan2(u, w)"}
	for o := opSin; o < opPhi1; o++ {
		if o.arity() == 1 {
			sources = append(sources, spellings[o]+"(u)")
		}
	}
	s, m := randomSample(rand.New(rand.NewPCG(4, 4)), rows), newMachine(kernel.Auto)
	for _, source := range sources {
		ev := Compile(testFields, mustParse(b, source)).NewEvaluator()
		ev.SetUniforms(m, s.row)
		tape := m.Record(func() { ev.Run(m, rows, [][]float64{simd.Rows(rows)}, s.fields()) })
		b.Run(source, func(b *testing.B) {
			for b.Loop() {
				tape.Play()
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows*simd.Lanes), "ns/point")
		})
	}
}
