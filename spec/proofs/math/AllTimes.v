(** Bounds on sums along a history of any length: Azuma's inequality at all times at once,
    the sum of 1/√t, and Cauchy–Schwarz. *)
From Spanclip Require Export Concentration.

(** How far a martingale whose steps have range 1 may stray in t steps. *)
Definition azuma_radius (delta t : R) : R := sqrt (t * ln (t * (t + 1) / delta) / 2).

(** Time t gets the share 1/(t(t+1)) of δ, and the first m shares sum to 1 - 1/(m+1). *)
Theorem azuma_always n law (x : history -> nat -> R) B delta T :
  is_law n law -> 0 < delta < 1 -> 0 < B -> (forall h, valid n h -> span n (x h) <= B) ->
  1 - delta <= Pr n law T (always (fun h =>
    along (shortfall n law x) h <= B * azuma_radius delta (INR (length h)))).
Proof.
  intros lawful delta_range B_pos narrow.
  set (bounded h := along (shortfall n law x) h <= B * azuma_radius delta (INR (length h))).
  assert (up_to : forall m, 1 - (delta - delta / (INR m + 1))
                  <= Pr n law T (always (fun h => (length h <= m)%nat -> bounded h))).
  { induction m as [|m IH].
    - rewrite (Pr_sure lawful); [cbn; lra|]. intros h Hh _. apply (always_sure n); [|exact Hh].
      intros [|o k] _ empty; [|cbn in empty; lia]. apply Rmult_le_pos; [lra|apply sqrt_pos].
    - pose proof (pos_INR m). set (t := INR (S m)). assert (t_eq : t = INR m + 1) by apply S_INR.
      set (share := delta / (t * (t + 1))).
      assert (t * (t + 1) * share = delta) by (unfold share; field; lra).
      assert (2 <= t * (t + 1)) by nra.
      replace (delta - delta / (t + 1)) with (delta - delta / (INR m + 1) + share)
        by (unfold share; rewrite t_eq; field; lra).
      eapply (likely_mono lawful); [eapply (likely_and lawful); [exact IH|]|].
      + apply (azuma_adapted lawful x (fun _ => B) (t * (B * B))); [nra| |exact narrow].
        apply Rmult_lt_0_compat; nra.
      + intros h Hh _ [earlier now]. generalize (always_and _ _ h earlier now).
        apply (always_mono n); [|exact Hh]. intros k _ _ [before last]%always_now short.
        destruct (Nat.eq_dec (length k) (S m)) as [len|]; [|apply before; lia].
        unfold bounded, azuma_radius. rewrite along_const, len in *. fold t in last |- *.
        eapply Rle_trans; [apply last, Rle_refl|right].
        rewrite <- (sqrt_square B) at 3 by lra. rewrite <- sqrt_mult_alt by nra.
        replace (1 / share) with (t * (t + 1) / delta) by (unfold share; field; lra).
        f_equal. field. }
  assert (0 < delta / (INR T + 1)) by (apply Rdiv_lt_0_compat; pose proof (pos_INR T); lra).
  eapply Rle_trans; [|eapply (likely_mono lawful); [apply (up_to T)|]]; [lra|].
  intros h Hh <-. apply (always_mono n); [|exact Hh]. intros k _ short holds%always_now. auto.
Qed.

(** Step t adds 2/(√t + √(t-1)) to 2√t. *)
Lemma along_inverse_root h :
  along (fun k _ => / sqrt (INR (length k) + 1)) h <= 2 * sqrt (INR (length h)).
Proof.
  induction h as [|o h IH]; cbn [along length]; [cbn; rewrite sqrt_0; lra|].
  rewrite S_INR. set (t := INR (length h)) in *. assert (0 <= t) by apply pos_INR.
  assert (0 < sqrt (t + 1)) by (apply sqrt_lt_R0; lra).
  enough (/ sqrt (t + 1) <= 2 * (sqrt (t + 1) - sqrt t)) by lra.
  apply Rmult_le_reg_l with (sqrt (t + 1)); [assumption|]. rewrite Rinv_r by lra.
  generalize (sqrt_sqrt t) (sqrt_sqrt (t + 1)) (pow2_ge_0 (sqrt (t + 1) - sqrt t)). lra.
Qed.

Lemma along_cauchy f h :
  along f h * along f h <= INR (length h) * along (fun k s => f k s * f k s) h.
Proof.
  assert (parabola : forall x, 2 * x * along f h
    <= INR (length h) * (x * x) + along (fun k s => f k s * f k s) h).
  { intros x. induction h as [|s h IH]; cbn [along length]; [cbn; lra|].
    rewrite S_INR. pose proof (pow2_ge_0 (f h s - x)). lra. }
  destruct h as [|s h]; [cbn; lra|]. set (n := INR (length (s :: h))) in *.
  assert (0 < n) by (apply lt_0_INR; cbn; lia).
  specialize (parabola (along f (s :: h) / n)). apply (Rmult_le_compat_l n) in parabola; [|lra].
  field_simplify in parabola; lra.
Qed.
