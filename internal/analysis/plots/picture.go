package plots

import (
	"image"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// picture shows values on a grid by colour, interpolated linearly.
type picture struct {
	x, y   []float64   // monotonic, and at least two of each
	values [][]float64 // by y, then x; NaN is drawn grey
	// signed chooses the colours of [signedScale].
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

func (p *picture) colourScale() colourScale {
	values := slices.Concat(p.values...)
	if p.saturation > 0 {
		values = slices.DeleteFunc(values, func(v float64) bool { return math.Abs(v) > p.saturation })
	}
	if p.signed {
		return signedScale(values)
	}
	return risingScale(values, false)
}

func (p *picture) draw(c draw.Canvas, x, y axis) {
	axes := plot.New()
	x.apply(&axes.X, slices.Min(p.x), slices.Max(p.x))
	y.apply(&axes.Y, slices.Min(p.y), slices.Max(p.y))
	c.Max.X -= colourBarRoom
	if aspect := vg.Length((axes.X.Max - axes.X.Min) / (axes.Y.Max - axes.Y.Min)); p.toScale && aspect > 0.25 && aspect < 4 {
		size := axes.DataCanvas(c).Size()
		c.Max.X -= max(0, size.X-size.Y*aspect)
		c.Min.Y += max(0, size.Y-size.X/aspect)
	}
	area, scale := drawFrame(c, axes, x, y), p.colourScale()
	area.DrawImage(area.Rectangle, p.render(axes, scale, area.Size()))
	scale.drawBeside(area)
}

func (p *picture) render(axes *plot.Plot, scale colourScale, size vg.Point) image.Image {
	width, height := pixelsIn(size.X), pixelsIn(size.Y)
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
