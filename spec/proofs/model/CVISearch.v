(** The search for ν of reference/anytime_cvi.go, for any arithmetic. Go halves 64 times.
    It writes the same dual and slope with log1p and expm1, which round less. *)
From Coq Require Import List.
From Spanclip Require Import Ops Planner.

Section Search.
  (** [ys] lists each frequency p with its value y ≤ 0. *)
  Context {F : Type} {ops : Ops F} {functions : Functions F} (ys : list (F * F)) (eps : F).
  Local Open Scope ops_scope.

  (** exp(Σ p·ln(ν - y) - ε). The dual is ν less this. *)
  Definition shrunk_mean (nu : F) : F :=
    op_exp (fold_left (fun sum py => sum + fst py * op_ln (nu - snd py)) ys op_zero - eps).

  Definition dual_slope (nu : F) : F :=
    op_one - shrunk_mean nu * fold_left (fun sum py => sum + fst py / (nu - snd py)) ys op_zero.

  (** The dual is convex, and its slope is positive from this ν on. *)
  Definition greatest_nu : F :=
    let least := fold_left (fun least py => op_min least (snd py)) ys op_zero in
    (op_one - least) / op_sqrt (op_min eps op_one).

  Fixpoint bisect (halvings : nat) (low high : F) : F :=
    match halvings with
    | O => high
    | S fewer =>
        let middle := (low + high) / op_of_nat 2 in
        if op_less (dual_slope middle) op_zero then bisect fewer middle high
        else bisect fewer low middle
    end.

  Definition greatest_mean (halvings : nat) : F :=
    let nu := bisect halvings op_zero greatest_nu in op_min (nu - shrunk_mean nu) op_zero.
End Search.
