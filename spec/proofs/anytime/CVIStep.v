(** The regret of one step of anytime-cvi, in a lucky run of T steps.

    Call a plan mature if (1-γ)·[lag] ≤ 1. Tempering is then mild, so on the closed class the plan's
    γU has a span of at most B, and (1-γ)U is nearly J*. The chosen Q is at least U - 5τ, and at
    most r + γPU and an error that falls with the pair's count. So J* - r ≤ γPU - γU(s) + small
    terms. A step under an immature plan is charged in full. *)
From Spanclip Require Export CVIGain CVISpan SampleMeans CVICosts.

(** A pair is tapered only if N > (n + 100)/(e¹²·SA), and e¹² ≤ 410². *)
Lemma tapered_count t n N : 0 < N -> taper t n N < 1 ->
  INR n + 100 <= 410 * 410 * (N * INR (pair_count t)).
Proof.
  intros N_pos. rewrite taper_eq. pose proof (pair_count_ge_1 t). pose proof (pos_INR n).
  set (share := _ / (N * _)). assert (0 < N * INR (pair_count t)) by nra.
  assert (share * (N * INR (pair_count t)) = INR n + 100) by (unfold share; field; lra).
  intros tapered. assert (ln (1 + share) <= 12) as small%exp_le by by_cases.
  rewrite exp_ln in small by nra. pose proof exp_12_le. nra.
Qed.

(** γU above its least value on C, if the plan is mature. The minimum with B changes nothing on a
    lucky run. *)
Definition height (X : cvi_setup) (C : nat -> Prop) (B ell gamma : R) U (s : nat) : R :=
  indicator ((1 - gamma) * lag X B ell <= 1 /\ C s)
  * Rmin B (gamma * U s - least_on (world X) C (fun i => gamma * U i)).

Definition height_after (X : cvi_setup) (C : nat -> Prop) (B ell : R) (h : history) : nat -> R :=
  let now := cvi_schedule (cvi_after X h) in height X C B ell (plan_discount now) (planned_V now).

Lemma height_range X C B ell : closed_class (world X) (world_actions X) C -> 1 <= B ->
  forall gamma U s, 0 <= height X C B ell gamma U s <= B.
Proof.
  intros closed B_ge_1 gamma U s. unfold height.
  destruct (indicator_cases ((1 - gamma) * lag X B ell <= 1 /\ C s)) as [[[_ inside] ->]|[_ ->]];
    [|lra].
  pose proof (least_on_le _ _ _ closed (fun i => gamma * U i) s inside). by_cases.
Qed.

Section Step.
  Variables (X : cvi_setup) (C : nat -> Prop) (J : R) (v : nat -> R) (best : nat -> nat).
  Variables (B ell : R) (T : nat).
  Notation M := (world X).
  Notation E := (world_feedback X).
  Notation t := (cvi_task X).
  Notation n := (last_outcome E).
  Hypotheses (posed : well_posed X) (alone : left_alone X) (bench : benchmark X C J v best B).
  Hypotheses (B_ge_1 : 1 <= B) (ell_ge_2 : 2 <= ell).
  Let closed := bench_closed _ _ _ _ _ _ bench.
  Let states := closed_states _ _ _ closed.
  Let w := tempering (chosen_preset X).

  Let heights := height_range X C B ell closed B_ge_1.

  Let w_nonneg : 0 <= w.
  Proof. unfold w, tempering. destruct chosen_preset; lra. Qed.

  Let w_cases : chosen_preset X = Tempered /\ w = 1 \/ chosen_preset X = Explicit /\ w = 0.
  Proof. unfold w. destruct chosen_preset; auto. Qed.

  Hypothesis evidence_le : forall N, 1 <= N <= INR T -> evidence t N <= ell.
  Hypothesis explicit_everywhere : chosen_preset X = Explicit -> forall s, is_state M s -> C s.

  (** A run of T steps in which the three events hold. *)
  Variable run : history.
  Hypotheses (run_valid : valid n run) (run_possible : possible (cvi_law X) run)
    (run_length : length run = T).
  Hypothesis lucky_bias : always (bias_credible X C J v best) run.
  Hypothesis lucky_span : clip_bounds_span X B \/ chosen_H X = None /\ routes_credible X C B run.
  Hypothesis lucky_means : always
    (means_accurate M E (cvi_state X) (cvi_next_action X) (card (nS M) * ell)) run.

  Let part k : leads_to k run -> INR (length k) <= INR T /\ valid n k /\ possible (cvi_law X) k.
  Proof.
    intros earlier%(leads_to_keeps n (cvi_law X) (fun _ => True)). rewrite <- run_length.
    split; [apply le_INR|]; tauto.
  Qed.

  Let tries_le k s a : leads_to k run -> INR (cvi_tries X s a k) <= INR T.
  Proof. intros earlier%part. eapply Rle_trans; [apply le_INR, tries_le_length|tauto]. Qed.

  Section MaturePlan.
    Variables (k : history) (gamma top : R) (U : nat -> R).
    Hypotheses (earlier : leads_to k run) (plan : is_plan X k gamma top U)
      (mature : (1 - gamma) * lag X B ell <= 1).
    Let gamma_range := plan_gamma_range X k gamma top U plan.

    (** The radius of a tapered pair is at most b². *)
    Let b := w * 410 * scale X ell * (1 - gamma).

    Let gamma_root : (1 - gamma) * sqrt (INR (length k) + 100) = 1.
    Proof. rewrite (plan_gamma _ _ _ _ _ plan). apply discount_after_range. Qed.

    Lemma losses_within_lag :
      0 <= b /\ 0 < search_tolerance t gamma /\ 0 < slack t gamma /\
      5 * slack t gamma + 2 * search_tolerance t gamma + 10 / 9 * (1 - gamma) * B + 2 * (B + 1) * b
      + w * (5 / 2 * pairs M * (1 - gamma) * (B + 1)) <= (1 - gamma) * lag X B ell.
    Proof.
      destruct (scale_large X ell ell_ge_2) as (? & root & _).
      pose proof (slack_pos t gamma (proj2 gamma_range)).
      assert (slack t gamma <= scale X ell * (1 - gamma))
        by (apply Rmult_le_compat_r; [cbn; lra|exact root]).
      rewrite search_tolerance_eq. assert (0 <= (scale X ell - 1) * (1 - gamma)) by nra.
      repeat split; [unfold b; destruct w_cases as [[_ ->]|[_ ->]]|..]; try nra. unfold lag, b.
      fold w. nra.
    Qed.

    Lemma reach_loss_nonneg : 0 <= w * (5 / 2 * pairs M * (1 - gamma) * (B + 1)).
    Proof. pose proof (pairs_ge_1 M). do 2 (apply Rmult_le_pos; try lra). nra. Qed.

    Let reach_loss := reach_loss_nonneg.

    Lemma mature_is_mild : mild X (chosen_preset X) k gamma B b.
    Proof.
      destruct losses_within_lag as (? & ? & ? & losses). assert (0 <= (1 - gamma) * B) by nra.
      assert (0 <= (B + 1) * b) by nra. split; [nra|]. intros tempered.
      destruct w_cases as [[_ weight]|[? _]]; [|congruence]. pose proof (pairs_ge_1 M).
      assert (count : INR (pair_count t) = pairs M) by apply pair_count_eq. split.
      - rewrite reach_eq, count. rewrite weight in losses.
        set (y := 5 / 2 * pairs M * (1 - gamma)) in *.
        assert (0 < y) by (unfold y; nra). assert (1 / y * y = 1) by (field; lra). nra.
      - intros s a N some many%tapered_count; [|lra]. rewrite count in many.
        pose proof (evidence_le N (conj some (tries_le k s a earlier))).
        destruct (scale_large X ell ell_ge_2) as (_ & _ & ?).
        assert (1 <= (1 - gamma) * (1 - gamma) * (410 * 410 * (N * pairs M))).
        { pose proof (pos_INR (length k)). rewrite <- (sqrt_sqrt (_ + 100)) in many by lra.
          apply (Rmult_le_compat_l ((1 - gamma) * (1 - gamma))) in many; nra. }
        apply Rmult_le_reg_r with N; [lra|].
        replace (_ / N * N) with (evidence t N) by (field; lra).
        unfold b. rewrite weight.
        assert (0 <= (1 - gamma) * (1 - gamma) * N) by (apply Rmult_le_pos; nra). nra.
    Qed.

    Lemma mature_span s z : C s -> C z -> gamma * U z - gamma * U s <= B.
    Proof.
      destruct losses_within_lag as (? & ? & ? & losses), (part k earlier) as (_ & Hk & can).
      assert (0 <= (1 - gamma) * B) by nra. assert (0 <= (B + 1) * b) by nra.
      destruct lucky_span as [clipped|[no_clip routes]].
      - eapply span_by_clip; eauto. lra.
      - apply (span_by_routes X C B posed closed k gamma top U Hk plan run b);
          auto using mature_is_mild. lra.
    Qed.

    Let low := least_on M C (fun i => gamma * U i).

    Lemma height_inside s : C s -> height X C B ell gamma U s = gamma * U s - low.
    Proof.
      intros inside. unfold height, low. split_indicators; [|tauto].
      destruct (least_on_attained _ _ _ closed (fun i => gamma * U i)) as (z & Hz & ->).
      pose proof (mature_span z s Hz inside). by_cases.
    Qed.

    (** CVIGain.v gives this at one state of C, and the small span at the others. *)
    Lemma mature_gain s : C s ->
      J - 2 * (B + 1) * b - 10 / 9 * (1 - gamma) * B <= (1 - gamma) * U s.
    Proof.
      intros inside. destruct (part k earlier) as (_ & Hk & can).
      destruct (values_promise_gain _ _ _ _ _ _ posed bench (chosen_preset X) k gamma top U b)
        as (s0 & Hs0 & high & _); auto using mature_is_mild;
          [apply (always_iff _ run); assumption|lra| |].
      - intros i Hi.
        split; [apply (plan_below_top _ _ _ _ _ plan), Hi|apply (plan_settled _ _ _ _ _ plan i Hi)].
      - assert (U s0 - U s <= 10 / 9 * B) by (pose proof (mature_span s s0 inside Hs0); nra). nra.
    Qed.

    Lemma reach_le : w * reach (pair_count t) gamma <= greatest_reach X T.
    Proof.
      apply Rmult_le_compat_l; [exact w_nonneg|]. rewrite reach_eq, pair_count_eq.
      change (card _ * _) with (pairs M).
      pose proof (pairs_ge_1 M). pose proof (sqrt_pos (INR T)).
      pose proof (sqrt_sqrt _ (pos_INR T)).
      assert (sqrt (INR (length k) + 100) <= sqrt (INR T) + 10)
        by (destruct (part k earlier); apply sqrt_le; lra).
      replace (1 / _) with (sqrt (INR (length k) + 100) / (5 / 2 * pairs M))
        by (field_simplify_eq; nra).
      apply Rplus_le_compat_l, Rmult_le_compat_r; [apply Rlt_le, Rinv_0_lt_compat|]; lra.
    Qed.

    (** The mean of reward + γU over the counts of [j] is within (B + 1)·e of the true one. *)
    Lemma sample_near_truth j s a e : leads_to j run -> C s -> offers t s a ->
      (0 < cvi_tries X s a j)%nat -> 0 <= e ->
      card (nS M) * ell <= 2 * INR (cvi_tries X s a j) * (e * e) ->
      known_reward E s a
      + average (pair_sample (counts_after X j) s a) (fun x => fst x + gamma * U (snd x))
      <= reward M s a + PV M (height X C B ell gamma U) s a + low + (B + 1) * e.
    Proof.
      intros before inside ok some e_nonneg many. destruct (part j before) as (_ & Hj & can).
      set (m := INR (cvi_tries X s a j)) in *. assert (1 <= m) by apply (le_INR 1), some.
      destruct (counts_sound X s a j Hj) as [freq _]; [rewrite times_tried_eq; exact some|].
      set (f := fun x : R * nat => 1 * fst x + height X C B ell gamma U (snd x)).
      eapply Rle_trans; [apply Rplus_le_compat_l, (average_le_affine _ low 1 f _ freq)|].
      { intros x Hx%(sample_inside X C closed s a j); auto. unfold f.
        rewrite height_inside by exact Hx. lra. }
      pose proof (proj1 (always_iff _ run) lucky_means j before s a (height X C B ell gamma U) B
                    (states s inside) (proj1 ok) some (fun i _ => heights gamma U i)) as near.
      pose proof (sample_mean X s a 1 (height X C B ell gamma U) j Hj some) as total.
      destruct (draws_from_M M E s a (states s inside) (proj1 ok)) as (_ & rewards & moves).
      unfold excess_of in near. rewrite mean_add, moves, over_tries_add in near.
      change (INR _) with m in near. fold f m in total. unfold cvi_sum in total.
      rewrite over_tries_add, over_tries_scale in total.
      assert (sqrt (m * (card (nS M) * ell) / 2) <= m * e) by (apply sqrt_le; nra).
      apply Rmult_le_reg_l with m; [lra|]. rewrite <- rewards. nra.
    Qed.

    (** A backup of U with the counts of [j], if the pair has since been tried up to N times. *)
    Lemma backup_accurate j s a N : leads_to j run -> C s -> offers t s a -> 0 <= N ->
      N + 1 <= 2 * INR (cvi_tries X s a j) ->
      cvi_backup_at X j gamma top U s a
      <= reward M s a + PV M (height X C B ell gamma U) s a + low + estimation_cost X B ell T N
        + search_tolerance t gamma.
    Proof.
      intros before inside ok N_nonneg recent. destruct (part j before) as (_ & Hj & can).
      assert (some : (0 < cvi_tries X s a j)%nat) by (apply INR_lt; cbn [INR]; lra).
      pose proof (sample_inside X C closed s a j) as stays. pose proof (card_ge_1 (nS M)).
      set (m := INR (cvi_tries X s a j)) in *. assert (1 <= m) by apply (le_INR 1), some.
      assert (0 < sqrt (N + 1)) by (apply sqrt_lt_R0; lra). set (r := / sqrt (N + 1)).
      assert (0 < r) by (apply Rinv_0_lt_compat; assumption).
      assert (r_square : r * r = / (N + 1)) by (unfold r; rewrite <- Rinv_mult, sqrt_sqrt; lra).
      assert (enough : 1 <= 2 * m * (r * r))
        by (assert (/ (N + 1) * (N + 1) = 1) by (field; lra); nra).
      set (y := sqrt (card (nS M) * ell)).
      assert (y_square : y * y = card (nS M) * ell) by (apply sqrt_sqrt; nra).
      assert (0 < y) by (apply sqrt_lt_R0; nra).
      assert (0 < sqrt (2 * ell) <= 3 / 2 * y) by (split; [apply sqrt_lt_R0|apply sqrt_le]; nra).
      set (width := sqrt (2 * ell) * r). assert (width_square : width * width = 2 * ell * (r * r)).
      { rewrite <- (sqrt_sqrt (2 * ell)) by lra. unfold width. ring. }
      assert (enough_tries : card (nS M) * ell <= 2 * m * (y * r * (y * r))).
      { rewrite <- y_square. assert (0 <= y * y) by nra. nra. }
      pose proof (sample_near_truth j s a (y * r) before inside ok some ltac:(nra) enough_tries).
      eapply Rle_trans; [apply (backup_near_mean t) with (high := low + B) (B := B) (b := width)|];
        auto using counts_sound; try apply posed; rewrite ?times_tried_eq; auto; try lra.
      - apply rho_range.
      - apply (plan_below_top _ _ _ _ _ plan).
      - unfold width. nra.
      - fold m. pose proof (evidence_le m ltac:(split; [lra|apply tries_le, before])).
        apply Rmult_le_reg_r with m; [lra|].
        replace (_ / m * m) with (evidence t m) by (field; lra).
        rewrite width_square. nra.
      - intros x Hx. generalize (heights gamma U (snd x)). rewrite height_inside by auto. lra.
      - intros explicit. destruct (Max_attained (nS M) U) as (z & Hz & at_z).
        rewrite (plan_top _ _ _ _ _ plan), at_z. generalize (heights gamma U z).
        rewrite height_inside by auto. lra.
      - change (base_reward t s a) with (known_reward E s a). pose proof reach_le as hope.
        unfold estimation_cost. fold y r. rewrite width_square, <- r_square.
        assert (width <= 3 / 2 * (y * r)) by (unfold width; nra).
        assert (0 <= ell * (r * r)) by nra.
        destruct w_cases as [[-> weight]|[-> weight]]; rewrite weight in hope; nra.
    Qed.
  End MaturePlan.

  Hypothesis J_le_1 : J <= 1.

  (** Outside C and under an immature plan the height is 0, and the step costs 1. A first try
      costs B + 1. Any other step has a Q from at least half of its pair's count. *)
  Theorem cvi_step_regret h : leads_to h run ->
    let s := cvi_state X h in let a := cvi_next_action X h in
    J - reward M s a <= PV M (height_after X C B ell h) s a - height_after X C B ell h s
      + (indicator (~ C s) + estimation_cost X B ell T (INR (cvi_tries X s a h))
          + 3 / 2 * lag X B ell * / sqrt (INR (length h) + 1)).
  Proof.
    intros now s a. destruct (part h now) as (_ & Hh & _), (cvi_legal X posed h Hh) as [Hs Ha].
    fold s a in Hs, Ha.
    destruct (values_always_sound X posed h Hh) as [(k & earlier & plan) _ high recent].
    eapply Rle_trans; [|apply Rplus_le_compat_l, Rplus_le_compat_l,
      (lag_by_time X B ell B_ge_1 ell_ge_2 h posed Hh)]. unfold height_after.
    set (gamma := plan_discount _) in *. set (U := planned_V _) in *.
    pose proof (plan_gamma_range _ _ _ _ _ plan). pose proof (reward_range M s a Hs Ha).
    assert (0 <= PV M (height X C B ell gamma U) s a)
      by (apply mean_ge_const; [apply P_distribution; assumption|intros; apply heights]).
    pose proof (estimation_cost_nonneg X B ell T B_ge_1 ell_ge_2 _ (pos_INR (cvi_tries X s a h))).
    assert (0 <= (1 - gamma) * lag X B ell)
      by (generalize (lag_large X B ell B_ge_1 ell_ge_2) (proj1 (scale_large X ell ell_ge_2));
        intros; apply Rmult_le_pos; nra).
    destruct (indicator_cases ((1 - gamma) * lag X B ell <= 1 /\ C s))
      as [[[mature inside] _]|[? idle]].
    2: { unfold height at 2. rewrite idle. split_indicators; [by_cases|].
         assert (~ (1 - gamma) * lag X B ell <= 1) by tauto. by_cases. }
    rewrite Rmin_right by exact mature. split_indicators; [tauto|].
    pose proof (leads_to_trans _ _ _ earlier now) as k_part.
    assert (chosen : a = greedy_action t (held_Q (cvi_held (cvi_after X h))) s)
      by (unfold a, cvi_next_action, cvi_action_of; rewrite alone; reflexivity).
    assert (ok : offers t s a) by (rewrite chosen; apply greedy_offered, (can_act X posed), Hs).
    destruct (recent s a) as (j & before & count & Q_low). pose proof (due_range X h s a) as due.
    cbv zeta in due.
    pose proof (eighth (cvi_tries X s a j)).
    destruct (Nat.eq_0_gt_0_cases (cvi_tries X s a h)) as [untried|tried].
    - rewrite untried. pose proof (heights gamma U s). pose proof (greatest_reach_nonneg X T).
      unfold estimation_cost. cbn [INR]. rewrite !Rplus_0_l, sqrt_1, Rinv_1.
      pose proof (sqrt_pos (card (nS M) * ell)). nra.
    - assert (cvi_tries X s a h + 1 <= cvi_tries X s a j + cvi_tries X s a j)%nat as close%le_INR
        by lia.
      rewrite !plus_INR in close. change (INR 1) with 1 in close.
      pose proof (backup_accurate k gamma _ U k_part plan mature j s a (INR (cvi_tries X s a h))
                    (leads_to_trans _ _ _ before now) inside ok (pos_INR _) ltac:(lra)).
      specialize (high s Hs). unfold greatest_Q in high. rewrite <- chosen in high.
      rewrite (height_inside k gamma _ U k_part plan mature s inside).
      pose proof (mature_gain k gamma _ U k_part plan mature s inside).
      pose proof (losses_within_lag k gamma _ U plan) as (_ & _ & _ & ?).
      pose proof (reach_loss_nonneg k gamma _ U plan). lra.
  Qed.
End Step.
