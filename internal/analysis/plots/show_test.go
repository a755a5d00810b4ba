package plots

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/qwave/qwave/internal/input/job"
	"github.com/qwave/qwave/internal/model/problem"
	"github.com/qwave/qwave/internal/run/shard"
	"github.com/qwave/qwave/internal/store"
)

// ramp has the solution u = p + q·t, and fails where 1 + u/10 reaches 0.
var ramp = []string{"equation.a=u/10", "initial={ u = 'p', ut = 'q' }", "output.fields=[]", "output.probes.here={ value = 'u', at = 1 }"}

func runRamp(t *testing.T, share shard.Share, sets ...string) string {
	return runShare(t, share, append(slices.Clone(ramp), sets...)...)
}

func show(t *testing.T, path string, view View) *Page {
	t.Helper()
	page, err := Show(path, view)
	if err == nil {
		err = page.Save(filepath.Join(t.TempDir(), "page.svg"))
	}
	if err != nil {
		t.Fatal(err)
	}
	return page
}

// checkMosaic wants a failure where the value is −10 or less, and no value where it is NaN.
func checkMosaic(t *testing.T, p *panel, columns, rows int, want func(x, y float64) float64) {
	t.Helper()
	m := p.mosaic
	if m == nil || len(m.x) != columns || len(m.y) != rows {
		t.Fatalf("%s is no mosaic of %d × %d: %+v", p.title, columns, rows, m)
	}
	for j, y := range m.y {
		for i, x := range m.x {
			c, value := m.cells[j][i], want(x, y)
			if (c.failed > 0) != (value <= -10) || (c.known > 0) != (value > -10) || math.Abs(c.mean()-value) > 1e-12 {
				t.Errorf("%s at (%v, %v) has %+v, want %v", p.title, x, y, c, value)
			}
		}
	}
}

func TestShowOverOneParameterAndTime(t *testing.T) {
	path := runRamp(t, shard.Whole, "parameters={ q = [3, -15, 1, 2], p = 1, twice = '2*q' }")
	page := show(t, path, View{Name: "here", Time: new(0.7)})
	checkMosaic(t, findPanel(t, page, "here over time"), 4, 5, func(q, t float64) float64 { return 1 + q*t })
	now := findPanel(t, page, "here at t = 0.75")
	checkCurve(t, now.title, now.curves[0].x[1:], now.curves[0].y[1:], func(q float64) float64 { return 1 + q*0.75 })
	if marks := now.curves[1]; marks.name != "failed" || !slices.Equal(marks.x, []float64{-15}) {
		t.Errorf("the failures are %+v", marks)
	}

	against := show(t, path, View{Name: "here", Against: []string{"twice"}}).panels[0]
	checkMosaic(t, against, 4, 5, func(twice, t float64) float64 { return 1 + twice/2*t })

	overview := overviewOf(t, path, new(2))
	checkMosaic(t, overview.panels[0], 4, 5, func(q, t float64) float64 { return 1 + q*t })
	if findPanel(t, overview, "Probe: here, 4 members"); !slices.Contains(overview.subtitle, "member 2 has q = 1,  twice = 2") {
		t.Errorf("the heading is %q", overview.subtitle)
	}
}

func TestPhaseDiagram(t *testing.T) {
	const axes = "parameters={ p = { geomspace = [0.01, 1, 4] }, q = { linspace = [-13.5, 4.5, 7] } }"
	page := show(t, runRamp(t, shard.Whole, axes, "ensemble={ grid = ['q', 'p'], repeats = 2 }", "initial.u=p + repeat/4"), View{Name: "here"})
	p := findPanel(t, page, "here at t = 1, means of up to 2")
	checkMosaic(t, p, 7, 4, func(q, p float64) float64 {
		return p + q + 0.125
	})
	split := runRamp(t, shard.Whole, "parameters={ p = [0, 1], q = [-10.5, -20] }", "ensemble={ grid = ['q', 'p'], repeats = 2 }", "initial.u=p + repeat")
	m := show(t, split, View{Name: "here"}).panels[0].mosaic
	if c, key := *m.at(-10.5, 0), m.legend().names; c.failed != 1 || math.Abs(c.mean()+9.5) > 1e-12 || !slices.Equal(key, []string{"failed", "some failed"}) {
		t.Errorf("where one repeat of two fails, the cell is %+v and the legend %q", c, key)
	}
	if p.x.label != "q" || p.x.log || !p.y.log {
		t.Errorf("the axes are %+v and %+v", p.x, p.y)
	}
}

func TestPhaseDiagramOfAnIncompleteRunKeepsItsGaps(t *testing.T) {
	path := runRamp(t, shard.Share{Index: 1, Count: 2}, "ensemble.grid=['p', 'q']", "parameters={ p = [1, 2, 3, 4], q = { linspace = [0, 7, 8] } }")
	checkMosaic(t, show(t, path, View{Name: "here"}).panels[0], 4, 8, func(p, q float64) float64 {
		if p < 3 {
			return math.NaN()
		}
		return p + q
	})
}

func TestDrawnParametersGiveACloud(t *testing.T) {
	path := runRamp(t, shard.Whole, "ensemble.members=40", "parameters={ p = { normal = [0, 1] }, q = { uniform = [-20, 0] } }")
	p := show(t, path, View{Name: "here"}).panels[0]
	dots, failed := p.curves[0], p.curves[1]
	if len(dots.x)+len(failed.x) != 40 || len(dots.x) < 10 || len(failed.x) < 10 {
		t.Fatalf("%d dots and %d failures", len(dots.x), len(failed.x))
	}
	for i, shade := range dots.shades {
		if !(math.Abs(shade-dots.x[i]-dots.y[i]) < 1e-12) {
			t.Errorf("the dot at (%v, %v) has the shade %v", dots.x[i], dots.y[i], shade)
		}
	}
}

func TestShowWithFewOrManyParameters(t *testing.T) {
	for panels, sets := range map[int][]string{
		1: {"parameters={ p = 1, q = 2 }"},
		2: {"parameters={ p = 1, q = 2 }", "ensemble.members=3"},
		3: {"parameters={ p = [1, 2], q = [3, 4], r = [5, 6] }", "ensemble.grid=['p', 'q', 'r']"},
	} {
		path := runRamp(t, shard.Whole, sets...)
		if page := show(t, path, View{Name: "norm"}); len(page.panels) != panels {
			t.Errorf("%v gives %d panels", sets, len(page.panels))
		}
		show(t, path, View{Name: "t_failed"})
	}
}

func TestShowNamesWhatItOffers(t *testing.T) {
	path := runRamp(t, shard.Whole, "parameters={ p = [1, 2], q = 2 }")
	for want, view := range map[string]View{
		`did you mean "here"? this store offers here, square, norm`: {Name: "heer"},
		"this store offers p, member":                               {Name: "here", Against: []string{"q"}},
		"two different ones":                                        {Name: "here", Against: []string{"p", "p"}},
		"go from 0 to 1":                                            {Name: "here", Time: new(math.NaN())},
	} {
		if _, err := Show(path, view); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestAHugeGridIsSampledInWholeRows(t *testing.T) {
	ensemble := problem.Ensemble{Members: 4e8, Grid: []string{"p", "q"}, Repeats: 4}
	axis := []float64{0, 1, 1e4}
	varying, err := problem.Vary(ensemble, []problem.Parameter{{Name: "p", Law: problem.Linspace, Values: axis}, {Name: "q", Law: problem.Linspace, Values: axis}}, "")
	if err != nil {
		t.Fatal(err)
	}
	s := &source{Store: new(store.Store), study: job.Study{Ensemble: ensemble, Varying: varying}}
	s.Members, s.Block = ensemble.Members, 8192
	const blockBytes = 1 << 20
	members := s.choose(varying[:2], mostSurveyed, blockBytes)
	columns, rows := distinct(s.valuesOf(varying[0], members)), distinct(s.valuesOf(varying[1], members))
	blocks := slices.CompactFunc(slices.Clone(members), func(a, b int) bool { return a/s.Block == b/s.Block })
	if len(members)%(len(columns)*len(rows)) != 0 || min(len(columns), len(rows)) < 50 || columns[len(columns)-1] != 1 || len(blocks)*blockBytes > mostBytes {
		t.Errorf("%d members of %d blocks, on %d × %d values", len(members), len(blocks), len(columns), len(rows))
	}
}

func TestColoursCentreOnDataFarFromZero(t *testing.T) {
	for _, c := range [][4]float64{{0.9, 1.1, 0.9, 1.1}, {-3, -2, -3, -2}, {0.1, 2, -2, 2}, {-3, 1, -3, 3}} {
		if s := (&picture{values: [][]float64{c[:2]}, signed: true}).colourScale(); s.low != c[2] || s.high != c[3] {
			t.Errorf("values from %v to %v get colours from %v to %v", c[0], c[1], s.low, s.high)
		}
	}
}

func TestEqualWaveNumbersGiveOnePeak(t *testing.T) {
	for title, set := range map[string]string{"Mean spectrum": "output.statistics=true", "Spectrum of u": "output.statistics=false"} {
		path := runShare(t, shard.Whole, set, "space={ modes = [9, 3], length = ['6*pi', '2*pi'] }", "initial={ u = 'cos(2*x) + 3*sin(2*y)' }")
		c := findPanel(t, overviewOf(t, path, nil), title).curves[0]
		checkCurve(t, title, c.x, c.y, func(k float64) float64 { return map[float64]float64{6: 0.5 + 4.5}[math.Round(3*k)] })
	}
}
