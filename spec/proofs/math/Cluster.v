(** The Bolzano–Weierstrass theorem, for sets G(ε) that shrink with ε and are never empty. *)
From Coq Require Import Classical.
From Spanclip Require Export Sums.

Definition shrinking {Y} (G : R -> Y -> Prop) : Prop :=
  (forall e, 0 < e -> exists y, G e y) /\ forall e e' y, e <= e' -> G e y -> G e' y.

(** One bounded coordinate comes close to its limit superior. *)
Lemma cluster_point {Y} (G : R -> Y -> Prop) (f : Y -> R) K :
  shrinking G -> (forall e y, G e y -> 0 <= f y <= K) ->
  exists x, shrinking (fun e y => G e y /\ Rabs (f y - x) <= e).
Proof.
  intros [inhabited nested] bounded.
  set (reached c := forall e, 0 < e -> exists y, G e y /\ c <= f y).
  destruct (completeness reached) as (x & upper & least).
  { exists K. intros c near. destruct (near 1 Rlt_0_1) as (y & ?%bounded & ?). lra. }
  { exists 0. intros e [y member]%inhabited. exists y. split; [|apply (bounded e)]; exact member. }
  exists x. split; [|intros e e' y ? [? ?]; split; [eauto|lra]]. intros e e_pos. apply NNPP.
  intros none.
  enough (x <= x - e) by lra. apply least. intros c near. apply Rnot_lt_le. intros above.
  enough (x + e <= x) by lra. apply upper. intros e' e'_pos.
  destruct (near (Rmin e e')) as (y & member & high); [by_cases|].
  exists y. split; [apply (nested _ _ y (Rmin_r e e') member)|]. apply Rnot_lt_le. intros low.
  apply none. exists y. split; [apply (nested _ _ y (Rmin_l e e') member)|by_cases].
Qed.

Theorem cluster_vector {Y} (G : R -> Y -> Prop) (f : Y -> nat -> R) K n :
  shrinking G -> (forall e y i, G e y -> (i < n)%nat -> 0 <= f y i <= K) ->
  exists x, shrinking (fun e y => G e y /\ forall i, (i < n)%nat -> Rabs (f y i - x i) <= e).
Proof.
  intros shrinks bounded.
  assert (enough : forall m x, (forall e, 0 < e -> exists y, G e y /\ forall i, (i < m)%nat ->
    Rabs (f y i - x i) <= e) ->
                   shrinking (fun e y => G e y /\ forall i, (i < m)%nat ->
                     Rabs (f y i - x i) <= e)).
  { intros m x inhabited. split; [exact inhabited|]. intros e e' y larger [member near].
    split; [apply (proj2 shrinks e); assumption|]. intros i Hi%near. lra. }
  induction n as [|n IH].
  - exists (fun _ => 0). apply enough. intros e [y member]%(proj1 shrinks). exists y.
    split; [exact member|lia].
  - destruct IH as [x others]; [eauto|].
    destruct (cluster_point _ (fun y => f y n) K others) as (last & inhabited & _);
      [intros e y [? _]; eauto|].
    exists (fun i => if i =? n then last else x i). apply enough.
    intros e (y & [member near] & close)%inhabited.
    exists y. split; [exact member|]. intros i Hi.
    destruct (Nat.eqb_spec i n) as [->|]; [exact close|apply near; lia].
Qed.
