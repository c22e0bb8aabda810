package modelfile

import (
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
}

var rewardColumns = []text.Column{
	listState:  stateColumn,
	listAction: actionColumn.OrAbsent(),
	listNext:   nextColumn.OrAbsent(),
	listReward: listColumns[listReward],
	listCost:   listColumns[listCost],
}
