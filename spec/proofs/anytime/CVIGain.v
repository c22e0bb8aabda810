(** A plan of anytime-cvi promises nearly the optimal gain.

    On a lucky run, γV ≥ v* + c on C makes the backup of an optimal action at least J* + v* + c,
    less what tempering loses. Take the state s₀ of C where γU - v* is least. A backup does not
    raise U(s₀), so (1-γ)U(s₀) ≥ J*, less that loss. *)
From Spanclip Require Export CVIEvents.

(** The policy that the learner is compared with. Its bias has a span of at most B on the closed
    set C. If H is given, then it bounds the span too, and C has every state. *)
Record benchmark (X : cvi_setup) (C : nat -> Prop) (J : R) (v : nat -> R)
                 (best : nat -> nat) (B : R) := {
  bench_closed : closed_class (world X) (world_actions X) C;
  bench_attains : attains (world X) J v best;
  bench_offered : forall s, is_state (world X) s -> world_actions X s (best s) = true;
  bench_span : forall s z, C s -> C z -> v z - v s <= B;
  bench_clip : forall H, chosen_H X = Some H ->
    span (nS (world X)) v <= H /\ forall s, is_state (world X) s -> C s
}.

Section Gain.
  Variables (X : cvi_setup) (C : nat -> Prop) (J : R) (v : nat -> R) (best : nat -> nat) (B : R).
  Hypotheses (posed : well_posed X) (bench : benchmark X C J v best B).
  Notation M := (world X).
  Notation E := (world_feedback X).
  Notation t := (cvi_task X).
  Notation n := (last_outcome E).
  Let closed := bench_closed _ _ _ _ _ _ bench.
  Let states := closed_states _ _ _ closed.

  Lemma best_offered s : is_state M s -> offers t s (best s).
  Proof. intros Hs. split; apply bench, Hs. Qed.

  Let highest := - least_on M C (fun s => - v s).
  Let gap s := Rmax 0 (highest - v s).
  Let mean_gap s := rho E + highest - (J + v s - known_reward E s (best s)).

  Let gap_inside s : C s -> gap s = highest - v s.
  Proof.
    intros inside. pose proof (least_on_le _ _ _ closed (fun s => - v s) s inside).
    unfold gap, highest. by_cases.
  Qed.

  Let gap_mean s : C s ->
    0 <= rho E + PV M gap s (best s) - (reward M s (best s) - known_reward E s (best s))
      <= mean_gap s.
  Proof.
    intros inside. destruct (bench_attains _ _ _ _ _ _ bench s (states s inside)) as [Ha equation].
    assert (PV M gap s (best s) <= highest + -1 * PV M v s (best s)).
    { apply (PV_le_on _ _ _ closed); [exact inside|apply best_offered; auto|].
      intros i ->%gap_inside. lra. }
    assert (0 <= PV M gap s (best s))
      by (apply mean_ge_const; [apply P_distribution; auto|intros; apply Rmax_l]).
    destruct (draws_from_M M E s (best s) (states s inside) Ha) as (dist & rewards & _).
    assert (mean n (outcome_chance E s (best s)) (payoff E) <= rho E)
      by (apply (mean_le_const dist); intros o [_ ?]%outcome_range; lra).
    unfold mean_gap. lra.
  Qed.

  (** No optimal action has been too unlucky, as measured by the bias. *)
  Definition bias_credible (h : history) : Prop :=
    forall s, C s -> credible X s (best s) gap (mean_gap s) h.

  Lemma bias_credible_likely T : 1 - chosen_delta X <= cvi_chance X T (always bias_credible).
  Proof.
    pose proof (cvi_law_is_law X posed) as lawful. pose proof (card_ge_1 (nS M)).
    pose proof (delta_is_chance X posed).
    replace (chosen_delta X) with (card (nS M) * (chosen_delta X / card (nS M))) by (field; lra).
    eapply (likely_mono lawful); [|intros h _ _; apply always_forall].
    apply (likely_all_such lawful); [apply Rlt_le, Rdiv_lt_0_compat; lra|exact states|].
    intros s inside.
    apply credible_likely; auto;
      [apply best_offered; auto|intros; apply Rmax_l|apply gap_mean, inside].
  Qed.

  Lemma best_backup_high p k gamma top V b c s :
    valid n k -> possible (cvi_law X) k -> bias_credible k -> 0 < gamma < 1 ->
      mild X p k gamma B b ->
    (forall i, is_state M i -> V i <= top) -> (forall i, C i -> v i + c <= gamma * V i) -> C s ->
    J + v s + c - 2 * (B + 1) * b
      <= hopeful_Q t (chosen_search X) p (counts_after X k) gamma top V s (best s).
  Proof.
    intros Hk can lucky range tempering below_top above inside.
    destruct (least_on_attained _ _ _ closed (fun s => - v s)) as (z & Hz & at_z).
    assert (highest = v z) by (unfold highest; lra).
    eapply Rle_trans; [|apply (credible_backup X posed C closed) with (K := highest + c) (g := gap)
                                (m := mean_gap s) (B := B) (b := b); auto using best_offered].
    - unfold mean_gap. lra.
    - generalize (above z Hz) (below_top z (states z Hz)). nra.
    - generalize (gap_mean s inside). lra.
    - intros. apply Rmax_l.
    - intros i Hi. rewrite gap_inside by exact Hi.
      generalize (above i Hi) (bench_span _ _ _ _ _ _ bench i z Hi Hz). lra.
  Qed.

  (** The clip does not matter here, since H is at least the span of v*. *)
  Theorem values_promise_gain p k gamma top U b :
    valid n k -> possible (cvi_law X) k -> bias_credible k -> 0 < gamma < 1 ->
      mild X p k gamma B b ->
    (forall s, is_state M s -> U s <= top /\
       value_of t gamma (hopeful_Q t (chosen_search X) p (counts_after X k) gamma top U) s
         <= U s) ->
    exists s0, C s0 /\ J - 2 * (B + 1) * b <= (1 - gamma) * U s0 /\
      forall s, C s -> v s + (gamma * U s0 - v s0) <= gamma * U s.
  Proof.
    intros Hk can lucky range tempering lowered. set (Q := hopeful_Q _ _ _ _ _ _ U) in lowered.
    destruct (lowest_on _ _ _ closed (fun s => gamma * U s - v s)) as (s0 & inside & lowest).
    assert (above : forall s, C s -> v s + (gamma * U s0 - v s0) <= gamma * U s)
      by (intros s Hs%lowest; lra).
    assert (high : forall s, C s ->
      J + v s + (gamma * U s0 - v s0) - 2 * (B + 1) * b <= greatest_Q t Q s).
    { intros s Hs. eapply Rle_trans; [|apply greatest_Q_ge, best_offered, states, Hs].
      apply best_backup_high; auto. apply lowered. }
    exists s0. split; [exact inside|]. split; [|exact above].
    generalize (proj2 (lowered s0 (states s0 inside))) (high s0 inside). unfold value_of, clipped.
    cbn [cvi_task task_of span_limit last_state]. destruct (chosen_H X) as [H|] eqn:given; [|lra].
    destruct (bench_clip _ _ _ _ _ _ bench H given) as [wide everywhere]. rewrite clip_eq. to_reals.
    destruct (Min_attained (nS M) (greatest_Q t Q)) as (s & Hs & ->).
    assert (H <= H / gamma).
    { pose proof (span_nonneg (nS M) v). assert (H / gamma * gamma = H) by (field; lra). nra. }
    generalize (high s (everywhere s Hs)) (span_ge _ v s0 s (states s0 inside) Hs). intros.
    by_cases.
  Qed.
End Gain.
