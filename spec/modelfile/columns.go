package modelfile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spanclip/spanclip/spec/modelfile/internal/text"
)

var (
	stateColumn = text.Column{
		Names:   []string{"state", "idstatefrom", "state_from", "from_state"},
		Aliases: strings.Fields("s from source src source_state current_state curr_state state_id state_index s_from origin start_state s_t s0 obs observation i"),
	}
	actionColumn = text.Column{
		Names:   []string{"action", "idaction"},
		Aliases: strings.Fields("a act action_id action_index action_name a_t choice decision control u"),
	}
	nextColumn = text.Column{
		Names: []string{"next_state", "idstateto", "state_to", "to_state", "next"},
		Aliases: strings.Fields("s_next next_s s' s’ s′ sp s_prime state' state_prime state_next next_state_id new_state ns to target dst dest destination " +
			"target_state destination_state successor successor_state s_to end_state s_t+1 s_tp1 s2 s1 next_obs next_observation j"),
	}
)

// The columns of a transition list. A file of rewards has the first five.
const (
	listState = iota
	listAction
	listNext
	listReward
	listCost
	listProb
	listOutcome
	listDone
	listEscaped
)

var listColumns = []text.Column{
	listState:   stateColumn,
	listAction:  actionColumn.OrAbsent(),
	listNext:    nextColumn,
	listReward:  {Names: []string{"reward"}, Aliases: strings.Fields("rewards r rew r_t expected_reward immediate_reward mean_reward payoff profit"), Optional: true},
	listCost:    {Names: []string{"cost"}, Aliases: strings.Fields("costs c expected_cost immediate_cost stage_cost"), Optional: true},
	listProb:    {Names: []string{"probability", "prob"}, Aliases: strings.Fields("p pr probs proba probabilities transition_probability transition_prob trans_prob")},
	listOutcome: {Names: []string{"idoutcome"}, Aliases: []string{"outcome"}, Optional: true},
	listDone:    {Names: []string{"terminated"}, Aliases: strings.Fields("done terminal is_done is_terminal is_terminated dones terminals terminations episode_end"), Optional: true},
	listEscaped: {Names: []string{escapedColumn}, Optional: true},
}

var rewardColumns = []text.Column{
	listState:  stateColumn,
	listAction: actionColumn.OrAbsent(),
	listNext:   nextColumn.OrAbsent(),
	listReward: listColumns[listReward],
	listCost:   listColumns[listCost],
}

// modelColumns returns the columns of a transition list, as the options place them.
func (o *Options) modelColumns() ([]text.Column, error) {
	columns, err := text.Placed(listColumns, o.Columns)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", o.Names.Columns, err)
	}
	for _, c := range []int{listReward, listCost} {
		if place := &columns[c].Place; place.Name != "" && o.hasRewardFile() {
			place.Tentative = true // the name may be the reward file's
		}
	}
	return columns, nil
}

// rewardFileColumns returns the columns of a file of rewards. It may share the names
// that the options give, but positions are those of the model's file.
func (o *Options) rewardFileColumns() []text.Column {
	columns := slices.Clone(rewardColumns)
	placed, _ := text.Placed(listColumns, o.Columns) // the list has been validated
	for c := range columns {
		if name := placed[c].Place.Name; name != "" {
			columns[c].Place = text.Place{Name: name, Tentative: true}
		}
	}
	return columns
}
