package invariants

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/spanclip/spanclip/internal/rat"
	"github.com/spanclip/spanclip/spec"
)

// recursion holds each line of the paper's algorithms against the agent's own
// earlier values, and so allows the rounding of only one backup. A line is checked
// where the agent shows both its inputs and its result.
var recursion = claim{
	id:         "recursion",
	statement:  "each value follows from the last by the paper's lines",
	algorithms: Algorithms(),
	onRun:      checkRecursion,
}

func checkRecursion(f *finding, r *run) {
	if !r.requires(f, r.showsQ || r.isLinear() && r.showsEpisode, "Q") {
		return
	}
	if !r.showsQ || !r.showsV {
		f.caveat = fmt.Sprintf("no backup was checked, since %s does not show both Q and V", r.who)
	}
	if r.isLinear() {
		checkGreedy(f, r)
		checkEpisodes(f, r)
		checkPlans(f, r)
		return
	}
	checkStartsAtCap(f, r, place{r.who, 1, 1}, r.records[0].values)
	for b := range r.backups {
		if b.from.allOwn() && !b.to.borrowedQ {
			checkBackup(f, r, b, r.tabularBackup(b), r.rounding(0), "line 8", "line 10")
		}
	}
	checkGreedy(f, r)
}

// checkBackup compares what the agent shows with what the paper's lines give.
func checkBackup(f *finding, r *run, b backup, want values, tolerance float64, lineOfQ, lineOfV string) {
	for _, sa := range r.pairs {
		f.equal(b.at.step, b.to.q[sa.s][sa.a], want.q[sa.s][sa.a], tolerance, func() (string, string) { return b.at.q(sa), lineOfQ })
	}
	for s := 0; s < r.States && !b.to.borrowedV; s++ {
		f.equal(b.at.step, b.to.v[s], want.v[s], tolerance, func() (string, string) { return b.at.v(s), lineOfV })
	}
}

func checkStartsAtCap(f *finding, r *run, at place, shown values) {
	for _, sa := range r.pairs {
		f.equal(at.step, shown.q[sa.s][sa.a], r.Params.Cap(), r.rounding(0), func() (string, string) { return at.q(sa), "1/(1-γ)" })
		f.equal(at.step, shown.v[sa.s], r.Params.Cap(), r.rounding(0), func() (string, string) { return at.v(sa.s), "1/(1-γ)" })
	}
}

// checkGreedy checks line 3 of either algorithm.
func checkGreedy(f *finding, r *run) {
	for i, now := range r.steps() {
		if !now.borrowedQ {
			f.equal(i+1, now.q[now.state][now.chosen], slices.Max(now.q[now.state]), r.rounding(now.largest()),
				func() (string, string) { return "the Q of the action of " + r.who, "its greatest Q" })
		}
	}
}

// checkEpisodes checks lines 5 and 6 of Algorithm 2, up to a near tie.
func checkEpisodes(f *finding, r *run) {
	if !r.showsEpisode {
		return
	}
	records, growths := r.own.records, r.history.growth
	if r.borrows {
		growths = r.historyOf(r.own, r.Params.Lambda).growth
	}
	began, episodes := 0, 1
	for i, now := range records {
		if i > 0 {
			growth, restarted := growths[i-1], now.episode != records[i-1].episode
			if restarted && growth < 2+tieWindow && !r.doubled(began, i) || !restarted && growth > 2+tieWindow {
				f.fail(i+1, fmt.Sprintf("the determinant has grown by a factor of %.12g, and %s is in episode %d after episode %d",
					growth, r.who, now.episode, records[i-1].episode))
			}
			if restarted {
				began, episodes = i, episodes+1
			}
		}
		f.equal(i+1, float64(now.episode), float64(episodes), 0, func() (string, string) { return "the episode of " + r.who, "1 + its restarts" })
	}
}

// doubled decides in rationals whether the determinant more than doubled from one
// number of steps to another.
func (r *run) doubled(from, to int) bool {
	var features [][]*big.Rat
	for _, now := range r.own.steps()[:to] {
		features = append(features, r.problem.ExactFeature(now.state, now.Action))
	}
	lambda := spec.Float(r.Params.Lambda).Rat()
	return rat.Mul(rat.Int(2), rat.Gram(r.Dim, lambda, features[:from]).Det()).Cmp(rat.Gram(r.Dim, lambda, features).Det()) < 0
}

// checkPlans checks lines 7 to 12 of Algorithm 2, and that each step uses its own
// part of the plan.
func checkPlans(f *finding, r *run) {
	for i, now := range r.records {
		at, planned := place{r.who, i + 1, i + 1}, r.plans[r.planOf[i]].at(i+1)
		if now.borrowedQ {
			continue
		}
		for _, sa := range r.pairs {
			f.equal(at.step, now.q[sa.s][sa.a], planned.q[sa.s][sa.a], r.rounding(now.largest()),
				func() (string, string) { return at.q(sa), "its plan for that step" })
		}
	}
	for k, plan := range r.plans {
		for u := plan.from; u <= r.Params.T+1; u++ {
			if k == 0 || u > r.Params.T {
				checkStartsAtCap(f, r, place{r.who, plan.from, u}, plan.at(u))
			}
		}
	}
	for b := range r.backups {
		if b.from.allOwn() && !b.to.borrowedQ {
			want := values{q: r.linearQ(b.estimate, b.from.v, b.floor), v: r.linearV(b.to.q, b.visited)}
			checkBackup(f, r, b, want, r.rounding(b.from.largest()), "line 10", "line 12")
		}
	}
}
