(** With the explicit bonus, a backup of anytime-lscvi is at least r + γPV, and exceeds it by at most
    twice the bonus, for every V and at all times.

    One event bounds the noise of every V, and another that of the payoffs. The target is measured
    from the middle of its range, which halves the ridge's bias if the measures are not negative. *)
From Spanclip Require Import ExplicitBonus.
From Spanclip Require Export SelfNormalized RegretSum LSCVISetting.

Lemma centred_integral_le {M nd phi mu} (linear : linear_mdp M nd phi mu) B V :
  (forall s i, is_state M s -> (i <= nd)%nat -> 0 <= mu s i) -> (forall s, is_state M s ->
  - B <= V s <= B) ->
  dot nd (integral M mu V) (integral M mu V) <= B * B * card nd.
Proof.
  intros nonneg range. eapply Rle_trans; [|apply (integral_le linear B (fun _ => B));
    intros s Hs%range; lra].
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

(** The steps of a history, as the learner keeps them. *)
Fixpoint rewarded_steps {M} (E : feedback M) (phi : nat -> nat -> vector) (state act : history -> nat)
    (h : history) : list (rewarded_step R) :=
  match h with
  | [] => []
  | o :: past =>
      Build_rewarded_step R (state past) (phi (state past) (act past)) (payoff E o) (destination E o)
      :: rewarded_steps E phi state act past
  end.

Definition gram_of_steps (nd : nat) (steps : list (rewarded_step R)) : gram R :=
  gram_of nd 1 (map step_feature steps).

(** The backup from the sample [D] errs by at most its bonus, and only upwards. *)
Definition accurate_sample (M : MDP) (t : task R) nd phi (D : sample R) : Prop :=
  forall gamma V s a, 0 < gamma -> is_state M s -> is_action M a ->
    let beta := explicit_factor t nd (sample_gram D) (payoff_limit t + gamma * span (nS M) V) in
    Q_of M gamma V s a <= lscvi_backup t nd phi Explicit D gamma V s a
    <= Q_of M gamma V s a + 2 * beta * norm nd (sample_gram D) (phi s a).

Lemma explicit_factor_eq (t : task R) nd G width : 0 < failure_chance t ->
  explicit_factor t nd G width
  = (sqrt (card nd) + sqrt (2 * ((card (last_state t) + payoff_limit t) * ln 2
                                 + ln (1 / failure_chance t)) + ln (determinant G))) / 2 * width
    + payoff_limit t * sqrt (card nd).
Proof.
  intros positive. unfold explicit_factor, card. to_reals. cbn [op_of_nat op_ln real_functions].
  rewrite ln_reciprocal by exact positive. change (INR 2) with 2. unfold Rminus. lra.
Qed.

Section Accuracy.
  Variables (M : MDP) (E : feedback M) (state act : history -> nat) (delta : R).
  Variables (nd : nat) (phi : nat -> nat -> vector) (mu : nat -> vector) (theta : vector).
  Hypothesis legal : forall h, valid (last_outcome E) h ->
  is_state M (state h) /\ is_action M (act h).
  Hypothesis delta_range : 0 < delta < 1.
  Hypothesis model : linear_feedback E nd phi mu theta.
  Let linear := linear_moves _ _ _ _ _ model.
  Notation n := (last_outcome E).
  Notation law := (outcome_law M E state act).
  Let lawful := outcome_law_is_law M E state act legal.

  Fixpoint observed (h : history) : list transition :=
    match h with [] => [] | o :: past => (state past, act past, destination E o) :: observed past end.

  Definition feedback_sampling : sampling M.
  Proof.
    refine {| last_draw := n; draw_law := law; state_at := state; action_at := act;
              drawn_state := destination E; steps_of := observed;
                draw_is_law := lawful |}; try reflexivity.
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
    Rabs (inner nd (G h) z w) <= B * sqrt (card nd) * norm nd (G h) z.
  Proof.
    intros B_nonneg small.
    apply (inner_le_norm (gram_represents nd 1 Rlt_0_1 _)); [apply Rmult_le_pos;
      auto using sqrt_pos|].
    eapply Rle_trans; [apply inner_le; lra|]. generalize (sqrt_sqrt (card nd) (pos_INR _)). nra.
  Qed.

  (** The regression of the payoffs alone. *)
  Lemma payoff_estimate h z : valid n h -> quiet h ->
    Rabs (along (fun k o => inner nd (G h) z (x k) * payoff E o) h - dot nd z theta)
    <= rho E * (width h + sqrt (card nd)) * norm nd (G h) z.
  Proof.
    intros Hh [_ small]. pose proof (gram_represents nd 1 Rlt_0_1 (features phi (observed h))) as rep.
    fold (G h) in rep.
    pose proof (total_solved nd 1 Rlt_0_1 (features phi (observed h)) theta z) as solved.
    fold (G h) in solved.
    unfold features in solved at 1.
    rewrite total_map, (sampled_total M feedback_sampling), (inner_comm rep),
      (dot_comm nd theta z) in solved.
    replace (along _ h)
      with (inner nd (G h) z (payoff_noise h) + (dot nd z theta - 1 * inner nd (G h) z theta)).
    - assert (Rabs (inner nd (G h) z theta) <= rho E * sqrt (card nd) * norm nd (G h) z) as bias.
      { pose proof (theta_bounded _ _ _ _ _ model).
        apply bias_le; destruct (rho_cases M E) as [same|same]; rewrite same in *; lra. }
      generalize bias (inner_le_norm rep z (payoff_noise h) _ (norm_nonneg _ _ (payoff_noise h))
        (Req_le_sym _ _ (sqrt_sqrt _ (inner_square_nonneg rep _)))).
      rewrite !Rabs_le_iff. pose proof (norm_nonneg nd (G h) z). nra.
    - unfold payoff_noise. rewrite <- solved, inner_noise_sum, <- along_add.
      apply Rle_antisym; apply (along_le n); try exact Hh; intros k o [Hs Ha]%legal _;
        cbn [state_at action_at feedback_sampling]; unfold outcome_law;
        rewrite (payoff_linear _ _ _ _ _ model), (inner_comm rep), !(dot_comm nd _ (phi _ _))
          by assumption; unfold inner, x; lra.
  Qed.

  (** The regression of a function of the next state, whose values lie in [-B, B]. *)
  Lemma value_estimate h z U B H :
    valid n h -> quiet h -> span (nS M) U <= H -> (forall s, is_state M s -> - B <= U s <= B) ->
    Rabs (along (fun k o => inner nd (G h) z (x k) * U (destination E o)) h
          - dot nd z (integral M mu U))
    <= (H * width h + B * sqrt (card nd)) * norm nd (G h) z.
  Proof.
    intros Hh [small _] narrow%small range.
    generalize (regression_error M nd phi 1 (observed h) Rlt_0_1
      (sampled_steps M feedback_sampling h Hh) mu linear U z).
    generalize (noise_along_le M nd phi 1 (observed h) Rlt_0_1 z U).
    assert (B_nonneg : 0 <= B) by (generalize (range O (Nat.le_0_l _)); lra).
    generalize (bias_le h z _ B B_nonneg
      (centred_integral_le linear B U (mu_nonneg _ _ _ _ _ model) range)).
    rewrite dot_weight, (sampled_total M feedback_sampling), !Rabs_le_iff. fold (G h).
    cbn [feature snd state_at action_at drawn_state feedback_sampling]. unfold x.
    pose proof (norm_nonneg nd (G h) z). nra.
  Qed.

  (** The regression of the whole target, from the middle of its range. *)
  Lemma target_estimate offered H h gamma V s a :
    valid n h -> quiet h -> 0 < gamma -> is_state M s -> is_action M a ->
    let middle := (gamma * Min (nS M) V + (rho E + gamma * Max (nS M) V)) / 2 in
    let target o := payoff E o + gamma * V (destination E o) - middle in
    Rabs (middle + inner nd (G h) (phi s a) (noise_sum x (fun _ => target) h)
          - (mean n (outcome_chance E s a) (payoff E) + gamma * PV M V s a))
    <= explicit_factor (task_of E offered H delta) nd (G h) (rho E + gamma * span (nS M) V)
       * norm nd (G h) (phi s a).
  Proof.
    intros Hh holds gamma_pos Hs Ha middle target. rewrite explicit_factor_eq by apply delta_range.
    cbn [task_of last_state payoff_limit failure_chance]. set (root := sqrt (2 * _ + _)).
    assert (rho_nonneg : 0 <= rho E) by (destruct (rho_cases M E); lra).
    set (U s' := - middle + gamma * V s'). set (range := rho E + gamma * span (nS M) V).
    assert (between : forall s', is_state M s' -> - (range / 2) <= U s' <= range / 2 - rho E).
    { intros s' Hs'. generalize (Min_le _ V s' Hs') (Max_ge _ V s' Hs').
      unfold U, middle, range, span. nra. }
    pose proof (payoff_estimate h (phi s a) Hh holds) as payoffs.
    rewrite <- (payoff_linear _ _ _ _ _ model) in payoffs by assumption.
    assert (values := value_estimate h (phi s a) U (range / 2) (range - rho E) Hh holds
      ltac:(apply span_le; intros i j ?%between ?%between; lra) ltac:(intros s' ?%between; lra)).
    rewrite <- (PV_linear linear) in values by assumption.
    replace (PV M U s a) with (- middle + gamma * PV M V s a) in values
      by (symmetry; apply (mean_affine (P_distribution M s a Hs Ha))).
    rewrite inner_noise_sum, (along_ext _ (fun k o => inner nd (G h) (phi s a) (x k) * payoff E o
      + inner nd (G h) (phi s a) (x k) * U (destination E o))), along_add
      by (intros; unfold U, target; ring).
    assert (width h <= root / 2).
    { apply radius_mono; [unfold confidence; pose proof ln_lt_2; nra|].
      unfold log_growth, G. rewrite det_nil, pow1, ln_1. lra. }
    assert (0 <= range * norm nd (G h) (phi s a)).
    { apply Rmult_le_pos; [specialize (between s Hs); lra|apply norm_nonneg]. }
    rewrite Rabs_le_iff in *. nra.
  Qed.

  (** The true backup lies in the target's range, so the clamp to that range does no harm. *)
  Theorem quiet_is_accurate offered H h D : valid n h -> quiet h ->
    sample_steps D = rewarded_steps E phi state act h ->
    sample_gram D = gram_of_steps nd (sample_steps D) ->
    accurate_sample M (task_of E offered H delta) nd phi D.
  Proof.
    intros Hh holds steps matrix gamma V s a gamma_pos Hs Ha.
    generalize (target_estimate offered H h gamma V s a Hh holds gamma_pos Hs Ha).
    assert (sample_gram D = G h) as <-.
    { rewrite matrix, steps. unfold gram_of_steps, G. f_equal. clear.
      induction h as [|o h IH]; [reflexivity|exact (f_equal (cons _) IH)]. }
    unfold lscvi_backup, target_range, lscvi_bonus, Q_of, span. to_reals.
    cbn [task_of last_state payoff_limit base_reward op_of_nat real_functions]. change (INR 2) with 2.
    set (low := gamma * Min (nS M) V). set (high := rho E + gamma * Max (nS M) V).
    replace (rho E + gamma * (_ - _)) with (high - low) by (unfold high, low; ring).
    set (sum := fun i => fold_right _ _ _). replace (noise_sum _ _ h) with sum.
    - destruct (draws_from_M M E s a Hs Ha) as (dist & <- & _).
      assert (0 <= mean n (outcome_chance E s a) (payoff E) <= rho E).
      { split; [apply (mean_ge_const dist)|apply (mean_le_const dist)]; apply outcome_range. }
      assert (low <= gamma * PV M V s a <= high - rho E).
      { pose proof (mean_range (P_distribution M s a Hs Ha) V). unfold PV, low, high. nra. }
      rewrite Rabs_le_iff. unfold inner. intros. by_cases.
    - apply FunctionalExtensionality.functional_extensionality. intros i. unfold sum, noise_sum.
      rewrite steps. clear. induction h as [|o h IH]; [reflexivity|].
      cbn [rewarded_steps fold_right along]. rewrite IH. reflexivity.
  Qed.
End Accuracy.
