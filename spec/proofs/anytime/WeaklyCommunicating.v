(** A weakly communicating model has a finite diameter on its closed class, and every learner
    enters that class soon.

    Both come from a function f that is 1 on a goal, and that a step raises on average everywhere
    else. Build it outwards from the goal: a state where f is still 0, but from which a step may
    raise f, gets half of what that step gives. Then 1 - f, scaled, bounds the time to the goal. *)
From Coq Require Import Classical Wf_nat.
From Spanclip Require Export ClosedSets Sweeps.

Lemma rising_function (domain goal : nat -> Prop) (step : (nat -> R) -> nat -> R) last :
  (forall s, domain s -> (s <= last)%nat) ->
  (forall f g s, domain s -> (forall i, f i <= g i) -> step f s <= step g s) ->
  (forall f s, (forall i, 0 <= f i) -> (forall i, goal i -> f i = 1) -> domain s -> f s = 0 ->
     exists i, domain i /\ f i = 0 /\ 0 < step f i) ->
  exists f gap, 0 < gap /\ (forall i, 0 <= f i <= 1) /\ (forall i, goal i -> f i = 1) /\
    forall s, domain s -> ~ goal s -> f s + gap <= step f s.
Proof.
  intros bounded monotone no_trap.
  set (partial f gap := 0 < gap /\ (forall i, 0 <= f i <= 1) /\ (forall i, goal i -> f i = 1) /\
                        forall s, domain s -> ~ goal s -> f s = 0 \/ f s + gap <= step f s).
  assert (exists zeros f gap, partial f gap /\ forall s, domain s -> f s = 0 -> In s zeros)
    as (zeros & start).
  { exists (seq 0 (S last)), (fun s => indicator (goal s)), 1.
    split; [|intros s ?%bounded _; apply in_seq; lia].
    split; [lra|]. repeat split; intros; split_indicators; tauto || lra. }
  induction zeros as [zeros IH] using (induction_ltof1 _ (@length nat)).
  destruct start as (f & gap & (gap_pos & range & at_goal & rises) & listed).
  destruct (classic (exists s, domain s /\ f s = 0)) as [(s & inside & zero)|none].
  2: { exists f, gap. do 3 (split; [assumption|]). intros s inside away.
       destruct (rises s inside away); [destruct none; eauto|assumption]. }
  destruct (no_trap f s (fun i => proj1 (range i)) at_goal inside zero)
    as (i & Hi & unset & positive).
  apply (IH (remove Nat.eq_dec i zeros)); [apply remove_length_lt; auto|].
  set (y := Rmin 1 (step f i) / 2).
  assert (0 < y <= 1 /\ 2 * y <= step f i) by (unfold y; by_cases).
  set (g s := if s =? i then y else f s). exists g, (Rmin gap y).
  assert (raised : forall j, domain j -> step f j <= step g j).
  { intros j Hj. apply monotone; [exact Hj|]. intros x. unfold g.
    destruct (Nat.eqb_spec x i) as [->|]; lra. }
  split; [split; [by_cases|split; [|split]]|]; intros j; unfold g at 1; try unfold g at 1;
    destruct (Nat.eqb_spec j i) as [->|]; auto using in_in_remove; try lra.
  - intros ?%at_goal. lra.
  - intros ?%raised _. right. by_cases.
  - intros Hj [|]%(rises j Hj); [auto|]. specialize (raised j Hj). right. by_cases.
Qed.

Section WeaklyCommunicating.
  Variables (M : MDP) (offered : nat -> nat -> bool) (C : nat -> Prop).
  Hypothesis weakly : weakly_communicating M offered C.
  Let closed := class_closed _ _ _ weakly.
  Let states := closed_states _ _ _ closed.

  (** The policy that makes [score] greatest. *)
  Definition best_route (score : nat -> nat -> R) (s : nat) : nat :=
    argmax_among (offered s) (nA M) (score s).

  Lemma best_route_best score s a : usable M offered s a ->
    score s a <= score s (best_route score s).
  Proof. intros [Ha ok]. apply (argmax_among_best _ _ _ a Ha ok). Qed.

  Lemma best_route_is_route score : is_route M offered (best_route score).
  Proof.
    destruct (closed_inhabited _ _ _ closed) as [z goal].
    destruct (class_connected _ _ _ weakly z z goal goal) as (route & legal & _).
    intros s [Ha ok]%legal. split; [apply argmax_among_le|apply (argmax_among_best _ _ _ _ Ha ok)].
  Qed.

  (** On the way to the goal, some step leaves the states where f is 0. *)
  Lemma leaves_zeros domain route (goal : nat -> Prop) f s :
    closed_class M offered domain -> is_route M offered route -> (forall i, 0 <= f i) ->
    (forall i, goal i -> f i = 1) -> may_reach M route goal s -> domain s -> f s = 0 ->
    exists i, domain i /\ f i = 0 /\ 0 < PV M f i (route i).
  Proof.
    intros [inside _ stays] legal nonneg at_goal.
    induction 1 as [s ?%at_goal|s next Hn chance _ IH]; [lra|].
    intros Hs zero. pose proof (legal s (inside s Hs)) as ok.
    destruct (nonneg next) as [positive|]; [|apply IH; eauto]. exists s.
    do 2 (split; [assumption|]).
    eapply Rlt_le_trans; [|apply (Sum_ge_term _ _ next); [|exact Hn]]; [cbv beta; nra|].
    intros i Hi.
    apply Rmult_le_pos; [apply (P_distribution M s _ (inside s Hs) (proj1 ok)), Hi|apply nonneg].
  Qed.

  Let PV_mono f g s a : is_state M s -> usable M offered s a -> (forall i, f i <= g i) ->
    PV M f s a <= PV M g s a.
  Proof. intros Hs [Ha _] below. apply (mean_le (P_distribution M s a Hs Ha)). auto. Qed.

  Lemma travel_time_finite z : C z -> exists D route, forall s, C s ->
    usable M offered s (route s) /\ forall T, travel_time M route z T s <= D.
  Proof.
    intros goal. set (route f := best_route (PV M f)).
    assert (legal : forall f s, C s -> usable M offered s (route f s))
      by (intros; apply best_route_is_route; auto).
    destruct (rising_function C (eq z) (fun f s => PV M f s (route f s)) (nS M) states)
      as (f & gap & gap_pos & range & _ & rises).
    - intros f g s inside below.
      eapply Rle_trans; [apply PV_mono; eauto|apply (best_route_best (PV M g)); auto].
    - intros f s nonneg at_goal inside zero.
      destruct (class_connected _ _ _ weakly s z inside goal) as (way & way_legal & reaches).
      destruct (leaves_zeros C way (eq z) f s) as (i & Hi & ? & positive); auto. exists i.
      do 2 (split; [assumption|]).
      eapply Rlt_le_trans; [exact positive|apply (best_route_best (PV M f)); auto].
    - pose proof (Rinv_0_lt_compat gap gap_pos). assert (/ gap * gap = 1) by (field; lra).
      assert (bounded : forall T s, C s -> travel_time M (route f) z T s <= / gap + - / gap * f s).
      { induction T as [|T IH]; intros s inside; cbn [travel_time]; pose proof (range s); [nra|].
        destruct (Nat.eqb_spec s z); [nra|]. specialize (rises s inside ltac:(auto)).
        pose proof (PV_le_on _ _ _ closed s _ _ _ _ _ inside (legal f s inside) IH). nra. }
      exists (/ gap), (route f). intros s inside. split; [auto|]. intros T.
      generalize (bounded T s inside) (range s). nra.
  Qed.

  Theorem diameter_finite : exists D, 1 <= D /\ diameter_at_most M offered C D.
  Proof.
    enough (forall m, exists D, 1 <= D /\ forall z, (z < m)%nat -> C z ->
      exists route, forall s, C s ->
              usable M offered s (route s) /\ forall T, travel_time M route z T s <= D) as below.
    { destruct (below (S (nS M))) as (D & ? & each). exists D. split; [assumption|].
      intros z goal. apply each; [apply le_n_S|]; auto. }
    induction m as [|m (D & ? & IH)]; [exists 1; split; [lra|lia]|].
    destruct (classic (C m)) as [(D' & way & new)%travel_time_finite|outside].
    - exists (Rmax D D'). split; [by_cases|]. intros z [old| ->]%Nat.lt_succ_r%Nat.lt_eq_cases goal.
      + destruct (IH z old goal) as [route within]. exists route. intros s [ok time]%within.
        split; [exact ok|]. intros T. specialize (time T). by_cases.
      + exists way. intros s [ok time]%new. split; [exact ok|]. intros T. specialize (time T).
        by_cases.
    - exists D. split; [assumption|].
      intros z [old| ->]%Nat.lt_succ_r%Nat.lt_eq_cases; [auto|tauto].
  Qed.

  (** A bound w on the expected time to enter C, whatever actions are taken. *)
  Lemma entry_time_finite : exists W w, 1 <= W /\ (forall s, 0 <= w s <= W) /\
    (forall s, C s -> w s = 0) /\
    forall s a, is_state M s -> ~ C s -> usable M offered s a -> 1 + PV M w s a <= w s.
  Proof.
    set (score f s a := - PV M f s a). set (route f := best_route (score f)).
    assert (worst : forall f s a, usable M offered s a -> PV M f s (route f s) <= PV M f s a).
    { intros f s a ok%(best_route_best (score f)). unfold score in ok at 1 2. unfold route. lra. }
    destruct (rising_function (fun s => is_state M s) C (fun f s => PV M f s (route f s)) (nS M))
      as (f & gap & gap_pos & range & at_goal & rises); [auto|..].
    - intros f g s Hs below. pose proof (best_route_is_route (score g) s Hs) as ok.
      eapply Rle_trans; [apply worst, ok|apply PV_mono; auto].
    - intros f s nonneg at_goal Hs zero. pose proof (best_route_is_route (score f)).
      apply (leaves_zeros (fun s => is_state M s) (route f) C f s); auto using all_states_closed.
      apply weakly; auto.
    - pose proof (Rinv_0_lt_compat gap gap_pos). assert (/ gap * gap = 1) by (field; lra).
      exists (1 + / gap), (fun s => / gap + - / gap * f s). split; [lra|]. split; [|split].
      + intros s. specialize (range s). nra.
      + intros s ->%at_goal. ring.
      + intros s a Hs outside ok. unfold PV.
        rewrite (mean_affine (P_distribution M s a Hs (proj1 ok))).
        generalize (rises s Hs outside) (worst f s a ok). unfold PV. nra.
  Qed.

  (** exp(T₀/2W)·(W + w(s)) is a supermartingale, and Ville's inequality does the rest. *)
  Theorem enters_soon : exists W, 0 < W /\ forall (E : feedback M) state act delta T, 0 < delta ->
    (forall o h, state (o :: h) = destination E o) ->
    (forall h, valid (last_outcome E) h ->
      is_state M (state h) /\ usable M offered (state h) (act h)) ->
    1 - delta <= Pr (last_outcome E) (outcome_law M E state act) T
                    (always (fun h => steps_outside C state h <= W * ln (2 / delta))).
  Proof.
    destruct entry_time_finite as (W & w & W_ge & range & arrived & falls). exists (2 * W).
    split; [lra|].
    intros E state act delta T delta_pos moves legal.
    assert (lawful : is_law (last_outcome E) (outcome_law M E state act))
      by (intros h (Hs & Ha & _)%legal; apply draws_from_M; assumption).
    set (rate := / (2 * W)). assert (rate_def : rate * (2 * W) = 1) by (unfold rate; field; lra).
    assert (0 < rate) by nra. set (growth h := exp (rate * steps_outside C state h)).
    eapply Rle_trans; [|apply
      (ville lawful (fun h => growth h * (W + w (state h))) _ (delta * rate))].
    - unfold growth. cbn [steps_outside along]. rewrite Rmult_0_r, exp_0.
      specialize (range (state [])).
      assert (rate * (W + w (state [])) <= 1) by nra. nra.
    - intros h Hh.
      destruct (legal h Hh) as [Hs ok], (draws_from_M M E _ _ Hs (proj1 ok)) as (dist & _ & next).
      set (factor := exp (rate * indicator (~ C (state h)))).
      rewrite (mean_ext _ _ _ (fun o => growth h * (factor * W + factor * w (destination E o)))).
      2: { intros o _. unfold growth, factor. cbn [steps_outside along].
           fold (steps_outside C state h).
           rewrite moves, (Rmult_plus_distr_l rate), exp_plus. unfold steps_outside. ring. }
      unfold outcome_law. rewrite mean_scale, (mean_affine dist), next.
      apply Rmult_le_compat_l; [apply Rlt_le, exp_pos|]. pose proof (range (state h)).
      unfold factor.
      destruct (indicator_cases (~ C (state h))) as [[outside ->]|[inside%NNPP ->]].
      + specialize (falls _ _ Hs outside ok). rewrite Rmult_1_r. pose proof (exp_pos rate).
        assert (exp rate * exp (- rate) = 1) by (rewrite <- exp_plus, Rplus_opp_r; apply exp_0).
        assert (exp rate * (1 - rate) <= 1) by (pose proof (exp_ineq1_le (- rate)); nra).
        assert (W + PV M w (state h) (act h) <= (1 - rate) * (W + w (state h))) by nra. nra.
      + rewrite Rmult_0_r, exp_0. lapply (PV_le_on _ _ _ closed _ _ 0 0 w w inside ok); [lra|].
        intros i ->%arrived. lra.
    - nra.
    - intros h _. apply Rmult_le_pos; [apply Rlt_le, exp_pos|specialize (range (state h)); lra].
    - intros h _ small. assert (0 < growth h) by apply exp_pos.
      assert (1 <= 2 * (rate * (W + w (state h)))) by (specialize (range (state h)); nra).
      assert (0 < delta * growth h) by nra. assert (delta * growth h <= 2) by nra.
      assert (delta * (2 / delta) = 2) by (field; lra).
      assert (logs : ln (growth h) <= ln (2 / delta)) by (apply ln_le; nra).
      unfold growth in logs. rewrite ln_exp in logs. apply Rmult_le_reg_l with rate; [assumption|].
      rewrite <- Rmult_assoc, rate_def. lra.
  Qed.
End WeaklyCommunicating.
