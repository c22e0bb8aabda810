package cli

import (
	"bytes"
	"encoding"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spanclip/spanclip/cmd/internal/protocol"
	"github.com/spanclip/spanclip/cmd/internal/run"
	dice "github.com/spanclip/spanclip/internal/choose"
	"github.com/spanclip/spanclip/internal/randommodel"
	"github.com/spanclip/spanclip/internal/rat"
	"github.com/spanclip/spanclip/internal/savedrange"
	"github.com/spanclip/spanclip/spec"
	"github.com/spanclip/spanclip/spec/modelfile"
)

// An agent over the protocol must equal the same agent in process, bit for bit.
// One test goes through "run --agent" and "agent" together. The other writes the
// messages itself, so that two mistakes cannot cancel.

func orFail[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// serveAgent runs "spanclip agent" with the flags, and returns the snapshot of its
// learner at the end, or nil if it has none.
func serveAgent(flags []string, input io.Reader, output io.Writer) ([]byte, error) {
	var c agentCommand
	cmd := c.command()
	cmd.SetErr(io.Discard)
	if err := cmd.ParseFlags(flags); err != nil {
		return nil, err
	}
	server := c.server(cmd)
	if err := server.Serve(input, output); err != nil {
		return nil, err
	}
	saved, _ := server.Save() // a baseline cannot be saved
	_, snapshot, err := savedrange.Split(saved)
	return snapshot, err
}

func snapshotOf(agent spec.Agent) []byte {
	if saver, ok := agent.(encoding.BinaryMarshaler); ok {
		return orFail(saver.MarshalBinary())
	}
	return nil
}

// sometimes returns nil, or else a number between two others.
func sometimes(random *rand.Rand, least, greatest float64) *float64 {
	if random.IntN(2) == 0 {
		return nil
	}
	return new(least + (greatest-least)*random.Float64())
}

// inOtherUnits returns the model with each reward r changed to offset + scale·r.
func inOtherUnits(m *spec.MDP, offset, scale int) *spec.MDP {
	if l := m.Linear(); l != nil {
		changed := spec.Linear{Features: l.Features, Mu: l.Mu}
		for j, measure := range l.Mu {
			mass := new(big.Rat) // ⟨φ, μ(S)⟩ is 1
			for _, x := range measure {
				mass.Add(mass, x.Rat())
			}
			changed.Theta = append(changed.Theta, spec.Rat(rat.Add(rat.Mul(rat.Int(offset), mass), rat.Mul(rat.Int(scale), l.Theta[j].Rat()))))
		}
		if converted, err := spec.NewLinear(changed, spec.Labels{}); err == nil {
			return converted
		}
		return m // the rewards stayed in [0,1], and θ left its bound
	}
	pairs := make([][]spec.Pair, m.States())
	for s := range pairs {
		pairs[s] = make([]spec.Pair, m.Actions())
		for _, a := range m.Available(s) {
			pairs[s][a].Reward = spec.Rat(rat.Add(rat.Int(offset), rat.Mul(rat.Int(scale), m.ExactReward(s, a))))
			next, probs := m.ExactRow(s, a)
			for i, p := range probs {
				pairs[s][a].Transitions = append(pairs[s][a].Transitions, spec.Transition{Next: next[i], Prob: spec.Rat(p)})
			}
		}
	}
	return orFail(spec.NewTabular(pairs, spec.Labels{}))
}

func traceOf(t *testing.T, prepared *run.PreparedModel, learner run.Learner) (trace []modelfile.Step) {
	t.Helper()
	hooks := run.Hooks{Trace: func(step modelfile.Step) error {
		trace = append(trace, step)
		return nil
	}}
	if result, err := run.Execute(t.Context(), prepared, learner, hooks); err != nil || result.Warning != "" {
		t.Fatal(err, result.Warning)
	}
	return trace
}

func TestAnOutsideAgentEqualsTheSameAgentInProcess(t *testing.T) {
	t.Parallel()
	for _, algo := range slices.Concat(run.PaperAlgorithms(), run.AnytimeAlgorithms()) {
		random, anytime := dice.Random(20), slices.Contains(run.AnytimeAlgorithms(), algo)
		for cases := 0; cases < 40; {
			m := inOtherUnits(randommodel.Small(random), dice.OneOf(random, 0, -3, 100), dice.OneOf(random, 1, 7, 50))
			prepared, scale := run.Prepare(m), m.Units().Scale
			if _, err := prepared.Truth(); err != nil {
				continue // its states differ in gain, so it has no regret
			}
			cases++
			config := run.Config{
				Algo: algo, Impl: run.Optimized, T: dice.Between(random, 10, 40), Seed: random.Uint64(),
				Preset: dice.OneOf(random, "", run.Explicit), Span: sometimes(random, 0.1*scale, 2*scale),
			}
			if config.Preset == run.Explicit {
				config.Delta = sometimes(random, 0.01, 0.5)
			}
			flags := []string{"--algo", algo}
			if anytime {
				config.Beta = sometimes(random, 0.1, 2)
				config.Rewards = dice.OneOf(random, run.Rewards{}, run.Rewards{Unknown: true}, run.Rewards{Noise: run.Bernoulli})
				flags = append(flags, "--preset", config.Preset) // no message holds it
			} else {
				config.Gamma, config.Lambda, config.Beta = sometimes(random, 0.5, 0.95), sometimes(random, 0.5, 2), sometimes(random, 0, scale)
			}
			t.Run(fmt.Sprint(algo, cases), func(t *testing.T) { compareWithOutside(t, prepared, config, flags) })
		}
	}
}

func compareWithOutside(t *testing.T, prepared *run.PreparedModel, config run.Config, flags []string) {
	inside := orFail(run.NewLearner(prepared, config))
	want := traceOf(t, prepared, inside)

	agentInput, messages := io.Pipe()
	replies, agentOutput := io.Pipe()
	saved := make(chan []byte)
	go func() {
		snapshot, err := serveAgent(flags, agentInput, agentOutput)
		if err != nil {
			t.Error(err)
		}
		_, _ = agentInput.Close(), agentOutput.Close()
		saved <- snapshot
	}()
	config.Outside = &run.Outside{Name: "outside", Program: protocol.Program{Command: protocol.Caller, Stdin: replies, Stdout: messages}}
	got := traceOf(t, prepared, orFail(run.NewLearner(prepared, config)))
	_ = messages.Close()

	if !bytes.Equal(<-saved, snapshotOf(inside.Agent)) {
		t.Error("the saved learners differ")
	}
	for i := range got {
		if inside.Settings.Gamma == nil && !got[i].HasQ { // with no fixed γ, Q has no value in the model's units
			want[i].Q, want[i].HasQ = 0, false
		}
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("the traces differ (-inside +outside):\n%s", diff)
	}
}

type message = map[string]any

// A conversation is what a client sends, and the replies that it should get.
type conversation struct {
	flags         []string
	sent, replies []message
}

func (c *conversation) add(sent, reply message) {
	c.sent = append(c.sent, sent)
	if reply != nil {
		c.replies = append(c.replies, reply)
	}
}

// randomProblem returns a problem as the learner should see it, and its first message.
func randomProblem(random *rand.Rand, known bool, units spec.Units) (*spec.Problem, message) {
	m := randommodel.Small(random)
	var scaled, paid [][]float64
	var available [][]bool
	var features [][][]float64
	for s := range m.States() {
		scaled, paid = append(scaled, make([]float64, m.Actions())), append(paid, make([]float64, m.Actions()))
		available, features = append(available, make([]bool, m.Actions())), append(features, nil)
		for a := range m.Actions() {
			available[s][a], features[s] = slices.Contains(m.Available(s), a), append(features[s], m.Problem().Feature(s, a))
			paid[s][a], scaled[s][a] = randomReward(random, units)
			if !available[s][a] {
				scaled[s][a] = math.Inf(-1)
			}
		}
	}
	first := message{
		"protocol": 1, "states": m.States(), "actions": m.Actions(), "available": available,
		"reward_range": []float64{units.Offset, units.Offset + units.Scale},
	}
	if m.Linear() == nil {
		features = nil
	} else {
		first["features"] = features
	}
	problem := orFail(spec.NewProblem(scaled, features))
	if !known {
		return orFail(problem.WithUnknownRewards(0, 1)), first
	}
	first["rewards"] = paid
	return problem, first
}

func randomReward(random *rand.Rand, units spec.Units) (paid, scaled float64) {
	paid = units.Offset + units.Scale*random.Float64()
	return paid, (paid - units.Offset) / units.Scale
}

// randomLearner returns a learner in process, and opens the conversation that
// should make the same one. Each parameter goes in the message or in a flag.
func randomLearner(random *rand.Rand, algo string, units spec.Units, c *conversation) (run.Learner, *spec.Problem) {
	anytime := slices.Contains(run.AnytimeAlgorithms(), algo)
	problem, first := randomProblem(random, !anytime || random.IntN(3) == 0, units)
	config := run.Config{
		Algo: algo, Impl: run.Optimized, T: 30, Seed: random.Uint64(),
		Span: new(0.1 + random.Float64()), Lambda: sometimes(random, 0.5, 2), Beta: sometimes(random, 0.1, 1),
	}
	if slices.Contains(run.PaperAlgorithms(), algo) {
		config.Gamma = sometimes(random, 0.5, 0.95)
	} else {
		config.Delta = sometimes(random, 0.01, 0.5)
	}
	minValue := random.Float64()
	params := message{"min_value": minValue}
	c.flags = []string{"--algo", algo}
	for i, value := range []*float64{new(float64(config.T)), config.Span, config.Lambda, config.Beta, config.Gamma, config.Delta} {
		name := []string{"horizon", "span", "lambda", "beta", "gamma", "delta"}[i]
		switch {
		case value == nil:
		case random.IntN(3) == 0:
			c.flags, params[name] = append(c.flags, fmt.Sprintf("--%s=%v", name, *value)), *value/2 // the flag wins
		default:
			params[name] = *value
		}
	}
	first["params"], first["seed"] = params, config.Seed
	c.add(first, message{"ready": true})
	return orFail(run.NewLearnerOn(problem, config, &minValue)), problem
}

// play takes random steps, in which the action is not always the learner's.
func (c *conversation) play(random *rand.Rand, learner run.Learner, problem *spec.Problem, units spec.Units) {
	agent, state := learner.Agent, 0
	for range learner.Settings.Horizon - 1 {
		action := dice.OneOf(random, orFail(agent.Act(state)), dice.OneOf(random, problem.Available(state)...))
		next := random.IntN(problem.Size().States)
		paid, scaled := randomReward(random, units)
		if problem.RewardsKnown() {
			orFail(0, agent.Observe(state, action, next))
		} else {
			orFail(0, agent.(spec.RewardObserver).ObserveReward(state, action, next, scaled))
		}
		step, reply := message{"observe": []int{state, action, next}, "reward": paid}, message{"action": orFail(agent.Act(next))}
		if random.IntN(2) == 0 {
			c.add(step, nil)
			step = message{}
		}
		step["act"], state = next, next
		c.add(step, reply)
	}
	if agent, ok := agent.(spec.Inspectable); ok {
		c.add(message{"inspect": true}, shownBy(agent, learner.Settings.Gamma, problem))
	}
	if agent, ok := agent.(spec.Anytime); ok {
		c.add(message{"gain_bound": true}, message{"gain_bound": agent.GainBound()})
	}
}

func shownBy(agent spec.Inspectable, gamma *float64, problem *spec.Problem) message {
	q, v := make([][]*float64, problem.Size().States), make([]float64, problem.Size().States)
	for s := range q {
		q[s], v[s] = make([]*float64, problem.Size().Actions), agent.V(s)
		for _, a := range problem.Available(s) {
			q[s][a] = new(agent.Q(s, a))
		}
	}
	shown := message{"q": q, "v": v, "episode": agent.Episode()}
	if agent, ok := agent.(spec.Anytime); ok {
		gamma = new(agent.Gamma())
	}
	if gamma != nil {
		shown["gamma"] = gamma
	}
	return shown
}

func jsonLines(messages []message) string {
	var lines strings.Builder
	for _, m := range messages {
		orFail(0, json.NewEncoder(&lines).Encode(m))
	}
	return lines.String()
}

func TestAServedAgentEqualsTheSameAgentInProcess(t *testing.T) {
	t.Parallel()
	// Of the baselines, these two draw from the seed and take a δ.
	for _, algo := range slices.Concat(run.PaperAlgorithms(), run.AnytimeAlgorithms(), []string{"psrl", "scal"}) {
		for seed := range uint64(40) {
			var c conversation
			random := dice.Random(seed)
			units := spec.Units{Offset: dice.OneOf(random, 0.0, -3, 100), Scale: dice.OneOf(random, 1, 0.25, 7)}
			learner, problem := randomLearner(random, algo, units, &c)
			c.play(random, learner, problem, units)

			var output bytes.Buffer
			snapshot, err := serveAgent(c.flags, strings.NewReader(jsonLines(c.sent)), &output)
			var replies []message
			for line := range bytes.Lines(output.Bytes()) {
				var reply message
				orFail(0, json.Unmarshal(line, &reply))
				replies = append(replies, reply)
			}
			if diff := cmp.Diff(jsonLines(c.replies), jsonLines(replies)); err != nil || diff != "" || !bytes.Equal(snapshot, snapshotOf(learner.Agent)) {
				t.Fatalf("seed %d, %v, %v: the learners differ: %v\n%s", seed, c.flags, c.sent[0], err, diff)
			}
		}
	}
}
