package plots

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/run/ensemble"
	"github.com/qwave/qwave/internal/run/shard"
	"github.com/qwave/qwave/kernel"
)

// travellingWave has the solution u = (member + 1)·cos(2x − 2t + 1).
const travellingWave = `
equation.mass = 0
space.modes = 5
time = { step = 0.25, end = 1 }
initial = { u = "(member + 1)*cos(2*x + 1)", ut = "2*(member + 1)*sin(2*x + 1)" }
output = { every = 0.25, integrals = { square = "u^2" } }
`

func runShare(t *testing.T, share shard.Share, sets ...string) string {
	t.Helper()
	j, err := job.Parse("wave.toml", []byte(travellingWave), ".", sets)
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "wave.zarr")
	plan, err := ensemble.Prepare(j, path, ensemble.Options{Workers: 1, Backend: kernel.Available()[0], Share: share})
	if err == nil {
		_, err = plan.Run(t.Context())
	}
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func overviewOf(t *testing.T, path string, member *int) *Page {
	t.Helper()
	page, err := Overview(path, member)
	if err != nil {
		t.Fatal(err)
	}
	if !testing.Short() {
		if err := page.Save(filepath.Join(t.TempDir(), "page.svg")); err != nil {
			t.Fatal(err)
		}
	}
	return page
}

func findPanel(t *testing.T, page *Page, title string) *panel {
	t.Helper()
	var titles []string
	for _, p := range page.panels {
		if p.title == title {
			return p
		}
		titles = append(titles, p.title)
	}
	t.Fatalf("no panel %q among %q", title, titles)
	return nil
}

func checkCurve(t *testing.T, what string, x, y []float64, want func(x float64) float64) {
	t.Helper()
	if len(x) < 2 {
		t.Errorf("%s has %d points", what, len(x))
	}
	for i := range x {
		if !(math.Abs(y[i]-want(x[i])) < 1e-11) {
			t.Fatalf("%s at %v is %v, want %v", what, x[i], y[i], want(x[i]))
		}
	}
}

func checkPicture(t *testing.T, p *panel, want func(x, y float64) float64) {
	t.Helper()
	for row, y := range p.picture.y {
		checkCurve(t, p.title, p.picture.x, p.picture.values[row], func(x float64) float64 { return want(x, y) })
	}
}

func wave(x, t float64) float64 { return math.Cos(2*x - 2*t + 1) }

func TestOverviewShowsTheSolution(t *testing.T) {
	for _, sets := range [][]string{
		{"output.statistics=true"}, {"output.fields=['u']", "output.points=12"}, {"output.fields=['u_hat']"},
	} {
		page := overviewOf(t, runShare(t, shard.Whole, append(sets, "ensemble.members=3")...), new(1))
		checkPicture(t, findPanel(t, page, "u of member 1 over time"), func(x, t float64) float64 { return 2 * wave(x, t) })

		// The amplitudes 1, 2 and 3 have the mean 2 and the deviation 1.
		p := findPanel(t, page, "u at t = 1, 3 members")
		x := p.curves[0].x
		checkCurve(t, "the mean", x, p.curves[0].y, func(x float64) float64 { return 2 * wave(x, 1) })
		checkCurve(t, "the top of the range", x, p.bands[0].high, func(x float64) float64 { return max(wave(x, 1), 3*wave(x, 1)) })
		checkCurve(t, "the mean less the deviation", x, p.bands[1].low, func(x float64) float64 { return 2*wave(x, 1) - math.Abs(wave(x, 1)) })

		title, power := "Spectrum of u of member 1", 2.0
		if sets[0] == "output.statistics=true" {
			title, power = "Mean spectrum", (1+4+9)/3.0/2
		}
		c := findPanel(t, page, title).curves[2]
		checkCurve(t, title, c.x, c.y, func(j float64) float64 { return map[float64]float64{2: power}[j] })
	}
}

func TestOverviewInMoreDimensions(t *testing.T) {
	for _, fields := range []string{"output.fields=['u']", "output.fields=['u_hat']"} {
		// The wave vector (2, −1, 2) has the size 3, and z is cut at π.
		page := overviewOf(t, runShare(t, shard.Whole, fields, "space.modes=[3,2,2]", "output.points=8",
			"initial.u=cos(2*x - y + 2*z + 1)", "initial.ut=0"), nil)
		checkPicture(t, findPanel(t, page, "u at t = 0.5, z = 3.14"), func(x, y float64) float64 { return math.Cos(2*x-y+1) * math.Cos(1.5) })
		checkPicture(t, findPanel(t, page, "u over time, y = 3.14, z = 3.14"), func(x, t float64) float64 { return -math.Cos(2*x+1) * math.Cos(3*t) })
	}
}

func TestSeriesShowTheirValuesOrTheirDrift(t *testing.T) {
	standing := findPanel(t, overviewOf(t, runShare(t, shard.Whole, "initial.ut=0"), nil), "Integral: square").curves[0]
	checkCurve(t, "∫u²", standing.x, standing.y, func(t float64) float64 { return math.Pi * math.Pow(math.Cos(2*t), 2) })

	// The mean of u grows as t/100, beside a wave of constant ∫u².
	p := findPanel(t, overviewOf(t, runShare(t, shard.Whole, "initial.ut=2*sin(2*x + 1) + 0.01"), nil), "Integral: square")
	checkCurve(t, p.y.label, p.curves[0].x, p.curves[0].y, func(t float64) float64 { return 2 * t * t / 1e4 })
}

func TestOverviewOfAnIncompleteRun(t *testing.T) {
	path := runShare(t, shard.Share{Index: 1, Count: 2}, "ensemble.members=32", "output.statistics=true")
	page := overviewOf(t, path, nil)
	if want := "32 members: 16 finished, 16 pending"; !strings.HasPrefix(page.subtitle[1], want) {
		t.Errorf("the heading says %q, want %q", page.subtitle[1], want)
	}
	findPanel(t, page, "u of member 16 over time")
	c := findPanel(t, page, "u at t = 1, 16 of 32 members").curves[0]
	checkCurve(t, "the mean", c.x, c.y, func(x float64) float64 { return 24.5 * wave(x, 1) })

	if note := findPanel(t, overviewOf(t, path, new(0)), "u of member 0").note; !strings.Contains(note, "not stored yet") {
		t.Errorf("a pending member has the note %q", note)
	}
}

func TestOverviewOfFailures(t *testing.T) {
	// u = −t·(member + 1) stays uniform, and 1 + u/1.1 reaches 0 at t = 1.1/(member + 1).
	sets := []string{"equation.a=u/1.1", "initial.u=0", "initial.ut=-(member + 1)", "ensemble.members=5", "output.statistics=true"}
	page := overviewOf(t, runShare(t, shard.Whole, sets...), new(2))
	if got := findPanel(t, page, "Failed members").curves[0].y; !slices.Equal(got, []float64{0, 1, 3, 4, 4}) {
		t.Errorf("the failures by time are %v", got)
	}
	if want := "5 members: 1 finished, 4 not hyperbolic" + separator + "member 2 failed at t = 0.5"; page.subtitle[1] != want {
		t.Errorf("the heading says %q, want %q", page.subtitle[1], want)
	}
}

func TestBlowUpDoesNotSetTheScale(t *testing.T) {
	// u = √2/(1 − t) solves u_tt = u³.
	page := overviewOf(t, runShare(t, shard.Whole, "equation.g=u^3", "initial.u=sqrt(2)", "initial.ut=sqrt(2)",
		"time.step=0.02", "output.every=0.02", "time.end=10"), nil)
	p := findPanel(t, page, "u over time").picture
	if end, top := p.y[len(p.y)-1], p.colourScale().high; end < 1 || end > 1.2 || top < 10 || top > 40 {
		t.Errorf("the picture ends at t = %v, and its colours at %v", end, top)
	}
	if last := findPanel(t, page, "u").curves[2]; last.y[0] > 40 {
		t.Errorf("the last still, at %s, has u = %v", last.name, last.y[0])
	}

	// The other members stay at u = 0.1 or little more.
	page = overviewOf(t, runShare(t, shard.Whole, "equation.g=u^3", "initial.u=0.1 + 2*(member > 7)", "initial.ut=0",
		"time.step=0.02", "output.every=0.02", "time.end=1.2", "ensemble.members=9"), nil)
	if p := findPanel(t, page, "Norm in H²×H¹, 9 members"); p.y.label != "norm, cut at 1.01" || slices.Max(p.bands[0].high) > 1.1 {
		t.Errorf("%q reaches %v", p.y.label, slices.Max(p.bands[0].high))
	}
}

func TestOverviewOfSparseStores(t *testing.T) {
	for title, sets := range map[string][]string{
		"Norm in H²×H¹":               {"output.fields=[]"},
		"Mean of u over time":         {"output.fields=[]", "output.statistics=true", "time.end=-1"},
		"Standard deviation at t = 1": {"output.fields=[]", "output.statistics=true", "space.modes=[2,1]", "ensemble.members=2"},
		"ut over time":                {"output.fields=['ut_hat']", "output.dtype=float32"},
		"Spectrum of u":               {"time.end=0"},
		"u over time":                 {"initial.u=0", "initial.ut=0"},
		"u of member 0":               {"equation.a=-2", "ensemble.members=2", "output.statistics=true"},
		"u at t = 1, 2 members":       {"initial.u=1e150*member*cos(x)", "ensemble.members=2"},
		"Mean of 2 members at t = 1":  {"space.modes=[2,2]", "output.points=1", "ensemble.members=2"},
	} {
		findPanel(t, overviewOf(t, runShare(t, shard.Whole, sets...), nil), title)
	}
}

func TestOverviewReportsDamage(t *testing.T) {
	for _, chunk := range []string{"u/0.0.0", "norm/0.0", "time/0"} {
		path := runShare(t, shard.Whole)
		if err := os.Truncate(filepath.Join(path, chunk), 3); err != nil {
			t.Fatal(err)
		}
		if _, err := Overview(path, nil); err == nil || !strings.Contains(filepath.ToSlash(err.Error()), chunk) {
			t.Errorf("got %v, want an error that names %s", err, chunk)
		}
	}
}
