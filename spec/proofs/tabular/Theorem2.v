(** Theorem 2: the regret of the repaired Algorithm 1.

    The paper's terms (a) to (d) are carried along the path in one invariant.
    Half of δ goes to Lemma 3, and half to Azuma's inequality for term (c). *)
From Spanclip Require Export TabularAccuracy.

(** The first step, and terms (a) to (d). *)
Definition tabular_bound (M : MDP) (sp gamma H beta delta : R) (T : nat) : R :=
  1 + INR T * (1 - gamma) * sp + gamma * (2 * card (nS M)) / (1 - gamma)
  + gamma * H * sqrt (INR T * ln (2 / delta) / 2)
  + 4 * beta * sqrt (card (nS M) * card (nA M) * INR T).

Section Regret.
  Variables (M : MDP) (J : R) (v : nat -> R) (gamma H beta : R) (s1 : nat).
  Hypothesis assumption_1 : average_optimal M J v.
  Hypothesis gamma_range : 0 <= gamma < 1.
  Hypothesis start : is_state M s1.

  Notation act := (cvi_action Repaired M gamma H beta s1).
  Notation law := (law_of M s1 act).
  Notation V h := (Vt (cvi Repaired M gamma H beta s1 h)).
  Notation accurate := (cvi_accurate Repaired M gamma H beta s1).
  Let acts := cvi_action_is_action Repaired M gamma H beta s1.
  Let lawful := cvi_lawful Repaired M gamma H beta s1 start.

  (** If V h is V_t, then this is V_{t-1}, from which Q_t was made. *)
  Let previous (h : history) := V (tl h).
  Let inverse_root (h : history) := / sqrt (1 + visits s1 act (current s1 h) (act h) h).
  Let first_step (h : history) := match h with [] => 1 | _ => 0 end.

  Section OnTheEvent.
    Variable Vstar : nat -> R.
    Hypothesis optimal : discounted_optimal M gamma Vstar.
    Hypothesis wide : span (nS M) Vstar <= H.
    Hypothesis beta_nonneg : 0 <= beta.

    Lemma value_le_backup h :
      valid (nS M) h -> accurate h ->
      V h (current s1 h) <= Q_of M gamma (previous h) (current s1 h) (act h) + 2 * beta * inverse_root h + first_step h.
    Proof.
      intros Hh%(current_is_state M s1 h start) good. eapply Rle_trans; [apply cvi_V_le_Q|].
      destruct h as [|next h]; unfold previous; cbn [tl first_step].
      - cbn [cvi cvi_run cvi_init Qt Vt]. rewrite Q_of_const by auto.
        unfold inverse_root. cbn [visits along]. rewrite (Rplus_0_r 1), sqrt_1.
        generalize (reward_range M _ _ Hh (acts [])) (cap_fixed gamma (proj2 gamma_range)). lra.
      - rewrite cvi_Qt. eapply Rle_trans; [apply Rmin_l|]. pose proof (span_nonneg (nS M) Vstar).
        assert (narrow : span (nS M) (V h) <= H) by (apply cvi_span; lra).
        pose proof (good _ _ _ narrow Hh (acts (next :: h))) as error%Rabs_le_iff.
        rewrite cvi_Nsa in *. unfold inverse_root, Rdiv in *. nra.
    Qed.

    (** Term (b) is paid for by how far V_t and V_{t-1} have fallen, over all states. *)
    Let fallen (h : history) := Sum (nS M) (fun s => 2 * cap gamma - V h s - previous h s).

    Lemma fallen_step next h : is_state M next -> previous h next - V (next :: h) next <= fallen (next :: h) - fallen h.
    Proof.
      intros Hnext. unfold fallen. rewrite <- Sum_sub.
      rewrite (Sum_ext _ _ (fun s => previous h s - V (next :: h) s)) by (intros; unfold previous; cbn [tl]; ring).
      apply (Sum_ge_term _ (fun s => previous h s - V (next :: h) s)); [|exact Hnext]. intros s _.
      enough (V h s <= previous h s) by (pose proof (cvi_V_falls Repaired M gamma H beta s1 next h s); lra).
      destruct h; [apply Rle_refl|apply cvi_V_falls].
    Qed.

    Lemma regret_invariant h :
      valid (nS M) h -> always accurate h ->
      regret M s1 act J h
      <= 1 - first_step h + INR (length h) * (1 - gamma) * span (nS M) v
         + gamma * (V h (current s1 h) - cap gamma + fallen h)
         + gamma * along (shortfall (nS M) law previous) h
         + 2 * beta * along (fun k _ => inverse_root k) h.
    Proof.
      induction h as [|next h IH].
      { intros _ _. unfold fallen, previous. cbn [regret along length INR first_step tl cvi cvi_run cvi_init Vt].
        rewrite Sum_const. lra. }
      intros [Hnext Hh] [_ good]. specialize (IH Hh good).
      pose proof (current_is_state M s1 h start Hh) as Hs.
      pose proof (cvi_optimism Repaired M gamma H beta s1 Vstar gamma_range optimal wide h good _ Hs) as [above _].
      pose proof (gain_le_optimistic M gamma gamma_range Vstar optimal J v assumption_1 _ _ Hs above) as term_a.
      pose proof (Rmult_le_compat_l gamma _ _ (proj1 gamma_range) (fallen_step next h Hnext)) as term_b.
      pose proof (value_le_backup h Hh (always_now _ _ good)) as backup.
      unfold regret in *. cbn [along length first_step]. rewrite S_INR. change (current s1 (next :: h)) with next.
      change (shortfall _ _ _ h next) with (PV M (previous h) (current s1 h) (act h) - previous h next).
      unfold Q_of in backup. lra.
    Qed.

    Theorem regret_on_event h :
      valid (nS M) h -> always accurate h ->
      regret M s1 act J h
      <= 1 + INR (length h) * (1 - gamma) * span (nS M) v + gamma * (2 * card (nS M)) / (1 - gamma)
         + gamma * along (shortfall (nS M) law previous) h
         + 4 * beta * sqrt (card (nS M) * card (nA M) * INR (length h)).
    Proof.
      intros Hh good. eapply Rle_trans; [apply regret_invariant; auto|].
      assert (nonneg : forall k s, always accurate k -> is_state M s -> 0 <= V k s).
      { intros k s Hk Hs. eapply Rle_trans; [apply (Vstar_range M gamma gamma_range Vstar optimal s Hs)|].
        apply cvi_optimism; auto. }
      assert (term_b : V h (current s1 h) - cap gamma + fallen h <= card (nS M) * (2 * cap gamma)).
      { enough (fallen h <= card (nS M) * (2 * cap gamma))
          by (pose proof (cvi_V_le_cap Repaired M gamma H beta s1 h (current s1 h)); lra).
        rewrite <- Sum_const. apply Sum_le. intros s Hs.
        assert (earlier : always accurate (tl h)) by (destruct h; apply good).
        generalize (nonneg h s good Hs) (nonneg _ s earlier Hs). unfold previous. lra. }
      apply (Rmult_le_compat_l gamma) in term_b; [|lra].
      pose proof (Rmult_le_compat_l beta _ _ beta_nonneg (inverse_roots M s1 act start acts h Hh)) as term_d.
      assert (0 <= first_step h) by (destruct h; cbn; lra). unfold inverse_root. rewrite cap_eq in *. lra.
    Qed.
  End OnTheEvent.

  Theorem tabular_regret delta T :
    0 < delta < 1 -> (1 <= T)%nat -> 2 * span (nS M) v <= H -> tabular_explicit_beta M H delta T <= beta ->
    1 - delta <= Pr (nS M) law T (fun h =>
      regret M s1 act J h <= tabular_bound M (span (nS M) v) gamma H beta delta T).
  Proof.
    intros delta_range T_pos wide enough_bonus. pose proof (span_nonneg (nS M) v).
    destruct (discounted_optimal_exists M gamma gamma_range) as [Vstar optimal].
    pose proof (Vstar_span M gamma gamma_range Vstar optimal J v assumption_1).
    assert (0 <= beta).
    { eapply Rle_trans; [|exact enough_bonus]. apply Rmult_le_pos; [lra|].
      apply Rplus_le_le_0_compat; [lra|apply sqrt_pos]. }
    replace delta with (delta / 2 + delta / 2) at 1 by field. eapply (likely_mono lawful).
    - apply (likely_and lawful); [apply uniform_error; auto|].
      apply (azuma lawful previous H); [lra|]. intros. apply cvi_span. lra.
    - intros h Hh <- [good term_c]. eapply Rle_trans; [apply (regret_on_event Vstar); auto; lra|].
      replace (1 / (delta / 2)) with (2 / delta) in term_c by (field; lra).
      apply (Rmult_le_compat_l gamma) in term_c; unfold tabular_bound; lra.
  Qed.
End Regret.

(** * The paper's form *)

Definition tabular_gamma (T : nat) : R := 1 - sqrt (1 / INR T).

Lemma tabular_gamma_eq T : 1 - tabular_gamma T = / sqrt (INR T).
Proof. unfold tabular_gamma, Rdiv. rewrite Rmult_1_l, sqrt_inv. ring. Qed.

Lemma tabular_gamma_range T : (1 <= T)%nat -> 0 <= tabular_gamma T < 1.
Proof.
  intros T_pos%le_INR. assert (1 <= sqrt (INR T)) by (apply le_sqrt; cbn in T_pos; lra).
  assert (sqrt (INR T) * (1 - tabular_gamma T) = 1) by (rewrite tabular_gamma_eq; field; lra). nra.
Qed.

Lemma tabular_bound_at_gamma M sp H beta delta T :
  (1 <= T)%nat -> 0 <= H ->
  tabular_bound M sp (tabular_gamma T) H beta delta T
  <= 1 + sqrt (INR T) * (sp + 2 * card (nS M)) + H * sqrt (INR T * ln (2 / delta) / 2)
     + 4 * beta * sqrt (card (nS M) * card (nA M) * INR T).
Proof.
  intros T_pos H_nonneg. pose proof (tabular_gamma_range T T_pos). apply lt_0_INR in T_pos.
  pose proof (sqrt_lt_R0 _ T_pos). unfold tabular_bound. rewrite tabular_gamma_eq.
  replace (INR T * / sqrt (INR T)) with (sqrt (INR T)) by (rewrite <- (sqrt_sqrt (INR T)) at 2 by lra; field; lra).
  unfold Rdiv at 1. rewrite Rinv_inv.
  assert (0 <= card (nS M) * sqrt (INR T)) by (pose proof (card_ge_1 (nS M)); nra).
  assert (0 <= H * sqrt (INR T * ln (2 / delta) / 2)) by (apply Rmult_le_pos; auto using sqrt_pos). nra.
Qed.

(** Each term is at most a multiple of X = √(S²AT·ln(SAT/δ)). *)
Lemma tabular_bound_sqrt c M sp delta T :
  3 <= c -> 0 <= sp -> 0 < delta < 1 -> (2 <= T)%nat ->
  tabular_bound M sp (tabular_gamma T) (2 * sp) (tabular_paper_beta c M (2 * sp) delta T) delta T
  <= (8 * c + 4) * (1 + sp) * sqrt (card (nS M) ^ 2 * card (nA M) * INR T * tabular_log M delta T).
Proof.
  intros c_large sp_nonneg delta_range T_ge. eapply Rle_trans; [apply tabular_bound_at_gamma; lia || lra|].
  pose proof (tabular_log_ge_ln_2 M delta T delta_range T_ge) as l_large. pose proof ln_lt_2.
  apply le_INR in T_ge. cbn in T_ge.
  assert (l_above : ln (2 / delta) <= tabular_log M delta T) by (apply tabular_log_ge; lra).
  unfold tabular_paper_beta. generalize (card_ge_1 (nS M)) (card_ge_1 (nA M)). revert l_large l_above T_ge.
  generalize (tabular_log M delta T) (card (nS M)) (card (nA M)) (INR T).
  intros l n m t l_large l_above t_large n_large m_large. set (X := sqrt (n ^ 2 * m * t * l)).
  assert (base : n * sqrt (t * l) <= X).
  { apply le_sqrt. replace (n * _ * _) with (n ^ 2 * (sqrt (t * l) * sqrt (t * l))) by ring.
    rewrite sqrt_sqrt by nra. assert (0 <= n ^ 2 * (t * l)) by (apply Rmult_le_pos; nra). nra. }
  assert (1 <= sqrt (t * l)) by (apply le_sqrt; nra).
  assert (sqrt t <= 2 * sqrt (t * l)).
  { apply sqrt_le; [lra|]. assert (sqrt (t * l) * sqrt (t * l) = t * l) by (apply sqrt_sqrt; nra). nra. }
  assert (term_c : sqrt (t * ln (2 / delta) / 2) <= sqrt (t * l)) by (apply sqrt_le_1_alt; nra).
  assert (term_d : sqrt (n * l) * sqrt (n * m * t) = X) by (rewrite <- sqrt_mult_alt by nra; unfold X; f_equal; ring).
  replace (4 * _ * sqrt (n * m * t)) with (8 * c * sp * X) by (rewrite <- term_d; ring).
  assert (sqrt (t * l) <= X) by nra. assert (n * sqrt t <= 2 * X) by nra.
  assert (sp * sqrt t <= sp * (2 * X)) by nra. assert (sp * sqrt (t * ln (2 / delta) / 2) <= sp * X) by nra.
  assert (3 * X <= c * X) by nra. lra.
Qed.

Theorem tabular_regret_sqrt c M J v s1 delta T :
  average_optimal M J v -> is_state M s1 -> 0 < delta < 1 -> (2 <= T)%nat -> 3 <= c ->
  let H := 2 * span (nS M) v in
  let act := cvi_action Repaired M (tabular_gamma T) H (tabular_paper_beta c M H delta T) s1 in
  1 - delta <= Pr (nS M) (law_of M s1 act) T (fun h =>
    regret M s1 act J h
    <= (8 * c + 4) * (1 + span (nS M) v) * sqrt (card (nS M) ^ 2 * card (nA M) * INR T * tabular_log M delta T)).
Proof.
  intros assumption_1 start delta_range T_ge c_large H act. pose proof (span_nonneg (nS M) v).
  eapply (likely_mono (cvi_lawful _ _ _ _ _ _ start)).
  - apply (tabular_regret M J v); auto using Rle_refl; [apply tabular_gamma_range; lia|lia|].
    apply tabular_paper_beta_suffices; auto. unfold H. lra.
  - intros h _ _ within. eapply Rle_trans; [exact within|apply tabular_bound_sqrt; auto].
Qed.
