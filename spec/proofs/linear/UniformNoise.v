(** Lemma 14: the noise is small for a whole class of functions at once. Lemma 11
    bounds it at each centre of a cover, and rounding to a centre adds little. *)
From Spanclip Require Export ExplicitBonus Cover.

Lemma close_span n eps V W : close n eps V W -> span n (fun s => V s - W s) <= 2 * eps.
Proof.
  intros near. apply span_le. intros i j Hi Hj. generalize (near i Hi) (near j Hj). rewrite !Rabs_le_iff. lra.
Qed.

Lemma close_clip n eps H V W : span n V <= H -> close n eps V W -> close n eps V (clip n H W).
Proof.
  intros narrow near s Hs. rewrite clip_eq.
  generalize (near s Hs) (Min_close n eps V W near) (span_range n V H s narrow Hs). rewrite !Rabs_le_iff.
  unfold Rmin. destruct Rle_dec; lra.
Qed.

Section Lemma14.
  Variables (M : MDP) (nd : nat) (phi : nat -> nat -> vector) (lambda : R) (s1 : nat) (act : learner).
  Hypothesis lambda_pos : 0 < lambda.
  Hypothesis starts : is_state M s1.
  Hypothesis acts : forall h, is_action M (act h).
  Let lawful := law_of_is_law M s1 act starts acts.
  Notation Pr := (Pr (nS M) (law_of M s1 act)).
  Notation data := (transitions s1 act).
  Notation noise h := (noise M nd phi lambda (data h)).

  (** Clip the centres to span H, and take the union bound over them. *)
  Lemma noise_at_centres class H eps size delta T :
    0 <= H -> 0 < delta -> covered class (close (nS M) eps) size ->
    1 - delta <= Pr T (always (fun h => forall V, class V -> span (nS M) V <= H ->
      exists W, close (nS M) eps V W /\
        noise h W <= H * radius (size + ln (1 / delta)) (log_growth nd lambda phi (data h)))).
  Proof.
    intros H_nonneg delta_pos (centres & few & reach). eapply (likely_mono lawful).
    - apply (noise_of_list M (learner_sampling M s1 act starts acts) nd phi lambda lambda_pos
        (map (clip (nS M) H) centres) H (size + ln (1 / delta))).
      + intros V (W & <- & _)%in_map_iff. apply clip_span, H_nonneg.
      + rewrite map_length, exp_plus, exp_ln by (apply Rdiv_lt_0_compat; lra). field_simplify; lra.
    - intros h Hh _. apply (always_mono (nS M)); [|exact Hh].
      intros k _ _ small%always_now V (W & member & near)%reach narrow.
      exists (clip (nS M) H W). split; [apply close_clip; assumption|apply small, in_map, member].
  Qed.

  Variable mu : nat -> vector.
  Hypothesis linear : linear_mdp M nd phi mu.

  (** Lemma 14, in a sharper form than the printed one. *)
  Theorem noise_of_class class H eps size delta T :
    0 <= H -> 0 < delta -> covered class (close (nS M) eps) size ->
    1 - delta <= Pr T (always (fun h => forall V, class V -> span (nS M) V <= H ->
      noise h V <= H * radius (size + ln (1 / delta)) (information nd lambda T) + 2 * eps * sqrt (INR T))).
  Proof.
    intros H_nonneg delta_pos cover.
    eapply (likely_mono lawful); [apply (noise_at_centres class H eps size); assumption|].
    intros h Hh len. apply (always_mono (nS M)); [|exact Hh]. rewrite len.
    intros k Hk few small%always_now V member narrow.
    destruct (small V member narrow) as (W & near%close_span & quiet).
    pose proof (noise_close M nd phi lambda _ lambda_pos
      (transitions_steps M s1 act k starts acts Hk) V W _ near) as moved.
    rewrite transitions_length in moved. pose proof (span_nonneg (nS M) (fun s => V s - W s)).
    pose proof (growth_le_information M nd phi lambda s1 act lambda_pos starts acts mu linear k T Hk few) as grown.
    generalize (radius_mono _ _ _ _ (Rle_refl (size + ln (1 / delta))) grown) (sqrt_le_1_alt _ _ (le_INR _ _ few)).
    nra.
  Qed.

  (** The paper bounds the cost of rounding by the triangle inequality. *)
  Lemma noise_close_crude D V W eps : Forall (is_step M) D -> span (nS M) (fun s => V s - W s) <= eps ->
    Ridge.noise M nd phi lambda D V <= Ridge.noise M nd phi lambda D W + INR (length D) * (eps * / sqrt lambda).
  Proof.
    intros steps narrow. set (E := fun s => V s - W s) in narrow. pose proof (span_nonneg (nS M) E).
    pose proof (Rinv_0_lt_compat _ (sqrt_lt_R0 _ lambda_pos)). set (G := gram_of nd lambda (features phi D)).
    apply noise_le; [exact lambda_pos| |].
    { apply Rplus_le_le_0_compat; [apply norm_nonneg|apply Rmult_le_pos; [apply pos_INR|nra]]. }
    intros z. rewrite (noise_along_linear M nd phi lambda D steps z W E V 0 1) by (intros; unfold E; ring).
    pose proof (noise_along_le M nd phi lambda D lambda_pos z W) as centre%Rabs_le_iff. fold G in centre |- *.
    enough (noise_along M nd phi lambda D z E <= INR (length D) * (/ sqrt lambda * norm nd G z * eps)) by lra.
    apply total_le. generalize steps. apply Forall_impl. intros [[s a] s'] (Hs & Ha & Hs'). cbn [feature surprise].
    eapply Rle_trans; [apply Rle_abs|]. rewrite Rabs_mult. apply Rmult_le_compat; auto using Rabs_pos.
    - apply (inner_le_norm (gram_represents nd lambda lambda_pos _)); [lra|].
      rewrite <- Rinv_mult, sqrt_sqrt by lra. apply inner_short, linear; assumption.
    - apply Rabs_le. unfold PV, span in *.
      generalize (mean_range (P_distribution M s a Hs Ha) E) (Max_ge _ E s' Hs') (Min_le _ E s' Hs'). lra.
  Qed.

  (** Lemma 14 as printed, for a cover of at most N functions. *)
  Theorem noise_of_class_printed class H eps N delta T :
    0 <= H -> 0 < delta <= 1 -> 1 <= N -> covered class (close (nS M) eps) (ln N) ->
    1 - delta <= Pr T (always (fun h => forall V, class V -> span (nS M) V <= H ->
      let n := INR (length h) in
      noise h V ^ 2 <= 4 * H ^ 2 * (card nd / 2 * ln ((n + lambda) / lambda) + ln (N / delta))
                       + 8 * n ^ 2 * eps ^ 2 / lambda)).
  Proof.
    intros H_nonneg delta_range N_pos cover.
    eapply (likely_mono lawful); [apply (noise_at_centres class H eps (ln N)); tauto|].
    intros h Hh _. apply (always_mono (nS M)); [|exact Hh]. intros k Hk _ small%always_now V member narrow n.
    destruct (small V member narrow) as (W & near%close_span & quiet).
    pose proof (noise_close_crude _ V W _ (transitions_steps M s1 act k starts acts Hk) near) as moved.
    rewrite transitions_length in moved. fold n in moved.
    pose proof (growth_le_information M nd phi lambda s1 act lambda_pos starts acts mu linear k _ Hk
      (le_n _)) as grown.
    pose proof (information_nonneg nd lambda lambda_pos (length k)). pose proof (card_ge_1 nd).
    assert (information nd lambda (length k) <= card nd * ln ((n + lambda) / lambda)).
    { apply Rmult_le_compat_l; [lra|]. fold n. assert (0 <= n / (lambda * card nd)).
      { apply Rmult_le_pos; [apply pos_INR|left; apply Rinv_0_lt_compat; nra]. }
      replace ((n + lambda) / lambda) with (1 + n / (lambda * card nd) * card nd) by (field; lra).
      apply ln_le; nra. }
    assert (confidence : ln N + ln (1 / delta) = ln (N / delta)) by (rewrite ln_reciprocal, ln_quotient; lra).
    assert (0 <= ln (N / delta)) by (rewrite ln_quotient by lra; generalize (ln_le delta N); lra).
    set (X := 2 * ln (N / delta) + card nd * ln ((n + lambda) / lambda)).
    set (cost := n * (2 * eps * / sqrt lambda)) in moved.
    assert (bound : 0 <= noise k V <= H * (sqrt X / 2) + cost).
    { split; [apply norm_nonneg|]. rewrite confidence in quiet. unfold radius in quiet.
      generalize (sqrt_le_1_alt (2 * ln (N / delta) + log_growth nd lambda phi (data k)) X ltac:(unfold X; lra)).
      nra. }
    replace (8 * n ^ 2 * eps ^ 2 / lambda) with (2 * (cost * cost)).
    2: { rewrite <- (sqrt_sqrt lambda) by lra. pose proof (sqrt_lt_R0 _ lambda_pos). unfold cost. field. lra. }
    replace (4 * H ^ 2 * _) with (8 * (H * (sqrt X / 2)) ^ 2).
    2: { transitivity (2 * H ^ 2 * (sqrt X * sqrt X)); [field|]. rewrite sqrt_sqrt; unfold X; lra. }
    revert bound. generalize (H * (sqrt X / 2)). intros y bound. pose proof (pow2_ge_0 (y - cost)). nra.
  Qed.
End Lemma14.
