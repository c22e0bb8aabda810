(** Damped value iteration settles, if its backup is monotone up to a small error.

    Let the backup err by at most η. A sweep multiplies the residual by at most 1 - 0.8(1-γ), and
    adds at most 2η. With η = (1-γ)τ/5, a residual above τ therefore falls by 2η or more. *)
From Spanclip Require Export Sweeps.

Section Settling.
  Variables (t : task R) (gamma tau : R) (backup : (nat -> R) -> nat -> nat -> R).
  Notation state s := (s <= last_state t)%nat.
  Let eta := (1 - gamma) * tau / 5.
  Hypothesis some_action : forall s, state s -> exists a, offers t s a.
  Hypotheses (gamma_range : 0 < gamma < 1) (tau_pos : 0 < tau).
  Hypothesis monotone : forall V V' k s a, state s -> offers t s a ->
    Max (last_state t) V = 0 -> Max (last_state t) V' = 0 ->
      (forall i, state i -> V i <= V' i + k) ->
    backup V s a <= backup V' s a + (gamma * k + eta).

  Lemma output_shift one other k s : is_sweep t gamma backup one -> is_sweep t gamma backup other ->
    state s ->
    (forall i, state i -> sweep_input one i <= sweep_input other i + k) ->
    sweep_output one s <= sweep_output other s + (gamma * k + eta).
  Proof.
    intros [top Q_eq -> _ _] [top' Q_eq' -> _ _] Hs below.
    rewrite Q_eq, Q_eq'. apply value_of_shift; auto.
  Qed.

  Lemma residual_shrinks last : is_sweep t gamma backup last ->
    residual (next_sweep t gamma backup last)
      <= (1 - 4 / 5 * (1 - gamma)) * residual last + 2 * eta.
  Proof.
    intros old. set (next := next_sweep t gamma backup last).
    assert (new : is_sweep t gamma backup next) by apply sweep_from_is_sweep.
    assert (exists m, forall s, sweep_input next s
      = sweep_input last s + 4 / 5 * (sweep_output last s - sweep_input last s) - m) as [m moved].
    { eexists. intros s. unfold next, next_sweep, damping. rewrite sweep_from_input.
      to_real_functions.
      reflexivity. }
    pose proof (fun s => change_range t gamma backup last s old) as range. unfold residual.
    to_reals.
    rewrite (greatest_change_eq _ _ _ _ new), (least_change_eq _ _ _ _ new). apply span_le.
    intros i j Hi Hj. rewrite !moved.
    assert (sweep_output next i
            <= sweep_output last i + (gamma * (4 / 5 * greatest_change last - m) + eta)).
    { apply output_shift; auto. intros s Hs%range. rewrite moved. lra. }
    assert (sweep_output last j
      <= sweep_output next j + (gamma * (m - 4 / 5 * least_change last) + eta)).
    { apply output_shift; auto. intros s Hs%range. rewrite moved. lra. }
    generalize (range i Hi) (range j Hj). lra.
  Qed.

  Theorem sweeps_settle more : forall last, is_sweep t gamma backup last ->
    residual last <= tau + INR more * (2 * eta) ->
    residual (sweep_until t gamma backup tau more last) <= tau.
  Proof.
    induction more as [|more IH]; intros last old within; cbn [sweep_until];
      [cbn [INR] in within; lra|].
    destruct (op_less_spec tau (residual last)); [|assumption].
    apply IH; [apply sweep_from_is_sweep|]. rewrite S_INR in within.
    assert ((1 - gamma) * tau <= (1 - gamma) * residual last) by nra.
    generalize (residual_shrinks last old). unfold eta in *. lra.
  Qed.
End Settling.
