package modelfile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/spec"
)

var jsonKeys = []string{"transitions", "rewards", "costs", "features", "mu", "theta", "states", "actions", "start", "comment"}

// jsonAliases has the other names of some keys. Gymnasium's environments have the last two.
var jsonAliases = map[string]string{"phi": "features", "initial_state_distrib": "start", "isd": "start"}

func isJSONKey(key string) bool { return slices.Contains(jsonKeys, strings.ToLower(key)) }

// ReadJSON reads a tabular model, {"transitions": [s][a][s'], "rewards": [s][a]},
// or a linear one, {"features": [s][a][d], "mu": [d][s'], "theta": [d]}. It also
// reads Gymnasium's env.P, as json.dump writes it.
//
// A number may be a string such as "1/3". A row of transitions may be an object
// from state ids to probabilities, and null marks an unavailable action. The
// optional keys "states" and "actions" list ids. "start" is a state's id, or a
// distribution written like a row of transitions. To give Gymnasium's table a
// start, write {"P": table, "start": start}.
func ReadJSON(r io.Reader) (*spec.MDP, error) {
	l := newLoader("", Options{})
	in, err := l.decodeText(&bounded{r, maxFileBytes, errTooLarge})
	if err != nil {
		return nil, err
	}
	return readJSON(l, content{text: in})
}

// isJSON leaves to CSV a table whose title begins with a bracket.
func isJSON(c content) bool {
	return strings.IndexAny(strings.TrimSpace(c.text.Head), "{[") == 0 && !isCSV(c)
}

// A jsonReader reads a model in our own JSON.
type jsonReader struct {
	*loader
	doc    document
	labels spec.Labels
}

// A document holds the value of each top-level key, still unparsed.
type document map[string]json.RawMessage

func readJSON(l *loader, c content) (*spec.MDP, error) {
	data, err := readAll(c.text, 5, l.budget) // the decoder's buffers hold it again
	switch {
	case err != nil:
		return nil, err
	case !json.Valid(data):
		return nil, syntaxError(data)
	case isGym(data):
		return readGym(l, document{gymKey: data})
	}
	doc, err := splitJSON(data)
	if err != nil {
		return nil, err
	}
	if doc[gymKey] != nil {
		return readGym(l, doc)
	}
	r := &jsonReader{loader: l, doc: doc}
	if r.labels.States, err = field(doc, "states", listOf(reserving(l.budget, bytesPerKey, jsonID))); err != nil {
		return nil, err
	}
	if r.labels.Actions, err = field(doc, "actions", listOf(reserving(l.budget, bytesPerKey, jsonID))); err != nil {
		return nil, err
	}
	if doc.firstOf("features", "mu", "theta") != "" {
		return r.linear()
	}
	return r.tabular()
}

// start reads a state's id, an object from ids to probabilities, or a list with a
// probability for each state.
func (doc document) start(labels spec.Labels, states int) (start, error) {
	ids := newIndex(labels.States, states)
	return field(doc, "start", func(d *json.Decoder, first json.Token) (start, error) {
		switch first {
		case json.Delim('{'):
			var row tableRow
			err := row.readSparse(d, ids)
			return append(start{}, slices.DeleteFunc(row.transitions, func(t spec.Transition) bool { return t.Prob.Sign() == 0 })...), err
		case json.Delim('['):
			probs, err := listOf(jsonNumber)(d, first)
			if err == nil && len(probs) != states {
				err = fmt.Errorf("there are %d probabilities for %d states", len(probs), states)
			}
			return startFrom(probs), err
		}
		id, err := jsonID(d, first)
		s, ok := ids.find(id)
		if err == nil && !ok {
			err = fmt.Errorf("there is no state %q", id)
		}
		return startIn(s), err
	})
}

func splitJSON(data []byte) (document, error) {
	d := json.NewDecoder(bytes.NewReader(data))
	if open, _ := d.Token(); open != json.Delim('{') {
		return nil, errors.New(`a JSON model is an object, such as {"transitions": ..., "rewards": ...}`)
	}
	doc := document{}
	for d.More() {
		name, err := d.Token()
		if err != nil {
			return nil, err
		}
		key := strings.ToLower(strings.TrimSpace(fmt.Sprint(name)))
		key = cmp.Or(jsonAliases[key], key)
		var value json.RawMessage
		if err := d.Decode(&value); err != nil {
			return nil, err
		}
		if key == "p" && isGym(value) {
			key = gymKey
		} else if !isJSONKey(key) {
			return nil, fmt.Errorf("unknown key %.40q; the keys are %s", name, strings.Join(jsonKeys, ", "))
		}
		if doc[key] != nil {
			return nil, fmt.Errorf("the key %q appears twice", key)
		}
		if string(value) != "null" {
			doc[key] = value
		}
	}
	return doc, nil
}

// firstOf returns the first of the keys that is present, or "".
func (doc document) firstOf(keys ...string) string {
	for _, key := range keys {
		if doc[key] != nil {
			return key
		}
	}
	return ""
}

func (doc document) require(keys ...string) error {
	for _, key := range keys {
		if doc[key] == nil {
			return fmt.Errorf("the key %q is missing; a model has transitions and rewards, or features, mu and theta", key)
		}
	}
	return nil
}

func (r *jsonReader) linear() (*spec.MDP, error) {
	if key := r.doc.firstOf("transitions", "rewards", "costs"); key != "" {
		return nil, fmt.Errorf("%q belongs to a tabular model and %q to a linear one; give only one kind", key, r.doc.firstOf("features", "mu", "theta"))
	}
	err := r.doc.require("features", "mu", "theta")
	if err != nil {
		return nil, err
	}
	var factors spec.Linear
	vector := reserving(r.budget, memory.PerPair, listOf(reserving(r.budget, 2*bytesPerNumber, jsonNumber)))
	if factors.Theta, err = field(r.doc, "theta", vector); err != nil {
		return nil, err
	}
	if factors.Mu, err = field(r.doc, "mu", listOf(vector)); err != nil {
		return nil, err
	}
	if factors.Features, err = field(r.doc, "features", listOf(listOf(orNull(vector)))); err != nil {
		return nil, err
	}
	S, d := len(factors.Features), len(factors.Theta)
	if S != d && len(factors.Mu) == S && !slices.ContainsFunc(factors.Mu, func(row []spec.Number) bool { return len(row) != d }) {
		factors.Mu = transposed(factors.Mu, d)
		r.note("mu was read as [next,feature]")
	}
	m, err := spec.NewLinearAnyNorm(factors, r.labels)
	if err != nil {
		return nil, err
	}
	start, err := r.doc.start(r.labels, S)
	if err != nil {
		return nil, err
	}
	return r.keep(m, start)
}

func transposed(rows [][]spec.Number, columns int) [][]spec.Number {
	result := make([][]spec.Number, columns)
	for _, row := range rows {
		for j, x := range row {
			result[j] = append(result[j], x)
		}
	}
	return result
}

// chooseRewards returns the key of the rewards, or "" if a file replaces them.
func (r *jsonReader) chooseRewards() (string, error) {
	key := cmp.Or(r.doc.firstOf("rewards", "costs"), "rewards")
	switch name := strings.ToLower(r.RewardModel); {
	case r.hasRewardFile():
		key = ""
	case name == "rewards" || name == "costs":
		key, r.rewardModelUsed = name, true
	}
	for _, other := range []string{"rewards", "costs"} {
		if other != key && r.doc[other] != nil {
			r.note("keys not used: %q", other)
		}
	}
	if key == "" {
		return "", r.doc.require("transitions")
	}
	if key == "costs" {
		r.noteCosts(`the key "costs"`)
	}
	return key, r.doc.require("transitions", key)
}

func (r *jsonReader) tabular() (*spec.MDP, error) {
	key, err := r.chooseRewards()
	if err != nil {
		return nil, err
	}
	rewards, err := field(r.doc, key, listOf(reserving(r.budget, memory.PerState, listOf(orNull(reserving(r.budget, 2*bytesPerNumber, jsonReward))))))
	if err != nil {
		return nil, err
	}
	S := len(rewards)
	if key == "" {
		var states []json.RawMessage
		_ = json.Unmarshal(r.doc["transitions"], &states) // if it is no list, the parser below says so
		S = len(states)
	}
	rows, err := field(r.doc, "transitions", listOf(reserving(r.budget, memory.PerState, listOf(orNull(jsonRow(r.budget, newIndex(r.labels.States, S)))))))
	if err != nil {
		return nil, err
	}
	if len(rows) != S {
		return nil, fmt.Errorf("transitions has %d states and %s has %d; both are indexed [state][action]", len(rows), key, S)
	}
	src := &source{states: S, labels: r.labels, costs: key == "costs"}
	for s := range rows {
		if err := checkJSONState(rows[s], rewards, key, s, S); err != nil {
			return nil, err
		}
		src.actions = max(src.actions, len(rows[s]))
		src.dense = src.dense || slices.ContainsFunc(rows[s], func(row *tableRow) bool { return row != nil && row.dense })
	}
	if r.labels.States != nil && len(r.labels.States) != S {
		return nil, fmt.Errorf("there are %d state ids for %d states", len(r.labels.States), S)
	}
	if r.labels.Actions != nil && len(r.labels.Actions) != src.actions {
		return nil, fmt.Errorf("there are %d action ids for %d actions", len(r.labels.Actions), src.actions)
	}
	if src.start, err = r.doc.start(r.labels, S); err != nil {
		return nil, err
	}
	src.each = eachJSONPair(rows, rewards)
	return r.assemble(src)
}

// eachJSONPair visits the rows. The rewards are nil if a file replaces them.
func eachJSONPair(rows [][]*tableRow, rewards [][]*spec.Number) func(visit func(*pair) error) error {
	return func(visit func(*pair) error) error {
		var p pair
		for s := range rows {
			for a, row := range rows[s] {
				if row == nil {
					continue
				}
				p = pair{state: s, action: a, row: append(p.row[:0], row.transitions...)}
				if rewards != nil {
					p.reward = *rewards[s][a]
				}
				if err := visit(&p); err != nil {
					return err
				}
			}
		}
		return nil
	}
}

// checkJSONState checks that the rows of state s agree with S and with its rewards.
func checkJSONState(rows []*tableRow, rewards [][]*spec.Number, key string, s, S int) error {
	if key != "" && len(rows) != len(rewards[s]) {
		return fmt.Errorf("transitions[%d] has %d actions and %s[%[1]d] has %[4]d", s, len(rows), key, len(rewards[s]))
	}
	for a, row := range rows {
		switch {
		case key != "" && (row == nil) != (rewards[s][a] == nil):
			return fmt.Errorf("only one of transitions[%d][%d] and %s[%[1]d][%[2]d] is null; for an unavailable action, both must be", s, a, key)
		case row != nil && row.dense && row.length != S:
			return fmt.Errorf("transitions[%d][%d] has %d entries for %d states", s, a, row.length, S)
		}
	}
	return nil
}
