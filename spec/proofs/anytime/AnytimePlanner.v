(** The anytime planner is optimistic wherever it stops, if its backup is high
    enough for the one function v*, at one optimal action of each state. *)
From Spanclip Require Export AnytimeRules.

Lemma optimal_attained M J v : average_optimal M J v -> exists best, attains M J v best.
Proof.
  intros optimal. exists (fun s => argmax (nA M) (fun a => reward M s a + PV M v s a - J)). intros s Hs.
  split; [apply argmax_le|]. rewrite (optimal s Hs), <- argmax_is_Max. ring.
Qed.

Lemma may_hold_everywhere M H B h p : may_hold M H B h p -> may_hold M H (where_available (fun _ _ => True) B) h p.
Proof. induction 1; constructor; unfold where_available; auto. Qed.

Section Planner.
  Variables (M : MDP) (J : R) (v : nat -> R) (best_action : nat -> nat) (H : option R).
  Hypothesis optimal : attains M J v best_action.
  Hypothesis wide : forall bound, H = Some bound -> span (nS M) v <= bound.
  Notation floor := (value_floor M J v).

  Lemma best_is_action s : is_state M s -> is_action M (best_action s).
  Proof. apply optimal. Qed.

  (** If γV ≥ v* + c, then the backup is at least J* + v* + c. *)
  Definition high_enough (B : backup_rule) (h : history) : Prop :=
    forall gamma top V c s q, 0 < gamma -> is_state M s ->
      (forall s', is_state M s' -> V s' <= top /\ v s' + c <= gamma * V s') ->
      B h gamma top V s (best_action s) q -> J + v s + c <= q.

  Lemma backup_above_floor B h gamma top V D s q :
    high_enough B h -> 0 < gamma < 1 -> is_state M s ->
    (forall s', is_state M s' -> floor gamma s' - D <= V s' <= top) ->
    B h gamma top V s (best_action s) q -> floor gamma s - gamma * D <= q.
  Proof.
    intros enough range Hs between backs_up. set (c := gamma * (J / (1 - gamma)) - Max (nS M) v - gamma * D).
    assert (scaled : forall x, gamma * ((Max (nS M) v - v x) / gamma) = Max (nS M) v - v x) by (intros; field; lra).
    apply Rle_trans with (J + v s + c).
    - assert ((1 - gamma) * (J / (1 - gamma)) = J) by (field; lra). specialize (scaled s).
      assert (0 <= (Max (nS M) v - v s) / gamma) by (pose proof (Max_ge _ v s Hs); nra). unfold value_floor, c. nra.
    - apply (enough gamma top V); try tauto. intros s' Hs'%between. split; [tauto|].
      specialize (scaled s'). unfold value_floor, c in *. nra.
  Qed.

  Definition above_floor (p : anytime_plan) : Prop :=
    0 < discount p < 1 /\ forall s, is_state M s ->
      floor (discount p) s <= plan_V p s <= top p /\ floor (discount p) s <= plan_Q p s (best_action s).

  (** Let V lie at most D below the floor. The sweep leaves it at most γD below.
      So some value rose by (1-γ)D, and the plan's rise is at least γD. *)
  Lemma finish_above_floor B h gamma V Q :
    high_enough B h -> 0 < gamma < 1 ->
    (forall s a, is_state M s -> is_action M a -> B h gamma (Max (nS M) V) V s a (Q s a)) ->
    above_floor (finish M H gamma V Q).
  Proof.
    intros enough range backs_up. set (D := Max (nS M) (fun s => floor gamma s - V s)).
    assert (Q_above : forall s, is_state M s -> floor gamma s - gamma * D <= Q s (best_action s)).
    { intros s Hs. apply (backup_above_floor B h gamma (Max (nS M) V) V); auto using best_is_action.
      intros s' Hs'. generalize (Max_ge _ V s' Hs') (Max_ge _ (fun s => floor gamma s - V s) s' Hs'). fold D. lra. }
    unfold finish. set (W := match H with Some _ => _ | None => _ end).
    assert (W_above : forall s, is_state M s -> floor gamma s - gamma * D <= W s).
    { assert (best_above : forall s, is_state M s -> floor gamma s - gamma * D <= Max (nA M) (Q s)).
      { intros s Hs. eapply Rle_trans; [apply Q_above, Hs|apply Max_ge, best_is_action, Hs]. }
      subst W. destruct H as [bound|]; [|exact best_above].
      apply (clip_above _ _ (fun s => floor gamma s - gamma * D)); [|exact best_above]. apply span_le.
      intros i j Hi Hj.
      generalize (span_ge _ v i j Hi Hj) (wide bound eq_refl) (Rinv_0_lt_compat gamma (proj1 range)).
      unfold value_floor. nra. }
    set (change := Max (nS M) (fun s => W s - V s)). set (rise := gamma * change / (1 - gamma)).
    assert (gamma * D <= rise).
    { destruct (Max_attained (nS M) (fun s => floor gamma s - V s)) as (s & Hs & lowest). fold D in lowest.
      assert ((1 - gamma) * D <= change).
      { generalize (W_above s Hs) (Max_ge _ (fun s => W s - V s) s Hs). fold change. lra. }
      apply Rmult_le_reg_l with (1 - gamma); [lra|].
      replace ((1 - gamma) * rise) with (gamma * change) by (unfold rise; field; lra). nra. }
    split; [exact range|]. intros s Hs. cbn [discount plan_Q plan_V top].
    generalize (W_above s Hs) (Q_above s Hs) (Max_ge _ (fun s => W s + rise) s Hs). lra.
  Qed.

  Lemma refresh_above_floor B h p s0 a0 q :
    high_enough B h -> above_floor p -> B h (discount p) (top p) (plan_V p) s0 a0 q ->
      above_floor (refresh M p s0 a0 q).
  Proof.
    intros enough [range above] backs_up. split; [exact range|]. intros s Hs.
    assert (Q_above : floor (discount p) s <= plan_Q (refresh M p s0 a0 q) s (best_action s)).
    { cbn [refresh plan_Q]. destruct (Nat.eqb_spec s s0) as [<-|]; [|apply above, Hs].
      destruct (Nat.eqb_spec (best_action s) a0) as [<-|]; [cbn [andb]|apply above, Hs].
      enough (floor (discount p) s - discount p * 0 <= q) by lra.
      apply (backup_above_floor B h _ (top p) (plan_V p)); auto. intros s' Hs'%above. lra. }
    split; [|exact Q_above].
    pose proof (Max_ge _ (plan_Q (refresh M p s0 a0 q) s) _ (best_is_action s Hs)) as greatest.
    specialize (above s Hs). cbn [refresh discount plan_Q plan_V top] in *. destruct (s =? s0); by_cases.
  Qed.

  Lemma high_where_available (available : nat -> nat -> Prop) B h :
    (forall s, is_state M s -> available s (best_action s)) ->
    high_enough B h -> high_enough (where_available available B) h.
  Proof. unfold high_enough, where_available. eauto. Qed.

  Theorem planner_optimistic B h p : always (high_enough B) h -> may_hold M H B h p -> plan_optimistic M J v p.
  Proof.
    intros enough holds. assert (above_floor p) as [range above].
    { induction holds as [h gamma V Q| |h p s a q _ IH].
      - apply (finish_above_floor B h); auto. apply always_now, enough.
      - apply IHholds, enough.
      - apply (refresh_above_floor B h); auto. apply always_now, enough. }
    split.
    - destruct (Max_attained (nS M) v) as (s & [between _]%above & greatest).
      replace J with ((1 - discount p) * floor (discount p) s); [nra|]. unfold value_floor. rewrite greatest.
      field. lra.
    - intros s Hs. generalize (above s Hs) (Max_ge _ (plan_Q p s) _ (best_is_action s Hs)). lra.
  Qed.
End Planner.

Lemma outcome_law_is_law M (E : feedback M) state act :
  (forall h, valid (last_outcome E) h -> is_state M (state h) /\ is_action M (act h)) ->
  is_law (last_outcome E) (outcome_law M E state act).
Proof. intros legal h [Hs Ha]%legal. apply draws_from_M; assumption. Qed.
