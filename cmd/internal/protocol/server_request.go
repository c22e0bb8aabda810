package protocol

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strconv"

	"github.com/spanclip/spanclip/internal/memory"
)

// A request is any message to an agent.
type request struct {
	first
	Act     *number  `json:"act"`
	Observe []number `json:"observe"`
	Reward  *number  `json:"reward"`
	Inspect bool     `json:"inspect"`
	Policy  bool     `json:"policy"`
	Save    bool     `json:"save"`

	// These two have no tags, since in any other message their keys are unknown
	// ones, which may hold anything.
	gainBound bool
	// echo is text to send back as it is. With it, a client that was interrupted
	// finds where the replies that it never read end.
	echo []byte
}

// A parser reads requests. It reuses the memory of a step's, which is valid until
// the next call.
type parser struct {
	step    request
	numbers [5]number // what step points to
}

func (p *parser) parse(line []byte) (*request, error) {
	if p.parseStep(line) {
		return &p.step, nil
	}
	return parseJSON(line)
}

func parseJSON(line []byte) (*request, error) {
	r := new(request)
	if line[0] != '{' {
		return nil, fmt.Errorf("%s is not a JSON object", quote(line))
	}
	if err := checkRoomToDecode(line); err != nil {
		return nil, err
	}
	if err := decode(line, r); err != nil {
		return nil, fmt.Errorf("%s: %w", quote(line), err)
	}
	kinds := 0
	for _, is := range []bool{r.Protocol != nil, r.Act != nil || r.Observe != nil, r.Inspect, r.Policy, r.Save} {
		if is {
			kinds++
		}
	}
	if kinds == 1 {
		return r, nil
	}
	var other struct {
		Echo      *string `json:"echo"`
		GainBound bool    `json:"gain_bound"`
	}
	if kinds == 0 && json.Unmarshal(line, &other) == nil && (other.Echo != nil) != other.GainBound {
		if other.GainBound {
			return &request{gainBound: true}, nil
		}
		return &request{echo: []byte(*other.Echo)}, nil
	}
	return nil, fmt.Errorf("%s must have just one of protocol, act, observe, inspect, policy, gain_bound, save and echo", quote(line))
}

// checkRoomToDecode refuses a long message whose tables would not fit in memory.
func checkRoomToDecode(line []byte) error {
	if len(line) <= lineBuffer {
		return nil
	}
	// A number is held as decoded, as a float64 and in the problem. A list has a
	// header in each of the three.
	const perNumber, perList = 48, 100
	numbers, lists := bytes.Count(line, []byte(",")), bytes.Count(line, []byte("["))
	return memory.Check("this message", 2*float64(len(line))+perNumber*float64(numbers)+perList*float64(lists), memory.Limit())
}

// parseStep reads the commonest message in a fraction of the time of parseJSON, and
// to the same result. It accepts only this spelling, in which the reward is optional:
//
//	{"observe": [0, 1, 2], "act": 2, "reward": 0.5}
func (p *parser) parseStep(line []byte) bool {
	for i, before := range [...]string{`{"observe": [`, `, `, `, `, `], "act": `} {
		rest, found := bytes.CutPrefix(line, []byte(before))
		if !found {
			return false
		}
		p.numbers[i], line, found = cutIndex(rest)
		if !found {
			return false
		}
	}
	p.step.Observe, p.step.Act, p.step.Reward = p.numbers[:3], &p.numbers[3], nil
	if string(line) == "}" {
		return true
	}
	text, hasKey := bytes.CutPrefix(line, []byte(`, "reward": `))
	text, hasEnd := bytes.CutSuffix(text, []byte("}"))
	reward, err := strconv.ParseFloat(string(text), 64)
	p.numbers[4], p.step.Reward = number(reward), &p.numbers[4]
	return hasKey && hasEnd && err == nil && json.Valid(text) // ParseFloat also accepts "inf" and "1."
}

// cutIndex reads a whole number from 0, of at most nine digits, at the start of text.
func cutIndex(text []byte) (index number, rest []byte, ok bool) {
	digits := 0
	for digits < len(text) && '0' <= text[digits] && text[digits] <= '9' {
		index = 10*index + number(text[digits]-'0')
		digits++
	}
	return index, text[digits:], digits == 1 || digits > 1 && digits <= 9 && text[0] != '0'
}
