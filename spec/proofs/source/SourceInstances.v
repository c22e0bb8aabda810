(** The hypotheses of the theorems on the source can be met: on [example], spec.Explicit and
    spec.Paper return parameters, the constructors accept them, and the bounds say something.

    The reference's limit on memory refuses Algorithm 2 at T = 10¹², so it has T = 10⁸ here. *)
From Spanclip Require Export SourceRegret.
From Spanclip Require Import Concentration Algorithm1 Vectors ConcentrationInstances.
From Spanclip Require Import TabularInstances RegretInstances.
From Spanclip Require Import SourceGuards SourcePresets SourceUCBCVI SourceLSCVI SourceVisited.

Definition example_problem := problem_of example 1 example_P.

(** The preset gives parameters, the constructor accepts them, and with probability 9/10 the agent's
    regret on [example] is at most B. *)
Definition go_learns_example {Pointer}
    (agent_of : option spec_Problem -> go_Params -> go_agent Pointer)
    (preset : option go_Preset) (setting : Z) (T : nat) (H B : R) : Prop :=
  exists params, preset_params preset setting example_problem T H = Some params /\
  let agent := agent_of example_problem params in accepted agent /\
  1 - 1 / 10 <= Pr 1 (law_of example 0 (learner_of agent 0)) T (fun h =>
    regret example 0 (learner_of agent 0) example_gain h <= B).

Lemma horizon_in_Z T k : INR T = 10 ^ k -> Z.of_nat T = (10 ^ Z.of_nat k)%Z.
Proof. rewrite INR_IZR_INZ, pow_IZR. apply eq_IZR. Qed.

Lemma weaken_bound {Pointer} (agent : go_agent Pointer) T act B B' :
  acts_as agent example 0 T act -> (forall h, is_action example (act h)) -> B <= B' ->
  let chance B := Pr 1 (law_of example 0 (learner_of agent 0)) T (fun h =>
    regret example 0 (learner_of agent 0) example_gain h <= B) in
  1 - 1 / 10 <= chance B -> 1 - 1 / 10 <= chance B'.
Proof.
  intros acts legal below. cbv beta zeta. change 1%nat with (nS example).
  rewrite !(Simulation.same_regret_chance acts). intros likely.
  apply (likely_mono (law_of_is_law _ _ _ (Nat.le_0_l _) legal) _ _ _ _ likely). intros. lra.
Qed.

Section Tabular.
  Variable T : nat.
  Hypothesis horizon : INR T = 10 ^ 12.
  Let long := horizon_ge_2 (horizon_1e12 T horizon).
  Let delta_range : 0 < 1 / 10 < 1 := ltac:(lra).

  Theorem example_go_ucbcvi :
    go_learns_example source_ucbcvi (go_Paper 3 (1 / 10)) tabular_setting T (2 / 3) (INR T / 1000).
  Proof.
    assert (two : card 1 = 2) by (cbn; lra). pose proof (horizon_in_Z _ _ horizon) as exactly.
    assert (log : tabular_log example (1 / 10) T <= 33).
    { unfold tabular_log. cbn [example nS nA]. rewrite two, horizon. by_bits 46%nat. }
    set (beta := tabular_paper_beta 3 example (2 / 3) (1 / 10) T).
    assert (0 <= beta <= 10 ^ 99).
    { unfold beta, tabular_paper_beta. cbn [example nS]. set (root := sqrt _).
      assert (0 <= root <= 9) by (split; [apply sqrt_pos|apply sqrt_le; nra]). lra. }
    assert (chosen : preset_params (go_Paper 3 (1 / 10)) tabular_setting example_problem T (2 / 3)
      = Some (params_of T (tabular_gamma T) (2 / 3) beta 1)).
    { eapply preset_ok; eauto using betaPerSpan_tabular_paper;
        [right; exists 3; split; [lra|easy]|lia|lra]. }
    assert (made :
      accepted (source_ucbcvi example_problem (params_of T (tabular_gamma T) (2 / 3) beta 1))).
    { eexists. cbn [source_ucbcvi agent_new]. rewrite NewUCBCVI_eq.
      etransitivity; [apply (newUCBCVI_ok Repaired)|reflexivity].
      apply Validate_ok; [lia|lia|apply tabular_gamma_range; lia|lra|assumption]. }
    eexists. split; [exact chosen|]. split; [exact made|].
    replace (2 / 3) with (2 * span (nS example) example_bias) in chosen at 1
      by (rewrite example_span; lra).
    eapply weaken_bound;
      [apply ucbcvi_acts; [apply Nat.le_0_l|exact made]|intros; apply argmax_le| |].
    2: apply (go_ucbcvi_regret_sqrt example 1 T 0 example_P (1 / 10) example_gain example_bias)
      with (c := 3);
      auto using example_optimal, Nat.le_0_l, Rle_refl.
    rewrite example_span. cbn [example nS nA]. rewrite two, horizon. set (root := sqrt _).
    assert (root <= 2 * 10 ^ 7) by (apply sqrt_le; lra). lra.
  Qed.
End Tabular.

Section Linear.
  Variable T : nat.
  Hypothesis horizon : INR T = 10 ^ 8.
  Let within := horizon_1e8 T horizon.
  Let long := horizon_ge_2 within.
  Let exactly := horizon_in_Z _ _ horizon.
  Let delta_range : 0 < 1 / 10 < 1 := ltac:(lra).
  Let beta := explicit_beta example 1 1 (2 / 3) (1 / 10) T.
  Let params := params_of T (linear_gamma T) (2 / 3) beta 1.

  Let beta_small : 0 <= beta <= 3.6.
  Proof. pose proof (example_explicit_small within (2 / 3)). unfold beta. lra. Qed.

  Let chosen :
    preset_params (go_Explicit (1 / 10)) linear_setting example_problem T (2 / 3) = Some params.
  Proof. eapply preset_ok; eauto using betaPerSpan_linear_explicit; [lia|lra..]. Qed.

  Let passes : go_Params_Validate params 1 = Some no_error.
  Proof. apply Validate_ok; [lia|lia|apply linear_gamma_range, long|lra..]. Qed.

  Let wide : 2 * span (nS example) example_bias <= 2 / 3.
  Proof. rewrite example_span. lra. Qed.

  Theorem example_go_lscvi :
    go_learns_example source_lscvi (go_Explicit (1 / 10)) linear_setting T (2 / 3) (INR T / 40).
  Proof.
    assert (made : accepted (source_lscvi example_problem params)).
    { eexists. etransitivity; [apply NewLSCVI_ok, passes|]. rewrite exactly at 1. reflexivity. }
    exists params. split; [exact chosen|]. split; [exact made|].
    eapply weaken_bound;
      [apply lscvi_acts; [apply Nat.le_0_l|exact made]|intros; apply argmax_le| |].
    2: apply (go_lscvi_regret example 1 T 0 example_P (1 / 10) example_gain example_bias)
      with (mu := basis) (H := 2 / 3);
      auto using example_optimal, example_is_linear, Nat.le_0_l.
    fold beta. eapply Rle_trans; [apply (example_bound_small within)|]; lra.
  Qed.

  Theorem example_go_visited :
    go_learns_example source_visited (go_Explicit (1 / 10)) linear_setting T (2 / 3) (INR T / 5).
  Proof.
    assert (made : accepted (source_visited example_problem params)).
    { eexists. etransitivity; [apply NewLSCVIVisited_ok, passes|]. rewrite exactly at 1. reflexivity. }
    exists params. split; [exact chosen|]. split; [exact made|].
    eapply weaken_bound;
      [apply visited_acts; [apply Nat.le_0_l|exact made]|intros; apply argmax_le| |].
    2: apply (go_visited_regret example 1 T 0 example_P (1 / 10) example_gain example_bias)
      with (mu := basis) (H := 2 / 3);
      auto using example_optimal, example_is_linear, Nat.le_0_l; lra.
    fold beta. eapply Rle_trans; [apply (example_bound_small within)|]; nra.
  Qed.

  Theorem example_go_printed : accepted (source_printed example_problem params).
  Proof.
    eexists. cbn [source_printed agent_new]. rewrite NewUCBCVIPrinted_eq.
    etransitivity; [apply (newUCBCVI_ok Printed)|reflexivity].
    apply Validate_ok; [lia|lia|apply linear_gamma_range, long|lra..].
  Qed.

  Theorem example_go_min_oracle : exists Vstar params,
    discounted_optimal example (linear_gamma T) Vstar /\
    preset_params (go_Explicit (1 / 10)) linear_setting example_problem T (2 / 3) = Some params /\
    accepted (source_min_oracle example_problem params (Min 1 Vstar)).
  Proof.
    pose proof (linear_gamma_range T long) as gamma_range.
    destruct (discounted_optimal_exists example _ gamma_range) as [Vstar optimal].
    exists Vstar, params. do 2 (split; [assumption|]).
    assert (range : 0 <= Min 1 Vstar <= 1 / (1 - linear_gamma T)).
    { destruct (Min_attained 1 Vstar) as (s & state & ->). eapply Vstar_range; eassumption. }
    eexists. cbn [source_min_oracle agent_new]. unfold go_NewLSCVIMinOracle.
    unfold example_problem, problem_of, params, params_of.
    rewrite NewLSCVI_ok, CheckValue_ok by (exact passes || tauto). rewrite exactly at 1. reflexivity.
  Qed.
End Linear.
