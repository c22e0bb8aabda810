(** The regret theorems of Algorithm 2 and of the visited variant on [example], at δ = 1/10 and at
    horizons that spec.Params accepts. The worst policy there loses 1/3 a step. *)
From Spanclip Require Export LinearInstances.
From Spanclip Require Import Concentration ConcentrationInstances.

(** Shows [ln x <= y], for an x of at most [bits] bits. *)
Ltac by_bits bits :=
  eapply Rle_trans; [apply (ln_le_bits _ bits)|rewrite INR_IZR_INZ; cbn]; lra.

Lemma horizon_1e8 T : INR T = 10 ^ 8 -> horizon_within T 4.7 (10 ^ 4).
Proof. intros horizon. repeat split; rewrite ?horizon; try lra. by_bits 31%nat. Qed.

Lemma horizon_1e12 T : INR T = 10 ^ 12 -> horizon_within T 5.7 (10 ^ 6).
Proof. intros horizon. repeat split; rewrite ?horizon; try lra. by_bits 45%nat. Qed.

Lemma horizon_1e15 T : INR T = 10 ^ 15 -> horizon_within T 6.3 (32 * 10 ^ 6).
Proof. intros horizon. repeat split; rewrite ?horizon; try lra. by_bits 55%nat. Qed.

Theorem example_linear_regret T beta : INR T = 10 ^ 12 ->
  beta = explicit_beta example 1 1 (2 / 3) (1 / 10) T \/ beta = paper_beta 6 1 (2 / 3) (1 / 10) T ->
  learns_example T AllStates (2 / 3) beta (INR T / 100).
Proof.
  intros horizon bonus. pose proof (horizon_1e12 T horizon) as within.
  pose proof (example_explicit_small within (2 / 3)).
  pose proof (example_paper_small within 6 (2 / 3)).
  destruct (example_linear_theorems within) as (Vstar & _ & holds). apply holds; [auto| |lra..].
  destruct bonus; [left; lra|right; exists 6]. repeat split; eauto using horizon_ge_2. lra.
Qed.

Theorem example_visited_regret T : INR T = 10 ^ 12 ->
  learns_example T VisitedStates 1 (explicit_beta example 1 1 1 (1 / 10) T) (INR T / 100).
Proof.
  intros horizon. pose proof (horizon_1e12 T horizon) as within.
  pose proof (example_explicit_small within 1).
  destruct (example_visited_theorems within) as (Vstar & _ & holds). apply (holds _ 7); [left|..]; lra.
Qed.

(** With the paper's β its bound is quadratic in β, and needs a longer horizon. *)
Theorem example_visited_paper_regret T : INR T = 10 ^ 15 ->
  learns_example T VisitedStates 1 (paper_beta 8 1 1 (1 / 10) T) (INR T / 25).
Proof.
  intros horizon. pose proof (horizon_1e15 T horizon) as within.
  pose proof (example_paper_small within 8 1).
  destruct (example_visited_theorems within) as (Vstar & _ & holds). apply (holds _ 101); [|lra..].
  right. exists 8. repeat split; eauto using horizon_ge_2; lra.
Qed.

(** * The bounds in the √T form *)

Local Lemma two : card 1 = 2.
Proof. cbn. lra. Qed.

Theorem example_root_bound T : INR T = 10 ^ 12 ->
  (12 * 6 + 9) * (1 + span 1 example_bias)
    * sqrt (card 1 ^ 3 * INR T * ln (INR T) * ln (card 1 * INR T / (1 / 10))) <= INR T / 100.
Proof.
  intros ->. rewrite two, (example_span : span 1 _ = _).
  assert (0 <= ln (10 ^ 12) <= 28) by (split; [apply ln_nonneg; lra|by_bits 40%nat]).
  assert (ln (2 * 10 ^ 12 / (1 / 10)) <= 32) by by_bits 45%nat.
  set (root := sqrt _). assert (root <= 9 * 10 ^ 7) by (apply sqrt_le; nra). lra.
Qed.

Theorem example_visited_root_bound T : INR T = 10 ^ 15 ->
  6 * (8 + 3) ^ 2 * 1 * sqrt (card 1 ^ 5 * INR T * ln (INR T)) * ln (card 1 * INR T / (1 / 10))
  <= INR T / 25.
Proof.
  intros ->. rewrite two. assert (ln (10 ^ 15) <= 35) by by_bits 50%nat.
  assert (ln (2 * 10 ^ 15 / (1 / 10)) <= 39) by by_bits 55%nat.
  set (root := sqrt _).
  assert (0 <= root <= 11 * 10 ^ 8) by (split; [apply sqrt_pos|apply sqrt_le; lra]).
  nra.
Qed.
