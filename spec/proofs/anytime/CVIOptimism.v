(** With the explicit preset anytime-cvi is optimistic at all times, and with either preset its
    GainBound is at least J*. Both follow from CVIGain.v, since the full backup loses nothing. *)
From Spanclip Require Export CVIGain.

Section Optimism.
  Variables (X : cvi_setup) (J : R) (v : nat -> R) (best : nat -> nat).
  Notation M := (world X).
  Notation t := (cvi_task X).
  Notation n := (last_outcome (world_feedback X)).
  Hypotheses (posed : well_posed X) (gain : attains M J v best).
  Hypothesis offered : forall s, is_state M s -> world_actions X s (best s) = true.
  Hypothesis wide : forall H, chosen_H X = Some H -> span (nS M) v <= H.

  Let everywhere s := is_state M s.

  Let bench : benchmark X everywhere J v best (span (nS M) v).
  Proof. split; auto using span_ge. apply all_states_closed. Qed.

  Let lucky := bias_credible X everywhere J v best.

  Let likely_where_lucky (G : history -> Prop) T :
    (forall h, valid n h -> possible (cvi_law X) h -> always lucky h -> G h) ->
    1 - chosen_delta X <= cvi_chance X T (always G).
  Proof.
    intros follows. eapply (likely_if_possible (cvi_law_is_law X posed)).
    - apply (bias_credible_likely _ _ _ _ _ _ posed bench).
    - intros h Hh _ can luck. apply always_iff. intros k earlier.
      pose proof (leads_to_keeps n (cvi_law X) lucky k h earlier). apply follows; tauto.
  Qed.

  (** Any sweep, raised, is a plan that a backup lowers. Its top is the greatest change over 1-γ. *)
  Theorem gain_bound_holds T : 1 - chosen_delta X <= cvi_chance X T (always (fun h =>
    J <= cvi_gain_bound t (chosen_search X) (cvi_after X h))).
  Proof.
    apply likely_where_lucky. intros h Hh can luck%always_now.
    destruct (cvi_plan_is_recent X posed h Hh) as (m & _ & discount & _), (discount_after_range m)
      as [range _].
    unfold cvi_gain_bound. rewrite discount. set (gamma := discount_after m) in *.
    fold (counts_after X h).
    set (backup := hopeful_Q t _ _ _ _). set (last := iterate _ _ _ _ _).
    assert (swept : is_sweep t gamma (backup 0) last) by apply iterate_is_sweep.
    set (y := hold_raised t gamma last).
    assert (below_top : forall s, is_state M s -> held_V y s <= held_top y).
    { intros s Hs.
      eapply Rle_trans; [apply (Max_ge _ _ s Hs)|right; apply (hold_top t _ _ _ _ swept)]. }
    destruct (values_promise_gain _ _ _ _ _ _ posed bench Explicit h gamma (held_top y)
      (held_V y) 0)
      as (s & Hs%below_top & high & _); auto using explicit_is_mild; [lra| |].
    - intros s Hs. split; [auto|]. unfold y. rewrite <- held_Q_is_backup by exact swept.
      apply (hold_raised_between t (can_act X posed) gamma _ last s (proj2 range) swept Hs).
    - assert ((1 - gamma) * held_top y = greatest_change last)
        by (cbn [y hold_raised hold held_top]; to_reals; field; lra).
      nra.
  Qed.

  Hypothesis explicit : chosen_preset X = Explicit.

  Let above_floor (x : cvi_agent R) : Prop := forall s, is_state M s ->
    let floor := value_floor M J v (plan_discount (cvi_schedule x)) s in
    floor <= held_V (cvi_held x) s /\ floor <= held_Q (cvi_held x) s (best s).

  Lemma backup_keeps_floor h gamma top V s :
    valid n h -> possible (cvi_law X) h -> lucky h -> 0 < gamma < 1 -> is_state M s ->
    (forall i, is_state M i -> value_floor M J v gamma i <= V i <= top) ->
    value_floor M J v gamma s <= cvi_backup_at X h gamma top V s (best s).
  Proof.
    intros Hh can luck range Hs between. unfold cvi_backup_at. rewrite explicit.
    set (c := gamma * (J / (1 - gamma)) - Max (nS M) v).
    assert (scaled : forall i, gamma * ((Max (nS M) v - v i) / gamma) = Max (nS M) v - v i)
      by (intros; field; lra).
    eapply Rle_trans; [|apply (best_backup_high _ _ _ _ _ _ posed bench) with (b := 0) (c := c)];
      auto using explicit_is_mild; [|apply between|].
    - assert ((1 - gamma) * (J / (1 - gamma)) = J) by (field; lra). specialize (scaled s).
      assert (0 <= (Max (nS M) v - v s) / gamma) by (pose proof (Max_ge _ v s Hs); nra).
      unfold value_floor, c. nra.
    - intros i Hi%between. specialize (scaled i). unfold value_floor, c in *. nra.
  Qed.

  Lemma plan_above_floor h x : valid n h -> possible (cvi_law X) h -> lucky h ->
    cvi_counts x = counts_after X h ->
      above_floor (cvi_plan t (chosen_search X) (chosen_preset X) x).
  Proof.
    intros Hh can luck counted.
    destruct (fresh_plan X posed h x Hh counted) as (plan & held & exact_Q).
    unfold above_floor. rewrite held, exact_Q. revert plan.
    generalize (cvi_plan t (chosen_search X) (chosen_preset X) x).
    intros y.
    generalize (plan_discount (cvi_schedule y)) (held_top (cvi_held y))
      (planned_V (cvi_schedule y)).
    intros gamma top U plan. pose proof (plan_gamma_range _ _ _ _ _ plan) as range.
    pose proof (plan_below_top _ _ _ _ _ plan) as below_top.
    destruct (values_promise_gain _ _ _ _ _ _ posed bench (chosen_preset X) h gamma top U 0)
      as (s0 & Hs0 & high & above); auto; [lra|rewrite explicit; apply explicit_is_mild| |].
    { intros s Hs. split; [auto|apply (plan_settled _ _ _ _ _ plan s Hs)]. }
    assert (floor : forall s, is_state M s -> value_floor M J v gamma s <= U s).
    { intros s Hs%above. pose proof (Max_ge _ v s0 Hs0).
      assert ((1 - gamma) * (J / (1 - gamma)) = J) by (field; lra).
      assert (J / (1 - gamma) <= U s0) by nra.
      assert (gamma * ((Max (nS M) v - v s) / gamma) = Max (nS M) v - v s) by (field; lra).
      unfold value_floor. nra. }
    intros s Hs. split; [auto|]. apply backup_keeps_floor; auto. lra.
  Qed.

  Lemma always_above_floor h : valid n h -> possible (cvi_law X) h -> always lucky h ->
    above_floor (cvi_after X h).
  Proof.
    induction h as [|o h IH]; intros Hh can luck; [apply (plan_above_floor []); auto; apply luck|].
    specialize (IH (proj2 Hh) (proj2 can) (proj2 luck)). apply always_now in luck.
    destruct (values_always_sound X posed h (proj2 Hh)) as [(k & _ & plan) below _ _].
    pose proof (plan_gamma_range _ _ _ _ _ plan) as range.
    pose proof (counts_step X o h) as counted.
    unfold counts_after at 2 in counted. cbn [cvi_after]. fold (cvi_next_action X h).
    set (x := cvi_after X h) in *. set (s0 := cvi_state X h) in *.
    set (a0 := cvi_next_action X h) in *.
    apply observe_cases; rewrite <- ?counted;
      [auto| |intros; apply (plan_above_floor (o :: h)); auto].
    intros _ _ _ s Hs. cbn [refresh_pair cvi_schedule cvi_held cvi_counts held_V held_Q].
    set (Q := with_entry _ _ _ _ _). set (floor := value_floor _ _ _ _ s).
    assert (Q_high : floor <= Q s (best s)).
    { unfold Q. rewrite with_entry_eq.
      destruct (same_pair s (best s) s0 a0) as [[<- <-]|]; [|apply IH, Hs].
      apply (backup_keeps_floor (o :: h)); auto; [lra|]. intros i Hi. split; [apply IH, Hi|].
      eapply Rle_trans; [apply below|apply (plan_below_top _ _ _ _ _ plan), Hi]. }
    split; [|exact Q_high]. rewrite memo_eq. destruct (Nat.eqb_spec s s0) as [<-|]; [|apply IH, Hs].
    to_reals. apply Rmin_glb; [apply IH, Hs|]. eapply Rle_trans; [exact Q_high|].
    eapply Rle_trans; [apply (greatest_Q_ge t Q), (best_offered _ _ _ _ _ _ bench), Hs|
      apply Rmax_l].
  Qed.

  Theorem explicit_optimistic T : 1 - chosen_delta X <= cvi_chance X T (always (fun h =>
    let x := cvi_after X h in forall s, is_state M s ->
    let floor := value_floor M J v (plan_discount (cvi_schedule x)) s in
    floor <= held_V (cvi_held x) s /\ floor <= greatest_Q t (held_Q (cvi_held x)) s)).
  Proof.
    apply likely_where_lucky. intros h Hh can luck x s Hs.
    destruct (always_above_floor h Hh can luck s Hs) as [V_high Q_high]. split; [exact V_high|].
    eapply Rle_trans; [exact Q_high|apply greatest_Q_ge, (best_offered _ _ _ _ _ _ bench), Hs].
  Qed.
End Optimism.
