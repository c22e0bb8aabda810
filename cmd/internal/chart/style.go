package chart

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// palette is Okabe and Ito's for colour-blind readers, less its yellow, which is
// faint on white, and with grey for black, which the guides use.
var palette = []color.NRGBA{
	{0x00, 0x72, 0xB2, 0xFF}, {0xD5, 0x5E, 0x00, 0xFF}, {0x00, 0x9E, 0x73, 0xFF}, {0xCC, 0x79, 0xA7, 0xFF},
	{0xE6, 0x9F, 0x00, 0xFF}, {0x56, 0xB4, 0xE9, 0xFF}, {0x55, 0x55, 0x55, 0xFF},
}

// There is one marker more than there are colours, so no two of 56 series look
// alike, and the first 8 differ in print without colour.
var markers = []draw.GlyphDrawer{
	draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.CrossGlyph{},
	draw.RingGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.PlusGlyph{},
}

// dashes change each time the colours run out.
var dashes = [][]vg.Length{nil, {5, 2}, {1.5, 1.5}, {5, 1.5, 1.5, 1.5}}

type style struct {
	line   draw.LineStyle
	marker draw.GlyphStyle // without a Shape for a guide
	band   color.Color
}

func assignStyles(panels []Panel) map[string]style {
	styles, next := map[string]style{}, 0
	for _, panel := range panels {
		for _, s := range panel.Series {
			if _, seen := styles[s.Name]; seen {
				continue
			}
			if s.Guide {
				styles[s.Name] = style{line: draw.LineStyle{Color: color.Black, Width: 0.8, Dashes: []vg.Length{3, 2}}}
				continue
			}
			ink := palette[next%len(palette)]
			styles[s.Name] = style{
				line:   draw.LineStyle{Color: ink, Width: 1.3, Dashes: dashes[next/len(palette)%len(dashes)]},
				marker: draw.GlyphStyle{Color: ink, Radius: 2.4, Shape: markers[next%len(markers)]},
				band:   color.NRGBA{ink.R, ink.G, ink.B, 0x30},
			}
			next++
		}
	}
	return styles
}

// legend lists series in as many columns as fit.
func legend(series []Series, styles map[string]style, names map[string]string, width vg.Length) block {
	const sample, gap = vg.Length(22), vg.Length(5)
	label := func(s Series) string {
		if s.Detail == "" {
			return names[s.Name]
		}
		return names[s.Name] + ": " + s.Detail
	}
	if len(series) == 0 {
		return block{}
	}
	var widest vg.Length
	for _, s := range series {
		widest = max(widest, bodyText.Width(label(s)))
	}
	column := min(widest+sample+3*gap, width)
	columns := int(width / column)
	perColumn := (len(series) + columns - 1) / columns

	labels, tops := make([]block, len(series)), make([]vg.Length, len(series))
	var height vg.Length
	for i, s := range series {
		labels[i] = paragraph(label(s), bodyText, column-sample-gap)
		if i%perColumn > 0 {
			tops[i] = tops[i-1] + labels[i-1].height
		}
		height = max(height, tops[i]+labels[i].height)
	}
	return block{height + gap, func(c draw.Canvas) {
		for i, s := range series {
			left, look := vg.Length(i/perColumn)*column, styles[s.Name]
			x, y := c.Min.X+left, c.Max.Y-tops[i]-0.6*bodyText.Font.Size
			c.StrokeLine2(look.line, x, y, x+sample, y)
			c.DrawGlyphNoClip(look.marker, vg.Point{X: x + sample/2, Y: y})
			labels[i].draw(draw.Crop(c, left+sample+gap, 0, 0, -tops[i]))
		}
	}}
}
