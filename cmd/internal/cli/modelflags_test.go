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

// TestPublishedAnswers solves files that stay outside the project. Their gains,
// and their values at γ = 0.9, come from a linear program.
func TestPublishedAnswers(t *testing.T) {
	const shared = "../../../../shared"
	if _, err := os.Stat(filepath.Join(shared, "inputs")); err != nil {
		t.Skipf("the public model files are absent: %v", err)
	}
	t.Chdir(shared)
	unknown := math.NaN()
	for args, want := range map[string]struct{ gain, value float64 }{
		"inputs/done.csv": {0, 8},
		"inputs/square_sas_rewards.npz --layout quantecon": {28.0 / 13, unknown},
		"inputs/terminal_norows.csv --terminal absorb":     {0, -1},
		"inputs/reward_and_cost.csv":                       {7.2, unknown},
		"inputs/own_action_ids_7000.csv":                   {0.5, unknown},
		"inputs/third2.csv":                                {1, unknown},
		"inputs/sixth5.csv":                                {2.5, unknown},
		"inputs/cost.csv":                                  {2, unknown},
		"inputs/sas_rewards.npz":                           {0.546595161, unknown},
		"inputs/ssa_r_toolbox.npz":                         {0.761192225, unknown},
		"inputs/header_no_comma.npz":                       {0.420899855, unknown},
		"inputs/header_reordered.npz":                      {0.420899855, unknown},
		"inputs/header_v3.npz":                             {0.420899855, unknown},
		"inputs/quantecon_pairs.npz":                       {3, unknown},
		"inputs/r_allzero_pair.csv":                        {7.2, unknown},
		"inputs/r_na_unavail.csv":                          {7.2, unknown},
		"inputs/r_table_tab.tsv":                           {7.2, unknown},
		"inputs/r_table_space_norow.txt":                   {7.2, unknown},
		"inputs/h_sasp.csv":                                {7.2, unknown},
		"inputs/outcome_word.csv":                          {0, 0},

		"models/craam2_riverswim.csv":                                   {668.807339, 1530.964},
		"models/craam2_machine_replacement.csv":                         {-0.713984962, -5.3382967},
		"models/craam2_small_oneaction.csv --outcome 0":                 {0, 2},
		"models/gym-cliffwalking.csv --start 36":                        {0, -7.458134172},
		"models/gym-cliffwalking-P.json --start 36":                     {0, -7.458134172},
		"models/gym-frozenlake4-P.json":                                 {0, 0.0688909049},
		"models/icu-sepsis-dynamics.npz":                                {0, unknown},
		"models/storm-two_dice.drn":                                     {0, 5.299801496},
		"models/prism-robot.tra --reward-file models/prism-robot3.trew": {0.5, 6.203125},
	} {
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
