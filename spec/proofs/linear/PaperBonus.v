(** Lemmas 16 and 6 in the paper's form, at λ = 1: β = c·H·d·√ln(dT/δ) is enough
    for every c ≥ 6. The wider class of the visited variant needs c ≥ 8.

    Each term of the cover's size is the logarithm of a polynomial in Y ≥ dT/δ ≥ 2.
    We bound it by a power of Y. *)
From Spanclip Require Export TargetCover.

Lemma ln_2_lower : 9 / 16 <= ln 2.
Proof.
  replace 2 with ((1 + 1 / 2) * (1 + 1 / 3)) by lra. rewrite ln_mult by lra.
  generalize (ln_growth (1 / 2)) (ln_growth (1 / 3)). lra.
Qed.

Lemma ln_le_power Y x a j m : 2 <= Y -> 0 <= x <= a * Y ^ j -> 1 + a <= 2 ^ m -> ln (1 + x) <= INR (j + m) * ln Y.
Proof.
  intros Y_large range few. rewrite <- ln_pow, pow_add by lra. apply ln_le; [lra|].
  generalize (pow_R1_Rle Y j ltac:(lra)) (pow_incr 2 Y m ltac:(lra)). nra.
Qed.

Section Sizes.
  Variables (nd T : nat) (delta Y : R).
  Hypothesis T_large : (2 <= T)%nat.
  Hypothesis delta_range : 0 < delta <= 1.
  Hypothesis Y_large : card nd * INR T / delta <= Y.
  Notation d := (card nd).

  Lemma Y_bounds : 2 <= INR T /\ 1 <= d /\ d * INR T <= Y /\ 2 * d <= Y /\ INR T <= Y /\ 1 / (delta / 2) <= Y.
  Proof.
    pose proof (le_INR _ _ T_large) as two. cbn in two. pose proof (card_ge_1 nd).
    assert (1 <= / delta) by (rewrite <- Rinv_1; apply Rinv_le_contravar; lra).
    assert (INR T <= d * INR T) by nra. replace (1 / (delta / 2)) with (2 / delta) by (field; lra).
    repeat split; nra.
  Qed.

  Lemma ln_Y_lower : 9 / 16 <= ln Y.
  Proof. generalize Y_bounds ln_2_lower (ln_le 2 Y). lra. Qed.

  Lemma root_T_le : 0 <= sqrt (INR T) <= Y.
  Proof. pose proof Y_bounds. split; [apply sqrt_pos|apply sqrt_le; nra]. Qed.

  Lemma scores_size_le rho k c m :
    0 <= k <= 6 -> rho * rho <= c * c * Y ^ 3 / 8 -> 1 + k * k * (c * c) / 2 <= 2 ^ m ->
    scores_size nd 1 rho T k <= (9 + INR m) * (d * d * ln Y).
  Proof.
    intros k_range rho_small few. pose proof Y_bounds. pose proof ln_Y_lower. unfold scores_size. rewrite sqrt_1.
    assert (0 <= sqrt d <= d) by (split; [apply sqrt_pos|apply sqrt_le; nra]).
    assert (weights : ln (1 + 2 * k * sqrt d * INR T / 1) <= INR (1 + 4) * ln Y).
    { apply (ln_le_power Y _ 12); try lra. assert (0 <= sqrt d * INR T <= Y); nra. }
    assert (entries : ln (1 + 4 * k * k * d * INR T * (rho * rho) / 1) <= INR (4 + m) * ln Y).
    { apply (ln_le_power Y _ (k * k * (c * c) / 2)); try lra.
      assert (0 <= d * INR T * (rho * rho) <= Y * (c * c * Y ^ 3 / 8)) as [? ?].
      { split; [apply Rmult_le_pos|apply Rmult_le_compat]; nra. }
      assert (0 <= k * k) by nra. nra. }
    rewrite plus_INR in entries. cbn [INR Nat.add] in weights, entries.
    apply (Rmult_le_compat_l d) in weights; [|lra]. apply (Rmult_le_compat_l (d * d)) in entries; [|nra].
    assert (0 <= d * ln Y) by nra. nra.
  Qed.

  Lemma ln_Y_le : ln Y <= d * d * ln Y.
  Proof. pose proof Y_bounds. pose proof ln_Y_lower. assert (1 <= d * d); nra. Qed.

  Lemma tops_size_le : ln (1 + sqrt (INR T)) <= INR (1 + 1) * ln Y.
  Proof. generalize Y_bounds root_T_le. intros. apply (ln_le_power Y _ 1); lra. Qed.

  Lemma plan_size_le rho : rho * rho <= 6 * 6 * Y ^ 3 / 8 -> plan_size nd 1 rho T <= 20 * (d * d * ln Y).
  Proof.
    intros small. generalize (scores_size_le rho 4 6 9 ltac:(lra) small ltac:(lra)) tops_size_le ln_Y_le.
    unfold plan_size. cbn [INR Nat.add]. lra.
  Qed.

  Lemma variant_size_le rho :
    0 <= rho -> rho * rho <= 8 * 8 * Y ^ 3 / 8 -> variant_size nd 1 rho T <= 38 * (d * d * ln Y).
  Proof.
    intros nonneg small. pose proof Y_bounds. pose proof root_T_le. assert (2 * Y <= Y ^ 2) by nra.
    assert (reach : 0 <= score_reach 1 rho T <= 3 * Y ^ 2).
    { unfold score_reach. rewrite sqrt_1. replace (INR T / 1) with (INR T) by lra.
      assert (rho * rho <= 2 * Y ^ 2 * (2 * Y ^ 2)) by nra. assert (rho <= 2 * Y ^ 2) by nra. lra. }
    generalize (ln_le_power Y (6 * score_reach 1 rho T * sqrt (INR T)) 18 3 5 ltac:(lra) ltac:(nra) ltac:(lra)).
    generalize (ln_le_power Y (3 * (2 * score_reach 1 rho T + 1) * sqrt (INR T))
      21 3 5 ltac:(lra) ltac:(nra) ltac:(lra)).
    generalize (scores_size_le rho 6 8 11 ltac:(lra) small ltac:(lra)) tops_size_le ln_Y_le.
    unfold variant_size. cbn [INR Nat.add]. lra.
  Qed.

  (** The radius, and the 1 for rounding and the √d for the ridge, in units of d·√ln Y. *)
  Lemma cover_radius_le size K c : size <= K * (d * d * ln Y) -> 0 <= c -> K + 2 <= 2 * c * c ->
    cover_radius nd 1 T (delta / 2) size <= (c + 4 / 3) * (d * sqrt (ln Y)) /\
      sqrt (1 * d) <= 4 / 3 * (d * sqrt (ln Y)).
  Proof.
    intros small c_nonneg enough. pose proof Y_bounds. pose proof ln_Y_lower. pose proof ln_Y_le.
    assert (3 / 4 <= sqrt (ln Y)) by (apply le_sqrt; lra). assert (sqrt (1 * d) <= d) by (apply sqrt_le; nra).
    split; [|nra]. unfold cover_radius, radius.
    assert (ln (1 / (delta / 2)) <= ln Y) by (apply ln_le; [apply Rdiv_lt_0_compat|]; lra).
    assert (information nd 1 T <= 2 * (d * d * ln Y)).
    { assert (1 * d * (INR T / (1 * d)) = INR T) by (field; lra). assert (0 <= INR T / (1 * d)) by nra.
      generalize (ln_le_power Y (INR T / (1 * d)) 1 1 1 ltac:(lra) ltac:(nra) ltac:(lra)).
      unfold information. cbn [INR Nat.add]. assert (0 <= d * ln Y) by nra. nra. }
    enough (sqrt (2 * (size + ln (1 / (delta / 2))) + information nd 1 T) <= 2 * c * (d * sqrt (ln Y))) by nra.
    apply sqrt_le; [apply Rmult_le_pos; nra|].
    replace (_ * _ * (_ * _)) with (4 * c * c * (d * d * (sqrt (ln Y) * sqrt (ln Y)))) by ring.
    rewrite sqrt_sqrt by lra. nra.
  Qed.
End Sizes.

Section PaperBonus.
  Variables (nd T : nat) (delta c : R).
  Hypothesis T_large : (2 <= T)%nat.
  Hypothesis delta_range : 0 < delta <= 1.
  Notation d := (card nd).
  Let X := d * INR T / delta.
  Let rho := c * d * sqrt (ln X).
  Let X_bounds := Y_bounds nd T delta X T_large delta_range (Rle_refl _).
  Let ln_X_lower := ln_Y_lower nd T delta X T_large delta_range (Rle_refl _).

  Lemma paper_beta_eq H : paper_beta c nd H delta T = H * rho.
  Proof. unfold paper_beta, rho, X. ring. Qed.

  Lemma paper_rho_nonneg : 0 <= c -> 0 <= rho.
  Proof. intros. pose proof X_bounds. apply Rmult_le_pos; [nra|apply sqrt_pos]. Qed.

  Lemma paper_rho_le c0 t : 1 <= t -> 0 <= c <= c0 * t -> rho * rho <= c0 * c0 * (t * X) ^ 3 / 8.
  Proof.
    intros t_large c_range. pose proof X_bounds. pose proof ln_X_lower.
    assert (ln X <= X / 2).
    { generalize (ln_le_linear (X / 2)) (ln_le_linear 2). rewrite ln_quotient; lra. }
    replace (rho * rho) with (c * c * (d * d) * (sqrt (ln X) * sqrt (ln X))) by (unfold rho; ring).
    rewrite sqrt_sqrt by lra.
    replace (c0 * c0 * (t * X) ^ 3 / 8) with (c0 * t * (c0 * t) * (X / 2 * (X / 2)) * (t * X / 2)) by field.
    apply Rmult_le_compat; [apply Rmult_le_pos; nra|lra|apply Rmult_le_compat; nra|nra].
  Qed.

  (** A larger c makes the cover larger, but the bonus grows faster. *)
  Lemma root_ln_scale t : 1 <= t -> d * sqrt (ln (t * X)) <= t * (d * sqrt (ln X)).
  Proof.
    intros t_large. pose proof X_bounds. pose proof ln_X_lower. pose proof (sqrt_pos (ln X)).
    enough (sqrt (ln (t * X)) <= t * sqrt (ln X)) by nra. apply sqrt_le; [nra|].
    replace (_ * _ * (_ * _)) with (t * t * (sqrt (ln X) * sqrt (ln X))) by ring. rewrite sqrt_sqrt, ln_mult by lra.
    pose proof (ln_le_linear t). assert (2 * (t - 1) <= t * t - 1) by nra. nra.
  Qed.

  Lemma plan_radius_le t : 1 <= t -> 0 <= c <= 6 * t ->
    cover_radius nd 1 T (delta / 2) (plan_size nd 1 rho T) <= (10 / 3 + 4 / 3) * (d * sqrt (ln (t * X)))
    /\ sqrt (1 * d) <= 4 / 3 * (d * sqrt (ln (t * X))).
  Proof.
    intros t_large c_range. assert (X <= t * X) by (pose proof X_bounds; nra).
    apply cover_radius_le with (K := 20); try assumption; try lra.
    apply (plan_size_le nd T delta); auto using paper_rho_le.
  Qed.

  Lemma six_is_enough : 6 <= c -> cover_radius nd 1 T (delta / 2) (plan_size nd 1 rho T) + sqrt (1 * d) <= rho.
  Proof. intros. generalize (plan_radius_le (c / 6)) (root_ln_scale (c / 6)). unfold rho. lra. Qed.

  Lemma eight_is_enough : 8 <= c -> cover_radius nd 1 T (delta / 2) (variant_size nd 1 rho T) + sqrt (1 * d) <= rho.
  Proof.
    intros. assert (large : X <= c / 8 * X) by (pose proof X_bounds; nra).
    pose proof (variant_size_le nd T delta _ T_large delta_range large rho
      (paper_rho_nonneg ltac:(lra)) (paper_rho_le 8 (c / 8) ltac:(lra) ltac:(lra))) as small.
    generalize (cover_radius_le nd T delta _ T_large delta_range large _ _ (16 / 3) small) (root_ln_scale (c / 8)).
    unfold rho. lra.
  Qed.

  Variables (M : MDP) (phi : nat -> nat -> vector) (mu : nat -> vector) (gamma H : R) (s1 : nat) (act : learner).
  Hypothesis linear : linear_mdp M nd phi mu.
  Hypothesis gamma_range : 0 <= gamma <= 1.
  Hypothesis starts : is_state M s1.
  Hypothesis acts : forall h, is_action M (act h).
  Let lawful := law_of_is_law M s1 act starts acts.
  Notation Pr := (Pr (nS M) (law_of M s1 act)).
  Notation data := (transitions s1 act).
  Notation beta := (paper_beta c nd H delta T).

  Lemma paper_noise : 0 <= H -> 0 <= c ->
    1 - delta / 2 <= Pr T (always (fun h => forall V, plan_target M nd phi 1 gamma H beta (data h) V ->
      noise M nd phi 1 (data h) V <= H * cover_radius nd 1 T (delta / 2) (plan_size nd 1 rho T))).
  Proof.
    intros. rewrite paper_beta_eq. apply noise_of_plans with (mu := mu); auto using paper_rho_nonneg; lra || lia.
  Qed.

  (** Lemma 16, with C = 5 whatever c is. *)
  Theorem lemma16_paper : 0 <= H -> 0 <= c ->
    1 - delta / 2 <= Pr T (always (fun h => forall V, plan_target M nd phi 1 gamma H beta (data h) V ->
      noise M nd phi 1 (data h) V <= 5 * H * d * sqrt (ln ((c + 1) * (d * INR T / delta))))).
  Proof.
    intros H_nonneg c_nonneg. apply (likely_mono lawful _ _ _ _ (paper_noise H_nonneg c_nonneg)).
    intros h Hh _. apply (always_mono (nS M)); [|exact Hh]. intros k _ _ quiet%always_now V small%quiet.
    destruct (plan_radius_le (c + 1)) as [radius_small nonneg]; [lra..|]. pose proof (sqrt_pos (1 * d)). fold X.
    nra.
  Qed.

  (** Lemma 6, for every vector z. *)
  Theorem regression_paper : 0 <= H -> 6 <= c ->
    1 - delta / 2 <= Pr T (always (fun h => forall V z, plan_target M nd phi 1 gamma H beta (data h) V ->
      let G := gram_of nd 1 (features phi (data h)) in
      Rabs (dot nd z (weight nd phi G (data h) V) - dot nd z (integral M mu V)) <= beta * norm nd G z)).
  Proof.
    intros H_nonneg c_large. apply (likely_mono lawful _ _ _ _ (paper_noise H_nonneg ltac:(lra))).
    intros h Hh _. apply (always_mono (nS M)); [|exact Hh]. intros k Hk _ quiet%always_now V z member.
    generalize (quiet V member) (six_is_enough c_large). rewrite paper_beta_eq in *. intros.
    apply (regression_error_le M nd phi 1 _ Rlt_0_1 (transitions_steps M s1 act k starts acts Hk) mu linear H);
      [|nra].
    eapply plan_target_within, member.
  Qed.

  Corollary lemma6_paper : 0 <= H -> 6 <= c ->
    1 - delta / 2 <= Pr T (always (fun h => forall V,
      plan_target M nd phi 1 gamma H beta (data h) V -> accurate M nd phi 1 beta (data h) V)).
  Proof.
    intros H_nonneg c_large. rewrite paper_beta_eq.
    apply lemma6_cover with (mu := mu); auto using six_is_enough; try apply paper_rho_nonneg; lra || lia.
  Qed.

  Corollary lemma6_variants : 1 <= H -> 8 <= c ->
    1 - delta / 2 <= Pr T (always (fun h => forall V,
      variant_target M nd phi 1 gamma H beta (data h) V -> accurate M nd phi 1 beta (data h) V)).
  Proof.
    intros H_large c_large. rewrite paper_beta_eq.
    apply lemma6_cover_variants with (mu := mu); auto using eight_is_enough; try apply paper_rho_nonneg; lra || lia.
  Qed.
End PaperBonus.
