package oracle

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/spanclip/spanclip/spec"
)

// diameterTolerance is the certified relative error of a diameter.
const diameterTolerance = 1e-6

// Diameter returns the longest, over pairs of states, of the least expected
// time to go from one to the other. It is +Inf if the model is not
// communicating, and otherwise certified to a relative error of 1e-6.
//
// It solves one problem for each state, and returns [ErrTooLarge] as soon as
// the first few show that all of them would take much over a minute.
func Diameter(m *spec.MDP) (float64, error) { return Solver{}.Diameter(m) }

// Diameter is the function [Diameter], with options.
func (o Solver) Diameter(m *spec.MDP) (float64, error) {
	if m == nil || m.States() == 0 {
		return 0, errNoModel
	}
	var done diameterSoFar
	d, err := atRisingPrecision(o.budget(floatWork),
		func(a arithmetic[double]) (float64, error) { return certifiedDiameter(m, a, &done) },
		func(a arithmetic[wide]) (float64, error) { return certifiedDiameter(m, a, &done) })
	if err != nil {
		return 0, fmt.Errorf("finding the diameter: %w", err)
	}
	// The last digits are noise, and would turn 4 into 3.9999999999999405.
	return strconv.ParseFloat(strconv.FormatFloat(d, 'g', 10, 64), 64)
}

// A diameterSoFar carries the finished goals from one precision to the next.
type diameterSoFar struct {
	goals   int
	longest float64
}

func certifiedDiameter[T number[T]](source *spec.MDP, a arithmetic[T], done *diameterSoFar) (float64, error) {
	m, err := readModel(source, a)
	if err != nil {
		return 0, err
	}
	states, steps := source.States(), m.stepsPerAction(source)
	component, _ := m.components(filled(m.rowCount(), true))
	if slices.Min(component[:states]) != slices.Max(component[:states]) {
		return math.Inf(1), nil
	}
	if states == 1 {
		return 0, nil
	}
	tooMany := fmt.Errorf("%w: it takes one solution for each of %d states", ErrTooLarge, states)
	if float64(states)*m.sweepWork() > m.work.left {
		return 0, tooMany
	}
	for first, before := done.goals, m.work.left; done.goals < states; done.goals++ {
		if solved := done.goals - first; solved >= 3 && (before-m.work.left)/float64(solved)*float64(states-done.goals) > m.work.left {
			return 0, tooMany
		}
		travel, err := m.boundTravel([]int{done.goals}, states, 0)
		if err != nil {
			return 0, err
		}
		if m.times(diameterTolerance, travel.lo).less(travel.width()) {
			return 0, errPrecision
		}
		done.longest = max(done.longest, travel.middle().float()/steps)
		if math.IsInf(done.longest, 0) {
			return 0, errors.New("it is finite, but beyond the range of a float64")
		}
	}
	return done.longest, nil
}
