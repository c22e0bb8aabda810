(** Lemmas 6 and 16 for the targets that Algorithm 2 really regresses. They are
    proved for a class of functions, and each target is in that class. With the
    explicit β, that class has every V of span H. *)
From Spanclip Require Import PaperBonus.
From Spanclip Require Export LinearTheorems.

Section OwnTargets.
  Variables (M : MDP) (nd : nat) (phi : nat -> nat -> nat -> R) (mu : nat -> nat -> R).
  Variables (gamma H delta : R) (T s1 : nat).
  Hypothesis assumption_2 : linear_mdp M nd phi mu.
  Hypothesis start : is_state M s1.
  Hypothesis gamma_range : 0 <= gamma < 1.
  Hypothesis delta_range : 0 < delta < 1.
  Hypothesis H_nonneg : 0 <= H.

  Notation data lambda beta := (transitions s1 (learner_on AllStates M nd phi lambda gamma H beta T s1)).
  Notation chance lambda beta := (chance_on AllStates M nd phi lambda gamma H beta T s1).
  Notation target lambda beta := (target AllStates M nd phi lambda gamma H beta).

  Let acts lambda beta h : is_action M (learner_on AllStates M nd phi lambda gamma H beta T s1 h) := argmax_le _ _.
  Let lawful lambda beta := law_of_is_law M s1 _ start (acts lambda beta).

  Let in_class lambda beta D n : plan_target M nd phi lambda gamma H beta D (target lambda beta D n).
  Proof. apply target_is_plan_target; [exact H_nonneg|left; reflexivity|]. intros j s _. apply Min_le. Qed.

  Theorem own_weights_accurate lambda beta :
    0 < lambda -> enough_bonus M nd lambda H beta delta T ->
    1 - delta / 2 <= chance lambda beta (always (fun h => forall n z,
      let D := data lambda beta h in
      let G := gram_of nd lambda (features phi D) in
      let V := target lambda beta D n in
      Rabs (dot nd z (weight nd phi G D V) - dot nd z (integral M mu V)) <= beta * norm nd G z)).
  Proof.
    intros lambda_pos [explicit|(c & c_large & -> & long & ->)]; eapply (likely_mono (lawful _ _)).
    - apply (regression_explicit M nd phi lambda s1 _ lambda_pos start (acts _ _) mu assumption_2 H). lra.
    - intros h Hh _. apply (always_mono (nS M)); [|exact Hh]. intros k _ _ now%always_now n z. cbv zeta.
      eapply Rle_trans; [apply now|apply Rmult_le_compat_r; [apply sqrt_pos|exact explicit]].
      apply target_within; [exact H_nonneg|left; reflexivity|]. intros s. apply Min_le.
    - apply (regression_paper nd T delta c long ltac:(lra) M phi mu gamma H); auto. lra.
    - intros h Hh _. apply (always_mono (nS M)); [|exact Hh]. intros k _ _ now%always_now n z. apply now, in_class.
  Qed.

  Theorem any_noise_small lambda act :
    0 < lambda -> (forall h, is_action M (act h)) ->
    1 - delta / 2 <= Pr (nS M) (law_of M s1 act) T (always (fun h => forall V, span (nS M) V <= H ->
      noise M nd phi lambda (transitions s1 act h) V <= explicit_beta M nd lambda H delta T - H * sqrt (lambda * card nd))).
  Proof.
    intros lambda_pos legal. eapply (likely_mono (law_of_is_law M s1 act start legal)).
    { exact (noise_explicit M (learner_sampling M s1 act start legal) nd phi lambda lambda_pos delta T (proj1 delta_range)). }
    cbn [steps_of learner_sampling]. intros h Hh len. apply (always_mono (nS M)); [|exact Hh]. rewrite len.
    intros k Hk few small%always_now V narrow. apply (Rle_trans _ _ _ (small H V narrow)).
    assert (grown : log_growth nd lambda phi (transitions s1 act k) <= information nd lambda T)
      by (eapply growth_le_information; eassumption).
    generalize (radius_mono _ _ _ _ (Rle_refl (card (nS M) * ln 2 + ln (1 / delta))) grown).
    unfold explicit_beta, radius. nra.
  Qed.

  Theorem own_noise_small c :
    0 <= c -> (2 <= T)%nat ->
    let beta := paper_beta c nd H delta T in
    1 - delta / 2 <= chance 1 beta (always (fun h => forall n,
      noise M nd phi 1 (data 1 beta h) (target 1 beta (data 1 beta h) n)
      <= 5 * H * card nd * sqrt (ln ((c + 1) * (card nd * INR T / delta))))).
  Proof.
    intros c_nonneg long beta. eapply (likely_mono (lawful _ _)).
    - apply (lemma16_paper nd T delta c long ltac:(lra) M phi mu gamma H); auto. lra.
    - intros h Hh _. apply (always_mono (nS M)); [|exact Hh]. intros k _ _ now%always_now n. apply now, in_class.
  Qed.
End OwnTargets.
