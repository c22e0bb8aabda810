(** Lemma 6 with the bonus of spec.Explicit, for any learner.

    The noise is linear in V, so it is greatest at a corner of [0,H]^S. A corner
    and its complement have opposite noise. So 2^(S-1) events are enough, and
    the bonus for δ fails with probability δ/2 at most. *)
From Spanclip Require Export SelfNormalized.
From Spanclip Require Import Corners.

(** Lemma 11's bound for a function of span 1, where ln det Λ has grown by
    [growth], and a failure probability of exp(-[confidence]). *)
Definition radius (confidence growth : R) : R := sqrt (2 * confidence + growth) / 2.

Definition log_growth nd (lambda : R) phi (D : list transition) : R :=
  ln (determinant (gram_of nd lambda (features phi D))) - ln (determinant (gram_of nd lambda [])).

Lemma radius_nonneg c g : 0 <= radius c g.
Proof. unfold radius. generalize (sqrt_pos (2 * c + g)). lra. Qed.

Lemma radius_mono c g c' g' : c <= c' -> g <= g' -> radius c g <= radius c' g'.
Proof. intros. unfold radius. generalize (sqrt_le_1_alt (2 * c + g) (2 * c' + g')). lra. Qed.

Section Corners.
  Variables (M : MDP) (nd : nat) (phi : nat -> nat -> vector) (lambda : R) (D : list transition).
  Hypothesis lambda_pos : 0 < lambda.
  Hypothesis steps : Forall (is_step M) D.
  Notation noise := (noise M nd phi lambda D).
  Notation noise_along := (noise_along M nd phi lambda D).

  Lemma noise_along_coefficients z : exists q, forall V, noise_along z V = dot (nS M) V q.
  Proof.
    unfold Ridge.noise_along. generalize (gram_of nd lambda (features phi D)). intros G.
    generalize steps. generalize D. induction 1 as [|[[s a] s'] E (_ & _ & Hs') _ (q & IH)].
    - exists (fun _ => 0). intros. rewrite dot_zero; reflexivity.
    - set (c := inner nd G z (phi s a)). exists (fun i => q i + c * (basis s' i + -1 * P M s a i)). intros V.
      rewrite total_cons, IH, (dot_linear _ V q _ (fun i => q i + _) c (fun _ _ => eq_refl)).
      rewrite (dot_linear _ V (basis s') _ (fun i => basis s' i + _) (-1) (fun _ _ => eq_refl)).
      rewrite dot_basis, (dot_comm _ V (P M s a)) by exact Hs'. cbn [feature surprise]. fold c.
      change (PV M V s a) with (dot (nS M) (P M s a) V). ring.
  Qed.

  (** A corner whose last coordinate is 0. *)
  Definition half_corner (c : nat -> R) (s : nat) : R := if s =? nS M then 0 else c s.

  Lemma noise_at_corners rho :
    (forall c, In c (corners (nS M)) -> noise (half_corner c) <= rho) ->
    forall H V, span (nS M) V <= H -> noise V <= H * rho.
  Proof.
    intros at_corners H V narrow. pose proof (span_nonneg (nS M) V).
    assert (0 <= rho).
    { destruct (corner_of (fun _ => true) (nS M)) as (c & small%at_corners & _).
      eapply Rle_trans; [apply norm_nonneg|exact small]. }
    apply noise_le; [exact lambda_pos|nra|]. intros z. destruct (noise_along_coefficients z) as (q & coefficients).
    set (up := fun s => if Rlt_dec 0 (q s) then true else false). set (best := fun s => if up s then 1 else 0).
    assert (noise_along z V <= H * noise_along z best).
    { rewrite <- (Rplus_0_r (noise_along z V)), <- (Rmult_0_l (noise_along z V)).
      rewrite <- (noise_along_linear M nd phi lambda D steps z V V (fun s => V s - Min (nS M) V) (- Min (nS M) V))
        by (intros; ring).
      rewrite !coefficients, !dot_eq, <- Sum_scale. apply Sum_le. intros s Hs.
      pose proof (span_range _ V H s narrow Hs). unfold best, up. destruct Rlt_dec; nra. }
    enough (noise_along z best <= rho * norm nd (gram_of nd lambda (features phi D)) z) by nra.
    destruct (corner_of (fun s => xorb (up s) (up (nS M))) (nS M)) as (c & small%at_corners & agrees).
    rewrite (noise_along_linear M nd phi lambda D steps z (half_corner c) (half_corner c) best
               (best (nS M)) (- 2 * best (nS M))).
    - generalize (noise_along_le M nd phi lambda D lambda_pos z (half_corner c)).
      generalize (norm_nonneg nd (gram_of nd lambda (features phi D)) z).
      rewrite Rabs_le_iff. unfold best. destruct (up (nS M)); nra.
    - intros s Hs. unfold half_corner. destruct (Nat.eqb_spec s (nS M)) as [->|]; [ring|].
      rewrite agrees by lia. unfold best. destruct (up s), (up (nS M)); cbn; ring.
  Qed.
End Corners.

(** Steps of [M], drawn on a tree whose outcomes may tell more than the next state. *)
Record sampling (M : MDP) := {
  last_draw : nat;
  draw_law : history -> nat -> R;
  state_at : history -> nat;
  action_at : history -> nat;
  drawn_state : nat -> nat;
  steps_of : history -> list transition;
  draw_is_law : is_law last_draw draw_law;
  steps_nil : steps_of [] = [];
  steps_cons : forall o h, steps_of (o :: h) = (state_at h, action_at h, drawn_state o) :: steps_of h;
  draw_is_step : forall o h, valid last_draw (o :: h) -> is_step M (state_at h, action_at h, drawn_state o);
  draw_follows_P : forall V h, valid last_draw h ->
    mean last_draw (draw_law h) (fun o => V (drawn_state o)) = PV M V (state_at h) (action_at h)
}.
Arguments last_draw {M}. Arguments draw_law {M}. Arguments state_at {M}. Arguments action_at {M}.
Arguments drawn_state {M}. Arguments steps_of {M}.

Section Sampling.
  Variables (M : MDP) (run : sampling M) (nd : nat) (phi : nat -> nat -> vector) (lambda : R).
  Hypothesis lambda_pos : 0 < lambda.
  Let lawful := draw_is_law M run.
  Notation Pr := (Pr (last_draw run) (draw_law run)).
  Notation data := (steps_of run).
  Notation noise h := (noise M nd phi lambda (data h)).
  Notation growth h := (log_growth nd lambda phi (data h)).
  Let x h := phi (state_at run h) (action_at run h).

  Lemma sampled_steps h : valid (last_draw run) h -> Forall (is_step M) (data h).
  Proof.
    induction h as [|o h IH]; intros Hh; [rewrite steps_nil|rewrite steps_cons]; constructor.
    - apply draw_is_step, Hh.
    - apply IH, Hh.
  Qed.

  Lemma sampled_features h : vectors_along x h = features phi (data h).
  Proof. induction h; [rewrite steps_nil|rewrite steps_cons]; cbn; f_equal; assumption. Qed.

  Lemma sampled_total f h :
    total f (data h) = along (fun k o => f (state_at run k, action_at run k, drawn_state run o)) h.
  Proof. induction h as [|o h IH]; [rewrite steps_nil|rewrite steps_cons, total_cons, IH]; reflexivity. Qed.

  (** Lemma 11 for one function [f] of the outcome. *)
  Lemma noise_of_outcome f H confidence T : span (last_draw run) f <= H ->
    1 - exp (- confidence) <= Pr T (always (fun h =>
      norm nd (gram_of nd lambda (features phi (data h)))
        (noise_sum x (fun k o => f o - mean (last_draw run) (draw_law run k) f) h)
      <= H * radius confidence (growth h))).
  Proof.
    intros narrow. pose proof (span_nonneg (last_draw run) f).
    set (eps := fun k o => f o - mean (last_draw run) (draw_law run k) f). eapply (likely_mono lawful).
    - apply (self_normalized lawful (gram_represents nd lambda lambda_pos []) x _ T (exp_pos _) eps H).
      intros h Hh. unfold eps.
      split; [rewrite mean_sub, (mean_const (lawful h Hh)); apply Rminus_diag_eq; reflexivity|].
      apply span_le. intros i j Hi Hj. generalize (span_ge _ f i j Hi Hj). lra.
    - intros h Hh _. apply (always_mono (last_draw run)); [|exact Hh]. intros k _ _ tail%always_now.
      rewrite sampled_features, ln_reciprocal, ln_exp in tail by apply exp_pos.
      replace (H * radius confidence (growth k)) with (H / 2 * sqrt (2 * confidence + growth k))
        by (unfold radius; lra).
      rewrite <- (sqrt_square (H / 2)), <- sqrt_mult_alt by nra. apply sqrt_le_1_alt.
      eapply Rle_trans; [exact tail|]. unfold log_growth, gram_of. cbn [fold_right]. lra.
  Qed.

  Lemma noise_of_one V H confidence T : span (nS M) V <= H ->
    1 - exp (- confidence) <= Pr T (always (fun h => noise h V <= H * radius confidence (growth h))).
  Proof.
    intros narrow. eapply (likely_mono lawful); [apply (noise_of_outcome (fun o => V (drawn_state run o)) H)|].
    - apply span_le. intros i j Hi Hj. eapply Rle_trans; [apply span_ge|exact narrow].
      + apply (draw_is_step M run i [] (conj Hi I)).
      + apply (draw_is_step M run j [] (conj Hj I)).
    - intros h Hh _. apply (always_mono (last_draw run)); [|exact Hh]. intros k Hk _ small%always_now.
      eapply Rle_trans; [right|exact small]. unfold Ridge.noise. f_equal.
      apply FunctionalExtensionality.functional_extensionality. intros i. unfold weighted_sum.
      rewrite sampled_total.
      apply Rle_antisym; apply (along_le (last_draw run)); auto; intros; rewrite draw_follows_P
        by assumption; apply Rle_refl.
  Qed.

  (** The union bound over a list of functions. *)
  Lemma noise_of_list (Vs : list (nat -> R)) H confidence delta T :
    (forall V, In V Vs -> span (nS M) V <= H) -> INR (length Vs) <= delta * exp confidence ->
    1 - delta <= Pr T (always (fun h => forall V, In V Vs -> noise h V <= H * radius confidence (growth h))).
  Proof.
    intros narrow few. apply Rle_trans with (1 - INR (length Vs) * exp (- confidence)).
    - apply (Rmult_le_compat_r (exp (- confidence))) in few; [|left; apply exp_pos].
      rewrite Rmult_assoc, <- exp_plus, Rplus_opp_r, exp_0 in few. lra.
    - eapply (likely_mono lawful); [|intros h _ _; apply always_forall].
      apply (likely_all_in lawful). intros V member. apply noise_of_one, narrow, member.
  Qed.

  (** Lemma 16 with a bound that grows with S, for every V and at all times. *)
  Theorem noise_explicit delta T : 0 < delta ->
    1 - delta / 2 <= Pr T (always (fun h => forall H V, span (nS M) V <= H ->
      noise h V <= H * radius (card (nS M) * ln 2 + ln (1 / delta)) (growth h))).
  Proof.
    intros delta_pos. eapply (likely_mono lawful).
    - apply (noise_of_list (map (half_corner M) (corners (nS M))) 1 (card (nS M) * ln 2 + ln (1 / delta))).
      + intros V (c & <- & member)%in_map_iff. apply within_span. intros s _. unfold half_corner.
        destruct (s =? nS M); [lra|exact (corner_range _ c member s)].
      + unfold card. rewrite map_length, corners_count, <- ln_pow, exp_plus, !exp_ln.
        * right. cbn [pow]. field. lra.
        * apply Rdiv_lt_0_compat; lra.
        * apply pow_lt. lra.
        * lra.
    - intros h Hh _. apply (always_mono (last_draw run)); [|exact Hh]. intros k Hk _ small%always_now.
      apply noise_at_corners; auto using sampled_steps.
      intros c member. rewrite <- (Rmult_1_l (radius _ _)). apply small, in_map, member.
  Qed.
End Sampling.

Definition learner_sampling M s1 act (starts : is_state M s1) (acts : forall h, is_action M (act h)) :
  sampling M := {|
  last_draw := nS M;
  draw_law := law_of M s1 act;
  state_at := current s1;
  action_at := act;
  drawn_state := fun s => s;
  steps_of := transitions s1 act;
  draw_is_law := law_of_is_law M s1 act starts acts;
  steps_nil := eq_refl;
  steps_cons := fun _ _ => eq_refl;
  draw_is_step := fun o h Hh => Forall_inv (transitions_steps M s1 act (o :: h) starts acts Hh);
  draw_follows_P := fun _ _ _ => eq_refl
|}.

Section AnyLearner.
  Variables (M : MDP) (nd : nat) (phi : nat -> nat -> vector) (lambda : R) (s1 : nat) (act : learner).
  Hypothesis lambda_pos : 0 < lambda.
  Hypothesis starts : is_state M s1.
  Hypothesis acts : forall h, is_action M (act h).
  Let lawful := law_of_is_law M s1 act starts acts.
  Notation Pr := (Pr (nS M) (law_of M s1 act)).
  Notation data := (transitions s1 act).
  Notation noise h := (noise M nd phi lambda (data h)).
  Notation growth h := (log_growth nd lambda phi (data h)).

  Variable mu : nat -> vector.
  Hypothesis linear : linear_mdp M nd phi mu.

  Lemma growth_le_information h T : valid (nS M) h -> (length h <= T)%nat -> growth h <= information nd lambda T.
  Proof.
    intros Hh few. apply log_det_le;
      [exact lambda_pos|apply (features_short linear), transitions_steps; assumption|].
    unfold features. rewrite map_length, transitions_length. exact few.
  Qed.

  (** Lemma 6, for every V into [0,H] and every vector z. *)
  Theorem regression_explicit H delta T : 0 < delta ->
    1 - delta / 2 <= Pr T (always (fun h => forall V z, within M H V ->
      let G := gram_of nd lambda (features phi (data h)) in
      Rabs (dot nd z (weight nd phi G (data h) V) - dot nd z (integral M mu V))
      <= explicit_beta M nd lambda H delta T * norm nd G z)).
  Proof.
    intros delta_pos. eapply (likely_mono lawful).
    { exact (noise_explicit M (learner_sampling M s1 act starts acts) nd phi lambda lambda_pos delta T delta_pos). }
    cbn [steps_of learner_sampling].
    intros h Hh len. apply (always_mono (nS M)); [|exact Hh]. rewrite len.
    intros k Hk few small%always_now V z range.
    apply (regression_error_le M nd phi lambda _ lambda_pos
      (transitions_steps M s1 act k starts acts Hk) mu linear H); [exact range|].
    generalize (small H V (within_span M H V range)) (within_nonneg M H V range).
    generalize (radius_mono _ _ _ _ (Rle_refl (card (nS M) * ln 2 + ln (1 / delta)))
      (growth_le_information k T Hk few)).
    unfold explicit_beta, radius. nra.
  Qed.

  Corollary lemma6_explicit H beta delta T : 0 < delta -> explicit_beta M nd lambda H delta T <= beta ->
    1 - delta / 2 <= Pr T (always (fun h => forall V, within M H V -> accurate M nd phi lambda beta (data h) V)).
  Proof.
    intros delta_pos enough. eapply (likely_mono lawful); [exact (regression_explicit H delta T delta_pos)|].
    intros h Hh _. apply (always_mono (nS M)); [|exact Hh]. intros k _ _ small%always_now V range s a Hs Ha.
    rewrite (PV_linear linear) by assumption. eapply Rle_trans; [apply small, range|].
    apply Rmult_le_compat_r; [apply norm_nonneg|exact enough].
  Qed.
End AnyLearner.
