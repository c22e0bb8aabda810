(** The arithmetic over which every algorithm is defined, once.

    The theorems take it to be the real numbers (Sums.v). The runs that are
    compared with Go take it to be floats (Runnable.v).

    Index ranges include their end: [Sum n f] is f 0 + ... + f n. So no range is
    empty, and a model whose last state is [nS] has [nS + 1] states. *)
From Coq Require Import List.

Class Ops (F : Type) := {
  op_zero : F;
  op_one : F;
  op_add : F -> F -> F;
  op_sub : F -> F -> F;
  op_mul : F -> F -> F;
  op_div : F -> F -> F;
  op_sqrt : F -> F;
  op_less : F -> F -> bool
}.

Declare Scope ops_scope.
Delimit Scope ops_scope with ops.
Infix "+" := op_add : ops_scope.
Infix "-" := op_sub : ops_scope.
Infix "*" := op_mul : ops_scope.
Infix "/" := op_div : ops_scope.

(** [memo n f] is [f] (see [memo_eq]), but computes f 0, ..., f n only once. *)
Definition memo {X} (n : nat) (f : nat -> X) : nat -> X :=
  let table := map f (seq 0 (S n)) in
  fun i => match nth_error table i with Some x => x | None => f i end.

Definition memo2 {X} (n m : nat) (f : nat -> nat -> X) : nat -> nat -> X :=
  memo n (fun i => memo m (f i)).

Section Derived.
  Context {F : Type} {ops : Ops F}.
  Local Open Scope ops_scope.

  Definition op_min (x y : F) : F := if op_less y x then y else x.
  Definition op_max (x y : F) : F := if op_less x y then y else x.

  Fixpoint Sum (n : nat) (f : nat -> F) : F :=
    match n with O => f O | S k => Sum k f + f (S k) end.

  Fixpoint Max (n : nat) (f : nat -> F) : F :=
    match n with O => f O | S k => op_max (Max k f) (f (S k)) end.

  Fixpoint Min (n : nat) (f : nat -> F) : F :=
    match n with O => f O | S k => op_min (Min k f) (f (S k)) end.

  (** The first index at which [f] is greatest. *)
  Fixpoint argmax (n : nat) (f : nat -> F) : nat :=
    match n with
    | O => O
    | S k => let best := argmax k f in if op_less (f best) (f (S k)) then S k else best
    end.

  Definition dot (n : nat) (x y : nat -> F) : F := Sum n (fun i => x i * y i).

  (** 1/(1-γ), the greatest discounted value. *)
  Definition cap (gamma : F) : F := op_one / (op_one - gamma).

  (** V(s) ∧ (min V + H). *)
  Definition clip (n : nat) (H : F) (V : nat -> F) : nat -> F :=
    let least := Min n V in memo n (fun s => op_min (V s) (least + H)).
End Derived.
