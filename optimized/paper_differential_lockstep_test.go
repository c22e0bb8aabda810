package optimized

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/spanclip/spanclip/spec"
)

// valueTolerance is a share of the cap. The optimized twin may be off by 2η times
// the cap, where the settling tolerance η is 6e-14·(1 + H), and H is at most 100.
const valueTolerance = 2e-11

// policyTolerance is a share of the cap too. Each twin's value iteration stops at
// a change of 1e-11 of the targets' size, which is at most the cap, and so within
// 2e-11/(1-γ) of that size. γ is at most 0.99 where policies are compared.
const policyTolerance = 4e-9

// A lockstep takes both twins of a case down one path.
type lockstep struct {
	diffCase
	t       *testing.T
	problem *spec.Problem
	got     paperAgent
	want    referenceAgent
	random  *rand.Rand
	next    func(state, action int) int

	step, state int
}

func newLockstep(t *testing.T, c diffCase, problem *spec.Problem) *lockstep {
	return &lockstep{
		diffCase: c, t: t, problem: problem, got: c.optimized(problem), want: c.reference(problem),
		random: rand.New(rand.NewPCG(c.seed, 4)), next: c.transitions(), step: 1,
	}
}

func (l *lockstep) failf(format string, args ...any) {
	l.t.Helper()
	l.t.Fatalf("step %d: %s\n%v", l.step, fmt.Sprintf(format, args...), l.diffCase)
}

// run makes random calls up to T. Looking at values makes the optimized twin do
// work that it had put off, so a third of the cases look only near the end.
func (l *lockstep) run() {
	T := l.params.T
	firstLook := pickFrom(l.random, 1, 1, T-T/4)
	for l.step <= T {
		episode := l.want.Episode()
		switch steps := min(1+l.random.IntN(1+T/4), T+1-l.step); l.random.IntN(8) {
		case 0, 1, 2:
			l.drive(steps)
		case 3, 4:
			l.actAndObserve(steps)
		case 5:
			l.misuse()
			l.saveAndRestore()
			if agent, ok := l.got.(interface{ LimitCores(int) }); ok {
				agent.LimitCores(steps % 3)
			}
		default: // another action than the agent's own, from another state
			l.state = l.random.IntN(l.size.States)
			l.observe(pickFrom(l.random, l.problem.Available(l.state)...))
		}
		l.compareActions()
		if l.step >= firstLook {
			l.compareValues()
			if l.want.Episode() != episode {
				l.comparePlans()
			}
		}
		if l.random.IntN(6) == 0 {
			l.comparePolicies()
		}
	}
	l.compareValues()
	l.comparePolicies()
	l.misuse()
}

func (l *lockstep) actAndObserve(steps int) {
	for range steps {
		l.observe(l.checkAction(l.state, must(l.got.Act(l.state))))
	}
}

func (l *lockstep) observe(action int) {
	next := l.next(l.state, action)
	if err := l.got.Observe(l.state, action, next); err != nil {
		l.failf("%v", err)
	}
	l.follow(action, next)
	l.compareEpisodes()
}

// follow tells the reference of a step.
func (l *lockstep) follow(action, next int) {
	if err := l.want.Observe(l.state, action, next); err != nil {
		l.failf("the reference: %v", err)
	}
	l.step, l.state = l.step+1, next
}

func (l *lockstep) drive(steps int) {
	driver, ok := l.got.(spec.Driver)
	if !ok {
		l.actAndObserve(steps)
		return
	}
	end := l.step + steps
	last, err := driver.Drive(l.state, steps, func(state, action int) int {
		if state != l.state {
			l.failf("Drive is in state %d, not %d", state, l.state)
		}
		l.compareEpisodes()
		l.checkAction(state, action)
		l.follow(action, l.next(state, action))
		return l.state
	})
	if err != nil || last != l.state || l.step != end {
		l.failf("Drive returned state %d and %v; it should have reached state %d at step %d", last, err, l.state, end)
	}
	l.compareEpisodes()
}

func (l *lockstep) compareEpisodes() {
	if got, want := l.got.Episode(), l.want.Episode(); got != want {
		l.failf("episode %d, and the reference's is %d", got, want)
	}
}

// checkAction accepts another action than the reference's only if rounding could
// have decided between the two. It cannot where both twins have a tie that is
// exact by construction: at the cap, between equal actions, or in a table.
func (l *lockstep) checkAction(state, action int) int {
	want := must(l.want.Act(state))
	if action == want {
		return action
	}
	q, best := l.want.Q(state, action), l.want.Q(state, want)
	tied := q == best && l.got.Q(state, action) <= l.got.Q(state, want)
	if !l.near(q, best) || tied && (q == l.params.Cap() || l.size.Dim == 0 || l.equalActions(state, action, want)) {
		l.failf("action %d in state %d, whose Q is %v; the reference takes %d, whose Q is %v", action, state, q, want, best)
	}
	return action
}

func (l *lockstep) equalActions(s, a, b int) bool {
	return l.problem.Reward(s, a) == l.problem.Reward(s, b) && slices.Equal(l.problem.Feature(s, a), l.problem.Feature(s, b))
}

func (l *lockstep) compareActions() {
	for s := 0; s < l.size.States && l.step <= l.params.T; s++ {
		l.checkAction(s, must(l.got.Act(s)))
	}
}

// near allows more where the values are beyond the cap in size, as those of
// Lemma 17's variant can be.
func (l *lockstep) near(got, want float64) bool {
	return got == want || !math.IsInf(want, 0) && math.Abs(got-want) <= valueTolerance*max(l.params.Cap(), math.Abs(want))
}

func (l *lockstep) compareState(u, s int, gotQ, wantQ func(s, a int) float64, gotV, wantV float64) {
	if !l.near(gotV, wantV) {
		l.failf("V_%d(%d) is %v, and the reference's is %v", u, s, gotV, wantV)
	}
	for a := range l.size.Actions {
		if got, want := gotQ(s, a), wantQ(s, a); !l.near(got, want) {
			l.failf("Q_%d(%d,%d) is %v, and the reference's is %v", u, s, a, got, want)
		}
	}
}

func (l *lockstep) compareValues() {
	for s := range l.size.States {
		l.compareState(l.step, s, l.got.Q, l.want.Q, l.got.V(s), l.want.V(s))
	}
}

// comparePlans looks at one state for every step of the plan, and one step beyond
// each end, in random order.
func (l *lockstep) comparePlans() {
	got, want := l.got.(spec.Planner), l.want.(spec.Planner)
	for _, i := range l.random.Perm(l.params.T - l.step + 4) {
		u, s := l.step-1+i, l.random.IntN(l.size.States)
		l.compareState(u, s,
			func(s, a int) float64 { return got.PlannedQ(u, s, a) }, func(s, a int) float64 { return want.PlannedQ(u, s, a) },
			got.PlannedV(u, s), want.PlannedV(u, s))
	}
}

func (l *lockstep) comparePolicies() {
	for s := range l.size.States {
		got, want, q := must(l.got.Policy(s)), must(l.want.Policy(s)), l.want.LearnedQ(s)
		if got != want && (l.equalActions(s, got, want) || q[got] < q[want]-policyTolerance*l.params.Cap()) {
			l.failf("the policy takes action %d in state %d; the reference's takes %d, with values %v", got, s, want, q)
		}
	}
}

// misuse makes calls that both twins must refuse in the same words.
func (l *lockstep) misuse() {
	S, A, s := l.size.States, l.size.Actions, l.state
	good := l.problem.Available(s)[0]
	wrong := [][3]int{{-1, good, s}, {S, good, s}, {s, good, -1}, {s, good, S}}
	for a := -1; a <= A; a++ {
		if l.step > l.params.T || !slices.Contains(l.problem.Available(s), a) {
			wrong = append(wrong, [3]int{s, a, s})
		}
	}
	calls := func(agent eitherTwin, s, a, next int) string {
		_, errAct := agent.Act(s)
		_, errPolicy := agent.Policy(-1)
		return fmt.Sprint(errAct, errPolicy, agent.Observe(s, a, next), math.IsInf(agent.Q(s, a), -1), math.IsInf(agent.V(s), -1))
	}
	for _, w := range wrong {
		if got, want := calls(l.got, w[0], w[1], w[2]), calls(l.want, w[0], w[1], w[2]); got != want {
			l.failf("the transition %v gives\n%s\nand in the reference\n%s", w, got, want)
		}
	}
	if driver, ok := l.got.(spec.Driver); ok {
		_, errSteps := driver.Drive(s, -1, l.next)
		last, err := driver.Drive(s, 3, func(_, _ int) int { return S })
		if errSteps == nil || last != s || !errors.Is(err, spec.ErrState) && !errors.Is(err, spec.ErrHorizon) {
			l.failf("a misused Drive returned %v, and then state %d and %v", errSteps, last, err)
		}
	}
}

// saveAndRestore goes on with a new agent that was restored from the old one.
func (l *lockstep) saveAndRestore() {
	saved := must(l.got.MarshalBinary())
	l.got = l.optimized(l.problem)
	if err := l.got.UnmarshalBinary(saved[:len(saved)-1]); !errors.Is(err, spec.ErrSnapshot) {
		l.failf("restoring a cut snapshot: %v", err)
	}
	if err := l.got.UnmarshalBinary(saved); err != nil {
		l.failf("%v", err)
	}
}
