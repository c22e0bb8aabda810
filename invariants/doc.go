// Package invariants checks the paper's claims, and checks agents against the
// paper. The command, the property tests and the fuzz targets all run these
// same checks; docs/claims.md lists them.
//
//   - [Check] tries every claim on random cases, and [Exhaust] on a whole grid.
//   - [Try] and [CheckCase] take one case, for a fuzzer or a replay.
//   - [Conform] and [Compare] hold your own agent against the reference.
//
// A check that holds is evidence, not proof.
//
// # The files
//
//   - lemmaNN_*.go and theoremNN_*.go: one statement of the paper each, with its id,
//     wording, premise, check and any erratum. Start with lemma01_discounting.go.
//   - property_*.go: the claims that are our own.
//   - claims.go: the list of all claims.
//   - math_*.go: the mathematics that several claims share.
//   - engine_*.go: the code that draws cases, runs agents and gives verdicts. You need
//     not read it to know what a claim checks.
//
// # The way of one case
//
// Take Lemma 4, which says that Algorithm 1 is optimistic.
//
//  1. [Check] makes a trial, which holds random dice, a random model with its exact
//     solution, and the twin to be checked.
//  2. A generator rolls the dice for the parameters and a seed. The outcome is a [Case],
//     which is all that is needed to repeat the trial.
//  3. The trial runs the twin, and has the reference follow the same path. What each
//     agent shows at each step is recorded as its run.
//  4. Each claim about that algorithm looks at each run, and writes in its finding:
//     the premise was not met, or the inequalities held by some margin, or one failed.
//  5. After a failure, the trial is repeated with smaller rolls of the dice, for as long
//     as it still fails. The last failure is the [Witness].
//  6. The findings of all trials add up to the claim's [Result].
//
// A claim that is not about runs, such as Lemma 13, has a generator of its own. That
// does steps 2 to 4 in one function, with no agent.
package invariants
