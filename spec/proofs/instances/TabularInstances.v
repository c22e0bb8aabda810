(** The hypotheses of the tabular theorems can all be met, and the bound then
    says something: on [example] the worst policy loses 1/3 a step. *)
From Spanclip Require Export Theorem2 Example.

Section Instance.
  Variable T : nat.
  Hypothesis million : INR T = 1000 * 1000.
  Let H := 2 / 3.
  Let beta := tabular_explicit_beta example H (1 / 10) T.

  Lemma example_T_pos : (1 <= T)%nat.
  Proof. apply INR_le. cbn. lra. Qed.

  Lemma example_tabular_bound : tabular_bound example (1 / 3) (tabular_gamma T) H beta (1 / 10) T <= INR T / 25.
  Proof.
    eapply Rle_trans; [apply tabular_bound_at_gamma; [apply example_T_pos|unfold H; lra]|].
    unfold beta, tabular_explicit_beta, tabular_log, H.
    replace (card (nS example)) with 2 by (cbn; lra). replace (card (nA example)) with 2 by (cbn; lra).
    rewrite million, sqrt_square by lra.
    replace (2 * 2 * (1000 * 1000)) with (2000 * 2000) by ring. rewrite sqrt_square by lra.
    assert (ln (2 / (1 / 10)) <= INR 5) by (apply ln_le_log2; lra).
    assert (ln (2000 * 2000 / (1 / 10)) <= INR 26) by (apply ln_le_log2; lra). pose proof ln_2_range. cbn [INR] in *.
    assert (sqrt (1000 * 1000 * ln (2 / (1 / 10)) / 2) <= 2000) by (apply sqrt_le; lra).
    assert (sqrt ((2 * ln 2 + ln (2000 * 2000 / (1 / 10))) / 2) <= 4) by (apply sqrt_le; lra). lra.
  Qed.

  Theorem example_tabular_regret :
    let act := cvi_action Repaired example (tabular_gamma T) H beta 0 in
    1 - 1 / 10 <= Pr 1 (law_of example 0 act) T (fun h => regret example 0 act example_gain h <= INR T / 25).
  Proof.
    intros act. eapply (likely_mono (cvi_lawful Repaired example _ _ _ _ (Nat.le_0_l _))).
    - apply (tabular_regret example example_gain example_bias);
        auto using example_optimal, tabular_gamma_range, example_T_pos, Nat.le_0_l, Rle_refl;
        rewrite ?example_span; unfold H; lra.
    - intros h _ _ within. rewrite example_span in within. eapply Rle_trans; [exact within|apply example_tabular_bound].
  Qed.

  (** The bound in the paper's form, with c = 3, is also below T. *)
  Lemma example_tabular_sqrt_bound :
    (8 * 3 + 4) * (1 + 1 / 3) * sqrt (card 1 ^ 2 * card 1 * INR T * tabular_log example (1 / 10) T) < INR T.
  Proof.
    unfold tabular_log. cbn [example nS nA]. replace (card 1) with 2 by (cbn; lra). rewrite million.
    assert (log_small : ln (2 * 2 * (1000 * 1000) / (1 / 10)) <= INR 26) by (apply ln_le_log2; lra).
    cbn [INR] in log_small. set (root := sqrt _). assert (root <= 15 * 1000) by (apply sqrt_le; lra). lra.
  Qed.
End Instance.
