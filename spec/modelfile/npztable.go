package modelfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spanclip/spanclip/spec"
)

const (
	layoutShapes = "the transitions are [A,S,S] (pymdptoolbox), [S,A,S] (quantecon) or [S,S,A] (matlab), and the rewards [S,A], [A,S], [S] or shaped like the transitions"
	// likelySumError is the greatest sumError at which an array is taken for transitions.
	likelySumError = 0.05
)

// readTable reads a tabular model from arrays.
func (l *loader) readTable(z *archive) (*spec.MDP, error) {
	if l.readLayout(z); l.layout.isLinear() {
		return nil, errors.New("this value of Options.Layout is for a linear model, which has the arrays features, mu and theta")
	}
	P, err := l.findTransitions(z)
	if err != nil {
		return nil, err
	}
	P.used = true
	if z.named("s_indices") != nil && len(P.shape) == 2 {
		return l.readPairForm(z, P)
	}
	v, S, A, err := l.chooseOrder(z, P)
	if err != nil {
		return nil, err
	}
	l.layout.transitions = v.order
	src, err := l.arraySource(z, v, S, A, S*A, func(i int) (s, a, offset int) {
		s, a = v.pairInFileOrder(i, S, A)
		return s, a, v.offset(s, a)
	})
	if err != nil {
		return nil, err
	}
	if !l.hasRewardFile() {
		if err := l.useRewardArray(src, z); err != nil {
			return nil, err
		}
	} else if x := z.named("r", "reward", "rewards"); x != nil {
		// These rewards will be replaced, but they still say which actions are unavailable.
		if R, ok := x.firstView(S, A, l.valueOrders()...); ok {
			addRewardView(src, R, false, func(p *pair) int { return R.offset(p.state, p.action) })
		}
	}
	l.useDoneArray(src, z)
	m, err := l.assemble(src)
	if err != nil && strings.Contains(err.Error(), "sum to") {
		err = fmt.Errorf("%w; %v was read as %v, and Options.Layout gives another order", err, P, v.order)
	}
	return m, err
}

// arraySource returns the pairs of P, without rewards. locate gives the state,
// the action and the first element of each.
func (l *loader) arraySource(z *archive, P view, S, A, pairs int, locate func(i int) (s, a, offset int)) (src *source, err error) {
	if S > spec.MaxStates || pairs > spec.MaxPairs {
		return nil, fmt.Errorf("there are %d states and %d pairs; the limits are %d and %d", S, pairs, spec.MaxStates, spec.MaxPairs)
	}
	src = &source{states: S, actions: A, pairs: pairs, dense: true, float16: P.kind == 'f' && P.width == 2}
	if src.labels, src.start, err = l.readIDs(z, S, A); err != nil {
		return nil, err
	}
	src.each = func(visit func(*pair) error) error {
		var p pair
		line, row := make([]spec.Number, S), make([]spec.Transition, S)
		for i := range pairs {
			s, a, offset := locate(i)
			if P.read(line, offset, P.next); P.err != nil {
				return P.err
			}
			n := 0
			for next, prob := range line {
				if prob.Float64() != 0 {
					row[n], n = spec.Transition{Next: next, Prob: prob}, n+1
				}
			}
			p = pair{state: s, action: a, row: row[:n]}
			if err := visit(&p); err != nil {
				return err
			}
		}
		return nil
	}
	return src, nil
}

// findTransitions goes by an array's name, then by its shape, then by its sums.
func (l *loader) findTransitions(z *archive) (*array, error) {
	rank := 3
	if z.named("s_indices") != nil {
		rank = 2
	}
	usual := func(x *array) bool { return x.isNamed("p", "q", "transitions") }
	unusual := func(x *array) bool {
		return x.numeric() && !x.hasOtherRole() && !isRewardName(x.name) && !isCostName(x.name) && !x.isNamed(l.RewardModel)
	}
	found := z.where(func(x *array) bool { return usual(x) && x.numeric() && len(x.shape) == rank })
	if len(found) == 0 {
		if broken := z.where(func(x *array) bool { return x.err != nil && (usual(x) || x.isNamed("arr_0", "arr_1")) }); len(broken) > 0 {
			return nil, broken[0].err
		}
		found = z.where(func(x *array) bool { return unusual(x) && len(x.shape) == rank })
	}
	if len(found) == 0 { // a Markov chain, or a shape to explain
		found = z.where(func(x *array) bool { return usual(x) && x.numeric() })
	}
	candidates := &archive{slices.Clone(found)}
	if len(found) > 1 {
		found = slices.DeleteFunc(found, func(x *array) bool {
			return min(x.sumError(pymdptoolbox), x.sumError(quantEcon), x.sumError(matlab)) > likelySumError
		})
	}
	switch {
	case len(candidates.arrays) == 0:
		return nil, fmt.Errorf("no array has the three axes of transitions; the archive has %s; save them as in np.savez(file, P=P, R=R)", some(z.names()))
	case len(found) != 1:
		return nil, fmt.Errorf("any of %s could be the transitions; name them, as in np.savez(file, P=P, R=R)", some(candidates.names()))
	case !usual(found[0]) && (!found[0].isNamed("arr_0", "arr_1") || len(candidates.arrays) > 1):
		l.note("the array %s was read as the transitions", found[0].name)
	}
	return found[0], nil
}

// chooseOrder goes by the shape. Names prove nothing: people call the
// transitions P in any layout.
func (l *loader) chooseOrder(z *archive, P *array) (v view, S, A int, err error) {
	if len(P.shape) == 2 && l.layout.transitions == "" {
		if v, ok := P.view("sn", P.shape[0], 1); ok {
			l.note("%v has no axis for actions, and was read as a Markov chain", P)
			return v, P.shape[0], 1, nil
		}
	}
	orders := []order{pymdptoolbox, quantEcon, matlab}
	if l.layout.transitions != "" {
		orders = []order{l.layout.transitions}
	}
	orders = slices.DeleteFunc(orders, func(o order) bool {
		_, _, _, ok := P.asTransitions(o)
		return !ok
	})
	switch {
	case len(orders) == 0 && l.layout.transitions != "":
		return v, 0, 0, fmt.Errorf("the axes of %v do not fit Options.Layout %s, which is %v", P, l.Layout, l.layout.transitions)
	case len(orders) == 0:
		return v, 0, 0, fmt.Errorf("the axes of %v fit no layout: %s", P, layoutShapes)
	case len(orders) > 1 && P.size > 1:
		if orders[0], err = l.chooseSquareOrder(z, P); err != nil {
			return v, 0, 0, err
		}
	}
	v, S, A, _ = P.asTransitions(orders[0])
	return v, S, A, nil
}

// chooseSquareOrder handles S = A, where every order fits the shape. The sums
// show which axis is the next state, but nothing tells states from actions.
func (l *loader) chooseSquareOrder(z *archive, P *array) (order, error) {
	const choices = "Options.Layout pymdptoolbox for [action,state,next], Options.Layout quantecon for [state,action,next], or Options.Layout matlab for [state,next,action]"
	o, S := pymdptoolbox, P.shape[0]
	R, _ := l.findRewards(z, func(x *array) bool { return x.hasShape(S) || x.hasShape(S, S) || x.hasShape(S, S, S) }) // the caller reports an error
	if last := P.sumError(pymdptoolbox); last > 5e-4 && P.sumError(matlab) < min(last/4, likelySumError) {
		o = matlab
	} else if R == nil || len(R.shape) == 2 { // both toolboxes have such rewards, so neither is more likely
		return "", fmt.Errorf("the axes of %v fit both layouts; give %s", P, choices)
	}
	l.note("the axes of %v fit several layouts, and were read as %v; to choose, give %s", P, o, choices)
	return o, nil
}

// findRewards returns the array that the user named, or else the only one that
// fits among those with the most telling names.
func (l *loader) findRewards(z *archive, fits func(*array) bool) (*array, error) {
	tests := []func(*array) bool{
		func(x *array) bool { return x.isNamed("r", "reward", "rewards") },
		func(x *array) bool { return isRewardName(x.name) },
		func(x *array) bool { return isCostName(x.name) },
		func(x *array) bool { return x.numeric() && fits(x) && !x.hasOtherRole() || x.isNamed("arr_0", "arr_1") },
	}
	if l.RewardModel != "" {
		l.rewardModelUsed, tests = true, []func(*array) bool{func(x *array) bool { return x.isNamed(l.RewardModel) }}
	}
	for _, test := range tests {
		named := z.where(test)
		fitting := &archive{slices.DeleteFunc(slices.Clone(named), func(x *array) bool { return !x.numeric() || !fits(x) })}
		switch {
		case len(fitting.arrays) == 1:
			return fitting.arrays[0], nil
		case len(fitting.arrays) > 1:
			return nil, fmt.Errorf("any of %s could be the rewards; choose one with Options.RewardModel", some(fitting.names()))
		case len(named) > 0 && named[0].err != nil:
			return nil, named[0].err
		case len(named) > 0:
			return nil, fmt.Errorf("the axes of %v fit no layout with these transitions: %s", named[0], layoutShapes)
		}
	}
	return nil, fmt.Errorf("none of the arrays (%s) holds the rewards; name one with Options.RewardModel, give Options.RewardFiles, or save both with np.savez(file, P=P, R=R)", some(z.names()))
}

// takeRewards marks an array as the rewards, and reports whether it holds costs.
func (l *loader) takeRewards(R *array) (costs bool) {
	R.used, costs = true, isCostName(R.name)
	if costs {
		l.noteCosts("the array " + R.name)
	} else if !R.isNamed("r", "reward", "rewards", "arr_0", "arr_1", l.RewardModel) {
		l.note("the array %s was read as the rewards", R.name)
	}
	return costs
}

// valueOrders lists the orders in which rewards or done flags may come.
func (l *loader) valueOrders() []order {
	return []order{"sa", "s", l.layout.transitions, "as", quantEcon, pymdptoolbox, matlab, "sa1", "as1", "s1"}
}

// useRewardArray adds to a source the rewards that it finds in an archive.
func (l *loader) useRewardArray(src *source, z *archive) error {
	orders := slices.DeleteFunc(l.valueOrders(), func(o order) bool { return o == "" })
	if l.layout.rewards != "" {
		orders = []order{l.layout.rewards}
	}
	S, A := src.states, src.actions
	x, err := l.findRewards(z, func(x *array) bool {
		_, ok := x.firstView(S, A, orders...)
		return ok
	})
	if err != nil {
		return err
	}
	R, _ := x.firstView(S, A, orders...)
	if usual := []order{"sa", "s", l.layout.transitions, l.layout.rewards}; !slices.Contains(usual, R.order) {
		l.note("%v was read as %v", x, R.order)
	}
	addRewardView(src, R, l.takeRewards(x), func(p *pair) int { return R.offset(p.state, p.action) })
	return nil
}

// addRewardView adds the rewards of R, in which a pair's begin at offset(p). It
// drops a pair that they mark as unavailable: with -inf, or with NaN where the
// probabilities are NaN too, as R's NA becomes.
func addRewardView(src *source, R view, costs bool, offset func(*pair) int) {
	line := make([]spec.Number, 1)
	if R.next != 0 {
		line = make([]spec.Number, src.states)
	}
	var scratch []spec.Number
	src.edit(func(p *pair) (bool, error) {
		if R.read(line, offset(p), R.next); R.err != nil {
			return false, R.err
		}
		for i := 0; costs && i < len(line); i++ {
			line[i] = line[i].Neg()
		}
		absent := len(p.row) > 0 && math.IsNaN(p.row[0].Prob.Float64())
		if !slices.ContainsFunc(line, func(r spec.Number) bool {
			return !math.IsInf(r.Float64(), -1) && (!absent || !math.IsNaN(r.Float64()))
		}) {
			return false, nil
		}
		if R.next == 0 {
			p.reward = add(p.reward, line[0])
			return true, nil
		}
		scratch = scratch[:0]
		for _, t := range p.row {
			scratch = append(scratch, line[t.Next])
		}
		p.addRewards(scratch)
		return true, nil
	})
}

// useRewardArchive takes the rewards from a file of their own.
func (l *loader) useRewardArchive(src *source, z *archive, path string) error {
	if err := foreignArchive(z.names()); err != nil {
		return err
	}
	if err := l.useRewardArray(src, z); err != nil {
		return err
	}
	if src.labels.States != nil || src.labels.Actions != nil {
		l.note("%s has no ids, so it was matched to the model's order: state %s and action %s come first", path, src.labels.State(0), src.labels.Action(0))
	}
	l.noteUnusedArrays(z, " of "+path)
	for _, x := range z.arrays {
		if x.used {
			x.load() // the file is about to be closed
		}
	}
	return z.verify()
}

// useDoneArray marks the steps that end an episode. An array with one axis is
// a mask or a list of states, and marks the steps into them.
func (l *loader) useDoneArray(src *source, z *archive) {
	x := z.named(doneNames...)
	if x == nil || !x.numeric() {
		return
	}
	var isDone func(p *pair, next int) bool
	isFlag := func(i int) bool { return x.at(i).Sign() != 0 }
	// Other numbers, such as terminal rewards, mean something else.
	allBelow := func(limit int) bool {
		for i := range x.size {
			if value := x.at(i).Float64(); value < 0 || value >= float64(limit) || value != math.Trunc(value) {
				return false
			}
		}
		return true
	}
	D, ok := x.firstView(src.states, src.actions, l.valueOrders()...)
	switch ok = ok && allBelow(2); {
	case ok && D.action == 0 && D.next == 0:
		isDone = func(_ *pair, next int) bool { return isFlag(next * D.state) }
	case ok:
		isDone = func(p *pair, next int) bool { return isFlag(D.offset(p.state, p.action) + next*D.next) }
	case len(x.shape) <= 1 && x.kind != 'b' && x.size < src.states && allBelow(src.states):
		terminal := map[int]bool{}
		for i := range x.size {
			terminal[x.index(i, src.states)] = true
		}
		isDone = func(_ *pair, next int) bool { return terminal[next] }
	default:
		return
	}
	x.used, src.marksDone = true, true
	var done []bool
	src.edit(func(p *pair) (bool, error) {
		done = done[:0]
		for _, t := range p.row {
			done = append(done, isDone(p, t.Next))
		}
		p.done = done
		return true, x.err
	})
}

// readPairForm reads QuantEcon's form with one row of Q, and one reward, for
// each available pair.
func (l *loader) readPairForm(z *archive, Q *array) (*spec.MDP, error) {
	pairs, S := Q.shape[0], Q.shape[1]
	states, actions := z.named("s_indices"), z.named("a_indices")
	if actions == nil || !states.numeric() || !actions.numeric() || !states.hasShape(pairs) || !actions.hasShape(pairs) {
		return nil, fmt.Errorf("s_indices and a_indices must each have one number for each row of %v", Q)
	}
	if l.layout.transitions != "" && l.layout.transitions != quantEcon {
		return nil, errors.New("s_indices and a_indices give the layout, so Options.Layout does not apply")
	}
	states.used, actions.used = true, true
	A, row := 0, 0
	for i := range pairs {
		states.index(i, S)
		A = max(A, 1+actions.index(i, spec.MaxPairs))
	}
	if err := z.verify(); err != nil {
		return nil, err
	}
	src, err := l.arraySource(z, view{array: Q, next: Q.strides[1]}, S, A, pairs, func(i int) (s, a, offset int) {
		row = i
		return states.index(i, S), actions.index(i, A), i * Q.strides[0]
	})
	if err != nil {
		return nil, err
	}
	if !l.hasRewardFile() {
		x, err := l.findRewards(z, func(x *array) bool { return x.hasShape(pairs) || x.hasShape(pairs, S) })
		if err != nil {
			return nil, fmt.Errorf("with s_indices, the rewards have one entry for each row of %v: %w", Q, err)
		}
		R := view{array: x}
		if len(x.shape) == 2 {
			R.next = x.strides[1]
		}
		addRewardView(src, R, l.takeRewards(x), func(*pair) int { return row * x.strides[0] })
	}
	l.useDoneArray(src, z)
	return l.assemble(src)
}
