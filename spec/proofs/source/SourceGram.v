(** reference/gram.go computes what Gram.v holds.

    Go keeps Λ itself, and finds its determinant by elimination and Λ⁻¹x by solving a system.
    Gram.v updates the inverse and the determinant at each step. Both agree with the mathematics,
    and so with each other. *)
From Coq Require Import ClassicalEpsilon.
From Spanclip Require Import Determinant Gram GramFacts SourceTables.

Notation rationals n x := (tabulate n (fun i => Some (x i))).
Notation rational_matrix n A := (tabulate n (fun i => tabulate n (fun j => Some (A i j)))).

Lemma scaledUnit_ok n i c : (i <= n)%nat ->
  go_scaledUnit (int_card n) (Z.of_nat i) (Some c) = Some (rationals n (scalar c i)).
Proof.
  intros. unfold go_scaledUnit. run. apply f_equal, tabulate_ext. intros j _.
  unfold updated, scalar. rewrite Nat.eqb_sym. destruct (i =? j); reflexivity.
Qed.
#[local] Hint Resolve scaledUnit_ok : calls.

Lemma plusMultiple_ok n x c y :
  go_plusMultiple (tabulate n (fun i => Some (x i))) (Some c) (tabulate n (fun i => Some (y i)))
  = Some (tabulate n (fun i => Some (x i + c * y i))).
Proof.
  unfold go_plusMultiple, big_Rat_Sign, big_Rat_Cmp. tidy.
  destruct (less_spec c 0); [|destruct (less_spec 0 c)]; run.
  1, 2: fill (fun i => Some (x i + c * y i)); reflexivity.
  apply f_equal, tabulate_ext. intros. f_equal. replace c with 0 by lra. ring.
Qed.
#[local] Hint Extern 0 (go_plusMultiple _ _ _ = _) => apply plusMultiple_ok : calls.

(** * Gaussian elimination *)

(** A, after row j is used to clear column j in the first [rows] rows. *)
Definition cleared (j rows : nat) (A : square) : square :=
  fun i k => if i <? rows then A i k + - (A i j / A j j) * A j k else A i k.

Section Elimination.
  Variables (nd : nat) (A : square).
  Hypothesis positive : definite nd A.

  (** The matrix after n pivots, from the last row up, and the product of those pivots. *)
  Fixpoint after_pivots (n : nat) : square :=
    match n with O => A | S k => cleared (nd - k) (nd - k) (after_pivots k) end.

  Fixpoint pivot_product (n : nat) : R :=
    match n with O => 1 | S k => pivot_product k * after_pivots k (nd - k)%nat (nd - k)%nat end.

  (** The rows and columns that remain are the Schur complement of Definite.v. *)
  Lemma elimination_invariant n : (n <= nd)%nat ->
    definite (nd - n) (after_pivots n) /\ pivot_product n * det (nd - n) (after_pivots n) = det nd A.
  Proof.
    induction n as [|n IH]; intros inside; cbn [after_pivots pivot_product].
    { rewrite Nat.sub_0_r. split; [exact positive|ring]. }
    destruct IH as [def <-]; [lia|]. replace (nd - n)%nat with (S (nd - S n)) in * by lia.
    revert def. generalize (nd - S n)%nat (after_pivots n). intros m B def.
    assert (same : forall i j, (i <= m)%nat -> (j <= m)%nat ->
      cleared (S m) (S m) B i j = eliminate (S m) B i j).
    { intros i j ? ?. unfold cleared, eliminate. rewrite (proj1 def i (S m)) by lia.
      destruct (Nat.ltb_spec i (S m)); [lra|lia]. }
    destruct (definite_eliminate m B def) as [sym forms]. repeat split.
    - intros i j ? ?. rewrite !same; auto.
    - intros x. rewrite (form_ext _ _ _ x x same). apply forms.
    - rewrite (det_ext _ _ _ same), (det_eliminate m B def). ring.
  Qed.

  Lemma all_pivots : pivot_product (S nd) = det nd A.
  Proof.
    rewrite <- (proj2 (elimination_invariant nd (le_n _))). cbn [pivot_product].
    rewrite Nat.sub_diag, det_single. reflexivity.
  Qed.

  Lemma det_by_elimination : go_gram_det (rational_matrix nd A) = Some (Some (det nd A)).
  Proof.
    rewrite <- all_pivots. unfold go_gram_det. run.
    pass (count_down (fun n => (Some (pivot_product n), rational_matrix nd (after_pivots n))) (S nd));
      [do 2 f_equal; cbn; lra|unfold int_card; lia| |reflexivity].
    intros n inside%le_S_n. cbn [after_pivots pivot_product].
    pose proof (pivot_positive _ _ _ (proj1 (elimination_invariant n inside)) (le_n _)) as pivot.
    replace (int_card nd - 1 - Z.of_nat n)%Z with (Z.of_nat (nd - n)) by (unfold int_card; lia).
    revert pivot. generalize (Nat.le_sub_l nd n). generalize (nd - n)%nat (after_pivots n).
    intros j B ? pivot. run.
    pass (count_up (fun i => rational_matrix nd (cleared j i B))); [reflexivity| |reflexivity].
    intros i above. assert (i <= nd)%nat by lia.
    assert (untouched : forall row k, (i <= row)%nat -> cleared j i B row k = B row k).
    { intros row k ?. unfold cleared. destruct (Nat.ltb_spec row i); [lia|reflexivity]. }
    assert (cleared j i B j j <> 0) by (rewrite untouched by lia; lra). run.
    apply f_equal, tabulate_ext. intros row _. unfold updated.
    destruct (Nat.eqb_spec row i) as [->|]; apply tabulate_ext; intros k _; f_equal.
    - rewrite !untouched by lia. unfold cleared. destruct (Nat.ltb_spec i (S i)); [reflexivity|lia].
    - unfold cleared. destruct (Nat.ltb_spec row i), (Nat.ltb_spec row (S i)); (reflexivity || lia).
  Qed.
End Elimination.

(** * Solving *)

(** Coordinate i of any solution of Ay = x is ⟨A⁻¹eᵢ, x⟩, so there is only one. *)
Lemma solution_unique nd G A x y : represents nd G A ->
  (forall i, (i <= nd)%nat -> dot nd (A i) y = x i) -> forall i, (i <= nd)%nat -> y i = solve nd G x i.
Proof.
  intros [[sym _] solves _].
  assert (coordinate : forall z, (forall i, (i <= nd)%nat -> dot nd (A i) z = x i) ->
    forall i, (i <= nd)%nat -> z i = dot nd (solve nd G (basis i)) x).
  { intros z solved i inside. rewrite <- (dot_basis nd z i inside).
    rewrite <- (dot_ext _ _ _ _ (solves (basis i))), <- (dot_ext _ _ _ _ solved).
    apply (form_comm nd A), sym. }
  intros solved i inside. rewrite (coordinate y), (coordinate (solve nd G x)); auto.
Qed.

Lemma times_solves nd G A x : represents nd G A ->
  reference_inverse_times (rational_matrix nd A) (tabulate nd x) = Some (tabulate nd (solve nd G x)).
Proof.
  intros rep. unfold reference_inverse_times. rewrite !length_tabulate. cbn [pred].
  rewrite Nat.eqb_refl.
  apply (f_equal Some), tabulate_ext, (solution_unique nd G A _ _ rep).
  assert (rows : forall y i, (i <= nd)%nat ->
    dot nd (matrix_entry (rational_matrix nd A) i) y = dot nd (A i) y).
  { intros y i ?. apply Sum_ext. intros j ?. unfold matrix_entry. rewrite !nth_tabulate; auto. }
  intros i inside. rewrite <- rows, <- (nth_tabulate nd x i 0) by assumption. revert i inside.
  unfold solve_system. apply epsilon_spec. exists (solve nd G x). intros i ?.
  rewrite rows, nth_tabulate by assumption. apply rep. assumption.
Qed.

(** * Λ = λI + Σ xxᵀ, for the vectors [xs] *)

Definition go_gram_of (nd : nat) (lambda : R) (xs : list vector) : list (list (option R)) :=
  rational_matrix nd (gram_matrix lambda xs).

Lemma scaledIdentity_ok nd lambda :
  go_scaledIdentity (int_card nd) lambda = Some (go_gram_of nd lambda []).
Proof. unfold go_scaledIdentity. run. fill (fun i => rationals nd (scalar lambda i)); reflexivity. Qed.

Lemma plusOuter_ok nd lambda xs x :
  go_gram_plusOuter (go_gram_of nd lambda xs) (tabulate nd (fun i => Some (x i)))
  = Some (go_gram_of nd lambda (x :: xs)).
Proof.
  unfold go_gram_plusOuter, go_gram_of. run.
  fill (fun i => rationals nd (gram_matrix lambda (x :: xs) i)); reflexivity.
Qed.

Lemma twice_ok x : go_twice (Some x) = Some (Some ((1 + 1) * x)).
Proof. unfold go_twice. run. do 2 f_equal. ring. Qed.

Lemma less_ok x y : go_less (Some x) (Some y) = Some (op_less x y).
Proof.
  unfold go_less. run. change (op_less x y) with (float_less x y).
  destruct (float_less x y), (float_less y x); reflexivity.
Qed.

Section Positive.
  Variables (nd : nat) (lambda : R) (xs : list vector).
  Hypothesis lambda_pos : 0 < lambda.
  Let rep := gram_represents nd lambda lambda_pos xs.

  Lemma det_ok :
    go_gram_det (go_gram_of nd lambda xs) = Some (Some (determinant (gram_of nd lambda xs))).
  Proof. rewrite (is_determinant _ _ _ rep). apply det_by_elimination, rep. Qed.

  Lemma times_ok x : reference_inverse_times (go_gram_of nd lambda xs) (tabulate nd x)
    = Some (tabulate nd (solve nd (gram_of nd lambda xs) x)).
  Proof. apply times_solves, rep. Qed.

  Lemma norm_ok x : go_inverse_norm (go_gram_of nd lambda xs) (tabulate nd x)
    = Some (norm nd (gram_of nd lambda xs) x).
  Proof.
    pose proof (inner_square_nonneg rep x) as nonneg. unfold inner in nonneg.
    unfold go_inverse_norm. rewrite times_ok. run. reflexivity.
  Qed.
End Positive.

#[export] Hint Resolve scaledIdentity_ok twice_ok less_ok det_ok times_ok norm_ok : calls.
#[export] Hint Extern 0 (go_gram_plusOuter _ _ = _) => apply plusOuter_ok : calls.
