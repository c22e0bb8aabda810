(** The regret of anytime-cvi in each of its three settings. They differ in what bounds the span of
    the planned values: the diameter of a closed class, that of the whole model, or H. *)
From Spanclip Require Export CVIRegret GainExists.

Lemma optimal_policy M offered J v : optimal_among M offered J v ->
  exists best, attains M J v best /\ forall s, is_state M s -> offered s (best s) = true.
Proof.
  intros optimal. set (Q s a := reward M s a + PV M v s a).
  assert (greedy : forall s, is_state M s -> let a := argmax_among (offered s) (nA M) (Q s) in
                   usable M offered s a /\ Q s a = J + v s).
  { intros s [(a & [Ha ok] & equation) below]%optimal.
    pose proof (argmax_among_le (offered s) (nA M) (Q s)) as legal.
    destruct (argmax_among_best (offered s) _ (Q s) a Ha ok) as [chosen high].
    split; [split; assumption|]. specialize (below _ (conj legal chosen)). unfold Q in *. lra. }
  exists (fun s => argmax_among (offered s) (nA M) (Q s)). split; intros s [[? ?] ?]%greedy; auto.
Qed.

Section Theorems.
  Variables (X : cvi_setup) (J : R) (v : nat -> R).
  Notation M := (world X).
  Notation n := (last_outcome (world_feedback X)).
  Notation delta := (chosen_delta X).
  Hypotheses (posed : well_posed X) (alone : left_alone X).
  Hypothesis optimal : optimal_among M (world_actions X) J v.
  Let lawful := cvi_law_is_law X posed.
  Let delta_range := delta_is_chance X posed.

  Lemma regret_by_diameter C D T : chosen_H X = None -> closed_class M (world_actions X) C ->
    1 <= D -> diameter_at_most M (world_actions X) C D ->
    (chosen_preset X = Explicit -> forall s, is_state M s -> C s) ->
    1 - 3 * delta <= cvi_chance X T (always (fun h => cvi_regret X J h
      <= steps_outside C (cvi_state X) h
        + cvi_bound (chosen_preset X) M delta (6 * D + 1) (INR (length h)))).
  Proof.
    intros no_clip closed D_ge diameter everywhere.
    destruct (optimal_policy _ _ _ _ optimal) as (best & gain & offered).
    eapply Rle_trans; [|apply (regret_always X C J v best (6 * D)) with (failure := delta * delta);
      auto]; [nra|..].
    - split; auto; [|congruence]. intros s z Hs Hz.
      pose proof (bias_span_le _ _ _ closed D J v s z diameter optimal Hs Hz). lra.
    - lra.
    - apply (gain_le_1 _ _ _ _ optimal).
    - eapply (likely_mono lawful); [apply (routes_credible_likely X C (6 * D) posed closed D)|];
        auto; lra.
  Qed.

  Let never_outside delta' (bound : history -> R) T :
    1 - delta' <= cvi_chance X T (always (fun h =>
      cvi_regret X J h <= steps_outside (fun s => is_state M s) (cvi_state X) h + bound h)) ->
    1 - delta' <= cvi_chance X T (always (fun h => cvi_regret X J h <= bound h)).
  Proof.
    intros likely. apply (likely_mono lawful _ _ _ _ likely). intros h Hh _.
    apply (always_mono n); [|exact Hh].
    intros k Hk _ within%always_now.
    enough (steps_outside (fun s => is_state M s) (cvi_state X) k <= 0) by lra.
    rewrite <- (Rmult_0_r (INR (length k))), <- along_const. apply (along_le n); [|exact Hk].
    intros j _ [Hs _]%(cvi_legal X posed) _. split_indicators; [contradiction|lra].
  Qed.

  Theorem tempered_regret C D T : chosen_preset X = Tempered -> chosen_H X = None ->
    closed_class M (world_actions X) C -> 1 <= D -> diameter_at_most M (world_actions X) C D ->
    1 - 3 * delta <= cvi_chance X T (always (fun h => cvi_regret X J h
      <= steps_outside C (cvi_state X) h
        + cvi_tempered_bound M delta (6 * D + 1) (INR (length h)))).
  Proof.
    intros tempered no_clip closed D_ge diameter.
    generalize (regret_by_diameter C D T no_clip closed D_ge diameter).
    rewrite tempered. intros likely. apply likely. discriminate.
  Qed.

  Theorem communicating_regret D T : chosen_H X = None ->
    1 <= D -> diameter_at_most M (world_actions X) (fun s => is_state M s) D ->
    1 - 3 * delta <= cvi_chance X T (always (fun h =>
      cvi_regret X J h <= cvi_bound (chosen_preset X) M delta (6 * D + 1) (INR (length h)))).
  Proof. intros. apply never_outside, regret_by_diameter; auto using all_states_closed. Qed.

  Theorem clipped_regret H T : chosen_H X = Some H -> span (nS M) v <= H ->
    1 - 2 * delta <= cvi_chance X T (always (fun h =>
      cvi_regret X J h <= cvi_bound (chosen_preset X) M delta (H + 2) (INR (length h)))).
  Proof.
    intros given wide. destruct (optimal_policy _ _ _ _ optimal) as (best & gain & offered).
    pose proof (span_nonneg (nS M) v). apply never_outside.
    replace (H + 2) with (H + 1 + 1) by ring. rewrite <- (Rplus_0_r (2 * delta)).
    apply (regret_always X _ J v best); auto.
    - split; auto using all_states_closed;
        [intros s z Hs Hz; pose proof (span_ge _ v z s Hz Hs); lra|].
      rewrite given. intros ? [= <-]. auto.
    - lra.
    - apply (gain_le_1 _ _ _ _ optimal).
    - unfold cvi_chance. rewrite (Pr_sure lawful); [lra|]. left. exists H.
      repeat split; [exact given|lra..].
  Qed.

  Theorem tempered_regret_plain C D T : chosen_preset X = Tempered -> chosen_H X = None ->
    closed_class M (world_actions X) C -> 1 <= D -> diameter_at_most M (world_actions X) C D ->
    1 - 3 * delta <= cvi_chance X T (always (fun h => let t := INR (length h) in
      cvi_regret X J h <= steps_outside C (cvi_state X) h
                          + 6400 * D * card (nS M) * card (nA M) * cvi_log M delta t ^ 2 * sqrt t)).
  Proof.
    intros tempered no_clip closed D_ge diameter.
    apply (likely_mono lawful _ _ _ _
      (tempered_regret C D T tempered no_clip closed D_ge diameter)).
    intros h Hh _. apply (always_mono n); [|exact Hh].
    intros [|o k] _ _ within%always_now; cbv zeta.
    - cbn [cvi_regret paid_regret steps_outside along length INR]. rewrite sqrt_0. lra.
    - pose proof (tempered_bound_plain M delta D (card (length k)) delta_range D_ge (card_ge_1 _)).
      cbn [length] in *. fold (card (length k)) in *. lra.
  Qed.

  Lemma keeps_to_available h : valid n h ->
    is_state M (cvi_state X h) /\ usable M (world_actions X) (cvi_state X h) (cvi_next_action X h).
  Proof.
    intros [Hs _]%(cvi_legal X posed). split; [exact Hs|]. unfold cvi_next_action, cvi_action_of.
    rewrite alone.
    apply (greedy_offered (cvi_task X)), (can_act X posed), Hs.
  Qed.
End Theorems.

(** Everything put together: only the model and the search remain as premises. *)
Theorem weakly_communicating_regret M offered C : weakly_communicating M offered C ->
  exists J v K, optimal_among M offered J v /\
  forall E s1 delta search T, is_state M s1 -> 0 < delta < 1 -> search_contract search ->
    let X := default_setup M E offered s1 delta search in
    1 - 4 * delta <= cvi_chance X T (always (fun h => let t := INR (length h) in
      cvi_regret X J h <= K * cvi_log M delta t ^ 2 * sqrt t)).
Proof.
  intros weakly. destruct (gain_exists M offered C weakly) as (J & v & optimal).
  destruct (diameter_finite M offered C weakly) as (D & D_ge & diameter).
  destruct (enters_soon M offered C weakly) as (W & W_pos & soon).
  exists J, v, (W + 6400 * D * card (nS M) * card (nA M)). split; [exact optimal|].
  intros E s1 delta search T start range contract X. assert (alone : left_alone X) by easy.
  assert (posed : well_posed X).
  { split; auto; [|discriminate]. intros s [(a & ok & _) _]%optimal. exists a. exact ok. }
  replace (4 * delta) with (3 * delta + delta) by ring.
  eapply (likely_mono (cvi_law_is_law X posed)); [apply (likely_and (cvi_law_is_law X posed))|].
  - apply (tempered_regret_plain X J v posed alone optimal C D); auto. apply weakly.
  - apply (soon E (cvi_state X) (cvi_next_action X));
      [lra|reflexivity|apply (keeps_to_available X posed alone)].
  - intros h Hh _ [bounded entered]. generalize (always_and _ _ h bounded entered).
    apply (always_mono (last_outcome E)); [|exact Hh].
    intros [|o k] _ _ [within early]%always_now; cbv zeta in *.
    { cbn [cvi_regret paid_regret along length INR]. rewrite sqrt_0. lra. }
    cbn [length] in *. fold (card (length k)) in *. pose proof (card_ge_1 (length k)) as some.
    destruct (cvi_log_large M delta _ range some) as (total & large & _).
    cbn [X default_setup world chosen_delta] in within.
    set (t := card (length k)) in *. set (ell := cvi_log M delta t) in *.
    assert (ln (2 / delta) <= ell).
    { rewrite <- (ln_exp ell). apply ln_le; [apply Rdiv_lt_0_compat; lra|].
      apply Rmult_le_reg_r with delta; [lra|].
      replace (2 / delta * delta) with 2 by (field; lra).
      generalize (pairs_ge_1 M) (pow_R1_Rle t 3 some). nra. }
    assert (1 <= sqrt t) by (apply le_sqrt; lra). assert (ell <= ell ^ 2) by nra.
    assert (ln (2 / delta) <= ell ^ 2 * sqrt t) by nra. nra.
Qed.
