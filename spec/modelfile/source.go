package modelfile

import (
	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/spec"
)

// A source is a tabular model as its file gives it. Every format's reader makes
// one, and [loader.assemble] then treats them all alike.
type source struct {
	states, actions int
	labels          spec.Labels
	start           start
	listed          bool  // the file lists transitions, so its first state may well be one that only ends an episode
	pairs           int   // how many there are at most, or 0 if that is not known
	marksDone       bool  // some step is marked as the end of an episode
	costs           bool  // the pairs' rewards are costs
	dense           bool  // the file has a 0 for each state that a row leaves out
	order           order // of the axes, if the transitions are an array
	float16         bool  // the probabilities were stored with three digits

	// passFullRows lets an array's pairs come with full in place of row, which is quicker.
	// It is set only if nothing but rewards will be added to them.
	passFullRows bool

	// each visits the pairs, in any order. It may be called again.
	each func(visit func(*pair) error) error

	// These are the loader's, once it has begun to assemble the source.
	*notes
	budget *memory.Budget
	names  OptionNames
}

// A pair is what one action does in one state. A visitor may change it, and
// must not keep its slices.
type pair struct {
	state, action int
	row           []spec.Transition
	reward        spec.Number
	rewards       []spec.Number // nil, or a further reward for each transition
	done          []bool        // nil, or whether each transition ends an episode
	// full is nil, or stands in for row: it has the probability of every state, and the first is not 0.
	full []float64
}

// listRow moves the probabilities of p.full that are not 0 to p.row.
func (p *pair) listRow() {
	for next, prob := range p.full {
		if prob != 0 {
			p.row = append(p.row, spec.Transition{Next: next, Prob: spec.Float(prob)})
		}
	}
	p.full = nil
}

// edit makes the source pass each pair through change, which may drop it.
func (src *source) edit(change func(*pair) (keep bool, err error)) {
	each := src.each
	src.each = func(visit func(*pair) error) error {
		return each(func(p *pair) error {
			if keep, err := change(p); !keep || err != nil {
				return err
			}
			return visit(p)
		})
	}
}

func (src *source) pairName(s, a int) string {
	return "state " + src.labels.State(s) + ", action " + src.labels.Action(a)
}

func sourceOf(m *spec.MDP) *source {
	src := &source{states: m.States(), actions: m.Actions(), labels: m.Labels(), start: m.StartDistribution(), pairs: m.Pairs()}
	src.each = func(visit func(*pair) error) error {
		for s := range m.States() {
			for _, a := range m.Available(s) {
				p := pair{state: s, action: a, reward: spec.Rat(m.ExactReward(s, a))}
				next, prob := m.ExactRow(s, a)
				for i := range next {
					p.row = append(p.row, spec.Transition{Next: next[i], Prob: spec.Rat(prob[i])})
				}
				if err := visit(&p); err != nil {
					return err
				}
			}
		}
		return nil
	}
	return src
}
