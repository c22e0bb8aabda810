(** The dual of the KL bound, ν - exp(mean ln(ν - y) - ε). It is at least the mean of y, and for a
    well-chosen ν it is not much more. *)
From Spanclip Require Export CVISetting Concentration.

Definition occurs {X} (w : list (R * X)) (x : X) : Prop := exists p, In (p, x) w.

(** The same frequencies, on the values [f x]. *)
Definition mapped {X Y} (f : X -> Y) (w : list (R * X)) : list (R * Y) :=
  map (fun px => (fst px, f (snd px))) w.

Section Average.
  Context {X : Type}.
  Implicit Types (w : list (R * X)) (f g : X -> R).

  Lemma average_app w w' f : average (w ++ w') f = average w f + average w' f.
  Proof. induction w as [|[p x] w IH]; cbn; lra. Qed.

  Lemma average_ext w f g : (forall x, f x = g x) -> average w f = average w g.
  Proof. intros same. induction w as [|[p x] w IH]; cbn; congruence. Qed.

  Lemma average_mapped {Y} (y : X -> Y) w (f : Y -> R) :
    average (mapped y w) f = average w (fun x => f (y x)).
  Proof. unfold mapped. induction w as [|[p x] w IH]; cbn; congruence. Qed.

  Lemma in_mapped {Y} (y : X -> Y) w p z : In (p, z) (mapped y w) ->
    exists x, In (p, x) w /\ z = y x.
  Proof. intros ([q x] & [= <- <-] & member)%in_map_iff. eauto. Qed.

  Lemma frequencies_mapped {Y} (y : X -> Y) w : frequencies w -> frequencies (mapped y w).
  Proof.
    intros [positive total]. split; [|rewrite average_mapped; exact total].
    intros p z (x & member & _)%in_mapped. eauto.
  Qed.

  Lemma something_occurs w : frequencies w -> exists x, occurs w x.
  Proof.
    destruct w as [|[p x] w]; intros [_ total]; [cbn in total; lra|]. exists x, p. left.
    reflexivity.
  Qed.

  Lemma average_le_affine w a b g f : frequencies w ->
    (forall x, occurs w x -> f x <= a + b * g x) -> average w f <= a + b * average w g.
  Proof.
    intros [positive total] below. rewrite <- (Rmult_1_r a), <- total. clear total.
    unfold occurs in below.
    induction w as [|[p x] w IH]; cbn in *; [lra|].
    assert (0 < p) by eauto. assert (f x <= a + b * g x) by eauto.
    enough (average w f <= a * average w (fun _ => 1) + b * average w g) by nra.
    apply IH; [eauto|]. intros y [q member]. eauto.
  Qed.

  Lemma average_le w f g : frequencies w ->
    (forall x, occurs w x -> f x <= g x) -> average w f <= average w g.
  Proof.
    intros freq below. eapply Rle_trans; [apply (average_le_affine w 0 1 g f freq)|lra].
    intros x Hx%below. lra.
  Qed.

  Lemma average_affine w a b g f : frequencies w ->
    (forall x, f x = a + b * g x) -> average w f = a + b * average w g.
  Proof.
    intros [_ total] same. rewrite <- (Rmult_1_r a), <- total. clear total.
    induction w as [|[p x] w IH]; cbn; [|rewrite IH, same]; ring.
  Qed.

  Lemma average_range w f low high : frequencies w ->
    (forall x, occurs w x -> low <= f x <= high) -> low <= average w f <= high.
  Proof.
    intros freq range.
    assert (constant : forall c, average w (fun _ => c) = c).
    { intros c. rewrite (average_affine w c 0 f); auto; intros; ring. }
    rewrite <- (constant low), <- (constant high). split; apply average_le; auto; apply range.
  Qed.

  Lemma average_sub w f g : average w (fun x => f x - g x) = average w f - average w g.
  Proof. induction w as [|[p x] w IH]; cbn; [|rewrite IH]; ring. Qed.

  (** Jensen's inequality, by the tangent of ln at the geometric mean. *)
  Lemma geometric_below_mean w z : frequencies w -> (forall x, occurs w x -> 0 < z x) ->
    exp (average w (fun x => ln (z x))) <= average w z.
  Proof.
    intros freq positive. set (logs := average w (fun x => ln (z x))).
    pose proof (exp_pos (- logs)).
    assert (exp logs * exp (- logs) = 1) by (rewrite <- exp_plus, Rplus_opp_r; apply exp_0).
    enough (logs <= logs - 1 + exp (- logs) * average w z) by nra.
    apply average_le_affine; [exact freq|]. intros x Hx%positive.
    generalize (exp_ineq1_le (- logs + ln (z x))). rewrite exp_plus, exp_ln; lra.
  Qed.

  (** The other way. Let z lie from E to E + B, with mean μ. Then ln z is above a parabola through
      (μ, ln μ), and the variance of z is at most B²/4. *)
  Lemma geometric_near w z E B eps : frequencies w -> 0 < E -> 0 <= eps ->
    (forall x, occurs w x -> E <= z x <= E + B) ->
    average w z - (E + B) * eps - B * B / (4 * E) <= exp (average w (fun x => ln (z x)) - eps).
  Proof.
    intros freq E_pos eps_nonneg range. pose proof (average_range w z _ _ freq range) as mu_range.
    set (mu := average w z) in *. set (logs := average w (fun x => ln (z x))).
    set (slope := 1 - (2 * E + B - 2 * mu) / E).
    assert (slope * mu <= slope * mu + B * B / (4 * E) - mu * ln mu + mu * logs) as parabola.
    { rewrite <- (Rplus_0_l (slope * mu)) at 1. unfold mu at 1.
      rewrite <- (average_affine w 0 slope z (fun x => slope * z x)) by (auto; intros; ring).
      apply (average_le_affine w _ _ _ _ freq). intros x Hx%range. set (d := z x - mu).
      assert (tangent : d * mu <= z x * (mu * (ln (z x) - ln mu))).
      { generalize (ln_le_linear (mu / z x) ltac:(apply Rdiv_lt_0_compat; lra)).
        rewrite ln_quotient by lra. intros tangent.
        apply (Rmult_le_compat_l (z x * mu)) in tangent; [|nra].
        replace (z x * mu * (mu / z x - 1)) with (- d * mu) in tangent by (unfold d; field; lra).
        lra. }
      assert (square : d * d / E <= B * B / (4 * E) + (2 * E + B - 2 * mu) / E * d).
      { apply Rmult_le_reg_l with E; [lra|]. field_simplify; try lra.
        generalize (pow2_ge_0 (E + B / 2 - mu)). unfold d. nra. }
      enough (d - d * d / E <= mu * (ln (z x) - ln mu)) by (unfold slope, d in *; lra).
      apply Rmult_le_reg_l with (z x); [lra|]. assert (E * (d * d / E) = d * d) by (field; lra).
      assert (0 <= d * d / E) by nra. assert (d * mu = z x * d - d * d) by (unfold d; ring). nra. }
    replace (logs - eps) with (ln mu + (logs - ln mu - eps)) by ring.
    rewrite exp_plus, exp_ln by lra.
    generalize (exp_ineq1_le (logs - ln mu - eps)). nra.
  Qed.

  (** * The dual *)

  Lemma dual_mono w y y' k eps nu : frequencies w ->
    (forall x, occurs w x -> y x <= y' x + k /\ y' x < nu) ->
    dual w y eps (nu + k) <= dual w y' eps nu + k.
  Proof.
    intros freq below. unfold dual.
    enough (exp (average w (fun x => ln (nu - y' x)) - eps)
            <= exp (average w (fun x => ln (nu + k - y x)) - eps)) by lra.
    apply exp_le, Rplus_le_compat_r, average_le; [exact freq|]. intros x Hx%below. apply ln_le; lra.
  Qed.

  Lemma dual_above_mean w y eps high nu : frequencies w -> 0 <= eps -> high < nu ->
    (forall x, occurs w x -> y x <= high) -> average w y <= dual w y eps nu.
  Proof.
    intros freq eps_nonneg above below. unfold dual.
    enough (exp (average w (fun x => ln (nu - y x)) - eps) <= nu - average w y) by lra.
    apply Rle_trans with (exp (average w (fun x => ln (nu - y x)))); [apply exp_le; lra|].
    eapply Rle_trans; [apply (geometric_below_mean w (fun x => nu - y x) freq); intros x Hx%below;
      lra|].
    rewrite (average_affine w nu (-1) y); [lra|exact freq|intros; ring].
  Qed.

  (** For values of range B and a radius of at most b², take ν this far above them. *)
  Lemma dual_near_mean w y high B u b eps : frequencies w -> 0 < B -> 0 < b -> 0 <= u ->
    0 <= eps <= b * b -> (forall x, occurs w x -> high - B <= y x <= high) ->
    exists nu, high + u < nu /\ dual w y eps nu <= average w y + B * b + (u + B) * (b * b).
  Proof.
    intros freq B_pos b_pos u_nonneg radius range. set (e := B / (2 * b)).
    assert (e_def : 2 * b * e = B) by (unfold e; field; lra). assert (0 < e) by nra.
    exists (high + u + e). split; [lra|]. unfold dual.
    pose proof (geometric_near w (fun x => high + u + e - y x) (u + e) B eps freq) as near.
    cbv beta in near.
    rewrite (average_affine w (high + u + e) (-1) y) in near by (auto; intros; ring).
    lapply (near ltac:(lra) ltac:(lra)); [clear near|intros x Hx%range; lra].
    assert (B * B / (4 * (u + e)) <= B * b / 2).
    { apply Rmult_le_reg_l with (4 * (u + e)); [lra|]. field_simplify; [|lra].
      assert (0 <= u * (B * b)) by (apply Rmult_le_pos; nra). nra. }
    assert ((u + e + B) * eps <= (u + e + B) * (b * b)) by nra. nra.
  Qed.
End Average.
