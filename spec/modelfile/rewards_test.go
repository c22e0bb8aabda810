package modelfile

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// A special value means the same in a model's column or array, and in a file of either kind.
func TestSpecialRewardsMeanTheSameEverywhere(t *testing.T) {
	const without, refused = "0 0 -2: 0=1\n", "refused"
	folder := t.TempDir()
	for _, c := range []struct {
		prob, reward float64
		want         string
	}{
		{1, math.Inf(-1), without}, {0, math.Inf(-1), without}, {0, math.NaN(), without}, {0, math.Inf(1), without},
		{1, math.NaN(), refused}, {1, math.Inf(1), refused},
	} {
		for name, sign := range map[string]float64{"reward": 1, "cost": -1} {
			array := func(axes string, values ...float64) string {
				return npyFile(form{"dtype": "<f8", "fortran": "False"}, sample{states: 1, actions: 2}, axes, func(_, a, _ int) float64 { return values[a] })
			}
			P, R := array("asn", 1, c.prob), array("sa", -2*sign, c.reward*sign)
			content := files{
				"both.csv": fmt.Sprintf("s,a,next,p,%s\n0,0,0,1,%v\n0,1,0,%v,%v\n", name, -2*sign, c.prob, c.reward*sign),
				"both.npz": zipped(t, files{"P": P, name: R}),
				"P.csv":    fmt.Sprintf("s,a,next,p\n0,0,0,1\n0,1,0,%v\n", c.prob),
				"R.csv":    fmt.Sprintf("s,a,%s\n0,0,%v\n0,1,%v\n", name, -2*sign, c.reward*sign),
				"P.npz":    zipped(t, files{"P": P}),
				"R.npz":    zipped(t, files{name: R}),
				"new.csv":  "s,a,r\n0,0,-2\n",
			}
			reads := [][2]string{{"both.csv"}, {"both.npz"}, {"P.csv", "R.csv"}, {"P.csv", "R.npz"}, {"P.npz", "R.csv"}, {"P.npz", "R.npz"}}
			if c.want == without { // rewards that are replaced still bar an action
				reads = append(reads, [2]string{"both.csv", "new.csv"}, [2]string{"both.npz", "new.csv"})
			}
			for _, read := range reads {
				got := refused
				if file, err := content.load(folder, read[0], Options{RewardFiles: [2]string{read[1]}}); err == nil {
					got = describe(file.Model)
				}
				if got != c.want {
					t.Errorf("%v, with the probability %v and the %s %v: got %s, want %s", read, c.prob, name, c.reward*sign, got, c.want)
				}
			}
		}
	}
}

func TestOneInfiniteLossBarsItsPair(t *testing.T) {
	wantModel(t, listHeader+"x,u,x,1,-2\nx,v,x,0.9999999,5\nx,v,x,1e-7,−∞\nx,w,x,1,-3\n", Options{}, "x u -2: x=1\nx w -3: x=1\n")
}

func TestTheColumnOfARewardFile(t *testing.T) {
	const moves = "s,a,next,p\nx,u,x,1\n"
	with := func(file string) Options { return Options{RewardFiles: [2]string{saved(t, "r", file)}} }
	wantModel(t, moves, with(",state,action,0\n0,x,u,3\n"), "x u 3: x=1\n")
	wantModel(t, moves, with("state,holding_cost\nx,3\n"), "x u -3: x=1\n")
	wantRefusal(t, moves, with("state,left,right\nx,1,2\n"), "name the rewards' column with Options.RewardModel")
	wantRefusal(t, moves, with(moves), "no column reward or cost")
	for _, cell := range []string{"NA", "", "<NA>"} {
		wantRefusal(t, moves, with("s,a,r\nx,u,"+cell+"\n"), "line 2: state x, action u can happen")
	}
}

func TestAnEpisodeMayEndWithNoNextState(t *testing.T) {
	for _, file := range []string{"s,a,next,p,r,done\n0,0,1.0,1,0,False\n1,0,,1,4,True\n", `[[[[1, 1, 0, false]]], [[[1, null, 4, true]]]]`} {
		wantModel(t, file, Options{Terminal: Restart}, "0 0 0: 1=1\n1 0 4: 0=1\nterminal 0 0: 0=1\n")
	}
}

func TestNextStatesAreNotProbabilities(t *testing.T) {
	array := func(actions int, axes string, values ...float64) string {
		return npyFile(form{"dtype": "<f8", "fortran": "False"}, sample{states: 2, actions: actions}, axes, func(s, a, _ int) float64 { return values[s*actions+a] })
	}
	swap, rewards := array(2, "sa", 0, 1, 1, 0), array(2, "sa", 1, 0, 5, 0)
	for _, arrays := range []files{
		{"P": swap, "R": rewards},
		{"P": array(2, "sa", 1, 2, 2, 2), "R": rewards},
		{"P": array(3, "sa", 0, 1, 1, 1, 0, -1), "R": array(1, "s", 1, 2)},
		{"next_state": swap, "R": rewards},
	} {
		wantRefusal(t, zipped(t, arrays), Options{}, "table of next states")
	}
	wantModel(t, zipped(t, files{"P": swap, "R": rewards}), Options{Layout: "state,next"}, "0 0 0: 1=1\n1 0 5: 0=1\n")
	wantNotes(t, zipped(t, files{"P": swap, "R": array(1, "s", 1, 2)}), Options{}, "read as a Markov chain", "table of next states")
	wantRefusal(t, `{"transitions": [[0, 1], [1, 0]], "rewards": [[1, 0], [5, 0]]}`, Options{}, `write a step that is certain as {"next state": 1}`)
}

func TestPRISMRewardsThatCouldMislead(t *testing.T) {
	const choice, parallel = "2 3 4\n0 0 0 0.25\n0 0 1 0.75\n0 1 1 1\n1 0 0 1\n", "2 3\n0 1 0.25 a\n0 1 0.75 b\n1 0 1\n"
	folder := t.TempDir()
	for _, c := range []struct {
		content files
		reward  float64 // of state 0 and action 0
		says    string
	}{
		{files{"m.tra": choice, "m.trew": "2 3 1\n0 0 1 8\n"}, 8, "the whole choice earns"},
		{files{"m.tra": choice, "m.trew": "2 3 2\n0 0 0 0\n0 0 1 8\n"}, 6, "PRISM would refuse"},
		{files{"m.tra": choice, "m.trew": "2 3 1\n0 8:1\n1\n"}, math.NaN(), "a line for each"},
		{files{"m.tra": parallel, "m.trew": "2 2\n0 1 4\n0 1 8\n"}, 7, "read from"},
		{files{"m.tra": parallel, "m.trew": "2 1\n0 1 4\n"}, 4, "left out a reward of 0"},
		{files{"m.tra": parallel, "m.trew": "2 3\n0 1 4\n0 1 8\n0 1 9\n"}, math.NaN(), "3 rewards for the 2 transitions"},
		{files{"m.tra": parallel, "m.trew": "2 1\n0 0 4\n"}, 0, "not used: 1 reward"},
		{files{"m.tra": parallel, "m.srew": "# Reward structure \"e\"\n2 1\n0 3\n", "m.trew": "2 2\n0 1 4\n0 1 4\n"}, 7, "read from"},
		{files{"m.tra": choice, "m2.srew": "2 1\n0 3\n"}, 3, "m2.srew"},
		{files{"m.tra": choice, "m2.srew": "2 1\n0 3\n", "m2.tra": choice}, 0, "there are no rewards"},
		{files{"m.tra": choice, "m.srew": "2 1\n0 5\n", "m2.srew": "2 1\n0 3\n"}, 5, "were not used"},
		{files{"m.tra": "0 0 1 0.5\n0 0 2 0.5\n"}, math.NaN(), "Storm's explicit .tra"},
	} {
		file, err := c.content.load(folder, "m.tra", Options{})
		if (err != nil) != math.IsNaN(c.reward) || err == nil && file.Model.Reward(0, 0) != c.reward || !strings.Contains(fmt.Sprint(file.Notes, err), c.says) {
			t.Errorf("%q gave %q, %v; want the reward %v and %q", c.content, file.Notes, err, c.reward, c.says)
		}
	}
}
