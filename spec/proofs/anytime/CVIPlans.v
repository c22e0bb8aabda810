(** The values that anytime-cvi holds, on every history. With U the planned values:
    - a backup of U at the time of the plan lowers each value, and by at most τ;
    - the greatest Q of a state is at least U - 5τ;
    - each Q is at most a backup of U with counts that are recent. *)
From Coq Require Import FunctionalExtensionality.
From Spanclip Require Export CVISchedule Settling.

(** The learner's backup with the counts of the history [k]. *)
Definition cvi_backup_at (X : cvi_setup) (k : history) (gamma top : R) (V : nat -> R) :=
  hopeful_Q (cvi_task X) (chosen_search X) (chosen_preset X) (counts_after X k) gamma top V.

Lemma held_Q_is_backup t search p c gamma last :
  is_sweep t gamma (hopeful_Q t search p c gamma 0) last ->
  let y := hold_raised t gamma last in held_Q y
    = hopeful_Q t search p c gamma (held_top y) (held_V y).
Proof.
  intros swept. unfold hold_raised. rewrite hold_eq, (sweep_Q_eq _ _ _ _ swept).
  cbn [held_Q held_V held_top].
  extensionality s. extensionality a. rewrite <- hopeful_Q_raise, Rplus_0_l. reflexivity.
Qed.

Section Plans.
  Variable X : cvi_setup.
  Hypothesis posed : well_posed X.
  Notation M := (world X).
  Notation t := (cvi_task X).
  Notation n := (last_outcome (world_feedback X)).

  Lemma cvi_backup_monotone k gamma top V V' d s a : valid n k -> 0 < gamma < 1 -> 0 <= d ->
    (forall i, is_state M i -> V i <= top /\ V' i <= top /\ V i <= V' i + d) ->
    cvi_backup_at X k gamma top V s a
    <= cvi_backup_at X k gamma top V' s a + (gamma * d + search_tolerance t gamma).
  Proof. intros. apply backup_monotone; auto using counts_sound; apply posed. Qed.

  (** The sweeps of a plan end because the residual is at most τ, and never for want of fuel. *)
  Theorem last_sweep_settled k gamma values : valid n k -> 0 < gamma < 1 ->
    residual (last_sweep t (chosen_search X) (chosen_preset X) (counts_after X k) gamma values)
    <= slack t gamma.
  Proof.
    intros Hk range. pose proof (slack_pos t gamma (proj2 range)).
    apply sweeps_settle; auto using iterate_is_sweep; [apply posed| |];
      rewrite <- search_tolerance_eq.
    - intros V V' d s a _ _ top top' below. apply (cvi_backup_monotone k); auto.
      + destruct (Max_attained (last_state t) V) as (i & Hi & ?).
        generalize (below i Hi) (Max_ge _ V' i Hi). lra.
      + intros i Hi.
        generalize (below i Hi) (Max_ge (last_state t) V i Hi) (Max_ge (last_state t) V' i Hi).
        to_reals. lra.
    - set (last := iterate _ _ _ _ _).
      assert (0 <= residual last) by (eapply residual_nonneg, iterate_is_sweep).
      pose proof (search_tolerance_pos t gamma (proj2 range)). unfold enough_sweeps. rewrite S_INR.
      to_real_functions. set (needed := residual last / _).
      assert (needed * (2 * search_tolerance t gamma) = residual last)
        by (unfold needed; field; lra).
      pose proof (op_floor_range needed ltac:(nra)). nra.
  Qed.

  (** U is a plan for the counts of [k]. *)
  Record is_plan (k : history) (gamma top : R) (U : nat -> R) : Prop := {
    plan_gamma : gamma = discount_after (length k);
    plan_top : top = Max (nS M) U;
    plan_settled : forall s, is_state M s ->
      U s - slack t gamma <= value_of t gamma (cvi_backup_at X k gamma top U) s <= U s
  }.

  Lemma fresh_plan k x : valid n k -> cvi_counts x = counts_after X k ->
    let y := cvi_plan t (chosen_search X) (chosen_preset X) x in
    let gamma := plan_discount (cvi_schedule y) in
    let U := planned_V (cvi_schedule y) in
    is_plan k gamma (held_top (cvi_held y)) U /\ held_V (cvi_held y) = U /\
    held_Q (cvi_held y) = cvi_backup_at X k gamma (held_top (cvi_held y)) U.
  Proof.
    intros Hk counted. cbv zeta. cbn [cvi_plan cvi_schedule cvi_held plan_discount planned_V].
    rewrite counted, steps_seen_eq. destruct (discount_after_range (length k)) as [range _].
    set (gamma := discount_after (length k)) in *. set (values := fun s : nat => _).
    pose proof (last_sweep_settled k gamma values Hk ltac:(lra)) as settled.
    set (last := last_sweep _ _ _ _ _ _) in *.
    assert (swept : is_sweep t gamma (cvi_backup_at X k gamma 0) last)
      by apply sweep_until_is_sweep, iterate_is_sweep.
    set (y := hold_raised t gamma last).
    assert (exact_Q : held_Q y = cvi_backup_at X k gamma (held_top y) (held_V y)).
    { apply held_Q_is_backup, swept. }
    split; [split|auto]; [reflexivity|symmetry; apply (hold_top t _ _ _ _ swept)|].
    intros s Hs. rewrite <- exact_Q.
    generalize (hold_raised_between t (can_act X posed) gamma _ last s (proj2 range) swept Hs).
    fold y. cbv zeta. lra.
  Qed.

  Record values_sound (h : history) (x : cvi_agent R) : Prop := {
    from_plan : exists k, leads_to k h /\
      is_plan k (plan_discount (cvi_schedule x)) (held_top (cvi_held x))
        (planned_V (cvi_schedule x));
    held_below_plan : forall s, held_V (cvi_held x) s <= planned_V (cvi_schedule x) s;
    greatest_Q_high : forall s, is_state M s ->
      planned_V (cvi_schedule x) s - 5 * slack t (plan_discount (cvi_schedule x))
      <= greatest_Q t (held_Q (cvi_held x)) s;
    Q_is_recent : forall s a, exists k, leads_to k h /\
      (cvi_due x s a - 1 <= cvi_tries X s a k + cvi_tries X s a k / 8)%nat /\
      held_Q (cvi_held x) s a
      <= cvi_backup_at X k (plan_discount (cvi_schedule x)) (held_top (cvi_held x))
                       (planned_V (cvi_schedule x)) s a
         + search_tolerance t (plan_discount (cvi_schedule x))
  }.

  Lemma plan_gamma_range k gamma top U : is_plan k gamma top U -> 9 / 10 <= gamma < 1.
  Proof. intros [-> _ _]. apply discount_after_range. Qed.

  Lemma plan_below_top k gamma top U : is_plan k gamma top U -> forall s, is_state M s ->
    U s <= top.
  Proof. intros [_ -> _]. apply Max_ge. Qed.

  Lemma sound_after_plan h x : valid n h ->
    cvi_after X h = cvi_plan t (chosen_search X) (chosen_preset X) x ->
    values_sound h (cvi_after X h).
  Proof.
    intros Hh planned. destruct (fresh_plan h x Hh) as (plan & held & exact_Q).
    { unfold counts_after. rewrite planned. reflexivity. }
    rewrite <- planned in *. destruct (plan_gamma_range _ _ _ _ plan) as [_ below]. split.
    - exists h. auto using leads_to_itself.
    - intros s. rewrite held. lra.
    - intros s Hs. rewrite exact_Q. eapply Rle_trans; [|apply clipped_le].
      eapply Rle_trans; [|apply (plan_settled _ _ _ _ plan s Hs)]. pose proof (slack_pos t _ below).
      lra.
    - intros s a. exists h. split; [constructor|]. split; [apply due_range|]. rewrite exact_Q.
      pose proof (search_tolerance_pos t _ below). lra.
  Qed.

  Lemma greatest_Q_elsewhere Q s0 a0 q s : s <> s0 ->
    greatest_Q t (with_entry t Q s0 a0 q) s = greatest_Q t Q s.
  Proof.
    intros other%Nat.eqb_neq. rewrite with_entry_eq. unfold greatest_Q, greedy_action.
    rewrite other. reflexivity.
  Qed.

  Theorem values_always_sound h : valid n h -> values_sound h (cvi_after X h).
  Proof.
    induction h as [|o h IH]; intros Hh; [eapply (sound_after_plan []); [exact I|reflexivity]|].
    destruct (IH (proj2 Hh)) as [(k & earlier & plan) below high recent]. clear IH.
    generalize (fun x => sound_after_plan (o :: h) x Hh) (counts_step X o h).
    unfold counts_after at 2.
    cbn [cvi_after]. fold (cvi_next_action X h). intros planned counted. revert planned.
    set (x := cvi_after X h) in *. set (s0 := cvi_state X h) in *.
    set (a0 := cvi_next_action X h) in *.
    apply observe_cases; rewrite <- ?counted; [intros _ _|intros _ _ close _|eauto].
    - split; eauto using leads_to_later. intros s a. destruct (recent s a) as (j & ? & ?).
      eauto using leads_to_later.
    - pose proof (plan_gamma_range _ _ _ _ plan). split; [eauto using leads_to_later|..].
      + intros s. cbn [refresh_pair cvi_held cvi_schedule held_V]. rewrite memo_eq.
        destruct (Nat.eqb_spec s s0) as [->|]; [|apply below].
        rewrite op_min_eq. eapply Rle_trans; [apply Rmin_l|apply below].
      + intros s Hs. destruct (Nat.eq_dec s s0) as [->|].
        * revert close. unfold fell_too_far. to_real_functions.
          match goal with |- op_less ?y ?z = _ -> _ => destruct (op_less_spec y z) end; [easy|lra].
        * cbn [refresh_pair cvi_held cvi_schedule held_Q]. rewrite greatest_Q_elsewhere; auto.
      + intros s a. cbn [refresh_pair cvi_held cvi_schedule cvi_due cvi_counts held_Q held_top].
        rewrite !with_entry_eq. destruct (same_pair s a s0 a0) as [[-> ->]|].
        2: { destruct (recent s a) as (j & ? & ?). eauto using leads_to_later. }
        exists (o :: h). split; [constructor|]. split; [rewrite times_tried_eq; lia|].
        eapply Rle_trans; [apply
          (cvi_backup_monotone (o :: h) _ _ _ (planned_V (cvi_schedule x)) 0)|]; auto; try lra.
        intros i Hi. rewrite (plan_top _ _ _ _ plan).
        generalize (below i) (Max_ge _ (planned_V (cvi_schedule x)) i Hi). lra.
  Qed.
End Plans.
