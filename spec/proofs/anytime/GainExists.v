(** A weakly communicating model meets Assumption 1: it has one optimal gain, and a bias.

    The span of the discounted V* is bounded, whatever γ is. So (1-γ)·min V* and V* - min V* solve
    the average-reward equation up to an error of order 1-γ, and they have a cluster point. *)
From Coq Require Import Classical.
From Spanclip Require Export WeaklyCommunicating.
From Spanclip Require Import Cluster Discounted.

(** J and v solve the equation of Assumption 1 up to [e]. *)
Definition nearly_optimal (M : MDP) (offered : nat -> nat -> bool) (e J : R) (v : nat -> R) :=
  forall s, is_state M s ->
    (exists a, usable M offered s a /\ J + v s - e <= reward M s a + PV M v s a) /\
    forall a, usable M offered s a -> reward M s a + PV M v s a <= J + v s + e.

Section GainExists.
  Variables (M : MDP) (offered : nat -> nat -> bool) (C : nat -> Prop).
  Hypothesis weakly : weakly_communicating M offered C.
  Let closed := class_closed _ _ _ weakly.

  (** V* among the available actions: an action that is not available stands for one that is. *)
  Lemma discounted_among gamma : 0 <= gamma < 1 -> exists V, forall s, is_state M s ->
    0 <= V s <= cap gamma /\ (exists a, usable M offered s a /\ V s = Q_of M gamma V s a) /\
    forall a, usable M offered s a -> Q_of M gamma V s a <= V s.
  Proof.
    intros range.
    set (instead s a := if offered s a then a else best_route M offered (fun _ _ => 0) s).
    assert (legal : forall s a, is_state M s -> is_action M a -> usable M offered s (instead s a)).
    { intros s a Hs Ha. unfold instead. destruct (offered s a) eqn:?; [split; assumption|].
      apply (best_route_is_route M offered C weakly), Hs. }
    set (M' := Build_MDP (nS M) (nA M) (fun s a => reward M s (instead s a)) (fun s a =>
      P M s (instead s a))
                 (fun s a Hs Ha => reward_range M s _ Hs (proj1 (legal s a Hs Ha)))
                 (fun s a Hs Ha => P_distribution M s _ Hs (proj1 (legal s a Hs Ha)))).
    destruct (discounted_optimal_exists M' gamma range) as [V optimal]. exists V. intros s Hs.
    split; [apply (Vstar_range M' gamma range V optimal s Hs)|]. rewrite (optimal s Hs). split.
    - destruct (Max_attained (nA M') (Q_of M' gamma V s)) as (a & Ha & ->). exists (instead s a).
      auto.
    - intros a [Ha ok]. replace a with (instead s a) by (unfold instead; rewrite ok; reflexivity).
      apply (Max_ge (nA M') (Q_of M' gamma V s) a Ha).
  Qed.

  (** If some action changes V by at most 1 on average, V + 2w is least in C, and so for -V. *)
  Lemma span_bounded : exists K, forall V,
    (forall s a, is_state M s -> usable M offered s a -> PV M V s a <= V s + 1) ->
    (forall s, is_state M s -> exists a, usable M offered s a /\ V s - 1 <= PV M V s a) ->
    span (nS M) V <= K.
  Proof.
    destruct (diameter_finite M offered C weakly) as (D & _ & diameter).
    destruct (entry_time_finite M offered C weakly) as (W & w & _ & range & _ & falls).
    assert (near_class : forall V s, is_state M s ->
      (forall i, is_state M i -> exists a, usable M offered i a /\ PV M V i a <= V i + 1) ->
      exists z, C z /\ V z - 2 * W <= V s).
    { intros V s Hs slow. pose proof (Min_le (nS M) (fun i => V i + 2 * w i)) as lowest.
      destruct (Min_attained (nS M) (fun i => V i + 2 * w i)) as (z & Hz & at_z).
      rewrite at_z in lowest.
      exists z. split; [|generalize (lowest s Hs) (range s) (range z); lra]. apply NNPP.
      intros outside.
      destruct (slow z Hz) as (a & ok & rise). generalize (falls z a Hz outside ok) rise.
      generalize (mean_ge_const (P_distribution M z a Hz (proj1 ok)) _ _ lowest).
      rewrite mean_add, mean_scale. unfold PV. lra. }
    exists (2 * D + 4 * W). intros V rises falls_little. apply span_le. intros i j Hi Hj.
    destruct (near_class V j Hj) as (low & low_inside & ?).
    { intros s Hs. destruct (falls_little s Hs) as (a & ok & _). eauto. }
    destruct (near_class (fun s => -1 * V s) i Hi) as (high & high_inside & ?).
    { intros s (a & ok & ?)%falls_little. exists a. split; [exact ok|]. unfold PV in *.
      rewrite mean_scale. lra. }
    enough (V high - V low <= 2 * D) by lra. apply (span_le_diameter M offered C closed); auto.
    intros s a Hs%(closed_states _ _ _ closed). auto.
  Qed.

  Lemma nearly_optimal_exists : exists K, forall e, 0 < e -> exists J v,
    nearly_optimal M offered e J v /\ 0 <= J <= 1 /\ forall s, is_state M s -> 0 <= v s <= K.
  Proof.
    destruct span_bounded as [K narrow]. exists K. intros e e_pos.
    assert (exists gamma, 0 <= gamma < 1 /\ (1 - gamma) * Rabs K <= e) as (gamma & range & small).
    { pose proof (Rabs_pos K). exists (Rabs K / (Rabs K + e)).
      assert (Rabs K / (Rabs K + e) * (Rabs K + e) = Rabs K) by (field; lra).
      split; [split|]; nra. }
    destruct (discounted_among gamma range) as [V optimal].
    pose proof (cap_fixed gamma (proj2 range)).
    assert (bounded : forall s a, is_state M s -> usable M offered s a ->
                        0 <= reward M s a <= 1 /\ 0 <= (1 - gamma) * PV M V s a <= 1).
    { intros s a Hs [Ha _]. split; [apply reward_range; assumption|].
      pose proof (P_distribution M s a Hs Ha) as dist. enough (0 <= PV M V s a <= cap gamma) by nra.
      split; [apply (mean_ge_const dist)|apply (mean_le_const dist)]; apply optimal. }
    assert (within : span (nS M) V <= K).
    { apply narrow; unfold Q_of in optimal.
      - intros s a Hs ok. generalize (proj2 (proj2 (optimal s Hs)) a ok) (bounded s a Hs ok). lra.
      - intros s Hs. destruct (optimal s Hs) as (_ & (a & ok & ?) & _). exists a.
        split; [exact ok|]. generalize (bounded s a Hs ok). lra. }
    set (low := Min (nS M) V). exists ((1 - gamma) * low), (fun s => - low + 1 * V s).
    split; [|split].
    - assert (close : forall s a, is_state M s -> usable M offered s a ->
        0 <= reward M s a + PV M (fun i => - low + 1 * V i) s a - (Q_of M gamma V s a - gamma * low)
          <= e).
      { intros s a Hs [Ha _]. pose proof (P_distribution M s a Hs Ha) as dist. unfold Q_of, PV.
        rewrite (mean_affine dist). generalize (mean_range dist V) (Rle_abs K).
        unfold span, low in *. nra. }
      intros s Hs. destruct (optimal s Hs) as (_ & (a & ok & ?) & below). split.
      + exists a. split; [exact ok|]. generalize (close s a Hs ok). lra.
      + intros a' ok'. generalize (close s a' Hs ok') (below a' ok'). lra.
    - unfold low. destruct (Min_attained (nS M) V) as (s & [? _]%optimal & ->). nra.
    - intros s Hs. generalize (span_range _ V K s within Hs). fold low. lra.
  Qed.

  Theorem gain_exists : exists J v, optimal_among M offered J v.
  Proof.
    destruct nearly_optimal_exists as [K near].
    set (G e (y : R * (nat -> R)) :=
      nearly_optimal M offered e (fst y) (snd y) /\ 0 <= fst y <= 1 /\
                                     forall s, is_state M s -> 0 <= snd y s <= K).
    destruct (cluster_vector G snd K (S (nS M))) as [v shrinks].
    { split; [intros e (J & v & ?)%near; exists (J, v); assumption|].
      intros e e' y larger [solves rest].
      split; [|exact rest]. intros s [(a & ok & ?) below]%solves.
      split; [exists a; split; [exact ok|lra]|intros a' ?%below; lra]. }
    { intros e y i member Hi. apply member. lia. }
    destruct (cluster_point _ fst 1 shrinks) as (J & inhabited & _);
      [intros e y [member _]; apply member|].
    exists J, v. intros s Hs. set (Q s a := reward M s a + PV M v s a).
    pose proof (best_route_is_route M offered C weakly Q s Hs) as legal.
    pose proof (best_route_best M offered Q s) as best.
    set (b := best_route M offered Q s) in *.
    assert (close : forall e, 0 < e -> J + v s <= Q s b + e /\ Q s b <= J + v s + e).
    { intros e e_pos.
      destruct (inhabited (e / 4)) as ([J' v'] & [[solves _] values] & gain%Rabs_le_iff); [lra|].
      cbn [fst snd] in *. destruct (solves s Hs) as [(a & ok & high) below].
      assert (each : forall i, is_state M i -> - (e / 4) <= v' i - v i <= e / 4)
        by (intros; apply Rabs_le_iff, values; lia).
      assert (means : forall x, usable M offered s x ->
        - (e / 4) <= PV M v' s x - PV M v s x <= e / 4).
      { intros x [Hx _]. pose proof (P_distribution M s x Hs Hx) as dist. unfold PV.
        rewrite <- mean_sub.
        split; [apply (mean_ge_const dist)|apply (mean_le_const dist)]; apply each. }
      generalize (means a ok) (means b legal) (each s Hs) (below b legal) (best a ok). unfold Q.
      lra. }
    assert (equation : Q s b = J + v s) by (apply Rle_antisym; apply le_epsilon; apply close).
    split; [exists b; auto|]. rewrite <- equation. exact best.
  Qed.
End GainExists.
