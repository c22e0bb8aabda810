package chart

import (
	"fmt"
	"html"
	"image/color"
	"io"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Both vector formats draw text as outlines. The PDF canvas encodes text as
// Windows-1252, which has no β, and an SVG viewer without the font would
// substitute a wider one and overprint.

// outline returns a character's shape in units of the font, with y downwards. A
// character that the font lacks is an empty box.
func outline(face font.Face, r rune) sfnt.Segments {
	index, _ := face.Face.GlyphIndex(nil, r)
	segments, _ := face.Face.LoadGlyph(nil, index, fixed.Int26_6(face.Face.UnitsPerEm()), nil)
	return segments
}

func fontUnit(face font.Face) vg.Length { return face.Font.Size / vg.Length(face.Face.UnitsPerEm()) }

// eachCharacter yields each character with its distance from the start of the line.
func eachCharacter(face font.Face, line string, yield func(r rune, x vg.Length)) {
	for i, r := range line {
		yield(r, face.Width(line[:i]+string(r))-face.Width(string(r)))
	}
}

type pdfCanvas struct{ vg.Canvas }

// SetColor keeps a translucent colour's hue. The PDF canvas takes channels that
// are premultiplied by alpha for plain ones, which would turn every band grey.
func (c pdfCanvas) SetColor(ink color.Color) {
	if plain, ok := ink.(color.NRGBA); ok {
		ink = color.RGBA(plain)
	}
	c.Canvas.SetColor(ink)
}

func (c pdfCanvas) FillString(face font.Face, at vg.Point, line string) {
	eachCharacter(face, line, func(r rune, x vg.Length) {
		point := func(p fixed.Point26_6) vg.Point {
			return vg.Point{X: at.X + x + vg.Length(p.X)*fontUnit(face), Y: at.Y - vg.Length(p.Y)*fontUnit(face)}
		}
		var path vg.Path
		var pen vg.Point
		for _, s := range outline(face, r) {
			from := pen
			switch pen = point(s.Args[0]); s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(pen)
			case sfnt.SegmentOpLineTo:
				path.Line(pen)
			default: // TrueType's curves are quadratic, and PDF's are cubic.
				control := pen.Scale(2)
				pen = point(s.Args[1])
				path.CubeTo(from.Add(control).Scale(1.0/3), pen.Add(control).Scale(1.0/3), pen)
			}
		}
		if len(path) > 0 {
			c.Fill(path)
		}
	})
}

// An svgCanvas stores each outline once. The canvas that it wraps takes no raw
// markup. So it is handed a number in place of each line of text, and WriteTo replaces
// those numbers with the markup.
type svgCanvas struct {
	*vgsvg.Canvas
	ink     color.NRGBA
	lines   []string
	defined map[rune]bool
}

func newSVGCanvas(width, height vg.Length) *svgCanvas {
	return &svgCanvas{Canvas: vgsvg.New(width, height), defined: map[rune]bool{}}
}

func (c *svgCanvas) SetColor(ink color.Color) {
	c.ink, _ = color.NRGBAModel.Convert(ink).(color.NRGBA)
	c.Canvas.SetColor(ink)
}

func (c *svgCanvas) FillString(face font.Face, at vg.Point, line string) {
	if line == "" {
		return
	}
	var b strings.Builder
	unit := fontUnit(face)
	fmt.Fprintf(&b, `<g aria-label="%s" fill="#%02X%02X%02X" transform="translate(%.2f %.2f) scale(%.5g %.5g)">`,
		html.EscapeString(line), c.ink.R, c.ink.G, c.ink.B, at.X, at.Y, unit, -unit)
	eachCharacter(face, line, func(r rune, x vg.Length) {
		if !c.defined[r] {
			c.defined[r] = true
			fmt.Fprintf(&b, `<defs><path id="u%x" d="%s"/></defs>`, r, svgPath(outline(face, r)))
		}
		fmt.Fprintf(&b, `<use xlink:href="#u%x" x="%.0f"/>`, r, x/unit)
	})
	c.Canvas.FillString(face, at, strconv.Itoa(len(c.lines)))
	c.lines = append(c.lines, b.String()+"</g>")
}

func svgPath(segments sfnt.Segments) string {
	var b strings.Builder
	for _, s := range segments {
		fmt.Fprintf(&b, "%c%d %d", "MLQ"[s.Op], s.Args[0].X, s.Args[0].Y)
		if s.Op == sfnt.SegmentOpQuadTo {
			fmt.Fprintf(&b, " %d %d", s.Args[1].X, s.Args[1].Y)
		}
	}
	return b.String()
}

var svgText = regexp.MustCompile(`<text [^>]*>(\d+)</text>`)

func (c *svgCanvas) WriteTo(w io.Writer) (int64, error) {
	var draft strings.Builder
	if _, err := c.Canvas.WriteTo(&draft); err != nil {
		return 0, err
	}
	n, err := io.WriteString(w, svgText.ReplaceAllStringFunc(draft.String(), func(element string) string {
		i, _ := strconv.Atoi(svgText.FindStringSubmatch(element)[1])
		return c.lines[i]
	}))
	return int64(n), err
}
