(** The proof of Theorem 5, for Algorithm 2 and its variants at once.

    It needs three things of each plan's values U: they are optimistic; their span
    is at most [range]; and Q is at most r + γPU and [factor] times the width.
    Then U(s_t) + k/(1-γ) is a potential that pays for term (b). *)
From Spanclip Require Export Plan Episodes.
From Spanclip Require Import Concentration GramFacts Ridge.

Section Regret.
  Variables (rule : clipping R) (M : MDP) (nd : nat) (phi : nat -> nat -> nat -> R) (mu : nat -> nat -> R).
  Variables (lambda gamma H beta : R) (T s1 : nat).
  Notation state s := (is_state M s).
  Notation action a := (is_action M a).
  Notation Plan := (plan_on rule M nd phi lambda gamma H beta).
  Notation Run := (run_on rule M nd phi lambda gamma H beta T s1).
  Notation Act := (learner_on rule M nd phi lambda gamma H beta T s1).
  Notation Chance := (chance_on rule M nd phi lambda gamma H beta T s1).
  Notation Regret := (regret_on rule M nd phi lambda gamma H beta T s1).
  Notation Data := (transitions s1 Act).
  Notation Known h := (known (episode_after nd phi lambda (Data h))).
  Notation Number h := (INR (number (episode_after nd phi lambda (Data h)))).
  Notation Law := (law_of M s1 Act).

  Lemma run_eq h : Run h = episode_after nd phi lambda (Data h).
  Proof.
    induction h as [|s h IH]; [reflexivity|].
    change (observe nd phi (current s1 h, Act h, s) (Run h) = episode_after nd phi lambda (Data (s :: h))).
    rewrite IH. reflexivity.
  Qed.

  Lemma learner_eq h :
    Act h = argmax (nA M) (Qu (values_on rule M nd phi lambda gamma H beta (Known h) (T - length h)) (current s1 h)).
  Proof.
    replace (length h) with (length (seen (Run h))); [rewrite <- run_eq; reflexivity|].
    rewrite run_eq, (proj1 (episode_fields _ _ _ _)). apply transitions_length.
  Qed.

  Lemma learner_acts h : action (Act h).
  Proof. apply argmax_le. Qed.

  Hypothesis start : state s1.

  Lemma learner_lawful : is_law (nS M) Law.
  Proof. apply law_of_is_law; [exact start|exact learner_acts]. Qed.

  Variables (J : R) (v Vstar : nat -> R) (range factor : R).
  Hypothesis assumption_1 : average_optimal M J v.
  Hypothesis assumption_2 : linear_mdp M nd phi mu.
  Hypothesis optimal : discounted_optimal M gamma Vstar.
  Hypothesis lambda_pos : 0 < lambda.
  Hypothesis gamma_range : 0 <= gamma < 1.
  Hypothesis range_nonneg : 0 <= range.
  Hypothesis factor_nonneg : 0 <= factor.

  Notation Clipped := (upper_clip rule M nd phi lambda gamma H beta).

  Record sound_plan (D : list transition) : Prop := {
    plan_optimistic : forall n s, state s -> Vstar s <= Clipped D n s;
    plan_narrow : forall n, span (nS M) (Clipped D n) <= range;
    plan_tight : forall n s a, state s -> action a ->
      Qu (Plan D (S n)) s a <= Q_of M gamma (Clipped D n) s a + factor * width nd phi lambda D s a
  }.

  (** The episode in force after [h] is the first, or has a sound plan. *)
  Definition sound_at (h : history) : Prop := Known h <> [] -> sound_plan (Known h).

  (** That episode's values, [n] backups from the end. *)
  Definition value (h : history) (n : nat) : nat -> R :=
    match Known h with [] => fun _ => cap gamma | D => Clipped D n end.

  (** V_{t+1}. The clip changes nothing in a sound plan, and gives Azuma's
      inequality its range in any other. *)
  Definition next_value (h : history) : nat -> R := clip (nS M) range (value h (T - S (length h))).

  Lemma value_le_cap h n s : value h n s <= cap gamma.
  Proof.
    unfold value. destruct (Known h); [lra|]. eapply Rle_trans; [apply Rmin_l|apply Vtilde_le_cap].
  Qed.

  Lemma value_optimistic h n s : sound_at h -> state s -> Vstar s <= value h n s.
  Proof.
    unfold sound_at, value. intros sound Hs.
    destruct (Known h); [apply (Vstar_range M gamma)|apply sound]; auto. discriminate.
  Qed.

  Lemma next_value_eq h s : sound_at h -> state s -> next_value h s = value h (T - S (length h)) s.
  Proof.
    intros sound Hs. unfold next_value. rewrite clip_eq. apply Rmin_left, span_range; [|exact Hs].
    unfold sound_at, value in *. destruct (Known h); [rewrite span_const|apply sound]; easy.
  Qed.

  (** The action is greedy, so its reward is nearly V_t - γPV_{t+1}. *)
  Lemma reward_lower_bound h :
    valid (nS M) h -> (length h < T)%nat -> sound_at h ->
    value h (T - length h) (current s1 h)
    <= Q_of M gamma (value h (T - S (length h))) (current s1 h) (Act h)
       + factor * width_taken nd phi lambda s1 Act h + unplanned nd phi lambda s1 Act h.
  Proof.
    intros Hs%(current_is_state M s1 h start) early. pose proof (learner_acts h) as Ha.
    generalize (learner_eq h). unfold sound_at, value, width_taken, unplanned.
    replace (T - length h)%nat with (S (T - S (length h))) by lia.
    destruct (Known h) as [|e D]; intros greedy sound.
    - rewrite Q_of_const by assumption. assert (0 <= width nd phi lambda [] (current s1 h) (Act h)) by apply norm_nonneg.
      generalize (reward_range M _ _ Hs Ha) (cap_fixed gamma (proj2 gamma_range)). nra.
    - rewrite Rplus_0_r. eapply Rle_trans; [|apply sound; easy].
      rewrite greedy. eapply Rle_trans; [apply Rmin_l|]. rewrite Vtilde_eq, <- argmax_is_Max. apply Rle_refl.
  Qed.

  Definition regret_potential (h : history) : R := value h (T - length h) (current s1 h) + Number h * cap gamma.

  (** A new plan may lower the value of the next state, by at most the cap. *)
  Lemma replanning_cost h s :
    state s -> sound_at (s :: h) -> value h (T - S (length h)) s + Number h * cap gamma <= regret_potential (s :: h).
  Proof.
    intros Hs sound. unfold regret_potential. cbn [length current hd].
    generalize (value_optimistic (s :: h) (T - S (length h)) s sound Hs) (value_le_cap h (T - S (length h)) s)
      (Vstar_range M gamma gamma_range Vstar optimal s Hs).
    unfold value. cbn [transitions].
    destruct (episode_step nd phi lambda (current s1 h, Act h, s) (Data h)) as [(_ & _ & ->)|(_ & -> & ->)];
      rewrite ?S_INR; lra.
  Qed.

  Lemma regret_telescopes h :
    valid (nS M) h -> (length h <= T)%nat -> always sound_at h ->
    Regret J h <= along (fun k _ => unplanned nd phi lambda s1 Act k) h
                  + INR (length h) * (1 - gamma) * span (nS M) v
                  + (regret_potential h - 2 * cap gamma)
                  + gamma * along (shortfall (nS M) Law next_value) h
                  + factor * along (fun k _ => width_taken nd phi lambda s1 Act k) h.
  Proof.
    unfold regret_on, regret. induction h as [|s h IH].
    { intros. unfold regret_potential, value. cbn -[cap span]. lra. }
    intros [Hs Hh] early [sound_next sound_before]. cbn [length along] in *.
    specialize (IH Hh ltac:(lia) sound_before). apply always_now in sound_before as sound.
    pose proof (reward_lower_bound h Hh early sound) as earned.
    pose proof (replanning_cost h s Hs sound_next) as term_b.
    pose proof (gain_le_optimistic M gamma gamma_range Vstar optimal J v assumption_1 s _ Hs
                  (value_optimistic h (T - S (length h)) s sound Hs)) as term_a.
    unfold shortfall at 2. rewrite next_value_eq, (mean_ext _ _ _ (value h (T - S (length h))))
      by auto using next_value_eq.
    unfold Q_of, PV in earned. fold (Law h) in earned. unfold regret_potential in IH. rewrite S_INR. lra.
  Qed.

  Variable delta : R.
  Hypothesis delta_range : 0 < delta < 1.

  (** Theorem 5 on one path, from sound plans and a bound on term (c). *)
  Theorem regret_on_path h :
    valid (nS M) h -> length h = T -> always sound_at h ->
    along (shortfall (nS M) Law next_value) h <= range * sqrt (INR T * ln (2 / delta) / 2) ->
    Regret J h <= linear_regret_bound nd lambda gamma delta (span (nS M) v) range factor T.
  Proof.
    intros Hh whole sound term_c. eapply Rle_trans; [apply regret_telescopes; auto; lia|].
    pose proof (first_episode_short nd phi lambda lambda_pos M mu s1 Act assumption_2 start learner_acts h Hh).
    pose proof (width_sum nd phi lambda lambda_pos M mu s1 Act assumption_2 start learner_acts h Hh) as term_d.
    assert (term_b : Number h <= 1 + information nd lambda T / ln 2).
    { apply episode_count; [exact lambda_pos| |rewrite transitions_length; lia].
      apply (features_short assumption_2), transitions_steps; auto using learner_acts. }
    pose proof (value_le_cap h (T - length h) (current s1 h)).
    apply (Rmult_le_compat_r (cap gamma)) in term_b; [|pose proof (cap_ge_1 gamma); lra].
    apply (Rmult_le_compat_l gamma) in term_c; [|lra]. apply (Rmult_le_compat_l factor) in term_d; [|lra].
    unfold linear_regret_bound, regret_potential. rewrite cap_eq, whole in *. lra.
  Qed.

  (** An event about the data, at all times, holds of each episode's data. *)
  Lemma each_episode (event good : list transition -> Prop) h :
    (forall D, in_model M D -> event D -> good D) ->
    valid (nS M) h -> always (fun k => event (Data k)) h -> always (fun k => good (Known k)) h.
  Proof.
    intros implies. apply always_mono. intros k Hk _ holds.
    apply implies; [apply known_in_model; auto using learner_acts|apply always_known, holds].
  Qed.

  (** Half of δ is for the event that makes plans sound, and half for term (c). *)
  Theorem regret_from_plans (event : list transition -> Prop) :
    1 - delta / 2 <= Chance (always (fun h => event (Data h))) ->
    (forall D, in_model M D -> event D -> D <> [] -> sound_plan D) ->
    1 - delta <= Chance (fun h => Regret J h <= linear_regret_bound nd lambda gamma delta (span (nS M) v) range factor T).
  Proof.
    intros likely sound. replace delta with (delta / 2 + delta / 2) at 1 by lra.
    eapply (likely_mono learner_lawful); [apply (likely_and learner_lawful); [exact likely|]|].
    - apply (azuma learner_lawful next_value range); [lra|]. intros. apply clip_span, range_nonneg.
    - intros h Hh whole [holds term_c]. replace (1 / (delta / 2)) with (2 / delta) in term_c by (field; lra).
      apply regret_on_path; auto. exact (each_episode event _ h sound Hh holds).
  Qed.
End Regret.
