package modelfile

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"github.com/spanclip/spanclip/spec"
)

// Each guess is tried, as a user would try it.
func TestAHeaderErrorGuessesTheColumns(t *testing.T) {
	const rows, want = "x,u,x,0.5,3\nx,u,y,0.5,3\ny,u,x,1,4\n", "x u 3: x=1/2 y=1/2\ny u 4: x=1\n"
	const byPosition = "state=1,action=2,next_state=3,probability=4,reward=5"
	for file, guess := range map[string]string{
		rows:                                   byPosition,
		"0,1,2,3,4\n" + rows:                   byPosition,
		"a b,c d,e f,g h,i k\n" + rows:         byPosition,
		"state,move,next,prob,reward\n" + rows: "state=state,action=move,next_state=next,probability=prob,reward=reward",
		"s,a,next,p,gain\n" + rows:             "state=s,action=a,next_state=next,probability=p,reward=gain",
		"Title\nvon;zug;nach;wk;lohn\n" + strings.NewReplacer(",", ";", ".", ",").Replace(rows): "state=von,action=zug,next_state=nach,probability=wk,reward=lohn",

		",0,1,2,3,4\n0,x,u,x,0.5,3\n1,x,u,y,0.5,3\n2,y,u,x,1,4\n":     "state=2,action=3,next_state=4,probability=5,reward=6",
		"V1 V2 V3 V4 V5\n1 x u x 0.5 3\n2 x u y 0.5 3\n3 y u x 1 4\n": "state=V1,action=V2,next_state=V3,probability=V4,reward=V5",
		"x,u,0.5,x,3,False\nx,u,0.5,y,3,False\ny,u,1,x,4,False\n":     "state=1,action=2,next_state=4,probability=3,reward=5,terminated=6",
	} {
		wantRefusal(t, file, Options{}, "Options.Columns "+guess)
		wantModel(t, file, Options{Columns: guess}, want)
	}
	wantRefusal(t, "x,x,1,2\n", Options{}, "Options.Columns state=1,next_state=2,probability=3,reward=4")
	wantRefusal(t, "s,a,next,r\nx,u,x,2\n", Options{}, "state=s,action=a,next_state=next,probability=COLUMN,reward=r")
}

func TestColumns(t *testing.T) {
	const want = "x u 2: x=1\n"
	for columns, file := range map[string]string{
		"_,s,a,,next,p,r":             "# a comment\n7,x,u,7,x,1,2\n",
		"s,a,next,p,r,done":           "x,u,x,1,2,\n",
		"state=to, next_state = from": "to,a,from,p,r\nx,u,x,1,2\n",
		"reward=cost":                 "s,a,next,p,r,cost\nx,u,x,1,5,2\n",
		"cost=loss":                   "s,a,next,p,r,loss\nx,u,x,1,5,-2\n",
		"probability=4":               "s,a,next,chance,r\nx,u,x,1,2\n",
		"":                            "states_from,actions,to_states,probabilities,payoffs\nx,u,x,1,2\n",
	} {
		wantModel(t, file, Options{Columns: columns}, want)
	}
	// A spreadsheet writes an empty row as separators alone, and that is no header.
	wantModel(t, ",,,,\nvon,mit,nach,p,r\nx,u,x,1,2\n", Options{Columns: "s,a,next,p,r"}, want)
	wantModel(t, "1 1 1 1\n", Options{Columns: "state,next,p,r"}, "1 0 1: 1=1\n")
	wantModel(t, "von,a,next,p\nx,u,x,1\n", Options{Columns: "state=von,cost=z", RewardFiles: [2]string{saved(t, "r", "von,y,z\nx,1,-2\n")}}, want)
	for columns, want := range map[string]string{
		"von=state": `"von" is not the role of a column`, "state=0": "count from 1", "state=1,s=2": "state is given twice",
		"state=1,action=1": "two roles", "state=1,action": "needs a name or a position", "state=von": `no column "von"`,
		"s,a,next,p,r,done": "fewer than 6 cells",
	} {
		wantRefusal(t, listHeader+"x,u,x,1,2\n", Options{Columns: columns}, want)
	}
	wantRefusal(t, "x,u,1\nx,u,x,1,2\n", Options{Columns: "s,a,next,p,r"}, "fewer than 5 cells")
	wantRefusal(t, "x,\"u\nv\",x,1,2\nx,u,x,1,2\n", Options{Columns: "s,a,next,p,r"}, "line 1: a quoted cell")
	wantRefusal(t, "x,u,x,one,2\n", Options{Columns: "s,a,next,p,r"}, "line 1, column 4")
	wantRefusal(t, fixture(t, "machine.json"), Options{Columns: "s,a,next,p,r"}, "only a CSV file takes Options.Columns")
}

func TestIDsStayTextInASpreadsheet(t *testing.T) {
	m := mustRead(t, `{"states": ["=1+1", "'=1+1", "''=1+1", "'x", "-1", "-a,b"], "actions": ["@x", "+"], "rewards": [[1], [2], [3], [4], [5], [null, 6]],
		"transitions": [[{"'=1+1": 1}], [{"''=1+1": 1}], [{"'x": 1}], [{"-1": 1}], [{"-a,b": 1}], [null, {"=1+1": 1}]]}`, Options{})
	var export bytes.Buffer
	if err := WriteCSV(&export, m); err != nil {
		t.Fatal(err)
	}
	wantModel(t, export.String(), Options{}, describe(m))
	written := []string{export.String()}
	for _, m := range []*spec.MDP{m, m.CompactActions()} {
		var steps []Step
		for s := range m.States() {
			steps = append(steps, Step{T: s + 1, State: s, Action: m.Available(s)[0], Next: (s + 1) % m.States()})
		}
		written = append(written, writeTrace(t, steps, m))
		wantSteps(t, written[len(written)-1], m, steps, anyLine)
	}
	for _, file := range written {
		rows, err := csv.NewReader(strings.NewReader(file)).ReadAll()
		if err != nil || slices.ContainsFunc(slices.Concat(rows...), func(cell string) bool { return cell != "-1" && strings.IndexAny(cell, "=+-@") == 0 }) {
			t.Errorf("a spreadsheet would run a cell of\n%s%v", file, err)
		}
	}

	// Files with no escapes, as the releases that had none wrote them.
	wantModel(t, "idstatefrom,idaction,idstateto,probability,reward\n=1+1,@x,'=1+1,1,1\n'=1+1,@x,=1+1,1,2\n", Options{}, "=1+1 @x 1: '=1+1=1\n'=1+1 @x 2: =1+1=1\n")
	wantSteps(t, "t,state,action,reward,next_state,episode,q\n1,=1+1,@x,,'=1+1,,\n", m, []Step{{T: 1, Next: 1}}, anyLine)
}
