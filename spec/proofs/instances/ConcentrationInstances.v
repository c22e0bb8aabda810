(** Instances that meet the hypotheses of Lemmas 6, 8, 11 to 16 and 20. *)
From Spanclip Require Export Example PaperBonus.

Lemma example_is_linear : linear_mdp example 1 example_P basis.
Proof.
  split.
  - intros s a s' _ _ Hs'. rewrite dot_basis by exact Hs'. reflexivity.
  - intros s a Hs Ha. pose proof (example_chance_range s a Hs Ha). unfold short. cbn. nra.
  - apply nonneg_measures_bounded; [intros s i _ _; unfold basis; destruct (i =? s)|cbn]; lra.
Qed.

(** Lemmas 8 and 11: a fair coin of ±1 is noise with σ = 1. *)
Lemma coin_is_noise :
  let law := fun (_ : history) (_ : nat) => 1 / 2 in let eps := fun (_ : history) s => 2 * INR s - 1 in
  is_law 1 law /\ forall h, mean 1 (law h) (eps h) = 0 /\ span 1 (eps h) = 2 * 1.
Proof.
  split; [intros h _; split; [intros|cbn]; lra|]. intros h. unfold span. cbn [Max Min].
  split; [cbn; lra|cbn [INR]; by_cases].
Qed.

(** Lemma 20: I + (1,1)(1,1)ᵀ is above I, in the plane. *)
Lemma ordered_matrices :
  definite 1 (scalar 1) /\ semidefinite 1 (fun i j => add_outer (fun _ => 1) (scalar 1) i j - scalar 1 i j).
Proof.
  split; [apply definite_scalar; lra|]. split; [intros i j _ _; unfold add_outer; ring|].
  intros x. rewrite form_sub, form_add_outer. nra.
Qed.

(** Lemmas 6 and 16: the class of targets has a member of span above 0. Lemma 15
    supplies the cover that Lemma 14 assumes, and LinearErrata.v members of its class. *)
Lemma example_target : exists V, plan_target example 1 example_P 1 0 1 1 [] V /\ span 1 V = 1 / 4.
Proof.
  assert (scores : forall s, score example 1 example_P 1 0 1 [] (fun _ => 0) s = (2 + INR s) / 4).
  { intros s. unfold score. cbn [example nA reward Max]. rewrite !Rmult_0_l. unfold example_chance. cbn [INR].
    by_cases. }
  exists (fun s => INR s / 4). split; [|unfold span; cbn [Max Min INR]; by_cases].
  exists (fun _ => 0), (1 / 2), 1. split; [intros s _; lra|]. split; [|split; [lra|]].
  - apply Min_ge. intros s _. rewrite scores. pose proof (pos_INR s). lra.
  - intros s Hs%le_INR. rewrite scores. cbn in Hs. by_cases.
Qed.
