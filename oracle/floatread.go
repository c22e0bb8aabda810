package oracle

import (
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/spanclip/spanclip/spec"
)

// maxEntries bounds the memory of a table that the oracle makes for itself.
const maxEntries = 40_000_000

// readModel rounds an MDP. Its first nodes and rows are the MDP's states and
// available pairs, in order.
func readModel[T number[T]](source *spec.MDP, a arithmetic[T]) (*model[T], error) {
	l, factored := source.Linear(), isFactored(source)
	if err := a.checkMemory(source, factored); err != nil {
		return nil, err
	}
	m := &model[T]{arithmetic: &a}
	if factored {
		m = m.blank(source.States()+len(l.Mu), source.Pairs()+len(l.Mu))
		return m, m.readFactors(source)
	}
	if plain, ok := any(m).(*model[double]); ok && l == nil {
		return any(readTable(plain, source)).(*model[T]), nil
	}
	m = m.blank(source.States(), source.Pairs())
	var reward func(s, a int) T
	if w, ok := any(m.zero).(wide); ok {
		reward = func(s, a int) T { return any(w.round(source.ExactReward(s, a))).(T) }
	} else {
		reward = m.linearReward(l)
		m.rowError = m.rowError.add(m.zero.of(cancellationError(l)))
	}
	for s := range source.States() {
		for _, a := range source.Available(s) {
			if err := m.readRow(source, s, a, reward(s, a)); err != nil {
				return nil, err
			}
		}
		m.endNode()
	}
	return m, nil
}

// readTable is readModel for a tabular model in float64, which shares the model's
// rows and so has nothing to refuse.
func readTable(empty *model[double], source *spec.MDP) *model[double] {
	firstRow := make([]int, source.States()+1)
	for s := range source.States() {
		firstRow[s+1] = firstRow[s] + len(source.Available(s))
	}
	m := empty.sized(firstRow)
	m.entries = source.Transitions()
	m.eachNode(func(s int) {
		for i, a := range source.Available(s) {
			row := firstRow[s] + i
			next, weight := source.Weights(s, a)
			m.next[row], m.prob[row], m.reward[row] = next, probabilities(weight), double(source.Reward(s, a))
			// The targets increase, so their ends show whether they are consecutive.
			m.dense[row] = len(next) >= fewestDense && int(next[len(next)-1]-next[0]) == len(next)-1
		}
	})
	return m
}

func (m *model[T]) readRow(source *spec.MDP, s, a int, reward T) error {
	next, weight := source.Weights(s, a)
	work := 0.0
	if w, ok := any(m.zero).(wide); ok {
		_, exact := source.ExactRow(s, a)
		m.addRow(reward, next, tabulate(len(next), func(k int) T { return any(w.round(exact[k])).(T) }))
		work = rationalWork * float64(len(next))
	} else {
		m.addRow(reward, next, any(probabilities(weight)).([]T))
	}
	if l := source.Linear(); l != nil {
		if float64(m.entries)*min(m.cost, 8) > m.maxFill {
			return fmt.Errorf("%w: signed factors must be multiplied out, and give over %d transitions", ErrTooLarge, m.entries-len(next))
		}
		work *= float64(len(l.Theta))
	}
	return m.work.spend(work)
}

// probabilities normalizes a row. If it already sums to 1 within 16 roundings, the
// result shares its memory. Each entry is then within 1+1+56+16 roundings of the
// truth, which arithmetic.relative allows for.
func probabilities(weight []float64) []double {
	p := unsafe.Slice((*double)(unsafe.SliceData(weight)), len(weight))
	if (total(p) - 1).abs() > 16*0x1p-53 {
		p = slices.Clone(p)
		normalize(p)
	}
	return p
}

// minMass is the least total of a measure that a float64 can divide by without
// magnifying an underflow.
const minMass = 1e-100

func (m *model[T]) readFactors(source *spec.MDP) error {
	l, states := source.Linear(), source.States()
	if err := m.work.spend(20 * m.cost * float64((source.Pairs()+states)*len(l.Theta))); err != nil {
		return err
	}
	measures, mass := make([]sparse[T], len(l.Mu)), make([]T, len(l.Mu))
	used := make([]bool, len(l.Mu))
	for j, measure := range l.Mu {
		for t, x := range measure {
			if x.Sign() > 0 {
				measures[j].push(int32(t), m.zero.read(x))
				used[j] = true
			}
		}
		if !used[j] {
			measures[j].push(0, m.one) // no row will lead here
		}
		mass[j] = normalize(measures[j].value)
		if _, isDouble := any(m.zero).(double); isDouble && !(mass[j].float() >= minMass && mass[j].float() <= 1/minMass) {
			return errPrecision
		}
	}
	reward := m.linearReward(l)
	var row sparse[T]
	for s := range states {
		for _, a := range source.Available(s) {
			row.at, row.value = row.at[:0], row.value[:0]
			for j, x := range l.Features[s][a] {
				if x.Sign() > 0 && used[j] {
					row.push(int32(states+j), m.zero.read(x).mul(mass[j]))
				}
			}
			normalize(row.value)
			m.addRow(reward(s, a), slices.Clone(row.at), slices.Clone(row.value))
		}
		m.endNode()
	}
	for _, measure := range measures {
		m.addRow(m.zero, measure.at, measure.value)
		m.endNode()
	}
	return nil
}

// linearReward returns ⟨φ,θ⟩ as a function, which records its own error.
func (m *model[T]) linearReward(l *spec.Linear) func(s, a int) T {
	theta := tabulate(len(l.Theta), func(j int) T { return m.zero.read(l.Theta[j]) })
	terms := make([]T, len(theta))
	// A feature that underflows is magnified by θ.
	underflow := m.rewardError.mul(m.one.add(extent(theta).size()))
	return func(s, a int) T {
		size := m.zero
		for j, x := range l.Features[s][a] {
			terms[j] = m.zero.read(x).mul(theta[j])
			size = size.add(terms[j].abs())
		}
		m.rewardError = larger(m.rewardError, size.mul(m.relative).add(underflow))
		return total(terms)
	}
}

// isFactored reports whether a model can be solved without multiplying out P.
func isFactored(m *spec.MDP) bool { return m.Linear() != nil && !signed(m.Linear()) }

func signed(l *spec.Linear) bool {
	negative := func(x []spec.Number) bool {
		return slices.ContainsFunc(x, func(n spec.Number) bool { return n.Sign() < 0 })
	}
	return slices.ContainsFunc(l.Mu, negative) ||
		slices.ContainsFunc(l.Features, func(phis [][]spec.Number) bool { return slices.ContainsFunc(phis, negative) })
}

// cancellationError bounds the L1 error of a float64 row ⟨φ,μ(·)⟩. An entry errs
// by (d+2)u of its terms' sizes. Normalizing doubles that, and so does caution.
func cancellationError(l *spec.Linear) (worst float64) {
	variation := make([]float64, len(l.Mu))
	for j, measure := range l.Mu {
		for _, x := range measure {
			variation[j] += math.Abs(x.Float64())
		}
	}
	for _, phis := range l.Features {
		for _, phi := range phis {
			size := 0.0
			for j, x := range phi {
				size += math.Abs(x.Float64()) * variation[j]
			}
			worst = max(worst, size)
		}
	}
	return 4 * float64(len(l.Mu)+2) * roundingError(worst)
}
