package chart

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// drawable drops the points that a logarithmic axis cannot show, and returns a
// sentence that says so.
func (p Panel) drawable(names map[string]string) (_ Panel, leftOut string) {
	var thinned []string
	p.Series = slices.Clone(p.Series)
	for i, s := range p.Series {
		p.Series[i].Points = slices.DeleteFunc(slices.Clone(s.Points), func(q Point) bool {
			return p.X.Log && q.X <= 0 || p.Y.Log && q.Y <= 0
		})
		if n := len(s.Points) - len(p.Series[i].Points); n > 0 {
			thinned = append(thinned, fmt.Sprintf("%d of %s", n, names[s.Name]))
		}
	}
	if len(thinned) > 0 {
		leftOut = "Points at or below 0 are left out: " + strings.Join(thinned, ", ") + "."
	}
	return p, leftOut
}

func (p Panel) plot(styles map[string]style) *plot.Plot {
	left, right, bottom, top := math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	if !p.Y.Log {
		bottom, top = 0, 0
	}
	for _, s := range p.Series {
		for _, q := range s.Points {
			if p.Y.Log {
				// An interval that nears 0 runs off the axis rather than stretch it.
				q.Low = max(q.Low, q.Y/3)
			}
			left, right, bottom, top = min(left, q.X), max(right, q.X), min(bottom, q.Low), max(top, q.High)
		}
	}
	axes, grid := plot.New(), plotter.NewGrid()
	axes.BackgroundColor, grid.Vertical.Color, grid.Horizontal.Color = nil, nil, color.Gray{0xE4}
	axes.Add(grid, contents{p, styles})
	p.X.apply(&axes.X, left, right)
	p.Y.apply(&axes.Y, bottom, top)
	return axes
}

// contents draws all that lies inside a panel's axes.
type contents struct {
	Panel
	styles map[string]style
}

// Past this many, boundaries would shade the whole panel, and are drawn short.
const maxFullBoundaries = 60

func (p contents) Plot(c draw.Canvas, axes *plot.Plot) {
	toX, toY := axes.Transforms(&c)
	place := func(x, y float64) vg.Point {
		if p.Y.Log {
			y = max(y, axes.Y.Min/2)
		}
		return vg.Point{X: toX(x), Y: toY(y)}
	}
	stroke := func(look draw.LineStyle, points []Point) {
		line := make([]vg.Point, len(points))
		for i, q := range points {
			line[i] = place(q.X, q.Y)
		}
		c.StrokeLines(look, c.ClipLinesXY(line)...)
	}
	rule, top := draw.LineStyle{Color: color.Gray{0xA0}, Width: 0.4}, c.Max.Y
	if len(p.Boundaries) > maxFullBoundaries {
		rule.Color, top = color.Gray{0x60}, c.Min.Y+c.Size().Y/10
	}
	for _, x := range p.Boundaries {
		c.StrokeLine2(rule, toX(x), c.Min.Y, toX(x), top)
	}
	for _, s := range p.Series {
		drawIntervals(c, s, p.styles[s.Name], place)
	}
	for i, s := range p.Series {
		look := p.styles[s.Name]
		if s.Fit != nil {
			stroke(look.line, s.Fit)
			look.line.Width /= 4
		}
		stroke(look.line, s.Points)
		// A curve's markers are spaced out, and staggered against the others'.
		spacing := c.Size().X / 4
		next := c.Min.X + spacing*(0.2+(vg.Length(i)+0.5)/vg.Length(len(p.Series)))
		for _, q := range s.Points {
			if at := place(q.X, q.Y); s.Discrete || len(s.Points) == 1 || at.X >= next {
				c.DrawGlyph(look.marker, at)
				next += spacing
			}
		}
	}
}

func drawIntervals(c draw.Canvas, s Series, look style, place func(x, y float64) vg.Point) {
	if !slices.ContainsFunc(s.Points, func(q Point) bool { return q.Low < q.High }) {
		return
	}
	outline := make([]vg.Point, 2*len(s.Points))
	for i, q := range s.Points {
		low, high := place(q.X, q.Low), place(q.X, q.High)
		outline[i], outline[len(outline)-1-i] = low, high
		if s.Discrete {
			c.StrokeLines(draw.LineStyle{Color: look.line.Color, Width: 0.7}, c.ClipLinesXY([]vg.Point{low, high})...)
		}
	}
	if !s.Discrete {
		c.FillPolygon(look.band, c.ClipPolygonXY(outline))
	}
}
