(** The terms that a step of anytime-cvi may lose, in a run of T steps with the logarithm ℓ, where
    B bounds the span of the planned values. Their sums are within the bounds of CVIBounds.v. *)
From Spanclip Require Export CVISchedule CVIBoundFacts.

(** 1 for the preset that pays for tempering, and else 0. *)
Definition tempering (p : preset) : R := match p with Tempered => 1 | Explicit => 0 end.

Section Costs.
  Variables (X : cvi_setup) (B ell : R) (T : nat).
  Notation M := (world X).
  Hypotheses (B_ge_1 : 1 <= B) (ell_ge_2 : 2 <= ell).
  Let w := tempering (chosen_preset X).

  (** S·√(Aℓ). *)
  Definition scale : R := card (nS M) * sqrt (card (nA M) * ell).

  (** What a step under a mature plan loses to planning and tempering, divided by 1-γ. *)
  Definition lag : R := (B + 1) * (4 * scale + w * (820 * scale + 5 / 2 * pairs M)).

  (** A bound on the reach of every plan of the run. *)
  Definition greatest_reach : R := w * (1 + (sqrt (INR T) + 10) / (5 / 2 * pairs M)).

  (** The error of the Q of a pair that has been tried N times. *)
  Definition estimation_cost (N : R) : R :=
    5 / 2 * (B + 1) * sqrt (card (nS M) * ell) * / sqrt (N + 1)
    + 2 * (greatest_reach + (B + 1)) * ell * / (N + 1).

  Lemma scale_large : 1 <= scale /\ card (nS M) * sqrt (card (nA M)) <= scale /\
    pairs M * ell <= scale * scale.
  Proof.
    pose proof (card_ge_1 (nS M)). pose proof (card_ge_1 (nA M)). unfold scale, pairs.
    assert (1 <= sqrt (card (nA M))) by (apply le_sqrt; lra).
    assert (sqrt (card (nA M)) <= sqrt (card (nA M) * ell)) by (apply sqrt_le_1_alt; nra).
    split; [nra|]. split; [nra|]. assert (0 <= card (nA M) * ell) as square by nra.
    rewrite Rmult_assoc, <- (sqrt_sqrt _ square) at 1. set (y := sqrt (_ * ell)).
    assert (0 <= card (nS M) * (y * y)) by nra. nra.
  Qed.

  Let w_cases : chosen_preset X = Tempered /\ w = 1 \/ chosen_preset X = Explicit /\ w = 0.
  Proof. unfold w. destruct chosen_preset; auto. Qed.

  Lemma lag_large : 4 * (B + 1) * scale <= lag.
  Proof.
    pose proof scale_large. pose proof (pairs_ge_1 M). unfold lag.
    destruct w_cases as [[_ ->]|[_ ->]]; nra.
  Qed.

  Lemma greatest_reach_nonneg : 0 <= greatest_reach.
  Proof.
    pose proof (pairs_ge_1 M). pose proof (sqrt_pos (INR T)). unfold greatest_reach.
    assert (0 < (sqrt (INR T) + 10) / (5 / 2 * pairs M)) by (apply Rdiv_lt_0_compat; lra).
    destruct w_cases as [[_ ->]|[_ ->]]; lra.
  Qed.

  Lemma estimation_cost_nonneg N : 0 <= N -> 0 <= estimation_cost N.
  Proof.
    intros. pose proof greatest_reach_nonneg. assert (0 < sqrt (N + 1)) by (apply sqrt_lt_R0; lra).
    apply Rplus_le_le_0_compat; repeat apply Rmult_le_pos; try apply sqrt_pos;
      try apply Rlt_le, Rinv_0_lt_compat; lra.
  Qed.

  (** 1-γ is of order 1/√t, unless the run is so young that any step is cheap. *)
  Lemma lag_by_time h : well_posed X -> valid (last_outcome (world_feedback X)) h ->
    Rmin 1 ((1 - plan_discount (cvi_schedule (cvi_after X h))) * lag)
      <= 3 / 2 * lag * / sqrt (INR (length h) + 1).
  Proof.
    intros posed Hh.
    destruct (cvi_plan_is_recent X posed h Hh) as (m & _ & -> & recent), (discount_after_range m)
      as [? root].
    pose proof (pos_INR m). pose proof (pos_INR (length h)). pose proof lag_large.
    pose proof (pairs_ge_1 M).
    destruct scale_large as (? & _ & ?). assert (8 * scale <= lag) by nra.
    assert (pairs M <= lag * lag) by nra.
    generalize (sqrt_pos (INR m + 100)) (sqrt_sqrt (INR m + 100) ltac:(lra)). revert root.
    generalize (sqrt (INR m + 100)). intros y root y_nonneg square.
    assert (0 < sqrt (INR (length h) + 1)) by (apply sqrt_lt_R0; lra).
    apply Rmult_le_reg_r with (sqrt (INR (length h) + 1)); [assumption|].
    rewrite (Rmult_assoc _ (/ _)), Rinv_l by lra. destruct (Rle_or_lt lag y).
    - assert (sqrt (INR (length h) + 1) <= 3 / 2 * y) by (apply sqrt_le; nra).
      assert ((1 - discount_after m) * sqrt (INR (length h) + 1) <= 3 / 2) by nra.
      eapply Rle_trans; [apply Rmult_le_compat_r, Rmin_r; lra|nra].
    - assert (sqrt (INR (length h) + 1) <= 3 / 2 * lag) by (apply sqrt_le; nra).
      eapply Rle_trans; [apply Rmult_le_compat_r, Rmin_l|]; lra.
  Qed.
End Costs.

Section Horizon.
  Variables (X : cvi_setup) (last : nat).
  Notation M := (world X).
  Notation delta := (chosen_delta X).
  Hypothesis delta_range : 0 < delta < 1.
  Let T := card last.
  Let ell := cvi_log M delta T.
  Let T_ge_1 : 1 <= T := card_ge_1 last.

  Lemma evidence_le_log N : 1 <= N <= T -> evidence (cvi_task X) N <= ell.
  Proof.
    intros range. destruct (cvi_log_large M delta T delta_range T_ge_1) as (total & _).
    fold ell in total.
    pose proof (card_ge_1 (nS M)). pose proof (card_ge_1 (nA M)). apply (f_equal ln) in total.
    assert (1 <= sqrt N <= T) by (split; [apply le_sqrt|apply sqrt_le]; nra).
    rewrite ln_mult, ln_exp in total by (apply exp_pos || lra). rewrite evidence_eq.
    cbn [cvi_task task_of last_state failure_chance].
    enough (ln (card (nS M) * (2 * sqrt N)) <= ln (8 * pairs M * T ^ 3)) as ordered
      by (rewrite ln_mult in ordered; lra).
    assert (T <= T ^ 3) by (assert (1 <= T * T) by nra; nra).
    assert (card (nS M) <= pairs M) by (unfold pairs; nra).
    apply ln_le; nra.
  Qed.

  (** The three sums of the costs, the plans and the martingale are within the bound. *)
  Lemma costs_within_bound B : 1 <= B ->
    5 / 2 * (B + 1) * sqrt (card (nS M) * ell) * (2 * sqrt (pairs M * T))
    + 2 * (greatest_reach X (S last) + (B + 1)) * ell * (pairs M * ell)
    + 3 / 2 * lag X B ell * (2 * sqrt T) + B * (1 + 9 * (pairs M * ell)) + (B + 1) * sqrt (T * ell)
    <= cvi_bound (chosen_preset X) M delta (B + 1) T.
  Proof.
    intros B_ge_1. destruct (cvi_log_large M delta T delta_range T_ge_1) as (_ & large & _).
    fold ell in large.
    pose proof (card_ge_1 (nS M)). pose proof (card_ge_1 (nA M)). pose proof (pairs_ge_1 M).
    set (root := card (nS M) * sqrt (card (nA M) * ell * T)).
    assert (scaled : scale X ell * sqrt T = root)
      by (unfold scale, root; rewrite (sqrt_mult _ T) by nra; ring).
    assert (joined : sqrt (card (nS M) * ell) * sqrt (pairs M * T) = root).
    { unfold root, pairs. rewrite <- (sqrt_square (card (nS M))) at 3 by lra.
      rewrite <- !sqrt_mult_alt by nra. f_equal. ring. }
    assert (sqrt (T * ell) <= root).
    { assert (0 <= T * ell) by nra.
      assert (sqrt (T * ell) <= sqrt (card (nA M) * ell * T)) by (apply sqrt_le_1_alt; nra).
      pose proof (sqrt_pos (T * ell)). unfold root. nra. }
    pose proof (sqrt_pos (T * ell)). pose proof (sqrt_pos T).
    assert (2 <= pairs M * ell) by nra. assert (2 * (pairs M * ell) <= pairs M * ell ^ 2) by nra.
    assert (B * (1 + 9 * (pairs M * ell)) <= (B + 1) * (5 * (pairs M * ell ^ 2)))
      by (apply Rmult_le_compat; lra).
    replace (5 / 2 * _ * _ * _) with (5 * (B + 1) * root) by (rewrite <- joined; field).
    unfold lag, greatest_reach, cvi_bound. fold (card last) T.
    destruct chosen_preset; cbn [tempering]; unfold cvi_tempered_bound, cvi_explicit_bound;
      fold ell.
    - replace (2 * _ * ell * _)
        with (2 * (B + 2) * (pairs M * ell ^ 2) + 4 / 5 * ell ^ 2 * sqrt T + 8 * ell ^ 2)
        by (field; lra).
      assert (0 <= ell ^ 2 * sqrt T) by nra. assert (0 <= ell ^ 2 <= pairs M * ell ^ 2) by nra.
      assert (0 <= (B + 1) * (pairs M * sqrt T)) by (apply Rmult_le_pos; nra).
      assert (0 <= (B - 1) * (pairs M * ell ^ 2)) by nra.
      assert ((B + 1) * sqrt (T * ell) <= (B + 1) * root) by nra.
      assert (0 <= (B + 1) * root) by nra. apply (f_equal (Rmult (B + 1))) in scaled.
      unfold root, pairs in *. lra.
    - assert ((B + 1) * sqrt (T * ell) <= (B + 1) * root) by nra.
      apply (f_equal (Rmult (B + 1))) in scaled.
      unfold root, pairs in *. lra.
  Qed.

  (** The chance that the means or the martingale fail. *)
  Lemma failures_within_share :
    pairs M * T * (2 ^ S (nS M) + 1) * exp (- (card (nS M) * ell)) + exp (- ell)
      <= delta / (T * (T + 1)).
  Proof.
    destruct (cvi_log_large M delta T delta_range T_ge_1) as (total & large & _).
    fold ell in total, large.
    pose proof (pairs_ge_1 M). pose proof (exp_pos (- ell)). pose proof (exp_ineq1_le ell).
    assert (inverse : exp (- ell) * exp ell = 1) by (rewrite <- exp_plus, Rplus_opp_l; apply exp_0).
    assert (corners : forall m, (2 ^ S m + 1) * exp (- (card m * ell)) <= 3 * exp (- ell)).
    { induction m as [|m IH]; [cbn; rewrite Rmult_1_l; lra|]. unfold card in *.
      replace (- (INR (S (S m)) * ell)) with (- (INR (S m) * ell) + - ell)
        by (rewrite (S_INR (S m)); ring).
      rewrite exp_plus, <- (tech_pow_Rmult 2 (S m)). pose proof (exp_pos (- (INR (S m) * ell))).
      assert (exp (- ell) <= 1 / 2) by nra. nra. }
    specialize (corners (nS M)). assert (1 <= pairs M * T) by nra.
    apply Rle_trans with (4 * (pairs M * T) * exp (- ell)); [nra|].
    apply Rmult_le_reg_r with (T * (T + 1)); [nra|].
    replace (delta / _ * _) with delta by (field; lra).
    rewrite <- (Rmult_1_l delta), <- inverse, (Rmult_assoc _ _ delta), total, inverse.
    assert (0 <= pairs M * T * exp (- ell) * T) by (apply Rmult_le_pos; nra). nra.
  Qed.
End Horizon.
