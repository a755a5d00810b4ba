package plots

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// legend is drawn in whichever corner hides the fewest points.
type legend struct {
	names   []string
	symbols [][]plot.Thumbnailer
}

func (l *legend) add(name string, symbols ...plot.Thumbnailer) {
	if name != "" {
		l.names, l.symbols = append(l.names, name), append(l.symbols, symbols)
	}
}

func (l *legend) draw(area draw.Canvas, axes *plot.Plot, xs, ys []float64) {
	const rowHeight, symbolWidth, gap vg.Length = 11.5, 18, 4
	if len(l.names) == 0 {
		return
	}
	style := textStyle(9, ink)
	style.YAlign = draw.YCenter
	size := vg.Point{Y: rowHeight*vg.Length(len(l.names)) + gap}
	for _, name := range l.names {
		size.X = max(size.X, symbolWidth+style.Width(name)+3*gap)
	}

	toX, toY := axes.Transforms(&area)
	box, fewest := area, math.MaxInt
	for _, y := range []vg.Length{area.Max.Y - size.Y - gap, area.Min.Y + gap} {
		for _, x := range []vg.Length{area.Min.X + gap, area.Max.X - size.X - gap} {
			corner, hidden := area, 0
			corner.Min = vg.Point{X: x, Y: y}
			corner.Max = corner.Min.Add(size)
			for i := range xs {
				if corner.Contains(vg.Point{X: toX(xs[i]), Y: toY(ys[i])}) {
					hidden++
				}
			}
			if hidden < fewest {
				box, fewest = corner, hidden
			}
		}
	}

	box.SetColor(color.NRGBA{0xff, 0xff, 0xff, 0xd0})
	box.Fill(box.Rectangle.Path())
	for i, name := range l.names {
		middle, cell := box.Max.Y-gap/2-rowHeight*(vg.Length(i)+0.5), box
		cell.Min = vg.Point{X: box.Min.X + gap, Y: middle - gap}
		cell.Max = vg.Point{X: cell.Min.X + symbolWidth, Y: middle + gap}
		for _, symbol := range l.symbols[i] {
			symbol.Thumbnail(&cell)
		}
		box.FillText(style, vg.Point{X: cell.Max.X + gap, Y: middle + 1}, name)
	}
}
