(** One plan of Algorithm 2 or a variant: its span, its optimism (Lemmas 7 and
    17), and the form of its regression targets. Nothing here is random. *)
From Spanclip Require Export LinearSetting Discounted.

Section Plan.
  Variables (rule : clipping R) (M : MDP) (nd : nat) (phi : nat -> nat -> nat -> R).
  Variables (lambda gamma H beta : R) (D : list transition).
  Notation state s := (is_state M s).
  Notation action a := (is_action M a).
  Notation Plan := (plan_on rule M nd phi lambda gamma H beta D).
  Notation m := (level_on rule M nd phi lambda gamma H beta D).
  Notation Score := (score M nd phi lambda gamma beta D).
  Notation Width := (width nd phi lambda D).
  Notation Accurate := (accurate M nd phi lambda beta D).

  (** What line 9 regresses, and what line 10 takes for PV. *)
  Definition target (n s : nat) : R := Vu (Plan n) s - m n.

  Definition upper_estimate (n s a : nat) : R :=
    dot nd (phi s a) (weight nd phi (gram_of nd lambda (features phi D)) D (target n)) + m n + beta * Width s a.

  (** Ṽ clipped from above only. The proofs follow this, which is at most V. *)
  Definition upper_clip (n s : nat) : R := Rmin (Vtilde (Plan n) s) (m n + H).

  (** * Lines 7 to 12, as equations *)

  Lemma Qu_start s a : Qu (Plan 0) s a = cap gamma.
  Proof. destruct rule; reflexivity. Qed.

  Lemma Vtilde_start : Vtilde (Plan 0) = fun _ => cap gamma.
  Proof. destruct rule; reflexivity. Qed.

  Lemma plan_step n :
    Plan (S n) = backup rule (nS M) (nA M) nd (reward M) phi gamma H beta D
                        (gram_of nd lambda (features phi D)) (Plan n).
  Proof. reflexivity. Qed.

  Lemma Qu_step n s a :
    Qu (Plan (S n)) s a = Rmin (reward M s a + gamma * upper_estimate n s a) (cap gamma).
  Proof. rewrite plan_step. cbn [backup Qu]. to_reals. reflexivity. Qed.

  Lemma Vtilde_eq n s : Vtilde (Plan n) s = Max (nA M) (Qu (Plan n) s).
  Proof.
    destruct n; [destruct rule; exact (eq_sym (Max_const (nA M) (cap gamma)))|].
    rewrite plan_step. cbn [backup Qu Vtilde]. rewrite memo_eq. reflexivity.
  Qed.

  Lemma Vu_step n s : Vu (Plan (S n)) s = clip_at rule H (m (S n)) (Vtilde (Plan (S n)) s).
  Proof. unfold level_on. rewrite plan_step. cbn [backup Vu Vtilde]. rewrite memo_eq. reflexivity. Qed.

  Lemma Qu_le_cap n s a : Qu (Plan n) s a <= cap gamma.
  Proof. destruct n; [rewrite Qu_start; lra|rewrite Qu_step; apply Rmin_r]. Qed.

  Lemma Vtilde_le_cap n s : Vtilde (Plan n) s <= cap gamma.
  Proof. rewrite Vtilde_eq. apply Max_le. intros. apply Qu_le_cap. Qed.

  Lemma Vtilde_step n s : Vtilde (Plan (S n)) s = Rmin (Score (target n) s + gamma * m n) (cap gamma).
  Proof.
    rewrite Vtilde_eq. unfold score. induction (nA M) as [|k IH]; cbn [Max].
    - rewrite Qu_step. unfold upper_estimate, width. f_equal. ring.
    - rewrite IH, Qu_step. unfold upper_estimate, width. by_cases.
  Qed.

  Lemma level_start : rule = AllStates \/ rule = VisitedStates -> m 0 = cap gamma.
  Proof.
    unfold level_on. rewrite Vtilde_start. intros [-> | ->]; cbn [level]; [apply Min_const|].
    induction D as [|[[s a] s'] D' IH]; cbn [fold_right]; [|rewrite IH]; by_cases.
  Qed.

  Hypothesis H_nonneg : 0 <= H.

  (** Line 12 holds at T + 1 too, except in the unrepaired variant of Lemma 17. *)
  Lemma Vu_eq n s :
    (forall least, rule <> MinOracle least) -> Vu (Plan n) s = clip_at rule H (m n) (Vtilde (Plan n) s).
  Proof.
    intros repaired. destruct n; [|apply Vu_step]. generalize level_start. rewrite Vtilde_start.
    destruct rule as [|least|least|]; intros start.
    - rewrite start by auto. cbn -[cap]. by_cases.
    - destruct (repaired least eq_refl).
    - reflexivity.
    - rewrite start by auto. cbn -[cap]. by_cases.
  Qed.

  Lemma upper_clip_le_Vu n s : upper_clip n s <= Vu (Plan n) s.
  Proof.
    unfold upper_clip. destruct n; [rewrite Vtilde_start|rewrite Vu_step];
      destruct rule; cbn -[cap plan_on Vtilde]; to_reals; try by_cases.
    all: unfold level_on; cbn -[cap]; by_cases.
  Qed.

  (** * Span *)

  Theorem plan_span n : rule = AllStates \/ rule = VisitedStates -> span (nS M) (Vu (Plan n)) <= H.
  Proof.
    intros which. apply span_le. intros x y _ Hy. rewrite !Vu_eq by (destruct which; congruence).
    pose proof (Min_le (nS M) (Vtilde (Plan n)) y Hy). unfold level_on.
    destruct which as [-> | ->]; cbn [clip_at level]; to_reals; by_cases.
  Qed.

  Theorem oracle_ceiling least n s :
    rule = MinOracle least \/ rule = MinOracleRepaired least -> Vu (Plan (S n)) s <= least + H.
  Proof. rewrite Vu_step. intros [-> | ->]; cbn [clip_at]; to_reals; apply Rmin_r. Qed.

  (** * The regression targets

      After a backup, Ṽ is a score shifted by γm and capped. Subtracting the new
      level leaves a score shifted by some constant and cut at some height. *)

  Lemma upper_clip_step n s :
    upper_clip (S n) s - m (S n)
    = Rmin (Score (target n) s - (m (S n) - gamma * m n)) (Rmin H (cap gamma - m (S n))).
  Proof. unfold upper_clip. rewrite Vtilde_step. by_cases. Qed.

  Lemma constant_is_plan_target c V :
    0 <= c <= H -> (forall s, V s = c) -> plan_target M nd phi lambda gamma H beta D V.
  Proof.
    intros range constant. exists (fun _ => 0), (Min (nS M) (Score (fun _ => 0)) - c), c.
    repeat split; try lra. intros s Hs. rewrite constant.
    pose proof (Min_le (nS M) (Score (fun _ => 0)) s Hs). by_cases.
  Qed.

  (** The variants whose V is [upper_clip] at every step. *)
  Definition clips_above : Prop := rule = AllStates \/ exists least, rule = MinOracleRepaired least.

  Lemma Vu_is_upper_clip n s : clips_above -> Vu (Plan n) s = upper_clip n s.
  Proof.
    intros which. rewrite Vu_eq by (destruct which as [|[]]; congruence). unfold upper_clip.
    destruct which as [-> | [least ->]]; apply op_min_eq.
  Qed.

  Lemma target_within n :
    clips_above -> (forall s, state s -> m n <= Vtilde (Plan n) s) -> within M H (target n).
  Proof.
    intros which above s Hs%above. unfold target. rewrite Vu_is_upper_clip by exact which.
    unfold upper_clip. by_cases.
  Qed.

  Lemma target_is_plan_target n :
    clips_above -> (forall j s, (j <= n)%nat -> state s -> m j <= Vtilde (Plan j) s) ->
    plan_target M nd phi lambda gamma H beta D (target n).
  Proof.
    intros which above. assert (m n <= cap gamma).
    { eapply Rle_trans; [apply (above n (nS M)); auto|apply Vtilde_le_cap]. }
    destruct n.
    - apply (constant_is_plan_target (Rmin H (cap gamma - m 0))); [by_cases|]. intros s.
      unfold target. rewrite Vu_is_upper_clip by exact which. unfold upper_clip. rewrite Vtilde_start. by_cases.
    - exists (target n), (m (S n) - gamma * m n), (Rmin H (cap gamma - m (S n))).
      split; [apply target_within; auto|]. split; [|split; [by_cases|]].
      + apply Min_ge. intros s Hs. generalize (above (S n) s (le_n _) Hs). rewrite Vtilde_step. intros. by_cases.
      + intros s _. rewrite <- upper_clip_step, <- Vu_is_upper_clip by exact which. reflexivity.
  Qed.

  (** Where the regression is accurate, line 10 overrates PV by 0 to 2 bonuses. *)
  Lemma upper_estimate_range n s a :
    Accurate (target n) -> state s -> action a ->
    PV M (Vu (Plan n)) s a <= upper_estimate n s a <= PV M (Vu (Plan n)) s a + 2 * beta * Width s a.
  Proof.
    intros close Hs Ha. apply (fun c => c s a Hs Ha), Rabs_le_iff in close.
    replace (PV M (target n) s a) with (PV M (Vu (Plan n)) s a - m n) in close.
    - unfold upper_estimate, width. lra.
    - unfold PV, target. rewrite mean_sub, (mean_const (P_distribution M s a Hs Ha)). reflexivity.
  Qed.

  (** * Optimism

      By induction on the backups. Every level is at least min V*, so the clip at
      the level plus H never cuts below V*. *)

  Variable Vstar : nat -> R.
  Hypothesis gamma_range : 0 <= gamma < 1.
  Hypothesis optimal : discounted_optimal M gamma Vstar.
  Hypothesis H_suffices : span (nS M) Vstar <= H.
  Hypothesis data_valid : in_model M D.

  (** The oracle, if there is one, is right. *)
  Definition true_oracle : Prop :=
    match rule with MinOracle least | MinOracleRepaired least => least = Min (nS M) Vstar | _ => True end.
  Hypothesis oracle_right : true_oracle.

  Lemma level_above V : (forall s, state s -> Vstar s <= V s) -> Min (nS M) Vstar <= level rule (nS M) gamma D V.
  Proof.
    intros above. unfold true_oracle in oracle_right.
    destruct rule; cbn [level]; [apply Min_mono, above|lra..|].
    generalize D data_valid. induction 1 as [|[[s a] s'] D' (Hs & _ & Hs') _ IH]; cbn [fold_right].
    - eapply Rle_trans; [apply Min_le, le_n|apply (Vstar_range M gamma); auto].
    - generalize (above s Hs) (above s' Hs') (Min_le _ Vstar s Hs) (Min_le _ Vstar s' Hs'). intros. by_cases.
  Qed.

  Definition Q_optimistic (n : nat) : Prop :=
    forall s a, state s -> action a -> Q_of M gamma Vstar s a <= Qu (Plan n) s a.

  Lemma Vtilde_optimistic n s : Q_optimistic n -> state s -> Vstar s <= Vtilde (Plan n) s.
  Proof. intros above Hs. rewrite Vtilde_eq. apply (Vstar_le_Max M gamma); auto. Qed.

  Lemma upper_clip_optimistic n s : Q_optimistic n -> state s -> Vstar s <= upper_clip n s.
  Proof.
    intros above Hs. apply Rmin_glb; [apply Vtilde_optimistic; auto|].
    generalize (level_above _ (fun x => Vtilde_optimistic n x above)) (span_range _ _ _ s H_suffices Hs).
    unfold level_on. lra.
  Qed.

  Lemma values_optimistic n : Q_optimistic n -> optimistic_values M gamma Vstar (Plan n).
  Proof.
    intros above s a Hs Ha. split; [auto|].
    eapply Rle_trans; [apply (upper_clip_optimistic n); auto|apply upper_clip_le_Vu].
  Qed.

  Lemma optimism_step n :
    (forall s a, state s -> action a -> PV M (upper_clip n) s a <= upper_estimate n s a) ->
    Q_optimistic n -> Q_optimistic (S n).
  Proof.
    intros high above s a Hs Ha. rewrite Qu_step. apply Rmin_glb; [|apply Qstar_le_cap; auto].
    apply Rle_trans with (Q_of M gamma (upper_clip n) s a).
    - apply Q_of_mono; auto using upper_clip_optimistic.
    - specialize (high s a Hs Ha). unfold Q_of. nra.
  Qed.

  Lemma accurate_is_high n s a :
    Accurate (target n) -> state s -> action a -> PV M (upper_clip n) s a <= upper_estimate n s a.
  Proof.
    intros close Hs Ha. eapply Rle_trans; [|apply upper_estimate_range; auto].
    apply (mean_le (P_distribution M s a Hs Ha)). intros. apply upper_clip_le_Vu.
  Qed.

  (** Lemmas 7 and 17, for any β and any variant: a plan is optimistic from T back
      for as long as no estimate is too low. *)
  Theorem optimistic_while_high n :
    (forall j s a, (j < n)%nat -> state s -> action a -> PV M (upper_clip j) s a <= upper_estimate j s a) ->
    Q_optimistic n.
  Proof.
    induction n as [|n IH]; intros high.
    - intros s a Hs Ha. rewrite Qu_start. apply Qstar_le_cap; auto.
    - apply optimism_step; [|apply IH]; auto.
  Qed.

  Corollary optimistic_while_accurate n : (forall j, (j < n)%nat -> Accurate (target j)) -> Q_optimistic n.
  Proof. intros close. apply optimistic_while_high. intros. apply accurate_is_high; auto. Qed.

  (** Without the repair, only the first backup can fail: every later target is in [0, H]. *)
  Theorem unrepaired_optimistic least n :
    rule = MinOracle least -> (forall V, within M H V -> Accurate V) -> Q_optimistic 1 -> Q_optimistic n.
  Proof.
    intros oracle event first. destruct n as [|n]; [apply optimistic_while_high; intros; lia|].
    induction n as [|n IH]; [exact first|]. apply optimism_step; [|exact IH].
    intros s a. apply accurate_is_high, event. intros x Hx.
    generalize oracle_right (Vtilde_optimistic (S n) x IH Hx) (Min_le _ Vstar x Hx).
    unfold true_oracle, target. rewrite Vu_step. unfold level_on. rewrite oracle. cbn [level clip_at].
    to_reals. intros. by_cases.
  Qed.

  Lemma level_le_Vtilde n s : clips_above -> Q_optimistic n -> state s -> m n <= Vtilde (Plan n) s.
  Proof.
    intros which above Hs. generalize (Vtilde_optimistic n s above Hs) (Min_le _ Vstar s Hs).
    unfold true_oracle in oracle_right. unfold level_on.
    destruct which as [-> | [least ->]]; cbn [level]; [intros; apply Min_le, Hs|lra].
  Qed.

  (** The oracle's targets are not negative only because the plan is optimistic,
      so accuracy and optimism are shown together. *)
  Theorem targets_accurate :
    clips_above -> (forall V, plan_target M nd phi lambda gamma H beta D V -> Accurate V) ->
    forall n, Accurate (target n).
  Proof.
    intros which event n. induction n as [n IH] using lt_wf_ind.
    apply event, target_is_plan_target; [exact which|]. intros j s Hj Hs.
    apply level_le_Vtilde; auto. apply optimistic_while_accurate. intros i Hi. apply IH. lia.
  Qed.
End Plan.
