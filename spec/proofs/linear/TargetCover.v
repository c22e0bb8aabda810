(** Lemmas 16 and 6 with a bonus β = Hρ that is free of S, for every λ.
    PaperBonus.v turns the bounds into the paper's form.

    Each regression target is made of a score, whose weight Lemma 13 bounds, and
    a few numbers. Cover those to within ε = H/(2√T), so that rounding adds H to
    the noise, and apply Lemma 14. *)
From Spanclip Require Export UniformNoise.

Section Targets.
  Variables (M : MDP) (nd : nat) (phi : nat -> nat -> vector) (mu : nat -> vector).
  Variables (lambda gamma H rho : R) (T : nat).
  Hypothesis linear : linear_mdp M nd phi mu.
  Hypothesis lambda_pos : 0 < lambda.
  Hypothesis gamma_range : 0 <= gamma <= 1.
  Hypothesis rho_nonneg : 0 <= rho.
  Hypothesis T_pos : (0 < T)%nat.
  Notation score := (score M nd phi lambda gamma (H * rho)).
  Notation plan_target := (plan_target M nd phi lambda gamma H (H * rho)).
  Notation variant_target := (variant_target M nd phi lambda gamma H (H * rho)).
  Let L := H * sqrt (INR T / lambda).
  Let eps := H / (2 * sqrt (INR T)).
  Let a_score := is_score (nA M) nd phi lambda L (H * rho) (reward M).
  Let root_pos : 0 < sqrt (INR T) := sqrt_lt_R0 _ (lt_0_INR _ T_pos).

  Lemma plan_target_within D V : plan_target D V -> within M H V.
  Proof.
    intros (U & level & top & _ & below & top_range & shape) s Hs. rewrite shape by exact Hs.
    pose proof (Min_le _ (score D U) s Hs). by_cases.
  Qed.

  Lemma variant_target_within D V : variant_target D V -> within M H V.
  Proof.
    intros (U & slope & level & top & _ & _ & top_range & shape) s Hs. rewrite shape by exact Hs. by_cases.
  Qed.

  Lemma score_is_score D U : Forall (is_step M) D -> (length D <= T)%nat -> within M H U -> a_score (score D U).
  Proof.
    intros steps few%le_INR range. pose proof (within_nonneg M H U range).
    pose proof (Rinv_0_lt_compat _ lambda_pos).
    set (G := gram_of nd lambda (features phi D)). set (w := weight nd phi G D U).
    exists (fun i => gamma * w i), (gamma * (H * rho)), G. repeat split; auto using gram_regularized.
    - assert (dot nd w w <= H * H * (INR (length D) / lambda)).
      { unfold w. rewrite weight_eq. apply (ridge_weight_square nd lambda (feature phi)); [exact lambda_pos|].
        revert steps. apply Forall_impl. intros [[s a] s'] (_ & _ & Hs'%range). cbn [snd]. by_cases. }
      replace (L * L) with (H * H * (sqrt (INR T / lambda) * sqrt (INR T / lambda))) by (unfold L; ring).
      rewrite sqrt_sqrt by (pose proof (pos_INR T); nra).
      rewrite (dot_scale nd _ w _ gamma), dot_comm, (dot_scale nd w w _ gamma) by reflexivity.
      assert (H * H * (INR (length D) / lambda) <= H * H * (INR T / lambda)) by (apply Rmult_le_compat_l; nra).
      pose proof (dot_nonneg nd w). assert (gamma * dot nd w w <= dot nd w w) by nra. nra.
    - apply Rmult_le_pos; nra.
    - assert (0 <= H * rho); nra.
    - apply gram_regularized, lambda_pos.
    - intros s. unfold Accuracy.score. fold G w.
      apply Rle_antisym; apply Max_mono; intros a _; rewrite (dot_scale nd _ w (fun i => gamma * w i) gamma)
        by reflexivity; lra.
  Qed.

  (** The size of a cover of the scores to within H/(k√T). *)
  Definition scores_size (k : R) : R :=
    card nd * ln (1 + 2 * k * sqrt (card nd) * INR T / sqrt lambda)
    + card nd * (card nd * ln (1 + 4 * k * k * card nd * INR T * (rho * rho) / lambda)).

  Lemma targets_scores_covered k : 0 < H -> 0 < k -> covered a_score (close (nS M) (2 * eps / k)) (scores_size k).
  Proof.
    intros H_pos k_pos. pose proof (sqrt_lt_R0 _ lambda_pos).
    replace (scores_size k) with (score_size nd lambda L (H * rho) (2 * eps / k)).
    - apply scores_covered; [apply linear|exact lambda_pos|apply Rmult_le_pos; [lra|apply sqrt_pos]|].
      apply Rdiv_lt_0_compat; [|exact k_pos]. apply Rmult_lt_0_compat, Rdiv_lt_0_compat; lra.
    - unfold score_size, scores_size, L, eps. rewrite sqrt_div_alt by exact lambda_pos.
      generalize (sqrt_sqrt _ (pos_INR T)) root_pos. generalize (sqrt (INR T)). intros t <- t_pos.
      apply (f_equal2 Rplus); repeat apply f_equal; field; lra.
  Qed.

  Lemma tops_covered : 0 < H ->
    covered (fun x => 0 <= x <= H) (fun x y => Rabs (x - y) <= eps) (ln (1 + sqrt (INR T))).
  Proof.
    intros H_pos. replace (sqrt (INR T)) with ((H - 0) / (2 * eps)) by (unfold eps; field; lra).
    apply covered_interval; [|apply Rdiv_lt_0_compat]; lra.
  Qed.

  Definition plan_size : R := scores_size 4 + ln (1 + sqrt (INR T)).

  (** Up to a constant, which has no noise, a target is min(f - min f, top). *)
  Definition levelled (V : nat -> R) : Prop :=
    exists f top, a_score f /\ 0 <= top <= H /\ V = fun s => Rmin (f s - Min (nS M) f) top.

  Lemma levelled_covered : 0 < H -> covered levelled (close (nS M) eps) plan_size.
  Proof.
    intros H_pos. apply (covered_image (fun p s => Rmin (fst p s - Min (nS M) (fst p)) (snd p)) _ _ _
      (covered_pair (targets_scores_covered 4 H_pos ltac:(lra)) (tops_covered H_pos)) (Rle_refl _)).
    intros V (f & top & member & top_range & ->). exists (f, top). split; [auto|].
    intros [f' top'] [f_near top_near] s Hs. cbn [fst snd] in *.
    generalize (f_near s Hs) (Min_close _ _ _ _ f_near) top_near. rewrite !Rabs_le_iff.
    unfold Rmin. repeat destruct Rle_dec; lra.
  Qed.

  (** With H ≥ 1, no score is above H times this in size. *)
  Definition score_reach : R := 1 + sqrt (INR T / lambda) + rho / sqrt lambda.

  Definition variant_size : R :=
    scores_size 6 + ln (1 + 6 * score_reach * sqrt (INR T))
    + ln (1 + 3 * (2 * score_reach + 1) * sqrt (INR T)) + ln (1 + sqrt (INR T)).

  Lemma score_reach_ge_1 : 1 <= score_reach.
  Proof.
    unfold score_reach. generalize (sqrt_pos (INR T / lambda)) (Rinv_0_lt_compat _ (sqrt_lt_R0 _ lambda_pos)). nra.
  Qed.

  (** A level far outside the scores' range acts like one just outside it. *)
  Lemma variants_covered : 1 <= H ->
    covered (fun V => exists D, Forall (is_step M) D /\ (length D <= T)%nat /\ variant_target D V)
      (close (nS M) eps) variant_size.
  Proof.
    intros H_large. assert (H_pos : 0 < H) by lra. pose proof score_reach_ge_1. set (F := H * score_reach).
    assert (F_pos : 0 < F) by (unfold F; nra). assert (eps_pos : 0 < eps) by (apply Rdiv_lt_0_compat; lra).
    assert (slopes := covered_symmetric 1 (eps / (3 * F)) Rle_0_1 ltac:(apply Rdiv_lt_0_compat; lra)).
    assert (levels := covered_interval (- F - H) F (eps / 3) ltac:(lra) ltac:(lra)).
    apply (covered_image
      (fun '(f, slope, level, top) s => Rmax 0 (Rmin (Rmax (-1) (Rmin slope 1) * f s - level) top)) _ _ _
      (covered_pair (covered_pair (covered_pair (targets_scores_covered 6 H_pos ltac:(lra)) slopes) levels)
        (tops_covered H_pos))).
    { right. unfold variant_size. f_equal. f_equal; [f_equal|]; do 2 apply f_equal; unfold eps, F; field; lra. }
    intros V (D & steps & few & U & slope & level & top & range & slope_range & top_range & shape).
    pose proof (score_is_score D U steps few range) as member. set (f := score D U) in *.
    exists (f, slope, Rmax (- F - H) (Rmin (slope * level) F), top). cbn [fst snd].
    split; [repeat split; try tauto; by_cases|].
    intros [[[f' slope'] level'] top'] [[[f_near slope_near] level_near] top_near] s Hs. cbn [fst snd] in *.
    assert (f_small : Rabs (f s) <= F).
    { eapply Rle_trans;
        [apply (score_bounded (nS M) (nA M) nd phi lambda L (H * rho)) with (r := reward M) (c := 1)|];
        try assumption; [apply linear|apply Rmult_le_pos; [lra|apply sqrt_pos]| |unfold F, score_reach, L; lra].
      intros a Ha. pose proof (reward_range M s a Hs Ha). by_cases. }
    assert (product : forall a b x y, Rabs a <= x -> Rabs b <= y -> - (x * y) <= a * b <= x * y).
    { intros. apply Rabs_le_iff. rewrite Rabs_mult. apply Rmult_le_compat; auto using Rabs_pos. }
    set (rounded := Rmax (-1) (Rmin slope' 1)).
    assert (Rabs (slope - rounded) <= eps / (3 * F) /\ Rabs rounded <= 1 /\
      Rabs slope <= 1) as (moved & unit & unit').
    { clear - slope_near slope_range. revert slope_near. rewrite !Rabs_le_iff. subst rounded. unfold Rmax, Rmin.
      repeat destruct Rle_dec; lra. }
    generalize (product _ _ _ _ moved f_small) (product _ _ _ _ unit (f_near s Hs))
      (product _ _ _ _ unit' f_small) level_near top_near.
    replace (eps / (3 * F) * F) with (eps / 3) by (field; lra). rewrite shape, !Rabs_le_iff by exact Hs.
    clear - top_range eps_pos F_pos. clearbody rounded F eps f.
    unfold Rmin. repeat destruct Rle_dec; unfold Rmax; repeat destruct Rle_dec; lra.
  Qed.

  (** * Lemmas 16 and 6, for any learner *)

  Variables (s1 : nat) (act : learner) (delta : R).
  Hypothesis starts : is_state M s1.
  Hypothesis acts : forall h, is_action M (act h).
  Hypothesis delta_pos : 0 < delta.
  Let lawful := law_of_is_law M s1 act starts acts.
  Notation Pr := (Pr (nS M) (law_of M s1 act)).
  Notation data := (transitions s1 act).
  Notation noise h := (noise M nd phi lambda (data h)).
  Let steps h := transitions_steps M s1 act h starts acts.

  (** The bound on the noise, over H, for a cover of this size. *)
  Definition cover_radius (size : R) : R := 1 + radius (size + ln (1 / delta)) (information nd lambda T).

  Theorem noise_of_plans : 0 <= H ->
    1 - delta <= Pr T (always (fun h => forall V, plan_target (data h) V ->
      noise h V <= H * cover_radius plan_size)).
  Proof.
    intros [H_pos|H_zero].
    - eapply (likely_mono lawful).
      { apply (noise_of_class M nd phi lambda s1 act lambda_pos starts acts mu linear levelled H eps plan_size);
          auto using levelled_covered, Rlt_le. }
      intros h Hh len. apply (always_mono (nS M)); [|exact Hh]. rewrite len.
      intros k Hk few small%always_now V (U & level & top & range & below & top_range & shape).
      set (f := score (data k) U) in *. set (least := Rmin (Min (nS M) f - level) top).
      set (W := fun s => Rmin (f s - Min (nS M) f) (top - least)).
      eapply Rle_trans; [apply (noise_close M nd phi lambda _ lambda_pos (steps k Hk) V W 0)|].
      { apply span_le. intros i j Hi Hj. rewrite !shape by assumption.
        generalize (Min_le _ f i Hi) (Min_le _ f j Hj).
        unfold W, least, Rmin. repeat destruct Rle_dec; lra. }
      rewrite Rmult_0_l, Rplus_0_r. eapply Rle_trans; [apply small|right; unfold cover_radius, eps; field; lra].
      + exists f, (top - least). split; [apply score_is_score; rewrite ?transitions_length; auto|].
        split; [unfold least; by_cases|reflexivity].
      + apply within_span. intros s Hs. pose proof (Min_le _ f s Hs). unfold W, least. by_cases.
    - rewrite (Pr_sure lawful); [lra|]. intros h Hh _.
      apply (always_mono (nS M) (fun _ => True)); [|exact Hh|clear; induction h; cbn; auto].
      intros k Hk _ _ V narrow%plan_target_within%within_span.
      eapply Rle_trans; [exact (noise_le_span M nd phi lambda _ lambda_pos (steps k Hk) V H narrow)|].
      rewrite <- H_zero at 1 2. lra.
  Qed.

  Theorem noise_of_variants : 1 <= H ->
    1 - delta <= Pr T (always (fun h => forall V, variant_target (data h) V ->
      noise h V <= H * cover_radius variant_size)).
  Proof.
    intros H_large. eapply (likely_mono lawful).
    { apply (noise_of_class M nd phi lambda s1 act lambda_pos starts acts mu linear _ H _ _ delta T ltac:(lra) delta_pos (variants_covered H_large)). }
    intros h Hh len. apply (always_mono (nS M)); [|exact Hh]. rewrite len.
    intros k Hk few small%always_now V member.
    eapply Rle_trans; [apply small|right; unfold cover_radius, eps; field; lra].
    - exists (data k). rewrite transitions_length. auto.
    - apply within_span, (variant_target_within _ _ member).
  Qed.

  Lemma accurate_of_quiet (class : list transition -> (nat -> R) -> Prop) bound :
    (forall D V, class D V -> within M H V) -> bound + sqrt (lambda * card nd) <= rho ->
    1 - delta <= Pr T (always (fun h => forall V, class (data h) V -> noise h V <= H * bound)) ->
    1 - delta <= Pr T (always (fun h => forall V, class (data h) V ->
      accurate M nd phi lambda (H * rho) (data h) V)).
  Proof.
    intros bounded enough quiet. apply (likely_mono lawful _ _ _ _ quiet).
    intros h Hh _. apply (always_mono (nS M)); [|exact Hh]. intros k Hk _ small%always_now V member.
    apply (accurate_of_noise M nd phi lambda _ lambda_pos (steps k Hk) mu linear H); [eauto|].
    generalize (small V member) (within_nonneg M H V (bounded _ _ member)). nra.
  Qed.

  (** Lemma 6, for every λ and every β = Hρ that is large enough. *)
  Theorem lemma6_cover : 0 <= H -> cover_radius plan_size + sqrt (lambda * card nd) <= rho ->
    1 - delta <= Pr T (always (fun h => forall V, plan_target (data h) V ->
      accurate M nd phi lambda (H * rho) (data h) V)).
  Proof.
    intros H_nonneg enough. exact (accurate_of_quiet _ _ plan_target_within enough (noise_of_plans H_nonneg)).
  Qed.

  Theorem lemma6_cover_variants : 1 <= H -> cover_radius variant_size + sqrt (lambda * card nd) <= rho ->
    1 - delta <= Pr T (always (fun h => forall V, variant_target (data h) V ->
      accurate M nd phi lambda (H * rho) (data h) V)).
  Proof.
    intros H_large enough. exact (accurate_of_quiet _ _ variant_target_within enough (noise_of_variants H_large)).
  Qed.
End Targets.
