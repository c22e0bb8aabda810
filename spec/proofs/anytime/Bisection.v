(** The search of the Go reference meets the contract, if it halves often enough.

    The dual lies above each of its tangents, and its slope is at most 1. The search keeps a bracket
    whose upper end has a slope that is not negative. So the dual there exceeds its infimum by at
    most the width of the bracket. *)
From Spanclip Require Export CVISearch Dual Sweeps.

Section Bisection.
  Variables (ys : list (R * R)) (eps : R).
  Hypotheses (eps_pos : 0 < eps) (freq : frequencies ys).
  Hypothesis nonpositive : forall y, occurs ys y -> y <= 0.
  Let dual_at := dual ys (fun y => y) eps.
  Let logs nu := average ys (fun y => ln (nu - y)).
  Let inverses nu := average ys (fun y => / (nu - y)).

  Let sum_is_average (f : R -> R) : forall start,
    fold_left (fun sum py => sum + fst py * f (snd py)) ys start = start + average ys f.
  Proof. clear. induction ys as [|[p y] rest IH]; intros start; cbn; rewrite ?IH; ring. Qed.

  Lemma shrunk_mean_eq nu : shrunk_mean ys eps nu = exp (logs nu - eps).
  Proof.
    unfold shrunk_mean. to_real_functions.
    rewrite (sum_is_average (fun y => ln (nu - y))), Rplus_0_l. reflexivity.
  Qed.

  Lemma dual_slope_eq nu : dual_slope ys eps nu = 1 - exp (logs nu - eps) * inverses nu.
  Proof.
    unfold dual_slope. rewrite shrunk_mean_eq. to_reals. unfold Rdiv.
    rewrite (sum_is_average (fun y => / (nu - y))), Rplus_0_l. reflexivity.
  Qed.

  Lemma inverses_nonneg nu : 0 < nu -> 0 <= inverses nu.
  Proof.
    intros. apply (average_range ys _ 0 (/ nu) freq). intros y ?%nonpositive.
    split; [apply Rlt_le, Rinv_0_lt_compat|apply Rinv_le_contravar]; lra.
  Qed.

  (** Jensen's inequality for (ν' - y)/(ν - y). *)
  Lemma dual_above_tangent nu nu' : 0 < nu -> 0 < nu' ->
    dual_at nu + dual_slope ys eps nu * (nu' - nu) <= dual_at nu'.
  Proof.
    intros nu_pos nu'_pos. rewrite dual_slope_eq. unfold dual_at, dual. fold (logs nu) (logs nu').
    assert (ratio : forall y, occurs ys y -> (nu' - y) / (nu - y) = 1 + (nu' - nu) * / (nu - y))
      by (intros y ?%nonpositive; field; lra).
    assert (exp (logs nu' - logs nu) <= 1 + (nu' - nu) * inverses nu).
    { eapply Rle_trans; [|apply (average_le_affine ys _ _ _ (fun y => (nu' - y) / (nu - y)) freq)];
        [|intros y ->%ratio; apply Rle_refl].
      eapply Rle_trans; [|apply (geometric_below_mean ys _ freq); intros y ?%nonpositive;
        apply Rdiv_lt_0_compat; lra].
      apply exp_le. unfold logs. rewrite <- average_sub. apply average_le; [exact freq|].
      intros y ?%nonpositive. rewrite ln_quotient; lra. }
    replace (logs nu' - eps) with (logs nu - eps + (logs nu' - logs nu)) by ring. rewrite exp_plus.
    pose proof (exp_pos (logs nu - eps)). nra.
  Qed.

  Lemma least_value_le : exists least, least <= 0 /\ (forall y, occurs ys y -> least <= y) /\
    greatest_nu ys eps = (1 - least) / sqrt (Rmin eps 1).
  Proof.
    set (least start := fold_left (fun least py => op_min least (snd py)) ys start).
    assert (below : forall start, least start <= start /\ forall y, occurs ys y ->
      least start <= y).
    { unfold least. clear. induction ys as [|[p y] rest IH]; intros start; cbn [fold_left snd].
      - split; [lra|intros y [? []]].
      - destruct (IH (op_min start y)) as [first others].
        generalize (Rmin_l start y) (Rmin_r start y).
        rewrite <- op_min_eq. split; [lra|]. intros z [q [[= _ <-]|member]]; [lra|]. apply others.
        exists q. exact member. }
    destruct (below 0). exists (least 0). do 2 (split; [assumption|]). rewrite <- op_min_eq.
    reflexivity.
  Qed.

  (** Let ν - y lie from ν to ν + B. Its mean times that of its inverse is at most 1 + B²/4ν², by
      Kantorovich's inequality. *)
  Lemma slope_at_greatest_nu : 0 < greatest_nu ys eps /\
    0 <= dual_slope ys eps (greatest_nu ys eps).
  Proof.
    destruct least_value_le as (least & ? & above & ->). set (nu := _ / _).
    assert (0 < Rmin eps 1 <= eps) as [positive ?] by by_cases. pose proof (sqrt_lt_R0 _ positive).
    assert (scaled : nu * sqrt (Rmin eps 1) = 1 - least) by (unfold nu; field; lra).
    assert (0 < nu) as nu_pos by nra. split; [exact nu_pos|]. rewrite dual_slope_eq.
    assert (least * least <= nu * nu * eps).
    { apply Rle_trans with (nu * nu * Rmin eps 1); [|nra].
      rewrite <- (sqrt_sqrt (Rmin eps 1)) by lra. nra. }
    set (mu := average ys (fun y => nu - y)). set (ends := nu * (nu - least)).
    assert (nu * nu <= ends) by (unfold ends; nra).
    assert (exp (logs nu) <= mu)
      by (apply (geometric_below_mean ys (fun y => nu - y) freq); intros y ?%nonpositive; lra).
    assert (chord : mu <= 2 * nu - least + - ends * inverses nu).
    { apply average_le_affine; [exact freq|]. intros y member.
      generalize (above y member) (nonpositive y member).
      intros. apply Rmult_le_reg_r with (nu - y); [lra|]. unfold ends. field_simplify; nra. }
    pose proof (inverses_nonneg nu nu_pos). assert (mu * inverses nu <= 1 + eps).
    { apply Rmult_le_reg_l with ends; [nra|].
      assert (ends * inverses nu * mu <= ends + least * least / 4); [|nra].
      assert (0 <= ends * inverses nu) by (apply Rmult_le_pos; nra).
      generalize (pow2_ge_0 (ends * inverses nu - (2 * nu - least) / 2)).
      assert (ends = nu * (nu - least)) by reflexivity. nra. }
    enough (exp (logs nu - eps) * inverses nu <= 1) by lra.
    apply Rmult_le_reg_l with (exp eps); [apply exp_pos|].
    rewrite <- Rmult_assoc, <- exp_plus, Rplus_minus. pose proof (exp_ineq1_le eps). nra.
  Qed.

  Lemma bisect_near halvings : forall low high, 0 <= low < high -> 0 <= dual_slope ys eps high ->
    (low = 0 \/ dual_slope ys eps low < 0) ->
    let found := bisect ys eps halvings low high in
    0 < found /\ forall nu, 0 < nu -> dual_at found <= dual_at nu + (high - low) / 2 ^ halvings.
  Proof.
    induction halvings as [|halvings IH]; intros low high ordered rising falling; cbn [bisect pow].
    - split; [lra|]. assert (dual_slope ys eps high <= 1).
      { rewrite dual_slope_eq. generalize (exp_pos (logs high - eps)) (inverses_nonneg high). nra. }
      assert (within : forall nu, 0 < nu -> low <= nu ->
        dual_at high <= dual_at nu + (high - low) / 1).
      { intros nu nu_pos ?. pose proof (dual_above_tangent high nu ltac:(lra) nu_pos). nra. }
      intros nu nu_pos. destruct (Rle_or_lt low nu); [auto|].
      generalize (within low) (dual_above_tangent low nu ltac:(lra) nu_pos). nra.
    - to_real_functions. pose proof (pow_lt 2 halvings ltac:(lra)).
      destruct (op_less_spec (dual_slope ys eps ((low + high) / 2)) 0).
      + replace ((high - low) / _) with ((high - (low + high) / 2) / 2 ^ halvings) by (field; lra).
        apply IH; auto; lra.
      + replace ((high - low) / _) with (((low + high) / 2 - low) / 2 ^ halvings) by (field; lra).
        apply IH; auto; lra.
  Qed.

  Theorem greatest_mean_accurate halvings :
    (forall low, (forall nu, 0 < nu -> low <= dual_at nu) ->
      low <= greatest_mean ys eps halvings) /\
    forall nu, 0 < nu -> greatest_mean ys eps halvings
      <= dual_at nu + greatest_nu ys eps / 2 ^ halvings.
  Proof.
    destruct slope_at_greatest_nu as [positive rising].
    destruct (bisect_near halvings 0 (greatest_nu ys eps)) as [found_pos near];
      [lra|exact rising|auto|].
    unfold greatest_mean. rewrite shrunk_mean_eq. to_reals. rewrite Rminus_0_r in near. split.
    - intros low below. apply Rmin_glb; [apply (below _ found_pos)|]. apply le_epsilon.
      intros nu nu_pos.
      generalize (below nu nu_pos) (exp_pos (logs nu - eps)). unfold dual_at, dual, logs. lra.
    - intros nu nu_pos. eapply Rle_trans; [apply Rmin_l|apply (near nu nu_pos)].
  Qed.
End Bisection.

Theorem bisection_meets_contract (halvings : R -> list (R * R) -> R -> nat) :
  (forall tolerance ys eps, 0 < tolerance ->
    greatest_nu ys eps <= tolerance * 2 ^ halvings tolerance ys eps) ->
  search_contract (fun tolerance ys eps => greatest_mean ys eps (halvings tolerance ys eps)).
Proof.
  intros enough tolerance ys eps tolerance_pos eps_pos freq nonpositive.
  specialize (enough tolerance ys eps tolerance_pos). set (k := halvings _ _ _) in *.
  destruct (greatest_mean_accurate ys eps eps_pos freq) with (halvings := k) as [lower upper];
    [intros y []; eauto|].
  split; [exact lower|]. intros nu ?%upper. pose proof (pow_lt 2 k ltac:(lra)).
  assert (greatest_nu ys eps / 2 ^ k * 2 ^ k = greatest_nu ys eps) by (field; lra). nra.
Qed.

Corollary accurate_search_exists : exists search, search_contract search.
Proof.
  eexists.
  apply (bisection_meets_contract (fun tolerance ys eps =>
    op_floor (Rabs (greatest_nu ys eps / tolerance)))).
  intros tolerance ys eps positive. set (ratio := greatest_nu ys eps / tolerance).
  assert (ratio * tolerance = greatest_nu ys eps) by (unfold ratio; field; lra).
  generalize (op_floor_range _ (Rabs_pos ratio)) (Rle_abs ratio)
    (poly (op_floor (Rabs ratio)) 1 Rlt_0_1).
  replace (1 + 1) with 2 by ring. nra.
Qed.
