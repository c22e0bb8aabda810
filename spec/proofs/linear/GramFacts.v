(** The Gram state of Gram.v holds the inverse and the determinant of
    Λ = λI + Σ xxᵀ. From that follow Lemmas 18, 19 and 20 for Λ. *)
From Spanclip Require Export Definite Accuracy.
From Spanclip Require Import Determinant.

Definition gram_matrix (lambda : R) (xs : list vector) : square := fold_right add_outer (scalar lambda) xs.

(** [G] holds the inverse and the determinant of the positive definite matrix [A]. *)
Record represents (nd : nat) (G : gram R) (A : square) : Prop := {
  is_definite : definite nd A;
  is_inverse : forall x i, (i <= nd)%nat -> dot nd (A i) (solve nd G x) = x i;
  is_determinant : determinant G = det nd A
}.

(** The sum of [f] over a list. *)
Definition total {X} (f : X -> R) (l : list X) : R := fold_right (fun x sum => sum + f x) 0 l.

(** Σ ‖x‖², each in the Λ⁻¹ of the vectors before it. *)
Fixpoint potential (nd : nat) (lambda : R) (xs : list vector) : R :=
  match xs with
  | [] => 0
  | x :: past => potential nd lambda past + inner nd (gram_of nd lambda past) x x
  end.

Lemma total_cons {X} (f : X -> R) x l : total f (x :: l) = total f l + f x.
Proof. reflexivity. Qed.

Lemma solve_eq nd (G : gram R) x i : solve nd G x i = dot nd (inverse G i) x.
Proof. unfold solve. rewrite memo_eq. reflexivity. Qed.

Lemma inner_form nd (G : gram R) x y : inner nd G x y = form nd (inverse G) x y.
Proof. apply dot_ext. intros. apply solve_eq. Qed.

Lemma inner_linear nd (G : gram R) (x y z w : vector) c :
  (forall i, (i <= nd)%nat -> w i = y i + c * z i) -> inner nd G x w = inner nd G x y + c * inner nd G x z.
Proof. rewrite !inner_form. apply form_linear. Qed.

Lemma inner_zero nd (G : gram R) (x y : vector) : (forall i, (i <= nd)%nat -> y i = 0) -> inner nd G x y = 0.
Proof. intros zero. apply dot_zero. intros. rewrite solve_eq. apply dot_zero, zero. Qed.

Lemma norm_eq nd (G : gram R) x : norm nd G x = sqrt (inner nd G x x).
Proof. reflexivity. Qed.

Lemma norm_nonneg nd (G : gram R) x : 0 <= norm nd G x.
Proof. apply sqrt_pos. Qed.

Lemma determinant_add nd (G : gram R) u : determinant (gram_add nd u G) = determinant G * (1 + inner nd G u u).
Proof. reflexivity. Qed.

Lemma inner_add nd (G : gram R) u x y :
  inner nd (gram_add nd u G) x y = inner nd G x y - inner nd G x u * inner nd G y u / (1 + inner nd G u u).
Proof.
  rewrite inner_form, (form_rank_one nd (inverse G) _ (solve nd G u) (- / (1 + inner nd G u u))).
  - rewrite <- inner_form. unfold inner. lra.
  - intros. unfold gram_add, inner. cbn [inverse]. to_reals. lra.
Qed.

(** * Any positive definite matrix *)

Section Represents.
  Context {nd : nat} {G : gram R} {A : square} (rep : represents nd G A).

  Lemma inner_by_solutions x y : inner nd G x y = form nd A (solve nd G y) (solve nd G x).
  Proof. unfold inner. rewrite dot_comm. apply dot_ext. intros. rewrite (is_inverse _ _ _ rep); auto. Qed.

  Lemma inner_comm x y : inner nd G x y = inner nd G y x.
  Proof. rewrite !inner_by_solutions. apply form_comm, rep. Qed.

  Lemma inverse_semidefinite : semidefinite nd (inverse G).
  Proof.
    split.
    - intros i j Hi Hj. rewrite <- !(form_entry nd (inverse G)), <- !inner_form by assumption. apply inner_comm.
    - intros x. rewrite <- inner_form, inner_by_solutions. apply definite_semidefinite, rep.
  Qed.

  Lemma inner_square_nonneg x : 0 <= inner nd G x x.
  Proof. rewrite inner_form. apply inverse_semidefinite. Qed.

  Lemma inner_cauchy x y : inner nd G x y * inner nd G x y <= inner nd G x x * inner nd G y y.
  Proof. rewrite !inner_form. apply form_cauchy, inverse_semidefinite. Qed.

  Lemma inner_le_norm x y c : 0 <= c -> inner nd G y y <= c * c -> Rabs (inner nd G x y) <= c * norm nd G x.
  Proof.
    intros c_nonneg small. pose proof (inner_square_nonneg x) as nonneg.
    apply Rabs_le_of_square; [apply Rmult_le_pos; auto using norm_nonneg|].
    rewrite norm_eq. generalize (inner_cauchy x y) (sqrt_sqrt _ nonneg). nra.
  Qed.

  Lemma determinant_positive : 0 < determinant G.
  Proof. rewrite (is_determinant _ _ _ rep). apply det_definite, rep. Qed.

  (** The Sherman–Morrison formula and the determinant lemma. *)
  Lemma represents_add u : represents nd (gram_add nd u G) (add_outer u A).
  Proof.
    pose proof (inner_square_nonneg u). split.
    - apply definite_add_outer, rep.
    - intros x i Hi. rewrite add_outer_row. fold (inner nd (gram_add nd u G) u x).
      change (dot nd (A i) ?y) with (inner nd (gram_add nd u G) (A i) x).
      rewrite !inner_add. unfold inner at 1 2. rewrite !(is_inverse _ _ _ rep), (inner_comm x u) by exact Hi.
      field. lra.
    - rewrite determinant_add, (is_determinant _ _ _ rep). symmetry. apply det_add_outer, rep.
  Qed.
End Represents.

Lemma represents_exists nd A : definite nd A -> exists G, represents nd G A.
Proof.
  intros def. pose proof (det_definite nd A def). destruct (inverse_exists nd A) as (B & solves); [lra|].
  exists {| inverse := B; determinant := det nd A |}. split; auto.
  intros x. unfold solve. rewrite memo_eq. apply solves.
Qed.

Lemma represents_add_all nd G A xs :
  represents nd G A -> represents nd (fold_right (gram_add nd) G xs) (fold_right add_outer A xs).
Proof. induction xs; cbn [fold_right]; auto using represents_add. Qed.

Lemma ln_growth u : 0 <= u -> u / (1 + u) <= ln (1 + u).
Proof.
  intros nonneg. generalize (ln_le_linear (1 / (1 + u)) ltac:(apply Rdiv_lt_0_compat; lra)).
  rewrite ln_reciprocal by lra. replace (u / (1 + u)) with (1 - 1 / (1 + u)) by (field; lra). lra.
Qed.

(** * Λ = λI + Σ xxᵀ *)

Section GramOf.
  Variables (nd : nat) (lambda : R).
  Hypothesis lambda_pos : 0 < lambda.
  Notation G := (gram_of nd lambda).
  Notation Det xs := (determinant (G xs)).

  Lemma gram_cons x xs : G (x :: xs) = gram_add nd x (G xs).
  Proof. reflexivity. Qed.

  Lemma det_nil : Det [] = lambda ^ S nd.
  Proof. cbn. induction nd as [|n IH]; cbn; [|rewrite <- IH]; [ring|reflexivity]. Qed.

  Lemma det_cons x xs : Det (x :: xs) = Det xs * (1 + inner nd (G xs) x x).
  Proof. reflexivity. Qed.

  Lemma inner_nil x y : inner nd (G []) x y = dot nd x y / lambda.
  Proof. rewrite inner_form. change (inverse (G [])) with (scalar (1 / lambda)). rewrite form_scalar. lra. Qed.

  Theorem gram_represents xs : represents nd (G xs) (gram_matrix lambda xs).
  Proof.
    apply represents_add_all. split.
    - apply definite_scalar, lambda_pos.
    - intros x i Hi. change (inner nd (G []) (scalar lambda i) x = x i).
      rewrite inner_nil, scalar_row by exact Hi. field. lra.
    - rewrite det_scalar. apply det_nil.
  Qed.

  Lemma det_positive xs : 0 < Det xs.
  Proof. exact (determinant_positive (gram_represents xs)). Qed.

  Lemma inner_nonneg xs x : 0 <= inner nd (G xs) x x.
  Proof. apply (inner_square_nonneg (gram_represents xs)). Qed.

  Lemma det_grows xs ys : Det xs <= Det (ys ++ xs).
  Proof.
    induction ys as [|y ys IH]; cbn [app]; [lra|]. rewrite det_cons.
    generalize (inner_nonneg (ys ++ xs) y) (det_positive (ys ++ xs)). nra.
  Qed.

  Lemma inner_falls xs ys x : inner nd (G (ys ++ xs)) x x <= inner nd (G xs) x x.
  Proof.
    induction ys as [|y ys IH]; cbn [app]; [lra|]. rewrite gram_cons, inner_add.
    pose proof (inner_nonneg (ys ++ xs) y).
    assert (0 < / (1 + inner nd (G (ys ++ xs)) y y)) by (apply Rinv_0_lt_compat; lra). nra.
  Qed.

  Lemma inner_le xs x : inner nd (G xs) x x <= dot nd x x / lambda.
  Proof. rewrite <- inner_nil, <- (app_nil_r xs). apply inner_falls. Qed.

  Lemma inner_short xs x : short nd x -> inner nd (G xs) x x <= / lambda.
  Proof. unfold short. generalize (inner_le xs x) (Rinv_0_lt_compat _ lambda_pos). nra. Qed.

  Lemma norm_le xs x : short nd x -> norm nd (G xs) x <= / sqrt lambda.
  Proof. intros. rewrite <- sqrt_inv. apply sqrt_le_1_alt, inner_short. assumption. Qed.

  (** Lemma 20, in the case that Theorem 5 uses. *)
  Theorem inner_doubling xs ys x :
    inner nd (G xs) x x * Det xs <= inner nd (G (ys ++ xs)) x x * Det (ys ++ xs).
  Proof.
    induction ys as [|y ys IH]; cbn [app]; [lra|]. apply (Rle_trans _ _ _ IH). generalize (ys ++ xs). intros zs.
    rewrite det_cons, gram_cons, inner_add.
    generalize (inner_nonneg zs y) (inner_cauchy (gram_represents zs) x y) (det_positive zs).
    set (u := inner nd (G zs) y y). set (b := inner nd (G zs) x y). set (q := inner nd (G zs) x x). intros.
    replace ((q - b * b / (1 + u)) * (Det zs * (1 + u))) with ((q + (q * u - b * b)) * Det zs) by (field; lra).
    nra.
  Qed.

  (** Lemma 19, first half. *)
  Theorem potential_le xs :
    Forall (short nd) xs -> potential nd lambda xs <= (1 + / lambda) * (ln (Det xs) - ln (Det [])).
  Proof.
    induction 1 as [|x xs small _ IH]; cbn [potential]; [lra|]. rewrite det_cons.
    generalize (inner_nonneg xs x) (inner_short xs x small). generalize (inner nd (G xs) x x).
    intros u nonneg bounded.
    rewrite ln_mult by (apply det_positive || lra).
    assert (u = (1 + u) * (u / (1 + u))) by (field; lra).
    generalize (ln_growth u nonneg) (ln_nonneg (1 + u) ltac:(lra)). nra.
  Qed.

  Lemma trace_gram xs : Forall (short nd) xs ->
    trace nd (gram_matrix lambda xs) <= lambda * card nd + INR (length xs).
  Proof.
    unfold trace, gram_matrix. induction 1 as [|x xs small _ IH]; cbn [fold_right length].
    - rewrite (Sum_ext _ _ (fun _ => lambda)), Sum_const; [cbn [INR]; lra|].
      intros. unfold scalar. rewrite Nat.eqb_refl. reflexivity.
    - unfold add_outer at 1. rewrite Sum_add, S_INR, <- dot_eq. unfold short in small. lra.
  Qed.

  (** Lemma 19, second half: the bound by the trace, at c = λ + T/d. *)
  Theorem log_det_le xs T :
    Forall (short nd) xs -> (length xs <= T)%nat -> ln (Det xs) - ln (Det []) <= information nd lambda T.
  Proof.
    intros trace_small%trace_gram few%le_INR. pose proof (card_ge_1 nd). pose proof (pos_INR T).
    unfold information. set (growth := 1 + INR T / (lambda * card nd)).
    assert (scaled : card nd * (lambda * growth) = lambda * card nd + INR T) by (unfold growth; field; lra).
    assert (c_pos : 0 < lambda * growth) by nra.
    generalize (det_le_trace nd _ c_pos _ (is_definite _ _ _ (gram_represents xs))).
    rewrite <- (is_determinant _ _ _ (gram_represents xs)), det_nil, ln_pow, ln_mult by nra. fold (card nd).
    enough (trace nd (gram_matrix lambda xs) / (lambda * growth) <= card nd) by lra.
    apply Rmult_le_reg_r with (lambda * growth); [exact c_pos|]. field_simplify; nra.
  Qed.

  Lemma information_nonneg T : 0 <= information nd lambda T.
  Proof. generalize (log_det_le [] T (Forall_nil _) (Nat.le_0_l T)). lra. Qed.

  (** Σ xxᵀ is Λ - λI. *)
  Lemma total_outer xs y z :
    total (fun x => dot nd y x * dot nd z x) xs = form nd (gram_matrix lambda xs) y z - lambda * dot nd y z.
  Proof.
    induction xs as [|x xs IH]; [cbn [total gram_matrix fold_right]; rewrite form_scalar; ring|].
    rewrite total_cons, IH, (form_rank_one nd (gram_matrix lambda xs) (gram_matrix lambda (x :: xs)) x 1); [ring|].
    intros. cbn. unfold add_outer at 1, gram_matrix. ring.
  Qed.

  (** So Σ (yᵀx)(xᵀΛ⁻¹z) = yᵀz - λ·yᵀΛ⁻¹z. *)
  Lemma total_solved xs y z :
    total (fun x => dot nd y x * dot nd (solve nd (G xs) z) x) xs = dot nd y z - lambda * inner nd (G xs) y z.
  Proof. rewrite total_outer. f_equal. apply dot_ext, gram_represents. Qed.

  (** Lemma 18. The sum is the trace of I - λΛ⁻¹. *)
  Theorem total_inner_le xs : total (fun x => inner nd (G xs) x x) xs <= card nd.
  Proof.
    assert (by_coordinates : forall ys, total (fun x => inner nd (G xs) x x) ys
      = Sum nd (fun k => total (fun x => dot nd (basis k) x * dot nd (solve nd (G xs) (basis k)) x) ys)).
    { induction ys as [|x ys IH]; [symmetry; apply Sum_zero|]. rewrite total_cons, IH.
      unfold inner. rewrite dot_eq, <- Sum_add. apply Sum_ext. intros k Hk.
      rewrite total_cons, !(dot_comm nd _ x), dot_basis by exact Hk. fold (inner nd (G xs) x (basis k)).
      rewrite (inner_comm (gram_represents xs)). unfold inner. rewrite (dot_comm nd (basis k)), dot_basis; auto. }
    rewrite by_coordinates, <- (Rmult_1_r (card nd)), <- Sum_const. apply Sum_le. intros k Hk.
    rewrite total_solved, dot_basis by exact Hk. pose proof (inner_nonneg xs (basis k)).
    unfold basis at 1. rewrite Nat.eqb_refl. nra.
  Qed.
End GramOf.

(** Lemma 19 as printed, which is for λ = 1. *)
Corollary potential_printed nd xs : Forall (short nd) xs ->
  potential nd 1 xs <= 2 * ln (determinant (gram_of nd 1 xs)) <= 2 * card nd * ln (1 + INR (length xs)).
Proof.
  intros small. generalize (potential_le nd 1 Rlt_0_1 xs small) (log_det_le nd 1 Rlt_0_1 xs _ small (le_n _)).
  rewrite det_nil, pow1, ln_1, Rinv_1. unfold information. pose proof (card_ge_1 nd).
  pose proof (pos_INR (length xs)).
  set (share := INR (length xs) / (1 * card nd)).
  assert (card nd * share = INR (length xs)) by (unfold share; field; lra).
  assert (0 <= share) by nra. assert (ln (1 + share) <= ln (1 + INR (length xs))) by (apply ln_le; nra). nra.
Qed.
