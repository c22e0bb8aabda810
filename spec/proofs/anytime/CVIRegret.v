(** The regret of anytime-cvi, at all times.

    For a run of T steps, add up the bound of CVIStep.v. The errors of estimation sum to order
    √(SAT), the terms in 1-γ to order √T, and RegretSum.v takes care of the planned values. The two
    events that depend on T get the share 1/(T(T+1)) of δ. *)
From Spanclip Require Export CVIStep.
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
  Let lawful := cvi_law_is_law X posed.
  Let delta_range := delta_is_chance X posed.

  Let within_bound (h : history) : Prop :=
    cvi_regret X J h
    <= steps_outside C (cvi_state X) h
      + cvi_bound (chosen_preset X) M delta (B + 1) (INR (length h)).

  Let narrowed (h : history) : Prop :=
    clip_bounds_span X B \/ chosen_H X = None /\ routes_credible X C B h.

  Section Horizon.
    Variable last : nat.
    Let T := card last.
    Let ell := cvi_log M delta T.
    Let T_ge_1 : 1 <= T := card_ge_1 last.

    Lemma regret_at_horizon :
      1 - delta / (T * (T + 1)) <= cvi_chance X (S last) (fun h =>
        always (bias_credible X C J v best) h -> narrowed h -> within_bound h).
    Proof.
      destruct (cvi_log_large M delta T delta_range T_ge_1) as (_ & large & logs).
      fold ell in large, logs.
      pose proof (card_ge_1 (nS M)). pose proof (pairs_ge_1 M). pose proof (exp_pos (- ell)).
      assert (moves : forall o h, cvi_state X (o :: h) = destination E o)
        by (intros; unfold cvi_state; rewrite alone; reflexivity).
      pose proof (failures_within_share X last delta_range) as share. fold T ell in share.
      eapply Rle_trans; [apply Rplus_le_compat_l, Ropp_le_contravar, share|].
      eapply (likely_if_possible lawful); [apply (likely_and lawful)|].
      { apply (means_accurate_likely M E _ _ lawful). nra. }
      { apply (regret_from_steps M E _ _ (cvi_legal X posed) moves (height_after X C B ell)
                 (fun h => plans_made (cvi_schedule (cvi_after X h))) B).
        - intros h _. apply span_le. intros i j _ _. unfold height_after.
          set (gamma := plan_discount _). set (U := planned_V _).
          pose proof (height_range X C B ell (bench_closed _ _ _ _ _ _ bench) B_ge_1 gamma U)
            as range.
          generalize (range i) (range j). lra.
        - apply le_n.
        - intros o h _. unfold height_after. destruct (schedule_step X o h) as [->|[-> _]]; auto.
        - split; [assumption|]. rewrite <- exp_0. apply exp_increasing. lra. }
      intros h Hh len can [means summed%always_now] bias spanned. unfold within_bound.
      eapply Rle_trans; [apply summed, always_iff; intros k earlier|].
      { apply (cvi_step_regret X C J v best B ell (S last)) with (run := h); auto.
        apply (evidence_le_log X last delta_range). }
      cbv beta. unfold estimation_cost. rewrite !along_add, !along_scale.
      fold (steps_outside C (cvi_state X) h).
      generalize (sum_of_inverse_roots _ _ M n (cvi_legal X posed) h Hh) (along_inverse_root h).
      generalize (sum_of_inverses _ _ M n (cvi_legal X posed) h Hh) (plans_are_few X posed h Hh).
      rewrite len. fold (card last) T. intros inverses plans roots times.
      assert (ln (2 * T + 1) <= ell /\ ln (2 * T + 2) <= ell /\ ln (T * (T + 1)) <= ell)
        by (repeat split; apply logs; nra).
      assert (azuma_radius (exp (- ell)) T <= sqrt (T * ell)).
      { apply sqrt_le_1_alt. rewrite ln_quotient, ln_exp by nra. nra. }
      pose proof (costs_within_bound X last delta_range B B_ge_1) as costs. fold T ell in costs.
      eapply Rle_trans; [|apply Rplus_le_compat_l, costs]. clear share costs.
      rewrite <- !Rplus_assoc.
      pose proof (greatest_reach_nonneg X (S last)). pose proof (sqrt_pos (card (nS M) * ell)).
      generalize (lag_large X B ell B_ge_1 large) (proj1 (scale_large X ell large)). intros ? ?.
      unfold cvi_tries.
      do 5 (apply Rplus_le_compat; [|apply Rmult_le_compat_l; [|try assumption]; nra]). lra.
    Qed.
  End Horizon.

  Theorem regret_always T failure : 1 - failure <= cvi_chance X T narrowed ->
    1 - (2 * delta + failure) <= cvi_chance X T (always within_bound).
  Proof.
    intros likely_narrowed. replace (2 * delta + failure) with (delta + (delta + failure)) by ring.
    eapply (likely_mono lawful).
    - apply (likely_and lawful); [|apply (likely_and lawful); [|exact likely_narrowed]].
      + apply (likely_at_all_times lawful T delta (fun h =>
          always (bias_credible X C J v best) h -> narrowed h -> within_bound h));
            [lra| |exact regret_at_horizon].
        intros _ _. unfold within_bound.
        cbn [cvi_regret paid_regret steps_outside along length INR].
        rewrite Rplus_0_l. apply cvi_bound_nonneg. lra.
      + apply (bias_credible_likely _ _ _ _ _ _ posed bench).
    - intros h _ _ (bounded & bias & spanned). apply always_iff. intros k earlier.
      apply (proj1 (always_iff _ h) bounded k earlier).
      + apply (leads_to_keeps n (cvi_law X) _ k h earlier), bias.
      + destruct spanned as [clipped|[no_clip routes]];
          [left; exact clipped|right; split; [exact no_clip|]].
        intros z (g & ? & ? & ? & falls)%routes. exists g. repeat split; auto.
        intros s (a & ? & ? & lucky)%falls. exists a. do 2 (split; [assumption|]).
        apply (leads_to_keeps n (cvi_law X) _ k h earlier), lucky.
  Qed.
End Regret.
