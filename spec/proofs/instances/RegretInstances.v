(** The regret theorems of Algorithm 2 and of the visited variant on [example], at T = 10¹⁸
    and δ = 1/10. Their bounds are below T/100, in the paper's √T form too. *)
From Spanclip Require Export LinearInstances.
From Spanclip Require Import Concentration ConcentrationInstances.

Corollary example_linear_regret T rule H c beta : INR T = 10 ^ 18 ->
  (rule, H, c) = (AllStates, 2 / 3, 6) \/ (rule, H, c) = (VisitedStates, 1, 8) ->
  beta = explicit_beta example 1 1 H (1 / 10) T \/ beta = paper_beta c 1 H (1 / 10) T -> learns_example T rule H beta.
Proof.
  intros horizon [[= -> -> ->]|[= -> -> ->]] bonus;
    [destruct (example_linear_theorems T horizon) as (? & _ & holds)
    |destruct (example_visited_theorems T horizon) as (? & _ & holds)]; apply holds; auto.
Qed.

Lemma example_root_bounds T : INR T = 10 ^ 18 ->
  let d := card 1 in let L := ln (d * INR T / (1 / 10)) in
  (2 <= T)%nat /\
  (12 * 6 + 9) * (1 + span 1 example_bias) * sqrt (d ^ 3 * INR T * ln (INR T) * L) <= INR T / 100 /\
  6 * (8 + 3) ^ 2 * 1 * sqrt (d ^ 5 * INR T * ln (INR T)) * L <= INR T / 100.
Proof.
  intros horizon. split; [apply INR_le; rewrite horizon; cbn [INR]; lra|].
  replace (card 1) with 2 by (cbn; lra). rewrite (example_span : span 1 _ = _), horizon.
  assert (ln_small : forall x, 1 <= x <= 2 ^ 81 -> 0 <= ln x <= 81).
  { split; [apply ln_nonneg; lra|]. replace 81 with (INR 81) by (cbn; lra). apply ln_le_log2. lra. }
  assert (log_T : 0 <= ln (10 ^ 18) <= 81) by (apply ln_small; lra).
  assert (log_L : 0 <= ln (2 * 10 ^ 18 / (1 / 10)) <= 81) by (apply ln_small; lra).
  revert log_T log_L. generalize (ln (10 ^ 18)) (ln (2 * 10 ^ 18 / (1 / 10))). intros l L log_T log_L. split.
  - assert (l * L <= 81 * 81) by nra. assert (sqrt (2 ^ 3 * 10 ^ 18 * l * L) <= 10 ^ 12) by (apply sqrt_le; lra). lra.
  - assert (sqrt (2 ^ 5 * 10 ^ 18 * l) <= 10 ^ 11) by (apply sqrt_le; lra).
    assert (sqrt (2 ^ 5 * 10 ^ 18 * l) * L <= 10 ^ 11 * 81) by (apply Rmult_le_compat; auto using sqrt_pos; lra). lra.
Qed.

Theorem example_root_regret T : INR T = 10 ^ 18 ->
  let d := card 1 in let L := ln (d * INR T / (1 / 10)) in let sp := span 1 example_bias in
  let regret_below rule c H B :=
    1 - 1 / 10 <= chance_on rule example 1 example_P 1 (linear_gamma T) H (paper_beta c 1 H (1 / 10) T) T 0 (fun h =>
      regret_on rule example 1 example_P 1 (linear_gamma T) H (paper_beta c 1 H (1 / 10) T) T 0 example_gain h <= B) in
  let B := (12 * 6 + 9) * (1 + sp) * sqrt (d ^ 3 * INR T * ln (INR T) * L) in
  let B' := 6 * (8 + 3) ^ 2 * 1 * sqrt (d ^ 5 * INR T * ln (INR T)) * L in
  regret_below AllStates 6 (2 * sp) B /\ B <= INR T / 100 /\ regret_below VisitedStates 8 1 B' /\ B' <= INR T / 100.
Proof.
  intros (long & small & small')%example_root_bounds. pose proof example_span. cbv beta zeta.
  split; [|split; [exact small|split; [|exact small']]].
  - apply (algorithm_2_regret_sqrt example 1 example_P basis 6 (1 / 10) example_gain example_bias T 0);
      auto using example_optimal, example_is_linear, Nat.le_0_l; lra.
  - apply (visited_regret_in_roots example 1 example_P basis 8 (1 / 10) example_gain example_bias T 0);
      auto using example_optimal, example_is_linear, Nat.le_0_l; lra.
Qed.
