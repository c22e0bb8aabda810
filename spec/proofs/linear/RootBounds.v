(** The regret bounds in the paper's form, with its γ, λ = 1 and its β.

    Each term is a multiple of Y = √(T·ln T). The two logarithms are at least
    ln 2 > 1/2, which lets the largest term absorb the others. *)
From Spanclip Require Export LinearSetting.
From Spanclip Require Import Concentration.

Section Root.
  Variable T : nat.
  Hypothesis long : (2 <= T)%nat.
  Notation Y := (sqrt (INR T * ln (INR T))).

  Let T_ge_2 : 2 <= INR T.
  Proof. apply (le_INR 2), long. Qed.

  Let ln_T_large : 1 / 2 <= ln (INR T).
  Proof. generalize ln_lt_2 (ln_le 2 (INR T)). lra. Qed.

  Let Y_large : 1 <= Y.
  Proof. apply le_sqrt. nra. Qed.

  Let Y_square : Y * Y = INR T * ln (INR T).
  Proof. apply sqrt_sqrt. nra. Qed.

  Lemma linear_gamma_eq : 1 - linear_gamma T = Y / INR T.
  Proof.
    unfold linear_gamma. replace (ln (INR T) / INR T) with (Y / INR T * (Y / INR T)).
    - rewrite sqrt_square; [ring|]. left. apply Rdiv_lt_0_compat; lra.
    - replace (ln (INR T)) with (Y * Y / INR T) at 3 by (rewrite Y_square; field; lra). field. lra.
  Qed.

  Lemma linear_gamma_range : 0 <= linear_gamma T < 1.
  Proof.
    pose proof linear_gamma_eq. assert (Y <= INR T).
    { apply sqrt_le; [lra|]. pose proof (ln_le_linear (INR T)). nra. }
    assert (Y / INR T * INR T = Y) by (field; lra). nra.
  Qed.

  Variables (nd : nat) (delta : R).
  Hypothesis delta_range : 0 < delta < 1.
  Notation d := (card nd).
  Notation L := (ln (d * INR T / delta)).

  Let d_ge_1 : 1 <= d := card_ge_1 nd.

  Let L_large : ln (2 / delta) <= L /\ 1 / 2 <= L.
  Proof.
    pose proof (surprise_pos delta delta_range) as surprise. rewrite ln_reciprocal in surprise by lra.
    rewrite !ln_quotient, ln_mult by nra. generalize ln_lt_2 (ln_le 2 (INR T)) (ln_nonneg d). lra.
  Qed.

  Let root_L_large : 2 / 3 <= sqrt L.
  Proof. apply le_sqrt. lra. Qed.

  Let root_d_large : 1 <= sqrt d.
  Proof. apply le_sqrt. lra. Qed.

  Let information_small : 0 <= information nd 1 T <= 2 * d * ln (INR T).
  Proof.
    unfold information. assert (INR T / (1 * d) * d = INR T) by (field; lra).
    assert (0 <= INR T / (1 * d) <= INR T) by nra.
    assert (0 <= ln (1 + INR T / (1 * d)) <= ln (INR T * INR T)) as growth by (split; [apply ln_nonneg|apply ln_le]; nra).
    rewrite ln_mult in growth by lra. nra.
  Qed.

  Lemma bound_in_roots sp range factor :
    0 <= range -> 0 <= factor ->
    linear_regret_bound nd 1 (linear_gamma T) delta sp range factor T
    <= (6 * d + sp + range * sqrt L + 3 * factor * sqrt d) * Y.
  Proof.
    intros range_nonneg factor_nonneg. pose proof linear_gamma_range. unfold linear_regret_bound.
    assert (opening : 1 + 1 * d <= 2 * d * Y) by nra.
    assert (term_a : INR T * (1 - linear_gamma T) = Y) by (rewrite linear_gamma_eq; field; lra).
    assert (term_b : information nd 1 T / ln 2 / (1 - linear_gamma T) <= 4 * d * Y).
    { pose proof ln_lt_2. rewrite linear_gamma_eq. apply Rmult_le_reg_r with (ln 2 * Y); [nra|].
      replace (_ / ln 2 / _ * _) with (information nd 1 T * INR T) by (field; lra).
      replace (4 * d * Y * _) with (4 * ln 2 * (d * (Y * Y))) by ring. rewrite Y_square.
      assert (0 <= d * (INR T * ln (INR T))) by nra. nra. }
    assert (term_c : linear_gamma T * sqrt (INR T * ln (2 / delta) / 2) <= sqrt L * Y).
    { apply Rle_trans with (sqrt (INR T * ln (2 / delta) / 2)); [pose proof (sqrt_pos (INR T * ln (2 / delta) / 2)); nra|].
      rewrite <- sqrt_mult_alt by lra. apply sqrt_le_1_alt. assert (ln (2 / delta) / 2 <= L * ln (INR T)) by nra. nra. }
    assert (term_d : total_width nd 1 T <= 3 * sqrt d * Y).
    { apply sqrt_le; [nra|]. replace (3 * sqrt d * Y * _) with (9 * (sqrt d * sqrt d) * (Y * Y)) by ring.
      rewrite sqrt_sqrt, Y_square by lra. nra. }
    rewrite term_a. apply (Rmult_le_compat_l _ _ _ range_nonneg) in term_c.
    apply (Rmult_le_compat_l _ _ _ factor_nonneg) in term_d. lra.
  Qed.

  Let root_of_cube : sqrt (d ^ 3 * INR T * ln (INR T) * L) = d * sqrt d * sqrt L * Y.
  Proof.
    replace (d ^ 3 * INR T * ln (INR T) * L) with (d * d * (d * (L * (INR T * ln (INR T))))) by ring.
    rewrite (sqrt_mult_alt (d * d)), sqrt_square, (sqrt_mult_alt d), (sqrt_mult_alt L) by nra. ring.
  Qed.

  Lemma paper_beta_nonneg c H : 0 <= c -> 0 <= H -> 0 <= paper_beta c nd H delta T.
  Proof. intros. unfold paper_beta. repeat apply Rmult_le_pos; lra. Qed.

  Theorem theorem_5_in_roots c sp :
    0 <= c -> 0 <= sp ->
    linear_regret_bound nd 1 (linear_gamma T) delta sp (2 * sp) (2 * paper_beta c nd (2 * sp) delta T) T
    <= (12 * c + 9) * (1 + sp) * sqrt (d ^ 3 * INR T * ln (INR T) * L).
  Proof.
    intros c_nonneg sp_nonneg. pose proof (paper_beta_nonneg c (2 * sp)).
    eapply Rle_trans; [apply bound_in_roots; lra|]. rewrite root_of_cube, <- !Rmult_assoc.
    apply Rmult_le_compat_r; [lra|]. unfold paper_beta. set (X := d * sqrt d * sqrt L).
    assert (d <= d * sqrt d) by nra. assert (2 / 3 * d <= X /\ sqrt L <= X) by (unfold X; nra).
    assert (sp * (1 + 2 * sqrt L) <= sp * (9 * X)) by (apply Rmult_le_compat_l; lra).
    assert (0 <= c * X) by nra. unfold X in *. lra.
  Qed.

  (** The visited variant has H ≥ 1, and takes G = 1 + H + 2β. *)
  Theorem visited_in_roots c sp H :
    1 <= c -> 1 <= H -> 2 * sp <= H ->
    let beta := paper_beta c nd H delta T in
    let G := 1 + H + 2 * beta in
    linear_regret_bound nd 1 (linear_gamma T) delta sp (H + G) (2 * beta + G / H * beta) T
    <= 6 * (c + 3) ^ 2 * H * sqrt (d ^ 5 * INR T * ln (INR T)) * L.
  Proof.
    intros c_large H_large H_suffices beta G. set (rho := d * sqrt L).
    assert (rho_large : 2 / 3 * d <= rho /\ sqrt L <= rho) by (unfold rho; nra).
    assert (beta_eq : beta = H * (c * rho)) by (unfold beta, paper_beta, rho; ring).
    assert (factor_eq : 2 * beta + G / H * beta = (2 * H + G) * (c * rho)) by (rewrite beta_eq; field; lra).
    assert (0 <= c * rho) by nra.
    assert (G_range : 0 <= G /\ 2 * H + G <= (2 * c + 6) * H * rho) by (unfold G; rewrite beta_eq; nra).
    rewrite factor_eq. eapply Rle_trans; [apply bound_in_roots; nra|].
    replace (6 * _ * H * sqrt _ * L) with (6 * (c + 3) ^ 2 * (H * rho * (rho * sqrt d)) * Y).
    2: { replace (d ^ 5 * INR T * ln (INR T)) with (d * d * (d * d) * (d * (INR T * ln (INR T)))) by ring.
         rewrite (sqrt_mult_alt (d * d * (d * d))), sqrt_square, (sqrt_mult_alt d) by nra.
         rewrite <- (sqrt_sqrt L) by lra. unfold rho. ring. }
    apply Rmult_le_compat_r; [lra|]. set (X := H * rho * (rho * sqrt d)).
    assert (rho <= rho * sqrt d) by nra. assert (rho <= H * rho /\ 2 / 3 * H <= H * rho) by nra.
    assert (2 / 3 * (H * rho) <= X) by (unfold X; nra).
    assert (term_c : (H + G) * sqrt L <= (2 * c + 6) * H * rho * (rho * sqrt d)) by (apply Rmult_le_compat; lra).
    assert (term_d : (2 * H + G) * (c * rho * sqrt d) <= (2 * c + 6) * H * rho * (c * rho * sqrt d))
      by (apply Rmult_le_compat_r; nra).
    assert (0 <= c * X) by nra. unfold X in *. lra.
  Qed.
End Root.
