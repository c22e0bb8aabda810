(** Go's numbers, as the theorems read them: a float64 and a big.Rat are both real numbers, so
    nothing is rounded and nothing overflows. This file is trusted.

    To run the translation, go2coq's tests put a file with the same names in place of this one,
    in which a float64 is an IEEE 754 double. *)
From Coq Require Export Reals.
From Coq Require Import ClassicalEpsilon Lra.
From Spanclip Require Sums.
Local Open Scope R_scope.

Notation float64 := R (only parsing).
Notation float_of_int := IZR (only parsing).
Notation float_of_ratio n d := (IZR n / IZR d) (only parsing).
Notation float_add := Rplus (only parsing).
Notation float_sub := Rminus (only parsing).
Notation float_mul := Rmult (only parsing).
Notation float_neg := Ropp (only parsing).
Notation float_min := Rmin (only parsing).
Notation float_max := Rmax (only parsing).
Definition float_less (x y : R) : bool := if Rlt_dec x y then true else false.
Definition float_at_most (x y : R) : bool := if Rle_dec x y then true else false.
Definition float_equal (x y : R) : bool := if Req_EM_T x y then true else false.

(** Where Go would give an infinity or a NaN there is no result, so a proof must show that this
    never happens. *)
Definition float_div (x y : R) : option R := if Req_EM_T y 0 then None else Some (x / y).
Definition math_Sqrt (x : R) : option R := if Rle_dec 0 x then Some (sqrt x) else None.
Definition math_Log (x : R) : option R := if Rlt_dec 0 x then Some (ln x) else None.
Notation math_Ln2 := (ln 2) (only parsing).

(** -Inf, the mark of an unavailable action, is read as some negative real. With every action
    available, the Go only overwrites it, or finds that a reward is not equal to it. *)
Lemma some_negative : {x | x < 0}.
Proof. exists (-1). lra. Qed.
Definition reference_unavailable : R := proj1_sig some_negative.

Notation rational := R (only parsing).
Notation rational_of_int := IZR (only parsing).
Notation rational_of_float x := (x : R) (only parsing).
Notation rational_add := Rplus (only parsing).
Notation rational_mul := Rmult (only parsing).
Notation rational_neg := Ropp (only parsing).
Notation rational_div := float_div (only parsing).
Notation rational_less := float_less (only parsing).

(** Some y with Ay = x, in the coordinates 0..n. *)
Definition solve_system (n : nat) (A : nat -> nat -> R) (x : nat -> R) : nat -> R :=
  epsilon (inhabits x) (fun y => forall i, (i <= n)%nat -> Ops.dot n (A i) y = x i).
