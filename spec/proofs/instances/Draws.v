(** What the stored runs draw their problems with. *)
From Coq Require Import Floats List QArith Uint63.
Import ListNotations.
Local Open Scope nat_scope.

(** A number in 0..n-1, by hashing [keys]. *)
Definition draw (keys : list nat) (n : nat) : nat :=
  let int k := of_Z (Z.of_nat k) in
  let stir x := ((x lxor (x >> 31)) * 6364136223846793005)%uint63 in
  let hash := fold_left (fun x key => stir (stir (x + int key + 1)%uint63)) keys 1%uint63 in
  Z.to_nat (to_Z ((hash >> 32) mod int n)%uint63).

Definition to_float (x : Q) : float :=
  let size := PrimFloat.div (of_uint63 (of_Z (Z.abs (Qnum x)))) (of_uint63 (of_Z (Zpos (Qden x)))) in
  if (Qnum x <? 0)%Z then PrimFloat.opp size else size.

(** Unit vectors make line 5 meet ties, and obtuse pairs give a target a negative weight. *)
Definition directions : list (list Q) :=
  [[1; 0; 0]; [0; 1; 0]; [0.6; 0.8; 0]; [0.6; -0.8; 0]; [0.8; 0; 0.6]; [-0.28; 0.96; 0];
   [0.36; 0.48; 0.8]; [0.5; 0.5; 0.5]; [0.5; 0; -0.2]]%Q.

Definition table {X} (n : nat) (f : nat -> X) : list X := map f (seq 0 (S n)).

(** One of [first] and [others], by hashing [keys]. *)
Definition pick {X} (keys : list nat) (first : X) (others : list X) : X :=
  nth (draw keys (S (length others))) others first.
