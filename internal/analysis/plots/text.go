package plots

import (
	"image/color"
	"strings"
	"unicode"
	"unicode/utf8"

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

// printable marks what XML cannot hold or a font cannot show, such as the bytes of a name in Latin-1.
func printable(line string) string {
	return strings.Map(func(letter rune) rune {
		if letter == utf8.RuneError || !unicode.IsGraphic(letter) {
			return '?'
		}
		return letter
	}, line)
}

// shorten makes a line printable, cuts it to a width, and marks the cut.
func shorten(line string, style text.Style, width vg.Length) string {
	line = printable(line)
	const longest = 300 // more than fit on any page
	letters := []rune(line)
	for keep := min(len(letters), longest); keep > 0 && style.Width(line) > width; keep-- {
		line = string(letters[:keep-1]) + "…"
	}
	return line
}
