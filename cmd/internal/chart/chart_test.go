package chart

import (
	"encoding/xml"
	"errors"
	"flag"
	"fmt"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/recorder"

	"github.com/spanclip/spanclip/cmd/internal/run"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile"
	"github.com/spanclip/spanclip/spec/models"
)

var keep = flag.String("keep", "", "leave the awkward charts in this `folder`, to look at")

func awkward() Figure {
	log, plain := Axis{"log", true}, Axis{Label: "linear"}
	one := func(points ...Point) []Series { return []Series{{Name: "a", Points: points}} }
	var many []Series
	for i := range 20 {
		y := float64(i + 1)
		many = append(many, Series{Name: fmt.Sprint("series ", i), Points: []Point{At(0, 0), At(1, y/2), {2, y, y - 1, y + 1}}})
	}
	long := "<a&b>\x01 β×2 " + strings.Repeat("data/very-long-name,", 3) + strings.Repeat("x", 70)
	return Figure{Caption: "10^{−9} and " + long, Panels: []Panel{
		{Title: "one point", X: log, Y: log, Series: one(At(1, 5))},
		{Title: "nothing positive", X: log, Y: log, Series: one(At(1, 0), At(10, -3))},
		{Title: "a band below zero", X: log, Y: log, Series: one(Point{1, 1, -4, 6}, At(5, -1), Point{10, 30, 20, 40}, Point{1e15, 40, -1, 81})},
		{Title: "all zero", X: plain, Y: plain, Series: one(At(0, 0), At(1e9, 0))},
		{Title: "many", X: plain, Y: plain, Series: many},
		{Title: long, X: plain, Y: plain, Series: []Series{{Name: long, Points: []Point{At(1, -1e-7), At(2, -3e-7)}}}},
	}}
}

func TestAwkwardFigures(t *testing.T) {
	dir := *keep
	if dir == "" {
		dir = t.TempDir()
	}
	for _, format := range []string{"png", "pdf", "svg"} {
		if err := awkward().Save(filepath.Join(dir, "awkward."+format)); err != nil {
			t.Fatal(err)
		}
	}
	svg, err := os.ReadFile(filepath.Join(dir, "awkward.svg"))
	if err := errors.Join(err, xml.Unmarshal(svg, new(struct{}))); err != nil {
		t.Fatal(err)
	}
	if bad := regexp.MustCompile(`NaN|Inf|<text`).Find(svg); bad != nil {
		t.Errorf("the SVG has %s", bad)
	}
	if !strings.Contains(string(svg), "left out: 2 of a") {
		t.Error("points were dropped in silence")
	}
	crowded := Figure{Panels: make([]Panel, maxPanels+1)}
	if err := crowded.Save(filepath.Join(dir, "crowded.svg")); !errors.Is(err, ErrCrowded) {
		t.Errorf("a crowded figure gave %v", err)
	}
}

func TestPDFBandsKeepTheirHue(t *testing.T) {
	var seen recorder.Canvas
	pdfCanvas{&seen}.SetColor(color.NRGBA{R: 0xFF, A: 0x30})
	if r, _, _, a := seen.Actions[0].(*recorder.SetColor).Color.RGBA(); r != 0xFFFF || a != 0x3030 {
		t.Errorf("the canvas got red %x and alpha %x", r, a)
	}
}

func TestSeriesDifferWithoutColour(t *testing.T) {
	var panel Panel
	for i := range 2 * len(palette) {
		panel.Series = append(panel.Series, Series{Name: fmt.Sprint(i)})
	}
	seen := map[string]bool{}
	for name, look := range assignStyles([]Panel{panel}) {
		key := fmt.Sprintf("%T %v", look.marker.Shape, look.line.Dashes)
		if seen[key] {
			t.Errorf("series %s repeats %s", name, key)
		}
		seen[key] = true
	}
}

func TestTheGuideGrowsAsRootTAboveEveryMean(t *testing.T) {
	guide, ok := rootGuide([]Series{{Points: []Point{At(1, 0), At(100, 10), At(1e4, 400)}}, {Points: []Point{At(1e6, 20)}}})
	if want := []Point{At(100, 60), At(1e6, 6000)}; !ok || !slices.Equal(guide.Points, want) {
		t.Errorf("got %v, want %v", guide.Points, want)
	}
	if _, ok := rootGuide([]Series{{Points: []Point{At(1, 0), At(100, 10)}}}); ok {
		t.Error("one point has a guide")
	}
}

func TestARenameTakesTheLongestNameThatFits(t *testing.T) {
	figure := Figure{Panels: []Panel{{Series: []Series{{Name: "a β=1"}, {Name: "a β"}}}}, Options: Options{Renames: []string{"a β=1=x=y"}}}
	if names, err := figure.legendNames(); err != nil || names["a β=1"] != "x=y" || names["a β"] != "a β" {
		t.Errorf("got %q, %v", names, err)
	}
}

func TestTicks(t *testing.T) {
	for want, ticks := range map[string][]plot.Tick{
		"0 2×10^{4} 4×10^{4} 6×10^{4} 8×10^{4} 10^{5}": linearTicks(-3000, 103000),
		"−0.1 0 0.1 0.2 0.3":                           linearTicks(-0.11, 0.31),
		"2 5 10 20":                                    logTicks(1.5, 30),
		"10^{0} 10^{2} 10^{4} 10^{6} 10^{8} 10^{10}":   logTicks(1, 1e10),
	} {
		var labels []string
		for _, tick := range ticks {
			if !tick.IsMinor() {
				labels = append(labels, tick.Label)
			}
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// The samples are held against a look at every step, on a model whose rewards are rescaled.
func TestRecorderAgreesWithEveryStep(t *testing.T) {
	m, err := models.Parse("inventory:capacity=3")
	if err != nil {
		t.Fatal(err)
	}
	prepared := run.Prepare(m)
	learner, err := run.NewLearner(prepared, run.Config{T: 20000, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	agent := learner.Agent.(spec.Inspectable)
	var values, starts []float64
	hooks := run.Hooks{Trace: func(step modelfile.Step) error {
		values = append(values, m.Units().Value(agent.V(m.Start()), learner.Params.Gamma))
		if agent.Episode() > len(starts)+1 {
			starts = append(starts, float64(step.T))
		}
		return nil
	}}
	recorder, err := Record(m, learner, &hooks)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := run.Execute(t.Context(), prepared, learner, hooks); err != nil || len(starts) < 20 {
		t.Fatalf("%d episodes, %v", len(starts), err)
	}
	for _, p := range recorder.values {
		if want := values[int(p.X)-1]; p.Y != want {
			t.Fatalf("V at step %v is %v, want %v", p.X, p.Y, want)
		}
	}
	if last := recorder.values[len(recorder.values)-1].X; last != 20000 {
		t.Errorf("the values end at step %v", last)
	}
	near := func(x float64, list []float64) bool {
		return slices.ContainsFunc(list, func(y float64) bool { return math.Abs(x-y) <= x/100 })
	}
	for _, x := range slices.Concat(starts, recorder.boundaries) {
		if !near(x, starts) || !near(x, recorder.boundaries) {
			t.Errorf("the boundary at %v is not both true and drawn, to 1%%", x)
		}
	}
}
