(** The events on which the backup of anytime-cvi is high enough. Each says that one pair has not
    been too unlucky for one function g of the next state. Betting.v bounds its chance for all ν and
    all times at once. *)
From Spanclip Require Export CVIPlans ClosedSets Likely.
From Spanclip Require Import Betting.

Section Events.
  Variable X : cvi_setup.
  Hypothesis posed : well_posed X.
  Notation M := (world X).
  Notation E := (world_feedback X).
  Notation t := (cvi_task X).
  Notation n := (last_outcome E).
  Notation delta := (chosen_delta X).
  Let lawful := cvi_law_is_law X posed.

  (** The KL ball of (s,a) does not rule out a mean of m for ρ - payoff + g(s'). *)
  Definition credible (s a : nat) (g : nat -> R) (m : R) (h : history) : Prop :=
    let N := INR (cvi_tries X s a h) in
    forall e, 0 < e -> 1 <= N ->
      cvi_sum X s a (fun o => ln (e + rho E + g (destination E o) - payoff E o)) h
      <= N * ln (e + m) + evidence t N.

  Lemma logs_bounded s a gap m share T : is_state M s -> is_action M a -> 0 < share <= 1 ->
    (forall o, (o <= n)%nat -> 0 <= gap o) -> mean n (outcome_chance E s a) gap <= m ->
    1 - share <= cvi_chance X T (always (fun h => let N := INR (cvi_tries X s a h) in
      forall e, 0 < e -> 1 <= N ->
        cvi_sum X s a (fun o => ln (e + gap o)) h <= N * ln (e + m) - ln share + ln (2 * sqrt N))).
  Proof.
    intros Hs Ha range nonneg below. set (exact := mean _ _ gap) in below.
    assert (0 <= exact) by (apply mean_ge_const; [apply draws_from_M|]; assumption).
    eapply (likely_mono lawful).
    - apply (gaps_bounded lawful (took (cvi_state X) (cvi_next_action X) s a) gap exact); auto.
      intros h _ [<- <-]%took_spec. reflexivity.
    - intros h Hh _. apply (always_mono n); [|exact Hh].
      intros k _ _ holds%always_now N e e_pos some.
      specialize (holds e e_pos).
      fold (over_tries (cvi_state X) (cvi_next_action X) s a (fun _ => 1) k) in holds.
      fold (over_tries (cvi_state X) (cvi_next_action X) s a (fun o =>
        ln (e + gap o) - ln (e + exact)) k) in holds.
      unfold Rminus in holds.
      rewrite over_tries_add, !over_tries_const, Rmult_1_r, ln_reciprocal in holds by lra.
      change (INR _) with N in holds. assert (ln (e + exact) <= ln (e + m)) by (apply ln_le; lra).
      specialize (holds ltac:(lra)). unfold cvi_sum. nra.
  Qed.

  Let share := delta / card (nS M).

  Let share_range : 0 < share <= 1 /\ forall N, evidence t N = - ln share + ln (2 * sqrt N).
  Proof.
    pose proof (delta_is_chance X posed). pose proof (card_ge_1 (nS M)).
    assert (share * card (nS M) = delta) by (unfold share; field; lra). split; [nra|].
    intros N. unfold share. rewrite evidence_eq, ln_quotient by lra.
    cbn [cvi_task task_of last_state failure_chance]. ring.
  Qed.

  Lemma credible_likely s a g m T : is_state M s -> is_action M a -> (forall i, 0 <= g i) ->
    rho E + PV M g s a - (reward M s a - known_reward E s a) <= m ->
    1 - delta / card (nS M) <= cvi_chance X T (always (credible s a g m)).
  Proof.
    intros Hs Ha nonneg below. destruct share_range as [range evidence_is].
    destruct (draws_from_M M E s a Hs Ha) as (dist & rewards & moves). eapply (likely_mono lawful).
    - apply (logs_bounded s a (fun o => rho E + g (destination E o) - payoff E o) m); auto.
      + intros o [_ ?]%outcome_range. generalize (nonneg (destination E o)). lra.
      + rewrite mean_sub, mean_add, (mean_const dist), moves. lra.
    - intros h Hh _. apply (always_mono n); [|exact Hh].
      intros k Hk _ holds%always_now e e_pos some.
      eapply Rle_trans; [|eapply Rle_trans;
        [apply (holds e e_pos some)|rewrite evidence_is; fold share; lra]].
      apply (over_tries_le _ _ n); [exact Hk|]. intros. right. f_equal. ring.
  Qed.

  (** If even the mean of g² is at most m², the chance of failure is squared. For Cauchy–Schwarz
      gives (e + g)² ≤ (e + m)(e + g²/m), which halves the radius. *)
  Lemma credible_very_likely s a g m T : is_state M s -> is_action M a -> (forall i, 0 <= g i) ->
    0 < m -> PV M (fun i => g i * g i) s a <= m * m ->
    1 - delta / card (nS M) * (delta / card (nS M))
      <= cvi_chance X T (always (credible s a g (rho E + m))).
  Proof.
    intros Hs Ha nonneg m_pos below. destruct share_range as [range evidence_is]. fold share.
    pose proof (Rinv_0_lt_compat m m_pos). assert (inverse : / m * m = 1) by (field; lra).
    set (gap o := / m * (g (destination E o) * g (destination E o))).
    assert (gap_nonneg : forall o, 0 <= gap o) by (intros; apply Rmult_le_pos; nra).
    pose proof (rho_range X). eapply (likely_mono lawful).
    - apply (logs_bounded s a gap m); auto; [nra|].
      destruct (draws_from_M M E s a Hs Ha) as (_ & _ & moves).
      unfold gap. rewrite mean_scale, (moves (fun i => g i * g i)). nra.
    - intros h Hh _. apply (always_mono n); [|exact Hh].
      intros k Hk _ holds%always_now e e_pos some.
      specialize (holds (e + rho E) ltac:(lra) some). rewrite ln_mult in holds by lra.
      assert (1 <= sqrt (INR (cvi_tries X s a k))) by (apply le_sqrt; lra).
      pose proof (ln_nonneg (2 * sqrt (INR (cvi_tries X s a k))) ltac:(lra)).
      apply Rle_trans with (cvi_sum X s a (fun o =>
        / 2 * (ln (e + rho E + m) + ln (e + rho E + gap o))) k).
      + apply (over_tries_le _ _ n); [exact Hk|]. intros o [_ ?]%outcome_range.
        specialize (nonneg (destination E o)). specialize (gap_nonneg o). set (x := g _) in *.
        assert (square : (e + rho E + x) * (e + rho E + x)
          <= (e + rho E + m) * (e + rho E + gap o)).
        { assert (m * gap o = x * x) by (unfold gap; fold x; field; lra).
          assert (2 * x <= m + gap o) by (generalize (pow2_ge_0 (x - m)); nra). nra. }
        apply ln_le in square; [|nra]. rewrite !ln_mult in square by lra.
        generalize (ln_le (e + rho E + x - payoff E o) (e + rho E + x)). lra.
      + unfold cvi_sum, cvi_tries in *.
        rewrite over_tries_scale, over_tries_add, over_tries_const, evidence_is, <- (Rplus_assoc e).
        lra.
  Qed.

  Variable C : nat -> Prop.
  Hypothesis closed : closed_class M (world_actions X) C.

  Lemma sample_inside s a h x : valid n h -> possible (cvi_law X) h -> C s -> offers t s a ->
    (0 < cvi_tries X s a h)%nat -> occurs (pair_sample (counts_after X h) s a) x -> C (snd x).
  Proof.
    intros Hh can inside ok some [q (_ & _ & o & Ho & -> & positive)%sample_support]; auto.
    apply (closed_stays _ _ _ closed s a); auto; [apply (outcome_range M E), Ho|].
    apply outcome_possible; auto; [apply closed, inside|apply ok].
  Qed.

  (** Tempering does little harm: the reach covers B, and a tapered pair has a radius below b². *)
  Definition mild (p : preset) (k : history) (gamma B b : R) : Prop :=
    0 <= b <= 1 /\
    (p = Tempered -> B + 1 <= reach (pair_count t) gamma /\
       forall s a, let N := INR (cvi_tries X s a k) in
         1 <= N -> taper t (length k) N < 1 -> evidence t N / N <= b * b).

  Lemma explicit_is_mild k gamma B : mild Explicit k gamma B 0.
  Proof. split; [lra|discriminate]. Qed.

  Theorem credible_backup p k gamma top V K g m B b s a :
    valid n k -> possible (cvi_law X) k -> 0 < gamma < 1 -> C s -> offers t s a ->
    (forall i, is_state M i -> V i <= top) -> K <= gamma * top -> 0 <= m -> (forall i, 0 <= g i) ->
    (forall i, C i -> g i <= B /\ K - g i <= gamma * V i) ->
    mild p k gamma B b -> credible s a g m k ->
    known_reward E s a + rho E + K - m - 2 * (B + 1) * b
    <= hopeful_Q t (chosen_search X) p (counts_after X k) gamma top V s a.
  Proof.
    intros Hk can range inside ok below_top K_le m_nonneg nonneg above [b_range tempered] lucky.
    apply (backup_above t) with (g := g); auto using counts_sound; try apply posed;
      rewrite ?times_tried_eq, ?steps_seen_eq.
    - apply rho_range.
    - generalize (nonneg s) (above s inside). lra.
    - intros x some Hx%(sample_inside s a k x Hk can inside ok some)%above.
      specialize (nonneg (snd x)). tauto.
    - intros [wide small]%tempered. split; [exact wide|apply small].
    - intros e e_pos some. apply Rmult_le_reg_l with (INR (cvi_tries X s a k)); [lra|].
      eapply Rle_trans; [apply (sample_logs X s a (fun i => e + rho E + g i) k Hk)|].
      + apply INR_lt. cbn [INR]. lra.
      + intros i. specialize (nonneg i). lra.
      + eapply Rle_trans; [apply (lucky e e_pos some)|right; field; lra].
  Qed.
End Events.
