(** A plan whose regressions are accurate and whose deficit is above 0.

    On [example], take λ = H = 1, γ = 1/2, β = 1/4 and G = 2. After one step from
    state 1 to itself, state 0 is unvisited, and one backup puts it below the level. *)
From Spanclip Require Export LinearTheorems Example.
From Spanclip Require Import Concentration Ridge.

Section Instance.
  Notation D := [(1, 1, 1)%nat].
  Let first_plan := plan_on VisitedStates example 1 example_P 1 (1 / 2) 1 (1 / 4) D 1.
  Let first_target := target VisitedStates example 1 example_P 1 (1 / 2) 1 (1 / 4) D 0.
  Let g := deficit VisitedStates example 1 example_P 1 (1 / 2) 1 (1 / 4) D 1.
  Notation Width := (width 1 example_P 1 D).
  Notation Accurate := (accurate example 1 example_P 1 (1 / 4) D).

  Let width_range s a : (s <= 1)%nat -> (a <= 1)%nat -> 1 / 2 <= Width s a <= 1.
  Proof.
    intros Hs Ha. unfold width, norm. set (square := inner _ _ _ _). to_reals.
    assert (1 / 2 * (1 / 2) <= square <= 1).
    { unfold square. destruct s as [|[|s]], a as [|[|a]]; try lia; cbn; unfold example_chance; cbn; lra. }
    split; [rewrite <- (sqrt_square (1 / 2)) by lra; apply sqrt_le_1_alt|apply sqrt_le]; lra.
  Qed.

  (** The regression of a V that is 0 on the data is 0. *)
  Let small_is_accurate V : V 1%nat = 0 -> 0 <= V 0%nat <= 1 / 6 -> Accurate V.
  Proof.
    intros unseen small s a Hs Ha. rewrite weight_zero by (repeat constructor; exact unseen).
    pose proof (width_range s a Hs Ha) as wide. unfold width in wide.
    assert (1 / 4 <= example_chance s a <= 1).
    { generalize (example_chance_range s a Hs Ha) (pos_INR s) (pos_INR a). unfold example_chance. lra. }
    replace (PV example V s a) with ((1 - example_chance s a) * V 0%nat) by (unfold PV, mean; cbn; rewrite unseen; ring).
    apply Rabs_le_iff. nra.
  Qed.

  Let two : cap (1 / 2) = 2.
  Proof. rewrite cap_eq. field. Qed.

  Let first_level : level VisitedStates 1 (1 / 2) D (fun _ => cap (1 / 2)) = 2.
  Proof. cbn [level fold_right]. rewrite two. by_cases. Qed.

  Let first_Q s a : Qu first_plan s a = Rmin (example_chance s a + 1 + Width s a / 8) 2.
  Proof.
    unfold first_plan, plan_on, plan, width. cbn [Nat.iter nat_rect backup Qu final_values at_cap Vtilde Vu example nS nA reward].
    rewrite first_level, memo2_eq, weight_zero, two by (repeat constructor; rewrite two; to_reals; lra).
    to_reals. f_equal. lra.
  Qed.

  Let first_values : let V := Vtilde first_plan in
    25 / 16 <= V 0%nat <= 26 / 16 /\ 29 / 16 <= V 1%nat <= 30 / 16.
  Proof.
    cbv zeta. unfold first_plan. rewrite !Vtilde_eq. fold first_plan. cbn [example nA Max].
    rewrite !first_Q. unfold example_chance. cbn [INR].
    generalize (width_range 0 0 (le_S 0 0 (le_n 0)) (le_S 0 0 (le_n 0))) (width_range 0 1 (le_S 0 0 (le_n 0)) (le_n 1)).
    generalize (width_range 1 0 (le_n 1) (le_S 0 0 (le_n 0))) (width_range 1 1 (le_n 1) (le_n 1)). intros.
    rewrite !Rmin_left by lra. by_cases.
  Qed.

  Theorem example_deficit :
    Accurate first_target /\ Accurate (fun s => 1 / 2 * g s) /\ 0 < g 0%nat.
  Proof.
    assert (flat : forall s, first_target s = 0).
    { intros s. change (cap (1 / 2) - level VisitedStates 1 (1 / 2) D (fun _ => cap (1 / 2)) = 0). lra. }
    assert (g 1%nat = 0 /\ 0 < g 0%nat <= 1 / 3).
    { unfold g, deficit, level_on. fold first_plan. generalize first_values. generalize (Vtilde first_plan).
      cbn [level fold_right]. rewrite two. intros V range. by_cases. }
    split; [|split]; try apply small_is_accurate; rewrite ?flat; lra.
  Qed.
End Instance.
