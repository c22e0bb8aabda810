package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spanclip/spanclip/spec/models"
)

func TestARunThatWouldNotFitIsRefused(t *testing.T) {
	m, err := models.Parse("garnet:1000,branching=50")
	if err != nil {
		t.Fatal(err)
	}
	for left, want := range map[int64]string{6e6: "too large", 11e6: "too large", 2e7: "<nil>"} {
		if got := fmt.Sprint(checkRoomToLearn(m, left)); !strings.Contains(got, want) {
			t.Errorf("with %d bytes: got %s, want %s", left, got, want)
		}
	}
}

// An answer is a gain, and a value at γ = 0.9. Both come from a linear program.
type answer struct{ gain, value float64 }

var unknown = math.NaN()

// TestFilesAsPeopleSaveThem solves small files, each written after a kind that people have.
func TestFilesAsPeopleSaveThem(t *testing.T) {
	t.Chdir("../../../testdata/inputs")
	wantAnswers(t, map[string]answer{
		"done.csv": {0, 8},
		"square_sas_rewards.npz --layout quantecon": {28.0 / 13, unknown},
		"terminal_norows.csv --terminal absorb":     {0, -1},
		"reward_and_cost.csv":                       {7.2, unknown},
		"third2.csv":                                {1, unknown},
		"sixth5.csv":                                {2.5, unknown},
		"cost.csv":                                  {2, unknown},
		"sas_rewards.npz":                           {0.546595161, unknown},
		"ssa_r_toolbox.npz":                         {0.761192225, unknown},
		"header_no_comma.npz":                       {0.420899855, unknown},
		"header_reordered.npz":                      {0.420899855, unknown},
		"header_v3.npz":                             {0.420899855, unknown},
		"quantecon_pairs.npz":                       {3, unknown},
		"r_allzero_pair.csv":                        {7.2, unknown},
		"r_na_unavail.csv":                          {7.2, unknown},
		"r_table_tab.tsv":                           {7.2, unknown},
		"r_table_space_norow.txt":                   {7.2, unknown},
		"h_sasp.csv":                                {7.2, unknown},
		"outcome_word.csv":                          {0, 0},

		"start.json --terminal restart":                            {2, unknown},
		"num.tra --reward-model e":                                 {3.5, unknown},
		"num.tra --reward-model 2":                                 {1, 10},
		"na.csv --reward-file na-inf.csv":                          {-2, -20},
		"side.tra":                                                 {3.5, unknown},
		"side.tra --reward-file side.srew --reward-file side.trew": {3.5, unknown},
		"value.csv --reward-file value-r.csv":                      {2.5, unknown},
		"rows.tra":                                                 {3, unknown},
		"unnamed.drn --reward-model time":                          {1.5, unknown},
		"unnamed.drn --reward-model 1":                             {4.5, unknown},
		"par.tra":                                                  {2, unknown},
		"next.npz --layout state,next":                             {2.5, unknown},
	})
}

// TestPublishedAnswers solves files that stay outside the project.
func TestPublishedAnswers(t *testing.T) {
	const shared = "../../../../shared"
	if _, err := os.Stat(filepath.Join(shared, "models")); err != nil {
		t.Skipf("the public model files are absent: %v", err)
	}
	t.Chdir(shared)
	wantAnswers(t, map[string]answer{
		"inputs/own_action_ids_7000.csv":                                {0.5, unknown},
		"models/craam2_riverswim.csv":                                   {668.807339, 1530.964},
		"models/craam2_machine_replacement.csv":                         {-0.713984962, -5.3382967},
		"models/craam2_small_oneaction.csv --outcome 0":                 {0, 2},
		"models/gym-cliffwalking.csv --start 36":                        {0, -7.458134172},
		"models/gym-cliffwalking-P.json --start 36":                     {0, -7.458134172},
		"models/gym-frozenlake4-P.json":                                 {0, 0.0688909049},
		"models/icu-sepsis-dynamics.npz":                                {0, unknown},
		"models/storm-two_dice.drn":                                     {0, 5.299801496},
		"models/prism-robot.tra --reward-file models/prism-robot3.trew": {0.5, 6.203125},
	})
}

func wantAnswers(t *testing.T, answers map[string]answer) {
	t.Helper()
	for args, want := range answers {
		var stdout, stderr bytes.Buffer
		var got struct{ Gains, Values []float64 }
		Main(strings.Fields("solve --json --gamma 0.9 "+args), &stdout, &stderr)
		if err := json.Unmarshal(stdout.Bytes(), &got); err != nil {
			t.Errorf("%s: %s", args, &stderr)
			continue
		}
		s := 0
		if strings.HasSuffix(args, "--start 36") {
			s = 36
		}
		// The answers have about nine digits. A comparison with unknown is false.
		off := func(x, y float64) bool { return math.Abs(x-y) > 5e-9*max(1, math.Abs(y)) }
		if off(got.Gains[s], want.gain) || off(got.Values[s], want.value) {
			t.Errorf("%s: the gain is %v and the value %v, want %v", args, got.Gains[s], got.Values[s], want)
		}
	}
}
