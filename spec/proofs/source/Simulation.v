(** From single calls to whole runs, and from whole runs to the chance of a regret. *)
From Spanclip Require Export MDP.
From Spanclip Require Export Go Drive.

Section Simulation.
  Context {Agent : Type}.
  Variables (new : option (option Agent * error)) (act : Agent -> Z -> option (Z * error)).
  Variables (observe : Agent -> Z -> Z -> Z -> option (Agent * error)) (s1 n T : nat).
  Variables (state : history -> Agent) (choice : history -> nat).

  (** For T steps the calls succeed, and leave [state h] and choose [choice h]. *)
  Definition follows : Prop := forall h, valid n h ->
    ((length h <= T)%nat -> agent_after new act observe s1 h = Some (state h)) /\
    ((length h < T)%nat -> action_after new act observe s1 h = Some (Z.of_nat (choice h))).

  Lemma follows_by_calls : (s1 <= n)%nat -> new = Some (Some (state []), zero_error) ->
    (forall h, valid n h -> (length h < T)%nat -> (hd s1 h <= n)%nat ->
       act (state h) (Z.of_nat (hd s1 h)) = Some (Z.of_nat (choice h), zero_error) /\
       forall next, (next <= n)%nat ->
         observe (state h) (Z.of_nat (hd s1 h)) (Z.of_nat (choice h)) (Z.of_nat next) = Some (state (next :: h), zero_error)) ->
    follows.
  Proof.
    intros start made calls.
    assert (current : forall h, valid n h -> (hd s1 h <= n)%nat) by (intros [|s h]; cbn; tauto).
    assert (agent : forall h, valid n h -> (length h <= T)%nat -> agent_after new act observe s1 h = Some (state h)).
    { induction h as [|next h IH]; cbn [agent_after valid length]; [rewrite made; reflexivity|].
      intros [inside past] in_time. destruct (calls h past in_time (current h past)) as [acted observed].
      rewrite IH by (assumption || lia). cbn [bind]. rewrite acted. cbn. rewrite observed by assumption. reflexivity. }
    intros h past. split; [auto|]. intros in_time. unfold action_after. rewrite agent by (assumption || lia).
    cbn [bind]. rewrite (proj1 (calls h past in_time (current h past))). reflexivity.
  Qed.

  Lemma follows_learner : follows -> forall h, valid n h -> (length h < T)%nat -> learner_of new act observe s1 h = choice h.
  Proof. intros same h past in_time. unfold learner_of. rewrite (proj2 (same h past) in_time). apply Nat2Z.id. Qed.
End Simulation.

Lemma expect_same n law law' T : forall f g, (forall h, valid n h -> (length h < T)%nat -> law h = law' h) ->
  (forall h, valid n h -> length h = T -> f h = g h) -> expect n law T f = expect n law' T g.
Proof.
  induction T as [|T IH]; intros f g laws ends; cbn [expect]; [apply ends; cbn; auto|].
  apply IH; [auto|]. intros h past steps. rewrite laws by (assumption || lia).
  apply mean_ext. intros s inside. apply ends; cbn; auto.
Qed.

Lemma regret_chance_same M s1 act act' T J B : (forall h, valid (nS M) h -> (length h < T)%nat -> act h = act' h) ->
  Pr (nS M) (law_of M s1 act) T (fun h => regret M s1 act J h <= B)
  = Pr (nS M) (law_of M s1 act') T (fun h => regret M s1 act' J h <= B).
Proof.
  intros same. apply expect_same; intros h past steps; [unfold law_of; rewrite same; auto|]. do 2 f_equal.
  apply Nat.eq_le_incl in steps. unfold regret. induction h as [|s h IH]; [reflexivity|].
  cbn [along valid length] in *. rewrite IH, same by (tauto || lia). reflexivity.
Qed.
