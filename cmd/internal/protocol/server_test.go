package protocol

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/spanclip/spanclip/optimized"
	"github.com/spanclip/spanclip/spec"
)

func serve(acknowledge bool, messages string) (replies []string, err error) {
	server := Server{Acknowledge: acknowledge, Build: func(r Run) (spec.Agent, error) {
		return optimized.NewAnytimeCVI(r.Problem, spec.AnytimeParams{})
	}}
	var output strings.Builder
	err = server.Serve(strings.NewReader(messages), &output)
	return strings.Split(strings.TrimSpace(output.String()), "\n"), err
}

const opening = `{"protocol": 1, "states": 2, "actions": 2, "available": [[1, 1], [true, false]], "reward_range": [-1, 3]}` + "\n"

var wrongMessages = map[string]string{
	`hello`:                                  "not a JSON object",
	`{"act": 0`:                              "unexpected end",
	`{}`:                                     "just one of",
	`{"act": 0, "inspect": true}`:            "just one of",
	`{"act": 2}`:                             "invalid state",
	`{"act": 0.5}`:                           "not a whole number",
	`{"act": "0"}`:                           "wrong kind",
	`{"observe": [0, 0], "reward": 0}`:       "has 2 entries",
	`{"observe": [0, null, 0], "reward": 0}`: "not a whole number",
	`{"observe": [1, 1, 0], "reward": 0}`:    "not available",
	`{"observe": [0, 0, 0]}`:                 "needs a finite reward",
	`{"observe": [0, 0, 0], "reward": NaN}`:  "needs a finite reward",
	`{"observe": [0, 0, 0], "reward": 3.5}`:  "3.5 is outside -1 to 3",

	`{"protocol": 2, "states": 1, "actions": 1}`: "speaks 1",
	`{"protocol": 1}`: "0 states",
	`{"protocol": 1, "states": 1000000000000, "actions": 1}`:             "limit",
	`{"protocol": 1, "states": 1, "actions": 2, "rewards": [[0]]}`:       "rewards[0] has 1 entries",
	`{"protocol": 1, "states": 1, "actions": 2, "rewards": [[0, null]]}`: "rewards[0][1]",
	`{"protocol": 1, "states": 1, "actions": 1, "features": [[[null]]]}`: "NaN",
	`{"protocol": 1, "states": 1, "actions": 1, "available": [[0]]}`:     "no action",
	`{"protocol": 1, "states": 1, "actions": 1, "available": [[2]]}`:     "neither true nor false",
	`{"protocol": 1, "states": 1, "actions": 1, "reward_range": [1]}`:    "two numbers",
	`{"protocol": 1, "states": 1, "actions": 1, "reward_range": [1, 1]}`: "must be below",
	`{"protocol": 1, "states": 1, "actions": 1, "restore": "AAAA"}`:      "restoring",
}

func TestAWrongMessageIsNamedAndChangesNothing(t *testing.T) {
	const save = `{"save": true}` + "\n"
	for message, want := range wrongMessages {
		if _, err := serve(false, opening+message); err == nil || !strings.HasPrefix(err.Error(), "line 2: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", message, err, want)
		}
		replies, err := serve(true, opening+save+message+"\n"+save)
		if err != nil || len(replies) != 4 || !strings.HasPrefix(replies[2], `{"error":`) || replies[1] != replies[3] {
			t.Errorf("%s: got %q and %v", message, replies, err)
		}
	}
}

func TestRewardsAreReadInTheirRange(t *testing.T) {
	steps := strings.Repeat(`{"observe": [0, 0, 0], "reward": -1}`+"\n"+`{"observe": [0, 1, 0], "reward": -0.5}`+"\r\n\n", 200)
	replies, err := serve(false, opening+steps+`{"policy": true, "unknown": 1}`)
	if err != nil || len(replies) != 2 || replies[1] != `{"policy":[1,0]}` {
		t.Errorf("got %q and %v", replies, err)
	}
}

func FuzzServer(f *testing.F) {
	for message := range wrongMessages {
		f.Add(message + "\n" + `{"inspect": true}`)
	}
	f.Fuzz(func(t *testing.T, messages string) {
		replies, err := serve(true, opening+messages)
		for _, reply := range replies {
			if err != nil || !json.Valid([]byte(reply)) {
				t.Fatalf("got %q and %v", reply, err)
			}
		}
	})
}
