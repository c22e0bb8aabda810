(** The determinant is MathComp's. This file carries the few facts that we need
    over to the matrices of Vectors.v. Only Laplace.v uses MathComp too. *)
From Coq Require Import ClassicalEpsilon FunctionalExtensionality.
From Spanclip Require Import Vectors.
From mathcomp Require Import ssreflect ssrfun ssrbool eqtype ssrnat choice fintype bigop ssralg zmodp matrix.
Import GRing.Theory.
Local Open Scope R_scope.

(** * The reals are a field in MathComp's sense *)

Module RealField.
  Lemma equalP : Equality.axiom (fun x y : R => Req_EM_T x y).
  Proof. by move=> x y; apply: sumboolP. Qed.
  Canonical R_eqType := EqType R (EqMixin equalP).

  Definition choose (P : pred R) (_ : nat) := let x := epsilon (inhabits 0) P in if P x then Some x else None.
  Lemma choose_sound P n x : choose P n = Some x -> P x.
  Proof. by rewrite /choose; case: ifP => // ? [<-]. Qed.
  Lemma choose_complete (P : pred R) : (exists x, P x) -> exists n, choose P n.
  Proof. by move/(epsilon_spec (inhabits 0)) => found; exists O; rewrite /choose found. Qed.
  Lemma choose_ext (P Q : pred R) : P =1 Q -> choose P =1 choose Q.
  Proof. by move/functional_extensionality->. Qed.
  Canonical R_choiceType := ChoiceType R (Choice.Mixin choose_sound choose_complete choose_ext).

  Lemma add_assoc : associative Rplus. Proof. by move=> *; ring. Qed.
  Lemma mul_assoc : associative Rmult. Proof. by move=> *; ring. Qed.
  Lemma one_not_zero : 1 != 0. Proof. by apply/eqP; lra. Qed.
  Lemma inverse_left (x : R) : x != 0 -> / x * x = 1. Proof. by move/eqP; apply: Rinv_l. Qed.
  Canonical R_zmodType := ZmodType R (ZmodMixin add_assoc Rplus_comm Rplus_0_l Rplus_opp_l).
  Canonical R_ringType :=
    RingType R (RingMixin mul_assoc Rmult_1_l Rmult_1_r Rmult_plus_distr_r Rmult_plus_distr_l one_not_zero).
  Canonical R_comRingType := ComRingType R Rmult_comm.
  Canonical R_unitRingType := UnitRingType R (FieldUnitMixin inverse_left Rinv_0).
  Canonical R_comUnitRingType := [comUnitRingType of R].
End RealField.
Import RealField.

Definition matrix_of (n : nat) (A : nat -> nat -> R) : 'M[R]_n.+1 := (\matrix_(i, j) A i j)%R.

Definition det (n : nat) (A : nat -> nat -> R) : R := (\det (matrix_of n A))%R.

Lemma ordinal_le {n} (i : 'I_n.+1) : le i n.
Proof. exact/leP/leq_ord. Qed.

Lemma dot_as_bigop n (x y : nat -> R) : dot n x y = (\sum_(i < n.+1) x i * y i)%R.
Proof. by elim: n => [|n IH]; [rewrite big_ord1|rewrite big_ord_recr dot_S IH]. Qed.

Lemma det_ext n A B : (forall i j, le i n -> le j n -> A i j = B i j) -> det n A = det n B.
Proof. by move=> same; congr (\det _)%R; apply/matrixP => i j; rewrite !mxE same //; apply: ordinal_le. Qed.

Lemma det_single A : det 0 A = A O O.
Proof. by rewrite /det det_mx11 mxE. Qed.

(** Expansion along a last row that is 0 off the diagonal. *)
Lemma det_last_row n A : (forall j, le j n -> A n.+1 j = 0) -> det n.+1 A = A n.+1 n.+1 * det n A.
Proof.
  move=> zero; rewrite /det (expand_det_row _ ord_max) big_ord_recr big1 => [|j _]; last first.
    by rewrite mxE (zero j (ordinal_le j)) mul0r.
  rewrite /= add0r mxE /cofactor -signr_odd addnn odd_double mul1r.
  by congr (_ * \det _)%R; apply/matrixP => i j; rewrite !mxE !lift_max.
Qed.

Lemma det_identity_plus n (u : 'cV[R]_n) (v : 'rV[R]_n) : (\det (1%:M + u *m v) = 1 + (v *m u) 0 0)%R.
Proof.
  have : (block_mx 1%:M 0 v 1%:M *m block_mx (1%:M + u *m v) u 0 1%:M
          = block_mx 1%:M u 0 (1%:M + v *m u) *m block_mx 1%:M 0 v 1%:M)%R.
    rewrite !mulmx_block !(mul1mx, mulmx1, mul0mx, mulmx0, addr0, add0r).
    by rewrite mulmxDr mulmxDl mulmx1 mul1mx mulmxA [(v *m u + _)%R]addrC.
  move/(congr1 determinant); rewrite !det_mulmx !det_lblock !det_ublock !det1 !(mul1r, mulr1) => ->.
  by rewrite det_mx11 mxE [in LHS]mxE.
Qed.

(** The determinant lemma, for B = A + (Au)vᵀ = A(I + uvᵀ). *)
Lemma det_rank_one n A B (u v : nat -> R) :
  (forall i j, le i n -> le j n -> B i j = A i j + dot n (A i) u * v j) ->
  det n B = det n A * (1 + dot n v u).
Proof.
  move=> entries; pose U : 'cV[R]_n.+1 := (\col_i u i)%R; pose V : 'rV[R]_n.+1 := (\row_i v i)%R.
  rewrite /det; have -> : (matrix_of n B = matrix_of n A *m (1%:M + U *m V))%R.
    rewrite mulmxDr mulmx1 mulmxA; apply/matrixP => i j.
    rewrite !mxE big_ord1 !mxE (entries _ _ (ordinal_le i) (ordinal_le j)) dot_as_bigop.
    by congr (_ + _ * _); apply: eq_bigr => k _; rewrite !mxE.
  rewrite det_mulmx det_identity_plus mxE dot_as_bigop.
  by congr (_ * (_ + _)); apply: eq_bigr => k _; rewrite !mxE.
Qed.

(** A matrix whose determinant is not 0 has an inverse B: A(Bx) = x. *)
Lemma inverse_exists n A : det n A <> 0 ->
  exists B : nat -> nat -> R, forall x i, le i n -> dot n (A i) (fun j => dot n (B j) x) = x i.
Proof.
  move=> nonzero; have unit : matrix_of n A \in unitmx by rewrite unitmxE; apply/eqP.
  exists (fun i j => invmx (matrix_of n A) (inord i) (inord j)) => x i /leP Hi.
  have /matrixP/(_ (inord i) ord0) := mulKVmx unit (\col_j x j)%R.
  rewrite !mxE inordK // dot_as_bigop => <-; apply: eq_bigr => j _.
  rewrite !mxE inordK // dot_as_bigop; congr (_ * _); apply: eq_bigr => k _.
  by rewrite mxE !inord_val.
Qed.
