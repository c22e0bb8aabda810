(** Stands in for spec/proofs/source/Numbers.v, so that a translation can run.
    A float64 is an IEEE 754 double, and a big.Rat is an exact rational. *)
From Coq Require Export Floats.
From Coq Require Import Bool List QArith ZArith.

Notation float64 := float.

Definition float_of_ratio (n d : Z) : float :=
  let exactly z := match z with
    | Z0 => S754_zero false | Zpos p => S754_finite false p 0 | Zneg p => S754_finite true p 0
  end in
  SF2Prim (SF64div (exactly n) (exactly d)).
Definition float_of_int (n : Z) : float := float_of_ratio n 1.

Definition float_add := PrimFloat.add.
Definition float_sub := PrimFloat.sub.
Definition float_mul := PrimFloat.mul.
Definition float_neg := PrimFloat.opp.
Definition float_less := PrimFloat.ltb.
Definition float_at_most := PrimFloat.leb.
Definition float_equal := PrimFloat.eqb.
Definition float_div x y := Some (PrimFloat.div x y).

Definition float_min (x y : float) : float :=
  if is_nan x || is_nan y then nan
  else if float_less y x || float_equal x y && get_sign y then y else x.
Definition float_max (x y : float) : float := (- float_min (- x) (- y))%float.

Definition math_Sqrt x := Some (PrimFloat.sqrt x).
Definition math_Ln2 := 0x1.62e42fefa39efp-1%float.

(** With x = m·2^e and z = (m - 1)/(m + 1), ln x = e·ln 2 + 2(z + z³/3 + z⁵/5 + ...). *)
Definition math_Log (x : float) : option float := Some (
  if float_equal x 0 then neg_infinity
  else if negb (float_less 0 x) then nan
  else if is_infinity x then x
  else
    let (m, e) := Z.frexp x in
    let z := ((m - 1) / (m + 1))%float in
    let term k later := (1 / float_of_int (2 * Z.of_nat k + 1) + z * z * later)%float in
    (float_of_int e * math_Ln2 + 2 * z * fold_right term 0 (seq 0 20))%float).

Definition reference_unavailable := neg_infinity.

Notation rational := Q.
Definition rational_of_int := inject_Z.
Definition rational_add := Qplus'.
Definition rational_mul := Qmult'.
Definition rational_neg := Qopp.
Definition rational_div (x y : Q) := if Qeq_bool y 0 then None else Some (Qred (x / y)).
Definition rational_less (x y : Q) := negb (Qle_bool y x).

(** Go takes the shortest decimal that rounds to x, which is within rounding of this. *)
Definition rational_of_float (x : float) : Q :=
  match Prim2SF x with
  | S754_finite negative m e => Qred (inject_Z (if negative then Zneg m else Zpos m) * 2 ^ e)
  | _ => 0
  end.

(** Gaussian elimination of the last unknown. *)
Fixpoint eliminate (n : nat) (A : nat -> nat -> float) (x : nat -> float) : list float :=
  match n with
  | O => (x O / A O O)%float :: nil
  | S k =>
      let y := eliminate k (fun i j => A i j - A i n * A n j / A n n)%float
                           (fun i => x i - A i n * x n / A n n)%float in
      let rest := fold_left (fun rest j => rest - A n j * nth j y 0)%float (seq 0 n) (x n) in
      y ++ (rest / A n n)%float :: nil
  end.

Definition solve_system (n : nat) (A : nat -> nat -> Q) (x : nat -> float) : nat -> float :=
  let y := eliminate n (fun i j => float_of_ratio (Qnum (A i j)) (Zpos (Qden (A i j)))) x in
  fun i => nth i y 0%float.
