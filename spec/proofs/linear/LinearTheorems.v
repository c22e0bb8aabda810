(** The final theorems about Algorithm 2 and its variants. Each joins a result
    about plans or episodes to Lemma 6, under one of the two bonuses. *)
From Spanclip Require Export Theorem5 Visited RootBounds.
From Spanclip Require Import Concentration GramFacts Ridge ExplicitBonus PaperBonus.

Lemma explicit_beta_nonneg M nd lambda H delta T : 0 <= H -> 0 <= explicit_beta M nd lambda H delta T.
Proof.
  intros nonneg. apply Rmult_le_pos, Rplus_le_le_0_compat; [exact nonneg|apply sqrt_pos|].
  apply Rmult_le_pos; [apply sqrt_pos|lra].
Qed.

Section AnyBonus.
  Variables (M : MDP) (nd : nat) (phi : nat -> nat -> nat -> R) (mu : nat -> nat -> R).
  Variables (lambda gamma H beta delta : R) (T s1 : nat).
  Notation Values rule := (values_on rule M nd phi lambda gamma H beta).
  Notation Run rule := (run_on rule M nd phi lambda gamma H beta T s1).
  Notation Act rule := (learner_on rule M nd phi lambda gamma H beta T s1).
  Notation Chance rule := (chance_on rule M nd phi lambda gamma H beta T s1).
  Notation Regret rule := (regret_on rule M nd phi lambda gamma H beta T s1).

  (** * On every path *)

  Theorem values_span rule D n :
    rule = AllStates \/ rule = VisitedStates -> 0 <= H -> span (nS M) (Vu (Values rule D n)) <= H.
  Proof. intros which nonneg. destruct D; [cbn [values_on episode_values at_cap Vu]; rewrite span_const|apply plan_span]; auto. Qed.

  Hypothesis lambda_pos : 0 < lambda.

  Theorem bonus_never_rises rule next h s a :
    width nd phi lambda (known (Run rule (next :: h))) s a <= width nd phi lambda (known (Run rule h)) s a.
  Proof. rewrite !run_eq. apply width_falls, lambda_pos. Qed.

  Hypothesis assumption_2 : linear_mdp M nd phi mu.
  Hypothesis start : is_state M s1.

  Theorem few_episodes rule h :
    valid (nS M) h -> (length h <= T)%nat -> INR (number (Run rule h)) <= 1 + information nd lambda T / ln 2.
  Proof.
    intros Hh few. rewrite run_eq. apply episode_count; [exact lambda_pos| |rewrite transitions_length; exact few].
    apply (features_short assumption_2), transitions_steps; auto using learner_acts.
  Qed.

  (** * The events are likely *)

  Hypothesis gamma_range : 0 <= gamma < 1.
  Hypothesis delta_range : 0 < delta < 1.

  Let likely_weaken rule (A B : list transition -> Prop) :
    1 - delta / 2 <= Chance rule (always (fun h => A (transitions s1 (Act rule) h))) -> (forall D, A D -> B D) ->
    1 - delta / 2 <= Chance rule (always (fun h => B (transitions s1 (Act rule) h))).
  Proof.
    intros likely implies. apply (likely_mono (learner_lawful _ _ _ _ _ _ _ _ _ _ start) _ _ _ _ likely).
    intros h Hh _. apply (always_mono (nS M)); [|exact Hh]. intros k _ _ holds%always_now. auto.
  Qed.

  Lemma targets_event_likely rule :
    0 <= H -> enough_bonus M nd lambda H beta delta T ->
    0 <= beta /\
    1 - delta / 2 <= Chance rule (always (fun h => targets_event M nd phi lambda gamma H beta (transitions s1 (Act rule) h))).
  Proof.
    intros nonneg [explicit|(c & c_large & -> & long & ->)]; split.
    - pose proof (explicit_beta_nonneg M nd lambda H delta T). lra.
    - apply (likely_weaken rule (fun D => forall V, within M H V -> accurate M nd phi lambda beta D V)).
      + apply lemma6_explicit with (mu := mu); auto using learner_acts. lra.
      + intros D all V (U & level & top & _ & below & top_range & shape). apply all. intros s Hs.
        rewrite (shape s Hs). pose proof (Min_le _ (score M nd phi lambda gamma beta D U) s Hs). by_cases.
    - apply paper_beta_nonneg; auto. lra.
    - apply lemma6_paper with (mu := mu); auto using learner_acts; lra.
  Qed.

  Lemma visited_event_likely G :
    0 <= H -> enough_visited_bonus M nd lambda H beta G delta T ->
    0 <= beta /\
    1 - delta / 2 <= Chance VisitedStates (always (fun h =>
      visited_event M nd phi lambda gamma H beta (transitions s1 (Act VisitedStates) h) G)).
  Proof.
    pose proof (fun A => likely_weaken VisitedStates A (fun D => visited_event M nd phi lambda gamma H beta D G)) as weaken.
    intros nonneg [explicit|(c & c_large & H_range & unit_ridge & long & paper)]; split.
    - pose proof (explicit_beta_nonneg M nd lambda H delta T). lra.
    - refine (weaken (fun D => forall V, within M H V -> accurate M nd phi lambda beta D V) _ _);
        [|intros; left; assumption].
      apply lemma6_explicit with (mu := mu); auto using learner_acts. lra.
    - rewrite paper. apply paper_beta_nonneg; auto. lra.
    - refine (weaken (fun D => forall V,
        variant_target M nd phi lambda gamma H beta D V -> accurate M nd phi lambda beta D V) _ _);
        [|intros; right; split; [lra|assumption]].
      rewrite unit_ridge, paper. apply lemma6_variants with (mu := mu); auto using learner_acts; lra.
  Qed.

  (** * With probability 1 - δ *)

  Variables (J : R) (v : nat -> R).
  Hypothesis assumption_1 : average_optimal M J v.
  Hypothesis wide : 2 * span (nS M) v <= H.

  Let H_nonneg : 0 <= H.
  Proof. pose proof (span_nonneg (nS M) v). lra. Qed.

  Section WithVstar.
    Variable Vstar : nat -> R.
    Hypothesis optimal : discounted_optimal M gamma Vstar.

    Let H_suffices : span (nS M) Vstar <= H.
    Proof. exact (Rle_trans _ _ _ (Vstar_span M gamma gamma_range Vstar optimal J v assumption_1) wide). Qed.

    Notation Optimistic rule :=
      (always (fun h => forall n, optimistic_values M gamma Vstar (Values rule (known (Run rule h)) n))).

    (** Lemma 17's variant, unrepaired: a plan that is optimistic at step T is so at every step. *)
    Theorem unrepaired_optimism :
      explicit_beta M nd lambda H delta T <= beta ->
      let rule := MinOracle (Min (nS M) Vstar) in
      1 - delta / 2 <= Chance rule (always (fun h =>
        optimistic_values M gamma Vstar (Values rule (known (Run rule h)) 1) ->
        forall n, optimistic_values M gamma Vstar (Values rule (known (Run rule h)) n))).
    Proof.
      intros explicit rule. set (event := fun D => forall V, within M H V -> accurate M nd phi lambda beta D V).
      apply (likely_mono (learner_lawful _ _ _ _ _ _ _ _ _ _ start) _ _ (always (fun h => event (transitions s1 (Act rule) h)))).
      { apply lemma6_explicit with (mu := mu); auto using learner_acts. lra. }
      intros h Hh _. apply (always_mono (nS M)); [|exact Hh]. intros k Hk _ holds%(always_known nd phi lambda _ _ event).
      pose proof (known_in_model nd phi lambda M s1 (Act rule) start (learner_acts _ _ _ _ _ _ _ _ _ _) k Hk) as data.
      rewrite run_eq. destruct (known _) as [|e D]; intros first n; [exact first|].
      assert (true_oracle rule M Vstar) by reflexivity. apply values_optimistic; auto.
      apply unrepaired_optimistic with (least := Min (nS M) Vstar); auto. intros s a Hs Ha. apply (first s a Hs Ha).
    Qed.

    (** Algorithm 2, or the repaired variant of Lemma 17. *)
    Variable rule : clipping R.
    Hypothesis which : rule = AllStates \/ rule = MinOracleRepaired (Min (nS M) Vstar).

    Let rule_fits : clips_above rule /\ true_oracle rule M Vstar.
    Proof. unfold clips_above. destruct which as [-> | ->]; cbn; eauto. Qed.

    Theorem linear_optimism : enough_bonus M nd lambda H beta delta T -> 1 - delta / 2 <= Chance rule (Optimistic rule).
    Proof.
      intros [_ likely]%(targets_event_likely rule H_nonneg). destruct rule_fits.
      apply optimism_from_plans with (event := targets_event M nd phi lambda gamma H beta); auto using event_optimistic.
    Qed.

    Theorem linear_regret :
      enough_bonus M nd lambda H beta delta T ->
      1 - delta <= Chance rule (fun h =>
        Regret rule J h <= linear_regret_bound nd lambda gamma delta (span (nS M) v) H (2 * beta) T).
    Proof.
      intros [nonneg likely]%(targets_event_likely rule H_nonneg). destruct rule_fits.
      apply regret_from_event with (mu := mu) (Vstar := Vstar); auto.
    Qed.

    Theorem visited_optimistic G :
      0 < H -> enough_visited_bonus M nd lambda H beta G delta T ->
      1 - delta / 2 <= Chance VisitedStates (Optimistic VisitedStates).
    Proof.
      intros H_pos [_ likely]%(visited_event_likely G H_nonneg).
      apply optimism_from_plans with (event := fun D => visited_event M nd phi lambda gamma H beta D G); auto; [exact I|].
      intros D data event _ n. apply visited_Q_optimistic with (G := G); auto.
    Qed.
  End WithVstar.

  Corollary algorithm_2_regret :
    enough_bonus M nd lambda H beta delta T ->
    1 - delta <= Chance AllStates (fun h =>
      Regret AllStates J h <= linear_regret_bound nd lambda gamma delta (span (nS M) v) H (2 * beta) T).
  Proof. destruct (discounted_optimal_exists M gamma gamma_range) as [Vstar optimal]. apply (linear_regret Vstar); auto. Qed.

  Variable G : R.
  Hypothesis H_pos : 0 < H.
  Hypothesis G_suffices : deficit_bound lambda gamma H beta <= G.
  Hypothesis enough : enough_visited_bonus M nd lambda H beta G delta T.

  Theorem visited_deficit_bounded :
    1 - delta <= Chance VisitedStates (fun h =>
      along (deficit_ahead VisitedStates M nd phi lambda gamma H beta T s1) h
      <= G / H * beta * total_width nd lambda T + G * sqrt (INR T * ln (2 / delta) / 2)).
  Proof. destruct (visited_event_likely G) as [nonneg likely]; [lra|auto|]. apply (deficit_sum_small M nd phi mu); auto. Qed.

  Theorem visited_regret_bounded :
    1 - delta <= Chance VisitedStates (fun h =>
      Regret VisitedStates J h
      <= linear_regret_bound nd lambda gamma delta (span (nS M) v) (H + G) (2 * beta + G / H * beta) T).
  Proof. destruct (visited_event_likely G H_nonneg enough). apply (visited_regret_from_event M nd phi mu); auto. Qed.
End AnyBonus.

(** * With the paper's γ, λ and β *)

Section PaperInputs.
  Variables (M : MDP) (nd : nat) (phi : nat -> nat -> nat -> R) (mu : nat -> nat -> R).
  Variables (c delta J : R) (v : nat -> R) (T s1 : nat).
  Hypothesis assumption_1 : average_optimal M J v.
  Hypothesis assumption_2 : linear_mdp M nd phi mu.
  Hypothesis start : is_state M s1.
  Hypothesis long : (2 <= T)%nat.
  Hypothesis delta_range : 0 < delta < 1.
  Notation d := (card nd).
  Notation sp := (span (nS M) v).

  Let gamma_range := linear_gamma_range T long.

  Theorem algorithm_2_regret_sqrt :
    6 <= c ->
    let beta := paper_beta c nd (2 * sp) delta T in
    1 - delta <= chance_on AllStates M nd phi 1 (linear_gamma T) (2 * sp) beta T s1 (fun h =>
      regret_on AllStates M nd phi 1 (linear_gamma T) (2 * sp) beta T s1 J h
      <= (12 * c + 9) * (1 + sp) * sqrt (d ^ 3 * INR T * ln (INR T) * ln (d * INR T / delta))).
  Proof.
    intros c_large beta. eapply (likely_mono (learner_lawful _ _ _ _ _ _ _ _ _ _ start)).
    - apply algorithm_2_regret with (mu := mu) (J := J) (v := v); auto; try lra. right. exists c. auto.
    - intros h _ _ bounded. apply (Rle_trans _ _ _ bounded), theorem_5_in_roots; auto using span_nonneg. lra.
  Qed.

  Theorem visited_regret_in_roots H :
    8 <= c -> 1 <= H -> 2 * sp <= H ->
    let beta := paper_beta c nd H delta T in
    1 - delta <= chance_on VisitedStates M nd phi 1 (linear_gamma T) H beta T s1 (fun h =>
      regret_on VisitedStates M nd phi 1 (linear_gamma T) H beta T s1 J h
      <= 6 * (c + 3) ^ 2 * H * sqrt (d ^ 5 * INR T * ln (INR T)) * ln (d * INR T / delta)).
  Proof.
    intros c_large H_large wide beta. assert (0 <= beta) by (apply paper_beta_nonneg; auto; lra).
    eapply (likely_mono (learner_lawful _ _ _ _ _ _ _ _ _ _ start)).
    - apply visited_regret_bounded with (mu := mu) (J := J) (v := v) (G := 1 + H + 2 * beta); auto; try lra.
      + unfold deficit_bound. rewrite sqrt_1. nra.
      + right. exists c. repeat split; auto. lra.
    - intros h _ _ bounded. apply (Rle_trans _ _ _ bounded), visited_in_roots; auto. lra.
  Qed.
End PaperInputs.
