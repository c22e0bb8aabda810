package programs

import (
	"github.com/spanclip/spanclip/reference"
	"github.com/spanclip/spanclip/spec"
)

// These run the functions that the theorems speak of. Each lists the actions, errors
// and values of a run that goes one step past its horizon.

func path() []int { return []int{0, 0, 2, 0, 1, 1, 2, 0, 3, 1, 0, 3, 3, 2, 1, 0} }

func smallParams() spec.Params {
	return spec.Params{T: len(path()) - 2, Gamma: 0.8, H: 0.3, Beta: 0.2, Lambda: 1}
}

func runUCBCVI(alg *reference.UCBCVI) []float64 {
	all, states := []float64{}, path()
	for t := range len(states) - 1 {
		a, errAct := alg.Act(states[t])
		errObserve := alg.Observe(states[t], a, states[t+1])
		all = append(all, float64(a)+2*number(errAct == nil)+4*number(errObserve == nil))
		for s := range 4 {
			all = append(all, alg.V(s)+alg.Q(s, 0)+2*alg.Q(s, 1))
		}
	}
	return all
}

func (Program) Algorithm1() []float64 {
	alg, _ := reference.NewUCBCVI(smallProblem(), smallParams())
	all := runUCBCVI(alg)
	return all
}

func (Program) Algorithm1Printed() []float64 {
	alg, _ := reference.NewUCBCVIPrinted(smallProblem(), smallParams())
	all := runUCBCVI(alg)
	return all
}

func runLSCVI(alg *reference.LSCVI) []float64 {
	all, states := []float64{}, path()
	for t := range len(states) - 1 {
		a, errAct := alg.Act(states[t])
		errObserve := alg.Observe(states[t], a, states[t+1])
		all = append(all, float64(a+8*alg.Episode())+2*number(errAct == nil)+4*number(errObserve == nil))
		for s := range 4 {
			all = append(all, alg.V(s)+alg.Q(s, 0)+2*alg.Q(s, 1))
		}
	}
	return all
}

func (Program) Algorithm2() []float64 {
	alg, _ := reference.NewLSCVI(smallProblem(), smallParams())
	all := runLSCVI(alg)
	return all
}

func (Program) Algorithm2MinOracle() []float64 {
	alg, _ := reference.NewLSCVIMinOracle(smallProblem(), smallParams(), 2.5)
	all := runLSCVI(alg)
	return all
}

func (Program) Algorithm2Visited() []float64 {
	alg, _ := reference.NewLSCVIVisited(smallProblem().Space(), smallParams())
	all, states := []float64{}, path()
	for t := range len(states) - 1 {
		a, errAct := alg.Act(states[t])
		errObserve := alg.Observe(states[t], a, states[t+1])
		all = append(all, float64(a+8*alg.Episode())+2*number(errAct == nil)+4*number(errObserve == nil))
		for s := range 4 {
			all = append(all, alg.V(s)+alg.Q(s, 0)+2*alg.Q(s, 1))
		}
	}
	return all
}

func (Program) Presets() []float64 {
	all := []float64{}
	for _, preset := range []spec.Preset{spec.Paper(3, 0.05), spec.Explicit(0.1), spec.Practical(), spec.Explicit(1)} {
		for _, setting := range []spec.Setting{spec.TabularSetting, spec.LinearSetting} {
			for _, T := range []int{0, 1, 1000, 1e15, 1e15 + 1} {
				params, err := preset.Params(setting, smallProblem().Size(), T, 2.5)
				for _, x := range []float64{number(err == nil), float64(params.T), params.Gamma, params.H, params.Beta, params.Lambda} {
					all = append(all, x)
				}
			}
		}
	}
	return all
}
