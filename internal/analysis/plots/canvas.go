package plots

import (
	"bytes"
	"image"
	"io"
	"strings"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

const dotsPerInch = 120

// canvases has the formats by file extension.
var canvases = map[string]func(width, height vg.Length) vg.CanvasWriterTo{
	".png": func(w, h vg.Length) vg.CanvasWriterTo {
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(w, h), vgimg.UseDPI(dotsPerInch))}
	},
	".svg": func(w, h vg.Length) vg.CanvasWriterTo { return svgCanvas{vgsvg.New(w, h)} },
	".pdf": func(w, h vg.Length) vg.CanvasWriterTo { return pdfCanvas{vgpdf.New(w, h)} },
}

// svgCanvas makes gonum's SVG portable. That labels its PNG images as JPEG,
// which strict viewers then leave out, does not stretch them to their areas, and
// names a font that few machines have.
type svgCanvas struct{ *vgsvg.Canvas }

func (c svgCanvas) WriteTo(w io.Writer) (int64, error) {
	var text bytes.Buffer
	if _, err := c.Canvas.WriteTo(&text); err != nil {
		return 0, err
	}
	n, err := strings.NewReplacer(
		"<image ", `<image preserveAspectRatio="none" `,
		"data:image/jpg;", "data:image/png;",
		"font-family:Liberation Sans;", "font-family:Liberation Sans,Arial,Helvetica,sans-serif;",
	).WriteString(w, text.String())
	return int64(n), err
}

// pdfCanvas makes gonum's PDF look like its other formats.
type pdfCanvas struct{ *vgpdf.Canvas }

// DrawImage mirrors the image, which would otherwise come out upside down.
func (c pdfCanvas) DrawImage(area vg.Rectangle, pixels image.Image) {
	c.Push()
	defer c.Pop()
	c.Translate(vg.Point{X: area.Min.X, Y: area.Max.Y})
	c.Scale(1, -1)
	c.Canvas.DrawImage(vg.Rectangle{Max: area.Size()}, pixels)
}

// FillString draws text as filled shapes, since the fonts of the PDF are limited
// to one code page, without Greek or a minus sign.
func (c pdfCanvas) FillString(face font.Face, at vg.Point, line string) {
	unitsPerEm := fixed.I(int(face.Face.UnitsPerEm()))
	scale := face.Font.Size / vg.Length(unitsPerEm)
	var buffer sfnt.Buffer
	var path vg.Path
	for _, letter := range line {
		// A letter that the font lacks has index 0, the placeholder, or no outline.
		index, _ := face.Face.GlyphIndex(&buffer, letter)
		segments, _ := face.Face.LoadGlyph(&buffer, index, unitsPerEm, nil)
		var pen vg.Point
		for _, segment := range segments {
			var p [3]vg.Point
			for i, arg := range segment.Args {
				p[i] = vg.Point{X: at.X + vg.Length(arg.X)*scale, Y: at.Y - vg.Length(arg.Y)*scale}
			}
			switch segment.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(p[0])
				pen = p[0]
			case sfnt.SegmentOpLineTo:
				path.Line(p[0])
				pen = p[0]
			case sfnt.SegmentOpQuadTo: // PDF has cubic curves only
				path.CubeTo(pen.Add(p[0].Scale(2)).Scale(1.0/3), p[1].Add(p[0].Scale(2)).Scale(1.0/3), p[1])
				pen = p[1]
			case sfnt.SegmentOpCubeTo:
				path.CubeTo(p[0], p[1], p[2])
				pen = p[2]
			}
		}
		at.X += face.Width(string(letter))
	}
	if len(path) > 0 {
		c.Fill(path)
	}
}
