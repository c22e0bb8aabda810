(** The regret of anytime-lscvi, with the explicit bonus and H.

    A plan holds values V of span at most H/0.9, and their backup Q. The descent has ended, so the
    chosen Q is at least V(s) - τ. The regression is accurate, so it is at most r + γPV plus twice
    the bonus. And V is above the floor, so (1-γ)PV is about J or more. Together,

        J - r(s,a) ≤ PV - V(s) + 2β‖φ‖ + τ + (1-γ)·H/0.9.

    RegretSum.v adds that up, and LSCVISchedule.v bounds the sum of ‖φ‖ and the age of γ. *)
From Spanclip Require Export LSCVIOptimism.

Lemma lscvi_growth_mono d a b : 0 < d -> 0 <= a <= b -> 0 <= lscvi_growth d a <= lscvi_growth d b.
Proof.
  intros positive range. pose proof (Rinv_0_lt_compat d positive). unfold lscvi_growth.
  generalize (ln_nonneg (1 + a / d) ltac:(nra)) (ln_le (1 + a / d)
    (1 + b / d) ltac:(nra) ltac:(nra)). nra.
Qed.

Lemma lscvi_beta_nonneg S d H delta T : 0 <= H -> 0 <= lscvi_beta S d H delta T.
Proof.
  intros nonneg. unfold lscvi_beta, lscvi_range. set (x := 2 * _ + _).
  generalize (sqrt_pos d) (sqrt_pos x). nra.
Qed.

Lemma attained_gain_le_1 M J v best : attains M J v best -> J <= 1.
Proof.
  intros gain. destruct (Max_attained (nS M) v) as (s & Hs & top).
  destruct (gain s Hs) as [Ha bellman].
  generalize (reward_range M s _ Hs Ha) (mean_range (P_distribution M s _ Hs Ha) v). unfold PV in *.
  lra.
Qed.

Section Regret.
  Variables (M : MDP) (E : feedback M) (offered : nat -> nat -> bool) (H delta : R).
  Variables (nd : nat) (phi : nat -> nat -> vector) (mu : nat -> vector) (theta : vector).
  Variables (J : R) (v : nat -> R) (best : nat -> nat) (s1 : nat).
  Hypothesis model : linear_feedback E nd phi mu theta.
  Hypothesis gain : attains M J v best.
  Hypothesis best_offered : forall s, is_state M s -> offered s (best s) = true.
  Hypothesis wide : span (nS M) v <= H.
  Hypothesis delta_range : 0 < delta < 1.
  Hypothesis start : is_state M s1.

  Let t := task_of E offered (Some H) delta.
  Let state := state_after E s1.
  Let act := lscvi_action E t nd phi s1.
  Let plan h := current_plan (lscvi_watching E t nd phi state act h).
  Let V h := held_V (lscvi_held (plan h)).
  Let size h := norm nd (sample_gram (lscvi_sample (plan h))) (phi (state h) (act h)).
  Let beta (T : nat) := lscvi_beta (card (nS M)) (card nd) H delta (INR T).
  Notation n := (last_outcome E).

  Let linear := linear_moves _ _ _ _ _ model.

  Let H_nonneg : 0 <= H.
  Proof. pose proof (span_nonneg (nS M) v). lra. Qed.

  Let within_H B : Some H = Some B -> span (nS M) v <= B.
  Proof. intros [= <-]. exact wide. Qed.

  Lemma lscvi_legal h : valid n h -> is_state M (state h) /\ is_action M (act h).
  Proof.
    intros Hh. split; [|apply argmax_among_le].
    destruct h; [exact start|apply outcome_range, Hh].
  Qed.

  Lemma lscvi_action_offered h : valid n h -> offered (state h) (act h) = true.
  Proof.
    intros [Hs _]%lscvi_legal. apply (greedy_offered t). exists (best (state h)).
    eapply offers_best; eassumption.
  Qed.

  Lemma action_is_greedy h : act h = greedy_action t (held_Q (lscvi_held (plan h))) (state h).
  Proof.
    enough (same : lscvi_playing E t nd phi s1 h = lscvi_watching E t nd phi state act h)
      by (unfold plan; rewrite <- same; reflexivity).
    induction h as [|o h IH]; [reflexivity|]. cbn [lscvi_watching]. rewrite <- IH. reflexivity.
  Qed.

  Lemma clip_limit_range m : 0 <= H / discount_after m <= H / 0.9.
  Proof.
    destruct (discount_after_range m) as [range _].
    assert (H / discount_after m * discount_after m = H) by (field; lra). nra.
  Qed.

  Lemma values_narrow h : span (nS M) (V h) <= H / 0.9.
  Proof.
    assert (planned : forall k D values, span (nS M) values <= H / 0.9 ->
              span (nS M) (held_V (lscvi_held (plan_from t nd phi k D values))) <= H / 0.9).
    { intros k D values narrow. cbn [plan_from lscvi_held]. rewrite hold_eq.
      set (gamma := discount_after _). set (backup := lscvi_backup _ _ _ _ _ _).
      generalize (settled_span t nd gamma backup H _ eq_refl (clip_limit_range _) values narrow).
      destruct settled_sweep. intros [_ kept]. exact kept. }
    unfold V, plan. induction h as [|o h IH].
    - rewrite agent_start. apply planned. rewrite span_const. lra.
    - destruct (agent_step M E t nd phi state act o h) as [[_ ->]|[_ ->]]; [|apply planned]; exact IH.
  Qed.

  Lemma factor_le_beta h T width : valid n h -> (length h <= T)%nat -> 0 <= width <= lscvi_range H ->
    explicit_factor t nd (sample_gram (lscvi_sample (plan h))) width <= beta T.
  Proof.
    intros Hh early%le_INR range. rewrite explicit_factor_eq by apply delta_range.
    cbn [t task_of last_state payoff_limit failure_chance]. unfold beta, lscvi_beta.
    pose proof (log_det_small M E t nd phi state act mu linear lscvi_legal h Hh) as small.
    pose proof (card_ge_1 nd). fold (plan h) in small.
    pose proof (lscvi_growth_mono (card nd) _ _ ltac:(lra) (conj (pos_INR _) early)).
    assert (0 <= rho E <= 1) by (destruct (rho_cases M E); lra). pose proof ln_2_between.
    set (now := 2 * _ + ln _). set (most := 2 * _ + lscvi_growth _ _).
    assert (now <= most) as larger%sqrt_le_1_alt by (unfold now, most; nra).
    generalize (sqrt_pos now) (sqrt_pos (card nd)). nra.
  Qed.

  Lemma step_regret h T : valid n h -> (length h <= T)%nat ->
    accurate_sample M t nd phi (lscvi_sample (plan h)) ->
    J - reward M (state h) (act h)
    <= PV M (V h) (state h) (act h) - V h (state h) + 2 * beta T * size h
       + (card nd / 4 + H / 0.9) / sqrt (INR (length (sample_steps (lscvi_sample (plan h)))) + 100).
  Proof.
    intros Hh early accurate. destruct (lscvi_legal h Hh) as [Hs Ha].
    destruct (plan_holds_sweep M E offered (Some H) delta nd phi J v best gain best_offered within_H
                state act delta_range h accurate)
                  as (last & level & discount & held & swept & ended & above).
    fold t (plan h) in discount, held, swept, ended, above.
    generalize (values_narrow h) (action_is_greedy h). unfold V. rewrite held. intros narrow greedy.
    set (m := length (sample_steps _)) in *. destruct (discount_after_range m) as [range root].
    pose proof (clip_limit_range m) as limit. rewrite <- discount in range, root, limit.
    set (gamma := lscvi_gamma (plan h)) in *. set (s := state h) in *. set (a := act h) in *.
    assert (chosen : sweep_output last s <= sweep_Q last s a).
    { enough (sweep_output last s + gamma * level <= held_Q (hold t gamma last level) s a) as high
        by (rewrite hold_eq in high; cbn [held_Q] in high; lra).
      rewrite greedy. erewrite <- (hold_value t); [| |exact swept|exact Hs].
      { apply (clipped_le t gamma (greatest_Q t (held_Q (hold t gamma last level))) s). }
      intros i Hi. exists (best i). eapply offers_best; eassumption. }
    rewrite hold_eq in narrow |- *. cbn [held_V] in *. set (U := sweep_input last) in *.
    assert (backed_up : sweep_Q last s a <= Q_of M gamma U s a + 2 * beta T * size h).
    { rewrite (sweep_Q_eq _ _ _ _ swept). eapply Rle_trans; [apply accurate; (assumption || lra)|].
      apply Rplus_le_compat_l, Rmult_le_compat_r, Rmult_le_compat_l; [apply norm_nonneg|lra|].
      apply factor_le_beta; [assumption..|]. fold U.
      assert (span (nS M) U <= H / 0.9).
      { apply span_le. intros i j Hi Hj. generalize (span_ge _ (fun s => U s + level) i j Hi Hj).
        lra. }
      generalize (span_nonneg (nS M) U) (rho_cases M E). unfold lscvi_range.
      cbn [t task_of payoff_limit]. nra. }
    assert (shifted : PV M (fun s => U s + level) s a = PV M U s a + level).
    { unfold PV. rewrite mean_add, (mean_const (P_distribution M s a Hs Ha)). reflexivity. }
    assert (high : J / (1 - gamma) - H / gamma <= PV M U s a + level).
    { rewrite <- shifted. apply (mean_ge_const (P_distribution M s a Hs Ha)). intros i Hi.
      eapply Rle_trans; [|apply above, Hi]. unfold value_floor. unfold span in wide.
      generalize (Min_le _ v i Hi) (Rinv_0_lt_compat gamma ltac:(lra)). nra. }
    assert ((1 - gamma) * (J / (1 - gamma)) = J) by (field; lra).
    replace (_ / sqrt _) with ((card nd / 4 + H / 0.9) * (1 - gamma))
      by (apply Rmult_eq_reg_r with (sqrt (INR m + 100)); [rewrite Rmult_assoc, root; field|]; nra).
    generalize ended (change_range t _ _ last s swept Hs). rewrite shifted.
    unfold greatest_fall, fall_limit, Q_of in *. to_real_functions. fold (card nd) U. nra.
  Qed.

  (** From step 2d on, γ is from the last three quarters of the run. Before, a step costs at most R. *)
  Lemma step_regret_by_time h T : valid n h -> (length h <= T)%nat ->
    accurate_sample M t nd phi (lscvi_sample (plan h)) ->
    J - reward M (state h) (act h)
    <= PV M (V h) (state h) (act h) - V h (state h)
       + (2 * beta T * size h
          + (card nd / 2 + 2 * lscvi_range H * sqrt (card nd)) * / sqrt (INR (length h) + 1)).
  Proof.
    intros Hh early accurate. pose proof (step_regret h T Hh early accurate) as late.
    pose proof (plan_is_recent M E t nd phi state act mu linear lscvi_legal h Hh) as recent.
    fold (plan h) in recent. set (m := INR (length (sample_steps _))) in *.
    assert (0 <= m) by apply pos_INR. pose proof (pos_INR (length h)). pose proof (card_ge_1 nd).
    assert (1 <= sqrt (card nd)) by (apply le_sqrt; lra).
    assert (now_pos : 0 < sqrt (INR (length h) + 1)) by (apply sqrt_lt_R0; lra).
    assert (twice : forall x, 0 < x -> INR (length h) + 1 <= 4 * x ->
                    1 <= 2 * sqrt x * / sqrt (INR (length h) + 1)).
    { intros x positive small. apply Rmult_le_reg_r with (1 := now_pos).
      rewrite Rmult_assoc, Rinv_l, Rmult_1_l by lra.
      apply sqrt_le; generalize (sqrt_pos x) (sqrt_sqrt x); lra. }
    apply Rinv_0_lt_compat in now_pos. set (rate := / sqrt (INR (length h) + 1)) in *.
    unfold lscvi_range. destruct (Rle_or_lt (INR (length h)) (2 * card nd)).
    - specialize (twice (card nd) ltac:(lra) ltac:(lra)). destruct (lscvi_legal h Hh) as [Hs Ha].
      assert (0 <= beta T * size h)
        by (apply Rmult_le_pos; [apply lscvi_beta_nonneg, H_nonneg|apply norm_nonneg]).
      generalize (attained_gain_le_1 M J v best gain) (reward_range M _ _ Hs Ha) (values_narrow h).
      generalize (mean_range (P_distribution M _ _ Hs Ha) (V h)) (Max_ge _ (V h) _ Hs).
      unfold PV, span. clear late. nra.
    - specialize (twice (m + 100) ltac:(lra) ltac:(lra)).
      assert (positive : 0 < sqrt (m + 100)) by (apply sqrt_lt_R0; lra).
      assert (/ sqrt (m + 100) <= 2 * rate).
      { apply Rmult_le_reg_l with (1 := positive). rewrite Rinv_r; lra. }
      enough ((card nd / 4 + H / 0.9) / sqrt (m + 100)
              <= (card nd / 2 + 2 * (1 + H / 0.9) * sqrt (card nd)) * rate) by lra.
      apply Rle_trans with ((card nd / 4 + H / 0.9) * (2 * rate)); [apply Rmult_le_compat_l; lra|].
      rewrite <- Rmult_assoc. apply Rmult_le_compat_r; [lra|]. clear late. nra.
  Qed.

  Theorem lscvi_regret T : 1 - 2 * delta <= Pr n (outcome_law M E state act) T (always (fun h =>
    paid_regret M E state act J h
    <= lscvi_regret_bound (card (nS M)) (card nd) H delta (INR (length h)))).
  Proof.
    pose proof (outcome_law_is_law M E state act lscvi_legal) as lawful.
    replace (2 * delta) with (delta + delta) by ring.
    eapply (likely_mono lawful); [apply (likely_and lawful)|].
    - apply (likely_accurate M E offered (Some H) delta nd phi state act mu theta);
        auto using lscvi_legal.
    - apply (regret_from_steps M E state act lscvi_legal (fun _ _ => eq_refl) V
               (fun h => lscvi_episode (plan h)) (H / 0.9));
                 [auto using values_narrow| | |exact delta_range].
      + unfold plan. rewrite agent_start. apply le_n.
      + intros o h _. unfold V, plan.
        destruct (episode_grows M E t nd phi state act o h) as [->|]; auto.
    - intros run valid_run _ [accurate summed]. generalize (always_and _ _ run accurate summed).
      apply (always_mono n); [|exact valid_run]. clear accurate summed. intros h Hh _ holds.
      set (slow := card nd / 2 + 2 * lscvi_range H * sqrt (card nd)). eapply Rle_trans.
      + apply (proj2 (always_now _ _ holds) J
                 (fun k => 2 * beta (length h) * size k + slow * / sqrt (INR (length k) + 1))).
        revert holds. apply (always_mono n); [|exact Hh]. intros k Hk early [accurate _]%always_now.
        apply step_regret_by_time; assumption.
      + rewrite (along_add (fun k _ => _ * size k)), (along_scale _ (fun k _ => size k)),
          (along_scale slow).
        pose proof (norms_sum M E t nd phi state act mu linear lscvi_legal h Hh) as sizes.
        pose proof (plans_few M E t nd phi state act mu linear lscvi_legal h Hh) as few.
        apply (Rmult_le_compat_l (2 * beta (length h))) in sizes;
          [|apply Rmult_le_pos; [lra|apply lscvi_beta_nonneg, H_nonneg]].
        assert (0 <= slow) by (generalize (card_ge_1 nd) (sqrt_pos (card nd));
          unfold slow, lscvi_range; nra).
        repeat apply Rplus_le_compat; [exact sizes| | |unfold lscvi_range, azuma_radius; lra].
        * generalize (along_inverse_root h). unfold slow in *. nra.
        * fold (plan h) in few. pose proof (pos_INR (lscvi_episode (plan h))). unfold lscvi_range.
          nra.
  Qed.
End Regret.
