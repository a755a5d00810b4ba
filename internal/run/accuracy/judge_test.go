package accuracy

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/solver"
	"github.com/qwave/qwave/kernel"
)

var badSteps = map[string]string{
	"unstable": `[equation]; mass = 0; g = "-100*u"; [space]; modes = 8; [time]; step = 0.25; end = 5; [initial]; u = "cos(x)"`,
	"cubic":    `[equation]; g = "-u^3"; [space]; modes = 64; scheme = "padded"; [time]; step = 0.25; end = 10; [initial]; u = "2*cos(x)"`,
	"resonant": `[equation]; g = "-u^3"; [space]; modes = 32; scheme = "padded"; [time]; step = 0.6161; end = 246.44
		[initial]; u = "0.3*cos(x) + 0.03*cos(5*x)"`,
	"slow wave": `[equation]; mass = 0; a = "0.1^2 - 1"; [space]; modes = 16; [time]; step = 0.01; end = 10; [initial]; u = "cos(8*x)"`,
	"overflow":  `[equation]; mass = 0; g = "-100*u"; [space]; modes = 8; [time]; step = 0.25; end = 200; [initial]; u = "cos(x)"`,
	"long, with shear": `[equation]; g = "-u^3"; [space]; modes = 4; length = 1; [time]; step = 0.02; end = 400
		[initial]; u = "2"`,
	"one of a sweep": `[equation]; g = "-c*u"; [space]; modes = 4; [time]; step = 0.02; end = 2; [initial]; u = "cos(x)"
		[ensemble]; members = 1000; [parameters]; c = "if(member == 999, 300, 1)"`,
}

const (
	blowUp = `[equation]; g = "u^2"; [space]; modes = 8; [time]; step = 0.1; end = 2.5; [initial]; u = "3"`
	// The shock forms at t = 8.
	shock = `[equation]; mass = 0; a = "0.5*u"; g = "0.5*ux^2"; [space]; modes = 128; scheme = "padded"; [time]; step = 0.004; end = 10
		[initial]; u = "cos(x)"; [output]; every = 0.25`
	turbulent = `[equation]; mass = 0; g = "u - u^3"; [space]; modes = 31; length = 10; scheme = "padded"; [time]; method = "bm4"; step = 0.1; end = 400
		[initial]; u = "0.4*cos(2*pi*x/10) + 0.3*sin(4*pi*x/10 + rand())"; [ensemble]; members = 3`
)

// mention returns the one text that has all the phrases.
func mention(t *testing.T, texts []string, phrases ...string) string {
	t.Helper()
	t.Log(strings.Join(texts, "\n"))
	if len(texts) != 1 || slices.ContainsFunc(phrases, func(p string) bool { return !strings.Contains(texts[0], p) }) {
		t.Fatalf("want one text with %q, got %q", phrases, texts)
	}
	return texts[0]
}

// advised returns the setting of a key that a warning recommends.
func advised(warning, key string) string {
	return strings.ReplaceAll(regexp.MustCompile(regexp.QuoteMeta(key)+` = [0-9.e-]*[0-9]`).FindString(warning), " ", "")
}

func TestABadStepGetsAWarningWhoseAdviceWorks(t *testing.T) {
	for name, text := range badSteps {
		t.Run(name, func(t *testing.T) {
			e := checked(t, load(t, text), Quick)
			t.Log(e.Summary)
			warning := mention(t, e.Warnings, "too long")
			if after := checked(t, load(t, text, advised(warning, "time.step")), Full); len(after.Warnings) > 0 || len(e.Notes) > 0 {
				t.Errorf("notes %q, and with the advice %q", e.Notes, after.Warnings)
			}
		})
	}
}

func TestARunThatPassesABlowUpGetsAWarning(t *testing.T) {
	mention(t, checked(t, load(t, blowUp), Quick).Warnings, "time.step", "blow up")
	// Where the member fails whatever the step, the step is not to blame.
	if e := checked(t, load(t, blowUp, "time.step=0.001"), Quick); len(e.Warnings) > 0 {
		t.Error(e.Warnings)
	}
}

func TestTooFewModesGetAWarningWhoseAdviceWorks(t *testing.T) {
	text, sets := problems["kinks"], []string{"space.modes=16", "space.points=70"}
	warning := mention(t, checked(t, load(t, text, sets...), Quick).Warnings, "space.modes is too low")
	if after := checked(t, load(t, text, advised(warning, "space.modes"), advised(warning, "space.points")), Quick); len(after.Warnings) > 0 {
		t.Error(after.Warnings)
	}
}

func TestChaosIsNoFaultOfTheStep(t *testing.T) {
	e := checked(t, load(t, turbulent), Full)
	mention(t, append(e.Notes, e.Warnings...), "chaotic", "only statistics")
	// The same equation, with a step that is bad by itself.
	e = checked(t, load(t, turbulent, "time.method=ti1", "time.step=0.5"), Full)
	mention(t, append(e.Notes, e.Warnings...), "time.step is too long")
}

// monitored runs every tile under a monitor, and returns its findings and the last state.
func monitored(t *testing.T, r *problem.Resolved, depth Depth) (Findings, *solver.State) {
	s, err := solver.New(r, kernel.Auto)
	if err != nil {
		t.Fatal(err)
	}
	tile, m := s.NewTile(), NewWatch(r, depth, testOptions).NewMonitor()
	defer tile.Close()
	defer m.Close()
	for first, width := 0, solver.Width(r); first < r.Ensemble.Members; first += width {
		tails := make([]Tail, min(width, r.Ensemble.Members-first))
		err := tile.Start(first, len(tails))
		m.Follow(first, len(tails))
		for m.See(tile, tile.Observe(), tails); err == nil && tile.Saved() < r.Timeline.Len()-1; m.See(tile, tile.Observe(), tails) {
			_, err = m.Advance(tile, nil)
		}
		if err != nil {
			t.Fatal(err)
		}
		m.Findings.AddTails(tails)
	}
	return m.Findings, tile.Save()
}

func TestAStepThatTurnsBadLaterIsCaught(t *testing.T) {
	// The mean of u drifts, until late in the run the waves on it meet a force that is far too stiff.
	r := load(t, `[equation]; mass = 0; a = "-0.9*max(0, min(1, u - 0.8))"; [space]; modes = 32; scheme = "padded"; [time]; step = 0.04; end = 4000
		[initial]; u = "0.1*cos(20*x)"; ut = "0.0005"`)
	e := checked(t, r, Quick)
	if e.Whole || len(e.Warnings) > 0 || !strings.Contains(e.Summary, "up to t = ") {
		t.Fatal(e.Summary, e.Warnings)
	}
	findings, watched := monitored(t, r, Quick)
	mention(t, findings.Warnings(r, e), "time.step is too long near t = ")
	if _, alone := monitored(t, r, Off); !slices.Equal(watched.Coefficients, alone.Coefficients) {
		t.Error("the monitor has changed the run")
	}
}

func TestAShockIsToldFromAHarmlessTail(t *testing.T) {
	r := load(t, shock)
	findings, _ := monitored(t, r, Quick)
	mention(t, findings.Warnings(r, checked(t, r, Quick)), "cannot be trusted", "shock")
	if lost := r.Timeline.Time(findings.LostAt); lost < 5 || lost > 8 {
		t.Errorf("resolution was lost at t = %v", lost)
	}
	r = load(t, problems["kinks"])
	findings, _ = monitored(t, r, Quick)
	mention(t, findings.Warnings(r, checked(t, r, Quick)), "slightly", "harmless")
}

func TestTheSampleHoldsTheExtremes(t *testing.T) {
	const head = `[space]; modes = 4; [time]; step = 0.1; end = 1;`
	for text, want := range map[string][]int{
		`[ensemble]; members = 100000000`: {0, 99999999},
		`[parameters]; c = [` + strings.Repeat("1, ", 700) + "9, -9, " + strings.Repeat("1, ", 700) + "1]": {700, 701},
		`[ensemble]; grid = ["p", "q"]; [parameters]; p = { linspace = [0, 1, 50] }; q = [1, 2, 3]`:        {0, 149},
	} {
		got := sample(load(t, head+text), 8)
		if len(slices.Compact(slices.Sorted(slices.Values(got)))) != 8 || slices.ContainsFunc(want, func(m int) bool { return !slices.Contains(got, m) }) {
			t.Errorf("%.60s: %v", text, got)
		}
	}
}

func TestAQuickCheckStaysWithinItsAllowance(t *testing.T) {
	for _, modes := range []string{"8", "255", "4000", "[60, 60]", "[30, 30, 30]"} {
		for _, size := range [][2]string{{"1", "0.1"}, {"1", "1000"}, {"20", "10"}, {"10000", "10"}} {
			r := load(t, `[equation]; g = "-u^3"; [space]; scheme = "padded"; [time]; step = 0.01`,
				"space.modes="+modes, "ensemble.members="+size[0], "time.end="+size[1])
			c, err := planCheck(r, Quick)
			if err != nil {
				t.Fatal(err)
			}
			w, spent := NewWatch(r, Quick, testOptions), 0.0
			if c.horizon() > 0 {
				spent = c.tariff().seconds(c.horizon(), len(c.marks)-1)
			}
			if n := len(w.steps); n > 0 {
				spent += float64(len(w.tiles)) * pairPrice(r, min(r.Ensemble.Members, solver.Width(r))).of(int64(n), 2*n)
			}
			run := float64(r.Timeline.Steps()) * solver.Load(r, r.Ensemble.Members) * solver.StepCost(r) / 1e9
			t.Logf("K = %s, %v: %d of %d steps, %d single, %.3f s of %.3f", modes, size, c.horizon(), r.Timeline.Steps(), len(w.steps), spent, run)
			if spent > max(0.05, 0.03*run) || c.horizon() == 0 || size[0] == "10000" && c.horizon() != r.Timeline.Steps() {
				t.Errorf("K = %s, %v: %d steps take %.3g s of %.3g", modes, size, c.horizon(), spent, run)
			}
		}
	}
}

func TestACheckEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := Check(ctx, load(t, turbulent, "time.end=1e9"), Full, testOptions); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestALargeMemberIsCheckedOnItsLowModes(t *testing.T) {
	const text = `[equation]; g = "-u^3"; [space]; modes = [40, 40, 40]; scheme = "padded"; [time]; step = 0.25; end = 5; [initial]; u = "2*cos(x)"`
	e := checked(t, load(t, text), Quick)
	mention(t, e.Warnings, "time.step is too long")
	if line := checked(t, load(t, text, "space.modes=40"), Quick); e.Whole || e.Space != nil || !strings.Contains(e.Summary, "modes up to") ||
		!(*e.Step < 2**line.Step && *line.Step < 2**e.Step) {
		t.Errorf("%s; in one dimension, %s", e.Summary, line.Summary)
	}
}
