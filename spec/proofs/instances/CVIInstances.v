(** The hypotheses of the theorems on anytime-cvi can be met, with unknown rewards of 0 or 1, and
    their bounds are below T from some T on. *)
From Spanclip Require Export CVITheorems Bisection AnytimeInstances.

Definition every_action (s a : nat) : bool := true.

(** [example], with a third state that no step leads to. *)
Definition entrance_P (s a next : nat) : R := if next <=? 1 then example_P s a next else 0.

Definition example_with_entrance : MDP.
Proof.
  assert (range : forall s a, (s <= 2)%nat -> (a <= 1)%nat -> 0 <= example_chance s a <= 1).
  { intros s a Hs%le_INR Ha%le_INR. generalize (pos_INR s) (pos_INR a). unfold example_chance.
    cbn in *. lra. }
  refine {| nS := 2; nA := 1; reward := example_chance; P := entrance_P; reward_range := range |}.
  abstract (intros s a Hs Ha; specialize (range s a Hs Ha); split; [intros [|[|i]] _|]; cbn; lra).
Defined.

(** Both models move between the states 0 and 1 alone, and in the same way. *)
Section TwoStates.
  Variable M : MDP.
  Hypotheses (two_actions : nA M = 1%nat) (rewards : reward M = example_chance).
  Hypothesis moves : forall V s a,
    PV M V s a = (1 - example_chance s a) * V 0%nat + example_chance s a * V 1%nat.

  Lemma two_states_optimal : optimal_among M every_action (2 / 3) example_bias.
  Proof.
    intros s _. unfold usable. rewrite two_actions, rewards.
    split; [exists 1%nat; split; [auto|]|intros a [Ha%le_INR _]];
      rewrite moves; unfold example_chance, example_bias; cbn [INR] in *; lra.
  Qed.

  (** The action z leads from the other state to z with a chance of 1/2. *)
  Lemma two_states_diameter : diameter_at_most M every_action (fun s => (s <= 1)%nat) 2.
  Proof.
    intros z Hz. exists (fun _ => z). intros s Hs. split; [split; [lia|reflexivity]|]. intros T.
    enough (travel_time M (fun _ => z) z T s <= if s =? z then 0 else 2)
      by (destruct (s =? z); lra).
    revert s Hs. induction T as [|T IH]; intros s Hs; cbn [travel_time]; [destruct (s =? z); lra|].
    rewrite moves. generalize (IH 0%nat ltac:(lia)) (IH 1%nat ltac:(lia)). unfold example_chance.
    destruct z as [|[|]], s as [|[|]]; try lia; cbn [Nat.eqb INR]; lra.
  Qed.
End TwoStates.

Lemma entrance_moves V s a :
  PV example_with_entrance V s a
    = (1 - example_chance s a) * V 0%nat + example_chance s a * V 1%nat.
Proof. cbn. ring. Qed.

Lemma entrance_weakly_communicating :
  weakly_communicating example_with_entrance every_action (fun s => (s <= 1)%nat).
Proof.
  split; [split|..].
  - cbn. lia.
  - exists O. lia.
  - intros s a [|[|next]] _ _ _; cbn; lia || lra.
  - intros s z Hs Hz. exists (fun _ => O). split; [intros i _; split; [cbn; lia|reflexivity]|].
    apply (reached_by _ _ _ s z); [cbn; lia| |apply reached; reflexivity].
    destruct z as [|[|]], s as [|[|]]; try lia; cbn; unfold example_chance; cbn; lra.
  - intros route s _ _. apply (reached_by _ _ _ s 1%nat); [cbn; lia| |apply reached; lia].
    cbn. unfold example_chance. generalize (pos_INR s) (pos_INR (route s)). lra.
Qed.

(** The bound at T, given that ℓ ≤ k there and that T ≤ root². *)
Lemma cvi_bound_le p M delta range T k root : 0 < delta < 1 -> 0 <= range -> 1 <= T -> 0 <= root ->
  8 * card (nS M) * card (nA M) * T ^ 3 / delta <= 2 ^ k ->
    card (nA M) * INR k * T <= root * root ->
  let small := card (nS M) * card (nA M) * INR k ^ 2 in
  cvi_bound p M delta range T
  <= match p with
     | Explicit => range * (18 * card (nS M) * root + 7 * small)
     | Tempered => range * (2500 * card (nS M) * root + 8 * pairs M * root + 12 * small)
       + INR k ^ 2 * root
     end.
Proof.
  intros delta_range range_nonneg some root_nonneg few square small.
  destruct (cvi_log_large M delta T delta_range some) as (_ & large & _).
  pose proof (card_ge_1 (nS M)). pose proof (card_ge_1 (nA M)). pose proof (pairs_ge_1 M).
  assert (cvi_log M delta T <= INR k).
  { apply ln_le_log2. split; [|exact few]. pose proof (pow_R1_Rle T 3 some).
    apply Rdiv_lt_0_compat; unfold pairs in *; nra. }
  assert (0 <= card (nA M) * T) by nra. assert (1 <= card (nA M) * INR k) by nra.
  assert (sqrt (card (nA M) * cvi_log M delta T * T) <= root) by (apply sqrt_le; nra).
  assert (0 <= sqrt T <= root) by (split; [apply sqrt_pos|apply sqrt_le; nra]).
  assert (0 <= cvi_log M delta T ^ 2 <= INR k ^ 2) by nra.
  destruct p; [apply Rplus_le_compat; [|apply Rmult_le_compat; lra]|];
    (apply Rmult_le_compat_l; [assumption|]); unfold small, pairs in *; nra.
Qed.

Section Instances.
  Variable search : R -> list (R * R) -> R -> R.
  Hypothesis accurate : search_contract search.

  (** The default, from the state that is never entered again. Its one step there is T₀. *)
  Theorem example_tempered_regret T :
    let X := default_setup example_with_entrance (bernoulli_rewards _) every_action 2
      (1 / 10) search in
    1 - 3 * (1 / 10) <= cvi_chance X T (always (fun h =>
      cvi_regret X (2 / 3) h <= steps_outside (fun s => (s <= 1)%nat) (cvi_state X) h
                                + cvi_tempered_bound example_with_entrance (1 / 10) 13
                                    (INR (length h)))).
  Proof.
    intros X. replace 13 with (6 * 2 + 1) by ring.
    apply (tempered_regret X _ example_bias); try easy; try lra.
    - split; [apply le_n|exists O; split; [apply Nat.le_0_l|reflexivity]|discriminate|cbn;
        lra|exact accurate].
    - apply two_states_optimal; auto using entrance_moves.
    - apply entrance_weakly_communicating.
    - apply two_states_diameter; auto using entrance_moves.
  Qed.

  Definition explicit_example (H : option R) : cvi_setup :=
    {| world := example; world_feedback := bernoulli_rewards example; world_actions := every_action;
       first_state := 0; overruled := fun _ => None; chosen_preset := Explicit; chosen_H := H;
       chosen_delta := 1 / 10; chosen_search := search |}.

  Lemma explicit_example_posed H : well_posed (explicit_example H).
  Proof.
    split; [apply Nat.le_0_l|exists O; split; [apply Nat.le_0_l|reflexivity]|discriminate|cbn;
      lra|exact accurate].
  Qed.

  Theorem example_explicit_regret T :
    let within X range h :=
      cvi_regret X (2 / 3) h <= cvi_explicit_bound example (1 / 10) range (INR (length h)) in
    1 - 3 * (1 / 10) <= cvi_chance (explicit_example None) T
      (always (within (explicit_example None) 13)) /\
    1 - 2 * (1 / 10) <= cvi_chance (explicit_example (Some 1)) T
      (always (within (explicit_example (Some 1)) 3)).
  Proof.
    assert (optimal : optimal_among example every_action (2 / 3) example_bias)
      by (apply two_states_optimal; reflexivity).
    split.
    - replace 13 with (6 * 2 + 1) by ring.
      apply (communicating_regret (explicit_example None) _ example_bias);
        auto using explicit_example_posed; try easy; [lra|].
      apply two_states_diameter; reflexivity.
    - replace 3 with (1 + 2) at 2 by ring.
      apply (clipped_regret (explicit_example (Some 1)) _ example_bias);
        auto using explicit_example_posed; try easy.
      change (span (nS example) example_bias <= 1). rewrite example_span. lra.
  Qed.
End Instances.

Theorem example_bounds_below T :
  (4 * 10 ^ 12 <= T -> cvi_tempered_bound example_with_entrance (1 / 10) 13 T <= T) /\
  (5 * 10 ^ 7 <= T -> cvi_explicit_bound example (1 / 10) 13 T <= T) /\
  (3 * 10 ^ 6 <= T -> cvi_explicit_bound example (1 / 10) 3 T <= T).
Proof.
  repeat split; intros large.
  - apply (cvi_bound_stays_below Tempered _ _ _ (4 * 10 ^ 12)); try lra.
    eapply Rle_trans; [apply (cvi_bound_le Tempered _ _ _ _ 135 (33 * 10 ^ 6))|];
      unfold pairs, card;
      rewrite ?INR_IZR_INZ; cbn [nS nA example_with_entrance Z.of_nat Pos.of_succ_nat Pos.succ];
        lra.
  - apply (cvi_bound_stays_below Explicit _ _ _ (5 * 10 ^ 7)); try lra.
    eapply Rle_trans; [apply (cvi_bound_le Explicit _ _ _ _ 86 93000)|]; unfold card;
      rewrite ?INR_IZR_INZ; cbn [nS nA example Z.of_nat Pos.of_succ_nat Pos.succ]; lra.
  - apply (cvi_bound_stays_below Explicit _ _ _ (3 * 10 ^ 6)); try lra.
    eapply Rle_trans; [apply (cvi_bound_le Explicit _ _ _ _ 73 21000)|]; unfold card;
      rewrite ?INR_IZR_INZ; cbn [nS nA example Z.of_nat Pos.of_succ_nat Pos.succ]; lra.
Qed.
