(** Lemmas 7 and 17 and Theorem 5, with their probabilities, for Algorithm 2 and
    for the repaired variant of Lemma 17. Both follow from the event of Lemma 6. *)
From Spanclip Require Export RegretFromPlans.
From Spanclip Require Import Concentration GramFacts Ridge.

Section FromEvent.
  Variables (rule : clipping R) (M : MDP) (nd : nat) (phi : nat -> nat -> nat -> R) (mu : nat -> nat -> R).
  Variables (lambda gamma H beta delta : R) (T s1 : nat) (Vstar : nat -> R).
  Notation Run := (run_on rule M nd phi lambda gamma H beta T s1).
  Notation Act := (learner_on rule M nd phi lambda gamma H beta T s1).
  Notation Chance := (chance_on rule M nd phi lambda gamma H beta T s1).
  Notation Optimistic := (Q_optimistic rule M nd phi lambda gamma H beta).

  Hypothesis start : is_state M s1.
  Hypothesis gamma_range : 0 <= gamma < 1.
  Hypothesis optimal : discounted_optimal M gamma Vstar.
  Hypothesis H_suffices : span (nS M) Vstar <= H.
  Hypothesis oracle_right : true_oracle rule M Vstar.

  Let H_nonneg : 0 <= H.
  Proof. pose proof (span_nonneg (nS M) Vstar). lra. Qed.

  (** The whole plan of each episode is optimistic, if an event makes each plan so. *)
  Lemma optimism_from_plans (event : list transition -> Prop) :
    1 - delta <= Chance (always (fun h => event (transitions s1 Act h))) ->
    (forall D, in_model M D -> event D -> D <> [] -> forall n, Optimistic D Vstar n) ->
    1 - delta <= Chance (always (fun h => forall n,
      optimistic_values M gamma Vstar (values_on rule M nd phi lambda gamma H beta (known (Run h)) n))).
  Proof.
    intros likely each. apply (likely_mono (learner_lawful _ _ _ _ _ _ _ _ _ _ start) _ _ _ _ likely).
    intros h Hh _. apply (always_mono (nS M)); [|exact Hh]. intros k Hk _ holds n.
    apply (always_known nd phi lambda s1 Act event) in holds. rewrite run_eq.
    pose proof (known_in_model nd phi lambda M s1 Act start (learner_acts _ _ _ _ _ _ _ _ _ _) k Hk) as data.
    destruct (known _) as [|e D].
    - intros s a Hs Ha. split; [apply Qstar_le_cap|apply (Vstar_range M gamma)]; auto.
    - apply values_optimistic; auto. apply each; easy.
  Qed.

  Hypothesis which : clips_above rule.

  Definition targets_event (D : list transition) : Prop :=
    forall V, plan_target M nd phi lambda gamma H beta D V -> accurate M nd phi lambda beta D V.

  Lemma event_optimistic D n : in_model M D -> targets_event D -> Optimistic D Vstar n.
  Proof.
    intros data event. apply optimistic_while_accurate; auto.
    intros j _. apply targets_accurate with (Vstar := Vstar); auto.
  Qed.

  Hypothesis beta_nonneg : 0 <= beta.

  Lemma event_sound D :
    in_model M D -> targets_event D -> sound_plan rule M nd phi lambda gamma H beta Vstar H (2 * beta) D.
  Proof.
    intros data event. pose proof (fun n => event_optimistic D n data event) as optimistic. split.
    - intros n s Hs. apply upper_clip_optimistic; auto.
    - intros n. apply span_le. intros x y _ Hy.
      assert (level_on rule M nd phi lambda gamma H beta D n <= Vtilde (plan_on rule M nd phi lambda gamma H beta D n) y)
        by (apply level_le_Vtilde with (Vstar := Vstar); auto).
      unfold upper_clip. by_cases.
    - intros n s a Hs Ha. rewrite Qu_step. eapply Rle_trans; [apply Rmin_l|].
      destruct (upper_estimate_range rule M nd phi lambda gamma H beta D n s a) as [_ near];
        [apply targets_accurate with (Vstar := Vstar); auto|assumption..|].
      unfold PV in near. rewrite (mean_ext _ _ _ (upper_clip rule M nd phi lambda gamma H beta D n)) in near
        by (intros; apply Vu_is_upper_clip; auto).
      assert (0 <= beta * width nd phi lambda D s a) by (apply Rmult_le_pos, norm_nonneg; exact beta_nonneg).
      unfold Q_of, PV. nra.
  Qed.

  (** Theorem 5, for any β that makes the event likely. *)
  Theorem regret_from_event J v :
    average_optimal M J v -> linear_mdp M nd phi mu -> 0 < lambda -> 0 < delta < 1 ->
    1 - delta / 2 <= Chance (always (fun h => targets_event (transitions s1 Act h))) ->
    1 - delta <= Chance (fun h =>
      regret_on rule M nd phi lambda gamma H beta T s1 J h
      <= linear_regret_bound nd lambda gamma delta (span (nS M) v) H (2 * beta) T).
  Proof.
    intros. apply regret_from_plans with (mu := mu) (Vstar := Vstar) (event := targets_event);
      auto using event_sound. lra.
  Qed.
End FromEvent.
