(** Visit counts of any learner: the sum of 1/√N (Lemma 10), and how far the
    samples of one pair can stray from their mean. *)
From Coq Require Import Bool.
From Spanclip Require Export MDP Concentration.

(** Cauchy-Schwarz, from 2·√x·e ≤ x + e² with e the mean of the roots. *)
Lemma Sum_sqrt n f :
  (forall i, (i <= n)%nat -> 0 <= f i) -> Sum n (fun i => sqrt (f i)) <= sqrt (card n * Sum n f).
Proof.
  intros nonneg. pose proof (card_ge_1 n). apply le_sqrt.
  set (e := Sum n (fun i => sqrt (f i)) / card n).
  assert (tangent : Sum n (fun i => 2 * e * sqrt (f i)) <= Sum n (fun i => f i + e * e)).
  { apply Sum_le. intros i Hi%nonneg%sqrt_sqrt. pose proof (pow2_ge_0 (sqrt (f i) - e)). lra. }
  rewrite Sum_scale, Sum_add, Sum_const in tangent.
  replace (Sum n (fun i => sqrt (f i))) with (card n * e) in * by (unfold e; field; lra). nra.
Qed.

Section Counts.
  Variables (s1 : nat) (act : learner).

  (** 1 if the step after [h] is from (s, a). *)
  Definition at_pair (s a : nat) (h : history) : R :=
    if (s =? current s1 h) && (a =? act h) then 1 else 0.

  Definition visits (s a : nat) : history -> R := along (fun h _ => at_pair s a h).

  Definition moves (s a s' : nat) : history -> R :=
    along (fun h next => if s' =? next then at_pair s a h else 0).

  Lemma at_pair_cases s a h : at_pair s a h = 0 \/ at_pair s a h = 1 /\ s = current s1 h /\ a = act h.
  Proof. unfold at_pair. destruct (Nat.eqb_spec s (current s1 h)), (Nat.eqb_spec a (act h)); auto. Qed.

  Lemma visits_count s a h : exists n, (n <= length h)%nat /\ visits s a h = INR n.
  Proof.
    induction h as [|next h (n & few & count)]; [exists O; auto|].
    unfold visits in *. cbn [along length]. rewrite count.
    destruct (at_pair_cases s a h) as [->|[-> _]]; [exists n|exists (S n); rewrite S_INR]; split; lia || lra.
  Qed.

  Lemma visits_nonneg s a h : 0 <= visits s a h.
  Proof. destruct (visits_count s a h) as (n & _ & ->). apply pos_INR. Qed.
End Counts.

Section Visits.
  Variables (M : MDP) (s1 : nat) (act : learner).
  Hypothesis start : is_state M s1.
  Hypothesis acts : forall h, is_action M (act h).
  Notation law := (law_of M s1 act).
  Let lawful := law_of_is_law M s1 act start acts.
  Notation at_pair := (at_pair s1 act).
  Notation visits := (visits s1 act).
  Notation moves := (moves s1 act).

  Lemma along_by_pair (f : nat -> nat -> history -> R) h :
    valid (nS M) h ->
    along (fun k _ => f (current s1 k) (act k) k) h
    = Sum (nS M) (fun s => Sum (nA M) (fun a => along (fun k _ => at_pair s a k * f s a k) h)).
  Proof.
    induction h as [|next h IH]; cbn [along]; [rewrite !Sum_zero; auto|]. intros [_ Hh].
    rewrite (IH Hh), <- (Sum_single (nS M) (fun s => f s (act h) h)), <- Sum_add
      by (apply current_is_state; auto).
    apply Sum_ext. intros s _. rewrite Sum_add. f_equal. unfold Visits.at_pair.
    destruct (s =? current s1 h); cbn [andb]; [|rewrite Sum_scale; ring].
    rewrite <- (Sum_single (nA M) (fun a => f s a h)) by apply acts.
    apply Sum_ext. intros a _. destruct (a =? act h); ring.
  Qed.

  (** * Lemma 10 *)

  Lemma inverse_roots_of_pair s a h :
    along (fun k _ => at_pair s a k * / sqrt (1 + visits s a k)) h <= 2 * sqrt (visits s a h).
  Proof.
    induction h as [|next h IH]; [cbn; rewrite sqrt_0; lra|].
    change (visits s a (next :: h)) with (visits s a h + at_pair s a h). cbn [along].
    destruct (at_pair_cases s1 act s a h) as [->|[-> _]]; [rewrite (Rplus_0_r (visits _ _ _)); lra|].
    rewrite (Rplus_comm (visits _ _ _)). pose proof (visits_nonneg s1 act s a h) as nonneg.
    set (n := visits s a h) in *. enough (/ sqrt (1 + n) <= 2 * (sqrt (1 + n) - sqrt n)) by lra.
    assert (positive : 0 < sqrt (1 + n)) by (apply sqrt_lt_R0; lra).
    apply Rmult_le_reg_l with (1 := positive). rewrite Rinv_r by lra.
    generalize (sqrt_sqrt n) (sqrt_sqrt (1 + n)) (pow2_ge_0 (sqrt (1 + n) - sqrt n)). lra.
  Qed.

  Theorem inverse_roots h :
    valid (nS M) h ->
    along (fun k _ => / sqrt (1 + visits (current s1 k) (act k) k)) h
    <= 2 * sqrt (card (nS M) * card (nA M) * INR (length h)).
  Proof.
    intros Hh. rewrite (along_by_pair (fun s a k => / sqrt (1 + visits s a k)) h Hh).
    pose proof (card_ge_1 (nA M)).
    apply Rle_trans with (Sum (nS M) (fun s => 2 * sqrt (card (nA M) * Sum (nA M) (fun a => visits s a h)))).
    { apply Sum_le. intros s _. eapply Rle_trans; [apply Sum_le; intros; apply inverse_roots_of_pair|].
      rewrite Sum_scale. apply Rmult_le_compat_l; [lra|]. apply Sum_sqrt. intros. apply visits_nonneg. }
    rewrite Sum_scale. apply Rmult_le_compat_l; [lra|]. eapply Rle_trans; [apply Sum_sqrt|right].
    { intros s _. apply Rmult_le_pos; [lra|]. apply Sum_nonneg. intros. apply visits_nonneg. }
    rewrite Sum_scale, Rmult_assoc, <- (Rmult_1_r (INR _)), <- along_const, (along_by_pair (fun _ _ _ => 1) h Hh).
    do 3 f_equal. apply Sum_ext. intros s _. apply Sum_ext. intros a _. apply along_ext. intros. ring.
  Qed.

  (** * Deviations *)

  (** The sum of PV(s,a) - V(s') over the steps from (s, a). *)
  Definition deviation (s a : nat) (V : nat -> R) : history -> R :=
    along (fun h next => at_pair s a h * (PV M V s a - V next)).

  Lemma Sum_moves s a V h :
    valid (nS M) h -> Sum (nS M) (fun s' => moves s a s' h * V s') = visits s a h * PV M V s a - deviation s a V h.
  Proof.
    induction h as [|next h IH]; [intros; cbn; rewrite Sum_scale; ring|]. intros [Hnext Hh].
    unfold Visits.moves, Visits.visits, deviation in *. cbn [along].
    rewrite (Sum_ext _ _ (fun s' => moves s a s' h * V s' + if s' =? next then at_pair s a h * V s' else 0))
      by (intros s' _; unfold Visits.moves; destruct (s' =? next); ring).
    unfold Visits.moves. rewrite Sum_add, (IH Hh), Sum_single by exact Hnext. ring.
  Qed.

  Lemma deviation_scale s a c V h : deviation s a (fun x => c * V x) h = c * deviation s a V h.
  Proof.
    unfold deviation, PV. rewrite <- along_scale, mean_scale. apply along_ext. intros. ring.
  Qed.

  Lemma deviation_flat s a V h :
    is_state M s -> is_action M a -> span (nS M) V = 0 -> valid (nS M) h -> deviation s a V h = 0.
  Proof.
    intros Hs Ha flat. induction h as [|next h IH]; [reflexivity|]. intros [Hnext Hh].
    unfold deviation in *. cbn [along]. rewrite (IH Hh). replace (PV M V s a - V next) with 0; [ring|].
    generalize (mean_range (P_distribution M s a Hs Ha) V) (Min_le _ V next Hnext) (Max_ge _ V next Hnext).
    unfold span, PV in *. lra.
  Qed.

  Lemma deviation_unvisited s a V h : visits s a h = 0 -> deviation s a V h = 0.
  Proof.
    induction h as [|next h IH]; [reflexivity|]. pose proof (visits_nonneg s1 act s a h).
    unfold Visits.visits, deviation in *. cbn [along].
    destruct (at_pair_cases s1 act s a h) as [->|[-> _]]; intros; [rewrite IH|]; lra.
  Qed.

  (** Azuma's inequality for a pair's first n + 1 samples. *)
  Lemma deviation_at_count s a V n delta T :
    0 < delta < 1 -> span (nS M) V <= 1 ->
    1 - delta <= Pr (nS M) law T (always (fun h =>
      visits s a h = card n -> deviation s a V h <= sqrt (card n * ln (1 / delta) / 2))).
  Proof.
    intros delta_range narrow. pose proof (card_ge_1 n). eapply (likely_mono lawful).
    - apply (azuma_adapted lawful (fun h x => at_pair s a h * V x) (at_pair s a) (card n)); [auto|lra|].
      intros h _. apply span_le. intros i j Hi Hj. pose proof (span_ge _ V i j Hi Hj).
      destruct (at_pair_cases s1 act s a h) as [->|[-> _]]; lra.
    - intros h Hh _. apply (always_mono (nS M)); [|exact Hh]. intros k _ _ tail%always_now count.
      eapply Rle_trans; [right|apply tail; right; rewrite <- count]; apply along_ext; intros past next.
      + unfold shortfall. rewrite mean_scale.
        destruct (at_pair_cases s1 act s a past) as [->|(-> & -> & ->)]; unfold PV, law_of; ring.
      + destruct (at_pair_cases s1 act s a past) as [->|[-> _]]; ring.
  Qed.

  (** A union bound over the SA pairs and the T counts. *)
  Theorem deviation_bound V delta T :
    0 < delta < 1 -> (1 <= T)%nat -> span (nS M) V <= 1 ->
    1 - delta <= Pr (nS M) law T (always (fun h => forall s a, is_state M s -> is_action M a ->
      deviation s a V h <= sqrt (visits s a h) * sqrt (ln (card (nS M) * card (nA M) * INR T / delta) / 2))).
  Proof.
    intros delta_range T_pos narrow. destruct T as [|last]; [lia|]. fold (card last).
    generalize (card_ge_1 (nS M)) (card_ge_1 (nA M)) (card_ge_1 last). intros S_ge A_ge T_ge.
    assert (1 <= card (nS M) * card (nA M)) by nra.
    set (K := card (nS M) * card (nA M) * card last). assert (1 <= K) by (unfold K; nra).
    assert (share : 0 < delta / K < 1) by (assert (delta / K * K = delta) by (field; lra); nra).
    replace (K / delta) with (1 / (delta / K)) by (field; lra).
    replace delta with (card (nS M) * (card (nA M) * (card last * (delta / K)))) at 1 by (unfold K; field; lra).
    eapply (likely_mono lawful).
    { apply (likely_all lawful). intros s _. apply (likely_all lawful). intros a _.
      apply (likely_all lawful). intros n _. apply (deviation_at_count s a V n _ _ share narrow). }
    intros h Hh len each. eapply (always_mono (nS M)); [|exact Hh|].
    2: { apply always_forall with (D := fun s => is_state M s). intros s Hs.
         apply always_forall with (D := fun a => is_action M a). intros a Ha.
         apply always_forall with (D := fun n => (n <= last)%nat). exact (each s Hs a Ha). }
    intros k _ short now%always_now s a Hs Ha. rewrite <- sqrt_mult_alt by apply visits_nonneg.
    destruct (visits_count s1 act s a k) as ([|n] & few & count).
    - rewrite deviation_unvisited by exact count. apply sqrt_pos.
    - rewrite count. unfold Rdiv at 1. rewrite <- Rmult_assoc. apply (now s Hs a Ha n); [lia|exact count].
  Qed.

  (** The same for any span, and for V or -V. *)
  Corollary deviation_bound_span V sign delta T :
    0 < delta < 1 -> (1 <= T)%nat -> -1 <= sign <= 1 ->
    1 - delta <= Pr (nS M) law T (always (fun h => forall s a, is_state M s -> is_action M a ->
      sign * deviation s a V h
      <= span (nS M) V * (sqrt (visits s a h) * sqrt (ln (card (nS M) * card (nA M) * INR T / delta) / 2)))).
  Proof.
    intros delta_range T_pos unit. set (B := span (nS M) V).
    assert (gap : forall i j, is_state M i -> is_state M j -> - B <= V i - V j <= B).
    { intros i j Hi Hj. generalize (span_ge _ V i j Hi Hj) (span_ge _ V j i Hj Hi). fold B. lra. }
    assert (0 <= B) as [B_pos|B_zero] by apply span_nonneg.
    - eapply (likely_mono lawful); [apply (deviation_bound (fun x => sign / B * V x)); auto|].
      + apply span_le. intros i j Hi Hj. specialize (gap i j Hi Hj). apply Rmult_le_reg_l with (1 := B_pos).
        replace (B * (_ - _)) with (sign * (V i - V j)) by (field; lra). nra.
      + intros h Hh _. apply (always_mono (nS M)); [|exact Hh]. intros k _ _ now%always_now s a Hs Ha.
        eapply Rle_trans; [right|apply Rmult_le_compat_l, (now s a Hs Ha); lra].
        rewrite deviation_scale. field. lra.
    - rewrite (Pr_sure lawful); [lra|]. intros h Hh _. apply (always_sure (nS M)); [|exact Hh].
      intros k Hk s a Hs Ha. rewrite deviation_flat, <- B_zero by auto. lra.
  Qed.
End Visits.
