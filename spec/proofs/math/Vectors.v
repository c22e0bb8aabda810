(** Vectors, matrices and quadratic forms, on the coordinates 0..n. *)
From Spanclip Require Export Sums.

Notation vector := (nat -> R) (only parsing).
Notation square := (nat -> nat -> R) (only parsing).

(** * The dot product *)

Definition basis (k : nat) : vector := fun i => if i =? k then 1 else 0.

Lemma dot_comm n (x y : vector) : dot n x y = dot n y x.
Proof. apply Sum_ext. intros. apply Rmult_comm. Qed.

Lemma dot_ext n (x y z : vector) : (forall i, (i <= n)%nat -> y i = z i) -> dot n x y = dot n x z.
Proof. intros same. apply Sum_ext. intros i Hi. rewrite same; auto. Qed.

Lemma dot_S n (x y : vector) : dot (S n) x y = dot n x y + x (S n) * y (S n).
Proof. reflexivity. Qed.

Lemma dot_scale n (x y z : vector) c :
  (forall i, (i <= n)%nat -> z i = c * y i) -> dot n x z = c * dot n x y.
Proof.
  intros scaled. rewrite !dot_eq, <- Sum_scale. apply Sum_ext. intros i Hi. rewrite scaled by exact Hi. ring.
Qed.

Lemma dot_linear n (x y z w : vector) c :
  (forall i, (i <= n)%nat -> w i = y i + c * z i) -> dot n x w = dot n x y + c * dot n x z.
Proof.
  intros combined. rewrite !dot_eq, <- Sum_scale, <- Sum_add.
  apply Sum_ext. intros i Hi. rewrite combined by exact Hi. ring.
Qed.

Lemma dot_zero n (x y : vector) : (forall i, (i <= n)%nat -> y i = 0) -> dot n x y = 0.
Proof. intros zero. rewrite (dot_scale n x x y 0); [ring|]. intros i Hi. rewrite zero by exact Hi. ring. Qed.

Lemma dot_basis n (x : vector) k : (k <= n)%nat -> dot n x (basis k) = x k.
Proof.
  intros Hk. rewrite dot_eq, <- (Sum_single n x k Hk). apply Sum_ext.
  intros i _. unfold basis. destruct (i =? k); ring.
Qed.

Lemma dot_nonneg n (x : vector) : 0 <= dot n x x.
Proof. apply Sum_nonneg. intros. apply Rle_0_sqr. Qed.

Lemma dot_ge_coordinate n (x : vector) k : (k <= n)%nat -> x k * x k <= dot n x x.
Proof. apply (Sum_ge_term n (fun i => x i * x i)). intros. apply Rle_0_sqr. Qed.

Lemma dot_Sum n m (x c : vector) (y : nat -> vector) :
  dot n x (fun i => Sum m (fun k => c k * y k i)) = Sum m (fun k => c k * dot n x (y k)).
Proof.
  induction m as [|m IH]; [apply dot_scale; reflexivity|].
  rewrite Sum_S, <- IH. apply dot_linear. reflexivity.
Qed.

(** * Matrices *)

Definition scalar (c : R) : square := fun i j => if i =? j then c else 0.

(** A + xxᵀ. *)
Definition add_outer (x : vector) (A : square) : square := fun i j => A i j + x i * x j.

(** xᵀAy. *)
Definition form (n : nat) (A : square) (x y : vector) : R := dot n x (fun i => dot n (A i) y).

Definition trace (n : nat) (A : square) : R := Sum n (fun i => A i i).

Definition symmetric (n : nat) (A : square) : Prop :=
  forall i j, (i <= n)%nat -> (j <= n)%nat -> A i j = A j i.

Definition semidefinite (n : nat) (A : square) : Prop :=
  symmetric n A /\ forall x, 0 <= form n A x x.

Definition definite (n : nat) (A : square) : Prop :=
  symmetric n A /\ forall x k, (k <= n)%nat -> x k <> 0 -> 0 < form n A x x.

Lemma scalar_row n c (x : vector) i : (i <= n)%nat -> dot n (scalar c i) x = c * x i.
Proof.
  intros Hi. rewrite dot_comm, <- (dot_basis n x i Hi). apply dot_scale.
  intros j _. unfold scalar, basis. rewrite Nat.eqb_sym. destruct (j =? i); ring.
Qed.

Lemma add_outer_row n x A y i : dot n (add_outer x A i) y = dot n (A i) y + x i * dot n x y.
Proof. rewrite !(dot_comm n _ y). apply dot_linear. reflexivity. Qed.

Lemma form_scalar n c x y : form n (scalar c) x y = c * dot n x y.
Proof. apply dot_scale, scalar_row. Qed.

(** The form of B = A + c·uuᵀ. *)
Lemma form_rank_one n A B (u : vector) c x y :
  (forall i j, (i <= n)%nat -> (j <= n)%nat -> B i j = A i j + c * u i * u j) ->
  form n B x y = form n A x y + c * dot n y u * dot n x u.
Proof.
  intros entries. apply dot_linear. intros i Hi.
  rewrite !(dot_comm n _ y), (dot_linear n y (A i) u (B i) (c * u i)) by auto. ring.
Qed.

Lemma form_add_outer n u A x : form n (add_outer u A) x x = form n A x x + dot n x u * dot n x u.
Proof. rewrite (form_rank_one n A _ u 1); [ring|]. intros. unfold add_outer. ring. Qed.

Lemma form_as_Sum n A x y : form n A x y = Sum n (fun i => Sum n (fun j => x i * y j * A i j)).
Proof.
  apply Sum_ext. intros i _. to_reals. rewrite dot_eq, <- Sum_scale. apply Sum_ext. intros. ring.
Qed.

Lemma form_ext n A B x y :
  (forall i j, (i <= n)%nat -> (j <= n)%nat -> A i j = B i j) -> form n A x y = form n B x y.
Proof. intros same. rewrite !form_as_Sum. do 2 (apply Sum_ext; intros). rewrite same; auto. Qed.

Lemma form_sub n A B x y : form n (fun i j => A i j - B i j) x y = form n A x y - form n B x y.
Proof.
  rewrite !form_as_Sum, <- Sum_sub. apply Sum_ext. intros. rewrite <- Sum_sub. apply Sum_ext. intros. ring.
Qed.

Lemma form_comm n A x y : symmetric n A -> form n A x y = form n A y x.
Proof.
  intros sym. rewrite !form_as_Sum, Sum_swap. apply Sum_ext. intros i Hi. apply Sum_ext. intros j Hj.
  rewrite (sym i j Hi Hj). ring.
Qed.

Lemma form_linear n A (x y z w : vector) c :
  (forall i, (i <= n)%nat -> w i = y i + c * z i) -> form n A x w = form n A x y + c * form n A x z.
Proof. intros combined. apply dot_linear. intros i _. apply dot_linear, combined. Qed.

Lemma form_square n A (x y w : vector) c :
  symmetric n A -> (forall i, (i <= n)%nat -> w i = x i + c * y i) ->
  form n A w w = form n A x x + 2 * c * form n A x y + c * c * form n A y y.
Proof.
  intros sym combined. rewrite (form_linear n A w x y w c combined), !(form_comm n A w) by exact sym.
  rewrite !(form_linear n A _ x y w c combined), (form_comm n A y x sym). ring.
Qed.

Lemma form_basis n A x k : (k <= n)%nat -> form n A (basis k) x = dot n (A k) x.
Proof. intros Hk. unfold form. rewrite dot_comm, dot_basis; auto. Qed.

Lemma form_entry n A i j : (i <= n)%nat -> (j <= n)%nat -> form n A (basis i) (basis j) = A i j.
Proof. intros. rewrite form_basis, dot_basis; auto. Qed.

Lemma definite_scalar n c : 0 < c -> definite n (scalar c).
Proof.
  intros positive. split; [intros i j _ _; unfold scalar; rewrite Nat.eqb_sym; reflexivity|].
  intros x k Hk nonzero. rewrite form_scalar. apply Rmult_lt_0_compat; [exact positive|].
  pose proof (dot_ge_coordinate n x k Hk). nra.
Qed.

Lemma definite_add_outer n u A : definite n A -> definite n (add_outer u A).
Proof.
  intros [sym positive]. split.
  - intros i j Hi Hj. unfold add_outer. rewrite (sym i j Hi Hj). ring.
  - intros x k Hk nonzero. rewrite form_add_outer. specialize (positive x k Hk nonzero). nra.
Qed.

Lemma definite_semidefinite n A : definite n A -> semidefinite n A.
Proof.
  intros [sym positive]. split; [exact sym|]. intros x. apply Rnot_lt_le. intros negative.
  enough (form n A x x = 0) by lra. unfold form. rewrite dot_comm. apply dot_zero. intros k Hk.
  destruct (Req_dec (x k) 0) as [|nonzero]; [assumption|]. specialize (positive x k Hk nonzero). lra.
Qed.

(** * Cauchy–Schwarz *)

Lemma discriminant a b e : 0 <= e -> (forall c, 0 <= a + 2 * c * b + c * c * e) -> b * b <= a * e.
Proof.
  intros [positive| <-] nonneg.
  - specialize (nonneg (- b / e)). assert (- b / e * e = - b) by (field; lra). nra.
  - destruct (Req_dec b 0) as [->|nonzero]; [lra|]. specialize (nonneg (- (a + 1) / (2 * b))).
    assert (2 * (- (a + 1) / (2 * b)) * b = - (a + 1)) by (field; lra). lra.
Qed.

Theorem form_cauchy n A x y :
  semidefinite n A -> form n A x y * form n A x y <= form n A x x * form n A y y.
Proof.
  intros [sym nonneg]. apply discriminant; [apply nonneg|]. intros c.
  rewrite <- (form_square n A x y (fun i => x i + c * y i) c); auto.
Qed.

Lemma dot_cauchy n (x y : vector) : dot n x y * dot n x y <= dot n x x * dot n y y.
Proof.
  pose proof (form_cauchy n _ x y (definite_semidefinite n _ (definite_scalar n 1 Rlt_0_1))) as cauchy.
  rewrite !form_scalar in cauchy. lra.
Qed.

Lemma Rabs_le_of_square x c : 0 <= c -> x * x <= c * c -> Rabs x <= c.
Proof. intros. apply Rabs_le. nra. Qed.

Lemma square_le_of_Rabs x c : Rabs x <= c -> x * x <= c * c.
Proof. rewrite Rabs_le_iff. nra. Qed.

Lemma dot_le n (x y : vector) c : dot n x x <= 1 -> 0 <= c -> dot n y y <= c * c -> Rabs (dot n x y) <= c.
Proof.
  intros x_small c_nonneg y_small. apply Rabs_le_of_square; [exact c_nonneg|].
  generalize (dot_cauchy n x y) (dot_nonneg n y). nra.
Qed.
