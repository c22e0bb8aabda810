(** The Bellman equations give the best that any policy can do, even one that
    randomises and looks at the whole past. So regret is measured against the best. *)
From Spanclip Require Export Discounted.

(** The chance of each action, given the earlier (state, action) pairs and the state. *)
Definition policy := list (nat * nat) -> nat -> nat -> R.

Definition is_policy (M : MDP) (pi : policy) : Prop :=
  forall past s, distribution (nA M) (pi past s).

(** The expected sum of the next T rewards, discounted by γ. *)
Fixpoint earnings (M : MDP) (gamma : R) (pi : policy) (T : nat) past (s : nat) : R :=
  match T with
  | O => 0
  | S t => mean (nA M) (pi past s) (fun a =>
      reward M s a + gamma * PV M (earnings M gamma pi t ((s, a) :: past)) s a)
  end.

Definition greedy (M : MDP) (q : nat -> nat -> R) : policy :=
  fun _ s a => if a =? argmax (nA M) (q s) then 1 else 0.

Lemma mean_greedy M q past s f : mean (nA M) (greedy M q past s) f = f (argmax (nA M) (q s)).
Proof.
  rewrite <- (Sum_single (nA M) f) by apply argmax_le. apply Sum_ext.
  intros a _. unfold greedy. destruct (a =? _); ring.
Qed.

Lemma greedy_is_policy M q : is_policy M (greedy M q).
Proof.
  intros past s. split; [intros a _; unfold greedy; destruct (a =? _); lra|].
  apply (Sum_single (nA M) (fun _ => 1)), argmax_le.
Qed.

(** Both settings at once. Let V = max (r + γPV) - J. The earnings of T steps
    are then V plus an offset, which follows the recursion c' = J + γc. *)
Section Telescope.
  Variables (M : MDP) (gamma J : R) (V : nat -> R) (offset : nat -> R).
  Hypothesis gamma_nonneg : 0 <= gamma.
  Let q s a := reward M s a + gamma * PV M V s a - J.
  Hypothesis equation : forall s, is_state M s -> V s = Max (nA M) (q s).
  Hypothesis recursion : forall t, offset (S t) = J + gamma * offset t.

  Lemma earnings_above pi :
    is_policy M pi -> (forall s, is_state M s -> 0 <= V s + offset O) ->
    forall T past s, is_state M s -> earnings M gamma pi T past s <= V s + offset T.
  Proof.
    intros Hpi start. induction T as [|T IH]; intros past s Hs; [apply start, Hs|].
    apply (mean_le_const (Hpi past s)). intros a Ha. rewrite recursion, (equation s Hs).
    assert (PV M (earnings M gamma pi T ((s, a) :: past)) s a <= PV M V s a + offset T)
      by apply (mean_le_shift (P_distribution M s a Hs Ha)), IH.
    generalize (Max_ge _ (q s) a Ha). unfold q at 1. fold earnings. nra.
  Qed.

  Lemma earnings_below :
    (forall s, is_state M s -> V s + offset O <= 0) ->
    forall T past s, is_state M s -> V s + offset T <= earnings M gamma (greedy M q) T past s.
  Proof.
    intros start. induction T as [|T IH]; intros past s Hs; [apply start, Hs|].
    cbn [earnings]. rewrite mean_greedy, recursion, (equation s Hs), <- argmax_is_Max.
    generalize (argmax (nA M) (q s)) (argmax_le (nA M) (q s)). intros a Ha.
    assert (PV M V s a <= PV M (earnings M gamma (greedy M q) T ((s, a) :: past)) s a + - offset T).
    { apply (mean_le_shift (P_distribution M s a Hs Ha)). intros x Hx%(IH ((s, a) :: past)). lra. }
    unfold q at 1. nra.
  Qed.
End Telescope.

Section Average.
  Variables (M : MDP) (J : R) (v : nat -> R).
  Hypothesis assumption_1 : average_optimal M J v.

  Let equation s : is_state M s -> v s = Max (nA M) (fun a => reward M s a + 1 * PV M v s a - J).
  Proof.
    intros Hs. rewrite (assumption_1 s Hs). apply Rle_antisym; apply Max_mono; intros; lra.
  Qed.

  Theorem no_policy_beats_gain pi T s :
    is_policy M pi -> is_state M s -> earnings M 1 pi T [] s <= INR T * J + span (nS M) v.
  Proof.
    intros Hpi Hs. eapply Rle_trans.
    - apply (earnings_above M 1 J v (fun t => INR t * J - Min (nS M) v)); auto; try lra.
      + intros t. rewrite S_INR. ring.
      + intros x Hx%(Min_le _ v). cbn. lra.
    - pose proof (Max_ge _ v s Hs). unfold span. lra.
  Qed.

  Theorem greedy_reaches_gain :
    exists q, forall T s, is_state M s -> INR T * J - span (nS M) v <= earnings M 1 (greedy M q) T [] s.
  Proof.
    eexists. intros T s Hs. eapply Rle_trans;
      [|apply (earnings_below M 1 J v (fun t => INR t * J - Max (nS M) v)); auto; try lra].
    - pose proof (Min_le _ v s Hs). unfold span. lra.
    - intros t. rewrite S_INR. ring.
    - intros x Hx%(Max_ge _ v). cbn. lra.
  Qed.
End Average.

Section Discounted.
  Variables (M : MDP) (gamma : R) (Vstar : nat -> R).
  Hypothesis gamma_range : 0 <= gamma < 1.
  Hypothesis optimal : discounted_optimal M gamma Vstar.

  Let equation s : is_state M s -> Vstar s = Max (nA M) (fun a => reward M s a + gamma * PV M Vstar s a - 0).
  Proof.
    intros Hs. rewrite (optimal s Hs). unfold Q_of. apply Rle_antisym; apply Max_mono; intros; lra.
  Qed.

  Theorem no_policy_beats_Vstar pi T s :
    is_policy M pi -> is_state M s -> earnings M gamma pi T [] s <= Vstar s.
  Proof.
    intros Hpi Hs. rewrite <- Rplus_0_r.
    apply (earnings_above M gamma 0 Vstar (fun _ => 0)); auto; try (intros; lra).
    intros x Hx%(Vstar_range M gamma gamma_range Vstar optimal). lra.
  Qed.

  Theorem greedy_reaches_Vstar :
    exists q, forall T s, is_state M s ->
      Vstar s - gamma ^ T * cap gamma <= earnings M gamma (greedy M q) T [] s.
  Proof.
    eexists. intros T s Hs.
    apply (earnings_below M gamma 0 Vstar (fun t => - (gamma ^ t * cap gamma))); auto; try lra.
    - intros t. cbn [pow]. ring.
    - intros x Hx%(Vstar_range M gamma gamma_range Vstar optimal). lra.
  Qed.
End Discounted.
