(** With the explicit bonus, the values of anytime-lscvi stay above [value_floor], with or without H.

    Let V lie at most k below that floor. An accurate sweep leaves it at most γk below. So some value
    rose by (1-γ)k, and the plan's rise is at least k. The descent lowers a value only to its backup,
    which is then above the floor too. *)
From Spanclip Require Export LSCVISchedule LSCVIDescent.

Lemma known_reward_nonneg M (E : feedback M) s a :
  is_state M s -> is_action M a -> 0 <= known_reward E s a.
Proof.
  intros Hs Ha. destruct (rho_cases M E) as [none|all]; [|rewrite nothing_known by exact all; lra].
  destruct (draws_from_M M E s a Hs Ha) as (dist & rewards & _).
  pose proof (reward_range M s a Hs Ha).
  enough (mean (last_outcome E) (outcome_chance E s a) (payoff E) <= 0) by lra.
  apply (mean_le_const dist). rewrite <- none. apply outcome_range.
Qed.

Section Optimism.
  Variables (M : MDP) (E : feedback M) (offered : nat -> nat -> bool) (H : option R) (delta : R).
  Variables (nd : nat) (phi : nat -> nat -> vector) (J : R) (v : nat -> R) (best : nat -> nat).
  Hypothesis gain : attains M J v best.
  Hypothesis best_offered : forall s, is_state M s -> offered s (best s) = true.
  Hypothesis wide : forall B, H = Some B -> span (nS M) v <= B.

  Let t := task_of E offered H delta.
  Notation floor := (value_floor M J v).

  Lemma offers_best s : is_state M s -> offers t s (best s).
  Proof. intros Hs. split; [apply gain|apply best_offered]; exact Hs. Qed.

  Section OneSample.
    Variables (D : sample R) (gamma : R).
    Hypothesis gamma_range : 0 < gamma < 1.
    Let backup := lscvi_backup t nd phi Explicit D gamma.

    Lemma sweep_above_floor last k : accurate_sample M t nd phi D -> is_sweep t gamma backup last ->
      (forall s, is_state M s -> floor gamma s - k <= sweep_input last s) ->
      forall s, is_state M s -> floor gamma s - gamma * k <= sweep_output last s.
    Proof.
      intros accurate [_ Q -> _ _] above. rewrite Q. set (V := sweep_input last) in *.
      assert (scaled : forall s, gamma * floor gamma s
        = gamma * (J / (1 - gamma)) - Max (nS M) v + v s)
        by (intros; unfold value_floor; field; lra).
      assert (unclipped : forall s, is_state M s ->
      floor gamma s - gamma * k <= greatest_Q t (backup V) s).
      { intros s Hs. destruct (gain s Hs) as [Ha bellman].
        eapply Rle_trans; [|apply greatest_Q_ge, offers_best, Hs].
        eapply Rle_trans; [|apply (accurate gamma V s (best s)); tauto].
        assert (PV M v s (best s) <= Max (nS M) v - gamma * (J / (1 - gamma)) + gamma * k
                                     + gamma * PV M V s (best s)).
        { apply (mean_le_affine (P_distribution M s _ Hs Ha)). intros i ?%above.
          specialize (scaled i). nra. }
        assert ((1 - gamma) * (J / (1 - gamma)) = J) by (field; lra).
        assert (floor gamma s <= J / (1 - gamma)).
        { generalize (Max_ge _ v s Hs) (Rinv_0_lt_compat gamma (proj1 gamma_range)).
          unfold value_floor. nra. }
        specialize (scaled s). unfold Q_of. nra. }
      unfold value_of, clipped. cbn [t task_of span_limit]. destruct H as [B|]; [|exact unclipped].
      apply (clip_above _ _ (fun s => floor gamma s - gamma * k)); [|exact unclipped].
      apply span_le. intros i j Hi Hj.
      generalize (span_ge (nS M) v i j Hi Hj) (wide B eq_refl)
        (Rinv_0_lt_compat gamma (proj1 gamma_range)).
      unfold value_floor. to_reals. nra.
    Qed.

    Lemma settled_above_floor values : accurate_sample M t nd phi D ->
      let (last, level) := settled_sweep t nd gamma backup values in
      is_sweep t gamma backup last /\
      forall s, is_state M s -> floor gamma s <= raised_input last level s.
    Proof.
      intros accurate.
      apply (settled_sweep_keeps t nd gamma backup (fun V => forall s, is_state M s ->
      floor gamma s <= V s)).
      - generalize (iterate_is_sweep t gamma backup (S nd) values).
        generalize (iterate t gamma backup (S nd) values). intros last swept.
        set (deficit s := floor gamma s - sweep_input last s).
        assert (above : forall s, is_state M s ->
        floor gamma s - Max (nS M) deficit <= sweep_input last s).
        { intros s Hs%(Max_ge _ deficit). unfold deficit at 1 in Hs. lra. }
        enough (Max (nS M) deficit <= greatest_change last / (1 - gamma))
          by (intros s ?%above; unfold raised_input; lra).
        assert ((1 - gamma) * (greatest_change last / (1 - gamma)) = greatest_change last)
          by (field; lra).
        destruct (Max_attained (nS M) deficit) as (s & Hs & lowest). unfold deficit at 2 in lowest.
        generalize (sweep_above_floor last _ accurate swept above s Hs)
          (change_range t _ _ last s swept Hs).
        nra.
      - intros last level swept above s Hs. apply Rmin_glb; [auto|].
        enough (floor gamma s - gamma * level <= sweep_output last s) by lra.
        apply sweep_above_floor; auto. intros i Hi%above. unfold raised_input in Hi. lra.
    Qed.

    (** For either preset, the limit on the sweeps of the descent never binds. *)
    Lemma lscvi_descent_ends p values :
      let (last, level) := settled_sweep t nd gamma (lscvi_backup t nd phi p D gamma) values in
      greatest_fall gamma last level <= fall_limit nd gamma.
    Proof.
      apply descent_ends; [exact gamma_range|eauto using offers_best| |].
      - intros B narrow%wide. pose proof (span_nonneg (nS M) v). lra.
      - intros V s a Hs [Ha _]. rewrite <- (Rplus_0_l (gamma * _)).
        unfold lscvi_backup, target_range.
        destruct p; to_reals; apply Rplus_le_compat; auto using Rmax_l; apply known_reward_nonneg;
          assumption.
    Qed.
  End OneSample.

  (** * Along a run *)

  Variables (state act : history -> nat) (mu : nat -> vector) (theta : vector).
  Hypothesis legal :
    forall h, valid (last_outcome E) h -> is_state M (state h) /\ is_action M (act h).
  Hypothesis delta_range : 0 < delta < 1.
  Hypothesis model : linear_feedback E nd phi mu theta.

  Let plan h := current_plan (lscvi_watching E t nd phi state act h).

  Lemma likely_accurate T : 1 - delta <= Pr (last_outcome E) (outcome_law M E state act) T
    (always (fun h => accurate_sample M t nd phi (lscvi_sample (plan h)))).
  Proof.
    eapply (likely_mono (outcome_law_is_law M E state act legal)).
    { apply (likely_quiet M E state act delta nd phi legal delta_range). }
    intros run valid_run _. apply (always_mono (last_outcome E)); [|exact valid_run].
    intros h Hh _ holds.
    destruct (sample_is_earlier M E t nd phi state act _ _ h Hh holds)
      as (k & Hk & then_quiet & _ & steps).
    eapply quiet_is_accurate; eauto using sample_gram_eq.
  Qed.

  (** A plan holds a sweep of its own backup. That is above the floor, and the descent has ended. *)
  Lemma plan_holds_sweep h : let D := lscvi_sample (plan h) in let gamma := lscvi_gamma (plan h) in
    accurate_sample M t nd phi D -> exists last level,
      gamma = discount_after (length (sample_steps D)) /\
      lscvi_held (plan h) = hold t gamma last level /\
      is_sweep t gamma (lscvi_backup t nd phi Explicit D gamma) last /\
      greatest_fall gamma last level <= fall_limit nd gamma /\
      forall s, is_state M s -> floor gamma s <= raised_input last level s.
  Proof.
    intros D. destruct (plan_is_planned M E t nd phi state act h) as [values made].
    fold (plan h) in made. fold D in made. rewrite made. cbn [plan_from lscvi_gamma lscvi_held].
    destruct (discount_after_range (length (sample_steps D))) as [range _].
    set (gamma := discount_after _) in *. intros accurate.
    generalize (settled_above_floor D gamma ltac:(lra) values accurate).
    generalize (lscvi_descent_ends D gamma ltac:(lra) Explicit values).
    destruct settled_sweep as [last level]. exists last, level. tauto.
  Qed.

  Theorem lscvi_optimistic T : 1 - delta <= Pr (last_outcome E) (outcome_law M E state act) T
    (always (fun h => lscvi_optimistic_for M t J v (lscvi_watching E t nd phi state act h))).
  Proof.
    eapply (likely_mono (outcome_law_is_law M E state act legal)); [apply likely_accurate|].
    intros run valid_run _. apply (always_mono (last_outcome E)); [|exact valid_run].
    intros h _ _ accurate%always_now. unfold lscvi_optimistic_for, lscvi_gain_bound. fold (plan h).
    destruct (plan_holds_sweep h accurate) as (last & level & discount & -> & swept & _ & above).
    assert (range : 0 < lscvi_gamma (plan h) < 1).
    { rewrite discount. set (m := length _). generalize (discount_after_range m). lra. }
    set (gamma := lscvi_gamma (plan h)) in *. split.
    - destruct (Max_attained (nS M) v) as (s & Hs & greatest).
      replace J with ((1 - gamma) * floor gamma s)
        by (unfold value_floor; rewrite greatest; field; lra).
      generalize (above s Hs) (Max_ge (last_state t) (sweep_input last) s Hs).
      rewrite (input_top _ _ _ _ swept). unfold raised_input. cbn [hold held_top]. to_reals. nra.
    - intros s Hs. split; [rewrite hold_eq; apply above, Hs|].
      eapply Rle_trans; [|apply (clipped_le t gamma)].
      fold (value_of t gamma (held_Q (hold t gamma last level))).
      erewrite hold_value by eauto using offers_best.
      enough (floor gamma s - gamma * level <= sweep_output last s) by lra.
      eapply sweep_above_floor; eauto. intros i Hi%above. unfold raised_input in Hi. lra.
  Qed.
End Optimism.
