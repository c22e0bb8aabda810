package modelfile

import (
	"fmt"
	"slices"

	"github.com/spanclip/spanclip/spec"
)

// findRewards returns the array that the user named, or else the only one that
// fits among those with the most telling names.
func (r *npzReader) findRewards(fits func(*array) bool) (*array, error) {
	tests := []func(*array) bool{
		func(x *array) bool { return x.isNamed("r", "reward", "rewards") },
		func(x *array) bool { return isRewardName(x.Name) },
		func(x *array) bool { return isCostName(x.Name) },
		func(x *array) bool { return x.Numeric() && fits(x) && !x.hasOtherRole() || x.isNamed("arr_0", "arr_1") },
	}
	if r.RewardModel != "" {
		r.rewardModelUsed, tests = true, []func(*array) bool{func(x *array) bool { return x.isNamed(r.RewardModel) }}
	}
	for _, test := range tests {
		named := r.where(test)
		fitting := &archive{slices.DeleteFunc(slices.Clone(named), func(x *array) bool { return !x.Numeric() || !fits(x) })}
		switch {
		case len(fitting.arrays) == 1:
			return fitting.arrays[0], nil
		case len(fitting.arrays) > 1:
			return nil, fmt.Errorf("any of %s could be the rewards; choose one with %s", some(fitting.names()), r.Names.RewardModel)
		case len(named) > 0 && named[0].Err() != nil:
			return nil, named[0].Err()
		case len(named) > 0:
			return nil, fmt.Errorf("the axes of %v fit no layout with these transitions: %s", named[0], layoutShapes)
		}
	}
	return nil, fmt.Errorf("none of the arrays (%s) holds the rewards; name one with %s, give %s, or save both with np.savez(file, P=P, R=R)", some(r.names()), r.Names.RewardModel, r.Names.RewardFiles)
}

// takeRewards marks an array as the rewards, and reports whether it holds costs.
func (r *npzReader) takeRewards(R *array) (costs bool) {
	R.used, costs = true, isCostName(R.Name)
	if costs {
		r.noteCosts("the array " + R.Name)
	} else if !R.isNamed("r", "reward", "rewards", "arr_0", "arr_1", r.RewardModel) {
		r.note("the array %s was read as the rewards", R.Name)
	}
	return costs
}

// valueOrders lists the orders in which rewards or done flags may come.
func (r *npzReader) valueOrders() []order {
	return []order{"sa", "s", r.layout.transitions, "as", quantEcon, pymdptoolbox, matlab, "sa1", "as1", "s1"}
}

// useRewardArray adds to a source the rewards that it finds in an archive.
func (r *npzReader) useRewardArray(src *source) error {
	orders := slices.DeleteFunc(r.valueOrders(), func(o order) bool { return o == "" })
	if r.layout.rewards != "" {
		orders = []order{r.layout.rewards}
	}
	S, A := src.states, src.actions
	x, err := r.findRewards(func(x *array) bool {
		_, ok := x.firstView(S, A, orders...)
		return ok
	})
	if err != nil {
		return err
	}
	R, _ := x.firstView(S, A, orders...)
	if usual := []order{"sa", "s", r.layout.transitions, r.layout.rewards}; !slices.Contains(usual, R.order) {
		r.note("%v was read as %v", x, R.order)
	}
	addRewardView(src, R, r.takeRewards(x), func(p *pair) int { return R.offset(p.state, p.action) })
	return nil
}

// addRewardView adds the rewards of R, in which a pair's begin at offset(p). It
// drops a pair that they mark as unavailable.
func addRewardView(src *source, R view, costs bool, offset func(*pair) int) {
	line := make([]spec.Number, 1)
	if R.next != 0 {
		line = make([]spec.Number, src.states)
	}
	var scratch []spec.Number
	src.edit(func(p *pair) (bool, error) {
		R.Read(line, offset(p), R.next)
		if R.Err() != nil {
			return false, R.Err()
		}
		for i := 0; costs && i < len(line); i++ {
			line[i] = line[i].Neg()
		}
		scratch = scratch[:0]
		if R.next == 0 {
			scratch = append(scratch, line[0])
		} else {
			p.listRow()
			for _, t := range p.row {
				scratch = append(scratch, line[t.Next])
			}
		}
		available, _ := p.earn(scratch, R.next != 0)
		return available, nil
	})
}

// useRewardArchive takes the rewards from a file of their own.
func useRewardArchive(shared *loader, src *source, arrays *archive, path string) error {
	r := newNPZReader(shared, arrays)
	r.layout.transitions = src.order
	if err := foreignArchive(r.names()); err != nil {
		return err
	}
	if err := r.useRewardArray(src); err != nil {
		return err
	}
	if src.labels.States != nil || src.labels.Actions != nil {
		r.note("%s has no ids, so it was matched to the model's order: state %s and action %s come first", path, src.labels.State(0), src.labels.Action(0))
	}
	r.noteUnusedArrays(arrays, " of "+path)
	for _, x := range r.arrays {
		if x.used {
			x.Load() // the file is about to be closed
		}
	}
	return r.verify()
}
