(** The loop over t, which package reference leaves to its caller. This file is trusted. *)
From Spanclip Require Import Go.

(** The result of a Go function that neither panicked nor returned an error. *)
Definition without_error {X} (call : option (X * error)) : option X :=
  let* (x, e) := call in if failed e then None else Some x.

(** A call of a constructor, and the two methods of the agent that it returns a pointer to. *)
Record go_agent (Pointer : Type) := {
  agent_new : option (Pointer * error);
  agent_act : Pointer -> Z -> option (Z * error);
  agent_observe : Pointer -> Z -> Z -> Z -> option (Pointer * error)
}.
Arguments Build_go_agent {Pointer}. Arguments agent_new {Pointer}.
Arguments agent_act {Pointer}. Arguments agent_observe {Pointer}.

Section Caller.
  Context {Pointer : Type}.
  Variables (agent : go_agent Pointer) (s1 : nat).

  (** The constructor returns no error: it accepts the parameters, and their size. *)
  Definition accepted : Prop := exists p, agent_new agent = Some (p, no_error).

  (** The agent after starting at [s1] and seeing the states [h], newest first.
      It is [None] if any call panicked or returned an error. *)
  Fixpoint agent_after (h : list nat) : option Pointer :=
    match h with
    | [] => without_error (agent_new agent)
    | next :: past =>
        let s := Z.of_nat (hd s1 past) in
        let* p := agent_after past in
        let* a := without_error (agent_act agent p s) in
        without_error (agent_observe agent p s a (Z.of_nat next))
    end.

  Definition action_after (h : list nat) : option Z :=
    let* p := agent_after h in without_error (agent_act agent p (Z.of_nat (hd s1 h))).

  Definition learner_of (h : list nat) : nat :=
    match action_after h with Some a => Z.to_nat a | None => O end.
End Caller.
