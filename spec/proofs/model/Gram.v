(** The Gram matrix Λ = λI + Σ φφᵀ, held as its inverse and its determinant, and
    ridge regression. GramFacts.v proves that the two are what their names say.

    A vector is a function on the coordinates 0..nd, so d = nd + 1. *)
From Coq Require Import Arith List.
From Spanclip Require Import Ops.

Record gram (F : Type) := { inverse : nat -> nat -> F; determinant : F }.
Arguments inverse {F}. Arguments determinant {F}.

Section Gram.
  Context {F : Type} {ops : Ops F}.
  Variable nd : nat.
  Local Open Scope ops_scope.

  (** Λ⁻¹x. *)
  Definition solve (G : gram F) (x : nat -> F) : nat -> F :=
    memo nd (fun i => dot nd (inverse G i) x).

  (** xᵀΛ⁻¹y, and ‖x‖ in Λ⁻¹. *)
  Definition inner (G : gram F) (x y : nat -> F) : F := dot nd x (solve G y).
  Definition norm (G : gram F) (x : nat -> F) : F := op_sqrt (inner G x x).

  (** Λ = λI. *)
  Definition gram_init (lambda : F) : gram F := {|
    inverse := fun i j => if i =? j then op_one / lambda else op_zero;
    determinant := Nat.iter nd (op_mul lambda) lambda
  |}.

  (** Λ + xxᵀ, by the Sherman–Morrison formula and the determinant lemma. *)
  Definition gram_add (x : nat -> F) (G : gram F) : gram F :=
    let y := solve G x in
    let growth := op_one + dot nd x y in
    {| inverse := memo2 nd nd (fun i j => inverse G i j - y i * y j / growth);
       determinant := determinant G * growth |}.

  Definition gram_of (lambda : F) (xs : list (nat -> F)) : gram F :=
    fold_right gram_add (gram_init lambda) xs.

  (** The data [D] are steps (s, a, s'), newest first. *)
  Variable phi : nat -> nat -> nat -> F.

  Definition features (D : list (nat * nat * nat)) : list (nat -> F) :=
    map (fun '(s, a, _) => phi s a) D.

  (** Λ⁻¹ Σ φ(s,a) V(s'). *)
  Definition weight (G : gram F) (D : list (nat * nat * nat)) (V : nat -> F) : nat -> F :=
    solve G (memo nd (fun i => fold_right (fun '(s, a, s') sum => sum + phi s a i * V s') op_zero D)).
End Gram.
