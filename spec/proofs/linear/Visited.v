(** The variant that clips at the visited states, whose regret the paper leaves open.

    Its V is the upper clip of Ṽ plus the deficit g = (m - Ṽ)₊. The paper cannot
    bound the sum of g(s_{t+1}). Three steps do so:
    1. g is at most a constant G of the order of β, and not 1/(1-γ);
    2. g is 0 on all the data, so its regression is 0, and Pg is at most a bonus;
    3. bonuses sum to the order of √T, and g - Pg is a martingale difference. *)
From Spanclip Require Export RegretFromPlans.
From Spanclip Require Import Concentration GramFacts Ridge.

Section OnePlan.
  Variables (M : MDP) (nd : nat) (phi : nat -> nat -> nat -> R) (mu : nat -> nat -> R).
  Variables (lambda gamma H beta : R) (D : list transition).
  Notation state s := (is_state M s).
  Notation action a := (is_action M a).
  Notation Plan := (plan_on VisitedStates M nd phi lambda gamma H beta D).
  Notation m := (level_on VisitedStates M nd phi lambda gamma H beta D).
  Notation g := (deficit VisitedStates M nd phi lambda gamma H beta D).
  Notation Target := (target VisitedStates M nd phi lambda gamma H beta D).
  Notation Clipped := (upper_clip VisitedStates M nd phi lambda gamma H beta D).
  Notation Estimate := (upper_estimate VisitedStates M nd phi lambda gamma H beta D).
  Notation Score := (score M nd phi lambda gamma beta D).
  Notation Width := (width nd phi lambda D).
  Notation Accurate := (accurate M nd phi lambda beta D).
  Notation Admissible := (variant_target M nd phi lambda gamma H beta D).

  Hypothesis assumption_2 : linear_mdp M nd phi mu.
  Hypothesis lambda_pos : 0 < lambda.
  Hypothesis gamma_range : 0 <= gamma < 1.
  Hypothesis H_pos : 0 < H.
  Hypothesis beta_nonneg : 0 <= beta.
  Hypothesis data_valid : in_model M D.
  Hypothesis some_data : D <> [].

  Lemma visited_level n : m n <= cap gamma /\ Forall (fun e => m n <= Vtilde (Plan n) (snd e)) D.
  Proof.
    unfold level_on. generalize (Vtilde (Plan n)). intros V. cbn [level]. clear.
    induction D as [|[[s a] s'] D' [capped below]]; cbn [fold_right]; [split; [lra|constructor]|].
    split; [by_cases|]. constructor; [cbn [snd]; by_cases|]. revert below. apply Forall_impl. intros. by_cases.
  Qed.

  Lemma visited_Vu n s : Vu (Plan n) s = Clipped n s + g n s.
  Proof. rewrite Vu_eq by (discriminate || lra). unfold upper_clip, deficit. cbn [clip_at]. to_reals. by_cases. Qed.

  Lemma visited_Vu_range n s : m n <= Vu (Plan n) s <= m n + H.
  Proof. rewrite visited_Vu. unfold upper_clip, deficit. by_cases. Qed.

  Lemma visited_target_within n : within M H (Target n).
  Proof. intros s _. unfold target. pose proof (visited_Vu_range n s). lra. Qed.

  Lemma deficit_start s : g 0 s = 0.
  Proof. unfold deficit. rewrite level_start, Vtilde_start by auto. by_cases. Qed.

  Lemma zero_admissible V : (forall s, V s = 0) -> Admissible V.
  Proof. intros zero. exists (fun _ => 0), 0, 0, 0. repeat split; try lra. intros s _. rewrite zero. by_cases. Qed.

  Lemma visited_target_admissible n : Admissible (Target n).
  Proof.
    destruct n.
    - apply zero_admissible. intros s. unfold target. rewrite level_start by auto. apply Rminus_diag_eq. reflexivity.
    - destruct (visited_level (S n)) as [capped _].
      exists (Target n), 1, (m (S n) - gamma * m n), (Rmin H (cap gamma - m (S n))).
      split; [apply visited_target_within|]. split; [lra|]. split; [by_cases|]. intros s _.
      rewrite Rmult_1_l, <- upper_clip_step. unfold target. rewrite visited_Vu. unfold upper_clip, deficit. by_cases.
  Qed.

  (** * Step 1

      V lies in [m, m + H], so an accurate estimate lies between m and m + H and
      two bonuses. That pins Ṽ at every state, visited or not. *)

  Lemma Vtilde_pinned n s :
    Accurate (Target n) -> state s ->
    gamma * m n <= Vtilde (Plan (S n)) s <= gamma * m n + deficit_bound lambda gamma H beta.
  Proof.
    intros close Hs. rewrite Vtilde_eq. destruct (Max_attained (nA M) (Qu (Plan (S n)) s)) as (a & Ha & ->).
    assert (m n <= Estimate n s a <= m n + (H + 2 * beta / sqrt lambda)) as estimate_range.
    { pose proof (P_distribution M s a Hs Ha) as law.
      assert (m n <= PV M (Vu (Plan n)) s a <= m n + H).
      { split; [apply (mean_ge_const law)|apply (mean_le_const law)]; intros; apply visited_Vu_range. }
      assert (Width s a <= / sqrt lambda) by (apply norm_le; [exact lambda_pos|apply assumption_2; auto]).
      pose proof (upper_estimate_range _ _ _ _ _ _ _ _ _ n s a close Hs Ha). nra. }
    rewrite Qu_step. unfold deficit_bound. pose proof (reward_range M s a Hs Ha). split.
    - destruct (visited_level n) as [capped _]. pose proof (cap_ge_1 gamma gamma_range). apply Rmin_glb; nra.
    - eapply Rle_trans; [apply Rmin_l|nra].
  Qed.

  Lemma deficit_bound_ge_1 : 1 <= deficit_bound lambda gamma H beta.
  Proof.
    unfold deficit_bound. pose proof (Rinv_0_lt_compat _ (sqrt_lt_R0 _ lambda_pos)).
    assert (0 <= 2 * beta / sqrt lambda) by nra. nra.
  Qed.

  Theorem deficit_small n s : Accurate (Target n) -> state s -> g (S n) s <= deficit_bound lambda gamma H beta.
  Proof.
    intros close Hs. destruct (visited_level (S n)) as [_ below].
    assert (exists x, state x /\ m (S n) <= Vtilde (Plan (S n)) x) as (x & Hx & at_x).
    { revert below. generalize (m (S n)) (Vtilde (Plan (S n))). intros c V below.
      destruct data_valid as [|[[? ?] x] ? (_ & _ & Hx) _]; [easy|]. exists x. apply Forall_inv in below. auto. }
    generalize (Vtilde_pinned n s close Hs) (Vtilde_pinned n x close Hx) deficit_bound_ge_1.
    unfold deficit. intros. by_cases.
  Qed.

  (** * Step 2 *)

  Theorem deficit_mean_small n G s a :
    0 < G -> Accurate (fun x => H / G * g n x) -> state s -> action a ->
    PV M (g n) s a <= G / H * beta * Width s a.
  Proof.
    intros G_pos close Hs Ha. specialize (close s a Hs Ha). rewrite weight_zero in close.
    - unfold PV in *. rewrite mean_scale in close. apply Rabs_le_iff in close.
      apply Rmult_le_reg_l with (H / G); [apply Rdiv_lt_0_compat; lra|].
      replace (H / G * (G / H * beta * _)) with (beta * Width s a) by (field; lra). unfold width. lra.
    - destruct (visited_level n) as [_ below]. revert below. apply Forall_impl. intros e above.
      unfold deficit. rewrite Rmax_left; lra.
  Qed.

  (** * What the event gives

      It must cover g scaled into [0, H]. If H ≤ G, that has the targets' form. *)

  Variable G : R.
  Hypothesis G_suffices : deficit_bound lambda gamma H beta <= G.

  Definition visited_event : Prop :=
    (forall V, within M H V -> Accurate V) \/ H <= G /\ (forall V, Admissible V -> Accurate V).
  Hypothesis event : visited_event.

  Lemma G_pos : 0 < G.
  Proof. pose proof deficit_bound_ge_1. lra. Qed.

  Lemma visited_target_accurate n : Accurate (Target n).
  Proof. destruct event as [all|[_ all]]; auto using visited_target_within, visited_target_admissible. Qed.

  Lemma deficit_within n : within M G (g n).
  Proof.
    intros s Hs. split; [apply Rmax_l|]. pose proof G_pos. destruct n; [rewrite deficit_start; lra|].
    pose proof (deficit_small n s (visited_target_accurate n) Hs). lra.
  Qed.

  Lemma deficit_accurate n : Accurate (fun x => H / G * g n x).
  Proof.
    pose proof G_pos. assert (0 < H / G /\ H / G * G = H) as [scale_pos cancel].
    { split; [apply Rdiv_lt_0_compat|field]; lra. }
    assert (scaled : within M H (fun x => H / G * g n x)) by (intros s Hs%(deficit_within n); nra).
    destruct event as [all|[H_le_G all]]; [auto|]. apply all. destruct n.
    - apply zero_admissible. intros s. rewrite deficit_start. ring.
    - exists (Target n), (- (H / G)), (m (S n) - gamma * m n), H.
      split; [apply visited_target_within|]. split; [nra|]. split; [lra|]. intros s Hs%scaled.
      set (excess := Score (Target n) s - (m (S n) - gamma * m n)).
      replace (g (S n) s) with (Rmax 0 (- excess)) in *.
      + rewrite <- RmaxRmult, Rmult_0_r in * by lra. by_cases.
      + destruct (visited_level (S n)) as [capped _]. unfold deficit, excess. rewrite Vtilde_step. by_cases.
  Qed.

  Lemma deficit_mean n s a : state s -> action a -> PV M (g n) s a <= G / H * beta * Width s a.
  Proof. apply deficit_mean_small; [exact G_pos|apply deficit_accurate]. Qed.

  Variable Vstar : nat -> R.
  Hypothesis optimal : discounted_optimal M gamma Vstar.
  Hypothesis H_suffices : span (nS M) Vstar <= H.

  Lemma visited_Q_optimistic n : Q_optimistic VisitedStates M nd phi lambda gamma H beta D Vstar n.
  Proof. apply optimistic_while_accurate; auto using visited_target_accurate. exact I. Qed.

  (** The upper clip has the span H + G, and PV exceeds its mean by Pg. *)
  Theorem visited_plan_sound :
    sound_plan VisitedStates M nd phi lambda gamma H beta Vstar (H + G) (2 * beta + G / H * beta) D.
  Proof.
    split.
    - intros n s Hs. apply upper_clip_optimistic; auto using visited_Q_optimistic. exact I.
    - intros n. apply span_le. intros x y Hx%(deficit_within n) Hy%(deficit_within n).
      generalize (visited_Vu_range n x) (visited_Vu_range n y). rewrite !visited_Vu. lra.
    - intros n s a Hs Ha. rewrite Qu_step. eapply Rle_trans; [apply Rmin_l|].
      destruct (upper_estimate_range _ _ _ _ _ _ _ _ _ n s a (visited_target_accurate n) Hs Ha) as [_ near].
      unfold PV in near. rewrite (mean_ext _ _ _ _ (fun x _ => visited_Vu n x)), mean_add in near.
      pose proof (deficit_mean n s a Hs Ha) as small. unfold Q_of, PV in *.
      assert (0 <= (2 * beta + G / H * beta) * Width s a).
      { apply Rmult_le_pos; [|apply norm_nonneg]. pose proof (Rdiv_lt_0_compat G H G_pos H_pos). nra. }
      nra.
  Qed.
End OnePlan.

(** * Step 3 *)

Section WholeRun.
  Variables (M : MDP) (nd : nat) (phi : nat -> nat -> nat -> R) (mu : nat -> nat -> R).
  Variables (lambda gamma H beta G delta : R) (T s1 : nat).
  Notation Act := (learner_on VisitedStates M nd phi lambda gamma H beta T s1).
  Notation Chance := (chance_on VisitedStates M nd phi lambda gamma H beta T s1).
  Notation Run := (run_on VisitedStates M nd phi lambda gamma H beta T s1).
  Notation Event D := (visited_event M nd phi lambda gamma H beta D G).
  Notation Deficit := (deficit_ahead VisitedStates M nd phi lambda gamma H beta T s1).

  Hypothesis assumption_2 : linear_mdp M nd phi mu.
  Hypothesis start : is_state M s1.
  Hypothesis lambda_pos : 0 < lambda.
  Hypothesis gamma_range : 0 <= gamma < 1.
  Hypothesis H_pos : 0 < H.
  Hypothesis beta_nonneg : 0 <= beta.
  Hypothesis G_suffices : deficit_bound lambda gamma H beta <= G.
  Hypothesis delta_range : 0 < delta < 1.
  Hypothesis likely : 1 - delta / 2 <= Chance (always (fun h => Event (transitions s1 Act h))).

  Let lawful := learner_lawful VisitedStates M nd phi lambda gamma H beta T s1 start.

  Let factor_nonneg : 0 <= G / H * beta.
  Proof.
    apply Rmult_le_pos; [|exact beta_nonneg]. left. apply Rdiv_lt_0_compat; [|exact H_pos].
    apply (G_pos lambda gamma H beta); assumption.
  Qed.

  Lemma deficit_ahead_small h :
    valid (nS M) h -> always (fun k => Event (transitions s1 Act k)) h ->
    within M G (Deficit h) /\
    mean (nS M) (law_of M s1 Act h) (Deficit h) <= G / H * beta * width_taken nd phi lambda s1 Act h.
  Proof.
    intros Hh holds%(always_known nd phi lambda s1 Act (fun D => Event D)).
    pose proof (known_in_model nd phi lambda M s1 Act start (learner_acts _ _ _ _ _ _ _ _ _ _) h Hh) as data.
    unfold deficit_ahead, width_taken. rewrite run_eq. destruct (known _) as [|e D].
    - assert (0 < G) by (apply (G_pos lambda gamma H beta); assumption). split; [intros s _; lra|].
      rewrite (mean_const (lawful h Hh)). apply Rmult_le_pos; [exact factor_nonneg|apply norm_nonneg].
    - split; [apply (deficit_within M nd phi mu)|apply (deficit_mean M nd phi mu)];
        auto using current_is_state, learner_acts; discriminate.
  Qed.

  (** The sum that the paper's appendix leaves open. *)
  Theorem deficit_sum_small :
    1 - delta <= Chance (fun h =>
      along Deficit h <= G / H * beta * total_width nd lambda T + G * sqrt (INR T * ln (2 / delta) / 2)).
  Proof.
    assert (0 < G) by (apply (G_pos lambda gamma H beta); assumption).
    set (loss := fun h => clip (nS M) G (fun s => -1 * Deficit h s)).
    replace delta with (delta / 2 + delta / 2) at 1 by lra.
    eapply (likely_mono lawful); [apply (likely_and lawful); [exact likely|]|].
    { apply (azuma lawful loss G); [lra|]. intros. apply clip_span. lra. }
    intros h Hh whole [holds noise]. replace (1 / (delta / 2)) with (2 / delta) in noise by (field; lra).
    pose proof (width_sum nd phi lambda lambda_pos M mu s1 Act assumption_2 start
                  (learner_acts _ _ _ _ _ _ _ _ _ _) h Hh) as widths.
    rewrite whole in widths. apply (Rmult_le_compat_l _ _ _ factor_nonneg) in widths.
    eapply Rle_trans; [|apply (Rplus_le_compat _ _ _ _ widths noise)]. clear whole noise widths.
    induction h as [|s h IH]; cbn [along]; [lra|]. destruct Hh as [Hs Hh], holds as [_ holds].
    destruct (deficit_ahead_small h Hh holds) as [bounded small_mean]. specialize (IH Hh holds).
    assert (unclipped : forall x, is_state M x -> loss h x = -1 * Deficit h x).
    { intros x Hx. unfold loss. rewrite clip_eq. apply Rmin_left, (span_range _ (fun s => -1 * Deficit h s)); [|exact Hx].
      apply span_le. intros i j Hi%bounded Hj%bounded. lra. }
    unfold shortfall at 2. rewrite (mean_ext _ _ _ _ unclipped), mean_scale, unclipped by exact Hs. lra.
  Qed.

  Variables (J : R) (v : nat -> R).
  Hypothesis assumption_1 : average_optimal M J v.
  Hypothesis H_suffices : 2 * span (nS M) v <= H.

  Theorem visited_regret_from_event :
    1 - delta <= Chance (fun h =>
      regret_on VisitedStates M nd phi lambda gamma H beta T s1 J h
      <= linear_regret_bound nd lambda gamma delta (span (nS M) v) (H + G) (2 * beta + G / H * beta) T).
  Proof.
    assert (0 < G) by (apply (G_pos lambda gamma H beta); assumption).
    destruct (discounted_optimal_exists M gamma gamma_range) as [Vstar optimal].
    pose proof (Vstar_span M gamma gamma_range Vstar optimal J v assumption_1).
    apply regret_from_plans with (mu := mu) (Vstar := Vstar) (event := fun D => Event D); auto; try lra.
    intros D data holds planned. apply (visited_plan_sound M nd phi mu); auto. lra.
  Qed.
End WholeRun.
