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

	// echo is text to send back as it is. With it, a client that was interrupted
	// finds where the replies that it never read end.
	echo []byte
}

func parseRequest(line []byte) (request, error) {
	if r, ok := parseStep(line); ok {
		return r, nil
	}
	return parseJSON(line)
}

func parseJSON(line []byte) (r request, err error) {
	if line[0] != '{' {
		return r, fmt.Errorf("%s is not a JSON object", quote(line))
	}
	if err := checkRoomToDecode(line); err != nil {
		return r, err
	}
	if err := decode(line, &r); err != nil {
		return r, fmt.Errorf("%s: %w", quote(line), err)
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
	// In any other message, echo is an unknown key, and may hold anything.
	var other struct {
		Echo string `json:"echo"`
	}
	if kinds == 0 && json.Unmarshal(line, &other) == nil && other.Echo != "" {
		return request{echo: []byte(other.Echo)}, nil
	}
	return r, fmt.Errorf("%s must have just one of protocol, act, observe, inspect, policy and save", quote(line))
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
	return memory.Check("this message", 2*float64(len(line))+perNumber*float64(numbers)+perList*float64(lists), memory.Left())
}

// parseStep reads the commonest message in a fraction of the time of parseJSON, and
// to the same result. It accepts only this spelling, in which the reward is optional:
//
//	{"observe": [0, 1, 2], "act": 2, "reward": 0.5}
func parseStep(line []byte) (request, bool) {
	numbers := new([5]number)
	for i, before := range [...]string{`{"observe": [`, `, `, `, `, `], "act": `} {
		rest, found := bytes.CutPrefix(line, []byte(before))
		if !found {
			return request{}, false
		}
		numbers[i], line, found = cutIndex(rest)
		if !found {
			return request{}, false
		}
	}
	r := request{Observe: numbers[:3], Act: &numbers[3]}
	if string(line) == "}" {
		return r, true
	}
	text, hasKey := bytes.CutPrefix(line, []byte(`, "reward": `))
	text, hasEnd := bytes.CutSuffix(text, []byte("}"))
	reward, err := strconv.ParseFloat(string(text), 64)
	numbers[4], r.Reward = number(reward), &numbers[4]
	return r, hasKey && hasEnd && err == nil && json.Valid(text) // ParseFloat also accepts "inf" and "1."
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
