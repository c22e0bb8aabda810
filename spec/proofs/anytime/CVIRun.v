(** A run of anytime-cvi: its actions are legal, and its counts are those of the history. *)
From Coq Require Import Bool.
From Spanclip Require Export CVIBackup PairSums.

(** [k] is [h], or a history that [h] continues. *)
Inductive leads_to (k : history) : history -> Prop :=
| leads_to_itself : leads_to k k
| leads_to_later o h : leads_to k h -> leads_to k (o :: h).

Lemma leads_to_keeps n law (G : history -> Prop) k h : leads_to k h ->
  (length k <= length h)%nat /\ (valid n h -> valid n k) /\
  (possible law h -> possible law k) /\ (always G h -> always G k).
Proof. induction 1; cbn [length valid possible always]; intuition lia. Qed.

Lemma leads_to_trans j k h : leads_to j k -> leads_to k h -> leads_to j h.
Proof. induction 2; auto using leads_to_later. Qed.

Lemma always_iff (G : history -> Prop) h : always G h <-> forall k, leads_to k h -> G k.
Proof.
  split; [intros holds k earlier;
    apply always_now, (leads_to_keeps O (fun _ _ => 0) G k h earlier), holds|].
  induction h; cbn; auto 6 using leads_to.
Qed.

Lemma with_entry_eq {Y} (t : task R) (f : nat -> nat -> Y) s0 a0 x :
  with_entry t f s0 a0 x = fun s a => if (s =? s0) && (a =? a0) then x else f s a.
Proof. apply memo2_eq. Qed.

Lemma same_pair s a s0 a0 : reflect (s = s0 /\ a = a0) ((s =? s0) && (a =? a0)).
Proof. destruct (Nat.eqb_spec s s0), (Nat.eqb_spec a a0); constructor; tauto. Qed.

(** A step is only counted, or it refreshes its pair, or it brings a plan. *)
Lemma observe_cases (G : cvi_agent R -> Prop) t search p x s a next u :
  let c := count_step t (cvi_counts x) s a next u in
  let N := times_tried c s a in
  let agent due values := Build_cvi_agent R c due (cvi_schedule x) values in
  let due := with_entry t (cvi_due x) s a (N + N / 8 + 1)%nat in
  let refreshed := refresh_pair t search p (agent due (cvi_held x)) s a in
  ((N < cvi_due x s a)%nat -> G (agent (cvi_due x) (cvi_held x))) ->
  ((cvi_due x s a <= N)%nat -> (steps_seen c < next_plan (cvi_schedule x))%nat ->
   fell_too_far t refreshed s = false -> G refreshed) ->
  (forall values, (cvi_due x s a <= N)%nat -> G (cvi_plan t search p (agent due values))) ->
  G (cvi_observe t search p x s a next u).
Proof.
  intros c N agent due refreshed counted refreshes plans. unfold cvi_observe. fold c N due.
  cbn [cvi_schedule]. destruct (Nat.ltb_spec N (cvi_due x s a)); [auto|].
  destruct (Nat.ltb_spec (steps_seen c) (next_plan (cvi_schedule x))); [|apply plans; assumption].
  destruct fell_too_far eqn:fell; [apply plans|apply refreshes]; auto.
Qed.

Definition counts_after (X : cvi_setup) (h : history) : counts R := cvi_counts (cvi_after X h).

Definition cvi_law (X : cvi_setup) : history -> nat -> R :=
  outcome_law (world X) (world_feedback X) (cvi_state X) (cvi_next_action X).

(** N(s,a), and the sum of [f] over the outcomes of (s,a). *)
Definition cvi_tries (X : cvi_setup) := tries (cvi_state X) (cvi_next_action X).
Definition cvi_sum (X : cvi_setup) := over_tries (cvi_state X) (cvi_next_action X).

Section Run.
  Variable X : cvi_setup.
  Hypothesis posed : well_posed X.
  Notation M := (world X).
  Notation E := (world_feedback X).
  Notation t := (cvi_task X).
  Notation n := (last_outcome E).

  Lemma cvi_legal h : valid n h -> is_state M (cvi_state X h) /\ is_action M (cvi_next_action X h).
  Proof.
    intros Hh. unfold cvi_next_action, cvi_action_of, cvi_state.
    pose proof (overrules_legally X posed h).
    destruct (overruled X h) as [[s a]|]; [auto|]. split; [|apply argmax_among_le].
    destruct h; [apply posed|apply outcome_range, Hh].
  Qed.

  Lemma cvi_law_is_law : is_law n (cvi_law X).
  Proof. intros h [Hs Ha]%cvi_legal. apply draws_from_M; assumption. Qed.

  Lemma rho_range : 0 <= rho E <= 1.
  Proof. pose proof (rho_cases M E). lra. Qed.

  Lemma known_reward_range s a : is_state M s -> is_action M a ->
    0 <= known_reward E s a <= 1 - rho E.
  Proof.
    intros Hs Ha.
    destruct (rho_cases M E) as [known|unknown]; [|rewrite (nothing_known M E unknown); lra].
    destruct (draws_from_M M E s a Hs Ha) as (dist & total & _).
    pose proof (reward_range M s a Hs Ha).
    rewrite (mean_ext _ _ _ (fun _ => 0)), (mean_const dist) in total; [lra|].
    intros o [_ ?]%outcome_range. lra.
  Qed.

  Lemma counts_step o h : counts_after X (o :: h)
    = count_step t (counts_after X h) (cvi_state X h) (cvi_next_action X h) (destination E o)
      (payoff E o).
  Proof. unfold counts_after. cbn [cvi_after]. apply observe_cases; reflexivity. Qed.

  Lemma steps_seen_eq h : steps_seen (counts_after X h) = length h.
  Proof.
    induction h; [reflexivity|]. rewrite counts_step. cbn [count_step steps_seen length].
    congruence.
  Qed.

  Lemma times_tried_eq h s a : times_tried (counts_after X h) s a = cvi_tries X s a h.
  Proof.
    unfold cvi_tries. induction h as [|o h IH]; [reflexivity|]. rewrite counts_step.
    cbn [count_step times_tried tries]. rewrite with_entry_eq, took_eq, <- IH.
    destruct (same_pair s a (cvi_state X h) (cvi_next_action X h)) as [[<- <-]|]; reflexivity.
  Qed.

  Lemma table_size_le h : (table_size (counts_after X h) <= pair_count t + length h)%nat.
  Proof.
    induction h as [|o h IH]; [apply Nat.le_add_r|]. rewrite counts_step.
    cbn [count_step table_size length].
    match goal with |- context [add_to_tallies ?next ?level ?upper ?l] =>
      pose proof (length_after_adding next level upper l) end. lia.
  Qed.

  Lemma tallies_step o h s a : tallies (counts_after X (o :: h)) s a
    = let new := one_step (destination E o) (payoff E o) in
      if took (cvi_state X) (cvi_next_action X) s a h
      then add_to_tallies (tally_next new) (tally_level new) (tally_upper new)
        (tallies (counts_after X h) s a)
      else tallies (counts_after X h) s a.
  Proof.
    rewrite counts_step. cbn [count_step tallies]. rewrite with_entry_eq, took_eq.
    destruct (same_pair s a (cvi_state X h) (cvi_next_action X h)) as [[<- <-]|]; [|reflexivity].
    to_real_functions. reflexivity.
  Qed.

  Variables (s a : nat).

  Lemma tallies_within h : valid n h ->
    Forall (tally_within (rho E)) (tallies (counts_after X h) s a).
  Proof.
    induction h as [|o h IH]; [constructor|]. intros [[_ Ho]%outcome_range Hh].
    rewrite tallies_step.
    destruct took; [|auto]. apply within_after_adding; [|auto].
    apply one_step_within; auto using rho_cases.
  Qed.

  Lemma sample_average f h : valid n h -> (0 < cvi_tries X s a h)%nat ->
    INR (cvi_tries X s a h) * average (pair_sample (counts_after X h) s a) f
    = cvi_sum X s a (fun o => tally_total f (one_step (destination E o) (payoff E o))) h.
  Proof.
    intros Hh some%lt_0_INR. unfold pair_sample.
    rewrite times_tried_eq, (spread_average (rho E)) by auto using tallies_within.
    clear Hh some. unfold cvi_sum, over_tries. induction h as [|o h IH]; [reflexivity|].
    rewrite tallies_step. cbn [along]. rewrite <- IH.
    destruct took; [apply total_after_adding|cbv zeta; ring].
  Qed.

  Lemma sample_support h q x : valid n h -> (0 < cvi_tries X s a h)%nat ->
    In (q, x) (pair_sample (counts_after X h) s a) ->
    0 < q /\ 0 <= fst x <= rho E /\ exists o, (o <= n)%nat /\ snd x = destination E o /\
      (possible (cvi_law X) h -> 0 < outcome_chance E s a o).
  Proof.
    intros Hh some%lt_0_INR. unfold pair_sample. rewrite times_tried_eq.
    intros (? & ? & y & member & ->)%(spread_support (rho E)); auto using tallies_within.
    do 2 (split; [assumption|]). clear some. induction h as [|o h IH]; [destruct member|].
    destruct Hh as [Ho Hh]. rewrite tallies_step in member. cbn [possible].
    assert (tally_next y = destination E o /\ cvi_state X h = s /\ cvi_next_action X h = a
            \/ In y (tallies (counts_after X h) s a)) as [(new & <- & <-)|old].
    { destruct took eqn:now; [|auto]. apply took_spec in now. apply next_after_adding in member.
      tauto. }
    - exists o. tauto.
    - destruct (IH Hh old) as [first ?]. exists first. tauto.
  Qed.

  Lemma sample_mean b (W : nat -> R) h : valid n h -> (0 < cvi_tries X s a h)%nat ->
    INR (cvi_tries X s a h) * average (pair_sample (counts_after X h) s a) (fun x =>
      b * fst x + W (snd x))
    = cvi_sum X s a (fun o => b * payoff E o + W (destination E o)) h.
  Proof.
    intros Hh some. rewrite sample_average by assumption. apply along_ext. intros.
    rewrite one_step_mean. reflexivity.
  Qed.

  Lemma counts_sound h : valid n h -> sample_sound t (counts_after X h) s a.
  Proof.
    intros Hh some. rewrite times_tried_eq in some. split; [split|].
    - intros q x. apply sample_support; assumption.
    - pose proof (lt_0_INR _ some). apply Rmult_eq_reg_l with (INR (cvi_tries X s a h)); [|lra].
      rewrite (average_ext _ _ (fun x => 0 * fst x + 1)), (sample_mean 0 (fun _ => 1))
        by (auto; intros; ring).
      unfold cvi_tries. rewrite <- over_tries_const. apply along_ext. intros. destruct took; ring.
    - intros x [q (_ & range & o & Ho & -> & _)%sample_support]; auto.
      split; [exact range|apply (outcome_range M E), Ho].
  Qed.

  Lemma sample_logs (z : nat -> R) h : valid n h -> (0 < cvi_tries X s a h)%nat ->
    (forall i, rho E < z i) ->
    INR (cvi_tries X s a h) * average (pair_sample (counts_after X h) s a) (fun x =>
      ln (z (snd x) - fst x))
    <= cvi_sum X s a (fun o => ln (z (destination E o) - payoff E o)) h.
  Proof.
    intros Hh some above. rewrite sample_average by assumption.
    apply (over_tries_le _ _ n); [exact Hh|].
    intros o [_ Ho]%outcome_range. apply (one_step_log (rho E)); auto using rho_cases.
  Qed.
End Run.
