(** What is proved of "Reinforcement Learning for Infinite-Horizon Average-Reward Linear MDPs
    via Approximation by Discounted-Reward MDPs", as corrected in docs/errata.md, and of our own
    learners. The main theorems come first. docs/proofs.md lists each departure from the paper.

    To trust the proofs, read this file, Definitions.v, and the algorithms in model/. For the
    theorems on the Go source, docs/source-proofs.md lists what else is trusted.

    Every range of indices includes its end. So [nS M] is S - 1, [nA M] is A - 1 and [nd] is
    d - 1, and S itself is [card (nS M)]. [INR T] is the number T as a real.
    [Pr n law T E] is the probability of the event E after T steps. *)
From Spanclip Require Import Gain TabularErrata TabularInstances Determinant Laplace LinearErrata.
From Spanclip Require Import CVIInstances CVIOptimism LSCVIInstance.
From Spanclip Require Import SufficientStatistics SkippedUpdates LazyDeterminant ClosedFormDepth.
From Spanclip Require Import Algorithm2Accuracy Algorithm2Errata RegretInstances DeficitInstance.
From Spanclip Require Import SourceUCBCVI SourceLSCVI SourceVisited SourceInstances.

(* Replaces each name that a section's [Let] gives by what it stands for. *)
Local Ltac spell_out := repeat match goal with x := _ |- _ => progress unfold x end.

(** * The main theorems *)

(** With probability 1 - δ, the learner [act] has a regret of at most B after T steps from s1,
    against the gain J. *)
Definition likely_regret (M : MDP) (s1 : nat) (act : learner) (J delta : R) (T : nat) (B : R) :=
  1 - delta <= Pr (nS M) (law_of M s1 act) T (fun h => regret M s1 act J h <= B).

(** The bounds of Theorems 2 and 5, where [sp] is the span of the optimal bias, and c is the
    constant in the paper's β. The third is for the variant that clips at the visited states. *)
Definition theorem_2_bound (c sp S A delta T : R) :=
  (8 * c + 4) * (1 + sp) * sqrt (S ^ 2 * A * T * ln (S * A * T / delta)).

Definition theorem_5_bound (c sp d delta T : R) :=
  (12 * c + 9) * (1 + sp) * sqrt (d ^ 3 * T * ln T * ln (d * T / delta)).

Definition visited_bound (c H d delta T : R) :=
  6 * (c + 3) ^ 2 * H * sqrt (d ^ 5 * T * ln T) * ln (d * T / delta).

(** ** The Go source of package reference, with float64 read as the reals

    go2coq translates it, and source/Agents.v says how the translation is called. A [preset_params]
    is what spec.Preset.Params returns. An agent is [accepted] if its constructor returns no error,
    and [learner_of] is its loop of Act and Observe. *)
Section Source.
  Variables (M : MDP) (nd T s1 : nat) (phi : nat -> nat -> vector).
  Hypothesis start : is_state M s1.
  Let problem := problem_of M nd phi.

  (** With any parameters that a constructor accepts, no call panics or returns an error in T steps,
      and the Go chooses the model's action. So every theorem on the model's runs holds of the Go. *)
  Theorem source_is_model : forall gamma H beta lambda m,
    let params := params_of T gamma H beta lambda in
    let same {P} (agent : go_agent P) act := accepted agent -> acts_as agent M s1 T act in
    let algorithm_1 ver := cvi_action ver M gamma H beta s1 in
    let algorithm_2 rule := learner_on rule M nd phi lambda gamma H beta T s1 in
    same (source_ucbcvi problem params) (algorithm_1 Repaired) /\
    same (source_printed problem params) (algorithm_1 Printed) /\
    same (source_lscvi problem params) (algorithm_2 AllStates) /\
    same (source_min_oracle problem params m) (algorithm_2 (MinOracle m)) /\
    same (source_visited problem params) (algorithm_2 VisitedStates).
  Proof.
    intros. refine (conj _ (conj _ (conj _ (conj _ _))));
      [refine (ucbcvi_acts _ _ _ _ _ _ _ _ _ _)|refine (printed_acts _ _ _ _ _ _ _ _ _ _)
      |refine (lscvi_acts _ _ _ _ _ _ _ _ _ _)|refine (min_oracle_acts _ _ _ _ _ _ _ _ _ _ _)
      |refine (visited_acts _ _ _ _ _ _ _ _ _ _)]; exact start.
  Qed.

  Variable delta : R.
  Hypotheses (long : (2 <= T)%nat) (delta_range : 0 < delta < 1).

  (** The presets return the T, γ, H, β and λ of the theorems. So the last theorem covers the runs
      below, and no call in them fails. *)
  Theorem source_presets : forall params c H,
    let returns preset setting := preset_params preset setting problem T H = Some params in
    let tabular beta := params = params_of T (tabular_gamma T) H beta 1 in
    let linear beta := params = params_of T (linear_gamma T) H beta 1 in
    (returns (go_Paper c delta) tabular_setting -> tabular (tabular_paper_beta c M H delta T)) /\
    (returns (go_Explicit delta) tabular_setting -> tabular (tabular_explicit_beta M H delta T)) /\
    (returns (go_Paper c delta) linear_setting -> linear (paper_beta c nd H delta T)) /\
    (returns (go_Explicit delta) linear_setting -> linear (explicit_beta M nd 1 H delta T)).
  Proof. apply go_presets; assumption. Qed.

  Variables (J : R) (v : nat -> R).
  Hypothesis assumption_1 : average_optimal M J v.
  Let sp := span (nS M) v.

  (** Theorem 2, of reference.NewUCBCVI with the parameters of spec.Paper. *)
  Theorem source_theorem_2 : forall params c, 3 <= c ->
    preset_params (go_Paper c delta) tabular_setting problem T (2 * sp) = Some params ->
    let agent := source_ucbcvi problem params in accepted agent ->
    likely_regret M s1 (learner_of agent s1) J delta T
      (theorem_2_bound c sp (card (nS M)) (card (nA M)) delta (INR T)).
  Proof. apply go_ucbcvi_regret_sqrt; assumption. Qed.

  (** With those of spec.Explicit and any H ≥ 2·sp v*, it has the bound of [theorem_2] below. *)
  Theorem source_theorem_2_explicit : forall params H, 2 * sp <= H ->
    preset_params (go_Explicit delta) tabular_setting problem T H = Some params ->
    let agent := source_ucbcvi problem params in accepted agent ->
    likely_regret M s1 (learner_of agent s1) J delta T
      (tabular_bound M sp (tabular_gamma T) H (tabular_explicit_beta M H delta T) delta T).
  Proof. apply go_ucbcvi_regret; assumption. Qed.

  Variable mu : nat -> vector.
  Hypothesis assumption_2 : linear_mdp M nd phi mu.

  (** Theorem 5, of reference.NewLSCVI with the parameters of spec.Paper. At the horizons that the
      reference's limit on memory allows, this bound is below T only if d ≤ 3. *)
  Theorem source_theorem_5 : forall params c, 6 <= c ->
    preset_params (go_Paper c delta) linear_setting problem T (2 * sp) = Some params ->
    let agent := source_lscvi problem params in accepted agent ->
    likely_regret M s1 (learner_of agent s1) J delta T (theorem_5_bound c sp (card nd) delta (INR T)).
  Proof. eapply go_lscvi_regret_sqrt; eassumption. Qed.

  (** The same with those of spec.Explicit, whose β is smaller if the states are few. *)
  Theorem source_theorem_5_explicit : forall params H, 2 * sp <= H ->
    preset_params (go_Explicit delta) linear_setting problem T H = Some params ->
    let agent := source_lscvi problem params in accepted agent ->
    likely_regret M s1 (learner_of agent s1) J delta T
      (linear_regret_bound nd 1 (linear_gamma T) delta sp H (2 * explicit_beta M nd 1 H delta T) T).
  Proof. eapply go_lscvi_regret; eassumption. Qed.

  (** The regret of reference.NewLSCVIVisited, with the parameters of spec.Paper. At every
      horizon that the limit on memory allows, this bound is above T, and so says nothing. *)
  Theorem source_visited_regret : forall params c H, 8 <= c -> 1 <= H -> 2 * sp <= H ->
    preset_params (go_Paper c delta) linear_setting problem T H = Some params ->
    let agent := source_visited problem params in accepted agent ->
    likely_regret M s1 (learner_of agent s1) J delta T (visited_bound c H (card nd) delta (INR T)).
  Proof. eapply go_visited_regret_sqrt; eassumption. Qed.

  (** The same with those of spec.Explicit, which does say something: see [source_instances]. *)
  Theorem source_visited_regret_explicit : forall params H, 0 < H -> 2 * sp <= H ->
    preset_params (go_Explicit delta) linear_setting problem T H = Some params ->
    let beta := explicit_beta M nd 1 H delta T in let G := 1 + H + 2 * beta in
    let agent := source_visited problem params in accepted agent ->
    likely_regret M s1 (learner_of agent s1) J delta T
      (linear_regret_bound nd 1 (linear_gamma T) delta sp (H + G) (2 * beta + G / H * beta) T).
  Proof. eapply go_visited_regret; eassumption. Qed.

  (** Lemma 17, of reference.NewLSCVIMinOracle with the parameters of spec.Explicit: a plan that is
      optimistic for step T is so for every step u ahead. The Go is the variant as printed, which
      need not be optimistic for step T ([lemma_17_printed_false]), and so has no regret bound. *)
  Theorem source_lemma_17 : forall params H Vstar, 2 * sp <= H ->
    discounted_optimal M (linear_gamma T) Vstar ->
    preset_params (go_Explicit delta) linear_setting problem T H = Some params ->
    let agent := source_min_oracle problem params (Min (nS M) Vstar) in accepted agent ->
    let optimistic := planned_optimistic M (linear_gamma T) Vstar in
    1 - delta / 2 <= Pr (nS M) (law_of M s1 (learner_of agent s1)) T (always (fun h =>
      forall p u, agent_after agent s1 h = Some p -> (length h < u <= T)%nat ->
      optimistic p T -> optimistic p u)).
  Proof. eapply go_min_oracle_optimism; eassumption. Qed.

  (** There PlannedQ and PlannedV never panic: they show the model's plan. *)
  Theorem source_min_oracle_plans : forall gamma H beta lambda m,
    let agent := source_min_oracle problem (params_of T gamma H beta lambda) m in accepted agent ->
    forall h p u s a, valid (nS M) h -> (length h < u <= T)%nat ->
    agent_after agent s1 h = Some p -> is_state M s -> is_action M a ->
    let D := known (run_on (MinOracle m) M nd phi lambda gamma H beta T s1 h) in
    let x := values_on (MinOracle m) M nd phi lambda gamma H beta D (S T - u) in
    go_LSCVI_PlannedQ p (Z.of_nat u) (Z.of_nat s) (Z.of_nat a) = Some (Qu x s a) /\
    go_LSCVI_PlannedV p (Z.of_nat u) (Z.of_nat s) = Some (Vu x s).
  Proof. intros gamma H beta lambda. exact (min_oracle_plans M nd T s1 phi gamma H beta lambda start). Qed.
End Source.

(** ** The paper's algorithms, with the paper's γ, H, λ and β *)
Section PaperInputs.
  Variables (M : MDP) (c delta J : R) (v : nat -> R) (T s1 : nat).
  Hypothesis assumption_1 : average_optimal M J v.
  Hypotheses (start : is_state M s1) (long : (2 <= T)%nat) (delta_range : 0 < delta < 1).
  Let sp := span (nS M) v.

  (** Theorem 2. The repaired Algorithm 1 has regret of order (1 + sp v* )·√(S²AT), but for
      logarithms. *)
  Theorem theorem_2_sqrt : 3 <= c ->
    let beta := tabular_paper_beta c M (2 * sp) delta T in
    likely_regret M s1 (cvi_action Repaired M (tabular_gamma T) (2 * sp) beta s1) J delta T
      (theorem_2_bound c sp (card (nS M)) (card (nA M)) delta (INR T)).
  Proof. apply tabular_regret_sqrt; assumption. Qed.

  Variables (nd : nat) (phi : nat -> nat -> vector) (mu : nat -> vector).
  Hypothesis assumption_2 : linear_mdp M nd phi mu.

  (** Theorem 5. Algorithm 2 has regret of order (1 + sp v* )·√(d³T), but for logarithms. *)
  Theorem theorem_5_sqrt : 6 <= c ->
    let beta := paper_beta c nd (2 * sp) delta T in
    likely_regret M s1 (learner_on AllStates M nd phi 1 (linear_gamma T) (2 * sp) beta T s1)
      J delta T (theorem_5_bound c sp (card nd) delta (INR T)).
  Proof. eapply algorithm_2_regret_sqrt; eassumption. Qed.

  (** The paper's open problem. The variant that clips at the visited states, and so never lists
      the others, has regret of order H·√(d⁵T). *)
  Theorem visited_regret_sqrt : forall H, 8 <= c -> 1 <= H -> 2 * sp <= H ->
    let beta := paper_beta c nd H delta T in
    likely_regret M s1 (learner_on VisitedStates M nd phi 1 (linear_gamma T) H beta T s1)
      J delta T (visited_bound c H (card nd) delta (INR T)).
  Proof. eapply visited_regret_in_roots; eassumption. Qed.
End PaperInputs.

(** * Our anytime learners, which are not the paper's

    They need no horizon, and the rewards may be unknown and noisy. Their regret counts the rewards
    that were paid. model/Anytime.v has that setting, and model/Planner.v their planner. *)

(** ** anytime-cvi

    model/AnytimeCVI.v defines it, model/CVISetting.v its run [X], and model/CVIBounds.v the bounds.
    model/Communicating.v has closed classes, diameters and the optimal gain J. *)
Section AnytimeCVI.
  Variables (X : cvi_setup) (J : R) (v : nat -> R) (T : nat).
  Let M := world X.
  Let delta := chosen_delta X.
  Hypotheses (posed : well_posed X) (own_actions : left_alone X).
  Hypothesis assumption_1 : optimal_among M (world_actions X) J v.

  (** The default, with no H. Let C be a class of states that no action leaves, with a diameter of
      at most D. With probability 1 - 3δ, at every step, the regret is at most the number of steps
      outside C, plus a bound of order D·√T. *)
  Theorem anytime_cvi_regret : forall C D, chosen_preset X = Tempered -> chosen_H X = None ->
    closed_class M (world_actions X) C -> 1 <= D -> diameter_at_most M (world_actions X) C D ->
    1 - 3 * delta <= cvi_chance X T (always (fun h =>
      cvi_regret X J h
      <= steps_outside C (cvi_state X) h
         + cvi_tempered_bound M delta (6 * D + 1) (INR (length h)))).
  Proof. intros C D. apply (tempered_regret X J v); assumption. Qed.

  (** The same in a plain form: after t steps the bound is at most 6400·D·S·A·ℓ²·√t. *)
  Theorem anytime_cvi_regret_sqrt : forall C D, chosen_preset X = Tempered -> chosen_H X = None ->
    closed_class M (world_actions X) C -> 1 <= D -> diameter_at_most M (world_actions X) C D ->
    1 - 3 * delta <= cvi_chance X T (always (fun h => let t := INR (length h) in
      cvi_regret X J h
      <= steps_outside C (cvi_state X) h
         + 6400 * D * card (nS M) * card (nA M) * cvi_log M delta t ^ 2 * sqrt t)).
  Proof. intros C D. apply (tempered_regret_plain X J v); assumption. Qed.

  (** Either preset, with no H, on a communicating model whose diameter is at most D. The bound of
      the explicit preset is of order D·S·√(AT). *)
  Theorem anytime_cvi_regret_communicating : forall D, chosen_H X = None ->
    1 <= D -> diameter_at_most M (world_actions X) (fun s => is_state M s) D ->
    1 - 3 * delta <= cvi_chance X T (always (fun h =>
      cvi_regret X J h <= cvi_bound (chosen_preset X) M delta (6 * D + 1) (INR (length h)))).
  Proof. intros D. apply (communicating_regret X J v); assumption. Qed.

  (** Either preset, given an H of at least sp v*, on any model with one optimal gain. *)
  Theorem anytime_cvi_regret_with_span : forall H, chosen_H X = Some H -> span (nS M) v <= H ->
    1 - 2 * delta <= cvi_chance X T (always (fun h =>
      cvi_regret X J h <= cvi_bound (chosen_preset X) M delta (H + 2) (INR (length h)))).
  Proof. intros H. apply (clipped_regret X J v); assumption. Qed.
End AnytimeCVI.

(** Every weakly communicating model has an optimal gain J, and a constant K, such that the default
    learner's regret is at most K·ℓ²·√t after every number t of steps, with probability 1 - 4δ. *)
Theorem anytime_cvi_regret_weakly_communicating : forall M offered C,
  weakly_communicating M offered C ->
  exists J v K, optimal_among M offered J v /\
  forall E s1 delta search T, is_state M s1 -> 0 < delta < 1 -> search_contract search ->
    let X := default_setup M E offered s1 delta search in
    1 - 4 * delta <= cvi_chance X T (always (fun h => let t := INR (length h) in
      cvi_regret X J h <= K * cvi_log M delta t ^ 2 * sqrt t)).
Proof. exact weakly_communicating_regret. Qed.

(** ** anytime-lscvi, with the explicit bonus and H

    model/AnytimeLSCVI.v defines it, and model/LSCVISetting.v its run and the bound. The rewards
    may be unknown and noisy. It is compared with any policy [best] of available actions whose bias
    has a span of at most H. *)
Section AnytimeLSCVI.
  Variables (M : MDP) (E : feedback M) (offered : nat -> nat -> bool) (H delta : R) (s1 T : nat).
  Variables (nd : nat) (phi : nat -> nat -> vector) (mu : nat -> vector) (theta : vector).
  Variables (J : R) (v : nat -> R) (best : nat -> nat).
  Hypothesis linear : linear_feedback E nd phi mu theta.
  Hypothesis gain : attains M J v best.
  Hypothesis best_offered : forall s, is_state M s -> offered s (best s) = true.
  Hypothesis span_suffices : span (nS M) v <= H.
  Hypotheses (start : is_state M s1) (delta_range : 0 < delta < 1).
  Let state := state_after E s1.
  Let act := lscvi_action E (task_of E offered (Some H) delta) nd phi s1.

  (** With probability 1 - 2δ, its regret is at most [lscvi_regret_bound] at every step. *)
  Theorem anytime_lscvi_regret :
    1 - 2 * delta <= Pr (last_outcome E) (outcome_law M E state act) T (always (fun h =>
      paid_regret M E state act J h
      <= lscvi_regret_bound (card (nS M)) (card nd) H delta (INR (length h)))).
  Proof. eapply lscvi_regret; eassumption. Qed.

  (** That is of order (H + 1)·√(d(S + d)t) after t steps, but for a logarithm. *)
  Theorem anytime_lscvi_regret_sqrt :
    1 - 2 * delta <= Pr (last_outcome E) (outcome_law M E state act) T (always (fun h =>
      let t := INR (length h) in
      paid_regret M E state act J h
      <= 30 * (H + 1) * sqrt (card nd * (card (nS M) + card nd) * t) * ln (t * (t + 1) / delta))).
  Proof. eapply lscvi_regret_sqrt; eassumption. Qed.

  (** It takes only available actions. *)
  Theorem anytime_lscvi_keeps_to_available :
    forall h, valid (last_outcome E) h -> offered (state h) (act h) = true.
  Proof. eapply lscvi_action_offered; eassumption. Qed.
End AnytimeLSCVI.

(** * Gains and discounted values *)

(** J* is the best gain. In T steps no policy earns above T·J* + sp v*, even if it randomises and
    looks at the past, and a stationary one earns T·J* - sp v*. *)
Theorem gain_is_optimal : forall M J v, average_optimal M J v ->
  (forall pi T s, is_policy M pi -> is_state M s ->
     earnings M 1 pi T [] s <= INR T * J + span (nS M) v) /\
  exists q, forall T s, is_state M s ->
     INR T * J - span (nS M) v <= earnings M 1 (greedy M q) T [] s.
Proof. split; [apply no_policy_beats_gain|apply greedy_reaches_gain]; assumption. Qed.

(** V* exists. No policy earns more, and a stationary one earns it in the limit. *)
Theorem discounted_value_exists : forall M gamma, 0 <= gamma < 1 ->
  exists Vstar, discounted_optimal M gamma Vstar /\
  (forall pi T s, is_policy M pi -> is_state M s -> earnings M gamma pi T [] s <= Vstar s) /\
  exists q, forall T s, is_state M s ->
     Vstar s - gamma ^ T * cap gamma <= earnings M gamma (greedy M q) T [] s.
Proof.
  intros M gamma range. destruct (discounted_optimal_exists M gamma range) as [V ?].
  exists V. auto using no_policy_beats_Vstar, greedy_reaches_Vstar.
Qed.

(** V* has at most twice the span of v*, and (1-γ)V* is near J*. *)
Theorem lemma_1 : forall M gamma Vstar J v,
  0 <= gamma < 1 -> discounted_optimal M gamma Vstar -> average_optimal M J v ->
  span (nS M) Vstar <= 2 * span (nS M) v /\
  forall s, is_state M s -> Rabs ((1 - gamma) * Vstar s - J) <= (1 - gamma) * span (nS M) v.
Proof. split; [eapply Vstar_span|eapply Vstar_near_gain]; eassumption. Qed.

(** * Algorithm 1, with any γ, H and β *)
Section Tabular.
  Variables (M : MDP) (gamma H beta delta : R) (s1 T : nat).
  Hypotheses (start : is_state M s1) (delta_range : 0 < delta < 1) (T_pos : (1 <= T)%nat).

  (** On every path, Σ 1/√N ≤ 2√(SAT). *)
  Theorem lemma_10 : forall ver h, valid (nS M) h ->
    let N past := Nsa (cvi ver M gamma H beta s1 past) in
    let act := cvi_action ver M gamma H beta s1 in
    along (fun past _ => / sqrt (N past (current s1 past) (act past))) h
    <= 2 * sqrt (card (nS M) * card (nA M) * INR (length h)).
  Proof. intros ver. apply cvi_bonus_sum, start. Qed.

  (** The repaired algorithm, and the law of the states that it visits. *)
  Let act := cvi_action Repaired M gamma H beta s1.
  Let law := law_of M s1 act.

  (** Its estimate of one fixed PV is good at every step. *)
  Theorem lemma_9 : forall V, 1 - delta <= Pr (nS M) law T (always (fun h =>
    forall s a, is_state M s -> is_action M a ->
      Rabs (cvi_error Repaired M gamma H beta s1 h V s a)
      <= span (nS M) V * (1 + sqrt ((ln 2 + tabular_log M delta T) / 2))
         / sqrt (Nsa (cvi Repaired M gamma H beta s1 h) s a))).
  Proof. apply fixed_value_error; assumption. Qed.

  Hypothesis bonus_suffices : tabular_explicit_beta M H delta T <= beta.

  (** So is that of every V of span H at once, and hence of V_t. This uses only half of δ. *)
  Theorem lemma_3 :
    1 - delta / 2 <= Pr (nS M) law T (always (cvi_accurate Repaired M gamma H beta s1)).
  Proof. apply uniform_error; assumption. Qed.

  Variables (J : R) (v : nat -> R).
  Hypotheses (assumption_1 : average_optimal M J v) (gamma_range : 0 <= gamma < 1).
  Hypothesis span_suffices : 2 * span (nS M) v <= H.

  (** It has Q ≥ Q* and V ≥ V* at every step. *)
  Theorem lemma_4 : forall Vstar, discounted_optimal M gamma Vstar ->
    1 - delta / 2 <= Pr (nS M) law T (always (cvi_optimistic Repaired M gamma H beta s1 Vstar)).
  Proof.
    intros V ?. apply likely_optimistic; auto. eapply Rle_trans; [eapply Vstar_span|]; eassumption.
  Qed.

  (** Its regret is at most 1 for the first step, plus the paper's terms (a) to (d). *)
  Theorem theorem_2 : likely_regret M s1 act J delta T
    (1 + INR T * (1 - gamma) * span (nS M) v
       + gamma * (2 * card (nS M)) / (1 - gamma)
       + gamma * H * sqrt (INR T * ln (2 / delta) / 2)
       + 4 * beta * sqrt (card (nS M) * card (nA M) * INR T)).
  Proof. apply tabular_regret; assumption. Qed.
End Tabular.

(** The paper's β is large enough for those three, for any c ≥ 3. *)
Theorem theorem_2_paper_beta : forall c M H delta T,
  3 <= c -> 0 <= H -> 0 < delta < 1 -> (2 <= T)%nat ->
  tabular_explicit_beta M H delta T <= tabular_paper_beta c M H delta T.
Proof. exact tabular_paper_beta_suffices. Qed.

(** * Matrices and noise *)

(** [det] is the determinant: it expands along the first row. *)
Theorem det_is_right : forall n A, det 0 A = A O O /\
  det (S n) A = dot (S n) (A O) (fun j =>
    (-1) ^ j * det n (fun i k => A (S i) (if k <? j then k else S k))).
Proof. split; [apply det_single|apply det_first_row]. Qed.

(** The running updates of model/Gram.v give the inverse and the determinant of λI + Σ xxᵀ. *)
Theorem gram_is_right : forall nd lambda, 0 < lambda -> forall xs,
  represents nd (gram_of nd lambda xs)
    (fold_right (fun x A i j => A i j + x i * x j) (fun i j => if i =? j then lambda else 0) xs).
Proof. exact gram_represents. Qed.

Section BoundedNoise.
  Variables (n : nat) (law eps : history -> nat -> R) (sigma delta : R) (T : nat).
  Hypotheses (lawful : is_law n law) (delta_pos : 0 < delta).
  Hypothesis bounded :
    forall h, valid n h -> mean n (law h) (eps h) = 0 /\ span n (eps h) <= 2 * sigma.

  (** The self-normalized bound in one dimension, for noise of mean 0 and range 2σ. *)
  Theorem lemma_8 : forall Z W, 0 < W -> 1 - delta <= Pr n law T (always (fun h =>
    let V := W + along (fun k _ => Z k ^ 2) h in
    along (fun k s => Z k * eps k s) h ^ 2 / V
    <= 2 * sigma ^ 2 * ln (sqrt V / (delta * sqrt W)))).
  Proof. apply scalar_self_normalized; assumption. Qed.

  (** The same in d dimensions. *)
  Theorem lemma_11 : forall nd G0 A0 x, represents nd G0 A0 ->
    1 - delta <= Pr n law T (always (fun h =>
      let G := fold_right (gram_add nd) G0 (vectors_along x h) in
      let sum := fun i => along (fun k s => x k i * eps k s) h in
      inner nd G sum sum
      <= 2 * sigma ^ 2 * ln (sqrt (determinant G) / (delta * sqrt (determinant G0))))).
  Proof. apply vector_self_normalized; assumption. Qed.
End BoundedNoise.

(** A ridge weight for n targets in [0,B] has norm at most B√(dn/λ). *)
Theorem lemma_13 : forall X nd lambda (x : X -> vector) y, 0 < lambda ->
  forall B samples, 0 <= B -> Forall (fun e => 0 <= y e <= B) samples ->
  let G := gram_of nd lambda (map x samples) in
  let w := solve nd G (fun i => total (fun e => x e i * y e) samples) in
  sqrt (dot nd w w) <= B * sqrt (card nd * INR (length samples) / lambda).
Proof. exact @ridge_weight_le. Qed.

(** The class of value functions in Lemma 15. The paper calls the cap M, which here is [m]. *)
Definition value_class (na nd : nat) (phi : nat -> nat -> vector) (lambda L B D : R) V :=
  exists w beta v G m,
    dot nd w w <= L * L /\ 0 <= beta <= B /\ 0 <= v <= D /\ regularized nd lambda G /\ 0 <= m /\
    forall s,
      V s = Rmin (Max na (fun a => dot nd (phi s a) w + beta * norm nd G (phi s a)) + v) m.

(** Its covering number, with a lattice's constants and a term for the cap. *)
Theorem lemma_15 : forall ns na nd phi lambda L B,
  (forall s a, (s <= ns)%nat -> (a <= na)%nat -> short nd (phi s a)) ->
  0 < lambda -> 0 <= L -> 0 <= B -> forall D eps, 0 <= D -> 0 < eps ->
  covered (value_class na nd phi lambda L B D) (close ns eps)
    (card nd * ln (1 + 4 * sqrt (card nd) * L / eps) + ln (1 + D / eps)
     + card nd ^ 2 * ln (1 + 16 * card nd * B ^ 2 / (lambda * eps ^ 2))
     + ln (1 + (L + D + B / sqrt lambda) / (2 * eps))).
Proof. exact linear_class_covered. Qed.

(** With the final Λ, Σ φᵀΛ⁻¹φ is at most d. *)
Theorem lemma_18 : forall nd lambda, 0 < lambda -> forall xs,
  total (fun x => inner nd (gram_of nd lambda xs) x x) xs <= card nd.
Proof. exact total_inner_le. Qed.

(** With the Λ before each φ, it is at most 2·ln det Λ. *)
Theorem lemma_19 : forall nd xs, Forall (short nd) xs ->
  potential nd 1 xs <= 2 * ln (determinant (gram_of nd 1 xs))
                    <= 2 * card nd * ln (1 + INR (length xs)).
Proof. exact potential_printed. Qed.

(** If A ⪰ B ≻ 0, then ‖x‖ in A is at most ‖x‖ in B times √(det A/det B). *)
Theorem lemma_20 : forall n A B x, definite n B -> semidefinite n (fun i j => A i j - B i j) ->
  sqrt (form n A x x) <= sqrt (form n B x x) * sqrt (det n A / det n B).
Proof. exact norm_le_det_ratio. Qed.

(** Measures μ ≥ 0 with the paper's ‖μ(S)‖ ≤ √d have the bound on ∫V dμ that [linear_mdp] asks. *)
Theorem nonneg_measures_bounded : forall M nd mu,
  let bounded V := dot nd (integral M mu V) (integral M mu V) <= card nd in
  (forall s i, is_state M s -> (i <= nd)%nat -> 0 <= mu s i) -> bounded (fun _ => 1) ->
  forall V, within M 1 V -> bounded V.
Proof. exact Ridge.nonneg_measures_bounded. Qed.

(** * Algorithm 2 and its variants, with any λ, γ, H and β *)
Section Linear.
  Variables (M : MDP) (nd : nat) (phi : nat -> nat -> vector) (mu : nat -> vector).
  Variables (lambda gamma H beta delta : R) (T s1 : nat).

  (** A [rule] says how the algorithm clips, and so picks Algorithm 2 or a variant. *)
  Let act rule := learner_on rule M nd phi lambda gamma H beta T s1.
  Let law rule := law_of M s1 (act rule).

  (** The episode that it is in after the history h. *)
  Let episode_at rule h := run_on rule M nd phi lambda gamma H beta T s1 h.

  (** The values, n steps before the end, of an episode that began with the data D. *)
  Let planned rule D n := values_on rule M nd phi lambda gamma H beta D n.

  (** Every version of both algorithms keeps the span of V to H. The variant of Lemma 17 instead
      keeps V below its given minimum plus H. *)
  Theorem span_both : 0 <= H ->
    (forall ver h, span (nS M) (Vt (cvi ver M gamma H beta s1 h)) <= H) /\
    (forall rule D n, rule = AllStates \/ rule = VisitedStates ->
       span (nS M) (Vu (planned rule D n)) <= H) /\
    (forall rule D m n s, rule = MinOracle m \/ rule = MinOracleRepaired m ->
       Vu (plan_on rule M nd phi lambda gamma H beta D (S n)) s <= m + H).
  Proof. spell_out. auto using cvi_span, values_span, oracle_ceiling. Qed.

  Hypothesis lambda_pos : 0 < lambda.

  (** Algorithm 1's Q and V never rise, and nor do Algorithm 2's bonuses. *)
  Theorem monotone_both : forall ver rule next h s a,
    let tables := cvi ver M gamma H beta s1 in
    Qt (tables (next :: h)) s a <= Qt (tables h) s a /\
    Vt (tables (next :: h)) s <= Vt (tables h) s /\
    width nd phi lambda (known (episode_at rule (next :: h))) s a
    <= width nd phi lambda (known (episode_at rule h)) s a.
  Proof.
    spell_out.
    repeat split; [apply cvi_Q_falls|apply cvi_V_falls|apply bonus_never_rises, lambda_pos].
  Qed.

  Hypotheses (assumption_2 : linear_mdp M nd phi mu) (start : is_state M s1).

  (** PV is linear in φ, with a weight of norm at most B√d. *)
  Theorem lemma_12 : forall B V, within M B V -> let w := integral M mu V in
    dot nd w w <= B * B * card nd /\
    forall s a, is_state M s -> is_action M a -> PV M V s a = dot nd (phi s a) w.
  Proof. split; [apply (integral_le assumption_2); assumption|apply (PV_linear assumption_2)]. Qed.

  (** There are at most 1 + d·log₂(1 + T/(λd)) episodes. *)
  Theorem lemma_21 : forall rule h, valid (nS M) h -> (length h <= T)%nat ->
    INR (number (episode_at rule h)) <= 1 + information nd lambda T / ln 2.
  Proof. spell_out. eapply few_episodes; eassumption. Qed.

  Hypotheses (delta_range : 0 < delta < 1) (H_nonneg : 0 <= H) (gamma_range : 0 <= gamma < 1).
  Let explicit := explicit_beta M nd lambda H delta T.

  (** Under any learner, the noise is small for every V of span H in a class that N functions
      cover. *)
  Theorem lemma_14 : forall any class eps N, (forall h, is_action M (any h)) ->
    1 <= N -> covered class (close (nS M) eps) (ln N) ->
    1 - delta <= Pr (nS M) (law_of M s1 any) T (always (fun h =>
      forall V, class V -> span (nS M) V <= H -> let n := INR (length h) in
        noise M nd phi lambda (transitions s1 any h) V ^ 2
        <= 4 * H ^ 2 * (card nd / 2 * ln ((n + lambda) / lambda) + ln (N / delta))
           + 8 * n ^ 2 * eps ^ 2 / lambda)).
  Proof. spell_out. intros. eapply noise_of_class_printed; try eassumption; lra. Qed.

  (** With probability 1 - δ/2, E holds of the data at all times, whatever the learner is. *)
  Let likely_for_any_learner (E : list transition -> Prop) :=
    forall any, (forall h, is_action M (any h)) ->
      1 - delta / 2 <= Pr (nS M) (law_of M s1 any) T (always (fun h => E (transitions s1 any h))).

  (** With probability 1 - δ/2, E holds at all times of Algorithm 2's data, and of each V that it
      would regress if it planned then. *)
  Let likely_for_own_targets (E : list transition -> (nat -> R) -> Prop) :=
    1 - delta / 2 <= Pr (nS M) (law AllStates) T (always (fun h => forall n,
      let D := transitions s1 (act AllStates) h in
      E D (target AllStates M nd phi lambda gamma H beta D n))).

  (** The noise is small for every V of span H, by a bound that grows with S. For Algorithm 2's
      own targets it has the paper's bound, with C = 5. *)
  Theorem lemma_16 :
    likely_for_any_learner (fun D => forall V, span (nS M) V <= H ->
      noise M nd phi lambda D V <= explicit - H * sqrt (lambda * card nd)) /\
    forall c, 0 <= c -> (2 <= T)%nat -> lambda = 1 -> beta = paper_beta c nd H delta T ->
      likely_for_own_targets (fun D V => noise M nd phi lambda D V
        <= 5 * H * card nd * sqrt (ln ((c + 1) * (card nd * INR T / delta)))).
  Proof.
    spell_out.
    split; [intros ? ?; eapply any_noise_small; eassumption|].
    intros c ? ? -> ->. eapply own_noise_small; eassumption.
  Qed.

  (** The weight w of a regression is within β of the true one, seen from any vector z. That holds
      for every V into [0,H] with the explicit β, and for Algorithm 2's targets with either β. *)
  Theorem lemma_6 :
    let near b D V z := let G := gram_of nd lambda (features phi D) in
      Rabs (dot nd z (weight nd phi G D V) - dot nd z (integral M mu V)) <= b * norm nd G z in
    likely_for_any_learner (fun D => forall V z, within M H V -> near explicit D V z) /\
    (enough_bonus M nd lambda H beta delta T ->
     likely_for_own_targets (fun D V => forall z, near beta D V z)).
  Proof.
    spell_out.
    split; [intros ? ?; apply regression_explicit; auto; lra|apply own_weights_accurate; assumption].
  Qed.

  Variables (J : R) (v : nat -> R).
  Hypotheses (assumption_1 : average_optimal M J v) (span_suffices : 2 * span (nS M) v <= H).
  Let sp := span (nS M) v.

  (** With probability 1 - δ/2, every step of every plan has Q ≥ Q* and V ≥ V*. *)
  Let plans_optimistic rule Vstar := 1 - delta / 2 <= Pr (nS M) (law rule) T (always (fun h =>
    forall n, optimistic_values M gamma Vstar (planned rule (known (episode_at rule h)) n))).

  (** Algorithm 2 is optimistic. *)
  Theorem lemma_7 : forall Vstar, discounted_optimal M gamma Vstar ->
    enough_bonus M nd lambda H beta delta T -> plans_optimistic AllStates Vstar.
  Proof. spell_out. intros. eapply linear_optimism; eauto. Qed.

  (** Its regret, with the explicit β and any λ. *)
  Theorem theorem_5 : explicit <= beta -> likely_regret M s1 (act AllStates) J delta T
    (linear_regret_bound nd lambda gamma delta sp H (2 * beta) T).
  Proof. spell_out. intros. eapply algorithm_2_regret; try eassumption. left. assumption. Qed.

  (** The same with the paper's β, which is free of S, for any c ≥ 6. *)
  Theorem theorem_5_paper_beta : forall c,
    6 <= c -> lambda = 1 -> (2 <= T)%nat -> beta = paper_beta c nd H delta T ->
    likely_regret M s1 (act AllStates) J delta T
      (linear_regret_bound nd lambda gamma delta sp H (2 * beta) T).
  Proof. spell_out. intros. eapply algorithm_2_regret; try eassumption. right. eauto. Qed.

  (** In the variant that clips at min V*, a plan that is optimistic at step T is so at every
      step. This is for the explicit β only, not the paper's. *)
  Theorem lemma_17 : forall Vstar, discounted_optimal M gamma Vstar -> explicit <= beta ->
    let rule := MinOracle (Min (nS M) Vstar) in
    1 - delta / 2 <= Pr (nS M) (law rule) T (always (fun h =>
      let x := planned rule (known (episode_at rule h)) in
      optimistic_values M gamma Vstar (x 1%nat) ->
      forall n, optimistic_values M gamma Vstar (x n))).
  Proof. spell_out. intros V ? ?. eapply unrepaired_optimism; eassumption. Qed.

  (** Once V_{T+1} is clipped too, it is optimistic, and has the regret bound of Theorem 5. *)
  Theorem lemma_17_repaired : forall Vstar, discounted_optimal M gamma Vstar ->
    enough_bonus M nd lambda H beta delta T ->
    let rule := MinOracleRepaired (Min (nS M) Vstar) in
    plans_optimistic rule Vstar /\
    likely_regret M s1 (act rule) J delta T
      (linear_regret_bound nd lambda gamma delta sp H (2 * beta) T).
  Proof. spell_out. split; [eapply linear_optimism|eapply linear_regret]; eauto. Qed.

  (** ** The paper's open problem: clipping at the visited states *)
  Variable G : R.
  Hypotheses (H_pos : 0 < H) (G_suffices : 1 + gamma * (H + 2 * beta / sqrt lambda) <= G).
  Let g := deficit VisitedStates M nd phi lambda gamma H beta.

  (** Where the regression is accurate, the deficit g is at most G. *)
  Theorem visited_deficit_range : forall D n s,
    0 <= beta -> in_model M D -> D <> [] -> is_state M s ->
    accurate M nd phi lambda beta D (target VisitedStates M nd phi lambda gamma H beta D n) ->
    g D (S n) s <= G.
  Proof.
    spell_out. intros. eapply Rle_trans; [eapply deficit_small; eassumption|exact G_suffices].
  Qed.

  (** Its mean over the next state is at most G/H bonuses. *)
  Theorem visited_deficit_mean : forall D n s a, 0 < G -> is_state M s -> is_action M a ->
    accurate M nd phi lambda beta D (fun x => H / G * g D n x) ->
    PV M (g D n) s a <= G / H * beta * width nd phi lambda D s a.
  Proof. spell_out. intros. eapply deficit_mean_small; eassumption. Qed.

  Hypothesis bonus_suffices : enough_visited_bonus M nd lambda H beta G delta T.

  (** So the sum that the paper cannot bound is of order √T. *)
  Theorem visited_deficit_sum : 1 - delta <= Pr (nS M) (law VisitedStates) T (fun h =>
    along (deficit_ahead VisitedStates M nd phi lambda gamma H beta T s1) h
    <= G / H * beta * total_width nd lambda T + G * sqrt (INR T * ln (2 / delta) / 2)).
  Proof. spell_out. eapply visited_deficit_bounded; eassumption. Qed.

  (** The variant is optimistic. *)
  Theorem visited_optimism : forall Vstar, discounted_optimal M gamma Vstar ->
    plans_optimistic VisitedStates Vstar.
  Proof. spell_out. intros. eapply visited_optimistic; eassumption. Qed.

  (** Its regret is of order √T. *)
  Theorem visited_regret : likely_regret M s1 (act VisitedStates) J delta T
    (linear_regret_bound nd lambda gamma delta sp (H + G) (2 * beta + G / H * beta) T).
  Proof. spell_out. eapply visited_regret_bounded; eassumption. Qed.
End Linear.

(** * More on anytime-cvi *)
Section CVIPlans.
  Variables (X : cvi_setup) (J : R) (v : nat -> R) (best : nat -> nat) (T : nat).
  Let M := world X.
  Hypothesis posed : well_posed X.

  (** The sweeps of a plan stop as in Go, because the residual is at most τ. They never stop at
      the limit that Coq's definition needs. *)
  Theorem anytime_cvi_sweeps_end : forall h gamma values,
    valid (last_outcome (world_feedback X)) h -> 0 < gamma < 1 ->
    let seen := cvi_counts (cvi_after X h) in
    residual (last_sweep (cvi_task X) (chosen_search X) (chosen_preset X) seen gamma values)
    <= slack (cvi_task X) gamma.
  Proof. exact (last_sweep_settled X posed). Qed.

  (** Left alone, it takes only available actions. *)
  Theorem anytime_cvi_keeps_to_available : left_alone X -> forall h,
    valid (last_outcome (world_feedback X)) h ->
    usable M (world_actions X) (cvi_state X h) (cvi_next_action X h).
  Proof. apply keeps_to_available, posed. Qed.

  (** The next two hold whoever picks the states and actions. They compare with any policy [best]
      of available actions, whose bias has a span of at most H, if H is given. *)
  Hypothesis gain : attains M J v best.
  Hypothesis best_offered : forall s, is_state M s -> world_actions X s (best s) = true.
  Hypothesis span_suffices : forall H, chosen_H X = Some H -> span (nS M) v <= H.

  (** With either preset and probability 1 - δ, GainBound is at least J at every step. *)
  Theorem anytime_cvi_gain_bound : 1 - chosen_delta X <= cvi_chance X T (always (fun h =>
    J <= cvi_gain_bound (cvi_task X) (chosen_search X) (cvi_after X h))).
  Proof. apply (gain_bound_holds X J v best); assumption. Qed.

  (** With the explicit preset and probability 1 - δ, V(s) and the greatest Q(s,·) are always at
      least J/(1-γ) - (max v - v(s))/γ. That may be below V*(s), and says nothing of the other Q. *)
  Theorem anytime_cvi_optimistic : chosen_preset X = Explicit ->
    1 - chosen_delta X <= cvi_chance X T (always (fun h =>
      let x := cvi_after X h in forall s, is_state M s ->
      let floor := value_floor M J v (plan_discount (cvi_schedule x)) s in
      floor <= held_V (cvi_held x) s /\ floor <= greatest_Q (cvi_task X) (held_Q (cvi_held x)) s)).
  Proof. intros. apply (explicit_optimistic X J v best); assumption. Qed.
End CVIPlans.

(** The optimal gain and bias are attained by such a policy. *)
Theorem optimal_attained : forall M offered J v, optimal_among M offered J v ->
  exists best, attains M J v best /\ forall s, is_state M s -> offered s (best s) = true.
Proof. exact optimal_policy. Qed.

(** The search of the Go reference, in model/CVISearch.v, meets the contract if it halves its first
    bracket until that is no wider than the tolerance. *)
Theorem bisection_is_accurate : forall halvings,
  (forall tolerance ys eps, 0 < tolerance ->
     greatest_nu ys eps <= tolerance * 2 ^ halvings tolerance ys eps) ->
  search_contract (fun tolerance ys eps => greatest_mean ys eps (halvings tolerance ys eps)).
Proof. exact bisection_meets_contract. Qed.

(** A weakly communicating model has an optimal gain, and its closed class a finite diameter. Any
    learner that takes available actions enters the class within W·ln(2/δ) steps, with probability
    1 - δ, where W depends on the model alone. *)
Theorem weakly_communicating_facts : forall M offered C, weakly_communicating M offered C ->
  (exists J v, optimal_among M offered J v) /\
  (exists D, 1 <= D /\ diameter_at_most M offered C D) /\
  exists W, 0 < W /\ forall (E : feedback M) state act delta T, 0 < delta ->
    (forall o h, state (o :: h) = destination E o) ->
    (forall h, valid (last_outcome E) h ->
       is_state M (state h) /\ usable M offered (state h) (act h)) ->
    1 - delta <= Pr (last_outcome E) (outcome_law M E state act) T
                    (always (fun h => steps_outside C state h <= W * ln (2 / delta))).
Proof.
  intros M offered C weakly. split; [eapply gain_exists, weakly|].
  split; [apply diameter_finite|apply enters_soon]; exact weakly.
Qed.

(** A regret bound of anytime-cvi that is below T at some T of 100 or more stays below it. *)
Theorem anytime_cvi_bound_stays_below : forall p M delta range T1 T,
  0 < delta < 1 -> 0 <= range -> 100 <= T1 <= T ->
  cvi_bound p M delta range T1 <= T1 -> cvi_bound p M delta range T <= T.
Proof. exact cvi_bound_stays_below. Qed.

(** * The plans of anytime-lscvi, with or without H *)
Section LSCVIPlans.
  Variables (M : MDP) (E : feedback M) (offered : nat -> nat -> bool) (H : option R) (delta : R).
  Variables (nd : nat) (phi : nat -> nat -> vector) (J : R) (v : nat -> R) (best : nat -> nat).
  Hypothesis gain : attains M J v best.
  Hypothesis best_offered : forall s, is_state M s -> offered s (best s) = true.
  Hypothesis span_suffices : forall B, H = Some B -> span (nS M) v <= B.
  Let t := task_of E offered H delta.

  (** With either preset, a descent stops as in Go, because no value would fall by more than τ. It
      never stops at the limit on sweeps that Coq's definition needs. *)
  Theorem anytime_lscvi_descent_ends : forall D gamma, 0 < gamma < 1 -> forall p values,
    let (last, level) := settled_sweep t nd gamma (lscvi_backup t nd phi p D gamma) values in
    greatest_fall gamma last level <= fall_limit nd gamma.
  Proof. eapply lscvi_descent_ends; eassumption. Qed.

  Variables (mu : nat -> vector) (theta : vector) (state act : history -> nat) (T : nat).
  Hypothesis linear : linear_feedback E nd phi mu theta.
  Hypothesis legal :
    forall h, valid (last_outcome E) h -> is_state M (state h) /\ is_action M (act h).
  Hypothesis delta_range : 0 < delta < 1.

  (** With the explicit bonus, whoever picks the states and actions, GainBound is at least J at
      every step. V(s) and the greatest Q(s,·) are at least J/(1-γ) - (max v - v(s))/γ, which may
      be below V*(s). *)
  Theorem anytime_lscvi_optimistic :
    1 - delta <= Pr (last_outcome E) (outcome_law M E state act) T (always (fun h =>
      lscvi_optimistic_for M t J v (lscvi_watching E t nd phi state act h))).
  Proof. eapply lscvi_optimistic; eassumption. Qed.
End LSCVIPlans.

(** * The exact shortcuts of package optimized

    model/Shortcuts.v defines them in the real numbers. These theorems are about that mathematics,
    and not about the Go source of the package. They hold on every path. *)

(** The counts of the transitions give the same Gram matrix as the steps do. Line 9's weight is the
    sum over s' of the target at s' times Λ⁻¹M(s'), where M(s') also comes from the counts. *)
Theorem shortcut_sufficient_statistics M nd phi lambda D
    (lambda_pos : 0 < lambda) (steps : in_model M D) :
  let G := gram_of nd lambda (features phi D) in
  represents nd G (counted_gram M phi lambda D) /\
  forall target i,
    weight nd phi G D target i = Sum (nS M) (fun s' => target s' * solve nd G (moment M phi D s') i).
Proof. split; [apply gram_from_counts|intros; apply weight_from_moments]; assumption. Qed.

(** Algorithm 1, printed or repaired, has the same counts, Q and V at every step if it updates only
    the visited pair whenever V did not move at the step before. *)
Theorem shortcut_skipped_updates ver nS nA r gamma H beta s1 h
    (H_nonneg : 0 <= H) (start : (s1 <= nS)%nat) (path : valid nS h) :
  same_tables nS nA (fst (skipping_run ver nS nA r gamma H beta s1 h))
                    (cvi_run ver nS nA r gamma H beta s1 h).
Proof. apply skipping_same_tables; assumption. Qed.

(** Algorithm 2 has the same episodes if it compares determinants only when a budget has run out,
    however the costs are rounded up and the budgets down. *)
Theorem shortcut_lazy_determinant nd phi lambda cost round_down D (lambda_pos : 0 < lambda)
    (rounds_up : forall leverage, Rmin leverage 1 <= cost leverage)
    (rounds_down : forall budget, round_down budget <= budget) :
  fst (lazy_episode nd phi lambda cost round_down D)
  = fold_right (observe nd phi) (first_episode nd lambda) D.
Proof. apply lazy_same_episode; assumption. Qed.

(** A plan of Algorithm 2, or of its variant that clips at the visited states, on the data [D]. *)
Section ShortcutsOfPlans.
  Variables (rule : clipping R) (M : MDP) (nd : nat) (phi : nat -> nat -> nat -> R).
  Variables (lambda gamma H beta : R) (D : list transition) (last : nat) (state : nat -> nat).
  Hypothesis numbered : forall s, plans_over rule M D s <-> exists i, (i <= last)%nat /\ state i = s.
  Hypotheses (steps : in_model M D) (gamma_range : 0 <= gamma < 1) (H_nonneg : 0 <= H).

  Let B := {| scores := episode_scores (reward M) nd phi lambda gamma beta D; last_choice := nA M;
              stage_gamma := gamma; stage_H := H; last_number := last; state_of := state |}.

  (** The paper's Q after n + 1 backups. *)
  Let Q n := Qu (plan rule (nS M) (nA M) nd (reward M) phi lambda gamma H beta D (S n)).

  (** Keeping the values as targets and a depth gives the same Q. *)
  Theorem shortcut_targets_and_depth n s a : Q n s a = stage_Q B (stage_at B n) s a.
  Proof. apply (plan_by_stages M nd phi lambda beta D rule B); auto. Qed.

  (** Once a backup moves neither the targets nor the depth, Q stays as it is. *)
  Theorem shortcut_settled_targets i (x := stage_at B i)
      (settled : same_targets B (next_stage B x) x) (still : depth (next_stage B x) = depth x) :
    forall n s a, Q (n + i)%nat s a = stage_Q B x s a.
  Proof. apply (fixed_plan M nd phi lambda beta D rule B); auto. Qed.

  (** If a backup does not move the targets, and the cap clips none after it or after N backups, then
      all N have those targets, and the depth of the closed form. *)
  Theorem shortcut_closed_form_depth i N (x := stage_at B i)
      (settled : same_targets B (next_stage B x) x)
      (unclipped : target_spread B x <= Rmin (depth (next_stage B x)) (tail_depth B x N)) :
    forall n s a, (n <= N)%nat ->
      Q (n + i)%nat s a = stage_Q B {| targets := targets x; depth := tail_depth B x n |} s a.
  Proof. apply (sliding_plan M nd phi lambda beta D rule B); auto. Qed.
End ShortcutsOfPlans.

(** * Counterexamples to the printed statements

    A model with nS = 0 has one state. Then sp v* = 0, and so the paper's H and β are 0. *)

(** At T = 4, the printed estimate of PV₁ is off by 1, where Lemmas 3 and 9 allow 0. *)
Definition printed_estimate_errs :=
  let V1 := Vt (cvi Printed sure_reward (tabular_gamma 4) 0 0 0 []) in
  average_optimal sure_reward 1 (fun _ => 0) /\ nS sure_reward = O /\
  cvi_error Printed sure_reward (tabular_gamma 4) 0 0 0 [O] V1 0 0 = -1.

Theorem lemma_3_printed_false : printed_estimate_errs.
Proof.
  unfold printed_estimate_errs. rewrite tabular_gamma_4.
  exact (conj (proj1 sure_reward_optimal) (conj eq_refl printed_error)).
Qed.

(** Repaired or not, Lemma 9 also fails with sp v* for sp V: on [coin], sp v* = 0 and V(s) = s. *)
Theorem lemma_9_printed_false : printed_estimate_errs /\
  average_optimal coin 0 (fun _ => 0) /\ nS coin = 1%nat /\
  forall ver gamma H beta next, cvi_error ver coin gamma H beta 0 [next] INR 1 0 = - 1 / 2.
Proof. exact (conj lemma_3_printed_false (conj coin_optimal (conj eq_refl coin_error))). Qed.

(** At T = 4, the printed algorithm is optimistic with probability 0. *)
Theorem lemma_4_printed_false : let gamma := tabular_gamma 4 in
  discounted_optimal sure_reward gamma (fun _ => 2) /\
  Pr 0 (law_of sure_reward 0 (cvi_action Printed sure_reward gamma 0 0 0)) 4
     (always (cvi_optimistic Printed sure_reward gamma 0 0 0 (fun _ => 2))) = 0.
Proof. rewrite tabular_gamma_4. exact (conj (proj2 sure_reward_optimal) printed_not_optimistic). Qed.

(** Its regret is surely T/2 once T ≥ 16(1+β)⁴. That is every large T, for any β of order √ln T. *)
Theorem theorem_2_printed_false : average_optimal two_rewards 1 (fun _ => 0) /\ nS two_rewards = O /\
  (forall H beta T, 0 <= H -> 0 <= beta -> 16 * (1 + beta) ^ 4 <= INR T ->
     let act := cvi_action Printed two_rewards (tabular_gamma T) H beta 0 in
     Pr 0 (law_of two_rewards 0 act) T (fun h => regret two_rewards 0 act 1 h = INR T / 2) = 1) /\
  forall C, exists T0, forall T beta,
     (T0 <= T)%nat -> 0 <= beta <= C * sqrt (ln (INR T)) -> 16 * (1 + beta) ^ 4 <= INR T.
Proof.
  exact (conj two_rewards_optimal (conj eq_refl (conj printed_regret_linear log_bonus_is_small))).
Qed.

(** Even the repaired algorithm loses 1/2 there, so its bound needs a term without sp v*. *)
Theorem theorem_2_needs_constant : forall ver gamma H beta h, valid 0 h -> h <> [] ->
  1 / 2 <= regret two_rewards 0 (cvi_action ver two_rewards gamma H beta 0) 1 h.
Proof. exact first_step_regret. Qed.

(** Algorithm 2's regret is surely 1 on a model where the printed bound is 0. *)
Theorem theorem_5_printed_false : exists M nd phi mu J v,
  linear_mdp M nd phi mu /\ average_optimal M J v /\ span (nS M) v = 0 /\
  forall gamma T, 0 <= gamma < 1 -> (2 <= T)%nat ->
    let act := learner_on AllStates M nd phi 1 gamma 0 0 T 0 in
    Pr (nS M) (law_of M 0 act) T (fun h => regret M 0 act J h = 1) = 1.
Proof. exact regret_counterexample. Qed.

(** With signed measures and ‖μ(S)‖ ≤ √d, a V into [0,1] can need a weight of norm above √d. *)
Theorem lemma_12_printed_false : exists M phi mu V, let mass := integral M mu (fun _ => 1) in
  (forall s a s', P M s a s' = dot 1 (phi s a) (mu s')) /\ (forall s a, short 1 (phi s a)) /\
  dot 1 mass mass <= card 1 /\ within M 1 V /\
  forall w, (forall s, is_state M s -> PV M V s 0 = dot 1 (phi s O) w) -> card 1 < dot 1 w w.
Proof. do 4 eexists. exact signed_weight_too_large. Qed.

(** With d = λ = 1, L = 128, B = D = 0 and ε = 0.49, no cover is as small as Lemma 15 says. *)
Theorem lemma_15_printed_false : exists phi, (forall s a, short 0 (phi s a)) /\
  ~ covered (value_class O O phi 1 128 0 0) (close 1 0.49) (ln (1 + 8 * 128 / 0.49)).
Proof. eexists. exact printed_cover_too_small. Qed.

(** On one state, at T = 3, the variant of Lemma 17 is not optimistic at its last step. *)
Theorem lemma_17_printed_false : exists M nd phi mu, nS M = O /\ linear_mdp M nd phi mu /\
  forall gamma, 0 < gamma < 1 -> exists Vstar, discounted_optimal M gamma Vstar /\
    let rule := MinOracle (Min (nS M) Vstar) in
    let D := known (run_on rule M nd phi 1 gamma 0 0 3 0 [O; O]) in
    ~ optimistic_values M gamma Vstar (values_on rule M nd phi 1 gamma 0 0 D 1).
Proof. exact oracle_counterexample. Qed.

(** With d = λ = 1 and T = 2, there are surely more than log₂ 3 episodes. *)
Theorem lemma_21_printed_false : exists M phi mu, linear_mdp M 0 phi mu /\ forall gamma H beta,
  Pr (nS M) (law_of M 0 (learner_on AllStates M 0 phi 1 gamma H beta 2 0)) 2 (fun h =>
    information 0 1 2 / ln 2 < INR (number (run_on AllStates M 0 phi 1 gamma H beta 2 0 h))) = 1.
Proof. exact episode_count_counterexample. Qed.

(** * The hypotheses can be met

    The lemmas on matrices and noise have their instances in instances/ConcentrationInstances.v. *)

(** [example] is a linear MDP with two states, a gain of 2/3, and sp v* = 1/3. *)
Theorem example_model : nS example = 1%nat /\ linear_mdp example 1 example_P basis /\
  average_optimal example (2 / 3) example_bias /\ span 1 example_bias = 1 / 3.
Proof. exact (conj eq_refl (conj example_is_linear (conj example_optimal example_span))). Qed.

(** Theorem 2 there, at T = 10⁶ and δ = 1/10, bounds the regret by T/25. *)
Theorem theorem_2_instance : forall T, INR T = 1000 * 1000 ->
  let beta := tabular_explicit_beta example (2 / 3) (1 / 10) T in
  likely_regret example 0 (cvi_action Repaired example (tabular_gamma T) (2 / 3) beta 0)
    (2 / 3) (1 / 10) T (INR T / 25).
Proof. exact example_tabular_regret. Qed.

(** At T = 10¹², Theorem 5 with either β bounds it by T/100, and so does the theorem on the visited
    variant with the explicit β. With the paper's β that variant needs T = 10¹⁵, the longest horizon
    that spec.Params accepts, for T/25. *)
Theorem theorem_5_instance : forall T,
  let regret_within rule H beta B := likely_regret example 0
    (learner_on rule example 1 example_P 1 (linear_gamma T) H beta T 0) (2 / 3) (1 / 10) T B in
  let explicit H := explicit_beta example 1 1 H (1 / 10) T in
  (INR T = 10 ^ 12 ->
     regret_within AllStates (2 / 3) (explicit (2 / 3)) (INR T / 100) /\
     regret_within AllStates (2 / 3) (paper_beta 6 1 (2 / 3) (1 / 10) T) (INR T / 100) /\
     regret_within VisitedStates 1 (explicit 1) (INR T / 100)) /\
  (INR T = 10 ^ 15 -> regret_within VisitedStates 1 (paper_beta 8 1 1 (1 / 10) T) (INR T / 25)).
Proof.
  intros T. split; [intros long; repeat split|exact (example_visited_paper_regret T)];
    [apply example_linear_regret|apply example_linear_regret|apply example_visited_regret]; auto.
Qed.

(** The bounds in the √T form are then as small. *)
Theorem sqrt_instances : forall T,
  (INR T = 10 ^ 12 ->
     theorem_5_bound 6 (span 1 example_bias) (card 1) (1 / 10) (INR T) <= INR T / 100) /\
  (INR T = 10 ^ 15 -> visited_bound 8 1 (card 1) (1 / 10) (INR T) <= INR T / 25).
Proof. exact (fun T => conj (example_root_bound T) (example_visited_root_bound T)). Qed.

(** The Go source there, with H = 2/3: the preset returns parameters, the constructor accepts them,
    and the regret is likely to be small. The reference's limit on memory refuses Algorithm 2 at
    T = 10¹², so it has T = 10⁸. *)
Theorem source_instances : forall T,
  let learns {P} (agent_of : _ -> _ -> go_agent P) preset setting B := exists params,
    let problem := problem_of example 1 example_P in
    preset_params preset setting problem T (2 / 3) = Some params /\
    accepted (agent_of problem params) /\
    likely_regret example 0 (learner_of (agent_of problem params) 0) (2 / 3) (1 / 10) T B in
  (INR T = 10 ^ 12 -> learns source_ucbcvi (go_Paper 3 (1 / 10)) tabular_setting (INR T / 1000)) /\
  (INR T = 10 ^ 8 -> learns source_lscvi (go_Explicit (1 / 10)) linear_setting (INR T / 40)) /\
  (INR T = 10 ^ 8 -> learns source_visited (go_Explicit (1 / 10)) linear_setting (INR T / 5)).
Proof.
  exact (fun T => conj (example_go_ucbcvi T) (conj (example_go_lscvi T) (example_go_visited T))).
Qed.

(** The other two constructors accept such parameters too. *)
Theorem source_variants_instance : forall T, INR T = 10 ^ 8 ->
  let problem := problem_of example 1 example_P in
  (exists params, accepted (source_printed problem params)) /\
  exists Vstar params, discounted_optimal example (linear_gamma T) Vstar /\
    preset_params (go_Explicit (1 / 10)) linear_setting problem T (2 / 3) = Some params /\
    accepted (source_min_oracle problem params (Min 1 Vstar)).
Proof.
  intros T long.
  split; [eexists; exact (example_go_printed T long)|exact (example_go_min_oracle T long)].
Qed.

(** With λ = H = 1, γ = 1/2, β = 1/4 and G = 2, a plan meets the premises of both deficit
    theorems, and has a deficit. *)
Theorem deficit_instance : let D := [(1, 1, 1)%nat] in
  let V := target VisitedStates example 1 example_P 1 (1 / 2) 1 (1 / 4) D 0 in
  let g := deficit VisitedStates example 1 example_P 1 (1 / 2) 1 (1 / 4) D 1 in
  accurate example 1 example_P 1 (1 / 4) D V /\
  accurate example 1 example_P 1 (1 / 4) D (fun s => 1 / 2 * g s) /\ 0 < g O.
Proof. exact example_deficit. Qed.

(** Some search meets the contract. *)
Theorem search_instance : exists search, search_contract search.
Proof. exact accurate_search_exists. Qed.

(** [example_with_entrance] is [example] with a third state, to which no step leads. With unknown
    rewards of 0 or 1, the default anytime-cvi meets every hypothesis of [anytime_cvi_regret] there.
    The diameter is 2, and with δ = 1/10 the bound is below T from T = 4·10¹² on. *)
Theorem anytime_cvi_instance : forall search T, search_contract search ->
  let M := example_with_entrance in
  let C s := (s <= 1)%nat in
  let X := default_setup M (bernoulli_rewards M) every_action 2 (1 / 10) search in
  weakly_communicating M every_action C /\
  1 - 3 * (1 / 10) <= cvi_chance X T (always (fun h =>
    cvi_regret X (2 / 3) h
    <= steps_outside C (cvi_state X) h + cvi_tempered_bound M (1 / 10) 13 (INR (length h)))) /\
  forall t, 4 * 10 ^ 12 <= t -> cvi_tempered_bound M (1 / 10) 13 t <= t.
Proof.
  intros search T accurate. split; [exact entrance_weakly_communicating|].
  split; [apply example_tempered_regret, accurate|apply example_bounds_below].
Qed.

(** On [example] with such rewards, the bound of the explicit preset holds, and is below T from
    T = 5·10⁷ on. With H = 1, it is from T = 3·10⁶ on. *)
Theorem anytime_cvi_explicit_instance : forall search T, search_contract search ->
  let bound range := cvi_explicit_bound example (1 / 10) range in
  let within H range := let X := explicit_example search H in
    cvi_chance X T (always (fun h => cvi_regret X (2 / 3) h <= bound range (INR (length h)))) in
  (1 - 3 * (1 / 10) <= within None 13 /\ 1 - 2 * (1 / 10) <= within (Some 1) 3) /\
  forall t, (5 * 10 ^ 7 <= t -> bound 13 t <= t) /\ (3 * 10 ^ 6 <= t -> bound 3 t <= t).
Proof.
  intros search T accurate.
  split; [apply example_explicit_regret, accurate|apply example_bounds_below].
Qed.

(** anytime-lscvi on [example], with unknown rewards of 0 or 1, has a regret of at most T/4 at
    T = 10⁶. *)
Theorem anytime_lscvi_instance : forall T, INR T = 10 ^ 6 ->
  let E := bernoulli_rewards example in
  let act := lscvi_action E (task_of E (fun _ _ => true) (Some (1 / 3)) (1 / 20)) 1 example_P 0 in
  1 - 1 / 10 <= Pr (last_outcome E) (outcome_law example E (state_after E 0) act) T (fun h =>
    paid_regret example E (state_after E 0) act (2 / 3) h <= INR T / 4).
Proof. exact example_lscvi_regret. Qed.
