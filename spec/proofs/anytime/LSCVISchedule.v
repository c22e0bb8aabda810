(** When anytime-lscvi plans, whatever the actions: the number of plans, the sum of the features'
    norms, and the length of an episode.

    The leverage of a step is φᵀΛ⁻¹φ, for the Λ of the plan in force. The leverages of an episode sum
    to a little over ln 2, and det Λ grows by at least 1 plus that sum. *)
From Coquelicot Require Import Hierarchy Derive AutoDerive.
From Spanclip Require Export LSCVIAccuracy Sweeps.

Lemma exp_le_fraction y : 0 <= y -> (2 - y) * exp y <= 2 + y.
Proof.
  intros nonneg.
  destruct (mean_value (fun x => 2 + x - (2 - x) * exp x) (fun x => 1 - (1 - x) * exp x) y)
    as (c & _ & rise).
  { intros x. auto_derive; [exact I|ring]. }
  assert (exp (- c) * exp c = 1) by (rewrite <- exp_plus, Rplus_opp_l; apply exp_0).
  assert ((1 - c) * exp c <= 1) by (generalize (exp_ineq1_le (- c)) (exp_pos c); nra).
  rewrite exp_0 in rise. nra.
Qed.

Lemma ln_2_between : 2 / 3 <= ln 2 <= 1.
Proof.
  split; [|generalize (ln_le_linear 2); lra]. rewrite <- (ln_exp (2 / 3)).
  apply ln_le; [apply exp_pos|]. generalize (exp_le_fraction (2 / 3)). lra.
Qed.

(** The plan of episode k, made from the sample [D] and the values of the plan before. *)
Definition plan_from (t : task R) nd phi (k : nat) (D : sample R) (values : nat ->
R) : lscvi_plan R :=
  let gamma := discount_after (length (sample_steps D)) in
  let found := settled_sweep t nd gamma (lscvi_backup t nd phi Explicit D gamma) values in
  Build_lscvi_plan R k D gamma (hold t gamma (fst found) (snd found)).

Lemma begin_episode_eq t nd phi k D values :
  begin_episode t nd phi Explicit k D values
    = Build_lscvi_agent R (plan_from t nd phi k D values) [] 0.
Proof. unfold begin_episode, plan_from. destruct settled_sweep. reflexivity. Qed.

Section Schedule.
  Variables (M : MDP) (E : feedback M) (t : task R) (nd : nat) (phi : nat -> nat -> vector).
  Variables state act : history -> nat.

  Let agent := lscvi_watching E t nd phi state act.
  Let steps := rewarded_steps E phi state act.
  Notation plan h := (current_plan (agent h)).
  Notation data h := (lscvi_sample (plan h)).

  Let leverage (h : history) : R :=
    inner nd (sample_gram (data h)) (phi (state h) (act h)) (phi (state h) (act h)).

  Lemma agent_start : agent [] =
    Build_lscvi_agent R (plan_from t nd phi 1 (Build_sample R [] (gram_init nd 1) (fun _ => O))
                                   (fun _ => 0)) [] 0.
  Proof. apply begin_episode_eq. Qed.

  Lemma agent_step o h :
    let newer := Build_rewarded_step R (state h) (phi (state h) (act h)) (payoff E o)
      (destination E o)
                 :: steps_since (agent h) in
    let total := novelty (agent h) + leverage h in
    total <= ln 2 /\ agent (o :: h) = Build_lscvi_agent R (plan h) newer total \/
    ln 2 < total /\ agent (o :: h) =
      Build_lscvi_agent R (plan_from t nd phi (S (lscvi_episode (plan h)))
                             (extend_sample t nd newer (data h)) (held_V (lscvi_held (plan h)))) [] 0.
  Proof.
    intros newer total. rewrite <- begin_episode_eq.
    change (agent (o :: h)) with (if op_less (ln 2) total
      then begin_episode t nd phi Explicit (S (lscvi_episode (plan h)))
             (extend_sample t nd newer (data h)) (held_V (lscvi_held (plan h)))
      else Build_lscvi_agent R (plan h) newer total).
    destruct (op_less_spec (ln 2) total); auto.
  Qed.

  (** Splits on whether step [o] after [h] brings a new plan. *)
  Ltac by_step o h :=
    destruct (agent_step o h) as [[kept ->]|[replanned ->]];
    cbn [current_plan steps_since novelty plan_from lscvi_sample lscvi_episode extend_sample
         sample_steps sample_gram].

  Ltac at_start :=
    rewrite agent_start;
    cbn [current_plan steps_since novelty plan_from lscvi_sample lscvi_episode sample_steps
         sample_gram].

  Lemma agent_keeps_steps h : steps_since (agent h) ++ sample_steps (data h) = steps h.
  Proof.
    induction h as [|o h IH]; [at_start; reflexivity|].
    by_step o h; cbn [app]; rewrite IH; reflexivity.
  Qed.

  Lemma sample_gram_eq h : sample_gram (data h) = gram_of_steps nd (sample_steps (data h)).
  Proof.
    induction h as [|o h IH]; [at_start; reflexivity|]. by_step o h; [exact IH|].
    unfold gram_of_steps, gram_of in *. rewrite map_app, fold_right_app, IH. reflexivity.
  Qed.

  Lemma novelty_small h : novelty (agent h) <= ln 2.
  Proof. pose proof ln_2_between. destruct h as [|o h]; [at_start|by_step o h]; lra. Qed.

  Lemma leverage_nonneg h : 0 <= leverage h.
  Proof. unfold leverage. rewrite sample_gram_eq. apply inner_nonneg, Rlt_0_1. Qed.

  Lemma steps_length h : length (steps h) = length h.
  Proof. induction h; cbn; auto. Qed.

  (** The sample of a plan is the history at some earlier time. *)
  Lemma sample_is_earlier n (good : history -> Prop) h : valid n h -> always good h ->
    exists k, valid n k /\ good k /\ (length k <= length h)%nat /\ sample_steps (data h) = steps k.
  Proof.
    induction h as [|o h IH]; intros Hh [now before]; [at_start; exists []; auto|].
    generalize (agent_keeps_steps (o :: h)). by_step o h; intros all; [|exists (o :: h); auto].
    destruct (IH (proj2 Hh) before) as (k & ? & ? & ? & ?). exists k. cbn [length]. auto.
  Qed.

  Lemma plan_is_planned h :
    exists values, plan h = plan_from t nd phi (lscvi_episode (plan h)) (data h) values.
  Proof. induction h as [|o h IH]; [at_start|by_step o h]; eauto. Qed.

  Lemma episode_grows o h :
    plan (o :: h) = plan h \/ (lscvi_episode (plan h) < lscvi_episode (plan (o :: h)))%nat.
  Proof. by_step o h; auto. Qed.

  (** * The determinant *)

  Notation Det l := (determinant (gram_of_steps nd l)).

  Lemma determinant_grows h :
    Det (sample_steps (data h)) * (1 + novelty (agent h)) <= Det (steps h) /\
    (INR (lscvi_episode (plan h)) - 1) / 2 <= ln (Det (sample_steps (data h))).
  Proof.
    induction h as [|o h [within across]].
    { at_start. split; [cbn [steps rewarded_steps]; lra|].
      unfold gram_of_steps. cbn [map]. rewrite det_nil, pow1, ln_1. cbn. lra. }
    assert (grown : Det (sample_steps (data h)) * (1 + (novelty (agent h) + leverage h))
                    <= Det (steps (o :: h))).
    { pose proof (inner_doubling nd 1 Rlt_0_1 (map step_feature (sample_steps (data h)))
        (map step_feature (steps_since (agent h))) (phi (state h) (act h))) as ratio.
      rewrite <- map_app, agent_keeps_steps in ratio. unfold leverage. rewrite sample_gram_eq.
      unfold gram_of_steps in *. change (map step_feature (steps (o :: h)))
        with (phi (state h) (act h) :: map step_feature (steps h)). rewrite det_cons. lra. }
    generalize (agent_keeps_steps (o :: h)). by_step o h; [auto|]. rewrite app_nil_l. intros ->.
    split; [lra|]. pose proof ln_2_between.
    assert (positive : 0 < Det (sample_steps (data h))) by apply det_positive, Rlt_0_1.
    apply Rle_trans with (ln (Det (sample_steps (data h)) * exp (1 / 2))).
    - rewrite ln_mult, ln_exp, S_INR by auto using exp_pos. lra.
    - generalize (exp_le_fraction (1 / 2) ltac:(lra)) (exp_pos (1 / 2)). intros. apply ln_le; nra.
  Qed.

  Variable mu : nat -> vector.
  Hypothesis linear : linear_mdp M nd phi mu.
  Hypothesis legal :
    forall h, valid (last_outcome E) h -> is_state M (state h) /\ is_action M (act h).
  Notation n := (last_outcome E).

  Lemma log_det_small h : valid n h ->
    0 <= ln (determinant (sample_gram (data h))) <= lscvi_growth (card nd) (INR (length h)).
  Proof.
    intros Hh. rewrite sample_gram_eq.
    destruct (sample_is_earlier n (fun _ => True) h Hh) as (k & Hk & _ & earlier & ->);
      [apply (always_sure n); auto|]. split.
    { apply ln_nonneg. generalize (det_grows nd 1 Rlt_0_1 [] (map step_feature (steps k))).
      rewrite det_nil, pow1, app_nil_r. auto. }
    generalize (log_det_le nd 1 Rlt_0_1 (map step_feature (steps k)) (length h)).
    unfold information. rewrite det_nil, pow1, ln_1, Rmult_1_l, Rminus_0_r, map_length, steps_length.
    intros bound. apply bound; [|exact earlier]. clear - Hk linear legal.
    induction k as [|o k IH]; constructor; [apply linear; apply legal|apply IH]; apply Hk.
  Qed.

  Theorem plans_few h : valid n h ->
    INR (lscvi_episode (plan h)) <= lscvi_plans (card nd) (INR (length h)).
  Proof.
    intros small%log_det_small. rewrite sample_gram_eq in small.
    pose proof (determinant_grows h). unfold lscvi_plans. lra.
  Qed.

  (** * The sum of the norms, by Cauchy–Schwarz *)

  Lemma leverages_sum h : valid n h ->
    along (fun k _ => leverage k) h <= 2 * (INR (lscvi_episode (plan h)) - 1) + novelty (agent h).
  Proof.
    induction h as [|o h IH]; cbn [along]; [at_start; cbn; lra|]. intros [_ Hh]. specialize (IH Hh).
    by_step o h; [lra|]. rewrite S_INR. generalize (novelty_small h) ln_2_between.
    enough (leverage h <= / 1) by lra. unfold leverage. rewrite sample_gram_eq.
    apply inner_short; [lra|]. apply linear; apply legal, Hh.
  Qed.

  Theorem norms_sum h : valid n h ->
    along (fun k _ => norm nd (sample_gram (data k)) (phi (state k) (act k))) h
    <= sqrt (2 * lscvi_plans (card nd) (INR (length h)) * INR (length h)).
  Proof.
    intros Hh. apply le_sqrt. eapply Rle_trans; [apply along_cauchy|].
    rewrite (along_ext _ (fun k _ => leverage k)) by (intros; apply sqrt_sqrt, leverage_nonneg).
    rewrite Rmult_comm. apply Rmult_le_compat_r; [apply pos_INR|].
    generalize (leverages_sum h Hh) (plans_few h Hh) (novelty_small h) ln_2_between. lra.
  Qed.

  (** * The length of an episode

      Every feature has ⟨φ,w⟩ = 1 for w = μ(S). After m steps wᵀΛw ≤ d + m, so by Cauchy–Schwarz
      every leverage is at least 1/(d + m). *)

  Lemma leverage_large h : valid n h ->
    1 <= (card nd + INR (length (sample_steps (data h)))) * leverage h.
  Proof.
    intros Hh. pose proof (leverage_nonneg h) as nonneg. revert nonneg.
    unfold leverage. rewrite sample_gram_eq.
    destruct (sample_is_earlier n (fun _ => True) h Hh) as (k & Hk & _ & _ & ->);
      [apply (always_sure n); auto|].
    set (w := integral M mu (fun _ => 1)). set (xs := map step_feature (steps k)).
    assert (one : forall j, valid n j -> dot nd w (phi (state j) (act j)) = 1).
    { intros j [Hs Ha]%legal. unfold w. rewrite dot_comm, <- (PV_linear linear) by assumption.
      apply (mean_const (P_distribution M _ _ Hs Ha)). }
    assert (small : dot nd w w <= card nd) by (apply linear; intros s _; lra).
    pose proof (gram_represents nd 1 Rlt_0_1 xs) as rep.
    pose proof (total_outer nd 1 xs w w) as form_w.
    replace (total _ xs) with (INR (length (steps k))) in form_w.
    - generalize (form_cauchy nd _ w (solve nd (gram_of nd 1 xs) (phi (state h) (act h)))
        (definite_semidefinite _ _ (is_definite _ _ _ rep))).
      rewrite <- (inner_by_solutions rep). unfold form at 1 2.
      rewrite (dot_ext nd w _ (phi (state h) (act h))), one by (assumption || apply rep).
      unfold gram_of_steps. fold xs. nra.
    - clear - Hk one. subst xs. induction k as [|o k IH]; [reflexivity|].
      change (steps (o :: k)) with (hd (Build_rewarded_step R O w 0 O) (steps (o :: k)) :: steps k).
      cbn [length map]. rewrite total_cons, S_INR, IH by apply Hk.
      cbn [steps rewarded_steps hd step_feature]. rewrite one by apply Hk. ring.
  Qed.

  Theorem plan_is_recent h : valid n h ->
    INR (length h) <= 2 * INR (length (sample_steps (data h))) + card nd.
  Proof.
    intros Hh. rewrite <- (steps_length h), <- agent_keeps_steps, app_length, plus_INR.
    enough (INR (length (steps_since (agent h)))
            <= (card nd + INR (length (sample_steps (data h)))) * novelty (agent h)).
    { generalize (novelty_small h) ln_2_between (card_ge_1 nd)
        (pos_INR (length (sample_steps (data h)))).
      nra. }
    induction h as [|o h IH]; [at_start; cbn [length INR]; lra|].
    generalize (IH (proj2 Hh)) (leverage_large h (proj2 Hh)).
    by_step o h; cbn [length]; [rewrite S_INR|change (INR 0) with 0]; lra.
  Qed.
End Schedule.
