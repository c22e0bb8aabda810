(** The loop over t, which the Go package leaves to its caller. This file is trusted. *)
From Spanclip Require Import Go.

Section Drive.
  Context {Agent : Type}.
  Variables (new : option (option Agent * error)) (act : Agent -> Z -> option (Z * error)).
  Variables (observe : Agent -> Z -> Z -> Z -> option (Agent * error)) (s1 : nat).

  Definition without_error {X} (call : option (X * error)) : option X :=
    let* (x, e) := call in if failed e then None else Some x.

  (** The agent after starting at [s1] and seeing the states [h], newest first.
      It is [None] if any call panicked or returned an error. *)
  Fixpoint agent_after (h : list nat) : option Agent :=
    match h with
    | [] => let* pointer := without_error new in pointer
    | next :: past =>
        let s := Z.of_nat (hd s1 past) in
        let* agent := agent_after past in
        let* a := without_error (act agent s) in
        without_error (observe agent s a (Z.of_nat next))
    end.

  Definition action_after (h : list nat) : option Z :=
    let* agent := agent_after h in without_error (act agent (Z.of_nat (hd s1 h))).

  Definition learner_of (h : list nat) : nat := match action_after h with Some a => Z.to_nat a | None => O end.
End Drive.
