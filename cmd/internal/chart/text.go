package chart

import (
	"image/color"
	"regexp"
	"strings"
	"unicode"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

var (
	headingText = textStyle(12, color.Black)
	titleText   = textStyle(10, color.Black)
	bodyText    = textStyle(9, color.Black)
	noteText    = textStyle(8, color.Gray{0x44})
)

func textStyle(size vg.Length, ink color.Color) text.Style {
	return text.Style{
		Color: ink, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: superscripts{text.Plain{Fonts: font.DefaultCache}},
	}
}

// paragraph sets text from the top left, in lines of at most the given width.
func paragraph(words string, style text.Style, width vg.Length) block {
	lines, leading := wrap(words, style, width), 1.3*style.Font.Size
	style.YAlign = text.YTop
	return block{vg.Length(len(lines)) * leading, func(c draw.Canvas) {
		for i, line := range lines {
			c.FillText(style, vg.Point{X: c.Min.X, Y: c.Max.Y - vg.Length(i)*leading}, line)
		}
	}}
}

// wrap breaks after a space, a comma or a slash if it can, and else anywhere.
func wrap(words string, style text.Style, width vg.Length) (lines []string) {
	// XML cannot hold control characters.
	rest := []rune(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, words))
	for len(rest) > 0 {
		fits, soft := 1, 0
		for ; fits < len(rest) && style.Width(string(rest[:fits+1])) <= width; fits++ {
			if strings.ContainsRune(" ,/", rest[fits]) {
				soft = fits + 1
			}
		}
		if fits < len(rest) && soft > 0 {
			fits = soft
		}
		lines, rest = append(lines, strings.TrimSpace(string(rest[:fits]))), rest[fits:]
	}
	return lines
}

// superscripts raises "^{x}" in a level line. The font lacks the characters ⁰ and ⁹.
type superscripts struct{ text.Plain }

var superscript = regexp.MustCompile(`\^\{([^}]*)\}`)

// pieces calls f with each superscript and each piece of ordinary text, and returns
// their total width.
func (h superscripts) pieces(line string, base font.Font, f func(piece string, face font.Face, offset vg.Point)) (width vg.Length) {
	put := func(piece string, size, rise vg.Length) {
		face := h.Fonts.Lookup(base, size)
		f(piece, face, vg.Point{X: width, Y: rise})
		width += face.Width(piece)
	}
	raised := superscript.FindAllStringSubmatch(line, -1)
	for i, level := range superscript.Split(line, -1) {
		put(level, base.Size, 0)
		if i < len(raised) {
			put(raised[i][1], 0.75*base.Size, 0.38*base.Size)
		}
	}
	return width
}

func (h superscripts) Box(line string, base font.Font) (width, height, depth vg.Length) {
	extents := h.Extents(base)
	return h.pieces(line, base, func(string, font.Face, vg.Point) {}), extents.Ascent, extents.Descent
}

func (h superscripts) Draw(c vg.Canvas, line string, style text.Style, at vg.Point) {
	if style.Rotation != 0 {
		h.Plain.Draw(c, line, style, at)
		return
	}
	width, height, depth := h.Box(line, style.Font)
	at = at.Add(vg.Point{X: vg.Length(style.XAlign) * width, Y: vg.Length(style.YAlign)*(height+depth) + style.Font.Size - height})
	c.SetColor(style.Color)
	h.pieces(line, style.Font, func(piece string, face font.Face, offset vg.Point) { c.FillString(face, at.Add(offset), piece) })
}
