(** Three more ways to combine events of high probability. *)
From Coq Require Import Classical.
From Spanclip Require Export Probability.

Section Likely.
  Context {n : nat} {law : history -> nat -> R} (lawful : is_law n law).

  Lemma likely_all_such T delta (A : nat -> Prop) (G : nat -> history -> Prop) m :
    0 <= delta -> (forall i, A i -> (i <= m)%nat) ->
      (forall i, A i -> 1 - delta <= Pr n law T (G i)) ->
    1 - card m * delta <= Pr n law T (fun h => forall i, A i -> G i h).
  Proof.
    intros nonneg bounded each.
    eapply (likely_mono lawful); [apply (likely_all lawful T delta (fun i h => A i -> G i h))|auto].
    intros i _. destruct (classic (A i)); [|rewrite (Pr_sure lawful); [lra|tauto]].
    apply (likely_mono lawful T delta (G i)); auto.
  Qed.

  Lemma likely_if_possible T delta (G G' : history -> Prop) : 1 - delta <= Pr n law T G ->
    (forall h, valid n h -> length h = T -> possible law h -> G h -> G' h) ->
      1 - delta <= Pr n law T G'.
  Proof.
    intros likely implies.
    eapply Rle_trans; [exact likely|apply (Pr_mono_on_support lawful), implies].
  Qed.

  (** Time t gets the share 1/(t(t+1)) of δ, and the first T shares sum to 1 - 1/(T+1). *)
  Lemma likely_at_all_times T delta (G : history -> Prop) : 0 <= delta -> G [] ->
    (forall t, 1 - delta / (card t * (card t + 1)) <= Pr n law (S t) G) ->
    1 - delta <= Pr n law T (always G).
  Proof.
    intros nonneg start each. pose proof (card_ge_1 T).
    apply Rle_trans with (1 - (delta - delta / card T)).
    { enough (0 <= delta / card T) by lra.
      apply Rmult_le_pos; [|apply Rlt_le, Rinv_0_lt_compat]; lra. }
    clear - lawful start each. induction T as [|T IH].
    - rewrite (Pr_sure lawful); [cbn; lra|]. intros [|] _ ?; [cbn; auto|discriminate].
    - pose proof (card_ge_1 T). replace (delta - delta / card (S T))
        with (delta / (card T * (card T + 1)) + (delta - delta / card T))
        by (unfold card in *; rewrite (S_INR (S T)); field; lra).
      eapply (likely_mono lawful);
        [apply (likely_and lawful _ _ _ G (fun h => always G (tl h))); [apply each|]|].
      + eapply Rle_trans; [exact IH|]. apply (expect_le lawful T). intros h Hh _. cbn [tl].
        rewrite (mean_const (lawful h Hh)). lra.
      + intros [|o h] _ ?; [discriminate|auto].
  Qed.
End Likely.
