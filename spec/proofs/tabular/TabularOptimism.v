(** What Algorithm 1 does on every path: its counts, its span, that its values
    never rise, and that they are optimistic while its estimates are good (Lemma 4). *)
From Coq Require Import Bool.
From Spanclip Require Export Algorithm1 Discounted Visits.

Section OnEveryPath.
  Variables (ver : version) (M : MDP) (gamma H beta : R) (s1 : nat).

  Definition cvi : history -> tables R := cvi_run ver (nS M) (nA M) (reward M) gamma H beta s1.
  Definition cvi_action : learner := cvi_learner ver (nS M) (nA M) (reward M) gamma H beta s1.

  (** (P̂ - P)V at (s, a), with the counts after [h]. *)
  Definition cvi_error (h : history) (V : nat -> R) (s a : nat) : R :=
    cvi_estimate ver (nS M) (cvi h) V s a - PV M V s a.

  Lemma cvi_action_is_action h : is_action M (cvi_action h).
  Proof. apply argmax_le. Qed.

  Lemma cvi_lawful : is_state M s1 -> is_law (nS M) (law_of M s1 cvi_action).
  Proof. intros start. apply law_of_is_law; [exact start|apply cvi_action_is_action]. Qed.

  Lemma cvi_Nsa h s a : Nsa (cvi h) s a = 1 + visits s1 cvi_action s a h.
  Proof.
    induction h as [|next h IH]; [cbn; ring|].
    change (visits s1 cvi_action s a (next :: h)) with (visits s1 cvi_action s a h + at_pair s1 cvi_action s a h).
    rewrite <- Rplus_assoc, <- IH. unfold at_pair, cvi_action, cvi_learner, current, cvi.
    cbn [cvi_run cvi_backup cvi_count Nsa]. to_reals. destruct (_ && _); ring.
  Qed.

  Lemma cvi_Nsas h s a s' : Nsas (cvi h) s a s' = moves s1 cvi_action s a s' h.
  Proof.
    induction h as [|next h IH]; [reflexivity|]. unfold moves in *. cbn [along]. rewrite <- IH.
    unfold at_pair, cvi_action, cvi_learner, current, cvi. cbn [cvi_run cvi_backup cvi_count Nsas]. to_reals.
    destruct ((s =? _) && _), (s' =? next); cbn [andb]; ring.
  Qed.

  (** Lemma 10. *)
  Theorem cvi_bonus_sum :
    is_state M s1 -> forall h, valid (nS M) h ->
    along (fun k _ => / sqrt (Nsa (cvi k) (current s1 k) (cvi_action k))) h
    <= 2 * sqrt (card (nS M) * card (nA M) * INR (length h)).
  Proof.
    intros start h Hh. eapply Rle_trans; [right|apply (inverse_roots M s1 _ start cvi_action_is_action h Hh)].
    apply along_ext. intros. rewrite cvi_Nsa. reflexivity.
  Qed.

  (** Line 8, and lines 9 and 10, over the reals. *)
  Lemma cvi_Qt next h s a :
    Qt (cvi (next :: h)) s a
    = Rmin (Q_of M gamma (Vt (cvi h)) s a + gamma * cvi_error (next :: h) (Vt (cvi h)) s a
            + beta / sqrt (Nsa (cvi (next :: h)) s a))
           (Qt (cvi h) s a).
  Proof.
    unfold cvi at 1. cbn [cvi_run cvi_backup Qt]. to_reals. do 2 f_equal.
    change (cvi_estimate _ _ _ _ s a) with (cvi_estimate ver (nS M) (cvi (next :: h)) (Vt (cvi h)) s a).
    unfold cvi_error, Q_of. ring.
  Qed.

  Lemma cvi_Vt next h :
    Vt (cvi (next :: h)) = clip (nS M) H (fun s => op_min (Max (nA M) (Qt (cvi (next :: h)) s)) (Vt (cvi h) s)).
  Proof. unfold cvi. cbn [cvi_run cvi_backup Qt Vt]. rewrite (memo_eq (X := R)). reflexivity. Qed.

  Theorem cvi_span h : 0 <= H -> span (nS M) (Vt (cvi h)) <= H.
  Proof. intros H_nonneg. destruct h; [cbn; rewrite span_const|apply clip_span]; exact H_nonneg. Qed.

  Theorem cvi_Q_falls next h s a : Qt (cvi (next :: h)) s a <= Qt (cvi h) s a.
  Proof. rewrite cvi_Qt. apply Rmin_r. Qed.

  Theorem cvi_V_falls next h s : Vt (cvi (next :: h)) s <= Vt (cvi h) s.
  Proof. rewrite cvi_Vt. eapply Rle_trans; [apply clip_le|]. to_reals. apply Rmin_r. Qed.

  Lemma cvi_V_le_cap h s : Vt (cvi h) s <= cap gamma.
  Proof. induction h; [apply Rle_refl|]. eapply Rle_trans; [apply cvi_V_falls|assumption]. Qed.

  Lemma cvi_V_le_Q h : Vt (cvi h) (current s1 h) <= Qt (cvi h) (current s1 h) (cvi_action h).
  Proof.
    change (cvi_action h) with (argmax (nA M) (Qt (cvi h) (current s1 h))). rewrite argmax_is_Max.
    destruct h; [cbn [cvi cvi_run cvi_init Qt Vt]; rewrite Max_const; apply Rle_refl|].
    rewrite cvi_Vt. eapply Rle_trans; [apply clip_le|]. to_reals. apply Rmin_l.
  Qed.

  (** * Optimism *)

  Definition cvi_optimistic (Vstar : nat -> R) (h : history) : Prop :=
    forall s, is_state M s ->
      Vstar s <= Vt (cvi h) s /\ forall a, is_action M a -> Q_of M gamma Vstar s a <= Qt (cvi h) s a.

  (** No estimate of PV is off by more than its bonus, for any V of span H. *)
  Definition cvi_accurate (h : history) : Prop :=
    forall V s a, span (nS M) V <= H -> is_state M s -> is_action M a ->
      Rabs (cvi_error h V s a) <= beta / sqrt (Nsa (cvi h) s a).

  Variable Vstar : nat -> R.
  Hypothesis gamma_range : 0 <= gamma < 1.
  Hypothesis optimal : discounted_optimal M gamma Vstar.
  Hypothesis wide : span (nS M) Vstar <= H.

  (** Each of lines 8 to 10 keeps optimism, if the bonus covers the error from below. *)
  Lemma cvi_stays_optimistic next h :
    (forall s a, is_state M s -> is_action M a ->
       - gamma * cvi_error (next :: h) (Vt (cvi h)) s a <= beta / sqrt (Nsa (cvi (next :: h)) s a)) ->
    cvi_optimistic Vstar h -> cvi_optimistic Vstar (next :: h).
  Proof.
    intros covered before.
    assert (Q_above : forall s a, is_state M s -> is_action M a -> Q_of M gamma Vstar s a <= Qt (cvi (next :: h)) s a).
    { intros s a Hs Ha. rewrite cvi_Qt. apply Rmin_glb; [|apply before; auto].
      generalize (covered s a Hs Ha)
        (Q_of_mono M gamma gamma_range Vstar (Vt (cvi h)) s a Hs Ha (fun x Hx => proj1 (before x Hx))). lra. }
    intros s Hs. split; [|auto]. rewrite cvi_Vt. apply clip_above; [exact wide| |exact Hs].
    intros x Hx. to_reals. apply Rmin_glb; [|apply before, Hx]. apply (Vstar_le_Max M gamma); auto.
  Qed.

  Theorem cvi_optimism h : always cvi_accurate h -> cvi_optimistic Vstar h.
  Proof.
    induction h as [|next h IH]; intros [now before].
    - intros s Hs. split; [apply (Vstar_range M gamma)|intros; apply Qstar_le_cap]; auto.
    - apply cvi_stays_optimistic; [|auto]. intros s a Hs Ha. pose proof (span_nonneg (nS M) Vstar).
      assert (narrow : span (nS M) (Vt (cvi h)) <= H) by (apply cvi_span; lra).
      pose proof (now _ s a narrow Hs Ha) as error%Rabs_le_iff. nra.
  Qed.
End OnEveryPath.
