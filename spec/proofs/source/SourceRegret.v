(** The regret theorems, of the Go source. Each takes the parameters from SourcePresets.v, replaces
    the Go agent by the model's learner, which acts the same, and applies the model's theorem. *)
From Spanclip Require Export Agents.
From Spanclip Require Import Algorithm1 Theorem2 LinearTheorems.
From Spanclip Require Import Simulation SourcePresets SourceUCBCVI SourceLSCVI SourceVisited.

Section Regret.
  Variables (M : MDP) (nd T s1 : nat) (phi : nat -> nat -> nat -> R) (delta J : R) (v : nat -> R).
  Hypotheses (assumption_1 : average_optimal M J v) (start : is_state M s1).
  Hypotheses (long : (2 <= T)%nat) (delta_range : 0 < delta < 1).
  Let problem := problem_of M nd phi.
  Let sp := span (nS M) v.

  Theorem go_presets params c H :
    let returns preset setting := preset_params preset setting problem T H = Some params in
    let tabular beta := params = params_of T (tabular_gamma T) H beta 1 in
    let linear beta := params = params_of T (linear_gamma T) H beta 1 in
    (returns (go_Paper c delta) tabular_setting -> tabular (tabular_paper_beta c M H delta T)) /\
    (returns (go_Explicit delta) tabular_setting -> tabular (tabular_explicit_beta M H delta T)) /\
    (returns (go_Paper c delta) linear_setting -> linear (paper_beta c nd H delta T)) /\
    (returns (go_Explicit delta) linear_setting -> linear (explicit_beta M nd 1 H delta T)).
  Proof using long delta_range.
    cbv beta zeta. repeat split; intros chosen; eapply preset_sound in chosen as ->;
      eauto using betaPerSpan_tabular_paper, betaPerSpan_tabular_explicit, betaPerSpan_linear_paper,
        betaPerSpan_linear_explicit.
  Qed.

  (** If the agent's constructor accepts, its regret is at most B with probability 1 - δ. *)
  Let likely_within {Pointer} (agent : go_agent Pointer) (B : R) : Prop := accepted agent ->
    let act := learner_of agent s1 in
    1 - delta <= Pr (nS M) (law_of M s1 act) T (fun h => regret M s1 act J h <= B).

  Theorem go_ucbcvi_regret_sqrt params c : 3 <= c ->
    preset_params (go_Paper c delta) tabular_setting problem T (2 * sp) = Some params ->
    likely_within (source_ucbcvi problem params)
      ((8 * c + 4) * (1 + sp) * sqrt (card (nS M) ^ 2 * card (nA M) * INR T * tabular_log M delta T)).
  Proof.
    intros ? chosen. eapply preset_sound in chosen as ->; eauto using betaPerSpan_tabular_paper.
    intros made; cbv zeta. rewrite (same_regret_chance (ucbcvi_acts _ _ _ _ _ _ _ _ _ start made)).
    apply tabular_regret_sqrt; assumption.
  Qed.

  Theorem go_ucbcvi_regret params H : 2 * sp <= H ->
    preset_params (go_Explicit delta) tabular_setting problem T H = Some params ->
    likely_within (source_ucbcvi problem params)
      (tabular_bound M sp (tabular_gamma T) H (tabular_explicit_beta M H delta T) delta T).
  Proof.
    intros ? chosen. eapply preset_sound in chosen as ->; eauto using betaPerSpan_tabular_explicit.
    intros made; cbv zeta. rewrite (same_regret_chance (ucbcvi_acts _ _ _ _ _ _ _ _ _ start made)).
    apply (tabular_regret M J v); auto using Rle_refl; [apply tabular_gamma_range|]; lia.
  Qed.

  Variable mu : nat -> nat -> R.
  Hypothesis assumption_2 : linear_mdp M nd phi mu.
  Let gamma_range := linear_gamma_range T long.

  Theorem go_lscvi_regret_sqrt params c : 6 <= c ->
    preset_params (go_Paper c delta) linear_setting problem T (2 * sp) = Some params ->
    likely_within (source_lscvi problem params) ((12 * c + 9) * (1 + sp)
      * sqrt (card nd ^ 3 * INR T * ln (INR T) * ln (card nd * INR T / delta))).
  Proof.
    intros ? chosen. eapply preset_sound in chosen as ->; eauto using betaPerSpan_linear_paper.
    intros made; cbv zeta. rewrite (same_regret_chance (lscvi_acts _ _ _ _ _ _ _ _ _ start made)).
    apply (algorithm_2_regret_sqrt M nd phi mu c delta J v); assumption.
  Qed.

  Theorem go_lscvi_regret params H : 2 * sp <= H ->
    preset_params (go_Explicit delta) linear_setting problem T H = Some params ->
    likely_within (source_lscvi problem params)
      (linear_regret_bound nd 1 (linear_gamma T) delta sp H (2 * explicit_beta M nd 1 H delta T) T).
  Proof.
    intros ? chosen. eapply preset_sound in chosen as ->; eauto using betaPerSpan_linear_explicit.
    intros made; cbv zeta. rewrite (same_regret_chance (lscvi_acts _ _ _ _ _ _ _ _ _ start made)).
    apply algorithm_2_regret with (mu := mu); auto using Rlt_0_1. left. apply Rle_refl.
  Qed.

  Theorem go_visited_regret_sqrt params c H : 8 <= c -> 1 <= H -> 2 * sp <= H ->
    preset_params (go_Paper c delta) linear_setting problem T H = Some params ->
    likely_within (source_visited problem params) (6 * (c + 3) ^ 2 * H
      * sqrt (card nd ^ 5 * INR T * ln (INR T)) * ln (card nd * INR T / delta)).
  Proof.
    intros ? ? ? chosen. eapply preset_sound in chosen as ->; eauto using betaPerSpan_linear_paper.
    intros made; cbv zeta. rewrite (same_regret_chance (visited_acts _ _ _ _ _ _ _ _ _ start made)).
    apply (visited_regret_in_roots M nd phi mu c delta J v); assumption.
  Qed.

  Theorem go_visited_regret params H : 0 < H -> 2 * sp <= H ->
    preset_params (go_Explicit delta) linear_setting problem T H = Some params ->
    let beta := explicit_beta M nd 1 H delta T in let G := 1 + H + 2 * beta in
    likely_within (source_visited problem params)
      (linear_regret_bound nd 1 (linear_gamma T) delta sp (H + G) (2 * beta + G / H * beta) T).
  Proof.
    intros ? ? chosen beta G.
    eapply preset_sound in chosen as ->; eauto using betaPerSpan_linear_explicit.
    intros made; cbv zeta. rewrite (same_regret_chance (visited_acts _ _ _ _ _ _ _ _ _ start made)).
    apply visited_regret_bounded with (mu := mu); auto using Rlt_0_1; [|left; apply Rle_refl].
    assert (0 <= beta) by (apply explicit_beta_nonneg; lra).
    change (1 + linear_gamma T * (H + 2 * beta / sqrt 1) <= 1 + H + 2 * beta). rewrite sqrt_1. nra.
  Qed.

  (** Lemma 17. The Go is the variant as printed, so it has no regret bound. *)
  Theorem go_min_oracle_optimism params H Vstar : 2 * sp <= H ->
    discounted_optimal M (linear_gamma T) Vstar ->
    preset_params (go_Explicit delta) linear_setting problem T H = Some params ->
    let agent := source_min_oracle problem params (Min (nS M) Vstar) in accepted agent ->
    1 - delta / 2 <= Pr (nS M) (law_of M s1 (learner_of agent s1)) T (always (fun h =>
      forall p u, agent_after agent s1 h = Some p -> (length h < u <= T)%nat ->
      planned_optimistic M (linear_gamma T) Vstar p T ->
      planned_optimistic M (linear_gamma T) Vstar p u)).
  Proof.
    intros wide optimal chosen.
    eapply preset_sound in chosen as ->; eauto using betaPerSpan_linear_explicit. intros agent made.
    rewrite (same_chance (min_oracle_acts _ _ _ _ _ _ _ _ _ start _ made)).
    eapply (likely_mono (learner_lawful _ _ _ _ _ _ _ _ _ _ start)).
    { apply unrepaired_optimism with (mu := mu) (J := J) (v := v); eauto using Rlt_0_1, Rle_refl. }
    intros run valid_run _. apply (always_mono (nS M)); [|exact valid_run].
    intros h past _ spreads%always_now p u reached ahead last s a state action.
    destruct (min_oracle_plans _ _ _ _ _ _ _ _ _ start _ made h p u s a
      past ahead reached state action).
    do 2 eexists. do 2 (split; [eassumption|]). apply spreads; try assumption.
    intros s' a' state' action'.
    destruct (last s' a' state' action') as (q & w & shown_q & shown_v & above).
    destruct (min_oracle_plans _ _ _ _ _ _ _ _ _ start _ made h p T s' a'
      past ltac:(lia) reached state' action')
      as [model_q model_v].
    replace (S T - T)%nat with 1%nat in * by lia.
    rewrite model_q in shown_q. rewrite model_v in shown_v.
    injection shown_q as <-. injection shown_v as <-. exact above.
  Qed.
End Regret.
