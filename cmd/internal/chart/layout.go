package chart

import (
	"errors"
	"fmt"
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sizes suit a paper: one panel fills a column, and two fill the page's width.
const (
	aloneWidth  = 4.6 * vg.Inch
	panelWidth  = 3.5 * vg.Inch
	panelHeight = 2.6 * vg.Inch
	padding     = vg.Length(8)

	// Smaller axes than these cannot be read.
	leastPanelWidth  = 2.4 * vg.Inch
	leastPanelHeight = 1.4 * vg.Inch
)

// A block is a rectangle of known height that draws itself into a canvas of that size.
type block struct {
	height vg.Length
	draw   func(draw.Canvas)
}

// A page is rows of blocks, each row split evenly.
type page struct {
	width, height vg.Length
	rows          [][]block
	warnings      []string
}

func (p *page) add(row ...block) {
	p.rows = append(p.rows, row)
	p.height += tallest(row)
}

func tallest(row []block) (height vg.Length) {
	for _, b := range row {
		height = max(height, b.height)
	}
	return height
}

func (p *page) draw(canvas vg.Canvas) {
	whole := draw.NewCanvas(canvas, p.width, p.height)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	top := p.height - padding
	for _, row := range p.rows {
		width := p.width / vg.Length(len(row))
		for i, b := range row {
			if left := vg.Length(i) * width; b.draw != nil {
				b.draw(draw.Canvas{Canvas: canvas, Rectangle: vg.Rectangle{
					Min: vg.Point{X: left + padding, Y: top - b.height}, Max: vg.Point{X: left + width - padding, Y: top},
				}})
			}
		}
		top -= tallest(row)
	}
}

// layOut puts the legends under the axes, where they can hide no data. The page
// grows to hold them, unless its height is given: then the axes take what is left.
func (f Figure) layOut() (*page, error) {
	styles := assignStyles(f.Panels)
	switch {
	case len(f.Panels) == 0:
		return nil, errors.New("there is nothing to draw")
	case len(f.Panels) > maxPanels || len(styles) > maxSeries:
		return nil, fmt.Errorf("%w: it has %d panels and %d series, and the limits are %d and %d", ErrCrowded, len(f.Panels), len(styles), maxPanels, maxSeries)
	}
	names, err := f.legendNames()
	if err != nil {
		return nil, err
	}
	if f.Height == 0 {
		return f.arrange(styles, names, panelHeight), nil
	}
	columns, _ := f.grid()
	rows := (len(f.Panels) + columns - 1) / columns
	left := (vg.Length(f.Height)*vg.Inch - f.arrange(styles, names, 0).height) / vg.Length(rows)
	p := f.arrange(styles, names, max(left, leastPanelHeight))
	if left < leastPanelHeight {
		p.warnings = append(p.warnings, fmt.Sprintf("the chart needs a height of %.1f inches, and so it has that and not %g", p.height/vg.Inch, f.Height))
	}
	return p, nil
}

// grid returns the number of panels in a row, and the width of each.
func (f Figure) grid() (columns int, width vg.Length) {
	columns, width = 2, panelWidth
	if n := len(f.Panels); n == 1 {
		columns, width = 1, aloneWidth
	} else if n == 3 || n > 4 {
		columns = 3
	}
	if whole := vg.Length(f.Width) * vg.Inch; whole > 0 {
		columns = max(1, min(columns, int(whole/leastPanelWidth)))
		width = whole / vg.Length(columns)
	}
	return columns, width
}

// arrange lays the figure out with axes of the given height.
func (f Figure) arrange(styles map[string]style, names map[string]string, height vg.Length) *page {
	columns, width := f.grid()
	p := &page{width: vg.Length(columns) * width, height: 2 * padding}
	inner, whole, shared := width-2*padding, p.width-2*padding, f.sharedLegend()
	if f.Title != nil && *f.Title != "" && len(f.Panels) > 1 {
		p.add(paragraph(*f.Title, headingText, whole))
		p.add(block{height: padding / 2})
	}
	for panels := range slices.Chunk(f.Panels, columns) {
		titles, axes, legends, notes := make([]block, columns), make([]block, columns), make([]block, columns), make([]block, columns)
		for i, panel := range panels {
			panel, leftOut := panel.drawable(names)
			if f.Title != nil && len(f.Panels) == 1 {
				panel.Title = *f.Title
			}
			titles[i] = paragraph(panel.Title, titleText, inner)
			axes[i] = block{height, panel.plot(styles).Draw}
			if !f.NoCaption {
				notes[i] = paragraph(strings.TrimSpace(panel.Note+" "+leftOut), noteText, inner)
			} else if leftOut != "" {
				p.warnings = append(p.warnings, leftOut)
			}
			if shared == nil {
				legends[i] = legend(panel.Series, styles, names, inner)
			}
		}
		for _, row := range [][]block{titles, axes, {{height: padding / 2}}, legends, notes, {{height: padding / 2}}} {
			p.add(row...)
		}
	}
	p.add(legend(shared, styles, names, whole))
	if !f.NoCaption {
		p.add(paragraph(f.Caption, noteText, whole))
	}
	return p
}

// sharedLegend returns each series once, or nil if the panels need their own legends.
func (f Figure) sharedLegend() (shared []Series) {
	for _, panel := range f.Panels {
		if panel.Y != f.Panels[0].Y || panel.Boundaries != nil {
			return nil
		}
		for _, s := range panel.Series {
			if s.Detail != "" {
				return nil
			}
			if !slices.ContainsFunc(shared, func(other Series) bool { return other.Name == s.Name }) {
				shared = append(shared, s)
			}
		}
	}
	return shared
}
