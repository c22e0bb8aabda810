package invariants

import "fmt"

// A Verdict is what the evidence says of a claim.
type Verdict string

// The verdicts.
const (
	// Holds means that no case contradicted the claim.
	Holds Verdict = "holds"
	// Refuted marks a known erratum, whose witness was just run.
	Refuted Verdict = "refuted"
	// Skipped means that no case met the claim's premise, or could have failed.
	Skipped Verdict = "skipped"
	// Violated means a bug, or a new erratum.
	Violated Verdict = "violated"
)

// A Group says what we found of the statement that a claim is about. It does not
// depend on the cases of one check.
type Group string

// The groups.
const (
	TrueAsPrinted Group = "as-printed"
	// SmallCorrection has the statements that need one, with their errata.
	SmallCorrection Group = "small-correction"
	// NeedsRepair has the statements about Algorithm 1, which is not optimistic
	// until its line 8 is repaired.
	NeedsRepair Group = "needs-repair"
	// Ours has the claims that are our own.
	Ours Group = "ours"
	// Sequel has statements of a later paper, by Hong and Tewari, about
	// γ-DC-LSCVI-UCB. They may be true or false.
	Sequel Group = "sequel"
)

// A Result is the verdict on one claim.
type Result struct {
	ID        string
	Statement string
	Group     Group
	// Differs, if set, says how the statement checked differs from the printed one.
	Differs string
	// Proof, if set, names the theorem of spec/proofs/Statements.v behind the verdict.
	Proof string
	// ProofLimit, if set, says how that theorem falls short of the statement.
	ProofLimit string
	Verdict    Verdict
	// Cases is the number of cases that met the premise.
	Cases int
	// Informative is the number of those that could have failed. For optimism, a
	// backup from a V that is not constant must leave the cap while the event
	// holds. For a theorem, span or monotone, there must be a backup to check.
	Informative int
	// Margin is the least slack in any inequality checked. It is 0 if there was
	// none, or if it may be all rounding. For a claim that holds with probability
	// 1-δ, it is δ less the share of cases that failed.
	Margin float64
	// Note gives the reason for a skip, or other facts about the cases.
	Note string
	// Caveat is the part of Note that says what was left unchecked, and why.
	Caveat string
	// Compared is set for twins-agree.
	Compared Compared
	// Witness is set for Refuted and Violated, and for a claim that a lemma needs
	// its premise.
	Witness *Witness
}

// A Witness shows a claim to fail. It is also an error.
type Witness struct {
	Claim string
	// Case is the run that fails, with its whole path. It is nil for a claim
	// that is not about a model, and has no Algorithm for one not about a run.
	Case *Case
	// Step is the step t at which the run fails, or 0.
	Step int
	// Detail says what failed, with the values on both sides.
	Detail string
}

func (w *Witness) Error() string {
	text := w.Claim + ": " + w.Detail
	if w.Step > 0 {
		text = fmt.Sprintf("%s: at step %d, %s", w.Claim, w.Step, w.Detail)
	}
	if w.Case != nil {
		text += "\n" + w.Case.String()
	}
	return text
}
