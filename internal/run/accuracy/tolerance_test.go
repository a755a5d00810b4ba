package accuracy

import (
	"context"
	"flag"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/model/method"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/kernel"
)

var everyTolerance = flag.Bool("every-tolerance", false, "try each power of ten on each problem, and not one")

// chosen is the job with a tolerance in place of its step and, unless sets name one, its method.
func chosen(t testing.TB, text string, tolerance float64, sets ...string) *problem.Resolved {
	t.Helper()
	p := load(t, text, sets...).Stated
	if len(sets) == 0 {
		p.Time = problem.Time{Start: p.Time.Start, End: p.Time.End}
	}
	p.Time.Step, p.Time.Tolerance = 0, tolerance
	r, err := problem.Resolve(p)
	if err != nil {
		t.Fatal(err)
	}
	choice, err := Choose(context.Background(), r, testOptions)
	if err == nil {
		r, err = r.With(choice)
	}
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func evaluations(r *problem.Resolved) float64 {
	return float64(r.Timeline.Steps()) * float64(r.Evaluations())
}

// bestInHindsight lengthens the step of every stable method, 3% at a time, for as long as the true error allows.
// It starts at the work of the choice, and looks past a few misses, since errors do not rise evenly.
func bestInHindsight(t testing.TB, r *problem.Resolved, truth history) (best float64, name string) {
	best, name = evaluations(r), r.Time.Method
	span := math.Abs(r.Time.End - r.Time.Start)
	for _, candidate := range method.Names() {
		for _, order := range []int{2, 4} {
			if order == 4 && method.HighOrder(candidate) != 0 {
				continue
			}
			c, _ := method.DefaultC(candidate)
			m, _ := method.Named(candidate, c)
			for h, misses := span*float64(m.Evaluations(order))/best, 0; misses < 3 && h < 1.03*span; h *= 1.03 {
				p := r.Stated
				p.Time = p.Time.With(problem.Choice{Method: candidate, Order: order, Step: h})
				trial, err := problem.Resolve(p)
				if err != nil {
					t.Fatal(err)
				}
				if evaluations(trial) >= best || len(trial.Resonance()) > 0 {
					continue
				}
				if size := solve(t, trial, nil).distance(truth); size <= r.Time.Tolerance {
					best, name, misses = evaluations(trial), fmt.Sprint(candidate, "/", order), 0
				} else if misses++; !(size < 3*r.Time.Tolerance) {
					break
				}
			}
		}
	}
	return best, name
}

func TestTolerancesAreMetWithLittleWaste(t *testing.T) {
	for name, text := range problems {
		t.Run(name, func(t *testing.T) {
			truth := exact(t, load(t, text), 0.005, 1)
			for digits := 3; digits <= 10; digits++ {
				if !*everyTolerance && digits%8 != len(text)%8 {
					continue
				}
				r := chosen(t, text, math.Pow10(-digits))
				size := solve(t, r, nil).distance(truth)
				best, bestName := bestInHindsight(t, r, truth)
				found := fmt.Sprintf("1e-%d: %+v has %.2f of the tolerance, and %.2f times the work of %s",
					digits, *r.Choice, size/r.Time.Tolerance, evaluations(r)/best, bestName)
				if t.Log(found); !(size <= r.Time.Tolerance) || evaluations(r) > 1.5*best || len(r.Warnings()) > 0 {
					t.Error(found, r.Warnings())
				}
			}
		})
	}
}

func TestAToleranceThatCannotBeMetSaysWhy(t *testing.T) {
	r := chosen(t, problems["kinks"], 1e-17)
	mention(t, r.Warnings(), "because of rounding", "can be had")
	if size := solve(t, r, nil).distance(exact(t, r, 0.01, 1)); !(size < 2e-12) {
		t.Errorf("what can be had is only %.2g", size)
	}
	mention(t, chosen(t, strings.NewReplacer("end = 400", "end = 800", "modes = 31", "modes = 15").Replace(turbulent), 1e-6).Warnings(), "because of chaos", "holds up to t = ", "only statistics")
	mention(t, checked(t, chosen(t, problems["kinks"], 1e-8), Full).Warnings, "because of space.modes", "can be had")
}

func TestAToleranceKeepsANamedMethod(t *testing.T) {
	for _, sets := range [][]string{{"time.method=ti1", "time.order=2"}, {"time.method=nti", "time.c=3", "time.order=4"}} {
		r := chosen(t, problems["breather"], 1e-6, sets...)
		size := solve(t, r, nil).distance(exact(t, r, 0.02, 1))
		if "time.method="+r.Time.Method != sets[0] || !(0.3e-6 < size && size < 1e-6) {
			t.Errorf("%v: %+v has an error of %.2g", sets, r.Choice, size)
		}
	}
}

func TestAToleranceFollowsASolutionToItsBlowUp(t *testing.T) {
	r := chosen(t, blowUp, 1e-6)
	if _, state := monitored(t, r, Off); !(math.Abs(state.FailedAt[0]-1.92) < 0.2) {
		t.Errorf("%+v fails at %v", r.Choice, state.FailedAt)
	}
}

func TestAToleranceUsesAFilterWhereThatIsCheaper(t *testing.T) {
	r := chosen(t, strings.Replace(problems["paper"], "modes = 16", "modes = 400", 1), 1e-3)
	if size := solve(t, r, nil).distance(exact(t, r, 0.007, 1)); r.Timeline.Steps() > 30 || len(r.Warnings()) > 0 || !(size < 1e-3) {
		t.Errorf("%+v has an error of %.2g, and the warnings %q", r.Choice, size, r.Warnings())
	}
}

func TestTheChoiceIsTheSameOnEveryBackend(t *testing.T) {
	r := load(t, problems["random cubic"], "time.step={}", "time.method={}", "time.tolerance=1e-6")
	want := *chosen(t, problems["random cubic"], 1e-6).Choice
	for _, backend := range kernel.Available() {
		if got, err := Choose(context.Background(), r, Options{Backend: backend, Workers: 2}); got != want || err != nil {
			t.Errorf("%s: %+v, %v; want %+v", backend, got, err, want)
		}
	}
}
