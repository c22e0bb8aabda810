(** anytime-cvi is optimistic at all times.

    Its backup is monotone in V. So it is high enough unless, at the optimal
    action of some state, the outcomes payoff + v*(s') have been too low.
    Betting.v bounds the chance of that by δ/S, for all ν and all times at once. *)
From Spanclip Require Export AnytimePlanner.
From Spanclip Require Import Betting.

(** * Splitting a payoff can only raise the backup *)

Lemma tent_affine a b n : forall x, 0 <= x <= INR n -> mean n (tent x) (fun k => a + b * INR k) = a + b * x.
Proof.
  unfold mean. induction n as [|n IH]; intros x range.
  - cbn in *. replace (tent x 0) with 1 by (unfold tent; cbn; by_cases). replace x with 0; lra.
  - rewrite Sum_S. rewrite S_INR in *. destruct (Rle_or_lt x (INR n)).
    + rewrite IH by lra. replace (tent x (S n)) with 0 by (unfold tent; rewrite S_INR; by_cases). ring.
    + rewrite (Sum_ext n _ (fun k => if k =? n then (INR n + 1 - x) * (a + b * INR k) else 0)), Sum_single; [|lia|].
      * replace (tent x (S n)) with (x - INR n) by (unfold tent; rewrite S_INR; by_cases). ring.
      * intros k Hk. destruct (Nat.eqb_spec k n) as [->|]; [f_equal; unfold tent; by_cases|].
        pose proof (le_INR (S k) n ltac:(lia)) as far. rewrite S_INR in far.
        replace (tent x k) with 0 by (unfold tent; by_cases). ring.
Qed.

Lemma tent_distribution n x : 0 <= x <= INR n -> distribution n (tent x).
Proof.
  intros range. split; [intros; apply Rmax_l|]. transitivity (1 + 0 * x); [|ring].
  rewrite <- (tent_affine 1 0 n x range). apply Sum_ext. intros. ring.
Qed.

(** Jensen's inequality, by the tangent at z - u. *)
Lemma split_below z u most : most = 0 \/ most = 1 -> 0 <= u <= most -> most < z ->
  mean 16 (tent (16 * u)) (fun l => ln (z - INR l / 16)) <= ln (z - u).
Proof.
  intros cases range above. assert (sixteen : INR 16 = 16) by (cbn; ring).
  assert (scaled : 0 <= 16 * u <= INR 16) by lra.
  apply Rle_trans with (ln (z - u) + u / (z - u) + - / (16 * (z - u)) * (16 * u)); [|right; field; lra].
  rewrite <- (tent_affine _ _ 16 _ scaled). apply (mean_le_on_support (tent_distribution 16 _ scaled)).
  intros l Hl%le_INR weighted. assert (INR l / 16 <= most).
  { destruct cases; [|lra]. destruct l as [|l]; [cbn; lra|]. pose proof (pos_INR l).
    unfold tent in weighted. rewrite S_INR in *. by_cases. }
  pose proof (ln_le_linear ((z - INR l / 16) / (z - u)) ltac:(apply Rdiv_lt_0_compat; lra)) as tangent.
  rewrite ln_quotient in tangent by lra.
  replace ((z - INR l / 16) / (z - u) - 1) with (u / (z - u) + - / (16 * (z - u)) * INR l) in tangent
    by (field; lra). lra.
Qed.

Section Optimism.
  Variables (M : MDP) (E : feedback M) (state act : history -> nat) (delta : R).
  Variables (J : R) (v : nat -> R) (best : nat -> nat).
  Hypothesis legal : forall h, valid (last_outcome E) h -> is_state M (state h) /\ is_action M (act h).
  Hypothesis optimal : attains M J v best.
  Hypothesis delta_range : 0 < delta < 1.
  Notation n := (last_outcome E).
  Notation counted s := (took state act s (best s)).
  Notation N s := (along (fun k _ => if counted s k then 1 else 0)).

  (** How far an outcome falls short of the best that there could be, and the mean of that. *)
  Let gap o := rho E + Max (nS M) v - (payoff E o + v (destination E o)).
  Let mean_gap s := rho E + Max (nS M) v - (J + v s - known_reward E s (best s)).

  Lemma gap_nonneg o : (o <= n)%nat -> 0 <= gap o.
  Proof. intros [Hs range]%outcome_range. pose proof (Max_ge _ v _ Hs). unfold gap. lra. Qed.

  Lemma gap_mean s : is_state M s -> mean n (outcome_chance E s (best s)) gap = mean_gap s /\ 0 <= mean_gap s.
  Proof.
    intros Hs. destruct (draws_from_M M E s (best s) Hs (proj1 (optimal s Hs))) as (dist & rewards & moves).
    enough (mean n (outcome_chance E s (best s)) gap = mean_gap s) as <- by auto using (mean_ge_const dist), gap_nonneg.
    unfold gap, mean_gap. rewrite mean_sub, (mean_const dist), mean_add, moves, <- (proj2 (optimal s Hs)). lra.
  Qed.

  Definition not_unlucky (s : nat) (h : history) : Prop :=
    forall e, 0 < e -> 0 < N s h ->
      along (fun k o => if counted s k then ln (e + gap o) - ln (e + mean_gap s) else 0) h
      <= ln (1 / (delta / card (nS M))) + ln (2 * sqrt (N s h)).

  Lemma cvi_high_enough h : valid n h -> (forall s, is_state M s -> not_unlucky s h) ->
    high_enough M J v best (cvi_rule M E state act delta) h.
  Proof.
    intros Hh lucky gamma top V c s q gamma_pos Hs between backs_up. destruct (gap_mean s Hs) as [_ mean_nonneg].
    assert (Max (nS M) v + c <= gamma * top) by (destruct (Max_attained (nS M) v) as (s' & Hs'%between & ->); nra).
    destruct backs_up as [->|(nu & some & above & ->)]; [unfold mean_gap in mean_nonneg; lra|].
    set (e := nu - (known_reward E s (best s) + rho E + Max (nS M) v + c)). assert (e_pos : 0 < e) by (unfold e; lra).
    specialize (lucky s Hs e e_pos some). pose proof (card_ge_1 (nS M)).
    replace (1 / (delta / card (nS M))) with (card (nS M) / delta) in lucky by (field; lra).
    set (logs := along (fun k o => if counted s k then mean 16 _ _ else 0) h).
    assert (logs <= along (fun k o => if counted s k then ln (e + gap o) - ln (e + mean_gap s) else 0) h
                    + ln (e + mean_gap s) * N s h).
    { rewrite <- along_scale, <- along_add. apply (along_le n); [|exact Hh].
      intros k o _ [Hs'%between range]%outcome_range. destruct (counted s k); [|lra].
      set (z := nu - known_reward E s (best s) - gamma * V (destination E o)). assert (rho E < z) by (unfold z; nra).
      rewrite (mean_ext _ _ _ (fun l => ln (z - INR l / 16))) by (intros; unfold z; f_equal; ring).
      eapply Rle_trans; [apply (split_below z _ (rho E)); auto using rho_cases|].
      enough (ln (z - payoff E o) <= ln (e + gap o)) by lra. apply ln_le; [|unfold z, e, gap]; lra. }
    set (x := ln (card (nS M) / delta) + _) in *.
    enough (exp ((logs - x) / N s h) <= e + mean_gap s) by (unfold e, mean_gap in *; lra).
    rewrite <- (exp_ln (e + mean_gap s)) by lra. apply exp_le, Rmult_le_reg_r with (N s h); [exact some|].
    unfold Rdiv at 1. rewrite Rmult_assoc, Rinv_l by lra. lra.
  Qed.

  Theorem cvi_optimistic_among (available : nat -> nat -> Prop) H T :
    (forall s, is_state M s -> available s (best s)) -> (forall bound, H = Some bound -> span (nS M) v <= bound) ->
    1 - delta <= Pr n (outcome_law M E state act) T (always (fun h =>
      forall p, may_hold M H (where_available available (cvi_rule M E state act delta)) h p ->
        plan_optimistic M J v p)).
  Proof.
    intros offered wide. pose proof (outcome_law_is_law M E state act legal) as lawful.
    pose proof (card_ge_1 (nS M)).
    assert (shared : card (nS M) * (delta / card (nS M)) = delta) by (field; lra). rewrite <- shared at 1.
    eapply (likely_mono lawful); [apply (likely_all lawful T _ (fun s => always (not_unlucky s)))|].
    - intros s Hs. apply (gaps_bounded lawful (counted s) gap); [nra|apply gap_mean, Hs|exact gap_nonneg|].
      intros h _ [same_state%Nat.eqb_eq same_action%Nat.eqb_eq]%andb_prop.
      unfold outcome_law. rewrite same_state, same_action. apply gap_mean, Hs.
    - intros h Hh _ lucky%always_forall. revert lucky. apply (always_mono n); [|exact Hh]. intros k Hk _ lucky p.
      apply (planner_optimistic M J v best H optimal wide). revert lucky. apply (always_mono n); [|exact Hk].
      intros j Hj _ lucky%always_now. apply high_where_available, cvi_high_enough; assumption.
  Qed.
End Optimism.

(** The case in which every action is available. *)
Corollary cvi_always_optimistic M (E : feedback M) state act J v delta :
  (forall h, valid (last_outcome E) h -> is_state M (state h) /\ is_action M (act h)) ->
  average_optimal M J v -> 0 < delta < 1 ->
  forall H T, (forall bound, H = Some bound -> span (nS M) v <= bound) ->
  1 - delta <= Pr (last_outcome E) (outcome_law M E state act) T (always (fun h =>
    forall p, may_hold M H (cvi_rule M E state act delta) h p -> plan_optimistic M J v p)).
Proof.
  intros legal (best & optimal)%optimal_attained range H T wide.
  eapply (likely_mono (outcome_law_is_law M E state act legal)).
  - apply (cvi_optimistic_among M E state act delta J v best legal optimal range (fun _ _ => True) H); auto.
  - intros h Hh _. apply (always_mono (last_outcome E)); [|exact Hh].
    intros k _ _ holds%always_now p member. apply holds, may_hold_everywhere, member.
Qed.
