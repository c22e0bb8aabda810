(** The hypotheses of the theorems on anytime-lscvi can be met, and its bound can be below T. *)
From Spanclip Require Export LSCVIRoot AnytimeInstances.

Lemma example_linear_feedback :
  linear_feedback (bernoulli_rewards example) 1 example_P basis (basis 1).
Proof.
  split; [exact example_is_linear| | |cbn; lra].
  - intros s i _ _. unfold basis. destruct (i =? s); lra.
  - intros s a _ _. cbn. ring.
Qed.

Lemma example_lscvi_bound : lscvi_regret_bound 2 2 (1 / 3) (1 / 20) (10 ^ 6) <= 10 ^ 6 / 4.
Proof.
  assert (growth : 0 <= lscvi_growth 2 (10 ^ 6) <= 38).
  { split; [apply (lscvi_growth_mono 2 _ (10 ^ 6)); lra|]. unfold lscvi_growth.
    generalize (ln_le_log2 (1 + 10 ^ 6 / 2) 19 ltac:(lra)). cbn [INR]. lra. }
  assert (sqrt 2 <= 1.5) by (apply sqrt_le; lra).
  assert (beta : lscvi_beta 2 2 (1 / 3) (1 / 20) (10 ^ 6) <= 8).
  { unfold lscvi_beta, lscvi_range. set (x := 2 * _ + _). enough (sqrt x <= 7.5) by lra.
    apply sqrt_le; [lra|]. generalize (ln_le_log2 (1 / (1 / 20)) 5 ltac:(lra)) ln_2_range.
    unfold x. cbn [INR]. lra. }
  unfold lscvi_regret_bound, lscvi_range, lscvi_plans.
  set (sizes := sqrt (2 * (1 + _) * _)). set (noise := sqrt (10 ^ 6 * _ / 2)).
  assert (0 <= sizes <= 12500) as sum by (split; [apply sqrt_pos|apply sqrt_le; lra]).
  assert (noise <= 5000).
  { apply sqrt_le; [lra|].
    generalize (ln_le_log2 (10 ^ 6 * (10 ^ 6 + 1) / (1 / 20)) 45 ltac:(lra)). cbn [INR]. lra. }
  replace (sqrt (10 ^ 6)) with 1000 by (symmetry; apply sqrt_lem_1; lra).
  assert (lscvi_beta 2 2 (1 / 3) (1 / 20) (10 ^ 6) * sizes <= 8 * 12500) by (clear - beta sum; nra).
  lra.
Qed.

(** The example with unknown rewards of 0 or 1, H = sp v* and δ = 1/20. *)
Theorem example_lscvi_regret T : INR T = 10 ^ 6 ->
  let E := bernoulli_rewards example in
  let act := lscvi_action E (task_of E (fun _ _ => true) (Some (1 / 3)) (1 / 20)) 1 example_P 0 in
  1 - 1 / 10 <= Pr (last_outcome E) (outcome_law example E (state_after E 0) act) T (fun h =>
    paid_regret example E (state_after E 0) act (2 / 3) h <= INR T / 4).
Proof.
  intros million E act. assert (gain : attains example (2 / 3) example_bias (fun _ => 1%nat)).
  { intros s _. split; [apply le_n|]. cbn. unfold example_chance, example_bias. cbn. lra. }
  replace (1 / 10) with (2 * (1 / 20)) by lra.
  pose proof (lscvi_legal example E (fun _ _ => true) (1 / 3) (1 / 20) 1 example_P 0 (Nat.le_0_l _))
    as legal.
  eapply (likely_mono (outcome_law_is_law _ _ _ _ legal)).
  - eapply lscvi_regret; try exact example_linear_feedback; try exact gain; auto using Nat.le_0_l;
      rewrite ?example_span; lra.
  - intros h _ len bound%always_now. rewrite len, million in *.
    eapply Rle_trans; [exact bound|exact example_lscvi_bound].
Qed.
