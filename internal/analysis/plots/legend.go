package plots

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const legendRowHeight vg.Length = 12

// legend runs along the top of a panel, where it hides no data.
type legend struct {
	names   []string
	symbols [][]plot.Thumbnailer
}

func (l *legend) add(name string, symbols ...plot.Thumbnailer) {
	if name != "" {
		l.names, l.symbols = append(l.names, name), append(l.symbols, symbols)
	}
}

// draw returns the height that it takes beyond one row.
func (l *legend) draw(c draw.Canvas) (extra vg.Length) {
	const symbolWidth, gap vg.Length = 16, 3
	style := textStyle(9, ink)
	style.YAlign = draw.YCenter
	x := c.Min.X
	for i, name := range l.names {
		width := symbolWidth + gap + style.Width(name)
		if x > c.Min.X && x+width > c.Max.X {
			x, extra = c.Min.X, extra+legendRowHeight
		}
		middle, cell := c.Max.Y-extra-legendRowHeight/2, c
		cell.Min, cell.Max = vg.Point{X: x, Y: middle - 4}, vg.Point{X: x + symbolWidth, Y: middle + 4}
		for _, symbol := range l.symbols[i] {
			symbol.Thumbnail(&cell)
		}
		c.FillText(style, vg.Point{X: cell.Max.X + gap, Y: middle + 1}, name)
		x += width + 3*gap
	}
	return extra
}
