(** From single calls to whole runs, and from whole runs to probabilities. *)
From Spanclip Require Export Agents.
From Spanclip Require Import Go.

Section Simulation.
  Context {Pointer : Type}.
  Variables (agent : go_agent Pointer) (M : MDP) (s1 T : nat).
  Variables (state : history -> Pointer) (act : learner).

  (** For T steps the calls succeed, and leave [state h] and choose [act h]. *)
  Definition follows : Prop := forall h, valid (nS M) h ->
    ((length h <= T)%nat -> agent_after agent s1 h = Some (state h)) /\
    ((length h < T)%nat -> action_after agent s1 h = Some (Z.of_nat (act h))).

  Lemma follows_by_calls : is_state M s1 -> agent_new agent = Some (state [], no_error) ->
    (forall h, valid (nS M) h -> (length h < T)%nat -> is_state M (hd s1 h) ->
       let s := Z.of_nat (hd s1 h) in
       agent_act agent (state h) s = Some (Z.of_nat (act h), no_error) /\
       forall next, is_state M next ->
         agent_observe agent (state h) s (Z.of_nat (act h)) (Z.of_nat next)
         = Some (state (next :: h), no_error)) ->
    follows.
  Proof.
    intros start made calls. pose proof (fun h => current_is_state M s1 h start) as inside.
    assert (reached : forall h, valid (nS M) h -> (length h <= T)%nat ->
      agent_after agent s1 h = Some (state h)).
    { induction h as [|next h IH]; cbn [agent_after valid length]; [rewrite made; reflexivity|].
      intros [? past] in_time. destruct (calls h past in_time (inside h past)) as [acted observed].
      rewrite IH by (assumption || lia). cbn [bind]. rewrite acted. cbn.
      rewrite observed by assumption. reflexivity. }
    intros h past. split; [auto|]. intros in_time. unfold action_after.
    rewrite reached by (assumption || lia). cbn [bind].
    rewrite (proj1 (calls h past in_time (inside h past))). reflexivity.
  Qed.

  Lemma follows_acts : follows -> acts_as agent M s1 T act.
  Proof.
    intros same h [reached acted]%same. split; [|exact acted].
    intros in_time. rewrite reached by exact in_time. discriminate.
  Qed.
End Simulation.

Lemma expect_same n law law' T : forall f g,
  (forall h, valid n h -> (length h < T)%nat -> law h = law' h) ->
  (forall h, valid n h -> length h = T -> f h = g h) -> expect n law T f = expect n law' T g.
Proof.
  induction T as [|T IH]; intros f g laws ends; cbn [expect]; [apply ends; cbn; auto|].
  apply IH; [auto|]. intros h past steps. rewrite laws by (assumption || lia).
  apply mean_ext. intros s inside. apply ends; cbn; auto.
Qed.

Section SameChances.
  Context {Pointer : Type} {agent : go_agent Pointer} {M : MDP} {s1 T : nat} {act : learner}.
  Hypothesis acts : acts_as agent M s1 T act.

  Let same h : valid (nS M) h -> (length h < T)%nat -> learner_of agent s1 h = act h.
  Proof.
    intros past in_time. unfold learner_of. rewrite (proj2 (acts h past) in_time). apply Nat2Z.id.
  Qed.

  Lemma same_chance E :
    Pr (nS M) (law_of M s1 (learner_of agent s1)) T E = Pr (nS M) (law_of M s1 act) T E.
  Proof. apply expect_same; intros; [unfold law_of; rewrite same|]; auto. Qed.

  Lemma same_regret_chance J B :
    Pr (nS M) (law_of M s1 (learner_of agent s1)) T
      (fun h => regret M s1 (learner_of agent s1) J h <= B)
    = Pr (nS M) (law_of M s1 act) T (fun h => regret M s1 act J h <= B).
  Proof.
    rewrite same_chance. apply expect_same; [reflexivity|]. intros h past steps%Nat.eq_le_incl.
    do 2 f_equal. unfold regret. induction h as [|s h IH]; [reflexivity|].
    cbn [along valid length] in *. rewrite IH, same by (tauto || lia). reflexivity.
  Qed.
End SameChances.
