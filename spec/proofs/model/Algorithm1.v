(** Algorithm 1, γ-UCB-CVI, as printed and as repaired. The line numbers are the paper's. *)
From Coq Require Import Arith Bool List.
From Spanclip Require Import Ops.
Import ListNotations.

Inductive version := Printed | Repaired.

(** What the algorithm holds at step t: Q_t, V_t and N_{t-1}. *)
Record tables (F : Type) := {
  Qt : nat -> nat -> F;
  Vt : nat -> F;
  Nsa : nat -> nat -> F;
  Nsas : nat -> nat -> nat -> F
}.
Arguments Qt {F}. Arguments Vt {F}. Arguments Nsa {F}. Arguments Nsas {F}.

Section Algorithm1.
  Context {F : Type} {ops : Ops F}.
  Variables (ver : version) (nS nA : nat) (r : nat -> nat -> F) (gamma H beta : F).
  Local Open Scope ops_scope.

  Definition cvi_init : tables F := {|
    Qt := fun _ _ => cap gamma;
    Vt := fun _ => cap gamma;
    Nsa := fun _ _ => op_one;
    Nsas := fun _ _ _ => op_zero
  |}.

  (** Line 3. *)
  Definition cvi_act (x : tables F) (s : nat) : nat := argmax nA (Qt x s).

  (** Lines 4 to 6. *)
  Definition cvi_count (x : tables F) (st at_ next : nat) : tables F := {|
    Qt := Qt x;
    Vt := Vt x;
    Nsa := memo2 nS nA (fun s a =>
      if (s =? st) && (a =? at_) then Nsa x s a + op_one else Nsa x s a);
    Nsas := memo2 nS nA (fun s a => memo nS (fun s' =>
      if (s =? st) && (a =? at_) && (s' =? next) then Nsas x s a s' + op_one else Nsas x s a s'))
  |}.

  (** Line 7, and the estimate of PV in line 8. A row of P̂ sums to 1 - 1/N. The
      printed line values the missing mass at 0, and the repaired one at min V. *)
  Definition cvi_estimate (x : tables F) (V : nat -> F) (s a : nat) : F :=
    let m := match ver with Printed => op_zero | Repaired => Min nS V end in
    m + Sum nS (fun s' => Nsas x s a s' / Nsa x s a * (V s' - m)).

  (** Lines 8 to 10. *)
  Definition cvi_backup (x : tables F) : tables F :=
    let Q := memo2 nS nA (fun s a =>
      op_min (r s a + gamma * cvi_estimate x (Vt x) s a + beta / op_sqrt (Nsa x s a)) (Qt x s a)) in
    let Vtilde := memo nS (fun s => op_min (Max nA (Q s)) (Vt x s)) in
    {| Qt := Q; Vt := clip nS H Vtilde; Nsa := Nsa x; Nsas := Nsas x |}.

  (** The tables after starting at [s1] and seeing the states [h], newest first. *)
  Fixpoint cvi_run (s1 : nat) (h : list nat) : tables F :=
    match h with
    | [] => cvi_init
    | next :: past =>
        let x := cvi_run s1 past in
        let s := hd s1 past in
        cvi_backup (cvi_count x s (cvi_act x s) next)
    end.

  Definition cvi_learner (s1 : nat) (h : list nat) : nat := cvi_act (cvi_run s1 h) (hd s1 h).
End Algorithm1.
