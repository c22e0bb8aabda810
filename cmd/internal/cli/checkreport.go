package cli

import (
	"math/big"

	"github.com/spanclip/spanclip/invariants"
)

type checkReport struct {
	OK         bool          `json:"ok"`
	Seed       uint64        `json:"seed"`
	Claims     []claimReport `json:"claims"`
	Exhaustive *gridReport   `json:"exhaustive,omitempty"`

	allNotes  bool
	agentAlgo string // the algorithm that an outside agent was checked as, if there was one
}

type claimReport struct {
	ID          string             `json:"id"`
	Statement   string             `json:"statement"`
	Group       invariants.Group   `json:"group"`
	Differs     string             `json:"differs,omitempty"`
	Proof       string             `json:"proof,omitempty"`
	ProofLimit  string             `json:"proof_limit,omitempty"`
	Verdict     invariants.Verdict `json:"verdict"`
	Cases       int                `json:"cases"`
	Informative int                `json:"informative"`
	Margin      float64            `json:"margin"`
	Note        string             `json:"note,omitempty"`
	Caveat      string             `json:"caveat,omitempty"`
	Compared    comparedReport     `json:"compared,omitzero"`
	Witness     *witnessReport     `json:"witness,omitempty"`
}

type comparedReport struct {
	Actions  int `json:"actions"`
	Episodes int `json:"episodes"`
	Q        int `json:"q"`
	V        int `json:"v"`
	Plans    int `json:"plans"`
	Driven   int `json:"driven"`
}

// newClaimReport leaves out the witness.
func newClaimReport(r invariants.Result) claimReport {
	return claimReport{
		ID: r.ID, Statement: r.Statement, Group: r.Group, Differs: r.Differs, Proof: r.Proof, ProofLimit: r.ProofLimit,
		Verdict: r.Verdict, Cases: r.Cases, Informative: r.Informative, Margin: r.Margin,
		Note: r.Note, Caveat: r.Caveat, Compared: comparedReport(r.Compared),
	}
}

type gridReport struct {
	States  int          `json:"states"`
	Actions int          `json:"actions"`
	Steps   int          `json:"steps"`
	Depth   int          `json:"depth"`
	Models  int          `json:"models"`
	Paths   int          `json:"paths"`
	Odds    []oddsReport `json:"odds"`
}

type oddsReport struct {
	Algo   invariants.Algorithm `json:"algo"`
	Preset string               `json:"preset"`
	Paths  int                  `json:"paths"`
	Models int                  `json:"failing_models"`
	Worst  *big.Rat             `json:"worst"`
	Mean   *big.Rat             `json:"mean"`
}

func newGridReport(grid invariants.Grid, coverage invariants.Coverage) *gridReport {
	r := &gridReport{States: grid.States, Actions: grid.Actions, Steps: grid.Steps, Depth: grid.Depth, Models: coverage.Models, Paths: coverage.Paths}
	for _, o := range coverage.Odds {
		r.Odds = append(r.Odds, oddsReport{o.Algorithm, o.Preset, o.Paths, o.Models, o.Worst, o.Mean})
	}
	return r
}
