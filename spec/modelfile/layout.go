package modelfile

import (
	"math"
	"slices"
	"strings"

	"github.com/spanclip/spanclip/spec"
)

// An order names an array's axes by letter: s for the state, a for the action,
// n for the next state, d for a feature's coordinate, and 1 for an axis of length 1.
type order string

// The orders in which toolboxes hold the transitions.
const (
	pymdptoolbox order = "asn"
	quantEcon    order = "san"
	matlab       order = "sna" // R's MDPtoolbox too
	chain        order = "sn"  // a Markov chain has no actions
)

var axisNames = map[rune]string{'s': "state", 'a': "action", 'n': "next", 'd': "feature", '1': "1"}

func (o order) String() string {
	var names []string
	for _, axis := range o {
		names = append(names, axisNames[axis])
	}
	return "[" + strings.Join(names, ",") + "]"
}

// A layout is Options.Layout, parsed. An order is empty if it was not given.
type layout struct{ transitions, rewards, features, mu order }

func (l layout) isLinear() bool { return l.features != "" || l.mu != "" }

func parseLayout(text string) (l layout, ok bool) {
	first, second, _ := strings.Cut(strings.ToLower(text), ":")
	p, r := parseOrder(first), parseOrder(second)
	muOrder := func(o order) order { return order(strings.Replace(string(o), "s", "n", 1)) }
	switch {
	case text == "":
		return layout{}, true
	case second == "" && p.isOneOf("ds", "dn"):
		return layout{mu: muOrder(p)}, true
	case (p == "sad" || p == "asd") && (second == "" || r.isOneOf("ds", "dn")):
		return layout{features: p, mu: muOrder(r)}, true
	case p == chain && second == "":
		return layout{transitions: chain}, true
	case p.isOneOf("san") && (second == "" || r.isOneOf("s", "sa", "san")):
		return layout{transitions: p, rewards: r}, true
	}
	return layout{}, false
}

// parseOrder reads a toolbox's name, "state,action,next", "[S,A,S]" or "sas".
func parseOrder(text string) order {
	text = strings.Trim(text, "[]() ")
	if o, ok := map[string]order{"pymdptoolbox": pymdptoolbox, "quantecon": quantEcon, "matlab": matlab, "r": matlab}[text]; ok {
		return o
	}
	letters := strings.NewReplacer("next_state", "n", "next", "n", "s'", "n", "state", "s", "action", "a", "feature", "d", ",", "", " ", "").Replace(text)
	if i := strings.LastIndexByte(letters, 's'); strings.Count(letters, "s") == 2 {
		letters = letters[:i] + "n" + letters[i+1:]
	}
	return order(letters)
}

// isOneOf reports whether o is a permutation of one of the sets of axes.
func (o order) isOneOf(sets ...string) bool {
	sorted := func(text string) []byte { return slices.Sorted(slices.Values([]byte(text))) }
	return slices.ContainsFunc(sets, func(set string) bool { return slices.Equal(sorted(set), sorted(string(o))) })
}

// A view finds an array's elements by state, action and next state.
type view struct {
	*array
	order               order
	state, action, next int // the strides, or 0 for an axis that the array lacks
}

// view returns x with its axes in the given order, if its shape fits.
func (x *array) view(o order, S, A int) (view, bool) {
	v := view{array: x, order: o}
	if !x.Numeric() || len(x.Shape) != len(o) {
		return v, false
	}
	for i, axis := range o {
		length := 1
		switch axis {
		case 's':
			v.state, length = x.Strides[i], S
		case 'a':
			v.action, length = x.Strides[i], A
		case 'n':
			v.next, length = x.Strides[i], S
		}
		if x.Shape[i] != length {
			return v, false
		}
	}
	return v, true
}

// firstView returns x in the first of the orders that fits.
func (x *array) firstView(S, A int, orders ...order) (view, bool) {
	for _, o := range orders {
		if v, ok := x.view(o, S, A); ok {
			return v, true
		}
	}
	return view{}, false
}

// asTransitions returns an array of three axes in the given order, with S and A.
func (x *array) asTransitions(o order) (v view, S, A int, ok bool) {
	if len(x.Shape) != 3 || len(o) != 3 {
		return view{}, 0, 0, false
	}
	S, A = x.Shape[strings.IndexByte(string(o), 's')], x.Shape[strings.IndexByte(string(o), 'a')]
	v, ok = x.view(o, S, A)
	return v, S, A, ok
}

// offset returns the first element of a pair.
func (v view) offset(s, a int) int { return s*v.state + a*v.action }

// sumError says how unlike transitions an array is in the given order. It is
// the mean distance from 1 of the rows' sums, leaving out rows of zeros or NaN,
// or +Inf if there is no other row or an entry is negative.
func (x *array) sumError(o order) float64 {
	v, S, A, ok := x.asTransitions(o)
	if !ok || S > spec.MaxStates {
		return math.Inf(1)
	}
	row, total, rows := make([]spec.Number, S), 0.0, 0
	for pair := range S * A {
		s, a := v.pairInFileOrder(pair, S, A)
		v.Read(row, v.offset(s, a), v.next)
		sum := 0.0
		for _, p := range row {
			sum += p.Float64()
			if p.Sign() < 0 {
				return math.Inf(1)
			}
		}
		if sum > 0 {
			total, rows = total+math.Abs(sum-1), rows+1
		}
	}
	if rows == 0 {
		return math.Inf(1)
	}
	return total / float64(rows)
}

// pairInFileOrder returns pair i in the order that lets the array be streamed.
func (v view) pairInFileOrder(i, S, A int) (s, a int) {
	if v.action > v.state {
		return i % S, i / S
	}
	return i / A, i % A
}
