package modelfile

import (
	"fmt"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

const (
	layoutShapes = "the transitions are [A,S,S] (pymdptoolbox), [S,A,S] (quantecon) or [S,S,A] (matlab), and the rewards [S,A], [A,S], [S] or shaped like the transitions"
	// likelySumError is the greatest sumError at which an array is taken for transitions.
	likelySumError = 0.05
)

// readTable reads a tabular model from arrays.
func (r *npzReader) readTable() (*spec.MDP, error) {
	r.readLayout()
	if r.layout.isLinear() {
		return nil, fmt.Errorf("this value of %s is for a linear model, which has the arrays features, mu and theta", r.Names.Layout)
	}
	P, err := r.findTransitions()
	if err != nil {
		return nil, err
	}
	P.used = true
	if r.named("s_indices") != nil && len(P.Shape) == 2 {
		return r.readPairForm(P)
	}
	v, S, A, err := r.chooseOrder(P)
	if err != nil {
		return nil, err
	}
	r.layout.transitions = v.order
	src, err := r.arraySource(v, S, A, S*A, func(i int) (s, a, offset int) {
		s, a = v.pairInFileOrder(i, S, A)
		return s, a, v.offset(s, a)
	})
	if err != nil {
		return nil, err
	}
	src.order = v.order
	if !r.hasRewardFile() {
		if err := r.useRewardArray(src); err != nil {
			return nil, err
		}
	} else if x := r.named("r", "reward", "rewards", "c", "cost", "costs"); x != nil {
		// These rewards will be replaced, but they still say which actions are unavailable.
		if R, ok := x.firstView(S, A, r.valueOrders()...); ok {
			addRewardView(src, R, isCostName(x.Name), func(p *pair) int { return R.offset(p.state, p.action) })
		}
	}
	r.useDoneArray(src)
	src.passFullRows = !r.hasRewardFile() && !src.marksDone && r.Terminal == ""
	m, err := r.assemble(src)
	if isSumError(err) && P.holdsStates() {
		err = fmt.Errorf("%w; %w", err, errNextStates(P))
	} else if isSumError(err) {
		err = fmt.Errorf("%w; %v was read as %v, and %s gives another order", err, P, v.order, r.Names.Layout)
	}
	return m, err
}

// arraySource returns the pairs of P, without rewards. locate gives the state,
// the action and the first element of each.
func (r *npzReader) arraySource(P view, S, A, pairs int, locate func(i int) (s, a, offset int)) (src *source, err error) {
	if S > spec.MaxStates || pairs > spec.MaxPairs {
		return nil, fmt.Errorf("there are %d states and %d pairs; the limits are %d and %d", S, pairs, spec.MaxStates, spec.MaxPairs)
	}
	src = &source{states: S, actions: A, pairs: pairs, dense: true, float16: P.Kind == 'f' && P.Width == 2}
	if src.labels, src.start, err = r.readIDs(S, A); err != nil {
		return nil, err
	}
	src.each = func(visit func(*pair) error) error {
		var p pair
		floats, line, row := make([]float64, S), make([]spec.Number, S), make([]spec.Transition, 0, S)
		for i := range pairs {
			s, a, offset := locate(i)
			p = pair{state: s, action: a, row: row}
			if P.HoldsFloat64() {
				P.ReadFloats(floats, offset, P.next)
				p.full = floats
				if !src.passFullRows || floats[0] == 0 {
					p.listRow()
				}
			} else {
				P.Read(line, offset, P.next)
				for next, prob := range line {
					if prob.Float64() != 0 {
						p.row = append(p.row, spec.Transition{Next: next, Prob: prob})
					}
				}
			}
			if P.Err() != nil {
				return P.Err()
			}
			if err := visit(&p); err != nil {
				return err
			}
		}
		return nil
	}
	return src, nil
}

// findTransitions goes by an array's name, then by its shape, then by its sums.
func (r *npzReader) findTransitions() (*array, error) {
	rank := 3
	if r.named("s_indices") != nil {
		rank = 2
	}
	usual := func(x *array) bool { return x.isNamed("p", "q", "transitions") }
	unusual := func(x *array) bool {
		return x.Numeric() && !x.hasOtherRole() && !isRewardName(x.Name) && !isCostName(x.Name) && !x.isNamed(r.RewardModel)
	}
	mayHoldStates := func(x *array) bool { return unusual(x) && x.holdsStates() }
	found := r.where(func(x *array) bool { return usual(x) && x.Numeric() && len(x.Shape) == rank })
	if len(found) == 0 {
		if broken := r.where(func(x *array) bool { return x.Err() != nil && (usual(x) || x.isNamed("arr_0", "arr_1")) }); len(broken) > 0 {
			return nil, broken[0].Err()
		}
		found = r.where(func(x *array) bool { return unusual(x) && len(x.Shape) == rank })
	}
	if len(found) == 0 { // a Markov chain, or a shape to explain
		found = r.where(func(x *array) bool { return usual(x) && x.Numeric() })
	}
	candidates := &archive{slices.Clone(found)}
	if len(found) > 1 {
		found = slices.DeleteFunc(found, func(x *array) bool {
			return min(x.sumError(pymdptoolbox), x.sumError(quantEcon), x.sumError(matlab)) > likelySumError
		})
	}
	switch {
	case len(candidates.arrays) == 0 && len(r.where(mayHoldStates)) > 0:
		return nil, errNextStates(r.where(mayHoldStates)[0])
	case len(candidates.arrays) == 0:
		return nil, fmt.Errorf("no array has the three axes of transitions; the archive has %s; save them as in np.savez(file, P=P, R=R)", some(r.names()))
	case len(found) != 1:
		return nil, fmt.Errorf("any of %s could be the transitions; name them, as in np.savez(file, P=P, R=R)", some(candidates.names()))
	case !usual(found[0]) && (!found[0].isNamed("arr_0", "arr_1") || len(candidates.arrays) > 1):
		r.note("the array %s was read as the transitions", found[0].Name)
	}
	return found[0], nil
}

// chooseOrder goes by the shape. Names prove nothing: people call the
// transitions P in any layout.
func (r *npzReader) chooseOrder(P *array) (v view, S, A int, err error) {
	if len(P.Shape) == 2 && (r.layout.transitions == "" || r.layout.transitions == chain) {
		if err := r.checkIsChain(P); err != nil {
			return v, 0, 0, err
		}
		if v, ok := P.view(chain, P.Shape[0], 1); ok {
			return v, P.Shape[0], 1, nil
		}
	}
	orders := []order{pymdptoolbox, quantEcon, matlab}
	if r.layout.transitions != "" {
		orders = []order{r.layout.transitions}
	}
	orders = slices.DeleteFunc(orders, func(o order) bool {
		_, _, _, ok := P.asTransitions(o)
		return !ok
	})
	switch {
	case len(orders) == 0 && r.layout.transitions != "":
		return v, 0, 0, fmt.Errorf("the axes of %v do not fit %s %s, which is %v", P, r.Names.Layout, r.Layout, r.layout.transitions)
	case len(orders) == 0 && P.holdsStates():
		return v, 0, 0, errNextStates(P)
	case len(orders) == 0:
		return v, 0, 0, fmt.Errorf("the axes of %v fit no layout: %s", P, layoutShapes)
	case len(orders) > 1 && P.Size > 1:
		if orders[0], err = r.chooseSquareOrder(P); err != nil {
			return v, 0, 0, err
		}
	}
	v, S, A, _ = P.asTransitions(orders[0])
	return v, S, A, nil
}

// chooseSquareOrder handles S = A, where every order fits the shape. The sums
// show which axis is the next state, but nothing tells states from actions.
func (r *npzReader) chooseSquareOrder(P *array) (order, error) {
	choices := fmt.Sprintf("%s pymdptoolbox for [action,state,next], %[1]s quantecon for [state,action,next], or %[1]s matlab for [state,next,action]", r.Names.Layout)
	o, S := pymdptoolbox, P.Shape[0]
	R, _ := r.findRewards(func(x *array) bool { return x.HasShape(S) || x.HasShape(S, S) || x.HasShape(S, S, S) }) // the caller reports an error
	if last := P.sumError(pymdptoolbox); last > 5e-4 && P.sumError(matlab) < min(last/4, likelySumError) {
		o = matlab
	} else if R == nil || len(R.Shape) == 2 { // both toolboxes have such rewards, so neither is more likely
		return "", fmt.Errorf("the axes of %v fit both layouts; give %s", P, choices)
	}
	r.note("the axes of %v fit several layouts, and were read as %v; to choose, give %s", P, o, choices)
	return o, nil
}

// readPairForm reads QuantEcon's form with one row of Q, and one reward, for
// each available pair.
func (r *npzReader) readPairForm(Q *array) (*spec.MDP, error) {
	pairs, S := Q.Shape[0], Q.Shape[1]
	states, actions := r.named("s_indices"), r.named("a_indices")
	if actions == nil || !states.Numeric() || !actions.Numeric() || !states.HasShape(pairs) || !actions.HasShape(pairs) {
		return nil, fmt.Errorf("s_indices and a_indices must each have one number for each row of %v", Q)
	}
	if r.layout.transitions != "" && r.layout.transitions != quantEcon {
		return nil, fmt.Errorf("s_indices and a_indices give the layout, so %s does not apply", r.Names.Layout)
	}
	states.used, actions.used = true, true
	A, row := 0, 0
	for i := range pairs {
		states.Index(i, S)
		A = max(A, 1+actions.Index(i, spec.MaxPairs))
	}
	if err := r.verify(); err != nil {
		return nil, err
	}
	src, err := r.arraySource(view{array: Q, next: Q.Strides[1]}, S, A, pairs, func(i int) (s, a, offset int) {
		row = i
		return states.Index(i, S), actions.Index(i, A), i * Q.Strides[0]
	})
	if err != nil {
		return nil, err
	}
	if !r.hasRewardFile() {
		x, err := r.findRewards(func(x *array) bool { return x.HasShape(pairs) || x.HasShape(pairs, S) })
		if err != nil {
			return nil, fmt.Errorf("with s_indices, the rewards have one entry for each row of %v: %w", Q, err)
		}
		R := view{array: x}
		if len(x.Shape) == 2 {
			R.next = x.Strides[1]
		}
		addRewardView(src, R, r.takeRewards(x), func(*pair) int { return row * x.Strides[0] })
	}
	r.useDoneArray(src)
	return r.assemble(src)
}
