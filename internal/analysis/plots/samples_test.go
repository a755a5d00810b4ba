package plots

import (
	"encoding/xml"
	"image/color"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/qwave/qwave/internal/run/shard"
)

func TestCoarseGridIsDrawnAsSamples(t *testing.T) {
	for _, points := range []string{"1", "2", "10"} {
		page := overviewOf(t, runShare(t, shard.Whole, "output.points="+points), nil)
		if heading := strings.Join(page.subtitle, "\n"); !strings.Contains(heading, "output.points = "+points+" is too coarse") {
			t.Errorf("%s points: the heading is %q", points, heading)
		}
		if p := findPanel(t, page, "Spectrum"); len(p.curves) > 0 {
			t.Errorf("%s points give a spectrum", points)
		}
		c := findPanel(t, page, "u").curves[0]
		if checkCurve(t, "u", c.x, c.y, func(x float64) float64 { return wave(x, 0) }); !c.apart {
			t.Errorf("%s points are joined", points)
		}
		p, axes := findPanel(t, page, "u over time").picture, plot.New()
		axes.X.Min, axes.X.Max, axes.Y.Min, axes.Y.Max = 0, 2*math.Pi, 0, 1
		pixels := p.render(axes, p.colourScale(), vg.Point{X: 100, Y: 10})
		if at, between := pixels.At(0, 0), pixels.At(pixels.Bounds().Dx()/4, 0); at == color.Color(missing) || between != color.Color(missing) {
			t.Errorf("%s points: the colour is %v at a point, and %v between points", points, at, between)
		}
	}
}

func TestCoefficientsStandInForACoarseGrid(t *testing.T) {
	page := overviewOf(t, runShare(t, shard.Whole, "output.points=2", "output.fields=['u', 'u_hat']"), nil)
	c := findPanel(t, page, "Spectrum of u").curves[0]
	checkCurve(t, "the spectrum", c.x, c.y, func(j float64) float64 { return map[float64]float64{2: 0.5}[j] })
	if c := findPanel(t, page, "u").curves[0]; c.apart || len(c.x) < 11 || len(page.subtitle) > 2 {
		t.Errorf("u has %d points, under the heading %q", len(c.x), page.subtitle)
	}
}

func TestAnyNameGivesValidSVG(t *testing.T) {
	path := filepath.Join(t.TempDir(), "page.svg")
	if err := (&Page{title: "Gr\xf6\xdfe <&> \x01\uffff é.zarr"}).Save(path); err != nil {
		t.Fatal(err)
	}
	content, _ := os.ReadFile(path)
	text := ""
	for decoder := xml.NewDecoder(strings.NewReader(string(content))); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if data, ok := token.(xml.CharData); ok {
			text += string(data)
		}
	}
	if !strings.Contains(text, "Gr??e <&> ?? é.zarr") {
		t.Errorf("the text is %q", text)
	}
}
