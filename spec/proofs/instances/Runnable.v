(** The two arithmetics in which the algorithms run. No theorem depends on them. *)
From Coq Require Import Floats QArith.
From Spanclip Require Import Ops.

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
