// Package chart draws regret and values as SVG, PNG or PDF.
package chart

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// A Figure is a grid of panels. In any text, "^{x}" is a superscript.
type Figure struct {
	Panels  []Panel
	Caption string
	Options
}

// A Panel is one pair of axes.
type Panel struct {
	Title  string
	X, Y   Axis
	Series []Series
	// Boundaries are the x at which episodes begin.
	Boundaries []float64
	Note       string
}

// An Axis is linear or logarithmic. A vertical one that is linear includes 0.
type Axis struct {
	Label string
	Log   bool
}

// A Series is a curve. Series of one name look alike in every panel.
type Series struct {
	Name   string
	Detail string // follows the name in the legend
	Points []Point
	// Discrete points get a marker each and error bars. Others get a band.
	Discrete bool
	// Fit is a straight line. Beside it, the line through the points is faint.
	Fit []Point
	// Guide marks a known quantity, which is drawn in dashed black.
	Guide bool
}

// A Point is a value with its interval, which may have no width.
type Point struct{ X, Y, Low, High float64 }

// At returns a point with no interval.
func At(x, y float64) Point { return Point{x, y, y, y} }

// ErrCrowded is wrapped by the error for a figure that nobody could read.
var ErrCrowded = errors.New("the chart is too crowded")

const (
	maxPanels = 24
	maxSeries = 40
	pngDPI    = 200
)

// CheckPath returns an error for a path that Save is sure to refuse.
func CheckPath(path string) error {
	if !slices.Contains([]string{".svg", ".png", ".pdf"}, strings.ToLower(filepath.Ext(path))) {
		return fmt.Errorf("%q must end in .svg, .png or .pdf", path)
	}
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return fmt.Errorf("%s: there is no folder %s", path, filepath.Dir(path))
	}
	return nil
}

// Check returns an error if the figure cannot be drawn. The warnings say what a user
// should know that the chart itself does not show.
func (f Figure) Check() (warnings []string, err error) {
	page, err := f.layOut()
	if err != nil {
		return nil, err
	}
	return page.warnings, nil
}

// Save writes the figure in the format that the path's extension names.
func (f Figure) Save(path string) error {
	if err := CheckPath(path); err != nil {
		return err
	}
	page, err := f.layOut()
	if err != nil {
		return err
	}
	var out bytes.Buffer
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png":
		canvas := vgimg.NewWith(vgimg.UseWH(page.width, page.height), vgimg.UseDPI(pngDPI))
		page.draw(canvas)
		_, err = vgimg.PngCanvas{Canvas: canvas}.WriteTo(&out)
	case ".pdf":
		canvas := vgpdf.New(page.width, page.height)
		page.draw(pdfCanvas{canvas})
		_, err = canvas.WriteTo(&out)
	default:
		canvas := newSVGCanvas(page.width, page.height)
		page.draw(canvas)
		_, err = canvas.WriteTo(&out)
	}
	if err != nil {
		return fmt.Errorf("drawing %s: %w", path, err)
	}
	return os.WriteFile(path, out.Bytes(), 0o666)
}
