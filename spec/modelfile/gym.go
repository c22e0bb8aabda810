package modelfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strconv"

	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile/internal/text"
)

// gymStart matches how Gymnasium's env.P begins: two levels of objects or lists,
// by state and by action, and then a list of transitions, each a list itself.
var gymStart = regexp.MustCompile(`^\s*(\[|\{\s*"[^"]*"\s*:)\s*(\{\s*\}|\{\s*"[^"]*"\s*:\s*\[\s*[\[\]]|\[\s*\[\s*\[\s*[^\[\s][^\[\]]*,[^\[\]]*,)`)

// gymWrapped matches {"P": {state: [[[, which is a level too deep for a state named P.
var gymWrapped = regexp.MustCompile(`^\s*\{\s*"P"\s*:\s*\{\s*"[^"]*"\s*:\s*\[\s*\[\s*\[`)

// isGym tells json.dump(env.P) from our own JSON, whose keys are known.
func isGym(data []byte) bool {
	match := gymStart.FindSubmatch(data[:min(len(data), text.HeadSize)])
	if match == nil {
		return false
	}
	// Under a key that is a word, nested lists are more likely a dense array.
	key := bytes.Trim(match[1], "{: \t\n\"")
	if string(key) == gymKey && gymWrapped.Match(data[:min(len(data), text.HeadSize)]) {
		return false
	}
	return string(key) == "[" || match[2][0] == '{' && !isJSONKey(string(key)) || text.IsNumber(string(key))
}

// A gymReader reads P[state][action] = [(probability, next state, reward, done), …].
type gymReader struct {
	list transitionList
	// entered counts the ids read. It stands in for the line, to keep their order.
	entered int
}

// gymKey holds the table in a document that also gives its start.
const gymKey = "P"

func readGym(l *loader, doc document) (*spec.MDP, error) {
	if key := doc.firstOf("transitions", "rewards", "costs", "features", "mu", "theta", "states", "actions"); key != "" {
		return nil, fmt.Errorf(`the key "P" is Gymnasium's table and holds the whole model, so beside it there may be "start" and "comment", but not %q`, key)
	}
	r := &gymReader{list: transitionList{budget: l.budget}}
	d := json.NewDecoder(bytes.NewReader(doc[gymKey]))
	d.UseNumber()
	err := r.eachID(d, &r.list.states, func(s int32) error {
		return r.eachID(d, &r.list.actions, func(a int32) error {
			transitions, err := listOf(listOf(orNull(jsonWord))).next(d)
			for i := 0; i < len(transitions) && err == nil; i++ {
				if err = r.add(s, a, transitions[i]); err != nil {
					err = within(fmt.Sprintf("[%d]", i), err)
				}
			}
			return err
		})
	})
	if err != nil {
		return nil, within("P", err)
	}
	src := r.list.source(0)
	if src.start, err = doc.start(src.labels, src.states); err != nil {
		return nil, err
	}
	return l.assemble(src)
}

// eachID calls read at each member of an object or a list.
func (r *gymReader) eachID(d *json.Decoder, ids *idTable, read func(int32) error) error {
	open, err := d.Token()
	if err != nil {
		return err
	}
	if open != json.Delim('{') && open != json.Delim('[') {
		return unexpected(open, "an object or a list")
	}
	seen := map[int32]bool{}
	for d.More() {
		id := strconv.Itoa(len(seen))
		if open == json.Delim('{') {
			if id, err = parser[string](jsonID).next(d); err != nil {
				return err
			}
		}
		r.entered++
		i, err := r.list.own(ids, id, r.entered)
		if err == nil && seen[i] {
			err = errors.New("the key appears twice")
		}
		seen[i] = true
		if err == nil {
			err = read(i)
		}
		if err != nil {
			return within(fmt.Sprintf("[%.40s]", id), err)
		}
	}
	_, err = d.Token()
	return err
}

// jsonWord returns the text of a number, a string, true or false.
func jsonWord(_ *json.Decoder, first json.Token) (string, error) {
	if flag, ok := first.(bool); ok {
		return strconv.FormatBool(flag), nil
	}
	return scalar(first, "a number, a string, true or false")
}

func (r *gymReader) add(s, a int32, words []string) error {
	if len(words) != 3 && len(words) != 4 {
		return fmt.Errorf("a transition is [probability, next state, reward, done], but this has %d entries", len(words))
	}
	prob, err := spec.ParseNumber(words[0])
	if err != nil {
		return err
	}
	reward, err := spec.ParseNumber(words[2])
	if err != nil {
		return err
	}
	done := false
	if len(words) == 4 {
		if done, err = text.ParseFlag(words[3]); err != nil {
			return fmt.Errorf("the last entry is %.40q; %w, to say whether the step ends an episode", words[3], err)
		}
	}
	if done && words[1] == "" { // Python's None
		words[1] = endID
	}
	next, err := r.list.states.enter(r.list.budget, words[1], r.entered)
	if err != nil {
		return err
	}
	return r.list.add(s, a, next, prob, reward, done)
}
