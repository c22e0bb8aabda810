package modelfile

import (
	"fmt"
	"io"
	"math"

	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile/internal/npy"
)

// WriteNPZ writes m as a compressed NumPy archive, with every number rounded to
// a float64. A tabular model has P[A,S,S] and R[S,A], as pymdptoolbox takes
// them; an unavailable action has the reward -inf and stays in its state. A
// linear model has features[S,A,d], mu[d,S] and theta[d], with NaN for an
// unavailable action. The arrays layout, state_ids, action_ids, and start_index
// or start_distribution, are there where they are needed to read the model back.
func WriteNPZ(w io.Writer, m *spec.MDP) error {
	S, A, l := m.States(), m.Actions(), m.Linear()
	width := S
	if l != nil {
		width = len(l.Theta)
	}
	if 8*float64(S)*float64(A)*float64(width) > npy.MaxBytes {
		return fmt.Errorf("%w as .npz: a dense array of %d×%d×%d numbers is above the limit of %s; write CSV or JSON", errUnwritable, S, A, width, npy.MaxText)
	}
	out := npy.NewWriter(w)
	if l != nil {
		writeFactors(out, l, S, A)
	} else {
		writeTable(out, m)
	}
	if ids := m.Labels().States; ids != nil {
		out.Words("state_ids", ids, S)
	}
	if ids := m.Labels().Actions; ids != nil {
		out.Words("action_ids", ids, A)
	}
	if starts := m.StartDistribution(); len(starts) > 1 {
		probs := make([]float64, S)
		for _, t := range starts {
			probs[t.Next] = t.Prob.Float64()
		}
		out.BeginFloats("start_distribution", S)
		out.Floats(probs...)
	} else if m.Start() != 0 {
		out.Int("start_index", m.Start())
	}
	return out.Close()
}

func writeTable(out *npy.Writer, m *spec.MDP) {
	S, A := m.States(), m.Actions()
	rewards, row := make([]float64, S*A), make([]float64, S)
	out.BeginFloats("P", A, S, S)
	for i := 0; i < A*S && out.Err() == nil; i++ {
		s, a := i%S, i/S
		clear(row)
		next, weight := m.Weights(s, a)
		total := 0.0
		for _, w := range weight {
			total += w
		}
		if math.Abs(total-1) <= 0x1p-52*float64(len(weight)) {
			total = 1 // only the sum was rounded, so keep 0.1 as it is
		}
		for k, t := range next {
			row[t] = weight[k] / total
		}
		rewards[s*A+a] = m.Reward(s, a)
		if len(next) == 0 {
			rewards[s*A+a], row[s] = math.Inf(-1), 1
		}
		out.Floats(row...)
	}
	out.BeginFloats("R", S, A)
	out.Floats(rewards...)
	if S == A {
		out.Words("layout", []string{"pymdptoolbox"})
	}
}

func writeFactors(out *npy.Writer, l *spec.Linear, S, A int) {
	d := len(l.Theta)
	numbers := func(xs []spec.Number) {
		for _, x := range xs {
			out.Floats(x.Float64())
		}
	}
	out.BeginFloats("features", S, A, d)
	for _, features := range l.Features {
		for a := range A {
			if a < len(features) && len(features[a]) > 0 {
				numbers(features[a])
				continue
			}
			for range d {
				out.Floats(math.NaN())
			}
		}
	}
	out.BeginFloats("mu", d, S)
	for _, measure := range l.Mu {
		numbers(measure)
	}
	out.BeginFloats("theta", d)
	numbers(l.Theta)
	if S == d || S == A {
		out.Words("layout", []string{"feature,next"})
	}
}

func npzLosses(*spec.MDP, OptionNames) []string {
	return []string{".npz rounds each number, such as 1/3, to a float64; JSON keeps them exact"}
}
