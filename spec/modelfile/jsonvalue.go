package modelfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"golang.org/x/text/unicode/norm"

	"github.com/spanclip/spanclip/internal/memory"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile/internal/text"
)

// A parser reads the JSON value that begins with the token first. Parsing
// token by token keeps a null or a repeated key from passing unseen, and lets
// an error name its place.
type parser[T any] func(d *json.Decoder, first json.Token) (T, error)

func (parse parser[T]) next(d *json.Decoder) (T, error) {
	first, err := d.Token()
	if err != nil {
		return *new(T), err
	}
	return parse(d, first)
}

// field parses the value of a key. A missing key gives the zero value.
func field[T any](doc document, key string, parse parser[T]) (value T, err error) {
	if doc[key] == nil {
		return value, nil
	}
	d := json.NewDecoder(bytes.NewReader(doc[key]))
	d.UseNumber()
	if value, err = parse.next(d); err != nil {
		return value, within(key, err)
	}
	return value, nil
}

// A pathError is a fault at some place in a JSON value, as in "mu[2][0]: cause".
type pathError struct {
	path  string
	cause error
}

func (e *pathError) Error() string { return e.path + ": " + e.cause.Error() }
func (e *pathError) Unwrap() error { return e.cause }

// within puts a step, such as "[2]", before the path of err.
func within(step string, err error) error {
	if inner, ok := errors.AsType[*pathError](err); ok {
		return &pathError{step + inner.path, inner.cause}
	}
	return &pathError{step, err}
}

func unexpected(token json.Token, want string) error {
	found := fmt.Sprintf("%.40s", fmt.Sprint(token))
	switch token {
	case nil:
		found = "null"
	case json.Delim('['):
		found = "a list"
	case json.Delim('{'):
		found = "an object"
	}
	return fmt.Errorf("expected %s, found %s", want, found)
}

func listOf[T any](element parser[T]) parser[[]T] {
	return func(d *json.Decoder, first json.Token) ([]T, error) {
		if first != json.Delim('[') {
			return nil, unexpected(first, "a list")
		}
		list := []T{}
		for d.More() {
			if len(list) == spec.MaxStates {
				return nil, fmt.Errorf("the list is longer than the limit of %d", spec.MaxStates)
			}
			value, err := element.next(d)
			if err != nil {
				return nil, within(fmt.Sprintf("[%d]", len(list)), err)
			}
			list = append(list, value)
		}
		_, err := d.Token()
		return list, err
	}
}

// orNull reads null as the zero value.
func orNull[T any](parse parser[T]) parser[T] {
	return func(d *json.Decoder, first json.Token) (T, error) {
		if first == nil {
			return *new(T), nil
		}
		return parse(d, first)
	}
}

// reserving counts so many bytes of memory for each value parsed.
func reserving[T any](budget *memory.Budget, bytes int, parse parser[T]) parser[T] {
	return func(d *json.Decoder, first json.Token) (T, error) {
		if err := budget.Reserve(bytes); err != nil {
			return *new(T), err
		}
		return parse(d, first)
	}
}

// scalar returns the text of a number or a string.
func scalar(token json.Token, want string) (string, error) {
	switch token := token.(type) {
	case json.Number:
		return token.String(), nil
	case string:
		return token, nil
	}
	return "", unexpected(token, want)
}

func jsonID(_ *json.Decoder, first json.Token) (string, error) {
	if n, ok := first.(json.Number); ok {
		return text.CleanID(n.String()), nil
	}
	id, err := scalar(first, "an id")
	return norm.NFC.String(id), err
}

func jsonNumber(_ *json.Decoder, first json.Token) (spec.Number, error) {
	number, err := scalar(first, "a number")
	if err != nil {
		return spec.Number{}, err
	}
	return spec.ParseNumber(number)
}

func jsonReward(d *json.Decoder, first json.Token) (*spec.Number, error) {
	n, err := jsonNumber(d, first)
	return &n, err
}

// A tableRow is P(·|s,a) as it was written.
type tableRow struct {
	transitions []spec.Transition
	dense       bool
	length      int
}

func jsonRow(budget *memory.Budget, states index) parser[*tableRow] {
	return func(d *json.Decoder, first json.Token) (*tableRow, error) {
		if _, nested := first.(json.Delim); !nested {
			return nil, fmt.Errorf(`%w; write a step that is certain as {"next state": 1}, and give a Markov chain one action`, unexpected(first, "the probabilities of the next states"))
		}
		row := &tableRow{dense: first != json.Delim('{')}
		var err error
		if row.dense {
			err = row.readDense(d, first)
		} else {
			err = row.readSparse(d, states)
		}
		if err != nil {
			return nil, err
		}
		return row, budget.Reserve(memory.PerPair + 2*bytesPerNumber*cap(row.transitions))
	}
}

func (row *tableRow) readDense(d *json.Decoder, first json.Token) error {
	probs, err := listOf(jsonNumber)(d, first)
	row.length = len(probs)
	for next, p := range probs {
		if p.Sign() != 0 {
			row.transitions = append(row.transitions, spec.Transition{Next: next, Prob: p})
		}
	}
	return err
}

func (row *tableRow) readSparse(d *json.Decoder, states index) error {
	seen := map[int]bool{}
	for d.More() {
		id, err := parser[string](jsonID).next(d)
		if err != nil {
			return err
		}
		next, ok := states.find(id)
		if !ok {
			return fmt.Errorf("there is no state %.40q", id)
		}
		if seen[next] {
			return fmt.Errorf("state %.40q appears twice", id)
		}
		seen[next] = true
		p, err := parser[spec.Number](jsonNumber).next(d)
		if err != nil {
			return within(fmt.Sprintf("[%.40q]", id), err)
		}
		row.transitions = append(row.transitions, spec.Transition{Next: next, Prob: p})
	}
	_, err := d.Token()
	return err
}
