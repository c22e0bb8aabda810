(** spec/preset.go: the presets Paper and Explicit compute the γ, λ and β of the theorems. *)
From Spanclip Require Import Concentration Theorem2 LinearSetting RootBounds.
From Spanclip Require Import Agents SourceGuards.

Lemma WithBeta_sound preset setting size T gamma H b params :
  go_Preset_betaPerSpan preset setting size (Build_go_Params T gamma H 0 1) = Some b ->
  go_Preset_WithBeta preset setting size (Build_go_Params T gamma H 0 1) = Some (params, no_error) ->
  params = Build_go_Params T gamma H (H * b) 1.
Proof.
  intros bonus. destruct preset. unfold go_Preset_WithBeta. tidy_premise. rewrite bonus. cbn [bind].
  destruct (go_Params_Validate (Build_go_Params T gamma H 0 1)) as [[|]|]; try discriminate.
  destruct go_checkDelta as [[|]|], go_Params_Validate as [[|]|];
    each_passing_path; try discriminate; intros [= <-]; reflexivity.
Qed.

Lemma checkDelta_ok delta : 0 < delta < 1 -> go_checkDelta delta = Some no_error.
Proof. intros. unfold go_checkDelta. run. reflexivity. Qed.

Section Presets.
  Variables (M : MDP) (nd T : nat) (phi : nat -> nat -> nat -> R) (delta H : R).
  Hypotheses (long : (2 <= T)%nat) (delta_range : 0 < delta < 1).
  Let size := Build_spec_Size (int_card (nS M)) (int_card (nA M)) (int_card nd).
  Let start gamma := Build_go_Params (Z.of_nat T) gamma H 0 1.

  Let T_ge_2 : 2 <= INR T := le_INR 2 T long.
  Let as_card n : IZR (int_card n) = card n := eq_sym (INR_IZR_INZ (S n)).

  (** * γ *)

  Definition preset_gamma (setting : Z) : R :=
    if (setting =? linear_setting)%Z then linear_gamma T else tabular_gamma T.

  Lemma Params_eq preset setting : go_Preset_Params preset setting size (Z.of_nat T) H
    = let* (params, e) := go_Preset_WithBeta preset setting size (start (preset_gamma setting)) in
      Some (params, e).
  Proof.
    assert (0 <= 1 / INR T) by (apply Rlt_le, Rdiv_lt_0_compat; lra).
    assert (0 <= ln (INR T) / INR T)
      by (apply Rmult_le_pos; [apply ln_nonneg|apply Rlt_le, Rinv_0_lt_compat]; lra).
    unfold go_Preset_Params, preset_gamma, linear_setting. rewrite <- INR_IZR_INZ. tidy.
    rewrite Rmax_left by lra. destruct (setting =? 1)%Z; do 3 step; reflexivity.
  Qed.

  (** * β *)

  (** The preset's β is [beta], whatever γ is. *)
  Definition bonus_is (preset : option go_Preset) (setting : Z) (beta : R) : Prop :=
    forall p gamma, preset = Some p ->
    exists b, go_Preset_betaPerSpan p setting size (start gamma) = Some b /\ beta = H * b.

  Let S_ge_1 := card_ge_1 (nS M).
  Let A_ge_1 := card_ge_1 (nA M).
  Let d_ge_1 := card_ge_1 nd.

  Let surprise : 0 < - ln delta.
  Proof. rewrite <- ln_reciprocal by lra. apply surprise_pos, delta_range. Qed.

  Let SAT_ge_1 : 1 <= card (nS M) * card (nA M) * INR T.
  Proof. assert (1 <= card (nS M) * card (nA M)) by nra. nra. Qed.

  Let tabular_log_eq : tabular_log M delta T = ln (card (nS M) * card (nA M) * INR T) + - ln delta.
  Proof. apply ln_quotient; lra. Qed.

  Ltac compute_bonus function :=
    intros ? gamma [= <-]; eexists; split;
    [unfold function, tabular_setting, linear_setting, size, start; tidy;
     rewrite !as_card, <- INR_IZR_INZ; run; reflexivity|].

  Lemma betaPerSpan_tabular_paper c :
    bonus_is (go_Paper c delta) tabular_setting (tabular_paper_beta c M H delta T).
  Proof.
    pose proof (ln_nonneg _ SAT_ge_1).
    assert (0 <= card (nS M) * (ln (card (nS M) * card (nA M) * INR T) + - ln delta)) by nra.
    compute_bonus go_Preset_betaPerSpan.
    unfold tabular_paper_beta. rewrite tabular_log_eq. ring.
  Qed.

  Lemma betaPerSpan_tabular_explicit :
    bonus_is (go_Explicit delta) tabular_setting (tabular_explicit_beta M H delta T).
  Proof.
    pose proof (ln_nonneg _ SAT_ge_1). assert (0 <= card (nS M) * ln 2) by (pose proof ln_lt_2; nra).
    compute_bonus go_Preset_betaPerSpan.
    unfold tabular_explicit_beta. rewrite tabular_log_eq, Rplus_assoc. reflexivity.
  Qed.

  Lemma betaPerSpan_linear_paper c :
    bonus_is (go_Paper c delta) linear_setting (paper_beta c nd H delta T).
  Proof.
    assert (dT : 1 <= card nd * INR T) by nra. pose proof (ln_nonneg _ dT).
    compute_bonus go_Preset_betaPerSpan.
    unfold paper_beta. rewrite ln_quotient by lra. unfold Rminus. ring.
  Qed.

  Lemma betaPerSpan_linear_explicit :
    bonus_is (go_Explicit delta) linear_setting (explicit_beta M nd 1 H delta T).
  Proof.
    assert (0 < INR T / (1 * card nd)) by (apply Rdiv_lt_0_compat; lra).
    assert (0 <= card nd * ln (1 + INR T / (1 * card nd)))
      by (apply Rmult_le_pos; [|apply ln_nonneg]; lra).
    assert (0 <= card (nS M) * ln 2) by (pose proof ln_lt_2; nra).
    compute_bonus go_Preset_betaPerSpan.
    unfold explicit_beta, information. rewrite ln_reciprocal by lra. reflexivity.
  Qed.

  (** * The parameters *)

  Section AnyBonus.
    Context {preset : option go_Preset} {setting : Z} {beta : R}.
    Hypothesis bonus : bonus_is preset setting beta.

    (** If the preset returns parameters, they are the theorems'. *)
    Theorem preset_sound params :
      preset_params preset setting (problem_of M nd phi) T H = Some params ->
      params = params_of T (preset_gamma setting) H beta 1.
    Proof.
      destruct preset as [p|]; [|discriminate].
      destruct (bonus p (preset_gamma setting) eq_refl) as (b & computed & ->).
      change (preset_params _ _ _ _ _)
        with (without_error (go_Preset_Params p setting size (Z.of_nat T) H)).
      rewrite Params_eq. destruct go_Preset_WithBeta as [[q [|]]|] eqn:returned; try discriminate.
      intros [= <-]. exact (WithBeta_sound _ _ _ _ _ _ _ _ computed returned).
    Qed.

    Hypothesis which :
      preset = go_Explicit delta \/ exists c, 0 <= c <= 10 ^ 99 /\ preset = go_Paper c delta.
    Hypothesis known_setting : setting = tabular_setting \/ setting = linear_setting.
    Hypothesis short_enough : (Z.of_nat T <= 10 ^ 15)%Z.
    Hypotheses (H_range : 0 <= H <= 10 ^ 99) (beta_range : 0 <= beta <= 10 ^ 99).

    Lemma preset_passes b : 0 <= b <= 10 ^ 99 ->
      go_Params_Validate (params_of T (preset_gamma setting) H b 1) setting = Some no_error.
    Proof.
      intros. apply Validate_ok; try assumption; [|lia|]; destruct known_setting as [-> | ->];
        [easy|easy|apply tabular_gamma_range; lia|apply linear_gamma_range, long].
    Qed.

    Lemma WithBeta_ok p : preset = Some p ->
      go_Preset_WithBeta p setting size (start (preset_gamma setting))
      = Some (params_of T (preset_gamma setting) H beta 1, no_error).
    Proof.
      intros chosen. destruct (bonus p (preset_gamma setting) chosen) as (b & computed & scaled).
      pose proof (preset_passes 0 ltac:(lra)) as before.
      pose proof (preset_passes beta beta_range) as after.
      pose proof (checkDelta_ok delta delta_range). rewrite scaled in after |- *.
      revert computed before after. generalize (preset_gamma setting). unfold start, size, params_of.
      intros gamma computed before after. unfold go_Preset_WithBeta. rewrite chosen in which.
      destruct which as [[= ->]|(c & ? & [= ->])], known_setting as [-> | ->];
        unfold tabular_setting, linear_setting in *; run; reflexivity.
    Qed.

    (** Within these limits it does return them. *)
    Theorem preset_ok : preset_params preset setting (problem_of M nd phi) T H
      = Some (params_of T (preset_gamma setting) H beta 1).
    Proof.
      assert (exists p, preset = Some p) as [p chosen]
        by (destruct which as [->|(c & _ & ->)]; eexists; reflexivity).
      transitivity (without_error (go_Preset_Params p setting size (Z.of_nat T) H));
        [rewrite chosen|rewrite Params_eq, (WithBeta_ok p chosen)]; reflexivity.
    Qed.
  End AnyBonus.
End Presets.
