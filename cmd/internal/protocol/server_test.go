package protocol

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spanclip/spanclip/optimized"
	"github.com/spanclip/spanclip/spec"
)

func buildAnytime(r Run) (Learner, error) {
	agent, err := optimized.NewAnytimeCVI(r.Problem, spec.AnytimeParams{})
	return Learner{Agent: agent}, err
}

func serve(acknowledge bool, messages string) (replies []string, err error) {
	server := Server{Acknowledge: acknowledge, Build: buildAnytime}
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

	`{"observe": [0, 0, 0], "act": 2, "reward": 0}`:   "invalid state",
	`{"observe": [0, 0, 0], "act": 0.5, "reward": 0}`: "not a whole number",
	`{"observe": [0, 0, 0], "act": 0, "reward": 4}`:   "4 is outside",
	`{"observe": [0, 0, 0], "act": 0}`:                "needs a finite reward",
	`{"echo": 1}`:                                     "just one of",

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
		if strings.Contains(strings.ToLower(messages), "echo") || strings.Contains(messages, `\u`) {
			t.Skip("an echo need not be JSON")
		}
		replies, err := serve(true, opening+messages)
		for _, reply := range replies {
			if err != nil || !json.Valid([]byte(reply)) {
				t.Fatalf("got %q and %v", reply, err)
			}
		}
	})
}

func FuzzParseStep(f *testing.F) {
	for _, rest := range []string{"", "0.1", "-0", "1e-320", "1E+2", "1e999", "1.", ".5", "01", "+1", "inf", "NaN", "0x1p2", "1_0", `1, "save": true`} {
		if rest != "" {
			rest = `, "reward": ` + rest
		}
		f.Add([]byte(`{"observe": [0, 12, 999999999], "act": 3` + rest + "}"))
	}
	f.Add([]byte(`{"observe": [00, 1, 2], "act": 2}`))
	f.Add([]byte(`{"observe": [0, , 2], "act": 2}`))
	if !new(parser).parseStep([]byte(`{"observe": [0, 1, 2], "act": 2, "reward": 0.5}`)) {
		f.Fatal("the documented spelling is not accepted")
	}
	f.Fuzz(func(t *testing.T, line []byte) {
		var fast parser
		fast.parseStep([]byte(`{"observe": [7, 7, 7], "act": 7, "reward": 7}`)) // it must leave no trace
		if fast.parseStep(line) {
			slow, err := parseJSON(line)
			if diff := cmp.Diff(slow, &fast.step, cmp.AllowUnexported(request{})); err != nil || diff != "" {
				t.Errorf("%s: got %v and\n%s", line, err, diff)
			}
		}
	})
}

func TestEchoIsAnUnknownKeyInAnyOtherMessage(t *testing.T) {
	replies, err := serve(false, `{"echo": "here"}`+"\n"+opening+`{"act": 1, "echo": [1]}`)
	if want := []string{"here", `{"ready": true}`, `{"action": 0}`}; err != nil || !slices.Equal(replies, want) {
		t.Errorf("got %q and %v", replies, err)
	}
}

func TestInfinitiesAreReplacedOnlyOutsideStrings(t *testing.T) {
	for line, want := range map[string]string{
		`{"restore": "aNaNInfinity", "q": [NaN, -Infinity, Infinity]}`: `{"restore": "aNaNInfinity", "q": [null, null, null]}`,
		`["\"NaN", NaN, "\\", NaN, ""]`:                                `["\"NaN", null, "\\", null, ""]`,
		`[NaN, "NaN\`:                                                  `[null, "NaN\`,
	} {
		if got := withoutInfinities([]byte(line)); string(got) != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestEveryDamagedByteOfASavedAgentIsFound(t *testing.T) {
	server := Server{Build: buildAnytime}
	err := server.Serve(strings.NewReader(opening), io.Discard)
	saved, saveErr := server.Save()
	if err != nil || saveErr != nil {
		t.Fatal(err, saveErr)
	}
	for i := range saved {
		flipped := slices.Clone(saved)
		flipped[i] ^= 1
		for _, damaged := range [][]byte{flipped, saved[:i]} {
			restored := Server{Build: buildAnytime, Restore: &Saved{Data: damaged}}
			if err := restored.Serve(strings.NewReader(opening), io.Discard); !errors.Is(err, spec.ErrSnapshot) {
				t.Fatalf("at byte %d: got %v", i, err)
			}
		}
	}
	// A Go program can open the same bytes.
	learner, _ := buildAnytime(Run{Problem: server.problem})
	if err := learner.Agent.(*optimized.AnytimeCVI).UnmarshalBinary(saved); err != nil {
		t.Error(err)
	}
}

func TestNoStepIsAcknowledgedAfterStop(t *testing.T) {
	server := Server{Build: buildAnytime, Acknowledge: true}
	server.Stop()
	var output strings.Builder
	if err := server.Serve(strings.NewReader(opening), &output); !errors.Is(err, errStopped) || output.Len() > 0 {
		t.Errorf("got %v and %q", err, &output)
	}
}

// zeros is an endless list of numbers, which counts what is read of it.
type zeros struct{ read int }

func (z *zeros) Read(p []byte) (int, error) {
	n := copy(p, bytes.Repeat([]byte("0,"), len(p)/2+1))
	z.read += n
	return n, nil
}

func TestAnEndlessLineIsRefusedEarly(t *testing.T) {
	for _, start := range []string{"", `{"act": 0, "note": [`, `{"protocol": 1, "states": 2, "actions": 2, "rewards": [[`} {
		var endless zeros
		server := Server{Build: buildAnytime, Acknowledge: true}
		err := server.Serve(io.MultiReader(strings.NewReader(start), &endless), io.Discard)
		if err == nil || !strings.Contains(err.Error(), "is too long") || endless.read > 2*longestPlainLine {
			t.Errorf("%s: got %v after %d bytes", start, err, endless.read)
		}
	}
}

func TestAMessageWithTablesMayBeLong(t *testing.T) {
	for _, start := range []string{`{"states": 5000, "actions": 4, "features": [[[`, `{"actions":4,"features":[[[`, `{"restore": "`} {
		if limit := lengthLimit([]byte(start)); limit <= 4*longestPlainLine {
			t.Errorf("%s: the limit is %d", start, limit)
		}
	}
	long := `{"act": 1, "note": "` + strings.Repeat("x", 3*lineBuffer) + `"}`
	if replies, err := serve(false, opening+long+"\n"+long); err != nil || len(replies) != 3 {
		t.Errorf("got %q and %v", replies, err)
	}
}
