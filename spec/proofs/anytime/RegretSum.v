(** From a bound on each step to a bound on the regret, for both anytime learners.

    Let W be the values of the plan in force, and let each step satisfy
    J - r(s,a) ≤ PW - W(s) + cost. Within a plan the terms W(s') - W(s) telescope, so each
    plan adds the span of W. What remains is the noise of the reward and of W(s'), which is a
    martingale. *)
From Spanclip Require Export Anytime AllTimes.

Lemma outcome_law_is_law M (E : feedback M) state act :
  (forall h, valid (last_outcome E) h -> is_state M (state h) /\ is_action M (act h)) ->
  is_law (last_outcome E) (outcome_law M E state act).
Proof. intros legal h [Hs Ha]%legal. apply draws_from_M; assumption. Qed.

Section RegretSum.
  Variables (M : MDP) (E : feedback M) (state act : history -> nat).
  Hypothesis legal :
    forall h, valid (last_outcome E) h -> is_state M (state h) /\ is_action M (act h).
  Hypothesis moves : forall o h, state (o :: h) = destination E o.

  Variables (W : history -> nat -> R) (plans : history -> nat) (B : R).
  Hypothesis narrow : forall h, valid (last_outcome E) h -> span (nS M) (W h) <= B.
  Hypothesis first_plan : (1 <= plans [])%nat.
  Hypothesis replanned : forall o h, valid (last_outcome E) (o :: h) ->
    W (o :: h) = W h /\ plans (o :: h) = plans h \/ (plans h < plans (o :: h))%nat.

  Notation n := (last_outcome E).

  Lemma values_telescope h : valid n h ->
    along (fun k o => W k (destination E o) - W k (state k)) h <= B * INR (plans h).
  Proof.
    set (height k s := W k s - Min (nS M) (W k)).
    assert (range : forall k s, valid n k -> is_state M s -> 0 <= height k s <= B).
    { intros k s Hk%narrow Hs. generalize (span_range _ _ B s Hk Hs). unfold height. lra. }
    intros Hh. pose proof (range h _ Hh (proj1 (legal h Hh))) as now.
    enough (along (fun k o => W k (destination E o) - W k (state k)) h
            <= height h (state h) + B * (INR (plans h) - 1)) by lra.
    induction h as [|o h IH]; cbn [along]; [apply le_INR in first_plan; cbn in first_plan; nra|].
    destruct (legal _ Hh) as [Hs' _]. rewrite moves in *. pose proof (proj2 Hh) as past.
    specialize (IH past (range h _ past (proj1 (legal h past)))). specialize (range h _ past Hs').
    destruct (replanned o h Hh) as [[same ->]|more%le_INR].
    - unfold height in *. rewrite same. lra.
    - rewrite S_INR in more. unfold height in *. nra.
  Qed.

  Theorem regret_from_steps delta T : 0 < delta < 1 ->
    1 - delta <= Pr n (outcome_law M E state act) T (always (fun h =>
      forall J (cost : history -> R),
        always (fun k => J - reward M (state k) (act k)
                         <= PV M (W k) (state k) (act k) - W k (state k) + cost k) h ->
        along (fun k o => J - (known_reward E (state k) (act k) + payoff E o)) h
        <= along (fun k _ => cost k) h + B * INR (plans h)
           + (B + 1) * azuma_radius delta (INR (length h)))).
  Proof.
    intros delta_range. set (law := outcome_law M E state act).
    assert (lawful : is_law n law) by apply outcome_law_is_law, legal.
    set (x k o := payoff E o + W k (destination E o)). eapply (likely_mono lawful).
    - apply (azuma_always n law x (B + 1) delta T lawful delta_range).
      + generalize (narrow [] I) (span_nonneg (nS M) (W [])). lra.
      + intros h Hh%narrow. apply span_le.
        intros i j [Hi ?]%(outcome_range M E) [Hj ?]%(outcome_range M E).
        generalize (span_ge _ (W h) _ _ Hi Hj) (rho_cases M E). unfold x. lra.
    - intros run valid_run _. apply (always_mono n); [|exact valid_run].
      intros h Hh _ noise%always_now J cost steps. pose proof (values_telescope h Hh).
      enough (along (fun k o => J - (known_reward E (state k) (act k) + payoff E o)) h
              <= along (fun k _ => cost k) h + along (shortfall n law x) h
                 + along (fun k o => W k (destination E o) - W k (state k)) h) by lra.
      clear - Hh steps legal. induction h as [|o h IH]; cbn [along]; [lra|].
      destruct Hh as [_ Hh], steps as [_ steps], (legal h Hh) as [Hs Ha].
      destruct (draws_from_M M E _ _ Hs Ha) as (_ & rewards & next).
      specialize (IH Hh steps). apply always_now in steps.
      unfold shortfall at 2, x at 2 3, law at 2, outcome_law. rewrite mean_add, next. lra.
  Qed.
End RegretSum.
