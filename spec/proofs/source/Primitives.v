(** What the translated code calls but go2coq does not translate: package spec, the
    guards, and the big.Rat and gonum code of reference/gram.go. This file is trusted. *)
From Coq Require Import ClassicalEpsilon.
From Spanclip Require Sums Gram.
From Spanclip Require Import Go.
Local Open Scope Z_scope.

(** The slice f 0, ..., f n, and its length. *)
Definition tab {X} (n : nat) (f : nat -> X) : list X := map f (seq 0 (S n)).
Definition size (n : nat) : Z := Z.of_nat (S n).

(** * Package spec, for a problem in which every action is available *)

Record Size := { Size_States : Z; Size_Actions : Z; Size_Dim : Z }.
Record Params := { Params_T : Z; Params_Gamma : R; Params_H : R; Params_Beta : R; Params_Lambda : R }.
Record Problem := {
  last_state : nat; last_action : nat; last_coordinate : nat;
  rewards : nat -> nat -> R; feature_map : nat -> nat -> nat -> R
}.

Definition Problem_Size p := Some (Build_Size (size (last_state p)) (size (last_action p)) (size (last_coordinate p))).
Definition Problem_Available p s := get (tab (last_state p) (fun _ => upto (size (last_action p)))) s.
Definition at_pair {X} p (f : nat -> nat -> X) s a :=
  let* row := get (tab (last_state p) (fun s => tab (last_action p) (f s))) s in get row a.
Definition Problem_Reward p := at_pair p (rewards p).
Definition Problem_Feature p := at_pair p (fun s a => tab (last_coordinate p) (feature_map p s a)).
Definition Problem_ExactFeature := Problem_Feature.

(** -Inf is no real. It is opaque here, so that no proof can depend on its value. *)
Definition unavailable : R. Proof. exact 0%R. Qed.

(** * The guards. Those on memory and on overflow are taken never to refuse. *)

Definition require (P : Prop) : option error := Some (if excluded_middle_informative P then zero_error else some_error).

Definition validate (_ : Problem) q (setting : Z) := require
  (1 <= Params_T q /\ (0 <= Params_Gamma q < 1 /\ 0 <= Params_H q /\ 0 <= Params_Beta q)%R /\ (setting = 1 -> (0 < Params_Lambda q)%R)).
Definition checkAct p t T s := require (1 <= t <= T /\ 0 <= s < size (last_state p)).
Definition checkObserve p t T s a next := require
  (1 <= t <= T /\ 0 <= s < size (last_state p) /\ 0 <= a < size (last_action p) /\ 0 <= next < size (last_state p)).
Definition firstError (errors : list error) := Some (if existsb failed errors then some_error else zero_error).
Definition checkMemory (_ : unit) (_ : list Z) := Some zero_error.
Definition checkLinearMemory (_ : Size) (_ : Z) := Some zero_error.
Definition checkFinite (_ : Z) (_ : list R) := Some zero_error.

(** * Gram matrices, as Gram.v holds them. [gram_is_right] proves that they are what their names say. *)

Definition gram : Type := option (nat * Gram.gram R).
Definition inverse := gram.
Definition zero_gram : gram := None.

Definition with_vector {X} (L : gram) (x : list R) (f : nat -> Gram.gram R -> (nat -> R) -> X) : option X :=
  let* (nd, G) := L in if (length x =? S nd)%nat then Some (f nd G (fun i => nth i x 0%R)) else None.

Definition scaledIdentity (d : Z) (lambda : R) : option gram :=
  match Z.to_nat d with O => None | S nd => Some (Some (nd, Gram.gram_init (ops := Sums.real_ops) nd lambda)) end.
Definition gram_plusOuter L x : option gram := with_vector L x (fun nd G x => Some (nd, Gram.gram_add nd x G)).
Definition gram_det (L : gram) : option R := let* (_, G) := L in Some (Gram.determinant G).
Definition gram_inverse (L : gram) : option (inverse * error) := Some (L, zero_error).
Definition inverse_times L x := with_vector L x (fun nd G x => tab nd (Gram.solve nd G x)).
Definition twice (x : R) := Some (x + x)%R.
Definition less (x y : R) := Some (if Rlt_dec x y then true else false).

(** * Fields that only Policy uses *)

Definition learnedQ := unit.
Definition zero_learnedQ : learnedQ := tt.
Definition learnedWeight := unit.
Definition zero_learnedWeight : learnedWeight := tt.
