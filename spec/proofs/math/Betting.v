(** A bound on Π (1 - t + t·y), for every t in (0,1) and at all times, where each
    y ≥ 0 has mean 1.

    The product is the sum, over the subsets of k factors, of t^k (1-t)^m Π y.
    Put the Krichevsky–Trofimov weight in the place of t^k (1-t)^m. The result is
    one martingale, and each product is at most 2√N times it. *)
From Coquelicot Require Import Hierarchy Continuity Derive AutoDerive.
From Spanclip Require Export Concentration.

(** * The weights *)

(** (1/2)(3/2)...(k - 1/2). *)
Fixpoint rising (k : nat) : R := match k with O => 1 | S j => rising j * (INR j + / 2) end.

Definition kt_weight (k m : nat) : R := rising k * rising m / INR (fact (k + m)).

Lemma rising_pos k : 0 < rising k.
Proof. induction k; cbn [rising]; [|pose proof (pos_INR k)]; nra. Qed.

Lemma kt_weight_pos k m : 0 < kt_weight k m.
Proof. apply Rdiv_lt_0_compat; auto using Rmult_lt_0_compat, rising_pos, INR_fact_lt_0. Qed.

Lemma kt_weight_split k m : kt_weight k m = kt_weight k (S m) + kt_weight (S k) m.
Proof.
  unfold kt_weight. rewrite Nat.add_succ_r, Nat.add_succ_l, fact_simpl, mult_INR, S_INR, plus_INR. cbn [rising].
  generalize (INR_fact_lt_0 (k + m)) (pos_INR k) (pos_INR m). intros. field. lra.
Qed.

Lemma fact_le_rising n : (1 <= n)%nat -> INR (fact n) <= 2 * sqrt (INR n) * rising n.
Proof.
  induction 1 as [|n _ IH]; [cbn; rewrite sqrt_1; lra|]. rewrite fact_simpl, mult_INR, S_INR. cbn [rising].
  pose proof (pos_INR n). pose proof (rising_pos n).
  enough (sqrt (INR n) * (INR n + 1) <= sqrt (INR n + 1) * (INR n + / 2)) by nra.
  rewrite <- (sqrt_square (INR n + 1)) at 1 by lra.
  rewrite <- (sqrt_square (INR n + / 2)), <- !sqrt_mult_alt by lra.
  apply sqrt_le_1_alt. nra.
Qed.

Lemma rises_between (f f' : R -> R) a b : a <= b ->
  (forall x, a <= x <= b -> is_derive f x (f' x) /\ 0 <= f' x) -> f a <= f b.
Proof.
  intros ordered slope.
  destruct (MVT_gen f a b f') as (c & between & gap); rewrite Rmin_left, Rmax_right in * by lra.
  - intros x inside. apply slope. lra.
  - intros x inside. apply continuity_pt_filterlim, (ex_derive_continuous f). eexists. apply slope, inside.
  - destruct (slope c between). nra.
Qed.

Lemma ln_above_midpoint x : 0 < x -> / (x + / 2) <= ln (x + 1) - ln x.
Proof.
  intros positive. set (gap := fun y => ln y - 2 * (y - x) / (y + x)).
  enough (rises : gap x <= gap (x + 1)).
  { unfold gap in rises. replace (2 * (x + 1 - x) / (x + 1 + x)) with (/ (x + / 2)) in rises by (field; lra). lra. }
  apply (rises_between gap (fun y => ((y - x) / (y + x)) ^ 2 / y)); [lra|]. intros y inside. split.
  - unfold gap. auto_derive; [lra|field; lra].
  - apply Rmult_le_pos; [apply pow2_ge_0|left; apply Rinv_0_lt_compat; lra].
Qed.

(** ln (k^k / rising k). It is convex, and so superadditive. *)
Definition excess (k : nat) : R := INR k * ln (INR k) - ln (rising k).

Lemma excess_convex k : excess (S k) - excess k <= excess (S (S k)) - excess (S k).
Proof.
  set (step := fun x => (x + 1) * ln (x + 1) - x * ln x - ln (x + / 2)).
  assert (as_step : forall j, excess (S j) - excess j = step (INR j)).
  { intros j. unfold excess, step. cbn [rising]. pose proof (pos_INR j).
    rewrite S_INR, ln_mult by (apply rising_pos || lra). ring. }
  rewrite !as_step, S_INR. destruct (pos_INR k) as [positive| <-].
  - apply (rises_between step (fun x => ln (x + 1) - ln x - / (x + / 2))); [lra|]. intros x inside. split.
    + unfold step. auto_derive; [lra|field; lra].
    + generalize (ln_above_midpoint x). lra.
  - unfold step. rewrite !Rplus_0_l, ln_1, ln_Rinv by lra. replace (1 + 1) with 2 by ring.
    generalize (ln_le (1 + / 2) 2). lra.
Qed.

Lemma excess_superadditive k m : excess k + excess m <= excess (k + m).
Proof.
  assert (steps_grow : forall j i, excess (S j) - excess j <= excess (S (i + j)) - excess (i + j)).
  { induction i as [|i IH]; cbn [Nat.add]; [|pose proof (excess_convex (i + j))]; lra. }
  induction m as [|m IH].
  - rewrite Nat.add_0_r. unfold excess at 2. cbn [INR rising]. rewrite ln_1. lra.
  - rewrite Nat.add_succ_r. specialize (steps_grow m k). lra.
Qed.

Lemma gibbs k n t : 0 <= k -> 0 < n -> 0 < t -> k * ln t <= k * ln k - k * ln n + n * t - k.
Proof.
  intros [k_pos| <-] n_pos t_pos; [|nra].
  pose proof (ln_le_linear (n * t / k) ltac:(apply Rdiv_lt_0_compat; nra)) as tangent.
  rewrite ln_quotient, ln_mult in tangent by nra. assert (k * (n * t / k) = n * t) by (field; lra). nra.
Qed.

Theorem kt_weight_large k m t : 0 < t < 1 -> (1 <= k + m)%nat ->
  t ^ k * (1 - t) ^ m <= 2 * sqrt (INR (k + m)) * kt_weight k m.
Proof.
  intros range some. pose proof (lt_0_INR _ some) as n_pos. pose proof (INR_fact_lt_0 (k + m)) as fact_pos.
  pose proof (rising_pos k). pose proof (rising_pos m). pose proof (rising_pos (k + m)).
  apply Rle_trans with (rising k * rising m / rising (k + m)).
  - rewrite <- (exp_ln (t ^ k * _)), <- (exp_ln (_ / _))
      by (apply Rdiv_lt_0_compat; nra) || (apply Rmult_lt_0_compat; apply pow_lt; lra).
    apply exp_le. rewrite ln_quotient, !ln_mult, !ln_pow by (apply pow_lt; lra) || nra.
    generalize (gibbs _ _ t (pos_INR k) n_pos) (gibbs _ _ (1 - t) (pos_INR m) n_pos) (excess_superadditive k m).
    unfold excess. rewrite plus_INR. lra.
  - replace (_ / rising _) with (INR (fact (k + m)) / rising (k + m) * kt_weight k m)
      by (unfold kt_weight; field; lra).
    apply Rmult_le_compat_r; [left; apply kt_weight_pos|].
    apply Rmult_le_reg_r with (rising (k + m)); [assumption|].
    unfold Rdiv. rewrite Rmult_assoc, Rinv_l, Rmult_1_r by lra. apply fact_le_rising, some.
Qed.

(** * The mixture, over the steps that are [counted] *)

Section Mixture.
  Context {n : nat} {law : history -> nat -> R} (lawful : is_law n law).
  Variable counted : history -> bool.
  Notation over_counted f := (along (fun k o => if counted k then f o else 0)).
  Notation N := (along (fun k _ => if counted k then 1 else 0)).

  Fixpoint mixture (y : nat -> R) (k m : nat) (h : history) : R :=
    match h with
    | [] => kt_weight k m
    | o :: past =>
        if counted past then mixture y k (S m) past + y o * mixture y (S k) m past else mixture y k m past
    end.

  Lemma mixture_split y h : forall k m, mixture y k m h = mixture y k (S m) h + mixture y (S k) m h.
  Proof.
    induction h as [|o h IH]; intros k m; cbn [mixture]; [apply kt_weight_split|].
    destruct (counted h); [|apply IH]. rewrite (IH k (S m)), (IH (S k) m). ring.
  Qed.

  Section Factors.
    Variable y : nat -> R.
    Hypothesis y_nonneg : forall o, (o <= n)%nat -> 0 <= y o.

    Lemma mixture_nonneg h : valid n h -> forall k m, 0 <= mixture y k m h.
    Proof.
      induction h as [|o h IH]; cbn [mixture]; [left; apply kt_weight_pos|]. intros [Ho%y_nonneg Hh] k m.
      destruct (counted h); [|auto]. generalize (IH Hh k (S m)) (IH Hh (S k) m). nra.
    Qed.

    Lemma mixture_large t h : 0 < t < 1 -> valid n h -> forall k m, 0 < INR (k + m) + N h ->
      t ^ k * (1 - t) ^ m * exp (over_counted (fun o => ln (1 - t + t * y o)) h)
      <= 2 * sqrt (INR (k + m) + N h) * mixture y k m h.
    Proof.
      intros range. induction h as [|o h IH]; cbn [mixture along]; intros Hh k m.
      - rewrite exp_0, Rplus_0_r, Rmult_1_r. intros some. apply kt_weight_large; [exact range|]. apply INR_lt, some.
      - destruct Hh as [Ho%y_nonneg Hh]. destruct (counted h); [|rewrite !Rplus_0_r; auto]. intros some.
        rewrite exp_plus, exp_ln by nra. generalize (IH Hh k (S m)) (IH Hh (S k) m).
        rewrite Nat.add_succ_r, Nat.add_succ_l, S_INR, Rplus_assoc, (Rplus_comm 1). cbn [pow].
        intros without with_y. specialize (without some). apply with_y, (Rmult_le_compat_l _ _ _ Ho) in some. lra.
    Qed.

    Theorem products_bounded delta T : 0 < delta ->
      (forall h, valid n h -> counted h = true -> mean n (law h) y = 1) ->
      1 - delta <= Pr n law T (always (fun h => forall t, 0 < t < 1 -> 0 < N h ->
        over_counted (fun o => ln (1 - t + t * y o)) h <= ln (1 / delta) + ln (2 * sqrt (N h)))).
    Proof.
      intros delta_pos fair.
      replace delta with (delta * mixture y 0 0 []) at 1 by (cbn; unfold kt_weight; cbn; field).
      apply (ville lawful (mixture y 0 0)); [|lra|auto using mixture_nonneg|].
      - intros h Hh. cbn [mixture]. destruct (counted h) eqn:counts; [|rewrite (mean_const (lawful h Hh)); lra].
        rewrite (mean_ext _ _ _ (fun o => mixture y 0 1 h + mixture y 1 0 h * y o)) by (intros; ring).
        rewrite (mean_affine (lawful h Hh)), fair, (mixture_split y h 0 0) by assumption. lra.
      - intros h Hh small t range some. pose proof (sqrt_lt_R0 _ some).
        generalize (mixture_large t h range Hh 0 0). cbn [Nat.add INR pow]. rewrite Rplus_0_l. intros large.
        specialize (large some). assert (delta * (1 / delta) = 1) by (field; lra).
        assert (mixture y 0 0 h <= 1 / delta) by nra.
        rewrite <- ln_mult by nra. rewrite <- (ln_exp (along _ h)) at 1. apply ln_le; [apply exp_pos|nra].
    Qed.
  End Factors.

  (** The form that the KL bound needs. For gaps g ≥ 0 of mean m, and every e > 0,
      Π (e + g)/(e + m) ≤ 2√N/δ. If m is 0, then no possible step has a gap. *)
  Theorem gaps_bounded (g : nat -> R) m delta T : 0 < delta <= 1 -> 0 <= m ->
    (forall o, (o <= n)%nat -> 0 <= g o) -> (forall h, valid n h -> counted h = true -> mean n (law h) g = m) ->
    1 - delta <= Pr n law T (always (fun h => forall e, 0 < e -> 0 < N h ->
      over_counted (fun o => ln (e + g o) - ln (e + m)) h <= ln (1 / delta) + ln (2 * sqrt (N h)))).
  Proof.
    intros delta_range [m_pos|m_zero] g_nonneg g_mean.
    - pose proof (Rinv_0_lt_compat m m_pos). eapply (likely_mono lawful).
      + apply (products_bounded (fun o => / m * g o)); [intros o Ho%g_nonneg; nra|tauto|].
        intros h Hh counts. rewrite mean_scale, g_mean by assumption. field. lra.
      + intros h Hh _. apply (always_mono n); [|exact Hh]. intros k Hk _ small%always_now e e_pos some.
        assert ((e + m) * (m / (e + m)) = m) by (field; lra).
        eapply Rle_trans; [|apply (small (m / (e + m))); [nra|exact some]].
        apply (along_le n); [|exact Hk]. intros past o _ Ho%g_nonneg. destruct (counted past); [|lra].
        rewrite <- ln_quotient by lra. right. f_equal. field. lra.
    - subst m. apply Rle_trans with (Pr n law T (fun _ => True)); [rewrite (Pr_sure lawful) by easy; lra|].
      apply (Pr_mono_on_support lawful). intros h Hh _ can _.
      assert (no_gap : always (fun k => (N k = 0 \/ 1 <= N k) /\
        forall e, over_counted (fun o => ln (e + g o) - ln (e + 0)) k = 0) h).
      { induction h as [|o h IH]; [cbn; auto|]. destruct Hh as [Ho Hh], can as [chance can]. specialize (IH Hh can).
        split; [|exact IH]. destruct (always_now _ _ IH) as [whole zero]. cbn [along].
        destruct (counted h) eqn:counts; (split; [lra|]); intros e; rewrite zero; [|ring].
        replace (g o) with 0; [ring|]. pose proof (g_nonneg o Ho).
        enough (law h o * g o <= 0) by nra. rewrite <- (g_mean h Hh counts).
        apply (Sum_ge_term n (fun i => law h i * g i)); [|exact Ho].
        intros i Hi. apply Rmult_le_pos; [apply (lawful h Hh)|]; auto. }
      revert no_gap. apply (always_mono n); [|exact Hh]. intros k _ _ [whole zero]%always_now e _ some.
      rewrite zero, ln_reciprocal by tauto. pose proof (ln_le delta 1) as confident. rewrite ln_1 in confident.
      assert (1 <= sqrt (N k)) by (apply le_sqrt; lra). generalize (ln_nonneg (2 * sqrt (N k))). lra.
  Qed.
End Mixture.
