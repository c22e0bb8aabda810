(** What the translated code calls, but go2coq does not translate. This file is trusted, and
    go2coq's tests run each definition against the Go that it stands for. *)
From Spanclip Require Import Go Numbers.
Local Open Scope Z_scope.

(** The slice f 0, ..., f n, and its length. *)
Definition tabulate {X} (n : nat) (f : nat -> X) : list X := map f (seq 0 (S n)).
Definition int_card (n : nat) : Z := Z.of_nat (S n).

Definition error_unless (fine : bool) : error := if fine then no_error else some_error.

(** * Go's standard library *)

Definition cmp_Or (errors : list error) := Some (error_unless (negb (existsb failed errors))).

Definition math_Log1p (x : float64) := math_Log (float_add (float_of_int 1) x).

Definition slices_Clone {X} (l : list X) := Some l.
Definition slices_Repeat {X} (l : list X) (n : Z) :=
  let* copies := slice_make l n in Some (concat copies).
Definition slices_Min (l : list float64) :=
  match l with [] => None | x :: rest => Some (fold_left float_min rest x) end.
Definition slices_Max (l : list float64) :=
  match l with [] => None | x :: rest => Some (fold_left float_max rest x) end.

Fixpoint index_from (i : Z) (l : list float64) (x : float64) : Z :=
  match l with [] => -1 | y :: rest => if float_equal y x then i else index_from (i + 1) rest x end.
Definition slices_Index l x := Some (index_from 0 l x).

(** ** math/big. go2coq makes sure that the receiver of Add, Mul, Neg and Quo is new. *)

Notation big_Rat := rational (only parsing).
Notation pointer_to_Rat := (option big_Rat) (only parsing).
Notation new_big_Rat := (Some (rational_of_int 0)) (only parsing).

Definition big_Rat_Add (_ x y : pointer_to_Rat) :=
  let! x := x in let! y := y in Some (Some (rational_add x y)).
Definition big_Rat_Mul (_ x y : pointer_to_Rat) :=
  let! x := x in let! y := y in Some (Some (rational_mul x y)).
Definition big_Rat_Neg (_ x : pointer_to_Rat) := let! x := x in Some (Some (rational_neg x)).
Definition big_Rat_Quo (_ x y : pointer_to_Rat) :=
  let! x := x in let! y := y in let* ratio := rational_div x y in Some (Some ratio).
Definition big_NewRat (n d : Z) :=
  big_Rat_Quo None (Some (rational_of_int n)) (Some (rational_of_int d)).
Definition big_Rat_Cmp (x y : pointer_to_Rat) :=
  let! x := x in let! y := y in
  Some (if rational_less x y then -1 else if rational_less y x then 1 else 0).
Definition big_Rat_Sign (x : pointer_to_Rat) := big_Rat_Cmp x new_big_Rat.

(** * Package spec *)

Notation spec_Number := float64 (only parsing).
Definition spec_Float (x : float64) := Some x.
Definition spec_Number_Rat (x : spec_Number) := Some (Some (rational_of_float x)).

(** ** A Problem that Validate accepts, with rewards in [0,1] and every action always available *)

Record spec_Problem := {
  problem_nS : nat; problem_nA : nat; problem_nd : nat;
  problem_reward : nat -> nat -> float64;
  problem_feature : nat -> nat -> nat -> float64
}.
Record spec_Size := { spec_Size_States : Z; spec_Size_Actions : Z; spec_Size_Dim : Z }.

Definition in_range (n : nat) (i : Z) : bool := (0 <=? i) && (i <? int_card n).

Definition pair_entry {X} (p : option spec_Problem) (f : spec_Problem -> nat -> nat -> X) (s a : Z) :=
  let! p := p in
  if in_range (problem_nS p) s && in_range (problem_nA p) a
  then Some (f p (Z.to_nat s) (Z.to_nat a)) else None.

Definition spec_Problem_Validate (p : option spec_Problem) := Some (error_unless (is_set p)).
Definition spec_Problem_Size p := let! p := p in Some {|
  spec_Size_States := int_card (problem_nS p);
  spec_Size_Actions := int_card (problem_nA p);
  spec_Size_Dim := int_card (problem_nd p)
|}.
Definition spec_Problem_Available p s := let! p := p in
  if in_range (problem_nS p) s then Some (upto (int_card (problem_nA p))) else None.
Definition spec_Problem_Reward p := pair_entry p problem_reward.
Definition spec_Problem_Feature p :=
  pair_entry p (fun p s a => tabulate (problem_nd p) (problem_feature p s a)).
Definition spec_Problem_ExactFeature p := pair_entry p (fun p s a =>
  tabulate (problem_nd p) (fun i => Some (rational_of_float (problem_feature p s a i)))).
Definition spec_Problem_CheckState p s := let! p := p in
  Some (error_unless (in_range (problem_nS p) s)).
Definition spec_Problem_CheckTransition p s a next := let! p := p in Some (error_unless
  (in_range (problem_nS p) s && in_range (problem_nA p) a && in_range (problem_nS p) next)).

(** ** The Space of such a Problem, if d is at most spec.MaxDim *)

Record spec_Space := { space_problem : spec_Problem }.
Record spec_Choice :=
  { spec_Choice_Action : Z; spec_Choice_Reward : float64; spec_Choice_Feature : list float64 }.

Definition spec_Problem_Space p := let! p := p in Some {| space_problem := p |}.
Definition spec_Space_Validate (_ : spec_Space) := Some no_error.
Definition spec_Space_Actions sp := int_card (problem_nA (space_problem sp)).
Definition spec_Space_Dim sp := int_card (problem_nd (space_problem sp)).
Definition spec_Space_Reward sp := Some (spec_Problem_Reward (Some (space_problem sp))).
Definition spec_Space_Feature sp := Some (spec_Problem_Feature (Some (space_problem sp))).
Definition spec_Space_ExactFeature sp := Some (spec_Problem_ExactFeature (Some (space_problem sp))).

Definition choice_at (p : spec_Problem) (s a : nat) : spec_Choice := {|
  spec_Choice_Action := Z.of_nat a;
  spec_Choice_Reward := problem_reward p s a;
  spec_Choice_Feature := tabulate (problem_nd p) (problem_feature p s a)
|}.
Definition spec_Space_Choices sp s := let p := space_problem sp in Some (
  if in_range (problem_nS p) s
  then (tabulate (problem_nA p) (choice_at p (Z.to_nat s)), no_error)
  else ([], some_error)).
Definition spec_Space_Choice sp s a := let p := space_problem sp in Some (
  if in_range (problem_nS p) s && in_range (problem_nA p) a
  then (choice_at p (Z.to_nat s) (Z.to_nat a), no_error)
  else (Build_spec_Choice 0 (float_of_int 0) [], some_error)).

(** * Package reference *)

(** Go stops a plan whose values pass 10¹⁵⁰, before they overflow. Reals do not overflow. *)
Definition reference_checkFinite (_ : Z) (_ : list float64) := Some no_error.

(** gonum's Cholesky factorization, of a positive definite matrix. Go gives an error where
    rounding has made the matrix singular, which cannot happen here. *)
Definition reference_inverse : Type := list (list pointer_to_Rat).
Definition no_inverse : reference_inverse := [].
Definition reference_gram_inverse (A : list (list pointer_to_Rat)) :=
  Some (A : reference_inverse, no_error).

Definition matrix_entry (A : reference_inverse) (i j : nat) : rational :=
  match nth j (nth i A []) None with Some x => x | None => rational_of_int 0 end.
Definition reference_inverse_times (A : reference_inverse) (x : list float64) :=
  let n := pred (length A) in
  if (length x =? S n)%nat && (length A =? S n)%nat
  then Some (tabulate n (solve_system n (matrix_entry A) (fun i => nth i x (float_of_int 0))))
  else None.
