(** Determinants of positive definite matrices: the bound by the trace, and
    Lemma 20. Both go by Gaussian elimination, and need no eigenvalues. *)
From Spanclip Require Export Vectors Concentration.
From Spanclip Require Import Determinant.

Lemma det_scalar n c : det n (scalar c) = c ^ S n.
Proof.
  induction n as [|n IH]; [rewrite det_single; cbn; ring|].
  rewrite det_last_row, IH; unfold scalar; [rewrite Nat.eqb_refl; reflexivity|].
  intros j Hj. destruct (Nat.eqb_spec (S n) j); [lia|reflexivity].
Qed.

(** If Ay = x, then det (A + xxᵀ) = (1 + xᵀy) det A. *)
Lemma det_add_outer n A x y :
  (forall i, (i <= n)%nat -> dot n (A i) y = x i) -> det n (add_outer x A) = det n A * (1 + dot n x y).
Proof. intros solves. apply det_rank_one. intros i j Hi _. rewrite solves; auto. Qed.

(** * One step of elimination *)

(** The Schur complement: what is left of A when row and column k are eliminated. *)
Definition eliminate (k : nat) (A : square) : square := fun i j => A i j - A k i * A k j / A k k.

Lemma eliminate_symmetric n k A : symmetric n A -> symmetric n (eliminate k A).
Proof. intros sym i j Hi Hj. unfold eliminate. rewrite (sym i j Hi Hj). lra. Qed.

Lemma form_eliminate n k A x :
  form n (eliminate k A) x x = form n A x x - dot n x (A k) * dot n x (A k) / A k k.
Proof. rewrite (form_rank_one n A _ (A k) (- / A k k)); [lra|]. intros. unfold eliminate. lra. Qed.

Lemma pivot_positive n A k : definite n A -> (k <= n)%nat -> 0 < A k k.
Proof.
  intros [_ positive] Hk. rewrite <- (form_entry n A k k Hk Hk). apply (positive _ k Hk).
  unfold basis. rewrite Nat.eqb_refl. lra.
Qed.

(** Subtracting multiples of the last column from the others clears the last row. *)
Lemma det_eliminate n A :
  definite (S n) A -> det (S n) A = A (S n) (S n) * det n (eliminate (S n) A).
Proof.
  intros def. pose proof (pivot_positive _ A (S n) def (le_n _)) as pivot. set (k := S n) in *.
  set (v := fun j => basis k j - A k j / A k k). set (B := fun i j => A i j + A i k * v j).
  assert (v_last : v k = 0) by (unfold v, basis; rewrite Nat.eqb_refl; field; lra).
  assert (v_rest : forall j, (j <= n)%nat -> v j = - A k j / A k k).
  { intros j Hj. unfold v, basis. destruct (Nat.eqb_spec j k); [lia|lra]. }
  transitivity (det k B).
  - rewrite (det_rank_one k A B (basis k) v), dot_basis, v_last by (intros; rewrite ?dot_basis; auto). ring.
  - unfold k at 1. rewrite det_last_row; fold k; unfold B.
    + rewrite v_last. f_equal; [ring|]. apply det_ext. intros i j Hi Hj.
      unfold eliminate. rewrite v_rest, (proj1 def i k) by lia. lra.
    + intros j Hj. rewrite v_rest by exact Hj. field. lra.
Qed.

(** The form of the complement at x is that of A at x with its best last coordinate. *)
Lemma definite_eliminate n A : definite (S n) A -> definite n (eliminate (S n) A).
Proof.
  intros def. pose proof (pivot_positive _ A (S n) def (le_n _)) as pivot. destruct def as [sym positive].
  split; [apply eliminate_symmetric; intros i j Hi Hj; auto|]. intros x k Hk nonzero.
  set (t := - dot n x (A (S n)) / A (S n) (S n)). set (y := fun i => if i =? S n then t else x i).
  assert (y_rest : forall i, (i <= n)%nat -> y i = x i).
  { intros i Hi. unfold y. destruct (Nat.eqb_spec i (S n)); [lia|reflexivity]. }
  assert (dot_y : forall z, dot (S n) z y = dot n x z + z (S n) * t).
  { intros z. rewrite dot_S, (dot_ext n z y x y_rest), dot_comm. unfold y. rewrite Nat.eqb_refl. reflexivity. }
  eapply Rlt_le_trans; [apply (positive y k); [lia|rewrite y_rest; auto]|right].
  rewrite form_eliminate. unfold form at 1. rewrite dot_comm, !dot_y.
  rewrite (dot_linear n x (fun i => dot n (A i) x) (A (S n)) _ t).
  - unfold form, t. field. lra.
  - intros i Hi. rewrite dot_y, dot_comm, (sym i (S n)) by lia. ring.
Qed.

Theorem det_definite n : forall A, definite n A -> 0 < det n A.
Proof.
  induction n as [|n IH]; intros A def; pose proof (pivot_positive _ A _ def (le_n _)).
  - rewrite det_single. assumption.
  - rewrite det_eliminate by exact def. apply Rmult_lt_0_compat; auto using definite_eliminate.
Qed.

(** The determinant is the product of the pivots, which sum to at most the trace.
    Bound the logarithm of each by the tangent at c. *)
Theorem det_le_trace n c : 0 < c -> forall A, definite n A ->
  ln (det n A) <= card n * (ln c - 1) + trace n A / c.
Proof.
  intros c_pos. assert (tangent : forall a, 0 < a -> ln a <= ln c - 1 + a / c).
  { intros a a_pos. generalize (ln_le_linear _ (Rdiv_lt_0_compat a c a_pos c_pos)). rewrite ln_quotient; lra. }
  induction n as [|n IH]; intros A def; pose proof (pivot_positive _ A _ def (le_n _)) as pivot.
  - rewrite det_single. specialize (tangent _ pivot). cbn. lra.
  - rewrite det_eliminate, ln_mult by auto using det_definite, definite_eliminate.
    assert (trace n (eliminate (S n) A) <= trace n A).
    { apply Sum_le. intros i _. unfold eliminate. pose proof (Rinv_0_lt_compat _ pivot). nra. }
    generalize (IH _ (definite_eliminate n A def)) (tangent _ pivot) (Rinv_0_lt_compat c c_pos).
    unfold card, trace in *. rewrite (S_INR (S n)), Sum_S. nra.
Qed.

(** * Lemma 20 *)

(** Eliminating a row of a semidefinite matrix takes away one outer product. If
    the pivot is 0, then so is the row, and nothing is taken. *)
Lemma semidefinite_eliminate n C k : semidefinite n C -> (k <= n)%nat ->
  semidefinite n (eliminate k C) /\ (forall j, (j <= n)%nat -> eliminate k C k j = 0) /\
  exists u, forall i j, C i j = add_outer u (eliminate k C) i j.
Proof.
  intros semi Hk. pose proof (proj2 semi (basis k)) as pivot.
  assert (cauchy : forall x, dot n x (C k) * dot n x (C k) <= C k k * form n C x x).
  { intros x. rewrite dot_comm, <- form_basis, <- (form_entry n C k k) by exact Hk. apply form_cauchy, semi. }
  rewrite form_entry in pivot by exact Hk. repeat split.
  - apply eliminate_symmetric, semi.
  - intros x. rewrite form_eliminate. unfold Rdiv. destruct pivot as [pivot| <-].
    + generalize (cauchy x) (Rinv_0_lt_compat _ pivot) (Rinv_r (C k k) ltac:(lra)). nra.
    + rewrite Rinv_0. generalize (proj2 semi x). lra.
  - intros j Hj. unfold eliminate. destruct pivot as [pivot|zero]; [field; lra|].
    specialize (cauchy (basis j)). rewrite dot_comm, dot_basis, <- zero in cauchy by exact Hj.
    replace (C k j) with 0 by nra. lra.
  - exists (fun i => C k i * / sqrt (C k k)). intros i j. unfold add_outer, eliminate, Rdiv.
    rewrite <- (sqrt_sqrt _ pivot) at 1. rewrite Rinv_mult. ring.
Qed.

Lemma semidefinite_outer_sum n C : semidefinite n C ->
  exists us, forall B i j, (i <= n)%nat -> (j <= n)%nat -> B i j + C i j = fold_right add_outer B us i j.
Proof.
  assert (cleared : forall i j, (S n <= i <= n)%nat -> (j <= n)%nat -> C i j = 0) by lia.
  generalize (le_n (S n)) C cleared. clear. generalize (S n) at 1 3 as k.
  induction k as [|k IH]; intros Hk C cleared semi.
  - exists []. intros B i j Hi Hj. rewrite cleared by lia. cbn. ring.
  - destruct (semidefinite_eliminate n C k semi) as (smaller & row & u & split); [lia|].
    destruct (IH ltac:(lia) (eliminate k C)) as (us & sum); [|exact smaller|].
    + intros i j Hi Hj. destruct (Nat.eq_dec i k) as [->|]; [auto|].
      unfold eliminate. rewrite (proj1 semi k i), !(cleared i) by lia. lra.
    + exists (u :: us). intros B i j Hi Hj. rewrite split. cbn [fold_right].
      unfold add_outer at 1 2. rewrite <- sum by assumption. ring.
Qed.

Lemma definite_outer_sum n B us : definite n B -> definite n (fold_right add_outer B us).
Proof. induction us; cbn [fold_right]; auto using definite_add_outer. Qed.

(** One outer product: with By = u, this is Cauchy–Schwarz for x and y. *)
Lemma form_per_det_falls n B u x : definite n B ->
  form n (add_outer u B) x x / det n (add_outer u B) <= form n B x x / det n B.
Proof.
  intros def. pose proof (det_definite n B def). pose proof (definite_semidefinite n B def) as semi.
  destruct (inverse_exists n B) as (inv & solves); [lra|]. specialize (solves u).
  set (y := fun j => dot n (inv j) u) in solves.
  assert (against_y : forall z, form n B z y = dot n z u) by (intros; apply dot_ext, solves).
  generalize (form_cauchy n B x y semi) (proj2 semi y).
  rewrite form_add_outer, (det_add_outer n B u y solves), !against_y, (dot_comm n u y). intros cauchy nonneg.
  apply Rmult_le_reg_r with (det n B * (1 + dot n y u)); [nra|]. field_simplify; lra.
Qed.

(** Lemma 20. A - B is a sum of outer products, and we add them one at a time. *)
Theorem norm_le_det_ratio n A B x :
  definite n B -> semidefinite n (fun i j => A i j - B i j) ->
  sqrt (form n A x x) <= sqrt (form n B x x) * sqrt (det n A / det n B).
Proof.
  intros def (us & sum)%semidefinite_outer_sum. set (A' := fold_right add_outer B us).
  assert (same : forall i j, (i <= n)%nat -> (j <= n)%nat -> A i j = A' i j).
  { intros. unfold A'. rewrite <- sum by assumption. ring. }
  rewrite (form_ext n A A'), (det_ext n A A') by exact same.
  rewrite <- sqrt_mult_alt by apply definite_semidefinite, def. apply sqrt_le_1_alt.
  assert (falls : form n A' x x / det n A' <= form n B x x / det n B).
  { clear - def. subst A'. induction us as [|u us IH]; [apply Rle_refl|].
    eapply Rle_trans; [apply form_per_det_falls, definite_outer_sum, def|exact IH]. }
  pose proof (det_definite n A' (definite_outer_sum n B us def)) as positive.
  apply (Rmult_le_compat_r (det n A')) in falls; [|lra].
  unfold Rdiv in *. rewrite Rmult_assoc, Rinv_l in falls; lra.
Qed.
