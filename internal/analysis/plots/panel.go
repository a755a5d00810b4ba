package plots

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

var (
	ink   = color.Gray{Y: 0x20}
	grey  = color.Gray{Y: 0x60}
	faint = color.Gray{Y: 0xe8}

	// colours are those of Okabe and Ito, which stay apart under colour blindness.
	colours = []color.NRGBA{
		{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
		{0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x00, 0x00, 0x00, 0xff}, {0x99, 0x99, 0x99, 0xff},
	}
	// Bands are tints of the first colour. Translucent ones would turn grey in a PDF.
	outerBand = color.NRGBA{0xd9, 0xea, 0xf3, 0xff}
	innerBand = color.NRGBA{0x9c, 0xc8, 0xe1, 0xff}

	markers = []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{},
		draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.CrossGlyph{}, draw.PlusGlyph{},
	}
)

// panel is one pair of axes. It takes any numbers, and leaves out those that
// its axes cannot show.
type panel struct {
	title   string
	x, y    axis
	bands   []band
	curves  []curve
	picture *picture     // fills the axes
	mosaic  *mosaic      // likewise
	scale   *colourScale // of the curves that have shades
	// underPicture leaves the room of a colour bar free, and the range of x unpadded.
	underPicture bool
	note         string // says why there is nothing to show
}

type axis struct {
	label string
	log   bool
	// include widens the range to these values, as when panels share it.
	include []float64
	// gutter gives the labels of a vertical axis a fixed width, so that panels in a column line up.
	gutter bool
}

type curve struct {
	name   string // in the legend, if not empty
	x, y   []float64
	colour color.Color
	shades []float64 // if any, they colour the markers, and the axes must show every point
	marker draw.GlyphDrawer
	guide  bool // dashed, and not counted in the range
	apart  bool // nothing is known between the points, so no line joins them
}

// band is the area between two curves.
type band struct {
	name         string
	x, low, high []float64
	colour       color.Color
	apart        bool // a bar at each point, like a curve's
}

// shows leaves room at both ends of the floats, for differences and padding.
func (a axis) shows(v float64) bool {
	return math.Abs(v) < 1e150 && (!a.log || v > 1e-150)
}

// span is the range of the values that the axis shows, widened by a share at
// each end. It is never empty.
func (a axis) span(values []float64, padding float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, v := range slices.Concat(values, a.include) {
		if a.shows(v) {
			low, high = min(low, v), max(high, v)
		}
	}
	if low > high {
		low, high = 1, 1
	}
	size := max(-low, high)
	switch {
	case a.log && high < 1.01*low:
		return low / 2, high * 2
	case a.log:
		factor := math.Exp(padding * (math.Log(high) - math.Log(low)))
		return low / factor, high * factor
	case size < 1e-150:
		return -1, 1
	case high-low < 1e-12*size:
		return low - size/10, high + size/10
	}
	return low - padding*(high-low), high + padding*(high-low)
}

func (a axis) apply(to *plot.Axis, low, high float64) {
	to.Min, to.Max, to.Padding = low, high, 0
	to.Label.Text, to.Label.Padding, to.Label.TextStyle.Font = " ", 3, sans(10) // room for drawFrame
	to.Tick.Label.Font, to.Tick.Label.Color = sans(9), ink
	to.Color, to.Tick.Color, to.Tick.Length = grey, grey, 4
	to.Tick.Marker = plot.TickerFunc(linearTicks)
	if a.log {
		to.Scale, to.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
	}
}

// drawFrame draws the axes and returns the area within. It adds their labels
// itself, since gonum shrinks a logarithmic axis to make room for its label.
func drawFrame(c draw.Canvas, axes *plot.Plot, x, y axis) draw.Canvas {
	const gutter vg.Length = 56
	frame := c
	if y.gutter {
		frame.Min.X += max(0, gutter-(axes.DataCanvas(c).Min.X-c.Min.X))
	}
	axes.Draw(frame)
	area, style := axes.DataCanvas(frame), textStyle(10, ink)
	style.XAlign, style.YAlign = draw.XCenter, draw.YBottom
	c.FillText(style, vg.Point{X: area.Center().X, Y: c.Min.Y}, x.label)
	style.YAlign, style.Rotation = draw.YTop, math.Pi/2
	c.FillText(style, vg.Point{X: c.Min.X - 1, Y: area.Center().Y}, shorten(y.label, style, c.Size().Y))
	return area
}

// stretches cuts a curve into its runs of points that the axes show.
func (p *panel) stretches(x, y []float64) []plotter.XYs {
	var all []plotter.XYs
	broken := true
	for i := range x {
		if !p.x.shows(x[i]) || !p.y.shows(y[i]) {
			broken = true
			continue
		}
		if broken {
			all, broken = append(all, nil), false
		}
		all[len(all)-1] = append(all[len(all)-1], plotter.XY{X: x[i], Y: y[i]})
	}
	return all
}

// shown lists the coordinates that decide the ranges.
func (p *panel) shown() (xs, ys []float64) {
	add := func(x, y []float64) {
		for _, point := range slices.Concat(p.stretches(x, y)...) {
			xs, ys = append(xs, point.X), append(ys, point.Y)
		}
	}
	for _, b := range p.bands {
		add(b.x, b.low)
		add(b.x, b.high)
	}
	for _, c := range p.curves {
		if !c.guide {
			add(c.x, c.y)
		}
	}
	return xs, ys
}

func (p *panel) draw(c draw.Canvas) {
	style := textStyle(11, ink)
	c.FillText(style, vg.Point{X: c.Min.X, Y: c.Max.Y}, shorten(p.title, style, c.Size().X))
	c.Max.Y -= lineHeight
	// Every panel leaves room for a legend, so that their axes line up.
	body := draw.Crop(c, 0, 0, 0, -legendRowHeight-2)

	xs, ys := p.shown()
	switch {
	case p.picture != nil:
		p.picture.draw(body, p.x, p.y)
	case p.mosaic != nil:
		key := p.mosaic.legend()
		key.draw(c)
		p.mosaic.draw(body, p.x, p.y)
	case len(xs) > 0:
		layers, key := p.layers()
		body.Max.Y -= key.draw(c)
		p.drawAxes(body, layers, xs, ys)
	default:
		c.SetColor(color.Gray{Y: 0xf6})
		c.Fill(body.Rectangle.Path())
		style = textStyle(10, grey)
		style.XAlign, style.YAlign = draw.XCenter, draw.YCenter
		c.FillText(style, body.Center(), p.note)
	}
}

func (p *panel) drawAxes(c draw.Canvas, layers []plot.Plotter, xs, ys []float64) {
	axes, padding := plot.New(), 0.0
	if slices.ContainsFunc(p.curves, func(c curve) bool { return c.marker != nil }) && !p.underPicture {
		padding = 0.04
	}
	if p.scale != nil || p.underPicture {
		c.Max.X -= colourBarRoom
	}
	low, high := p.x.span(xs, padding)
	p.x.apply(&axes.X, low, high)
	low, high = p.y.span(ys, 0.05)
	p.y.apply(&axes.Y, low, high)

	// The layers are not added to the axes, whose ranges they would move.
	area := drawFrame(c, axes, p.x, p.y)
	for _, layer := range layers {
		layer.Plot(area, axes)
	}
	if p.scale != nil {
		p.scale.drawBeside(area)
	}
}

func (p *panel) layers() ([]plot.Plotter, legend) {
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = faint, faint
	layers, key := []plot.Plotter{grid}, legend{}
	for _, b := range p.bands {
		layers = append(layers, p.polygons(b)...)
		key.add(b.name, &plotter.Polygon{Color: b.colour})
	}
	for _, curve := range p.curves {
		line := plotter.Line{LineStyle: draw.LineStyle{Color: curve.colour, Width: 1.3}}
		if curve.guide {
			line.Width, line.Dashes = 0.9, []vg.Length{4, 3}
		}
		dots := plotter.Scatter{GlyphStyle: draw.GlyphStyle{Color: curve.colour, Radius: 2.5, Shape: curve.marker}}
		if curve.apart {
			line.Width, dots.Radius = 0, vg.Length(min(3, max(0.8, 100/float64(len(curve.x)))))
		}
		if curve.marker == (draw.CrossGlyph{}) && curve.apart {
			dots.Radius = 3
		}
		if curve.shades != nil {
			dots.GlyphStyleFunc = func(i int) draw.GlyphStyle {
				radius := min(4, max(1.5, 80/math.Sqrt(float64(len(curve.x)))))
				return draw.GlyphStyle{Color: p.scale.at(curve.shades[i]), Radius: vg.Length(radius), Shape: curve.marker}
			}
		}
		key.add(curve.name, &line, &dots)
		for _, points := range p.stretches(curve.x, curve.y) {
			line, dots := line, dots
			line.XYs, dots.XYs = points, points
			if len(points) == 1 && curve.marker == nil && !curve.guide {
				dots.Shape = markers[0] // or it would not show
			}
			layers = append(layers, &line, &dots)
		}
	}
	return layers, key
}

// polygons leaves out the places where either edge of the band is not shown.
func (p *panel) polygons(b band) []plot.Plotter {
	x := slices.Clone(b.x)
	for i := range x {
		if !p.y.shows(b.low[i]) || !p.y.shows(b.high[i]) {
			x[i] = math.NaN()
		}
	}
	var polygons []plot.Plotter
	tops := p.stretches(x, b.high)
	for i, bottom := range p.stretches(x, b.low) {
		if b.apart {
			for j := range bottom {
				bar := draw.LineStyle{Color: b.colour, Width: vg.Length(min(8, 160/float64(len(x))))}
				polygons = append(polygons, &plotter.Line{XYs: plotter.XYs{bottom[j], tops[i][j]}, LineStyle: bar})
			}
			continue
		}
		slices.Reverse(bottom)
		polygons = append(polygons, &plotter.Polygon{XYs: []plotter.XYs{append(bottom, tops[i]...)}, Color: b.colour})
	}
	return polygons
}
