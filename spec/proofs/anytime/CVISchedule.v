(** The schedule of anytime-cvi, on every history: no plan is kept for long, and there are few.

    A pair is due once its count has grown by an eighth. So the counts can grow by at most an eighth
    after [next_plan] before a plan comes. Plans come only at due counts, and each of those
    multiplies the pair's due count, plus one, by 9/8 or more. *)
From Coq Require Import Bool.
From Spanclip Require Export CVIRun.

Lemma eighth N : (8 * (N / 8) <= N < 8 * (N / 8) + 8)%nat.
Proof. generalize (Nat.div_mod N 8) (Nat.mod_upper_bound N 8). lia. Qed.

Lemma eighth_more N : INR (N + N / 8) <= 9 / 8 * INR N /\
  9 / 8 * (INR N + 1) <= INR (N + N / 8) + 2.
Proof.
  destruct (eighth N) as [below%le_INR above%le_INR].
  rewrite ?S_INR, ?plus_INR, ?mult_INR in *. cbn [INR] in *. lra.
Qed.

Lemma due_log_grows due N : (due <= N)%nat ->
  ln (INR due + 1) + 1 / 9 <= ln (INR (N + N / 8 + 1) + 1).
Proof.
  intros passed%le_INR. pose proof (pos_INR due). destruct (eighth_more N) as [_ more].
  apply Rle_trans with (ln ((INR due + 1) / (8 / 9))).
  - rewrite ln_quotient by lra. generalize (ln_le_linear (8 / 9)). lra.
  - rewrite (plus_INR _ 1). cbn [INR]. apply ln_le; lra.
Qed.

Section Schedule.
  Variable X : cvi_setup.
  Hypothesis posed : well_posed X.
  Notation M := (world X).
  Notation t := (cvi_task X).
  Notation n := (last_outcome (world_feedback X)).

  Lemma due_step o h s a :
    let N := cvi_tries X s a (o :: h) in
    cvi_due (cvi_after X (o :: h)) s a
    = if (s =? cvi_state X h) && (a =? cvi_next_action X h) && (cvi_due (cvi_after X h) s a <=? N)
      then (N + N / 8 + 1)%nat else cvi_due (cvi_after X h) s a.
  Proof.
    cbv zeta. rewrite <- times_tried_eq, counts_step. cbn [cvi_after].
    fold (cvi_next_action X h). unfold counts_after.
    apply observe_cases; set (c := count_step _ _ _ _ _ _); intros;
      cbn [cvi_plan refresh_pair cvi_due];
      rewrite ?with_entry_eq; destruct (same_pair s a (cvi_state X h) (cvi_next_action X h))
        as [[-> ->]|];
      try reflexivity; cbn [andb]; [rewrite leb_correct_conv|rewrite leb_correct..]; auto.
  Qed.

  Lemma due_range h s a :
    let N := cvi_tries X s a h in (N <= cvi_due (cvi_after X h) s a - 1 <= N + N / 8)%nat.
  Proof.
    cbv zeta. induction h as [|o h IH]; [cbn; lia|]. rewrite due_step. unfold cvi_tries in *.
    cbn [tries].
    rewrite took_eq. destruct ((s =? _) && _); cbn [andb]; [|exact IH].
    set (N := tries _ _ s a h) in *. generalize (eighth N) (eighth (S N)).
    destruct (Nat.leb_spec (cvi_due (cvi_after X h) s a) (S N)); lia.
  Qed.

  (** The steps that there can be before some pair is due. *)
  Let room (due : nat -> nat -> nat) := pair_sum M (fun s a => INR (due s a - 1)).

  Lemma room_range h : valid n h ->
    INR (length h) <= room (cvi_due (cvi_after X h)) <= 9 / 8 * INR (length h).
  Proof.
    intros Hh. rewrite <- (tries_total _ _ M n (cvi_legal X posed) h Hh).
    split; [rewrite <- (Rmult_1_l (room _))|]; apply pair_sum_le; intros s a;
      destruct (due_range h s a) as [lower%le_INR upper%le_INR]; unfold cvi_tries in *;
      pose proof (eighth_more (tries (cvi_state X) (cvi_next_action X) s a h)); lra.
  Qed.

  Lemma steps_before_plan h : valid n h ->
    INR (length h) <= 9 / 8 * INR (next_plan (cvi_schedule (cvi_after X h))).
  Proof.
    intros Hh. eapply Rle_trans; [apply room_range, Hh|]. induction h as [|o h IH].
    - eapply Rle_trans; [apply room_range, Hh|].
      apply Rmult_le_compat_l; [lra|apply le_INR, Nat.le_0_l].
    - generalize (proj2 (room_range _ Hh)). rewrite <- (steps_seen_eq X (o :: h)), counts_step.
      cbn [cvi_after]. apply observe_cases.
      + intros _ _. apply IH, Hh.
      + intros _ early _ small. eapply Rle_trans; [exact small|].
        apply Rmult_le_compat_l; [lra|apply le_INR, Nat.lt_le_incl, early].
      + intros values _ small. eapply Rle_trans; [exact small|].
        apply Rmult_le_compat_l; [lra|apply le_INR, Nat.le_add_r].
  Qed.

  Lemma pause_short steps size : (size <= pair_count t + steps)%nat ->
    INR (steps + op_floor (op_sqrt (op_of_nat steps * op_of_nat size) / op_of_nat 2)%ops)
    <= 3 / 2 * INR steps + pairs M / 4.
  Proof.
    intros small%le_INR. rewrite plus_INR, pair_count_eq in small.
    change (card _ * _) with (pairs M) in small.
    rewrite plus_INR. to_real_functions. pose proof (pos_INR steps). pose proof (pairs_ge_1 M).
    assert (sqrt (INR steps * INR size) <= INR steps + pairs M / 2) by (apply sqrt_le; nra).
    generalize (sqrt_pos (INR steps * INR size)) (op_floor_range (sqrt (INR steps * INR size) / 2)).
    lra.
  Qed.

  (** The plan in force was made after m steps, and m is not much less than the steps so far. *)
  Theorem cvi_plan_is_recent h : valid n h -> exists m, (m <= length h)%nat /\
    plan_discount (cvi_schedule (cvi_after X h)) = discount_after m /\
    INR (length h) <= 27 / 16 * INR m + 9 / 32 * pairs M.
  Proof.
    intros Hh%steps_before_plan.
    enough (exists m, (m <= length h)%nat /\ plan_discount (cvi_schedule (cvi_after X h))
      = discount_after m /\
            INR (next_plan (cvi_schedule (cvi_after X h))) <= 3 / 2 * INR m + pairs M / 4)
      as (m & ? & ? & ?) by (exists m; repeat split; auto; lra).
    clear Hh. induction h as [|o h (m & ? & IH)].
    - exists O. repeat split; [auto|]. apply (pause_short 0 (pair_count t)). lia.
    - generalize (table_size_le X (o :: h)) (steps_seen_eq X (o :: h)). rewrite counts_step.
      intros size steps. cbn [cvi_after].
      apply observe_cases; intros; [exists m; cbn [length]; auto..|].
      exists (length (o :: h)). rewrite <- steps in size |- *. repeat split; [auto|].
      apply pause_short, size.
  Qed.

  Lemma schedule_step o h :
    let old := cvi_schedule (cvi_after X h) in
    let new := cvi_schedule (cvi_after X (o :: h)) in
    new = old \/ plans_made new = S (plans_made old) /\
      (cvi_due (cvi_after X h) (cvi_state X h) (cvi_next_action X h)
       <= cvi_tries X (cvi_state X h) (cvi_next_action X h) (o :: h))%nat.
  Proof.
    cbv zeta. rewrite <- times_tried_eq, counts_step. cbn [cvi_after]. apply observe_cases; auto.
  Qed.

  Theorem plans_are_few h : valid n h ->
    INR (plans_made (cvi_schedule (cvi_after X h)))
      <= 1 + 9 * (pairs M * ln (2 * INR (length h) + 2)).
  Proof.
    set (logs k := fun s a => ln (INR (cvi_due (cvi_after X k) s a) + 1)). intros Hh.
    apply Rle_trans with (1 + 9 * pair_sum M (logs h)).
    - induction h as [|o h IH].
      { change (1 <= 1 + 9 * pair_sum M (fun _ _ => ln (0 + 1))).
        rewrite pair_sum_const, Rplus_0_l, ln_1. lra. }
      destruct Hh as [_ Hh], (cvi_legal X posed h Hh) as [Hs Ha]. specialize (IH Hh).
      rewrite (pair_sum_update M (logs h) _ _ _ Hs Ha)
        by (intros s a other; unfold logs; rewrite due_step, other; reflexivity).
      unfold logs at 2 3. rewrite due_step, !Nat.eqb_refl. cbn [andb].
      match goal with |- context [?due <=? ?N] => destruct (Nat.leb_spec due N)
        as [grows%due_log_grows|] end;
        destruct (schedule_step o h) as [->|[-> ?]]; rewrite ?S_INR; lra || lia.
    - rewrite <- pair_sum_const. apply Rplus_le_compat_l, Rmult_le_compat_l; [lra|].
      eapply Rle_trans; [apply (pair_sum_le M 1)|right; apply Rmult_1_l]. intros s a.
      rewrite Rmult_1_l.
      assert (cvi_due (cvi_after X h) s a <= length h + length h + 1)%nat as small%le_INR.
      { generalize (due_range h s a) (eighth (cvi_tries X s a h)).
        generalize (tries_le_length (cvi_state X) (cvi_next_action X) s a h). unfold cvi_tries.
        cbv zeta. lia. }
      rewrite !plus_INR in small. change (INR 1) with 1 in small.
      pose proof (pos_INR (cvi_due (cvi_after X h) s a)). apply ln_le; lra.
  Qed.
End Schedule.
