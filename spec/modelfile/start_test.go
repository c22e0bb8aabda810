package modelfile

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/spanclip/spanclip/spec"
)

func describeStart(m *spec.MDP) string {
	var words []string
	for _, t := range m.StartDistribution() {
		words = append(words, m.Labels().State(t.Next)+"="+t.Prob.Rat().RatString())
	}
	return strings.Join(words, " ")
}

// twoDoors begins in state 0 or 1, and ends in state 2.
const twoDoors = `{"0": {"0": [[0.5, 2, 6, true], [0.5, 1, 0, false]]}, "1": {"0": [[1, 2, 1, true]]}, "2": {}}`

func TestStartDistribution(t *testing.T) {
	for _, start := range []string{`"start": [0.25, 0.75, 0]`, `"start": {"1": "3/4", "0": 0.25, "2": 0}`, `"initial_state_distrib": [0.25, 0.75, 0]`} {
		file := `{"P": ` + twoDoors + `, ` + start + `}`
		wantModel(t, file, Options{Terminal: Restart}, "0 0 3: 0=1/8 1=7/8\n1 0 1: 0=1/4 1=3/4\n2 0 0: 0=1/4 1=3/4\n")
		wantModel(t, file, Options{Terminal: Restart, Start: "0"}, "0 0 3: 0=1/2 1=1/2\n1 0 1: 0=1\n2 0 0: 0=1\n")
		m := mustRead(t, file, Options{})
		for _, write := range []func(io.Writer, *spec.MDP) error{WriteJSON, WriteNPZ} {
			var out bytes.Buffer
			if err := write(&out, m); err != nil {
				t.Fatal(err)
			}
			if back := mustRead(t, out.String(), Options{}); describeStart(back) != "0=1/4 1=3/4" || back.Start() != 1 {
				t.Errorf("%s came back as %s", start, describeStart(back))
			}
		}
	}
	for start, want := range map[string]string{
		`[0.5, 0.5]`: "2 probabilities for 3 states", `[0.5, 0.4, 0]`: "the start: the probabilities sum to 0.9", `{"7": 1}`: `no state "7"`,
		`[1.5, -0.5, 0]`: "not negative", `[0.5, 0, 0.5]`: "state 2 is itself terminal", `{}`: "the start:", `[0, 0, 0]`: "the start:",
	} {
		wantRefusal(t, `{"start": `+start+`, "P": `+twoDoors+`}`, Options{Terminal: Restart}, want)
	}
}

func TestALargeRestartAgreesWithTheExactOne(t *testing.T) {
	m := mustRead(t, `{"transitions": [[[0.1, 0, 0.2, 0, 0.7]], [[0, 0, 0, 0, 1]], [[0, 1, 0, 0, 0]], [[0, 0, 0, 0.4, 0.6]], [[0, 0, 0, 0, 1]]],
		"rewards": [[0], [0], [0], [0], [0]], "start": [0, "1/3", "2/3", 0, 0]}`, Options{})
	for s := range 4 {
		var difference [5]float64
		for _, x := range spreadExactly(m, s, 0) {
			difference[x.Next] += x.Prob.Float64()
		}
		for _, x := range spreadInFloats(m, s, 0) {
			difference[x.Next] -= x.Prob.Float64()
		}
		for next, d := range difference {
			if math.Abs(d) > 0x1p-50 { // a few roundings of numbers below 1
				t.Errorf("from %d to %d, the two differ by %g", s, next, d)
			}
		}
	}
}

func TestTheEndOfAnEpisodeIsNoStart(t *testing.T) {
	const header = "state,action,next_state,prob,reward,done\n"
	for i, c := range []struct {
		file, terminal, want string
	}{
		{header + "0,u,1,1,0,0\n1,u,-1,1,4,1", "", "0=1"},
		{header + "1,u,2,1,0,0\n2,u,0,1,4,0", Absorb, "1=1"},
		{header + "1,u,2,1,0,0\n2,u,0,1,4,0", Restart, "1=1"},
		{header + "-1,u,-1,1,0,0\n0,u,-1,1,4,0", "", "0=1"},
		{header + "end,u,end,1,-1,1\ngo,u,end,1,4,1", "", "go=1"},
		{header + "0,u,0,1,0,0", "", "0=1"},
		{header + "0,u,1,1,0,0\n1,u,0,1,4,1", "", "0=1"},
		{`{"transitions": [[null], [[1, 0]]], "rewards": [[null], [1]]}`, Absorb, "1=1"},
		// WriteJSON leaves out a start of 0, whatever that state does.
		{`{"transitions": [[[1, 0]], [[1, 0]]], "rewards": [[0], [1]]}`, "", "0=1"},
	} {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			file, err := loadString(c.file, Options{Terminal: c.terminal})
			if err != nil {
				t.Fatal(err)
			}
			if got := describeStart(file.Model); got != c.want || file.StartSource != StartAssumed {
				t.Errorf("the start is %s, from source %d; want %s", got, file.StartSource, c.want)
			}
		})
	}
}
