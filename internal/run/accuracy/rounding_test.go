package accuracy

import (
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/model/problem"
)

const single = "time.precision=float32"

func toFloat64(p *problem.Problem) { p.Time.Precision = problem.Float64 }

func TestTheEstimateIncludesTheRounding(t *testing.T) {
	// The first step is so short that only rounding is left, and the second hides it.
	for _, step := range []string{"time.step=0.01", "time.step=0.5"} {
		r := load(t, problems["random cubic"], single, "time.method=bm4", step)
		e, run := checked(t, r, Full), solve(t, r, nil)
		rounding, all := run.distance(solve(t, r, toFloat64)), run.distance(exact(t, load(t, problems["random cubic"]), 0.01, 1))
		if e.Rounding == nil || !strings.Contains(e.Summary, "float32") || len(e.Warnings) > 0 {
			t.Fatalf("%s: got %+v", step, e)
		}
		if *e.Rounding < 0.9*rounding || *e.Rounding > 1.1*rounding || *e.Step < all/2 || *e.Step > 2*all {
			t.Errorf("%s: estimated %g, of which %g from rounding; true are %g and %g", step, *e.Step, *e.Rounding, all, rounding)
		}
	}
	if e := checked(t, load(t, problems["random cubic"]), Full); e.Rounding != nil {
		t.Errorf("a run in float64 has the rounding %g", *e.Rounding)
	}
}

func TestWhatFloat32CannotHoldGetsAWarning(t *testing.T) {
	for name, sets := range map[string][]string{
		"cancellation": {"equation.g=(u + 1e9) - 1e9*cos(u/1e9)"},
		"overflow":     {"equation.g=-u/cosh(u/1e39)", "initial.u=1e39*cos(x)/2"},
		"underflow":    {"equation.g=0", "initial.u=1e-30*cos(x)"},
	} {
		sets = append(sets, "time.method=bm4", "space.modes=24")
		if e := checked(t, load(t, problems["heavy wave"], sets...), Full); len(e.Warnings) > 0 {
			t.Errorf("%s, in float64: %q", name, e.Warnings)
		}
		e := checked(t, load(t, problems["heavy wave"], append(sets, single)...), Full)
		if len(e.Warnings) != 1 || !strings.HasPrefix(e.Warnings[0], "time.precision is too low") {
			t.Errorf("%s: %s, with the warnings %q", name, e.Summary, e.Warnings)
		}
	}
}

func TestAToleranceInFloat32(t *testing.T) {
	truth := exact(t, load(t, problems["random cubic"]), 0.01, 1)
	loose := chosen(t, problems["random cubic"], 1e-4, single, "time.method=bm4")
	if size := solve(t, loose, nil).distance(truth); loose.Choice.Shortfall != "" || size > 1e-4 || !inFloat32(loose) {
		t.Errorf("1e-4 gives %g, with %+v", size, loose.Choice)
	}
	tight := chosen(t, problems["random cubic"], 1e-10, single, "time.method=bm4")
	size := solve(t, tight, nil).distance(truth)
	if said := tight.Choice.Shortfall; !strings.Contains(said, "cannot be met, because of the rounding of float32: about "+figure(size)) {
		t.Errorf("1e-10 gives %g, and says %q", size, said)
	}
	if wasteful := chosen(t, problems["random cubic"], 1e-10, "time.method=bm4"); evaluations(tight) > evaluations(wasteful)/2 {
		t.Errorf("float32 takes %v evaluations for %g, and float64 %v for 1e-10", evaluations(tight), size, evaluations(wasteful))
	}
}
