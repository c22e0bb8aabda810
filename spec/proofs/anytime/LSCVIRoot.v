(** The bound on the regret of anytime-lscvi, in plain √T form.

    Let L = ln(T(T+1)/δ), which is at least 2/3. Then ln det Λ grows by at most dL. With X = √((S+d)L)
    and Y = √(dL), each of the four terms is at most a constant times R·X·Y·√T. *)
From Spanclip Require Export LSCVIRegret.

Lemma lscvi_bound_in_roots S d H delta T : 1 <= S -> 1 <= d -> 0 <= H -> 0 < delta < 1 -> 1 <= T ->
  lscvi_regret_bound S d H delta T
  <= 30 * (H + 1) * sqrt (d * (S + d) * T) * ln (T * (T + 1) / delta).
Proof.
  intros states features H_nonneg delta_range late. unfold lscvi_regret_bound.
  set (L := ln (T * (T + 1) / delta)). pose proof ln_2_between as two.
  assert (L = ln T + ln (T + 1) + ln (1 / delta))
    by (unfold L; rewrite !ln_quotient, ln_mult, ln_1; nra).
  assert (logs : 2 / 3 <= ln (T + 1) /\ 0 <= ln (1 / delta) /\ ln (T + 1) + ln (1 / delta) <= L).
  { generalize (ln_nonneg T late) (ln_le 2 (T + 1)) (surprise_pos delta delta_range). lra. }
  assert (growth : 0 <= lscvi_growth d T <= d * L).
  { split; [apply (lscvi_growth_mono d T T); lra|]. apply Rmult_le_compat_l; [lra|].
    assert (T / d * d = T) by (field; lra).
    apply Rle_trans with (ln (T + 1)); [apply ln_le; nra|lra]. }
  assert (2 / 3 <= L) as L_large by lra. assert (2 / 3 * d <= d * L /\ L <= d * L) as dL by nra.
  assert (2 / 3 * S <= S * L /\ L <= S * L) as SL by nra.
  set (X := sqrt ((S + d) * L)). set (Y := sqrt (d * L)).
  assert (0 <= X /\ X * X = (S + d) * L) as [X_nonneg XX]
    by (split; [apply sqrt_pos|apply sqrt_sqrt; lra]).
  assert (0 <= Y /\ Y * Y = d * L) as [Y_nonneg YY] by (split; [apply sqrt_pos|apply sqrt_sqrt; lra]).
  assert (Y <= X) as ordered by (apply sqrt_le_1_alt; lra).
  assert (d * L <= X * Y) as XY by (clear - YY ordered Y_nonneg; nra).
  assert (1 <= sqrt T) as root_T by (apply le_sqrt; lra).
  assert (sqrt d <= 1.25 * X) as root_d by (apply sqrt_le; lra).
  set (R := lscvi_range H). assert (1 <= R) as R_large by (unfold R, lscvi_range; lra).
  assert (plans : 0 <= lscvi_plans d T <= 3.5 * (d * L)) by (unfold lscvi_plans; lra).
  assert (beta : lscvi_beta S d H delta T <= 3 * R * X).
  { unfold lscvi_beta. fold R. set (root := sqrt (2 * _ + _)).
    assert (root <= 2.25 * X) as small.
    { apply sqrt_le; [lra|]. assert ((S + 1) * ln 2 <= S + 1) by (clear - two states; nra). lra. }
    clear - small root_d R_large X_nonneg. nra. }
  assert (sizes : sqrt (2 * lscvi_plans d T * T) <= 2.65 * Y * sqrt T).
  { rewrite sqrt_mult_alt by lra. apply Rmult_le_compat_r; [lra|apply sqrt_le; lra]. }
  assert (noise : sqrt (T * L / 2) <= X * Y * sqrt T).
  { replace (T * L / 2) with (L / 2 * T) by lra. rewrite sqrt_mult_alt by lra.
    apply Rmult_le_compat_r; [lra|].
    apply Rle_trans with L; [apply sqrt_le; clear - L_large; nra|lra]. }
  assert (slow : d + 4 * R * sqrt d <= 6.5 * R * (X * Y)).
  { assert (sqrt d <= 1.25 * (X * Y)) as small.
    { apply sqrt_le; [lra|]. assert (4 / 3 <= X * X /\ 2 / 3 * d <= Y * Y) as large by lra.
      clear - large features. nra. }
    assert (d <= 1.5 * (X * Y)) as large by lra. clear - small large R_large features. nra. }
  replace (30 * (H + 1) * sqrt (d * (S + d) * T) * L) with (30 * (H + 1) * (X * Y * sqrt T)).
  - apply Rle_trans with (2 * (3 * R * X) * (2.65 * Y * sqrt T) + 6.5 * R * (X * Y) * sqrt T
                          + R * (3.5 * (X * Y) * sqrt T) + R * (X * Y * sqrt T)).
    + pose proof (lscvi_beta_nonneg S d H delta T H_nonneg).
      repeat apply Rplus_le_compat; apply Rmult_le_compat; try apply sqrt_pos; try lra.
      * generalize (sqrt_pos d). clear - features R_large. nra.
      * apply Rle_trans with (3.5 * (X * Y) * 1); [|apply Rmult_le_compat_l]; lra.
    + assert (0 <= X * Y * sqrt T) as nonneg by (repeat apply Rmult_le_pos; lra).
      unfold R, lscvi_range. clear - nonneg H_nonneg. nra.
  - unfold X, Y. rewrite !sqrt_mult_alt by (clear - states features; nra).
    rewrite <- (sqrt_sqrt L) at 3 by lra. ring.
Qed.

Corollary lscvi_regret_sqrt M (E : feedback M) offered H delta nd phi mu theta J v best s1 T :
  linear_feedback E nd phi mu theta -> attains M J v best ->
  (forall s, is_state M s -> offered s (best s) = true) -> span (nS M) v <= H ->
  0 < delta < 1 -> is_state M s1 ->
  let act := lscvi_action E (task_of E offered (Some H) delta) nd phi s1 in
  1 - 2 * delta <= Pr (last_outcome E) (outcome_law M E (state_after E s1) act) T (always (fun h =>
    let t := INR (length h) in
    paid_regret M E (state_after E s1) act J h
    <= 30 * (H + 1) * sqrt (card nd * (card (nS M) + card nd) * t) * ln (t * (t + 1) / delta))).
Proof.
  intros model gain best_offered wide delta_range start act.
  pose proof (lscvi_legal M E offered H delta nd phi s1 start) as legal.
  eapply (likely_mono (outcome_law_is_law M E _ _ legal)); [eapply lscvi_regret; eassumption|].
  intros run valid_run _. apply (always_mono (last_outcome E)); [|exact valid_run].
  intros [|o h] _ _ bound%always_now.
  - cbn [paid_regret along length]. change (INR 0) with 0. cbv zeta. rewrite Rmult_0_r, sqrt_0. lra.
  - eapply Rle_trans; [exact bound|]. pose proof (span_nonneg (nS M) v).
    apply lscvi_bound_in_roots; try apply card_ge_1; lra.
Qed.
