(** anytime-lscvi, with the explicit bonus, is optimistic at all times.

    One event bounds the noise of every V, and another that of the payoffs. On
    both, each backup is at least r + γPV. The target is measured from the middle
    of its range, which halves the ridge's bias if the measures are not negative. *)
From Spanclip Require Export AnytimePlanner.
From Spanclip Require Import ExplicitBonus.

Lemma centred_integral_le {M nd phi mu} (linear : linear_mdp M nd phi mu) B V :
  (forall s i, is_state M s -> (i <= nd)%nat -> 0 <= mu s i) -> (forall s, is_state M s -> - B <= V s <= B) ->
  dot nd (integral M mu V) (integral M mu V) <= B * B * card nd.
Proof.
  intros nonneg range. eapply Rle_trans; [|apply (integral_le linear B (fun _ => B)); intros s Hs%range; lra].
  apply Sum_le. intros i Hi. apply square_le_of_Rabs, Rabs_le. unfold integral.
  replace (- Sum _ _) with (-1 * Sum (nS M) (fun s => B * mu s i)) by ring. rewrite <- Sum_scale.
  split; apply Sum_le; intros s Hs; generalize (nonneg s i Hs Hi) (range s Hs); nra.
Qed.

Lemma inner_noise_sum nd (G : gram R) z x f h :
  inner nd G z (noise_sum x f h) = along (fun k o => inner nd G z (x k) * f k o) h.
Proof.
  induction h as [|o h IH]; [apply inner_zero; reflexivity|]. cbn [along].
  rewrite <- IH, Rmult_comm. apply inner_linear. intros. unfold noise_sum. cbn [along]. ring.
Qed.

Section Optimism.
  Variables (M : MDP) (E : feedback M) (state act : history -> nat) (delta : R).
  Variables (nd : nat) (phi : nat -> nat -> vector) (mu : nat -> vector) (theta : vector).
  Hypothesis legal : forall h, valid (last_outcome E) h -> is_state M (state h) /\ is_action M (act h).
  Hypothesis delta_range : 0 < delta < 1.
  Hypothesis linear : linear_mdp M nd phi mu.
  Hypothesis mu_nonneg : forall s i, is_state M s -> (i <= nd)%nat -> 0 <= mu s i.
  Hypothesis payoff_linear : forall s a, is_state M s -> is_action M a ->
    mean (last_outcome E) (outcome_chance E s a) (payoff E) = dot nd (phi s a) theta.
  Hypothesis theta_bounded : dot nd theta theta <= rho E * card nd.
  Notation n := (last_outcome E).
  Notation law := (outcome_law M E state act).
  Let lawful := outcome_law_is_law M E state act legal.

  Fixpoint observed (h : history) : list transition :=
    match h with [] => [] | o :: past => (state past, act past, destination E o) :: observed past end.

  Definition feedback_sampling : sampling M.
  Proof.
    refine {| last_draw := n; draw_law := law; state_at := state; action_at := act;
              state_after := destination E; steps_of := observed; draw_is_law := lawful |}; try reflexivity.
    - intros o h [[Hs' _]%outcome_range Hh%legal]. cbn. tauto.
    - intros V h [Hs Ha]%legal. apply draws_from_M; assumption.
  Defined.

  Let x h := phi (state h) (act h).
  Let G h := gram_of nd 1 (features phi (observed h)).
  Let confidence := card (nS M) * ln 2 + ln (1 / delta).
  Let width h := radius confidence (log_growth nd 1 phi (observed h)).
  Let payoff_noise := noise_sum x (fun k o => payoff E o - mean n (law k) (payoff E)).

  Definition quiet (h : history) : Prop :=
    (forall H V, span (nS M) V <= H -> noise M nd phi 1 (observed h) V <= H * width h) /\
    norm nd (G h) (payoff_noise h) <= rho E * width h.

  Lemma likely_quiet T : 1 - delta <= Pr n law T (always quiet).
  Proof.
    assert (exp (- confidence) <= delta / 2).
    { rewrite <- (exp_ln (delta / 2)) by lra. apply exp_le. unfold confidence.
      rewrite ln_reciprocal, ln_quotient by lra.
      generalize ln_lt_2 (card_ge_1 (nS M)). nra. }
    apply Rle_trans with (1 - (delta / 2 + exp (- confidence))); [lra|].
    eapply (likely_mono lawful);
      [apply (likely_and lawful)|intros h _ _ [first second]; exact (always_and _ _ h first second)].
    - apply (noise_explicit M feedback_sampling nd phi 1 Rlt_0_1). lra.
    - apply (noise_of_outcome M feedback_sampling nd phi 1 Rlt_0_1). apply span_le.
      intros i j [_ ?]%(outcome_range M E) [_ ?]%(outcome_range M E). lra.
  Qed.

  Lemma bias_le h z w B : 0 <= B -> dot nd w w <= B * B * card nd ->
    inner nd (G h) z w <= B * sqrt (card nd) * norm nd (G h) z.
  Proof.
    intros B_nonneg small. eapply Rle_trans; [apply Rle_abs|].
    apply (inner_le_norm (gram_represents nd 1 Rlt_0_1 _)); [apply Rmult_le_pos; auto using sqrt_pos|].
    eapply Rle_trans; [apply inner_le; lra|]. generalize (sqrt_sqrt (card nd) (pos_INR _)). nra.
  Qed.

  (** The regression of the payoffs alone. *)
  Lemma payoff_estimate h z : valid n h -> quiet h ->
    dot nd z theta - rho E * (width h + sqrt (card nd)) * norm nd (G h) z
    <= along (fun k o => inner nd (G h) z (x k) * payoff E o) h.
  Proof.
    intros Hh [_ small]. pose proof (gram_represents nd 1 Rlt_0_1 (features phi (observed h))) as rep.
    fold (G h) in rep.
    pose proof (total_solved nd 1 Rlt_0_1 (features phi (observed h)) theta z) as solved. fold (G h) in solved.
    unfold features in solved at 1.
    rewrite total_map, (sampled_total M feedback_sampling), (inner_comm rep), (dot_comm nd theta z) in solved.
    apply Rle_trans with (inner nd (G h) z (payoff_noise h) + (dot nd z theta - 1 * inner nd (G h) z theta)).
    - assert (inner nd (G h) z theta <= rho E * sqrt (card nd) * norm nd (G h) z).
      { apply bias_le; destruct (rho_cases M E) as [same|same]; rewrite same in *; lra. }
      generalize (inner_le_norm rep z (payoff_noise h) (norm nd (G h) (payoff_noise h)) (norm_nonneg _ _ _)
        (Req_le_sym _ _ (sqrt_sqrt _ (inner_square_nonneg rep _)))).
      rewrite Rabs_le_iff. pose proof (norm_nonneg nd (G h) z). nra.
    - unfold payoff_noise. rewrite <- solved, inner_noise_sum, <- along_add. apply (along_le n); [|exact Hh].
      intros k o [Hs Ha]%legal _. cbn [state_at action_at feedback_sampling]. unfold outcome_law.
      rewrite payoff_linear, (inner_comm rep), !(dot_comm nd _ (phi _ _)) by assumption. unfold inner, x. lra.
  Qed.

  (** The regression of a function of the next state, whose values lie in [-B, B]. *)
  Lemma value_estimate h z U B H :
    valid n h -> quiet h -> span (nS M) U <= H -> (forall s, is_state M s -> - B <= U s <= B) ->
    dot nd z (integral M mu U) - (H * width h + B * sqrt (card nd)) * norm nd (G h) z
    <= along (fun k o => inner nd (G h) z (x k) * U (destination E o)) h.
  Proof.
    intros Hh [small _] narrow%small range.
    generalize (regression_error M nd phi 1 (observed h) Rlt_0_1
      (sampled_steps M feedback_sampling h Hh) mu linear U z).
    generalize (noise_along_le M nd phi 1 (observed h) Rlt_0_1 z U).
    assert (B_nonneg : 0 <= B) by (generalize (range O (Nat.le_0_l _)); lra).
    generalize (bias_le h z _ B B_nonneg (centred_integral_le linear B U mu_nonneg range)).
    rewrite dot_weight, (sampled_total M feedback_sampling), Rabs_le_iff. fold (G h).
    cbn [feature snd state_at action_at state_after feedback_sampling]. unfold x.
    pose proof (norm_nonneg nd (G h) z). nra.
  Qed.

  Theorem lscvi_above_backup h gamma top V s a q :
    valid n h -> quiet h -> 0 < gamma -> is_state M s -> is_action M a ->
    lscvi_rule M E state act delta nd phi h gamma top V s a q -> Q_of M gamma V s a <= q.
  Proof.
    intros Hh holds gamma_pos Hs Ha. unfold lscvi_rule, Q_of. rewrite (sampled_features M feedback_sampling).
    cbn [steps_of feedback_sampling]. fold (G h).
    set (low := gamma * Min (nS M) V). set (high := rho E + gamma * Max (nS M) V). set (middle := (low + high) / 2).
    set (wider := sqrt (2 * _ + _) / 2). intros ->.
    destruct (draws_from_M M E s a Hs Ha) as (dist & <- & _).
    assert (rho_nonneg : 0 <= rho E) by (destruct (rho_cases M E); lra).
    assert (below_high : mean n (outcome_chance E s a) (payoff E) + gamma * PV M V s a <= high).
    { apply Rplus_le_compat; [apply (mean_le_const dist); intros; apply outcome_range; assumption|].
      apply Rmult_le_compat_l; [lra|apply (mean_range (P_distribution M s a Hs Ha))]. }
    rewrite Rplus_assoc. apply Rplus_le_compat_l. eapply Rle_trans; [|apply Rmax_r].
    apply Rmin_glb; [exact below_high|].
    set (U := fun s' => - middle + gamma * V s').
    assert (range : forall s', is_state M s' -> low - middle <= U s' <= high - rho E - middle).
    { intros s' Hs'. generalize (Min_le _ V s' Hs') (Max_ge _ V s' Hs'). unfold U, low, high. nra. }
    pose proof (payoff_estimate h (phi s a) Hh holds) as payoffs. rewrite <- payoff_linear in payoffs by assumption.
    assert (values := value_estimate h (phi s a) U ((high - low) / 2) (high - low - rho E) Hh holds
      ltac:(apply span_le; intros i j ?%range ?%range; lra) ltac:(intros s' ?%range; unfold middle in *; lra)).
    rewrite <- (PV_linear linear) in values by assumption. unfold PV, U at 1 in values.
    rewrite (mean_affine (P_distribution M s a Hs Ha)) in values. fold (PV M V s a) in values.
    change (dot nd (phi s a) (solve nd (G h) _)) with
      (inner nd (G h) (phi s a) (noise_sum x (fun _ o => payoff E o + gamma * V (destination E o) - middle) h)).
    rewrite inner_noise_sum, (along_ext _ (fun k o => inner nd (G h) (phi s a) (x k) * payoff E o
      + inner nd (G h) (phi s a) (x k) * U (destination E o))), along_add by (intros; unfold U; ring).
    assert (width h <= wider).
    { apply radius_mono; [unfold confidence; pose proof ln_lt_2; nra|].
      unfold log_growth, G. rewrite det_nil, pow1, ln_1. lra. }
    assert (0 <= (high - low) * norm nd (G h) (phi s a)).
    { apply Rmult_le_pos; [specialize (range s Hs); lra|apply norm_nonneg]. }
    nra.
  Qed.

  Theorem lscvi_optimistic_among J v best (available : nat -> nat -> Prop) H T :
    attains M J v best -> (forall s, is_state M s -> available s (best s)) ->
    (forall bound, H = Some bound -> span (nS M) v <= bound) ->
    1 - delta <= Pr n law T (always (fun h => forall p,
      may_hold M H (where_available available (lscvi_rule M E state act delta nd phi)) h p ->
        plan_optimistic M J v p)).
  Proof.
    intros optimal offered wide. apply (likely_mono lawful _ _ _ _ (likely_quiet T)). intros h Hh _.
    apply (always_mono n); [|exact Hh]. intros k Hk _ holds p. apply (planner_optimistic M J v best H optimal wide).
    revert holds. apply (always_mono n); [|exact Hk]. intros j Hj _ holds%always_now.
    apply high_where_available; [exact offered|]. intros gamma top V c s q gamma_pos Hs between backs_up.
    destruct (optimal s Hs) as [Ha <-]. eapply Rle_trans; [|eapply lscvi_above_backup; eassumption].
    unfold Q_of, PV.
    generalize (mean_le_affine (P_distribution M s _ Hs Ha) (- c) gamma V v ltac:(intros s' ?%between; lra)). lra.
  Qed.

  (** The case in which every action is available. *)
  Corollary lscvi_always_optimistic J v H T :
    average_optimal M J v -> (forall bound, H = Some bound -> span (nS M) v <= bound) ->
    1 - delta <= Pr n law T (always (fun h =>
      forall p, may_hold M H (lscvi_rule M E state act delta nd phi) h p -> plan_optimistic M J v p)).
  Proof.
    intros (best & optimal)%optimal_attained wide. eapply (likely_mono lawful).
    - apply (lscvi_optimistic_among J v best (fun _ _ => True) H); auto.
    - intros h Hh _. apply (always_mono n); [|exact Hh].
      intros k _ _ holds%always_now p member. apply holds, may_hold_everywhere, member.
  Qed.
End Optimism.
