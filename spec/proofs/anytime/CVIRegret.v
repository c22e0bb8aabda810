(** The regret of anytime-cvi, at all times.

    For a run of T steps, add up the bound of CVIStep.v. The errors of estimation sum to order
    √(SAT), the terms in 1-γ to order √T, and RegretSum.v takes care of the potential. The two
    events that depend on T get the share 1/(T(T+1)) of δ. *)
From Spanclip Require Export CVIStep CVIBoundFacts.
From Spanclip Require Import RegretSum.

Section Regret.
  Variables (X : cvi_setup) (C : nat -> Prop) (J : R) (v : nat -> R) (best : nat -> nat) (B : R).
  Notation M := (world X).
  Notation E := (world_feedback X).
  Notation n := (last_outcome E).
  Notation delta := (chosen_delta X).
  Hypotheses (posed : well_posed X) (alone : left_alone X) (bench : benchmark X C J v best B).
  Hypotheses (B_ge_1 : 1 <= B) (J_le_1 : J <= 1).
  Hypothesis explicit_everywhere : chosen_preset X = Explicit -> forall s, is_state M s -> C s.
  Let lawful := cvi_lawful X posed.
  Let delta_range := delta_is_chance X posed.

  Let within_bound (h : history) : Prop :=
    cvi_regret X J h
    <= steps_outside C (cvi_state X) h + cvi_bound (chosen_preset X) M delta (B + 1) (INR (length h)).

  Let narrowed (h : history) : Prop := clip_bounds_span X B \/ chosen_H X = None /\ routes_credible X C B h.

  Section Horizon.
    Variable last : nat.
    Let T := card last.
    Let ell := cvi_log M delta T.
    Let T_ge_1 : 1 <= T := card_ge_1 last.

    Lemma evidence_le_log N : 1 <= N <= T -> evidence (cvi_task X) N <= ell.
    Proof.
      intros range. destruct (cvi_log_large M delta T delta_range T_ge_1) as (total & _). fold ell in total.
      pose proof (card_ge_1 (nS M)). pose proof (card_ge_1 (nA M)). apply (f_equal ln) in total.
      assert (1 <= sqrt N <= T) by (split; [apply le_sqrt|apply sqrt_le]; nra).
      rewrite ln_mult, ln_exp in total by (apply exp_pos || lra). rewrite evidence_eq.
      cbn [cvi_task task_of last_state failure_chance].
      enough (ln (card (nS M) * (2 * sqrt N)) <= ln (8 * pairs M * T ^ 3)) as ordered
        by (rewrite ln_mult in ordered; lra).
      assert (T <= T ^ 3) by (assert (1 <= T * T) by nra; nra). assert (card (nS M) <= pairs M) by (unfold pairs; nra).
      apply ln_le; nra.
    Qed.

    (** The three sums of the costs, the plans and the martingale are within the bound. *)
    Lemma costs_within_bound :
      5 / 2 * (B + 1) * sqrt (card (nS M) * ell) * (2 * sqrt (pairs M * T))
      + 2 * (greatest_reach X (S last) + (B + 1)) * ell * (pairs M * ell)
      + 3 / 2 * lag X B ell * (2 * sqrt T) + B * (1 + 9 * (pairs M * ell)) + (B + 1) * sqrt (T * ell)
      <= cvi_bound (chosen_preset X) M delta (B + 1) T.
    Proof.
      destruct (cvi_log_large M delta T delta_range T_ge_1) as (_ & large & _). fold ell in large.
      pose proof (card_ge_1 (nS M)). pose proof (card_ge_1 (nA M)). pose proof (pairs_ge_1 M).
      set (root := card (nS M) * sqrt (card (nA M) * ell * T)).
      assert (scaled : scale X ell * sqrt T = root) by (unfold scale, root; rewrite (sqrt_mult _ T) by nra; ring).
      assert (joined : sqrt (card (nS M) * ell) * sqrt (pairs M * T) = root).
      { unfold root, pairs. rewrite <- (sqrt_square (card (nS M))) at 3 by lra.
        rewrite <- !sqrt_mult_alt by nra. f_equal. ring. }
      assert (sqrt (T * ell) <= root).
      { assert (0 <= T * ell) by nra.
        assert (sqrt (T * ell) <= sqrt (card (nA M) * ell * T)) by (apply sqrt_le_1_alt; nra).
        pose proof (sqrt_pos (T * ell)). unfold root. nra. }
      pose proof (sqrt_pos (T * ell)). pose proof (sqrt_pos T).
      assert (2 <= pairs M * ell) by nra. assert (2 * (pairs M * ell) <= pairs M * ell ^ 2) by nra.
      assert (B * (1 + 9 * (pairs M * ell)) <= (B + 1) * (5 * (pairs M * ell ^ 2))) by (apply Rmult_le_compat; lra).
      replace (5 / 2 * _ * _ * _) with (5 * (B + 1) * root) by (rewrite <- joined; field).
      unfold lag, greatest_reach, cvi_bound. fold (card last) T.
      destruct chosen_preset; cbn [tempering]; unfold cvi_tempered_bound, cvi_explicit_bound; fold ell.
      - replace (2 * _ * ell * _) with (2 * (B + 2) * (pairs M * ell ^ 2) + 4 / 5 * ell ^ 2 * sqrt T + 8 * ell ^ 2)
          by (field; lra).
        assert (0 <= ell ^ 2 * sqrt T) by nra. assert (0 <= ell ^ 2 <= pairs M * ell ^ 2) by nra.
        assert (0 <= (B + 1) * (pairs M * sqrt T)) by (apply Rmult_le_pos; nra).
        assert (0 <= (B - 1) * (pairs M * ell ^ 2)) by nra. assert ((B + 1) * sqrt (T * ell) <= (B + 1) * root) by nra.
        assert (0 <= (B + 1) * root) by nra. apply (f_equal (Rmult (B + 1))) in scaled.
        unfold root, pairs in *. lra.
      - assert ((B + 1) * sqrt (T * ell) <= (B + 1) * root) by nra. apply (f_equal (Rmult (B + 1))) in scaled.
        unfold root, pairs in *. lra.
    Qed.

    (** The chance that the means or the martingale fail. *)
    Lemma failures_within_share :
      pairs M * T * (2 ^ S (nS M) + 1) * exp (- (card (nS M) * ell)) + exp (- ell) <= delta / (T * (T + 1)).
    Proof.
      destruct (cvi_log_large M delta T delta_range T_ge_1) as (total & large & _). fold ell in total, large.
      pose proof (pairs_ge_1 M). pose proof (exp_pos (- ell)). pose proof (exp_ineq1_le ell).
      assert (inverse : exp (- ell) * exp ell = 1) by (rewrite <- exp_plus, Rplus_opp_l; apply exp_0).
      assert (corners : forall m, (2 ^ S m + 1) * exp (- (card m * ell)) <= 3 * exp (- ell)).
      { induction m as [|m IH]; [cbn; rewrite Rmult_1_l; lra|]. unfold card in *.
        replace (- (INR (S (S m)) * ell)) with (- (INR (S m) * ell) + - ell) by (rewrite (S_INR (S m)); ring).
        rewrite exp_plus, <- (tech_pow_Rmult 2 (S m)). pose proof (exp_pos (- (INR (S m) * ell))).
        assert (exp (- ell) <= 1 / 2) by nra. nra. }
      specialize (corners (nS M)). assert (1 <= pairs M * T) by nra.
      apply Rle_trans with (4 * (pairs M * T) * exp (- ell)); [nra|].
      apply Rmult_le_reg_r with (T * (T + 1)); [nra|]. replace (delta / _ * _) with delta by (field; lra).
      rewrite <- (Rmult_1_l delta), <- inverse, (Rmult_assoc _ _ delta), total, inverse.
      assert (0 <= pairs M * T * exp (- ell) * T) by (apply Rmult_le_pos; nra). nra.
    Qed.

    Lemma regret_at_horizon :
      1 - delta / (T * (T + 1)) <= cvi_chance X (S last) (fun h =>
        always (bias_credible X C J v best) h -> narrowed h -> within_bound h).
    Proof.
      destruct (cvi_log_large M delta T delta_range T_ge_1) as (_ & large & logs). fold ell in large, logs.
      pose proof (card_ge_1 (nS M)). pose proof (pairs_ge_1 M). pose proof (exp_pos (- ell)).
      assert (moves : forall o h, cvi_state X (o :: h) = destination E o)
        by (intros; unfold cvi_state; rewrite alone; reflexivity).
      eapply Rle_trans; [apply Rplus_le_compat_l, Ropp_le_contravar, failures_within_share|].
      eapply (likely_if_possible lawful); [apply (likely_and lawful)|].
      { apply (means_accurate_likely M E _ _ lawful). nra. }
      { apply (regret_from_steps M E _ _ (cvi_legal X posed) moves (potential_after X C B ell)
                 (fun h => plans_made (cvi_schedule (cvi_after X h))) B).
        - intros h _. apply span_le. intros i j _ _. unfold potential_after.
          set (gamma := plan_discount _). set (U := planned_V _).
          pose proof (potential_range X C J v best B ell bench B_ge_1 gamma U) as range.
          generalize (range i) (range j). lra.
        - apply le_n.
        - intros o h _. unfold potential_after. destruct (schedule_step X o h) as [->|[-> _]]; auto.
        - split; [assumption|]. rewrite <- exp_0. apply exp_increasing. lra. }
      intros h Hh len can [means summed%always_now] bias spanned. unfold within_bound.
      eapply Rle_trans; [apply summed, always_iff; intros k earlier|].
      { apply (step_regret X C J v best B ell (S last)) with (run := h); auto using evidence_le_log. }
      cbv beta. unfold estimation_cost. rewrite !along_add, !along_scale. fold (steps_outside C (cvi_state X) h).
      generalize (sum_of_inverse_roots _ _ M n (cvi_legal X posed) h Hh) (along_inverse_root h).
      generalize (sum_of_inverses _ _ M n (cvi_legal X posed) h Hh) (plans_are_few X posed h Hh).
      rewrite len. fold (card last) T. intros inverses plans roots times.
      assert (ln (2 * T + 1) <= ell /\ ln (2 * T + 2) <= ell /\ ln (T * (T + 1)) <= ell) by (repeat split; apply logs; nra).
      assert (azuma_radius (exp (- ell)) T <= sqrt (T * ell)).
      { apply sqrt_le_1_alt. rewrite ln_quotient, ln_exp by nra. nra. }
      eapply Rle_trans; [|apply Rplus_le_compat_l, costs_within_bound]. rewrite <- !Rplus_assoc.
      pose proof (greatest_reach_nonneg X (S last)). pose proof (sqrt_pos (card (nS M) * ell)).
      generalize (lag_large X B ell B_ge_1 large) (proj1 (scale_large X ell large)). intros ? ?.
      unfold cvi_tries. do 5 (apply Rplus_le_compat; [|apply Rmult_le_compat_l; [|try assumption]; nra]). lra.
    Qed.
  End Horizon.

  Theorem regret_always T failure : 1 - failure <= cvi_chance X T narrowed ->
    1 - (2 * delta + failure) <= cvi_chance X T (always within_bound).
  Proof.
    intros likely_narrowed. replace (2 * delta + failure) with (delta + (delta + failure)) by ring.
    eapply (likely_mono lawful).
    - apply (likely_and lawful); [|apply (likely_and lawful); [|exact likely_narrowed]].
      + apply (likely_at_all_times lawful T delta (fun h =>
          always (bias_credible X C J v best) h -> narrowed h -> within_bound h)); [lra| |exact regret_at_horizon].
        intros _ _. unfold within_bound. cbn [cvi_regret paid_regret steps_outside along length INR].
        rewrite Rplus_0_l. apply cvi_bound_nonneg. lra.
      + apply (bias_credible_likely _ _ _ _ _ _ posed bench).
    - intros h _ _ (bounded & bias & spanned). apply always_iff. intros k earlier.
      apply (proj1 (always_iff _ h) bounded k earlier).
      + apply (leads_to_keeps n (cvi_law X) _ k h earlier), bias.
      + destruct spanned as [clipped|[no_clip routes]]; [left; exact clipped|right; split; [exact no_clip|]].
        intros z (g & ? & ? & ? & falls)%routes. exists g. repeat split; auto.
        intros s (a & ? & ? & lucky)%falls. exists a. do 2 (split; [assumption|]).
        apply (leads_to_keeps n (cvi_law X) _ k h earlier), lucky.
  Qed.
End Regret.
