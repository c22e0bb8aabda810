(** Self-normalized sums of bounded noise: Lemmas 11 and 8.

    The usual proof integrates over a Gaussian. Here one step is done by hand.
    With q = ‖Σ xε‖² in Λ⁻¹ and noise of range 1, exp(2q)/√det Λ is a
    supermartingale, and Ville's inequality gives the usual constant. *)
From Spanclip Require Export Ridge.
From Spanclip Require Import Determinant.

(** The vector [x k] of each step of a history. *)
Fixpoint vectors_along (x : history -> vector) (h : history) : list vector :=
  match h with [] => [] | _ :: past => x past :: vectors_along x past end.

(** Σ x·ε. *)
Definition noise_sum (x : history -> vector) (eps : history -> nat -> R) (h : history) : vector :=
  fun i => along (fun k s => x k i * eps k s) h.

(** A step adds ε² - (ε - b)²/(1 + u) to q, and multiplies det Λ by 1 + u. Bound
    ε² by its chord, which leaves a linear exponent for Hoeffding's lemma. *)
Lemma self_normalized_step n p eps b u :
  distribution n p -> mean n p eps = 0 -> span n eps <= 1 -> 0 <= u ->
  mean n p (fun i => exp (2 * (eps i * eps i - (eps i - b) * (eps i - b) / (1 + u)) - ln (1 + u) / 2)) <= 1.
Proof.
  intros dist centred narrow u_nonneg. set (low := Min n eps). set (k := 2 * low + 1).
  set (slope := 2 * (2 * b + u * k) / (1 + u)).
  set (offset := - 2 * (u * low * (low + 1) + b * b) / (1 + u) - ln (1 + u) / 2).
  assert (0 < / (1 + u)) by (apply Rinv_0_lt_compat; lra).
  apply Rle_trans with (0 + exp offset * mean n p (fun i => exp (slope * (eps i - mean n p eps)))).
  - apply (mean_le_affine dist). intros i Hi. rewrite centred, Rplus_0_l, <- exp_plus. apply exp_le.
    pose proof (span_range n eps 1 i narrow Hi) as range. fold low in range.
    assert (chord : 0 <= u * / (1 + u) * ((eps i - low) * (low + 1 - eps i))) by (repeat apply Rmult_le_pos; lra).
    apply Rminus_le. replace (_ - _) with (- 2 * (u * / (1 + u) * ((eps i - low) * (low + 1 - eps i)))); [lra|].
    unfold offset, slope, k. field. lra.
  - apply Rle_trans with (exp offset * exp (slope * slope * (1 * 1) / 8)).
    { generalize (hoeffding n p eps 1 slope dist narrow) (exp_pos offset). nra. }
    rewrite <- exp_plus. rewrite <- exp_0 at 3. apply exp_le.
    replace (offset + _) with ((u / (1 + u) - ln (1 + u) - u * ((2 * b - k) / (1 + u)) ^ 2) / 2)
      by (unfold offset, slope, k; field; lra).
    generalize (ln_growth u u_nonneg) (pow2_ge_0 ((2 * b - k) / (1 + u))). nra.
Qed.

Section Lemma11.
  Context {n : nat} {law : history -> nat -> R} (lawful : is_law n law).
  Context {nd : nat} {G0 : gram R} {A0 : square} (start : represents nd G0 A0).
  Variables (x : history -> vector) (delta : R) (T : nat).
  Hypothesis delta_pos : 0 < delta.
  Let G h := fold_right (gram_add nd) G0 (vectors_along x h).
  Let rep h : represents nd (G h) _ := represents_add_all nd G0 A0 (vectors_along x h) start.
  Let q eps h := inner nd (G h) (noise_sum x eps h) (noise_sum x eps h).
  Let growth h := ln (determinant (G h)) - ln (determinant G0).

  Lemma self_normalized_unit eps :
    (forall h, valid n h -> mean n (law h) (eps h) = 0 /\ span n (eps h) <= 1) ->
    1 - delta <= Pr n law T (always (fun h => 2 * q eps h - growth h / 2 <= ln (1 / delta))).
  Proof.
    intros bounded. apply (exp_tail lawful (fun h => 2 * q eps h - growth h / 2)); [exact delta_pos| |].
    - unfold q, growth. rewrite inner_zero by reflexivity. cbn. lra.
    - intros h Hh. destruct (bounded h Hh) as [centred narrow].
      pose proof (inner_square_nonneg (rep h) (x h)) as nonneg.
      eapply Rle_trans; [right|].
      2: exact (self_normalized_step n _ _ (inner nd (G h) (noise_sum x eps h) (x h)) _
        (lawful h Hh) centred narrow nonneg).
      apply mean_ext. intros s _. f_equal. unfold q, growth. change (G (s :: h)) with (gram_add nd (x h) (G h)).
      rewrite (inner_step (rep h) (noise_sum x eps h) _ _ (eps h s))
        by (intros; unfold noise_sum; cbn [along]; ring).
      rewrite determinant_add, ln_mult by (apply (determinant_positive (rep h)) || lra). lra.
  Qed.

  (** Lemma 11. Noise of range B is σ-subgaussian for σ = B/2. *)
  Theorem self_normalized eps B :
    (forall h, valid n h -> mean n (law h) (eps h) = 0 /\ span n (eps h) <= B) ->
    1 - delta <= Pr n law T (always (fun h => q eps h <= B * B / 2 * (growth h / 2 + ln (1 / delta)))).
  Proof.
    intros bounded. set (unit := fun h s => eps h s / B).
    assert (scaled : forall h s, valid n h -> (s <= n)%nat -> eps h s = B * unit h s).
    { intros h s Hh Hs. apply rescaled, Rabs_le. destruct (bounded h Hh) as [centred narrow]. unfold span in narrow.
      generalize (mean_range (lawful h Hh) (eps h)) (Max_ge n (eps h) s Hs) (Min_le n (eps h) s Hs). lra. }
    eapply (likely_mono lawful); [apply (self_normalized_unit unit)|].
    - intros h Hh. destruct (bounded h Hh) as [centred narrow]. split.
      + rewrite (mean_ext _ _ _ (fun s => / B * eps h s)), mean_scale, centred by (intros; apply Rmult_comm). ring.
      + apply span_le. intros i j Hi Hj. destruct (rescaled (eps h i - eps h j) B) as [_ small%Rabs_le_iff].
        * generalize (span_ge n (eps h) i j Hi Hj) (span_ge n (eps h) j i Hj Hi). by_cases.
        * unfold unit. lra.
    - intros h Hh _. apply (always_mono n); [|exact Hh]. intros k Hk _ tail%always_now.
      assert (factor : forall i, (i <= nd)%nat -> noise_sum x eps k i = 0 + B * noise_sum x unit k i).
      { intros i _. unfold noise_sum. clear tail. induction k as [|s k IH]; cbn [along]; [ring|].
        rewrite IH, scaled by apply Hk. ring. }
      unfold q in *.
      rewrite (inner_linear nd _ _ (fun _ => 0) _ _ B factor), (inner_comm (rep k) _ (noise_sum x unit k)).
      rewrite (inner_linear nd _ _ (fun _ => 0) _ _ B factor), !(inner_zero nd _ _ (fun _ => 0)) by reflexivity.
      nra.
  Qed.
End Lemma11.

Lemma ln_sqrt x : 0 < x -> ln (sqrt x) = ln x / 2.
Proof.
  intros positive. rewrite <- (sqrt_sqrt x) at 2 by lra. rewrite ln_mult by apply sqrt_lt_R0, positive. lra.
Qed.

Lemma ln_confidence a b delta : 0 < a -> 0 < b -> 0 < delta ->
  ln (sqrt a / (delta * sqrt b)) = (ln a - ln b) / 2 + ln (1 / delta).
Proof.
  intros. rewrite ln_quotient, ln_mult, !ln_sqrt, ln_reciprocal; auto using sqrt_lt_R0, Rmult_lt_0_compat. lra.
Qed.

Section AsPrinted.
  Variables (n : nat) (law eps : history -> nat -> R) (sigma delta : R) (T : nat).
  Hypothesis lawful : is_law n law.
  Hypothesis bounded : forall h, valid n h -> mean n (law h) (eps h) = 0 /\ span n (eps h) <= 2 * sigma.
  Hypothesis delta_pos : 0 < delta.

  (** Lemma 11 in the paper's terms, for any positive definite Λ₀. *)
  Theorem vector_self_normalized nd G0 A0 x : represents nd G0 A0 ->
    1 - delta <= Pr n law T (always (fun h =>
      let G := fold_right (gram_add nd) G0 (vectors_along x h) in
      inner nd G (noise_sum x eps h) (noise_sum x eps h)
      <= 2 * sigma ^ 2 * ln (sqrt (determinant G) / (delta * sqrt (determinant G0))))).
  Proof.
    intros start. eapply (likely_mono lawful);
      [exact (self_normalized lawful start x delta T delta_pos eps _ bounded)|].
    intros h Hh _. apply (always_mono n); [|exact Hh]. intros k _ _ tail%always_now. cbv zeta.
    rewrite ln_confidence; [lra|..]; eauto using determinant_positive, represents_add_all.
  Qed.

  (** Lemma 8 is Lemma 11 in one dimension. *)
  Theorem scalar_self_normalized (Z : history -> R) W : 0 < W ->
    1 - delta <= Pr n law T (always (fun h =>
      let V := W + along (fun k _ => Z k ^ 2) h in
      along (fun k s => Z k * eps k s) h ^ 2 / V <= 2 * sigma ^ 2 * ln (sqrt V / (delta * sqrt W)))).
  Proof.
    intros W_pos. set (x := fun k (_ : nat) => Z k).
    eapply (likely_mono lawful); [exact (vector_self_normalized 0 _ _ x (gram_represents 0 W W_pos []))|].
    intros h Hh _. apply (always_mono n); [|exact Hh]. intros k _ _ tail%always_now V. cbv zeta in tail.
    change (fold_right _ _ (vectors_along x k)) with (gram_of 0 W (vectors_along x k)) in tail.
    assert (entry : gram_matrix W (vectors_along x k) O O = V).
    { clear tail. subst V. induction k as [|s k IH]; cbn [along]; [cbn; ring|].
      rewrite <- Rplus_assoc, <- IH. cbn. unfold add_outer at 1, gram_matrix, x. ring. }
    pose proof (gram_represents 0 W W_pos (vectors_along x k)) as rep. pose proof (determinant_positive rep) as positive.
    rewrite (is_determinant _ _ _ rep), det_single, entry in tail, positive. eapply Rle_trans; [right|exact tail].
    pose proof (is_inverse _ _ _ rep (noise_sum x eps k) O (le_n _)) as solves.
    unfold inner. rewrite dot_eq in *. cbn [Sum] in *. rewrite entry in solves.
    change (along _ k) with (noise_sum x eps k O). rewrite <- solves. field. lra.
  Qed.
End AsPrinted.
