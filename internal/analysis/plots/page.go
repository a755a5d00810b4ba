// Package plots draws the overview of a store, its variables against its parameters, and convergence studies.
package plots

import (
	"bytes"
	"fmt"
	"image/color"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/qwave/qwave/internal/host/wholefile"
)

// Page is a heading above a grid of panels.
type Page struct {
	title    string
	subtitle []string
	panels   []*panel
	// heights, if any, put the panels in one wide column.
	heights []vg.Length
}

const (
	panelWidth  = 4.3 * vg.Inch
	panelHeight = 3.45 * vg.Inch
	margin      = 0.2 * vg.Inch
	lineHeight  = 0.22 * vg.Inch
)

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// CheckFormat reports whether Save knows the format that a file's name asks for.
func CheckFormat(path string) error {
	if canvases[extension(path)] == nil {
		return fmt.Errorf("%s: the name of a picture must end in .png, .svg or .pdf", path)
	}
	return nil
}

// Save writes the page in the format of the file's extension.
func (p *Page) Save(path string) error {
	if err := CheckFormat(path); err != nil {
		return err
	}
	columns, rows := p.grid()
	height := panelHeight * vg.Length(rows)
	if p.heights != nil {
		columns, height = 2, 0
		for _, h := range p.heights {
			height += h
		}
	}
	heading := lineHeight * vg.Length(2+len(p.subtitle))
	canvas := canvases[extension(path)](2*margin+panelWidth*vg.Length(columns), 2*margin+heading+height)
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Rectangle.Path())

	body := draw.Crop(whole, margin, -margin, margin, -margin)
	p.drawHeading(body)
	body.Max.Y -= heading
	tiles := draw.Tiles{Cols: columns, Rows: rows, PadX: 1.5 * margin, PadY: margin}
	for i, panel := range p.panels {
		cell := tiles.At(body, i%columns, i/columns)
		if p.heights != nil {
			cell, body.Max.Y = body, body.Max.Y-p.heights[i]
			cell.Min.Y = body.Max.Y + margin/2
		}
		panel.draw(cell)
	}

	var file bytes.Buffer
	if _, err := canvas.WriteTo(&file); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return wholefile.Write(path, file.Bytes())
}

// grid has three columns, unless two or four leave fewer gaps.
func (p *Page) grid() (columns, rows int) {
	switch n := len(p.panels); n {
	case 0, 1, 2, 4:
		columns = 2
	case 7, 8:
		columns = 4
	default:
		columns = 3
	}
	return columns, (len(p.panels) + columns - 1) / columns
}

func (p *Page) drawHeading(c draw.Canvas) {
	at := vg.Point{X: c.Min.X, Y: c.Max.Y}
	style := textStyle(15, ink)
	c.FillText(style, at, shorten(p.title, style, c.Size().X))
	at.Y -= lineHeight / 3
	style = textStyle(10.5, grey)
	for _, line := range p.subtitle {
		at.Y -= lineHeight
		c.FillText(style, at, shorten(line, style, c.Size().X))
	}
}
