(** The hypotheses of the theorems on Algorithm 2 and its variants can all be met,
    and the bounds then say something: on [example] the worst policy loses 1/3 a step. *)
From Spanclip Require Export LinearTheorems Example.
From Spanclip Require Import Concentration Vectors ConcentrationInstances.

Section Instance.
  Variable T : nat.
  Hypothesis horizon : INR T = 10 ^ 18.
  Notation gamma := (linear_gamma T).
  Notation Explicit H := (explicit_beta example 1 1 H (1 / 10) T).
  Notation Paper c H := (paper_beta c 1 H (1 / 10) T).

  (** With probability 9/10, the regret on [example] is at most T/100. *)
  Definition learns_example (rule : clipping R) (H beta : R) : Prop :=
    1 - 1 / 10 <= chance_on rule example 1 example_P 1 gamma H beta T 0 (fun h =>
      regret_on rule example 1 example_P 1 gamma H beta T 0 example_gain h <= INR T / 100).

  (** With probability 19/20, all its plans are optimistic. *)
  Definition optimistic_on_example (Vstar : nat -> R) (rule : clipping R) (H beta : R) : Prop :=
    1 - 1 / 10 / 2 <= chance_on rule example 1 example_P 1 gamma H beta T 0 (always (fun h => forall n,
      optimistic_values example gamma Vstar
        (values_on rule example 1 example_P 1 gamma H beta (known (run_on rule example 1 example_P 1 gamma H beta T 0 h)) n))).

  Let long : (2 <= T)%nat.
  Proof. apply INR_le. rewrite horizon. cbn [INR]. lra. Qed.

  Let gamma_range := linear_gamma_range T long.
  Let start : is_state example 0 := Nat.le_0_l _.

  Let two : card 1 = 2.
  Proof. cbn. lra. Qed.

  Let ln_small x : 1 <= x <= 2 ^ 81 -> 0 <= ln x <= 81.
  Proof. split; [apply ln_nonneg; lra|]. replace 81 with (INR 81) by (cbn; lra). apply ln_le_log2. lra. Qed.

  Let root_log_small : sqrt (ln (card 1 * INR T / (1 / 10))) <= 9.
  Proof. rewrite two, horizon. apply sqrt_le; [lra|]. pose proof (ln_small (2 * 10 ^ 18 / (1 / 10))). lra. Qed.

  Let bound_small range factor :
    0 <= range <= 1000 -> 0 <= factor <= 100000 ->
    linear_regret_bound 1 1 gamma (1 / 10) (span (nS example) example_bias) range factor T <= INR T / 100.
  Proof.
    intros. eapply Rle_trans; [apply bound_in_roots; auto; lra|].
    assert (sqrt (card 1) <= 2) by (apply sqrt_le; lra).
    assert (sqrt (INR T * ln (INR T)) <= 10 ^ 10) by (pose proof (ln_small (INR T)); apply sqrt_le; nra).
    generalize (sqrt_pos (card 1)) (sqrt_pos (ln (card 1 * INR T / (1 / 10)))). rewrite example_span. intros.
    apply Rle_trans with (10 ^ 6 * 10 ^ 10); [apply Rmult_le_compat; auto using sqrt_pos; nra|lra].
  Qed.

  Let explicit_small H : 0 <= H <= 1 -> 0 <= Explicit H <= 150.
  Proof.
    intros range. split; [apply explicit_beta_nonneg; lra|]. unfold explicit_beta, information.
    change (nS example) with 1%nat. rewrite two, horizon. assert (sqrt (1 * 2) <= 2) by (apply sqrt_le; lra).
    generalize (ln_small 2) (ln_small (1 / (1 / 10))) (ln_small (1 + 10 ^ 18 / (1 * 2))). intros.
    assert (sqrt (2 * (2 * ln 2 + ln (1 / (1 / 10))) + 2 * ln (1 + 10 ^ 18 / (1 * 2))) <= 30) by (apply sqrt_le; lra).
    nra.
  Qed.

  Let paper_small c H : 0 <= c * H <= 8 -> 0 <= Paper c H <= 150.
  Proof. unfold paper_beta. generalize (sqrt_pos (ln (card 1 * INR T / (1 / 10)))) root_log_small. rewrite two. nra. Qed.

  (** Lemmas 7 and 17 and Theorem 5, with H = 2·sp(v* ) and either bonus. *)
  Theorem example_linear_theorems :
    exists Vstar, discounted_optimal example gamma Vstar /\
      forall rule beta,
        rule = AllStates \/ rule = MinOracleRepaired (Min 1 Vstar) -> beta = Explicit (2 / 3) \/ beta = Paper 6 (2 / 3) ->
        optimistic_on_example Vstar rule (2 / 3) beta /\ learns_example rule (2 / 3) beta.
  Proof.
    destruct (discounted_optimal_exists example _ gamma_range) as [Vstar optimal]. exists Vstar.
    split; [exact optimal|]. intros rule beta which bonus. pose proof example_span.
    assert (enough_bonus example 1 1 (2 / 3) beta (1 / 10) T).
    { destruct bonus as [-> | ->]; [left|right; exists 6; repeat split; auto]; lra. }
    assert (0 <= beta <= 150) by (destruct bonus as [-> | ->]; [apply explicit_small|apply paper_small]; lra).
    split.
    - apply linear_optimism with (mu := basis) (J := example_gain) (v := example_bias);
        auto using example_is_linear, example_optimal; lra.
    - eapply (likely_mono (learner_lawful _ _ _ _ _ _ _ _ _ _ start)).
      + apply linear_regret with (mu := basis) (J := example_gain) (v := example_bias) (Vstar := Vstar);
          auto using example_is_linear, example_optimal; lra.
      + intros h _ _ bounded. apply (Rle_trans _ _ _ bounded), bound_small; lra.
  Qed.

  (** The same for the visited variant, with H = 1. *)
  Theorem example_visited_theorems :
    exists Vstar, discounted_optimal example gamma Vstar /\
      forall beta, beta = Explicit 1 \/ beta = Paper 8 1 ->
        optimistic_on_example Vstar VisitedStates 1 beta /\ learns_example VisitedStates 1 beta.
  Proof.
    destruct (discounted_optimal_exists example _ gamma_range) as [Vstar optimal]. exists Vstar.
    split; [exact optimal|]. intros beta bonus. pose proof example_span.
    assert (enough_visited_bonus example 1 1 1 beta 302 (1 / 10) T).
    { destruct bonus as [-> | ->]; [left|right; exists 8; repeat split; auto]; lra. }
    assert (0 <= beta <= 150) by (destruct bonus as [-> | ->]; [apply explicit_small|apply paper_small]; lra).
    assert (deficit_bound 1 gamma 1 beta <= 302) by (unfold deficit_bound; rewrite sqrt_1; nra).
    split.
    - apply visited_optimistic with (mu := basis) (J := example_gain) (v := example_bias) (G := 302);
        auto using example_is_linear, example_optimal; lra.
    - eapply (likely_mono (learner_lawful _ _ _ _ _ _ _ _ _ _ start)).
      + apply visited_regret_bounded with (mu := basis) (J := example_gain) (v := example_bias) (G := 302);
          auto using example_is_linear, example_optimal; lra.
      + intros h _ _ bounded. apply (Rle_trans _ _ _ bounded), bound_small; lra.
  Qed.
End Instance.
