(** The sample mean of payoff + W(s') is not far above the true mean, for every pair and every W.

    Azuma's inequality gives that for one pair, one count and one function. The mean is linear in W,
    so the payoff and the 2^S corners of the cube are all the functions that are needed. *)
From Spanclip Require Export PairSums.
From Spanclip Require Import Corners.

Section SampleMeans.
  Variables (M : MDP) (E : feedback M) (state act : history -> nat).
  Notation n := (last_outcome E).
  Hypothesis lawful : is_law n (outcome_law M E state act).

  (** How far the sum of [f] over the outcomes of (s,a) is above its mean. *)
  Definition excess_of (s a : nat) (f : nat -> R) (h : history) : R :=
    over_tries state act s a f h - INR (tries state act s a h) * mean n (outcome_chance E s a) f.

  Lemma excess_at_count s a f m L T : 0 < L -> (forall o, (o <= n)%nat -> 0 <= f o <= 1) ->
    1 - exp (- L) <= Pr n (outcome_law M E state act) T (always (fun h =>
      tries state act s a h = S m -> excess_of s a f h <= sqrt (card m * L / 2))).
  Proof.
    intros L_pos range. pose proof (card_ge_1 m).
    set (counted h := if took state act s a h then 1 else 0). eapply (likely_mono lawful).
    - apply (azuma_adapted lawful (fun h o => - counted h * f o) counted (card m)); [|lra|].
      + split; [apply exp_pos|]. rewrite <- exp_0. apply exp_increasing. lra.
      + intros h _. apply span_le. intros i j Hi%range Hj%range. unfold counted. destruct took; lra.
    - intros h Hh _. apply (always_mono n); [|exact Hh]. intros k _ _ tail%always_now count.
      rewrite ln_reciprocal, ln_exp, Ropp_involutive in tail by apply exp_pos.
      eapply Rle_trans; [right|apply tail; right].
      + unfold excess_of, Rminus. rewrite Ropp_mult_distr_r, <- over_tries_const, <- over_tries_add.
        apply along_ext. intros past o. unfold shortfall, counted, outcome_law. rewrite mean_scale.
        destruct took eqn:now; [apply took_spec in now as [-> ->]|]; ring.
      + unfold card. rewrite <- count, <- (Rmult_1_r (INR _)), <- over_tries_const. apply along_ext.
        intros past o. unfold counted. destruct took; ring.
  Qed.

  Lemma excess_by_state s a W h : valid n h ->
    excess_of s a (fun o => W (destination E o)) h
    = Sum (nS M) (fun i => excess_of s a (fun o => if i =? destination E o then 1 else 0) h * W i).
  Proof.
    intros Hh. set (there i o := if i =? destination E o then 1 else 0).
    assert (pick : forall o, (o <= n)%nat ->
      W (destination E o) = Sum (nS M) (fun i => there i o * W i)).
    { intros o [Ho _]%outcome_range. rewrite <- (Sum_single _ W _ Ho). apply Sum_ext.
      intros i _. unfold there. destruct (i =? _); ring. }
    rewrite (Sum_ext _ _ (fun i => over_tries state act s a (there i) h * W i
      - INR (tries state act s a h) * (mean n (outcome_chance E s a) (there i) * W i)))
      by (intros; unfold excess_of, there; ring).
    rewrite Sum_sub, Sum_scale. unfold excess_of. f_equal; [|f_equal].
    - unfold over_tries. induction h as [|o h IH]; cbn [along]; [rewrite Sum_scale; ring|].
      rewrite (IH (proj2 Hh)).
      destruct took; [rewrite (pick o (proj1 Hh)), <- Sum_add|rewrite Rplus_0_r];
        apply Sum_ext; intros; ring.
    - rewrite (mean_ext _ _ _ _ pick). unfold mean.
      rewrite (Sum_ext n _ (fun o =>
        Sum (nS M) (fun i => outcome_chance E s a o * there i o * W i))), Sum_swap.
      + apply Sum_ext. intros. apply Sum_scale_r.
      + intros. rewrite <- Sum_scale. apply Sum_ext. intros. ring.
  Qed.

  Definition means_accurate (L : R) (h : history) : Prop :=
    forall s a W B, is_state M s -> is_action M a -> (0 < tries state act s a h)%nat ->
      (forall i, is_state M i -> 0 <= W i <= B) ->
      excess_of s a (fun o => payoff E o + W (destination E o)) h
      <= (B + 1) * sqrt (INR (tries state act s a h) * L / 2).

  Theorem means_accurate_likely L last : 0 < L ->
    1 - pairs M * card last * (2 ^ S (nS M) + 1) * exp (- L)
    <= Pr n (outcome_law M E state act) (S last) (always (means_accurate L)).
  Proof.
    intros L_pos.
    set (tests := payoff E :: map (fun c o => c (destination E o)) (corners (S (nS M)))).
    replace (pairs M * _ * _ * _)
      with (card (nS M) * (card (nA M) * (card last * (INR (length tests) * exp (- L))))).
    2: { unfold tests, pairs. cbn [length]. rewrite S_INR, map_length, corners_count. ring. }
    eapply (likely_mono lawful).
    { apply (likely_all lawful). intros s _. apply (likely_all lawful). intros a _.
      apply (likely_all lawful). intros m _. apply (likely_all_in lawful). intros f member.
      apply (excess_at_count s a f m L _ L_pos). intros o [_ ?]%outcome_range.
      destruct member as [<-|(c & <- & corner)%in_map_iff]; [generalize (rho_cases M E); lra|].
      apply (corner_range _ c corner). }
    intros h Hh len each. eapply (always_mono n); [|exact Hh|].
    2: { apply always_forall with (D := fun s => is_state M s). intros s Hs.
         apply always_forall with (D := fun a => is_action M a). intros a Ha.
         apply always_forall with (D := fun m => (m <= last)%nat). intros m Hm.
         apply always_forall with (D := fun f => In f tests). exact (each s Hs a Ha m Hm). }
    intros k Hk short now%always_now s a W B Hs Ha some range.
    pose proof (tries_le_length state act s a k).
    specialize (now s Hs a Ha). destruct (tries state act s a k) as [|m] eqn:count; [lia|].
    specialize (now m ltac:(lia)). fold (card m).
    destruct (best_corner (nS M) (fun i =>
      excess_of s a (fun o => if i =? destination E o then 1 else 0) k))
      as (c & corner & best).
    specialize (best B W range). rewrite <- !excess_by_state in best by exact Hk.
    assert (in_tests : In (fun o => c (destination E o)) tests) by (right; apply in_map_iff; eauto).
    generalize (now _ (or_introl eq_refl) eq_refl) (now _ in_tests eq_refl) (range s Hs) best.
    unfold excess_of. rewrite over_tries_add, mean_add. nra.
  Qed.
End SampleMeans.
