package invariants

// Lemma 8 is Lemma 11 for d = 1.
var lemma8 = claim{
	id:         "lemma-8",
	statement:  "a weighted sum of noise stays small",
	group:      TrueAsPrinted,
	proof:      "lemma_8",
	proofLimit: "for bounded noise only",
	cases: []*generator{{name: "lemma-8", try: func(f *finding, t *trial) error {
		randomProcess(t.dice, 1).check(f)
		return nil
	}}},
}
