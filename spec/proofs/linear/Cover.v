(** Covering numbers by lattices, and Lemma 15.

    The printed constants come from the volume of a ball. A lattice in the
    enclosing cube costs a further √d inside each logarithm. *)
From Spanclip Require Export Ridge.

(** At most exp [size] points suffice for each member of [class] to be [near] one. *)
Definition covered {X} (class : X -> Prop) (near : X -> X -> Prop) (size : R) : Prop :=
  exists centres, INR (length centres) <= exp size /\ forall x, class x -> exists y, In y centres /\ near x y.

(** V and W differ by at most ε on the states 0..n. *)
Definition close (n : nat) (eps : R) (V W : nat -> R) : Prop :=
  forall s, (s <= n)%nat -> Rabs (V s - W s) <= eps.

(** * Lattices *)

Lemma covered_image {X Y} (f : X -> Y) {class near size} (class' : Y -> Prop) (near' : Y -> Y -> Prop) size' :
  covered class near size -> size <= size' ->
  (forall y, class' y -> exists x, class x /\ forall x', near x x' -> near' y (f x')) ->
  covered class' near' size'.
Proof.
  intros (centres & few & reach) larger%exp_le onto. exists (map f centres). rewrite map_length. split; [lra|].
  intros y (x & (x' & member & is_near)%reach & transfer)%onto. eauto using in_map.
Qed.

Lemma covered_pair {X Y} {A : X -> Prop} {B : Y -> Prop} {nearA nearB a b} :
  covered A nearA a -> covered B nearB b ->
  covered (fun p => A (fst p) /\ B (snd p)) (fun p q => nearA (fst p) (fst q) /\ nearB (snd p) (snd q)) (a + b).
Proof.
  intros (xs & few_xs & reach_xs) (ys & few_ys & reach_ys). exists (list_prod xs ys). split.
  - rewrite prod_length, mult_INR, exp_plus. apply Rmult_le_compat; auto using pos_INR.
  - intros p [(x & ? & ?)%reach_xs (y & ? & ?)%reach_ys]. exists (x, y). auto using in_prod.
Qed.

Lemma covered_power {X} {A : X -> Prop} {near a} n : covered A near a ->
  covered (fun v => forall i, (i <= n)%nat -> A (v i))
    (fun v w => forall i, (i <= n)%nat -> near (v i) (w i)) (card n * a).
Proof.
  intros one. induction n as [|n IH].
  - apply (covered_image (fun x _ => x) _ _ _ one); [cbn; lra|]. intros v member. exists (v O). split; [auto|].
    intros x is_near i ->%Nat.le_0_r. exact is_near.
  - apply (covered_image (fun p i => if i =? S n then snd p else fst p i) _ _ _ (covered_pair IH one)).
    { unfold card. rewrite (S_INR (S n)). lra. }
    intros v member. exists (v, v (S n)). split; [cbn; auto|]. intros p [rest last] i Hi.
    destruct (Nat.eqb_spec i (S n)) as [->|]; [exact last|apply rest; lia].
Qed.

Lemma nat_floor x : 0 <= x -> exists k, INR k <= x < INR k + 1.
Proof.
  intros nonneg. assert (exists n, x < INR n) as (n & above).
  { destruct (archimed x) as [above _]. exists (Z.to_nat (up x)).
    rewrite INR_IZR_INZ, Z2Nat.id; [|apply le_IZR]; lra. }
  induction n as [|n IH]; [cbn in above; lra|].
  rewrite S_INR in above. destruct (Rlt_or_le x (INR n)); [auto|exists n; lra].
Qed.

Lemma covered_interval low high eps : low <= high -> 0 < eps ->
  covered (fun x => low <= x <= high) (fun x y => Rabs (x - y) <= eps) (ln (1 + (high - low) / (2 * eps))).
Proof.
  intros ordered eps_pos.
  assert (cell : forall x, low <= x -> exists k, 2 * eps * INR k <= x - low < 2 * eps * (INR k + 1)).
  { intros x above. assert (2 * eps * ((x - low) / (2 * eps)) = x - low) by (field; lra).
    destruct (nat_floor ((x - low) / (2 * eps))) as (k & floor); [nra|]. exists k. nra. }
  destruct (cell high ordered) as (n & last). exists (map (fun k => low + eps + 2 * eps * INR k) (seq 0 (S n))).
  split.
  - assert (2 * eps * ((high - low) / (2 * eps)) = high - low) by (field; lra).
    rewrite map_length, seq_length, S_INR, exp_ln; nra.
  - intros x [(k & inside)%cell below]. exists (low + eps + 2 * eps * INR k). split; [|apply Rabs_le; lra].
    apply (in_map (fun k => low + eps + 2 * eps * INR k)), in_seq. split; [lia|]. apply INR_lt. cbn [Nat.add].
    rewrite S_INR. nra.
Qed.

Lemma covered_symmetric B eps : 0 <= B -> 0 < eps ->
  covered (fun x => Rabs x <= B) (fun x y => Rabs (x - y) <= eps) (ln (1 + B / eps)).
Proof.
  intros B_nonneg eps_pos. apply (covered_image id _ _ _ (covered_interval (- B) B eps ltac:(lra) eps_pos)).
  - right. do 2 f_equal. field. lra.
  - intros x range%Rabs_le_iff. exists x. auto.
Qed.

(** * Small changes have small effects *)

Lemma Max_close n eps f g : close n eps f g -> Rabs (Max n f - Max n g) <= eps.
Proof.
  intros near. destruct (Max_attained n f) as (i & Hi & f_max), (Max_attained n g) as (j & Hj & g_max).
  generalize (near i Hi) (near j Hj) (Max_ge n g i Hi) (Max_ge n f j Hj). rewrite !Rabs_le_iff. lra.
Qed.

Lemma Min_close n eps f g : close n eps f g -> Rabs (Min n f - Min n g) <= eps.
Proof.
  intros near. destruct (Min_attained n f) as (i & Hi & f_min), (Min_attained n g) as (j & Hj & g_min).
  generalize (near i Hi) (near j Hj) (Min_le n g i Hi) (Min_le n f j Hj). rewrite !Rabs_le_iff. lra.
Qed.

Lemma sqrt_close a b eps : 0 <= eps -> Rabs (a - b) <= eps * eps -> Rabs (sqrt a - sqrt b) <= eps.
Proof.
  intros eps_nonneg. assert (one_side : forall x y, x <= y + eps * eps -> sqrt x <= sqrt y + eps).
  { intros x y below. pose proof (sqrt_pos y). apply sqrt_le; [lra|].
    destruct (Rle_or_lt 0 y) as [square%sqrt_sqrt|]; nra. }
  rewrite !Rabs_le_iff. generalize (one_side a b) (one_side b a). lra.
Qed.

Lemma dot_le_coordinates n (x y : vector) c :
  short n x -> (forall i, (i <= n)%nat -> Rabs (y i) <= c) -> Rabs (dot n x y) <= sqrt (card n) * c.
Proof.
  intros small bounded. pose proof (card_ge_1 n). apply dot_le; [exact small| |].
  - generalize (sqrt_pos (card n)) (bounded n (le_n n)) (Rabs_pos (y n)). nra.
  - replace (_ * _) with (sqrt (card n) * sqrt (card n) * (c * c)) by ring.
    rewrite sqrt_sqrt, <- Sum_const by lra. apply Sum_le. intros i Hi. apply square_le_of_Rabs, bounded, Hi.
Qed.

Lemma form_le_entries n A x c :
  short n x -> (forall i j, (i <= n)%nat -> (j <= n)%nat -> Rabs (A i j) <= c) -> Rabs (form n A x x) <= card n * c.
Proof.
  intros small bounded. pose proof (card_ge_1 n). rewrite <- (sqrt_sqrt (card n)), Rmult_assoc by lra.
  apply dot_le_coordinates; [exact small|]. intros i Hi. rewrite dot_comm. apply dot_le_coordinates; auto.
Qed.

(** * The functions max_a r + ⟨φ,w⟩ + β‖φ‖ *)

(** [G] holds the inverse of a matrix whose eigenvalues are at least λ. *)
Definition regularized (nd : nat) (lambda : R) (G : gram R) : Prop :=
  exists A, represents nd G A /\ forall x, lambda * dot nd x x <= form nd A x x.

Lemma regularized_inner nd lambda G x :
  0 < lambda -> regularized nd lambda G -> 0 <= inner nd G x x <= dot nd x x / lambda.
Proof.
  intros lambda_pos (A & rep & least). pose proof (inner_square_nonneg rep x) as nonneg. split; [exact nonneg|].
  specialize (least (solve nd G x)). rewrite <- (inner_by_solutions rep) in least.
  pose proof (dot_cauchy nd x (solve nd G x)) as cauchy. fold (inner nd G x x) in cauchy.
  pose proof (dot_nonneg nd x).
  assert (lambda * (inner nd G x x * inner nd G x x) <= dot nd x x * inner nd G x x) by nra.
  apply Rmult_le_reg_l with lambda; [exact lambda_pos|]. field_simplify; [|lra]. destruct nonneg as [| <-]; nra.
Qed.

Lemma regularized_entry nd lambda G i j :
  0 < lambda -> regularized nd lambda G -> (i <= nd)%nat -> (j <= nd)%nat -> Rabs (inverse G i j) <= / lambda.
Proof.
  intros lambda_pos reg Hi Hj. pose proof (Rinv_0_lt_compat _ lambda_pos).
  assert (diagonal : forall k, (k <= nd)%nat -> 0 <= inner nd G (basis k) (basis k) <= / lambda).
  { intros k Hk. generalize (regularized_inner nd lambda G (basis k) lambda_pos reg).
    rewrite dot_basis by exact Hk. replace (basis k k) with 1 by (unfold basis; rewrite Nat.eqb_refl; reflexivity).
    lra. }
  destruct reg as (A & rep & _). rewrite <- (form_entry nd (inverse G)), <- inner_form by assumption.
  apply Rabs_le_of_square; [lra|]. eapply Rle_trans; [apply (inner_cauchy rep)|].
  apply Rmult_le_compat; apply diagonal; assumption.
Qed.

Lemma gram_regularized nd lambda xs : 0 < lambda -> regularized nd lambda (gram_of nd lambda xs).
Proof.
  intros lambda_pos. exists (gram_matrix lambda xs). split; [apply gram_represents, lambda_pos|].
  intros x. unfold gram_matrix. induction xs; cbn [fold_right]; [rewrite form_scalar|rewrite form_add_outer]; nra.
Qed.

Section Scores.
  Variables (ns na nd : nat) (phi : nat -> nat -> vector) (lambda L B : R).
  Hypothesis phi_small : forall s a, (s <= ns)%nat -> (a <= na)%nat -> short nd (phi s a).
  Hypothesis lambda_pos : 0 < lambda.
  Hypothesis L_nonneg : 0 <= L.
  Hypothesis B_nonneg : 0 <= B.

  Definition is_score (r : nat -> nat -> R) (f : nat -> R) : Prop :=
    exists w beta G, dot nd w w <= L * L /\ 0 <= beta <= B /\ regularized nd lambda G /\
      forall s, f s = Max na (fun a => r s a + dot nd (phi s a) w + beta * norm nd G (phi s a)).

  Definition score_size (eps : R) : R :=
    card nd * ln (1 + 2 * sqrt (card nd) * L / eps)
    + card nd * (card nd * ln (1 + 4 * card nd * (B * B) / (lambda * (eps * eps)))).

  Lemma score_bounded r c f s : is_score r f -> (s <= ns)%nat ->
    (forall a, (a <= na)%nat -> Rabs (r s a) <= c) -> Rabs (f s) <= c + L + B / sqrt lambda.
  Proof.
    intros (w & beta & G & w_small & beta_range & reg & ->) Hs r_small.
    match goal with |- context [Max na ?g] => destruct (Max_attained na g) as (a & Ha & ->) end.
    assert (norm nd G (phi s a) <= / sqrt lambda).
    { rewrite <- sqrt_inv. apply sqrt_le_1_alt. generalize (regularized_inner nd lambda G (phi s a) lambda_pos reg).
      generalize (phi_small s a Hs Ha) (Rinv_0_lt_compat _ lambda_pos). unfold short. nra. }
    pose proof (norm_nonneg nd G (phi s a)). assert (0 <= beta * norm nd G (phi s a) <= B / sqrt lambda) by nra.
    generalize (r_small a Ha) (dot_le nd _ w L (phi_small s a Hs Ha) L_nonneg w_small). rewrite !Rabs_le_iff. lra.
  Qed.

  (** Round w to ε/(2√d), and the entries of β²Λ⁻¹ to ε²/(4d). *)
  Theorem scores_covered r eps : 0 < eps -> covered (is_score r) (close ns eps) (score_size eps).
  Proof.
    intros eps_pos. pose proof (card_ge_1 nd). pose proof (sqrt_lt_R0 (card nd) ltac:(lra)) as root_pos.
    pose proof (Rinv_0_lt_compat _ lambda_pos).
    assert (weights := covered_symmetric L (eps / (2 * sqrt (card nd)))
      L_nonneg ltac:(apply Rdiv_lt_0_compat; lra)).
    assert (entries := covered_symmetric (B * B / lambda) (eps * eps / (4 * card nd))
      ltac:(nra) ltac:(apply Rdiv_lt_0_compat; nra)).
    apply (covered_image
      (fun p s => Max na (fun a => r s a + dot nd (phi s a) (fst p) + sqrt (form nd (snd p) (phi s a) (phi s a))))
      _ _ _ (covered_pair (covered_power nd weights) (covered_power nd (covered_power nd entries)))).
    { right. apply (f_equal2 Rplus); repeat apply f_equal; field; lra. }
    intros f (w & beta & G & w_small & beta_range & reg & shape).
    set (A := fun i j => beta * beta * inverse G i j). exists (w, A). cbn [fst snd]. repeat split.
    - intros i Hi. apply Rabs_le_of_square; [exact L_nonneg|]. pose proof (dot_ge_coordinate nd w i Hi). lra.
    - intros i Hi j Hj. unfold A. rewrite Rabs_mult. apply Rmult_le_compat; auto using Rabs_pos.
      + apply Rabs_le. nra.
      + apply (regularized_entry nd); assumption.
    - intros [w' A'] [w_near A_near] s Hs. cbn [fst snd] in *. rewrite shape. apply Max_close. intros a Ha.
      specialize (phi_small s a Hs Ha). set (x := phi s a) in *.
      assert (Rabs (dot nd x w - dot nd x w') <= eps / 2) as linear_part.
      { generalize (dot_le_coordinates nd x _ _ phi_small w_near).
        rewrite (dot_linear nd x w w' _ (-1)) by (intros; ring).
        replace (sqrt (card nd) * _) with (eps / 2) by (field; lra). rewrite !Rabs_le_iff. lra. }
      assert (Rabs (sqrt (form nd A x x) - sqrt (form nd A' x x)) <= eps / 2) as bonus_part.
      { apply sqrt_close; [lra|]. rewrite <- form_sub.
        replace (eps / 2 * (eps / 2)) with (card nd * (eps * eps / (4 * card nd))) by (field; lra).
        apply form_le_entries; auto. }
      replace (form nd A x x) with (beta * beta * inner nd G x x) in bonus_part.
      + rewrite sqrt_mult_alt, sqrt_square, <- norm_eq in bonus_part by nra.
        revert linear_part bonus_part. rewrite !Rabs_le_iff. lra.
      + symmetry. apply dot_scale. intros i _. rewrite solve_eq, !(dot_comm nd _ x). apply dot_scale. reflexivity.
  Qed.

  (** The class of Lemma 15. *)
  Definition linear_class (D : R) (V : nat -> R) : Prop :=
    exists w beta v G top,
      dot nd w w <= L * L /\ 0 <= beta <= B /\ 0 <= v <= D /\ regularized nd lambda G /\ 0 <= top /\
      forall s, V s = Rmin (Max na (fun a => dot nd (phi s a) w + beta * norm nd G (phi s a)) + v) top.

  (** Lemma 15. The last term is that of erratum 5. *)
  Theorem linear_class_covered D eps : 0 <= D -> 0 < eps ->
    covered (linear_class D) (close ns eps)
      (card nd * ln (1 + 4 * sqrt (card nd) * L / eps) + ln (1 + D / eps)
       + card nd ^ 2 * ln (1 + 16 * card nd * B ^ 2 / (lambda * eps ^ 2))
       + ln (1 + (L + D + B / sqrt lambda) / (2 * eps))).
  Proof.
    intros D_nonneg eps_pos. set (most := L + D + B / sqrt lambda).
    assert (0 <= most) by (pose proof (Rinv_0_lt_compat _ (sqrt_lt_R0 _ lambda_pos)); unfold most; nra).
    apply (covered_image (fun p s => Rmin (fst (fst p) s + snd (fst p)) (snd p)) _ _ _
      (covered_pair (covered_pair (scores_covered (fun _ _ => 0) (eps / 2) ltac:(lra))
                                  (covered_interval 0 D (eps / 2) D_nonneg ltac:(lra)))
                    (covered_interval 0 most eps ltac:(lra) eps_pos))).
    - unfold score_size. rewrite !Rminus_0_r.
      replace (2 * sqrt (card nd) * L / (eps / 2)) with (4 * sqrt (card nd) * L / eps) by (field; lra).
      replace (4 * card nd * (B * B) / _) with (16 * card nd * B ^ 2 / (lambda * eps ^ 2)) by (field; lra).
      replace (2 * (eps / 2)) with eps; lra.
    - intros V (w & beta & v & G & top & w_small & beta_range & v_range & reg & top_nonneg & shape).
      set (f := fun s => Max na (fun a => dot nd (phi s a) w + beta * norm nd G (phi s a))).
      assert (score : is_score (fun _ _ => 0) f).
      { exists w, beta, G. repeat (split; [assumption|]).
        intros s. apply Rle_antisym; apply Max_mono; intros; lra. }
      exists (f, v, Rmin top most). cbn [fst snd]. split; [split; [tauto|by_cases]|].
      intros [[f' v'] top'] [[f_near v_near] top_near] s Hs. cbn [fst snd] in *. rewrite shape. fold (f s).
      generalize (score_bounded _ 0 f s score Hs ltac:(intros; by_cases)) (f_near s Hs) v_near top_near.
      rewrite !Rabs_le_iff. unfold most, Rmin. repeat destruct Rle_dec; lra.
  Qed.
End Scores.
