package modelfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/spec"
)

// A transitionList gathers the rows of a text file, which may come in any order.
// Rows are most of the memory and time of reading, so each keeps only its next
// state and probability, and the rest is kept once for a run of rows.
type transitionList struct {
	budget          *memory.Budget
	states, actions idTable // states is empty where the format numbers them itself
	runs            chunked[rowRun]
	next            chunked[int32]
	prob            chunked[packedNumber]
	anyDone         bool
	exact           chunked[spec.Number]

	lastRun    rowRun
	lastReward spec.Number // lastRun's, unpacked
}

// A rowRun is consecutive rows that agree on everything but the next state and
// the probability.
type rowRun struct {
	state, action int32
	first         int32 // row
	done          bool
	reward        packedNumber
}

// A packedNumber is the bits of a finite float64, or packedExact plus an index
// into the list's exact numbers. Unlike a spec.Number it holds no pointer, so it
// is half the size and the garbage collector need not scan it.
type packedNumber uint64

const packedExact = 0xfff << 52 // above the bits of any finite float64

const chunkLength = 1 << 14

// chunked is a list that grows without copying.
type chunked[T rowRun | int32 | packedNumber | spec.Number] struct {
	chunks [][]T
	length int
}

func (c *chunked[T]) add(x T) {
	if c.length%chunkLength == 0 {
		c.chunks = append(c.chunks, make([]T, 0, min(c.length, chunkLength)))
	}
	last := &c.chunks[len(c.chunks)-1]
	*last, c.length = append(*last, x), c.length+1
}

func (c *chunked[T]) at(i int) *T { return &c.chunks[uint(i)/chunkLength][uint(i)%chunkLength] }

func (list *transitionList) rows() int { return list.next.length }

// rowsOf returns the range of a run's rows.
func (list *transitionList) rowsOf(run int) (first, end int) {
	end = list.rows()
	if run+1 < list.runs.length {
		end = int(list.runs.at(run + 1).first)
	}
	return int(list.runs.at(run).first), end
}

// own returns the number of a state or action that has rows of its own.
func (list *transitionList) own(ids *idTable, id string, line int) (int32, error) {
	i, err := ids.enter(list.budget, id, line)
	if err == nil && ids.seen[i].own == 0 {
		ids.seen[i].own = int32(line)
	}
	return i, err
}

// choice returns the action for a state's next choice in a model checker's file,
// given the actions of its earlier choices. A choice without a label is named
// by its number. One whose label the state has used gets "#" and its number.
func (list *transitionList) choice(label string, earlier []int32, taken map[int32]bool, line int) (int32, error) {
	if len(earlier) == 0 {
		clear(taken)
	}
	for label = cmp.Or(label, fmt.Sprint(len(earlier))); ; label = fmt.Sprint(label, "#", len(earlier)) {
		a, err := list.own(&list.actions, label, line)
		if err != nil || !taken[a] {
			taken[a] = true
			return a, err
		}
	}
}

func (list *transitionList) add(state, action, next int32, prob, reward spec.Number, done bool) error {
	if list.rows() == maxTransitions {
		return errTooManyTransitions
	}
	bytes, exact := bytesPerRow, list.exact.length
	if last := &list.lastRun; list.rows() == 0 || last.state != state || last.action != action || last.done != done || list.lastReward != reward {
		*last, list.lastReward = rowRun{state, action, int32(list.rows()), done, list.pack(reward)}, reward
		list.runs.add(*last)
		bytes, list.anyDone = bytes+bytesPerRun, list.anyDone || done
	}
	list.next.add(next)
	list.prob.add(list.pack(prob))
	return list.budget.Reserve(bytes + bytesPerExact*(list.exact.length-exact))
}

func (list *transitionList) pack(n spec.Number) packedNumber {
	if n == spec.Float(n.Float64()) {
		return packedNumber(math.Float64bits(n.Float64()))
	}
	if list.exact.length == 0 || *list.exact.at(list.exact.length - 1) != n {
		list.exact.add(n)
	}
	return packedExact + packedNumber(list.exact.length-1)
}

func (list *transitionList) unpack(n packedNumber) spec.Number {
	if n >= packedExact {
		return *list.exact.at(int(n - packedExact))
	}
	return spec.Float(math.Float64frombits(uint64(n)))
}

// reached reports, for each state, whether a row of positive probability leads there.
func (list *transitionList) reached() []bool {
	reached := make([]bool, len(list.states.ids))
	for i := range list.rows() {
		if list.unpack(*list.prob.at(i)).Sign() > 0 {
			reached[*list.next.at(i)] = true
		}
	}
	return reached
}

// source renumbers the ids in their final order, and groups the rows by pair.
// states is S where the format numbers the states itself, and else 0.
func (list *transitionList) source(states int) *source {
	src := &source{states: max(states, len(list.states.ids)), actions: len(list.actions.ids), marksDone: list.anyDone, listed: true}
	var stateRank, actionRank []int32
	stateRank, src.labels.States = list.states.order()
	actionRank, src.labels.Actions = list.actions.order()
	for i := range list.runs.length {
		run := list.runs.at(i)
		run.action = actionRank[run.action]
		if states == 0 {
			run.state = stateRank[run.state]
		}
	}
	for i := 0; i < list.rows() && states == 0; i++ {
		next := list.next.at(i)
		*next = stateRank[*next]
	}
	order := list.sort(src.states)
	endsPair := func(i int) bool {
		x, y := list.runs.at(int(order[i])), list.runs.at(int(order[min(i+1, len(order)-1)]))
		return x == y || x.state != y.state || x.action != y.action
	}
	for i := range order {
		if endsPair(i) {
			src.pairs++
		}
	}
	src.each = func(visit func(*pair) error) error {
		var p, passed pair // visit may replace the slices of the pair that it is passed
		for i := range order {
			if err := list.appendRun(&p, int(order[i])); err != nil {
				return err
			}
			if !endsPair(i) {
				continue
			}
			passed = p
			if err := visit(&passed); err != nil {
				return err
			}
			p = pair{row: p.row[:0], rewards: p.rewards[:0], done: p.done[:0]}
		}
		return nil
	}
	return src
}

func (list *transitionList) appendRun(p *pair, i int) error {
	run := list.runs.at(i)
	p.state, p.action = int(run.state), int(run.action)
	first, end := list.rowsOf(i)
	if len(p.row)+end-first > spec.MaxStates {
		return fmt.Errorf("one state and action have more rows than the limit of %d", spec.MaxStates)
	}
	if growth := len(p.row) + end - first - cap(p.row); growth > 0 {
		if err := list.budget.Reserve(growth * bytesPerKey); err != nil {
			return err
		}
		p.row, p.rewards = slices.Grow(p.row, end-first), slices.Grow(p.rewards, end-first)
	}
	reward := list.unpack(run.reward)
	for row := first; row < end; row++ {
		p.row = append(p.row, spec.Transition{Next: int(*list.next.at(row)), Prob: list.unpack(*list.prob.at(row))})
		p.rewards, p.done = append(p.rewards, reward), append(p.done, run.done)
	}
	return nil
}

// sort returns the runs in order of state and action, and otherwise as they came.
func (list *transitionList) sort(states int) []int32 {
	end := make([]int32, states+1)
	for i := range list.runs.length {
		end[list.runs.at(i).state+1]++
	}
	for s := range states {
		end[s+1] += end[s]
	}
	order := make([]int32, list.runs.length)
	for i := range order {
		s := list.runs.at(i).state
		order[end[s]] = int32(i)
		end[s]++
	}
	byAction := func(i, j int32) int { return cmp.Compare(list.runs.at(int(i)).action, list.runs.at(int(j)).action) }
	start := int32(0)
	for _, end := range end[:states] {
		if runs := order[start:end]; !slices.IsSortedFunc(runs, byAction) {
			slices.SortStableFunc(runs, byAction)
		}
		start = end
	}
	return order
}
