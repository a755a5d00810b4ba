package converge

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/input/builtin"
	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/kernel"
)

// planPaper plans a study of the paper's problem with some keys changed.
func planPaper(t *testing.T, o Options, sets ...string) (*Plan, error) {
	t.Helper()
	text, _ := builtin.Text("paper")
	j, err := job.Parse("paper.toml", []byte(text), ".", sets)
	if err != nil {
		t.Fatal(err)
	}
	o.Backend, o.Workers = kernel.Available()[0], 2
	return NewPlan(j.Resolved, o)
}

func studyPaper(t *testing.T, o Options, sets ...string) *Study {
	t.Helper()
	plan, err := planPaper(t, o, sets...)
	if err != nil {
		t.Fatal(err)
	}
	done := 0.0
	study, err := plan.Run(func(share float64) { done = share })
	if err != nil {
		t.Fatal(err)
	}
	checkNear(t, "the share done", done, 1, 1e-9)
	return study
}

func checkNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %g, want %g within %g", what, got, want, tolerance)
	}
}

func last(c Curve) Point { return c[len(c)-1] }

// The expected errors were measured in NumPy, against DOP853.
func TestPaperErrors(t *testing.T) {
	var expected struct {
		Errors map[string]map[string][]float64
	}
	text, err := os.ReadFile("../../../testdata/expected.json")
	if err == nil {
		err = json.Unmarshal(text, &expected)
	}
	if err != nil {
		t.Fatal(err)
	}
	o := Options{Methods: append([]string{"impulse", "hairer-lubich", "grimm-hochbruck"}, PaperMethods...), Modes: []Modes{{32}, {64}, {128}}}
	if testing.Short() {
		o.Methods, o.Modes = o.Methods[3:4], o.Modes[:1]
	}
	study := studyPaper(t, o)
	if got, want := len(study.StepPoints()), 11*len(o.Methods)*len(o.Modes); got != want {
		t.Fatalf("%d errors, want %d", got, want)
	}
	for _, s := range study.InStep {
		for _, curve := range s.Curves {
			for i, p := range curve {
				want := expected.Errors[p.Modes.String()][p.Method][i]
				if p.Step != math.Ldexp(1, -1-i) || p.Limited || !(p.Seconds >= 0) {
					t.Errorf("run %d is %+v", i, p)
				}
				checkNear(t, p.Method+", K = "+p.Modes.String()+", step "+formatStep(p.Step), p.Error, want, 0.01*want)
			}
			checkNear(t, "the order of "+curve[0].Method, last(curve).Order, 2, 0.01)
		}
	}
	// The data lie just inside H⁵×H⁴, three orders above the norm.
	checkNear(t, "the order in K", last(study.InModes.Curve).Order, 3, 0.1)
	if warnings := study.Warnings(); len(warnings) > 0 {
		t.Errorf("warnings: %q", warnings)
	}
}

// Without a force every method is exact, so the error in K is the norm of the
// data beyond K, which the flow keeps.
func TestErrorInModesIsTheTruncatedTail(t *testing.T) {
	study := studyPaper(t, Options{Methods: []string{"ti1"}, Modes: []Modes{{4, 2}}, Steps: []float64{0.5, 0.25}},
		"space.modes=[3,3]", "space.length=[5,7]", "equation.kappa=0", "initial.u_hat=exp(-k)", "initial.ut_hat=0")
	if want := (Modes{16, 8}); !slices.Equal(study.InModes.Reference, want) || len(study.InModes.Curve) != 3 {
		t.Fatalf("got %+v, want three runs against %v", study.InModes, want)
	}
	for _, p := range study.InModes.Curve {
		sum := 0.0
		for jx := -16; jx <= 16; jx++ {
			for jy := -8; jy <= 8; jy++ {
				if max(jx, -jx) > p.Modes[0] || max(jy, -jy) > p.Modes[1] {
					k := 2 * math.Pi * math.Hypot(float64(jx)/5, float64(jy)/7)
					sum += math.Pow((1+k*k)*math.Exp(-k), 2)
				}
			}
		}
		checkNear(t, "the error at K = "+p.Modes.String(), p.Error, math.Sqrt(sum), 1e-13)
	}
	for _, p := range study.StepPoints() {
		if !p.Limited || !math.IsNaN(p.Order) {
			t.Errorf("an error of rounding alone is reported as %+v", p)
		}
	}
	if tables := study.Tables(); !strings.Contains(tables, "~ marks") {
		t.Errorf("the tables do not explain the mark:\n%s", tables)
	}
}

func TestOrdersOfOtherJobs(t *testing.T) {
	smooth := []string{"initial.u_hat=exp(-k)/4", "initial.ut_hat=exp(-k)/4", "equation.kappa=0.1"}
	for name, test := range map[string]struct {
		sets  []string
		order float64
	}{
		"order 4":          {[]string{"space.modes=6", "time.order=4"}, 4},
		"backwards":        {[]string{"space.modes=6", "time.end=-0.7"}, 2},
		"three dimensions": {[]string{"space.modes=[2,1,2]", "space.scheme=padded", "space.points=8", "time.end=0.25"}, 2},
		"unsymmetric":      {[]string{"space.modes=6", "time.method=custom", "time.c1=0", "time.b=1", "time.bbar=0.5"}, 1},
	} {
		t.Run(name, func(t *testing.T) {
			o := Options{Methods: []string{"ti2"}, Steps: []float64{1.0 / 32, 1.0 / 16}}
			if test.order == 1 {
				o.Methods = nil
			}
			curves := studyPaper(t, o, slices.Concat(smooth, test.sets)...).InStep[0].Curves
			checkNear(t, "the order", last(curves[len(curves)-1]).Order, test.order, 0.1)
		})
	}
}

func TestMemberIsStudiedAlone(t *testing.T) {
	o := Options{Methods: []string{"ti1"}, Modes: []Modes{{8}}, Steps: []float64{0.25}}
	want := studyPaper(t, o, "equation.kappa=0.0625").StepPoints()[0].Error
	o.Member = 10
	got := studyPaper(t, o, "ensemble.members=12", "equation.kappa=(member-9)/16").StepPoints()[0].Error
	checkNear(t, "the error of member 10", got, want, 1e-12)
}

func TestFailedRunsAreMarked(t *testing.T) {
	study := studyPaper(t, Options{Methods: []string{"impulse", "nti"}, Modes: []Modes{{32}}, Steps: []float64{0.5}},
		"equation.kappa=0.1", "time.end=20")
	if points := study.StepPoints(); !math.IsNaN(points[0].Error) || !(points[1].Error < 10) {
		t.Errorf("impulse must fail and nti must not: %+v", points)
	}
	if !strings.Contains(study.Tables(), "failed") || !strings.Contains(strings.Join(study.Warnings(), ""), "1 of 2 runs") {
		t.Errorf("%s%q", study.Tables(), study.Warnings())
	}
}

func TestSolutionThatEndsEarlyIsAnError(t *testing.T) {
	plan, err := planPaper(t, Options{Modes: []Modes{{4}}, Steps: []float64{0.125}}, "equation.a=0", "equation.g=u^3", "equation.kappa=10")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := plan.Run(func(float64) {}); err == nil || !strings.Contains(err.Error(), "is not finite at t = ") {
		t.Errorf("got %v", err)
	}
}

func TestDefaultStepsFollowTheJob(t *testing.T) {
	for _, test := range []struct {
		sets        []string
		first, runs int // first is the number of steps of the coarsest run
	}{
		{[]string{"time.step=1"}, 2, 11},
		{[]string{"time.step=1/1024"}, 32, 11},
		{[]string{"time.step=0.01"}, 4, 11},
		{[]string{"time.order=4"}, 2, 7},
		{[]string{"time.end=1e6"}, 2e6, 4},
	} {
		plan, err := planPaper(t, Options{}, test.sets...)
		if err != nil {
			t.Fatal(err)
		}
		ladder := plan.trials[0][0]
		if ladder[0].Timeline.Steps() != int64(test.first) || len(ladder) != test.runs || (len(plan.Notes()) > 0) != (test.runs == 4) {
			t.Errorf("%v: %d runs from %d steps on, with the notes %q", test.sets, len(ladder), ladder[0].Timeline.Steps(), plan.Notes())
		}
	}
}

func TestChosenGridKeepsItsRatio(t *testing.T) {
	plan, err := planPaper(t, Options{Modes: []Modes{{21}, {42}, {85}}}, "space.modes=42", "space.scheme=padded", "space.points=127")
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []int{64, 127, 256} {
		if got := plan.trials[i][0][0].Space.Points[0]; got != want {
			t.Errorf("%d points, want %d", got, want)
		}
	}
}

func TestCSV(t *testing.T) {
	var text strings.Builder
	err := WriteCSV(&text, []Point{
		{Method: "ti1", Modes: Modes{32}, Step: 0x1p-20, Error: 2.14e-9, Order: 2, Seconds: 1234.4},
		{Method: "nti", Modes: Modes{8, 4}, Step: 0.5, Error: math.NaN(), Order: math.NaN()},
	})
	const want = "method,modes,step,error,order,seconds\nti1,32,0.00000095367431640625,0.000000002140000,2.0000,1234\nnti,8x4,0.5,,,0\n"
	if err != nil || text.String() != want {
		t.Errorf("got %v and\n%s", err, &text)
	}
}

func TestDefaultMethodsSuitTheJob(t *testing.T) {
	cubic := []string{"equation.a=0", "equation.g=-u^3", "equation.kappa=1", "space.modes=4", "time.step=1/8"}
	study := studyPaper(t, Options{}, cubic...)
	orders := map[string]float64{"ti1": 2, "ti2": 2, "ti3": 2, "nti": 2, "strang": 2, "saba2": 2, "bm4": 4, "aba1064": 4, "bm6": 6}
	for _, curve := range study.InStep[0].Curves {
		known := slices.DeleteFunc(slices.Clone(curve), isLimited)
		checkNear(t, "the order of "+curve[0].Method, last(known).Order, orders[curve[0].Method], 0.3)
		delete(orders, curve[0].Method)
	}
	if len(orders) > 0 || len(study.Warnings()) > 0 {
		t.Errorf("left out %v, with the warnings %q", orders, study.Warnings())
	}
	for want, sets := range map[int][]string{4: {"space.modes=2000"}, 9: {"space.modes=16"}} {
		plan, err := planPaper(t, Options{}, sets...)
		if err != nil || len(plan.trials[0]) != want {
			t.Errorf("%v: %v, or not %d methods", sets, err, want)
		}
	}
}
