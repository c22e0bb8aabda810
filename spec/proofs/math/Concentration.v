(** Hoeffding's lemma, and the inequalities of Ville and Azuma on a finite tree. *)
From Coquelicot Require Import Hierarchy Continuity Derive AutoDerive.
From Spanclip Require Export Probability.

(** * exp, ln and sqrt *)

Lemma exp_le x y : x <= y -> exp x <= exp y.
Proof. intros [less| ->]; [left; apply exp_increasing|]; lra. Qed.

Lemma ln_le x y : 0 < x -> x <= y -> ln x <= ln y.
Proof. intros positive [less| ->]; [left; apply ln_increasing|]; lra. Qed.

Lemma ln_nonneg x : 1 <= x -> 0 <= ln x.
Proof. intros. rewrite <- ln_1. apply ln_le; lra. Qed.

Lemma ln_le_linear x : 0 < x -> ln x <= x - 1.
Proof. intros positive. pose proof (exp_ineq1_le (ln x)) as tangent. rewrite exp_ln in tangent; lra. Qed.

Lemma ln_quotient x y : 0 < x -> 0 < y -> ln (x / y) = ln x - ln y.
Proof. intros. unfold Rdiv. rewrite ln_mult, ln_Rinv; auto using Rinv_0_lt_compat. Qed.

Lemma ln_reciprocal x : 0 < x -> ln (1 / x) = - ln x.
Proof. intros. rewrite ln_quotient, ln_1; lra. Qed.

Lemma surprise_pos delta : 0 < delta < 1 -> 0 < ln (1 / delta).
Proof. intros range. rewrite ln_reciprocal by lra. generalize (ln_increasing delta 1). rewrite ln_1. lra. Qed.

Lemma le_sqrt x y : x * x <= y -> x <= sqrt y.
Proof. intros below. assert (0 <= y) as nonneg by nra. generalize (sqrt_pos y) (sqrt_sqrt y nonneg). nra. Qed.

Lemma sqrt_le x y : 0 <= y -> x <= y * y -> sqrt x <= y.
Proof. intros nonneg below. rewrite <- (sqrt_square y nonneg). apply sqrt_le_1_alt, below. Qed.

(** * Hoeffding's lemma *)

Lemma mean_value (f f' : R -> R) x :
  (forall y, is_derive f y (f' y)) -> exists c, 0 <= c * x /\ f x - f 0 = f' c * x.
Proof.
  intros derivative. destruct (MVT_gen f 0 x f') as (c & between & ->); auto.
  - intros y _. apply continuity_pt_filterlim, (ex_derive_continuous f). eexists; apply derivative.
  - exists c. revert between. unfold Rmin, Rmax. destruct Rle_dec; split; nra.
Qed.

(** The case of a coin. The gap between the logarithms of the two sides vanishes
    at 0 with its derivative, and its second derivative is a square. *)
Lemma hoeffding_coin p l : 0 <= p <= 1 -> 1 - p + p * exp l <= exp (p * l + l * l / 8).
Proof.
  intros range.
  assert (positive : forall y, 0 < 1 - p + p * exp y) by (intros y; pose proof (exp_pos y); nra).
  set (gap := fun y => p * y + y * y / 8 - ln (1 - p + p * exp y)).
  set (gap' := fun y => p + y / 4 - p * exp y / (1 - p + p * exp y)).
  set (gap'' := fun y => (p * exp y / (1 - p + p * exp y) - / 2) ^ 2).
  destruct (mean_value gap gap' l) as (c & same_sign & first).
  { intros y. specialize (positive y). unfold gap, gap'. auto_derive; [lra|field; lra]. }
  destruct (mean_value gap' gap'' c) as (e & _ & second).
  { intros y. specialize (positive y). unfold gap', gap''. auto_derive; [lra|field; lra]. }
  assert (gap 0 = 0).
  { unfold gap. rewrite exp_0. replace (1 - p + p * 1) with 1 by ring. rewrite ln_1. lra. }
  assert (gap' 0 = 0) by (unfold gap'; rewrite exp_0; field; lra).
  assert (0 <= gap'' e) by apply pow2_ge_0.
  assert (nonneg : 0 <= gap l) by (replace (gap' c) with (gap'' e * c) in first by lra; nra).
  rewrite <- (exp_ln _ (positive l)). apply exp_le. unfold gap in nonneg. lra.
Qed.

Lemma exp_below_chord x l : 0 <= x <= 1 -> exp (l * x) <= 1 - x + x * exp l.
Proof.
  intros range. pose proof (exp_pos (l * x)).
  assert (tangent : forall y, exp (l * x) * (1 + (y - l * x)) <= exp y).
  { intros y. replace y with (l * x + (y - l * x)) at 2 by ring. rewrite exp_plus.
    apply Rmult_le_compat_l; [lra|apply exp_ineq1_le]. }
  generalize (tangent 0) (tangent l). rewrite exp_0. nra.
Qed.

Lemma hoeffding_unit n p x l :
  distribution n p -> (forall i, (i <= n)%nat -> 0 <= x i <= 1) ->
  mean n p (fun i => exp (l * (x i - mean n p x))) <= exp (l * l / 8).
Proof.
  intros dist range. set (m := mean n p x). pose proof (exp_pos (- (m * l))).
  assert (m_range : 0 <= m <= 1).
  { split; [apply (mean_ge_const dist)|apply (mean_le_const dist)]; apply range. }
  eapply Rle_trans.
  - apply (mean_le_affine dist (exp (- (m * l))) (exp (- (m * l)) * (exp l - 1)) x). intros i Hi.
    replace (l * (x i - m)) with (- (m * l) + l * x i) by ring. rewrite exp_plus.
    pose proof (exp_below_chord (x i) l (range i Hi)). nra.
  - fold m. replace (l * l / 8) with (- (m * l) + (m * l + l * l / 8)) by ring. rewrite exp_plus.
    pose proof (hoeffding_coin m l m_range). nra.
Qed.

Theorem hoeffding n p x B l :
  distribution n p -> span n x <= B ->
  mean n p (fun i => exp (l * (x i - mean n p x))) <= exp (l * l * (B * B) / 8).
Proof.
  intros dist narrow. pose proof (fun i => span_range n x B i narrow) as range.
  set (y := fun i => (x i - Min n x) / B).
  assert (scaled : forall i, (i <= n)%nat -> x i = Min n x + B * y i /\ 0 <= y i <= 1).
  { intros i Hi. specialize (range i Hi). unfold y. destruct (Req_dec B 0) as [->|nonzero].
    - replace (x i - Min n x) with 0; lra.
    - assert (B * ((x i - Min n x) / B) = x i - Min n x) by (field; auto). nra. }
  replace (l * l * (B * B)) with (l * B * (l * B)) by ring.
  eapply Rle_trans; [right|apply (hoeffding_unit n p y); [exact dist|apply scaled]].
  rewrite (mean_ext n p x (fun i => Min n x + B * y i)), (mean_affine dist) by apply scaled.
  apply mean_ext. intros i Hi. rewrite (proj1 (scaled i Hi)). f_equal. ring.
Qed.

(** * Ville and Azuma *)

Section Tree.
  Context {n : nat} {law : history -> nat -> R} (lawful : is_law n law).

  (** Ville's inequality. Follow cZ while [good] holds, and stop at 1 once it
      fails. That is still a supermartingale, and it is 1 wherever [good] failed. *)
  Theorem ville (Z : history -> R) (good : history -> Prop) c T :
    supermartingale n law Z -> 0 <= c -> (forall h, valid n h -> 0 <= Z h) ->
    (forall h, valid n h -> c * Z h < 1 -> good h) ->
    1 - c * Z [] <= Pr n law T (always good).
  Proof.
    intros falls c_nonneg Z_nonneg small_is_good.
    set (stopped := fun h => indicator (always good h) * (c * Z h) + indicator (~ always good h)).
    assert (stopped_falls : supermartingale n law stopped).
    { intros h Hh. unfold stopped at 2. split_indicators; try tauto.
      - apply Rle_trans with (0 + c * mean n (law h) (fun s => Z (s :: h))).
        + apply (mean_le_affine (lawful h Hh)). intros s Hs.
          generalize (small_is_good (s :: h) (conj Hs Hh)) (Rlt_or_le (c * Z (s :: h)) 1).
          unfold stopped. cbn [always]. split_indicators; intuition lra.
        + specialize (falls h Hh). nra.
      - apply (mean_le_const (lawful h Hh)). intros s _.
        unfold stopped. cbn [always]. split_indicators; tauto || lra. }
    assert (Pr n law T (fun h => ~ always good h) <= expect n law T stopped) as failures.
    { apply (expect_le lawful). intros h Hh _. specialize (Z_nonneg h Hh).
      unfold stopped. split_indicators; nra. }
    assert (stopped [] <= c * Z []).
    { generalize (small_is_good [] I) (Rlt_or_le (c * Z []) 1).
      unfold stopped. cbn [always]. split_indicators; intuition lra. }
    rewrite (Pr_not lawful) in failures.
    pose proof (expect_supermartingale lawful stopped T stopped_falls). lra.
  Qed.

  (** Ville's inequality for exp L. *)
  Theorem exp_tail (L : history -> R) delta T :
    0 < delta -> L [] = 0 ->
    (forall h, valid n h -> mean n (law h) (fun s => exp (L (s :: h) - L h)) <= 1) ->
    1 - delta <= Pr n law T (always (fun h => L h <= ln (1 / delta))).
  Proof.
    intros positive start step.
    replace delta with (delta * exp (L [])) at 1 by (rewrite start, exp_0; ring).
    apply (ville (fun h => exp (L h))); [|lra|intros; left; apply exp_pos|].
    - intros h Hh. rewrite (mean_ext _ _ _ (fun s => exp (L h) * exp (L (s :: h) - L h))).
      + rewrite mean_scale. generalize (step h Hh) (exp_pos (L h)). nra.
      + intros. rewrite <- exp_plus. f_equal. ring.
    - intros h _ small. rewrite ln_reciprocal by exact positive.
      rewrite <- (exp_ln delta positive), <- exp_plus, <- exp_0 in small.
      apply exp_lt_inv in small. lra.
  Qed.

  (** How far [x h] falls short of its mean at the next outcome. *)
  Definition shortfall (x : history -> nat -> R) (h : history) (s : nat) : R :=
    mean n (law h) (x h) - x h s.

  (** Azuma's inequality, at all times, where the range [B h] of each step may
      depend on the past and W bounds the sum of their squares. *)
  Theorem azuma_adapted (x : history -> nat -> R) (B : history -> R) W delta T :
    0 < delta < 1 -> 0 < W -> (forall h, valid n h -> span n (x h) <= B h) ->
    1 - delta <= Pr n law T (always (fun h =>
      along (fun k _ => B k * B k) h <= W ->
      along (shortfall x) h <= sqrt (W * ln (1 / delta) / 2))).
  Proof.
    intros delta_range W_pos narrow. pose proof (surprise_pos delta delta_range).
    assert (radicand : 0 < W * ln (1 / delta) / 2) by nra.
    generalize (sqrt_lt_R0 _ radicand) (sqrt_sqrt _ (Rlt_le _ _ radicand)).
    generalize (sqrt (W * ln (1 / delta) / 2)). intros y y_pos y_square.
    set (l := 4 * y / W). assert (l_def : l * W = 4 * y) by (unfold l; field; lra).
    assert (l_pos : 0 < l) by nra.
    set (L := fun h => l * along (shortfall x) h - l * l / 8 * along (fun k _ => B k * B k) h).
    eapply (likely_mono lawful); [apply (exp_tail L delta); [lra|unfold L; cbn; ring|]|].
    - intros h Hh. set (cost := - l * - l * (B h * B h) / 8).
      rewrite (mean_ext _ _ _ (fun s => exp (- cost) * exp (- l * (x h s - mean n (law h) (x h))))).
      + rewrite mean_scale, <- exp_0, <- (Rplus_opp_l cost), exp_plus.
        apply Rmult_le_compat_l; [left; apply exp_pos|apply hoeffding; auto].
      + intros. rewrite <- exp_plus. f_equal. unfold L, cost, shortfall. cbn [along]. field.
    - intros h Hh _. apply (always_mono n); [|exact Hh]. intros k _ _ tail%always_now within.
      assert (optimal : l * y - l * l / 8 * W = ln (1 / delta)).
      { apply Rmult_eq_reg_l with W; [|lra]. transitivity (2 * (y * y)); [unfold l; field|]; lra. }
      apply Rmult_le_reg_l with l; [exact l_pos|]. unfold L in tail. nra.
  Qed.

  Theorem azuma (x : history -> nat -> R) B delta T :
    0 < delta < 1 -> (forall h, valid n h -> span n (x h) <= B) ->
    1 - delta <= Pr n law T (fun h => along (shortfall x) h <= B * sqrt (INR T * ln (1 / delta) / 2)).
  Proof.
    intros delta_range narrow. pose proof (surprise_pos delta delta_range).
    assert (0 <= B) as [B_pos| <-] by (generalize (narrow [] I) (span_nonneg n (x [])); lra).
    - destruct (Nat.eq_0_gt_0_cases T) as [->|T_pos%lt_0_INR].
      { rewrite (Pr_sure lawful); [lra|]. intros h _ ->%length_zero_iff_nil.
        apply Rmult_le_pos; [lra|apply sqrt_pos]. }
      eapply (likely_mono lawful).
      + apply (azuma_adapted x (fun _ => B) (INR T * (B * B))); auto. apply Rmult_lt_0_compat; nra.
      + intros h _ len tail%always_now. rewrite along_const, len in tail.
        eapply Rle_trans; [apply tail, Rle_refl|right].
        rewrite <- (sqrt_square B) at 3 by lra. rewrite <- sqrt_mult_alt by nra. f_equal. field.
    - rewrite (Pr_sure lawful); [lra|]. intros h Hh _.
      rewrite Rmult_0_l, <- (Rmult_0_r (INR (length h))), <- along_const.
      apply (along_le n); [|exact Hh]. intros k s Hk Hs. unfold shortfall.
      generalize (mean_range (lawful k Hk) (x k)) (narrow k Hk) (Min_le n (x k) s Hs). unfold span. lra.
  Qed.
End Tree.
Arguments shortfall : clear implicits.
