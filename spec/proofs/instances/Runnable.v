(** The two arithmetics in which the algorithms run. No theorem depends on them. *)
From Coq Require Import Floats List QArith Uint63.
From Spanclip Require Import Ops Planner.

(** IEEE 754 doubles, which are Go's float64. *)
#[export] Instance float_ops : Ops float := {|
  op_zero := 0%float;
  op_one := 1%float;
  op_add := PrimFloat.add;
  op_sub := PrimFloat.sub;
  op_mul := PrimFloat.mul;
  op_div := PrimFloat.div;
  op_sqrt := PrimFloat.sqrt;
  op_less := PrimFloat.ltb
|}.

Section FloatFunctions.
  Local Open Scope float_scope.

  Let of_int (n : Z) : float :=
    if (n <? 0)%Z then - of_uint63 (of_Z (- n)) else of_uint63 (of_Z n).

  Let of_nat (n : nat) : float := of_int (Z.of_nat n).

  (** It stops at 2000, since a [nat] is unary, and a wrong line could otherwise fill the memory
      with a limit on sweeps. No stored run needs so many. *)
  Let floor (x : float) : nat :=
    match Prim2SF x with
    | S754_finite false m e => Z.to_nat (Z.min 2000 (Z.shiftl (Zpos m) e))
    | _ => O
    end.

  Let odd_numbers : list float := map (fun i => of_nat (2 * i + 1)) (seq 0 12).
  Let counting_numbers : list float := map of_nat (seq 1 13).

  (** With x = m·2ᵉ and m near 1, ln m = 2(z + z³/3 + ...) for z = (m-1)/(m+1). *)
  Let logarithm (x : float) : float :=
    let (m, shifted) := frshiftexp x in
    let e := of_uint63 shifted - 2101 in
    let (m, e) := if m <? 0.703125 then (2 * m, e - 1) else (m, e) in
    let z := (m - 1) / (m + 1) in
    e * 0x1.62e42fefa39efp-1 + 2 * z * fold_right (fun k sum => 1 / k + z * z * sum) 0 odd_numbers.

  (** Halves x until Taylor's series is short, and squares the result as often. *)
  Fixpoint exponential (halvings : nat) (x : float) : float :=
    match halvings, 0.25 <? abs x with
    | S fewer, true => let root := exponential fewer (x / 2) in root * root
    | _, _ => fold_right (fun k sum => 1 + x / k * sum) 1 counting_numbers
    end.

  (** Coq's floats have no ln or exp. These agree with Go's to about 13 digits. *)
  #[export] Instance float_functions : Functions float := {|
    op_of_nat := of_nat;
    op_floor := floor;
    op_ln := logarithm;
    op_exp := exponential 20;
    op_pi := 0x1.921fb54442d18p+1
  |}.
End FloatFunctions.

(** Exact rationals, for comparing determinants. They have no square root, so
    nothing that takes one may be run here. *)
#[export] Instance rational_ops : Ops Q := {|
  op_zero := 0;
  op_one := 1;
  op_add := Qplus';
  op_sub := Qminus';
  op_mul := Qmult';
  op_div := fun x y => Qred (x / y);
  op_sqrt := fun _ => 0;
  op_less := fun x y => negb (Qle_bool y x)
|}.
