package plots

import (
	"image/color"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

// textStyle hangs text from its top left corner.
func textStyle(size vg.Length, c color.Color) text.Style {
	return text.Style{Color: c, Font: sans(size), YAlign: text.YTop, Handler: plot.DefaultTextHandler}
}

// shorten cuts a line to a width, and marks the cut.
func shorten(line string, style text.Style, width vg.Length) string {
	const longest = 300 // more than fit on any page
	letters := []rune(line)
	for keep := min(len(letters), longest); keep > 0 && style.Width(line) > width; keep-- {
		line = string(letters[:keep-1]) + "…"
	}
	return line
}

// outlinedText draws text as filled shapes. The PDF canvas needs that, since
// its fonts are limited to one code page, without Greek or a minus sign.
type outlinedText struct{ vg.CanvasWriterTo }

func (c outlinedText) FillString(face font.Face, at vg.Point, line string) {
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
