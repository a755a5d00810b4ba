package plots

import (
	"bytes"
	"flag"
	"image/color"
	"image/png"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"
	"pgregory.net/rapid"

	"github.com/qwave/qwave/internal/testing/testenv"
)

// Property tests are repeatable; -rapid.seed tries other cases.
func init() { flag.Set("rapid.seed", "1") }

func saved(t *testing.T, page *Page, name string) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := page.Save(path); err != nil {
		t.Fatal(err)
	}
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

// quadrants is negative at the lower left, positive at the upper left, and
// unknown at the upper right. Its y falls, as in a run backwards.
func quadrants() *Page {
	values := [][]float64{{1, math.NaN()}, {-1, -1}}
	return &Page{title: "κ", panels: []*panel{{picture: &picture{x: []float64{0, 1}, y: []float64{0, -1}, values: values, signed: true}}}}
}

// Other programs read the PDF and the SVG, as they would for a user.
func TestEveryFormatShowsThePictureTheRightWayUp(t *testing.T) {
	dpi := strconv.Itoa(dotsPerInch)
	for name, converter := range map[string][]string{
		"page.PNG": nil,
		"page.pdf": {"pdftoppm", "-png", "-r", dpi, "-"},
		"page.svg": {"rsvg-convert", "--dpi-x", dpi, "--dpi-y", dpi},
	} {
		t.Run(name, func(t *testing.T) {
			content := saved(t, quadrants(), name)
			if converter != nil {
				if testing.Short() {
					t.Skip("calls another program")
				}
				command := exec.Command(testenv.Tool(t, converter[0]), converter[1:]...)
				command.Stdin = bytes.NewReader(content)
				var err error
				if content, err = command.Output(); err != nil {
					t.Fatal(err)
				}
			}
			checkQuadrants(t, content)
		})
	}
}

func checkQuadrants(t *testing.T, content []byte) {
	image, err := png.Decode(bytes.NewReader(content))
	if err != nil {
		t.Fatal(err)
	}
	at := func(x, y float64) color.NRGBA {
		return color.NRGBAModel.Convert(image.At(int(x*dotsPerInch), int(y*dotsPerInch))).(color.NRGBA)
	}
	if top, bottom, unknown := at(1, 1.3), at(1, 3.5), at(3.4, 1.3); top.R <= top.B || bottom.B <= bottom.R || unknown != missing {
		t.Errorf("the top is %v, the bottom %v, and the unknown corner %v", top, bottom, unknown)
	}
	darkest := uint8(0xff)
	for i := range 400 {
		darkest = min(darkest, at(0.2+float64(i%20)/100, 0.25+float64(i/20)/100).R)
	}
	if darkest > 0x80 {
		t.Error("the title is missing")
	}
}

func TestSaveRefusesAnUnknownFormat(t *testing.T) {
	if err := quadrants().Save(filepath.Join(t.TempDir(), "page.jpg")); err == nil {
		t.Error("no error")
	}
}

func labels(ticks []plot.Tick) (all []string) {
	for _, tick := range ticks {
		if tick.Label != "" {
			all = append(all, tick.Label)
		}
	}
	return all
}

func TestTickLabels(t *testing.T) {
	for want, ticks := range map[string][]plot.Tick{
		"−1.0 −0.5 0 0.5 1.0":               linearTicks(-1.1, 1.1),
		"0 1e−9 2e−9 3e−9 4e−9":             linearTicks(0, 4e-9),
		"2.836 2.837 2.838 2.839":           linearTicks(2.8355, 2.8395),
		"2 5 10 20 50":                      logTicks(2, 64),
		"1e−12 1e−10 1e−8 1e−6 1e−4 1e−2 1": logTicks(5e-13, 2),
	} {
		if got := strings.Join(labels(ticks), " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestTicksLabelAnyRangeTruly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := axis{log: rapid.Bool().Draw(t, "log")}
		low, high := a.span(rapid.SliceOfN(rapid.Float64(), 0, 2).Draw(t, "values"), 0.05)
		ticks := linearTicks(low, high)
		if a.log {
			ticks = logTicks(low, high)
		}
		if n := len(labels(ticks)); n < 2 || n > 9 {
			t.Fatalf("%v to %v has the labels %q", low, high, labels(ticks))
		}
		for _, tick := range ticks {
			v, _ := strconv.ParseFloat(strings.ReplaceAll(tick.Label, "−", "-"), 64)
			if tick.Value < low || tick.Value > high || (tick.Label != "" && math.Abs(v-tick.Value) > (high-low)/100) {
				t.Fatalf("%v to %v has the tick %v", low, high, tick)
			}
		}
	})
}

func TestPanelDrawsAnyNumbers(t *testing.T) {
	number := rapid.OneOf(rapid.Float64(), rapid.SampledFrom([]float64{0, 1, math.NaN(), math.Inf(1), -math.MaxFloat64, 5e-324}))
	rapid.Check(t, func(t *rapid.T) {
		numbers := func() []float64 { return rapid.SliceOfN(number, 3, 3).Draw(t, "numbers") }
		p := &panel{
			x: axis{log: rapid.Bool().Draw(t, "log x")}, y: axis{log: rapid.Bool().Draw(t, "log y")},
			curves: []curve{{name: "curve", x: numbers(), y: numbers(), colour: ink}},
			bands:  []band{{name: "band", x: numbers(), low: numbers(), high: numbers(), colour: faint}},
		}
		if p.x.log && p.y.log {
			p.addGuide(2, 0.25)
		}
		var canvas recorder.Canvas
		p.draw(draw.NewCanvas(&canvas, panelWidth, panelHeight))
		for _, action := range canvas.Actions {
			if stroke, ok := action.(*recorder.Stroke); ok && slices.ContainsFunc(stroke.Path, func(c vg.PathComp) bool {
				return !(c.Pos.X >= -1 && c.Pos.X <= panelWidth+1 && c.Pos.Y >= -1 && c.Pos.Y <= panelHeight+1)
			}) {
				t.Fatalf("a line leaves the panel: %v", stroke.Path)
			}
		}
	})
}
