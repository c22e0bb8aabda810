(** Skipping line 5 of Algorithm 2 on a budget changes no episode: optimized/lscvi_learner.go.

    A visit adds ln(1 + φᵀΛ̄⁻¹φ) to ln det Λ̄, which is at most its leverage φᵀΛ_k⁻¹φ. So the budget
    is never more than what ln det Λ̄ may still grow before the determinant has doubled. *)
From Spanclip Require Export Shortcuts Episodes.
From Spanclip Require Import Concentration GramFacts.

Section Lazy.
  Variables (nd : nat) (phi : nat -> nat -> vector) (lambda : R) (cost round_down : R -> R).
  Hypothesis lambda_pos : 0 < lambda.
  Hypothesis rounds_up : forall leverage, Rmin leverage 1 <= cost leverage.
  Hypothesis rounds_down : forall budget, round_down budget <= budget.

  Let after := episode_after nd phi lambda.

  (** How much ln det Λ̄ may still grow. *)
  Let room (x : episode R) := ln 2 + ln (determinant (gram_known x)) - ln (determinant (gram_seen x)).

  Lemma lazy_step step D budget : budget <= room (after D) ->
    let (x, left) := lazy_observe nd phi cost round_down step (after D, budget) in
    x = after (step :: D) /\ left <= room x.
  Proof.
    destruct step as [[s a] s']. change (after (_ :: D)) with (observe nd phi (s, a, s') (after D)).
    destruct (episode_fields nd phi lambda D) as (_ & bar & kept). fold after in bar, kept.
    destruct (known_is_older nd phi lambda D) as [newer older]. fold after in older.
    unfold lazy_observe, observe, room. set (x := after D) in *.
    set (G := gram_add nd (phi s a) (gram_seen x)). set (leverage := inner nd (gram_known x) _ _).
    assert (0 < determinant (gram_known x) <= determinant (gram_seen x)) as [positive grown].
    { rewrite bar, kept. split; [|rewrite older, features_app];
        auto using det_positive, det_grows. }
    assert (0 <= inner nd (gram_seen x) (phi s a) (phi s a) <= leverage) as fallen.
    { unfold leverage. rewrite bar, kept. split; [|rewrite older, features_app];
        auto using inner_nonneg, inner_falls. }
    assert (G_pos : 0 < determinant G) by (unfold G; rewrite determinant_add; nra).
    assert (adds : ln (determinant G) <= ln (determinant (gram_seen x)) + leverage).
    { unfold G. rewrite determinant_add, ln_mult by lra.
      generalize (ln_le_linear (1 + inner nd (gram_seen x) (phi s a) (phi s a))). lra. }
    set (growth := determinant G / determinant (gram_known x)).
    assert (growth * determinant (gram_known x) = determinant G) by (unfold growth; field; lra).
    intros within_room. cbn [op_less op_one op_add op_mul real_ops]. destruct Rle_dec as [lasts|_].
    - assert (leverage <= cost leverage).
      { generalize (rounds_up leverage) (ln_le _ _ positive grown).
        assert (ln 2 < 1) by (apply exp_lt_inv; rewrite exp_ln by lra; apply exp_ineq1; lra).
        by_cases. }
      destruct Rlt_dec as [doubled|]; [|cbn [gram_known gram_seen]; split; [reflexivity|lra]].
      apply ln_increasing in doubled; [|lra]. rewrite ln_mult in doubled by lra.
      change (1 + 1) with 2 in doubled. lra.
    - destruct Rle_dec, Rlt_dec; try nra; (split; [reflexivity|]);
        (eapply Rle_trans; [apply rounds_down|]); cbn [gram_known gram_seen].
      + unfold growth. rewrite !ln_quotient; auto using Rdiv_lt_0_compat; lra.
      + rewrite ln_quotient, ln_1; lra.
  Qed.

  Theorem lazy_same_episode D :
    fst (lazy_episode nd phi lambda cost round_down D) = episode_after nd phi lambda D.
  Proof.
    enough (let (x, budget) := lazy_episode nd phi lambda cost round_down D in
            x = after D /\ budget <= room x)
      by (destruct lazy_episode; tauto).
    induction D as [|step D IH]; cbn [lazy_episode fold_right].
    - split; [reflexivity|]. eapply Rle_trans; [apply rounds_down|]. unfold room.
      cbn [first_episode gram_known gram_seen]. rewrite ln_quotient, ln_1; lra.
    - fold (lazy_episode nd phi lambda cost round_down D).
      destruct lazy_episode as [x budget], IH as [-> IH].
      apply lazy_step, IH.
  Qed.
End Lazy.
