(** Algorithm 2's plan as targets and a depth, and the closed form of the depth once the targets
    have settled: optimized/lscvi_backup.go and lscvi_plan.go.

    With m = min Ṽ, the targets are V - m and the depth is 1/(1-γ) - m. The scores depend on the
    targets alone. While those stay as they are, a backup takes the depth D to γD + c for a
    constant c, or to 0 if that is negative. So the depth is a geometric series, and monotone. *)
From Spanclip Require Export Shortcuts Ridge.

Section Stages.
  Variables (M : MDP) (nd : nat) (phi : nat -> nat -> vector) (lambda beta : R).
  Variables (D : list transition) (rule : clipping R) (B : stage_map).
  Notation gamma := (stage_gamma B).
  Notation H := (stage_H B).
  Notation last := (last_number B).
  Hypothesis scored : scores B = episode_scores (reward M) nd phi lambda gamma beta D.
  Hypothesis numbered :
    forall s, plans_over rule M D s <-> exists i, (i <= last)%nat /\ state_of B i = s.
  Hypothesis steps : Forall (is_step M) D.
  Hypothesis gamma_range : 0 <= gamma < 1.
  Hypothesis H_nonneg : 0 <= H.

  Let planned :=
    plan rule (nS M) (last_choice B) nd (reward M) phi lambda gamma H beta D.

  Lemma rule_cases : rule = AllStates \/ rule = VisitedStates.
  Proof.
    assert (some : plans_over rule M D (state_of B 0)) by (apply numbered; eauto with arith).
    destruct rule; cbn in some; tauto.
  Qed.

  Lemma weight_by_numbers G U V z : (forall i, (i <= last)%nat ->
  U (state_of B i) = V (state_of B i)) ->
    dot nd z (weight nd phi G D U) = dot nd z (weight nd phi G D V).
  Proof.
    intros same. apply weight_ext, Forall_forall. intros [[s a] s'] member. cbn [snd].
    destruct (proj1 (numbered s')) as (i & Hi & <-); [|auto].
    destruct rule_cases as [-> | ->]; cbn; [|eauto 6].
    apply (proj1 (Forall_forall _ _) steps _ member).
  Qed.

  Lemma level_by_numbers V : (forall s, V s <= cap gamma) ->
    level rule (nS M) gamma D V = Min last (fun i => V (state_of B i)).
  Proof.
    intros capped. set (m := level _ _ _ _ _).
    assert ((forall s, plans_over rule M D s -> m <= V s) /\
            forall c, c <= cap gamma -> (forall s, plans_over rule M D s -> c <= V s) -> c <= m)
      as [lower greatest].
    { subst m. destruct rule_cases as [-> | ->]; cbn [level plans_over].
      - split; [apply Min_le|intros c _; apply Min_ge].
      - clear. induction D as [|[[t a] t'] past [lower greatest]]; cbn [fold_right In].
        + split; [intros s (? & ? & ? & [] & _)|auto].
        + rewrite !op_min_eq. split.
          * intros s (u & b & u' & [[= <- <- <-]|member] & which); [destruct which as [-> | ->];
              by_cases|].
            eapply Rle_trans; [apply Rmin_r|apply lower; eauto].
          * intros c small below. repeat apply Rmin_glb; [apply below; eauto 8..|].
            apply greatest; [exact small|]. intros s (u & b & u' & ? & ?). apply below. eauto 6. }
    apply Rle_antisym.
    - apply Min_ge. intros i Hi. apply lower, numbered. eauto.
    - apply greatest.
      + destruct (Min_attained last (fun i => V (state_of B i))) as (i & _ & ->). apply capped.
      + intros s (i & Hi & <-)%numbered. apply (Min_le last (fun i => V (state_of B i))), Hi.
  Qed.

  (** A stage stands for the values of a step. *)
  Let stands_for (x : stage) (v : values R) : Prop :=
    level rule (nS M) gamma D (Vtilde v) = cap gamma - depth x /\
    forall i, (i <= last)%nat -> Vu v (state_of B i) = cap gamma - depth x + targets x (state_of B i).

  Lemma backup_by_stage x later : stands_for x later ->
    let v := backup rule (nS M) (last_choice B) nd (reward M) phi gamma H beta D
               (gram_of nd lambda (features phi D)) later in
    (forall s a, Qu v s a = stage_Q B x s a) /\ stands_for (next_stage B x) v.
  Proof.
    intros [m values] v. pose proof (cap_fixed gamma (proj2 gamma_range)) as fixed.
    assert (Q : forall s a, Qu v s a = stage_Q B x s a).
    { intros s a. unfold v, backup, stage_Q. rewrite scored. unfold episode_scores. cbn [Qu].
      to_reals.
      rewrite m, (weight_by_numbers _ _ (targets x)) by (intros i ->%values; ring). by_cases. }
    set (capped score := cap gamma + Rmin (score - (1 + gamma * depth x)) 0).
    assert (rises : forall a b, a <= b -> capped a <= capped b) by (intros; unfold capped; by_cases).
    assert (V : forall s, Vtilde v s = capped (best_score B x s)).
    { intros s. transitivity (Max (last_choice B) (Qu v s)).
      { unfold v, backup. cbn [Vtilde Qu]. rewrite memo_eq. reflexivity. }
      apply Rle_antisym; [apply Max_le; intros a Ha; rewrite Q; apply rises, Max_ge, Ha|].
      unfold best_score. destruct (Max_attained (last_choice B) (scores B (targets x) s))
        as (a & Ha & ->).
      eapply Rle_trans; [right; symmetry; apply Q|apply Max_ge, Ha]. }
    assert (least : forall i, (i <= last)%nat -> least_score B x <= best_score B x (state_of B i))
      by apply (Min_le last (fun i => best_score B x (state_of B i))).
    assert (m' : level rule (nS M) gamma D (Vtilde v) = capped (least_score B x)).
    { rewrite level_by_numbers by (intros s; rewrite V; unfold capped; by_cases).
      apply Rle_antisym; [|apply Min_ge; intros i Hi; rewrite V; auto]. unfold least_score.
      destruct (Min_attained last (fun i => best_score B x (state_of B i))) as (i & Hi & ->).
      rewrite <- V. apply (Min_le last (fun i => Vtilde v (state_of B i))), Hi. }
    split; [exact Q|]. split; cbn [next_stage depth targets]; unfold depth_slope.
    - rewrite m'. unfold capped. by_cases.
    - intros i above%least.
      transitivity (clip_at rule H (level rule (nS M) gamma D (Vtilde v)) (Vtilde v (state_of B i))).
      { unfold v, backup. cbn [Vtilde Vu]. rewrite !memo_eq. reflexivity. }
      rewrite m', V. apply rises in above as ordered.
      transitivity (Rmin (capped (best_score B x (state_of B i))) (capped (least_score B x) + H)).
      + destruct rule_cases as [-> | ->]; cbn [clip_at]; to_reals; by_cases.
      + unfold capped. clear - above H_nonneg fixed. by_cases.
  Qed.

  Theorem plan_by_stages n s a : Qu (planned (S n)) s a = stage_Q B (stage_at B n) s a.
  Proof.
    apply backup_by_stage. clear s a. induction n as [|n IH]; [|apply backup_by_stage, IH].
    assert (final_values rule gamma H = at_cap gamma) as start
      by (destruct rule_cases as [-> | ->]; reflexivity).
    cbn [Nat.iter nat_rect stage_at]. rewrite start. split; cbn [at_cap Vtilde Vu depth targets].
    - rewrite level_by_numbers, Min_const; intros; lra.
    - intros. ring.
  Qed.

  (** * The tail *)

  Lemma score_same x y : same_targets B x y -> scores B (targets x) = scores B (targets y).
  Proof.
    intros same. do 2 (apply FunctionalExtensionality.functional_extensionality; intro).
    rewrite scored. unfold episode_scores. rewrite (weight_by_numbers _ _ _ _ same). reflexivity.
  Qed.

  Lemma depth_nonneg n : 0 <= depth (stage_at B n).
  Proof. destruct n; [apply Rle_refl|apply Rmax_r]. Qed.

  Lemma power_falls m n : (m <= n)%nat -> 0 <= gamma ^ n <= gamma ^ m.
  Proof. induction 1; [split; [apply pow_le|]|cbn [pow]]; nra. Qed.

  Lemma tail_depth_between x l m n : (l <= m <= n)%nat ->
    Rmin (tail_depth B x l) (tail_depth B x n) <= tail_depth B x m.
  Proof.
    intros [early%power_falls late%power_falls]. unfold tail_depth.
    assert (0 < / (1 - gamma)) by (apply Rinv_0_lt_compat; lra).
    assert ((1 - gamma ^ l) / (1 - gamma) <= (1 - gamma ^ m) / (1 - gamma)
            <= (1 - gamma ^ n) / (1 - gamma)) by nra.
    destruct (Rle_or_lt 0 (depth_slope B x)); (eapply Rle_trans; [|apply Rle_max_compat_r]);
      [apply Rmin_l|nra|apply Rmin_r|nra].
  Qed.

  Lemma tail_depth_next x n : 0 <= depth x ->
    tail_depth B x (S n) = Rmax (gamma * tail_depth B x n + 1 - least_score B x) 0.
  Proof.
    intros nonneg. destruct (power_falls 0 n (Nat.le_0_l n)) as [low high]. cbn [pow] in high.
    unfold tail_depth. set (u := depth x + depth_slope B x * ((1 - gamma ^ n) / (1 - gamma))).
    replace (depth x + _) with (gamma * u + 1 - least_score B x)
      by (unfold u, depth_slope; cbn [pow]; field; lra).
    destruct (Rle_or_lt 0 u); [rewrite (Rmax_left u) by assumption; reflexivity|].
    assert ((1 - gamma) * u
            = gamma ^ n * ((1 - gamma) * depth x) + (1 - gamma ^ n) * (1 - least_score B x))
      by (unfold u, depth_slope; field; lra).
    assert (0 <= gamma ^ n * ((1 - gamma) * depth x)) by (repeat apply Rmult_le_pos; lra).
    assert (1 - least_score B x <= 0) by nra. rewrite (Rmax_right u), !Rmax_right; nra.
  Qed.

  Lemma uncapped_targets x i : (i <= last)%nat -> target_spread B x <= depth (next_stage B x) ->
    targets (next_stage B x) (state_of B i)
      = Rmin (best_score B x (state_of B i) - least_score B x) H.
  Proof.
    intros Hi. pose proof (Max_ge last (fun i => best_score B x (state_of B i)) i Hi) as below.
    unfold target_spread, span. fold (least_score B x). cbn [next_stage targets depth] in *.
    generalize (Rmax (depth x + depth_slope B x) 0). intros. by_cases.
  Qed.

  (** The code's test, at the stage after i backups, for a tail of N more. *)
  Theorem sliding_tail i N : let x := stage_at B i in
    same_targets B (next_stage B x) x ->
    target_spread B x <= Rmin (depth (next_stage B x)) (tail_depth B x N) ->
    forall n, (n <= N)%nat ->
      same_targets B (stage_at B (n + i)) x /\ depth (stage_at B (n + i)) = tail_depth B x n.
  Proof.
    intros x settled uncapped. pose proof (depth_nonneg i) as nonneg. fold x in nonneg.
    assert (first : tail_depth B x 1 = depth (next_stage B x)).
    { unfold tail_depth. cbn [next_stage depth]. f_equal. field. lra. }
    induction n as [|n IH]; intros Hn.
    { split; [intros ? _; reflexivity|]. unfold tail_depth. cbn [pow Nat.add]. fold x. by_cases. }
    destruct IH as [same_scores%score_same deep]; [lia|].
    change (stage_at B (S n + i)) with (next_stage B (stage_at B (n + i))).
    set (y := stage_at B (n + i)) in *.
    assert (best_score B y = best_score B x) as best
      by (unfold best_score; rewrite same_scores; reflexivity).
    assert (least_score B y = least_score B x) as least
      by (unfold least_score; rewrite best; reflexivity).
    assert (deeper : depth (next_stage B y) = tail_depth B x (S n)).
    { rewrite tail_depth_next by exact nonneg. cbn [next_stage depth]. unfold depth_slope.
      rewrite least, deep. f_equal. ring. }
    split; [|exact deeper]. intros j Hj.
    rewrite <- (settled j Hj), !uncapped_targets, best, least; auto.
    - eapply Rle_trans; [exact uncapped|apply Rmin_l].
    - unfold target_spread. rewrite best, deeper. eapply Rle_trans; [exact uncapped|].
      rewrite <- first.
      apply tail_depth_between. lia.
  Qed.

  Theorem sliding_plan i N : let x := stage_at B i in
    same_targets B (next_stage B x) x ->
    target_spread B x <= Rmin (depth (next_stage B x)) (tail_depth B x N) ->
    forall n s a, (n <= N)%nat ->
      Qu (planned (S (n + i))) s a = stage_Q B {| targets := targets x;
        depth := tail_depth B x n |} s a.
  Proof.
    intros x settled uncapped n s a Hn. rewrite plan_by_stages. unfold stage_Q.
    destruct (sliding_tail i N settled uncapped n Hn) as [->%score_same ->]. reflexivity.
  Qed.

  (** A backup that moves neither the targets nor the depth, even where the cap clips them. *)
  Theorem fixed_plan i : let x := stage_at B i in
    same_targets B (next_stage B x) x -> depth (next_stage B x) = depth x ->
    forall n s a, Qu (planned (S (n + i))) s a = stage_Q B x s a.
  Proof.
    intros x settled level n s a. rewrite plan_by_stages. unfold stage_Q.
    enough (scores B (targets (stage_at B (n + i))) = scores B (targets x) /\
      depth (stage_at B (n + i)) = depth x)
      as [-> ->] by reflexivity.
    induction n as [|n [same_scores deep]]; [auto|].
    replace (stage_at B (S n + i)) with (next_stage B x); [auto using score_same|].
    change (next_stage B x = next_stage B (stage_at B (n + i))).
    unfold next_stage, depth_slope, least_score, best_score. rewrite same_scores, deep. reflexivity.
  Qed.
End Stages.
