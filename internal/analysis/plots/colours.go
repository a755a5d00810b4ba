package plots

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/palette"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

var missing = color.NRGBA{0x9a, 0x9a, 0x9a, 0xff}

// colourScale maps values to colours.
type colourScale struct {
	low, high float64
	log       bool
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

func shades(colours palette.ColorMap) []color.Color {
	colours.SetMin(0)
	colours.SetMax(1)
	return colours.Palette(257).Colors()
}

// risingScale goes from dark to light over the range of the values.
func risingScale(values []float64, log bool) colourScale {
	low, high := axis{log: log}.span(values, 0)
	return colourScale{low, high, log, shades(nightToSand())}
}

// signedScale goes from blue to red, centred on zero, or on the values if they are far from it.
func signedScale(values []float64) colourScale {
	const far = 0.25 // of the largest size: centred on zero, they would get under 3/8 of the colours
	low, high := axis{}.span(values, 0)
	if size := max(-low, high); max(low, -high) < far*size {
		low, high = -size, size
	}
	return colourScale{low, high, false, shades(moreland.SmoothBlueRed())}
}

// scaleFor chooses a scale for values of any meaning.
func scaleFor(values []float64) colourScale {
	if low, high := (axis{}).span(values, 0); min(-low, high) > (high-low)/6 {
		return signedScale(values)
	}
	return risingScale(values, spansDecades(values, 1000))
}

// spansDecades reports whether the values suit a logarithmic scale: they are
// positive, differ by a factor, and most of them would huddle on a linear one.
func spansDecades(values []float64, factor float64) bool {
	sorted := distinct(values)
	if len(sorted) < 3 || !(axis{log: true}).shows(sorted[0]) {
		return false
	}
	outliers := len(sorted) / 10 // at each end
	low, middle, high := sorted[outliers], sorted[(len(sorted)-1)/2], sorted[len(sorted)-1-outliers]
	return high >= factor*low && middle < low+0.15*(high-low)
}

// distinct sorts the values that an axis can show, each once.
func distinct(values []float64) []float64 {
	sorted := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !axis{}.shows(v) })
	slices.Sort(sorted)
	return slices.Compact(sorted)
}

func (s colourScale) share(v float64) float64 {
	if s.log {
		return math.Log(v/s.low) / math.Log(s.high/s.low)
	}
	return (v - s.low) / (s.high - s.low)
}

func (s colourScale) at(v float64) color.Color {
	share := s.share(v)
	if math.IsNaN(share) {
		return missing
	}
	return s.colours[int(math.Round(min(max(share, 0), 1)*float64(len(s.colours)-1)))]
}

const (
	barGap, barWidth, barLabels vg.Length = 8, 9, 36
	colourBarRoom                         = barGap + barWidth + barLabels
)

// drawBeside draws the scale to the right of a picture's area.
func (s colourScale) drawBeside(c draw.Canvas) {
	c.Min.X = c.Max.X + barGap
	c.Max.X = c.Min.X + barWidth
	bar := image.NewNRGBA(image.Rect(0, 0, 16, len(s.colours)))
	for i, colour := range s.colours {
		for column := range bar.Rect.Dx() {
			bar.Set(column, len(s.colours)-1-i, colour)
		}
	}
	c.DrawImage(c.Rectangle, bar)
	style, ticks := textStyle(9, ink), linearTicks
	style.YAlign = draw.YCenter
	if s.log {
		ticks = logTicks
	}
	for _, tick := range ticks(s.low, s.high) {
		y := c.Y(s.share(tick.Value))
		c.StrokeLine2(draw.LineStyle{Color: grey, Width: 0.5}, c.Max.X, y, c.Max.X+3, y)
		c.FillText(style, vg.Point{X: c.Max.X + 5, Y: y + 1}, tick.Label)
	}
}
