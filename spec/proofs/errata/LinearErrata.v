(** The counterexamples to Lemma 15 as printed, and to Lemma 12 for signed measures. *)
From Spanclip Require Export Cover.

(** * Erratum 5: the bound of Lemma 15 does not count M

    Two states have the features 1 and 1/2. The member with w = 2y and the cap m
    has the values (m, y). Those are 2145 points of the integer lattice, and a
    centre within 0.49 of one rounds to it. *)

Definition halving_features (s a i : nat) : R := match s with O => 1 | _ => 1 / 2 end.

Definition lattice_points : list (nat * nat) :=
  flat_map (fun y => map (fun m => (m, y)) (seq y (S y))) (seq 0 65).

Lemma lattice_point_member m y : In (m, y) lattice_points ->
  exists V, linear_class 0 0 halving_features 1 128 0 0 V /\ V O = INR m /\ V 1%nat = INR y.
Proof.
  intros (y' & y_range%in_seq & (m' & [= -> ->] & m_range%in_seq)%in_map_iff)%in_flat_map.
  assert (0 <= INR y <= 64 /\ INR y <= INR m <= INR y + INR y) as ranges.
  { replace 64 with (INR 64) by (cbn; ring). rewrite <- plus_INR.
    repeat split; try apply pos_INR; apply le_INR; lia. }
  exists (fun s => Rmin (halving_features s 0 0 * (2 * INR y)) (INR m)). split; [|cbn; split; by_cases].
  exists (fun _ => 2 * INR y), 0, 0, (gram_of 0 1 []), (INR m).
  repeat split; try lra; [cbn; nra|apply gram_regularized; lra|]. intros s. cbn [Max]. f_equal. rewrite dot_eq.
  cbn [Sum]. ring.
Qed.

Fixpoint increasing (l : list Z) : bool :=
  match l with x :: (y :: _) as rest => (x <? y)%Z && increasing rest | _ => true end.

Lemma lattice_points_distinct :
  let points := map (fun p => (Z.of_nat (fst p), Z.of_nat (snd p))) lattice_points in
  NoDup points /\ Z.of_nat (length points) = 2145%Z.
Proof.
  set (key := fun p : Z * Z => (snd p * 200 + fst p)%Z).
  assert (sorted : forall l, increasing l = true -> NoDup l /\ Forall (Z.le (hd 0%Z l)) l).
  { induction l as [|x [|y l] IH]; [repeat constructor|repeat constructor; easy|].
    intros [less%Z.ltb_lt [distinct later]%IH]%andb_prop. cbn [hd] in *. rewrite Forall_forall in later.
    split; constructor; auto; [intros member%later; lia|lia|apply Forall_forall; intros z member%later; lia]. }
  split; [apply (NoDup_map_inv key), sorted|]; vm_compute; reflexivity.
Qed.

(** With d = 1, λ = 1, L = 128, B = D = 0 and ε = 0.49, no cover is as small as printed. *)
Theorem printed_cover_too_small :
  (forall s a, short 0 (halving_features s a)) /\
  ~ covered (linear_class 0 0 halving_features 1 128 0 0) (close 1 0.49) (ln (1 + 8 * 128 / 0.49)).
Proof.
  split; [intros [|s] a; unfold short; cbn; lra|]. intros (centres & few & reach). rewrite exp_ln in few by lra.
  destruct lattice_points_distinct as [distinct count].
  set (rounded := fun W : nat -> R => (up (W O - 1 / 2), up (W 1%nat - 1 / 2))).
  apply (NoDup_incl_length (l' := map rounded centres)), le_INR in distinct.
  - rewrite INR_IZR_INZ, count, map_length in distinct. lra.
  - intros p ([m y] & <- & (V & (W & member & near)%reach & first & second)%lattice_point_member)%in_map_iff.
    apply in_map_iff. exists W. split; [|exact member]. cbn [fst snd].
    generalize (near O ltac:(lia)) (near 1%nat ltac:(lia)). rewrite first, second, !Rabs_le_iff, !INR_IZR_INZ.
    intros. unfold rounded. f_equal; symmetry; apply tech_up; lra.
Qed.

(** * Lemma 12 fails for signed measures *)

Definition signed_phi (s a i : nat) : R := match i, s with O, _ => 0.8 | _, O => 0.01 | _, _ => -0.01 end.
Definition signed_mu (s i : nat) : R := match i, s with O, _ => 0.625 | _, O => 25 | _, _ => -25 end.

Lemma signed_rows s a : distribution 1 (fun s' => dot 1 (signed_phi s a) (signed_mu s')).
Proof. split; [intros [|s'] _|]; destruct s; cbn; lra. Qed.

Definition signed_model : MDP := {|
  nS := 1;
  nA := 0;
  reward := fun _ _ => 0;
  P := fun s a s' => dot 1 (signed_phi s a) (signed_mu s');
  reward_range := fun _ _ _ _ => conj (Rle_refl 0) Rle_0_1;
  P_distribution := fun s a _ _ => signed_rows s a
|}.

(** The model meets Assumption 2 as printed, with θ = 0. Yet for V = (1, 0), every
    w that gives PV has ‖w‖² above d = 2. *)
Theorem signed_weight_too_large :
  let M := signed_model in let mass := integral M signed_mu (fun _ => 1) in
  (forall s a s', P M s a s' = dot 1 (signed_phi s a) (signed_mu s')) /\
  (forall s a, short 1 (signed_phi s a)) /\ dot 1 mass mass <= card 1 /\ within M 1 (basis 0) /\
  forall w, (forall s, is_state M s -> PV M (basis 0) s 0 = dot 1 (signed_phi s 0) w) -> card 1 < dot 1 w w.
Proof.
  cbv zeta. split; [reflexivity|]. split; [intros [|s] a; unfold short; cbn; lra|]. split; [cbn; lra|].
  split; [intros [|s] _; cbn; lra|]. intros w gives.
  generalize (gives O (le_S _ _ (le_n _))) (gives 1%nat (le_n _)). cbn. intros.
  replace (w 1%nat) with 25 by lra. nra.
Qed.
