package plots

import (
	"image"
	"image/color"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// mosaic shows values by colour in cells, with nothing interpolated: neighbouring
// members may have nothing in common.
type mosaic struct {
	x, y  []float64 // the cells' centres, rising
	cells [][]cell  // by y, then x
	scale colourScale
}

// A cell gathers the members that fall on it.
type cell struct {
	sum           float64
	known, failed int
}

func (c *cell) add(value float64, failed bool) {
	if failed {
		c.failed++
	} else if !math.IsNaN(value) {
		c.sum, c.known = c.sum+value, c.known+1
	}
}

// mean is NaN without a value.
func (c cell) mean() float64 { return c.sum / float64(c.known) }

func newMosaic(x, y []float64) *mosaic {
	m := &mosaic{x: x, y: y}
	for range y {
		m.cells = append(m.cells, make([]cell, len(x)))
	}
	return m
}

// at returns the cell whose centre is x and y.
func (m *mosaic) at(x, y float64) *cell {
	return &m.cells[sort.SearchFloat64s(m.y, y)][sort.SearchFloat64s(m.x, x)]
}

// census returns the cells' means, and the most members that one holds.
func (m *mosaic) census() (means []float64, most int) {
	for _, row := range m.cells {
		for _, c := range row {
			means, most = append(means, c.mean()), max(most, c.known+c.failed)
		}
	}
	return means, most
}

// edges lie halfway between the centres, and as far out at the ends.
func edges(centres []float64, log bool) []float64 {
	to, back := func(v float64) float64 { return v }, func(v float64) float64 { return v }
	if log {
		to, back = math.Log, math.Exp
	}
	n := len(centres)
	if n == 1 {
		low, high := axis{log: log}.span(centres, 0)
		return []float64{low, high}
	}
	all := []float64{back(1.5*to(centres[0]) - 0.5*to(centres[1]))}
	for i := 1; i < n; i++ {
		all = append(all, back((to(centres[i-1])+to(centres[i]))/2))
	}
	return append(all, back(1.5*to(centres[n-1])-0.5*to(centres[n-2])))
}

var noValue = color.White

// colour is hatched where members have failed: on grey if all have.
func (c cell) colour(scale colourScale, column, row int) color.Color {
	const spacing, thickness = 8, 2 // in pixels
	switch along := (column + row) % spacing; {
	case c.failed > 0 && along < thickness:
		return ink
	case c.failed > 0 && c.known > 0 && along == thickness: // shows on dark colours
		return color.White
	case c.known > 0:
		return scale.at(c.mean())
	case c.failed > 0:
		return missing
	}
	return noValue
}

func (m *mosaic) legend() (key legend) {
	has := func(match func(cell) bool) bool {
		return slices.ContainsFunc(m.cells, func(row []cell) bool { return slices.ContainsFunc(row, match) })
	}
	middle := (m.scale.low + m.scale.high) / 2
	if has(func(c cell) bool { return c.failed > 0 && c.known == 0 }) {
		key.add("failed", swatch{cell{failed: 1}, m.scale})
	}
	if has(func(c cell) bool { return c.failed > 0 && c.known > 0 }) {
		key.add("some failed", swatch{cell{middle, 1, 1}, m.scale})
	}
	if has(func(c cell) bool { return c.failed+c.known == 0 }) {
		key.add("no value", swatch{})
	}
	return key
}

// A swatch shows a kind of cell in the legend.
type swatch struct {
	cell
	scale colourScale
}

func (s swatch) Thumbnail(c *draw.Canvas) {
	defer c.StrokeLines(draw.LineStyle{Color: grey, Width: 0.5}, []vg.Point{c.Min, {X: c.Max.X, Y: c.Min.Y}, c.Max, {X: c.Min.X, Y: c.Max.Y}, c.Min})
	c.DrawImage(c.Rectangle, paint(c.Size(), func(column, row int) color.Color { return s.colour(s.scale, column, row) }))
}

func pixelsIn(length vg.Length) int { return int(length.Dots(dotsPerInch)) + 1 }

// paint makes an image of a size. Rows are counted from the top.
func paint(size vg.Point, colour func(column, row int) color.Color) image.Image {
	pixels := image.NewNRGBA(image.Rect(0, 0, pixelsIn(size.X), pixelsIn(size.Y)))
	for row := range pixels.Rect.Dy() {
		for column := range pixels.Rect.Dx() {
			pixels.Set(column, row, colour(column, row))
		}
	}
	return pixels
}

func (m *mosaic) draw(c draw.Canvas, x, y axis) {
	axes, across, up := plot.New(), edges(m.x, x.log), edges(m.y, y.log)
	x.apply(&axes.X, across[0], across[len(m.x)])
	y.apply(&axes.Y, up[0], up[len(m.y)])
	c.Max.X -= colourBarRoom
	area := drawFrame(c, axes, x, y)
	size := area.Size()
	columns, rows := cellsOfPixels(&axes.X, across, pixelsIn(size.X)), cellsOfPixels(&axes.Y, up, pixelsIn(size.Y))
	slices.Reverse(rows)
	area.DrawImage(area.Rectangle, paint(size, func(column, row int) color.Color {
		return m.cells[rows[row]][columns[column]].colour(m.scale, column, row)
	}))
	m.scale.drawBeside(area)
}

func cellsOfPixels(a *plot.Axis, edges []float64, pixels int) []int {
	cells := make([]int, pixels)
	for pixel := range cells {
		cells[pixel] = sort.Search(len(edges)-2, func(i int) bool { return a.Norm(edges[i+1])*float64(pixels) > float64(pixel)+0.5 })
	}
	return cells
}
