(** The hypotheses of the theorems on Algorithm 2 and its variants can all be met on [example], at
    δ = 1/10 and any long horizon. RegretInstances.v puts in the numbers.

    Every logarithm in the bounds is at most ln(dT/δ). So with l² above that, and [root] above √T,
    each bound is at most a small multiple of l²·root. *)
From Spanclip Require Export LinearTheorems Example.
From Spanclip Require Import Concentration Vectors ConcentrationInstances.

(** ln 2 ≤ 0.7, because 2 ≤ 1.0109⁶⁴. *)
Lemma ln_le_bits x k : 0 < x <= 2 ^ k -> ln x <= 0.7 * INR k.
Proof.
  intros [positive below]. eapply Rle_trans; [apply (ln_le _ _ positive below)|].
  assert (ln 2 <= ln (1.0109 ^ 64)) as two by (apply ln_le; lra). rewrite ln_pow in * by lra.
  rewrite INR_IZR_INZ in two. cbn in two. generalize (ln_le_linear 1.0109) (pos_INR k). nra.
Qed.

(** With probability 9/10, the regret on [example] is at most B. *)
Definition learns_example (T : nat) (rule : clipping R) (H beta B : R) : Prop :=
  1 - 1 / 10 <= chance_on rule example 1 example_P 1 (linear_gamma T) H beta T 0 (fun h =>
    regret_on rule example 1 example_P 1 (linear_gamma T) H beta T 0 example_gain h <= B).

(** With probability 19/20, all its plans are optimistic. *)
Definition optimistic_on_example (T : nat) (Vstar : nat -> R) (rule : clipping R) (H beta : R) :=
  let gamma := linear_gamma T in
  1 - 1 / 10 / 2 <= chance_on rule example 1 example_P 1 gamma H beta T 0 (always (fun h =>
    forall n, optimistic_values example gamma Vstar (values_on rule example 1 example_P 1 gamma H beta
      (known (run_on rule example 1 example_P 1 gamma H beta T 0 h)) n))).

Record horizon_within (T : nat) (l root : R) : Prop := {
  horizon_long : 2 <= INR T;
  horizon_log : 4 <= l /\ ln (20 * INR T) <= l * l;
  horizon_root : 0 <= root /\ INR T <= root * root
}.

Section Instance.
  Context {T : nat} {l root : R} (horizon : horizon_within T l root).
  Let gamma := linear_gamma T.

  Let T_ge_2 := horizon_long _ _ _ horizon.
  Let log_small := horizon_log _ _ _ horizon.
  Let root_large := horizon_root _ _ _ horizon.

  Lemma horizon_ge_2 : (2 <= T)%nat.
  Proof. apply INR_le. cbn [INR]. lra. Qed.

  Let long := horizon_ge_2.
  Let gamma_range : 0 <= gamma < 1 := linear_gamma_range T long.
  Let start : is_state example 0 := Nat.le_0_l _.

  Let two : card 1 = 2.
  Proof. cbn. lra. Qed.

  Let ln_small x : 1 <= x <= 20 * INR T -> 0 <= ln x <= l * l.
  Proof. split; [apply ln_nonneg; lra|]. pose proof (ln_le x (20 * INR T)). lra. Qed.

  Let root_log_small : 0 <= sqrt (ln (card 1 * INR T / (1 / 10))) <= l.
  Proof. split; [apply sqrt_pos|]. rewrite two. apply sqrt_le, ln_small; lra. Qed.

  Lemma example_bound_small range factor : 0 <= range -> 0 <= factor ->
    linear_regret_bound 1 1 gamma (1 / 10) (span (nS example) example_bias) range factor T
    <= (13 + range * l + 4.5 * factor) * (l * root).
  Proof.
    intros. eapply Rle_trans; [apply bound_in_roots; auto; lra|]. rewrite example_span.
    assert (0 <= sqrt (card 1) <= 1.5) by (split; [apply sqrt_pos|apply sqrt_le; lra]).
    apply Rmult_le_compat; [nra|apply sqrt_pos|nra|]. apply sqrt_le; [nra|].
    replace (l * root * _) with (root * root * (l * l)) by ring.
    pose proof (ln_small (INR T)). apply Rmult_le_compat; lra.
  Qed.

  Lemma example_explicit_small H : 0 <= H ->
    0 <= explicit_beta example 1 1 H (1 / 10) T <= H * (1.5 + 0.8 * l).
  Proof.
    intros. split; [apply explicit_beta_nonneg; lra|]. apply Rmult_le_compat_l; [lra|].
    unfold information. change (nS example) with 1%nat. rewrite two.
    assert (sqrt (1 * 2) <= 1.5) by (apply sqrt_le; lra).
    generalize (ln_le_bits 2 1) (ln_le_bits (1 / (1 / 10)) 4) (ln_small (1 + INR T / (1 * 2))).
    cbn [INR]. intros. set (surprise := sqrt (2 * _ + _)).
    assert (16 <= l * l) by nra. assert (surprise <= 1.6 * l) by (apply sqrt_le; lra). lra.
  Qed.

  Lemma example_paper_small c H : 0 <= c * H -> 0 <= paper_beta c 1 H (1 / 10) T <= 2 * c * H * l.
  Proof. unfold paper_beta. rewrite two in *. nra. Qed.

  (** Lemmas 7 and 17 and Theorem 5, with H = 2·sp(v* ). *)
  Theorem example_linear_theorems : exists Vstar, discounted_optimal example gamma Vstar /\
    forall rule beta B, rule = AllStates \/ rule = MinOracleRepaired (Min 1 Vstar) ->
      enough_bonus example 1 1 (2 / 3) beta (1 / 10) T -> 0 <= beta ->
      (13 + l + 9 * beta) * (l * root) <= B ->
      optimistic_on_example T Vstar rule (2 / 3) beta /\ learns_example T rule (2 / 3) beta B.
  Proof.
    destruct (discounted_optimal_exists example _ gamma_range) as [Vstar optimal]. exists Vstar.
    split; [exact optimal|]. intros rule beta B which bonus ? below. pose proof example_span. split.
    - apply linear_optimism with (mu := basis) (J := example_gain) (v := example_bias);
        auto using example_is_linear, example_optimal; lra.
    - eapply (likely_mono (learner_lawful _ _ _ _ _ _ _ _ _ _ start)).
      + apply linear_regret
          with (mu := basis) (J := example_gain) (v := example_bias) (Vstar := Vstar);
          auto using example_is_linear, example_optimal; lra.
      + intros h _ _ bounded. apply (Rle_trans _ _ _ bounded).
        eapply Rle_trans; [apply example_bound_small; lra|]. assert (0 <= l * root) by nra. nra.
  Qed.

  (** The same for the visited variant, with H = 1 and a β of at most b. *)
  Theorem example_visited_theorems : exists Vstar, discounted_optimal example gamma Vstar /\
    forall beta b B,
      enough_visited_bonus example 1 1 1 beta (2 + 2 * b) (1 / 10) T -> 0 <= beta <= b ->
      (13 + (3 + 2 * b) * l + 9 * b * (2 + b)) * (l * root) <= B ->
      optimistic_on_example T Vstar VisitedStates 1 beta /\ learns_example T VisitedStates 1 beta B.
  Proof.
    destruct (discounted_optimal_exists example _ gamma_range) as [Vstar optimal]. exists Vstar.
    split; [exact optimal|]. intros beta b B bonus ? below. pose proof example_span.
    assert (deficit_bound 1 gamma 1 beta <= 2 + 2 * b) by (unfold deficit_bound; rewrite sqrt_1; nra).
    split.
    - apply visited_optimistic
        with (mu := basis) (J := example_gain) (v := example_bias) (G := 2 + 2 * b);
        auto using example_is_linear, example_optimal; lra.
    - eapply (likely_mono (learner_lawful _ _ _ _ _ _ _ _ _ _ start)).
      + apply visited_regret_bounded
          with (mu := basis) (J := example_gain) (v := example_bias) (G := 2 + 2 * b);
          auto using example_is_linear, example_optimal; lra.
      + intros h _ _ bounded. apply (Rle_trans _ _ _ bounded).
        eapply Rle_trans; [apply example_bound_small; nra|].
        eapply Rle_trans; [|exact below]. apply Rmult_le_compat_r; nra.
  Qed.
End Instance.
