(** The optimal discounted value V*: it exists, it is unique, and it is close to
    the average-reward solution (Lemma 1). *)
From Spanclip Require Export MDP.

Section Discounted.
  Variables (M : MDP) (gamma : R).
  Hypothesis gamma_range : 0 <= gamma < 1.
  Notation state s := (is_state M s).
  Notation action a := (is_action M a).

  Definition bellman (V : nat -> R) (s : nat) : R := Max (nA M) (Q_of M gamma V s).

  Lemma Q_of_shift c U V s a :
    state s -> action a -> (forall x, state x -> U x <= V x + c) ->
    Q_of M gamma U s a <= Q_of M gamma V s a + gamma * c.
  Proof.
    intros Hs Ha below. unfold Q_of, PV.
    pose proof (mean_le_shift (P_distribution M s a Hs Ha) c U V below). nra.
  Qed.

  Lemma Q_of_mono U V s a :
    state s -> action a -> (forall x, state x -> U x <= V x) -> Q_of M gamma U s a <= Q_of M gamma V s a.
  Proof.
    intros Hs Ha below. eapply Rle_trans; [apply (Q_of_shift 0 U V); auto|lra].
    intros x Hx%below. lra.
  Qed.

  Lemma Q_of_const c s a : state s -> action a -> Q_of M gamma (fun _ => c) s a = reward M s a + gamma * c.
  Proof. intros Hs Ha. unfold Q_of, PV. rewrite (mean_const (P_distribution M s a Hs Ha)). reflexivity. Qed.

  Lemma bellman_shift c U V s :
    state s -> (forall x, state x -> U x <= V x + c) -> bellman U s <= bellman V s + gamma * c.
  Proof.
    intros Hs below. apply Max_le. intros a Ha.
    generalize (Q_of_shift c U V s a Hs Ha below) (Max_ge _ (Q_of M gamma V s) a Ha).
    unfold bellman. lra.
  Qed.

  (** A function that backups raise lies below one that they lower: look at the
      state where it is furthest above. *)
  Lemma comparison U V :
    (forall s, state s -> U s <= bellman U s) -> (forall s, state s -> bellman V s <= V s) ->
    forall s, state s -> U s <= V s.
  Proof.
    intros raised lowered s Hs. pose proof (Max_ge (nS M) (fun x => U x - V x)) as greatest.
    destruct (Max_attained (nS M) (fun x => U x - V x)) as (x & Hx & at_x). rewrite at_x in greatest.
    assert (bellman U x <= bellman V x + gamma * (U x - V x)).
    { apply bellman_shift; [exact Hx|]. intros y Hy%greatest. lra. }
    generalize (raised x Hx) (lowered x Hx) (greatest s Hs). nra.
  Qed.

  Lemma zero_is_raised s : state s -> 0 <= bellman (fun _ => 0) s.
  Proof.
    intros Hs. eapply Rle_trans; [|apply Max_ge, le_n]. rewrite Q_of_const by auto.
    pose proof (reward_range M s (nA M) Hs (le_n _)). lra.
  Qed.

  Lemma cap_is_lowered s : state s -> bellman (fun _ => cap gamma) s <= cap gamma.
  Proof.
    intros Hs. apply Max_le. intros a Ha. rewrite Q_of_const by auto.
    generalize (reward_range M s a Hs Ha) (cap_fixed gamma (proj2 gamma_range)). lra.
  Qed.

  (** V* is the least upper bound of the functions that backups raise, as in the
      Knaster-Tarski theorem. *)
  Theorem discounted_optimal_exists : exists V, discounted_optimal M gamma V.
  Proof.
    set (raised := fun U => forall s, state s -> U s <= bellman U s).
    assert (monotone : forall U V s, state s -> (forall x, state x -> U x <= V x) -> bellman U s <= bellman V s).
    { intros. apply Max_mono. intros. apply Q_of_mono; auto. }
    set (values := fun s y => y = 0 \/ exists U, state s /\ raised U /\ y = U s).
    assert (bounded : forall s, bound (values s)).
    { intros s. exists (cap gamma). intros y [->|(U & Hs & HU & ->)].
      - pose proof (cap_ge_1 gamma gamma_range). lra.
      - apply (comparison U (fun _ => cap gamma)); auto using cap_is_lowered. }
    pose (supremum s := completeness (values s) (bounded s) (ex_intro _ 0 (or_introl eq_refl))).
    pose (V s := proj1_sig (supremum s)).
    assert (above : forall U, raised U -> forall s, state s -> U s <= V s).
    { intros U HU s Hs. apply (proj2_sig (supremum s)). right. eauto. }
    assert (V_raised : raised V).
    { intros s Hs. apply (proj2_sig (supremum s)).
      assert (each : forall U, raised U -> U s <= bellman V s).
      { intros U HU. eapply Rle_trans; [apply HU, Hs|apply monotone; auto]. }
      intros y [->|(U & _ & HU & ->)]; [apply (each (fun _ => 0) zero_is_raised)|auto]. }
    exists V. intros s Hs. apply Rle_antisym; [apply V_raised, Hs|].
    apply (above (bellman V)); [|exact Hs]. intros x Hx. apply monotone; auto.
  Qed.

  Variable Vstar : nat -> R.
  Hypothesis optimal : discounted_optimal M gamma Vstar.

  Lemma Vstar_below V : (forall s, state s -> bellman V s <= V s) -> forall s, state s -> Vstar s <= V s.
  Proof. apply comparison. intros s Hs. right. apply optimal, Hs. Qed.

  Lemma Vstar_above U : (forall s, state s -> U s <= bellman U s) -> forall s, state s -> U s <= Vstar s.
  Proof. intros raised. apply comparison; [exact raised|]. intros s Hs. right. symmetry. apply optimal, Hs. Qed.

  Lemma Vstar_unique V : discounted_optimal M gamma V -> forall s, state s -> V s = Vstar s.
  Proof.
    intros also s Hs. apply Rle_antisym; [apply Vstar_above|apply Vstar_below]; auto;
      intros x Hx; rewrite (also x Hx); apply Rle_refl.
  Qed.

  Lemma Vstar_range s : state s -> 0 <= Vstar s <= cap gamma.
  Proof.
    intros Hs. split; [apply (Vstar_above _ zero_is_raised)|apply (Vstar_below _ cap_is_lowered)]; exact Hs.
  Qed.

  Lemma Qstar_le_Vstar s a : state s -> action a -> Q_of M gamma Vstar s a <= Vstar s.
  Proof. intros Hs Ha. rewrite (optimal s Hs). apply Max_ge, Ha. Qed.

  Lemma Qstar_le_cap s a : state s -> action a -> Q_of M gamma Vstar s a <= cap gamma.
  Proof. intros Hs Ha. generalize (Qstar_le_Vstar s a Hs Ha) (Vstar_range s Hs). lra. Qed.

  Lemma Vstar_le_Max q s :
    state s -> (forall a, action a -> Q_of M gamma Vstar s a <= q a) -> Vstar s <= Max (nA M) q.
  Proof. intros Hs. rewrite (optimal s Hs). apply Max_mono. Qed.

  (** * Lemma 1

      J/(1-γ) + v - min v is lowered by backups, and J/(1-γ) + v - max v is
      raised. So V* lies between them. *)
  Variables (J : R) (v : nat -> R).
  Hypothesis assumption_1 : average_optimal M J v.

  Lemma Q_of_shifted_bias m s a :
    state s -> action a ->
    Q_of M gamma (fun x => J * cap gamma - m + 1 * v x) s a
    = J * cap gamma - m + (reward M s a + PV M v s a - J) - (1 - gamma) * (PV M v s a - m).
  Proof.
    intros Hs Ha. unfold Q_of, PV. rewrite (mean_affine (P_distribution M s a Hs Ha)), cap_eq. field. lra.
  Qed.

  Lemma Vstar_between s :
    state s -> J * cap gamma - Max (nS M) v + 1 * v s <= Vstar s <= J * cap gamma - Min (nS M) v + 1 * v s.
  Proof.
    intros Hs. split; revert s Hs; [apply Vstar_above|apply Vstar_below]; intros s Hs.
    - rewrite (assumption_1 s Hs).
      destruct (Max_attained (nA M) (fun a => reward M s a + PV M v s a - J)) as (a & Ha & ->).
      eapply Rle_trans; [|apply Max_ge, Ha]. rewrite Q_of_shifted_bias by auto.
      pose proof (mean_range (P_distribution M s a Hs Ha) v). unfold PV. nra.
    - apply Max_le. intros a Ha. rewrite Q_of_shifted_bias, (assumption_1 s Hs) by auto.
      pose proof (Max_ge (nA M) (fun a => reward M s a + PV M v s a - J) a Ha).
      pose proof (mean_range (P_distribution M s a Hs Ha) v). unfold PV in *. nra.
  Qed.

  Theorem Vstar_span : span (nS M) Vstar <= 2 * span (nS M) v.
  Proof.
    apply span_le. intros x y Hx Hy.
    generalize (Vstar_between x Hx) (Vstar_between y Hy) (span_ge _ v x y Hx Hy). unfold span. lra.
  Qed.

  Theorem Vstar_near_gain s : state s -> Rabs ((1 - gamma) * Vstar s - J) <= (1 - gamma) * span (nS M) v.
  Proof.
    intros Hs. replace J with ((1 - gamma) * (J * cap gamma)) by (rewrite cap_eq; field; lra).
    generalize (Vstar_between s Hs) (Max_ge _ v s Hs) (Min_le _ v s Hs).
    unfold span. intros. apply Rabs_le. nra.
  Qed.

  (** Term (a) of both regret bounds, for one step. *)
  Corollary gain_le_optimistic s y : state s -> Vstar s <= y -> J <= (1 - gamma) * (y + span (nS M) v).
  Proof. intros Hs above. pose proof (Vstar_near_gain s Hs) as near%Rabs_le_iff. nra. Qed.
End Discounted.
