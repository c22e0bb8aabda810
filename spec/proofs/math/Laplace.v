(** Expansion along the first row. With [det_single] it fixes the determinant, so
    that a reader of Statements.v need not trust how MathComp defines it. *)
From Spanclip Require Import Vectors Determinant.
From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat choice fintype bigop ssralg zmodp matrix.
Import GRing.Theory RealField.
Local Open Scope R_scope.

Lemma sign_eq j : ((-1) ^+ j)%R = pow (Ropp R1) j.
Proof. by elim: j => [|j IH] //; rewrite exprS IH. Qed.

Lemma det_first_row n A :
  det n.+1 A = dot n.+1 (A O) (fun j => pow (Ropp R1) j * det n (fun i k => A i.+1 (if Nat.ltb k j then k else k.+1))).
Proof.
  rewrite dot_as_bigop /det (expand_det_row _ ord0); apply: eq_bigr => j _.
  rewrite mxE /cofactor add0n sign_eq; congr (_ * (_ * \det _))%R; apply/matrixP => i k; rewrite !mxE /= /bump.
  by case: Nat.ltb_spec => [/ltP|/leP ->] //; rewrite ltnNge => /negbTE ->.
Qed.
