package plots

import (
	"image"
	"image/color"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/palette"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// picture shows values on a grid by colour, interpolated linearly.
type picture struct {
	x, y   []float64   // monotonic, and at least two of each
	values [][]float64 // by y, then x; NaN is drawn grey
	// signed centres the colours on zero.
	signed bool
	// saturation, if positive, bounds the size of the values on the colour scale.
	saturation float64
	// banded shows the nearest row, rather than interpolate between rows.
	banded bool
	// cellX and cellY, if positive, are how far from a point its colour reaches. Nothing is interpolated along that axis.
	cellX, cellY float64
	// toScale gives both axes the same scale, unless that leaves a sliver.
	toScale bool
}

var missing = color.NRGBA{0x9a, 0x9a, 0x9a, 0xff}

// colourScale maps values to colours.
type colourScale struct {
	low, high float64
	colours   []color.Color
}

// nightToSand runs from dark blue through green to pale yellow, evenly in lightness.
func nightToSand() palette.ColorMap {
	colours, err := moreland.NewLuminance([]color.Color{
		color.NRGBA{0x1a, 0x14, 0x46, 0xff}, color.NRGBA{0x24, 0x5a, 0x8c, 0xff}, color.NRGBA{0x2a, 0x96, 0x8c, 0xff},
		color.NRGBA{0x8c, 0xcd, 0x78, 0xff}, color.NRGBA{0xfa, 0xf0, 0xaa, 0xff},
	})
	if err != nil {
		panic(err) // only if the lightness above does not rise
	}
	return colours
}

func (p *picture) colourScale() colourScale {
	colours := nightToSand()
	values := slices.Concat(p.values...)
	if p.saturation > 0 {
		values = slices.DeleteFunc(values, func(v float64) bool { return math.Abs(v) > p.saturation })
	}
	low, high := axis{}.span(values, 0)
	if p.signed {
		colours = moreland.SmoothBlueRed()
		high = max(-low, high)
		low = -high
	}
	colours.SetMin(0)
	colours.SetMax(1)
	return colourScale{low, high, colours.Palette(257).Colors()}
}

func (s colourScale) at(v float64) color.Color {
	share := (v - s.low) / (s.high - s.low)
	if math.IsNaN(share) {
		return missing
	}
	return s.colours[int(math.Round(min(max(share, 0), 1)*float64(len(s.colours)-1)))]
}

func (p *picture) draw(c draw.Canvas, x, y axis) {
	const barWidth, barGap, barLabels vg.Length = 9, 8, 36
	axes := plot.New()
	x.apply(&axes.X, slices.Min(p.x), slices.Max(p.x))
	y.apply(&axes.Y, slices.Min(p.y), slices.Max(p.y))
	c.Max.X -= barWidth + barGap + barLabels
	if aspect := vg.Length((axes.X.Max - axes.X.Min) / (axes.Y.Max - axes.Y.Min)); p.toScale && aspect > 0.25 && aspect < 4 {
		size := axes.DataCanvas(c).Size()
		c.Max.X -= max(0, size.X-size.Y*aspect)
		c.Min.Y += max(0, size.Y-size.X/aspect)
	}
	area, scale := drawFrame(c, axes, x, y), p.colourScale()
	area.DrawImage(area.Rectangle, p.render(axes, scale, area.Size()))

	area.Min.X = area.Max.X + barGap
	area.Max.X = area.Min.X + barWidth
	scale.drawBar(area)
}

func (p *picture) render(axes *plot.Plot, scale colourScale, size vg.Point) image.Image {
	width, height := int(size.X.Dots(dotsPerInch))+1, int(size.Y.Dots(dotsPerInch))+1
	centre := func(a *plot.Axis, pixel, pixels int) float64 {
		return a.Min + (a.Max-a.Min)*(float64(pixel)+0.5)/float64(pixels)
	}
	pixels := image.NewNRGBA(image.Rect(0, 0, width, height))
	for row := range height {
		j, up := locate(p.y, centre(&axes.Y, row, height))
		if p.banded {
			up = math.Round(up)
		}
		up, rowKnown := snap(up, p.y[j+1]-p.y[j], p.cellY)
		for column := range width {
			i, across := locate(p.x, centre(&axes.X, column, width))
			across, columnKnown := snap(across, p.x[i+1]-p.x[i], p.cellX)
			if !rowKnown || !columnKnown {
				pixels.Set(column, height-1-row, missing)
				continue
			}
			below, above := blend(p.values[j][i], p.values[j][i+1], across), blend(p.values[j+1][i], p.values[j+1][i+1], across)
			pixels.Set(column, height-1-row, scale.at(blend(below, above, up)))
		}
	}
	return pixels
}

// locate finds the interval of a monotonic grid that holds v, and how far along it v is.
func locate(grid []float64, v float64) (i int, share float64) {
	rising := grid[1] > grid[0]
	i = sort.Search(len(grid)-2, func(i int) bool { return (grid[i+1] > v) == rising })
	return i, (v - grid[i]) / (grid[i+1] - grid[i])
}

// snap moves to the nearer end of an interval, and reports whether that lies within reach.
func snap(share, interval, reach float64) (float64, bool) {
	if reach == 0 {
		return share, true
	}
	end := math.Round(share)
	return end, math.Abs((share-end)*interval) <= reach
}

// blend takes the nearer value beside a gap, so that a lone row still shows.
func blend(a, b, share float64) float64 {
	if math.IsNaN(a) || math.IsNaN(b) {
		if share < 0.5 {
			return a
		}
		return b
	}
	return a + share*(b-a)
}

func (s colourScale) drawBar(c draw.Canvas) {
	bar := image.NewNRGBA(image.Rect(0, 0, 16, len(s.colours)))
	for i, colour := range s.colours {
		for column := range bar.Rect.Dx() {
			bar.Set(column, len(s.colours)-1-i, colour)
		}
	}
	c.DrawImage(c.Rectangle, bar)
	style := textStyle(9, ink)
	style.YAlign = draw.YCenter
	for _, tick := range linearTicks(s.low, s.high) {
		y := c.Y((tick.Value - s.low) / (s.high - s.low))
		c.StrokeLine2(draw.LineStyle{Color: grey, Width: 0.5}, c.Max.X, y, c.Max.X+3, y)
		c.FillText(style, vg.Point{X: c.Max.X + 5, Y: y + 1}, tick.Label)
	}
}
